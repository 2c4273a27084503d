import Finis.Transform.Simulate
import Finis.Typing.Infer

/-!
# The checker of a translation

**Theorem** (`checkTranslation_sound`). If the two systems that it returns terminate, the target
and the kept rules, so do all rules.
-/

namespace Finis.Transform

open Certificate Typing

/-- `f(x.X0[x], …)`, where `f` has the type `τ`. -/
def genericCall (f : String) (τ : Ty Nat) : Term Nat :=
  (Term.sym f τ).apps <| τ.inputs.zipIdx.map fun (input, k) =>
    let binders := input.inputs
    let variables :=
      binders.zipIdx.map fun (binder, i) => Term.bound (binders.length - 1 - i) binder
    .lams binders (.mvar ⟨k, binders, .sort input.result⟩ variables)

def definitionOf (definitions : List (Rule Nat)) (f : String) : Option (Rule Nat) :=
  definitions.find? (·.lhs.symbol? = some f)

/-- The definition of `f` at the type `τ`. A symbol without one stands for itself. -/
def definitionAt (definitions : List (Rule Nat)) (f : String) (τ : Ty Nat) : Rule Nat :=
  match definitionOf definitions f with
  | some rule => rule.substTypes (assignment (typeBindings rule.lhs.head.type τ))
  | none => { number := 0, lhs := genericCall f τ, rhs := genericCall f τ }

def mappingOf (S : System) (sorts : List SortImage) (definitions : List (Rule Nat)) : Mapping :=
  let types : Mapping := { source := S.signature, sorts, body := default }
  let bodies :=
    S.signature.map fun (f, d) => (f, (definitionAt definitions f (types.type d.type)).rhs)
  { types with body := fun f => (bodies.lookup f).getD default }

def checkBody (target : Signature) (f : String) (body : Term Nat) (τ : Ty Nat) : Checked Unit := do
  require (isWellTyped target [] body ∧ body.type = .sort τ.result ∧ flat false 0 body ∧
      ∀ M ∈ body.metas, ∃ input ∈ τ.inputs[M.name]?,
        M.params = input.inputs ∧ M.result = .sort input.result)
    "translation" f "the symbol's image does not have the image of its type"
  require (∀ k < τ.inputs.length, ∃ M ∈ outerMetas body, M.name = k)
    "translation" f "the symbol's image may drop an argument"

theorem checkBody_sound {target f body τ} (ok : checkBody target f body τ = .ok ()) :
    IsBody target body τ := by
  simp only [checkBody, Checked.bind_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  obtain ⟨⟨typed, type, isFlat, metas⟩, keeps⟩ := ok
  exact ⟨⟨isWellTyped_sound typed, type⟩, isFlat, metas, keeps⟩

/-- The conditions on how a translation is written. The theorem needs none of them. -/
def checkForm (S : System) (given : Translation) (T : Mapping) (definitions : List (Rule Nat)) :
    Checked Unit := do
  let step := "translation"
  require ((given.sorts.map (·.name)).Nodup ∧ (definitions.map (·.lhs.symbol?)).Nodup ∧
    (given.simulations.map (·.rule)).Nodup) step "an entry" "it is listed twice"
  checkAll given.sorts fun entry => require
    (entry.parameters.Nodup ∧ entry.image.vars.all (· < entry.parameters.length))
    step entry.name "the image is no sort over the parameters of a type constructor"
  checkAll given.simulations fun simulation => require (S.rules.any (·.number = simulation.rule))
    step s!"rule {simulation.rule}" "there is no rule with this number"
  checkAll definitions fun rule => do
    let f := rule.lhs.symbol?.getD ""
    let d ← requireSome (S.signature.lookup f) step f "there is no symbol with this name"
    require ((definitionAt definitions f (T.type d.type)).lhs = genericCall f (T.type d.type))
      step f "the left side does not cover all calls of the symbol"
    require (fixesTypes rule) step f "the rule has a type that its left side does not fix"

/-- Checks a translation, and returns its target and the system of the kept rules. -/
def checkTranslation (S : System) (given : Translation) : Checked (System × System) := do
  let step := "translation"
  let target :=
    inferred { relation := .secondOrder, signature := given.signature, rules := given.rules }
  let definitions := given.definitions.map inferRule
  let T := mappingOf S given.sorts definitions
  let simulation (rule : Rule Nat) := given.simulations.find? (·.rule = rule.number)
  checkRegular step S
  checkAll (target.rules ++ definitions) fun rule => require (isWellTypedRule target.signature rule)
    step s!"rule {rule.number}" "the target is ill-formed"
  checkRegular step target
  checkForm S given T definitions
  checkAll S.signature fun (f, d) => checkBody target.signature f (T.body f) (T.type d.type)
  checkAll S.rules fun rule =>
    let subject := s!"rule {rule.number}"
    match simulation rule with
    | none => require (T.term rule.lhs = T.term rule.rhs)
        step subject "the sides of a kept rule have different images"
    | some { steps, .. } =>
      checkLeads step subject target target (T.term rule.lhs) (T.term rule.rhs) steps
  return (target, only S fun rule => (simulation rule).isNone)

theorem checkTranslation_sound {S target kept : System} {given}
    (ok : checkTranslation S given = .ok (target, kept)) (typed : S.WellTyped) :
    target.WellTyped ∧ kept.WellTyped ∧ (target.Terminates → kept.Terminates → S.Terminates) := by
  simp only [checkTranslation, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok,
    require_eq_ok, Checked.pure_eq_ok, Prod.mk.injEq] at ok
  obtain ⟨isRegular, rulesTyped, isTargetRegular, -, bodies, images, isTarget, rfl⟩ := ok
  rw [isTarget] at rulesTyped isTargetRegular bodies images
  have targetTyped : target.WellTyped :=
    fun rule mem => isWellTypedRule_sound (rulesTyped rule (List.mem_append_left _ mem))
  have valid : Valid (mappingOf S given.sorts (given.definitions.map inferRule)) target.signature :=
    fun f d found => checkBody_sound (bodies (f, d) (mem_of_lookup found))
  refine ⟨targetTyped, typed_only typed _, valid.terminates (checkRegular_sound isRegular typed)
    (checkRegular_sound isTargetRegular targetTyped) rfl (fun rule mem => ?_) fun rule mem => ?_⟩
  all_goals
    obtain ⟨isRule, isKept⟩ := List.mem_filter.1 mem
    have checked := images rule isRule
    split at checked
  · exact require_eq_ok.1 checked
  · next found => simp only [found] at isKept; cases isKept
  · next found => simp only [found] at isKept; cases isKept
  · exact checkLeads_sound checked targetTyped targetTyped

end Finis.Transform
