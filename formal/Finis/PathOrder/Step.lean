import Finis.PathOrder.Status

/-!
The path order, as the transitive closure of `Step`. A call is above each term of the sort in its
computability closure, which is given here as what lies in every `Closed` family.
-/

namespace Finis.PathOrder

/-- `Part s t`: `t` occurs in `s`, and has no variable that `s` binds. -/
inductive Part : Node Ground → Node Ground → Prop where
  | refl {t} : Part t t
  | function {s t u} : Part s u → Part (.app s t) u
  | argument {s t u} : Part t u → Part (.app s t) u
  | body {shape t u} : Part t (u.subst .up) → Part (.lam shape t) u
  | inner {head args t u} : t ∈ args → Part t u → Part (.form head args) u

/-- A call of `g` at `ys` is below one of `f` at `xs`, by precedence or else by status. -/
def SmallerCall (gt : Node Ground → Node Ground → Prop) (f : Class) (xs : List (Node Ground)) (g : Class)
    (ys : List (Node Ground)) : Prop :=
  g.precedence < f.precedence ∨ g = f ∧ ∀ larger : _ → _ → Prop, (∀ a b, Plus gt a b → larger a b) →
    f.status.Greater larger xs ys

/-- The family `P` is closed under the rules of the computability closure of a call of `f` at `xs`. -/
structure Closed (gt : Node Ground → Node Ground → Prop) (f : Class) (xs : List (Node Ground))
    (P : Shape → Node Ground → Prop) : Prop where
  blank {shape} : P shape .blank
  app {input output s t} : P (.arrow input output) s → P input t → P output (.app s t)
  lam {input output binder body} : (∀ t, P input t → P output (body.subst (.cons t .var))) →
    P (.arrow input output) (.lam binder body)
  step {shape s t} : P shape s → gt s t → P shape t
  part {shape s t} : P shape s → Part s t → P .number t
  call {g inputs ys} : SmallerCall gt f xs g ys → Pointwise P inputs ys → P .number (.form (.call g inputs) ys)

