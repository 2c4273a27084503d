import Finis.PathOrder.Long
import Finis.Terms.Pattern

/-!
The image of a term: η-long, filtered, with one sort and with one symbol for each class.

**Theorem** (`Filter.sn_spine`). The image of a well-typed term starts no infinite descent.
-/

namespace Finis.PathOrder
variable {V : Type}

/-- What the filter makes of a symbol. -/
inductive Image where
  | collapsed (index : Nat)
  | kept (symbol : Class) (indices : List Nat)
  /-- All arguments stay, with precedence 0 and multiset status. -/
  | unlisted

/-- The call of `symbol` at the arguments with these indices. -/
def select (symbol : Class) (indices : List Nat) (inputs : List Shape) (args : List (Node V)) : Node V :=
  .form (.call symbol (indices.map (inputs.getD · .number))) (indices.map (args.getD · .blank))

def Image.call (inputs : List Shape) (args : List (Node V)) : Image → Node V
  | .collapsed index => args.getD index .blank
  | .kept symbol indices => select symbol indices inputs args
  | .unlisted => select ⟨0, .multiset⟩ (List.range inputs.length) inputs args

def Image.regards (index : Nat) : Image → Bool
  | .collapsed only => index = only
  | .kept _ indices => index ∈ indices
  | .unlisted => true

theorem getD_map_blank {W : Type} {f : Node V → Node W} (blank : f .blank = .blank) (args : List (Node V)) (i) :
    f (args.getD i .blank) = (args.map f).getD i .blank := by
  simp only [List.getD_eq_getElem?_getD, List.getElem?_map]
  cases args[i]? <;> simp [blank]

@[simp] theorem Image.subst_call (image : Image) (inputs) (args : List (Node V)) (σ) :
    (image.call inputs args).subst σ = image.call inputs (args.map (Node.subst σ)) := by
  cases image <;> simp [-List.getD_eq_getElem?_getD, call, select, getD_map_blank (f := Node.subst σ)]

@[simp] theorem Image.eval_call (image : Image) (inputs args γ outer σ) :
    (image.call inputs args).eval γ outer σ = image.call inputs (args.map (Node.eval γ outer σ)) := by
  cases image <;> simp [-List.getD_eq_getElem?_getD, call, select, getD_map_blank (f := Node.eval γ outer σ)]

theorem Image.sn_call (image : Image) {inputs args} (all : Pointwise Computable inputs args) :
    SN Step (image.call inputs args) := by
  have each i : Computable (inputs.getD i .number) (args.getD i .blank) := by
    induction all generalizing i with
    | nil => exact .blank
    | cons first _ ih => cases i with
      | zero => exact first
      | succ i => exact ih i
  cases image with
  | collapsed index => exact (each index).sn
  | _ => exact Computable.call (.of_map fun i _ => each i)

/-- The image of each symbol, marked or not. -/
structure Filter where
  image : Bool → String → Image

/-- An abstraction needs no η-expansion, and a metavariable gets none, so that a pattern stays one. -/
@[simp] def isKept : Term V → Bool
  | .lam _ _ | .mvar _ _ => true
  | _ => false

abbrev inputShapes (t : Term V) : List Shape := t.type.inputs.map .of

/-- The image of `t`, given its spine. -/
def complete (t : Term V) (k : Spine V) (σ : Env V) : Node V :=
  if isKept t then k σ [] else k.abstract (inputShapes t) σ []

namespace Filter

/-- The image of a term with all its arguments. In a rule, a metavariable takes variables as they are. -/
def spine (F : Filter) (inRule marked : Bool) : Term V → Spine V
  | .sym f τ => fun _ args => (F.image marked f).call (τ.inputs.map .of) args
  | .bound i _ => fun σ args => (σ i).apps args
  | .app s t => fun σ args => F.spine inRule marked s σ (complete t (F.spine inRule false t) σ :: args)
  | .lam τ body => fun σ args =>
    (Node.lam (.of τ) (complete body (F.spine inRule false body) (.cons (.var 0) fun i => (σ i).subst .up))).apps args
  | .mvar M inner => fun σ args =>
    (Node.form (.mvar M) (inner.map fun t =>
      if inRule && t.asBound?.isSome then F.spine inRule false t σ [] else complete t (F.spine inRule false t) σ)).apps args

/-- The image of a term of any type. -/
def whole (F : Filter) (inRule : Bool) (t : Term V) : Env V → Node V := complete t (F.spine inRule false t)

variable (F : Filter) {inRule marked : Bool} {σ : Env V} {args : List (Node V)} {t : Term V}

@[simp] theorem spine_sym {f τ} :
    F.spine inRule marked (.sym f τ) σ args = (F.image marked f).call (τ.inputs.map .of) args := by rw [spine]

@[simp] theorem spine_bound {i τ} : F.spine inRule marked (.bound i τ) σ args = (σ i).apps args := by rw [spine]

@[simp] theorem spine_app {s} :
    F.spine inRule marked (.app s t) σ args = F.spine inRule marked s σ (F.whole inRule t σ :: args) := by
  rw [spine, whole]

