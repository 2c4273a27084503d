import Finis.Loops.Position
import Finis.Transform.Regular

/-!
# Rules `C[M] => M`

Their steps shrink terms and keep free variables.

**Theorem** (`before_pattern`). A step of such a rule that ends in an instance of a linear pattern
is a step in one of the values, or it takes `C` off a subterm of the pattern.
-/

namespace Finis.Transform

open Loops

variable {V W : Type} {E : System} {Γ Δ : Context V} {s t : Term V} {γ : Valuation V}

/-- The right side is a metavariable without arguments, and the left side has no other. -/
def collapses (rule : Rule Nat) : Bool :=
  match rule.rhs with
  | .mvar M [] => rule.lhs.metas.all (· = M)
  | _ => false

structure Collapsing (E : System) : Prop extends Regular E where
  collapses : ∀ rule ∈ E.rules, collapses rule

/-- `C[u]`, for a left side `C[M]`. -/
def wrap (C u : Term V) : Term V := C.fill (fun _ => u) 0

theorem wrap_substTypes (θ : V → Srt W) (C u : Term V) :
    (wrap C u).substTypes θ = wrap (C.substTypes θ) (u.substTypes θ) :=
  Term.substTypes_fill (fun _ _ => rfl) 0

/-- What is used of the left side `C` of an instance whose right side has the type `τ`. -/
structure Wrapper (sig : Signature) (C : Term V) (τ : Ty V) : Prop where
  typed : HasType sig [] C τ
  headed : C.symbol?.isSome
  hole : ∃ M, M ∈ outerMetas C
  holes : ∀ M ∈ C.metas, M.params = [] ∧ M.result = τ

theorem Collapsing.wrapper (collapsing : Collapsing E) (i : Instance E Γ) :
    Wrapper E.signature (i.rule.lhs.substTypes i.types) i.rhs.type ∧
      i.lhs = wrap (i.rule.lhs.substTypes i.types) i.rhs := by
  have shape := collapsing.collapses _ i.isRule
  obtain ⟨headed, pattern, -, -, -, onLeft, -⟩ := collapsing.rules _ i.isRule
  obtain ⟨-, rhsTyped, sameType⟩ := collapsing.typed _ i.isRule
  unfold Transform.collapses at shape
  split at shape
  case h_2 => cases shape
  next M rhs =>
  rw [rhs] at onLeft rhsTyped sameType
  have params : M.params = [] := (wellTyped_mvar.1 rhsTyped).2.symm
  have value : i.rhs = i.values (M.subst i.types) := by simp [Instance.rhs, rhs]
  have single : ∀ N ∈ (i.rule.lhs.substTypes i.types).metas, N = M.subst i.types := by
    simp only [Term.metas_substTypes, List.forall_mem_map]
    exact fun N mem => by rw [of_decide_eq_true (List.all_eq_true.1 shape N mem)]
  have type : i.rhs.type = M.result.subst i.types := value ▸ (i.valuesTyped _).2
  refine ⟨⟨⟨i.ruleTyped.1, by simp [type, sameType]⟩, ?_, ⟨M.subst i.types, ?_⟩, ?_⟩, ?_⟩
  · obtain ⟨f, isSymbol⟩ := Option.isSome_iff_exists.1 headed
    obtain ⟨τ, args, same⟩ := Term.symbol?_eq_some.1 isSymbol
    simp [same]
  · rw [outerMetas_substTypes, outerMetas_pattern pattern]
    exact List.mem_map_of_mem (onLeft M (by simp))
  · intro N mem
    simp [single N mem, params, type]
  · exact Term.fill_congr (fun N mem => by rw [single N mem, value]) 0

namespace Wrapper
variable {sig : Signature} {C : Term V} {τ : Ty V}

theorem subst (wrapper : Wrapper sig C τ) (u : Term V) (σ : Subst V) :
    (wrap C u).subst σ = wrap C (u.subst σ) :=
  (wrapper.typed.1.subst_fill _ σ).trans <|
    Term.fill_congr (fun M mem => by simp [Valuation.subst, (wrapper.holes M mem).1]) 0

