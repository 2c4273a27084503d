import Finis.Curried.Long

/-!
Terms that are η-expanded at least as far as their long forms.

**Theorems.** Such expansions survive substitution (`Expansion.subst`), and they β-reduce to the long
form (`Expansion.betas`). So the long form of a substitution's result is reached from the
substitution of long forms.
-/

namespace Finis
variable {V : Type} {sig : Signature} {Γ Δ : Context V} {t v : Term V} {full : Bool}

/-- `Expansion sig Γ true v t`: `v` is `t` with enough η-expansions. With `false`, its head may yet
lack arguments. -/
inductive Expansion (sig : Signature) : Context V → Bool → Term V → Term V → Prop where
  | sym {Γ : Context V} {f τ} : WellTyped sig Γ (.sym f τ) → Expansion sig Γ false (.sym f τ) (.sym f τ)
  | bound {Γ : Context V} {i τ} : Γ[i]? = some τ → Expansion sig Γ false (.bound i τ) (.bound i τ)
  | mvar {Γ : Context V} {M args} :
      WellTyped sig Γ (.mvar M args) → Expansion sig Γ false (.free M.name M.result) (.mvar M args)
  | app {Γ : Context V} {v s w u : Term V} {output} : Expansion sig Γ false v s → Expansion sig Γ true w u →
      s.type = .arrow u.type output → Expansion sig Γ false (.app v w) (.app s u)
  | lam {Γ : Context V} {τ} {v body : Term V} :
      Expansion sig (τ :: Γ) true v body → Expansion sig Γ true (.lam τ v) (.lam τ body)
  | eta {Γ : Context V} {input output} {v t : Term V} : HasType sig Γ t (.arrow input output) →
      Expansion sig (input :: Γ) true v (.app (t.rename (· + 1)) (.bound 0 input)) →
      Expansion sig Γ true (.lam input v) t
  | sort {Γ : Context V} {v t : Term V} : Expansion sig Γ false v t → t.type.IsSort → Expansion sig Γ true v t
  | head {Γ : Context V} {v t : Term V} : Expansion sig Γ true v t → Expansion sig Γ false v t

namespace Expansion

theorem typed (h : Expansion sig Γ full v t) : WellTyped sig Γ t := by
  induction h with
  | sym h | mvar h => exact h
  | bound h => exact .bound h
  | app _ _ type ihs iht => exact .app ihs iht type
  | lam _ ih => exact .lam ih
  | eta h => exact h.1
  | sort _ _ ih | head _ ih => exact ih

theorem weaken (h : Expansion sig Γ true v t) : Expansion sig Γ full v t := by
  cases full
  · exact h.head
  · exact h

