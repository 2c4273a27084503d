import Finis.FiniteModel.Value
import Finis.Terms.Eval

/-!
# The values of terms with metavariables

**Theorem** (`Algebra.exists_assignment`). For each instance of some terms, one of their finitely many
assignments gives the values of that instance, wherever it gives any.
-/

namespace Finis.FiniteModel
variable {D : Type}

/-- All lists of `length` of the `items`. -/
def tuples (items : List D) : (length : Nat) → List (List D)
  | 0 => [[]]
  | length + 1 => items.flatMap fun item => (tuples items length).map (item :: ·)

theorem mem_tuples {items : List D} (all : ∀ d, d ∈ items) (tuple : List D) : tuple ∈ tuples items tuple.length := by
  induction tuple with
  | nil => exact .head _
  | cons d _ ih => exact List.mem_flatMap.2 ⟨d, all d, List.mem_map_of_mem ih⟩

abbrev Assignment (D : Type) := List (MetaVar Nat × D)

namespace Algebra
variable [Inhabited D] (A : Algebra D)

/-- The value of a term whose bound variables are all `point`. It has none if that depends on more than
the assignment. The size of the term is enough `fuel`. -/
def evaluate (assignment : Assignment D) (point : D) : (fuel : Nat) → Term Nat → Option D
  | 0, _ => none
  | _ + 1, .bound _ _ => some point
  | _ + 1, .mvar M args => if args.isEmpty ∧ M.result.IsSort then (assignment.find? (·.1 = M)).map (·.2) else none
  | fuel + 1, .lam _ body => evaluate assignment point fuel body
  | fuel + 1, t => t.symbol?.bind fun f =>
    let values := (A.regarded f).map fun i => (t.args[i]?.filter (·.type.IsSort)).bind (evaluate assignment point fuel)
    if t.type.IsSort ∧ values.all (·.isSome) then some (A.table f (values.map (·.getD default))) else none

/-- The metavariables that `evaluate` looks up. -/
def unknowns : (fuel : Nat) → Term Nat → List (MetaVar Nat)
  | 0, _ => []
  | _ + 1, .mvar M args => if args.isEmpty ∧ M.result.IsSort then [M] else []
  | fuel + 1, .lam _ body => unknowns fuel body
  | fuel + 1, t => ((t.symbol?.map A.regarded).getD []).flatMap fun i => (t.args[i]?.map (unknowns fuel)).getD []

def assignments (all : List D) (terms : List (Term Nat)) : List (Assignment D) :=
  let metas := (terms.flatMap fun t => A.unknowns t.size t).eraseDups
  (tuples all metas.length).map metas.zip

variable {A} {sig : Signature} {θ : Nat → Srt Ground} {γ : Valuation Ground} {Γ : Context Ground}

theorem evaluate_sound {assignment : Assignment D} {outer : Environment D} {point fuel t v Δ env}
    (hγ : γ.WellTyped sig Γ) (assigns : ∀ entry ∈ assignment, entry.2 = A.number default outer (γ (entry.1.subst θ)))
    (typed : WellTyped sig Δ t) (bound : ∀ i τ, Δ[i]? = some τ → env i (τ.subst θ) = constant point (τ.subst θ))
    (beyond : ∀ i, env (i + Δ.length) = outer i) (known : A.evaluate assignment point fuel t = some v) :
    A.number point env ((t.substTypes θ).fill γ Δ.length) = v := by
  have type {Δ t} (typed : WellTyped sig Δ t) : ((t.substTypes θ).fill γ Δ.length).type = t.type.subst θ := by
    simpa using ((typed.substTypes θ).fill hγ).2
  induction fuel generalizing t v Δ env with
  | zero => cases known
  | succ fuel ih =>
  rw [evaluate.eq_def] at known
  split at known <;> cases ‹fuel + 1 = _›
  · cases known
    rw [number_eq (type typed)]
    simp [value, bound _ _ (wellTyped_bound.1 typed)]
  · obtain ⟨bare, known⟩ := Option.ite_none_right_eq_some.1 known
    obtain ⟨entry, found, rfl⟩ := Option.map_eq_some_iff.1 known
    have same := List.find?_some found
    obtain rfl := of_decide_eq_true same
    obtain rfl := List.isEmpty_iff.1 bare.1
    have shifted : (γ (entry.1.subst θ)).subst (.shift Δ.length) = (γ (entry.1.subst θ)).rename (· + Δ.length) :=
      (Term.rename_eq_subst ..).symm
    rw [assigns entry (List.mem_of_find?_eq_some found), number_eq (type typed), number_eq (hγ _).2]
    simp only [Term.substTypes, Term.fill, List.map_nil, Subst.push_nil, shifted, value_rename, beyond]
    exact observe_sort ((Ty.isSort_subst θ _).2 bare.2) ..
  · next τ body =>
    have inner := ih (env := env.cons (inject (τ.subst θ) (constant point (τ.subst θ)))) (wellTyped_lam.1 typed)
      (fun | 0, _, found => by cases found; simp | i + 1, ρ, found => bound i ρ found) beyond known
    rw [number_eq (type (wellTyped_lam.1 typed))] at inner
    rw [number_eq (type typed), Term.substTypes, Term.fill]
    exact inner
  · obtain ⟨f, symbol, known⟩ := Option.bind_eq_some_iff.1 known
    obtain ⟨⟨isSort, all⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 known
    obtain ⟨sort, sortEq⟩ := Ty.isSort_iff.1 ((Ty.isSort_subst θ _).2 isSort)
    obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
    rw [number_eq ((type typed).trans sortEq), value_call (f := f) (by simp)]
    refine congrArg (A.table f) ?_
    rw [List.map_map]
    refine List.map_congr_left fun i mem => ?_
    obtain ⟨w, evaluated⟩ := Option.isSome_iff_exists.1 (List.all_eq_true.1 all _ (List.mem_map_of_mem mem))
    rw [Function.comp_apply, evaluated]
    obtain ⟨arg, found, inner⟩ := Option.bind_eq_some_iff.1 evaluated
    obtain ⟨isArg, argSort⟩ := Option.filter_eq_some_iff.1 found
    have argTyped := typed.arg (List.mem_of_getElem? isArg)
    have anywhere : A.number default env ((arg.substTypes θ).fill γ Δ.length) = A.number point env _ :=
      observe_sort (type argTyped ▸ (Ty.isSort_subst θ _).2 (of_decide_eq_true argSort)) ..
    simpa [show args[i]? = some arg by simpa using isArg] using anywhere.trans (ih argTyped bound beyond inner)

theorem exists_assignment {all : List D} (complete : ∀ d, d ∈ all) (terms) (θ) (hγ : γ.WellTyped sig Γ) (env) :
    ∃ assignment ∈ A.assignments all terms, ∀ point fuel t v, WellTyped sig [] t →
      A.evaluate assignment point fuel t = some v → A.number point env ((t.substTypes θ).fill γ 0) = v := by
  unfold assignments
  generalize List.eraseDups (α := MetaVar Nat) _ = metas
  have mem := mem_tuples complete (metas.map fun M => A.number default env (γ (M.subst θ)))
  rw [List.length_map] at mem
  refine ⟨_, List.mem_map_of_mem mem, fun point fuel t v typed => evaluate_sound (outer := env) hγ ?_ typed nofun fun _ => rfl⟩
  clear mem
  induction metas with
  | nil => nofun
  | cons _ _ ih => exact List.forall_mem_cons.2 ⟨rfl, ih⟩

end Algebra
end Finis.FiniteModel
