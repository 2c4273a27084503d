import Finis.Computability.Part
import Finis.Weights.Sound

/-!
# Weights on computable terms

**Theorem** (`Weights.supports`). Computability supports weights: an `any` binder ranges over the
computable terms, and a coefficient counts at those instances at which its argument is accessible.
-/

namespace Finis.Weights
open Scale

variable {S : System} {A : Access} (C : Computability S A.accessible) (T : Table)

/-- Whether argument `i` of a symbol of type `τ` is accessible at all instances. -/
def accessibleAt (A : Access) : Table.Counts := fun _ τ i =>
  τ.inputs[i]?.any fun input => input.hasSign A.levels τ.result true

def computableScale : Scale S where
  toTable := T
  Admissible := C
  Active _ τ i := ∀ input, τ.inputs[i]? = some input → input.HasSign A.levels (τ.level A.levels) true
  typed := C.typed
  fixed := C.free 0

theorem trusts_accessibleAt : (computableScale C T).Trusts (accessibleAt A) := by
  intro f τ i test θ input found
  obtain ⟨declared, isInput, positive⟩ := (Option.any_eq_true ..).1 test
  obtain rfl : declared.subst θ = input := by simpa [isInput] using found
  rw [Ty.level, Ty.result_subst]
  exact Ty.hasSign_sound positive θ

variable {C T}

theorem admits_iff {θ Δ σ} : (computableScale C T).Admits θ Δ σ ↔ C.Subst (Δ.map (Ty.subst θ)) σ := by
  refine ⟨fun h i τ found => ?_, fun h i τ found => (h i (τ.subst θ) (by simp [found])).symm⟩
  obtain ⟨υ, inScope, rfl⟩ := by simpa using found
  exact (h i υ inScope).symm

/-- A descent of the weights is one of computability. -/
theorem descent_of_descent (noEliminator : A.eliminators = []) {t u} (typed : WellTyped S.signature [] t)
    (descent : (computableScale C T).Descent t u) : C.Descent t u := by
  obtain ⟨f, τ, args, i, a, vs, rfl, found, _, active, types, computable, rfl⟩ := descent.spine
  refine .mk (List.mem_of_getElem? found) ⟨active _ ?_, by simp [noEliminator]⟩ ⟨computable, types⟩
  rw [show τ = _ from typed.of_apps.1.2, Ty.inputs_arrows,
    List.getElem?_append_left (by simpa using (List.getElem?_eq_some_iff.1 found).1)]
  simp [found]

theorem weighable_of_computable (noEliminator : A.eliminators = []) (ends : C.DescentsEnd) {t}
    (computable : C t) (isSort : t.type.IsSort) : (computableScale C T).Weighable t := by
  refine (ends t computable isSort).of_simulation (R := fun s t => s = t ∧ C s) ?_ ⟨rfl, computable⟩
  rintro s u _ ⟨rfl, computable⟩ (step | descent)
  · exact ⟨u, .inl step, rfl, C.red computable step⟩
  · have descent := descent_of_descent noEliminator (C.typed computable) descent
    exact ⟨u, .inr descent, rfl, (descent.computable computable).1⟩

theorem mem_properSubterms_of_operand {Δ : Context Nat} {t a : Term Nat} (mem : a ∈ operands t) :
    (Δ, a) ∈ t.properSubterms Δ := by
  rw [← t.apps_head_args, Term.properSubterms_apps, List.mem_append]
  unfold operands at mem
  split at mem
  · next head =>
    rw [head, Term.properSubterms_mvar]
    exact (List.mem_append.1 mem).imp (fun h => List.mem_flatMap.2 ⟨a, h, List.mem_cons_self⟩)
      fun h => List.mem_flatMap.2 ⟨a, h, List.mem_cons_self⟩
  · cases mem

variable {wanted : String → Bool} {θ : Nat → Srt Ground} {γ : Valuation Ground}

theorem subterms_subset {Γ : Context Nat} {t : Term Nat} :
    ∀ x ∈ t.properSubterms Γ, x.2.subterms x.1 ⊆ t.properSubterms Γ := by
  have whole {Γ : Context Nat} {t : Term Nat} (ih : ∀ x ∈ t.properSubterms Γ, x.2.subterms x.1 ⊆ t.properSubterms Γ) :
      ∀ x ∈ t.subterms Γ, x.2.subterms x.1 ⊆ t.subterms Γ :=
    List.forall_mem_cons.2 ⟨fun _ => id, fun x mem _ inside => .tail _ (ih x mem inside)⟩
  induction t generalizing Γ with
  | sym | bound => simp
  | app s t ihs iht =>
    rw [Term.properSubterms, List.forall_mem_append]
    exact ⟨fun x mem => List.subset_append_of_subset_left _ (ihs x mem),
      fun x mem => List.subset_append_of_subset_right _ (whole iht x mem)⟩
  | lam τ body ih => rw [Term.properSubterms]; exact whole ih
  | mvar M args ih =>
    rw [Term.properSubterms_mvar, List.forall_mem_flatMap]
    exact fun u mem x inside _ h => List.mem_flatMap.2 ⟨u, mem, whole (ih u mem) x inside h⟩

theorem mem_subterms_of_proper {Γ : Context Nat} {t : Term Nat} {x y} (mem : x ∈ t.subterms Γ)
    (inside : y ∈ x.2.properSubterms x.1) : y ∈ t.subterms Γ := by
  rcases List.mem_cons.1 mem with rfl | mem
  · exact .tail _ inside
  · exact .tail _ (subterms_subset x mem (.tail _ inside))