theorem fill (wrapper : Wrapper sig C τ) (u : Term V) (depth : Nat) :
    (wrap C u).fill γ depth = wrap C (u.fill γ depth) := by
  have := wrapper.typed.1.fill_fill (fun _ => u) γ 0 depth
  rw [Nat.zero_add] at this
  exact this.trans <|
    Term.fill_congr (fun M mem => by simp [Valuation.andThen, (wrapper.holes M mem).1]) 0

/-- A step in what is wrapped is made in every copy. -/
theorem plus (wrapper : Wrapper sig C τ) {root : Steps V} (stable : Stable sig root)
    (typed : HasType sig Γ s τ) (step : Everywhere root Γ s t) :
    Plus (Everywhere root Γ) (wrap C s) (wrap C t) := by
  obtain ⟨M, outer⟩ := wrapper.hole
  refine plus_fill (Γ := Γ) (Δ := []) stable wrapper.typed.1 (fun N mem => ?_)
    (fun N mem => ?_) outer ?_
  · simpa [Fits, wrapper.holes N mem] using typed
  · simpa [wrapper.holes N mem] using Star.single step
  · simpa [wrapper.holes M (mem_metas_of_outer outer)] using Plus.single step

end Wrapper

theorem size_rename (ρ) (t : Term V) : (t.rename ρ).size = t.size := by
  induction t generalizing ρ with
  | mvar M args ih =>
    simp only [Term.rename, Term.size, List.map_map]
    rw [List.map_congr_left (g := fun arg => arg.size) fun arg mem => by simpa using ih arg mem ρ]
  | _ => simp [Term.size, *]

theorem size_le_fill {sig} {C : Term V} {M} (typed : WellTyped sig Δ C) (outer : M ∈ outerMetas C)
    (params : M.params = []) (depth) :
    (γ M).size + (if C.isRigid then 1 else 0) ≤ (C.fill γ depth).size := by
  induction typed generalizing depth with
  | sym | bound => simp at outer
  | @app _ s t _ _ _ _ ihs iht =>
    rw [Term.fill, Term.size]
    rcases List.mem_append.1 outer with outer | outer
    · have := ihs outer depth; split <;> omega
    · have := iht outer depth; split <;> omega
  | lam _ ih =>
    have := ih outer (depth + 1)
    simp only [Term.fill, Term.size]; split <;> omega
  | @mvar _ N args _ types =>
    obtain rfl : M = N := by simpa using outer
    obtain rfl : args = [] := by simpa [params] using types
    have shift : (γ M).subst (.shift depth) = (γ M).rename (· + depth) :=
      (Term.rename_eq_subst _ _).symm
    simp [shift, size_rename]

theorem isRigid_of_symbol (headed : t.symbol?.isSome) : t.isRigid := by
  induction t <;> simp_all

theorem Collapsing.shrinks (collapsing : Collapsing E) (step : Rewrites E Γ s t) :
    t.size < s.size := by
  induction step with
  | root step =>
    obtain ⟨i, rfl, rfl⟩ := step
    obtain ⟨wrapper, same⟩ := collapsing.wrapper i
    obtain ⟨M, outer⟩ := wrapper.hole
    have := size_le_fill (γ := fun _ => i.rhs) wrapper.typed.1 outer
      (wrapper.holes M (mem_metas_of_outer outer)).1 0
    rwa [if_pos (isRigid_of_symbol wrapper.headed), ← wrap, ← same] at this
  | _ => simp [Term.size]; omega

/-- A step loses no variable: a substitution that leaves its result alone leaves its start alone. -/
theorem Collapsing.keeps_variables (collapsing : Collapsing E) (step : Anywhere (ByRule E) Γ s t)
    {σ : Subst V} (fixed : t.subst σ = t) : s.subst σ = s := by
  induction step generalizing σ with
  | root step =>
    obtain ⟨i, rfl, rfl⟩ := step
    obtain ⟨wrapper, same⟩ := collapsing.wrapper i
    rw [same, wrapper.subst, fixed]
  | function _ ih =>
    simp only [Term.subst, Term.app.injEq] at fixed ⊢
    exact ⟨ih fixed.1, fixed.2⟩
  | argument _ ih =>
    simp only [Term.subst, Term.app.injEq] at fixed ⊢
    exact ⟨fixed.1, ih fixed.2⟩
  | body _ ih => simpa using ih (by simpa using fixed)

