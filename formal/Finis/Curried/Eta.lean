import Finis.Check.Removal
import Finis.Curried.Metavariables
import Finis.Curried.Simulation
import Finis.Pairs.Calls
import Finis.Terms.Embedding

/-!
# η-expansion

**Theorem** (`etaExpansion_sound`). Each step of a rule gives one of the expanded rule between the long
forms, followed by β-steps: each metavariable takes the long form of its value. The expanded rules
are computed without proof, and then tested.
-/

namespace Finis.Curried
open Typing Loops

/-- A metavariable that is not applied stays as it is, so that a pattern stays one. -/
def completeKeeping (t parts : Term Ground) : Term Ground :=
  match t with
  | .mvar _ _ => parts
  | _ => t.complete parts

def expandParts : Term Ground → Term Ground
  | .app s t => .app (expandParts s) (completeKeeping t (expandParts t))
  | .lam τ body => .lam τ (completeKeeping body (expandParts body))
  | .mvar M args => .mvar M (args.map fun a => if a.asBound?.isSome then a else completeKeeping a (expandParts a))
  | t => t

/-- The restricted η-expansion of a rule that has a sort. -/
def expanded (rule : Rule Ground) : Rule Ground := { rule with lhs := expandParts rule.lhs, rhs := expandParts rule.rhs }

/-- What a metavariable substitutes, or what any other head is applied to. -/
def givenTo : Term Ground → List (Term Ground)
  | .mvar _ args => args
  | t => t.args

/-- Whether the first term is an η-expansion of the second, when each of its metavariables stands for
its value in `δ`. It is `full` unless it is a head. If `exact`, each instance is the long form itself. -/
def isExpansion (sig : Signature) (δ : Valuation Ground) (exact full : Bool) (Θ : Context Ground) :
    Term Ground → Term Ground → Bool
  | .lam τ v, t =>
    match t, t.type with
    | .lam τ' body, _ => τ = τ' && isExpansion sig δ exact true (τ :: Θ) v body
    | _, .arrow τ' _ => τ = τ' && (!exact || full && t.isRigid) &&
      isExpansion sig δ exact true (τ :: Θ) v (.app (t.rename (· + 1)) (.bound 0 τ))
    | _, _ => false
  | .mvar M inner, t =>
    let args := givenTo t
    isWellTyped sig Θ (.mvar M args) && t = (δ M).subst (.push args (.shift Θ.length)) &&
      if exact then full && inner = args && distinctVariables args
      else inner.length = args.length &&
        (List.zipWith (· ·) (inner.map fun v => isExpansion sig δ exact false Θ v) args).all id
  | .app v w, t =>
    match t with
    | .app s u => (!full || t.type.IsSort) && isExpansion sig δ exact false Θ v s && isExpansion sig δ exact true Θ w u
    | _ => false
  | .sym f τ, t => t = .sym f τ && (!full || τ.IsSort)
  | .bound i τ, t => t = .bound i τ && (!full || τ.IsSort)

variable {sig : Signature} {δ γ : Valuation Ground} {Γ Θ : Context Ground} {v t : Term Ground} {full : Bool}

/-- The values of the new rule's metavariables. -/
def longValues (δ γ : Valuation Ground) : Valuation Ground := fun M => (δ.andThen γ 0 M).long

theorem fill_pushed {M : MetaVar Ground} {args} (typed : WellTyped sig Θ (.mvar M args)) (d) :
    ((δ M).subst (.push args (.shift d))).fill γ d =
      (δ.andThen γ 0 M).subst (.push (args.map (Term.fill γ d)) (.shift d)) := by
  have count := length_of_types (wellTyped_mvar.1 typed).2
  rw [Term.fill_subst γ (d := M.params.length + 0), Subst.map_push (Term.fill γ d), Valuation.andThen]
  · congr 2; funext i τ; simp
  · intro i τ
    rw [Subst.push_of_le (by omega)]
    simp [count]

