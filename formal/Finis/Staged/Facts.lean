import Finis.Staged.Inclusions
import Finis.Staged.States
import Finis.Terms.Eval
import Finis.Terms.Pattern

/-!
# What a pattern tells of its metavariables, without fresh variables

**Theorem.** If each instance of a pattern, for values of the variables bound outside it, has a staged
type, then so does each of its `places`, and the facts of its metavariables and the inclusions of its
bound variables hold.

Below a binder, the stage and the hidden candidates of a former depend on the bound variable's value.
So only fields that do not mention hidden variables, and that grow with the stage, are entered.
-/

namespace Finis.Staged

/-- The metavariable maps arguments of the types `inputs` to a term of the type `result`. -/
structure Fact where
  metavariable : MetaVar Nat
  inputs : List StagedType
  result : StagedType

/-- A subterm of a pattern with its staged type, below binders of the staged types `binders`. -/
structure Place where
  binders : List StagedType
  term : Term Nat
  type : StagedType

/-- The staged type of a bound variable, if `Δ` has those of the binders. -/
def binderType (Δ : List StagedType) (x : Term Nat) : StagedType := Δ.getD (x.asBound?.getD 0) (.var 0)

namespace Setting
variable (M : Setting)

/-- This type of the template of `c` has no hidden variable, and grows with the stage. -/
def growsWithStage (c : String) (paramCount : Nat) (T : StagedType) : Bool :=
  let allowed a p :=
    match M.role c a with
    | .self => p = .covariant
    | .parameter index => index < paramCount
    | .hidden => false
  M.varies allowed (· = .covariant) .covariant T

/-- The places in a pattern at which a metavariable or a bound variable stands, or whose type is a variable.
The size of the pattern is enough `fuel`. -/
def places : (fuel : Nat) → (Δ : List StagedType) → Term Nat → (T : StagedType) → List Place
  | 0, _, _, _ => []
  | _ + 1, Δ, .mvar N args, T => [⟨Δ, .mvar N args, T⟩]
  | _ + 1, Δ, .bound i τ, T => [⟨Δ, .bound i τ, T⟩]
  | fuel + 1, Δ, .lam _ body, .arrow A B => places fuel (A :: Δ) body B
  | fuel + 1, Δ, u, .con K s params =>
    match u.symbol?.filter (M.belongs · K) with
    | none => []
    | some c => ((M.template c K).zip u.args).flatMap fun (T, arg) =>
      if M.growsWithStage c params.length T then places fuel Δ arg (M.field c K s params .var T) else []
  | _ + 1, Δ, u, T => [⟨Δ, u, T⟩]

/-- The facts in a pattern that stands below no binder. -/
def collect (u : Term Nat) (T : StagedType) : List Fact :=
  (M.places u.size [] u T).filterMap fun place =>
    match place.term with
    | .mvar N args => some ⟨N, args.map (binderType place.binders), place.type⟩
    | _ => none

/-- The inclusions in a pattern that stands below no binder. -/
def inclusionsIn (u : Term Nat) (T : StagedType) : List Inclusion :=
  (M.places u.size [] u T).filterMap fun place =>
    match place.term, place.type.isSort with
    | .bound _ τ, true => some ⟨binderType place.binders place.term, place.type, τ⟩
    | _, _ => none

/-- `σ` gives the variables of `Γ` closed values that have the staged types `Δ`. -/
structure Assigns (w : Environment) (θ : Nat → Srt Ground) (σ : Subst Ground) (Γ : Context Nat)
    (Δ : List StagedType) : Prop where
  typed : σ.WellTyped M.system.signature (Γ.map (Ty.subst θ)) []
  staged : ∀ i τ A, Γ[i]? = some τ → Δ[i]? = some A → M.meaning w A (σ i (τ.subst θ))

/-- The place holds a pattern whose instances have its type, for all values of the variables of `Γ`. -/
structure IsTrue (w : Environment) (θ : Nat → Srt Ground) (γ : Valuation Ground) (Γ : Context Nat) (place : Place) :
    Prop where
  typed : WellTyped M.system.signature Γ place.term
  pattern : place.term.isPattern
  member : ∀ σ, M.Assigns w θ σ Γ place.binders → M.meaning w place.type (place.term.eval θ γ σ)

def Holds (w : Environment) (θ : Nat → Srt Ground) (γ : Valuation Ground) (fact : Fact) : Prop :=
  ∀ values, Pointwise (M.meaning w) fact.inputs values →
    values.map Term.type = fact.metavariable.params.map (Ty.subst θ) →
    M.meaning w fact.result ((γ (fact.metavariable.subst θ)).subst (.push values (.shift 0)))

variable {M} {w : Environment} {θ : Nat → Srt Ground} {γ : Valuation Ground} {σ : Subst Ground}
  {Γ : Context Nat} {Δ : List StagedType}

theorem Assigns.nil : M.Assigns w θ σ [] [] := ⟨.nil σ, by simp⟩

