import Finis.Computability.Computable
import Finis.Computability.FixedPoints
import Finis.Computability.Levels

/-!
# The least and the greatest notion of computability

**Theorem.** If only arguments of positive type are accessible, the equations of computability have
a solution in which descents end, and one that is coinductive.
-/

namespace Finis

/-- The type of each accessible argument is positive for the sort of its symbol. -/
def Accessibility.Positive (accessible : Accessibility) (levels : Levels) : Prop :=
  ∀ f τ u, accessible f τ u → u.type.HasSign levels (τ.level levels) true

variable {S : System} {accessible : Accessibility} {levels : Levels}
  {N N' P P' X : Term Ground → Prop} {t : Term Ground} {τ : Ty Ground}

/-- What a type asks of a term, with `N` for the sorts at its negative places and `P` for those at
its positive ones. -/
private def Lift (S : System) (N P : Term Ground → Prop) : Ty Ground → Term Ground → Prop
  | .sort _, t => P t
  | .arrow input output, t =>
    ∀ s, HasType S.signature [] s input → Lift S P N input s → Lift S N P output (.app t s)

private theorem Lift.mono (negative : ∀ s, N' s → N s) (positive : ∀ s, P s → P' s)
    (h : Lift S N P τ t) : Lift S N' P' τ t := by
  induction τ generalizing N N' P P' t with
  | sort _ => exact positive t h
  | arrow _ _ ihInput ihOutput =>
    exact fun s typed lifted => ihOutput negative positive (h s typed (ihInput positive negative lifted))

