import Finis.Terms.Steps

/-!
`Red`, the rules together with β. Each step of each relation is one or more of its steps, so a
system terminates if `Red` does on all closed, well-typed terms.
-/

namespace Finis
variable {V : Type} {S : System} {Γ Δ : Context V} {root : Steps V} {s t u : Term V}

/-- A step at the root: by a rule, or β. -/
def Root (S : System) : Steps V := fun Γ s t => ByRule S Γ s t ∨ Beta Γ s t

abbrev Red (S : System) : Steps V := Everywhere (Root S)

theorem Stable.atRoot : Stable S.signature (Root (V := V) S) := Stable.byRule.or Stable.beta

/-- Its fields are subject reduction and stability. `Stable.red.star` has both for sequences. -/
theorem Stable.red : Stable S.signature (Red (V := V) S) := Stable.atRoot.everywhere

theorem HasType.red {τ} (h : HasType S.signature Γ s τ) (step : Red S Γ s t) : HasType S.signature Γ t τ :=
  h.2 ▸ Stable.red.typed step h.1

theorem HasType.reds {τ} (h : HasType S.signature Γ s τ) (steps : Star (Red S Γ) s t) :
    HasType S.signature Γ t τ := steps.keeps (P := (HasType S.signature Γ · τ)) (fun _ _ => HasType.red) h

theorem Red.rule (i : Instance S Γ) : Red S Γ i.lhs i.rhs := .root (.inl ⟨i, rfl, rfl⟩)

theorem Red.beta (τ : Ty V) (body s : Term V) : Red S Γ (.app (.lam τ body) s) (body.subst1 s) :=
  .root (.inr ⟨τ, body, s, rfl, rfl⟩)

/-- An abstraction that is given all its arguments reduces to its body at these. -/
theorem Red.lams_apps {types : List (Ty V)} {args : List (Term V)} (count : types.length = args.length)
    (body : Term V) (σ : Subst V) :
    Star (Red S Γ) (((Term.lams types body).subst σ).apps args) (body.subst (σ.push args)) := by
  induction types generalizing args σ with
  | nil => cases args with
    | nil => exact .refl
    | cons => cases count
  | cons τ types ih => cases args with
    | nil => cases count
    | cons arg args =>
      refine .head ?_ (ih (by simpa using count) (σ.cons arg))
      rw [Term.lams, Term.subst, Term.apps_cons, ← Term.subst1_under]
      exact (Red.beta _ _ _).apps args

