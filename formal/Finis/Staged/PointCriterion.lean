import Finis.Pairs.Subterm
import Finis.Staged.Calls
import Finis.Staged.Descents

/-!
# The point criterion

It is the subterm criterion for arguments that are read at a *point*: each of their bound variables
becomes the one fixed variable of its type. So `x.M[x,x]` is below `x.get(y.M[x,y])`.

**Theorem.** The pairs that make the multiset smaller occur only finitely often in a chain of states.
A variable lies in every candidate, so to enter a former at the fixed variables is a descent.
-/

namespace Finis.Staged
open Certificate

/-- The fixed variable of each type. -/
def fixedVariables : Subst Ground := fun _ τ => .free 0 τ

/-- The body of an argument, at the fixed variables. -/
def atPoint (arg : Term Ground) : Term Ground := arg.body.subst fixedVariables

section
variable {S : System} {θ : Nat → Srt Ground} {γ : Valuation Ground} {Γ : Context Nat} {u : Term Nat}

theorem fixedVariables_typed {sig Γ} : fixedVariables.WellTyped sig Γ [] := fun _ τ _ => hasType_free 0 τ

theorem body_of_sort {V : Type} {t : Term V} (isSort : t.type.IsSort) : t.body = t := by
  cases t <;> simp_all

theorem exists_typed_body {sig} (typed : WellTyped sig Γ u) : ∃ Δ, WellTyped sig Δ u.body := by
  induction u generalizing Γ with
  | lam _ _ ih => exact ih (wellTyped_lam.1 typed)
  | _ => exact ⟨Γ, typed⟩

theorem atPoint_step (headed : S.Headed) {Γ} {s t : Term Ground} (typed : WellTyped S.signature Γ s)
    (isSort : s.body.type.IsSort) (step : Red S Γ s t) : t.body.type.IsSort ∧ Red S [] (atPoint s) (atPoint t) := by
  induction s generalizing Γ t with
  | lam τ body ih =>
    obtain ⟨next, inner, rfl⟩ := Red.of_lam headed step
    exact ih (t := next) (wellTyped_lam.1 typed) isSort inner
  | _ =>
    have stays : t.type.IsSort := (Stable.red.typed step typed).2 ▸ isSort
    rw [atPoint, atPoint, body_of_sort stays]
    exact ⟨stays, Stable.red.subst step fixedVariables_typed⟩

theorem atPoint_steps (headed : S.Headed) {s t : Term Ground} (typed : WellTyped S.signature [] s)
    (isSort : s.body.type.IsSort) (steps : Star (Red S []) s t) : Star (Red S []) (atPoint s) (atPoint t) := by
  induction steps with
  | refl => exact .refl
  | head step _ ih =>
    have ⟨stays, inner⟩ := atPoint_step headed typed isSort step
    exact .head inner (ih (Stable.red.typed step typed).1 stays)

theorem atPoint_inst (closed : γ.WellTyped S.signature []) (typed : WellTyped S.signature Γ u)
    (isSort : u.body.type.IsSort) :
    (u.inst θ γ).body.type.IsSort ∧ atPoint (u.inst θ γ) = u.body.eval θ γ fixedVariables := by
  induction u generalizing Γ with
  | lam τ body ih => simpa [atPoint] using ih (wellTyped_lam.1 typed) isSort
  | _ =>
    have stays := (typed.inst (θ := θ) closed).2 ▸ (Ty.isSort_subst θ _).2 isSort
    rw [atPoint, body_of_sort stays, typed.subst_eval closed, Subst.id_andThen]
    exact ⟨stays, rfl⟩

/-- An argument that is applied to the fixed variables reduces to its body at these. -/
theorem apps_fixed (closed : γ.WellTyped S.signature []) (typed : WellTyped S.signature Γ u)
    (isSort : u.body.type.IsSort) :
    Star (Red S []) ((u.eval θ γ fixedVariables).apps ((u.type.subst θ).inputs.map (.free 0)))
      (u.body.eval θ γ fixedVariables) := by
  induction u generalizing Γ with
  | lam τ body ih =>
    rw [wellTyped_lam] at typed
    refine .head ?_ (ih typed isSort)
    have same : body.eval θ γ fixedVariables = (body.eval θ γ fixedVariables.under).subst1 (.free 0 (τ.subst θ)) := by
      rw [typed.subst1_eval closed]
      exact typed.eval_congr closed fun | 0, _, found => by cases found; rfl | _ + 1, _, _ => rfl
    rw [same, Term.eval]
    exact (Red.beta _ _ _).apps _
  | _ =>
    obtain ⟨_, sort⟩ := Ty.isSort_iff.1 isSort
    simp only [Term.body] at sort ⊢
    rw [sort]
    exact .refl