inductive Step : Node Ground → Node Ground → Prop where
  | beta {shape body t} : Step (.app (.lam shape body) t) (body.subst (.cons t .var))
  | eta {shape} {t : Node Ground} : Step (.lam shape (.app (t.subst .up) (.var 0))) t
  /-- A list of the trace map is above its members. -/
  | member {M args t} : M.params = [M.result, M.result] → t ∈ args → Step (.form (.mvar M) args) t
  /-- `gt` stands for `Step` itself. -/
  | call {f inputs} {xs : List (Node Ground)} {t : Node Ground} (gt : Node Ground → Node Ground → Prop) :
      (∀ a b, gt a b → Step a b) →
      (∀ σ P, Closed gt f (xs.map (Node.subst σ)) P → Pointwise P inputs (xs.map (Node.subst σ)) →
        P .number (t.subst σ)) →
      Step (.form (.call f inputs) xs) t
  | function {s s' t} : Step s s' → Step (.app s t) (.app s' t)
  | argument {s t t'} : Step t t' → Step (.app s t) (.app s t')
  | body {shape t t'} : Step t t' → Step (.lam shape t) (.lam shape t')
  | inner {head before after t t'} : Step t t' →
      Step (.form head (before ++ t :: after)) (.form head (before ++ t' :: after))

variable {s t u s' t' : Node Ground} {strict : Prop}

theorem Step.subst (step : Step s t) (σ) : Step (s.subst σ) (t.subst σ) := by
  induction step generalizing σ with
  | @beta shape body t =>
    simpa using Step.beta (shape := shape) (body := body.subst (.cons (.var 0) fun i => (σ i).subst .up)) (t := t.subst σ)
  | @eta shape t => simpa using Step.eta (shape := shape) (t := t.subst σ)
  | member list mem => simpa using .member list (List.mem_map_of_mem mem)
  | call gt steps closure =>
    rw [Node.subst]
    exact .call gt steps fun π => by simpa [Function.comp_def] using closure fun i => (σ i).subst π
  | function _ ih => simpa using .function (ih σ)
  | argument _ ih => simpa using .argument (ih σ)
  | body _ ih => simpa using .body (ih _)
  | inner _ ih => simpa using .inner (ih σ)

theorem Step.apps (step : Step s t) (args) : Step (s.apps args) (t.apps args) := by
  induction args generalizing s t with
  | nil => exact step
  | cons _ _ ih => exact ih step.function

/-- `s` is at least `t`, and greater if `strict` holds. -/
def Above (strict : Prop) (s t : Node Ground) : Prop := Star Step s t ∧ (strict → Plus Step s t)

abbrev AtLeast := Above False

namespace Above

theorem refl : AtLeast t t := ⟨.refl, nofun⟩

theorem of_plus (steps : Plus Step s t) : Above strict s t := ⟨steps.star, fun _ => steps⟩

theorem single (step : Step s t) : Above strict s t := of_plus (.single step)

theorem imp {other : Prop} (h : Above strict s t) (implies : other → strict) : Above other s t :=
  ⟨h.1, h.2 ∘ implies⟩

theorem trans (first : Above strict s t) (second : AtLeast t u) : Above strict s u :=
  ⟨first.1.trans second.1, fun holds => (first.2 holds).then_star second.1⟩

theorem after (second : Above strict t u) (first : AtLeast s t) : Above strict s u :=
  ⟨first.1.trans second.1, fun holds => first.1.then_plus (second.2 holds)⟩

theorem map (h : Above strict s t) (f : Node Ground → Node Ground) (keeps : ∀ a b, Step a b → Step (f a) (f b)) :
    Above strict (f s) (f t) :=
  ⟨h.1.map f keeps, fun holds => (h.2 holds).map f keeps⟩

theorem subst (h : Above strict s t) (σ) : Above strict (s.subst σ) (t.subst σ) := h.map _ fun _ _ step => step.subst σ

theorem lam (h : Above strict s t) (shape) : Above strict (.lam shape s) (.lam shape t) := h.map _ fun _ _ => .body

theorem apps (h : Above strict s t) (args) : Above strict (s.apps args) (t.apps args) :=
  h.map (Node.apps · args) fun _ _ step => step.apps args

theorem argument (h : Above strict t t') (s : Node Ground) (before after) :
    Above strict (s.apps (before ++ t :: after)) (s.apps (before ++ t' :: after)) := by
  induction before generalizing s with
  | nil => exact (h.map (.app s) fun _ _ => .argument).apps after
  | cons _ _ ih => exact ih _

theorem inner (h : Above strict t t') (head before after) :
    Above strict (.form head (before ++ t :: after)) (.form head (before ++ t' :: after)) :=
  h.map (fun t => .form head (before ++ t :: after)) fun _ _ => .inner

theorem form {α : Type} {items : List α} {f g : α → Node Ground} (head) (each : ∀ i ∈ items, AtLeast (f i) (g i))
    (one : strict → ∃ i ∈ items, Above strict (f i) (g i)) :
    Above strict (.form head (items.map f)) (.form head (items.map g)) := by
  suffices ∀ before, Above strict (.form head (before ++ items.map f)) (.form head (before ++ items.map g)) from this []
  induction items generalizing strict with
  | nil => exact fun _ => ⟨.refl, fun holds => by simpa using one holds⟩
  | cons i items ih =>
    intro before
    rw [List.forall_mem_cons] at each
    by_cases here : Above strict (f i) (g i)
    · exact (here.inner head before _).trans (by simpa using ih each.2 nofun (before ++ [g i]))
    · refine .after ?_ (each.1.inner head before _)
      simpa using ih each.2 (fun holds => by simpa [here] using one holds) (before ++ [g i])

end Above
end Finis.PathOrder
