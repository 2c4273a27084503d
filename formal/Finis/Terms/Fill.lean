import Finis.Terms.Typing

/-! The laws of substitution for metavariables. -/

namespace Finis
variable {V W : Type} {sig : Signature} {Γ Δ Θ : Context V}

/-- Each occurrence of a metavariable, from left to right. -/
@[simp] def Term.metas : Term V → List (MetaVar V)
  | .sym _ _ | .bound _ _ => []
  | .app s t => s.metas ++ t.metas
  | .lam _ body => body.metas
  | .mvar M args => M :: (args.map fun arg => arg.metas).flatten

theorem Term.mem_metas_of_arg {M N : MetaVar V} {args arg} (h : arg ∈ args) (mem : N ∈ arg.metas) :
    N ∈ (Term.mvar M args).metas := by
  rw [Term.metas]
  exact List.mem_cons_of_mem _ (List.mem_flatten.2 ⟨_, List.mem_map_of_mem h, mem⟩)

theorem Term.metas_substTypes (θ : V → Srt W) (t : Term V) :
    (t.substTypes θ).metas = t.metas.map (MetaVar.subst θ) := by
  induction t with
  | mvar M args ih => simpa [Function.comp_def] using congrArg List.flatten (List.map_congr_left ih)
  | _ => simp [*]

theorem Term.fill_congr {γ δ : Valuation V} {t : Term V} (same : ∀ M ∈ t.metas, γ M = δ M) (depth) :
    t.fill γ depth = t.fill δ depth := by
  induction t generalizing depth with
  | sym | bound => simp
  | app s t ihs iht =>
    rw [Term.metas, List.forall_mem_append] at same
    simp [ihs same.1, iht same.2]
  | lam τ body ih => simp [ih (by simpa using same)]
  | mvar M args ih =>
    rw [Term.fill, Term.fill, same M (by simp),
      List.map_congr_left fun a h => ih a h (fun N mem => same N (Term.mem_metas_of_arg h mem)) depth]

/-- Gives each metavariable a free variable that ignores the parameters. -/
def Valuation.blank : Valuation V := fun M => .free M.name M.result

theorem Valuation.blank_typed : (Valuation.blank : Valuation V).WellTyped sig Γ :=
  fun M => hasType_free M.name M.result

/-- Applies `σ` to the variables that the values take from outside. -/
def Valuation.subst (γ : Valuation V) (σ : Subst V) : Valuation V :=
  fun M => (γ M).subst (σ.underN M.params.length)

theorem Valuation.WellTyped.subst {γ : Valuation V} (h : γ.WellTyped sig Γ) {σ : Subst V}
    (hσ : σ.WellTyped sig Γ Δ) : (γ.subst σ).WellTyped sig Δ := fun M => by
  simpa [Valuation.subst] using HasType.subst (h M) (hσ.underN M.params.reverse)

theorem length_of_types {args : List (Term V)} {types} (h : args.map Term.type = types) :
    types.length = args.length := by
  simp [← h]

theorem WellTyped.subst_fill {t : Term V} (h : WellTyped sig Δ t) (γ : Valuation V) (σ : Subst V) :
    (t.fill γ Δ.length).subst (σ.underN Δ.length) = t.fill (γ.subst σ) Δ.length := by
  induction h with
  | sym => simp
  | bound h => simp [Subst.underN_of_lt (List.getElem?_eq_some_iff.1 h).1]
  | app _ _ _ ihs iht => simp [ihs, iht]
  | lam _ ih => simpa using ih
  | @mvar Δ M args _ types ih =>
    have count : M.params.length = (args.map fun arg => arg.fill (γ.subst σ) Δ.length).length := by
      simp [← types]
    rw [Term.fill, Term.fill, Valuation.subst, Term.subst_subst, Term.subst_subst, count,
      Subst.underN_andThen_push, Subst.push_andThen, List.map_map]
    congr 2
    · exact List.map_congr_left ih
    · funext i τ; simp [Subst.andThen, Subst.underN_add]