theorem typed_apps_fixed {sig} {t : Term Ground} {τ} (typed : HasType sig [] t τ) :
    WellTyped sig [] (t.apps (τ.inputs.map (.free 0))) :=
  (hasType_apps (τ := .sort τ.result).2 ⟨by simpa [Function.comp_def, Ty.arrows_inputs_result] using typed, by simp⟩).1

end

namespace Setting
variable (M : Setting)

/-- The bodies that descents reach from a term. Its size is enough `fuel`. -/
def pointParts : (fuel : Nat) → Term Nat → List (Term Nat)
  | 0, _ => []
  | fuel + 1, t =>
    match t.symbol?.filter fun c => M.isFormer c && (M.declared c).result.constructor?.isSome with
    | none => []
    | some c => ((M.declared c).inputs.zip t.args).flatMap fun (declared, arg) =>
      if declared.result.constructor?.isSome ∧ arg.body.type.IsSort then arg.body :: pointParts fuel arg.body else []

def isBelowAtPoint (large small : Term Nat) : Bool :=
  (M.pointParts large.size large.body).any fun part => part.rename (fun _ => 0) = small.body.rename fun _ => 0

def pointCriterion (projections : List Projection) (removed : List PairId) (pairs : List Pair) :
    Checked (List Pair) := do
  let step := "pointCriterion"
  requireProjections M.system.signature step projections
  checkAll projections fun projection =>
    require (∀ input ∈ atPositions projection.positions (M.declared projection.name).inputs,
      input.result.constructor?.isSome) step projection.name "the type of a projected argument's body is a variable"
  removePairs step removed (pairs := pairs) fun pair => do
    checkAll [pair.lhs, pair.rhs] fun side => do
      require (projectionOf projections side.symbol?).isSome step (side.symbol?.getD "") "the symbol has no projection"
      require (∀ arg ∈ side.args, arg.body.type.IsSort) step pair.id.text "it is not second-order"
    return compareMultisets M.isBelowAtPoint (projected projections pair.lhs) (projected projections pair.rhs)

variable {M} {θ : Nat → Srt Ground} {γ : Valuation Ground} {v : Environment}

theorem fixed_members (headed : M.system.Headed) (saturated : ∀ a, Saturated M.system (v.types a))
    {Ts : List StagedType} {types : List (Ty Ground)} (count : Ts.length = types.length) :
    Pointwise (M.meaning v) Ts (types.map (.free 0)) :=
  Lists.map_right.2 <| Pointwise.iff_getElem.2
    ⟨count, fun _ T τ _ _ => (meaning_saturated_of headed saturated T).free headed τ⟩