/-! ## A step that ends in an instance of a pattern -/

/-- The paths to the subterms that are no metavariable, nor an argument of one. -/
@[simp] def paths : Term V → List (List Direction)
  | .sym _ _ | .bound _ _ => [[]]
  | .app s t => [] :: (paths s).map (.function :: ·) ++ (paths t).map (.argument :: ·)
  | .lam _ body => [] :: (paths body).map (.body :: ·)
  | .mvar _ _ => []

@[simp] def subtermAt : List Direction → Term V → Term V
  | .function :: path, .app s _ => subtermAt path s
  | .argument :: path, .app _ t => subtermAt path t
  | .body :: path, .lam _ t => subtermAt path t
  | _, t => t

/-- `l[C[u]]`, for the subterm `u` of `l` at the end of the `path`. -/
def wrapAt (C : Term V) (path : List Direction) (l : Term V) : Term V :=
  plug (wrap C (subtermAt path l)) path l

theorem paths_substTypes (θ : V → Srt W) (t : Term V) : paths (t.substTypes θ) = paths t := by
  induction t <;> simp [*]

theorem subtermAt_substTypes (θ : V → Srt W) (path) (t : Term V) :
    subtermAt path (t.substTypes θ) = (subtermAt path t).substTypes θ := by
  induction path generalizing t with
  | nil => simp
  | cons direction path ih => cases direction <;> cases t <;> simp [ih]

theorem wrapAt_substTypes (θ : V → Srt W) (C : Term V) (path) (l : Term V) :
    (wrapAt C path l).substTypes θ = wrapAt (C.substTypes θ) path (l.substTypes θ) := by
  rw [wrapAt, wrapAt, subtermAt_substTypes, ← wrap_substTypes]
  generalize wrap C (subtermAt path l) = new
  induction path generalizing l with
  | nil => simp [plug]
  | cons direction path ih => cases direction <;> cases l <;> simp [plug, ih]

/-- How `s` can stand one step of `E` before the instance of `l`, a part of a pattern below
its binders `Δ`. -/
inductive Before (E : System) (Γ : Context V) (γ : Valuation V) (Δ : Context V) (l s : Term V) :
    Prop where
  /-- The step is in the value of `M`. -/
  | value (M) (δ : Valuation V) : M ∈ l.metas → (∀ N, N ≠ M → δ N = γ N) →
      Fits E.signature Γ M (δ M) → Rewrites E (M.params.reverse ++ Γ) (δ M) (γ M) →
      s = l.fill δ Δ.length → Before E Γ γ Δ l s
  /-- The step is at the end of the `path`. -/
  | overlap (rule θ path) : rule ∈ E.rules → path ∈ paths l →
      rule.lhs.type.subst θ = (subtermAt path l).type →
      s = (wrapAt (rule.lhs.substTypes θ) path l).fill γ Δ.length →
      (path = [] → ByRule E (Δ ++ Γ) s (l.fill γ Δ.length)) →
      Before E Γ γ Δ l s

theorem before_metavariable (collapsing : Collapsing E) (values : γ.WellTyped E.signature Γ)
    {M args} (typed : WellTyped E.signature Δ (.mvar M args)) (distinct : distinctVariables args)
    (start : WellTyped E.signature (Δ ++ Γ) s)
    (step : Anywhere (ByRule E) (Δ ++ Γ) s ((Term.mvar M args).fill γ Δ.length)) :
    Before E Γ γ Δ (.mvar M args) s := by
  classical
  obtain ⟨ρ, inverseTyped, -, inverse⟩ := exists_inverse typed distinct Γ
  have type := (Stable.byRule.anywhere.typed step start).2.symm.trans (typed.fill values).2
  rw [Term.fill, fill_distinct distinct] at step
  have back := Stable.byRule.anywhere.subst step inverseTyped
  rw [inverse _ (values M).1] at back
  have fixed := collapsing.keeps_variables step (σ := ρ.andThen (.push args (.shift Δ.length)))
    (by rw [← Term.subst_subst, inverse _ (values M).1])
  refine .value M (fun N => if N = M then s.subst ρ else γ N) (by simp) (by simp +contextual) ?_
    (by simpa using back.everywhere) ?_
  · simpa [type] using start.subst inverseTyped
  · rw [Term.fill, fill_distinct distinct, if_pos rfl, Term.subst_subst, fixed]

