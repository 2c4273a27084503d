import Finis.Staged.Walk

/-!
# Staged typing of right sides

**Theorem.** In an environment that satisfies the findings of the left side, each instance of a
typed term has its type, unless one of its calls is a state outside its goal, at the stages that
the typing gives that call.
-/

namespace Finis.Staged

inductive Use where
  /-- A binder, a variable or a metavariable. -/
  | plain
  /-- A symbol, with the instance of the stage variables of its scheme. -/
  | call (stages : List StageTerm)
  /-- Any part of a reused term. -/
  | reused
  /-- A variable, metavariable or abstraction with arguments. -/
  | applied
  deriving DecidableEq

/-- A subterm of a right side. -/
structure Site where
  context : Context Nat
  /-- The staged types of the binders. -/
  binders : List StagedType
  term : Term Nat
  use : Use

/-- What the right side of a rule may use. -/
structure Scope extends Findings where
  /-- The strong variables of the root. -/
  strong : List Nat

/-- An instance of a part of a scheme. -/
def StagedType.at (T : StagedType) (types : List StagedType) (stages : List StageTerm) : StagedType :=
  T.subst (types.getD · (.var 0)) (stages.getD · .infinity)

namespace Setting
variable (M : Setting)

/-- The type means a strong set, if the variables in the list do. -/
def isStrong (strong : List Nat) : StagedType → Bool
  | .var a => a ∈ strong
  | .con K s args =>
    let areStrong := args.map fun arg => isStrong strong arg
    s = .infinity && args.all (·.isSort) && (M.strongParameters K).all (areStrong.getD · true)
  | .arrow _ _ => false

/-- If `t` has the type `found`, then it has the type `expected`, by the bounds and inclusions of the scope. -/
def widens (scope : Scope) (t : Term Nat) (found expected : StagedType) : Bool :=
  M.relatedAt scope.bounds scope.inclusions .covariant t.type found expected

/-- The terms have the staged types, place by place, below binders with the types `Γ` and the staged types
`Δ`. The last list has all their subterms, in order. -/
inductive Typed (scope : Scope) :
    (Γ : Context Nat) → (Δ : List StagedType) → List (Term Nat) → List StagedType → List Site → Prop where
  | nil {Γ Δ} : Typed scope Γ Δ [] [] []
  | cons {Γ Δ t T ts Ts first rest} : Typed scope Γ Δ [t] [T] first → Typed scope Γ Δ ts Ts rest →
      Typed scope Γ Δ (t :: ts) (T :: Ts) (first ++ rest)
  | lam {Γ Δ τ body A B sites} : Typed scope (τ :: Γ) (A :: Δ) [body] [B] sites →
      Typed scope Γ Δ [.lam τ body] [.arrow A B] (⟨Γ, Δ, .lam τ body, .plain⟩ :: sites)
  | bound {Γ Δ i τ A T} : Δ[i]? = some A → M.widens scope (.bound i τ) A T →
      Typed scope Γ Δ [.bound i τ] [T] [⟨Γ, Δ, .bound i τ, .plain⟩]
  | mvar {Γ Δ args T sites} {fact : Fact} : fact ∈ scope.facts →
      M.widens scope (.mvar fact.metavariable args) fact.result T → Typed scope Γ Δ args fact.inputs sites →
      Typed scope Γ Δ [.mvar fact.metavariable args] [T] (⟨Γ, Δ, .mvar fact.metavariable args, .plain⟩ :: sites)
  | reused {Γ Δ t A T} : (A, t) ∈ scope.reusable → M.widens scope t A T →
      Typed scope Γ Δ [t] [T] ((t.subterms Γ).map fun part => ⟨part.1, [], part.2, .reused⟩)
  | call {Γ Δ f τ args T types stages sites} : (∀ A ∈ types, A.isSort) →
      (∀ a ∈ (M.scheme f).strong, M.isStrong scope.strong (types.getD a (.var 0))) →
      M.widens scope ((Term.sym f τ).apps args) ((M.result f).at types stages) T →
      Typed scope Γ Δ args ((M.inputs f).map (·.at types stages)) sites →
      Typed scope Γ Δ [(Term.sym f τ).apps args] [T] (⟨Γ, Δ, (Term.sym f τ).apps args, .call stages⟩ :: sites)
  | applied {Γ Δ head args As T first inner sites} : Typed scope Γ Δ [head] [List.foldr .arrow T As] (first :: inner) →
      first.use = .plain → Typed scope Γ Δ args As sites →
      Typed scope Γ Δ [head.apps args] [T] (⟨Γ, Δ, head.apps args, .applied⟩ :: (inner ++ sites))

