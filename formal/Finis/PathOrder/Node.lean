import Finis.Polynomials.Domain
import Finis.Terms.Spine

/-!
The terms that the path order compares, and substitution in them. They have one sort, each call has
all its arguments, and they need not be well typed.
-/

namespace Finis.PathOrder
export Polynomials (Shape)
variable {V : Type}

inductive Status where
  | multiset
  /-- The first `length` arguments are compared in turn. Lists of any length would descend for ever. -/
  | lexicographic (length : Nat)
  deriving DecidableEq

/-- All that the order knows of a symbol. -/
structure Class where
  precedence : Nat
  status : Status
  deriving DecidableEq

inductive Head (V : Type) where
  | call (symbol : Class) (inputs : List Shape)
  | mvar (M : MetaVar V)
  deriving DecidableEq

inductive Node (V : Type) where
  /-- Stands for an argument that does not matter. -/
  | blank
  | var (index : Nat)
  | lam (binder : Shape) (body : Node V)
  | app (function argument : Node V)
  | form (head : Head V) (args : List (Node V))

@[induction_eliminator]
theorem Node.induction {P : Node V → Prop} (blank : P .blank) (var : ∀ i, P (.var i))
    (lam : ∀ shape body, P body → P (.lam shape body)) (app : ∀ s t, P s → P t → P (.app s t))
    (form : ∀ head args, (∀ arg ∈ args, P arg) → P (.form head args)) : ∀ t, P t :=
  Node.rec (motive_2 := fun args => ∀ arg ∈ args, P arg) blank var lam app form nofun
    fun _ _ first rest => List.forall_mem_cons.2 ⟨first, rest⟩

mutual
def Node.same : Node Nat → Node Nat → Bool
  | .blank, .blank => true
  | .var i, .var j => i = j
  | .lam σ s, .lam τ t => σ = τ && s.same t
  | .app s t, .app s' t' => s.same s' && t.same t'
  | .form f xs, .form g ys => f = g && Node.sameList xs ys
  | _, _ => false

def Node.sameList : List (Node Nat) → List (Node Nat) → Bool
  | [], [] => true
  | x :: xs, y :: ys => x.same y && Node.sameList xs ys
  | _, _ => false
end

theorem Node.same_iff (s t : Node Nat) : s.same t = true ↔ s = t := by
  induction s using Node.rec (motive_2 := fun xs => ∀ ys, Node.sameList xs ys = true ↔ xs = ys) generalizing t with
  | nil => rename_i ys; cases ys <;> simp [Node.sameList]
  | cons => rename_i ys; cases ys <;> simp [Node.sameList, *]
  | _ => cases t <;> simp [Node.same, *]

instance : DecidableEq (Node Nat) := fun s t => decidable_of_iff _ (Node.same_iff s t)

@[simp] def Node.apps (t : Node V) : List (Node V) → Node V
  | [] => t
  | arg :: rest => (Node.app t arg).apps rest

@[simp] theorem Node.apps_concat (t : Node V) (xs x) : t.apps (xs ++ [x]) = .app (t.apps xs) x := by
  induction xs generalizing t <;> simp [*]

@[simp] def Node.rename (ρ : Nat → Nat) : Node V → Node V
  | .blank => .blank
  | .var i => .var (ρ i)
  | .lam shape body => .lam shape (body.rename (under ρ))
  | .app s t => .app (s.rename ρ) (t.rename ρ)
  | .form head args => .form head (args.map fun arg => arg.rename ρ)

/-- A term for each variable. -/
abbrev Env (V : Type) := Nat → Node V

def Env.cons (t : Node V) (σ : Env V) : Env V
  | 0 => t
  | i + 1 => σ i

@[simp] theorem Env.cons_zero (t : Node V) (σ) : Env.cons t σ 0 = t := rfl
@[simp] theorem Env.cons_succ (t : Node V) (σ i) : Env.cons t σ (i + 1) = σ i := rfl

@[simp] def Env.push : List (Node V) → Env V → Env V
  | [], σ => σ
  | t :: rest, σ => Env.push rest (Env.cons t σ)

@[simp] def Node.subst (σ : Env V) : Node V → Node V
  | .blank => .blank
  | .var i => σ i
  | .lam shape body => .lam shape (body.subst (Env.cons (.var 0) fun i => (σ i).rename (· + 1)))
  | .app s t => .app (s.subst σ) (t.subst σ)
  | .form head args => .form head (args.map fun arg => arg.subst σ)

/-- Makes room for one more binder. -/
abbrev Env.up : Env V := fun i => .var (i + 1)

theorem Node.rename_eq_subst (ρ) (t : Node V) : t.rename ρ = t.subst fun i => .var (ρ i) := by
  induction t generalizing ρ with
  | lam _ _ ih => simp only [rename, subst, ih]; congr; funext i; cases i <;> simp [under]
  | _ => simp +contextual [*]

theorem Node.subst_rename (ρ σ) (t : Node V) : (t.rename ρ).subst σ = t.subst fun i => σ (ρ i) := by
  induction t generalizing ρ σ with
  | lam _ _ ih => simp only [rename, subst, ih]; congr; funext i; cases i <;> simp [under]
  | _ => simp +contextual [*]