theorem System.Step.plus {s t : Term Ground} (step : S.Step s t) : Plus (Red S []) s t := by
  unfold System.Step at step
  cases relation : S.relation <;> simp only [relation] at step
  · exact .single (Anywhere.mono (root' := Root S) (fun _ _ _ => Or.inl) step).everywhere
  · exact .single step.everywhere
  · exact .single (Anywhere.mono (root' := Root S)
      (fun _ _ _ => Or.imp_left fun ⟨i, l, r, _⟩ => ⟨i, l, r⟩) step).everywhere
  · generalize ([] : Context Ground) = Γ at step
    induction step with
    | root h =>
      obtain ⟨u, rule, betas, _⟩ := h
      exact ⟨u, .root (.inl rule), betas.mono fun _ _ h => (h.mono fun _ _ _ => Or.inr).everywhere⟩
    | function _ ih => exact ih.map (Term.app · _) fun _ _ => .function
    | argument _ ih => exact ih.map (Term.app _) fun _ _ => .argument
    | body _ ih => exact ih.map (Term.lam _) fun _ _ => .body

theorem System.terminates_of_sn (all : ∀ t : Term Ground, S.IsTerm t → SN (Red S []) t) : S.Terminates :=
  fun ⟨_, isTerm, steps⟩ => (all _ isTerm).plus.no_sequence fun n => (steps n).plus

/-- Each rule is well typed as it stands, as it is after inference. -/
def System.WellTyped (S : System) : Prop := ∀ rule ∈ S.rules, rule.WellTyped S.signature

/-- Each left side starts with a symbol. -/
def System.Headed (S : System) : Prop := ∀ rule ∈ S.rules, ∃ f, rule.lhs.symbol? = some f

/-- `f` heads a left side. -/
def System.Defines (S : System) (f : String) : Prop := ∃ rule ∈ S.rules, rule.lhs.symbol? = some f

theorem Instance.symbol?_lhs (i : Instance S Γ) {f} (h : i.rule.lhs.symbol? = some f) :
    i.lhs.symbol? = some f := by
  obtain ⟨τ, args, e⟩ := Term.symbol?_eq_some.1 h
  simp [Instance.lhs, e]

theorem Instance.symbol?_eq (headed : S.Headed) (i : Instance S Γ) : i.lhs.symbol? = i.rule.lhs.symbol? := by
  obtain ⟨f, h⟩ := headed _ i.isRule
  rw [h, i.symbol?_lhs h]

theorem ByRule.has_symbol (headed : S.Headed) (step : ByRule S Γ s t) : s.symbol? ≠ none := by
  obtain ⟨i, rfl, rfl⟩ := step
  obtain ⟨f, h⟩ := headed _ i.isRule
  simp [i.symbol?_lhs h]

/-! ## Where a step can be -/

/-- A step of an application is in its arguments, in its head, or at a prefix. -/
theorem Everywhere.of_apps {head : Term V} {args} (step : Everywhere root Γ (head.apps args) u) :
    (∃ args', InList (Everywhere root Γ) args args' ∧ u = head.apps args') ∨
    (∃ head', Everywhere root Γ head head' ∧ u = head'.apps args) ∨
    (∃ first own rest v, args = first :: own ++ rest ∧ root Γ (head.apps (first :: own)) v ∧ u = v.apps rest) := by
  induction args generalizing head with
  | nil => exact .inr (.inl ⟨u, step, rfl⟩)
  | cons arg args ih =>
    rcases ih step with ⟨args', inner, rfl⟩ | ⟨head', inner, rfl⟩ | ⟨first, own, rest, v, rfl, atRoot, rfl⟩
    · exact .inl ⟨arg :: args', .there inner, rfl⟩
    · cases inner with
      | root atRoot => exact .inr (.inr ⟨arg, [], args, _, rfl, atRoot, rfl⟩)
      | function inner => exact .inr (.inl ⟨_, inner, rfl⟩)
      | argument inner => exact .inl ⟨_ :: args, .here inner, rfl⟩
    · exact .inr (.inr ⟨arg, first :: own, rest, v, rfl, atRoot, rfl⟩)

theorem Beta.head_is_lam (step : Beta Γ s t) : ∃ τ body, s.head = .lam τ body := by
  obtain ⟨τ, body, s, rfl, rfl⟩ := step
  exact ⟨τ, body, rfl⟩

theorem Red.of_sym_apps {f τ args} (step : Red S Γ ((Term.sym f τ).apps args) u) :
    (∃ args', InList (Red S Γ) args args' ∧ u = (Term.sym f τ).apps args') ∨
    (∃ own rest, ∃ i : Instance S Γ, args = own ++ rest ∧ i.lhs = (Term.sym f τ).apps own ∧ u = i.rhs.apps rest) := by
  have atRoot : ∀ own v, Root S Γ ((Term.sym f τ).apps own) v →
      ∃ i : Instance S Γ, i.lhs = (Term.sym f τ).apps own ∧ v = i.rhs := by
    rintro own v (⟨i, l, r⟩ | beta)
    · exact ⟨i, l.symm, r⟩
    · simpa using beta.head_is_lam
  rcases step.of_apps with inner | ⟨_, inner, rfl⟩ | ⟨first, own, rest, v, rfl, h, rfl⟩
  · exact .inl inner
  · cases inner with
    | root h => obtain ⟨i, l, rfl⟩ := atRoot [] _ h; exact .inr ⟨[], args, i, rfl, l, rfl⟩
  · obtain ⟨i, l, rfl⟩ := atRoot _ _ h; exact .inr ⟨_, rest, i, rfl, l, rfl⟩

/-- A symbol without rules keeps its place. -/
theorem Red.of_constructor_apps (headed : S.Headed) {f τ args} (undefined : ¬ S.Defines f)
    (step : Red S Γ ((Term.sym f τ).apps args) u) :
    ∃ args', InList (Red S Γ) args args' ∧ u = (Term.sym f τ).apps args' := by
  rcases Red.of_sym_apps step with inner | ⟨own, rest, i, _, l, _⟩
  · exact inner
  · exact (undefined ⟨i.rule, i.isRule, by rw [← i.symbol?_eq headed, l]; simp⟩).elim

theorem Red.of_lam (headed : S.Headed) {τ body} (step : Red S Γ (.lam τ body) u) :
    ∃ body', Red S (τ :: Γ) body body' ∧ u = .lam τ body' := by
  cases step with
  | root h =>
    rcases h with rule | ⟨_, _, _, e, _⟩
    · exact (rule.has_symbol headed rfl).elim
    · cases e
  | body inner => exact ⟨_, inner, rfl⟩

theorem Red.of_lam_apps (headed : S.Headed) {τ body args} (step : Red S Γ ((Term.lam τ body).apps args) u) :
    (∃ args', InList (Red S Γ) args args' ∧ u = (Term.lam τ body).apps args') ∨
    (∃ body', Red S (τ :: Γ) body body' ∧ u = (Term.lam τ body').apps args) ∨
    (∃ first rest, args = first :: rest ∧ u = (body.subst1 first).apps rest) := by
  rcases step.of_apps with inner | ⟨_, inner, rfl⟩ | ⟨first, own, rest, v, rfl, h, rfl⟩
  · exact .inl inner
  · obtain ⟨body', inBody, rfl⟩ := Red.of_lam headed inner
    exact .inr (.inl ⟨body', inBody, rfl⟩)
  · rcases h with rule | ⟨υ, b, s, e, rfl⟩
    · exact (rule.has_symbol headed (by simp)).elim
    · have heads := congrArg Term.head e
      have args := congrArg Term.args e
      simp at heads args
      obtain ⟨rfl, rfl⟩ := args
      exact .inr (.inr ⟨first, rest, rfl, by rw [heads.2]⟩)

theorem Root.not_at_variable (headed : S.Headed) (noSymbol : s.symbol? = none)
    (noLam : ∀ τ body, s.head ≠ .lam τ body) : ¬ Root S Γ s t
  | .inl rule => rule.has_symbol headed noSymbol
  | .inr beta => have ⟨τ, body, h⟩ := beta.head_is_lam; noLam τ body h

theorem Red.of_bound_apps (headed : S.Headed) {i τ args} (step : Red S Γ ((Term.bound i τ).apps args) u) :
    ∃ args', InList (Red S Γ) args args' ∧ u = (Term.bound i τ).apps args' := by
  rcases step.of_apps with inner | ⟨_, inner, rfl⟩ | ⟨_, _, _, _, _, h, _⟩
  · exact inner
  · cases inner with | root h => exact (Root.not_at_variable headed rfl (by simp) h).elim
  · exact (Root.not_at_variable headed (by simp) (by simp) h).elim

theorem Red.of_mvar_apps (headed : S.Headed) {M inner args} (step : Red S Γ ((Term.mvar M inner).apps args) u) :
    (∃ args', InList (Red S Γ) args args' ∧ u = (Term.mvar M inner).apps args') ∨
    (∃ inner', InList (Red S Γ) inner inner' ∧ u = (Term.mvar M inner').apps args) := by
  rcases step.of_apps with h | ⟨_, h, rfl⟩ | ⟨_, _, _, _, _, h, _⟩
  · exact .inl h
  · cases h with
    | root h => exact (Root.not_at_variable headed rfl (by simp) h).elim
    | inner h => exact .inr ⟨_, InList.iff_split.2 ⟨_, _, _, _, rfl, rfl, h⟩, rfl⟩
  · exact (Root.not_at_variable headed (by simp) (by simp) h).elim

/-! ## Termination of the parts of a term -/

theorem SN.of_function (h : SN (Everywhere root Γ) (.app s t)) : SN (Everywhere root Γ) s :=
  .of_map (Term.app · t) (fun _ _ => .function) h

theorem SN.of_argument (h : SN (Everywhere root Γ) (.app s t)) : SN (Everywhere root Γ) t :=
  .of_map (Term.app s) (fun _ _ => .argument) h

theorem SN.of_body {τ} (h : SN (Everywhere root Γ) (.lam τ t)) : SN (Everywhere root (τ :: Γ)) t :=
  .of_map (Term.lam τ) (fun _ _ => .body) h

theorem SN.of_head {args} (h : SN (Everywhere root Γ) (s.apps args)) : SN (Everywhere root Γ) s :=
  .of_map (Term.apps · args) (fun _ _ step => step.apps args) h

theorem SN.of_mem_args (h : SN (Everywhere root Γ) t) (mem : s ∈ t.args) : SN (Everywhere root Γ) s := by
  induction t with
  | app t u ih _ =>
    rcases (by simpa using mem : s ∈ t.args ∨ s = u) with mem | rfl
    · exact ih h.of_function mem
    · exact h.of_argument
  | _ => simp at mem

theorem SN.of_subst {σ : Subst V} (hσ : σ.WellTyped S.signature Γ Δ) (h : SN (Red S Δ) (t.subst σ)) :
    SN (Red S Γ) t := .of_map (Term.subst σ) (fun _ _ step => Stable.red.subst step hσ) h

theorem SN.lam (headed : S.Headed) {τ} (h : SN (Red S (τ :: Γ)) t) : SN (Red S Γ) (.lam τ t) := by
  induction h with
  | intro t _ ih =>
    refine ⟨_, fun u step => ?_⟩
    obtain ⟨t', inner, rfl⟩ := Red.of_lam headed step
    exact ih t' inner

end Finis
