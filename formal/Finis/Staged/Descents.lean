import Finis.Staged.States

/-!
# Descents into formers

A *descent* enters an argument of a former that is not bare, whose body's declared type is no variable.
It gives the binders values that have their types in the fields at every stage.

**Theorem.** No infinite path of steps and descents leads from a term of `K^α(A⃗)`. The proof is by
induction on the rank, the stage and the steps: a descent lands at a lower rank or stage.
-/

namespace Finis.Staged.Setting
variable (M : Setting)

/-- `u` is an argument of `c(args)`, at values that its binders may take in all fields. -/
inductive Enters (c : String) (args : List (Term Ground)) : Term Ground → Prop where
  | mk {K} {index : Nat} {arg values} {declared : Ty Nat} : M.isFormer c → (M.declared c).result.constructor? = some K →
      args[index]? = some arg → (M.declared c).inputs[index]? = some declared →
      declared.result.constructor?.isSome → WellTyped M.system.signature [] (arg.apps values) →
      (∀ v : Environment, (∀ a, Saturated M.system (v.types a)) →
        Pointwise (M.meaning v) (declared.inputs.map (stagedType (M.stageWithin K))) values) →
      Enters c args (arg.apps values)

/-- A step or a descent. -/
def Descends (t u : Term Ground) : Prop :=
  Red M.system [] t u ∨ ∃ c τ args, t = (Term.sym c τ).apps args ∧ M.Enters c args u

variable {M} {v : Environment} {c K : String} {args : List (Term Ground)} {u : Term Ground}

theorem meaning_apps {T : StagedType} {values} (member : M.meaning v T u)
    (all : Pointwise (M.meaning v) T.inputs values) (typed : WellTyped M.system.signature [] (u.apps values)) :
    M.meaning v T.result (u.apps values) := by
  induction T generalizing u values with
  | arrow A B _ ih =>
    obtain _ | ⟨first, rest⟩ := all
    rw [meaning_arrow] at member
    rw [Term.apps_cons] at typed ⊢
    exact ih (member.2 _ first typed.of_apps.1.1) rest typed
  | _ => cases all; exact member

/-- An argument of a symbol has an instance of its declared type. -/
theorem declared_of_argument {τ} {index : Nat} {arg}
    (typed : WellTyped M.system.signature [] ((Term.sym c τ).apps args))
    (found : args[index]? = some arg) :
    ∃ declared θ, (M.declared c).inputs[index]? = some declared ∧ arg.type = Ty.subst θ declared := by
  obtain ⟨⟨symbol, type⟩, _⟩ := typed.of_apps
  obtain ⟨d, θ, isDeclared, rfl⟩ := wellTyped_sym.1 symbol
  have same := congrArg (·.inputs[index]?) type
  have inRange : index < (args.map Term.type).length := by simpa using (List.getElem?_eq_some_iff.1 found).1
  simp only [Term.type_sym, Ty.inputs_subst, Ty.inputs_arrows, List.getElem?_append_left inRange, List.getElem?_map,
    found, Option.map_some, Option.map_eq_some_iff] at same
  obtain ⟨declared, isInput, instance_⟩ := same
  exact ⟨declared, θ, by simpa [declaredType, isDeclared] using isInput, instance_.symm⟩

theorem Valid.result_con (valid : M.Valid) (result : (M.declared c).result.constructor? = some K) :
    ∃ s params, M.result c = .con K s params := by
  have erased := valid.result_eq c
  cases declared : (M.declared c).result <;> cases found : M.result c <;> simp_all [Srt.constructor?]

