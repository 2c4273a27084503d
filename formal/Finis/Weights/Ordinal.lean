/-!
Ordinals with the natural sum, as well-founded trees up to their height. Weights need suprema of
any family, a sum that is commutative and monotone, and that no weight falls for ever.
-/

namespace Finis

inductive Tree : Type 1 where
  | node (I : Type) (child : I → Tree)

namespace Tree

def Index : Tree → Type
  | node I _ => I

def child : (a : Tree) → a.Index → Tree
  | node _ f => f

/-- Each child of the first is at most some child of the second. -/
def le : Tree → Tree → Prop
  | node _ f, b => ∀ i, ∃ j, le (f i) (b.child j)

def lt (a b : Tree) : Prop := ∃ j, le a (b.child j)

theorem le_iff {a b : Tree} : le a b ↔ ∀ i, lt (a.child i) b := by cases a; rfl

theorem le_refl (a : Tree) : le a a := by
  induction a with | node I f ih => exact fun i => ⟨i, ih i⟩

theorem le_trans {a b c : Tree} (h : le a b) (h' : le b c) : le a c := by
  induction a generalizing b c with
  | node I f ih =>
    intro i
    obtain ⟨j, first⟩ := h i
    obtain ⟨k, second⟩ := le_iff.1 h' j
    exact ⟨k, ih i first second⟩

theorem lt_of_lt_of_le {a b c : Tree} : lt a b → le b c → lt a c := fun ⟨j, first⟩ h =>
  have ⟨k, second⟩ := le_iff.1 h j
  ⟨k, le_trans first second⟩

theorem lt_of_le_of_lt {a b c : Tree} (h : le a b) : lt b c → lt a c :=
  fun ⟨j, second⟩ => ⟨j, le_trans h second⟩

theorem acc (b : Tree) : ∀ a, le a b → Acc lt a := by
  induction b with
  | node I f ih =>
    exact fun a h => ⟨a, fun c below => have ⟨j, h⟩ := lt_of_lt_of_le below h; ih j c h⟩

/-- The natural sum: a child of it lowers one of the two. -/
noncomputable def add (a : Tree) : Tree → Tree :=
  a.rec fun I _ addChild b => b.rec fun J g addToChild =>
    node (I ⊕ J) (Sum.elim (fun i => addChild i (node J g)) addToChild)

theorem add_le_add {a a' b b' : Tree} (ha : le a a') (hb : le b b') : le (add a b) (add a' b') := by
  induction a generalizing a' b b' with
  | node I f iha =>
    induction b generalizing b' with
    | node J g ihb =>
      cases a'; cases b'
      rintro (i | j)
      · obtain ⟨i', h⟩ := ha i; exact ⟨.inl i', iha i h hb⟩
      · obtain ⟨j', h⟩ := hb j; exact ⟨.inr j', ihb j h⟩

theorem add_comm (a b : Tree) : le (add a b) (add b a) := by
  induction a generalizing b with
  | node I f iha =>
    induction b with
    | node J g ihb =>
      rintro (i | j)
      · exact ⟨.inr i, iha i _⟩
      · exact ⟨.inl j, ihb j⟩

theorem add_assoc (a b c : Tree) : le (add (add a b) c) (add a (add b c)) := by
  induction a generalizing b c with
  | node I f iha =>
    induction b generalizing c with
    | node J g ihb =>
      induction c with
      | node K h ihc =>
        rintro ((i | j) | k)
        · exact ⟨.inl i, iha i (node J g) (node K h)⟩
        · exact ⟨.inr (.inl j), ihb j (node K h)⟩
        · exact ⟨.inr (.inr k), ihc k⟩

def zero : Tree := node Empty nofun

theorem add_zero (a : Tree) : le (add a zero) a ∧ le a (add a zero) := by
  induction a with
  | node I f ih => exact ⟨fun | .inl i => ⟨i, (ih i).1⟩, fun i => ⟨.inl i, (ih i).2⟩⟩

instance setoid : Setoid Tree where
  r a b := le a b ∧ le b a
  iseqv := ⟨fun a => ⟨le_refl a, le_refl a⟩, And.symm, fun h h' => ⟨le_trans h.1 h'.1, le_trans h'.2 h.2⟩⟩

end Tree

def Ordinal := Quotient Tree.setoid

namespace Ordinal
noncomputable section

def mk (a : Tree) : Ordinal := Quotient.mk _ a

@[induction_eliminator]
theorem induction {P : Ordinal → Prop} (mk : ∀ a, P (mk a)) (a : Ordinal) : P a := Quotient.ind mk a

instance : LE Ordinal where
  le := Quotient.lift₂ Tree.le fun _ _ _ _ ha hb => propext
    ⟨fun h => Tree.le_trans ha.2 (Tree.le_trans h hb.1), fun h => Tree.le_trans ha.1 (Tree.le_trans h hb.2)⟩

instance : Add Ordinal where
  add := Quotient.lift₂ (fun a b => mk (a.add b)) fun _ _ _ _ ha hb =>
    Quotient.sound ⟨Tree.add_le_add ha.1 hb.1, Tree.add_le_add ha.2 hb.2⟩

instance : Zero Ordinal := ⟨mk .zero⟩

def one : Ordinal := mk (.node Unit fun _ => .zero)

variable {a b c d : Ordinal}

@[simp] theorem le_refl (a : Ordinal) : a ≤ a := by induction a with | mk a => exact a.le_refl

theorem le_trans (h : a ≤ b) (h' : b ≤ c) : a ≤ c := by
  induction a; induction b; induction c; exact Tree.le_trans h h'

instance : Trans (α := Ordinal) (β := Ordinal) (γ := Ordinal) (· ≤ ·) (· ≤ ·) (· ≤ ·) := ⟨le_trans⟩

theorem le_antisymm (h : a ≤ b) (h' : b ≤ a) : a = b := by
  induction a; induction b; exact Quotient.sound ⟨h, h'⟩

@[simp] theorem zero_le (a : Ordinal) : 0 ≤ a := by
  induction a; exact fun i => nomatch i

theorem add_le_add (h : a ≤ b) (h' : c ≤ d) : a + c ≤ b + d := by
  induction a; induction b; induction c; induction d; exact Tree.add_le_add h h'

theorem add_comm (a b : Ordinal) : a + b = b + a := by
  induction a; induction b; exact Quotient.sound ⟨Tree.add_comm _ _, Tree.add_comm _ _⟩

theorem add_assoc (a b c : Ordinal) : a + b + c = a + (b + c) := by
  have half : ∀ a b c : Ordinal, a + b + c ≤ a + (b + c) := fun a b c => by
    induction a; induction b; induction c; exact Tree.add_assoc _ _ _
  refine le_antisymm (half a b c) ?_
  rw [add_comm a (b + c), add_comm b c, add_comm (a + b) c, add_comm a b]
  exact half c b a

@[simp] theorem add_zero (a : Ordinal) : a + 0 = a := by
  induction a; exact Quotient.sound (Tree.add_zero _)

@[simp] theorem zero_add (a : Ordinal) : 0 + a = a := by rw [add_comm, add_zero]

instance : Std.Associative (α := Ordinal) (· + ·) := ⟨add_assoc⟩
instance : Std.Commutative (α := Ordinal) (· + ·) := ⟨add_comm⟩

theorem le_add_right (a b : Ordinal) : a ≤ a + b := by simpa using add_le_add (le_refl a) (zero_le b)

theorem le_add_left (a b : Ordinal) : a ≤ b + a := add_comm a b ▸ le_add_right a b

/-- No ordinal falls by one for ever. -/
theorem descend {P : Ordinal → Prop} (step : ∀ a, (∀ b, b + one ≤ a → P b) → P a) (a : Ordinal) : P a := by
  induction a with
  | mk a =>
    induction a.acc a a.le_refl with
    | intro a _ ih =>
      refine step _ fun b below => ?_
      induction b with
      | mk b =>
        refine ih b (Tree.lt_of_lt_of_le ?_ below)
        cases b with | node I f => exact ⟨.inr (), (Tree.add_zero (.node I f)).2⟩

def out (a : Ordinal) : Tree := (Quotient.exists_rep a).choose

theorem mk_out (a : Ordinal) : mk a.out = a := (Quotient.exists_rep a).choose_spec

/-- The supremum of `f` over the set `P`. -/
def sup {I : Type} (P : I → Prop) (f : I → Ordinal) : Ordinal :=
  mk (.node ((i : { i // P i }) × (f i.1).out.Index) fun x => (f x.1.1).out.child x.2)

theorem le_sup {I : Type} {P : I → Prop} (f : I → Ordinal) {i} (h : P i) : f i ≤ sup P f := by
  rw [← mk_out (f i)]
  exact Tree.le_iff.2 fun j => ⟨⟨⟨i, h⟩, j⟩, Tree.le_refl _⟩

theorem sup_le {I : Type} {P : I → Prop} {f : I → Ordinal} (h : ∀ i, P i → f i ≤ a) : sup P f ≤ a := by
  induction a with
  | mk a =>
    rintro ⟨⟨i, hi⟩, j⟩
    have bound := h i hi
    rw [← mk_out (f i)] at bound
    exact Tree.le_iff.1 bound j

/-- The natural sum of `k` copies. -/
def times : Nat → Ordinal → Ordinal
  | 0, _ => 0
  | k + 1, a => times k a + a

@[simp] theorem zero_times (a : Ordinal) : times 0 a = 0 := rfl

@[simp] theorem one_times (a : Ordinal) : times 1 a = a := zero_add a

@[simp] theorem times_zero (k : Nat) : times k 0 = 0 := by induction k <;> simp [times, *]

theorem add_times (k l : Nat) (a : Ordinal) : times (k + l) a = times k a + times l a := by
  induction l with
  | zero => simp
  | succ l ih => rw [← Nat.add_assoc, times, times, ih, add_assoc]

theorem times_add (k : Nat) (a b : Ordinal) : times k (a + b) = times k a + times k b := by
  induction k with
  | zero => simp
  | succ k ih => simp only [times, ih]; ac_rfl

theorem mul_times (k l : Nat) (a : Ordinal) : times (k * l) a = times k (times l a) := by
  induction k with
  | zero => simp
  | succ k ih => rw [Nat.succ_mul, add_times, ih, times]

theorem times_le_times {k l : Nat} (fewer : k ≤ l) (h : a ≤ b) : times k a ≤ times l b := by
  obtain ⟨m, rfl⟩ := Nat.exists_eq_add_of_le fewer
  rw [add_times]
  refine le_trans ?_ (le_add_right _ _)
  clear fewer
  induction k with
  | zero => simp
  | succ k ih => exact add_le_add ih h

end
end Ordinal
end Finis
