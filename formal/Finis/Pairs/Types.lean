import Finis.Pairs.Subterm

/-!
# The type criterion

It projects each symbol to a multiset of the types of its arguments and its result, and compares these
as the subterm criterion compares arguments.

**Theorem** (`typeCriterion_sound`). The pairs that make the multiset smaller occur only finitely often
in a chain: steps in the arguments keep a symbol's ground type, and a proper part of a type is smaller at
every instance.
-/

namespace Finis
open Certificate
variable {S : System} {V : Type}

def Srt.properParts : Srt V → List (Srt V)
  | .var _ => []
  | .con _ args => (args.map fun arg => arg :: arg.properParts).flatten

def Ty.properParts : Ty V → List (Ty V)
  | .sort s => s.properParts.map .sort
  | .arrow input output => input :: output :: (input.properParts ++ output.properParts)

theorem Srt.sizeOf_lt_of_properPart {s part : Srt Nat} (mem : part ∈ s.properParts) (θ : Nat → Srt Ground) :
    sizeOf (part.subst θ) < sizeOf (s.subst θ) := by
  induction s with
  | var => simp [Srt.properParts] at mem
  | con name args ih =>
    obtain ⟨arg, isArg, inside⟩ : ∃ arg ∈ args, part ∈ arg :: arg.properParts := by
      rwa [Srt.properParts, ← List.flatMap_def, List.mem_flatMap] at mem
    have inList := List.sizeOf_lt_of_mem (List.mem_map_of_mem (f := fun arg => Srt.subst θ arg) isArg)
    rw [Srt.subst, Srt.con.sizeOf_spec]
    rcases List.mem_cons.1 inside with rfl | deeper
    · omega
    · have := ih arg isArg deeper; omega

theorem Ty.sizeOf_lt_of_properPart {τ part : Ty Nat} (mem : part ∈ τ.properParts) (θ : Nat → Srt Ground) :
    sizeOf (part.subst θ) < sizeOf (τ.subst θ) := by
  induction τ with
  | sort s =>
    obtain ⟨_, inside, rfl⟩ := List.mem_map.1 mem
    simpa using Srt.sizeOf_lt_of_properPart inside θ
  | arrow input output ihInput ihOutput =>
    simp only [Ty.properParts, List.mem_cons, List.mem_append] at mem
    rw [Ty.subst.eq_2, Ty.arrow.sizeOf_spec]
    rcases mem with rfl | rfl | inside | inside
    · omega
    · omega
    · have := ihInput inside; omega
    · have := ihOutput inside; omega

/-- The types that the projection of the symbol of `t` names. -/
def projectedTypes (projections : List Projection) (t : Term V) : List (Ty V) :=
  atPositions (((projectionOf projections t.symbol?).map (·.positions)).getD [])
    (t.head.type.inputs ++ [.sort t.head.type.result])

def typeCriterion (S : System) (projections : List Projection) (removed : List PairId) (pairs : List Pair) :
    Checked (List Pair) := do
  let step := "typeCriterion"
  checkAll projections fun projection => do
    let declared ← requireSome (S.signature.lookup projection.name) step projection.name "there is no such symbol"
    require (∀ position ∈ projection.positions, 1 ≤ position ∧ position ≤ declared.type.inputs.length + 1)
      step projection.name "there is no such argument"
    require (projections.countP (·.name = projection.name) = 1) step projection.name "it is listed twice"
  removePairs step removed (pairs := pairs) fun pair => do
    require (pair.isCollapsing = false) step pair.id.text "this step does not apply to a collapsing pair"
    checkAll [pair.lhs.symbol?, pair.rhs.symbol?] fun symbol =>
      require (projectionOf projections symbol).isSome step (symbol.getD "") "the symbol has no projection"
    return compareMultisets (fun large small => small ∈ large.properParts)
      (projectedTypes projections pair.lhs) (projectedTypes projections pair.rhs)

theorem projectedTypes_inst {projections θ γ} {t : Term Nat} (headed : t.symbol?.isSome) :
    (projectedTypes projections t).map (Ty.subst θ) = projectedTypes projections (t.inst θ γ) := by
  obtain ⟨f, τ, args, rfl⟩ := (Option.isSome_iff_exists.1 headed).imp fun _ => Term.symbol?_eq_some.1
  simp [projectedTypes, map_atPositions]

theorem typeCriterion_sound (c : Chain S) {projections removed pairs rest}
    (ok : typeCriterion S projections removed pairs = .ok rest) : c.Eventually pairs → c.Eventually rest := by
  simp only [typeCriterion, Checked.bind_eq_ok] at ok
  have checked := removePairs_sound ok.choose_spec.2
  simp only [Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok, Checked.pure_eq_ok] at checked
  refine c.multiset_criterion (fun large small : Ty Ground => sizeOf small < sizeOf large)
    (projectedTypes projections ·.lhs) (projectedTypes projections ·.rhs)
    (fun _ large small => small ∈ large.properParts) (fun n => Ty.subst (c.θ n)) (fun pair mem => ?_)
    (fun _ _ _ _ => (measure sizeOf).wf.apply _)
    (fun n _ _ _ _ _ below => Ty.sizeOf_lt_of_properPart (of_decide_eq_true below) _) fun n mem _ => ?_
  · obtain ⟨_, ⟨_, _, rfl⟩, oriented⟩ := checked pair mem
    exact oriented
  · obtain ⟨_, ⟨rigid, _⟩, _⟩ := checked _ mem
    obtain ⟨f, τ, xs, ys, right, left, _⟩ := c.connects rigid
    have same : projectedTypes projections (c.rhs n) = projectedTypes projections (c.lhs (n + 1)) := by
      simp [right, left, projectedTypes]
    rw [projectedTypes_inst (γ := c.γ n) (Pair.headed_rhs rigid),
      projectedTypes_inst (γ := c.γ (n + 1)) (c.wellFormed _).headed, same]
    exact Pointwise.iff_getElem.2 ⟨rfl, fun _ _ _ first second => .inl (Option.some.inj (first.symm.trans second))⟩

end Finis
