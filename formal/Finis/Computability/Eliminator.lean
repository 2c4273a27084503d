import Finis.Computability.Computable
import Finis.Terms.Eval
import Finis.Typing.Apart

/-!
# Eliminators

A rule `e (c (λx.M[x])) N → M[N]` or `e (c F) N → F N`, where the sort of `c` fixes its type.

**Theorem** (`Eliminator.computable`). Let `c` be the only symbol of its sort with an accessible
argument, and for the first form let that be accessible only while it is an abstraction. If `e t s`
is computable for all computable `s`, then so is `t`.
-/

namespace Finis

/-- The parts of such a rule. In it, `constructor` has the type `(input → output) → sort`. -/
structure Eliminator where
  symbol : String
  constructor : String
  input : Ty Nat
  output : Ty Nat
  sort : Srt Nat
  /-- The type with which `constructor` is declared. -/
  declared : Ty Nat
  /-- Whether the rule has the first form. -/
  needsAbstraction : Bool
  /-- The name of `M` or `F`. -/
  function : Nat
  /-- The name of `N`. -/
  argument : Nat

namespace Eliminator

variable {S : System} (e : Eliminator)

/-- The type of the eliminator's symbol in the rule. -/
def type : Ty Nat := .arrow (.sort e.sort) (.arrow e.input e.output)

def constructorType : Ty Nat := .arrow (.arrow e.input e.output) (.sort e.sort)

/-- The two sides of its rule. -/
def sides : Term Nat × Term Nat :=
  let argument := Term.free e.argument e.input
  let redex (function : Term Nat) :=
    Term.app (.app (.sym e.symbol e.type) (.app (.sym e.constructor e.constructorType) function)) argument
  if e.needsAbstraction then
    let M : MetaVar Nat := ⟨e.function, [e.input], e.output⟩
    (redex (.lam e.input (.mvar M [.bound 0 e.input])), .mvar M [argument])
  else
    let F := Term.free e.function (.arrow e.input e.output)
    (redex F, .app F argument)

/-- `rule` is the β-rule of `e`. -/
def Fits (sig : Signature) (rule : Rule Nat) : Prop :=
  e.sides = (rule.lhs, rule.rhs) ∧ e.function ≠ e.argument ∧
    (sig.lookup e.constructor).map (·.type) = some e.declared ∧
    ∀ a ∈ e.declared.vars, a ∈ e.declared.result.vars

instance (sig rule) : Decidable (e.Fits sig rule) := by unfold Fits; infer_instance

/-- The eliminator that `rule` has, if it has one. `Fits` confirms the guess. -/
def guess (sig : Signature) (rule : Rule Nat) : Option Eliminator := do
  let .app (.app (.sym symbol _) (.app (.sym constructor τ) function)) (.mvar N _) := rule.lhs | none
  let .arrow (.arrow input output) (.sort sort) := τ | none
  return {
    symbol, constructor, input, output, sort
    declared := (← sig.lookup constructor).type
    needsAbstraction := !function.binders.isEmpty
    function := (← function.metas.head?).name
    argument := N.name
  }

/-- The argument `u` of `f`, at the type `τ`, may be accessible beside this eliminator. -/
def Allows (f : String) (τ : Ty Ground) (u : Term Ground) : Prop :=
  if f = e.constructor then e.needsAbstraction → u.binders ≠ []
  else ∀ η, τ.result ≠ e.declared.result.subst η

/-- Whether it `Allows` all instances. -/
def allows (f : String) (τ : Ty Nat) (u : Term Nat) : Bool :=
  if f = e.constructor then !e.needsAbstraction || !u.binders.isEmpty
  else !τ.result.overlaps e.declared.result

variable {e}

theorem allows_sound {f τ u} (test : e.allows f τ u) (θ γ σ) : e.Allows f (τ.subst θ) (u.eval θ γ σ) := by
  unfold allows at test
  unfold Allows
  split at test
  · rw [if_pos ‹_›]
    cases u <;> simp_all
  · rw [if_neg ‹_›, Ty.result_subst]
    exact fun η same => by simp [Srt.overlaps_complete same] at test

variable {rule : Rule Nat} {θ : Nat → Srt Ground} {accessible : Accessibility}