theorem pointParts_sound (headed : M.system.Headed) (closed : γ.WellTyped M.system.signature []) {fuel Γ t part}
    (typed : WellTyped M.system.signature Γ t) (mem : part ∈ M.pointParts fuel t) :
    Plus M.Descends (t.eval θ γ fixedVariables) (part.eval θ γ fixedVariables) := by
  induction fuel generalizing Γ t with
  | zero => cases mem
  | succ fuel ih =>
    rw [pointParts] at mem
    split at mem
    · cases mem
    next c found =>
    obtain ⟨symbol, isFormer, isCon⟩ := by simpa only [Option.filter_eq_some_iff, Bool.and_eq_true] using found
    obtain ⟨K, result⟩ := Option.isSome_iff_exists.1 isCon
    obtain ⟨⟨declared, arg⟩, inZip, inArg⟩ := List.mem_flatMap.1 mem
    obtain ⟨⟨bodyIsCon, isSort⟩, reached⟩ := List.mem_ite_nil_right.1 inArg
    obtain ⟨index, atIndex⟩ := List.getElem?_of_mem inZip
    obtain ⟨isInput, isArg⟩ := List.getElem?_zip_eq_some.1 atIndex
    have argTyped := typed.arg (List.mem_of_getElem? isArg)
    have argInstance := argTyped.eval (θ := θ) closed fixedVariables_typed
    have whole := (typed.eval (θ := θ) closed fixedVariables_typed).1
    obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
    rw [Term.eval_apps, Term.eval] at whole ⊢
    have isInstance : (args.map (Term.eval θ γ fixedVariables))[index]? = some (arg.eval θ γ fixedVariables) := by
      simp [show args[index]? = some arg by simpa using isArg]
    obtain ⟨_, _, sameInput, type⟩ := declared_of_argument whole isInstance
    cases isInput.symm.trans sameInput
    have enters : M.Enters c _ _ := .mk isFormer result isInstance isInput bodyIsCon (typed_apps_fixed argInstance)
      fun v saturated => fixed_members headed saturated (by rw [← argInstance.2, type]; simp)
    have first : Plus M.Descends _ _ :=
      ⟨_, .inr ⟨c, τ.subst θ, _, rfl, enters⟩, (apps_fixed closed argTyped isSort).mono fun _ _ => .inl⟩
    rcases List.mem_cons.1 reached with rfl | deeper
    · exact first
    · exact first.then_star (ih (exists_typed_body argTyped).choose_spec deeper).star

/-- Descents end on an argument of a state, at the fixed variables, unless its body's type is a variable. -/
theorem IsState.point_ends (valid : M.Valid) {f τ args} (state : M.IsState v f τ args) {index : Nat} {arg}
    (found : args[index]? = some arg)
    (isCon : ∀ input, (M.declared f).inputs[index]? = some input → input.result.constructor?.isSome) :
    SN M.Descends (arg.apps (arg.type.inputs.map (.free 0))) := by
  obtain ⟨declared, _, isInput, type⟩ := declared_of_argument state.typed found
  obtain ⟨T, inScheme, erases⟩ : ∃ T, (M.inputs f)[index]? = some T ∧ T.atInfinity = unbounded declared := by
    simpa only [List.getElem?_map, isInput, Option.map_some, Option.map_eq_some_iff]
      using congrArg (·[index]?) (valid.inputs_eq f)
  have count := congrArg (·.inputs.length) erases
  have result := congrArg StagedType.result erases
  simp only [StagedType.inputs_atInfinity, inputs_stagedType, List.length_map] at count
  rw [StagedType.result_atInfinity, result_stagedType] at result
  have saturated (a) := (state.suits.candidates a).saturated
  have member := meaning_apps ((Pointwise.iff_getElem.1 state.arguments).2 index _ _ inScheme found)
    (fixed_members valid.headed saturated (types := arg.type.inputs) (by simp [type, count]))
    (typed_apps_fixed ⟨state.typed.of_apps.2 arg (List.mem_of_getElem? found), rfl⟩)
  obtain ⟨K, s, params, isSort⟩ : ∃ K s params, T.result = .con K s params := by
    have := isCon _ isInput
    cases body : declared.result <;> cases staged : T.result <;> simp [body, staged, Srt.constructor?] at this result ⊢
  rw [isSort, meaning_con] at member
  exact valid.descents_end _ _ (List.forall_mem_map.2 fun _ _ => meaning_saturated_of valid.headed saturated _) member

