import Finis.Check.Result
import Finis.Pairs.Pair
import Finis.Weights.Bounds

/-! The checker of a `weights` layer, as far as it is the same for both models. -/

namespace Finis.Weights
open Certificate

def step : String := "weights"

/-- A symbol that is not listed has the weight 0. -/
def Table.of (weights : List Weight) : Table :=
  let entry (f : String) := weights.find? (·.name == f)
  let argument (f : String) (i : Nat) := (entry f).bind (·.args[i]?)
  { constant := fun f => ((entry f).map (·.constant)).getD 0
    coefficient := fun f i => ((argument f i).map (·.coefficient)).getD 0
    isAny := fun f i => (argument f i).any (·.mode == some .any) }

theorem Table.listed_of_coefficient {weights f i} (positive : 0 < (Table.of weights).coefficient f i) :
    ∃ weight ∈ weights, weight.name = f := by
  cases found : weights.find? (·.name == f) with
  | none => simp [Table.of, found] at positive
  | some weight => exact ⟨weight, List.mem_of_find?_eq_some found, by simpa using List.find?_some found⟩

/-- Whether `f` has rules, but is none of the layer's symbols. -/
def isForeign (S : System) (wanted : String → Bool) (f : String) : Bool :=
  !wanted f && S.rules.any (·.lhs.symbol? == some f)

/-- Whether its head is as in a second-order term, when each metavariable is given all its
arguments at once. -/
def hasSecondOrderHead (t : Term Nat) : Bool :=
  match t.head with
  | .sym _ τ => t.type.IsSort && τ.inputs.all fun input => input.inputs.all (·.IsSort)
  | .bound _ τ => τ.IsSort
  | .mvar M _ => (M.params ++ M.result.inputs).all (·.IsSort)
  | .lam _ _ | .app _ _ => t.args.isEmpty

/-- Whether each positive coefficient of its head surely counts. -/
def Table.countsAt (T : Table) (counts : Table.Counts) (t : Term Nat) : Bool :=
  match t.head with
  | .sym f τ => (List.range t.args.length).all fun i => T.coefficient f i = 0 || counts f τ i
  | _ => true

/-- The single atoms that the certificate takes for an inequality. -/
def choicesFor (forms : List LowerForm) (rule : Nat) (call : Option Nat) : Table.Choices :=
  let atoms := ((forms.find? fun form => form.rule == rule && form.call == call).map (·.atoms)).getD []
  atoms.map fun atom => (atom.argument, atom.occurrence)

/-- `lower(l) ≥ upper(r)` for the right side, or `lower-call(l) > upper-call(u)` for a `call`. -/
def checkInequality (T : Table) (counts : Table.Counts) (forms : List LowerForm) (rule : Rule Nat)
    (call : Option Nat) (t : Term Nat) : Checked Unit := do
  let lower ← requireSome (T.lower counts call.isSome (choicesFor forms rule.number call) rule.lhs)
    step s!"rule {rule.number}" "a single atom is not where the certificate says"
  let upper ← requireSome (T.upper call.isSome (fun _ => true) [] t)
    step s!"rule {rule.number}" "a variable that may be any term has no upper form"
  require (lower.outweighs upper call.isSome.toNat) step s!"rule {rule.number}"
    (if call.isSome then "a call is not lighter than the left side" else "the weight may grow")

def checkRule (S : System) (wanted : String → Bool) (T : Table) (counts : Table.Counts)
    (forms : List LowerForm) (rule : Rule Nat) : Checked Unit := do
  let parts := rule.lhs.subterms [] ++ rule.rhs.subterms []
  require ((rule.rhs.subterms []).all fun x => !x.2.startsWith (isForeign S wanted))
    step s!"rule {rule.number}" "the right side holds a symbol that is defined outside the layer"
  require (parts.all fun x => hasSecondOrderHead x.2) step s!"rule {rule.number}" "it is not second-order"
  require (parts.all fun x => T.countsAt counts x.2)
    step s!"rule {rule.number}" "an argument with a positive coefficient is not accessible"
  checkInequality T counts forms rule none rule.rhs
  checkAll (rule.calls wanted).zipIdx fun (call, i) => checkInequality T counts forms rule (some (i + 1)) call.2

