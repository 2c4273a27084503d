import Finis.FiniteModel.Evaluate
import Finis.Pairs.Graph
import Finis.Pairs.Subterm

/-!
# The model criterion

**Theorem** (`check_sound`). In a finite model of the rules, no step raises a value. So a pair whose call has
no values that are at least those of some left side has no successor, and is not in the tail of a chain.
-/

namespace Finis.FiniteModel
open Certificate

namespace Algebra
variable {D : Type} [Inhabited D] (A : Algebra D) (all : List D)

/-- Whether some instance of the type may end in an observed sort. -/
def mayObserve (τ : Ty Nat) : Bool :=
  match τ.result with
  | .var _ => true
  | .con K _ => A.observes K

def models (rule : Rule Nat) : Bool :=
  rule.lhs.type.IsSort && (A.assignments all [rule.lhs, rule.rhs]).all fun assignment =>
    (A.evaluate assignment default rule.lhs.size rule.lhs).any fun large =>
      (A.evaluate assignment default rule.rhs.size rule.rhs).any fun small => A.atLeast large small

def mayReach (call lhs : Term Nat) : Bool :=
  let compared := (call.args.zip lhs.args).filter (A.isObserved ·.1.type.result)
  let targets := A.assignments all (compared.map (·.2))
  (A.assignments all (compared.map (·.1))).any fun source => targets.any fun target =>
    compared.all fun (s, t) => all.all fun point =>
      (A.evaluate source point s.size s).all fun large => (A.evaluate target point t.size t).all (A.atLeast large)

def isMonotoneIn (f : String) : Bool :=
  let rows := tuples all (A.regarded f).length
  rows.all fun xs => rows.all fun ys => !(xs.zip ys).all (fun (x, y) => A.atLeast x y) || A.atLeast (A.table f xs) (A.table f ys)

variable {A all} {S : System}

