import Finis.Transform.Collapse

/-!
# Postponing the rules `C[M] => M`

**Theorem** (`Postponable.terminates`). Let the rules of `S` split into `E`, which collapse, and
`R`, which are left-linear. If each overlap `l[C[u]]` leads to its right side by a step of `R` and
then any steps, and `R` terminates, then so does `S`.
-/

namespace Finis.Transform

variable {S : System} {postponed : Rule Nat → Bool} {Γ : Context Ground} {s t u : Term Ground}

/-- The rules that are not postponed. -/
abbrev remaining (S : System) (postponed : Rule Nat → Bool) : System := only S (!postponed ·)

/-- A step of a remaining rule, and then any steps. -/
def Advances (S : System) (postponed : Rule Nat → Bool) (Γ : Context Ground) (s u : Term Ground) :
    Prop :=
  ∃ t, Rewrites (remaining S postponed) Γ s t ∧ Star (Rewrites S Γ) t u

structure Postponable (S : System) (postponed : Rule Nat → Bool) : Prop where
  regular : Regular S
  collapsing : Collapsing (only S postponed)
  linear : ∀ rule ∈ (remaining S postponed).rules, (rule.lhs.metas.map (·.name)).Nodup
  overlaps : ∀ rule ∈ (remaining S postponed).rules, ∀ other ∈ (only S postponed).rules,
    ∀ path ∈ paths rule.lhs, path ≠ [] → ∀ θ η : Nat → Srt Ground,
    other.lhs.type.subst η = (subtermAt path rule.lhs).type.subst θ →
    ∀ Γ γ, Valuation.WellTyped γ S.signature Γ → Advances S postponed Γ
      ((wrapAt (other.lhs.substTypes η) path (rule.lhs.substTypes θ)).fill γ 0)
      ((rule.rhs.substTypes θ).fill γ 0)

theorem Advances.map {Δ} (f : Term Ground → Term Ground)
    (inside : ∀ R s t, Rewrites R Γ s t → Rewrites R Δ (f s) (f t)) :
    Advances S postponed Γ s u → Advances S postponed Δ (f s) (f u) :=
  fun ⟨_, first, rest⟩ => ⟨_, inside _ _ _ first, rest.map f (inside S)⟩

namespace Postponable

/-- The postponed step is at the root. Make the other step in each copy first. -/
theorem commute_root (postponable : Postponable S postponed)
    (early : ByRule (only S postponed) Γ s t) (late : Rewrites (remaining S postponed) Γ t u) :
    Advances S postponed Γ s u := by
  obtain ⟨i, rfl, rfl⟩ := early
  obtain ⟨wrapper, same⟩ := postponable.collapsing.wrapper i
  have stable := Stable.byRule (V := Ground) (S := remaining S postponed)
  obtain ⟨_, first, rest⟩ := wrapper.plus stable ⟨i.rhs_typed.1, rfl⟩ late
  have typed := stable.everywhere.typed late i.rhs_typed.1
  obtain ⟨δ, total, values⟩ := exists_total (sig := S.signature) (Γ := Γ) (γ := fun _ => u)
    (metas := (i.rule.lhs.substTypes i.types).metas) fun M mem => by
      simpa [Fits, wrapper.holes M mem] using typed
  let j : Instance (only S postponed) Γ := { i with values := δ, valuesTyped := total }
  have lhs : j.lhs = wrap (i.rule.lhs.substTypes i.types) u := Term.fill_congr values 0
  have rhs : j.rhs = u := by
    have shape := postponable.collapsing.collapses _ i.isRule
    have onLeft := postponable.collapsing.on_left i
    unfold collapses at shape
    split at shape
    · next M rhs =>
        simpa [Instance.rhs, j, rhs] using values _ (onLeft (M.subst i.types) (by simp [rhs]))
    · cases shape
  exact ⟨_, same ▸ first, (rest.mono fun _ _ => rewrites_of_only).tail
    (rewrites_of_only (.root ⟨j, lhs.symm, rhs.symm⟩))⟩

