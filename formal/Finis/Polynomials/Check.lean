import Finis.Check.Result
import Finis.Polynomials.Compare

/-!
A certificate's polynomial interpretation, and the test that it orients two terms.

**Theorem** (`Table.orients_sound`). If the test passes, then the larger term's value is at least the
smaller one's plus the gap, at all monotone values of the metavariables.
-/

namespace Finis.Polynomials
open Certificate

/-- The polynomial of each symbol and marked symbol, with the types of the symbol's arguments. -/
abbrev Table := Bool → String → List (Ty Nat) × Polynomial

/-- A symbol that is not listed is 0. -/
def Table.of (sig : Signature) (entries : List Interpret) : Table := fun marked f =>
  match entries.find? fun entry => entry.name.text == f && entry.name.marks == marked.toNat with
  | some entry => (((sig.lookup f).map (·.type.inputs)).getD [], entry.value)
  | none => ([], .constant 0)

/-- Each use of an argument: its position, and the number of arguments that it is given. -/
def uses : Polynomial → List (Nat × Nat)
  | .constant _ => []
  | .argument position args => (position, args.length) :: (args.map fun p => uses p).flatten
  | .sum parts | .product parts => (parts.map fun p => uses p).flatten

/-- The entries name symbols, each once, and use only arguments that there are. -/
def checkEntries (step : String) (sig : Signature) (entries : List Interpret) : Checked Unit := do
  checkAll entries fun entry => do
    require (entry.name.marks ≤ 1) step entry.name.text "there is no such symbol"
    let declared ← requireSome (sig.lookup entry.name.text) step entry.name.text "there is no such symbol"
    require ((uses entry.value).all fun (position, count) =>
        1 ≤ position && declared.type.inputs[position - 1]?.any (count ≤ ·.inputs.length))
      step entry.name.text "there is no such argument"
  require (entries.map fun entry => (entry.name.text, entry.name.marks)).Nodup
    step "the interpretation" "a symbol is listed twice"

namespace Table
variable (T : Table)

def symbol (A : Algebra) (marked : Bool) (f : String) (level : A.Level) : A.Value :=
  let entry := T marked f
  A.symbol entry.1 entry.2 level

/-- The value of a closed term, at unknown arguments if it takes any. -/
def polynomialOf (addsArguments marked : Bool) (s : Shape) (t : Term Nat) : Poly :=
  let I : symbolic.Meaning Nat := ⟨T.symbol symbolic, fun M => unknown (.metaVar M), addsArguments⟩
  reify s 0 (symbolic.evaluate I marked 0 (fun i => unknown (.outer i) 0) t s)

/-- No certificate nests atoms deeper: its terms nest at most 10,000 deep. -/
def nestingLimit : Nat := 1000000

/-- Whether `large ≥ small + gap`. -/
def orients (addsArguments marked : Bool) (gap : Nat) (large small : Term Nat) : Bool :=
  atLeast nestingLimit (T.polynomialOf addsArguments marked (.of large.type) large)
    ((T.polynomialOf addsArguments marked (.of large.type) small).add (.constant gap))

def interpretation (addsArguments : Bool) : Interpretation where
  symbols marked f := T.symbol numbers marked f ()
  addsArguments := addsArguments
  monotone _ _ := Logical.symbol (L := order) (w := ()) _ _

/-- `I` gives the symbols of `t` the table's polynomials. -/
def Describes (I : Interpretation) (t : Term Nat) : Prop :=
  ∀ f ∈ symbolsOf t, ∀ marked, I.symbols marked f = T.symbol numbers marked f ()

def assignment (μ : MetaVar Nat → numbers.Value) (xs : Variables) : Assignment
  | .metaVar M => μ M
  | .outer i => xs i
  | .level _ => numbers.zero

variable {T} {I : Interpretation}

theorem polynomialOf_sound {t} (describes : T.Describes I t) (marked s μ xs) :
    abstract (T.polynomialOf I.addsArguments marked s t).value s 0 (assignment μ xs) =
      numbers.evaluate (I.withMetas μ) marked () xs t s := by
  let start : World := ⟨0, assignment μ xs⟩
  refine reify_sound (w := start) (Logical.evaluate (L := denotes) (start := start) (w := start)
    (J := I.withMetas μ) rfl (fun f mem marked w => ?_) (fun M _ before => unknown_sound before (u := .metaVar M) nofun)
    (denotes.refl _) (fun i => unknown_sound (denotes.refl start) (u := .outer i) nofun) marked s)
  show denotes.Values w _ (I.symbols marked f)
  rw [describes f mem]
  exact Logical.symbol (L := denotes) _ _

theorem orients_sound {marked gap large small} (left : T.Describes I large) (right : T.Describes I small)
    (test : T.orients I.addsArguments marked gap large small) : I.Orients marked gap large small := by
  intro μ ν metas xs ys le
  have raised (p : Poly) (s level ρ) :
      numbers.raise gap s (abstract p.value s level ρ) = abstract (p.add (.constant gap)).value s level ρ := by
    induction s generalizing level ρ with
    | number => simp [Algebra.raise, abstract]
    | arrow _ _ _ ih => funext _ x; exact ih _ _
  rw [← polynomialOf_sound left, ← polynomialOf_sound right, raised]
  exact (atLeast_sound _ _ test).abstract _ _ fun
    | .metaVar M => metas M
    | .outer i => le i
    | .level _ => Logical.zero

end Table
end Finis.Polynomials