/-- Substitution, for any kind of substitutions that can pass a binder. -/
private theorem subst_of (Kind : Context V → Context V → Subst V → Subst V → Prop)
    (typed : ∀ {Γ Δ σ' σ}, Kind Γ Δ σ' σ → σ.WellTyped sig Γ Δ)
    (values : ∀ {Γ Δ σ' σ}, Kind Γ Δ σ' σ → ∀ i τ, Γ[i]? = some τ → Expansion sig Δ false (σ' i τ) (σ i τ))
    (under : ∀ {Γ Δ σ' σ}, Kind Γ Δ σ' σ → ∀ τ, Kind (τ :: Γ) (τ :: Δ) σ'.under σ.under)
    (h : Expansion sig Γ full v t) {σ' σ} (kind : Kind Γ Δ σ' σ) : Expansion sig Δ full (v.subst σ') (t.subst σ) := by
  induction h generalizing Δ σ' σ with
  | sym h => simpa using .sym (wellTyped_sym.2 (wellTyped_sym.1 h))
  | bound h => simpa using values kind _ _ h
  | mvar h => simpa using .mvar (by simpa only [Term.subst] using (h.subst (typed kind)).1)
  | @app _ _ _ _ _ output hs hu type ihs ihu =>
    rw [Term.subst, Term.subst]
    exact .app (output := output) (ihs kind) (ihu kind)
      (by rw [(hs.typed.subst (typed kind)).2, (hu.typed.subst (typed kind)).2, type])
  | lam _ ih => simpa using .lam (ih (under kind _))
  | eta h _ ih =>
    rw [Term.subst]
    exact .eta (h.subst (typed kind)) (by simpa [Term.subst_under_rename] using ih (under kind _))
  | sort h isSort ih => exact .sort (ih kind) (by rwa [(h.typed.subst (typed kind)).2])
  | head _ ih => exact .head (ih kind)

theorem rename_succ (h : Expansion sig Γ full v t) (τ) :
    Expansion sig (τ :: Γ) full (v.rename (· + 1)) (t.rename (· + 1)) := by
  rw [Term.rename_succ, Term.rename_succ]
  refine subst_of (fun Γ Δ σ' σ => σ' = σ ∧ σ.WellTyped sig Γ Δ ∧ ∀ i τ, ∃ j, σ i τ = .bound j τ)
    (·.2.1) ?_ ?_ h ⟨rfl, .shift [τ], fun _ _ => ⟨_, rfl⟩⟩
  · rintro Γ Δ _ σ ⟨rfl, typed, renames⟩ i τ found
    obtain ⟨j, same⟩ := renames i τ
    exact same ▸ .bound (wellTyped_bound.1 (same ▸ (typed i τ found).1))
  · rintro Γ Δ _ σ ⟨rfl, typed, renames⟩ τ
    exact ⟨rfl, typed.under τ, fun
      | 0, _ => ⟨0, rfl⟩
      | i + 1, υ => have ⟨j, same⟩ := renames i υ; ⟨j + 1, by simp [same]⟩⟩

/-- `σ'` gives each variable of `Γ` an expansion of what `σ` gives it. -/
def Values (sig : Signature) (Γ Δ : Context V) (σ' σ : Subst V) : Prop :=
  ∀ i τ, Γ[i]? = some τ → Expansion sig Δ false (σ' i τ) (σ i τ) ∧ (σ i τ).type = τ

theorem subst (h : Expansion sig Γ full v t) {σ' σ} (values : Values sig Γ Δ σ' σ) :
    Expansion sig Δ full (v.subst σ') (t.subst σ) :=
  subst_of (Values sig) (fun h i τ found => ⟨(h i τ found).1.typed, (h i τ found).2⟩)
    (fun h i τ found => (h i τ found).1) (fun h τ => fun
      | 0, _, found => ⟨.bound found, rfl⟩
      | i + 1, υ, found => ⟨(h i υ found).1.rename_succ τ, by simp [(h i υ found).2]⟩) h values

theorem Values.shift (Δ : Context V) : Values sig Γ (Δ ++ Γ) (.shift Δ.length) (.shift Δ.length) :=
  fun i τ found => ⟨.bound (wellTyped_bound.1 (Subst.WellTyped.shift (sig := sig) Δ i τ found).1), rfl⟩

theorem Values.push {σ' σ} (values : Values sig Γ Δ σ' σ) {vs ts} (args : Pointwise (Expansion sig Δ false) vs ts) :
    Values sig ((ts.map Term.type).reverse ++ Γ) Δ (σ'.push vs) (σ.push ts) := by
  induction args generalizing Γ σ' σ with
  | nil => exact values
  | @cons v t _ _ first _ ih =>
    simpa using ih (Γ := t.type :: Γ) (σ' := σ'.cons v) (σ := σ.cons t) fun
      | 0, _, found => by cases found; exact ⟨first, rfl⟩
      | i + 1, υ, found => values i υ found

theorem expand {τ} (h : Expansion sig Γ false v t) (type : t.type = τ) : Expansion sig Γ true (τ.expand v) t := by
  induction τ generalizing Γ v t with
  | sort => exact h.sort (by simp [type])
  | arrow input output ihInput ihOutput =>
    have shifted : (t.rename (· + 1)).type = .arrow (Term.bound 0 input).type output := by simpa using type
    exact .eta ⟨h.typed, type⟩
      (ihOutput (.app (h.rename_succ input) (ihInput (.bound rfl) rfl) shifted) (Term.type_app shifted))

theorem apps (h : Expansion sig Γ false v t) {args} (typed : WellTyped sig Γ (t.apps args))
    (long : ∀ a ∈ args, Expansion sig Γ true a.long a) : Expansion sig Γ false (v.apps (args.map Term.long)) (t.apps args) := by
  induction args generalizing v t with
  | nil => exact h
  | cons a args ih =>
    rw [List.forall_mem_cons] at long
    exact ih (h.app long.1 typed.of_apps.1.2) typed long.2

/-- An expansion β-reduces to the long form. -/
theorem betas (h : Expansion sig Γ true v t) : Betas v t.long := by
  suffices ∀ full, Expansion sig Γ full v t → if full then Betas v t.long else NearlyLong v t from this _ h
  clear h
  intro full h
  induction h with
  | sym | bound | mvar => exact .inl .refl
  | app _ argument type ihs ihu => exact NearlyLong.app ihs ihu (absorb argument.typed) type
  | lam _ ih => exact Betas.lam ih
  | eta typed _ ih => exact (Betas.lam ih).trans (.long_eta typed)
  | sort _ isSort ih => exact Or.elim ih (Term.long_of_sort isSort ▸ ·) id
  | head _ ih => exact .inr ih

end Expansion

theorem WellTyped.expansion (typed : WellTyped sig Γ t) : Expansion sig Γ true t.long t := by
  have whole {Γ} {t : Term V} (noLam : t.isLam = false) (h : Expansion sig Γ false t.longInside t) :
      Expansion sig Γ false t.longInside t ∧ Expansion sig Γ true t.long t :=
    ⟨h, Term.long_of_not_lam noLam ▸ h.expand rfl⟩
  suffices Expansion sig Γ false t.longInside t ∧ Expansion sig Γ true t.long t from this.2
  induction typed with
  | sym θ h => exact whole rfl (.sym (.sym θ h))
  | bound h => exact whole rfl (.bound h)
  | mvar args types => exact whole rfl (.mvar (.mvar args types))
  | app _ _ type ihs iht => exact whole rfl (.app ihs.1 iht.2 type)
  | lam _ ih => exact ⟨ih.2.lam.head, ih.2.lam⟩

end Finis