theorem Assigns.cons (h : M.Assigns w θ σ Γ Δ) {s τ A} (typed : HasType M.system.signature [] s (τ.subst θ))
    (member : M.meaning w A s) : M.Assigns w θ (σ.cons s) (τ :: Γ) (A :: Δ) :=
  ⟨h.typed.cons typed, fun
    | 0, _, _, _, found => by cases found; exact member
    | i + 1, υ, B, bound, found => h.staged i υ B bound found⟩

theorem Assigns.free (headed : M.system.Headed) (candidates : ∀ a, M.Candidate (w.types a)) :
    M.Assigns w θ (fun _ τ => .free 0 τ) Γ Δ :=
  ⟨fun _ τ _ => hasType_free 0 τ, fun _ _ A _ _ => (meaning_saturated headed candidates A).free headed _⟩

/-- Distinct bound variables can be given any values of their types. The others get free variables. -/
theorem exists_assigns (headed : M.system.Headed) (candidates : ∀ a, M.Candidate (w.types a))
    {args : List (Term Nat)} {values} (distinct : distinctVariables args)
    (members : Pointwise (M.meaning w) (args.map (binderType Δ)) values)
    (typed : ∀ arg ∈ args, WellTyped M.system.signature Γ arg)
    (types : values.map Term.type = (args.map Term.type).map (Ty.subst θ)) :
    ∃ σ, M.Assigns w θ σ Γ Δ ∧ args.map (Term.eval θ γ σ) = values := by
  have saturated := meaning_saturated headed candidates
  induction args generalizing values with
  | nil =>
    cases members
    exact ⟨_, .free headed candidates, rfl⟩
  | cons x rest ih =>
    obtain _ | ⟨member, others⟩ := members
    rename_i value values
    simp only [distinctVariables, List.all_cons, List.map_cons, List.nodup_cons, Bool.and_eq_true,
      decide_eq_true_eq, List.cons.injEq, List.forall_mem_cons] at distinct types typed ih
    obtain ⟨σ, assigns, rfl⟩ := ih ⟨distinct.1.2, distinct.2.2⟩ others typed.2 types.2
    obtain ⟨i, τ, rfl⟩ : ∃ i τ, x = .bound i τ := by cases x <;> simp [Term.asBound?] at distinct ⊢
    have found := wellTyped_bound.1 typed.1
    refine ⟨fun j υ => if j = i then value else σ j υ, ⟨fun j υ bound => ?_, fun j υ A bound staged => ?_⟩, ?_⟩
    · split
      · next same =>
        obtain rfl : τ.subst θ = υ := by simpa [same, found] using bound
        exact ⟨((saturated _).terminating member).typed, types.1⟩
      · exact assigns.typed j υ bound
    · split
      · next same => simpa [binderType, Term.asBound?, ← same, staged] using member
      · exact assigns.staged j υ A bound staged
    · simp only [List.map_cons, Term.eval, if_true, List.cons.injEq, true_and]
      refine List.map_congr_left fun y mem => ?_
      have isBound := List.all_eq_true.1 distinct.1.2 y mem
      have differs : y.asBound? ≠ some i := fun same => distinct.2.1 (List.mem_map.2 ⟨y, mem, same⟩)
      cases y <;> simp [Term.asBound?] at isBound differs
      simp [differs]

/-- The arguments of a former in `K^α(A)` lie in its fields at an earlier stage. -/
theorem exists_fields {K α A c} {u : Term Nat} (symbol : u.symbol? = some c) (belongs : M.belongs c K)
    (member : M.mem K α A (u.eval θ γ σ)) :
    ∃ β, M.Precedes c K β α ∧ ∃ hidden : Nat → Terms, (∀ a, M.Candidate (hidden a)) ∧
      Pointwise (fun T arg => M.meaning (M.fieldsAt c K β A hidden) T (arg.eval θ γ σ)) (M.template c K) u.args := by
  obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
  rw [Term.eval_apps, Term.eval] at member
  simpa only [Lists.map_right, Term.args_apps, Term.args_sym, List.nil_append]
    using ((mem_iff.1 member).2 c _ _ .refl).2 belongs

theorem growsWithStage_sound (hold : M.VariancesHold) {c K α β A hidden other T}
    (grows : M.growsWithStage c A.length T) (lower : β ≤ α) :
    ∀ t, M.meaning (M.fieldsAt c K β A hidden) T t → M.meaning (M.fieldsAt c K α A other) T t := by
  refine varies_sound (p := .covariant) (fun a p allowed => ?_) (fun p allowed L s B => ?_)
    (fun _ _ => hold.respects _ _) grows
  · simp only [fieldsAt] at allowed ⊢
    generalize M.role c a = role at allowed
    cases role with
    | self => exact of_decide_eq_true allowed ▸ fun _ => mem_mono lower
    | hidden => cases allowed
    | parameter index => simpa [Role.pick, of_decide_eq_true allowed] using .refl
  · obtain rfl := of_decide_eq_true allowed
    cases s with
    | infinity => exact .refl
    | var _ n => exact fun _ => mem_mono (Stage.plus_le_plus lower n)

