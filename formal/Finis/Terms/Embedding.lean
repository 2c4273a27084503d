import Finis.Terms.Pattern
import Finis.Terms.Reduction

/-!
Renamings that keep types and merge no variables. A substitution undoes each. A metavariable of a
pattern stands for its value under such a renaming.
-/

namespace Finis
variable {V W : Type} {sig : Signature} {Γ Δ : Context V} {ρ : Nat → Nat}

/-- `ρ` takes the variables of `Γ` to distinct variables of `Δ` that have their types. -/
structure Embeds (ρ : Nat → Nat) (Γ Δ : Context V) : Prop where
  typed : ∀ i τ, Γ[i]? = some τ → Δ[ρ i]? = some τ
  injective : ∀ i j, ρ i = ρ j → i = j

theorem Embeds.under (h : Embeds ρ Γ Δ) (τ : Ty V) : Embeds (under ρ) (τ :: Γ) (τ :: Δ) where
  typed | 0, _, found => found | i + 1, υ, found => h.typed i υ found
  injective i j := by cases i <;> cases j <;> simp; exact h.injective _ _

theorem Embeds.subst_typed (h : Embeds ρ Γ Δ) : Subst.WellTyped (fun i τ => .bound (ρ i) τ) sig Γ Δ :=
  fun i τ found => ⟨.bound (h.typed i τ found), rfl⟩

theorem Stable.rename {root : Steps V} (stable : Stable sig root) (h : Embeds ρ Γ Δ) {s t}
    (step : root Γ s t) : root Δ (s.rename ρ) (t.rename ρ) := by
  rw [Term.rename_eq_subst, Term.rename_eq_subst]
  exact stable.subst step h.subst_typed