/-- Each instance of the call at `site` that is a state, at the stages of the site, is in its goal. -/
def Succeeds (w : Environment) (θ : Nat → Srt Ground) (γ : Valuation Ground) (site : Site) : Prop :=
  ∀ f τ args stages, site.term = (Term.sym f τ).apps args → site.use = .call stages →
    ∀ σ, M.Assigns w θ σ site.context site.binders →
    ∀ v : Environment, (∀ i, v.stages i = M.stageOf w (stages.getD i .infinity)) →
      M.IsState v f (τ.subst θ) (args.map (Term.eval θ γ σ)) → M.meaning v (M.result f) (site.term.eval θ γ σ)

variable {M} {scope : Scope} {w : Environment} {θ : Nat → Srt Ground} {γ : Valuation Ground} {σ : Subst Ground}
  {Γ : Context Nat} {Δ Ts : List StagedType} {ts : List (Term Nat)} {sites : List Site}

theorem Typed.subterms (h : M.Typed scope Γ Δ ts Ts sites) :
    sites.map (fun site => (site.context, site.term)) = ts.flatMap (Term.subterms Γ) := by
  induction h with
  | nil => rfl
  | cons _ _ first rest => simp [first, rest]
  | lam _ ih => simp [ih, Term.subterms]
  | bound => simp [Term.subterms]
  | mvar _ _ _ ih => rw [List.flatMap_singleton, Term.subterms, Term.properSubterms_mvar, ← ih]; rfl
  | reused => simp [Function.comp_def]
  | call _ _ _ _ ih => rw [List.flatMap_singleton, Term.subterms, Term.properSubterms_apps, ← ih]; simp
  | applied _ _ _ head args =>
    rw [List.flatMap_singleton, Term.subterms] at head ⊢
    rw [Term.properSubterms_apps, ← args, ← (List.cons.inj head).2]; simp

variable (M scope) in
/-- How the term at a site is typed, with the sites of its arguments among `all`. -/
inductive TypedAt (all : List Site) (Γ : Context Nat) (Δ : List StagedType) (t : Term Nat) : Prop where
  | lam {τ body} : t = .lam τ body → TypedAt all Γ Δ t
  | bound {i τ} : t = .bound i τ → TypedAt all Γ Δ t
  | mvar {args inner} {fact : Fact} : t = .mvar fact.metavariable args → fact ∈ scope.facts →
      M.Typed scope Γ Δ args fact.inputs inner → inner ⊆ all → TypedAt all Γ Δ t
  | call {f τ args types stages inner} : t = (Term.sym f τ).apps args → (∀ A ∈ types, A.isSort) →
      (∀ a ∈ (M.scheme f).strong, M.isStrong scope.strong (types.getD a (.var 0))) →
      M.Typed scope Γ Δ args ((M.inputs f).map (·.at types stages)) inner → inner ⊆ all → TypedAt all Γ Δ t

