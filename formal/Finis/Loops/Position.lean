import Finis.Terms.Steps

/-!
# Positions outside the arguments of metavariables

**Theorem** (`not_sn_of_recurrence`). If each term of some family rewrites to one that holds
another of the family, then none of them terminates.
-/

namespace Finis.Loops

variable {V : Type}

/-- `Inside Γ t Δ u`: the term `t`, below the binders `Γ`, holds `u` below the binders `Δ`. -/
inductive Inside : Context V → Term V → Context V → Term V → Prop where
  | here {Γ t} : Inside Γ t Γ t
  | function {Γ s t Δ u} : Inside Γ s Δ u → Inside Γ (.app s t) Δ u
  | argument {Γ s t Δ u} : Inside Γ t Δ u → Inside Γ (.app s t) Δ u
  | body {Γ τ t Δ u} : Inside (τ :: Γ) t Δ u → Inside Γ (.lam τ t) Δ u

variable {root : Steps V} {Γ Δ Θ : Context V} {s t u : Term V}

theorem Inside.trans (outer : Inside Γ s Δ t) (inner : Inside Δ t Θ u) : Inside Γ s Θ u := by
  induction outer with
  | here => exact inner
  | function _ ih => exact .function (ih inner)
  | argument _ ih => exact .argument (ih inner)
  | body _ ih => exact .body (ih inner)

theorem Inside.step (inside : Inside Γ s Δ t) (step : Anywhere root Δ t u) :
    ∃ s', Anywhere root Γ s s' ∧ Inside Γ s' Δ u := by
  induction inside with
  | here => exact ⟨u, step, .here⟩
  | function _ ih => exact (ih step).elim fun _ found => ⟨_, .function found.1, .function found.2⟩
  | argument _ ih => exact (ih step).elim fun _ found => ⟨_, .argument found.1, .argument found.2⟩
  | body _ ih => exact (ih step).elim fun _ found => ⟨_, .body found.1, .body found.2⟩

theorem Inside.star (inside : Inside Γ s Δ t) (steps : Star (Anywhere root Δ) t u) :
    ∃ s', Star (Anywhere root Γ) s s' ∧ Inside Γ s' Δ u := by
  induction steps generalizing s with
  | refl => exact ⟨s, .refl, inside⟩
  | head step _ ih =>
    obtain ⟨_, first, inside⟩ := inside.step step
    obtain ⟨s', rest, inside⟩ := ih inside
    exact ⟨s', .head first rest, inside⟩

theorem not_sn_of_recurrence {family : Context V → Term V → Prop}
    (recurs : ∀ Δ t, family Δ t →
      ∃ last Θ u, Plus (Anywhere root Δ) t last ∧ Inside Δ last Θ u ∧ family Θ u)
    (member : family Γ s) : ¬ SN (Anywhere root Γ) s := by
  suffices ∀ s, SN (Plus (Anywhere root Γ)) s → ∀ Δ t, Inside Γ s Δ t → ¬ family Δ t from
    fun terminates => this s terminates.plus Γ s .here member
  intro s terminates
  induction terminates with
  | intro s _ ih =>
    intro Δ t inside member
    obtain ⟨last, Θ, u, ⟨_, step, steps⟩, inner, next⟩ := recurs Δ t member
    obtain ⟨_, first, inside⟩ := inside.step step
    obtain ⟨s', rest, inside⟩ := inside.star steps
    exact ih s' ⟨_, first, rest⟩ Θ u (inside.trans inner) next

inductive Direction where
  | function | argument | body

/-- The subterm at the end of a path, and the binders above it. -/
def focus : List Direction → Context V → Term V → Option (Context V × Term V)
  | [], Γ, t => some (Γ, t)
  | .function :: path, Γ, .app s _ => focus path Γ s
  | .argument :: path, Γ, .app _ t => focus path Γ t
  | .body :: path, Γ, .lam τ t => focus path (τ :: Γ) t
  | _, _, _ => none

/-- Puts `new` at the end of a path. -/
def plug (new : Term V) : List Direction → Term V → Term V
  | .function :: path, .app s t => .app (plug new path s) t
  | .argument :: path, .app s t => .app s (plug new path t)
  | .body :: path, .lam τ t => .lam τ (plug new path t)
  | _, _ => new

variable {path : List Direction} {γ : Valuation V}

theorem inside_of_focus (found : focus path Δ t = some (Θ, u)) :
    Inside (Δ ++ Γ) (t.fill γ Δ.length) (Θ ++ Γ) (u.fill γ Θ.length) := by
  fun_induction focus path Δ t with
  | case1 => cases found; exact .here
  | case2 _ _ _ _ ih => rw [Term.fill]; exact .function (ih found)
  | case3 _ _ _ _ ih => rw [Term.fill]; exact .argument (ih found)
  | case4 _ _ _ _ ih => rw [Term.fill]; exact .body (ih found)
  | case5 => cases found

theorem step_of_focus (found : focus path Δ t = some (Θ, u))
    (step : root (Θ ++ Γ) (u.fill γ Θ.length) (s.fill γ Θ.length)) :
    Anywhere root (Δ ++ Γ) (t.fill γ Δ.length) ((plug s path t).fill γ Δ.length) := by
  fun_induction focus path Δ t with
  | case1 => cases found; simpa [plug] using .root step
  | case2 _ _ _ _ ih => simpa [plug] using .function (ih found)
  | case3 _ _ _ _ ih => simpa [plug] using .argument (ih found)
  | case4 _ _ _ _ ih => simpa [plug] using .body (ih found)
  | case5 => cases found

/-- The path to child `index` of a term, as a certificate counts: from 1, and an abstraction's
body before any arguments. -/
def childPath (t : Term V) (index : Nat) : Option (List Direction) :=
  let count := t.args.length
  let toArgument (number : Nat) : Option (List Direction) :=
    if 1 ≤ number ∧ number ≤ count then
      some (List.replicate (count - number) .function ++ [.argument])
    else none
  match t.head with
  | .lam _ _ =>
    if index = 1 then some (List.replicate count .function ++ [.body]) else toArgument (index - 1)
  | .mvar _ (_ :: _) => none
  | _ => toArgument index

/-- The path to a position of a certificate. -/
def pathTo (t : Term V) : List Nat → Option (List Direction)
  | [] => some []
  | index :: below => do
    let path ← childPath t index
    let (_, child) ← focus path [] t
    return path ++ (← pathTo child below)

end Finis.Loops
