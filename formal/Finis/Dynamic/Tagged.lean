import Finis.Dynamic.Weak
import Finis.Polynomials.Check

/-!
Polynomial interpretations with tags. A call that a substitution can make or change also adds the value
of its marked copy, and each application adds the least value of an argument that a substitution can change.

**Theorem** (`orients_sound`). If the test passes, then the left side's value is at least the right side's
plus the gap, at all monotone values of the metavariables.
-/

namespace Finis.Dynamic
open Certificate Polynomials
variable {V : Type}

/-- Which polynomials count for the symbol at the head of a term. -/
inductive Mode where
  | plain | marked | both

/-- The polynomial of each symbol and marked symbol, with the types of the symbol's arguments. -/
structure Tags where
  types : String → List (Ty Nat)
  polynomial : Bool → String → Polynomial

def Tags.symbol (T : Tags) (A : Algebra) (mode : Mode) (f : String) : A.Level → A.Value :=
  A.symbol (T.types f) <| match mode with
    | .plain => T.polynomial false f
    | .marked => T.polynomial true f
    | .both => .sum [T.polynomial false f, T.polynomial true f]

/-- A term is tagged if it has a variable that is bound outside it, or if its η-expansion would. -/
def modeOf (t : Term V) : Mode := if t.looseBound = 0 ∧ t.type.IsSort then .plain else .both

abbrev Metas (A : Algebra) (V : Type) := MetaVar V → A.Level → List (Polynomials.Shape × A.Value) → A.Value

def Tags.evaluate (T : Tags) (A : Algebra) (metas : Metas A V) (mode : Mode) (level : A.Level) (xs : Nat → A.Value) :
    Term V → (s : Polynomials.Shape) → A.Domain s
  | .sym f _, s => T.symbol A mode f level s
  | .bound i _, s => xs i s
  | .lam _ _, .number => A.constant 0
  | .lam _ body, .arrow input output => fun level x =>
    T.evaluate A metas (modeOf body) level (A.bind (A.inject input x) xs) body output
  | .app f a, s =>
    let x := T.evaluate A metas (modeOf a) level xs a (.of a.type)
    let result := T.evaluate A metas mode level xs f (.arrow (.of a.type) s) level x
    if a.looseBound = 0 then result else A.raise (A.least level _ x) s result
  | .mvar M args, s => metas M level
    (args.map fun a => (.of a.type, A.inject (.of a.type) (T.evaluate A metas (modeOf a) level xs a (.of a.type)))) s

/-- The value of a simple left side. -/
def Tags.evaluateLeft (T : Tags) (A : Algebra) (μ : MetaVar Nat → A.Value) (mode : Mode) (level : A.Level) :
    Term Nat → A.Value
  | .sym f _ => T.symbol A mode f level
  | .app f a => fun s => T.evaluateLeft A μ mode level f (.arrow (.of a.type) s) level <| match hole? a with
    | some M => μ M _
    | none => T.evaluateLeft A μ .plain level a _
  | _ => A.zero

section
variable {A B : Algebra} {L : Logical A B} {w : L.World} (T : Tags)

theorem arguments_map {α : Type} {items : List α} {shape : α → Polynomials.Shape} {f : ∀ a, A.Domain (shape a)}
    {g : ∀ a, B.Domain (shape a)} (h : ∀ a ∈ items, L.Related (shape a) w (f a) (g a)) :
    L.Arguments w (items.map fun a => (shape a, A.inject _ (f a))) (items.map fun a => (shape a, B.inject _ (g a))) := by
  induction items with
  | nil => exact .nil
  | cons _ _ ih => rw [List.forall_mem_cons] at h; exact .cons h.1.inject (ih h.2)

