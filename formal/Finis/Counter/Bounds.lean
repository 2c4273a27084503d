import Finis.Counter.Measure

/-!
# Terms that a counter is compared with

**Theorem** (`bound_reds`). If the fixed arguments of one instance rewrite to those of another, so does each *bound*:
a term of symbols and fixed arguments, whose types these arguments determine.
-/

namespace Finis.Counter
variable {S : System} {fixed : List (Term Nat)} {t : Term Nat}

/-- Whether it is built from symbols, and from plain metavariables that are among the `fixed` terms. -/
def isBuiltFrom (fixed : List (Term Nat)) : Term Nat → Bool
  | .sym _ _ => true
  | .app s t => s.symbol?.isSome && isBuiltFrom fixed s && isBuiltFrom fixed t
  | t => isPlain t && t ∈ fixed

def IsBound (fixed : List (Term Nat)) (t : Term Nat) : Prop :=
  isBuiltFrom fixed t ∧ ∀ a ∈ t.typeVariables, ∃ M ∈ t.metas, a ∈ M.result.vars
  deriving Decidable

theorem mem_of_isBuiltFrom (built : isBuiltFrom fixed t) : ∀ M ∈ t.metas, .mvar M [] ∈ fixed := by
  induction t with
  | mvar M args => cases args <;> simp_all [isBuiltFrom, isPlain]
  | _ => simp_all [isBuiltFrom, isPlain, or_imp]

theorem bound_reds {θ η γ δ} (bound : IsBound fixed t) (typed : ∀ a ∈ fixed, WellTyped S.signature [] a)
    (hγ : Valuation.WellTyped γ S.signature []) (hδ : Valuation.WellTyped δ S.signature [])
    (steps : ∀ a ∈ fixed, Star (Red S []) (a.inst θ γ) (a.inst η δ)) : Star (Red S []) (t.inst θ γ) (t.inst η δ) := by
  obtain ⟨built, determined⟩ := bound
  have agree a (mem : a ∈ t.typeVariables) : θ a = η a := by
    obtain ⟨M, isMeta, occurs⟩ := determined a mem
    have isFixed := mem_of_isBuiltFrom built M isMeta
    have before := (HasType.reds ((typed _ isFixed).inst hγ) (steps _ isFixed)).2
    exact Ty.subst_eq_iff.1 (before.symm.trans ((typed _ isFixed).inst hδ).2) a occurs
  clear determined
  induction t with
  | sym f τ => simpa [Ty.subst_eq_iff.2 (by simpa using agree : ∀ a ∈ τ.vars, θ a = η a)] using .refl
  | app s t ihs iht =>
    simp only [isBuiltFrom, Bool.and_eq_true] at built
    rw [Term.typeVariables, List.forall_mem_append] at agree
    simpa using Everywhere.star_app (ihs built.1.2 agree.1) (iht built.2 agree.2)
  | bound | lam | mvar => exact steps _ (by simp_all [isBuiltFrom])

end Finis.Counter
