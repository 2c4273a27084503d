import Finis.Terms.Star

/-! Lists that are related place by place, such as arguments and their types. -/

namespace Finis.Staged.Lists
variable {α β γ : Type} {R R' : α → β → Prop} {xs : List α} {ys : List β}

theorem imp (h : Pointwise R xs ys) (imp : ∀ a ∈ xs, ∀ b ∈ ys, R a b → R' a b) : Pointwise R' xs ys := by
  induction h with
  | nil => exact .nil
  | cons first _ ih =>
    exact .cons (imp _ (.head _) _ (.head _) first) (ih fun a ha b hb => imp a (.tail _ ha) b (.tail _ hb))

@[simp] theorem cons_iff {a b} : Pointwise R (a :: xs) (b :: ys) ↔ R a b ∧ Pointwise R xs ys :=
  ⟨fun | .cons first rest => ⟨first, rest⟩, fun ⟨first, rest⟩ => .cons first rest⟩

@[simp] theorem nil_left : Pointwise R [] ys ↔ ys = [] := ⟨fun | .nil => rfl, fun h => h ▸ .nil⟩

@[simp] theorem nil_right : Pointwise R xs [] ↔ xs = [] := ⟨fun | .nil => rfl, fun h => h ▸ .nil⟩

theorem map_left {f : γ → α} {zs : List γ} :
    Pointwise R (zs.map f) ys ↔ Pointwise (fun c b => R (f c) b) zs ys := by
  induction zs generalizing ys <;> cases ys <;> simp [*]

theorem map_right {f : γ → β} {zs : List γ} :
    Pointwise R xs (zs.map f) ↔ Pointwise (fun a c => R a (f c)) xs zs := by
  induction zs generalizing xs <;> cases xs <;> simp [*]

theorem length_eq (h : Pointwise R xs ys) : xs.length = ys.length := by
  induction h <;> simp [*]

theorem of_mem_right (h : Pointwise R xs ys) {b} (mem : b ∈ ys) : ∃ a ∈ xs, R a b := by
  induction h with
  | nil => cases mem
  | cons first _ ih =>
    rcases List.mem_cons.1 mem with rfl | mem
    · exact ⟨_, .head _, first⟩
    · exact (ih mem).imp fun _ found => ⟨.tail _ found.1, found.2⟩

theorem of_mem_zip (h : Pointwise R xs ys) {a b} (mem : (a, b) ∈ xs.zip ys) : R a b := by
  induction h with
  | nil => cases mem
  | cons first _ ih =>
    rcases List.mem_cons.1 mem with same | mem
    · cases same; exact first
    · exact ih mem

theorem and (first : Pointwise R xs ys) (second : Pointwise R' xs ys) :
    Pointwise (fun a b => R a b ∧ R' a b) xs ys := by
  induction first with
  | nil => exact .nil
  | cons here _ ih => cases second with | cons also rest => exact .cons ⟨here, also⟩ (ih rest)

theorem of_map_eq {f : α → γ} {g : β → γ} (same : xs.map f = ys.map g) : Pointwise (fun a b => f a = g b) xs ys := by
  induction xs generalizing ys <;> cases ys <;> simp_all

theorem combine {Q : α → γ → Prop} {P : γ → β → Prop} {zs : List γ} (first : Pointwise Q xs zs)
    (second : Pointwise R xs ys) (imp : ∀ a b c, Q a c → R a b → P c b) : Pointwise P zs ys := by
  induction first generalizing ys with
  | nil => cases second; exact .nil
  | cons here _ ih => cases second with | cons also rest => exact .cons (imp _ _ _ here also) (ih rest)

theorem step {r : β → β → Prop} {ys'} (h : Pointwise R xs ys) (step : InList r ys ys')
    (keeps : ∀ a b b', R a b → r b b' → R a b') : Pointwise R xs ys' := by
  induction step generalizing xs with
  | here step => cases h with | cons first rest => exact .cons (keeps _ _ _ first step) rest
  | there _ ih => cases h with | cons first rest => exact .cons first (ih rest)

scoped instance decide [∀ a b, Decidable (R a b)] : ∀ xs ys, Decidable (Pointwise R xs ys)
  | [], [] => isTrue .nil
  | _ :: xs, _ :: ys => have := decide xs ys; decidable_of_iff _ cons_iff.symm
  | [], _ :: _ | _ :: _, [] => isFalse nofun

end Finis.Staged.Lists