theorem Typed.at_sites (h : M.Typed scope Γ Δ ts Ts sites) {all} (inside : sites ⊆ all)
    (noneApplied : ∀ site ∈ all, site.use ≠ .applied) :
    ∀ site ∈ sites, site.use ≠ .reused → M.TypedAt scope all site.context site.binders site.term := by
  induction h with
  | nil => nofun
  | cons _ _ first rest =>
    rw [List.append_subset] at inside
    exact List.forall_mem_append.2 ⟨first inside.1, rest inside.2⟩
  | lam _ ih => exact List.forall_mem_cons.2 ⟨fun _ => .lam rfl, ih (List.cons_subset.1 inside).2⟩
  | bound => exact List.forall_mem_singleton.2 fun _ => .bound rfl
  | reused => exact List.forall_mem_map.2 fun _ _ differs => (differs rfl).elim
  | mvar isFact _ typing ih =>
    have inner := (List.cons_subset.1 inside).2
    exact List.forall_mem_cons.2 ⟨fun _ => .mvar rfl isFact typing inner, ih inner⟩
  | call sorts areStrong _ typing ih =>
    have inner := (List.cons_subset.1 inside).2
    exact List.forall_mem_cons.2 ⟨fun _ => .call rfl sorts areStrong typing inner, ih inner⟩
  | applied => exact (noneApplied _ (inside (.head _)) rfl).elim

theorem meaning_applied {As T} {head : Term Ground} {args} (function : M.meaning w (List.foldr .arrow T As) head)
    (arguments : Pointwise (M.meaning w) As args) (typed : WellTyped M.system.signature [] (head.apps args)) :
    M.meaning w T (head.apps args) := by
  induction arguments generalizing head with
  | nil => exact function
  | cons first _ ih =>
    rw [List.foldr_cons, meaning_arrow] at function
    rw [Term.apps_cons] at typed ⊢
    exact ih (function.2 _ first typed.of_apps.1.1) typed

