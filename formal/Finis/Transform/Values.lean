import Finis.Terms.Pattern
import Finis.Terms.Steps

/-!
# Values for some metavariables

The laws of `Term.fill` where only the metavariables that occur have values of their types, and
how a value is recovered from the instance of a pattern.
-/

namespace Finis.Transform

variable {V W : Type} {sig : Signature} {Γ Δ : Context V} {t : Term V} {γ δ : Valuation V}
  {root : Steps V}

/-- `value` may stand for `M` below the binders `Γ`. -/
abbrev Fits (sig : Signature) (Γ : Context V) (M : MetaVar V) (value : Term V) : Prop :=
  HasType sig (M.params.reverse ++ Γ) value M.result

/-- Values that fit the images of some metavariables extend to all metavariables. -/
theorem exists_valuation {metas : List (MetaVar W)} (image : MetaVar W → MetaVar V)
    (value : MetaVar W → Term V) (apart : ∀ M ∈ metas, ∀ N ∈ metas, image M = image N → M = N)
    (fits : ∀ M ∈ metas, Fits sig Γ (image M) (value M)) :
    ∃ δ : Valuation V, δ.WellTyped sig Γ ∧ ∀ M ∈ metas, δ (image M) = value M := by
  classical
  refine ⟨fun N => if e : ∃ M ∈ metas, image M = N then value e.choose else Valuation.blank N,
    fun N => ?_, fun M mem => ?_⟩
  · dsimp only
    split
    · next e => simpa only [e.choose_spec.2] using fits _ e.choose_spec.1
    · exact Valuation.blank_typed N
  · have e : ∃ N ∈ metas, image N = image M := ⟨M, mem, rfl⟩
    simp only [dif_pos e]
    rw [apart _ e.choose_spec.1 M mem e.choose_spec.2]

theorem exists_total {metas : List (MetaVar V)} (fits : ∀ M ∈ metas, Fits sig Γ M (γ M)) :
    ∃ δ : Valuation V, δ.WellTyped sig Γ ∧ ∀ M ∈ metas, δ M = γ M :=
  exists_valuation id γ (fun _ _ _ _ same => same) fits

theorem fill_typed (typed : WellTyped sig Δ t) (fits : ∀ M ∈ t.metas, Fits sig Γ M (γ M)) :
    HasType sig (Δ ++ Γ) (t.fill γ Δ.length) t.type := by
  obtain ⟨δ, total, same⟩ := exists_total fits
  exact Term.fill_congr same _ ▸ typed.fill total

/-- What an occurrence `M[args]` substitutes into the value of `M`. -/
abbrev arguments (γ : Valuation V) (depth : Nat) (args : List (Term V)) : Subst V :=
  .push (args.map fun arg => arg.fill γ depth) (.shift depth)

theorem arguments_typed {M args} (typed : WellTyped sig Δ (.mvar M args))
    (fits : ∀ N ∈ (Term.mvar M args).metas, Fits sig Γ N (γ N)) :
    (arguments γ Δ.length args).WellTyped sig (M.params.reverse ++ Γ) (Δ ++ Γ) := by
  obtain ⟨typed, types⟩ := wellTyped_mvar.1 typed
  have each := fun arg mem =>
    fill_typed (typed arg mem) fun N inArg => fits N (Term.mem_metas_of_arg mem inArg)
  rw [← types, ← map_type_eq fun arg mem => (each arg mem).2]
  exact (Subst.WellTyped.shift Δ).push (by simpa using fun arg mem => (each arg mem).1)

