import Finis.Polynomials.Flow
import Finis.Polynomials.Symbolic

/-!
Unknown functions are weakly monotone, so an atom is at least another of the same unknown if its
arguments are. A polynomial is at least another if its coefficients can be shared out so that each
monomial of the other is covered.

**Theorem** (`atLeast_sound`). Then its value is at least the other's, at all monotone unknowns.
-/

namespace Finis.Polynomials

def Assignment.Le (ρ ρ' : Assignment) : Prop := ∀ u, order.Values () (ρ u) (ρ' u)

/-- `large` is at least `small`, at unknowns that are at least as large. -/
def Above (large small : Assignment → Nat) : Prop := ∀ ρ ρ', Assignment.Le ρ ρ' → small ρ ≤ large ρ'

def Atom.Above (large small : Atom) : Prop :=
  ∀ ρ ρ', Assignment.Le ρ ρ' → order.Values () (small.value ρ) (large.value ρ')

theorem Above.abstract {large small} (h : Above large small) (s level) {ρ ρ' : Assignment} (le : ρ.Le ρ') :
    Le s (abstract small s level ρ) (abstract large s level ρ') := by
  induction s generalizing level ρ ρ' with
  | number => exact h ρ ρ' le
  | arrow _ _ _ ih =>
    refine fun _ _ x y args => ih _ fun u => ?_
    unfold Assignment.set
    split
    · exact args.inject
    · exact le u

theorem Atom.Above.app {f g : Atom} {p q : Poly} (functions : f.Above g) (args : Polynomials.Above p.value q.value)
    (input level) : (Atom.app f input level p).Above (.app g input level q) := fun ρ ρ' le output =>
  functions ρ ρ' le (.arrow input output) () trivial _ _ (args.abstract input level le)

mutual
theorem Atom.monotone : ∀ atom : Atom, atom.Above atom
  | .unknown u => fun _ _ le => le u
  | .app function input level arg => function.monotone.app arg.monotone input level
theorem Monomial.monotone : ∀ m : Monomial, Above m.value m.value
  | .one => fun _ _ _ => Nat.le_refl 1
  | .times atom rest => fun ρ ρ' le => Nat.mul_le_mul (atom.monotone ρ ρ' le .number) (rest.monotone ρ ρ' le)
theorem Poly.monotone : ∀ p : Poly, Above p.value p.value
  | .zero => fun _ _ _ => Nat.le_refl 0
  | .plus k m rest => fun ρ ρ' le =>
    Nat.add_le_add (Nat.mul_le_mul_left k (m.monotone ρ ρ' le)) (rest.monotone ρ ρ' le)
end

section Covering
variable (atLeast : Poly → Poly → Bool)

def Atom.covers : Atom → Atom → Bool
  | .unknown u, .unknown v => u = v
  | .app f input level p, .app g input' level' q =>
    input = input' && level = level' && f.covers g && (p = q || atLeast p q)
  | _, _ => false

/-- Each way to take one factor out. -/
def Monomial.choices : Monomial → List (Atom × Monomial)
  | .one => []
  | .times atom rest => (atom, rest) :: rest.choices.map fun choice => (choice.1, .times atom choice.2)

def Monomial.degree : Monomial → Nat
  | .one => 0
  | .times _ rest => rest.degree + 1

/-- Whether the factors can be paired so that each of `large` is at least its partner. -/
def Monomial.covers (large : Monomial) : Monomial → Bool
  | .one => large = .one
  | .times atom rest =>
    large.degree = rest.degree + 1 &&
      large.choices.any fun choice => choice.1.covers atLeast atom && choice.2.covers rest

variable {atLeast} (sound : ∀ p q, atLeast p q → Polynomials.Above p.value q.value)
include sound

theorem Atom.covers_sound : ∀ large small : Atom, large.covers atLeast small → large.Above small
  | .unknown u, .unknown v, h => by
    obtain rfl : u = v := by simpa [Atom.covers] using h
    exact Atom.monotone _
  | .app f input level p, .app g _ _ q, h => by
    simp only [Atom.covers, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at h
    obtain ⟨⟨⟨rfl, rfl⟩, functions⟩, args⟩ := h
    exact (Atom.covers_sound f g functions).app (args.elim (· ▸ p.monotone) (sound p q)) input level
  | .unknown _, .app .., h | .app .., .unknown _, h => by simp [Atom.covers] at h

omit sound in
theorem Monomial.value_choice {ρ} : ∀ m : Monomial, ∀ choice ∈ m.choices, m.value ρ = choice.1.number ρ * choice.2.value ρ
  | .one => nofun
  | .times atom rest => List.forall_mem_cons.2 ⟨rfl, List.forall_mem_map.2 fun choice mem => by
      simp [Monomial.value_choice rest choice mem, Nat.mul_left_comm]⟩

theorem Monomial.covers_sound (large : Monomial) : ∀ small, large.covers atLeast small → Above large.value small.value
  | .one, h => by
    obtain rfl : large = .one := by simpa [Monomial.covers] using h
    exact Monomial.monotone _
  | .times atom rest, h => fun ρ ρ' le => by
    simp only [Monomial.covers, Bool.and_eq_true, List.any_eq_true] at h
    obtain ⟨_, choice, mem, first, others⟩ := h
    rw [large.value_choice choice mem]
    exact Nat.mul_le_mul (Atom.covers_sound sound _ _ first ρ ρ' le .number)
      (Monomial.covers_sound choice.2 rest others ρ ρ' le)

end Covering

/-- Its terms, but those with the coefficient 0. -/
def Poly.terms : Poly → List (Nat × Monomial)
  | .zero => []
  | .plus k m rest => if k = 0 then rest.terms else (k, m) :: rest.terms

/-- Takes as much of `k · m` out as there is, and tells how much that was. -/
def Poly.take (k : Nat) (m : Monomial) : Poly → Nat × Poly
  | .zero => (0, .zero)
  | .plus l n rest =>
    if m = n then (min k l, .plus (l - k) n rest)
    else
      let taken := rest.take k m
      (taken.1, .plus l n taken.2)

theorem Poly.value_take {ρ} (k m) : ∀ p : Poly,
    (p.take k m).1 ≤ k ∧ p.value ρ = (p.take k m).1 * m.value ρ + (p.take k m).2.value ρ
  | .zero => by simp [Poly.take]
  | .plus l n rest => by
    rw [Poly.take]; split
    · next same =>
      refine ⟨Nat.min_le_left .., ?_⟩
      simp only [Poly.value_plus, same, ← Nat.add_assoc, ← Nat.add_mul]
      congr 2; omega
    · have := Poly.value_take (ρ := ρ) k m rest
      simp only [Poly.value_plus]; omega

theorem Poly.value_of_no_terms {ρ} : ∀ p : Poly, p.terms = [] → p.value ρ = 0
  | .zero, _ => rfl
  | .plus k m rest, h => by
    rw [Poly.terms] at h; split at h
    · simp [*, Poly.value_of_no_terms rest h]
    · cases h

theorem above_of_no_terms {large : Assignment → Nat} {p : Poly} (h : p.terms = []) : Above large p.value :=
  fun _ _ _ => by simp [p.value_of_no_terms h]

/-- An amount of a monomial of the larger polynomial that pays for one of the smaller. -/
structure Payment where
  amount : Nat
  large : Monomial
  small : Monomial

/-- What is left of the two polynomials after the payments. -/
def pay (large small : Poly) : List Payment → Poly × Poly
  | [] => (large, small)
  | payment :: rest =>
    let paid := large.take payment.amount payment.large
    pay paid.2 (small.take paid.1 payment.small).2 rest

theorem pay_sound {large small payments} (covered : ∀ p ∈ payments, Above p.large.value p.small.value)
    (left : Above (pay large small payments).1.value (pay large small payments).2.value) :
    Above large.value small.value := by
  induction payments generalizing large small with
  | nil => exact left
  | cons payment rest ih =>
    rw [List.forall_mem_cons] at covered
    intro ρ ρ' le
    have taken := small.value_take (ρ := ρ) (large.take payment.amount payment.large).1 payment.small
    rw [(large.value_take payment.amount payment.large).2, taken.2]
    exact Nat.add_le_add (Nat.mul_le_mul taken.1 (covered.1 ρ ρ' le)) (ih covered.2 left ρ ρ' le)

/-- Whether `large` is at least `small`. The fuel bounds the nesting of atoms. -/
def atLeast : (fuel : Nat) → (large small : Poly) → Bool
  | 0, _, _ => false
  | fuel + 1, large, small =>
    -- Equal monomials cancel first.
    let left := pay large small (small.terms.map fun term => ⟨term.1, term.2, term.2⟩)
    let edges := left.1.terms.zipIdx.flatMap fun source =>
      (left.2.terms.zipIdx.filter fun demand => source.1.2.covers (atLeast fuel) demand.1.2).map (source, ·)
    let amounts := share (left.1.terms.map (·.1)) (left.2.terms.map (·.1)) (edges.map fun edge => (edge.1.2, edge.2.2))
    (pay left.1 left.2 ((edges.zip amounts).map fun (edge, amount) => ⟨amount, edge.1.1.2, edge.2.1.2⟩)).2.terms.isEmpty

theorem atLeast_sound {fuel} (large small) (h : atLeast fuel large small) : Above large.value small.value := by
  induction fuel generalizing large small with
  | zero => cases h
  | succ fuel ih =>
    rw [atLeast, List.isEmpty_iff] at h
    refine pay_sound ?_ (pay_sound ?_ (above_of_no_terms h))
    · exact List.forall_mem_map.2 fun term _ => term.2.monotone
    · refine List.forall_mem_map.2 fun (edge, amount) mem => ?_
      obtain ⟨source, _, served⟩ := List.mem_flatMap.1 (List.of_mem_zip mem).1
      obtain ⟨demand, covered, rfl⟩ := List.mem_map.1 served
      exact Monomial.covers_sound ih _ _ (List.mem_filter.1 covered).2

end Finis.Polynomials
