import Finis.Dynamic.Bounds
import Finis.Terms.Embedding

/-!
The dynamic pairs of a rule.

**Theorem** (`sn_inst`). An instance of a right side terminates if the values of its metavariables do, unless
one of its pairs leads to a minimal call.
-/

namespace Finis.Dynamic
open Polynomials
attribute [-simp] Ty.IsSort
variable {S : System} {θ : Nat → Srt Ground} {γ : Valuation Ground}

/-- Whether an instance may fail to terminate although those of its children do not. -/
def hasPair (isDefined : String → Bool) (t : Term Nat) : Bool :=
  match t.head with
  | .sym f _ => isDefined f
  | .bound _ _ => false
  | .mvar _ inner => !distinctVariables inner || !t.args.isEmpty
  | _ => !t.args.isEmpty

/-- A call is marked. The head of a collapsing pair is no symbol, and it counts as any other head does. -/
def rootMode (t : Term Nat) : Mode := if t.symbol?.isSome then .marked else .both

/-- The minimal call `c` is the instance of `p`, or arises in it, and its value is at most that of `p`. -/
structure Leads (S : System) (θ : Nat → Srt Ground) (γ : Valuation Ground) (p : Term Nat) (c : Term Ground) : Prop where
  minimal : Minimal S c
  le (T : Tags) : T.callValue c ≤ T.right (T.metasOf θ γ) (rootMode p) (fun _ => numbers.zero) p .number
  same : p.symbol?.isSome → c = p.inst θ γ

/-- The value of the closed term `p` bounds its instance. -/
private def BoundsInstance (S : System) (θ : Nat → Srt Ground) (γ : Valuation Ground) (mode : Mode) (p : Term Nat) : Prop :=
  ∀ τ, τ = p.type.subst θ → Bounds S τ (p.inst θ γ) fun T => T.right (T.metasOf θ γ) mode (fun _ => numbers.zero) p _

