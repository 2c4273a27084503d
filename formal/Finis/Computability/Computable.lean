import Finis.Computability.Hereditary

/-!
# Computable terms

A function is computable if it takes computable arguments to computable terms. A term of a sort is
computable if it terminates, and the accessible arguments of its reducts are computable.

**Theorem.** For any set that solves these two equations: computable terms terminate, and are closed
under steps and β-expansion. Variables are computable. So is `f args`, if its arguments and its
reducts are. If all symbols are computable, then so are all terms.
-/

namespace Finis

/-- `accessible f τ u`: the argument `u` of the symbol `f`, at the type `τ`, is accessible. -/
abbrev Accessibility := String → Ty Ground → Term Ground → Prop

/-- A set of closed terms that solves the equations. `C t` says that `t` is in it. -/
structure Computability (S : System) (accessible : Accessibility) where
  holds : Term Ground → Prop
  headed : S.Headed
  typed {t} : holds t → WellTyped S.signature [] t
  arrow_iff {t input output} : HasType S.signature [] t (.arrow input output) →
    (holds t ↔ ∀ s, holds s → s.type = input → holds (.app t s))
  sort_iff {t} : WellTyped S.signature [] t → t.type.IsSort →
    (holds t ↔ Hereditary S (fun f τ args => ∀ u ∈ args, accessible f τ u → holds u) t)

instance {S accessible} : CoeFun (Computability S accessible) fun _ => Term Ground → Prop :=
  ⟨Computability.holds⟩

namespace Computability

variable {S : System} {accessible : Accessibility} (C : Computability S accessible)
  {s t : Term Ground} {args : List (Term Ground)}

/-- The `args` are computable, and have these `types`. -/
def Args (args : List (Term Ground)) (types : List (Ty Ground)) : Prop :=
  (∀ u ∈ args, C u) ∧ args.map Term.type = types

theorem app {output} (function : C t) (argument : C s) (type : t.type = .arrow s.type output) :
    C (.app t s) := (C.arrow_iff ⟨C.typed function, type⟩).1 function s argument rfl

theorem apps (function : C t) (all : ∀ u ∈ args, C u) (typed : WellTyped S.signature [] (t.apps args)) :
    C (t.apps args) := by
  induction args generalizing t with
  | nil => exact function
  | cons u rest ih =>
    rw [List.forall_mem_cons] at all
    exact ih (C.app function all.1 typed.of_apps.1.2) all.2 typed

variable {C} in
theorem Args.typed (full : C.Args args t.type.inputs) (typed : WellTyped S.signature [] t) :
    HasType S.signature [] (t.apps args) (.sort t.type.result) :=
  hasType_apps.2 ⟨⟨typed, by rw [full.2, Ty.arrows_inputs_result]⟩, fun u mem => C.typed (full.1 u mem)⟩

theorem apps_full (function : C t) (full : C.Args args t.type.inputs) : C (t.apps args) :=
  C.apps function full.1 (full.typed (C.typed function)).1

/-- A term is computable if it is so with all computable arguments that it can take. -/
theorem of_apps (typed : WellTyped S.signature [] t)
    (all : ∀ args, C.Args args t.type.inputs → C (t.apps args)) : C t := by
  generalize type : t.type = τ at all
  induction τ generalizing t with
  | sort _ => exact all [] ⟨nofun, rfl⟩
  | arrow input output _ ih =>
    refine (C.arrow_iff ⟨typed, type⟩).2 fun s computable same => ?_
    have applied := HasType.app ⟨typed, type⟩ ⟨C.typed computable, same⟩
    exact ih applied.1 applied.2 fun args full =>
      all (s :: args) ⟨List.forall_mem_cons.2 ⟨computable, full.1⟩, by simp [same, full.2]⟩

theorem sort_iff' {b} (typed : HasType S.signature [] t (.sort b)) :
    C t ↔ Hereditary S (fun f τ args => ∀ u ∈ args, accessible f τ u → C u) t :=
  C.sort_iff typed.1 (by simp [typed.2])