omit [Inhabited D] in
theorem isMonotoneIn_sound (complete : ∀ d, d ∈ all) {f} (test : A.isMonotoneIn all f) (xs ys : Nat → D)
    (each : ∀ i ∈ A.regarded f, A.atLeast (xs i) (ys i)) :
    A.atLeast (A.table f ((A.regarded f).map xs)) (A.table f ((A.regarded f).map ys)) := by
  have row (zs : Nat → D) := List.length_map (as := A.regarded f) zs ▸ mem_tuples complete ((A.regarded f).map zs)
  have tested := List.all_eq_true.1 (List.all_eq_true.1 test _ (row xs)) _ (row ys)
  rwa [List.zip_map', List.all_map, List.all_eq_true.2 (by exact each)] at tested

theorem models_sound (complete : ∀ d, d ∈ all) (typed : S.WellTyped)
    (tests : ∀ rule ∈ S.rules, A.mayObserve rule.lhs.type → A.models all rule) : A.Models S := by
  intro Γ i env observed
  rw [i.lhs_typed.2] at observed ⊢
  have test := tests _ i.isRule <| by
    cases result : i.rule.lhs.type.result <;> simp_all [mayObserve, isObserved]
  simp only [models, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, Option.any_eq_true] at test
  obtain ⟨assignment, mem, sound⟩ := exists_assignment (A := A) complete [i.rule.lhs, i.rule.rhs] i.types i.valuesTyped env
  obtain ⟨_, left, _, right, falls⟩ := test.2 assignment mem
  rw [← sound _ _ _ _ (typed _ i.isRule).1 left, ← sound _ _ _ _ (typed _ i.isRule).2.1 right] at falls
  exact ⟨(Ty.isSort_subst ..).2 test.1, falls⟩

theorem mayReach_of_chain (complete : ∀ d, d ∈ all) (mono : A.Monotone S.signature) (models : A.Models S) (c : Chain S) {n}
    (rigid : (c.pair n).isCollapsing = false) : A.mayReach all (c.pair n).rhs (c.pair (n + 1)).lhs := by
  have args := (c.connects rigid).args
  rw [Term.args_eval (Pair.headed_rhs rigid), Term.args_eval (c.wellFormed _).headed, Pointwise.iff_getElem] at args
  simp only [mayReach, List.any_eq_true, List.all_eq_true, Option.all_eq_true]
  obtain ⟨source, isSource, left⟩ := exists_assignment (A := A) complete _ (c.θ n) (c.closed n) fun _ => constant default
  obtain ⟨target, isTarget, right⟩ :=
    exists_assignment (A := A) complete _ (c.θ (n + 1)) (c.closed (n + 1)) fun _ => constant default
  refine ⟨source, isSource, target, isTarget, ?_⟩
  rintro ⟨s, t⟩ mem point - _ large _ small
  obtain ⟨inZip, observed⟩ := List.mem_filter.1 mem
  obtain ⟨i, found⟩ := List.getElem?_of_mem inZip
  obtain ⟨inCall, inLeft⟩ := List.getElem?_zip_eq_some.1 found
  have sTyped := (c.wellFormed n).rhsTyped.arg (List.mem_of_getElem? inCall)
  have tTyped := (c.wellFormed _).lhsTyped.arg (List.mem_of_getElem? inLeft)
  have start := sTyped.inst (θ := c.θ n) (c.closed n)
  rw [← left _ _ _ _ sTyped large, ← right _ _ _ _ tTyped small, ← sTyped.inst_eq (c.closed n), ← tTyped.inst_eq (c.closed _)]
  refine number_steps mono models (args.2 i _ _ (by simp [inCall]) (by simp [inLeft])) start.1 ?_ ..
  rw [start.2, Ty.result_subst]
  exact isObserved_subst _ observed

end Algebra

/-- The algebra on the values up to `last`. -/
def algebra (model : Certificate.FiniteModel) (last : Nat) : Algebra (Fin (last + 1)) where
  observes := model.sorts.contains
  atLeast a b := a = b || model.order.contains (a.val, b.val)
  regarded f := ((model.tables.find? (·.name = f)).map (·.positions.map (· - 1))).getD []
  table f args :=
    let values := ((model.tables.find? (·.name = f)).map (·.values)).getD []
    Fin.ofNat _ (values.getD (args.foldl (fun row arg => row * (last + 1) + arg.val) 0) 0)

/-- The values are in range, and each table names a symbol once and has one value for each row. -/
def checkShape (S : System) (model : Certificate.FiniteModel) : Checked Unit := do
  let step := "modelCriterion"
  require (0 < model.size ∧ ∀ entry ∈ model.order, entry.1 < model.size ∧ entry.2 < model.size) step "the order"
    "there is no such value"
  checkAll model.tables fun table => do
    requirePositions S.signature step table.name table.positions
    require (model.tables.countP (·.name = table.name) = 1) step table.name "it is listed twice"
    require (table.values.length = model.size ^ table.positions.length) step table.name
      "its table does not have one value for each row"
    require (∀ value ∈ table.values, value < model.size) step table.name "there is no such value"

def check {S : System} (D : Definitions S) (model : Certificate.FiniteModel) (removed : List PairId) (pairs : List Pair) :
    Checked (List Pair) := do
  let step := "modelCriterion"
  requireAmong step removed pairs
  checkShape S model
  let A := algebra model (model.size - 1)
  let all := List.finRange (model.size - 1 + 1)
  require (∀ a ∈ all, ∀ b ∈ all, A.atLeast a b → ∀ c ∈ all, A.atLeast b c → A.atLeast a c) step "the order"
    "it is not transitive"
  checkAll S.signature fun (f, d) =>
    require (∀ i ∈ A.regarded f, d.type.inputs[i]?.any fun input => input.IsSort && A.isObserved input.result) step f
      "it regards an argument that has none of the model's sorts"
  checkAll model.tables fun table => require (A.isMonotoneIn all table.name) step table.name "it is not monotone"
  checkAll S.rules fun rule =>
    require (A.mayObserve rule.lhs.type → A.models all rule) step s!"rule {rule.number}" "it may raise the value"
  checkAll (pairs.filter (·.id ∈ removed)) fun pair => do
    require (pair.isCollapsing = false) step pair.id.text "this step does not apply to a collapsing pair"
    let call := D.callOutline pair.rhs
    checkAll pairs fun next =>
      require (pair.rhs.symbol? = next.lhs.symbol? → call.fits 0 next.lhs → A.mayReach all pair.rhs next.lhs = false)
        step pair.id.text s!"{next.id.text} may follow it"
  return pairs.filter (·.id ∉ removed)

theorem check_sound {S : System} (typed : S.WellTyped) (patterns : S.Patterns) (c : Chain S) {D : Definitions S}
    {model removed pairs rest} (ok : check D model removed pairs = .ok rest) : c.Eventually pairs → c.Eventually rest := by
  simp only [check, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok, Checked.pure_eq_ok] at ok
  obtain ⟨-, -, trans, regards, tables, rules, last, rfl⟩ := ok
  have complete := List.mem_finRange (n := model.size - 1 + 1)
  have mono : (algebra model (model.size - 1)).Monotone S.signature := by
    refine ⟨by simp [algebra], fun first second => trans _ (complete _) _ (complete _) first _ (complete _) second,
      fun f d found i mem => ?_, fun f => ?_⟩
    · obtain ⟨_, _, split, -⟩ := List.lookup_eq_some_iff.1 found
      obtain ⟨input, isInput, test⟩ := (Option.any_eq_true ..).1 (regards (f, d) (by simp [split]) i mem)
      exact ⟨input, isInput, (Bool.and_eq_true_iff.1 test).2⟩
    · cases found : model.tables.find? (·.name = f) with
      | none => simp [algebra, found]
      | some table =>
        obtain rfl : table.name = f := by simpa using List.find?_some found
        exact Algebra.isMonotoneIn_sound complete (tables table (List.mem_of_find?_eq_some found))
  refine fun ⟨start, within⟩ => ⟨start, fun n late => List.mem_filter.2 ⟨within n late, decide_eq_true fun isRemoved => ?_⟩⟩
  obtain ⟨rigid, none⟩ := last _ (List.mem_filter.2 ⟨within n late, decide_eq_true isRemoved⟩)
  have follows := Algebra.mayReach_of_chain complete mono (Algebra.models_sound complete typed rules) c rigid
  rw [none _ (within (n + 1) (by omega)) (c.symbol?_next rigid) (c.call_fits patterns D rigid)] at follows
  cases follows

end Finis.FiniteModel