private theorem sn_apps {Γ} {head : Term Ground} {args} (ends : ∀ a ∈ args, SN (Red S Γ) a)
    (inside : ∀ {args u}, Red S Γ (head.apps args) u → ∃ args', InList (Red S Γ) args args' ∧ u = head.apps args') :
    SN (Red S Γ) (head.apps args) :=
  (SN.inList ends).of_simulation (R := fun t args => t = head.apps args) (fun _ _ _ same step => inside (same ▸ step)) rfl

private theorem sn_of_lams {Γ types} {t : Term Ground} (ends : SN (Red S Γ) (.lams types t)) :
    SN (Red S (types.reverse ++ Γ)) t := by
  induction types generalizing Γ with
  | nil => exact ends
  | cons _ _ ih => simpa using ih ends.of_body

private theorem typed_lams {Γ types τ} {t : Term Ground} (typed : HasType S.signature (types.reverse ++ Γ) t τ) :
    HasType S.signature Γ (.lams types t) (.arrows types τ) := by
  induction types generalizing Γ with
  | nil => exact typed
  | cons τ _ ih => simpa [HasType] using ih (Γ := τ :: Γ) (by simpa using typed)

section
variable (headed : S.Headed) (closed : γ.WellTyped S.signature [])
include headed closed

private theorem argument_inst {a : Term Nat} (typed : WellTyped S.signature [] a) (ends : SN (Red S []) (a.inst θ γ)) :
    Argument S (a.type.subst θ) (a.inst θ γ) (fun T => T.right (T.metasOf θ γ) (modeOf a) (fun _ => numbers.zero) a _) ∧
      BoundsInstance S θ γ (modeOf a) a := by
  have below (T : Tags) : T.Below (fun _ => numbers.zero) (a.inst θ γ) (.of (a.type.subst θ))
      (T.right (T.metasOf θ γ) (modeOf a) (fun _ => numbers.zero) a _) := fun _ fits =>
    T.inst_le typed closed Variables.zero_le (.inl fits) (fits.trans (Tags.modeOf_inst typed closed)) (Shape.of_subst ..)
  refine ⟨⟨typed.inst closed, ends, below, fun T => ?_⟩, ?_⟩
  · exact T.related (L := order) (start := ()) (w := ())
      (fun _ _ _ _ _ args => args.applyAll (T.closedValue_mono _)) a trivial Variables.zero_le _ _
  · rintro _ rfl
    exact (bounds_closed headed (typed.inst closed) fun _ => ends).mono fun T => below T _ (.inl rfl)

private theorem bounds_apps {head : Term Nat} {args} (h : BoundsInstance S θ γ .both head)
    (typed : WellTyped S.signature [] (head.apps args)) (ends : ∀ a ∈ args, SN (Red S []) (a.inst θ γ)) :
    BoundsInstance S θ γ .both (head.apps args) := by
  induction args generalizing head with
  | nil => exact h
  | cons a args ih =>
    rw [List.forall_mem_cons] at ends
    refine ih (head := .app head a) (fun τ type => ?_) typed ends.2
    obtain ⟨_, part, _, arrow⟩ := wellTyped_app.1 (WellTyped.of_apps (t := .app head a) typed).1.1
    have ⟨argument, bounds⟩ := argument_inst headed closed part ends.1
    simp only [Term.inst, Term.eval, Tags.evaluate_app, application]
    refine .raise (.inl ?_)
    rw [← Shape.of_subst θ a.type]
    exact h (.arrow (a.type.subst θ) τ) (by rw [type, Term.type_app arrow, arrow]; rfl) _ _ argument (bounds _ rfl)

private theorem bounds_mvar {M inner} (typed : WellTyped S.signature [] (.mvar M inner))
    (value : SN (Red S []) (abstraction θ γ M)) (ends : ∀ a ∈ inner, SN (Red S []) (a.inst θ γ)) :
    BoundsInstance S θ γ .both (.mvar M inner) := by
  rintro τ type
  have ⟨parts, types⟩ := wellTyped_mvar.1 typed
  have applied {t} (v : Tags → numbers.Value) (h : Bounds S (.arrows (inner.map (·.type.subst θ)) τ) t fun T => v T _) :
      Bounds S τ (t.apps (inner.map (Term.inst θ γ))) fun T => numbers.applyAll () (v T) (inner.map fun a =>
        (.of a.type, numbers.inject (.of a.type) (T.right (T.metasOf θ γ) (modeOf a) (fun _ => numbers.zero) a _))) _ := by
    clear types typed type
    induction inner generalizing t v with
    | nil => exact h
    | cons a inner ih =>
      rw [List.forall_mem_cons] at ends parts
      have ⟨argument, bounds⟩ := argument_inst headed closed parts.1 ends.1
      simp only [List.map_cons, Term.apps_cons, Algebra.applyAll, Algebra.inject_same]
      refine ih ends.2 parts.2 _ ?_
      rw [← Shape.of_subst θ a.type]
      exact h _ _ argument (bounds _ rfl)
  have function : HasType S.signature [] (abstraction θ γ M) (.arrows (inner.map (·.type.subst θ)) τ) := by
    simpa [abstraction, ← types, type, Function.comp_def] using typed_lams (closed (M.subst θ))
  simp only [Term.inst, Term.eval, Tags.evaluate]
  refine (applied (·.metasOf θ γ M) (bounds_closed headed function fun _ => value)).transfer fun rest terminates => ?_
  have steps := Red.lams_apps (S := S) (Γ := []) (types := (M.subst θ).params) (args := inner.map (Term.inst θ γ))
    (by simp [← types]) (γ (M.subst θ)) (.shift 0)
  rw [Term.subst_id] at steps
  exact terminates.star (steps.map (Term.apps · rest) fun _ _ step => Everywhere.apps step rest)

omit headed closed in
private theorem sn_of_bounds {p : Term Nat} (h : BoundsInstance S θ γ .both p) (sort : p.type.IsSort)
    (collapsing : p.symbol? = none) (noCall : ∀ c, ¬ Leads S θ γ p c) : SN (Red S []) (p.inst θ γ) := by
  refine Classical.byContradiction fun endless => ?_
  obtain ⟨b, type⟩ := Ty.isSort_iff.1 sort
  obtain ⟨c, minimal, le⟩ := h (.sort (b.subst θ)) (by rw [type]; rfl) endless
  exact noCall c ⟨minimal, by simpa [rootMode, collapsing] using le, by simp [collapsing]⟩

theorem sn_inst {isDefined : String → Bool} (defined : ∀ f, S.Defines f → isDefined f) {Δ} {t : Term Nat}
    (typed : WellTyped S.signature Δ t)
    (values : ∀ part ∈ t.subterms Δ, ∀ M inner, part.2.head = .mvar M inner → SN (Red S []) (abstraction θ γ M))
    (pairs : ∀ part ∈ t.subterms Δ, hasPair isDefined part.2 →
      part.2.looseBound = 0 ∧ part.2.type.IsSort ∧ ∀ c, ¬ Leads S θ γ part.2 c) :
    SN (Red S (Δ.map (Ty.subst θ))) (t.inst θ γ) := by
  let Fine (part : Context Nat × Term Nat) :=
    (∀ M inner, part.2.head = .mvar M inner → SN (Red S []) (abstraction θ γ M)) ∧
      (hasPair isDefined part.2 → part.2.looseBound = 0 ∧ part.2.type.IsSort ∧ ∀ c, ¬ Leads S θ γ part.2 c)
  let Ends (t : Term Nat) := ∀ {Δ}, WellTyped S.signature Δ t → (∀ part ∈ t.subterms Δ, Fine part) →
    SN (Red S (Δ.map (Ty.subst θ))) (t.inst θ γ)
  suffices Ends t from this typed fun part mem => ⟨values part mem, pairs part mem⟩
  clear typed values pairs
  have split {head : Term Nat} {args Δ} (ih : ∀ a ∈ args, Ends a) (typed : WellTyped S.signature Δ (head.apps args))
      (fine : ∀ part ∈ (head.apps args).subterms Δ, Fine part) : Fine (Δ, head.apps args) ∧
      (∀ part ∈ head.properSubterms Δ, Fine part) ∧ ∀ a ∈ args, SN (Red S (Δ.map (Ty.subst θ))) (a.inst θ γ) := by
    rw [Term.subterms, Term.properSubterms_apps, List.forall_mem_cons, List.forall_mem_append, List.forall_mem_flatMap] at fine
    exact ⟨fine.1, fine.2.1, fun a mem => ih a mem (typed.of_apps.2 a mem) (fine.2.2 a mem)⟩
  have move {t : Term Nat} {Γ Γ'} (typed : WellTyped S.signature [] t) (ends : SN (Red S Γ) (t.inst θ γ)) :
      SN (Red S Γ') (t.inst θ γ) := sn_closed (typed.inst closed).1 ends
  induction t using Term.spineInduction with
  | sym f τ args ih =>
    intro Δ typed fine
    obtain ⟨⟨-, pair⟩, -, ends⟩ := split ih typed fine
    by_cases defines : S.Defines f
    · have ⟨isClosed, sort, noCall⟩ := pair (by simpa [hasPair] using defined f defines)
      replace typed := closed_typed typed isClosed
      have result := typed.inst (θ := θ) closed
      refine move (Γ := []) typed (Classical.byContradiction fun endless => noCall _
        ⟨⟨result.1, by rwa [result.2, Ty.isSort_subst], by simp, ?_, endless⟩, fun T => ?_, fun _ => rfl⟩)
      · simpa using fun a mem => move (typed.of_apps.2 a mem) (ends a mem)
      · exact T.inst_le typed closed Variables.zero_le (.inr (by simp)) (.inl (by simp [rootMode])) (Tags.shape_sort sort)
    · simpa using sn_apps (List.forall_mem_map.2 ends) (Red.of_constructor_apps headed defines)
  | bound i τ args ih =>
    intro Δ typed fine
    simpa using sn_apps (List.forall_mem_map.2 (split ih typed fine).2.2) (Red.of_bound_apps headed)
  | lam τ body args ihBody ih =>
    intro Δ typed fine
    obtain ⟨⟨-, pair⟩, inside, ends⟩ := split ih typed fine
    have head : SN (Red S (Δ.map (Ty.subst θ))) ((Term.lam τ body).inst θ γ) :=
      Tags.inst_lam τ body ▸ SN.lam headed (ihBody (wellTyped_lam.1 typed.of_apps.1.1) (by rwa [Term.properSubterms] at inside))
    by_cases bare : args = []
    · exact bare ▸ head
    have ⟨isClosed, sort, noCall⟩ := pair (by simpa [hasPair])
    replace typed := closed_typed typed isClosed
    have bounds := (argument_inst headed closed typed.of_apps.1.1 (move typed.of_apps.1.1 head)).2
    rw [Tags.modeOf_closed typed.of_apps.1.1, if_neg (by simp [Ty.IsSort])] at bounds
    exact move typed (sn_of_bounds (bounds_apps headed closed bounds typed fun a mem =>
      move (typed.of_apps.2 a mem) (ends a mem)) sort (by simp) noCall)
  | mvar M inner args ihInner ih =>
    intro Δ typed fine
    obtain ⟨⟨value, pair⟩, inside, ends⟩ := split ih typed fine
    replace value := value M inner (by simp)
    by_cases renames : distinctVariables inner ∧ args = []
    · obtain ⟨distinct, rfl⟩ := renames
      have ground := typed.substTypes θ
      rw [Term.apps_nil, Term.substTypes] at ground
      obtain ⟨ρ, embeds, renamed, -⟩ := ground.exists_embedding (by simpa using distinct) []
      rw [typed.inst_eq closed (Δ.map (Ty.subst θ)).length, Term.apps_nil, Term.substTypes, renamed γ (closed _).1]
      simpa using (embeds.sn_iff (closed _).1).2 (sn_of_lams value)
    have ⟨isClosed, sort, noCall⟩ := pair (by simpa [hasPair, Classical.not_and_iff_not_or_not, -not_and] using renames)
    rw [Term.properSubterms_mvar, List.forall_mem_flatMap] at inside
    have whole := closed_typed typed isClosed
    have bounds := bounds_mvar headed closed whole.of_apps.1.1 value fun a mem =>
      move ((wellTyped_mvar.1 whole.of_apps.1.1).1 a mem) (ihInner a mem ((wellTyped_mvar.1 typed.of_apps.1.1).1 a mem) (inside a mem))
    exact move whole (sn_of_bounds (bounds_apps headed closed bounds whole fun a mem =>
      move (whole.of_apps.2 a mem) (ends a mem)) sort (by simp) noCall)

end

/-- The metavariables of a simple left side have terminating values if its arguments terminate. -/
theorem sn_abstraction {l : Term Nat} (simple : isSimple l) (typed : WellTyped S.signature [] l)
    (closed : γ.WellTyped S.signature []) (ends : ∀ a ∈ (l.inst θ γ).args, SN (Red S []) a) :
    ∀ M ∈ l.metas, SN (Red S []) (abstraction θ γ M) := by
  induction l with
  | sym => simp
  | app f a ihf iha =>
    have ⟨function, argument, _⟩ := wellTyped_app.1 typed
    simp only [isSimple, Bool.and_eq_true, Bool.or_eq_true] at simple
    simp only [Term.inst, Term.eval, Term.args_app, List.forall_mem_append, List.forall_mem_singleton] at ends
    rw [Term.metas, List.forall_mem_append]
    refine ⟨ihf simple.1 function ends.1, simple.2.elim (fun isHole => ?_) fun h => iha h.2 argument fun _ => ends.2.of_mem_args⟩
    obtain ⟨M, isHole⟩ := Option.isSome_iff_exists.1 isHole
    have value : SN (Red S []) (a.inst θ γ) := ends.2
    rw [inst_hole isHole argument closed] at value
    obtain ⟨-, rfl⟩ | ⟨_, _, -, rfl⟩ := of_hole isHole <;> simpa using value
  | _ => cases simple

end Finis.Dynamic