theorem Term.fill_rename (γ : Valuation V) {ρ : Nat → Nat} {d d' : Nat}
    (outer : ∀ i, ρ (i + d) = i + d') (t : Term V) : (t.rename ρ).fill γ d' = (t.fill γ d).rename ρ := by
  induction t generalizing ρ d d' with
  | sym | bound => simp
  | app s t ihs iht => simp [ihs outer, iht outer]
  | lam τ body ih =>
    simp [ih (ρ := under ρ) (d := d + 1) (d' := d' + 1) fun i => by simp [← Nat.add_assoc, outer]]
  | mvar M args ih =>
    rw [Term.rename, Term.fill, Term.fill, Term.rename_eq_subst ρ (Term.subst _ _), Term.subst_subst,
      Subst.push_andThen, List.map_map, List.map_map]
    congr 2
    · exact List.map_congr_left fun a h => (ih a h outer).trans (Term.rename_eq_subst _ _)
    · funext i τ; simp [Subst.andThen, outer]

/-- `σ` takes the `d` binders of `t` to terms below `d'` binders, and keeps those outside. -/
theorem Term.fill_subst (γ : Valuation V) {σ : Subst V} {d d' : Nat}
    (outer : ∀ i τ, σ (i + d) τ = .bound (i + d') τ) (t : Term V) :
    (t.subst σ).fill γ d' = (t.fill γ d).subst fun i τ => (σ i τ).fill γ d' := by
  induction t generalizing σ d d' with
  | sym | bound => simp
  | app s t ihs iht => simp [ihs outer, iht outer]
  | lam τ body ih =>
    simp only [Term.subst, Term.fill, Term.lam.injEq, true_and]
    rw [ih (d := d + 1) fun i τ => by simp [← Nat.add_assoc, outer]]
    congr 1; funext i τ
    cases i with
    | zero => simp
    | succ i => exact Term.fill_rename γ (fun i => Nat.add_assoc ..) _
  | mvar M args ih =>
    rw [Term.subst, Term.fill, Term.fill, Term.subst_subst, Subst.push_andThen, List.map_map,
      List.map_map]
    congr 2
    · exact List.map_congr_left fun a h => ih a h outer
    · funext i τ; simp [Subst.andThen, outer]

theorem Subst.map_push (f : Term V → Term V) (σ : Subst V) (args : List (Term V)) :
    (fun i τ => f (σ.push args i τ)) = Subst.push (args.map f) fun i τ => f (σ i τ) := by
  induction args generalizing σ with
  | nil => rfl
  | cons s rest ih => simp only [Subst.push_cons, ih, List.map_cons]; congr 1; funext i τ; cases i <;> rfl

theorem Term.fill_subst1 (γ : Valuation V) (d : Nat) (body s : Term V) :
    (body.subst1 s).fill γ d = (body.fill γ (d + 1)).subst1 (s.fill γ d) := by
  rw [Term.fill_subst γ (d := d + 1) fun i τ => by simp [← Nat.add_assoc]]
  congr 1; funext i τ; cases i <;> simp

/-- `γ`, whose values stand below `depth` binders, and then `δ`. -/
def Valuation.andThen (γ δ : Valuation V) (depth : Nat) : Valuation V :=
  fun M => (γ M).fill δ (M.params.length + depth)

theorem Valuation.WellTyped.andThen {γ δ : Valuation V} (hγ : γ.WellTyped sig Γ)
    (hδ : δ.WellTyped sig Θ) : (γ.andThen δ Γ.length).WellTyped sig (Γ ++ Θ) := fun M => by
  simpa [Valuation.andThen, (hγ M).2] using (hγ M).1.fill hδ

theorem WellTyped.fill_fill {t : Term V} (h : WellTyped sig Δ t) (γ δ : Valuation V) (d e : Nat) :
    (t.fill γ d).fill δ (d + e) = t.fill (γ.andThen δ e) d := by
  induction h generalizing d with
  | sym | bound => simp
  | app _ _ _ ihs iht => simp [ihs, iht]
  | lam _ ih => simpa [Nat.add_right_comm] using ih (d + 1)
  | @mvar Δ M args _ types ih =>
    have count := length_of_types types
    rw [Term.fill, Term.fill, Term.fill_subst δ (d := M.params.length + e), Valuation.andThen,
      Subst.map_push (Term.fill δ (d + e)), List.map_map]
    · congr 2
      · exact List.map_congr_left fun a h => ih a h d
      · funext i τ; simp
    · intro i τ
      rw [Subst.push_of_le (by simp; omega)]
      simp; omega

theorem Term.substTypes_fill {θ : V → Srt W} {γ : Valuation V} {δ : Valuation W} {t : Term V}
    (same : ∀ M ∈ t.metas, δ (M.subst θ) = (γ M).substTypes θ) (d : Nat) :
    (t.fill γ d).substTypes θ = (t.substTypes θ).fill δ d := by
  induction t generalizing d with
  | sym | bound => simp
  | app s t ihs iht =>
    rw [Term.metas, List.forall_mem_append] at same
    simp [ihs same.1, iht same.2]
  | lam τ body ih => simp [ih (by simpa using same)]
  | mvar M args ih =>
    rw [Term.fill, Term.substTypes, Term.fill, same M (by simp),
      Term.substTypes_subst ((Subst.InstanceOf.shift θ d).push _), List.map_map, List.map_map]
    congr 2
    exact List.map_congr_left fun a h => ih a h (fun N mem => same N (Term.mem_metas_of_arg h mem)) d

/-- A name has only one type among these metavariables, so no instance of the types merges two. -/
def Coherent (metas : List (MetaVar V)) : Prop := ∀ M ∈ metas, ∀ N ∈ metas, M.name = N.name → M = N

instance [DecidableEq V] (metas : List (MetaVar V)) : Decidable (Coherent metas) := by
  unfold Coherent; infer_instance

theorem Coherent.subst {metas : List (MetaVar V)} (h : Coherent metas) (θ : V → Srt W) :
    Coherent (metas.map (MetaVar.subst θ)) := by
  simp only [Coherent, List.forall_mem_map]
  exact fun M hM N hN same => by rw [h M hM N hN same]

/-- Values for coherent metavariables carry over to each instance of the types. -/
theorem Coherent.exists_valuation {metas : List (MetaVar V)} (h : Coherent metas) (θ : V → Srt W)
    {Γ : Context W} (value : MetaVar V → Term W)
    (typed : ∀ M ∈ metas,
      HasType sig ((M.subst θ).params.reverse ++ Γ) (value M) (M.subst θ).result) :
    ∃ δ : Valuation W, δ.WellTyped sig Γ ∧ ∀ M ∈ metas, δ (M.subst θ) = value M := by
  classical
  refine ⟨fun N => if e : ∃ M ∈ metas, M.subst θ = N then value e.choose else Valuation.blank N, ?_, ?_⟩
  · intro N
    dsimp only
    split
    · next e => simpa only [e.choose_spec.2] using typed _ e.choose_spec.1
    · exact Valuation.blank_typed N
  · intro M mem
    have e : ∃ N ∈ metas, N.subst θ = M.subst θ := ⟨M, mem, rfl⟩
    simp only [dif_pos e]
    rw [h _ e.choose_spec.1 M mem (by simpa using congrArg MetaVar.name e.choose_spec.2)]

end Finis
