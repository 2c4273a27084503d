import Finis.Terms.Pattern
import Finis.Weights.Form
import Finis.Weights.Scale

/-! The upper form of a part of a right side, the lower forms of a pattern, and what atoms stand for. -/

namespace Finis.Weights
open Ordinal

/-- For each variable in scope, whether it is `∗` and not `•`. -/
abbrev Scope := Nat → Bool

def Scope.bind (scope : Scope) (star : Bool) : Scope
  | 0 => star
  | i + 1 => scope i

/-- Only a variable that is marked `•` gives `•`. -/
def Scope.star (scope : Scope) : Term Nat → Bool
  | .bound i _ => scope i
  | _ => true

namespace Table
variable (T : Table)

/-- The upper form of a term, or its `call` form. `pending` marks the arguments that it has yet to
take: so a metavariable that lacks some reads as its η-expansion, and `F[s] t` as `F[s,t]`. -/
def upper (call : Bool) (scope : Scope) (pending : List Bool) : Term Nat → Option Form
  | .sym f _ => if pending = [] then some (.ofConstant (T.constant f)) else none
  | .bound i _ => if pending = [] ∧ scope i = false then some (.ofConstant 0) else none
  | .mvar M inner => some (.ofAtom ⟨M, inner.map scope.star ++ pending⟩)
  | .lam _ body =>
    match pending with
    | star :: rest => upper false (scope.bind star) rest body
    | [] => none
  | .app s a =>
    match s.head with
    | .mvar _ _ => upper false scope (scope.star a :: pending) s
    | .sym f _ => do
      let form ← upper call scope pending s
      if T.coefficient f s.args.length = 0 then form else
      let inner ← upper false scope (List.replicate a.type.inputs.length (T.nextIsAny call s)) a
      form.addTimes (T.coefficient f s.args.length) inner
    | _ => none

/-- A test that a coefficient counts, at all instances of this type of its symbol. -/
abbrev Counts := String → Ty Nat → Nat → Bool

/-- The coefficient of the argument that `s` takes next, where it surely counts. -/
def next (counts : Counts) (s : Term Nat) : Nat :=
  match s.head with
  | .sym f τ => if counts f τ s.args.length then T.coefficient f s.args.length else 0
  | _ => 0

/-- The atom for the metavariable at a `path` of argument positions, from 1, with positive
coefficients. `star` marks the term's own binders. -/
def singleAtom (counts : Counts) (scope : Scope) (star : Bool) (path : List Nat) : Term Nat → Option Atom
  | .sym _ _ | .bound _ _ => none
  | .mvar M inner =>
    if path = [] then some ⟨M, inner.map scope.star ++ List.replicate M.result.inputs.length star⟩ else none
  | .lam _ body => singleAtom counts (scope.bind star) star path body
  | .app s a =>
    if s.symbol? = none ∨ path = [] then none
    else if path.head? ≠ some (s.args.length + 1) then singleAtom counts scope star path s
    else if T.next counts s = 0 then none
    else singleAtom counts scope (T.nextIsAny false s) path.tail a

/-- The paths to an `any` argument, and from there to a metavariable. -/
abbrev Choices := List (List Nat × List Nat)

/-- The lower form of a pattern, or its `call` form, that takes exactly these single atoms. -/
def lower (counts : Counts) (call : Bool) (choices : Choices) : Term Nat → Option Form
  | .sym f _ => if choices = [] then some (.ofConstant (T.constant f)) else none
  | .bound _ _ => if choices = [] then some (.ofConstant 0) else none
  | .mvar M inner =>
    if choices = [] then some (.ofAtom ⟨M, List.replicate (inner.length + M.result.inputs.length) false⟩)
    else none
  | .lam _ body => lower counts false choices body
  | .app s a =>
    if s.symbol? = none then none
    else if T.next counts s = 0 then lower counts call choices s
    else do
      let isInside := fun choice : List Nat × List Nat => choice.1.head? == some (s.args.length + 1)
      let inside := (choices.filter isInside).map fun choice => (choice.1.tail, choice.2)
      let form ← lower counts call (choices.filter (!isInside ·)) s
      let inner ←
        if inside.map (·.1) = [[]] ∧ T.nextIsAny call s then
          (T.singleAtom counts (fun _ => false) true (inside.flatMap (·.2)) a).map Form.ofAtom
        else lower counts false inside a
      form.addTimes (T.next counts s) inner

end Table

/-- The value of `M`, given its parameters and then further arguments. -/
def valueAt (γ : Valuation Ground) (M : MetaVar Ground) (vs : List (Term Ground)) : Term Ground :=
  ((γ M).subst (.push (vs.take M.params.length) (.shift 0))).apps (vs.drop M.params.length)

theorem valueAt_eval {sig Δ θ γ M inner} (typed : WellTyped sig Δ (.mvar M inner)) (σ vs) :
    valueAt γ (M.subst θ) (inner.map (Term.eval θ γ σ) ++ vs) = ((Term.mvar M inner).eval θ γ σ).apps vs := by
  have count : (inner.map (Term.eval θ γ σ)).length = (M.subst θ).params.length := by
    simp [← (wellTyped_mvar.1 typed).2]
  rw [valueAt, List.take_left' count, List.drop_left' count, Term.eval]

namespace Scale
variable {S : System} (K : Scale S) {θ : Nat → Srt Ground} {γ : Valuation Ground} {Δ : Context Nat}
  {scope : Scope} {σ : Subst Ground}

/-- The arguments at which an atom weighs its metavariable. -/
def AtomArguments (θ : Nat → Srt Ground) (atom : Atom) (vs : List (Term Ground)) : Prop :=
  vs.map Term.type = (atom.metaVar.subst θ).params ++ (atom.metaVar.subst θ).result.inputs ∧
    Pointwise K.Fits atom.stars vs

