import Finis.Computability.Access
import Finis.Computability.Basic
import Finis.Computability.Closure
import Finis.Loops.Match

/-!
# Accessible metavariables

They are those that are reached from the arguments of a left side through binders, accessible
arguments, eliminators and unfoldings, and those without arguments whose sort has level 0.

**Theorem** (`Access.metas_sound`). If the arguments of an instance of a left side are computable,
then so are the values of its accessible metavariables. The same holds of each larger set that is
`Inherited` by parts in the same ways.
-/

namespace Finis

open Typing Loops

/-- Whether `t` does without the variable `i` that is bound outside it. -/
def Term.avoids (t : Term Nat) (i : Nat) : Bool := t.rename (fun j => if j = i then i + 1 else j) = t

/-- The result of a step with `rule` at the head of `t`, which stands below the binders `Δ`. -/
def Rule.rewrite (rule : Rule Nat) (sig : Signature) (Δ : Context Nat) (t : Term Nat) : Option (Term Nat) :=
  let redex := t.head.apps (t.args.take rule.lhs.args.length)
  let typed := rule.substTypes (assignment (guessTypes rule.lhs redex))
  let values := guessValues 0 typed.lhs redex
  if typed.lhs.fill values.valuation 0 = redex ∧
      ∀ x ∈ values, isWellTyped sig (x.1.params.reverse ++ Δ) x.2 ∧ x.2.type = x.1.result then
    some ((typed.rhs.fill values.valuation 0).apps (t.args.drop rule.lhs.args.length))
  else none

namespace Access

variable (A : Access) (sig : Signature)

/-- The parts of `t` that are computable if `t` is, each below its binders. -/
def parts (Δ : Context Nat) (t : Term Nat) : List (Context Nat × Term Nat) :=
  let body := match t with
    | .lam τ body => [(τ :: Δ, body)]
    | _ => []
  let function := match t with
    | .app s (.bound i _) => if (s.head matches .mvar _ _) && s.avoids i then [s] else []
    | _ => []
  let principal := match t with
    | .app (.app (.sym f τ) s) (.bound i _) =>
      let hasRule (e : Eliminator) := e.symbol = f && e.type.subst (assignment (typeBindings e.type τ)) = τ
      if A.eliminators.any hasRule && s.avoids i then [s] else []
    | _ => []
  let rules := A.unfoldings.filter (·.lhs.symbol? = t.symbol?)
  let reducts := (rules.filterMap (·.rewrite sig Δ t)).filter fun u =>
    (u.subterms Δ).length < (t.subterms Δ).length
  body ++ (A.accessibleArgs t ++ function ++ principal ++ reducts).map (Δ, ·)

/-- All that fewer than `rounds` steps to `parts` reach. -/
def reach : Nat → List (Context Nat × Term Nat) → List (Context Nat × Term Nat)
  | 0, _ | _, [] => []
  | rounds + 1, start => start ++ reach rounds (start.flatMap fun x => A.parts sig x.1 x.2).eraseDups

/-- The accessible metavariables of a left side. -/
def metas (lhs : Term Nat) : List (MetaVar Nat) :=
  let exposed := (A.reach sig lhs.size (lhs.args.map ([], ·))).filterMap fun
    | (_, .mvar M args) => if distinctVariables args then some M else none
    | _ => none
  exposed ++ (lhs.args.flatMap Term.metas).filter fun M =>
    M.params.isEmpty && M.result.IsSort && M.result.result.isBasic A.levels

/-- Whether each metavariable of the right side is accessible on the left. -/
def covers (rule : Rule Nat) : Bool :=
  let accessible := A.metas sig rule.lhs
  rule.rhs.metas.all (· ∈ accessible)

variable {S : System} {accessible : Accessibility}