@[simp] theorem whole_lam {τ} : F.whole inRule (.lam τ t) σ =
    .lam (.of τ) (F.whole inRule t (.cons (.var 0) fun i => (σ i).subst .up)) := by
  rw [whole, complete, spine, whole]; rfl

theorem whole_mvar {M inner} : F.whole inRule (.mvar M inner) σ = .form (.mvar M) (inner.map fun t =>
    if inRule && t.asBound?.isSome then F.spine inRule false t σ [] else F.whole inRule t σ) := by
  rw [whole, complete, spine]; rfl

@[simp] theorem whole_leftover {M inner} :
    F.whole false (.mvar M inner) σ = .form (.mvar M) (inner.map (F.whole false · σ)) := F.whole_mvar

theorem spine_kept (kept : isKept t) : F.spine inRule marked t σ args = (F.whole inRule t σ).apps args := by
  rw [whole, complete, if_pos kept]
  cases t <;> first | (rw [spine, spine]; rfl) | cases kept

theorem whole_expanded (expanded : isKept t = false) :
    F.whole inRule t σ = (F.spine inRule false t).abstract (inputShapes t) σ [] := by
  rw [whole, complete, expanded]; rfl

theorem spine_apps (t : Term V) (more) : F.spine inRule marked (t.apps more) σ args =
    F.spine inRule marked t σ (more.map (F.whole inRule · σ) ++ args) := by
  induction more generalizing t <;> simp [Term.apps_cons, *]

private theorem subst_complete {k : Spine V} (natural : k.Natural) (σ π) :
    (complete t k σ).subst π = complete t k fun i => (σ i).subst π := by
  unfold complete; split
  · exact natural σ [] π
  · exact natural.abstract _ σ [] π

theorem natural (t : Term V) : (F.spine inRule marked t).Natural := by
  induction t generalizing marked with
  | sym | bound => intro σ args π; simp
  | app _ _ ihs iht => intro σ args π; simp [ihs _ _ _, whole, subst_complete iht]
  | lam _ _ ih => intro σ args π; simp [spine, subst_complete ih]
  | mvar M inner ih =>
    intro σ args π
    simp only [spine, Node.subst_apps, Node.subst, List.map_map]
    congr 2
    refine List.map_congr_left fun t mem => ?_
    simp [apply_ite (Node.subst π), ih t mem _ _ _, subst_complete (ih t mem)]

@[simp] theorem subst_whole (π) : (F.whole inRule t σ).subst π = F.whole inRule t fun i => (σ i).subst π :=
  subst_complete (F.natural t) σ π

theorem sn_spine {sig Γ} {t : Term Ground} (typed : WellTyped sig Γ t) {σ : Env Ground}
    (values : ∀ i τ, Γ[i]? = some τ → Computable (.of τ) (σ i)) :
    Computable (.of t.type) (F.whole false t σ) ∧
      ∀ marked args, Pointwise Computable (inputShapes t) args → SN Step (F.spine false marked t σ args) := by
  let Ends (t : Term Ground) (σ) :=
    ∀ marked args, Pointwise Computable (inputShapes t) args → SN Step (F.spine false marked t σ args)
  have expanded {t σ} (notKept : isKept t = false) (h : Ends t σ) : Computable (.of t.type) (F.whole false t σ) ∧ Ends t σ :=
    ⟨F.whole_expanded notKept ▸ Spine.computable_abstract (F.natural t) (h false), h⟩
  have kept {t σ} (kept : isKept t) (h : Computable (.of t.type) (F.whole false t σ)) :
      Computable (.of t.type) (F.whole false t σ) ∧ Ends t σ :=
    ⟨h, fun _ _ all => F.spine_kept kept ▸ h.apps all⟩
  induction typed generalizing σ with
  | sym => exact expanded rfl fun _ _ all => F.spine_sym ▸ Image.sn_call _ all
  | bound found => exact expanded rfl fun _ _ all => F.spine_bound ▸ (values _ _ found).apps all
  | app _ _ type ihs iht =>
    refine expanded rfl fun marked args all => F.spine_app ▸ (ihs values).2 marked _ ?_
    rw [inputShapes, Term.type_app type] at all
    rw [inputShapes, type]
    exact .cons (iht values).1 all
  | lam _ ih =>
    refine kept rfl (F.whole_lam ▸ Computable.lam fun u argument => ?_)
    simpa using (ih (σ := .cons u σ) fun
      | 0, _, found => by cases found; exact argument
      | i + 1, τ, found => values i τ found).1
  | @mvar _ M inner _ types ih =>
    refine kept rfl (F.whole_leftover ▸ Computable.mvar (List.forall_mem_map.2 fun t mem => (ih t mem values).1.sn)
      fun list => List.forall_mem_map.2 fun t mem => ?_)
    have type : t.type = M.result := by simpa [types, list] using List.mem_map_of_mem (f := Term.type) mem
    simpa [type] using (ih t mem values).1

end Filter
end Finis.PathOrder
