import Finis.Terms.Steps

/-!
# The β-steps within a step of an hrs

A loop's terms may hold metavariables, so a normal form is computed once for all their values.

**Theorem** (`betaSteps_normalise`, `normal_fill`). If the values are normal and no abstractions,
then the instance of a term β-reduces to the instance of its computed normal form, which is normal.
-/

namespace Finis.Loops

variable {V : Type}

/-- `Normal false t`: `t` has no β-redex, and no metavariable with arguments. `Normal true t`:
nor is it an abstraction, so it may be applied. -/
inductive Normal : Bool → Term V → Prop where
  | sym {isApplied f τ} : Normal isApplied (.sym f τ)
  | bound {isApplied i τ} : Normal isApplied (.bound i τ)
  | free {isApplied M} : Normal isApplied (.mvar M [])
  | app {isApplied s t} : Normal true s → Normal false t → Normal isApplied (.app s t)
  | lam {τ body} : Normal false body → Normal false (.lam τ body)

variable {isApplied : Bool} {s t u : Term V} {γ : Valuation V}

theorem Normal.weaken (normal : Normal true t) : Normal isApplied t := by
  cases normal <;> constructor <;> assumption

theorem Normal.no_step {Γ} (normal : Normal isApplied t) : ¬ Anywhere Beta Γ t u := by
  intro step
  induction step generalizing isApplied with
  | root beta =>
    obtain ⟨_, _, _, rfl, _⟩ := beta
    cases normal with | app function _ => cases function
  | function _ ih => cases normal with | app function _ => exact ih function
  | argument _ ih => cases normal with | app _ argument => exact ih argument
  | body _ ih => cases normal with | lam body => exact ih body

theorem Normal.rename (normal : Normal isApplied t) (ρ) : Normal isApplied (t.rename ρ) := by
  induction normal generalizing ρ <;> simp only [Term.rename, List.map_nil] <;>
    constructor <;> apply_assumption

theorem Normal.subst (normal : Normal isApplied t) {σ : Subst V}
    (values : ∀ i τ, Normal true (σ i τ)) : Normal isApplied (t.subst σ) := by
  induction normal generalizing σ with
  | sym => simpa using .sym
  | bound => simpa using (values _ _).weaken
  | free => simpa using .free
  | app _ _ ihs iht => simpa using .app (ihs values) (iht values)
  | lam _ ih =>
    rw [Term.subst]
    exact .lam (ih fun | 0, _ => .bound | i + 1, τ => (values i τ).rename _)

/-- What holds of the arguments and of bound variables holds of the substitution for parameters. -/
theorem push_shift_all {P : Term V → Prop} {args : List (Term V)} (all : ∀ arg ∈ args, P arg)
    (bound : ∀ i τ, P (.bound i τ)) (depth i τ) : P (Subst.push args (.shift depth) i τ) := by
  rw [Subst.push_apply]
  cases found : args.reverse[i]? with
  | none => exact bound _ _
  | some arg => exact all arg (List.mem_reverse.1 (List.mem_of_getElem? found))

/-- Whether a term has no β-redex, and no abstraction as an argument of a metavariable. -/
def isNormal (isApplied : Bool) : Term V → Bool
  | .sym _ _ | .bound _ _ => true
  | .app s t => isNormal true s && isNormal false t
  | .lam _ body => !isApplied && isNormal false body
  | .mvar _ args => (args.map fun arg => isNormal true arg).all id

theorem normal_fill (test : isNormal isApplied t = true) (values : ∀ M, Normal true (γ M))
    (depth : Nat) : Normal isApplied (t.fill γ depth) := by
  induction t generalizing isApplied depth with
  | sym => simpa using .sym
  | bound => simpa using .bound
  | app s t ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa [isNormal] using test
    simpa using .app (ihs hs depth) (iht ht depth)
  | lam τ body ih =>
    obtain ⟨rfl, normal⟩ := by simpa [isNormal] using test
    simpa using .lam (ih normal _)
  | mvar M args ih =>
    have all : ∀ arg ∈ args, isNormal true arg = true := by simpa [isNormal] using test
    rw [Term.fill]
    refine (values M).weaken.subst (push_shift_all ?_ (fun _ _ => .bound) depth)
    simpa using fun arg mem => ih arg mem (all arg mem) depth

/-- Any number of β-steps. They do not depend on the binders. -/
def BetaSteps (s t : Term V) : Prop := ∀ Γ, Star (Anywhere Beta Γ) s t

theorem BetaSteps.refl : BetaSteps t t := fun _ => .refl

