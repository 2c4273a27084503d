/-!
# Fixed points, level by level

An operator `F N P` on sets reads `N` at negative places and `P` at positive ones.

**Theorem.** If `F N P t` reads `N` only below the level of `t`, and `P` only up to it, then there
is a set `X` that is the least fixed point of `F X`, and one that is the greatest.
-/

namespace Finis

variable {α : Type} {level : α → Nat} {F : (α → Prop) → (α → Prop) → α → Prop}

/-- `F` is antitone in the lower levels of `N`, monotone in `P` up to the level at hand, and reads
nothing else of them. -/
def Stratified (level : α → Nat) (F : (α → Prop) → (α → Prop) → α → Prop) : Prop :=
  ∀ ⦃N N' P P' : α → Prop⦄ ⦃t⦄, (∀ s, level s < level t → N' s → N s) →
    (∀ s, level s ≤ level t → P s → P' s) → F N P t → F N' P' t

theorem Stratified.mono (stratified : Stratified level F) {N P P' : α → Prop} {t : α}
    (subset : ∀ s, P s → P' s) : F N P t → F N P' t :=
  stratified (fun _ _ => id) fun s _ => subset s

private def byLevels (level : α → Nat) (G : (α → Prop) → α → Prop) (t : α) : Prop :=
  G (fun s => ∃ _ : level s < level t, byLevels level G s) t
termination_by level t

/-- An operator that reads only lower levels has a fixed point. -/
private theorem exists_by_levels (G : (α → Prop) → α → Prop)
    (lower : ∀ N N' t, (∀ s, level s < level t → N' s → N s) → G N t → G N' t) :
    ∃ X : α → Prop, ∀ t, X t ↔ G X t := by
  refine ⟨byLevels level G, fun t => ?_⟩
  rw [byLevels]
  exact ⟨lower _ _ t fun _ below holds => ⟨below, holds⟩, lower _ _ t fun _ _ holds => holds.2⟩

theorem Stratified.exists_least (stratified : Stratified level F) :
    ∃ X : α → Prop, (∀ t, X t ↔ F X X t) ∧
      ∀ P : α → Prop, (∀ t, F X P t → P t) → ∀ t, X t → P t := by
  let least (N : α → Prop) (t : α) := ∀ P : α → Prop, (∀ t, F N P t → P t) → P t
  have fold {N t} (holds : F N (least N) t) : least N t :=
    fun P closed => closed t (stratified.mono (fun _ h => h P closed) holds)
  have unfold {N t} (holds : least N t) : F N (least N) t :=
    holds _ fun _ => stratified.mono fun _ => fold
  obtain ⟨X, fixed⟩ := exists_by_levels (level := level) least fun N N' t lower holds =>
    holds (fun s => level s ≤ level t → least N' s)
      (fun s holds within => fold (stratified (fun u _ => lower u (by omega))
        (fun u _ h => h (by omega)) holds))
      (Nat.le_refl _)
  refine ⟨X, fun t => ⟨fun holds => ?_, fun holds => ?_⟩, fun P closed t h => (fixed t).1 h P closed⟩
  · exact stratified.mono (fun s => (fixed s).2) (unfold ((fixed t).1 holds))
  · exact (fixed t).2 (fold (stratified.mono (fun s => (fixed s).1) holds))

theorem Stratified.exists_greatest (stratified : Stratified level F) :
    ∃ X : α → Prop, (∀ t, X t ↔ F X X t) ∧
      ∀ P : α → Prop, (∀ t, P t → F X P t) → ∀ t, P t → X t := by
  let greatest (N : α → Prop) (t : α) := ∃ P : α → Prop, (∀ t, P t → F N P t) ∧ P t
  have unfold {N t} : greatest N t → F N (greatest N) t := fun ⟨P, dense, holds⟩ =>
    stratified.mono (fun _ h => ⟨P, dense, h⟩) (dense t holds)
  have fold {N t} (holds : F N (greatest N) t) : greatest N t :=
    ⟨F N (greatest N), fun _ => stratified.mono fun _ => unfold, holds⟩
  obtain ⟨X, fixed⟩ := exists_by_levels (level := level) greatest fun N N' t lower holds =>
    ⟨fun s => level s ≤ level t ∧ greatest N s,
      fun s ⟨within, holds⟩ => stratified (fun u _ => lower u (by omega))
        (fun u _ h => ⟨by omega, h⟩) (unfold holds),
      Nat.le_refl _, holds⟩
  refine ⟨X, fun t => ⟨fun holds => ?_, fun holds => ?_⟩, fun P dense t h => (fixed t).2 ⟨P, dense, h⟩⟩
  · exact stratified.mono (fun s => (fixed s).2) (unfold ((fixed t).1 holds))
  · exact (fixed t).2 (fold (stratified.mono (fun s => (fixed s).1) holds))

end Finis
