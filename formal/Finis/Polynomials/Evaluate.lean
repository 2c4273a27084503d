import Finis.Certificate.Proof
import Finis.Polynomials.Domain
import Finis.Terms.Typing

/-!
The value of a term under a higher-order polynomial interpretation.

**Theorem** (`Logical.evaluate`). Related symbols, metavariables and variables give related values.
-/

namespace Finis.Polynomials
open Certificate

@[induction_eliminator]
theorem polynomial_induction {P : Polynomial → Prop} (constant : ∀ k, P (.constant k))
    (argument : ∀ position args, (∀ p ∈ args, P p) → P (.argument position args))
    (sum : ∀ terms, (∀ p ∈ terms, P p) → P (.sum terms))
    (product : ∀ factors, (∀ p ∈ factors, P p) → P (.product factors)) : ∀ p, P p
  | .constant k => constant k
  | .argument i ps => argument i ps fun p _ => polynomial_induction constant argument sum product p
  | .sum ps => sum ps fun p _ => polynomial_induction constant argument sum product p
  | .product ps => product ps fun p _ => polynomial_induction constant argument sum product p

/-- If the argument at `position` takes as its input `j` another argument of just that type, then
the index of that one. `types` are those of the symbol's arguments. -/
def passedOn (types : List (Ty Nat)) (position : Nat) (given : List Polynomial) (j : Nat) : Option Nat :=
  match given[j]? with
  | some (.argument other []) =>
    if types[other - 1]? = types[position - 1]?.bind (·.inputs[j]?) then some (other - 1) else none
  | _ => none

namespace Algebra
variable (A : Algebra) {V : Type}

/-- The value of a symbol's polynomial at its arguments. -/
def polynomial (types : List (Ty Nat)) (level : A.Level) (arg : Nat → Shape × A.Value) : Polynomial → A.Number
  | .constant k => A.constant k
  | .sum terms => (terms.map fun p => polynomial types level arg p).foldr A.add (A.constant 0)
  | .product factors => (factors.map fun p => polynomial types level arg p).foldr A.multiply (A.constant 1)
  | .argument position given =>
    let numbers := given.map fun p => polynomial types level arg p
    let input (j : Nat) : A.Value :=
      match passedOn types position given j with
      | some other => (arg other).2
      | none => A.everywhere (numbers.getD j (A.constant 0))
    A.saturate level input (arg (position - 1)).1 ((arg (position - 1)).2 _)

/-- The function that a polynomial denotes. -/
def symbol (types : List (Ty Nat)) (p : Polynomial) (level : A.Level) : A.Value :=
  A.collect (fun level args => A.polynomial types level (args.getD · (.number, A.zero)) p) level []

/-- What symbols and metavariables stand for. -/
structure Meaning (V : Type) where
  /-- A symbol, or its marked copy. -/
  symbols : Bool → String → A.Level → A.Value
  metas : MetaVar V → A.Level → A.Value
  /-- Whether each application adds the least value of its argument, as for rule removal. -/
  addsArguments : Bool

def bind (x : A.Value) (variables : Nat → A.Value) : Nat → A.Value
  | 0 => x
  | i + 1 => variables i

/-- The value of a term, whose head may be `marked`. -/
def evaluate (I : A.Meaning V) (marked : Bool) (level : A.Level) (variables : Nat → A.Value) :
    Term V → (s : Shape) → A.Domain s
  | .sym f _, s => I.symbols marked f level s
  | .bound i _, s => variables i s
  | .lam _ _, .number => A.constant 0
  | .lam _ body, .arrow input output => fun level x =>
    evaluate I false level (A.bind (A.inject input x) variables) body output
  | .app f a, s =>
    let x := evaluate I false level variables a (.of a.type)
    let result := evaluate I marked level variables f (.arrow (.of a.type) s) level x
    if I.addsArguments then A.raise (A.least level _ x) s result else result
  | .mvar M args, s =>
    A.applyAll level (I.metas M level)
      (args.map fun a => (.of a.type, A.inject (.of a.type) (evaluate I false level variables a (.of a.type)))) s

end Algebra

