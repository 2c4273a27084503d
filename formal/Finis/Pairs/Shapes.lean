import Finis.Pairs.Formative
import Finis.Terms.Embedding

/-! The shapes that the instances of patterns and of right sides have. -/

namespace Finis
variable {V W : Type} {needed : Shape → Prop}

@[simp] theorem Term.result_type_app (s t : Term V) : (Term.app s t).type.result = s.type.result := by
  simp only [Term.type]; split <;> simp [*]

@[simp] theorem Term.topShapes_app (s t : Term V) : (Term.app s t).topShapes = s.topShapes := by
  simp [Term.topShapes]

theorem Term.shapes_substTypes (θ : V → Srt W) {t : Term V} (known : .all ∉ t.shapes) :
    (t.substTypes θ).shapes = t.shapes := by
  have top (u : Term V) (known : .all ∉ u.topShapes) : (u.substTypes θ).topShapes = u.topShapes := by
    simp only [Term.topShapes, Term.type_substTypes, Ty.result_subst, Term.symbol?_substTypes] at known ⊢
    cases sort : u.type.result <;> simp [sort, Srt.shapes] at known ⊢
  induction t with
  | sym f τ => simpa [Term.shapes] using top _ known
  | bound i τ => simpa [Term.shapes] using top _ known
  | app s t ihs iht =>
    rw [Term.shapes, List.mem_append, not_or] at known
    simp [Term.shapes, ihs known.1, iht known.2]
  | lam τ body ih =>
    rw [Term.shapes, List.mem_append, not_or] at known
    have own := top _ known.1
    rw [Term.substTypes] at own
    simp [Term.shapes, own, ih known.2]
  | mvar => simp [Term.shapes]

@[simp] theorem Term.takesAll_substTypes (θ : V → Srt W) (t : Term V) (depth) :
    (t.substTypes θ).takesAll depth = t.takesAll depth := by
  induction t generalizing depth <;> simp [*]

/-- Each right side that may build the top of `t` is needed. -/
def Term.IsNeeded (needed : Shape → Prop) (t : Term V) : Prop := ∀ shape ∈ t.topShapes, needed shape

theorem Term.IsNeeded.of_same_sort {s t : Term V} (h : t.IsNeeded needed) (sort : t.type = s.type)
    (symbol : ∀ f, s.symbol? = some f → t.symbol? = some f) : s.IsNeeded needed := by
  intro shape mem
  refine h shape ?_
  cases head : s.symbol? <;> simp_all [Term.topShapes]

theorem Term.isNeeded_fill {t : Term V} (rigid : t.isRigid) (covered : ∀ shape ∈ t.shapes, needed shape) (γ depth) :
    (t.fill γ depth).IsNeeded needed := by
  induction t with
  | sym | bound => simpa [Term.shapes, Term.IsNeeded] using covered
  | app s t ih _ =>
    rw [Term.shapes, List.forall_mem_append] at covered
    simpa [Term.IsNeeded] using ih (by simpa using rigid) covered.1
  | lam | mvar => simp at rigid

/-- The `patterns` can wait, and each right side that may build a part of them is needed. -/
structure Waiting (needed : Shape → Prop) (depth : Nat) (patterns : List (Term V)) : Prop where
  linear : ((patterns.flatMap Term.metas).map (·.name)).Nodup
  each : ∀ t ∈ patterns, t.isPattern ∧ t.takesAll depth ∧ ∀ shape ∈ t.shapes, needed shape

theorem Waiting.of_neededShapes {patterns : List (Term V)} (θ : V → Srt W) (some : ¬ needed .all)
    (arePatterns : ∀ t ∈ patterns, t.isPattern) (covered : ∀ shape ∈ neededShapes patterns, needed shape) :
    Waiting needed 0 (patterns.map (Term.substTypes θ)) := by
  unfold neededShapes at covered
  split at covered
  · next waits =>
    simp only [canWait, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at waits
    rw [List.forall_mem_flatMap] at covered
    refine ⟨?_, List.forall_mem_map.2 fun t mem => ?_⟩
    · simpa [List.flatMap_map, List.map_flatMap, Term.metas_substTypes, Function.comp_def] using waits.1
    · rw [Term.shapes_substTypes θ fun all => some (covered t mem _ all)]
      exact ⟨by simpa using arePatterns t mem, by simpa using waits.2 t mem, covered t mem⟩
  · exact (some (covered _ (by simp))).elim

theorem Instance.needed_shape {S : System} {Γ : Context Ground} {needed} (i : Instance S Γ)
    (h : i.rhs.IsNeeded needed) : needed i.rule.shape := by
  refine h _ ?_
  have type : i.rhs.type = i.rule.rhs.type.subst i.types := by
    simpa [Rule.substTypes, Instance.rhs] using (i.ruleTyped.2.1.fill i.valuesTyped).2
  unfold Rule.shape
  split
  · next f symbol =>
    obtain ⟨τ, args, same⟩ := Term.symbol?_eq_some.1 symbol
    simp [Term.topShapes, Instance.rhs, same]
  · next sort => simp [Term.topShapes, type, sort, Srt.shapes]
  · next a _ sort =>
    cases value : i.types a with
    | var b => exact b.elim
    | con => simp [Term.topShapes, type, sort, value, Srt.shapes]

end Finis