theorem places_sound (valid : M.Valid) (candidates : ∀ a, M.Candidate (w.types a))
    (closed : γ.WellTyped M.system.signature []) {fuel} {u : Term Nat} {T : StagedType}
    (typed : WellTyped M.system.signature Γ u) (pattern : u.isPattern)
    (member : ∀ σ, M.Assigns w θ σ Γ Δ → M.meaning w T (u.eval θ γ σ)) :
    ∀ place ∈ M.places fuel Δ u T, ∃ Γ, M.IsTrue w θ γ Γ place := by
  fun_induction places M fuel Δ u T generalizing Γ with
  | case1 | case5 => nofun
  | case2 | case3 | case7 => exact List.forall_mem_singleton.2 ⟨Γ, typed, pattern, member⟩
  | case4 _ Δ τ body A B ih =>
    rw [wellTyped_lam] at typed
    refine ih typed pattern fun σ assigns => ?_
    have whole := member (fun i => σ (i + 1))
      ⟨fun i => assigns.typed (i + 1), fun i => assigns.staged (i + 1)⟩
    rw [meaning_arrow, Term.eval] at whole
    have opened := Arrow.body (meaning_saturated valid.headed candidates B) whole
      (assigns.staged 0 τ A rfl rfl) (assigns.typed 0 _ rfl)
    rw [typed.subst1_eval closed] at opened
    rwa [typed.eval_congr closed (σ' := σ)] at opened
    rintro (_ | i) υ found
    · cases found; rfl
    · rfl
  | case6 _ Δ u K s params _ _ c found ih =>
    obtain ⟨symbol, belongs⟩ := Option.filter_eq_some_iff.1 found
    rw [List.forall_mem_flatMap]
    rintro ⟨T, arg⟩ mem
    have isArg := (List.of_mem_zip mem).2
    dsimp only
    split
    case isFalse => nofun
    next grows =>
    refine ih T arg (typed.arg isArg) (Term.isPattern_of_mem_args pattern isArg) fun σ assigns => ?_
    obtain ⟨β, less, hidden, _, fields⟩ := exists_fields symbol belongs (meaning_con ▸ member σ assigns)
    rw [meaning_field]
    exact growsWithStage_sound valid.variances (by simpa using grows) less.le _
      (Lists.of_mem_zip fields mem)

theorem places_of_closed (valid : M.Valid) (candidates : ∀ a, M.Candidate (w.types a))
    (closed : γ.WellTyped M.system.signature []) {fuel} {u : Term Nat} {T : StagedType}
    (typed : WellTyped M.system.signature [] u) (pattern : u.isPattern) (member : M.meaning w T (u.inst θ γ)) :
    ∀ place ∈ M.places fuel [] u T, ∃ Γ, M.IsTrue w θ γ Γ place :=
  places_sound valid candidates closed typed pattern fun σ _ => typed.eval_closed closed σ ▸ member

theorem collect_sound (valid : M.Valid) (candidates : ∀ a, M.Candidate (w.types a))
    (closed : γ.WellTyped M.system.signature []) {u : Term Nat} {T : StagedType}
    (typed : WellTyped M.system.signature [] u) (pattern : u.isPattern) (member : M.meaning w T (u.inst θ γ)) :
    ∀ fact ∈ M.collect u T, M.Holds w θ γ fact := by
  intro fact mem values members types
  obtain ⟨⟨Δ, t, A⟩, isPlace, found⟩ := List.mem_filterMap.1 mem
  obtain ⟨Γ, typed, pattern, member⟩ := places_of_closed valid candidates closed typed pattern member _ isPlace
  cases t <;> cases found
  obtain ⟨arguments, params⟩ := wellTyped_mvar.1 typed
  obtain ⟨σ, assigns, rfl⟩ := exists_assigns (γ := γ) valid.headed candidates pattern members arguments (params ▸ types)
  simpa using member σ assigns

theorem inclusionsIn_sound (valid : M.Valid) (candidates : ∀ a, M.Candidate (w.types a))
    (closed : γ.WellTyped M.system.signature []) {u : Term Nat} {T : StagedType}
    (typed : WellTyped M.system.signature [] u) (pattern : u.isPattern) (member : M.meaning w T (u.inst θ γ)) :
    ∀ inclusion ∈ M.inclusionsIn u T, M.Includes w θ inclusion := by
  intro inclusion mem value type isLow
  obtain ⟨⟨Δ, t, A⟩, isPlace, found⟩ := List.mem_filterMap.1 mem
  obtain ⟨Γ, typed, _, member⟩ := places_of_closed valid candidates closed typed pattern member _ isPlace
  dsimp only at found
  obtain ⟨i, τ, rfl, rfl⟩ : ∃ i τ, t = .bound i τ ∧ inclusion = ⟨binderType Δ t, A, τ⟩ := by
    split at found <;> cases found
    exact ⟨_, _, rfl, rfl⟩
  obtain ⟨σ, assigns, same⟩ := exists_assigns (γ := γ) (θ := θ) (Δ := Δ) (args := [.bound i τ]) valid.headed candidates
    (by simp [distinctVariables, Term.asBound?]) (.cons isLow .nil) (List.forall_mem_singleton.2 typed)
    (congrArg ([·]) type)
  exact (List.cons.inj same).1 ▸ member σ assigns

end Setting
end Finis.Staged
