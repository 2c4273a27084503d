import Finis.Dynamic.Calls
import Finis.Pairs.Model

/-!
**Theorem** (`exists_chain`). If a system with simple left sides does not terminate, then it has an infinite
chain of dynamic pairs, in which each pair leads to a call that reaches the next left side by weak steps.
-/

namespace Finis.Dynamic
variable {S : System} {isDefined : String → Bool} {t : Term Ground}

def pairsOf (isDefined : String → Bool) (rule : Rule Nat) : List Pair :=
  ((rule.rhs.subterms []).filter (hasPair isDefined ·.2)).mapIdx fun i part =>
    { id := ⟨rule.number, i + 1⟩, lhs := rule.lhs, rhs := part.2, supplied := part.2.args.length }

def headMeta? (t : Term Nat) : Option (MetaVar Nat) := if let .mvar M _ := t.head then some M else none

/-- What the proof needs of each rule. -/
structure Suits (isDefined : String → Bool) (rule : Rule Nat) : Prop where
  simple : IsSimple rule.lhs
  sort : rule.lhs.type.IsSort
  metas : ∀ part ∈ rule.rhs.subterms [], (headMeta? part.2).all (· ∈ rule.lhs.metas)
  pairs : ∀ part ∈ rule.rhs.subterms [], hasPair isDefined part.2 → part.2.looseBound = 0 ∧ part.2.type.IsSort

/-- A state is a call whose arguments terminate, and its goal is to terminate. -/
private def model (S : System) : Model S where
  Valuations := PUnit
  holds _ t := WellTyped S.signature [] t ∧ t.type.IsSort ∧ ∀ a ∈ t.args, SN (Red S []) a
  goal _ := SN (Red S [])
  typed h := ⟨h.1, h.2.1⟩
  args_terminate h := by simpa using h.2.2
  holds_step h step :=
    have result := Stable.red.typed (Everywhere.inArgs step _) h.1
    ⟨result.1, result.2 ▸ h.2.1, by simpa using step.keeps (fun _ _ => SN.step) (by simpa using h.2.2)⟩
  goal_step := SN.step
  goal_of_reducts _ := SN.intro _

/-- An instance of a pair, and the call that it leads to. -/
private structure Link (S : System) (isDefined : String → Bool) where
  pair : Pair
  θ : Nat → Srt Ground
  γ : Valuation Ground
  call : Term Ground
  isPair : pair ∈ S.rules.flatMap (pairsOf isDefined)
  wellFormed : pair.WellFormed S.signature
  simple : isSimple pair.lhs
  closed : γ.WellTyped S.signature []
  ends : ∀ a ∈ (pair.lhs.inst θ γ).args, SN (Red S []) a
  leads : Leads S θ γ pair.rhs call

variable (typed : S.WellTyped) (patterns : S.Patterns) (defined : ∀ f, S.Defines f → isDefined f)
  (suits : ∀ rule ∈ S.rules, Suits isDefined rule)
include typed patterns defined suits

