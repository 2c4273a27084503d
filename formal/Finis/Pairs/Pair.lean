import Finis.Certificate.Proof
import Finis.Terms.Eval
import Finis.Terms.Pattern

/-! The calls of a rule, as static dependency pairs. -/

namespace Finis
open Certificate
variable {V : Type}

/-- Each left side is a pattern that starts with a symbol. -/
def System.Patterns (S : System) : Prop := ∀ rule ∈ S.rules, rule.lhs.symbol?.isSome ∧ rule.lhs.isPattern

instance (S : System) : Decidable S.Patterns := by unfold System.Patterns; infer_instance

theorem System.Patterns.headed {S : System} (h : S.Patterns) : S.Headed :=
  fun rule mem => Option.isSome_iff_exists.1 (h rule mem).1

/-- Whether its head is one of the `wanted` symbols. -/
def Term.startsWith (t : Term V) (wanted : String → Bool) : Bool := t.symbol?.any wanted

/-- The least name above those of its metavariables. -/
def Rule.metaBound (rule : Rule V) : Nat :=
  ((rule.lhs.metas ++ rule.rhs.metas).map (·.name + 1)).foldr max 0

/-- Metavariables of these `types`, with the names from `start` on. -/
def freshMetas (start : Nat) (types : List (Ty V)) : List (Term V) :=
  types.mapIdx fun i τ => .free (start + i) τ

/-- The rule applied to fresh metavariables until it has a sort. -/
def Rule.saturated (rule : Rule V) : Rule V :=
  let more := freshMetas rule.metaBound rule.lhs.type.inputs
  { rule with lhs := rule.lhs.apps more, rhs := rule.rhs.apps more }

/-- A left side and a call of the right side, both with all their arguments. -/
structure Pair where
  id : PairId
  lhs : Term Nat
  rhs : Term Nat
  /-- The number of arguments that the rule gives the call. -/
  supplied : Nat

def Certificate.PairId.text (id : PairId) : String := s!"pair {id.rule}.{id.call}"

/-- Whether it is a dynamic pair whose right side starts with no symbol. -/
def Pair.isCollapsing (pair : Pair) : Bool := pair.rhs.symbol?.isNone

structure Pair.WellFormed (pair : Pair) (sig : Signature) : Prop where
  lhsTyped : WellTyped sig [] pair.lhs
  rhsTyped : WellTyped sig [] pair.rhs
  lhsSort : pair.lhs.type.IsSort
  rhsSort : pair.rhs.type.IsSort
  headed : pair.lhs.symbol?.isSome
  pattern : pair.lhs.isPattern

/-- Puts a fresh metavariable for each variable that is bound outside a call of the rule. -/
def Rule.freeing (rule : Rule V) : Subst V := fun i τ => .free (rule.metaBound + i) τ

/-- Fresh metavariables for the arguments that a `call` below the binders `Γ` lacks. -/
def Rule.missing (rule : Rule V) (Γ : Context V) (call : Term V) : List (Term V) :=
  freshMetas (rule.metaBound + Γ.length) call.type.inputs

/-- The pair for a `call` of a saturated `rule` that stands below the binders `Γ`. -/
def Pair.ofCall (rule : Rule Nat) (Γ : Context Nat) (call : Term Nat) (number : Nat) : Pair where
  id := ⟨rule.number, number⟩
  lhs := rule.lhs
  rhs := (call.subst rule.freeing).apps (rule.missing Γ call)
  supplied := call.args.length

/-- The subterms of its right side that start with a `wanted` symbol, from left to right. -/
def Rule.calls (rule : Rule V) (wanted : String → Bool) : List (Context V × Term V) :=
  (rule.rhs.subterms []).filter (·.2.startsWith wanted)

def Rule.pairs (rule : Rule Nat) (wanted : String → Bool) : List Pair :=
  let rule := rule.saturated
  (rule.calls wanted).mapIdx fun i call => .ofCall rule call.1 call.2 (i + 1)

/-- The rules of the `wanted` symbols. -/
def System.rulesOf (S : System) (wanted : String → Bool) : List (Rule Nat) :=
  S.rules.filter (·.lhs.startsWith wanted)

/-- The pairs of the layer that has the `wanted` symbols. -/
def System.pairs (S : System) (wanted : String → Bool) : List Pair :=
  (S.rulesOf wanted).flatMap (·.pairs wanted)

theorem System.mem_rulesOf {S : System} {wanted rule} :
    rule ∈ S.rulesOf wanted ↔ rule ∈ S.rules ∧ rule.lhs.startsWith wanted := List.mem_filter

theorem Rule.of_mem_pairs {rule : Rule Nat} {wanted pair} (mem : pair ∈ rule.pairs wanted) :
    ∃ Γ call number, (Γ, call) ∈ rule.saturated.rhs.subterms [] ∧ call.startsWith wanted ∧
      pair = .ofCall rule.saturated Γ call number := by
  obtain ⟨i, inRange, rfl⟩ := List.mem_mapIdx.1 mem
  have ⟨isSubterm, starts⟩ := List.mem_filter.1 (List.getElem_mem inRange)
  exact ⟨_, _, _, isSubterm, starts, rfl⟩

theorem Rule.ofCall_mem_pairs {rule : Rule Nat} {wanted Γ call}
    (mem : (Γ, call) ∈ rule.saturated.rhs.subterms []) (starts : call.startsWith wanted) :
    ∃ number, Pair.ofCall rule.saturated Γ call number ∈ rule.pairs wanted := by
  obtain ⟨i, inRange, found⟩ :=
    List.getElem_of_mem (l := rule.saturated.calls wanted) (List.mem_filter.2 ⟨mem, starts⟩)
  exact ⟨i + 1, List.mem_mapIdx.2 ⟨i, inRange, by rw [found]⟩⟩

