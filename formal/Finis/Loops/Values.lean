import Finis.Loops.Normal
import Finis.Typing.Decide

/-!
# The values that a loop's metavariables may take

**Theorem** (`Admissible.after`). Values that pass the test `fits`, filled with admissible values,
are admissible again. So the start of a loop recurs with admissible values each time round.
-/

namespace Finis.Loops

open Typing

variable {V : Type} {sig : Signature} {more : Nat} {t : Term V} {γ : Valuation V}

theorem hasArguments_more (has : t.HasArguments sig more) {more'} (le : more ≤ more') :
    t.HasArguments sig more' := by
  induction t generalizing more more' with
  | sym f τ => rw [Term.HasArguments] at has ⊢; exact fun d found => Nat.le_trans (has d found) le
  | app s t ih _ => rw [Term.HasArguments] at has ⊢; exact ⟨ih has.1 (by omega), has.2⟩
  | _ => rw [Term.HasArguments] at has ⊢; exact has

theorem hasArguments_rename (has : t.HasArguments sig more) (ρ) :
    (t.rename ρ).HasArguments sig more := by
  induction t generalizing more ρ with
  | sym => simpa using has
  | bound => simp [Term.HasArguments]
  | app s t ihs iht => simp only [Term.rename, Term.HasArguments] at has ⊢; exact ⟨ihs has.1 ρ, iht has.2 ρ⟩
  | lam τ body ih => simp only [Term.rename, Term.HasArguments] at has ⊢; exact ih has _
  | mvar M args ih =>
    simp only [Term.rename, Term.HasArguments, List.forall_mem_map] at has ⊢
    exact fun arg mem => ih arg mem (has arg mem) ρ

theorem hasArguments_subst (has : t.HasArguments sig more) {σ : Subst V}
    (values : ∀ i τ, (σ i τ).HasArguments sig 0) : (t.subst σ).HasArguments sig more := by
  induction t generalizing more σ with
  | sym => simpa using has
  | bound i τ => simpa using hasArguments_more (values i τ) more.zero_le
  | app s t ihs iht =>
    simp only [Term.subst, Term.HasArguments] at has ⊢
    exact ⟨ihs has.1 values, iht has.2 values⟩
  | lam τ body ih =>
    simp only [Term.subst, Term.HasArguments] at has ⊢
    exact ih has fun
      | 0, _ => by simp [Term.HasArguments]
      | i + 1, τ => hasArguments_rename (values i τ) _
  | mvar M args ih =>
    simp only [Term.subst, Term.HasArguments, List.forall_mem_map] at has ⊢
    exact fun arg mem => ih arg mem (has arg mem) values

theorem hasArguments_fill (has : t.HasArguments sig more)
    (values : ∀ M, (γ M).HasArguments sig 0) (depth : Nat) :
    (t.fill γ depth).HasArguments sig more := by
  induction t generalizing more depth with
  | sym | bound => simpa using has
  | app s t ihs iht =>
    simp only [Term.fill, Term.HasArguments] at has ⊢
    exact ⟨ihs has.1 depth, iht has.2 depth⟩
  | lam τ body ih => simp only [Term.fill, Term.HasArguments] at has ⊢; exact ih has _
  | mvar M args ih =>
    simp only [Term.fill, Term.HasArguments] at has ⊢
    refine hasArguments_subst (hasArguments_more (values M) more.zero_le) ?_
    refine push_shift_all (P := (·.HasArguments sig 0)) ?_ (by simp [Term.HasArguments]) depth
    simpa using fun arg mem => ih arg mem (has arg mem) depth

/-- Values under which the steps of a loop remain steps of the relation of `S`. -/
structure Admissible (S : System) (Γ : Context V) (γ : Valuation V) : Prop where
  typed : γ.WellTyped S.signature Γ
  complete : S.relation = .plain → ∀ M, (γ M).HasArguments S.signature 0
  normal : S.relation = .hrs → ∀ M, Normal true (γ M)

theorem admissible_blank (S : System) : Admissible (V := V) S [] .blank where
  typed := Valuation.blank_typed
  complete _ M := by simp [Valuation.blank, Term.HasArguments]
  normal _ _ := .free

variable [DecidableEq V] {S : System} {Γ Δ : Context V}

/-- Values for some metavariables. -/
abbrev Values (V : Type) := List (MetaVar V × Term V)

def Values.valuation (values : Values V) : Valuation V :=
  fun M => (values.lookup M).getD (Valuation.blank M)

def fits (S : System) (Δ : Context V) (values : Values V) : Bool :=
  values.all fun (M, value) =>
    isWellTyped S.signature (M.params.reverse ++ Δ) value && value.type = M.result &&
      (S.relation ≠ .plain || hasArguments S.signature 0 value) &&
      (S.relation ≠ .hrs || isNormal true value)

theorem fits_sound {values : Values V} (test : fits S Δ values = true) (M : MetaVar V) :
    HasType S.signature (M.params.reverse ++ Δ) (values.valuation M) M.result ∧
    (S.relation = .plain → (values.valuation M).HasArguments S.signature 0) ∧
    (S.relation = .hrs → isNormal true (values.valuation M) = true) := by
  unfold Values.valuation
  cases found : values.lookup M with
  | none => simp [Valuation.blank, HasType, Term.HasArguments, isNormal]
  | some value =>
    obtain ⟨before, after, rfl, _⟩ := List.lookup_eq_some_iff.1 found
    have passes := List.all_eq_true.1 test (M, value) (by simp)
    obtain ⟨⟨⟨typed, type⟩, complete⟩, normal⟩ := by
      simpa [hasArguments_iff, ← Decidable.imp_iff_not_or] using passes
    exact ⟨⟨isWellTyped_sound typed, type⟩, complete, normal⟩

theorem Admissible.after (admissible : Admissible S Γ γ) {values : Values V}
    (test : fits S Δ values = true) :
    Admissible S (Δ ++ Γ) (values.valuation.andThen γ Δ.length) where
  typed := Valuation.WellTyped.andThen (fun M => (fits_sound test M).1) admissible.typed
  complete plain M := hasArguments_fill ((fits_sound test M).2.1 plain) (admissible.complete plain) _
  normal hrs M := normal_fill ((fits_sound test M).2.2 hrs) (admissible.normal hrs) _

end Finis.Loops
