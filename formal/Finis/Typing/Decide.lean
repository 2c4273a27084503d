import Finis.Terms.Typing

/-!
# Tests for the specification's conditions on terms

Each test implies its condition: that a term is well typed, is long, has its declared arguments,
or meets a condition at each metavariable.
-/

namespace Finis.Typing

attribute [-simp] Ty.IsSort

variable {V : Type} {sig : Signature}

/-- What stands in a sort where a pattern has its variables. Nothing is proved of it. -/
def sortBindings : Srt Nat → Srt V → List (Nat × Srt V)
  | .var a, s => [(a, s)]
  | .con _ patterns, .con _ args =>
    (List.zipWith (· ·) (patterns.map fun pattern => sortBindings pattern) args).flatten
  | .con _ _, .var _ => []

def typeBindings : Ty Nat → Ty V → List (Nat × Srt V)
  | .sort pattern, .sort s => sortBindings pattern s
  | .arrow input output, .arrow input' output' =>
    typeBindings input input' ++ typeBindings output output'
  | _, _ => []

/-- The first of the `bindings` for each variable, and any sort for one that has none. -/
def assignment (bindings : List (Nat × Srt V)) (a : Nat) : Srt V := (bindings.lookup a).getD default

variable [DecidableEq V]

def isWellTyped (sig : Signature) (Γ : Context V) : Term V → Bool
  | .sym f τ => (sig.lookup f).any fun d => d.type.subst (assignment (typeBindings d.type τ)) = τ
  | .bound i τ => Γ[i]? = some τ
  | .app s t => isWellTyped sig Γ s && isWellTyped sig Γ t && s.type.inputs.head? = some t.type
  | .lam τ body => isWellTyped sig (τ :: Γ) body
  | .mvar M args =>
    (args.map fun arg => isWellTyped sig Γ arg).all id && args.map Term.type = M.params

theorem isWellTyped_sound {Γ : Context V} {t : Term V} (test : isWellTyped sig Γ t = true) :
    WellTyped sig Γ t := by
  induction t generalizing Γ with
  | sym f τ =>
    obtain ⟨d, declared, same⟩ := by simpa [isWellTyped, Option.any_eq_true] using test
    exact wellTyped_sym.2 ⟨d, _, declared, same.symm⟩
  | bound i τ => simpa [isWellTyped] using test
  | app s t ihs iht =>
    obtain ⟨⟨hs, ht⟩, input⟩ := by simpa [isWellTyped] using test
    refine wellTyped_app.2 ⟨ihs hs, iht ht, ?_⟩
    cases type : s.type <;> simp [type] at input ⊢
    exact input
  | lam τ body ih => exact .lam (ih (by simpa [isWellTyped] using test))
  | mvar M args ih =>
    obtain ⟨all, types⟩ := by simpa [isWellTyped] using test
    exact .mvar (fun arg mem => ih arg mem (all arg mem)) types

def isWellTypedRule (sig : Signature) (rule : Rule V) : Bool :=
  isWellTyped sig [] rule.lhs && isWellTyped sig [] rule.rhs && rule.lhs.type = rule.rhs.type

theorem isWellTypedRule_sound {rule : Rule V} (test : isWellTypedRule sig rule = true) :
    rule.WellTyped sig := by
  obtain ⟨⟨lhs, rhs⟩, same⟩ := by simpa [isWellTypedRule] using test
  exact ⟨isWellTyped_sound lhs, isWellTyped_sound rhs, same⟩

omit [DecidableEq V]

def isBound : Term V → Bool
  | .bound _ _ => true
  | _ => false

@[simp] theorem isBound_iff {t : Term V} : isBound t = true ↔ t.IsBound := by
  cases t <;> simp [isBound, Term.IsBound]

def isLong (isApplied : Bool) : Term V → Bool
  | .sym _ τ | .bound _ τ => isApplied || τ.IsSort
  | .app s t => isLong true s && isLong false t && (isApplied || (Term.app s t).type.IsSort)
  | .lam _ body => !isApplied && isLong false body
  | .mvar M args =>
    (args.map fun arg => isBound arg || isLong false arg).all id && (isApplied || M.result.IsSort)

theorem isLong_sound {isApplied : Bool} {t : Term V} (test : isLong isApplied t = true) :
    Long isApplied t := by
  have finish {isApplied} {t : Term V} (long : Long true t)
      (complete : isApplied = true ∨ t.type.IsSort) : Long isApplied t := by
    cases isApplied
    · exact .complete long (complete.resolve_left nofun)
    · exact long
  induction t generalizing isApplied with
  | sym f τ => exact finish .sym (by simpa [isLong] using test)
  | bound i τ => exact finish .bound (by simpa [isLong] using test)
  | app s t ihs iht =>
    obtain ⟨⟨hs, ht⟩, complete⟩ := by simpa [isLong] using test
    exact finish (.app (ihs hs) (iht ht)) complete
  | lam τ body ih =>
    obtain ⟨rfl, long⟩ := by simpa [isLong] using test
    exact .lam (ih long)
  | mvar M args ih =>
    obtain ⟨all, complete⟩ := by simpa [isLong] using test
    exact finish (.mvar fun arg mem other => ih arg mem ((all arg mem).resolve_left other)) complete

def hasArguments (sig : Signature) (more : Nat) : Term V → Bool
  | .sym f _ => (sig.lookup f).all (·.arity ≤ more)
  | .bound _ _ => true
  | .app s t => hasArguments sig (more + 1) s && hasArguments sig 0 t
  | .lam _ body => hasArguments sig 0 body
  | .mvar _ args => (args.map fun arg => hasArguments sig 0 arg).all id

theorem hasArguments_iff {more : Nat} {t : Term V} :
    hasArguments sig more t = true ↔ t.HasArguments sig more := by
  induction t generalizing more with
  | sym f τ => simp [hasArguments, Term.HasArguments, Option.all_eq_true]
  | mvar M args ih =>
    simpa [hasArguments, Term.HasArguments] using forall₂_congr fun arg mem => ih arg mem
  | _ => simp [hasArguments, Term.HasArguments, *]

def allMetas (test : MetaVar V → List (Term V) → Bool) : Term V → Bool
  | .sym _ _ | .bound _ _ => true
  | .app s t => allMetas test s && allMetas test t
  | .lam _ body => allMetas test body
  | .mvar M args => test M args && (args.map fun arg => allMetas test arg).all id

theorem allMetas_sound {test : MetaVar V → List (Term V) → Bool} {t : Term V}
    {condition : MetaVar V → List (Term V) → Prop} (all : allMetas test t = true)
    (sound : ∀ M args, test M args = true → condition M args) : t.AllMetas condition := by
  induction t with
  | sym | bound => simp [Term.AllMetas]
  | app s t ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa [allMetas] using all
    rw [Term.AllMetas]
    exact ⟨ihs hs, iht ht⟩
  | lam τ body ih => simpa [Term.AllMetas] using ih (by simpa [allMetas] using all)
  | mvar M args ih =>
    obtain ⟨here, below⟩ := by simpa [allMetas] using all
    rw [Term.AllMetas]
    exact ⟨sound M args here, fun arg mem => ih arg mem (below arg mem)⟩

end Finis.Typing
