import Finis.Transform.Values

/-!
# Second-order terms

**Theorem** (`isTerm_iff`). Over a second-order signature, the terms of the second-order relation
are the closed, well-typed terms of a sort that are flat. Flatness is a matter of shape, and
survives each kind of substitution.
-/

namespace Finis.Transform

variable {V W : Type} {sig : Signature} {Γ Δ : Context V} {t : Term V} {γ : Valuation V}
  {atomic : Bool} {more : Nat}

/-- Given `more` further arguments, each symbol has all that its type allows, and nothing else is
applied. Variables have sorts. If it is `atomic`, no metavariable takes arguments. -/
@[simp] def flat (atomic : Bool) (more : Nat) : Term V → Bool
  | .sym _ τ => τ.inputs.length = more
  | .bound _ τ => more = 0 && τ.IsSort
  | .app s t => flat atomic (more + 1) s && flat atomic 0 t
  | .lam _ body => more = 0 && flat atomic 0 body
  | .mvar M args =>
    more = 0 && M.result.IsSort && M.params.all (·.IsSort) && (!atomic || args.isEmpty) &&
      (args.map fun arg => flat atomic 0 arg).all id

attribute [-simp] Ty.IsSort

theorem flat_mvar {M} {args : List (Term V)} : flat atomic more (.mvar M args) ↔
    more = 0 ∧ M.result.IsSort ∧ (∀ τ ∈ M.params, τ.IsSort) ∧ (atomic → args = []) ∧
      ∀ arg ∈ args, flat atomic 0 arg := by
  cases atomic <;> simp [and_assoc]

theorem flat_apps {args} : flat atomic more (t.apps args) ↔
    flat atomic (more + args.length) t ∧ ∀ arg ∈ args, flat atomic 0 arg := by
  induction args generalizing t <;> simp [*, Term.apps_cons, and_assoc, Nat.add_assoc]

theorem flat_rename (isFlat : flat atomic more t) (ρ) : flat atomic more (t.rename ρ) := by
  induction t generalizing more ρ with
  | mvar M args ih =>
    obtain ⟨none, result, params, atom, each⟩ := flat_mvar.1 isFlat
    rw [Term.rename]
    exact flat_mvar.2 ⟨none, result, params, by simpa using atom,
      by simpa using fun arg mem => ih arg mem (each arg mem) ρ⟩
  | _ => simp_all

theorem flat_subst (isFlat : flat atomic more t) {σ : Subst V}
    (values : ∀ i τ, τ.IsSort → flat atomic 0 (σ i τ)) : flat atomic more (t.subst σ) := by
  induction t generalizing more σ with
  | sym => simpa using isFlat
  | bound i τ =>
    obtain ⟨rfl, isSort⟩ := by simpa using isFlat
    simpa using values i τ isSort
  | app s t ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa using isFlat
    simp [ihs hs values, iht ht values]
  | lam τ body ih =>
    obtain ⟨rfl, inBody⟩ := by simpa using isFlat
    simpa using ih inBody fun
      | 0, _, isSort => by simpa using isSort
      | i + 1, υ, isSort => flat_rename (values i υ isSort) _
  | mvar M args ih =>
    obtain ⟨none, result, params, atom, each⟩ := flat_mvar.1 isFlat
    rw [Term.subst]
    exact flat_mvar.2 ⟨none, result, params, by simpa using atom,
      by simpa using fun arg mem => ih arg mem (each arg mem) values⟩

theorem flat_substTypes (isFlat : flat atomic more t) (θ : V → Srt W) :
    flat atomic more (t.substTypes θ) := by
  induction t generalizing more with
  | mvar M args ih =>
    obtain ⟨none, result, params, atom, each⟩ := flat_mvar.1 isFlat
    rw [Term.substTypes]
    exact flat_mvar.2 ⟨none, by simpa using result, by simpa using params, by simpa using atom,
      by simpa using fun arg mem => ih arg mem (each arg mem)⟩
  | _ => simp_all

theorem flat_push {args : List (Term V)} (each : ∀ arg ∈ args, flat atomic 0 arg) (depth i τ)
    (isSort : τ.IsSort) : flat atomic 0 (Subst.push args (.shift depth) i τ) := by
  rw [Subst.push_apply]
  cases found : args.reverse[i]? with
  | none => simpa using isSort
  | some arg => exact each arg (List.mem_reverse.1 (List.mem_of_getElem? found))

