import Finis.Polynomials.Numbers

/-!
Polynomials in atoms `F(p1,…,pn)`, as the algebra in which the checker computes.

**Theorem** (`reify_sound`). The polynomial that is read off a symbolic value denotes, at any values
of the unknowns, the number or function to which that value is related.
-/

namespace Finis.Polynomials

inductive Unknown where
  | metaVar (M : MetaVar Nat)
  /-- A variable that is bound outside the term. -/
  | outer (index : Nat)
  /-- The variable of an enclosing function, by the number of such variables around it. -/
  | level (n : Nat)
  deriving DecidableEq

mutual
/-- An unknown with arguments. One that is a function is given as its value at the variables from
`level` on. -/
inductive Atom where
  | unknown (u : Unknown)
  | app (function : Atom) (input : Shape) (level : Nat) (arg : Poly)
  deriving DecidableEq
inductive Monomial where
  | one
  | times (atom : Atom) (rest : Monomial)
  deriving DecidableEq
inductive Poly where
  | zero
  | plus (coefficient : Nat) (monomial : Monomial) (rest : Poly)
  deriving DecidableEq
end

/-! The keys serve only to keep factors in one order, whatever the order of terms inside them. -/
mutual
def Atom.key : Atom → UInt64
  | .unknown (.metaVar M) => mixHash 1 (hash M.name)
  | .unknown (.outer n) | .unknown (.level n) => mixHash 2 (hash n)
  | .app function _ _ arg => mixHash function.key arg.key
def Monomial.key : Monomial → UInt64
  | .one => 3
  | .times atom rest => mixHash atom.key rest.key
def Poly.key : Poly → UInt64
  | .zero => 0
  | .plus k monomial rest => mixHash (hash k) monomial.key + rest.key
end

def Monomial.insert (atom : Atom) : Monomial → Monomial
  | .one => .times atom .one
  | .times first rest =>
    if atom.key ≤ first.key then .times atom (.times first rest) else .times first (rest.insert atom)

def Monomial.multiply : Monomial → Monomial → Monomial
  | .one, other => other
  | .times atom rest, other => (rest.multiply other).insert atom

/-- Adds `k · m`. -/
def Poly.insert (k : Nat) (m : Monomial) : Poly → Poly
  | .zero => .plus k m .zero
  | .plus l n rest => if m = n then .plus (k + l) n rest else .plus l n (rest.insert k m)

/-- `sum + k · m · p`. -/
def Poly.addTimes (sum : Poly) (k : Nat) (m : Monomial) : Poly → Poly
  | .zero => sum
  | .plus l n rest => (sum.insert (k * l) (m.multiply n)).addTimes k m rest

/-- `sum + p · q`. -/
def Poly.addProduct (sum : Poly) : Poly → Poly → Poly
  | .zero, _ => sum
  | .plus k m rest, q => (sum.addTimes k m q).addProduct rest q

def Poly.constant (k : Nat) : Poly := if k = 0 then .zero else .plus k .one .zero

def Poly.add (p q : Poly) : Poly := p.addTimes 1 .one q

@[reducible] def symbolic : Algebra := ⟨Poly, Nat, .constant, .add, Poly.zero.addProduct⟩

/-! ## What polynomials denote -/

abbrev Assignment := Unknown → numbers.Value

def Assignment.set (ρ : Assignment) (level : Nat) (x : numbers.Value) : Assignment :=
  fun u => if u = .level level then x else ρ u

/-- `body` as a function of the variables from `level` on. -/
def abstract (body : Assignment → Nat) : (s : Shape) → (level : Nat) → Assignment → numbers.Domain s
  | .number, _, ρ => body ρ
  | .arrow input output, level, ρ => fun _ x => abstract body output (level + 1) (ρ.set level (numbers.inject input x))

mutual
def Atom.value : Atom → Assignment → numbers.Value
  | .unknown u, ρ => ρ u
  | .app function input level arg, ρ => fun output =>
    function.value ρ (.arrow input output) () (abstract (fun ρ => arg.value ρ) input level ρ)
