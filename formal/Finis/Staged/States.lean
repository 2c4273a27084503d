import Finis.Staged.Subtypes

/-!
# States and their goals

A *state* is a symbol applied to arguments that have the argument types of its scheme, in some
environment. Its *goal* is the scheme's result in that environment.

**Theorem.** A state is in its goal if its one-step reducts are. So a symbol without rules is
*computable*: each of its states is in its goal.
-/

namespace Finis.Staged

/-- The stage that the fields of a former have, if its result has this one. -/
def StageTerm.previous (isFlat : Bool) : StageTerm → Option StageTerm
  | .infinity => some .infinity
  | .var i 0 => if isFlat then some (.var i 0) else none
  | .var i (n + 1) => some (.var i n)

namespace Setting
variable (M : Setting)

/-- The argument types of the scheme of `f`. -/
abbrev inputs (f : String) : List StagedType := (M.scheme f).type.inputs

/-- The result type of the scheme of `f`. -/
abbrev result (f : String) : StagedType := (M.scheme f).type.result

/-- What the checks on a certificate's choices establish. -/
structure Valid : Prop where
  headed : M.system.Headed
  variances : M.VariancesHold
  /-- Without its stages, a scheme is the declared type. -/
  erases : ∀ f, (M.scheme f).type.atInfinity = unbounded (M.declared f)
  strong : ∀ f, ∀ a ∈ (M.scheme f).strong, a < (M.scheme f).type.typeCount
  bare : ∀ c a, M.isFormer c → M.result c = .var a →
    a ∈ (M.scheme c).strong ∧ ∀ A ∈ M.inputs c, M.isSubtype [] A A.atInfinity
  notBare : ∀ c K s params, M.isFormer c → M.result c = .con K s params →
    M.belongs c K ∧ ∃ p, s.previous (M.isFlat c K) = some p ∧
      Pointwise (fun A T => M.isSubtype [] A (M.field c K p params .var T)) (M.inputs c) (M.template c K)

/-- What a strong type variable may stand for. -/
inductive Strong : Terms → Prop where
  | mk (K : String) {A : List Terms} : (∀ X ∈ A, M.Candidate X) →
      (∀ index ∈ M.strongParameters K, ∀ X, A[index]? = some X → Strong X) → Strong (M.mem K M.top A)

/-- `v` gives each type variable a candidate, and a strong one to those in the list. -/
structure Suits (strong : List Nat) (v : Environment) : Prop where
  candidates : ∀ a, M.Candidate (v.types a)
  strong : ∀ a ∈ strong, M.Strong (v.types a)

structure IsState (v : Environment) (f : String) (τ : Ty Ground) (args : List (Term Ground)) : Prop where
  typed : WellTyped M.system.signature [] ((Term.sym f τ).apps args)
  suits : M.Suits (M.scheme f).strong v
  arguments : Pointwise (M.meaning v) (M.inputs f) args

def Computable (f : String) : Prop :=
  ∀ v τ args, M.IsState v f τ args → M.meaning v (M.result f) ((Term.sym f τ).apps args)

variable {M} {v : Environment} {f : String} {τ : Ty Ground} {args : List (Term Ground)}

theorem Strong.parts {X} (strong : M.Strong X) : ∃ K A, X = M.mem K M.top A ∧ (∀ Y ∈ A, M.Candidate Y) ∧
    ∀ index ∈ M.strongParameters K, ∀ Y, A[index]? = some Y → M.Strong Y := by
  cases strong with | mk K candidates parameters => exact ⟨K, _, rfl, candidates, parameters⟩

theorem Strong.candidate {X} (strong : M.Strong X) : M.Candidate X := by
  cases strong; exact mem_candidate

theorem Valid.inputs_eq (valid : M.Valid) (f : String) :
    (M.inputs f).map StagedType.atInfinity = (M.declared f).inputs.map unbounded := by
  rw [← StagedType.inputs_atInfinity, valid.erases, inputs_stagedType]

