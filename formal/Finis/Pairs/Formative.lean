import Finis.Pairs.Pair

/-!
# Formative rules

The rules that may build a part of a left side (Fuhs and Kop, ESOP 2019). `Deferral.lean` shows that
the steps of all others can be put off.
-/

namespace Finis
variable {V : Type}

/-- The system with only some of its rules. -/
abbrev System.only (S : System) (keep : Rule Nat → Bool) : System := { S with rules := S.rules.filter keep }

theorem ByRule.of_only {S : System} {keep Γ} {s t : Term V} : ByRule (S.only keep) Γ s t → ByRule S Γ s t :=
  fun ⟨i, sides⟩ => ⟨⟨i.rule, i.types, i.values, (List.mem_filter.1 i.isRule).1, i.ruleTyped, i.valuesTyped⟩, sides⟩

theorem Red.of_only {S : System} {keep Γ} {s t : Term V} (step : Red (S.only keep) Γ s t) : Red S Γ s t :=
  step.mono fun _ _ _ => Or.imp_left ByRule.of_only

theorem ByRule.only {S : System} {keep : Rule Nat → Bool} {Γ : Context V} (i : Instance S Γ) (kept : keep i.rule) :
    ByRule (S.only keep) Γ i.lhs i.rhs :=
  ⟨⟨i.rule, i.types, i.values, List.mem_filter.2 ⟨i.isRule, kept⟩, i.ruleTyped, i.valuesTyped⟩, rfl, rfl⟩

theorem Red.only_mono {S : System} {keep keep' : Rule Nat → Bool} {Γ} {s t : Term V}
    (more : ∀ rule ∈ S.rules, keep rule → keep' rule) (step : Red (S.only keep) Γ s t) :
    Red (S.only keep') Γ s t :=
  step.mono fun _ _ _ => Or.imp_left fun ⟨i, sides⟩ =>
    have ⟨isRule, kept⟩ := List.mem_filter.1 i.isRule
    ⟨⟨i.rule, i.types, i.values, List.mem_filter.2 ⟨isRule, more _ isRule kept⟩, i.ruleTyped, i.valuesTyped⟩, sides⟩

/-- A class of right sides. -/
inductive Shape where
  /-- Those that start with this symbol. -/
  | symbol (name : String)
  /-- Those without a symbol that end in this type constructor. -/
  | sort (name : String)
  /-- Those without a symbol that end in a type variable. -/
  | anySort
  | all
  deriving DecidableEq, Hashable

def Rule.shape (rule : Rule Nat) : Shape :=
  match rule.rhs.symbol?, rule.rhs.type.result with
  | some f, _ => .symbol f
  | none, .con name _ => .sort name
  | none, .var _ => .anySort

/-- The right sides whose instances may have this sort, though no symbol heads them. -/
def Srt.shapes : Srt V → List Shape
  | .con name _ => [.sort name, .anySort]
  | .var _ => [.all]

/-- The right sides that may build the top of the term. -/
def Term.topShapes (t : Term V) : List Shape := t.type.result.shapes ++ (t.symbol?.map .symbol).toList

/-- The right sides that may build a part of the pattern. -/
def Term.shapes : Term V → List Shape
  | .mvar _ _ => []
  | .app s t => s.shapes ++ t.shapes
  | .lam τ body => (Term.lam τ body).topShapes ++ body.shapes
  | t => t.topShapes

/-- Whether each metavariable takes all variables in scope, of which `depth` are bound outside. -/
@[simp] def Term.takesAll (depth : Nat) : Term V → Bool
  | .sym _ _ | .bound _ _ => true
  | .app s t => s.takesAll depth && t.takesAll depth
  | .lam _ body => body.takesAll (depth + 1)
  | .mvar _ args => (List.range depth).all fun i => some i ∈ args.map Term.asBound?

/-- Whether no step inside the value of a metavariable can help the `patterns` to match. -/
def canWait (patterns : List (Term V)) : Bool :=
  decide ((patterns.flatMap Term.metas).map (·.name)).Nodup && patterns.all (·.takesAll 0)

/-- The right sides that a match of all the `patterns` may need. -/
def neededShapes (patterns : List (Term V)) : List Shape :=
  if canWait patterns then patterns.flatMap Term.shapes else [.all]

/-- The right sides that the arguments of `lhs` need, and those that the left sides of these need. -/
inductive System.Needs (S : System) (lhs : Term Nat) : Shape → Prop where
  | argument {shape} : shape ∈ neededShapes lhs.args → S.Needs lhs shape
  | builder {rule shape} : rule ∈ S.rules → S.Needs lhs rule.shape → shape ∈ neededShapes [rule.lhs] →
      S.Needs lhs shape

open Classical in
/-- The formative rules of the arguments of `lhs`. -/
noncomputable abbrev System.formative (S : System) (lhs : Term Nat) : System :=
  S.only fun rule => S.Needs lhs .all ∨ S.Needs lhs rule.shape

end Finis