def Monomial.value : Monomial → Assignment → Nat
  | .one, _ => 1
  | .times atom rest, ρ => Nat.mul (atom.value ρ .number) (rest.value ρ)
def Poly.value : Poly → Assignment → Nat
  | .zero, _ => 0
  | .plus k monomial rest, ρ => k * monomial.value ρ + rest.value ρ
end

/-- The number that an atom with all its arguments denotes. -/
def Atom.number (atom : Atom) (ρ : Assignment) : Nat := atom.value ρ .number

variable {ρ : Assignment}

@[simp] theorem Monomial.value_one : Monomial.one.value ρ = 1 := rfl
@[simp] theorem Monomial.value_times (atom rest) : (Monomial.times atom rest).value ρ = atom.number ρ * rest.value ρ := rfl
@[simp] theorem Poly.value_zero : Poly.zero.value ρ = 0 := rfl
@[simp] theorem Poly.value_plus (k m rest) : (Poly.plus k m rest).value ρ = k * m.value ρ + rest.value ρ := rfl

theorem Monomial.value_insert (atom) : ∀ m : Monomial, (m.insert atom).value ρ = atom.number ρ * m.value ρ
  | .one => rfl
  | .times first rest => by
    rw [Monomial.insert]; split
    · rfl
    · simp [Monomial.value_insert atom rest, Nat.mul_left_comm]

theorem Monomial.value_multiply (n : Monomial) : ∀ m : Monomial, (m.multiply n).value ρ = m.value ρ * n.value ρ
  | .one => by simp [Monomial.multiply]
  | .times atom rest => by simp [Monomial.multiply, Monomial.value_insert, Monomial.value_multiply n rest, Nat.mul_assoc]

theorem Poly.value_insert (k m) : ∀ p : Poly, (p.insert k m).value ρ = k * m.value ρ + p.value ρ
  | .zero => rfl
  | .plus l n rest => by
    rw [Poly.insert]; split
    · next same => simp [same, Nat.add_mul, Nat.add_assoc]
    · simp [Poly.value_insert k m rest, Nat.add_left_comm]

theorem Poly.value_addTimes (sum : Poly) (k m) :
    ∀ p : Poly, (sum.addTimes k m p).value ρ = sum.value ρ + k * m.value ρ * p.value ρ
  | .zero => rfl
  | .plus l n rest => by
    rw [Poly.addTimes, Poly.value_addTimes _ k m rest, Poly.value_insert, Monomial.value_multiply, Poly.value_plus]
    grind

theorem Poly.value_addProduct (sum q : Poly) :
    ∀ p : Poly, (sum.addProduct p q).value ρ = sum.value ρ + p.value ρ * q.value ρ
  | .zero => by simp [Poly.addProduct]
  | .plus k m rest => by
    simp [Poly.addProduct, Poly.value_addProduct _ q rest, Poly.value_addTimes, Nat.add_mul, Nat.add_assoc]

@[simp] theorem Poly.value_add (p q : Poly) : (p.add q).value ρ = p.value ρ + q.value ρ := by
  simp [Poly.add, Poly.value_addTimes]

@[simp] theorem Poly.value_constant (k) : (Poly.constant k).value ρ = k := by
  rw [Poly.constant]; split <;> simp [*]

/-! ## Symbolic values and what they stand for -/

/-- The levels that are in use, and the values of the unknowns. -/
structure World where
  level : Nat
  values : Assignment

/-- `ρ` differs from the world's values at most at levels that are not in use. -/
def World.Keeps (w : World) (ρ : Assignment) : Prop := ∀ u, (∀ n, u = .level n → n < w.level) → ρ u = w.values u

