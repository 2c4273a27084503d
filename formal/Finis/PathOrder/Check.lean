import Finis.Check.Removal
import Finis.Pairs.FirstOrderPairs
import Finis.PathOrder.Compare
import Finis.PathOrder.Exceeds
import Finis.PathOrder.Instance

/-!
# A certificate's path order

**Theorems.** It may remove rules (`checkRemoval_sound`), if its filter keeps all arguments, and it may
remove pairs (`checkReductionPair_sound`).
-/

namespace Finis.PathOrder
open Certificate
variable {S : System}

def positionsOf : Role → List Nat
  | .collapsed position => [position]
  | .kept _ _ positions => positions

/-- `longest` bounds the lengths of the lists that are compared lexicographically. -/
def Image.of (longest : Nat) : Role → Image
  | .collapsed position => .collapsed (position - 1)
  | .kept precedence .multiset positions => .kept ⟨precedence, .multiset⟩ (positions.map (· - 1))
  | .kept precedence .lexicographic positions => .kept ⟨precedence, .lexicographic longest⟩ (positions.map (· - 1))

def Filter.of (entries : List PathEntry) : Filter :=
  let longest := (entries.map fun entry => (positionsOf entry.role).length).foldl max 0
  { image marked f :=
    match entries.find? fun entry => entry.name.text == f && entry.name.marks == marked.toNat with
    | some entry => .of longest entry.role
    | none => .unlisted }

/-- The entries name symbols, each once, and only arguments that there are. -/
def checkEntries (step : String) (sig : Signature) (entries : List PathEntry) : Checked Unit :=
  checkAll entries fun entry => do
    requireMarked sig step entry.name (positionsOf entry.role)
    require (entries.countP (·.name = entry.name) = 1) step entry.name.text "it is listed twice"
    if let .collapsed position := entry.role then
      require ((sig.lookup entry.name.text).all fun d => d.type.inputs[position - 1]?.all (·.IsSort))
        step entry.name.text "it collapses to an argument that is a function"

namespace Filter
variable (F : Filter) {instances : Bool}

def compareSides (instances marked : Bool) (large small : Term Nat) : Change :=
  compare instances (F.side marked (inputShapes large).length large) (F.side marked (inputShapes large).length small)

theorem compareSides_sound {sig Γ θ} {γ : Valuation Ground} {marked : Bool} {large small}
    (known : F.compareSides instances marked large small ≠ .unknown) (left : WellTyped sig [] large) (right : WellTyped sig [] small)
    (shapes : inputShapes small = inputShapes large) (headed : large.symbol?.isSome) (pattern : large.isPattern)
    (symbol : marked → small.symbol?.isSome) (hγ : γ.WellTyped sig Γ) (σ args)
    (count : List.length args = (inputShapes large).length) :
    Above (F.compareSides instances marked large small = .smaller) (F.spine false marked ((large.substTypes θ).fill γ 0) σ args)
      (F.spine false marked ((small.substTypes θ).fill γ 0) σ args) := by
  have rigid : large.isRigid := by cases large <;> simp at headed pattern ⊢; exact pattern.1.1
  rw [← (F.spine_instance left hγ (fun _ => headed) σ count).2 ⟨pattern, rigid⟩]
  refine .trans ?_ (F.spine_instance right hγ symbol σ (shapes ▸ count)).1
  rw [count]
  exact compare_sound known ..

theorem exceeds_instance (typed : S.WellTyped) (patterns : S.Patterns) {rule} (isRule : rule ∈ S.rules)
    (known : F.compareSides instances false rule.lhs rule.rhs ≠ .unknown) {Γ} (θ) {γ : Valuation Ground}
    (hγ : γ.WellTyped S.signature Γ) {strict : Prop} (smaller : strict → F.compareSides instances false rule.lhs rule.rhs = .smaller) :
    F.Exceeds strict ((rule.lhs.substTypes θ).fill γ 0) ((rule.rhs.substTypes θ).fill γ 0) := by
  have ⟨left, right, type⟩ := typed rule isRule
  have ⟨headed, pattern⟩ := patterns rule isRule
  let i : Instance S Γ := ⟨rule, θ, γ, isRule, (typed rule isRule).substTypes θ, hγ⟩
  refine .of_spine (by generalize rule.lhs = lhs at headed; cases lhs <;> simp at headed ⊢) i.rhs_typed.2 fun σ args count => ?_
  exact (F.compareSides_sound known left right (by rw [inputShapes, ← type]) headed pattern nofun hγ σ args
    (count.trans (congrArg _ (inputShapes_instance left hγ)))).imp smaller

end Filter