theorem pointCriterion_sound {valid : M.Valid} (c : Chain M.system) {frames : Nat → Frame}
    {projections removed pairs rest}
    (states : ∀ n, (M.model valid).holds (frames n) (c.lhs n))
    (ok : M.pointCriterion projections removed pairs = .ok rest) : c.Eventually pairs → c.Eventually rest := by
  simp only [pointCriterion, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨-, areCon, removal⟩ := ok
  have checked := removePairs_sound removal
  simp only [Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok, Checked.pure_eq_ok,
    List.forall_mem_cons] at checked
  have left {n arg} (mem : c.pair n ∈ pairs) (isArg : arg ∈ (c.pair n).lhs.args) :=
    atPoint_inst (θ := c.θ n) (c.closed n) ((c.wellFormed n).lhsTyped.arg isArg)
      ((checked _ mem).choose_spec.1.1.1.2 arg isArg)
  have right {n arg} (mem : c.pair n ∈ pairs) (isArg : arg ∈ (c.pair n).rhs.args) :=
    atPoint_inst (θ := c.θ n) (c.closed n) ((c.wellFormed n).rhsTyped.arg isArg)
      ((checked _ mem).choose_spec.1.1.2.1.2 arg isArg)
  refine c.multiset_criterion (Plus M.Descends) (projected projections ·.lhs) (projected projections ·.rhs)
    (fun _ => M.isBelowAtPoint) (fun n arg => atPoint (arg.inst (c.θ n) (c.γ n))) (fun pair mem => ?_)
    (fun n mem arg isProjected => ?_) (fun n mem large inLeft small inRight below => ?_) fun n mem _ => ?_
  · obtain ⟨_, ⟨_, rfl⟩, oriented⟩ := checked pair mem
    exact oriented
  · have isArg := mem_of_mem_atPositions isProjected
    obtain ⟨_, ⟨⟨⟨hasProjection, sorts⟩, _⟩, _⟩, _⟩ := checked _ mem
    obtain ⟨projection, found⟩ := Option.isSome_iff_exists.1 hasProjection
    obtain ⟨position, listed, atPosition⟩ := List.mem_filterMap.1 isProjected
    obtain ⟨τ, args, spine, state⟩ := states n
    have symbol := congrArg Term.symbol? spine
    have arguments := congrArg Term.args spine
    rw [Term.symbol?_eval (c.wellFormed n).headed] at symbol
    rw [Term.args_eval (c.wellFormed n).headed] at arguments
    rw [found] at listed
    simp only [projectionOf, symbol, Term.symbol?_apps, Term.symbol?_sym, Option.bind_some] at found
    have name : projection.name = (frames n).symbol := by simpa using List.find?_some found
    have typed := (c.wellFormed n).lhsTyped.arg isArg
    have ends := state.point_ends valid (index := position - 1) (arg := arg.inst (c.θ n) (c.γ n))
      (by simpa [atPosition] using (congrArg (·[position - 1]?) arguments).symm)
      fun input isInput => areCon _ (List.mem_of_find?_eq_some found) _
        (List.mem_filterMap.2 ⟨_, listed, name ▸ isInput⟩)
    rw [(typed.inst (c.closed n)).2, ← typed.eval_closed (c.closed n) fixedVariables] at ends
    rw [(left mem isArg).2]
    exact SN.iff_acc.1 (ends.star ((apps_fixed (c.closed n) typed (sorts _ isArg)).mono fun _ _ => .inl)).plus
  · obtain ⟨part, isPart, same⟩ := List.any_eq_true.1 below
    have samePoint := congrArg (Term.eval (c.θ n) (c.γ n) fixedVariables) (of_decide_eq_true same)
    rw [Term.eval_rename, Term.eval_rename] at samePoint
    have isArg := mem_of_mem_atPositions inLeft
    rw [(left mem isArg).2, (right mem (mem_of_mem_atPositions inRight)).2, ← show part.eval _ _ fixedVariables =
      small.body.eval _ _ fixedVariables from samePoint]
    exact pointParts_sound valid.headed (c.closed n)
      (exists_typed_body ((c.wellFormed n).lhsTyped.arg isArg)).choose_spec isPart
  · have rigid : (c.pair n).isCollapsing = false := by
      have := (checked _ mem).choose_spec.1.1.2.1.1
      cases symbol : (c.pair n).rhs.symbol? <;> simp [symbol, projectionOf, Pair.isCollapsing] at this ⊢
    have args := (c.connects rigid).args
    rw [Term.args_eval (Pair.headed_rhs rigid), Term.args_eval (c.wellFormed _).headed, Lists.map_left,
      Lists.map_right, Pointwise.iff_getElem] at args
    simp only [projected, c.symbol?_next rigid, Lists.map_left, Lists.map_right]
    refine pointwise_atPositions args.1 fun _ _ a b isRight isLeft => ?_
    have isArg := List.mem_of_getElem? isRight
    exact ((atPoint_steps valid.headed (((c.wellFormed n).rhsTyped.arg isArg).inst (c.closed n)).1 (right mem isArg).1
      (args.2 _ a b isRight isLeft)).mono fun _ _ => .inl).eq_or_plus

end Setting
end Finis.Staged