/-- A descent from the fields at `K^β` lands at a lower rank, or at the stage `β`. -/
theorem Enters.lands (valid : M.Valid) (enters : M.Enters c args u) {β A hidden}
    (result : (M.declared c).result.constructor? = some K) (saturated : ∀ X ∈ A, Saturated M.system X)
    (candidates : ∀ a, M.Candidate (hidden a))
    (fields : Pointwise (M.meaning (M.fieldsAt c K β A hidden)) (M.template c K) args) :
    ∃ L α B, M.mem L α B u ∧ (∀ X ∈ B, Saturated M.system X) ∧
      (M.rank L = M.rank K ∧ α = β ∧ ¬ M.isFlat c K ∨ M.rank L < M.rank K) := by
  obtain ⟨isFormer, same, found, isInput, isCon, typed, values⟩ := enters
  rename_i index arg _ declared
  cases result.symm.trans same
  obtain ⟨_, _, staged⟩ := valid.result_con result
  have belongs := (valid.notBare _ _ _ _ isFormer staged).1
  have environment (a) : Saturated M.system ((M.fieldsAt c K β A hidden).types a) :=
    Role.pick_of mem_candidate.saturated saturated (candidates a).saturated _
  have field := (Pointwise.iff_getElem.1 (Lists.map_left.1 fields)).2 index _ _ isInput found
  have member := meaning_apps field (inputs_stagedType _ ▸ values _ environment) typed
  rw [result_stagedType] at member
  cases body : declared.result with
  | var => simp [body, Srt.constructor?] at isCon
  | con L params =>
    rw [body, stagedSort, meaning_con] at member
    refine ⟨L, _, _, member, List.forall_mem_map.2 fun T _ => meaning_saturated_of valid.headed environment T, ?_⟩
    have isHead : (L, M.stageWithin K L) ∈ (stagedType (M.stageWithin K) declared).heads := by
      rw [heads_stagedType]
      exact List.mem_map.2 ⟨(L, params.length), Ty.constructors_result _ (by simp [body, Srt.constructors]), rfl⟩
    refine (heads_template belongs (List.mem_map_of_mem (List.mem_of_getElem? isInput)) _ isHead).imp ?_ And.left
    exact fun ⟨same, stage, notFlat⟩ => ⟨same, by rw [show M.stageWithin K L = _ from stage]; rfl, notFlat⟩

theorem Valid.descents_end (valid : M.Valid) (K : String) (α : Stage) {A t} (saturated : ∀ X ∈ A, Saturated M.system X)
    (member : M.mem K α A t) : SN M.Descends t := by
  have earlier {L γ B u} (lower : M.rank L = M.rank K ∧ γ < α ∨ M.rank L < M.rank K) :
      (∀ X ∈ B, Saturated M.system X) → M.mem L γ B u → SN M.Descends u := valid.descents_end L γ
  have sn := (mem_candidate.terminating member).sn
  induction sn with
  | intro t _ ih =>
    refine ⟨t, ?_⟩
    rintro u (step | ⟨c, τ, args, rfl, enters⟩)
    · exact ih u step (mem_candidate.step member step)
    have admitted := (mem_iff.1 member).2 c τ args .refl
    have ⟨isFormer, result⟩ : M.isFormer c ∧ (M.declared c).result.constructor? = some K := by
      obtain ⟨isFormer, result⟩ := enters
      cases declared : (M.declared c).result with
      | var => simp [declared, Srt.constructor?] at result
      | con L params => exact ⟨isFormer, congrArg some (admitted.1 isFormer L params declared).1⟩
    obtain ⟨_, _, staged⟩ := valid.result_con result
    obtain ⟨β, less, hidden, candidates, fields⟩ := admitted.2 (valid.notBare _ _ _ _ isFormer staged).1
    obtain ⟨L, γ, B, lands, parameters, lower⟩ := enters.lands valid result saturated candidates fields
    exact earlier (lower.imp_left fun ⟨same, stage, notFlat⟩ => ⟨same, stage ▸ less.lt notFlat⟩) parameters lands
termination_by (M.rank K, α)
decreasing_by
  rcases lower with ⟨same, less⟩ | less
  · rw [same]; exact .right _ less
  · exact .left _ _ less

/-- Steps and descents end after a descent from a state. -/
theorem IsState.descents_end (valid : M.Valid) {τ} (state : M.IsState v c τ args) (enters : M.Enters c args u) :
    SN M.Descends u := by
  have ⟨isFormer, K, result⟩ : M.isFormer c ∧ ∃ K, (M.declared c).result.constructor? = some K := by
    obtain ⟨isFormer, result⟩ := enters
    exact ⟨isFormer, _, result⟩
  obtain ⟨s, params, staged⟩ := valid.result_con result
  obtain ⟨_, p, _, subtypes⟩ := valid.notBare _ _ _ _ isFormer staged
  obtain ⟨L, γ, B, lands, parameters, _⟩ := enters.lands valid (β := M.stageOf v p) (A := params.map (M.meaning v))
    result
    (List.forall_mem_map.2 fun T _ => meaning_saturated valid.headed state.suits.candidates T) state.suits.candidates
    (Lists.combine subtypes state.arguments fun A u T subtype member => by
      simpa [meaning_field] using isSubtype_sound valid.variances (bounds := []) nofun subtype member)
  exact valid.descents_end L γ parameters lands

end Finis.Staged.Setting