/-- `Q` holds the computable terms, and passes to the parts of a term as they do. -/
structure Inherited (C : Computability S A.accessible) (Q : Term Ground → Prop) : Prop where
  computable {t} : C t → Q t
  sn {t} : Q t → SN (Red S []) t
  subst1 {τ body s} : Q (.lam τ body) → C s → s.type = τ → Q (body.subst1 s)
  argument {f τ args u} : Q ((Term.sym f τ).apps args) → u ∈ args → A.accessible f τ u → Q u
  function {t input output} : HasType S.signature [] t (.arrow input output) →
    (∀ s, C s → s.type = input → Q (.app t s)) → Q t
  unfold (i : Instance S []) {rest} : i.rule ∈ A.unfoldings → Q (i.lhs.apps rest) → Q (i.rhs.apps rest)
  eliminators {t} : A.eliminators ≠ [] → Q t → C t

theorem inherited (C : Computability S A.accessible) : A.Inherited C C where
  computable := id
  sn := C.sn
  subst1 := C.subst1
  argument := C.accessible_arg
  function typed := (C.arrow_iff typed).2
  unfold i _ _ computable := C.red computable ((Red.rule i).apps _)
  eliminators _ := id

variable {A} {C : Computability S A.accessible} {Q : Term Ground → Prop} {θ : Nat → Srt Ground}
  {γ : Valuation Ground} {Δ : Context Nat} {t u : Term Nat} {σ : Subst Ground}

/-- One variable may get another value, which those that avoid it do not see. -/
private theorem exists_update (values : C.Subst (Δ.map (Ty.subst θ)) σ) {i τ s} (found : Δ[i]? = some τ)
    (computable : C s) (type : s.type = τ.subst θ) :
    ∃ σ', C.Subst (Δ.map (Ty.subst θ)) σ' ∧ σ' i (τ.subst θ) = s ∧
      ∀ u : Term Nat, u.avoids i → u.eval θ γ σ' = u.eval θ γ σ := by
  refine ⟨fun j υ => if j = i then s else σ j υ, fun j υ h => ?_, by simp, fun u avoids => ?_⟩
  · dsimp only
    split
    · subst j; exact ⟨computable, by simpa [found, type] using h⟩
    · exact values j υ h
  · rw [← of_decide_eq_true avoids, Term.eval_rename, Term.eval_rename]
    congr 1; funext j υ
    by_cases same : j = i <;> simp [same]

/-- `t x`, for a variable `x` that `t` avoids, stands for `t` at any computable argument. -/
private theorem applied {i τ} (typed : WellTyped S.signature Δ (.app t (.bound i τ))) (avoids : t.avoids i)
    (holds : C.Always Q θ γ Δ (.app t (.bound i τ))) (values : C.Subst (Δ.map (Ty.subst θ)) σ) (s)
    (computable : C s) (type : s.type = τ.subst θ) : Q (.app (t.eval θ γ σ) s) := by
  obtain ⟨σ', values, updated, others⟩ :=
    exists_update (γ := γ) values (wellTyped_bound.1 (wellTyped_app.1 typed).2.1) computable type
  simpa [updated, others t avoids] using holds σ' values

