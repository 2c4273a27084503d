import Finis.Spec

/-! Sequences of steps of any relation, and terms that start no infinite one. -/

namespace Finis
variable {α β : Type} {r r' : α → α → Prop} {q : β → β → Prop} {a b c : α}

theorem Star.single (h : r a b) : Star r a b := .head h .refl

theorem Star.trans (h : Star r a b) (h' : Star r b c) : Star r a c := by
  induction h with
  | refl => exact h'
  | head step _ ih => exact .head step (ih h')

theorem Star.tail (h : Star r a b) (step : r b c) : Star r a c := h.trans (.single step)

theorem Star.lift (f : α → β) (hf : ∀ a b, r a b → Star q (f a) (f b)) (h : Star r a b) :
    Star q (f a) (f b) := by
  induction h with
  | refl => exact .refl
  | head step _ ih => exact (hf _ _ step).trans ih

theorem Star.map (f : α → β) (hf : ∀ a b, r a b → q (f a) (f b)) (h : Star r a b) : Star q (f a) (f b) :=
  h.lift f fun a b step => .single (hf a b step)

theorem Star.mono (hr : ∀ a b, r a b → r' a b) (h : Star r a b) : Star r' a b := h.map id hr

/-- What each step keeps, a sequence keeps. -/
theorem Star.keeps {P : α → Prop} (step : ∀ a b, P a → r a b → P b) (h : Star r a b) (ha : P a) : P b := by
  induction h with
  | refl => exact ha
  | head first _ ih => exact ih (step _ _ ha first)

/-- One or more steps. -/
def Plus (r : α → α → Prop) (a c : α) : Prop := ∃ b, r a b ∧ Star r b c

theorem Plus.single (h : r a b) : Plus r a b := ⟨b, h, .refl⟩

theorem Plus.star : Plus r a b → Star r a b := fun ⟨_, step, rest⟩ => .head step rest

theorem Plus.then_star : Plus r a b → Star r b c → Plus r a c :=
  fun ⟨x, step, rest⟩ h => ⟨x, step, rest.trans h⟩

theorem Star.then_plus (h : Star r a b) (h' : Plus r b c) : Plus r a c := by
  cases h with
  | refl => exact h'
  | head step rest => exact ⟨_, step, rest.trans h'.star⟩

theorem Star.eq_or_plus (h : Star r a b) : a = b ∨ Plus r a b := by
  cases h with
  | refl => exact .inl rfl
  | head step rest => exact .inr ⟨_, step, rest⟩

theorem Plus.map (f : α → β) (hf : ∀ a b, r a b → q (f a) (f b)) : Plus r a b → Plus q (f a) (f b) :=
  fun ⟨_, step, rest⟩ => ⟨_, hf _ _ step, rest.map f hf⟩

/-- `a` terminates: it is strongly normalising. -/
inductive SN (r : α → α → Prop) : α → Prop where
  | intro (a : α) : (∀ b, r a b → SN r b) → SN r a

theorem SN.step (h : SN r a) (step : r a b) : SN r b := by
  cases h with | intro _ next => exact next b step

theorem SN.star (h : SN r a) (steps : Star r a b) : SN r b := steps.keeps (fun _ _ => SN.step) h

theorem SN.iff_acc : SN r a ↔ Acc (fun b a => r a b) a :=
  ⟨fun h => by induction h with | intro a _ ih => exact ⟨a, ih⟩,
   fun h => by induction h with | intro a _ ih => exact ⟨a, ih⟩⟩

theorem SN.plus (h : SN r a) : SN (Plus r) a := by
  induction h with
  | intro a _ ih =>
    refine ⟨a, fun c ⟨b, step, rest⟩ => ?_⟩
    exact (ih b step).star (rest.mono fun _ _ => Plus.single)

/-- If a simulation answers each step with a step, termination carries back. -/
theorem SN.of_simulation {R : α → β → Prop} (sim : ∀ a a' x, R a x → r a a' → ∃ x', q x x' ∧ R a' x')
    {x : β} (h : SN q x) (related : R a x) : SN r a := by
  induction h generalizing a with
  | intro x _ ih =>
    refine ⟨a, fun a' step => ?_⟩
    obtain ⟨x', step', related'⟩ := sim a a' x related step
    exact ih x' step' related'

theorem SN.of_map (f : α → β) (hf : ∀ a b, r a b → q (f a) (f b)) (h : SN q (f a)) : SN r a :=
  h.of_simulation (R := fun a x => x = f a) (fun a a' _ e step => ⟨_, e ▸ hf a a' step, rfl⟩) rfl

theorem SN.mono (hr : ∀ a b, r' a b → r a b) (h : SN r a) : SN r' a := .of_map id hr h

theorem SN.no_sequence {t : Nat → α} (h : SN r (t 0)) : ¬ ∀ n, r (t n) (t (n + 1)) := by
  intro steps
  suffices ∀ a, SN r a → ∀ n, a ≠ t n from this _ h 0 rfl
  intro a h
  induction h with
  | intro a _ ih => rintro n rfl; exact ih _ (steps n) (n + 1) rfl

/-- Dependent choice: if one can always go on within `P`, there is an infinite sequence in `P`. -/
theorem exists_sequence {γ : Sort _} {P : γ → Prop} {r : γ → γ → Prop} {a : γ} (start : P a)
    (next : ∀ a, P a → ∃ b, r a b ∧ P b) :
    ∃ t : Nat → γ, t 0 = a ∧ ∀ n, P (t n) ∧ r (t n) (t (n + 1)) := by
  let t : Nat → { a // P a } := fun n =>
    n.rec ⟨a, start⟩ fun _ x => ⟨(next x.1 x.2).choose, (next x.1 x.2).choose_spec.2⟩
  exact ⟨fun n => (t n).1, rfl, fun n => ⟨(t n).2, (next _ (t n).2).choose_spec.1⟩⟩

theorem SN.iff_no_sequence : SN r a ↔ ¬ ∃ t : Nat → α, t 0 = a ∧ ∀ n, r (t n) (t (n + 1)) := by
  refine ⟨fun h ⟨t, start, steps⟩ => (start ▸ h).no_sequence steps, fun none => ?_⟩
  refine Classical.byContradiction fun endless => none ?_
  have next : ∀ a, ¬ SN r a → ∃ b, r a b ∧ ¬ SN r b := fun a h =>
    Classical.byContradiction fun stuck =>
      h ⟨a, fun b step => Classical.byContradiction fun hb => stuck ⟨b, step, hb⟩⟩
  obtain ⟨t, start, steps⟩ := exists_sequence (P := fun a => ¬ SN r a) endless next
  exact ⟨t, start, fun n => (steps n).2⟩

/-- A step in one entry of a list. -/
inductive InList (r : α → α → Prop) : List α → List α → Prop where
  | here {a b rest} : r a b → InList r (a :: rest) (b :: rest)
  | there {a xs ys} : InList r xs ys → InList r (a :: xs) (a :: ys)

theorem InList.iff_split {xs ys : List α} : InList r xs ys ↔
    ∃ before a b after, xs = before ++ a :: after ∧ ys = before ++ b :: after ∧ r a b := by
  constructor
  · intro h
    induction h with
    | here step => exact ⟨[], _, _, _, rfl, rfl, step⟩
    | @there x _ _ _ ih =>
      obtain ⟨before, a, b, after, rfl, rfl, step⟩ := ih
      exact ⟨x :: before, a, b, after, rfl, rfl, step⟩
  · rintro ⟨before, a, b, after, rfl, rfl, step⟩
    induction before with
    | nil => exact .here step
    | cons x _ ih => exact .there ih

theorem InList.length_eq {xs ys : List α} (h : InList r xs ys) : ys.length = xs.length := by
  induction h <;> simp [*]

theorem InList.keeps {P : α → Prop} {xs ys : List α} (step : ∀ a b, P a → r a b → P b)
    (h : InList r xs ys) (all : ∀ a ∈ xs, P a) : ∀ a ∈ ys, P a := by
  induction h with
  | here first => rw [List.forall_mem_cons] at *; exact ⟨step _ _ all.1 first, all.2⟩
  | there _ ih => rw [List.forall_mem_cons] at *; exact ⟨all.1, ih all.2⟩

theorem SN.inList {xs : List α} (all : ∀ a ∈ xs, SN r a) : SN (InList r) xs := by
  induction xs with
  | nil => exact ⟨_, nofun⟩
  | cons a xs ih =>
    rw [List.forall_mem_cons] at all
    have rest := ih all.2
    have first := all.1
    clear ih all
    induction first generalizing xs with
    | intro a _ iha =>
      induction rest with
      | intro xs next ihxs =>
        refine ⟨_, fun ys step => ?_⟩
        cases step with
        | here step => exact iha _ step xs ⟨xs, next⟩
        | there step => exact ihxs _ step

/-- Two lists of one length whose entries are related, place by place. -/
inductive Pointwise {α β : Type _} (R : α → β → Prop) : List α → List β → Prop where
  | nil : Pointwise R [] []
  | cons {a b xs ys} : R a b → Pointwise R xs ys → Pointwise R (a :: xs) (b :: ys)

theorem Pointwise.iff_getElem {α β : Type _} {R : α → β → Prop} {xs ys} : Pointwise R xs ys ↔
    xs.length = ys.length ∧ ∀ (i : Nat) a b, xs[i]? = some a → ys[i]? = some b → R a b := by
  constructor
  · intro h
    induction h with
    | nil => simp
    | cons first _ ih =>
      refine ⟨by simp [ih.1], fun i a b ha hb => ?_⟩
      cases i with
      | zero => cases ha; cases hb; exact first
      | succ i => exact ih.2 i a b ha hb
  · induction xs generalizing ys with
    | nil => cases ys <;> simp [Pointwise.nil]
    | cons x xs ih =>
      cases ys with
      | nil => simp
      | cons y ys =>
        exact fun ⟨length, all⟩ => .cons (all 0 x y rfl rfl) (ih ⟨by simpa using length, fun i => all (i + 1)⟩)

theorem Pointwise.of_map {α β γ : Type _} {R : α → β → Prop} {f : γ → α} {g : γ → β} {l : List γ}
    (h : ∀ x ∈ l, R (f x) (g x)) : Pointwise R (l.map f) (l.map g) := by
  induction l with
  | nil => exact .nil
  | cons x l ih => rw [List.forall_mem_cons] at h; exact .cons h.1 (ih h.2)

theorem star_inList_iff {xs ys : List α} : Star (InList r) xs ys ↔ Pointwise (Star r) xs ys := by
  constructor
  · intro h
    induction h with
    | @refl xs => simpa using Pointwise.of_map (R := Star r) (f := id) (g := id) (l := xs) fun _ _ => .refl
    | @head xs ys zs step rest ih =>
      clear rest
      induction step generalizing zs with
      | here step => cases ih with | cons first rest => exact .cons (.head step first) rest
      | there _ inner => cases ih with | cons first rest => exact .cons first (inner rest)
  · intro h
    induction h with
    | nil => exact .refl
    | @cons a b xs ys first _ ih =>
      exact (first.map (· :: xs) fun _ _ => .here).trans (ih.map (b :: ·) fun _ _ => .there)

end Finis