/-- Each occurrence of a symbol. -/
@[simp] def symbolsOf {V : Type} : Term V → List String
  | .sym f _ => [f]
  | .bound _ _ => []
  | .app s t => symbolsOf s ++ symbolsOf t
  | .lam _ body => symbolsOf body
  | .mvar _ args => (args.map fun arg => symbolsOf arg).flatten

namespace Logical
variable {A B : Algebra} {L : Logical A B} {w : L.World} {V : Type}

theorem polynomial {types xs ys} (args : ∀ i, (xs i).1 = (ys i).1 ∧ L.Values w (xs i).2 (ys i).2) (p : Polynomial) :
    L.holds w (A.polynomial types (L.left w) xs p) (B.polynomial types (L.right w) ys p) := by
  induction p with
  | constant k => simpa [Algebra.polynomial] using L.constant w k
  | sum terms ih =>
    rw [Algebra.polynomial, Algebra.polynomial]
    induction terms with
    | nil => exact L.constant w 0
    | cons p _ rest => rw [List.forall_mem_cons] at ih; exact L.add ih.1 (rest ih.2)
  | product factors ih =>
    rw [Algebra.polynomial, Algebra.polynomial]
    induction factors with
    | nil => exact L.constant w 1
    | cons p _ rest => rw [List.forall_mem_cons] at ih; exact L.multiply ih.1 (rest ih.2)
  | argument position given ih =>
    rw [Algebra.polynomial, Algebra.polynomial, (args _).1]
    refine ((args _).2 _).saturate fun j => ?_
    cases passedOn types position given j with
    | some other => exact (args other).2
    | none =>
      refine everywhere ?_
      simp only [List.getD_eq_getElem?_getD, List.getElem?_map]
      cases found : given[j]? with
      | none => exact L.constant w 0
      | some p => exact ih p (List.mem_of_getElem? found)

theorem symbol (types p) : L.Values w (A.symbol types p (L.left w)) (B.symbol types p (L.right w)) :=
  Arguments.nil.collect fun _ _ _ args => polynomial args.getD p

theorem evaluate {I : A.Meaning V} {J : B.Meaning V} {t : Term V} (same : I.addsArguments = J.addsArguments)
    {start : L.World}
    (symbols : ∀ f ∈ symbolsOf t, ∀ marked w, L.Values w (I.symbols marked f (L.left w)) (J.symbols marked f (L.right w)))
    (metas : ∀ M w, L.Before start w → L.Values w (I.metas M (L.left w)) (J.metas M (L.right w)))
    (after : L.Before start w) {xs ys} (variables : ∀ i, L.Values w (xs i) (ys i)) (marked) :
    L.Values w (A.evaluate I marked (L.left w) xs t) (B.evaluate J marked (L.right w) ys t) := by
  induction t generalizing w xs ys marked with
  | sym f τ => intro s; simpa [Algebra.evaluate] using symbols f (by simp) marked w s
  | bound i τ => intro s; simpa [Algebra.evaluate] using variables i s
  | lam τ body ih =>
    rintro (_ | ⟨input, output⟩) <;> rw [Algebra.evaluate, Algebra.evaluate]
    · exact L.constant w 0
    · exact fun u before x y args => ih (by simpa using symbols) (L.trans after before)
        (fun | 0 => args.inject | i + 1 => (variables i).later before) false output
  | app f a ihf iha =>
    intro s
    rw [symbolsOf, List.forall_mem_append] at symbols
    have argument := iha symbols.2 after variables false (.of a.type)
    have result := ihf symbols.1 after variables marked (.arrow (.of a.type) s) w (L.refl w) _ _ argument
    rw [Algebra.evaluate, Algebra.evaluate, same]
    split
    · exact result.raise (argument.saturate fun _ => zero)
    · exact result
  | mvar M args ih =>
    intro s
    rw [Algebra.evaluate, Algebra.evaluate]
    refine Arguments.applyAll ?_ (metas M w after) s
    rw [symbolsOf] at symbols
    induction args with
    | nil => exact .nil
    | cons a _ rest =>
      rw [List.forall_mem_cons] at ih
      rw [List.map_cons, List.flatten_cons, List.forall_mem_append] at symbols
      exact .cons (ih.1 symbols.1 after variables false _).inject (rest ih.2 symbols.2)

end Logical
end Finis.Polynomials