theorem fill_eta (t : Term Ground) (τ d) : (Term.app (t.rename (· + 1)) (.bound 0 τ)).fill γ (d + 1) =
    .app ((t.fill γ d).rename (· + 1)) (.bound 0 τ) := by
  simp [Term.fill_rename γ (d := d) (d' := d + 1) (ρ := (· + 1)) fun i => Nat.add_assoc ..]

theorem fill_of_rigid (rigid : t.isRigid) (d) : (t.fill γ d).isLam = false := by
  cases t <;> first | (rw [Term.fill]; rfl) | cases rigid

theorem typed_eta {input output} (typed : HasType sig Θ t (.arrow input output)) :
    WellTyped sig (input :: Θ) (.app (t.rename (· + 1)) (.bound 0 input)) :=
  (HasType.app (typed.rename_succ input) (t := .bound 0 input) (by simp [HasType])).1

theorem isExpansion_sound (hδ : δ.WellTyped sig []) (hγ : γ.WellTyped sig Γ) (typed : WellTyped sig Θ t)
    (test : isExpansion sig δ false full Θ v t) :
    Expansion sig (Θ ++ Γ) full (v.fill (longValues δ γ) Θ.length) (t.fill γ Θ.length) := by
  have finish {Θ full v t} (typed : WellTyped sig Θ t) (h : Expansion sig (Θ ++ Γ) false v (Term.fill γ Θ.length t))
      (isSort : full = false ∨ t.type.IsSort) : Expansion sig (Θ ++ Γ) full v (Term.fill γ Θ.length t) := by
    rcases isSort with rfl | isSort
    · exact h
    · exact (h.sort (by rwa [(typed.fill hγ).2])).weaken
  induction v generalizing Θ t full with
  | sym f τ =>
    obtain ⟨rfl, isSort⟩ := by simpa only [isExpansion, Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', decide_eq_true_eq] using test
    exact finish typed (by simpa using .sym (by simpa only [Term.fill] using (typed.fill hγ).1)) isSort
  | bound i τ =>
    obtain ⟨rfl, isSort⟩ := by simpa only [isExpansion, Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', decide_eq_true_eq] using test
    exact finish typed (by simpa using .bound (by simpa using (typed.fill hγ).1)) isSort
  | app v w ihv ihw =>
    unfold isExpansion at test
    split at test
    · simp only [Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', decide_eq_true_eq] at test
      obtain ⟨function, argument, output, type⟩ := wellTyped_app.1 typed
      refine finish typed ?_ test.1.1
      rw [Term.fill, Term.fill]
      exact .app (output := output) (ihv function test.1.2) (ihw argument test.2)
        (by rw [(function.fill hγ).2, (argument.fill hγ).2, type])
    · cases test
  | lam τ v ih =>
    unfold isExpansion at test
    split at test <;> simp only [Bool.and_eq_true, decide_eq_true_eq, Bool.false_eq_true] at test
    · obtain ⟨rfl, test⟩ := test
      rw [Term.fill, Term.fill]
      exact (Expansion.lam (ih (wellTyped_lam.1 typed) test)).weaken
    · obtain ⟨⟨rfl, -⟩, test⟩ := test
      rename Term.type _ = _ => type
      have inner := ih (typed_eta ⟨typed, type⟩) test
      rw [List.length_cons, fill_eta] at inner
      rw [Term.fill]
      exact (Expansion.eta (type ▸ typed.fill hγ) inner).weaken
  | mvar M inner ih =>
    rw [isExpansion] at test
    generalize givenTo t = args at test
    simp only [Bool.and_eq_true, decide_eq_true_eq, Bool.false_eq_true, if_false] at test
    obtain ⟨⟨wellTyped, rfl⟩, count, parts⟩ := test
    replace wellTyped := isWellTyped_sound wellTyped
    obtain ⟨typedArgs, types⟩ := wellTyped_mvar.1 wellTyped
    rw [fill_pushed wellTyped, Term.fill]
    refine ((hδ.andThen hγ M).1.expansion.subst ?_).weaken
    rw [← types, ← map_type_eq fun a mem => ((typedArgs a mem).fill hγ).2]
    refine (Expansion.Values.shift Θ).push ?_
    clear types wellTyped typed
    induction inner generalizing args with
    | nil => cases args with
      | nil => exact .nil
      | cons => cases count
    | cons v inner rest => cases args with
      | nil => cases count
      | cons a args =>
        rw [List.forall_mem_cons] at ih typedArgs
        simp only [List.map_cons, List.zipWith_cons_cons, List.all_cons, Bool.and_eq_true, id] at parts
        exact .cons (ih.1 typedArgs.1 parts.1) (rest ih.2 args (by simpa using count) parts.2 typedArgs.2)

theorem isExpansion_exact (hδ : δ.WellTyped sig []) (hγ : γ.WellTyped sig Γ) (typed : WellTyped sig Θ t)
    (test : isExpansion sig δ true full Θ v t) :
    v.fill (longValues δ γ) Θ.length = if full then (t.fill γ Θ.length).long else (t.fill γ Θ.length).longInside := by
  have finish {Θ : Context Ground} {full : Bool} {v t} (typed : WellTyped sig Θ t) (h : v = (Term.fill γ Θ.length t).longInside)
      (isSort : full = false ∨ t.type.IsSort) :
      v = if full then (t.fill γ Θ.length).long else (t.fill γ Θ.length).longInside := by
    rcases isSort with rfl | isSort
    · exact h
    · rwa [Term.long_of_sort (by rwa [(typed.fill hγ).2]), ite_self]
  induction v generalizing Θ t full with
  | sym | bound =>
    obtain ⟨rfl, isSort⟩ := by simpa only [isExpansion, Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', decide_eq_true_eq] using test
    exact finish typed (by simp [Term.longInside]) isSort
  | app v w ihv ihw =>
    unfold isExpansion at test
    split at test
    · simp only [Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', decide_eq_true_eq] at test
      obtain ⟨function, argument, -⟩ := wellTyped_app.1 typed
      exact finish typed (by simp [ihv function test.1.2, ihw argument test.2]) test.1.1
    · cases test
  | lam τ v ih =>
    unfold isExpansion at test
    split at test <;> simp only [Bool.and_eq_true, decide_eq_true_eq, Bool.false_eq_true, Bool.not_true, Bool.false_or] at test
    · obtain ⟨rfl, test⟩ := test
      simpa using ih (wellTyped_lam.1 typed) test
    · obtain ⟨⟨rfl, rfl, rigid⟩, test⟩ := test
      rename Term.type _ = _ => type
      have inner := ih (typed_eta ⟨typed, type⟩) test
      rw [List.length_cons, fill_eta, if_pos rfl] at inner
      rw [if_pos rfl, Term.long_eta ?_ ((typed.fill hγ).2.trans type), Term.fill, inner]
      exact fill_of_rigid rigid _
  | mvar M inner =>
    rw [isExpansion] at test
    generalize givenTo t = args at test
    simp only [Bool.and_eq_true, decide_eq_true_eq, if_true] at test
    obtain ⟨⟨wellTyped, rfl⟩, ⟨rfl, rfl⟩, distinct⟩ := test
    replace wellTyped := isWellTyped_sound wellTyped
    obtain ⟨ρ, -, renames, -⟩ := wellTyped.exists_embedding distinct Γ
    have value := (hδ.andThen hγ M).1
    have same : inner.map (Term.fill γ Θ.length) = inner.map (Term.fill (δ.andThen γ 0) Θ.length) :=
      List.map_congr_left fun a mem => by obtain ⟨i, τ, rfl⟩ := eq_bound_of_distinctVariables distinct mem; simp
    have old := renames (δ.andThen γ 0) value
    rw [Term.fill] at old
    rw [if_pos rfl, fill_pushed wellTyped, same, old, renames (longValues δ γ) value.long.1, (Term.long_rename ..).2]
    rfl

/-- Fresh metavariables can be given any arguments. -/
theorem exists_values {args : List (Term Ground)} (typed : ∀ a ∈ args, WellTyped sig Γ a) (hγ : γ.WellTyped sig Γ) (start) :
    ∃ γ' : Valuation Ground, γ'.WellTyped sig Γ ∧ (∀ M, M.name < start → γ' M = γ M) ∧
      (freshMetas start (args.map Term.type)).map (Term.fill γ' 0) = args := by
  induction args generalizing start with
  | nil => exact ⟨γ, hγ, fun _ _ => rfl, rfl⟩
  | cons a args ih =>
    rw [List.forall_mem_cons] at typed
    obtain ⟨γ', values, agrees, rest⟩ := ih typed.2 (start + 1)
    refine ⟨fun M => if M = ⟨start, [], a.type⟩ then a else γ' M, fun M => ?_, fun M old => ?_, ?_⟩
    · dsimp only; split
      · next same => subst same; exact ⟨typed.1, rfl⟩
      · exact values M
    · exact (if_neg fun same => by simp [same] at old).trans (agrees M (by omega))
    · rw [freshMetas, List.map_cons, List.mapIdx_cons, List.map_cons]
      refine congr (congrArg _ (by simp)) (Eq.trans (List.ext_getElem (by simp [freshMetas]) fun i _ _ => ?_) rest)
      simp [freshMetas, Nat.add_assoc, Nat.add_comm 1]

def isExpandedRule (S : System) (rule general : Rule Ground) : Bool :=
  let values := guessValues 0 general.lhs rule.lhs
  let result := expanded general
  isWellTypedRule S.signature result && fits S [] values &&
    isExpansion S.signature values.valuation true true [] result.lhs rule.lhs &&
    isExpansion S.signature values.valuation false true [] result.rhs rule.rhs

def etaExpansion (S : System) : Checked System := do
  let rules ← groundRules "etaExpansion" S
  checkAll S.rules fun rule => require rule.lhs.symbol?.isSome
    "transformation" s!"rule {rule.number}" "the left side is no pattern that starts with a symbol"
  let general (rule) := withMetavariables true rule
  checkAll rules fun rule => do
    require (general rule).lhs.isPattern
      "transformation" s!"rule {rule.number}" "the left side is no pattern that starts with a symbol"
    confirm (isExpandedRule S rule.saturated (general rule).saturated) "etaExpansion" rule
  return system .unionBeta S.signature (rules.map fun rule => expanded (general rule).saturated)

theorem etaExpansion_sound {S T} (noHrs : S.relation ≠ .hrs) (ok : etaExpansion S = .ok T) : Replaces T S := by
  simp only [etaExpansion, isExpandedRule, Checked.bind_eq_ok, checkAll_eq_ok, confirm_eq_ok, require_eq_ok,
    Checked.pure_eq_ok, Checked.exists_unit, Bool.and_eq_true] at ok
  obtain ⟨rules, ground, headed, tests, isResult⟩ := ok
  have typed rule (mem : rule ∈ rules) := isWellTypedRule_sound (tests rule mem).2.1.1.1
  have simulates : SimulatesLong (system S.relation S.signature rules) T := by
    rintro Γ _ _ args ⟨i, rfl, rfl⟩ wellTyped isSort
    obtain ⟨rule, mem, ruleTyped, lhs, rhs⟩ := of_instance i
    obtain ⟨-, ⟨⟨-, fit⟩, left⟩, right⟩ := tests rule mem
    have hδ : Valuation.WellTyped _ S.signature [] := fun M => (fits_sound fit M).1
    obtain ⟨γ, hγ, agrees, fresh⟩ := exists_values wellTyped.of_apps.2 i.valuesTyped rule.metaBound
    have inputs : rule.lhs.type.inputs = args.map Term.type := by
      obtain ⟨_, type⟩ := Ty.isSort_iff.1 isSort
      have := wellTyped.of_apps.1.2
      rw [type, lhs, show (rule.lhs.fill i.values 0).type = _ from (ruleTyped.1.fill i.valuesTyped).2] at this
      simp [this]
    have sides : i.lhs.apps args = rule.saturated.lhs.fill γ 0 ∧ i.rhs.apps args = rule.saturated.rhs.fill γ 0 := by
      simp only [Rule.saturated, Term.fill_apps, inputs, fresh, lhs, rhs]
      rw [Term.fill_congr fun M mem => agrees M (Rule.lt_metaBound (.inl mem)),
        Term.fill_congr fun M mem => agrees M (Rule.lt_metaBound (.inr mem))]
      exact ⟨rfl, rfl⟩
    have exact := isExpansion_exact hδ hγ ruleTyped.saturated.1 left
    rw [if_pos rfl, List.length_nil] at exact
    rw [sides.1, sides.2, ← exact, ← isResult]
    exact ⟨_, .root (.inl (byRule_fill _ (List.mem_map_of_mem (f := fun rule => expanded (withMetavariables true rule).saturated) mem)
      (typed rule mem) fun M => (hδ.andThen hγ M).2 ▸ (hδ.andThen hγ M).1.long)),
      (isExpansion_sound hδ hγ ruleTyped.saturated.2.1 right).betas.steps⟩
  rw [← groundRules_sound ground] at simulates
  subst isResult
  refine ⟨system_typed (List.forall_mem_map.2 typed), fun terminates ⟨t, isTerm, steps⟩ => ?_⟩
  exact (sn_of_long (fun rule mem => Option.isSome_iff_exists.1 (headed rule mem)) simulates isTerm.1
    (System.sn_of_unionBeta terminates isTerm.1.long.1)).no_sequence fun n => (steps n).anywhere noHrs

end Finis.Curried
