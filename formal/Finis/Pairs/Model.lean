import Finis.Pairs.Calls
import Finis.Pairs.Deferral

/-!
# Models of computability, and the chain lemma

**Theorem** (`Model.exists_chain`). Suppose that a rule of a layer leads from a state out of its goal
only if one of its calls is a bad state. Then each bad state of the layer starts an infinite chain.
-/

namespace Finis

/-- What the layers of a proof need to know of a notion of computability. A *state* is a symbol with
all its arguments, under a valuation. It is *bad* if it is outside its goal. -/
structure Model (S : System) where
  Valuations : Type 1
  /-- `t` is a state under `v`. -/
  holds : Valuations → Term Ground → Prop
  /-- `t` is in the goal of the states under `v`. -/
  goal : Valuations → Term Ground → Prop
  typed {v t} : holds v t → WellTyped S.signature [] t ∧ t.type.IsSort
  args_terminate {v f τ args} : holds v ((Term.sym f τ).apps args) → ∀ arg ∈ args, SN (Red S []) arg
  holds_step {v f τ args args'} : holds v ((Term.sym f τ).apps args) → InList (Red S []) args args' →
    holds v ((Term.sym f τ).apps args')
  goal_step {v t t'} : goal v t → Red S [] t t' → goal v t'
  goal_of_reducts {v f τ args} : holds v ((Term.sym f τ).apps args) →
    (∀ u, Red S [] ((Term.sym f τ).apps args) u → goal v u) → goal v ((Term.sym f τ).apps args)

namespace Model
variable {S : System} (M : Model S) {v : M.Valuations} {s t : Term Ground} {wanted : String → Bool}

def Bad (v : M.Valuations) (t : Term Ground) : Prop := M.holds v t ∧ ¬ M.goal v t

/-- If a rule of the layer leads from a state out of its goal, then an instance of one of its pairs
leads from that state to a bad one. `Link` is whatever else the model knows of that instance. -/
def CallsAreBad (wanted : String → Bool)
    (Link : M.Valuations → Pair → (Nat → Srt Ground) → Valuation Ground → M.Valuations → Prop) : Prop :=
  ∀ rule ∈ S.rulesOf wanted, ∀ v θ (γ : Valuation Ground), γ.WellTyped S.signature [] →
    M.holds v (rule.saturated.lhs.inst θ γ) → ¬ M.goal v (rule.saturated.rhs.inst θ γ) →
    ∃ pair ∈ rule.pairs wanted, ∃ (δ : Valuation Ground) (v' : M.Valuations), δ.WellTyped S.signature [] ∧
      pair.lhs.inst θ δ = rule.saturated.lhs.inst θ γ ∧ M.Bad v' (pair.rhs.inst θ δ) ∧ Link v pair θ δ v'

variable {M}

theorem holds_of_argsReduce (state : M.holds v s) (steps : ArgsReduce (Red S []) s t) : M.holds v t := by
  obtain ⟨f, τ, xs, ys, rfl, rfl, args⟩ := steps
  exact (star_inList_iff.2 args).keeps (P := fun args => M.holds v ((Term.sym f τ).apps args))
    (fun _ _ => M.holds_step) state

theorem terminates_of_holds (state : M.holds v t) (headed : t.symbol?.isSome) :
    ∀ arg ∈ t.args, SN (Red S []) arg := by
  obtain ⟨f, τ, args, rfl⟩ := (Option.isSome_iff_exists.1 headed).imp fun _ => Term.symbol?_eq_some.1
  simpa using M.args_terminate state

/-- A state is in its goal if each rule that applies to it, after steps in its arguments, leads into
that goal. -/
theorem goal_of_rules (typed : S.WellTyped) (state : M.holds v t) (headed : t.symbol?.isSome)
    (rules : ∀ rule ∈ S.rules, ∀ θ (γ : Valuation Ground), γ.WellTyped S.signature [] →
      ArgsReduce (Red S []) t (rule.saturated.lhs.inst θ γ) → M.goal v (rule.saturated.rhs.inst θ γ)) :
    M.goal v t := by
  obtain ⟨f, τ, start, rfl⟩ := (Option.isSome_iff_exists.1 headed).imp fun _ => Term.symbol?_eq_some.1
  suffices ∀ args, SN (InList (Red S [])) args → Star (InList (Red S [])) start args →
      M.goal v ((Term.sym f τ).apps args) from this start (.inList (M.args_terminate state)) .refl
  intro args sn
  induction sn with
  | intro args _ ih =>
    intro steps
    have reduces : ArgsReduce (Red S []) _ _ := ⟨f, τ, start, args, rfl, rfl, star_inList_iff.1 steps⟩
    have state := holds_of_argsReduce state reduces
    refine M.goal_of_reducts state fun u step => ?_
    rcases Red.of_sym_apps step with ⟨args', inner, rfl⟩ | ⟨own, rest, i, rfl, redex, rfl⟩
    · exact ih args' inner (steps.tail inner)
    · rw [Term.apps_append, ← redex, i.lhs_eq typed] at state reduces
      obtain ⟨_, sort⟩ := Ty.isSort_iff.1 (M.typed state).2
      obtain ⟨δ, closed, left, right⟩ :=
        Rule.exists_saturated (typed _ i.isRule) i.valuesTyped ⟨(M.typed state).1, sort⟩
      rw [i.rhs_eq typed, ← right]
      exact rules _ i.isRule _ δ closed (left ▸ reduces)

/-- An instance of a pair, with the valuations of its two sides. -/
private structure Item (M : Model S) where
  before : M.Valuations
  pair : Pair
  θ : Nat → Srt Ground
  γ : Valuation Ground
  after : M.Valuations

private theorem next_item (typed : S.WellTyped) (patterns : S.Patterns) {Link} (calls : M.CallsAreBad wanted Link)
    (bad : M.Bad v t) (starts : t.startsWith wanted) :
    ∃ rule ∈ S.rulesOf wanted, ∃ pair ∈ rule.pairs wanted, ∃ θ δ v', δ.WellTyped S.signature [] ∧
      ArgsReduce (Red (S.formative pair.lhs) []) t (pair.lhs.inst θ δ) ∧ M.Bad v' (pair.rhs.inst θ δ) ∧
      Link v pair θ δ v' := by
  refine Classical.byContradiction fun none => bad.2 ?_
  refine goal_of_rules typed bad.1 (Option.isSome_of_any starts) fun rule isRule θ γ closed steps => ?_
  have saturated := (typed _ isRule).saturated
  have ⟨headed, pattern⟩ := patterns _ isRule
  have headed' : rule.saturated.lhs.symbol?.isSome := by simpa
  have inLayer : rule ∈ S.rulesOf wanted := System.mem_rulesOf.2 ⟨isRule, by
    simpa [Term.startsWith, steps.symbol?_eq, Term.symbol?_eval headed'] using starts⟩
  obtain ⟨early, earlyClosed, formative, later⟩ := steps.defer patterns saturated.1
    (Rule.isPattern_saturated headed pattern) headed' (M.typed bad.1).1 closed
  refine (saturated.2.1.star_inst earlyClosed closed later).keeps (fun _ _ => M.goal_step)
    (Classical.byContradiction fun outside => none ?_)
  obtain ⟨pair, isPair, δ, v', δClosed, same, rest⟩ := calls rule inLayer v θ early earlyClosed
    (holds_of_argsReduce bad.1 (formative.mono fun _ _ => Red.of_only)) outside
  exact ⟨rule, inLayer, pair, isPair, θ, δ, v', δClosed, by rwa [same, Rule.lhs_of_mem_pairs isPair], rest⟩

/-- The chain lemma. -/
theorem exists_chain (typed : S.WellTyped) (patterns : S.Patterns) {Link} (calls : M.CallsAreBad wanted Link)
    (bad : M.Bad v t) (starts : t.startsWith wanted) :
    ∃ (c : Chain S) (vs : Nat → M.Valuations), ∀ n, c.pair n ∈ S.pairs wanted ∧ M.holds (vs n) (c.lhs n) ∧
      M.holds (vs (n + 1)) (c.rhs n) ∧ Link (vs n) (c.pair n) (c.θ n) (c.γ n) (vs (n + 1)) := by
  let Good (x : Item M) := x.pair ∈ S.pairs wanted ∧ x.pair.WellFormed S.signature ∧
    x.γ.WellTyped S.signature [] ∧ x.pair.rhs.startsWith wanted ∧ M.holds x.before (x.pair.lhs.inst x.θ x.γ) ∧
    M.Bad x.after (x.pair.rhs.inst x.θ x.γ) ∧ Link x.before x.pair x.θ x.γ x.after
  let Follows (v t) (x : Item M) :=
    x.before = v ∧ ArgsReduce (Red (S.formative x.pair.lhs) []) t (x.pair.lhs.inst x.θ x.γ)
  have next {v t} (bad : M.Bad v t) (starts : t.startsWith wanted) : ∃ x, Follows v t x ∧ Good x := by
    obtain ⟨rule, inLayer, pair, isPair, θ, δ, v', closed, steps, rest⟩ := next_item typed patterns calls bad starts
    exact ⟨⟨v, pair, θ, δ, v'⟩, ⟨rfl, steps⟩, List.mem_flatMap.2 ⟨rule, inLayer, isPair⟩,
      Rule.wellFormed_of_mem_pairs typed patterns (System.mem_rulesOf.1 inLayer).1 isPair, closed,
      Rule.startsWith_of_mem_pairs isPair, holds_of_argsReduce bad.1 (steps.mono fun _ _ => Red.of_only), rest⟩
  obtain ⟨_, _, first⟩ := next bad starts
  obtain ⟨items, -, all⟩ := exists_sequence (r := fun x y => Follows x.after (x.pair.rhs.inst x.θ x.γ) y) first
    fun x ⟨_, _, _, starts, _, bad, _⟩ =>
      next bad (by rwa [Term.startsWith, Term.symbol?_eval (Option.isSome_of_any starts)])
  simp only [Good, Follows, forall_and] at all
  obtain ⟨⟨isPair, wellFormed, closed, starts, left, right, link⟩, same, steps⟩ := all
  refine ⟨{
    pair n := (items n).pair
    θ n := (items n).θ
    γ n := (items n).γ
    wellFormed, closed
    lhsTerminates n := terminates_of_holds (left n) (by
      rw [Term.symbol?_eval (wellFormed n).headed]; exact (wellFormed n).headed)
    rhsTerminates n _ := terminates_of_holds (right n).1 (by
      rw [Term.symbol?_eval (Option.isSome_of_any (starts n))]; exact Option.isSome_of_any (starts n))
    formative n _ := steps n }, fun n => (items n).before, fun n => ?_⟩
  simp only [same]
  exact ⟨isPair n, left n, (right n).1, link n⟩

end Model
end Finis
