import Finis.Terms.Subst

/-! A term as a head with arguments, and as binders with a body. -/

namespace Finis
variable {V W : Type}

attribute [simp] Term.fill

/-- `t` applied to `args`. -/
def Term.apps (t : Term V) : List (Term V) → Term V
  | [] => t
  | arg :: rest => (Term.app t arg).apps rest

/-- What is left of a term without its arguments. -/
@[simp] def Term.head : Term V → Term V
  | .app s _ => s.head
  | t => t

def Term.argsOnto : Term V → List (Term V) → List (Term V)
  | .app s t, rest => s.argsOnto (t :: rest)
  | _, rest => rest

/-- The arguments to which its head is applied. -/
def Term.args (t : Term V) : List (Term V) := t.argsOnto []

/-- The name of its head, if that is a symbol. -/
def Term.symbol? (t : Term V) : Option String :=
  match t.head with
  | .sym f _ => some f
  | _ => none

@[simp] theorem Term.apps_nil (t : Term V) : t.apps [] = t := rfl

theorem Term.apps_cons (t arg : Term V) (rest) : t.apps (arg :: rest) = (Term.app t arg).apps rest := rfl

theorem Term.apps_append (t : Term V) (xs ys) : t.apps (xs ++ ys) = (t.apps xs).apps ys := by
  induction xs generalizing t <;> simp [*, Term.apps_cons]

@[simp] theorem Term.apps_concat (t : Term V) (xs x) : t.apps (xs ++ [x]) = .app (t.apps xs) x :=
  Term.apps_append t xs [x]

theorem Term.argsOnto_eq (t : Term V) (rest) : t.argsOnto rest = t.args ++ rest := by
  induction t generalizing rest with
  | app s t ih _ => simp only [Term.args, Term.argsOnto]; rw [ih, ih [t]]; simp
  | _ => rfl

@[simp] theorem Term.args_app (s t : Term V) : (Term.app s t).args = s.args ++ [t] :=
  Term.argsOnto_eq s [t]
@[simp] theorem Term.args_sym (f) (τ : Ty V) : (Term.sym f τ).args = [] := rfl
@[simp] theorem Term.args_bound (i) (τ : Ty V) : (Term.bound i τ).args = [] := rfl
@[simp] theorem Term.args_lam (τ : Ty V) (body) : (Term.lam τ body).args = [] := rfl
@[simp] theorem Term.args_mvar (M : MetaVar V) (args) : (Term.mvar M args).args = [] := rfl

@[simp] theorem Term.head_apps (t : Term V) (args) : (t.apps args).head = t.head := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

@[simp] theorem Term.args_apps (t : Term V) (args) : (t.apps args).args = t.args ++ args := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

theorem Term.apps_head_args (t : Term V) : t.head.apps t.args = t := by
  induction t <;> simp [*]

theorem Term.head_ne_app (t s u : Term V) : t.head ≠ .app s u := by
  induction t <;> simp [*]

@[simp] theorem Term.symbol?_apps (t : Term V) (args) : (t.apps args).symbol? = t.symbol? := by
  simp [Term.symbol?]
@[simp] theorem Term.symbol?_app (s t : Term V) : (Term.app s t).symbol? = s.symbol? := rfl
@[simp] theorem Term.symbol?_sym (f) (τ : Ty V) : (Term.sym f τ).symbol? = some f := rfl
@[simp] theorem Term.symbol?_bound (i) (τ : Ty V) : (Term.bound i τ).symbol? = none := rfl
@[simp] theorem Term.symbol?_lam (τ : Ty V) (body) : (Term.lam τ body).symbol? = none := rfl
@[simp] theorem Term.symbol?_mvar (M : MetaVar V) (args) : (Term.mvar M args).symbol? = none := rfl

theorem Term.symbol?_eq_some {t : Term V} {f} :
    t.symbol? = some f ↔ ∃ τ args, t = (Term.sym f τ).apps args := by
  refine ⟨fun h => ?_, by rintro ⟨τ, args, rfl⟩; simp⟩
  unfold Term.symbol? at h
  split at h
  · next g τ isSym => cases h; exact ⟨τ, t.args, by rw [← isSym, Term.apps_head_args]⟩
  · cases h