theorem star_fill (stable : Stable sig root) (typed : WellTyped sig Δ t)
    (fits : ∀ M ∈ t.metas, Fits sig Γ M (γ M))
    (steps : ∀ M ∈ t.metas, Star (Everywhere root (M.params.reverse ++ Γ)) (γ M) (δ M)) :
    Star (Everywhere root (Δ ++ Γ)) (t.fill γ Δ.length) (t.fill δ Δ.length) := by
  classical
  obtain ⟨γ', total, same⟩ := exists_total fits
  rw [← Term.fill_congr same,
    Term.fill_congr (γ := δ) (δ := fun M => if M ∈ t.metas then δ M else γ' M)
      (by simp +contextual)]
  refine stable.star_fill typed total fun M => ?_
  split
  · next mem => exact same M mem ▸ steps M mem
  · exact .refl

/-- The metavariables that occur outside the arguments of all others. -/
@[simp] def outerMetas : Term V → List (MetaVar V)
  | .sym _ _ | .bound _ _ => []
  | .app s t => outerMetas s ++ outerMetas t
  | .lam _ body => outerMetas body
  | .mvar M _ => [M]

theorem outerMetas_substTypes (θ : V → Srt W) (t : Term V) :
    outerMetas (t.substTypes θ) = (outerMetas t).map (MetaVar.subst θ) := by
  induction t <;> simp [*]

theorem mem_metas_of_outer {M} (outer : M ∈ outerMetas t) : M ∈ t.metas := by
  induction t with
  | app s t ihs iht => simpa using (by simpa using outer : _ ∨ _).imp ihs iht
  | _ => simp_all

/-- A step in the value of an outer metavariable is at least one step of the instance. -/
theorem plus_fill (stable : Stable sig root) (typed : WellTyped sig Δ t)
    (fits : ∀ M ∈ t.metas, Fits sig Γ M (γ M))
    (steps : ∀ M ∈ t.metas, Star (Everywhere root (M.params.reverse ++ Γ)) (γ M) (δ M))
    {M} (outer : M ∈ outerMetas t)
    (moves : Plus (Everywhere root (M.params.reverse ++ Γ)) (γ M) (δ M)) :
    Plus (Everywhere root (Δ ++ Γ)) (t.fill γ Δ.length) (t.fill δ Δ.length) := by
  induction t generalizing Δ with
  | sym | bound => simp at outer
  | app s t ihs iht =>
    obtain ⟨hs, ht, -⟩ := wellTyped_app.1 typed
    rw [Term.metas, List.forall_mem_append] at fits steps
    rw [Term.fill, Term.fill]
    rcases List.mem_append.1 outer with outer | outer
    · exact ((ihs hs fits.1 steps.1 outer).map (Term.app · _) fun _ _ => .function).then_star
        (Everywhere.star_app .refl (star_fill stable ht fits.2 steps.2))
    · exact (Everywhere.star_app (star_fill stable hs fits.1 steps.1) .refl).then_plus
        ((iht ht fits.2 steps.2 outer).map (Term.app _) fun _ _ => .argument)
  | lam τ body ih =>
    rw [Term.metas] at fits steps
    rw [Term.fill, Term.fill]
    exact (ih (wellTyped_lam.1 typed) fits steps outer).map (Term.lam τ) fun _ _ => .body
  | mvar N args =>
    obtain rfl : M = N := by simpa using outer
    have inArgs := fun arg mem => star_fill stable ((wellTyped_mvar.1 typed).1 arg mem)
      (fun N inArg => fits N (Term.mem_metas_of_arg mem inArg))
      (fun N inArg => steps N (Term.mem_metas_of_arg mem inArg))
    rw [Term.fill, Term.fill]
    exact (moves.map _ fun _ _ step =>
      stable.everywhere.subst step (arguments_typed typed fits)).then_star
        (stable.star_subst _ (Subst.push_related (Pointwise.of_map inArgs) fun _ _ => .refl))

/-! ## Patterns -/

theorem bound_of_distinct {args : List (Term V)} (distinct : distinctVariables args) :
    ∀ arg ∈ args, ∃ i τ, arg = .bound i τ := fun arg mem => by
  simp only [distinctVariables, Bool.and_eq_true, List.all_eq_true] at distinct
  have := distinct.1 arg mem
  cases arg <;> simp [Term.asBound?] at this ⊢

theorem fill_distinct {args : List (Term V)} (distinct : distinctVariables args) (depth) :
    args.map (fun arg => arg.fill γ depth) = args :=
  map_eq_self fun arg mem => by obtain ⟨i, τ, rfl⟩ := bound_of_distinct distinct arg mem; simp

theorem metas_distinct {args : List (Term V)} (distinct : distinctVariables args) (M) :
    (Term.mvar M args).metas = [M] := by
  suffices ∀ arg ∈ args, arg.metas = [] by simpa
  intro arg mem
  obtain ⟨i, τ, rfl⟩ := bound_of_distinct distinct arg mem
  simp

theorem outerMetas_pattern (pattern : t.isPattern) : outerMetas t = t.metas := by
  induction t with
  | mvar M args => rw [metas_distinct pattern]; rfl
  | _ => simp_all

/-- A substitution that takes the variables of `Γ` to distinct variables has a left inverse. -/
theorem exists_inverse_of_injective {σ : Subst V} (Δ : Context V)
    (variables : ∀ i τ, Γ[i]? = some τ → ∃ j, σ i τ = .bound j τ)
    (injective : ∀ i i' τ, Γ[i]? = some τ → Γ[i']? = some τ → σ i τ = σ i' τ → i = i') :
    ∃ ρ : Subst V, ρ.WellTyped sig Δ Γ ∧ (∀ j τ, (∃ i, ρ j τ = .bound i τ) ∨ ρ j τ = .free 0 τ) ∧
      ∀ u, WellTyped sig Γ u → (u.subst σ).subst ρ = u := by
  classical
  refine ⟨fun j τ => if e : ∃ i, Γ[i]? = some τ ∧ σ i τ = .bound j τ then .bound e.choose τ
    else .free 0 τ, fun j τ _ => ?_, fun j τ => ?_, fun u typed => ?_⟩
  · dsimp only
    split
    · next e => exact ⟨.bound e.choose_spec.1, rfl⟩
    · exact hasType_free 0 τ
  · dsimp only
    split <;> simp
  · rw [Term.subst_subst, typed.subst_congr (σ' := .shift 0), Term.subst_id]
    intro i τ found
    obtain ⟨j, isBound⟩ := variables i τ found
    have e : ∃ i, Γ[i]? = some τ ∧ σ i τ = .bound j τ := ⟨i, found, isBound⟩
    simp only [Subst.andThen, isBound, Term.subst, dif_pos e]
    rw [injective _ i τ e.choose_spec.1 found (e.choose_spec.2.trans isBound.symm)]
    rfl

/-- In a pattern, the substitution of a metavariable's arguments can be undone. -/
theorem exists_inverse {M args} (typed : WellTyped sig Δ (.mvar M args))
    (distinct : distinctVariables args) (Γ : Context V) :
    ∃ ρ : Subst V, ρ.WellTyped sig (Δ ++ Γ) (M.params.reverse ++ Γ) ∧
      (∀ j τ, (∃ i, ρ j τ = .bound i τ) ∨ ρ j τ = .free 0 τ) ∧
      ∀ u, WellTyped sig (M.params.reverse ++ Γ) u →
        (u.subst (.push args (.shift Δ.length))).subst ρ = u := by
  have substTyped := arguments_typed (Γ := Γ) (γ := .blank) typed fun N _ => Valuation.blank_typed N
  rw [arguments, fill_distinct distinct] at substTyped
  have each (i τ) :
      (∃ j υ, j < Δ.length ∧ args.reverse[i]? = some (.bound j υ) ∧
        Subst.push args (.shift Δ.length) i τ = .bound j υ) ∨
      (args.length ≤ i ∧
        Subst.push args (.shift Δ.length) i τ = .bound (i - args.length + Δ.length) τ) := by
    rw [Subst.push_apply]
    cases found : args.reverse[i]? with
    | none => exact .inr ⟨by simpa using found, rfl⟩
    | some arg =>
      have mem : arg ∈ args := List.mem_reverse.1 (List.mem_of_getElem? found)
      obtain ⟨j, υ, rfl⟩ := bound_of_distinct distinct arg mem
      have inScope := wellTyped_bound.1 ((wellTyped_mvar.1 typed).1 _ mem)
      exact .inl ⟨j, υ, (List.getElem?_eq_some_iff.1 inScope).1, rfl, rfl⟩
  refine exists_inverse_of_injective _ (fun i τ found => ?_) fun i i' τ _ _ same => ?_
  · have type := (substTyped i τ found).2
    rcases each i τ with ⟨j, υ, -, -, isBound⟩ | ⟨-, isBound⟩
    · rw [isBound] at type ⊢
      exact ⟨j, by rw [← type]; rfl⟩
    · exact ⟨_, isBound⟩
  · rcases each i τ with ⟨j, υ, _, found, left⟩ | ⟨_, left⟩ <;>
      rcases each i' τ with ⟨j', υ', _, found', right⟩ | ⟨_, right⟩ <;>
      rw [left, right, Term.bound.injEq] at same
    · simp only [distinctVariables, Bool.and_eq_true, decide_eq_true_eq] at distinct
      have nodup : args.reverse.Nodup := List.pairwise_reverse.2 <|
        (List.pairwise_map.1 distinct.2).imp fun differ same => differ (by rw [same])
      exact (List.getElem?_inj (List.getElem?_eq_some_iff.1 found).1 nodup).1
        (by rw [found, found', same.1, same.2])
    all_goals omega

end Finis.Transform