private theorem exists_link (minimal : Minimal S t) :
    ∃ x : Link S isDefined, ArgsReduce (Weak (S.formative x.pair.lhs)) t (x.pair.lhs.inst x.θ x.γ) := by
  refine Classical.byContradiction fun noLink => minimal.endless ?_
  have state : (model S).holds ⟨⟩ t := ⟨minimal.typed, minimal.sort, minimal.args⟩
  refine Model.goal_of_rules typed state minimal.headed fun rule isRule θ γ closed steps => ?_
  have ⟨simple, sort, metas, pairs⟩ := suits rule isRule
  have ⟨left, right, _⟩ := typed rule isRule
  have ⟨headed, pattern⟩ := patterns rule isRule
  rw [Rule.saturated_of_sort sort] at steps ⊢
  obtain ⟨early, earlyClosed, formative, later⟩ := steps.defer patterns left pattern headed minimal.typed closed
  have among {r} (mem : r ∈ (S.formative rule.lhs).rules) := (List.mem_filter.1 mem).1
  obtain ⟨δ, ⟨δClosed, sooner⟩, weak⟩ := formative.weak (S := S.formative rule.lhs) (fun r mem => typed r (among mem))
    (fun r mem => patterns.headed r (among mem)) (fun r mem => (suits r (among mem)).simple) simple left earlyClosed
    minimal.typed fun a mem => (minimal.args a mem).mono fun _ _ => Red.of_only
  refine SN.star ?_ (right.star_inst δClosed closed fun M => ((sooner M).mono fun _ _ => Red.of_only).trans (later M))
  have ends := (Model.holds_of_argsReduce state (weak.mono fun _ _ step => step.red.of_only)).2.2
  refine sn_inst patterns.headed δClosed defined right (fun part mem M inner head => ?_) fun part mem isPair => ?_
  · exact sn_abstraction simple.1 left δClosed ends M (by simpa [headMeta?, head] using metas part mem)
  have ⟨isClosed, rhsSort⟩ := pairs part mem isPair
  refine ⟨isClosed, rhsSort, fun call leads => noLink ?_⟩
  obtain ⟨i, within, found⟩ := List.getElem_of_mem (List.mem_filter.2 ⟨mem, isPair⟩ : part ∈ List.filter (hasPair isDefined ·.2) _)
  exact ⟨{
    pair := ⟨⟨rule.number, i + 1⟩, rule.lhs, part.2, part.2.args.length⟩
    θ, γ := δ, call, simple := simple.1, closed := δClosed, ends, leads
    isPair := List.mem_flatMap.2 ⟨rule, isRule, List.mem_mapIdx.2 ⟨i, within, by rw [found]⟩⟩
    wellFormed := ⟨left, closed_typed (right.of_mem_subterms mem) isClosed, sort, rhsSort, headed, pattern⟩ }, weak⟩

omit typed patterns defined suits in
/-- What a chain of dynamic pairs has besides. -/
def IsDynamic (c : Chain S) : Prop :=
  ∀ n, isSimple (c.pair n).lhs ∧ ∃ call, Leads S (c.θ n) (c.γ n) (c.pair n).rhs call ∧
    ArgsReduce (Weak (S.formative (c.pair (n + 1)).lhs)) call (c.lhs (n + 1))

theorem exists_chain (tTyped : WellTyped S.signature [] t) (endless : ¬ SN (Red S []) t) :
    ∃ c : Chain S, IsDynamic c ∧ ∀ n, c.pair n ∈ S.rules.flatMap (pairsOf isDefined) := by
  obtain ⟨_, minimal⟩ := exists_minimal patterns.headed tTyped endless
  obtain ⟨first, -⟩ := exists_link typed patterns defined suits minimal
  obtain ⟨x, -, steps⟩ := exists_sequence (P := fun _ => True) (a := first)
    (r := fun x y => ArgsReduce (Weak (S.formative y.pair.lhs)) x.call (y.pair.lhs.inst y.θ y.γ)) trivial
    fun x _ => (exists_link typed patterns defined suits x.leads.minimal).imp fun _ steps => ⟨steps, trivial⟩
  exact ⟨{
    pair n := (x n).pair
    θ n := (x n).θ
    γ n := (x n).γ
    wellFormed n := (x n).wellFormed
    closed n := (x n).closed
    lhsTerminates n := (x n).ends
    rhsTerminates n rigid := (x n).leads.same (Pair.headed_rhs rigid) ▸ (x n).leads.minimal.args
    formative n rigid := (x n).leads.same (Pair.headed_rhs rigid) ▸ (steps n).2.mono fun _ _ => Weak.red },
    fun n => ⟨(x n).simple, _, (x n).leads, (steps n).2⟩, fun n => (x n).isPair⟩

end Finis.Dynamic