@[simp] theorem Term.sym_apps_inj {f g} {σ τ : Ty V} {xs ys} :
    (Term.sym f σ).apps xs = (Term.sym g τ).apps ys ↔ f = g ∧ σ = τ ∧ xs = ys := by
  refine ⟨fun h => ?_, by rintro ⟨rfl, rfl, rfl⟩; rfl⟩
  have heads := congrArg Term.head h
  have args := congrArg Term.args h
  simp at heads args
  simp [heads, args]

@[simp] theorem Term.subst_apps (σ : Subst V) (t : Term V) (args) :
    (t.apps args).subst σ = (t.subst σ).apps (args.map (Term.subst σ)) := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

@[simp] theorem Term.rename_apps (ρ) (t : Term V) (args) :
    (t.apps args).rename ρ = (t.rename ρ).apps (args.map (Term.rename ρ)) := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

@[simp] theorem Term.substTypes_apps (θ : V → Srt W) (t : Term V) (args) :
    (t.apps args).substTypes θ = (t.substTypes θ).apps (args.map (Term.substTypes θ)) := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

@[simp] theorem Term.fill_apps (γ : Valuation V) (depth) (t : Term V) (args) :
    (t.apps args).fill γ depth = (t.fill γ depth).apps (args.map (Term.fill γ depth)) := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

/-- The number of its nodes. -/
def Term.size : Term V → Nat
  | .sym _ _ | .bound _ _ => 1
  | .app s t => s.size + t.size + 1
  | .lam _ body => body.size + 1
  | .mvar _ args => (args.map fun arg => arg.size).sum + 1

theorem Term.size_lt_of_mem_args {t arg : Term V} (h : arg ∈ t.args) : arg.size < t.size := by
  induction t with
  | app s t ih _ =>
    rw [Term.size]
    rcases (by simpa using h : arg ∈ s.args ∨ arg = t) with h | rfl
    · have := ih h; omega
    · omega
  | _ => simp at h

theorem Term.sizeOf_lt_of_mem_args {t arg : Term V} (h : arg ∈ t.args) : sizeOf arg < sizeOf t := by
  induction t with
  | app s t ih _ =>
    rcases (by simpa using h : arg ∈ s.args ∨ arg = t) with h | rfl
    · have := ih h; simp; omega
    · simp; omega
  | _ => simp at h

/-- Induction in which an application counts once, with all its arguments. -/
theorem Term.spineInduction {P : Term V → Prop}
    (sym : ∀ f τ args, (∀ arg ∈ args, P arg) → P ((Term.sym f τ).apps args))
    (bound : ∀ i τ args, (∀ arg ∈ args, P arg) → P ((Term.bound i τ).apps args))
    (lam : ∀ τ body args, P body → (∀ arg ∈ args, P arg) → P ((Term.lam τ body).apps args))
    (mvar : ∀ M inner args, (∀ arg ∈ inner, P arg) → (∀ arg ∈ args, P arg) →
      P ((Term.mvar M inner).apps args)) (t : Term V) : P t := by
  suffices ∀ args, (∀ arg ∈ args, P arg) → P (t.apps args) from this [] nofun
  induction t with
  | sym f τ => exact sym f τ
  | bound i τ => exact bound i τ
  | app s t ihs iht => exact fun args h => ihs (t :: args) (List.forall_mem_cons.2 ⟨iht [] nofun, h⟩)
  | lam τ body ih => exact fun args => lam τ body args (ih [] nofun)
  | mvar M inner ih => exact fun args => mvar M inner args fun a h => ih a h [] nofun

/-- `x1. … xn. body`, for the types of the variables. -/
@[simp] def Term.lams : List (Ty V) → Term V → Term V
  | [], body => body
  | τ :: rest, body => .lam τ (Term.lams rest body)

/-- The types of its leading binders, the outermost first. -/
@[simp] def Term.binders : Term V → List (Ty V)
  | .lam τ body => τ :: body.binders
  | _ => []

/-- The term below all leading binders. -/
@[simp] def Term.body : Term V → Term V
  | .lam _ body => body.body
  | t => t

theorem Term.lams_binders_body (t : Term V) : Term.lams t.binders t.body = t := by
  induction t <;> simp [*]

end Finis
