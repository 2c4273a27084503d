import Finis.Staged.Meaning

/-!
# Covariant and contravariant parameters

**Theorem.** If each parameter has only its declared polarity in the fields of each former, then
`K^α(A⃗)` grows with its covariant parameters and shrinks with its contravariant ones. The proof is by
induction on the rank and then on the stage, and keeps the stage and the hidden candidates of each reduct.
-/

namespace Finis.Staged

/-- The polarity of a parameter with the variance `inner`, in a type of the polarity `outer`. -/
def Variance.times : (outer inner : Variance) → Variance
  | .covariant, inner => inner
  | .contravariant, .covariant => .contravariant
  | .contravariant, .contravariant => .covariant
  | _, _ => .invariant

/-- The first set lies in the second, holds it, or equals it. -/
def Variance.Relates : Variance → Terms → Terms → Prop
  | .covariant, X, Y => ∀ t, X t → Y t
  | .contravariant, X, Y => ∀ t, Y t → X t
  | .invariant, X, Y => X = Y

/-- The parameters of two sorts are related as their `variances` ask, at the polarity `p`. -/
inductive Variance.Fits (p : Variance) : (variances : List Variance) → List Terms → List Terms → Prop where
  | nil {variances} : Fits p variances [] []
  | cons {variances X Y A B} : (p.times (variances.headD .invariant)).Relates X Y →
      Fits p variances.tail A B → Fits p variances (X :: A) (Y :: B)

namespace Variance
variable {p : Variance} {variances : List Variance} {X Y Z : Terms} {A B : List Terms}

theorem Relates.refl : p.Relates X X := by cases p <;> simp [Relates]

theorem Relates.trans (first : p.Relates X Y) (second : p.Relates Y Z) : p.Relates X Z :=
  match p with
  | .covariant => fun t h => second t (first t h)
  | .contravariant => fun t h => first t (second t h)
  | .invariant => Eq.trans first second

theorem Relates.arrow {S X' Y'} (input : (p.times .contravariant).Relates X X') (output : p.Relates Y Y') :
    p.Relates (Arrow S X Y) (Arrow S X' Y') :=
  match p with
  | .covariant | .contravariant => fun _ => Arrow.mono input output
  | .invariant => by rw [show X = X' from input, show Y = Y' from output]; rfl

theorem Fits.swap (h : contravariant.Fits variances A B) : covariant.Fits variances B A := by
  induction h with
  | nil => exact .nil
  | @cons variances _ _ _ _ first _ ih =>
    refine .cons ?_ ih
    generalize variances.headD .invariant = inner at first
    cases inner with
    | invariant => exact Eq.symm first
    | _ => exact first

theorem Fits.eq (h : p.Fits variances A B) (fixed : p = .invariant ∨ ∀ q ∈ variances, q = .invariant) :
    A = B := by
  induction h with
  | nil => rfl
  | @cons variances X Y _ _ first _ ih =>
    have : p.times (variances.headD .invariant) = .invariant := by
      cases p <;> cases variances <;> simp_all [times]
    rw [this] at first
    rw [show X = Y from first, ih (fixed.imp_right fun all q mem => all q (List.mem_of_mem_tail mem))]

theorem Fits.length_eq (h : p.Fits variances A B) : A.length = B.length := by
  induction h <;> simp [*]

theorem Fits.getD (h : covariant.Fits variances A B) (index : Nat) (other : Terms) :
    (variances.getD index .invariant).Relates (A.getD index other) (B.getD index other) := by
  induction h generalizing index with
  | nil => exact .refl
  | @cons variances _ _ _ _ first _ ih =>
    cases index with
    | zero => cases variances <;> exact first
    | succ index => cases variances <;> exact ih index

end Variance

namespace Setting
variable (M : Setting)

mutual
/-- In a type of the polarity `p`, each variable `a` has only polarities `q` with `ofType a q`, and
stage variables have only those with `ofStage q`. -/
def varies (ofType : Nat → Variance → Bool) (ofStage : Variance → Bool) (p : Variance) : StagedType → Bool
  | .var a => ofType a p
  | .con K s args => (s = .infinity || ofStage p) && allVary ofType ofStage p (M.variances K) args
  | .arrow A B => varies ofType ofStage (p.times .contravariant) A && varies ofType ofStage p B
def allVary (ofType : Nat → Variance → Bool) (ofStage : Variance → Bool) (p : Variance)
    (variances : List Variance) : List StagedType → Bool
  | [] => true
  | T :: rest =>
    varies ofType ofStage (p.times (variances.headD .invariant)) T && allVary ofType ofStage p variances.tail rest
end

