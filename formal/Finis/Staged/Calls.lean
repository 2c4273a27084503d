import Finis.Pairs.Model
import Finis.Pairs.Tasks
import Finis.Staged.CheckTyping

/-!
# The staged model as a model of computability

**Theorem.** Let the rules of a layer be typed, and call only its own symbols and computable ones. If a
rule leads from a state out of its goal, one of its calls is a bad state. The stages of that state are
those that the typing gives the call, in an environment that meets the bounds of the left side.
-/

namespace Finis.Staged
open Certificate

/-- A symbol, with values for the variables of its scheme. -/
structure Frame where
  symbol : String
  environment : Environment

/-- What the typing of a rule says of one of its pairs. -/
structure StagedPair where
  id : PairId
  bounds : List Bound
  /-- The instance of the stage variables of the symbol that is called. -/
  stages : List StageTerm

namespace Setting
variable (M : Setting)

def model (valid : M.Valid) : Model M.system where
  Valuations := Frame
  holds v t := ∃ τ args, t = (Term.sym v.symbol τ).apps args ∧ M.IsState v.environment v.symbol τ args
  goal v t := (∀ a, M.Candidate (v.environment.types a)) → M.meaning v.environment (M.result v.symbol) t
  typed := by
    rintro v _ ⟨τ, args, rfl, state⟩
    exact ⟨state.typed, state.isSort valid⟩
  args_terminate := by
    rintro v f τ args ⟨_, _, same, state⟩ arg mem
    obtain ⟨rfl, rfl, rfl⟩ := Term.sym_apps_inj.1 same
    exact (state.terminating valid mem).sn
  holds_step := by
    rintro v f τ args args' ⟨_, _, same, state⟩ step
    obtain ⟨rfl, rfl, rfl⟩ := Term.sym_apps_inj.1 same
    exact ⟨_, _, rfl, state.step valid step⟩
  goal_step goal step candidates := (meaning_saturated valid.headed candidates _).step (goal candidates) step
  goal_of_reducts := by
    rintro v f τ args ⟨_, _, same, state⟩ reducts candidates
    obtain ⟨rfl, rfl, rfl⟩ := Term.sym_apps_inj.1 same
    exact state.goal_of_reducts valid fun u step => reducts u step candidates

/-- What the right side of a rule for `f` may use. -/
def scopeOf (f : String) (lhs : Term Nat) : Scope :=
  let root := M.rootOf f lhs
  { M.findings root lhs with strong := root.strong }

/-- Checks the typing of a rule, and returns what its left side gives and the sites of its right side. -/
def checkTyping (typings : List (Nat × Derivation)) (rule : Rule Nat) : Checked (Scope × List Site) := do
  let subject := s!"rule {rule.number}"
  let f ← requireSome rule.lhs.symbol? "staged" subject "its left side does not start with a symbol"
  let derivation ← requireSome (typings.lookup rule.number) "staged" subject "it has no typing"
  let scope := M.scopeOf f rule.lhs
  return (scope, ← M.checkTerm subject scope rule.rhs.size [] [] rule.rhs (M.rootOf f rule.lhs).result derivation)

/-- The pairs of the rule with this `number`, but for those within a reused term. -/
def stagedPairs (wanted : String → Bool) (number : Nat) (bounds : List Bound) (sites : List Site) : List StagedPair :=
  (sites.filter (·.term.startsWith wanted)).zipIdx.filterMap fun (site, index) =>
    match site.use with
    | .call stages => some ⟨⟨number, index + 1⟩, bounds, stages⟩
    | _ => none

/-- Checks the typing of a saturated rule, and returns its pairs. -/
def checkRule (typings : List (Nat × Derivation)) (wanted : String → Bool) (rule : Rule Nat) :
    Checked (List StagedPair) := do
  let (scope, sites) ← M.checkTyping typings rule
  return stagedPairs wanted rule.number scope.bounds sites