theorem Tags.related {m : Metas A V} {n : Metas B V} {start : L.World}
    (metas : ∀ M w xs ys, L.Before start w → L.Arguments w xs ys → L.Values w (m M (L.left w) xs) (n M (L.right w) ys))
    (t : Term V) (after : L.Before start w) {xs ys} (variables : ∀ i, L.Values w (xs i) (ys i)) (mode) :
    L.Values w (T.evaluate A m mode (L.left w) xs t) (T.evaluate B n mode (L.right w) ys t) := by
  induction t generalizing w xs ys mode with
  | sym => intro s; rw [evaluate, evaluate]; exact Logical.symbol _ _ s
  | bound i => intro s; rw [evaluate, evaluate]; exact variables i s
  | lam _ _ ih =>
    rintro (_ | ⟨input, output⟩) <;> rw [evaluate, evaluate]
    · exact L.constant w 0
    · exact fun _ later _ _ related => ih (L.trans after later)
        (fun | 0 => related.inject | i + 1 => (variables i).later later) _ output
  | app _ a ihf iha =>
    intro s
    have argument := iha after variables (modeOf a) (.of a.type)
    have result := ihf after variables mode (.arrow _ s) w (L.refl w) _ _ argument
    rw [evaluate, evaluate]
    split
    · exact result
    · exact result.raise (argument.saturate fun _ => Logical.zero)
  | mvar M _ ih =>
    intro s
    rw [evaluate, evaluate]
    exact metas M w _ _ after (arguments_map fun a mem => ih a mem after variables _ _) s

theorem Tags.relatedLeft {μ ν} (metas : ∀ M, L.Values w (μ M) (ν M)) (t : Term Nat) (mode) :
    L.Values w (T.evaluateLeft A μ mode (L.left w) t) (T.evaluateLeft B ν mode (L.right w) t) := by
  induction t generalizing mode with
  | sym => exact Logical.symbol _ _
  | app _ a ihf iha =>
    refine fun s => ihf mode (.arrow _ s) w (L.refl w) _ _ ?_
    split
    · exact metas _ _
    · exact iha _ _
  | _ => exact Logical.zero

end

/-- The value of a right side, where each metavariable is a function of its arguments. -/
abbrev Tags.right (T : Tags) (μ : MetaVar Nat → numbers.Value) (mode : Mode) (xs : Variables) (t : Term Nat) :=
  T.evaluate numbers (fun M _ => numbers.applyAll () (μ M)) mode () xs t

/-- Whether `large ≥ small + gap`, for terms of a sort. -/
def Tags.orients (T : Tags) (left right : Mode) (gap : Nat) (large small : Term Nat) : Bool :=
  atLeast Table.nestingLimit (T.evaluateLeft symbolic (fun M => unknown (.metaVar M) 0) left 0 large .number) <|
    Poly.add (T.evaluate symbolic (fun M level => symbolic.applyAll level (unknown (.metaVar M) level)) right 0
      (fun _ => symbolic.zero) small .number) (.constant gap)

theorem Tags.orients_sound {T : Tags} {left right gap large small} (test : T.orients left right gap large small)
    {μ} (monotone : ∀ M, order.Values () (μ M) (μ M)) :
    T.right μ right (fun _ => numbers.zero) small .number + gap ≤ T.evaluateLeft numbers μ left () large .number := by
  let start : World := ⟨0, Table.assignment μ fun _ => numbers.zero⟩
  have upper := reify_sound (T.relatedLeft (L := denotes) (w := start) (ν := μ)
    (fun M => unknown_sound (denotes.refl start) (u := .metaVar M) nofun) large left .number)
  have lower := reify_sound (T.related (L := denotes) (start := start) (w := start)
    (m := fun M level => symbolic.applyAll level (unknown (.metaVar M) level)) (n := fun M _ => numbers.applyAll () (μ M))
    (fun M _ _ _ before args => args.applyAll (unknown_sound before (u := .metaVar M) nofun)) small (denotes.refl _)
    (xs := fun _ => symbolic.zero) (ys := fun _ => numbers.zero) (fun _ => Logical.zero) right .number)
  have le : Le .number _ _ := (atLeast_sound _ _ test).abstract .number 0 (show ∀ u, order.Values () (start.values u) (start.values u) from fun
    | .metaVar M => monotone M
    | .outer _ | .level _ => Logical.zero)
  have raised (p : Poly) : abstract (p.add (.constant gap)).value .number 0 start.values =
      abstract p.value .number 0 start.values + gap := by simp [abstract]
  rw [raised] at le
  exact Nat.le_trans (Nat.add_le_add_right (Nat.le_of_eq lower.symm) gap) (Nat.le_trans le (Nat.le_of_eq upper))

end Finis.Dynamic
