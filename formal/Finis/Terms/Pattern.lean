import Finis.Terms.Fill

/-! Patterns, and the list of a term's subterms. -/

namespace Finis
variable {V : Type} {sig : Signature} {Γ Δ : Context V}

/-- Its index, if it is a bound variable and nothing more. -/
def Term.asBound? : Term V → Option Nat
  | .bound i _ => some i
  | _ => none

/-- Whether the terms are distinct bound variables. -/
def distinctVariables (terms : List (Term V)) : Bool :=
  terms.all (·.asBound?.isSome) && decide (terms.map Term.asBound?).Nodup

/-- Whether it starts with a symbol or a bound variable. -/
@[simp] def Term.isRigid : Term V → Bool
  | .sym _ _ | .bound _ _ => true
  | .app s _ => s.isRigid
  | .lam _ _ | .mvar _ _ => false

/-- Each metavariable takes distinct bound variables and is not applied, and there is no β-redex. -/
@[simp] def Term.isPattern : Term V → Bool
  | .sym _ _ | .bound _ _ => true
  | .app s t => s.isRigid && s.isPattern && t.isPattern
  | .lam _ body => body.isPattern
  | .mvar _ args => distinctVariables args

theorem Term.isPattern_of_mem_args {t arg : Term V} (h : t.isPattern) (mem : arg ∈ t.args) : arg.isPattern := by
  induction t with
  | app s t ih _ =>
    simp only [Term.isPattern, Bool.and_eq_true] at h
    rcases (by simpa using mem : arg ∈ s.args ∨ arg = t) with mem | rfl
    · exact ih h.1.2 mem
    · exact h.2
  | _ => simp at mem

/-- The least index above all variables that are bound outside it. -/
@[simp] def Term.looseBound : Term V → Nat
  | .sym _ _ => 0
  | .bound i _ => i + 1
  | .app s t => max s.looseBound t.looseBound
  | .lam _ body => body.looseBound - 1
  | .mvar _ args => (args.map fun arg => arg.looseBound).foldr max 0

theorem foldr_max_le {l : List Nat} {n} : l.foldr max 0 ≤ n ↔ ∀ a ∈ l, a ≤ n := by
  induction l <;> simp [*, Nat.max_le]

/-- Binders that a term does not use may be dropped. -/
theorem WellTyped.strengthen {t : Term V} (h : WellTyped sig (Γ ++ Δ) t) (unused : t.looseBound ≤ Γ.length) :
    WellTyped sig Γ t := by
  induction t generalizing Γ with
  | sym f τ => exact wellTyped_sym.2 (wellTyped_sym.1 h)
  | bound i τ =>
    rw [Term.looseBound] at unused
    simpa [List.getElem?_append_left unused] using h
  | app s t ihs iht =>
    rw [Term.looseBound, Nat.max_le] at unused
    obtain ⟨hs, ht, type⟩ := wellTyped_app.1 h
    exact wellTyped_app.2 ⟨ihs hs unused.1, iht ht unused.2, type⟩
  | lam τ body ih => exact .lam (ih (Γ := τ :: Γ) (wellTyped_lam.1 h) (by simpa using unused))
  | mvar M args ih =>
    rw [Term.looseBound, foldr_max_le, List.forall_mem_map] at unused
    obtain ⟨typed, types⟩ := wellTyped_mvar.1 h
    exact .mvar (fun a mem => ih a mem (typed a mem) (unused a mem)) types

theorem WellTyped.looseBound_le {t : Term V} (h : WellTyped sig Γ t) : t.looseBound ≤ Γ.length := by
  induction h with
  | sym => simp
  | bound h => rw [Term.looseBound]; exact (List.getElem?_eq_some_iff.1 h).1
  | app _ _ _ ihs iht => simp [Nat.max_le, ihs, iht]
  | lam _ ih => simpa using ih
  | mvar _ _ ih => rwa [Term.looseBound, foldr_max_le, List.forall_mem_map]

/-- The proper subterms of a term below the binders `Γ`, each with its own binders, from left to
right and the outer before the inner. An application counts once, with all its arguments. -/
@[simp] def Term.properSubterms (Γ : Context V) : Term V → List (Context V × Term V)
  | .sym _ _ | .bound _ _ => []
  | .app s t => s.properSubterms Γ ++ (Γ, t) :: t.properSubterms Γ
  | .lam τ body => (τ :: Γ, body) :: body.properSubterms (τ :: Γ)
  | .mvar _ args => (args.map fun arg => (Γ, arg) :: arg.properSubterms Γ).flatten

/-- The term itself, and then its proper subterms. -/
def Term.subterms (Γ : Context V) (t : Term V) : List (Context V × Term V) := (Γ, t) :: t.properSubterms Γ

theorem Term.properSubterms_mvar (M : MetaVar V) (args) : (Term.mvar M args).properSubterms Γ = args.flatMap (Term.subterms Γ) := by
  rw [Term.properSubterms]; rfl

theorem Term.properSubterms_apps (t : Term V) (args) :
    (t.apps args).properSubterms Γ = t.properSubterms Γ ++ args.flatMap (Term.subterms Γ) := by
  induction args generalizing t <;> simp [*, Term.apps_cons, Term.subterms]

theorem WellTyped.of_mem_subterms {t u : Term V} (h : WellTyped sig Γ t) (mem : (Δ, u) ∈ t.subterms Γ) :
    WellTyped sig Δ u := by
  suffices ∀ x ∈ t.properSubterms Γ, WellTyped sig x.1 x.2 from
    (List.forall_mem_cons (p := fun x => WellTyped sig x.1 x.2) (a := (Γ, t))).2 ⟨h, this⟩ _ mem
  clear mem
  induction h with
  | sym | bound => simp
  | app _ ht _ ihs iht =>
    rw [Term.properSubterms, List.forall_mem_append, List.forall_mem_cons]; exact ⟨ihs, ht, iht⟩
  | lam h ih => rw [Term.properSubterms, List.forall_mem_cons]; exact ⟨h, ih⟩
  | mvar typed _ ih =>
    rw [Term.properSubterms_mvar, List.forall_mem_flatMap]
    exact fun a mem => List.forall_mem_cons.2 ⟨typed a mem, ih a mem⟩

end Finis
