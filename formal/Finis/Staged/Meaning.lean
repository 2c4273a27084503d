import Finis.Staged.Candidates
import Finis.Staged.Lists
import Finis.Staged.Setting
import Finis.Staged.Stage

/-!
# The meaning of staged types

`K^α(A⃗)` holds a terminating term if each reduct `c(u⃗)`, for a former `c` that belongs to `K`, has `u⃗` in
the fields at `K^β(A⃗)`, for some `β < α` and some candidates for the hidden variables. For a flat
former, whose fields do not depend on the stage, `β` may be `α`. The definition is by recursion on the rank
of `K` and then on `α`, so fields need not be positive.

**Theorem.** Each `K^α(A⃗)` is a candidate and grows with `α`, and one stage, `top`, is the greatest
for all of them.
-/

namespace Finis.Staged

/-- The set for a type, given those for its type constructors and variables. -/
@[simp] def StagedType.eval (S : System) (con : String → StageTerm → List Terms → Terms) (var : Nat → Terms) :
    StagedType → Terms
  | .var a => var a
  | .con K s args => con K s (args.map fun arg => arg.eval S con var)
  | .arrow A B => Arrow S (A.eval S con var) (B.eval S con var)

theorem StagedType.eval_congr {S con con' var var'} {T : StagedType}
    (ofHeads : ∀ head ∈ T.heads, con head.1 head.2 = con' head.1 head.2)
    (ofVars : ∀ a ∈ T.vars, var a = var' a) : T.eval S con var = T.eval S con' var' := by
  induction T with
  | var a => simpa [vars] using ofVars
  | con K s args ih =>
    rw [forall_heads_con] at ofHeads
    rw [forall_vars_con] at ofVars
    rw [eval, eval, ofHeads.1, List.map_congr_left fun arg mem => ih arg mem (ofHeads.2 arg mem) (ofVars arg mem)]
  | arrow A B ihA ihB =>
    rw [heads, List.forall_mem_append] at ofHeads
    rw [vars, List.forall_mem_append] at ofVars
    rw [eval, eval, ihA ofHeads.1 ofVars.1, ihB ofHeads.2 ofVars.2]

/-- Values for type variables and stage variables. -/
structure Environment where
  types : Nat → Terms
  stages : Nat → Stage

namespace Setting
variable (M : Setting)

/-- What a type variable may stand for. -/
structure Candidate (X : Terms) : Prop where
  terminating {t : Term Ground} : X t → Terminating M.system t
  step {t u : Term Ground} : X t → Red M.system [] t u → X u
  neutral {t : Term Ground} : WellTyped M.system.signature [] t → (∀ c, t.symbol? = some c → ¬ M.isFormer c) →
    (∀ u, Red M.system [] t u → X u) → X t

/-- In a term of `K^α`, the arguments of `c` may have the stage `β`. -/
structure Precedes (c K : String) (β α : Stage) : Prop where
  le : β ≤ α
  lt : ¬ M.isFlat c K → β < α

/-- A term `c(args)` may lie in `K^α` with `count` parameters,
if `inField β hidden` tells the fields at the stage `β`. -/
def Admits (inField : Stage → (Nat → Terms) → StagedType → Terms) (K : String) (α : Stage) (count : Nat)
    (c : String) (args : List (Term Ground)) : Prop :=
  (M.isFormer c → ∀ L params, (M.declared c).result = .con L params → L = K ∧ params.length = count) ∧
  (M.belongs c K → ∃ β, M.Precedes c K β α ∧ ∃ hidden : Nat → Terms,
    (∀ a, M.Candidate (hidden a)) ∧ Pointwise (inField β hidden) (M.template c K) args)

open Classical in
/-- `K^α(A)`. `mem_iff` says the same without the guards of the recursion. -/
def mem (K : String) (α : Stage) (A : List Terms) : Terms := fun t =>
  Terminating M.system t ∧ ∀ c τ args, Star (Red M.system []) t ((Term.sym c τ).apps args) →
    M.Admits (K := K) (α := α) (count := A.length) (c := c) (args := args) fun β hidden T u =>
      let con := fun L B t =>
        if M.rank L < M.rank K then ∃ γ, mem L γ B t
        else if _ : M.rank L = M.rank K ∧ β < α then mem L β B t
        else False
      T.eval M.system (fun L _ => con L) (fun a => (M.role c a).pick (con K A) A (hidden a)) u
termination_by (M.rank K, α)
decreasing_by
  · exact .left _ _ ‹_›
  · rename_i guard; rw [guard.1]; exact .right _ guard.2

/-- A stage that is at least some stage of each term of each `K(A)`. -/
noncomputable def top : Stage :=
  .node { x : String × List Terms × Term Ground // ∃ α, M.mem x.1 α x.2.1 x.2.2 } fun x => x.2.choose

noncomputable def stageOf (v : Environment) : StageTerm → Stage
  | .infinity => M.top
  | .var i n => (v.stages i).plus n

/-- The terms that have the type `T`. -/
def meaning (v : Environment) (T : StagedType) : Terms :=
  T.eval M.system (fun K s => M.mem K (M.stageOf v s)) v.types

/-- The environment in which the template of `c` means its fields at `K^β(A)`. -/
def fieldsAt (c K : String) (β : Stage) (A : List Terms) (hidden : Nat → Terms) : Environment :=
  { types := fun a => (M.role c a).pick (M.mem K β A) A (hidden a), stages := fun _ => β }

variable {M} {K : String} {α β : Stage} {A : List Terms} {t : Term Ground} {v : Environment}

@[simp] theorem meaning_var {a} : M.meaning v (.var a) = v.types a := by simp [meaning]

theorem meaning_con {s args} :
    M.meaning v (.con K s args) = M.mem K (M.stageOf v s) (args.map (M.meaning v)) := by
  rw [meaning, StagedType.eval]; rfl

theorem meaning_arrow {T U} : M.meaning v (.arrow T U) = Arrow M.system (M.meaning v T) (M.meaning v U) := by
  simp [meaning]

theorem Precedes.mono {c γ} (h : M.Precedes c K γ α) (lower : α ≤ β) : M.Precedes c K γ β :=
  ⟨Stage.le_trans h.le lower, fun notFlat => Stage.lt_of_lt_of_le (h.lt notFlat) lower⟩

theorem Admits.imp {inField inField' count c args} (h : M.Admits inField K α count c args)
    (imp : M.belongs c K → ∀ β, M.Precedes c K β α → ∀ hidden, ∀ T ∈ M.template c K, ∀ u,
      inField β hidden T u → inField' β hidden T u) (lower : α ≤ β) : M.Admits inField' K β count c args := by
  refine ⟨h.1, fun belongs => ?_⟩
  obtain ⟨γ, less, hidden, candidates, fields⟩ := h.2 belongs
  exact ⟨γ, less.mono lower, hidden, candidates,
    Lists.imp fields fun T mem u _ => imp belongs γ less hidden T mem u⟩

theorem mem_mono (lower : α ≤ β) (h : M.mem K α A t) : M.mem K β A t := by
  rw [mem] at h ⊢
  refine ⟨h.1, fun c τ args steps => (h.2 c τ args steps).imp (fun belongs γ less hidden T inTemplate u => ?_) lower⟩
  refine Eq.mp (congrFun (StagedType.eval_congr (fun head occurs => ?_) fun a _ => ?_) u)
  · rcases heads_template belongs inTemplate head occurs with ⟨_, _, notFlat⟩ | ⟨rank, _⟩
    · simp only [less.lt notFlat, (less.mono lower).lt notFlat]
    · simp only [rank, if_true]
  · cases role : M.role c a with
    | self => simp only [less.lt (not_flat_of_self role), (less.mono lower).lt (not_flat_of_self role)]
    | _ => rfl

theorem mem_top (h : M.mem K α A t) : M.mem K M.top A t := by
  have some : ∃ α, M.mem K α A t := ⟨α, h⟩
  exact mem_mono (Stage.le_of_lt (Stage.lt_node.2 ⟨⟨(K, A, t), some⟩, Stage.le_refl _⟩)) some.choose_spec

theorem mem_iff : M.mem K α A t ↔ Terminating M.system t ∧
    ∀ c τ args, Star (Red M.system []) t ((Term.sym c τ).apps args) →
      M.Admits (fun β hidden => M.meaning (M.fieldsAt c K β A hidden)) K α A.length c args := by
  rw [mem]
  refine and_congr_right' (forall_congr' fun c => forall_congr' fun τ => forall_congr' fun args =>
    forall_congr' fun _ => ?_)
  have congr {inField inField'} (same : M.belongs c K → ∀ β, M.Precedes c K β α → ∀ hidden, ∀ T ∈ M.template c K,
      inField β hidden T = inField' β hidden T) :
      M.Admits inField K α A.length c args ↔ M.Admits inField' K α A.length c args :=
    ⟨fun h => h.imp (fun b β l hidden T m _ => same b β l hidden T m ▸ id) (Stage.le_refl α),
      fun h => h.imp (fun b β l hidden T m _ => same b β l hidden T m ▸ id) (Stage.le_refl α)⟩
  refine congr fun belongs β less hidden T mem => StagedType.eval_congr (fun head occurs => ?_) fun a _ => ?_
  · funext B u
    rcases heads_template belongs mem head occurs with ⟨rank, stage, notFlat⟩ | ⟨rank, stage⟩
    · simp [rank, stage, less.lt notFlat, stageOf, fieldsAt]
    · simp only [rank, stage, if_true, stageOf]
      exact propext ⟨fun ⟨_, h⟩ => mem_top h, fun h => ⟨_, h⟩⟩
  · simp only [fieldsAt]
    cases role : M.role c a with
    | self => simp [less.lt (not_flat_of_self role)]
    | _ => rfl

/-- A term is in `K^α(A)` if it is admitted itself, and its reducts are in it. -/
theorem mem_of_reducts (typed : WellTyped M.system.signature [] t)
    (admitted : ∀ c τ args, t = (Term.sym c τ).apps args →
      M.Admits (fun β hidden => M.meaning (M.fieldsAt c K β A hidden)) K α A.length c args)
    (reducts : ∀ u, Red M.system [] t u → M.mem K α A u) : M.mem K α A t := by
  refine mem_iff.2 ⟨⟨typed, t, fun u step => (mem_iff.1 (reducts u step)).1.sn⟩, fun c τ args steps => ?_⟩
  rcases steps.eq_or_plus with same | ⟨u, step, rest⟩
  · exact admitted c τ args same
  · exact (mem_iff.1 (reducts u step)).2 c τ args rest

theorem mem_candidate : M.Candidate (M.mem K α A) where
  terminating h := (mem_iff.1 h).1
  step h step :=
    mem_iff.2 ⟨(mem_iff.1 h).1.step step, fun c τ args rest => (mem_iff.1 h).2 c τ args (.head step rest)⟩
  neutral typed neutral := mem_of_reducts typed fun c τ args same => by
    have noFormer := neutral c (by simp [same])
    simp [Admits, belongs, noFormer]

theorem Candidate.saturated {X} (h : M.Candidate X) : Saturated M.system X :=
  ⟨h.terminating, h.step, fun typed inert => h.neutral typed (by simp [inert.1])⟩

theorem meaning_candidate (candidates : ∀ a, M.Candidate (v.types a)) {T : StagedType} (isSort : T.isSort) :
    M.Candidate (M.meaning v T) := by
  cases T with
  | var a => simpa using candidates a
  | con => rw [meaning_con]; exact mem_candidate
  | arrow => cases isSort

theorem meaning_saturated_of (headed : M.system.Headed) (saturated : ∀ a, Saturated M.system (v.types a))
    (T : StagedType) : Saturated M.system (M.meaning v T) := by
  induction T with
  | var a => simpa using saturated a
  | con => rw [meaning_con]; exact mem_candidate.saturated
  | arrow _ _ input output => rw [meaning_arrow]; exact Arrow.saturated headed input output

theorem meaning_saturated (headed : M.system.Headed) (candidates : ∀ a, M.Candidate (v.types a))
    (T : StagedType) : Saturated M.system (M.meaning v T) :=
  meaning_saturated_of headed (fun a => (candidates a).saturated) T

/-! ## Substitution -/

variable (M) in
/-- The environment that an instance of a scheme gives its variables. -/
noncomputable def instantiate (v : Environment) (types : Nat → StagedType) (stages : Nat → StageTerm) :
    Environment :=
  { types := fun a => M.meaning v (types a), stages := fun i => M.stageOf v (stages i) }

theorem meaning_subst {types stages} (T : StagedType) :
    M.meaning v (T.subst types stages) = M.meaning (M.instantiate v types stages) T := by
  induction T with
  | var a => simp [instantiate]
  | arrow _ _ input output => simp [meaning_arrow, input, output]
  | con K s args ih =>
    rw [StagedType.subst, meaning_con, meaning_con, List.map_map, Function.comp_def, List.map_congr_left ih]
    cases s with
    | infinity => rfl
    | var i n =>
      simp only [StageTerm.subst, instantiate]
      cases found : stages i with
      | var j m => simp [StageTerm.plus, stageOf, found]
      | infinity =>
        simp only [StageTerm.plus, stageOf, found]
        exact funext fun t => propext ⟨mem_mono (Stage.plus_mono (Nat.zero_le n)), mem_top⟩

theorem meaning_field {c s params hidden} (T : StagedType) :
    M.meaning v (M.field c K s params hidden T) =
      M.meaning (M.fieldsAt c K (M.stageOf v s) (params.map (M.meaning v)) fun a => M.meaning v (hidden a)) T := by
  simp only [field, meaning_subst, instantiate, fieldsAt, Role.map_pick (M.meaning v), meaning_con]

end Setting

/-- Two environments give the first `n` type variables and `m` stage variables the same values. -/
structure Environment.Agrees (v w : Environment) (n m : Nat) : Prop where
  types : ∀ a < n, v.types a = w.types a
  stages : ∀ i < m, v.stages i = w.stages i

variable {M : Setting} {u v w : Environment} {n m : Nat}

theorem Environment.Agrees.refl : v.Agrees v n m := ⟨fun _ _ => rfl, fun _ _ => rfl⟩

theorem Environment.Agrees.trans {n' m'} (first : u.Agrees v n m) (second : v.Agrees w n' m')
    (types : n ≤ n') (stages : m ≤ m') : u.Agrees w n m :=
  ⟨fun a less => (first.types a less).trans (second.types a (by omega)),
    fun i less => (first.stages i less).trans (second.stages i (by omega))⟩

theorem Environment.Agrees.stageOf (agrees : v.Agrees w n m) {s : StageTerm} (within : s.Within m) :
    M.stageOf v s = M.stageOf w s := by
  cases s with
  | infinity => rfl
  | var i k => simp [Setting.stageOf, agrees.stages i within]

theorem Environment.Agrees.meaning (agrees : v.Agrees w n m) {T : StagedType} (within : T.Within n m) :
    M.meaning v T = M.meaning w T :=
  StagedType.eval_congr (fun head mem => by rw [agrees.stageOf (within.2 head mem)])
    fun a mem => agrees.types a (within.1 a mem)

end Finis.Staged
