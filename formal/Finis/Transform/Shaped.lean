import Finis.Transform.Regular

/-!
# Induction on second-order terms

A well-typed flat term is a variable, a metavariable, an abstraction, or a symbol with all its
arguments. A step in it is at the root, in the body, or in one argument.
-/

namespace Finis.Transform

attribute [-simp] Ty.IsSort

variable {V : Type} {sig : Signature} {S : System} {Γ : Context V} {s t : Term V} {atomic : Bool}

/-- `f`, at an instance `τ` of its declared type, takes just these arguments. -/
def IsCall (sig : Signature) (f : String) (τ : Ty V) (args : List (Term V)) : Prop :=
  (∃ d θ, sig.lookup f = some d ∧ τ = d.type.subst θ) ∧ τ.inputs = args.map Term.type

inductive Shaped (sig : Signature) (atomic : Bool) : Context V → Term V → Prop where
  | bound {Γ i s} : Γ[i]? = some (.sort s) → Shaped sig atomic Γ (.bound i (.sort s))
  | mvar {Γ M args} : WellTyped sig Γ (.mvar M args) → flat atomic 0 (.mvar M args) →
      (∀ arg ∈ args, Shaped sig atomic Γ arg) → Shaped sig atomic Γ (.mvar M args)
  | lam {Γ τ body} : Shaped sig atomic (τ :: Γ) body → Shaped sig atomic Γ (.lam τ body)
  | call {Γ f τ args} : IsCall sig f τ args → (∀ arg ∈ args, Shaped sig atomic Γ arg) →
      Shaped sig atomic Γ ((Term.sym f τ).apps args)

theorem type_apps {args : List (Term V)} {τ} (type : t.type = .arrows (args.map Term.type) τ) :
    (t.apps args).type = τ := by
  induction args generalizing t with
  | nil => exact type
  | cons arg rest ih => exact ih (Term.type_app type)

@[simp] theorem IsCall.type {f τ} {args : List (Term V)} (call : IsCall sig f τ args) :
    ((Term.sym f τ).apps args).type = .sort τ.result :=
  type_apps (by rw [← call.2, Ty.arrows_inputs_result]; rfl)

theorem shaped_of_flat (typed : WellTyped sig Γ t) (isFlat : flat atomic 0 t) :
    Shaped sig atomic Γ t := by
  induction t using Term.spineInduction generalizing Γ with
  | sym f τ args ih =>
    obtain ⟨⟨head, type⟩, argsTyped⟩ := typed.of_apps
    obtain ⟨count, argsFlat⟩ := flat_apps.1 isFlat
    refine .call ⟨wellTyped_sym.1 head, ?_⟩
      fun arg mem => ih arg mem (argsTyped arg mem) (argsFlat arg mem)
    have inputs := congrArg Ty.inputs type
    simp only [Term.type_sym, Ty.inputs_arrows] at inputs
    simpa [inputs] using count
  | bound i τ args =>
    obtain ⟨⟨rfl, isSort⟩, -⟩ := by simpa [flat_apps] using isFlat
    obtain ⟨s, rfl⟩ := Ty.isSort_iff.1 isSort
    exact .bound (wellTyped_bound.1 typed)
  | lam τ body args ih =>
    obtain ⟨⟨rfl, inBody⟩, -⟩ := by simpa [flat_apps] using isFlat
    exact .lam (ih (wellTyped_lam.1 typed) inBody)
  | mvar M inner args ih =>
    obtain ⟨none, -, -, -, each⟩ := flat_mvar.1 (flat_apps.1 isFlat).1
    obtain rfl : args = [] := by simpa using none
    exact .mvar typed isFlat fun arg mem => ih arg mem ((wellTyped_mvar.1 typed).1 arg mem)
      (each arg mem)

theorem Shaped.typed (shaped : Shaped sig atomic Γ t) : WellTyped sig Γ t := by
  induction shaped with
  | bound found => exact .bound found
  | mvar typed => exact typed
  | lam _ ih => exact .lam ih
  | @call _ f τ args call _ ih =>
    exact (hasType_apps (τ := .sort τ.result)).2
      ⟨⟨wellTyped_sym.2 call.1, by rw [← call.2, Ty.arrows_inputs_result]; rfl⟩, ih⟩ |>.1

theorem Shaped.isFlat (shaped : Shaped sig atomic Γ t) : flat atomic 0 t := by
  induction shaped with
  | bound => rw [flat]; rfl
  | mvar _ isFlat => exact isFlat
  | lam _ ih => simpa using ih
  | call call _ ih => exact flat_apps.2 ⟨by simp [call.2], ih⟩