/-- How the frames of the two sides of an instance of `pair` are related. -/
structure Linked (table : List StagedPair) (before : Frame) (pair : Pair) (after : Frame) : Prop where
  caller : pair.lhs.symbol? = some before.symbol
  callee : pair.rhs.symbol? = some after.symbol
  stages : ∃ entry ∈ table, entry.id = pair.id ∧ ∃ w : Environment, w.Meets entry.bounds ∧
    (∀ i < (M.scheme before.symbol).type.stageCount, before.environment.stages i = w.stages i) ∧
    ∀ i, after.environment.stages i = M.stageOf w (entry.stages.getD i .infinity)

variable {M} {wanted : String → Bool} {valid : M.Valid} {θ : Nat → Srt Ground} {γ : Valuation Ground}

theorem computable_of_goals {f} (goals : ∀ v t, (M.model valid).holds v t → t.symbol? = some f →
    (M.model valid).goal v t) :
    M.Computable f :=
  fun v τ args state => goals ⟨f, v⟩ _ ⟨τ, args, rfl, state⟩ (by simp) state.suits.candidates

variable (M) in
/-- What a typed rule and a state that is an instance of its left side give. `w` extends the state's
environment, and the type `result` means its goal. -/
structure Redex (rule : Rule Nat) (scope : Scope) (sites : List Site) (θ : Nat → Srt Ground) (γ : Valuation Ground)
    (v : Frame) (w : Environment) (result : StagedType) : Prop where
  symbol : rule.lhs.symbol? = some v.symbol
  typing : M.Typed scope [] [] [rule.rhs] [result] sites
  stages : ∀ i < (M.scheme v.symbol).type.stageCount, v.environment.stages i = w.stages i
  goal : M.meaning v.environment (M.result v.symbol) = M.meaning w result
  suits : M.Suits scope.strong w
  satisfies : M.Satisfies θ γ w scope.toFindings

theorem exists_redex {typings rule scope sites} {v : Frame} (ok : M.checkTyping typings rule = .ok (scope, sites))
    (typed : WellTyped M.system.signature [] rule.lhs) (pattern : rule.lhs.isPattern)
    (closed : γ.WellTyped M.system.signature []) (holds : (M.model valid).holds v (rule.lhs.inst θ γ)) :
    ∃ w result, M.Redex rule scope sites θ γ v w result := by
  simp only [checkTyping, Checked.bind_eq_ok, Checked.pure_eq_ok, requireSome_eq_ok, Prod.mk.injEq] at ok
  obtain ⟨f, symbol, _, -, _, checked, rfl, rfl⟩ := ok
  obtain ⟨σ, values, same, state⟩ := holds
  obtain ⟨rfl, rfl⟩ : f = v.symbol ∧ rule.lhs.args.map (Term.inst θ γ) = values := by
    obtain ⟨τ, args, spine⟩ := Term.symbol?_eq_some.1 symbol
    rw [spine, Term.inst, Term.eval_apps, Term.eval, Term.sym_apps_inj] at same
    exact ⟨same.1, by simpa [spine] using same.2.2⟩
  obtain ⟨u, fits, stages, count, goal⟩ := state.fits_rootOf valid closed typed pattern
  obtain ⟨w, agrees, suits, satisfies⟩ := findings_sound valid closed typed pattern fits
  exact ⟨w, _, symbol, checkTerm_sound checked, fun i less => stages ▸ agrees.stages i (count ▸ less),
    goal.trans (agrees.meaning fits.result), suits, satisfies⟩

/-- The right side is in the goal if all its calls succeed. -/
theorem Redex.in_goal {rule scope sites v w result} (redex : M.Redex rule scope sites θ γ v w result)
    (typed : WellTyped M.system.signature [] rule.rhs) (closed : γ.WellTyped M.system.signature [])
    (succeed : ∀ site ∈ sites, M.Succeeds w θ γ site) : (M.model valid).goal v (rule.rhs.inst θ γ) := fun _ =>
  redex.goal ▸ (Lists.cons_iff.1
    (redex.typing.sound valid closed redex.suits redex.satisfies (by simpa using typed) succeed .nil)).1