@[reducible] def denotes : Logical symbolic numbers where
  World := World
  Before v w := v.level ≤ w.level ∧ v.Keeps w.values
  refl _ := ⟨Nat.le_refl _, fun _ _ => rfl⟩
  trans h h' := ⟨Nat.le_trans h.1 h'.1, fun u used =>
    (h'.2 u fun n e => Nat.lt_of_lt_of_le (used n e) h.1).trans (h.2 u used)⟩
  left w := w.level
  right _ := ()
  holds w p n := ∀ ρ, w.Keeps ρ → p.value ρ = n
  later h before ρ keeps := h ρ fun u used =>
    (keeps u fun n e => Nat.lt_of_lt_of_le (used n e) before.1).trans (before.2 u used)
  constant _ k _ _ := Poly.value_constant k
  add h h' ρ keeps := by simp [h ρ keeps, h' ρ keeps]
  multiply h h' ρ keeps := by simp [Poly.value_addProduct, h ρ keeps, h' ρ keeps]

mutual
/-- The value that makes an atom once it has all its arguments, at the level of that moment. -/
def reflect : (s : Shape) → (level : Nat) → (atom : Nat → Atom) → symbolic.Domain s
  | .number, level, atom => .plus 1 (.times (atom level) .one) .zero
  | .arrow input output, _, atom => fun level x =>
    reflect output level fun level =>
      .app (atom level) input (if input = .number then 0 else level) (reify input level x)
/-- The result of a value at fresh unknowns. -/
def reify : (s : Shape) → (level : Nat) → symbolic.Domain s → Poly
  | .number, _, p => p
  | .arrow input output, level, f =>
    reify output (level + 1) (f (level + 1) (reflect input (level + 1) fun _ => .unknown (.level level)))
end

theorem reflect_and_reify (s : Shape) :
    (∀ (w : World) atom y, (∀ w', denotes.Before w w' → (atom w'.level : Atom).value w'.values s = y) →
      denotes.Related s w (reflect s w.level atom) y) ∧
    ∀ (w : World) x y, denotes.Related s w x y → abstract (reify s w.level x).value s w.level w.values = y := by
  induction s with
  | number =>
    refine ⟨fun w atom y h ρ keeps => ?_, fun w x y h => h _ fun _ _ => rfl⟩
    simpa [reflect, Atom.number] using h ⟨w.level, ρ⟩ ⟨Nat.le_refl _, keeps⟩
  | arrow input output ihInput ihOutput =>
    refine ⟨fun u atom g h v before x y args => ?_, fun w f g h => ?_⟩
    · rw [reflect]
      refine ihOutput.1 v _ _ fun w later => ?_
      simp only [Atom.value]
      rw [h w (denotes.trans before later), ← ihInput.2 w x y (args.later later)]
      cases input <;> rfl
    · funext _ y
      let v : World := ⟨w.level + 1, w.values.set w.level (numbers.inject input y)⟩
      have before : denotes.Before w v :=
        ⟨Nat.le_succ _, fun u used => if_neg fun e => Nat.lt_irrefl _ (used _ e)⟩
      rw [reify]
      refine ihOutput.2 v _ _ (h v before _ y (ihInput.1 v _ y fun v' later => ?_))
      rw [Atom.value, later.2 _ (by rintro _ ⟨⟩; exact Nat.lt_succ_self _)]
      simp [v, Assignment.set]

theorem reify_sound {s} {w : World} {x y} (h : denotes.Related s w x y) :
    abstract (reify s w.level x).value s w.level w.values = y := (reflect_and_reify s).2 w x y h

/-- An unknown number or function. -/
def unknown (u : Unknown) (level : Nat) : symbolic.Value := fun s => reflect s level fun _ => .unknown u

theorem unknown_sound {start w : World} (before : denotes.Before start w) {u} (noLevel : ∀ n, u ≠ .level n) :
    denotes.Values w (unknown u w.level) (start.values u) := fun s =>
  (reflect_and_reify s).1 w _ _ fun _ later => by
    rw [Atom.value, (denotes.trans before later).2 u fun n e => (noLevel n e).elim]

end Finis.Polynomials