theorem reds (computable : C s) (steps : Star (Red S []) s t) : C t := by
  have typed := HasType.reds ⟨C.typed computable, rfl⟩ steps
  refine C.of_apps typed.1 fun args full => (C.sort_iff' (full.typed typed.1)).2 ?_
  rw [typed.2] at full
  exact ((C.sort_iff' (full.typed (C.typed computable))).1 (C.apps_full computable full)).reds
    (steps.map (Term.apps · args) fun _ _ step => step.apps args)

theorem red (computable : C s) (step : Red S [] s t) : C t := C.reds computable (.single step)

private theorem sn_and_variables (τ : Ty Ground) :
    (∀ t, C t → t.type = τ → SN (Red S []) t) ∧
    ∀ M inner args, HasType S.signature [] ((Term.mvar M inner).apps args) τ →
      (∀ u ∈ inner, SN (Red S []) u) → (∀ u ∈ args, SN (Red S []) u) → C ((Term.mvar M inner).apps args) := by
  induction τ with
  | sort b =>
    exact ⟨fun t computable type => ((C.sort_iff' ⟨C.typed computable, type⟩).1 computable).sn,
      fun M _ _ typed innerSN argsSN => (C.sort_iff' typed).2 (.mvar C.headed M innerSN argsSN)⟩
  | arrow input output ihInput ihOutput =>
    refine ⟨fun t computable type => ?_, fun M inner args typed innerSN argsSN => ?_⟩
    · have free : C (.free 0 input) := ihInput.2 _ [] [] (hasType_free 0 input) nofun nofun
      exact (ihOutput.1 _ (C.app computable free type) (Term.type_app type)).of_function
    · refine (C.arrow_iff typed).2 fun s computable type => ?_
      rw [← Term.apps_concat]
      refine ihOutput.2 _ _ _ ?_ innerSN (List.forall_mem_append.2 ⟨argsSN, ?_⟩)
      · simpa using typed.app ⟨C.typed computable, type⟩
      · simpa using ihInput.1 s computable type

theorem sn (computable : C t) : SN (Red S []) t := (C.sn_and_variables _).1 t computable rfl

theorem mvar {M} (typed : WellTyped S.signature [] (.mvar M args)) (all : ∀ u ∈ args, SN (Red S []) u) :
    C (.mvar M args) := (C.sn_and_variables _).2 M args [] ⟨typed, rfl⟩ all nofun

theorem free (name : Nat) (τ : Ty Ground) : C (.free name τ) := C.mvar (hasType_free name τ).1 nofun

/-- Variables serve as arguments of any types. -/
theorem frees (name : Nat) (types : List (Ty Ground)) : C.Args (types.map (.free name)) types :=
  ⟨List.forall_mem_map.2 fun τ _ => C.free name τ, by simp [Function.comp_def]⟩

/-- β-expansion: an abstraction is computable if its body is, at all computable terms. -/
theorem lam {τ body} (typed : WellTyped S.signature [] (.lam τ body))
    (all : ∀ s, C s → s.type = τ → C (body.subst1 s)) : C (.lam τ body) := by
  refine C.of_apps typed fun args full => (C.sort_iff' (full.typed typed)).2 ?_
  match args, full with
  | s :: rest, ⟨computable, types⟩ =>
    rw [List.forall_mem_cons] at computable
    obtain ⟨type, types⟩ : s.type = τ ∧ rest.map Term.type = body.type.inputs := by simpa using types
    have argument : HasType S.signature [] s τ := ⟨C.typed computable.1, type⟩
    have opened := (wellTyped_lam.1 typed).subst (Subst.WellTyped.id.cons argument)
    have full : C.Args rest (body.subst1 s).type.inputs := ⟨computable.2, by rw [opened.2, types]⟩
    exact .expand C.headed argument (C.sn computable.1)
      ((C.sort_iff' (full.typed opened.1)).1 (C.apps_full (all s computable.1 type) full))

theorem subst1 {τ body} (function : C (.lam τ body)) (argument : C s) (type : s.type = τ) :
    C (body.subst1 s) :=
  C.red (C.app (output := body.type) function argument (by simp [type])) (.beta τ body s)

/-- The accessible arguments of a computable term are computable, whatever arguments it lacks. -/
theorem accessible_arg {f τ u} (computable : C ((Term.sym f τ).apps args)) (mem : u ∈ args)
    (isAccessible : accessible f τ u) : C u := by
  have full := C.frees 0 ((Term.sym f τ).apps args).type.inputs
  have whole := (C.sort_iff' (full.typed (C.typed computable))).1 (C.apps_full computable full)
  rw [← Term.apps_append] at whole
  exact whole.good .refl u (List.mem_append_left _ mem) isAccessible

/-- `f args` is computable if its arguments and its reducts are. -/
theorem of_reducts {f τ} (typed : WellTyped S.signature [] ((Term.sym f τ).apps args))
    (sort : ((Term.sym f τ).apps args).type.IsSort) (all : ∀ u ∈ args, C u)
    (reducts : ∀ t, Red S [] ((Term.sym f τ).apps args) t → C t) : C ((Term.sym f τ).apps args) := by
  refine (C.sort_iff typed sort).2 (.of_reducts (fun _ _ _ same u mem _ => ?_) fun t step => ?_)
  · exact all u ((Term.sym_apps_inj.1 same).2.2 ▸ mem)
  · have typed := Stable.red.typed step typed
    exact (C.sort_iff typed.1 (typed.2 ▸ sort)).1 (reducts t step)

/-- The symbol `f` is computable at each of its types. -/
def Symbol (f : String) : Prop := ∀ τ, WellTyped S.signature [] (.sym f τ) → C (.sym f τ)

theorem constructor {f} (undefined : ¬ S.Defines f) : C.Symbol f := by
  refine fun τ typed => C.of_apps typed fun args full => ?_
  have whole := full.typed typed
  have all := full.1
  clear full
  induction SN.inList fun u mem => C.sn (all u mem) with
  | intro args _ ih =>
    refine C.of_reducts whole.1 (by simp [whole.2]) all fun t step => ?_
    obtain ⟨_, inside, rfl⟩ := Red.of_constructor_apps C.headed undefined step
    exact ih _ inside (whole.red step) (inside.keeps (fun _ _ => C.red) all)

/-- `σ` gives each variable of `Γ` a computable term of its type. -/
def Subst (Γ : Context Ground) (σ : Subst Ground) : Prop :=
  ∀ i τ, Γ[i]? = some τ → C (σ i τ) ∧ (σ i τ).type = τ

section
variable {C} {Γ : Context Ground} {σ : Finis.Subst Ground}

theorem Subst.nil (σ) : C.Subst [] σ := nofun

theorem Subst.frees (Γ) : C.Subst Γ fun i τ => .free i τ := fun i τ _ => ⟨C.free i τ, rfl⟩

theorem Subst.typed (h : C.Subst Γ σ) : σ.WellTyped S.signature Γ [] :=
  fun i τ found => ⟨C.typed (h i τ found).1, (h i τ found).2⟩

theorem Subst.cons (h : C.Subst Γ σ) {τ} (computable : C s) (type : s.type = τ) :
    C.Subst (τ :: Γ) (σ.cons s)
  | 0, _, found => by cases found; exact ⟨computable, type⟩
  | i + 1, υ, found => h i υ found

theorem Subst.push (h : C.Subst Γ σ) {types} (values : C.Args args types) :
    C.Subst (types.reverse ++ Γ) (σ.push args) := by
  obtain ⟨all, rfl⟩ := values
  induction args generalizing σ Γ with
  | nil => exact h
  | cons s rest ih =>
    rw [List.forall_mem_cons] at all
    simpa using ih (h.cons all.1 rfl) all.2

end

/-- **The fundamental lemma.** -/
theorem of_symbols (symbols : ∀ f, C.Symbol f) {Γ} (typed : WellTyped S.signature Γ t) {σ}
    (values : C.Subst Γ σ) : C (t.subst σ) := by
  induction t generalizing Γ σ with
  | sym f τ => simpa using symbols f τ (wellTyped_sym.2 (wellTyped_sym.1 typed))
  | bound i τ => simpa using (values i τ (wellTyped_bound.1 typed)).1
  | app s t ihs iht =>
    obtain ⟨function, argument, output, type⟩ := wellTyped_app.1 typed
    rw [Term.subst]
    exact C.app (output := output) (ihs function values) (iht argument values)
      (by rw [(function.subst values.typed).2, (argument.subst values.typed).2, type])
  | lam τ body ih =>
    have closed := (typed.subst values.typed).1
    rw [Term.subst] at closed ⊢
    refine C.lam closed fun s computable type => ?_
    rw [Term.subst1_under]
    exact ih (wellTyped_lam.1 typed) (values.cons computable type)
  | mvar M args ih =>
    have closed := (typed.subst values.typed).1
    rw [Term.subst] at closed ⊢
    exact C.mvar closed (List.forall_mem_map.2 fun u mem =>
      C.sn (ih u mem ((wellTyped_mvar.1 typed).1 u mem) values))

/-- If all defined symbols are computable, then all terms terminate. -/
theorem sn_of_symbols (symbols : ∀ f, S.Defines f → C.Symbol f) (typed : WellTyped S.signature [] t) :
    SN (Red S []) t := by
  have all f : C.Symbol f := (Classical.em (S.Defines f)).elim (symbols f) C.constructor
  simpa using C.sn (C.of_symbols all typed (.nil (.shift 0)))

/-- A descent leads from `f(…, u, …)` to `u` with all its arguments, which are computable. -/
inductive Descent : Term Ground → Term Ground → Prop where
  | mk {f τ args u more} : u ∈ args → accessible f τ u → C.Args more u.type.inputs →
      Descent ((Term.sym f τ).apps args) (u.apps more)

variable {C} in
theorem Descent.computable (descent : C.Descent s t) (computable : C s) : C t ∧ t.type.IsSort := by
  obtain ⟨mem, isAccessible, full⟩ := descent
  have argument := C.accessible_arg computable mem isAccessible
  exact ⟨C.apps_full argument full, by simp [(full.typed (C.typed argument)).2]⟩

/-- No infinite path of steps and descents leads from a computable term of a sort. This holds of the
least solution. -/
def DescentsEnd : Prop :=
  ∀ t, C t → t.type.IsSort → SN (fun s t => Red S [] s t ∨ C.Descent s t) t

/-- A set is computable if its terms have sorts and terminate, and each descent from a reduct of one
of them leads back into the set. This holds of the greatest solution. -/
def Coinductive : Prop :=
  ∀ P : Term Ground → Prop,
    (∀ t, P t → WellTyped S.signature [] t ∧ t.type.IsSort ∧ SN (Red S []) t) →
    (∀ s t u, P s → Star (Red S []) s t → C.Descent t u → P u) → ∀ t, P t → C t

end Computability

end Finis