/-- The certificate's lists name what there is, each once. -/
def checkLists (S : System) (wanted : String → Bool) (weights : List Weight) (forms : List LowerForm) :
    Checked Unit := do
  checkAll weights fun weight => do
    let declared ← requireSome (S.signature.lookup weight.name) step weight.name "there is no such symbol"
    require (!isForeign S wanted weight.name) step weight.name "it is defined outside the layer"
    require (declared.type.inputs.map (!decide ·.IsSort) = weight.args.map (·.mode.isSome))
      step weight.name "the weight does not fit the symbol's arguments"
  require (weights.map (·.name)).Nodup step "the weights" "a symbol is listed twice"
  require (forms.map fun form => (form.rule, form.call)).Nodup step "the lower forms" "one is listed twice"
  checkAll forms fun form =>
    require ((S.rulesOf wanted).any fun rule =>
        rule.number == form.rule && form.call.all fun i => 1 ≤ i && i ≤ (rule.calls wanted).length)
      step s!"rule {form.rule}" "it has no such inequality"

/-- Checks the weights of the layer that has the `wanted` symbols. -/
def check (S : System) (wanted : String → Bool) (counts : Table.Counts) (weights : List Weight)
    (forms : List LowerForm) : Checked Unit := do
  checkLists S wanted weights forms
  checkAll (S.rulesOf wanted) (checkRule S wanted (.of weights) counts forms)

/-- The inequality between a left side and `t`, with the `gap` of a call. -/
def Table.Outweighs (T : Table) (counts : Table.Counts) (call : Bool) (lhs t : Term Nat) : Prop :=
  ∃ choices lower upper, T.lower counts call choices lhs = some lower ∧
    T.upper call (fun _ => true) [] t = some upper ∧ lower.outweighs upper call.toNat

/-- What the checker has seen of a rule. -/
structure Passes (S : System) (wanted : String → Bool) (T : Table) (counts : Table.Counts) (rule : Rule Nat) :
    Prop where
  own : ∀ x ∈ rule.rhs.subterms [], ∀ f, x.2.symbol? = some f → S.Defines f → wanted f
  sorts : ∀ x ∈ rule.lhs.subterms [] ++ rule.rhs.subterms [], x.2.symbol? ≠ none → x.2.type.IsSort
  secondOrder : ∀ x ∈ rule.lhs.subterms [] ++ rule.rhs.subterms [], hasSecondOrderHead x.2
  whole : T.Outweighs counts false rule.lhs rule.rhs
  calls : ∀ x ∈ rule.calls wanted, T.Outweighs counts true rule.lhs x.2

theorem passes_of_check {S wanted counts weights forms} (ok : check S wanted counts weights forms = .ok ()) :
    ∀ rule ∈ S.rulesOf wanted, Passes S wanted (.of weights) counts rule := by
  have inequality {T rule call t} (h : checkInequality T counts forms rule call t = .ok ()) :
      T.Outweighs counts call.isSome rule.lhs t := by
    simp only [checkInequality, Checked.bind_eq_ok, requireSome_eq_ok, require_eq_ok] at h
    obtain ⟨lower, foundLower, upper, foundUpper, outweighs⟩ := h
    exact ⟨_, lower, upper, foundLower, foundUpper, outweighs⟩
  simp only [check, checkRule, Checked.bind_eq_ok, checkAll_eq_ok, require_eq_ok, Checked.exists_unit,
    List.all_eq_true] at ok
  intro rule mem
  obtain ⟨own, secondOrder, _, whole, calls⟩ := ok.2 rule mem
  refine ⟨fun x mem f symbol ⟨other, isRule, defines⟩ => ?_, fun x mem symbol => ?_, secondOrder,
    inequality whole, fun x mem => ?_⟩
  · have := own x mem
    simp [Term.startsWith, symbol, isForeign] at this
    exact this.resolve_right fun h => h other isRule defines
  · obtain ⟨f, symbol⟩ := Option.ne_none_iff_exists'.1 symbol
    obtain ⟨τ, args, spine⟩ := Term.symbol?_eq_some.1 symbol
    have fits := secondOrder x mem
    rw [hasSecondOrderHead, show x.2.head = .sym f τ by simp [spine]] at fits
    exact of_decide_eq_true (Bool.and_eq_true_iff.1 fits).1
  · obtain ⟨i, found⟩ := List.getElem?_of_mem mem
    exact inequality (calls (x, i) (List.mem_zipIdx_iff_getElem?.2 found))

end Finis.Weights