theorem flat_fill (isFlat : flat false more t) (values : ∀ M ∈ t.metas, flat atomic 0 (γ M))
    (depth) : flat atomic more (t.fill γ depth) := by
  induction t generalizing more depth with
  | sym | bound => simpa using isFlat
  | app s t ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa using isFlat
    rw [Term.metas, List.forall_mem_append] at values
    simp [ihs hs values.1, iht ht values.2]
  | lam τ body ih =>
    obtain ⟨rfl, inBody⟩ := by simpa using isFlat
    simpa using ih inBody (by simpa using values) _
  | mvar M args ih =>
    obtain ⟨rfl, -, -, -, each⟩ := flat_mvar.1 isFlat
    rw [Term.fill]
    refine flat_subst (values M (by simp)) (flat_push (List.forall_mem_map.2 fun arg mem => ?_) _)
    exact ih arg mem (each arg mem) (fun N inArg => values N (Term.mem_metas_of_arg mem inArg)) _

/-- The values in a flat instance of a pattern are flat. -/
theorem flat_values (typed : WellTyped sig Δ t) (pattern : t.isPattern) (shape : flat false more t)
    (values : γ.WellTyped sig Γ) {depth} (count : Δ.length = depth)
    (isFlat : flat atomic more (t.fill γ depth)) : ∀ M ∈ t.metas, flat atomic 0 (γ M) := by
  induction t generalizing Δ more depth with
  | sym | bound => simp
  | app s t ihs iht =>
    obtain ⟨hs, ht, -⟩ := wellTyped_app.1 typed
    simp only [Term.isPattern, Term.fill, flat, Bool.and_eq_true] at pattern shape isFlat
    rw [Term.metas, List.forall_mem_append]
    exact ⟨ihs hs pattern.1.2 shape.1 count isFlat.1, iht ht pattern.2 shape.2 count isFlat.2⟩
  | lam τ body ih =>
    simp only [Term.fill, flat, Bool.and_eq_true] at shape isFlat
    simpa using ih (wellTyped_lam.1 typed) pattern shape.2 (by simpa using count) isFlat.2
  | mvar M args =>
    obtain rfl := (flat_mvar.1 shape).1
    subst count
    obtain ⟨ρ, -, variables, inverse⟩ := exists_inverse typed pattern Γ
    rw [Term.fill, fill_distinct pattern] at isFlat
    rw [metas_distinct pattern, List.forall_mem_singleton, ← inverse _ (values M).1]
    refine flat_subst isFlat fun j τ isSort => ?_
    rcases variables j τ with ⟨i, same⟩ | same <;> simpa [same] using isSort

/-! ## The specification's terms -/

/-- Each input takes only sorts. -/
def IsSecondOrder (τ : Ty V) : Prop := ∀ input ∈ τ.inputs, ∀ binder ∈ input.inputs, binder.IsSort

instance (τ : Ty V) : Decidable (IsSecondOrder τ) := by unfold IsSecondOrder; infer_instance

theorem inputs_of_isSort {τ : Ty V} (isSort : τ.IsSort) : τ.inputs = [] := by
  obtain ⟨s, rfl⟩ := Ty.isSort_iff.1 isSort
  rfl

theorem mem_of_lookup {α β : Type} [BEq α] [LawfulBEq α] {l : List (α × β)} {a b}
    (found : l.lookup a = some b) : (a, b) ∈ l := by
  obtain ⟨before, after, rfl, _⟩ := List.lookup_eq_some_iff.1 found
  simp