theorem before_root (collapsing : Collapsing E) (values : γ.WellTyped E.signature Γ) {l : Term V}
    (typed : WellTyped E.signature Δ l) (isPath : [] ∈ paths l)
    (step : ByRule E (Δ ++ Γ) s (l.fill γ Δ.length)) : Before E Γ γ Δ l s := by
  obtain ⟨i, lhs, rhs⟩ := id step
  obtain ⟨wrapper, same⟩ := collapsing.wrapper i
  refine .overlap i.rule i.types [] i.isRule isPath ?_ ?_ fun _ => step
  · simpa [← rhs, (typed.fill values).2] using wrapper.typed.2
  · simp [wrapAt, plug, wrapper.fill, lhs, same, rhs]

theorem before_pattern (collapsing : Collapsing E) (values : γ.WellTyped E.signature Γ) {l : Term V}
    (typed : WellTyped E.signature Δ l) (pattern : l.isPattern) (linear : l.metas.Nodup)
    (start : WellTyped E.signature (Δ ++ Γ) s)
    (step : Anywhere (ByRule E) (Δ ++ Γ) s (l.fill γ Δ.length)) : Before E Γ γ Δ l s := by
  induction l generalizing Δ s with
  | mvar M args => exact before_metavariable collapsing values typed pattern start step
  | sym | bound =>
    rw [Term.fill] at step
    cases step with
    | root step => exact before_root collapsing values typed (by simp) (by simpa using step)
  | app f a ihf iha =>
    obtain ⟨hf, ha, -⟩ := wellTyped_app.1 typed
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    obtain ⟨linearLeft, linearRight, apart⟩ := List.nodup_append.1 (by rwa [Term.metas] at linear)
    rw [Term.fill] at step
    cases step with
    | root step => exact before_root collapsing values typed (by simp) (by simpa using step)
    | function step =>
      cases ihf hf pattern.1.2 linearLeft (wellTyped_app.1 start).1 step with
      | value M δ mem others fit step same =>
        refine .value M δ (by simp [mem]) others fit step ?_
        rw [Term.fill, ← same, Term.fill_congr (γ := δ) fun N right => others N
          (apart M mem N right).symm]
      | overlap rule θ path isRule isPath type same =>
        exact .overlap rule θ (.function :: path) isRule (by simp [isPath]) (by simpa using type)
          (by simp [wrapAt, plug, same]) nofun
    | argument step =>
      cases iha ha pattern.2 linearRight (wellTyped_app.1 start).2.1 step with
      | value M δ mem others fit step same =>
        refine .value M δ (by simp [mem]) others fit step ?_
        rw [Term.fill, ← same, Term.fill_congr (γ := δ) fun N left => others N (apart N left M mem)]
      | overlap rule θ path isRule isPath type same =>
        exact .overlap rule θ (.argument :: path) isRule (by simp [isPath]) (by simpa using type)
          (by simp [wrapAt, plug, same]) nofun
  | lam τ body ih =>
    rw [Term.fill] at step
    cases step with
    | root step => exact before_root collapsing values typed (by simp) (by simpa using step)
    | body step =>
      cases ih (Δ := τ :: Δ) (wellTyped_lam.1 typed) pattern (by simpa using linear)
        (wellTyped_lam.1 start) step with
      | value M δ mem others fit step same =>
        exact .value M δ (by simpa using mem) others fit step (by simp [same])
      | overlap rule θ path isRule isPath type same =>
        exact .overlap rule θ (.body :: path) isRule (by simp [isPath]) (by simpa using type)
          (by simp [wrapAt, plug, same]) nofun

end Finis.Transform