/-- What an atom stands for, at an instance of its rule. -/
noncomputable def ofAtom (θ : Nat → Srt Ground) (γ : Valuation Ground) (atom : Atom) : Ordinal :=
  sup (K.AtomArguments θ atom) fun vs => K.weight (valueAt γ (atom.metaVar.subst θ) vs)

theorem ofAtom_grows (M a b) (h : starsCover a b) : K.ofAtom θ γ ⟨M, b⟩ ≤ K.ofAtom θ γ ⟨M, a⟩ := by
  refine sup_le fun vs ⟨types, fits⟩ =>
    le_sup (fun vs => K.weight (valueAt γ (M.subst θ) vs)) (P := K.AtomArguments θ ⟨M, a⟩) ⟨types, ?_⟩
  dsimp only at fits ⊢
  rename_i arguments
  clear types arguments
  induction fits generalizing a with
  | nil => cases a with
    | nil => exact .nil
    | cons => simp [starsCover] at h
  | @cons star _ _ _ first _ ih => cases a with
    | nil => simp [starsCover] at h
    | cons star' a =>
      rw [starsCover, Bool.and_eq_true] at h
      refine .cons ?_ (ih a h.2)
      cases star'
      · rwa [show star = false by simpa using h.1] at first
      · exact first.admissible

/-- `σ` gives each variable of `Δ` a value of its type that fits its mark. -/
def Respects (θ : Nat → Srt Ground) (Δ : Context Nat) (scope : Scope) (σ : Subst Ground) : Prop :=
  ∀ i τ, Δ[i]? = some τ → (σ i (τ.subst θ)).type = τ.subst θ ∧ K.Fits (scope i) (σ i (τ.subst θ))

/-- `σ` gives each variable of `Δ` an admissible value of its type. -/
abbrev Admits (θ : Nat → Srt Ground) (Δ : Context Nat) (σ : Subst Ground) : Prop :=
  K.Respects θ Δ (fun _ => true) σ

variable {K}

theorem Respects.admits (h : K.Respects θ Δ scope σ) : K.Admits θ Δ σ :=
  fun i τ found => ⟨(h i τ found).1, (h i τ found).2.admissible⟩

theorem Respects.typed (h : K.Respects θ Δ scope σ) : σ.WellTyped S.signature (Δ.map (Ty.subst θ)) [] := by
  intro i τ found
  obtain ⟨υ, inScope, rfl⟩ := by simpa using found
  exact ⟨K.typed (h i υ inScope).2.admissible, (h i υ inScope).1⟩

theorem Respects.bind (h : K.Respects θ Δ scope σ) {star v} {τ : Ty Nat} (type : v.type = τ.subst θ)
    (fits : K.Fits star v) : K.Respects θ (τ :: Δ) (scope.bind star) (σ.cons v)
  | 0, _, found => by cases found; exact ⟨type, fits⟩
  | i + 1, υ, found => h i υ found

theorem respects_fixed : K.Respects θ Δ scope fun _ τ => .free 0 τ :=
  fun _ _ _ => ⟨rfl, K.fits_fixed _ _⟩

end Scale

theorem pointwise_append {α β : Type} {R : α → β → Prop} {xs xs' ys ys'} (h : Pointwise R xs ys)
    (h' : Pointwise R xs' ys') : Pointwise R (xs ++ xs') (ys ++ ys') := by
  induction h with
  | nil => exact h'
  | cons first _ ih => exact .cons first ih

theorem pointwise_split {α β : Type} {R : α → β → Prop} {xs xs' zs} (h : Pointwise R (xs ++ xs') zs) :
    ∃ ys ys', zs = ys ++ ys' ∧ Pointwise R xs ys ∧ Pointwise R xs' ys' := by
  induction xs generalizing zs with
  | nil => exact ⟨[], zs, rfl, .nil, h⟩
  | cons x xs ih =>
    cases h with
    | cons first rest =>
      obtain ⟨ys, ys', rfl, left, right⟩ := ih rest
      exact ⟨_ :: ys, ys', rfl, .cons first left, right⟩

theorem pointwise_replicate {α β : Type} {R : α → β → Prop} {n a ys} :
    Pointwise R (List.replicate n a) ys ↔ ys.length = n ∧ ∀ y ∈ ys, R a y := by
  induction ys generalizing n with
  | nil => cases n <;> simp [Pointwise.iff_getElem]
  | cons y ys ih =>
    cases n with
    | zero => simp [Pointwise.iff_getElem]
    | succ n =>
      rw [List.replicate_succ, List.forall_mem_cons]
      exact ⟨fun | .cons first rest => ⟨by simp [(ih.1 rest).1], first, (ih.1 rest).2⟩,
        fun ⟨count, first, rest⟩ => .cons first (ih.2 ⟨by simpa using count, rest⟩)⟩

/-- A term that a symbol heads keeps that head and its number of arguments in each instance. -/
theorem eval_of_head {θ γ} {s : Term Nat} {f τ} (head : s.head = .sym f τ) (σ) :
    (s.eval θ γ σ).head = .sym f (τ.subst θ) ∧ (s.eval θ γ σ).args.length = s.args.length := by
  rw [← s.apps_head_args, head]; simp

theorem nextIsAny_eval (T : Table) {θ γ} {s : Term Nat} {f τ} (head : s.head = .sym f τ) (σ call) :
    T.nextIsAny call (s.eval θ γ σ) = T.nextIsAny call s := by
  simp [Table.nextIsAny, Term.symbol?, head, eval_of_head head]

end Finis.Weights