private theorem Lift.mono_of_sign {bound : Nat} {sign : Bool} (hasSign : τ.HasSign levels bound sign)
    (negative : ∀ s, s.type.level levels + sign.toNat ≤ bound → N' s → N s)
    (positive : ∀ s, s.type.level levels + (!sign).toNat ≤ bound → P s → P' s)
    (type : t.type = τ) (h : Lift S N P τ t) : Lift S N' P' τ t := by
  induction τ generalizing N N' P P' t sign with
  | sort _ => exact positive t (by rw [type]; exact hasSign) h
  | arrow _ _ ihInput ihOutput =>
    refine fun s typed lifted => ihOutput hasSign.2 negative positive (Term.type_app type) ?_
    exact h s typed (ihInput hasSign.1 positive (by simpa using negative) typed.2 lifted)

/-- The right side of the equation for terms of a sort. -/
private def Unfold (S : System) (accessible : Accessibility) (N P : Term Ground → Prop)
    (t : Term Ground) : Prop :=
  WellTyped S.signature [] t ∧
    Hereditary S (fun f τ args => ∀ u ∈ args, accessible f τ u → Lift S N P u.type u) t

private theorem Unfold.stratified (positive : accessible.Positive levels) :
    Stratified (fun t : Term Ground => t.type.level levels) (Unfold S accessible) := by
  refine fun _ _ _ _ _ negative within ⟨typed, h⟩ => ⟨typed, h.sn, fun {f τ _} steps u mem isAccessible => ?_⟩
  have type : τ = _ := (hasType_apps.1 (HasType.reds ⟨typed, rfl⟩ steps)).1.2
  have hasSign := positive f τ u isAccessible
  rw [type, Ty.level, Ty.result_arrows] at hasSign
  exact Lift.mono_of_sign hasSign negative within rfl (h.good steps u mem isAccessible)

private def ofFixedPoint (headed : S.Headed) (fixed : ∀ t, X t ↔ Unfold S accessible X X t) :
    Computability S accessible where
  holds t := WellTyped S.signature [] t ∧ Lift S X X t.type t
  headed := headed
  typed h := h.1
  arrow_iff {t input output} typed := by
    rw [typed.2]
    constructor
    · rintro ⟨_, h⟩ s ⟨argument, lifted⟩ rfl
      have applied := typed.app ⟨argument, rfl⟩
      exact ⟨applied.1, applied.2 ▸ h s ⟨argument, rfl⟩ lifted⟩
    · refine fun h => ⟨typed.1, fun s argument lifted => ?_⟩
      exact (typed.app argument).2 ▸ (h s ⟨argument.1, argument.2 ▸ lifted⟩ argument.2).2
  sort_iff {t} typed sort := by
    obtain ⟨b, type⟩ := Ty.isSort_iff.1 sort
    rw [type, Lift, fixed]
    constructor
    · refine fun ⟨_, _, h⟩ => ⟨h.sn, fun steps u mem isAccessible => ⟨?_, h.good steps u mem isAccessible⟩⟩
      exact (HasType.reds ⟨typed, rfl⟩ steps).1.of_apps.2 u mem
    · exact fun h => ⟨typed, typed, h.sn, fun steps u mem isAccessible => (h.good steps u mem isAccessible).2⟩

/-- A lifted set holds a function if it holds all its values at the arguments of the lifted set. -/
private theorem Lift.iff_apps : Lift S N P τ t ↔
    ∀ args : List (Term Ground), (∀ u ∈ args, WellTyped S.signature [] u ∧ Lift S P N u.type u) →
      args.map Term.type = τ.inputs → P (t.apps args) := by
  induction τ generalizing t with
  | sort _ => exact ⟨fun h args _ types => by simp_all [Lift], fun h => h [] nofun rfl⟩
  | arrow input output _ ih =>
    constructor
    · rintro h (_ | ⟨s, rest⟩) all types
      · cases types
      · rw [List.forall_mem_cons] at all
        obtain ⟨rfl, later⟩ := List.cons.inj types
        exact ih.1 (h s ⟨all.1.1, rfl⟩ all.1.2) rest all.2 later
    · rintro h s ⟨typed, rfl⟩ lifted
      exact ih.2 fun rest all types =>
        h (s :: rest) (List.forall_mem_cons.2 ⟨⟨typed, lifted⟩, all⟩) (by simp [types])

theorem Computability.exists_least (headed : S.Headed) (positive : accessible.Positive levels) :
    ∃ C : Computability S accessible, C.DescentsEnd := by
  have stratified := Unfold.stratified (S := S) positive
  obtain ⟨X, fixed, least⟩ := Stratified.exists_least stratified
  refine ⟨ofFixedPoint headed fixed, fun t computable sort => ?_⟩
  obtain ⟨b, type⟩ := Ty.isSort_iff.1 sort
  have start : Lift S X X (.sort b) t := type ▸ computable.2
  refine (least (fun t => X t ∧ SN _ t) (fun t h => ?_) t start).2
  refine ⟨(fixed t).2 (stratified.mono (fun _ => And.left) h), ?_⟩
  replace h := h.2
  induction h.sn with
  | intro t _ ih =>
    refine ⟨t, fun u next => next.elim (fun step => ih u step (h.reds (.single step))) ?_⟩
    rintro ⟨mem, isAccessible, all, types⟩
    refine (Lift.iff_apps.1 (h.good .refl _ mem isAccessible) _ (fun s mem => ?_) types).2
    exact ⟨(all s mem).1, (all s mem).2.mono (fun _ => And.left) fun _ => id⟩

theorem Computability.exists_greatest (headed : S.Headed) (positive : accessible.Positive levels) :
    ∃ C : Computability S accessible, C.Coinductive := by
  have stratified := Unfold.stratified (S := S) positive
  obtain ⟨X, fixed, greatest⟩ := Stratified.exists_greatest stratified
  refine ⟨ofFixedPoint headed fixed, fun P sound closed t holds => ?_⟩
  obtain ⟨b, type⟩ := Ty.isSort_iff.1 (sound t holds).2.1
  refine ⟨(sound t holds).1, ?_⟩
  rw [type]
  refine greatest (fun t => X t ∨ P t) (fun t h => ?_) t (.inr holds)
  rcases h with old | new
  · exact stratified.mono (fun _ => Or.inl) ((fixed t).1 old)
  · refine ⟨(sound t new).1, (sound t new).2.2, fun steps u mem isAccessible => ?_⟩
    refine Lift.iff_apps.2 fun more all types => .inr (closed t _ _ new steps ?_)
    exact .mk mem isAccessible
      ⟨fun s mem => ⟨(all s mem).1, (all s mem).2.mono (fun _ => Or.inl) fun _ => id⟩, types⟩

end Finis