theorem Valid.result_eq (valid : M.Valid) (f : String) :
    (M.result f).atInfinity = stagedSort (fun _ => .infinity) (M.declared f).result := by
  rw [← StagedType.result_atInfinity, valid.erases, result_stagedType]

theorem IsState.terminating (valid : M.Valid) (state : M.IsState v f τ args) {arg} (mem : arg ∈ args) :
    Terminating M.system arg :=
  have ⟨T, _, member⟩ := Lists.of_mem_right state.arguments mem
  (meaning_saturated valid.headed state.suits.candidates T).terminating member

theorem IsState.isSort (valid : M.Valid) (state : M.IsState v f τ args) :
    ((Term.sym f τ).apps args).type.IsSort := by
  obtain ⟨⟨symbol, type⟩, _⟩ := state.typed.of_apps
  obtain ⟨d, θ, found, rfl⟩ := wellTyped_sym.1 symbol
  have count := congrArg List.length (valid.inputs_eq f)
  have all := congrArg (·.inputs.length) type
  simp [declaredType, found, Lists.length_eq state.arguments] at count all
  cases result : ((Term.sym f (d.type.subst θ)).apps args).type with
  | sort => trivial
  | arrow => simp [result, count] at all

theorem IsState.step (valid : M.Valid) (state : M.IsState v f τ args) {args'}
    (step : InList (Red M.system []) args args') : M.IsState v f τ args' :=
  ⟨(Stable.red.typed (Everywhere.inArgs step _) state.typed).1, state.suits, Lists.step state.arguments step
    fun T _ _ => (meaning_saturated valid.headed state.suits.candidates T).step⟩

/-- A former whose arguments lie in its fields at an earlier stage lies in `K^α`, if its reducts do. -/
theorem IsState.former_mem {K α β A} (state : M.IsState v f τ args) (earlier : M.Precedes f K β α)
    (yields : ∀ L params, (M.declared f).result = .con L params → L = K ∧ params.length = List.length A)
    (fields : Pointwise (M.meaning (M.fieldsAt f K β A v.types)) (M.template f K) args)
    (reducts : ∀ u, Red M.system [] ((Term.sym f τ).apps args) u → M.mem K α A u) :
    M.mem K α A ((Term.sym f τ).apps args) := by
  refine mem_of_reducts state.typed (fun c σ others same => ?_) reducts
  obtain ⟨rfl, rfl, rfl⟩ := Term.sym_apps_inj.1 same
  exact ⟨fun _ => yields, fun _ =>
    ⟨β, earlier, v.types, state.suits.candidates, fields⟩⟩

theorem precedes_next {K β} : M.Precedes f K β (β.plus 1) :=
  have less := Stage.lt_plus_succ.2 (Stage.le_refl (β.plus 0))
  ⟨Stage.le_of_lt less, fun _ => less⟩

theorem mem_above_top {K A} : M.mem K (M.top.plus 1) A = M.mem K M.top A :=
  funext fun _ => propext ⟨mem_top, mem_mono (Stage.plus_mono (Nat.zero_le 1))⟩

/-- The arguments of a bare former lie in its fields at the top stage of its result. -/
theorem IsState.bare_fields (valid : M.Valid) (state : M.IsState v f τ args) {a K A}
    (declared : (M.declared f).result = .var a) (value : v.types a = M.mem K M.top A)
    (subtypes : ∀ T ∈ M.inputs f, M.isSubtype [] T T.atInfinity) :
    Pointwise (M.meaning (M.fieldsAt f K M.top A v.types)) (M.template f K) args := by
  have unboundedArgs : Pointwise (M.meaning v) ((M.inputs f).map StagedType.atInfinity) args :=
    Lists.map_left.2 <| Lists.imp state.arguments fun T mem _ _ =>
      isSubtype_sound valid.variances (bounds := []) nofun (subtypes T mem)
  have environment : M.fieldsAt f K M.top A v.types = M.instantiate v .var fun _ => .infinity := by
    simp only [fieldsAt, instantiate, meaning_var, stageOf, role, declared, roleOf]
    congr 1; funext b
    split <;> simp [Role.pick, *]
  rw [valid.inputs_eq, Lists.map_left] at unboundedArgs
  refine Lists.map_left.2 (Lists.imp unboundedArgs fun σ _ u _ member => ?_)
  have stages : (fun L => (M.stageWithin K L).subst fun _ => .infinity) = fun _ => .infinity := by
    funext L; unfold stageWithin; split <;> rfl
  rwa [environment, ← meaning_subst, subst_stagedType, stages]

theorem IsState.goal_of_reducts (valid : M.Valid) (state : M.IsState v f τ args)
    (reducts : ∀ u, Red M.system [] ((Term.sym f τ).apps args) u → M.meaning v (M.result f) u) :
    M.meaning v (M.result f) ((Term.sym f τ).apps args) := by
  by_cases isFormer : M.isFormer f
  case neg =>
    exact (meaning_candidate state.suits.candidates (StagedType.isSort_result _)).neutral state.typed
      (by simpa using isFormer) reducts
  have erased := valid.result_eq f
  have isSort : (M.result f).isSort := StagedType.isSort_result _
  cases result : M.result f with
  | arrow => rw [result] at isSort; cases isSort
  | var a =>
    obtain ⟨isStrong, subtypes⟩ := valid.bare f a isFormer result
    obtain ⟨K, A, value, _⟩ := (state.suits.strong a isStrong).parts
    have declared : (M.declared f).result = .var a := by
      cases found : (M.declared f).result <;> simp_all
    rw [result] at reducts
    rw [meaning_var, value, ← mem_above_top] at reducts ⊢
    exact state.former_mem precedes_next (by simp [declared]) (state.bare_fields valid declared value subtypes) reducts
  | con K s params =>
    obtain ⟨_, p, previous, subtypes⟩ := valid.notBare f K s params isFormer result
    obtain ⟨α, earlier, next⟩ :
        ∃ α, M.Precedes f K (M.stageOf v p) α ∧ ∀ A, M.mem K (M.stageOf v s) A = M.mem K α A := by
      match s with
      | .infinity => cases previous; exact ⟨_, precedes_next, fun _ => mem_above_top.symm⟩
      | .var _ (_ + 1) => cases previous; exact ⟨_, precedes_next, fun _ => rfl⟩
      | .var _ 0 =>
        obtain ⟨flat, rfl⟩ := by simpa [StageTerm.previous] using previous
        exact ⟨_, ⟨Stage.le_refl _, (absurd flat ·)⟩, fun _ => rfl⟩
    rw [result] at reducts
    rw [meaning_con, next] at reducts ⊢
    refine state.former_mem earlier (fun L others declared => ?_)
      (Lists.combine subtypes state.arguments fun A u T subtype member => ?_) reducts
    · simp only [result, declared, StagedType.subst, stagedSort, StagedType.con.injEq] at erased
      exact ⟨erased.1.symm, by simpa using (congrArg List.length erased.2.2).symm⟩
    · simpa [meaning_field] using isSubtype_sound valid.variances (bounds := []) nofun subtype member

theorem Valid.computable_of_undefined (valid : M.Valid) (undefined : ¬ M.system.Defines f) : M.Computable f := by
  intro v τ args state
  have sn := SN.inList fun arg mem => (state.terminating valid (arg := arg) mem).sn
  induction sn with
  | intro args _ ih =>
    refine state.goal_of_reducts valid fun u step => ?_
    obtain ⟨args', inner, rfl⟩ := Red.of_constructor_apps valid.headed undefined step
    exact ih args' inner (state.step valid inner)

end Setting
end Finis.Staged