theorem BetaSteps.trans (first : BetaSteps s t) (second : BetaSteps t u) : BetaSteps s u :=
  fun Γ => (first Γ).trans (second Γ)

theorem BetaSteps.app {s' t'} (function : BetaSteps s s') (argument : BetaSteps t t') :
    BetaSteps (.app s t) (.app s' t') := fun Γ =>
  ((function Γ).map (Term.app · t) fun _ _ => .function).trans
    ((argument Γ).map (Term.app s') fun _ _ => .argument)

theorem BetaSteps.lam {τ} (body : BetaSteps s t) : BetaSteps (.lam τ s) (.lam τ t) :=
  fun Γ => (body (τ :: Γ)).map (Term.lam τ) fun _ _ => .body

theorem beta_subst {Γ} (step : Anywhere Beta Γ s t) (Δ) (σ : Subst V) :
    Anywhere Beta Δ (s.subst σ) (t.subst σ) := by
  induction step generalizing Δ σ with
  | root beta =>
    obtain ⟨τ, body, argument, rfl, rfl⟩ := beta
    exact .root ⟨τ, _, _, by simp, Term.subst_subst1 body argument σ⟩
  | function _ ih => simpa using .function (ih Δ σ)
  | argument _ ih => simpa using .argument (ih Δ σ)
  | body _ ih => simpa using .body (ih _ _)

theorem BetaSteps.subst (steps : BetaSteps s t) (σ : Subst V) : BetaSteps (s.subst σ) (t.subst σ) :=
  fun Γ => (steps Γ).map (Term.subst σ) fun _ _ step => beta_subst step Γ σ

theorem Normal.betaSteps_subst (normal : Normal isApplied t) {σ σ' : Subst V}
    (steps : ∀ i τ, BetaSteps (σ i τ) (σ' i τ)) : BetaSteps (t.subst σ) (t.subst σ') := by
  induction normal generalizing σ σ' with
  | sym | free => simpa using .refl
  | bound => simpa using steps _ _
  | app _ _ ihs iht => simpa using (ihs steps).app (iht steps)
  | lam _ ih =>
    rw [Term.subst, Term.subst]
    refine .lam (ih fun | 0, _ => .refl | i + 1, τ => ?_)
    simpa [Term.rename_succ] using (steps i τ).subst _

/-- The application of `s` to `t`, contracted if it is a β-redex. -/
def contract : Term V → Term V → Term V
  | .lam _ body, t => body.subst1 t
  | s, t => .app s t

/-- Contracts all β-redexes, from the inside out. That may leave new ones. -/
def develop : Term V → Term V
  | .app s t => contract (develop s) (develop t)
  | .lam τ body => .lam τ (develop body)
  | .mvar M args => .mvar M (args.map fun arg => develop arg)
  | t => t

theorem betaSteps_contract (s t : Term V) (depth : Nat) :
    BetaSteps (.app (s.fill γ depth) (t.fill γ depth)) ((contract s t).fill γ depth) := by
  fun_cases contract s t with
  | case1 τ body => exact fun _ => .single (.root ⟨τ, _, _, by simp, Term.fill_subst1 γ depth body t⟩)
  | case2 => simpa using .refl

theorem betaSteps_develop (values : ∀ M, Normal true (γ M)) (t : Term V) (depth : Nat) :
    BetaSteps (t.fill γ depth) ((develop t).fill γ depth) := by
  induction t generalizing depth with
  | sym | bound => simpa [develop] using .refl
  | app s t ihs iht =>
    simpa [develop] using ((ihs depth).app (iht depth)).trans (betaSteps_contract _ _ depth)
  | lam τ body ih => simpa [develop] using (ih _).lam
  | mvar M args ih =>
    simp only [develop, Term.fill, List.map_map]
    exact (values M).betaSteps_subst <| Subst.push_related
      (.of_map fun arg mem => ih arg mem depth) fun _ _ => .refl

variable [DecidableEq V]

/-- Develops a term until nothing changes, at most `fuel` times. -/
def normalise : Nat → Term V → Term V
  | 0, t => t
  | fuel + 1, t => if develop t = t then t else normalise fuel (develop t)

theorem betaSteps_normalise (values : ∀ M, Normal true (γ M)) (fuel : Nat) (t : Term V)
    (depth : Nat) : BetaSteps (t.fill γ depth) ((normalise fuel t).fill γ depth) := by
  fun_induction normalise fuel t with
  | case1 | case2 => exact .refl
  | case3 _ t _ ih => exact (betaSteps_develop values t depth).trans ih

end Finis.Loops
