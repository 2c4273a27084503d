import Finis.Staged.Locality
import Finis.Staged.Subtypes

/-!
# Subtypes that a left side gives

If `x.x` has the type `U → T`, then each term of `U` lies in `T`, provided that it has the sort of `x`. So a
comparison that uses such an inclusion follows the sort of the term at hand into the parameters.

**Theorem.** Where the inclusions hold, a term of that sort that has the subtype has the supertype too.
-/

namespace Finis.Staged

/-- The terms of `low` whose own type is `own` lie in `high`. -/
structure Inclusion where
  low : StagedType
  high : StagedType
  own : Ty Nat
  deriving DecidableEq

/-- One of the inclusions relates the two types as the polarity asks. -/
def isRecorded (inclusions : List Inclusion) (own : Ty Nat) (T U : StagedType) : Variance → Bool
  | .covariant => ⟨T, U, own⟩ ∈ inclusions
  | .contravariant => ⟨U, T, own⟩ ∈ inclusions
  | .invariant => false

/-- The terms of `X` that have the type `ρ`. -/
def only (ρ : Ty Ground) (X : Terms) : Terms := fun t => t.type = ρ ∧ X t

/-- Keeps of each parameter the terms of its sort. -/
def onlyEach : List (Srt Ground) → List Terms → List Terms
  | ρ :: sorts, X :: A => only (.sort ρ) X :: onlyEach sorts A
  | _, A => A

theorem onlyEach_agrees : ∀ sorts A, AllAgreeAt sorts A (onlyEach sorts A)
  | _ :: sorts, _ :: A => .cons (fun _ type => (and_iff_right type).symm) (onlyEach_agrees sorts A)
  | [], _ | _ :: _, [] => .refl

theorem Variance.Relates.only {p : Variance} {X Y} (h : p.Relates X Y) (ρ) : p.Relates (only ρ X) (only ρ Y) :=
  match p with
  | .covariant | .contravariant => fun t member => ⟨member.1, h t member.2⟩
  | .invariant => congrArg _ h

namespace Setting

mutual
/-- As `related`, with the inclusions, for terms whose own type is `own`. -/
def relatedAt (M : Setting) (bounds : List Bound) (inclusions : List Inclusion) (p : Variance) (own : Ty Nat)
    (T U : StagedType) : Bool :=
  M.related bounds p T U || isRecorded inclusions own T U p ||
    match T, U, own with
    | .con K s xs, .con L t ys, .sort (.con N sorts) =>
      K = L && K = N && s.related bounds t p && allRelatedAt M bounds inclusions p (M.variances K) sorts xs ys
    | _, _, _ => false
termination_by structural T
def allRelatedAt (M : Setting) (bounds : List Bound) (inclusions : List Inclusion) (p : Variance)
    (variances : List Variance) (sorts : List (Srt Nat)) (xs ys : List StagedType) : Bool :=
  match xs, ys, sorts with
  | [], [], [] => true
  | x :: xs, y :: ys, own :: sorts =>
    relatedAt M bounds inclusions (p.times (variances.headD .invariant)) (.sort own) x y &&
      allRelatedAt M bounds inclusions p variances.tail sorts xs ys
  | _, _, _ => false
termination_by structural xs
end

/-- The inclusion holds in `w`, for the instance `θ` of the rule's types. -/
def Includes (M : Setting) (w : Environment) (θ : Nat → Srt Ground) (inclusion : Inclusion) : Prop :=
  ∀ t : Term Ground, t.type = inclusion.own.subst θ → M.meaning w inclusion.low t → M.meaning w inclusion.high t

variable {M : Setting} {w : Environment} {θ : Nat → Srt Ground} {bounds : List Bound} {inclusions : List Inclusion}
  {p : Variance} {own : Ty Nat} {T U : StagedType}

theorem only_mem {K α} (sorts A) :
    only (.sort (.con K sorts)) (M.mem K α A) = only (.sort (.con K sorts)) (M.mem K α (onlyEach sorts A)) :=
  funext fun t => propext (and_congr_right (IsLocal.agree (isLocal K α) (onlyEach_agrees sorts A) t))

theorem isRecorded_sound (included : ∀ inclusion ∈ inclusions, M.Includes w θ inclusion)
    (h : isRecorded inclusions own T U p) :
    p.Relates (only (own.subst θ) (M.meaning w T)) (only (own.subst θ) (M.meaning w U)) := by
  cases p with
  | invariant => cases h
  | _ => exact fun t member => ⟨member.1, included _ (of_decide_eq_true h) t member.1 member.2⟩

theorem relatedAt_sound (hold : M.VariancesHold) (meets : w.Meets bounds)
    (included : ∀ inclusion ∈ inclusions, M.Includes w θ inclusion) (h : M.relatedAt bounds inclusions p own T U) :
    p.Relates (only (own.subst θ) (M.meaning w T)) (only (own.subst θ) (M.meaning w U)) := by
  induction T generalizing p own U
  all_goals
    rw [relatedAt.eq_def, Bool.or_eq_true, Bool.or_eq_true] at h
    rcases h with (plain | recorded) | inside
    · exact (related_sound hold meets plain).only _
    · exact isRecorded_sound included recorded
  case var | arrow => simp at inside
  rename_i K s xs ih
  split at inside
  case h_2 => cases inside
  rename_i L t ys N sorts same
  cases same
  simp only [Bool.and_eq_true, decide_eq_true_eq] at inside
  obtain ⟨⟨⟨rfl, rfl⟩, stage⟩, params⟩ := inside
  rw [meaning_con, meaning_con, Ty.subst, Srt.subst, only_mem _ (xs.map _), only_mem _ (ys.map _)]
  refine Variance.Relates.only
    (.trans (Respects.relates (hold.respects K _) ?_) (StageTerm.related_sound meets stage K _)) _
  generalize M.variances K = variances at params
  induction xs generalizing variances ys sorts with
  | nil => cases ys <;> cases sorts <;> simp [allRelatedAt] at params; exact .nil
  | cons x xs others =>
    cases ys <;> cases sorts <;> simp only [allRelatedAt, Bool.and_eq_true, Bool.false_eq_true] at params
    rw [List.forall_mem_cons] at ih
    exact .cons (ih.1 params.1) (others ih.2 _ _ _ params.2)

end Setting
end Finis.Staged