/-- Where the rule applies, the constructor has only one type. -/
private theorem constructor_type (fits : e.Fits S.signature rule) (typed : rule.WellTyped S.signature) :
    ∃ η, e.constructorType.subst θ = e.declared.subst η ∧
      ∀ τ, WellTyped S.signature [] (.sym e.constructor τ) → τ.result = e.sort.subst θ →
        τ = e.constructorType.subst θ := by
  obtain ⟨sides, -, declared, determined⟩ := fits
  have instanceOf {V τ} (h : WellTyped (V := V) S.signature [] (.sym e.constructor τ)) :
      ∃ η, τ = e.declared.subst η := by
    obtain ⟨d, η, found, rfl⟩ := wellTyped_sym.1 h
    exact ⟨η, by simp_all⟩
  have inRule : WellTyped S.signature [] (.sym e.constructor e.constructorType) := by
    have left := typed.1
    rw [← show e.sides.1 = rule.lhs by rw [sides], Eliminator.sides] at left
    split at left <;> exact (wellTyped_app.1 (wellTyped_app.1 (wellTyped_app.1 left).1).2.1).1
  obtain ⟨η, own⟩ := instanceOf (τ := e.constructorType.subst θ) (by simpa using inRule.substTypes θ)
  refine ⟨η, own, fun τ other result => ?_⟩
  obtain ⟨η', rfl⟩ := instanceOf other
  have same : e.declared.result.subst η' = e.declared.result.subst η := by
    simpa [constructorType, ← result] using congrArg Ty.result own
  rw [own]
  exact Ty.subst_eq_iff.2 fun a mem => Srt.subst_eq_iff.1 same a (determined a mem)

/-- The step of the rule, for any values of its two metavariables. -/
private theorem step (fits : e.Fits S.signature rule) (typed : S.WellTyped) (isRule : rule ∈ S.rules)
    {params result value s} (valueTyped : HasType S.signature params.reverse value result)
    (argument : HasType S.signature [] s (e.input.subst θ)) :
    ∃ γ : Valuation Ground, Red S [] (e.sides.1.inst θ γ) (e.sides.2.inst θ γ) ∧
      γ ⟨e.function, params, result⟩ = value ∧ γ ⟨e.argument, [], e.input.subst θ⟩ = s := by
  refine ⟨fun M => if M = ⟨e.function, params, result⟩ then value
    else if M = ⟨e.argument, [], e.input.subst θ⟩ then s else Valuation.blank M, ?_, by simp, by simp [fits.2.1.symm]⟩
  rw [fits.1]
  refine Red.inst typed isRule θ fun M => ?_
  split
  · subst M; simpa using valueTyped
  · split
    · subst M; exact argument
    · exact Valuation.blank_typed M

theorem computable (C : Computability S accessible) (fits : e.Fits S.signature rule)
    (typed : S.WellTyped) (isRule : rule ∈ S.rules) (allowed : ∀ f τ u, accessible f τ u → e.Allows f τ u)
    {t : Term Ground} (principal : HasType S.signature [] t (.sort (e.sort.subst θ)))
    (all : ∀ s, C s → s.type = e.input.subst θ → C (.app (.app (.sym e.symbol (e.type.subst θ)) t) s)) :
    C t := by
  refine (C.sort_iff' principal).2
    ⟨(C.sn (all _ (C.free 0 _) rfl)).of_function.of_argument, fun {f τ args} steps u mem isAccessible => ?_⟩
  obtain ⟨η, own, unique⟩ := constructor_type (θ := θ) fits (typed _ isRule)
  obtain ⟨⟨head, type⟩, arguments⟩ := hasType_apps.1 (principal.reds steps)
  have result : τ.result = e.sort.subst θ := by simpa using congrArg Ty.result type
  have allows := allowed f τ u isAccessible
  unfold Allows at allows
  split at allows
  case isFalse => exact (allows η (by simpa [constructorType, result] using congrArg Ty.result own)).elim
  subst f
  obtain rfl := unique τ head result
  have inputs : args.map Term.type = [.arrow (e.input.subst θ) (e.output.subst θ)] := by
    simpa [constructorType] using (congrArg Ty.inputs type).symm
  obtain ⟨v, rfl, uType⟩ := List.map_eq_singleton_iff.1 inputs
  obtain rfl := List.mem_singleton.1 mem
  have uTyped := arguments u mem
  have redex s (computable : C s) (type : s.type = e.input.subst θ) :=
    C.reds (all s computable type) (Everywhere.star_app (Everywhere.star_app .refl steps) .refl)
  cases form : e.needsAbstraction
  · refine (C.arrow_iff ⟨uTyped, uType⟩).2 fun s computable type => C.red (redex s computable type) ?_
    obtain ⟨γ, step, function, argument⟩ :=
      step (params := []) fits typed isRule ⟨uTyped, uType⟩ ⟨C.typed computable, type⟩
    simpa [sides, form, MetaVar.subst, function, argument, Term.apps] using step
  · match u, allows form with
    | .lam _ body, _ =>
      obtain ⟨rfl, bodyType⟩ := Ty.arrow.inj uType
      have bodyTyped := wellTyped_lam.1 uTyped
      refine C.lam uTyped fun s computable type => C.red (redex s computable type) ?_
      obtain ⟨γ, step, function, argument⟩ := step (params := [e.input.subst θ]) fits typed isRule
        ⟨bodyTyped, bodyType⟩ ⟨C.typed computable, type⟩
      have same : body.subst1 (.bound 0 (e.input.subst θ)) = body := by
        rw [Term.subst1, bodyTyped.subst_congr (σ' := .shift 0), Term.subst_id]
        rintro (_ | i) τ found <;> simp_all
      simpa [sides, form, MetaVar.subst, function, argument, Term.apps, same] using step

end Eliminator

end Finis
