import Finis.Transform.Image

/-!
# The image commutes with substitution

**Theorem** (`Valid.instance`). The images of the two sides of a rule's instance are one instance
of the images of its sides.
-/

namespace Finis.Transform

open Typing

variable {V W : Type} {T : Mapping} {target : Signature} {Γ Δ : Context V} {t : Term V}
  {atomic : Bool}

theorem underN_under (σ : Subst V) (n : Nat) : σ.under.underN n = (σ.underN n).under := by
  induction n <;> simp [*]

/-- `σ'` is the image of `σ`, which takes the variables of `Γ` to flat terms below `Δ`. -/
def IsImage (T : Mapping) (Γ Δ : Context V) (σ σ' : Subst V) : Prop :=
  ∀ i s, Γ[i]? = some (.sort s) →
    HasType T.source Δ (σ i (.sort s)) (.sort s) ∧ flat true 0 (σ i (.sort s)) ∧
      T.term (σ i (.sort s)) = σ' i (.sort (T.sort s))

theorem IsImage.shift (Δ : Context V) :
    IsImage T Γ (Δ ++ Γ) (.shift Δ.length) (.shift Δ.length) :=
  fun i _ found => ⟨Subst.WellTyped.shift Δ i _ found, by rw [Subst.shift_apply, flat]; rfl,
    by simp⟩

theorem IsImage.push {σ σ' : Subst V} (image : IsImage T Γ Δ σ σ') {args : List (Term V)}
    (each : ∀ arg ∈ args, WellTyped T.source Δ arg ∧ flat true 0 arg) :
    IsImage T ((args.map Term.type).reverse ++ Γ) Δ (σ.push args) (σ'.push (args.map T.term)) := by
  induction args generalizing σ σ' Γ with
  | nil => exact image
  | cons arg rest ih =>
    rw [List.forall_mem_cons] at each
    have next : IsImage T (arg.type :: Γ) Δ (σ.cons arg) (σ'.cons (T.term arg)) := fun
      | 0, _, found => ⟨⟨each.1.1, Option.some.inj found⟩, each.1.2, rfl⟩
      | i + 1, s, found => image i s found
    simpa using ih next each.2

namespace Valid

/-- The law for any kind of substitution that stays of its kind below a binder. -/
theorem subst_of_kind (valid : Valid T target) {Kind : Context V → Subst V → Subst V → Prop}
    (atVariable : ∀ Γ σ σ' i s, Kind Γ σ σ' → Γ[i]? = some (.sort s) →
      T.term (σ i (.sort s)) = σ' i (.sort (T.sort s)))
    (below : ∀ Γ σ σ' τ, Kind Γ σ σ' → Kind (τ :: Γ) σ.under σ'.under)
    (shaped : Shaped T.source atomic Γ t) {σ σ' : Subst V} (kind : Kind Γ σ σ') :
    T.term (t.subst σ) = (T.term t).subst (σ'.underN t.type.inputs.length) := by
  induction shaped generalizing σ σ' with
  | bound found => simpa using atVariable _ _ _ _ _ kind found
  | mvar typed isFlat _ ih =>
    obtain ⟨result, sorts⟩ := sorts_of_mvar typed isFlat
    simpa [inputs_of_isSort result] using fun arg mem => by
      simpa [inputs_of_isSort (sorts arg mem)] using ih arg mem kind
  | lam _ ih => simpa [underN_under] using ih (below _ _ _ _ kind)
  | @call _ f τ args call _ ih =>
    have commutes := (valid.isBody call).typed.1.subst_fill (Mapping.byPlace (args.map T.term)) σ'
    simp only [Term.subst_apps, Term.subst, T.term_call, call.type]
    refine (Term.fill_congr (fun M mem => ?_) 0).trans commutes.symm
    obtain ⟨arg, isArg, found, params, -⟩ := valid.argument call mem
    simpa [Valuation.subst, Mapping.byPlace, found, params] using ih arg isArg kind

theorem rename (valid : Valid T target) (shaped : Shaped T.source atomic Γ t)
    (isSort : t.type.IsSort) (ρ : Nat → Nat) : T.term (t.rename ρ) = (T.term t).rename ρ := by
  have := valid.subst_of_kind (σ := fun i τ => .bound (ρ i) τ) (σ' := fun i τ => .bound (ρ i) τ)
    (Kind := fun _ σ σ' => ∃ ρ : Nat → Nat, ∀ i τ, σ i τ = .bound (ρ i) τ ∧ σ' i τ = .bound (ρ i) τ)
    (fun _ _ _ _ _ ⟨_, same⟩ _ => by simp [same])
    (fun _ _ _ _ ⟨ρ, same⟩ => ⟨under ρ, fun i τ => by cases i <;> simp [same]⟩)
    shaped ⟨ρ, by simp⟩
  simpa [Term.rename_eq_subst, inputs_of_isSort isSort] using this

theorem subst (valid : Valid T target) (shaped : Shaped T.source atomic Γ t)
    (isSort : t.type.IsSort) {σ σ' : Subst V} (image : IsImage T Γ Δ σ σ') :
    T.term (t.subst σ) = (T.term t).subst σ' := by
  have below (Γ Δ : Context V) (σ σ' τ) (image : IsImage T Γ Δ σ σ') :
      IsImage T (τ :: Γ) (τ :: Δ) σ.under σ'.under := fun
    | 0, _, found => ⟨⟨.bound found, rfl⟩, by rw [Subst.under_zero, flat]; rfl, by simp⟩
    | i + 1, s, found => by
      obtain ⟨typed, isFlat, same⟩ := image i s found
      refine ⟨⟨typed.1.rename (by simp), by simpa using typed.2⟩, flat_rename isFlat _, ?_⟩
      rw [Subst.under_succ, valid.rename (shaped_of_flat typed.1 isFlat) (by simp [typed.2]), same]
      rfl
  simpa [inputs_of_isSort isSort] using
    valid.subst_of_kind (Kind := fun Γ σ σ' => ∃ Δ, IsImage T Γ Δ σ σ')
      (fun _ _ _ i s ⟨_, image⟩ found => (image i s found).2.2)
      (fun _ _ _ τ ⟨_, image⟩ => ⟨_, below _ _ _ _ τ image⟩) shaped ⟨Δ, image⟩

theorem substTypes (valid : Valid T target) (shaped : Shaped T.source atomic Γ t) (θ : V → Srt W) :
    T.term (t.substTypes θ) = (T.term t).substTypes fun a => T.sort (θ a) := by
  induction shaped with
  | bound => simp [T.sort_subst]
  | mvar _ _ _ ih => simpa [Mapping.metavariable, MetaVar.subst, T.type_subst] using ih
  | lam _ ih => simpa using ih
  | @call _ f τ args call _ ih =>
    have body : T.bodyAt f (τ.subst θ) = (T.bodyAt f τ).substTypes fun a => T.sort (θ a) := by
      obtain ⟨⟨d, η, found, rfl⟩, -⟩ := call
      simp only [Mapping.bodyAt, found, Option.map_some, Option.getD_some, Ty.subst_subst,
        Term.substTypes_substTypes, assignment_typeBindings, ← T.sort_subst]
      congr 1; funext a
      split <;> simp only [Srt.subst, List.map_nil]
    simp only [Term.substTypes_apps, Term.substTypes, T.term_call, body]
    refine (Term.substTypes_fill (fun M mem => ?_) 0).symm
    obtain ⟨arg, isArg, found, -⟩ := valid.argument call mem
    simpa [Mapping.byPlace, found] using ih arg isArg

theorem fill (valid : Valid T target) (shaped : Shaped T.source false Δ t) {γ δ : Valuation V}
    (typed : γ.WellTyped T.source Γ)
    (values : ∀ M ∈ t.metas, flat true 0 (γ M) ∧ δ (T.metavariable M) = T.term (γ M)) :
    T.term (t.fill γ Δ.length) = (T.term t).fill δ (t.type.inputs.length + Δ.length) := by
  induction shaped with
  | bound => simp
  | @mvar Δ M args wellTyped isFlat each ih =>
    obtain ⟨result, sorts⟩ := sorts_of_mvar wellTyped isFlat
    obtain ⟨valueFlat, same⟩ := values M (by simp)
    have inArgs := fun arg (mem : arg ∈ args) N inArg => values N (Term.mem_metas_of_arg mem inArg)
    have filled := fun arg mem => (each arg mem).typed.fill typed
    have image := (IsImage.shift (T := T) (Γ := Γ) Δ).push (args := args.map (·.fill γ Δ.length))
      (List.forall_mem_map.2 fun arg mem => ⟨(filled arg mem).1,
        flat_fill (each arg mem).isFlat (fun N inArg => (inArgs arg mem N inArg).1) _⟩)
    rw [map_type_eq fun arg mem => (filled arg mem).2, (wellTyped_mvar.1 wellTyped).2] at image
    rw [Term.fill, valid.subst (shaped_of_flat (typed M).1 valueFlat) ((typed M).2 ▸ result) image]
    simp only [T.term_mvar, Term.fill, same, Term.type_mvar, inputs_of_isSort result,
      List.length_nil, Nat.zero_add, List.map_map]
    congr 2
    exact List.map_congr_left fun arg mem => by
      simpa [inputs_of_isSort (sorts arg mem)] using ih arg mem (inArgs arg mem)
  | lam _ ih =>
    simpa [Nat.add_assoc, Nat.add_comm 1] using ih (by simpa using values)
  | @call Δ f τ args call _ ih =>
    have commutes :=
      (valid.isBody call).typed.1.fill_fill (Mapping.byPlace (args.map T.term)) δ 0 Δ.length
    simp only [Term.fill_apps, Term.fill, T.term_call, call.type]
    refine (Term.fill_congr (fun M mem => ?_) 0).trans commutes.symm
    obtain ⟨arg, isArg, found, params, -⟩ := valid.argument call mem
    have inArg (N) (mem : N ∈ arg.metas) : N ∈ ((Term.sym f τ).apps args).metas := by
      have spine (head : Term V) (args : List (Term V)) :
          (head.apps args).metas = head.metas ++ args.flatMap Term.metas := by
        induction args generalizing head <;> simp [*, Term.apps_cons]
      simpa [spine] using ⟨arg, isArg, mem⟩
    simpa [Valuation.andThen, Mapping.byPlace, found, params] using
      ih arg isArg fun N mem => values N (inArg N mem)

theorem «instance» {S : System} (valid : Valid T target) (regular : Regular S)
    (source : T.source = S.signature) (i : Instance S Γ) (isFlat : flat true 0 i.lhs) :
    ∃ (θ : Nat → Srt V) (δ : Valuation V), δ.WellTyped target (Γ.map T.type) ∧
      T.term i.lhs = ((T.term i.rule.lhs).substTypes θ).fill δ 0 ∧
      T.term i.rhs = ((T.term i.rule.rhs).substTypes θ).fill δ 0 := by
  obtain ⟨-, -, isSort, lhsFlat, rhsFlat, -, coherent⟩ := regular.rules _ i.isRule
  obtain ⟨lhsTyped, rhsTyped, sameType⟩ := source ▸ regular.typed _ i.isRule
  have typed : i.values.WellTyped T.source Γ := source ▸ i.valuesTyped
  have values := regular.flat_values i isFlat
  obtain ⟨δ, total, same⟩ := exists_valuation (sig := target) (Γ := Γ.map T.type)
    (metas := (i.rule.lhs.substTypes i.types).metas) T.metavariable (fun M => T.term (i.values M))
    (fun M hM N hN same => (Term.metas_substTypes .. ▸ coherent.subst i.types) M hM N hN
      (congrArg MetaVar.name same :))
    fun M mem => by
      obtain ⟨s, result⟩ := Ty.isSort_iff.1 (isSort_of_mem_metas (flat_substTypes lhsFlat _) mem)
      simpa [Fits, Mapping.scope, Mapping.metavariable, (typed M).2, result] using
        valid.typed (shaped_of_flat (typed M).1 (values M mem))
  have side (t : Term Nat) (wellTyped : WellTyped T.source [] t) (isFlat : flat false 0 t)
      (isSort : t.type.IsSort)
      (onLeft : ∀ M ∈ (t.substTypes i.types).metas, M ∈ (i.rule.lhs.substTypes i.types).metas) :
      T.term ((t.substTypes i.types).fill i.values 0) =
        ((T.term t).substTypes fun a => T.sort (i.types a)).fill δ 0 := by
    simpa [inputs_of_isSort isSort, valid.substTypes (shaped_of_flat wellTyped isFlat)] using
      valid.fill (shaped_of_flat (wellTyped.substTypes i.types) (flat_substTypes isFlat _)) typed
        fun M mem => ⟨values M (onLeft M mem), same M (onLeft M mem)⟩
  exact ⟨_, δ, total, side _ lhsTyped lhsFlat isSort fun _ => id,
    side _ rhsTyped rhsFlat (sameType ▸ isSort) (regular.on_left i)⟩

end Valid

end Finis.Transform
