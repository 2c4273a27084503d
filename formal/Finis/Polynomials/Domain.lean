import Finis.Terms.Types

/-!
Numbers and functions over an algebra, and relations between two algebras that lift to functions.

One evaluator serves the algebra of numbers, in which terms have their meaning, and that of
polynomials, in which the checker computes. That values are monotone, and that the checker computes
them, are then two instances of one lemma.
-/

namespace Finis.Polynomials

/-- A type in which all sorts are alike. -/
inductive Shape where
  | number
  | arrow (input output : Shape)
  deriving DecidableEq

@[simp] def Shape.of {V : Type} : Ty V → Shape
  | .sort _ => .number
  | .arrow input output => .arrow (.of input) (.of output)

@[simp] theorem Shape.of_subst {V W : Type} (θ : V → Srt W) (τ : Ty V) : Shape.of (τ.subst θ) = .of τ := by
  induction τ <;> simp [*]

structure Algebra where
  Number : Type
  /-- What a function is told when it is called. Polynomials learn which unknowns are in use. -/
  Level : Type
  constant : Nat → Number
  add : Number → Number → Number
  multiply : Number → Number → Number

namespace Algebra
variable (A : Algebra)

@[reducible] def Domain : Shape → Type
  | .number => A.Number
  | .arrow input output => A.Level → Domain input → Domain output

/-- A value of whichever shape is asked for. Only that of its term's type matters. -/
abbrev Value := (s : Shape) → A.Domain s

/-- The function that is `n` everywhere. -/
def everywhere (n : A.Number) : A.Value
  | .number => n
  | .arrow _ output => fun _ _ => everywhere n output

abbrev zero : A.Value := A.everywhere (A.constant 0)

/-- Adds `n` to each result. -/
def raise (n : A.Number) : (s : Shape) → A.Domain s → A.Domain s
  | .number, m => A.add m n
  | .arrow _ output, f => fun level x => raise n output (f level x)

def inject (s : Shape) (x : A.Domain s) : A.Value := fun s' => if h : s = s' then h ▸ x else A.zero s'

@[simp] theorem inject_same (s x) : A.inject s x s = x := by simp [inject]

/-- The result at the arguments `given 0`, `given 1`, and so on. -/
def saturate (level : A.Level) (given : Nat → A.Value) : (s : Shape) → A.Domain s → A.Number
  | .number, n => n
  | .arrow input output, f => saturate level (fun i => given (i + 1)) output (f level (given 0 input))

/-- The result at 0 in every argument. -/
abbrev least (level : A.Level) := A.saturate level fun _ => A.zero

/-- The function that collects its arguments after `args`, and hands them all to `result`. -/
def collect (result : A.Level → List (Shape × A.Value) → A.Number) (level : A.Level)
    (args : List (Shape × A.Value)) : A.Value
  | .number => result level args
  | .arrow input output => fun level x => collect result level (args ++ [(input, A.inject input x)]) output

/-- The function `f` at `args`. -/
def applyAll (level : A.Level) (f : A.Value) : List (Shape × A.Value) → A.Value
  | [] => f
  | (input, x) :: rest => applyAll level (fun output => f (.arrow input output) level (x input)) rest

end Algebra

/-- A relation between the numbers of two algebras that their operations keep. It may depend on a
world, and goes on holding in later ones. -/
structure Logical (A B : Algebra) where
  World : Type
  Before : World → World → Prop
  refl : ∀ w, Before w w
  trans : ∀ {u v w}, Before u v → Before v w → Before u w
  left : World → A.Level
  right : World → B.Level
  holds : World → A.Number → B.Number → Prop
  later : ∀ {v w m n}, holds v m n → Before v w → holds w m n
  constant : ∀ w k, holds w (A.constant k) (B.constant k)
  add : ∀ {w m n m' n'}, holds w m n → holds w m' n' → holds w (A.add m m') (B.add n n')
  multiply : ∀ {w m n m' n'}, holds w m n → holds w m' n' → holds w (A.multiply m m') (B.multiply n n')

namespace Logical
variable {A B : Algebra} (L : Logical A B)

/-- Functions are related if they take related arguments to related results. -/
def Related : (s : Shape) → L.World → A.Domain s → B.Domain s → Prop
  | .number, w, m, n => L.holds w m n
  | .arrow input output, v, f, g =>
    ∀ w, L.Before v w → ∀ x y, Related input w x y → Related output w (f (L.left w) x) (g (L.right w) y)