/-- A metavariable of a flat term has a sort, and so have its arguments. -/
theorem sorts_of_mvar {M} {args : List (Term V)} (typed : WellTyped sig Γ (.mvar M args))
    (isFlat : flat atomic 0 (.mvar M args)) : M.result.IsSort ∧ ∀ arg ∈ args, arg.type.IsSort :=
  have ⟨_, result, params, _⟩ := flat_mvar.1 isFlat
  ⟨result, fun _ mem => params _ ((wellTyped_mvar.1 typed).2 ▸ List.mem_map_of_mem mem)⟩

theorem isSort_of_mem_metas {more M} (isFlat : flat atomic more t) (mem : M ∈ t.metas) :
    M.result.IsSort := by
  induction t generalizing more with
  | sym | bound => simp at mem
  | app s t ihs iht =>
    obtain ⟨hs, ht⟩ := by simpa using isFlat
    exact (by simpa using mem : _ ∨ _).elim (ihs hs) (iht ht)
  | lam τ body ih =>
    obtain ⟨-, inBody⟩ := by simpa using isFlat
    exact ih inBody (by simpa using mem)
  | mvar N args ih =>
    obtain ⟨-, result, -, -, each⟩ := flat_mvar.1 isFlat
    rcases (by simpa [← List.flatMap_def] using mem : M = N ∨ ∃ arg ∈ args, M ∈ arg.metas) with
      rfl | ⟨arg, isArg, inArg⟩
    · exact result
    · exact ih arg isArg (each arg isArg) inArg

theorem step_of_call (regular : Regular S) {f τ args} (call : IsCall S.signature f τ args)
    (step : Rewrites S Γ ((Term.sym f τ).apps args) t) :
    ByRule S Γ ((Term.sym f τ).apps args) t ∨
      ∃ args', InList (Rewrites S Γ) args args' ∧ t = (Term.sym f τ).apps args' := by
  have whole (own rest v) (split : args = own ++ rest)
      (step : ByRule S Γ ((Term.sym f τ).apps own) v) :
      ByRule S Γ ((Term.sym f τ).apps args) (v.apps rest) := by
    have isSort := regular.isSort step
    rw [type_apps (τ := .arrows (rest.map Term.type) (.sort τ.result)) (by
      rw [← Ty.arrows_append, ← List.map_append, ← split, ← call.2, Ty.arrows_inputs_result]
      rfl)] at isSort
    cases rest with
    | nil => simpa [split] using step
    | cons => cases isSort
  rcases step.of_apps with inner | ⟨_, inner, rfl⟩ | ⟨first, own, rest, v, split, atPrefix, rfl⟩
  · exact .inr inner
  · cases inner with | root step => exact .inl (whole [] args _ rfl step)
  · exact .inl (whole _ rest v split atPrefix)

theorem Shaped.step_induction {P : Context V → Term V → Term V → Prop} (regular : Regular S)
    (root : ∀ Γ (i : Instance S Γ), flat true 0 i.lhs → P Γ i.lhs i.rhs)
    (body : ∀ Γ τ s t, P (τ :: Γ) s t → P Γ (.lam τ s) (.lam τ t))
    (argument : ∀ Γ f τ before s t after, IsCall S.signature f τ (before ++ s :: after) →
      (∀ arg ∈ before ++ s :: after, Shaped S.signature true Γ arg) → P Γ s t →
      P Γ ((Term.sym f τ).apps (before ++ s :: after)) ((Term.sym f τ).apps (before ++ t :: after)))
    (shaped : Shaped S.signature true Γ s) (step : Rewrites S Γ s t) : P Γ s t := by
  have atRoot {Γ s t} (shaped : Shaped S.signature true Γ s) (step : ByRule S Γ s t) : P Γ s t := by
    obtain ⟨i, rfl, rfl⟩ := step
    exact root Γ i shaped.isFlat
  induction shaped generalizing t with
  | bound found => cases step with | root step => exact atRoot (.bound found) step
  | mvar typed isFlat each =>
    cases anywhere_of_flat step isFlat with
    | root step => exact atRoot (.mvar typed isFlat each) step
  | lam inBody ih =>
    cases step with
    | root step => exact atRoot (.lam inBody) step
    | body step => exact body _ _ _ _ (ih step)
  | call call each ih =>
    rcases step_of_call regular call step with step | ⟨_, inner, rfl⟩
    · exact atRoot (.call call each) step
    · obtain ⟨before, a, b, after, rfl, rfl, inArg⟩ := InList.iff_split.1 inner
      exact argument _ _ _ _ _ _ _ call each (ih a (by simp) inArg)

end Finis.Transform