/-- `σ` undoes `ρ`. If `ρ` reaches each variable, then `ρ` undoes `σ` too. -/
theorem Embeds.exists_inverse (h : Embeds ρ Γ Δ) (sig : Signature) :
    ∃ σ : Subst V, σ.WellTyped sig Δ Γ ∧ (∀ t, WellTyped sig Γ t → (t.rename ρ).subst σ = t) ∧
      ((∀ j < Δ.length, ∃ i < Γ.length, ρ i = j) → ∀ t, WellTyped sig Δ t → (t.subst σ).rename ρ = t) := by
  classical
  let σ : Subst V := fun j τ =>
    if source : ∃ i, ρ i = j ∧ Γ[i]? = some τ then .bound source.choose τ else .free 0 τ
  have undoes : ∀ i τ, Γ[i]? = some τ → σ (ρ i) τ = .bound i τ := fun i τ found => by
    have source : ∃ k, ρ k = ρ i ∧ Γ[k]? = some τ := ⟨i, rfl, found⟩
    simp only [σ, dif_pos source, h.injective _ _ source.choose_spec.1]
  refine ⟨σ, fun j τ _ => ?_, fun t typed => ?_, fun onto t typed => ?_⟩
  · simp only [σ]
    split
    · next source => exact ⟨.bound source.choose_spec.2, rfl⟩
    · exact hasType_free 0 τ
  · rw [Term.subst_rename, typed.subst_congr (σ' := .shift 0) undoes, Term.subst_id]
  · rw [Term.rename_subst, typed.subst_congr (σ' := .shift 0), Term.subst_id]
    intro j τ found
    obtain ⟨i, inRange, rfl⟩ := onto j (List.getElem?_eq_some_iff.1 found).1
    have own := List.getElem?_eq_getElem inRange
    obtain rfl := Option.some.inj ((h.typed i _ own).symm.trans found)
    simp [undoes i _ own]

theorem Embeds.rename_inj (h : Embeds ρ Γ Δ) {s t : Term V} (hs : WellTyped sig Γ s) (ht : WellTyped sig Γ t)
    (same : s.rename ρ = t.rename ρ) : s = t := by
  obtain ⟨σ, _, undoes, _⟩ := h.exists_inverse sig
  rw [← undoes s hs, same, undoes t ht]

theorem Embeds.sn_iff {S : System} (h : Embeds ρ Γ Δ) {t : Term V} (typed : WellTyped S.signature Γ t) :
    SN (Red S Δ) (t.rename ρ) ↔ SN (Red S Γ) t := by
  obtain ⟨σ, hσ, undoes, _⟩ := h.exists_inverse S.signature
  exact ⟨.of_map _ fun _ _ => Stable.red.rename h, fun sn => .of_subst hσ (by rwa [undoes t typed])⟩

theorem eq_bound_of_distinctVariables {args : List (Term V)} (distinct : distinctVariables args) {arg}
    (mem : arg ∈ args) : ∃ i τ, arg = .bound i τ := by
  have isBound := List.all_eq_true.1 (Bool.and_eq_true_iff.1 distinct).1 arg mem
  cases arg <;> simp [Term.asBound?] at isBound ⊢

/-- `M[x⃗]` below the binders `Δ` stands for a renamed copy of its value. The renaming reaches each
variable if `M` takes all of `Δ`. -/
theorem WellTyped.exists_embedding {M : MetaVar V} {args} (typed : WellTyped sig Δ (.mvar M args))
    (distinct : distinctVariables args) (Γ : Context V) :
    ∃ ρ, Embeds ρ (M.params.reverse ++ Γ) (Δ ++ Γ) ∧
      (∀ γ : Valuation V, WellTyped sig (M.params.reverse ++ Γ) (γ M) →
        (Term.mvar M args).fill γ Δ.length = (γ M).rename ρ) ∧
      ((∀ j < Δ.length, some j ∈ args.map Term.asBound?) →
        ∀ j < (Δ ++ Γ).length, ∃ i < (M.params.reverse ++ Γ).length, ρ i = j) := by
  obtain ⟨argsTyped, types⟩ := wellTyped_mvar.1 typed
  have unchanged (γ : Valuation V) : args.map (Term.fill γ Δ.length) = args := map_eq_self fun arg mem => by
    obtain ⟨_, _, rfl⟩ := eq_bound_of_distinctVariables distinct mem
    simp
  have nodup : (args.reverse.map Term.asBound?).Nodup := by
    rw [List.map_reverse]
    exact (List.reverse_perm _).nodup_iff.2 (of_decide_eq_true (Bool.and_eq_true_iff.1 distinct).2)
  have variables : ∀ x ∈ args.reverse, ∃ j τ, x = .bound j τ ∧ Δ[j]? = some τ := fun x mem => by
    obtain ⟨j, τ, rfl⟩ := eq_bound_of_distinctVariables distinct (List.mem_reverse.1 mem)
    exact ⟨j, τ, rfl, wellTyped_bound.1 (argsTyped _ (List.mem_reverse.1 mem))⟩
  have pushed (i τ) := Subst.push_apply args (.shift Δ.length) i τ
  have members (j) : some j ∈ args.map Term.asBound? ↔ some j ∈ args.reverse.map Term.asBound? := by simp
  simp only [Term.fill, unchanged, ← types, ← List.map_reverse, members]
  rw [← List.length_reverse (as := args)] at pushed
  generalize args.reverse = xs at *
  let ρ i := (xs[i]?.bind Term.asBound?).getD (i - xs.length + Δ.length)
  have inner (i) (h : i < xs.length) : ∃ τ, xs[i] = .bound (ρ i) τ ∧ Δ[ρ i]? = some τ ∧ ρ i < Δ.length := by
    obtain ⟨j, τ, same, found⟩ := variables _ (List.getElem_mem h)
    obtain rfl : ρ i = j := by simp [ρ, h, same, Term.asBound?]
    exact ⟨τ, same, found, (List.getElem?_eq_some_iff.1 found).1⟩
  have outer (i) (h : xs.length ≤ i) : ρ i = i - xs.length + Δ.length := by simp [ρ, h]
  clear_value ρ
  have each (i τ) (found : (xs.map Term.type ++ Γ)[i]? = some τ) :
      (Δ ++ Γ)[ρ i]? = some τ ∧ Subst.push args (.shift Δ.length) i τ = .bound (ρ i) τ := by
    rcases Nat.lt_or_ge i xs.length with h | h
    · obtain ⟨υ, same, type, inRange⟩ := inner i h
      obtain rfl : υ = τ := by simpa [List.getElem?_append_left, h, same] using found
      exact ⟨by rwa [List.getElem?_append_left inRange], by simp [pushed, h, same]⟩
    · rw [List.getElem?_append_right (by simpa)] at found
      exact ⟨by simpa [outer i h, List.getElem?_append_right] using found, by simp [pushed, h, outer i h]⟩
  refine ⟨ρ, ⟨fun i τ found => (each i τ found).1, fun i j same => ?_⟩, fun γ valueTyped => ?_,
    fun all j inRange => ?_⟩
  · rcases Nat.lt_or_ge i xs.length with hi | hi <;> rcases Nat.lt_or_ge j xs.length with hj | hj
    · obtain ⟨_, first, _⟩ := inner i hi
      obtain ⟨_, second, _⟩ := inner j hj
      exact (List.getElem?_inj (by simpa) nodup).1 (by simp [hi, hj, first, second, Term.asBound?, same])
    · have := (inner i hi).choose_spec.2.2; have := outer j hj; omega
    · have := (inner j hj).choose_spec.2.2; have := outer i hi; omega
    · have := outer i hi; have := outer j hj; omega
  · rw [Term.rename_eq_subst]
    exact valueTyped.subst_congr fun i τ found => (each i τ found).2
  · simp only [List.length_append, List.length_map] at inRange ⊢
    rcases Nat.lt_or_ge j Δ.length with h | h
    · obtain ⟨i, hi, found⟩ := List.getElem_of_mem (all j h)
      rw [List.length_map] at hi
      obtain ⟨_, same, _⟩ := inner i hi
      exact ⟨i, by omega, by simpa [same, Term.asBound?] using found⟩
    · exact ⟨j - Δ.length + xs.length, by omega, by rw [outer _ (by omega)]; omega⟩

/-! ## Patterns at an instance of their types -/

@[simp] theorem Term.asBound?_substTypes (θ : V → Srt W) (t : Term V) :
    (t.substTypes θ).asBound? = t.asBound? := by
  cases t <;> simp [Term.asBound?]

@[simp] theorem distinctVariables_substTypes (θ : V → Srt W) (args : List (Term V)) :
    distinctVariables (args.map (Term.substTypes θ)) = distinctVariables args := by
  simp [distinctVariables, Function.comp_def]

@[simp] theorem Term.isRigid_substTypes (θ : V → Srt W) (t : Term V) : (t.substTypes θ).isRigid = t.isRigid := by
  induction t <;> simp [*]

@[simp] theorem Term.isPattern_substTypes (θ : V → Srt W) (t : Term V) :
    (t.substTypes θ).isPattern = t.isPattern := by
  induction t <;> simp [*]

@[simp] theorem Term.symbol?_substTypes (θ : V → Srt W) (t : Term V) : (t.substTypes θ).symbol? = t.symbol? := by
  induction t <;> simp [*]

end Finis