theorem flat_of_long (signature : ∀ entry ∈ sig, IsSecondOrder entry.2.type) {isApplied}
    (long : Long isApplied t) (typed : WellTyped sig Γ t) (sorts : ∀ τ ∈ Γ, τ.IsSort)
    (noArguments : t.AllMetas fun _ args => args = [])
    (freeSorts : t.AllMetas fun M _ => M.result.IsSort) :
    if isApplied then flat true t.type.inputs.length t ∧ IsSecondOrder t.type
    else (∀ τ ∈ t.type.inputs, τ.IsSort) → flat true 0 t := by
  induction long generalizing Γ with
  | sym =>
    obtain ⟨d, θ, found, rfl⟩ := wellTyped_sym.1 typed
    simpa [IsSecondOrder] using signature _ (mem_of_lookup found)
  | bound =>
    have isSort := sorts _ (List.mem_of_getElem? (wellTyped_bound.1 typed))
    simp [IsSecondOrder, inputs_of_isSort isSort, isSort]
  | mvar =>
    rw [Term.AllMetas] at noArguments freeSorts
    obtain rfl := noArguments.1
    have params := (wellTyped_mvar.1 typed).2
    simp [IsSecondOrder, inputs_of_isSort freeSorts.1, freeSorts.1, ← params]
  | app _ _ ihs iht =>
    rw [Term.AllMetas] at noArguments freeSorts
    obtain ⟨hs, ht, output, type⟩ := wellTyped_app.1 typed
    have function := ihs hs sorts noArguments.1 freeSorts.1
    have argument := iht ht sorts noArguments.2 freeSorts.2
    simp only [type, IsSecondOrder, Ty.inputs, List.forall_mem_cons, if_true] at function
    simp only [if_true, Term.type_app type, flat, Bool.and_eq_true]
    exact ⟨⟨function.1, argument function.2.1⟩, function.2.2⟩
  | complete _ isSort ih =>
    intro _
    simpa [inputs_of_isSort isSort] using (ih typed sorts noArguments freeSorts).1
  | lam _ ih =>
    rw [Term.AllMetas] at noArguments freeSorts
    intro inputs
    rw [Term.type_lam, Ty.inputs, List.forall_mem_cons] at inputs
    simpa using ih (wellTyped_lam.1 typed) (List.forall_mem_cons.2 ⟨inputs.1, sorts⟩) noArguments
      freeSorts inputs.2

theorem isSort_of_inputs {τ : Ty V} (none : τ.inputs.length = 0) : τ.IsSort := by
  cases τ <;> simp [Ty.IsSort] at none ⊢

theorem long_of_flat (typed : WellTyped sig Γ t) (isFlat : flat true more t) :
    (more = 0 → Long false t) ∧ (more ≠ 0 → Long true t ∧ t.type.inputs.length = more) := by
  have finish {more} {t : Term V} (long : Long true t) (count : t.type.inputs.length = more) :
      (more = 0 → Long false t) ∧ (more ≠ 0 → Long true t ∧ t.type.inputs.length = more) :=
    ⟨fun none => .complete long (isSort_of_inputs (count.trans none)), fun _ => ⟨long, count⟩⟩
  induction typed generalizing more with
  | sym => exact finish .sym (by simpa using isFlat)
  | bound =>
    obtain ⟨rfl, isSort⟩ := by simpa using isFlat
    exact finish .bound (by simp [inputs_of_isSort isSort])
  | app _ _ type ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa using isFlat
    obtain ⟨long, count⟩ := (ihs hs).2 (by omega)
    exact finish (.app long ((iht ht).1 rfl)) (by simpa [Term.type_app type, type] using count)
  | lam _ ih =>
    obtain ⟨rfl, inBody⟩ := by simpa using isFlat
    exact ⟨fun _ => .lam ((ih inBody).1 rfl), nofun⟩
  | mvar =>
    obtain ⟨rfl, isSort, -, atom, -⟩ := flat_mvar.1 isFlat
    exact finish (.mvar (by simp [atom])) (by simp [inputs_of_isSort isSort])

theorem allMetas_of_flat (isFlat : flat true more t) :
    t.AllMetas (fun _ args => args = []) ∧ t.AllMetas fun M _ => M.result.IsSort := by
  induction t generalizing more with
  | sym | bound => simp [Term.AllMetas]
  | app s t ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa using isFlat
    simp [Term.AllMetas, ihs hs, iht ht]
  | lam τ body ih =>
    obtain ⟨-, inBody⟩ := by simpa using isFlat
    simpa [Term.AllMetas] using ih inBody
  | mvar M args =>
    obtain ⟨-, isSort, -, atom, -⟩ := flat_mvar.1 isFlat
    simp [Term.AllMetas, isSort, atom]

theorem isTerm_iff {S : System} (relation : S.relation = .secondOrder)
    (signature : ∀ entry ∈ S.signature, IsSecondOrder entry.2.type) {t : Term Ground} :
    S.IsTerm t ↔ WellTyped S.signature [] t ∧ t.type.IsSort ∧ flat true 0 t := by
  simp only [System.IsTerm, relation]
  constructor
  · rintro ⟨typed, noArguments, long, isSort, freeSorts⟩
    exact ⟨typed, isSort, flat_of_long signature long typed nofun noArguments freeSorts
      (by simp [inputs_of_isSort isSort])⟩
  · rintro ⟨typed, isSort, isFlat⟩
    have metas := allMetas_of_flat isFlat
    exact ⟨typed, metas.1, (long_of_flat typed isFlat).1 rfl, isSort, metas.2⟩

end Finis.Transform
