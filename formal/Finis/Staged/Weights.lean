import Finis.Staged.Calls
import Finis.Staged.Descents
import Finis.Staged.Standard
import Finis.Weights.Sound

/-!
# Weights in the staged model

An `any` binder ranges over the standard terms of its type.

**Theorem.** Let positive coefficients stand only at arguments that a descent may enter with standard
values, and let each binder in the rules of the layer range over just the standard terms. Then the staged
model supports weights.
-/

namespace Finis.Staged
open Certificate

/-- `τ` has no type variable, and `T` is `τ` with ∞ throughout. -/
def IsStandard (T : StagedType) (τ : Ty Nat) : Prop := τ.vars = [] ∧ T = unbounded τ

instance (T τ) : Decidable (IsStandard T τ) := by unfold IsStandard; infer_instance

namespace Setting
open scoped Lists
variable (M : Setting)

/-- Checks that the argument of `c` at `index`, from 0, may have a positive coefficient. -/
def checkWeighed (c : String) (index : Nat) : Checked Unit := do
  require (M.isFormer c) "weights" c "it has a positive coefficient, but is no former"
  let K ← requireSome (M.declared c).result.constructor? "weights" c "it has a positive coefficient, but is bare"
  let input ← requireSome (M.declared c).inputs[index]? "weights" c "there is no such argument"
  require (∀ binder ∈ input.inputs, binder.vars = []) "weights" c "a weighed binder's type has a type variable"
  require (∀ binder ∈ input.inputs, ∀ L ∈ binder.constructors, M.rank L.1 < M.rank K) "weights" c
    "a weighed binder's type does not have a lower rank than the result"
  require input.result.constructor?.isSome "weights" c "the type of a weighed argument's body is a variable"

/-- Checks that all binders of a typed rule are standard, and that it reuses nothing. -/
def checkStandard (typings : List (Nat × Derivation)) (rule : Rule Nat) : Checked Unit := do
  let (scope, sites) ← M.checkTyping typings rule
  require (∀ site ∈ sites, site.use ≠ .reused ∧ site.use ≠ .applied) "weights" s!"rule {rule.number}"
    "its typing reuses a term, or has an application"
  require (∀ site ∈ sites, Pointwise IsStandard site.binders site.context) "weights" s!"rule {rule.number}"
    "a binder of its right side is not standard"
  require (∀ fact ∈ scope.facts, Pointwise IsStandard fact.inputs fact.metavariable.params) "weights"
    s!"rule {rule.number}" "a binder of its left side is not standard"

def checkWeights (typings : List (Nat × Derivation)) (wanted : String → Bool) (weights : List Weight)
    (forms : List LowerForm) : Checked Unit := do
  Weights.check M.system wanted (fun _ _ _ => true) weights forms
  checkAll weights fun weight => checkAll weight.args.zipIdx fun (arg, index) =>
    if arg.coefficient = 0 then pure () else M.checkWeighed weight.name index
  checkAll (M.system.rulesOf wanted) (M.checkStandard typings)

def scale (valid : M.Valid) (table : Weights.Table) : Weights.Scale M.system where
  toTable := table
  Admissible t := M.standard t.type t
  Active _ _ _ := True
  typed member := ((standard_saturated valid.headed _).terminating member).typed
  fixed τ := (standard_saturated valid.headed τ).free valid.headed τ

variable {M} {valid : M.Valid} {table : Weights.Table} {wanted : String → Bool} {w : Environment}
  {θ : Nat → Srt Ground} {γ : Valuation Ground}

theorem meaning_of_standard {T τ} (isStandard : IsStandard T τ) (w : Environment) (θ : Nat → Srt Ground) :
    M.meaning w T = M.standard (τ.subst θ) :=
  isStandard.2 ▸ meaning_unbounded (by simp [isStandard.1])

theorem admits_iff {σ Γ Δ} (standard : Pointwise IsStandard Δ Γ) :
    (M.scale valid table).Admits θ Γ σ ↔ M.Assigns w θ σ Γ Δ := by
  obtain ⟨count, each⟩ := Pointwise.iff_getElem.1 standard
  refine ⟨fun admits => ⟨admits.typed, fun i τ A bound staged => ?_⟩, fun assigns i τ bound => ?_⟩
  · obtain ⟨type, member⟩ := admits i τ bound
    rw [meaning_of_standard (each i A τ staged bound) w θ]
    exact (congrFun (congrArg M.standard type) _).mp member
  · have type := (assigns.typed i (τ.subst θ) (by simp [bound])).2
    have staged := List.getElem?_eq_getElem (count ▸ (List.getElem?_eq_some_iff.1 bound).1)
    have member := assigns.staged i τ _ bound staged
    rw [meaning_of_standard (each i _ τ staged bound) w θ] at member
    exact ⟨type, (congrFun (congrArg M.standard type) _).mpr member⟩

