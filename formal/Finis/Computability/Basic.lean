import Finis.Computability.Solutions
import Finis.Pairs.Subterm

/-!
# Sorts of level 0

**Theorem** (`Computability.of_level_zero`). At a sort of level 0 only arguments of such sorts are
accessible. So each term of it that terminates is computable.
-/

namespace Finis

variable {S : System} {accessible : Accessibility} {levels : Levels} {t : Term Ground}

private theorem stepOrSubterm_of_mem_args {u} (mem : u ∈ t.args) : StepOrSubterm S t u := by
  refine .inr ⟨?_, Term.size_lt_of_mem_args mem⟩
  induction t with
  | app s t ih _ =>
    rw [Term.args_app, List.mem_append, List.mem_singleton] at mem
    exact mem.elim (fun mem => .function (ih mem)) (· ▸ .argument .refl)
  | _ => simp at mem

private theorem not_negative (τ : Ty Ground) : ¬ τ.HasSign levels 0 false := by
  induction τ <;> simp [Ty.HasSign, *]

theorem Computability.of_level_zero (C : Computability S accessible) (positive : accessible.Positive levels)
    {b} (typed : HasType S.signature [] t (.sort b)) (zero : b.level levels = 0) (sn : SN (Red S []) t) :
    C t := by
  replace sn := sn.stepOrSubterm
  induction sn generalizing b with
  | intro t _ ih =>
    refine (C.sort_iff' typed).2 (.of_reducts ?_ fun u step => ?_)
    · rintro f τ args rfl u mem isAccessible
      obtain ⟨⟨-, type⟩, arguments⟩ := hasType_apps.1 typed
      have sign := positive f τ u isAccessible
      rw [show τ = _ from type, Ty.level, Ty.result_arrows, Ty.result, zero] at sign
      match uType : u.type, sign with
      | .sort c, low =>
        exact ih u (stepOrSubterm_of_mem_args (by simpa)) ⟨arguments u mem, uType⟩ (Nat.le_zero.1 low)
      | .arrow _ _, signs => exact (not_negative _ signs.1).elim
    · exact (C.sort_iff' (typed.red step)).1 (ih u (.inl step) (typed.red step) zero)

/-- If an instance of a pattern terminates, then so do its values. This is stated outside all
binders, which suits the values that have no parameters. -/
theorem SN.of_pattern {p : Term Nat} {θ} {γ : Valuation Ground} {Γ Δ σ} (pattern : p.isPattern)
    (typed : WellTyped S.signature Δ p) (sn : SN (Red S Γ) (p.eval θ γ σ)) {M}
    (mem : M ∈ p.metas) : SN (Red S []) (γ (M.subst θ)) := by
  induction typed generalizing Γ σ with
  | sym | bound => simp at mem
  | app _ _ _ ihs iht =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    rw [Term.eval] at sn
    rw [Term.metas, List.mem_append] at mem
    exact mem.elim (ihs pattern.1.2 sn.of_function) (iht pattern.2 sn.of_argument)
  | lam _ ih => rw [Term.eval] at sn; exact ih pattern sn.of_body (by simpa using mem)
  | @mvar _ N args _ _ _ =>
    obtain rfl : M = N := by
      rw [Term.metas, ← List.flatMap_def, List.mem_cons, List.mem_flatMap] at mem
      refine mem.resolve_right fun ⟨arg, isArg, inside⟩ => ?_
      simp only [Term.isPattern, distinctVariables, Bool.and_eq_true, List.all_eq_true] at pattern
      have isBound := pattern.1 arg isArg
      cases arg <;> simp [Term.asBound?] at isBound inside
    rw [Term.eval] at sn
    exact .of_subst (.nil _) sn

end Finis
