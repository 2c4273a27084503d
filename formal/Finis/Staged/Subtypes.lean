import Finis.Staged.Variance

/-!
# Comparing stages and staged types

**Theorem.** In an environment that meets the bounds, a subtype means a subset.
-/

namespace Finis.Staged

/-- The stage variable `number` is less than `above + plus`. -/
structure Bound where
  number : Nat
  above : Nat
  plus : Nat

def Environment.Meets (v : Environment) (bounds : List Bound) : Prop :=
  ∀ bound ∈ bounds, v.stages bound.number < (v.stages bound.above).plus bound.plus

/-- Whether `j + n ≤ i + m` follows from the bounds, the newest of which comes first. -/
def atMost : List Bound → (j n i m : Nat) → Bool
  | [], j, n, i, m => j = i && n ≤ m
  | bound :: older, j, n, i, m =>
    if j ≠ i ∧ bound.number = j then atMost older bound.above (bound.plus + n) i (m + 1)
    else atMost older j n i m

def StageTerm.isAtMost (bounds : List Bound) : StageTerm → StageTerm → Bool
  | _, .infinity => true
  | .infinity, _ => false
  | .var j n, .var i m => atMost bounds j n i m

/-- ∞ compares with nothing, for a stage variable may stand for any stage. -/
def StageTerm.isBelow (bounds : List Bound) : StageTerm → StageTerm → Bool
  | .var j n, .var i m => atMost bounds j (n + 1) i m
  | _, _ => false

variable {M : Setting} {v : Environment} {bounds : List Bound} {p : Variance}

theorem atMost_sound (meets : v.Meets bounds) {j n i m} (h : atMost bounds j n i m) :
    (v.stages j).plus n ≤ (v.stages i).plus m := by
  induction bounds generalizing j n m with
  | nil =>
    simp only [atMost, Bool.and_eq_true, decide_eq_true_eq] at h
    exact h.1 ▸ Stage.plus_mono h.2
  | cons bound older ih =>
    obtain ⟨less, others⟩ := List.forall_mem_cons.1 meets
    rw [atMost] at h
    split at h
    · next applies =>
      have shifted := Stage.plus_le_plus (Stage.plus_succ_le (n := 0).2 less) n
      rw [Stage.plus_plus, Stage.plus_plus, applies.2, Nat.add_comm] at shifted
      exact Stage.lt_plus_succ.1 (Stage.plus_succ_le.1 (Stage.le_trans shifted (ih others h)))
    · exact ih others h

theorem StageTerm.isBelow_sound (meets : v.Meets bounds) {s t : StageTerm} (h : s.isBelow bounds t) :
    M.stageOf v s < M.stageOf v t :=
  match s, t with
  | .var .., .var .. => Stage.plus_succ_le.1 (atMost_sound meets h)

theorem StageTerm.isAtMost_sound (meets : v.Meets bounds) {s t : StageTerm} (h : s.isAtMost bounds t) (K A) :
    ∀ u, M.mem K (M.stageOf v s) A u → M.mem K (M.stageOf v t) A u := by
  cases t with
  | infinity => exact fun _ => Setting.mem_top
  | var i m =>
    cases s with
    | infinity => cases h
    | var j n => exact fun _ => Setting.mem_mono (atMost_sound meets h)

def StageTerm.related (bounds : List Bound) (s t : StageTerm) : Variance → Bool
  | .covariant => s.isAtMost bounds t
  | .contravariant => t.isAtMost bounds s
  | .invariant => s = t

theorem StageTerm.related_sound (meets : v.Meets bounds) {s t : StageTerm} (h : s.related bounds t p) (K A) :
    p.Relates (M.mem K (M.stageOf v s) A) (M.mem K (M.stageOf v t) A) := by
  cases p with
  | invariant => exact (of_decide_eq_true h : s = t) ▸ .refl
  | _ => exact isAtMost_sound meets h K _

namespace Setting

mutual
/-- The first type is a subtype of the second, a supertype, or the same, as `p` says. -/
def related (M : Setting) (bounds : List Bound) (p : Variance) : StagedType → StagedType → Bool
  | .var a, .var b => a = b
  | .con K s xs, .con L t ys => K = L && s.related bounds t p && allRelated M bounds p (M.variances K) xs ys
  | .arrow A B, .arrow C D => related M bounds (p.times .contravariant) A C && related M bounds p B D
  | _, _ => false
def allRelated (M : Setting) (bounds : List Bound) (p : Variance) (variances : List Variance) :
    List StagedType → List StagedType → Bool
  | [], [] => true
  | x :: xs, y :: ys =>
    related M bounds (p.times (variances.headD .invariant)) x y && allRelated M bounds p variances.tail xs ys
  | _, _ => false
end

def isSubtype (M : Setting) (bounds : List Bound) (T U : StagedType) : Bool := M.related bounds .covariant T U

theorem related_sound (hold : M.VariancesHold) (meets : v.Meets bounds) {T U : StagedType}
    (h : M.related bounds p T U) : p.Relates (M.meaning v T) (M.meaning v U) := by
  induction T generalizing p U with
  | var a =>
    cases U <;> simp [related] at h
    exact h ▸ .refl
  | arrow A B ihA ihB =>
    cases U <;> simp [related] at h
    rw [meaning_arrow, meaning_arrow]
    exact .arrow (ihA h.1) (ihB h.2)
  | con K s xs ih =>
    cases U <;> simp [related] at h
    rename_i L t ys
    obtain ⟨⟨rfl, stage⟩, params⟩ := h
    rw [meaning_con, meaning_con]
    refine .trans (Respects.relates (hold.respects K _) (B := ys.map (M.meaning v)) ?_) ?_
    · generalize M.variances K = variances at params
      induction xs generalizing variances ys with
      | nil => cases ys <;> simp [allRelated] at params; exact .nil
      | cons x xs others =>
        cases ys with
        | nil => simp [allRelated] at params
        | cons y ys =>
          rw [allRelated, Bool.and_eq_true] at params
          rw [List.forall_mem_cons] at ih
          exact .cons (ih.1 params.1) (others ih.2 _ _ params.2)
    · exact StageTerm.related_sound meets stage K _

theorem isSubtype_sound (hold : M.VariancesHold) (meets : v.Meets bounds) {T U : StagedType}
    (h : M.isSubtype bounds T U) {t} (member : M.meaning v T t) : M.meaning v U t :=
  related_sound hold meets h t member

end Setting
end Finis.Staged