/-- A call whose parts are computable is a state. -/
theorem holds_of_parts {Δ t σ} (typed : WellTyped S.signature Δ t) (closed : γ.WellTyped S.signature [])
    (isCall : t.startsWith wanted) (isSort : t.type.IsSort) (values : C.Subst (Δ.map (Ty.subst θ)) σ)
    (parts : ∀ y ∈ t.properSubterms Δ, C.Always C θ γ y.1 y.2) : C.model.holds ⟨⟩ (t.eval θ γ σ) := by
  have whole := values.eval typed closed
  refine ⟨whole.1, by rwa [whole.2, Ty.isSort_subst], ?_⟩
  obtain ⟨f, symbol, _⟩ := (Option.any_eq_true ..).1 isCall
  obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
  simpa using fun u mem =>
    parts (Δ, u) (Term.mem_properSubterms_of_mem_args (by simpa using mem) List.mem_cons_self) σ values

theorem supports {counts} (part : Part A C wanted) (noEliminator : A.eliminators = []) (ends : C.DescentsEnd)
    (passes : ∀ rule ∈ S.rulesOf wanted, Passes S wanted T counts rule) :
    Supports C.model (computableScale C T) wanted := by
  have isSort {rule} (mem : rule ∈ S.rulesOf wanted) {x} (isPart : x ∈ rule.rhs.subterms [])
      (isCall : x.2.startsWith wanted) : x.2.type.IsSort :=
    (passes rule mem).sorts x (List.mem_append_right _ isPart) fun h => by simp [Term.startsWith, h] at isCall
  -- A part of a right side is computable once the calls in it are settled.
  have computable {rule} (mem : rule ∈ S.rulesOf wanted) {θ γ} (closed : Valuation.WellTyped γ S.signature [])
      (state : C.model.holds ⟨⟩ (rule.lhs.inst θ γ)) : ∀ x ∈ rule.rhs.subterms [],
      Settled C.model (computableScale C T) wanted θ γ (x.2.subterms x.1) → C.Always C θ γ x.1 x.2 := by
    have isRule := (System.mem_rulesOf.1 mem).1
    obtain ⟨f, symbol⟩ := part.patterns.headed rule isRule
    have saturated := Rule.saturated_of_sort
      ((passes rule mem).sorts (_, rule.lhs) (List.mem_append_left _ List.mem_cons_self) (by simp [symbol]))
    have metas := part.values (θ := θ) mem closed <| by
      obtain ⟨τ, args, spine⟩ := Term.symbol?_eq_some.1 symbol
      simpa [saturated, spine] using state.2.2
    have below := part.callsBelow rule mem
    rw [saturated] at metas below
    refine Term.subterms_induction fun x isPart inside settled σ values => ?_
    have typed : WellTyped S.signature x.1 x.2 := (part.typed rule isRule).2.1.of_mem_subterms isPart
    have parts (y) (isInside : y ∈ x.2.properSubterms x.1) : C.Always C θ γ y.1 y.2 :=
      inside y isInside fun z mem => settled z (.tail _ (subterms_subset y isInside mem))
    by_cases isCall : x.2.startsWith wanted
    · exact settled x List.mem_cons_self isCall σ (admits_iff.2 values) ⟨⟩
        (holds_of_parts typed closed isCall (isSort mem isPart isCall) values parts)
    · exact C.of_parts typed closed
        (fun g head => (below x isPart g head).resolve_left (by simpa [Term.startsWith, head] using isCall))
        (fun M used => metas M (Term.metas_of_mem_subterms (Δ := x.1) isPart used)) parts σ values
  refine ⟨fun _ t state _ u descent => ?_, fun rule mem _ θ γ closed state x isPart settled => ?_,
    fun rule mem _ θ γ closed state settled => computable mem closed state _ List.mem_cons_self settled _ (.nil _)⟩
  · obtain ⟨f, τ, args, i, a, vs, rfl, found, _, _, types, values, rfl⟩ := descent.spine
    have argument := state.2.2 a (by simpa using List.mem_of_getElem? found)
    have full : C.Args vs a.type.inputs := ⟨values, types⟩
    exact weighable_of_computable noEliminator ends (C.apps_full argument full)
      (by rw [(full.typed (C.typed argument)).2]; trivial)
  · have parts (y) (isInside : y ∈ x.2.properSubterms x.1) : C.Always C θ γ y.1 y.2 :=
      computable mem closed state y (mem_subterms_of_proper isPart isInside)
        fun z mem => settled z (subterms_subset y isInside mem)
    have typed : WellTyped S.signature x.1 x.2 := (part.typed rule (System.mem_rulesOf.1 mem).1).2.1.of_mem_subterms isPart
    exact ⟨fun a isOperand σ admits => parts _ (mem_properSubterms_of_operand isOperand) σ (admits_iff.1 admits),
      fun isCall σ admits => ⟨⟨⟩, holds_of_parts typed closed isCall (isSort mem isPart isCall) (admits_iff.1 admits) parts⟩⟩

/-- The symbols of a layer whose weights are accepted are computable. -/
theorem computable_of_check {weights forms} (part : Part A C wanted) (noEliminator : A.eliminators = [])
    (ends : C.DescentsEnd) (ok : check S wanted (accessibleAt A) weights forms = .ok ()) {f} (isWanted : wanted f) :
    C.Symbol f := fun τ typed => C.of_apps typed fun args full =>
  have whole := full.typed typed
  sound (M := C.model) (v := ⟨⟩) part.typed part.patterns (supports part noEliminator ends (passes_of_check ok))
    (trusts_accessibleAt C _) (passes_of_check ok) ⟨whole.1, by rw [whole.2]; trivial, by simpa using full.1⟩
    (by simpa [Term.startsWith])

end Finis.Weights