/-- The pair for a site that is typed as a call of the layer. -/
private theorem exists_stagedPair {rule : Rule Nat} {sites : List Site} {site stages} (bounds : List Bound)
    (aligned : sites.map (fun site => (site.context, site.term)) = rule.saturated.rhs.subterms [])
    (mem : site ∈ sites) (starts : site.term.startsWith wanted) (typed : site.use = .call stages) :
    ∃ number, Pair.ofCall rule.saturated site.context site.term number ∈ rule.pairs wanted ∧
      ⟨⟨rule.saturated.number, number⟩, bounds, stages⟩ ∈ stagedPairs wanted rule.saturated.number bounds sites := by
  obtain ⟨index, found⟩ := List.getElem?_of_mem (l := sites.filter (·.term.startsWith wanted))
    (List.mem_filter.2 ⟨mem, starts⟩)
  refine ⟨index + 1, List.mem_of_getElem? (i := index) ?_,
    List.mem_filterMap.2 ⟨(site, index), List.mk_mem_zipIdx_iff_getElem?.2 found, by simp [typed]⟩⟩
  simp [Rule.pairs, Rule.calls, ← aligned, List.filter_map, Function.comp_def, found]

theorem callsAreBad (typed : M.system.WellTyped) (patterns : M.system.Patterns)
    (down : M.system.CallsBelow wanted M.Computable)
    {typings table}
    (ok : collectAll (M.system.rulesOf wanted) (M.checkRule typings wanted ·.saturated) = .ok table) :
    (M.model valid).CallsAreBad wanted fun before pair _ _ after => M.Linked table before pair after := by
  intro rule inLayer v θ γ closed holds outside
  have isRule := (System.mem_rulesOf.1 inLayer).1
  have ruleTyped := (typed _ isRule).saturated
  obtain ⟨part, passed, inTable⟩ := collectAll_eq_ok ok rule inLayer
  simp only [checkRule, Checked.bind_eq_ok, Checked.pure_eq_ok] at passed
  obtain ⟨⟨scope, sites⟩, checked, rfl⟩ := passed
  obtain ⟨w, _, redex⟩ := exists_redex checked ruleTyped.1
    (Rule.isPattern_saturated (patterns _ isRule).1 (patterns _ isRule).2) closed holds
  have aligned := redex.typing.subterms
  rw [List.flatMap_singleton] at aligned
  refine Classical.byContradiction fun noBadCall => outside (redex.in_goal ruleTyped.2.1 closed ?_)
  intro site mem g τ args stages term typedAt σ ⟨values, _⟩ v' atStages state
  have isSubterm : (site.context, site.term) ∈ rule.saturated.rhs.subterms [] := aligned ▸ List.mem_map_of_mem mem
  have callee : site.term.symbol? = some g := by simp [term]
  have evaluated : site.term.eval θ γ σ = (Term.sym g (τ.subst θ)).apps (args.map (Term.eval θ γ σ)) := by simp [term]
  rcases down rule inLayer _ isSubterm g callee with isWanted | computable
  case inr => exact evaluated ▸ computable v' _ _ state
  refine Classical.byContradiction fun bad => noBadCall ?_
  have isSort := state.isSort valid
  rw [← evaluated, ((ruleTyped.2.1.of_mem_subterms isSubterm).eval closed values).2, Ty.isSort_subst] at isSort
  obtain ⟨_, sort⟩ := Ty.isSort_iff.1 isSort
  obtain ⟨δ, call⟩ := Rule.exists_callValues (more := []) ruleTyped isSubterm closed values nofun (by simp [sort])
  obtain ⟨number, isPair, isEntry⟩ := exists_stagedPair scope.bounds aligned mem
    (by simpa [Term.startsWith, callee] using isWanted) typedAt
  refine ⟨_, isPair, δ, ⟨g, v'⟩, call.closed, call.lhs, ?_,
    redex.symbol, Pair.symbol?_ofCall callee, _, inTable isEntry, rfl, w, redex.satisfies.bounds, redex.stages,
      atStages⟩
  rw [call.rhs, Term.apps_nil]
  exact ⟨⟨_, _, evaluated, state⟩, fun goal => bad (goal state.suits.candidates)⟩

end Setting
end Finis.Staged
