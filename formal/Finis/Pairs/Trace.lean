import Finis.Pairs.Branching
import Finis.Pairs.Formative

/-!
# The trace map

Some rules are *usable*. A term is *foreign* if steps below its root lead to a β-redex or to a redex
of another rule. The trace map replaces each foreign term that terminates by a list: the term
itself, and the traces of its reducts. This file defines the map, and shows that it keeps types and
commutes with renaming. `Simulation.lean` shows what becomes of steps.
-/

namespace Finis

/-- The fresh symbol of which lists are made. It is a metavariable, so that it has each type under
each signature. -/
def Term.either {V : Type} (τ : Ty V) (first second : Term V) : Term V := .mvar ⟨0, [τ, τ], τ⟩ [first, second]

/-- A step in the function or in the argument of an application. -/
inductive BelowRoot (S : System) (Γ : Context Ground) : Term Ground → Term Ground → Prop where
  | function {s s' t} : Red S Γ s s' → BelowRoot S Γ (.app s t) (.app s' t)
  | argument {s t t'} : Red S Γ t t' → BelowRoot S Γ (.app s t) (.app s t')

/-- A system that branches finitely, and its usable rules. -/
structure Tracing (S : System) where
  usable : Rule Nat → Bool
  finite : S.Finite

/-- A term below its binders. -/
abbrev Node := Context Ground × Term Ground

inductive Node.Child : Node → Node → Prop where
  | function {Γ s t} : Child (Γ, .app s t) (Γ, s)
  | argument {Γ s t} : Child (Γ, .app s t) (Γ, t)
  | body {Γ τ t} : Child (Γ, .lam τ t) (τ :: Γ, t)

variable {S : System} {Γ Δ : Context Ground} {s t u : Term Ground}

/-- `x` is a child of `y`, or `y` terminates and has the reduct `x`. -/
def Node.Lower (S : System) (x y : Node) : Prop :=
  y.Child x ∨ (x.1 = y.1 ∧ SN (Red S y.1) y.2 ∧ Red S y.1 y.2 x.2)

private theorem Node.lift_step {x y : Node} (path : Star Child x y) (step : Red S y.1 y.2 u) :
    ∃ v, Red S x.1 x.2 v ∧ Star Child (x.1, v) (y.1, u) := by
  induction path with
  | refl => exact ⟨u, step, .refl⟩
  | head child _ ih =>
    obtain ⟨v, inner, rest⟩ := ih step
    cases child with
    | function => exact ⟨_, .function inner, .head .function rest⟩
    | argument => exact ⟨_, .argument inner, .head .argument rest⟩
    | body => exact ⟨_, .body inner, .head .body rest⟩

theorem Node.wellFounded (S : System) : WellFounded (Node.Lower S) := by
  have children {P : Node → Prop} (step : ∀ x, (∀ y, Child x y → P y) → P x) : ∀ x, P x := by
    intro ⟨Γ, t⟩
    induction t generalizing Γ <;> refine step _ fun _ child => ?_ <;> cases child <;> simp [*]
  have terminating {Γ t} (sn : SN (Red S Γ) t) : ∀ y, Star Child (Γ, t) y → Acc (Lower S) y := by
    induction sn with
    | intro t _ outer =>
      refine children fun y inner path => ⟨y, ?_⟩
      rintro ⟨Δ, u⟩ (child | ⟨rfl, _, step⟩)
      · exact inner _ child (path.tail child)
      · obtain ⟨v, step, path⟩ := lift_step path step
        exact outer v step _ path
  refine ⟨children fun y inner => ⟨y, ?_⟩⟩
  rintro ⟨Δ, u⟩ (child | ⟨rfl, sn, step⟩)
  · exact inner _ child
  · exact terminating (sn.step step) _ .refl

/-- The term with the images of its children. A metavariable loses its arguments. -/
@[simp] def Term.mapChildren (image : Context Ground → Term Ground → Term Ground) (Γ : Context Ground) :
    Term Ground → Term Ground
  | .app s t => .app (image Γ s) (image Γ t)
  | .lam τ body => .lam τ (image (τ :: Γ) body)
  | .mvar M _ => .free M.name M.result
  | t => t

namespace Tracing
variable (T : Tracing S)

def Foreign (Γ : Context Ground) (t : Term Ground) : Prop :=
  ∃ u v, Star (BelowRoot S Γ) t u ∧ Root (S.only (!T.usable ·)) Γ u v

open Classical in
private noncomputable def layer (image : Context Ground → Term Ground → Term Ground) (Γ) (t : Term Ground) :=
  if T.Foreign Γ t ∧ SN (Red S Γ) t then ((reducts S Γ t).map (image Γ)).foldr (.either t.type) (t.mapChildren image Γ)
  else t.mapChildren image Γ

open Classical in
noncomputable def trace (Γ : Context Ground) (t : Term Ground) : Term Ground :=
  (Node.wellFounded S).fix (x := (Γ, t)) fun x image =>
    T.layer (fun Δ u => if lower : Node.Lower S (Δ, u) x then image _ lower else u) x.1 x.2

open Classical in
theorem trace_eq (Γ t) : T.trace Γ t =
    if T.Foreign Γ t ∧ SN (Red S Γ) t then
      ((reducts S Γ t).map (T.trace Γ)).foldr (.either t.type) (t.mapChildren T.trace Γ)
    else t.mapChildren T.trace Γ := by
  have unfolded : T.trace Γ t = T.layer (fun Δ u => if Node.Lower S (Δ, u) (Γ, t) then T.trace Δ u else u) Γ t := by
    rw [trace, WellFounded.fix_eq]; rfl
  have children : t.mapChildren (fun Δ u => if Node.Lower S (Δ, u) (Γ, t) then T.trace Δ u else u) Γ =
      t.mapChildren T.trace Γ := by
    cases t <;> simp [Node.Lower, Node.Child.function, Node.Child.argument, Node.Child.body]
  rw [unfolded, layer, children]
  split
  · next listed =>
    congr 1
    exact List.map_congr_left fun u mem => if_pos (.inr ⟨rfl, listed.2, (mem_reducts T.finite).1 mem⟩)
  · rfl

variable {T}

theorem trace_of_not_foreign (native : ¬ T.Foreign Γ t) : T.trace Γ t = t.mapChildren T.trace Γ := by
  rw [trace_eq, if_neg (native ·.1)]

theorem trace_typed (typed : WellTyped S.signature Γ t) : HasType S.signature Γ (T.trace Γ t) t.type := by
  suffices ∀ x : Node, WellTyped S.signature x.1 x.2 → HasType S.signature x.1 (T.trace x.1 x.2) x.2.type from
    this (Γ, t) typed
  intro x
  induction x using (Node.wellFounded S).induction with
  | h x ih =>
    obtain ⟨Γ, t⟩ := x
    intro (typed : WellTyped _ Γ t)
    have children : HasType S.signature Γ (t.mapChildren T.trace Γ) t.type := by
      cases typed with
      | sym θ declared => exact ⟨.sym θ declared, rfl⟩
      | bound found => exact ⟨.bound found, rfl⟩
      | app hs ht type =>
        rw [Term.type_app type]
        exact HasType.app (type ▸ ih _ (.inl .function) hs) (ih _ (.inl .argument) ht)
      | lam body => simpa [HasType] using ih _ (.inl .body) body
      | mvar => exact hasType_free ..
    dsimp only
    rw [trace_eq]
    split
    · next listed =>
      rw [List.foldr_map]
      refine List.foldrRecOn (motive := (HasType S.signature Γ · t.type)) _ _ children fun _ rest u mem => ?_
      have step := (mem_reducts T.finite).1 mem
      have reduct := Stable.red.typed step typed
      have first := ih (Γ, u) (.inr ⟨rfl, listed.2, step⟩) reduct.1
      simp [HasType, Term.either, first.1, first.2, reduct.2, rest.1, rest.2]
    · exact children

theorem Foreign.subst (foreign : T.Foreign Γ t) {σ : Subst Ground} (hσ : σ.WellTyped S.signature Γ Δ) :
    T.Foreign Δ (t.subst σ) := by
  obtain ⟨u, v, steps, atRoot⟩ := foreign
  refine ⟨_, _, steps.map (Term.subst σ) ?_, (Stable.atRoot (S := S.only _)).subst atRoot hσ⟩
  rintro _ _ (step | step) <;> rw [Term.subst, Term.subst]
  · exact .function (Stable.red.subst step hσ)
  · exact .argument (Stable.red.subst step hσ)

theorem foreign_rename {ρ} (embeds : Embeds ρ Γ Δ) (typed : WellTyped S.signature Γ t) :
    T.Foreign Δ (t.rename ρ) ↔ T.Foreign Γ t := by
  obtain ⟨σ, hσ, undoes, _⟩ := embeds.exists_inverse S.signature
  exact ⟨fun foreign => undoes t typed ▸ foreign.subst hσ,
    fun foreign => Term.rename_eq_subst ρ t ▸ foreign.subst embeds.subst_typed⟩

theorem trace_rename {ρ} (embeds : Embeds ρ Γ Δ) (typed : WellTyped S.signature Γ t) :
    T.trace Δ (t.rename ρ) = (T.trace Γ t).rename ρ := by
  suffices ∀ x : Node, ∀ {ρ Δ}, Embeds ρ x.1 Δ → WellTyped S.signature x.1 x.2 →
    T.trace Δ (x.2.rename ρ) = (T.trace x.1 x.2).rename ρ from this (Γ, t) embeds typed
  intro x
  induction x using (Node.wellFounded S).induction with
  | h x ih =>
    obtain ⟨Γ, t⟩ := x
    intro ρ Δ (embeds : Embeds ρ Γ Δ) (typed : WellTyped _ Γ t)
    have children : (t.rename ρ).mapChildren T.trace Δ = (t.mapChildren T.trace Γ).rename ρ := by
      cases typed with
      | app hs ht => simpa using ⟨ih _ (.inl .function) embeds hs, ih _ (.inl .argument) embeds ht⟩
      | lam body => simpa using ih _ (.inl .body) (embeds.under _) body
      | _ => simp
    dsimp only
    rw [trace_eq, T.trace_eq Γ, children, foreign_rename embeds typed, embeds.sn_iff typed]
    split
    · next listed =>
      have each u (mem : u ∈ reducts S Γ t) : T.trace Δ (u.rename ρ) = (T.trace Γ u).rename ρ :=
        have step := (mem_reducts T.finite).1 mem
        ih (Γ, u) (.inr ⟨rfl, listed.2, step⟩) embeds (Stable.red.typed step typed).1
      rw [reducts_rename T.finite embeds typed, Term.type_rename]
      generalize reducts S Γ t = us at each
      induction us with
      | nil => rfl
      | cons u us rest =>
        rw [List.forall_mem_cons] at each
        simp only [List.map_cons, List.foldr_cons, each.1, rest each.2]
        simp [Term.either]
    · rfl

/-- The traces of the values. -/
noncomputable def values (T : Tracing S) (Γ : Context Ground) (γ : Valuation Ground) : Valuation Ground :=
  fun M => T.trace (M.params.reverse ++ Γ) (γ M)

theorem values_typed {γ : Valuation Ground} (hγ : γ.WellTyped S.signature Γ) :
    (T.values Γ γ).WellTyped S.signature Γ := fun M => (hγ M).2 ▸ trace_typed (hγ M).1

theorem trace_meta {γ : Valuation Ground} (hγ : γ.WellTyped S.signature Γ) {M args}
    (typed : WellTyped S.signature Δ (.mvar M args)) (distinct : distinctVariables args) :
    T.trace (Δ ++ Γ) ((Term.mvar M args).fill γ Δ.length) = (Term.mvar M args).fill (T.values Γ γ) Δ.length := by
  obtain ⟨ρ, embeds, renames, _⟩ := typed.exists_embedding distinct Γ
  rw [renames γ (hγ M).1, renames _ (values_typed hγ M).1, trace_rename embeds (hγ M).1, values]

end Tracing
end Finis