def Values (w : L.World) (x : A.Value) (y : B.Value) : Prop := ∀ s, L.Related s w (x s) (y s)

/-- Related arguments of the same shapes. -/
inductive Arguments (w : L.World) : List (Shape × A.Value) → List (Shape × B.Value) → Prop where
  | nil : Arguments w [] []
  | cons {s x y xs ys} : L.Values w x y → Arguments w xs ys → Arguments w ((s, x) :: xs) ((s, y) :: ys)

variable {L} {v w : L.World}

theorem Related.later {s x y} (h : L.Related s v x y) (before : L.Before v w) : L.Related s w x y := by
  cases s with
  | number => exact L.later h before
  | arrow => exact fun u next => h u (L.trans before next)

theorem Values.later {x y} (h : L.Values v x y) (before : L.Before v w) : L.Values w x y :=
  fun s => (h s).later before

theorem everywhere {m n} (h : L.holds w m n) : L.Values w (A.everywhere m) (B.everywhere n) := by
  intro s
  induction s generalizing w with
  | number => exact h
  | arrow _ _ _ ih => exact fun _ before _ _ _ => ih (L.later h before)

theorem zero : L.Values w A.zero B.zero := everywhere (L.constant w 0)

theorem Related.raise {s x y m n} (h : L.Related s w x y) (numbers : L.holds w m n) :
    L.Related s w (A.raise m s x) (B.raise n s y) := by
  induction s generalizing w with
  | number => exact L.add h numbers
  | arrow _ _ _ ih => exact fun u before a b args => ih (h u before a b args) (L.later numbers before)

theorem Related.inject {s x y} (h : L.Related s w x y) : L.Values w (A.inject s x) (B.inject s y) := by
  intro s'
  unfold Algebra.inject
  split
  · next same => subst same; exact h
  · exact zero s'

theorem Related.saturate {s x y xs ys} (h : L.Related s w x y) (given : ∀ i, L.Values w (xs i) (ys i)) :
    L.holds w (A.saturate (L.left w) xs s x) (B.saturate (L.right w) ys s y) := by
  induction s generalizing xs ys with
  | number => exact h
  | arrow input _ _ ih => exact ih (h w (L.refl w) _ _ (given 0 input)) fun i => given (i + 1)

theorem Arguments.extend {xs ys s x y} (h : L.Arguments v xs ys) (before : L.Before v w) (last : L.Values w x y) :
    L.Arguments w (xs ++ [(s, x)]) (ys ++ [(s, y)]) := by
  induction h with
  | nil => exact .cons last .nil
  | cons first _ ih => exact .cons (first.later before) ih

theorem Arguments.getD {xs ys} (h : L.Arguments w xs ys) (i : Nat) :
    (xs.getD i (.number, A.zero)).1 = (ys.getD i (.number, B.zero)).1 ∧
      L.Values w (xs.getD i (.number, A.zero)).2 (ys.getD i (.number, B.zero)).2 := by
  induction h generalizing i with
  | nil => exact ⟨rfl, zero⟩
  | cons first _ ih => cases i with
    | zero => exact ⟨rfl, first⟩
    | succ i => exact ih i

theorem Arguments.collect {f g xs ys} (h : L.Arguments w xs ys)
    (results : ∀ w xs ys, L.Arguments w xs ys → L.holds w (f (L.left w) xs) (g (L.right w) ys)) :
    L.Values w (A.collect f (L.left w) xs) (B.collect g (L.right w) ys) := by
  intro s
  induction s generalizing w xs ys with
  | number => exact results w xs ys h
  | arrow _ _ _ ih => exact fun _ before _ _ args => ih (h.extend before args.inject)

theorem Arguments.applyAll {f g xs ys} (h : L.Arguments w xs ys) (functions : L.Values w f g) :
    L.Values w (A.applyAll (L.left w) f xs) (B.applyAll (L.right w) g ys) := by
  induction h generalizing f g with
  | nil => exact functions
  | @cons s _ _ _ _ first _ ih => exact ih fun output => functions (.arrow s output) w (L.refl w) _ _ (first s)

end Logical
end Finis.Polynomials