/-! ## Pairs are well formed -/

variable {sig : Signature} {Γ : Context V}

@[simp] theorem types_freshMetas (start) (types : List (Ty V)) :
    (freshMetas start types).map Term.type = types :=
  List.ext_getElem (by simp [freshMetas]) (by simp [freshMetas])

theorem of_mem_freshMetas {start} {types : List (Ty V)} {t} (mem : t ∈ freshMetas start types) :
    ∃ name τ, t = .free name τ := by
  obtain ⟨_, _, rfl⟩ := List.mem_mapIdx.1 mem
  exact ⟨_, _, rfl⟩

theorem HasType.apps_freshMetas {t : Term V} {τ} (h : HasType sig Γ t τ) (start) :
    HasType sig Γ (t.apps (freshMetas start τ.inputs)) (.sort τ.result) := by
  refine hasType_apps.2 ⟨by rwa [types_freshMetas, Ty.arrows_inputs_result], fun _ mem => ?_⟩
  obtain ⟨_, _, rfl⟩ := of_mem_freshMetas mem
  simp

theorem Rule.WellTyped.saturated {rule : Rule V} (h : rule.WellTyped sig) : rule.saturated.WellTyped sig :=
  have left := HasType.apps_freshMetas ⟨h.1, rfl⟩ rule.metaBound
  have right := HasType.apps_freshMetas ⟨h.2.1, h.2.2.symm⟩ rule.metaBound
  ⟨left.1, right.1, left.2.trans right.2.symm⟩

theorem Rule.WellTyped.saturated_type {rule : Rule V} (h : rule.WellTyped sig) :
    rule.saturated.lhs.type = .sort rule.lhs.type.result :=
  (HasType.apps_freshMetas ⟨h.1, rfl⟩ rule.metaBound).2

theorem Rule.saturated_of_sort {rule : Rule V} (h : rule.lhs.type.IsSort) : rule.saturated = rule := by
  obtain ⟨_, type⟩ := Ty.isSort_iff.1 h
  simp [Rule.saturated, type, freshMetas]

@[simp] theorem Rule.symbol?_saturated (rule : Rule V) : rule.saturated.lhs.symbol? = rule.lhs.symbol? := by
  simp [Rule.saturated]

theorem Term.isRigid_of_symbol {t : Term V} (h : t.symbol?.isSome) : t.isRigid := by
  induction t <;> simp_all

theorem Rule.isPattern_saturated {rule : Rule V} (headed : rule.lhs.symbol?.isSome)
    (pattern : rule.lhs.isPattern) : rule.saturated.lhs.isPattern := by
  suffices ∀ args (t : Term V), (∀ arg ∈ args, arg.isPattern) → t.isRigid → t.isPattern →
      (t.apps args).isPattern from
    this _ _ (fun _ mem => by obtain ⟨_, _, rfl⟩ := of_mem_freshMetas mem; simp [distinctVariables])
      (Term.isRigid_of_symbol headed) pattern
  intro args
  induction args with
  | nil => simp
  | cons arg args ih =>
    intro t all rigid pattern
    rw [List.forall_mem_cons] at all
    exact ih _ all.2 (by simpa) (by simp [rigid, pattern, all.1])

theorem Rule.freeing_typed (rule : Rule V) : rule.freeing.WellTyped sig Γ [] :=
  fun _ τ _ => hasType_free _ τ

theorem Pair.symbol?_ofCall {rule Γ call number f} (h : call.symbol? = some f) :
    (Pair.ofCall rule Γ call number).rhs.symbol? = some f := by
  obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 h
  simp [Pair.ofCall]

theorem Rule.lhs_of_mem_pairs {rule : Rule Nat} {wanted pair} (mem : pair ∈ rule.pairs wanted) :
    pair.lhs = rule.saturated.lhs := by
  obtain ⟨_, _, _, _, _, rfl⟩ := Rule.of_mem_pairs mem
  rfl

theorem Rule.startsWith_of_mem_pairs {rule : Rule Nat} {wanted pair} (mem : pair ∈ rule.pairs wanted) :
    pair.rhs.startsWith wanted := by
  obtain ⟨_, _, _, _, starts, rfl⟩ := Rule.of_mem_pairs mem
  obtain ⟨f, symbol, isWanted⟩ := (Option.any_eq_true _ _).1 starts
  simp [Term.startsWith, Pair.symbol?_ofCall symbol, isWanted]

theorem Rule.wellFormed_of_mem_pairs {S : System} (typed : S.WellTyped) (patterns : S.Patterns)
    {rule wanted pair} (isRule : rule ∈ S.rules) (mem : pair ∈ rule.pairs wanted) :
    pair.WellFormed S.signature := by
  obtain ⟨Γ, call, _, isSubterm, _, rfl⟩ := Rule.of_mem_pairs mem
  have saturated := (typed _ isRule).saturated
  have right := ((saturated.2.1.of_mem_subterms isSubterm).subst rule.saturated.freeing_typed).apps_freshMetas
    (rule.saturated.metaBound + Γ.length)
  have ⟨headed, pattern⟩ := patterns _ isRule
  exact ⟨saturated.1, right.1, Ty.isSort_iff.2 ⟨_, (typed _ isRule).saturated_type⟩,
    Ty.isSort_iff.2 ⟨_, right.2⟩, by simpa [Pair.ofCall], Rule.isPattern_saturated headed pattern⟩

end Finis