/-- A descent of the weights is one of the model. -/
theorem enters_of_descent (weighed : ∀ c index, 0 < table.coefficient c index → M.checkWeighed c index = .ok ())
    {t u} (typed : WellTyped M.system.signature [] t) (descent : (M.scale valid table).Descent t u) :
    WellTyped M.system.signature [] u ∧ ∃ c τ args, t = (Term.sym c τ).apps args ∧ M.Enters c args u := by
  obtain ⟨c, τ, args, index, arg, values, rfl, found, positive, _, types, admissible, rfl⟩ := descent.spine
  have passed := weighed c index positive
  simp only [checkWeighed, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok, requireSome_eq_ok] at passed
  obtain ⟨isFormer, K, result, input, isInput, noVariables, lower, isCon⟩ := passed
  obtain ⟨_, θ, sameInput, type⟩ := declared_of_argument typed found
  cases isInput.symm.trans sameInput
  have applied := (hasType_apps (τ := .sort arg.type.result).2
    ⟨⟨typed.of_apps.2 arg (List.mem_of_getElem? found), by rw [types, Ty.arrows_inputs_result]⟩,
      fun value mem => (M.scale valid table).typed (admissible value mem)⟩).1
  refine ⟨applied, c, τ, args, rfl, .mk isFormer result found isInput isCon applied fun v _ => ?_⟩
  rw [type, Ty.inputs_subst] at types
  refine Lists.map_left.2 (Lists.imp (Lists.of_map_eq types.symm) fun binder isBinder value mem type => ?_)
  have same : stagedType (M.stageWithin K) binder = unbounded binder :=
    stagedType_congr fun L occurs => if_neg (Nat.ne_of_lt (lower binder isBinder L occurs))
  rw [meaning_of_standard ⟨noVariables binder isBinder, same⟩ v θ, type]
  exact admissible value mem

theorem weighable_of_state (weighed : ∀ c index, 0 < table.coefficient c index → M.checkWeighed c index = .ok ())
    {v t} (holds : (M.model valid).holds v t) : (M.scale valid table).WeighableArguments t := by
  intro u descent
  obtain ⟨τ, args, rfl, state⟩ := holds
  obtain ⟨typed, _, _, _, same, enters⟩ := enters_of_descent weighed state.typed descent
  obtain ⟨rfl, rfl, rfl⟩ := Term.sym_apps_inj.1 same
  refine (state.descents_end valid enters).of_simulation
    (R := fun s t => s = t ∧ WellTyped M.system.signature [] s) ?_ ⟨rfl, typed⟩
  rintro s next _ ⟨rfl, typed⟩ (step | descent)
  · exact ⟨next, .inl step, rfl, (Stable.red.typed step typed).1⟩
  · have ⟨typed, enters⟩ := enters_of_descent weighed typed descent
    exact ⟨next, .inr enters, rfl, typed⟩

/-- Calls that are settled for the weights succeed. -/
theorem succeeds_of_settled {sites : List Site} {parts}
    (standard : ∀ site ∈ sites, Pointwise IsStandard site.binders site.context)
    (aligned : sites.map (fun site => (site.context, site.term)) = parts)
    (down : ∀ part ∈ parts, ∀ f, part.2.symbol? = some f → wanted f ∨ M.Computable f)
    (settled : Weights.Settled (M.model valid) (M.scale valid table) wanted θ γ parts) :
    ∀ site ∈ sites, M.Succeeds w θ γ site := by
  intro site mem f τ args _ term _ σ assigns v _ state
  have isPart : (site.context, site.term) ∈ parts := aligned ▸ List.mem_map_of_mem mem
  have evaluated : site.term.eval θ γ σ = (Term.sym f (τ.subst θ)).apps (args.map (Term.eval θ γ σ)) := by simp [term]
  rcases down _ isPart f (by simp [term]) with isWanted | computable
  · exact settled _ isPart (by simpa [term, Term.startsWith]) σ ((admits_iff (standard site mem)).2 assigns) ⟨f, v⟩
      ⟨_, _, evaluated, state⟩ state.suits.candidates
  · exact evaluated ▸ computable v _ _ state