theorem Node.rename_subst (ρ σ) (t : Node V) : (t.subst σ).rename ρ = t.subst fun i => (σ i).rename ρ := by
  induction t generalizing ρ σ with
  | lam _ _ ih =>
    simp only [rename, subst, ih]; congr; funext i
    cases i with
    | zero => simp [under]
    | succ i => rw [Env.cons_succ, Env.cons_succ, rename_eq_subst, subst_rename, rename_eq_subst _ (rename ..), subst_rename]; rfl
  | _ => simp +contextual [*]

@[simp] theorem Node.subst_subst (σ π) (t : Node V) : (t.subst σ).subst π = t.subst fun i => (σ i).subst π := by
  induction t generalizing σ π with
  | lam _ _ ih => simp only [subst, ih]; congr; funext i; cases i <;> simp [subst_rename, rename_subst]
  | _ => simp +contextual [*]

@[simp] theorem Node.rename_succ (t : Node V) : t.rename (· + 1) = t.subst .up := t.rename_eq_subst _

@[simp] theorem Env.cons_up : Env.cons (.var 0) (Env.up (V := V)) = .var := by funext i; cases i <;> rfl

@[simp] theorem Node.subst_var (t : Node V) : t.subst .var = t := by
  induction t with
  | form _ _ ih => simpa using map_eq_self ih
  | _ => simp [*]

@[simp] theorem Node.subst_var_eq_id : Node.subst (V := V) .var = id := funext Node.subst_var

@[simp] theorem Env.subst_cons (t : Node V) (σ π : Env V) (i) :
    (Env.cons t σ i).subst π = Env.cons (t.subst π) (fun i => (σ i).subst π) i := by
  cases i <;> simp

@[simp] theorem Env.subst_push (args : List (Node V)) (σ π : Env V) (i) :
    (Env.push args σ i).subst π = Env.push (args.map (Node.subst π)) (fun i => (σ i).subst π) i := by
  induction args generalizing σ <;> simp [*]

@[simp] theorem Node.subst_apps (σ) (t : Node V) (args) :
    (t.apps args).subst σ = (t.subst σ).apps (args.map (Node.subst σ)) := by
  induction args generalizing t <;> simp [*]

/-- An instance: `σ` gives the variables, `γ` the metavariables, and `outer` the variables that are
free in their values. -/
@[simp] def Node.eval (γ : MetaVar Nat → Node Ground) (outer σ : Env Ground) : Node Nat → Node Ground
  | .blank => .blank
  | .var i => σ i
  | .lam shape body =>
    .lam shape (body.eval γ (fun i => (outer i).subst .up) (Env.cons (.var 0) fun i => (σ i).subst .up))
  | .app s t => .app (s.eval γ outer σ) (t.eval γ outer σ)
  | .form (.call symbol inputs) args => .form (.call symbol inputs) (args.map fun arg => arg.eval γ outer σ)
  | .form (.mvar M) args => (γ M).subst (Env.push (args.map fun arg => arg.eval γ outer σ) outer)

variable {γ : MetaVar Nat → Node Ground}

@[simp] theorem Node.subst_eval (outer σ π) (t : Node Nat) :
    (t.eval γ outer σ).subst π = t.eval γ (fun i => (outer i).subst π) fun i => (σ i).subst π := by
  induction t generalizing outer σ π with
  | form head args ih =>
    have parts : (args.map (eval γ outer σ)).map (subst π) = _ :=
      List.map_map.trans (List.map_congr_left fun arg mem => ih arg mem outer σ π)
    cases head <;> simp only [eval, subst, subst_subst, Env.subst_push, parts]
  | _ => simp [*]

theorem Node.eval_rename (outer σ ρ) (t : Node Nat) :
    (t.rename ρ).eval γ outer σ = t.eval γ outer fun i => σ (ρ i) := by
  induction t generalizing outer σ ρ with
  | lam _ _ ih => simp only [rename, eval, ih]; congr; funext i; cases i <;> simp [under]
  | form head args ih =>
    have parts : (args.map (rename ρ)).map (eval γ outer σ) = _ :=
      List.map_map.trans (List.map_congr_left fun arg mem => ih arg mem outer σ ρ)
    cases head <;> simp only [eval, rename, parts]
  | _ => simp [*]

@[simp] theorem Node.eval_subst (outer σ π) (t : Node Nat) :
    (t.subst π).eval γ outer σ = t.eval γ outer fun i => (π i).eval γ outer σ := by
  induction t generalizing outer σ π with
  | lam _ _ ih =>
    simp only [subst, eval, ih]; congr; funext i
    cases i <;> simp [-rename_succ, eval_rename]
  | form head args ih =>
    have parts : (args.map (subst π)).map (eval γ outer σ) = _ :=
      List.map_map.trans (List.map_congr_left fun arg mem => ih arg mem outer σ π)
    cases head <;> simp only [eval, subst, parts]
  | _ => simp [*]

@[simp] theorem Node.eval_apps (outer σ) (t : Node Nat) (args) :
    (t.apps args).eval γ outer σ = (t.eval γ outer σ).apps (args.map (Node.eval γ outer σ)) := by
  induction args generalizing t <;> simp [*]

@[simp] theorem Env.eval_cons (outer σ) (t : Node Nat) (π : Env Nat) (i) :
    (Env.cons t π i).eval γ outer σ = Env.cons (t.eval γ outer σ) (fun i => (π i).eval γ outer σ) i := by
  cases i <;> simp

end Finis.PathOrder