private theorem exists_subst {args : List (Term Nat)} (distinct : distinctVariables args)
    (typed : ∀ arg ∈ args, WellTyped S.signature Δ arg) {wanted}
    (fit : C.Args wanted ((args.map Term.type).map (Ty.subst θ))) :
    ∃ σ, C.Subst (Δ.map (Ty.subst θ)) σ ∧ args.map (Term.eval θ γ σ) = wanted := by
  simp only [distinctVariables, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at distinct
  induction args generalizing wanted with
  | nil => exact ⟨_, .frees _, by simpa using fit.2⟩
  | cons arg args ih =>
    obtain ⟨s, rest, rfl, type, types⟩ := List.map_eq_cons_iff.1 fit.2
    have all := List.forall_mem_cons.1 fit.1
    rw [List.forall_mem_cons] at typed distinct
    obtain ⟨⟨isBound, bound⟩, nodup⟩ := distinct
    rw [List.map_cons, List.nodup_cons] at nodup
    obtain ⟨σ, values, rfl⟩ := ih typed.2 ⟨all.2, types⟩ ⟨bound, nodup.2⟩
    match arg, isBound with
    | .bound i τ, _ =>
      obtain ⟨σ', values, updated, others⟩ := exists_update (γ := γ) values (wellTyped_bound.1 typed.1) all.1 type
      refine ⟨σ', values, ?_⟩
      rw [List.map_cons, Term.eval, updated, List.map_congr_left fun v mem => others v ?_]
      match v, bound v mem with
      | .bound j _, _ =>
        have : j ≠ i := fun same => nodup.1 (List.mem_map.2 ⟨_, mem, by simp [Term.asBound?, same]⟩)
        simp [Term.avoids, this]

private theorem rewrite_sound (typed : S.WellTyped) (closed : γ.WellTyped S.signature []) {rule}
    (isRule : rule ∈ S.rules) (coherent : Coherent (rule.lhs.metas ++ rule.rhs.metas))
    (termTyped : WellTyped S.signature Δ t) (result : rule.rewrite S.signature Δ t = some u) :
    WellTyped S.signature Δ u ∧ ∀ σ, σ.WellTyped S.signature (Δ.map (Ty.subst θ)) [] →
      ∃ (i : Instance S []) (rest : _), i.rule = rule ∧ t.eval θ γ σ = i.lhs.apps rest ∧
        u.eval θ γ σ = i.rhs.apps rest := by
  simp only [Rule.rewrite, Option.ite_none_right_eq_some, Option.some.injEq] at result
  generalize assignment (guessTypes rule.lhs _) = η at result
  generalize guessValues 0 (rule.substTypes η).lhs _ = values at result
  obtain ⟨⟨matched, fit⟩, rfl⟩ := result
  have valuesTyped : values.valuation.WellTyped S.signature Δ := fun M => by
    unfold Values.valuation
    cases found : values.lookup M with
    | none => exact Valuation.blank_typed M
    | some value =>
      obtain ⟨before, after, rfl, _⟩ := List.lookup_eq_some_iff.1 found
      exact (fit (M, value) (by simp)).imp_left isWellTyped_sound
  let alone : System := { S with rules := [rule] }
  let i : Instance alone Δ := ⟨rule, η, _, .head _, (typed _ isRule).substTypes η, valuesTyped⟩
  have whole : t = i.lhs.apps (t.args.drop rule.lhs.args.length) := by
    rw [show i.lhs = _ from matched, ← Term.apps_append, List.take_append_drop, t.apps_head_args]
  generalize t.args.drop rule.lhs.args.length = rest at whole ⊢
  subst whole
  refine ⟨(Stable.red.typed ((Red.rule i).apps rest) termTyped).1, fun σ hσ => ?_⟩
  have step := (ByRule.substTypes (S := alone) (List.forall_mem_singleton.2 coherent) ⟨i, rfl, rfl⟩ θ).fill closed
  rw [List.append_nil] at step
  obtain ⟨j, left, right⟩ := Stable.byRule.subst step hσ
  rw [← i.lhs_typed.1.eval_eq closed] at left
  rw [← i.rhs_typed.1.eval_eq closed] at right
  have same : j.rule = rule := List.mem_singleton.1 j.isRule
  exact ⟨⟨j.rule, j.types, j.values, same ▸ isRule, j.ruleTyped, j.valuesTyped⟩, _, same,
    (Term.eval_apps ..).trans (congrArg (Term.apps · _) left),
    (Term.eval_apps ..).trans (congrArg (Term.apps · _) right)⟩

section
variable (typed : S.WellTyped) (valid : A.Valid S) (inherited : A.Inherited C Q)
  (closed : γ.WellTyped S.signature [])
include inherited closed

theorem accessibleArgs_sound (termTyped : WellTyped S.signature Δ t) (holds : C.Always Q θ γ Δ t)
    (mem : u ∈ A.accessibleArgs t) : WellTyped S.signature Δ u ∧ C.Always Q θ γ Δ u := by
  obtain ⟨isArg, test⟩ := List.mem_filter.1 mem
  obtain ⟨f, τ, shape, isAccessible⟩ := isAccessible_sound test
  refine ⟨termTyped.arg isArg, fun σ values => ?_⟩
  have whole := holds σ values
  rw [shape, Term.eval_apps, Term.eval] at whole
  exact inherited.argument whole (List.mem_map_of_mem isArg)
    (isAccessible θ γ σ (values.eval (termTyped.arg isArg) closed).2)

include typed valid

private theorem parts_sound (termTyped : WellTyped S.signature Δ t) (holds : C.Always Q θ γ Δ t) :
    ∀ x ∈ A.parts S.signature Δ t, WellTyped S.signature x.1 x.2 ∧ C.Always Q θ γ x.1 x.2 := by
  simp only [parts, List.forall_mem_append, List.forall_mem_map]
  refine ⟨?body, ⟨⟨fun u => accessibleArgs_sound inherited closed termTyped holds, ?function⟩, ?principal⟩, ?reducts⟩
  case body =>
    split
    case h_2 => nofun
    rename_i τ body
    have bodyTyped := wellTyped_lam.1 termTyped
    refine List.forall_mem_singleton.2 ⟨bodyTyped, fun σ values => ?_⟩
    have whole := holds (fun i => σ (i + 1)) fun i => values (i + 1)
    rw [Term.eval] at whole
    exact bodyTyped.eval_tail closed σ ▸ inherited.subst1 whole (values 0 _ rfl).1 (values 0 _ rfl).2
  case function =>
    split
    case h_2 => nofun
    simp only [List.mem_ite_nil_right, List.mem_singleton, Bool.and_eq_true]
    rintro s ⟨⟨-, avoids⟩, rfl⟩
    obtain ⟨function, -, _, type⟩ := wellTyped_app.1 termTyped
    refine ⟨function, fun σ values => ?_⟩
    exact inherited.function (type ▸ values.eval function closed) (applied termTyped avoids holds values)
  case principal =>
    split
    case h_2 => nofun
    simp only [List.mem_ite_nil_right, List.mem_singleton, Bool.and_eq_true, List.any_eq_true,
      decide_eq_true_eq]
    rename_i f τ _ i υ
    rintro s ⟨⟨⟨e, mem, rfl, instanceOf⟩, avoids⟩, rfl⟩
    generalize assignment (typeBindings e.type τ) = η at instanceOf
    subst instanceOf
    obtain ⟨⟨-, types⟩, arguments⟩ := WellTyped.of_apps (t := .sym _ _) (args := [s, .bound i υ]) termTyped
    obtain ⟨sort, rfl, -⟩ : .sort (e.sort.subst η) = s.type ∧ e.input.subst η = υ ∧ _ := by
      simpa [Eliminator.type] using types
    have sTyped := arguments s (by simp)
    obtain ⟨rule, isRule, fits⟩ := valid.eliminators e mem
    refine ⟨sTyped, fun σ values => inherited.computable ?_⟩
    refine Eliminator.computable (θ := fun a => (η a).subst θ) C fits typed isRule (fun _ _ _ h => h.2 e mem)
      (by simpa [← sort, Srt.subst_subst] using values.eval sTyped closed) fun v computable type => ?_
    have whole := applied termTyped (by simpa [Term.avoids] using avoids) holds values v computable
      (by rw [type, Ty.subst_subst])
    simpa [Ty.subst_subst] using inherited.eliminators (List.ne_nil_of_mem mem) whole
  case reducts =>
    intro u mem
    obtain ⟨rule, listed, result⟩ := List.mem_filterMap.1 (List.mem_filter.1 mem).1
    replace listed := (List.mem_filter.1 listed).1
    have ⟨isRule, coherent⟩ := valid.unfoldings rule listed
    have ⟨uTyped, steps⟩ := rewrite_sound (θ := θ) typed closed isRule coherent termTyped result
    refine ⟨uTyped, fun σ values => ?_⟩
    obtain ⟨i, rest, rfl, left, right⟩ := steps σ values.typed
    exact right ▸ inherited.unfold i listed (left ▸ holds σ values)

private theorem reach_sound {rounds} {start : List (Context Nat × Term Nat)}
    (all : ∀ x ∈ start, WellTyped S.signature x.1 x.2 ∧ C.Always Q θ γ x.1 x.2) :
    ∀ x ∈ A.reach S.signature rounds start, WellTyped S.signature x.1 x.2 ∧ C.Always Q θ γ x.1 x.2 := by
  fun_induction A.reach S.signature rounds start with
  | case1 | case2 => nofun
  | case3 _ start _ ih =>
    refine List.forall_mem_append.2 ⟨all, ih fun x mem => ?_⟩
    obtain ⟨y, isStart, isPart⟩ := List.mem_flatMap.1 (List.mem_eraseDups.1 mem)
    exact parts_sound typed valid inherited closed (all y isStart).1 (all y isStart).2 x isPart

theorem metas_sound {lhs : Term Nat} (lhsTyped : WellTyped S.signature [] lhs) (pattern : lhs.isPattern)
    (arguments : ∀ u ∈ lhs.args, Q (u.inst θ γ)) {M} (mem : M ∈ A.metas S.signature lhs) :
    C.Value Q γ (M.subst θ) := by
  intro wanted fit
  rcases List.mem_append.1 mem with exposed | basic
  · obtain ⟨⟨Δ, t⟩, reached, shape⟩ := List.mem_filterMap.1 exposed
    have ⟨termTyped, holds⟩ := reach_sound (θ := θ) typed valid inherited closed (List.forall_mem_map.2 fun u mem =>
      ⟨lhsTyped.arg mem, fun σ _ => (lhsTyped.arg mem).eval_closed closed σ ▸ arguments u mem⟩) _ reached
    match t, shape with
    | .mvar N args, shape =>
      obtain ⟨distinct, rfl⟩ : distinctVariables args ∧ N = M := by simpa using shape
      obtain ⟨inner, types⟩ := wellTyped_mvar.1 termTyped
      obtain ⟨σ, values, rfl⟩ := exists_subst (θ := θ) (γ := γ) distinct inner (by rwa [types])
      simpa using holds σ values
  · simp only [List.mem_filter, List.mem_flatMap, Bool.and_eq_true, List.isEmpty_iff, decide_eq_true_eq,
      Ty.isSort_iff] at basic
    obtain ⟨⟨u, isArg, inside⟩, ⟨plain, b, sort⟩, zero⟩ := basic
    have value : HasType S.signature [] (γ (M.subst θ)) (.sort (b.subst θ)) := by
      simpa [plain, sort] using closed (M.subst θ)
    rw [value.1.subst_closed]
    refine inherited.computable (C.of_level_zero A.positive value ?_ ?_)
    · exact Srt.isBasic_sound (by simpa [sort] using zero) θ
    · exact .of_pattern (Term.isPattern_of_mem_args pattern isArg) (lhsTyped.arg isArg)
        (inherited.sn (arguments u isArg)) inside

/-- The metavariables of the right side of an accessible rule have values as good as the arguments
of its left side. -/
theorem covers_sound {rule : Rule Nat} (lhsTyped : WellTyped S.signature [] rule.lhs) (pattern : rule.lhs.isPattern)
    (covered : A.covers S.signature rule) (arguments : ∀ u ∈ rule.lhs.args, Q (u.inst θ γ)) :
    ∀ M ∈ rule.rhs.metas, C.Value Q γ (M.subst θ) := fun M mem =>
  metas_sound typed valid inherited closed lhsTyped pattern arguments
    (of_decide_eq_true (List.all_eq_true.1 covered M mem))

end

end Access

end Finis
