import Finis.Terms.Star
import Finis.Terms.Types

/-!
# First-order systems

A system that terminates still does so if one may pass to a subterm between steps. A system that
holds a rule up to the names of its variables makes each step of that rule.
-/

namespace Finis.FirstOrder
variable {R : System} {s t u : Term}

theorem Step.args {f : String} {xs ys : List Term} (h : Pointwise (Star (Step R)) xs ys) :
    Star (Step R) (.app f xs) (.app f ys) :=
  (star_inList_iff.2 h).map (Term.app f) fun _ _ step => by
    obtain ⟨_, _, _, _, rfl, rfl, inner⟩ := InList.iff_split.1 step
    exact .inside inner

/-- `Contains t u`: `u` is `t` or a subterm of it. -/
inductive Contains : Term → Term → Prop where
  | refl {t : Term} : Contains t t
  | arg {f args} {t u : Term} : t ∈ args → Contains t u → Contains (.app f args) u

theorem Contains.trans (first : Contains s t) (second : Contains t u) : Contains s u := by
  induction first with
  | refl => exact second
  | arg mem _ ih => exact .arg mem (ih second)

theorem Contains.step (h : Contains s t) (step : Step R t u) : ∃ s', Step R s s' ∧ Contains s' u := by
  induction h with
  | refl => exact ⟨_, step, .refl⟩
  | arg mem _ ih =>
    obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
    obtain ⟨_, inner, contains⟩ := ih step
    exact ⟨_, .inside inner, .arg (by simp) contains⟩

/-- `s` reduces to a term that contains `t`. -/
def Leads (R : System) (s t : Term) : Prop := ∃ u, Star (Step R) s u ∧ Contains u t

theorem Leads.of_star (h : Star (Step R) s t) : Leads R s t := ⟨t, h, .refl⟩

theorem Leads.of_contains (h : Contains s t) : Leads R s t := ⟨s, .refl, h⟩

theorem Leads.trans : Leads R s t → Leads R t u → Leads R s u := by
  rintro ⟨a, first, inA⟩ ⟨b, second, inB⟩
  induction second generalizing a with
  | refl => exact ⟨a, first, inA.trans inB⟩
  | head step _ ih =>
    obtain ⟨a', outer, inA'⟩ := inA.step step
    exact ih a' (first.tail outer) inA' inB

/-- One step, and any number of steps and passages to subterms before it. -/
def Advances (R : System) (s u : Term) : Prop := ∃ t, Leads R s t ∧ Step R t u

theorem Terminates.advances (h : Terminates R) (t : Term) : SN (Advances R) t := by
  have steps : SN (Step R) t := SN.iff_no_sequence.2 fun ⟨sequence, _, all⟩ => h ⟨sequence, all⟩
  refine steps.plus.of_simulation (R := fun part whole => Contains whole part) ?_ .refl
  rintro part next whole contains ⟨middle, leads, step⟩
  obtain ⟨reduct, before, inside⟩ := (Leads.of_contains contains).trans leads
  obtain ⟨result, last, inResult⟩ := inside.step step
  exact ⟨result, before.then_plus (.single last), inResult⟩

def Term.variables : Term → List String
  | .var x => [x]
  | .app _ args => (args.map fun arg => arg.variables).flatten

end FirstOrder

/-- What the erasure leaves of a side of a rule. `failed` stands for a part that has no erasure. -/
inductive Erased where
  | var (M : MetaVar Nat)
  | app (symbol : String) (args : List Erased)
  | failed

namespace Erased

@[induction_eliminator]
theorem induction {P : Erased → Prop} (var : ∀ M, P (.var M))
    (app : ∀ f args, (∀ arg ∈ args, P arg) → P (.app f args)) (failed : P .failed) : ∀ e, P e
  | .var M => var M
  | .app f args => app f args fun arg _ => Erased.induction var app failed arg
  | .failed => failed

def isWhole : Erased → Bool
  | .var _ => true
  | .app _ args => (args.map fun arg => arg.isWhole).all id
  | .failed => false

def metas : Erased → List (MetaVar Nat)
  | .var M => [M]
  | .app _ args => (args.map fun arg => arg.metas).flatten
  | .failed => []

def instantiate (value : MetaVar Nat → FirstOrder.Term) : Erased → FirstOrder.Term
  | .var M => value M
  | .app f args => .app f (args.map fun arg => arg.instantiate value)
  | .failed => .var ""

mutual
/-- Whether the two terms are equal, but for variables that are `partners`. -/
def isCopy (partners : MetaVar Nat → String → Bool) : Erased → FirstOrder.Term → Bool
  | .var M, .var x => partners M x
  | .app f args, .app g others => f == g && areCopies partners args others
  | _, _ => false
def areCopies (partners : MetaVar Nat → String → Bool) : List Erased → List FirstOrder.Term → Bool
  | [], [] => true
  | arg :: args, other :: others => isCopy partners arg other && areCopies partners args others
  | _, _ => false
end

theorem isCopy_sound {partners value σ} (same : ∀ M x, partners M x = true → σ x = value M)
    {e : Erased} {t} (h : e.isCopy partners t) : t.subst σ = e.instantiate value := by
  induction e generalizing t with
  | var M =>
    cases t <;> simp [isCopy, FirstOrder.Term.subst, instantiate] at h ⊢
    exact same _ _ h
  | failed => simp [isCopy] at h
  | app f args ih =>
    cases t with
    | var => simp [isCopy] at h
    | app g others =>
      simp only [isCopy, Bool.and_eq_true, beq_iff_eq] at h
      obtain ⟨rfl, copies⟩ := h
      simp only [FirstOrder.Term.subst, instantiate, FirstOrder.Term.app.injEq, true_and]
      induction args generalizing others with
      | nil => cases others <;> simp [areCopies] at copies ⊢
      | cons arg args rest =>
        rw [List.forall_mem_cons] at ih
        cases others <;> simp [areCopies] at copies ⊢
        exact ⟨ih.1 copies.1, rest ih.2 _ copies.2⟩

end Erased

/-- Whether `R` has the rule `lhs → rhs`, up to the names of variables. Two variables are partners
if they first occur at the same place of the left sides. -/
def FirstOrder.System.holds (R : FirstOrder.System) (lhs rhs : Erased) : Bool :=
  let metas := lhs.metas
  R.any fun given =>
    let partners M x := metas[given.1.variables.idxOf x]? = some M ∧
      metas.idxOf M = given.1.variables.idxOf x
    lhs.isCopy (partners · ·) given.1 && rhs.isCopy (partners · ·) given.2

theorem FirstOrder.System.step_of_holds {R : FirstOrder.System} {lhs rhs : Erased}
    (h : R.holds lhs rhs) (value) : Step R (lhs.instantiate value) (rhs.instantiate value) := by
  simp only [holds, List.any_eq_true, Bool.and_eq_true] at h
  obtain ⟨given, mem, left, right⟩ := h
  let σ x := (lhs.metas[given.1.variables.idxOf x]?.map value).getD (.var x)
  rw [← Erased.isCopy_sound (σ := σ) (by simp +contextual [σ]) left,
    ← Erased.isCopy_sound (σ := σ) (by simp +contextual [σ]) right]
  exact .root σ mem

end Finis