theorem Suits.isStrong {strong} (suits : M.Suits strong w) {T : StagedType} (h : M.isStrong strong T) :
    M.Strong (M.meaning w T) := by
  induction T with
  | var a => simpa using suits.strong a (by simpa [Setting.isStrong] using h)
  | arrow => simp [Setting.isStrong] at h
  | con K s args ih =>
    simp only [Setting.isStrong, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at h
    obtain ⟨⟨rfl, sorts⟩, parameters⟩ := h
    rw [meaning_con]
    refine .mk K (List.forall_mem_map.2 fun arg mem => meaning_candidate suits.candidates (sorts arg mem))
      fun index mem X found => ?_
    obtain ⟨arg, isArg, rfl⟩ := by simpa using found
    exact ih arg (List.mem_of_getElem? isArg) (by simpa [isArg] using parameters index mem)

/-- An instance that the typing allows suits the symbol's scheme. -/
theorem Suits.instantiate {strong needed} (suits : M.Suits strong w) {types : List StagedType} (stages)
    (sorts : ∀ A ∈ types, A.isSort) (areStrong : ∀ a ∈ needed, M.isStrong strong (types.getD a (.var 0))) :
    M.Suits needed (M.instantiate w (types.getD · (.var 0)) stages) where
  candidates a := meaning_candidate suits.candidates <|
    Role.pick_of (P := fun A : StagedType => A.isSort) (self := .var 0) rfl sorts rfl (.parameter a)
  strong a mem := suits.isStrong (areStrong a mem)

theorem Typed.sound (valid : M.Valid) (closed : γ.WellTyped M.system.signature []) (suits : M.Suits scope.strong w)
    (satisfies : M.Satisfies θ γ w scope.toFindings) (h : M.Typed scope Γ Δ ts Ts sites)
    (typed : ∀ t ∈ ts, WellTyped M.system.signature Γ t) (succeed : ∀ site ∈ sites, M.Succeeds w θ γ site)
    (assigns : M.Assigns w θ σ Γ Δ) : Pointwise (fun T t => M.meaning w T (t.eval θ γ σ)) Ts ts := by
  have subtype {Γ Δ σ t A T} (typed : WellTyped M.system.signature Γ t) (assigns : M.Assigns w θ σ Γ Δ)
      (widens : M.widens scope t A T) (member : M.meaning w A (t.eval θ γ σ)) : M.meaning w T (t.eval θ γ σ) :=
    (relatedAt_sound valid.variances satisfies.bounds satisfies.inclusions widens _
      ⟨(typed.eval closed assigns.typed).2, member⟩).2
  have saturated := meaning_saturated valid.headed suits.candidates
  induction h generalizing σ with
  | nil => exact .nil
  | cons _ _ first rest =>
    rw [List.forall_mem_cons] at typed
    rw [List.forall_mem_append] at succeed
    exact .cons (Lists.cons_iff.1 (first (by simpa using typed.1) succeed.1 assigns)).1 (rest typed.2 succeed.2 assigns)
  | lam _ ih =>
    have whole := typed _ (.head _)
    have body := wellTyped_lam.1 whole
    have instanceTyped := (whole.eval closed assigns.typed).1
    refine .cons ?_ .nil
    rw [Term.eval] at instanceTyped ⊢
    rw [meaning_arrow]
    refine Arrow.lam valid.headed (saturated _) (saturated _) instanceTyped fun s member argument => ?_
    rw [body.subst1_eval closed]
    exact (Lists.cons_iff.1 (ih (by simpa using body) (fun site mem => succeed site (.tail _ mem))
      (assigns.cons argument member))).1
  | bound found isSubtype =>
    have declared := wellTyped_bound.1 (typed _ (.head _))
    exact .cons (subtype (typed _ (.head _)) assigns isSubtype
      (by simpa using assigns.staged _ _ _ declared found)) .nil
  | mvar isFact isSubtype _ ih =>
    obtain ⟨arguments, params⟩ := wellTyped_mvar.1 (typed _ (.head _))
    have members := ih arguments (fun site mem => succeed site (.tail _ mem)) assigns
    refine .cons (subtype (typed _ (.head _)) assigns isSubtype ?_) .nil
    rw [Term.eval]
    refine satisfies.facts _ isFact _ (Lists.map_right.2 members) ?_
    simpa [← params] using fun arg mem => ((arguments arg mem).eval closed assigns.typed).2
  | reused isReusable isSubtype =>
    obtain ⟨isClosed, member⟩ := satisfies.reusable _ isReusable
    exact .cons (subtype (typed _ (.head _)) assigns isSubtype (isClosed.eval_closed closed σ ▸ member)) .nil
  | @call Γ Δ f τ args T types stages sites sorts areStrong isSubtype _ ih =>
    have whole := typed _ (.head _)
    have members := ih whole.of_apps.2 (fun site mem => succeed site (.tail _ mem)) assigns
    refine .cons (subtype (typed _ (.head _)) assigns isSubtype ?_) .nil
    rw [StagedType.at, meaning_subst]
    refine succeed _ (.head _) f τ args stages rfl rfl σ assigns _ (fun _ => rfl)
      ⟨by simpa using (whole.eval closed assigns.typed).1, suits.instantiate _ sorts areStrong, ?_⟩
    simpa only [Lists.map_left, Lists.map_right, StagedType.at, meaning_subst] using members
  | applied _ isPlain _ function arguments =>
    have whole := typed _ (.head _)
    have instanceTyped := (whole.eval closed assigns.typed).1
    rw [List.forall_mem_cons, List.forall_mem_append] at succeed
    have head := function (by simpa using whole.of_apps.1.1)
      (List.forall_mem_cons.2 ⟨fun _ _ _ _ _ isCall => by simp [isPlain] at isCall, succeed.2.1⟩) assigns
    refine .cons ?_ .nil
    rw [Term.eval_apps] at instanceTyped ⊢
    exact meaning_applied (Lists.cons_iff.1 head).1
      (Lists.map_right.2 (arguments whole.of_apps.2 succeed.2.2 assigns)) instanceTyped

end Setting
end Finis.Staged
