import Finis.Terms.Reduction

/-!
**Theorem** (`System.sn_of_unionBeta`). If the rules terminate under union-beta, then they do so with
β on every well-typed term, also one in which a metavariable has arguments. No step enters those,
so such a part may be read as a free variable.
-/

namespace Finis
variable {V : Type} {sig : Signature} {Γ : Context V}

/-- Puts a free variable for each metavariable with its arguments. -/
@[simp] def Term.forget : Term V → Term V
  | .app s t => .app s.forget t.forget
  | .lam τ body => .lam τ body.forget
  | .mvar M _ => .free M.name M.result
  | t => t

@[simp] theorem Term.type_forget (t : Term V) : t.forget.type = t.type := by
  induction t <;> simp [*, Term.type]

theorem WellTyped.forget {t : Term V} (h : WellTyped sig Γ t) : WellTyped sig Γ t.forget := by
  induction h with
  | sym θ h => exact .sym θ h
  | bound h => exact .bound h
  | app _ _ type ihs iht => exact .app ihs iht (by simpa using type)
  | lam _ ih => exact .lam ih
  | mvar => simp

theorem Term.forget_free (t : Term V) : t.forget.AllMetas fun _ args => args = [] := by
  induction t <;> simp [Term.AllMetas, *]

theorem Term.forget_subst (σ : Subst V) (t : Term V) :
    (t.subst σ).forget = t.forget.subst fun i τ => (σ i τ).forget := by
  have renamed (t : Term V) : ∀ ρ, (t.rename ρ).forget = t.forget.rename ρ := by induction t <;> simp [*]
  induction t generalizing σ with
  | lam τ body ih => simp [ih]; congr 1; funext i τ; cases i <;> simp [renamed]
  | _ => simp [*]

theorem Term.forget_fill (γ : Valuation V) (d) (t : Term V) :
    (t.fill γ d).forget = t.fill (fun M => (γ M).forget) d := by
  induction t generalizing d with
  | mvar M args ih =>
    rw [Term.fill, Term.fill, Term.forget_subst, Subst.map_push Term.forget, List.map_map]
    congr 2
    exact List.map_congr_left fun a h => ih a h d
  | _ => simp [*]

theorem Anywhere.forget {S : System} {s t : Term V} (step : Anywhere (Root S) Γ s t) (relation) :
    Anywhere (Root { S with relation }) Γ s.forget t.forget := by
  induction step with
  | root step =>
    rcases step with ⟨i, rfl, rfl⟩ | ⟨τ, body, a, rfl, rfl⟩
    · exact .root (.inl ⟨⟨i.rule, i.types, fun M => (i.values M).forget, i.isRule, i.ruleTyped,
        fun M => ⟨(i.valuesTyped M).1.forget, by simp [(i.valuesTyped M).2]⟩⟩, Term.forget_fill .., Term.forget_fill ..⟩)
    · refine .root (.inr ⟨τ, _, _, rfl, ?_⟩)
      rw [Term.forget_subst]; congr 1; funext i τ; cases i <;> rfl
  | function _ ih => exact .function ih
  | argument _ ih => exact .argument ih
  | body _ ih => exact .body ih

theorem System.sn_of_unionBeta {S : System} (terminates : System.Terminates { S with relation := .unionBeta })
    {t : Term Ground} (typed : Finis.WellTyped S.signature [] t) : SN (Anywhere (Root S) []) t := by
  refine .of_map Term.forget (fun _ _ step => step.forget .unionBeta) (SN.iff_no_sequence.2 ?_)
  exact fun ⟨u, start, steps⟩ => terminates ⟨u, start ▸ ⟨typed.forget, t.forget_free, trivial⟩, steps⟩

end Finis