/-- The polarities that a variable of `c` may have in the fields of `K`. -/
def allowsPolarity (c K : String) (a : Nat) (p : Variance) : Bool :=
  match M.role c a with
  | .self => p = .covariant
  | .parameter index =>
    let declared := (M.variances K).getD index .invariant
    declared = .invariant || declared = p
  | .hidden => true

/-- The fields of `c` keep to the variances of `K`. -/
def keepsVariances (c K : String) : Bool :=
  (M.template c K).all (M.varies (M.allowsPolarity c K) (fun _ => true) .covariant)

def VariancesHold : Prop :=
  ∀ K, (∀ q ∈ M.variances K, q = .invariant) ∨ ∀ c, M.belongs c K → M.keepsVariances c K

/-- `K^α` varies with its parameters as it is declared to. -/
def Respects (K : String) (α : Stage) : Prop :=
  ∀ {A B}, Variance.covariant.Fits (M.variances K) A B → ∀ t, M.mem K α A t → M.mem K α B t

variable {M} {v w : Environment} {p : Variance}

theorem Respects.relates {K α A B} (respects : M.Respects K α) (fits : p.Fits (M.variances K) A B) :
    p.Relates (M.mem K α A) (M.mem K α B) :=
  match p with
  | .covariant => respects fits
  | .contravariant => respects fits.swap
  | .invariant => congrArg _ (fits.eq (.inl rfl))

theorem varies_sound {ofType ofStage} {T : StagedType}
    (types : ∀ a p, ofType a p = true → p.Relates (v.types a) (w.types a))
    (stages : ∀ p, ofStage p = true → ∀ K s A, p.Relates (M.mem K (M.stageOf v s) A) (M.mem K (M.stageOf w s) A))
    (respects : ∀ head ∈ T.heads, M.Respects head.1 (M.stageOf v head.2))
    (h : M.varies ofType ofStage p T) : p.Relates (M.meaning v T) (M.meaning w T) := by
  induction T generalizing p with
  | var a => simpa using types a p h
  | arrow A B ihA ihB =>
    rw [varies, Bool.and_eq_true] at h
    rw [StagedType.heads, List.forall_mem_append] at respects
    rw [meaning_arrow, meaning_arrow]
    exact .arrow (ihA respects.1 h.1) (ihB respects.2 h.2)
  | con K s args ih =>
    simp only [varies, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at h
    obtain ⟨stage, params⟩ := h
    obtain ⟨own, inner⟩ := StagedType.forall_heads_con.1 respects
    rw [meaning_con, meaning_con]
    refine .trans (Respects.relates own (B := args.map (M.meaning w)) ?_) ?_
    · clear respects
      generalize M.variances K = variances at params
      induction args generalizing variances with
      | nil => exact .nil
      | cons T rest others =>
        rw [allVary, Bool.and_eq_true] at params
        rw [List.forall_mem_cons] at ih inner
        exact .cons (ih.1 inner.1 params.1) (others ih.2 inner.2 _ params.2)
    · rcases stage with rfl | allowed
      · exact .refl
      · exact stages p allowed K s _

theorem VariancesHold.respects (hold : M.VariancesHold) (K : String) (α : Stage) : M.Respects K α := by
  intro A B fits t member
  rcases hold K with fixed | keeps
  · exact fits.eq (.inr fixed) ▸ member
  rw [mem_iff] at member ⊢
  rw [← fits.length_eq]
  refine ⟨member.1, fun c τ args steps => (member.2 c τ args steps).imp ?_ (Stage.le_refl α)⟩
  intro belongs β less hidden T mem
  refine varies_sound (p := .covariant) ?_ (fun _ _ _ _ _ => .refl) ?_ (List.all_eq_true.1 (keeps c belongs) T mem)
  · intro a p allowed
    simp only [allowsPolarity, fieldsAt] at allowed ⊢
    generalize isRole : M.role c a = role at allowed
    cases role with
    | self =>
      have earlier := less.lt (not_flat_of_self isRole)
      exact of_decide_eq_true allowed ▸ hold.respects K β fits
    | hidden => exact .refl
    | parameter index =>
      have related := fits.getD index (hidden a)
      simp only [Bool.or_eq_true, decide_eq_true_eq] at allowed
      rcases allowed with fixed | same
      · rw [fixed] at related
        rw [Role.pick, show A.getD index _ = _ from related]
        exact .refl
      · exact same ▸ related
  · intro head occurs
    rcases heads_template belongs mem head occurs with ⟨rank, stage, notFlat⟩ | ⟨rank, _⟩
    · have earlier := less.lt notFlat
      rw [stage]
      exact @VariancesHold.respects hold head.1 β
    · exact hold.respects head.1 _
termination_by (M.rank K, α)
decreasing_by
  · exact .right _ earlier
  · rw [rank]; exact .right _ earlier
  · exact .left _ _ rank

end Setting
end Finis.Staged