theorem supports (typed : M.system.WellTyped) (patterns : M.system.Patterns) {typings}
    (weighed : ∀ c index, 0 < table.coefficient c index → M.checkWeighed c index = .ok ())
    (standard : ∀ rule ∈ M.system.rulesOf wanted, M.checkStandard typings rule = .ok ())
    (down : ∀ rule ∈ M.system.rulesOf wanted, ∀ part ∈ rule.rhs.subterms [], ∀ f,
      part.2.symbol? = some f → wanted f ∨ M.Computable f) :
    Weights.Supports (M.model valid) (M.scale valid table) wanted := by
  simp only [checkStandard, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok, Prod.exists] at standard
  refine ⟨fun _ _ holds _ => weighable_of_state weighed holds, ?_, ?_⟩
  all_goals
    intro rule inLayer v θ γ closed holds
    have isRule := (System.mem_rulesOf.1 inLayer).1
    obtain ⟨scope, sites, checked, noneReused, binders, facts⟩ := standard rule inLayer
    obtain ⟨w, _, redex⟩ := exists_redex checked (typed _ isRule).1 (patterns _ isRule).2 closed holds
    have aligned := redex.typing.subterms
    rw [List.flatMap_singleton] at aligned
  case refine_2 =>
    exact fun settled => redex.in_goal (typed _ isRule).2.1 closed
      (succeeds_of_settled binders aligned (down rule inLayer) settled)
  intro part isPart settled
  have partTyped : WellTyped M.system.signature part.1 part.2 := (typed _ isRule).2.1.of_mem_subterms isPart
  obtain ⟨site, isSite, rfl⟩ := List.mem_map.1 (aligned ▸ isPart)
  dsimp only at partTyped settled ⊢
  have assigns {σ} := (admits_iff (valid := valid) (table := table) (w := w) (θ := θ) (σ := σ) (binders site isSite)).1
  have members {args Ts inner σ} (typing : M.Typed scope site.context site.binders args Ts inner)
    (inside : inner ⊆ sites)
      (below : args.flatMap (Term.subterms site.context) = site.term.properSubterms site.context)
      (arguments : ∀ arg ∈ args, WellTyped M.system.signature site.context arg)
      (admits : (M.scale valid table).Admits θ site.context σ) :=
    typing.sound valid closed redex.suits redex.satisfies arguments
      (succeeds_of_settled (fun site mem => binders site (inside mem)) rfl
        (fun part mem => down rule inLayer part (aligned ▸ List.map_subset _ inside mem))
        (by rwa [typing.subterms, below])) (assigns admits)
  cases redex.typing.at_sites (List.Subset.refl _) (fun site mem => (noneReused site mem).2) site isSite
    (noneReused site isSite).1 with
  | lam term | bound term => simp [term, Weights.Scale.AdmissibleOperands, Weights.operands, Term.startsWith]
  | @mvar args _ fact term isFact typing inside =>
    rw [term] at partTyped
    obtain ⟨arguments, params⟩ := wellTyped_mvar.1 partTyped
    refine ⟨fun arg isOperand σ admits => ?_, by simp [term, Term.startsWith]⟩
    have isArg : arg ∈ args := by simpa [term, Weights.operands] using isOperand
    have standardArgs := Lists.map_right.1 (params ▸ facts fact isFact)
    obtain ⟨T, _, isStandard, member⟩ := Lists.of_mem_right
      (Lists.and standardArgs (members typing inside (by rw [term, Term.properSubterms_mvar]) arguments admits)) isArg
    rwa [meaning_of_standard isStandard w θ, ← ((arguments arg isArg).eval closed admits.typed).2] at member
  | @call f τ args types stages _ term sorts areStrong typing inside =>
    refine ⟨by simp [term, Weights.Scale.AdmissibleOperands, Weights.operands], fun _ σ admits => ?_⟩
    rw [term] at partTyped
    have all := members typing inside (by simp [term, Term.properSubterms_apps]) partTyped.of_apps.2 admits
    refine ⟨⟨f, M.instantiate w (types.getD · (.var 0)) (stages.getD · .infinity)⟩, τ.subst θ,
      args.map (Term.eval θ γ σ),
      by simp [term], by simpa using (partTyped.eval closed admits.typed).1,
        redex.suits.instantiate _ sorts areStrong, ?_⟩
    simpa only [Lists.map_left, Lists.map_right, StagedType.at, meaning_subst] using all

theorem checkWeights_sound (valid : M.Valid) (typed : M.system.WellTyped) (patterns : M.system.Patterns)
    {typings weights forms} (ok : M.checkWeights typings wanted weights forms = .ok ()) {f} (isWanted : wanted f) :
    M.Computable f := by
  simp only [checkWeights, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok] at ok
  obtain ⟨inequalities, weighed, standard⟩ := ok
  have passes := Weights.passes_of_check inequalities
  refine computable_of_goals (valid := valid) fun v t holds symbol =>
    Weights.sound (K := M.scale valid (.of weights)) typed patterns
      (supports typed patterns (fun c index positive => ?_) standard fun rule inLayer part mem g symbol => ?_)
      (fun _ _ _ _ _ => trivial) passes holds (by simpa [Term.startsWith, symbol])
  · simp only [Weights.Table.of] at positive
    cases found : weights.find? (·.name == c) with
    | none => simp [found] at positive
    | some weight =>
      obtain rfl : weight.name = c := by simpa using List.find?_some found
      cases argument : weight.args[index]? with
      | none => simp [found, argument] at positive
      | some arg =>
        have nonzero : arg.coefficient ≠ 0 := Nat.ne_of_gt (by simpa [found, argument] using positive)
        simpa [nonzero] using
          weighed weight (List.mem_of_find?_eq_some found) (arg, index) (List.mk_mem_zipIdx_iff_getElem?.2 argument)
  · by_cases defined : M.system.Defines g
    · exact .inl ((passes rule inLayer).own part mem g symbol defined)
    · exact .inr (valid.computable_of_undefined defined)

end Setting
end Finis.Staged
