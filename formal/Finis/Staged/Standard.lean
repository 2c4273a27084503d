import Finis.Staged.States

/-!
# From computable symbols to termination

The *standard* set of a ground type has the top stage throughout.

**Theorem.** If all symbols are computable, each well-typed term lies in the standard set of its
type, and so terminates.
-/

namespace Finis.Staged.Setting
variable (M : Setting)

def standardSort : Srt Ground → Terms
  | .var a => nomatch a
  | .con K args => M.mem K M.top (args.map fun arg => standardSort arg)

def standard : Ty Ground → Terms
  | .sort s => M.standardSort s
  | .arrow input output => Arrow M.system (standard input) (standard output)

variable {M}

theorem standardSort_strong (s : Srt Ground) : M.Strong (M.standardSort s) := by
  induction s with
  | var a => exact nomatch a
  | con K args ih =>
    have all : ∀ X ∈ args.map M.standardSort, M.Strong X := List.forall_mem_map.2 ih
    rw [standardSort]
    exact .mk K (fun X mem => (all X mem).candidate) fun _ _ X found => all X (List.mem_of_getElem? found)

theorem standard_saturated (headed : M.system.Headed) : ∀ τ, Saturated M.system (M.standard τ)
  | .sort s => (standardSort_strong s).candidate.saturated
  | .arrow input output => Arrow.saturated headed (standard_saturated headed input) (standard_saturated headed output)

theorem meaning_unbounded {v : Environment} {θ : Nat → Srt Ground} {τ : Ty Nat}
    (standard : ∀ a ∈ τ.vars, v.types a = M.standardSort (θ a)) :
    M.meaning v (unbounded τ) = M.standard (τ.subst θ) := by
  induction τ with
  | arrow input output ihInput ihOutput =>
    rw [Ty.vars, List.forall_mem_append] at standard
    rw [unbounded, stagedType, meaning_arrow, ihInput standard.1, ihOutput standard.2]; rfl
  | sort s =>
    simp only [stagedType, Ty.subst, Setting.standard, Ty.vars] at standard ⊢
    induction s with
    | var a => simpa [Srt.vars] using standard
    | con K args ih =>
      rw [Srt.vars, List.forall_mem_flatten, List.forall_mem_map] at standard
      rw [stagedSort, meaning_con, Srt.subst, standardSort, List.map_map, List.map_map]
      exact congrArg _ (List.map_congr_left fun arg mem => ih arg mem (standard arg mem))

/-- A term is standard if it maps all its standard arguments to a standard term. -/
theorem standard_of_apps (headed : M.system.Headed) {τ : Ty Ground} {u}
    (typed : HasType M.system.signature [] u τ)
    (maps : ∀ args, Pointwise M.standard τ.inputs args → WellTyped M.system.signature [] (u.apps args) →
      M.standardSort τ.result (u.apps args)) : M.standard τ u := by
  induction τ generalizing u with
  | sort s => exact maps [] .nil typed.1
  | arrow input output _ ih =>
    exact Arrow.intro headed (standard_saturated headed _) (standard_saturated headed _) typed
      fun s member argument => ih (HasType.app typed argument) fun args all => maps (s :: args) (.cons member all)

theorem Computable.standard (valid : M.Valid) {f τ} (computable : M.Computable f)
    (typed : WellTyped M.system.signature [] (.sym f τ)) : M.standard τ (.sym f τ) := by
  obtain ⟨d, θ, found, rfl⟩ := wellTyped_sym.1 typed
  have declared : M.declared f = d.type := by simp [declaredType, found]
  let v : Environment := ⟨fun a => M.standardSort (θ a), fun _ => M.top⟩
  have atInfinity (T : StagedType) : M.meaning v T.atInfinity = M.meaning v T := by
    simp only [meaning_subst, instantiate, meaning_var]; rfl
  have unbounded (σ : Ty Nat) : M.meaning v (unbounded σ) = M.standard (σ.subst θ) :=
    meaning_unbounded fun _ _ => rfl
  refine standard_of_apps valid.headed ⟨typed, rfl⟩ fun args all applied => ?_
  have arguments : Pointwise (M.meaning v) ((M.inputs f).map StagedType.atInfinity) args := by
    simpa only [valid.inputs_eq, declared, Ty.inputs_subst, Lists.map_left, unbounded] using all
  have goal := computable v _ args ⟨applied,
    ⟨fun _ => (standardSort_strong _).candidate, fun _ _ => standardSort_strong _⟩,
    by simpa only [Lists.map_left, atInfinity] using arguments⟩
  rw [← atInfinity, valid.result_eq, declared] at goal
  rw [Ty.result_subst]
  exact (congrFun (unbounded (.sort d.type.result)) _).mp goal

theorem Valid.standard (valid : M.Valid) (computable : ∀ f, M.Computable f) {Γ} {t : Term Ground}
    (typed : WellTyped M.system.signature Γ t) {σ : Subst Ground} (values : σ.WellTyped M.system.signature Γ [])
    (standard : ∀ i τ, Γ[i]? = some τ → M.standard τ (σ i τ)) : M.standard t.type (t.subst σ) := by
  have saturated := standard_saturated valid.headed
  have closed := (typed.subst values).1
  induction typed generalizing σ with
  | sym => rw [Term.subst] at closed ⊢; exact (computable _).standard valid closed
  | bound found => simpa using standard _ _ found
  | app function argument type ihFunction ihArgument =>
    have maps := ihFunction values standard (function.subst values).1
    rw [type] at maps
    rw [Term.subst] at closed
    rw [Term.type_app type, Term.subst]
    exact maps.2 _ (ihArgument values standard (argument.subst values).1) closed
  | lam body ih =>
    rw [Term.subst] at closed ⊢
    refine Arrow.lam valid.headed (saturated _) (saturated _) closed fun s member typed => ?_
    rw [Term.subst1_under]
    refine ih (values.cons typed) (fun i τ found => ?_) (body.subst (values.cons typed)).1
    cases i with
    | zero => cases found; exact member
    | succ i => exact standard i τ found
  | mvar args _ ih =>
    rw [Term.subst] at closed ⊢
    exact (saturated _).mvar valid.headed closed <| List.forall_mem_map.2 fun arg mem =>
      ((saturated _).terminating (ih arg mem values standard ((args arg mem).subst values).1)).sn

theorem Valid.terminates (valid : M.Valid) (computable : ∀ f, M.Computable f) {t : Term Ground}
    (typed : WellTyped M.system.signature [] t) : SN (Red M.system []) t := by
  have member := valid.standard computable typed (.nil (.shift 0)) (by simp)
  rw [Term.subst_id] at member
  exact ((standard_saturated valid.headed _).terminating member).sn

end Finis.Staged.Setting