/-- The postponed step makes the other's redex. -/
theorem commute_redex (postponable : Postponable S postponed) (typed : WellTyped S.signature Γ s)
    (early : Anywhere (ByRule (only S postponed)) Γ s t)
    (late : ByRule (remaining S postponed) Γ t u) : Advances S postponed Γ s u := by
  obtain ⟨i, rfl, rfl⟩ := id late
  have pattern := ((postponable.regular.only _).rules _ i.isRule).2.1
  have linear : (i.rule.lhs.substTypes i.types).metas.Nodup := by
    rw [Term.metas_substTypes]
    exact List.pairwise_map.2 <| (List.pairwise_map.1 (postponable.linear _ i.isRule)).imp
      fun differ same => differ (by simpa using congrArg MetaVar.name same)
  cases before_pattern (Δ := []) postponable.collapsing i.valuesTyped i.ruleTyped.1
    ((isPattern_substTypes ..).trans pattern) linear typed early with
  | value M δ _ others fit step same =>
    have total : δ.WellTyped S.signature Γ := fun N => by
      by_cases same : N = M
      · exact same ▸ fit
      · exact others N same ▸ i.valuesTyped N
    refine ⟨_, .root ⟨{ i with values := δ, valuesTyped := total }, same, rfl⟩, ?_⟩
    refine (Stable.byRule (S := S)).star_fill i.ruleTyped.2.1 total fun N => ?_
    by_cases same : N = M
    · exact same ▸ .single (rewrites_of_only step)
    · exact others N same ▸ .refl
  | overlap other η path isRule isPath type same atRoot =>
    by_cases isRoot : path = []
    · exact postponable.commute_root (atRoot isRoot) (.root late)
    · simp only [Rule.substTypes, paths_substTypes, subtermAt_substTypes,
        Term.type_substTypes] at isPath type
      exact same ▸ postponable.overlaps _ i.isRule other isRule path isPath isRoot _ η type Γ _
        i.valuesTyped

/-- A postponed step and then another can be replaced by another and then any steps. -/
theorem commute (postponable : Postponable S postponed) (typed : WellTyped S.signature Γ s)
    (early : Anywhere (ByRule (only S postponed)) Γ s t)
    (late : Anywhere (ByRule (remaining S postponed)) Γ t u) : Advances S postponed Γ s u := by
  induction early generalizing u with
  | root early => exact postponable.commute_root early late.everywhere
  | function early ih =>
    cases late with
    | root late => exact postponable.commute_redex typed (.function early) late
    | function late =>
      exact (ih (wellTyped_app.1 typed).1 late).map (.app · _) fun _ _ _ => .function
    | argument late =>
      exact ⟨_, .argument late.everywhere, .single (.function (rewrites_of_only early.everywhere))⟩
  | argument early ih =>
    cases late with
    | root late => exact postponable.commute_redex typed (.argument early) late
    | function late =>
      exact ⟨_, .function late.everywhere, .single (.argument (rewrites_of_only early.everywhere))⟩
    | argument late =>
      exact (ih (wellTyped_app.1 typed).2.1 late).map (.app _) fun _ _ _ => .argument
  | body early ih =>
    cases late with
    | root late => exact postponable.commute_redex typed (.body early) late
    | body late => exact (ih (wellTyped_lam.1 typed) late).map (.lam _) fun _ _ _ => .body

theorem commute_star (postponable : Postponable S postponed) (isTerm : S.IsTerm s)
    (early : Star (Rewrites (only S postponed) []) s t)
    (late : Rewrites (remaining S postponed) [] t u) : Advances S postponed [] s u := by
  induction early with
  | refl => exact ⟨_, late, .refl⟩
  | head first _ ih =>
    have next := postponable.regular.isTerm_step isTerm (rewrites_of_only first)
    obtain ⟨_, second, rest⟩ := ih next late
    obtain ⟨typed, -, isFlat⟩ := postponable.regular.isTerm.1 isTerm
    obtain ⟨v, moved, others⟩ := postponable.commute typed (anywhere_of_flat first isFlat)
      (anywhere_of_flat second (postponable.regular.isTerm.1 next).2.2)
    exact ⟨v, moved, others.trans rest⟩

theorem terminates (postponable : Postponable S postponed)
    (terminates : (remaining S postponed).Terminates) : S.Terminates := by
  refine postponable.regular.terminates_iff.2 fun s isTerm => ?_
  induction (postponable.regular.only _).terminates_iff.1 terminates s isTerm with
  | intro s _ ih =>
    suffices ∀ size t, t.size < size → Star (Rewrites (only S postponed) []) s t →
        SN (Rewrites S []) t from this _ s (Nat.lt_succ_self _) .refl
    intro size
    induction size with
    | zero => nofun
    | succ size smaller =>
      refine fun t bound early => ⟨t, fun u step => ?_⟩
      rcases rewrites_split postponed step with step | step
      · exact smaller u (by have := postponable.collapsing.shrinks step; omega) (early.tail step)
      · obtain ⟨v, first, rest⟩ := postponable.commute_star isTerm early step
        exact (ih v first (postponable.regular.isTerm_step isTerm
          (rewrites_of_only first))).star rest

end Postponable

end Finis.Transform