def checkRemoval (S : System) (instances : Bool) (entries : List PathEntry) (removed : Rule Nat → Bool) : Checked Unit := do
  checkEntries "ruleRemoval" S.signature entries
  let F := Filter.of entries
  checkAll S.signature fun (f, d) =>
    require (∀ marked, (F.image marked f).keepsAll d.type.inputs.length) "ruleRemoval" f "the order is not monotone in it"
  checkAll S.rules fun rule =>
    (F.compareSides instances false rule.lhs rule.rhs).require (removed rule) "ruleRemoval" fun _ => s!"rule {rule.number}"

theorem checkRemoval_sound {instances entries removed} (typed : S.WellTyped) (patterns : S.Patterns)
    (ok : checkRemoval S instances entries removed = .ok ()) : Dispensable S removed := by
  simp only [checkRemoval, Change.require, Checked.bind_eq_ok, checkAll_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  generalize Filter.of entries = F at ok
  obtain ⟨-, monotone, oriented⟩ := ok
  have keeps : F.KeepsAll S.signature := fun marked f d found => by
    obtain ⟨_, _, split, -⟩ := List.lookup_eq_some_iff.1 found
    exact monotone (f, d) (by simp [split]) marked
  intro t typedAt steps
  have weak n : F.Exceeds False (t n) (t (n + 1)) := by
    refine F.exceeds_anywhere Stable.atRoot keeps ?_ (steps n) (typedAt n)
    rintro _ _ _ (⟨i, rfl, rfl⟩ | beta) wellTyped
    · exact F.exceeds_instance typed patterns i.isRule (oriented _ i.isRule).1 _ i.valuesTyped nofun
    · exact .beta wellTyped beta
  refine eventually_not_strict (atLeast := Star Step) (greater := Plus Step) (value := fun n => F.whole false (t n) .var)
    (start := 0) Plus.then_star (fun n _ => SN.iff_acc.1 (F.sn_spine (typedAt n) fun _ _ _ => .var).1.sn.plus)
    (fun n _ => ((weak n).whole _).1) fun n _ step => ?_
  refine ((F.exceeds_anywhere (strict := True) (Stable.byRule (S := S.filter removed)) keeps ?_ step (typedAt n)).whole _).2 trivial
  rintro _ _ _ ⟨i, rfl, rfl⟩ -
  have ⟨isRule, isRemoved⟩ := List.mem_filter.1 i.isRule
  exact F.exceeds_instance typed patterns isRule (oriented _ isRule).1 _ i.valuesTyped fun _ => (oriented _ isRule).2 isRemoved

def checkReductionPair (D : Definitions S) (instances : Bool) (entries : List PathEntry) (removed : List PairId)
    (pairs : List Pair) : Checked (List Pair) := do
  checkEntries "reductionPair" S.signature entries
  let F := Filter.of entries
  reductionPair D F.regards (fun rule => pure (F.compareSides instances false rule.lhs rule.rhs))
    (fun pair => pure (F.compareSides instances true pair.lhs pair.rhs)) removed pairs

theorem checkReductionPair_sound (c : Chain S) (typed : S.WellTyped) (patterns : S.Patterns)
    {D : Definitions S} {instances entries removed pairs rest}
    (ok : checkReductionPair D instances entries removed pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  obtain ⟨_, -, ok⟩ := Checked.bind_eq_ok.1 ok
  generalize Filter.of entries = F at ok
  refine reductionPair_sound c typed patterns (F.reductionPair _) ?_ ?_ ok
  · rintro rule isRule _ ⟨⟩ known Γ θ γ hγ
    exact F.exceeds_instance typed patterns isRule known θ hγ nofun
  · rintro pair wellFormed rigid _ ⟨⟩ known θ γ closed
    have none {t : Term Nat} (sort : t.type.IsSort) : inputShapes t = [] := by
      rw [inputShapes, (Ty.isSort_iff.1 sort).choose_spec]; rfl
    have above := F.compareSides_sound (θ := θ) known wellFormed.lhsTyped wellFormed.rhsTyped
      (by rw [none wellFormed.lhsSort, none wellFormed.rhsSort]) wellFormed.headed wellFormed.pattern
      (fun _ => Pair.headed_rhs rigid) closed .var [] (by rw [none wellFormed.lhsSort]; rfl)
    rw [← wellFormed.lhsTyped.inst_eq closed, ← wellFormed.rhsTyped.inst_eq closed] at above
    have call := wellFormed.lhsTyped.inst (θ := θ) closed
    refine ⟨above.imp nofun, fun smaller => ⟨(F.sn_spine call.1 fun _ _ _ => .var).2 true [] ?_, above.imp fun _ => smaller⟩⟩
    rw [inputShapes, call.2, (Ty.isSort_iff.1 wellFormed.lhsSort).choose_spec]
    exact .nil

end Finis.PathOrder
