import Finis.Pairs.FirstOrder
import Finis.Pairs.Subterm
import Finis.Pairs.Usable

/-!
# Binder erasure

`x.t` becomes `t`, every variable one constant, and `M[x⃗]` the variable `M`. A filter drops arguments.

**Theorem** (`Erasure.simulates`). If a first-order system has the erasures of the usable rules, and
the two projections, then erasure turns the steps of traces into steps of that system.
-/

namespace Finis
open Certificate FirstOrder

structure Erasure where
  /-- A run of `#` that no symbol's name holds. It makes the new names. -/
  mark : String
  filter : List Filter

def Erasure.of (sig : Signature) (filter : List Filter) : Erasure :=
  let longestRun (name : String) : Nat :=
    (name.foldl (fun (run, best) c => if c = '#' then (run + 1, max best (run + 1)) else (0, best)) (0, 0)).2
  ⟨.ofList (List.replicate ((sig.map (longestRun ·.1)).foldl max 0 + 1) '#'), filter⟩

namespace Erasure
variable (E : Erasure)

def symbol (name : String) (marked : Bool) : String := Name.symbol { text := if marked then name ++ E.mark else name }

def variableSymbol : String := Name.symbol { text := E.mark ++ "var" }

def pairSymbol : String := Name.symbol { text := E.mark ++ "pair" }

/-- The positions that a symbol keeps; `none` if it is not listed, and keeps all. -/
def kept (name : String) (marked : Bool) : Option (List Nat) :=
  (E.filter.find? (·.name = ⟨name, marked.toNat⟩)).map (·.kept)

def regards : Regards := fun name marked index => (E.kept name marked).all (·.any (· - 1 = index))

def keep {α : Type} (name : String) (marked : Bool) (args : List α) : List α :=
  match E.kept name marked with
  | none => args
  | some positions => atPositions positions args

/-- The erasure of a part of a rule, applied to `args`. It fails at each part that is no
second-order pattern. -/
def ofPattern (marked : Bool) : Term Nat → List Erased → Erased
  | .sym f τ, args =>
    if args.length = τ.inputs.length ∧ ∀ input ∈ τ.inputs, ∀ binder ∈ input.inputs, binder.IsSort then
      .app (E.symbol f marked) (E.keep f marked args)
    else .failed
  | .app s t, args => ofPattern marked s (ofPattern false t [] :: args)
  | .bound _ τ, args => if args.isEmpty ∧ τ.IsSort then .app E.variableSymbol [] else .failed
  | .lam _ body, args => if args.isEmpty then ofPattern false body [] else .failed
  | .mvar M inner, args => if args.isEmpty ∧ distinctVariables inner then .var M else .failed

/-- The erasure of a trace, applied to `args`. A list hands these on to its members. -/
def image (marked : Bool) : Term Ground → List FirstOrder.Term → FirstOrder.Term
  | .sym f _, args => .app (E.symbol f marked) (E.keep f marked args)
  | .app s t, args => image marked s (image false t [] :: args)
  | .bound _ _, _ => .app E.variableSymbol []
  | .lam _ body, _ => image false body []
  | .mvar M inner, args =>
    if M.params = [M.result, M.result] then .app E.pairSymbol (inner.map fun member => image false member args)
    else .app E.variableSymbol []

/-- Requires that the rule, or the pair if it is `marked`, has an erasure, and that `R` holds it. -/
def requireErased (R : FirstOrder.System) (step : String) (subject : Unit → String) (marked : Bool)
    (lhs rhs : Term Nat) : Checked Unit := do
  let left := E.ofPattern marked lhs []
  let right := E.ofPattern marked rhs []
  require (lhs.type.IsSort ∧ left.isWhole ∧ right.isWhole ∧ ∀ M ∈ right.metas, M ∈ left.metas) step (subject ())
    "it is not second-order, or its right side is no pattern"
  require (R.holds left right) step (subject ()) "the first-order system lacks this rule"

/-- Requires that `R` holds the erasures of the `rules`, and the two projections. -/
def requireRules (R : FirstOrder.System) (step : String) (rules : List (Rule Nat)) : Checked Unit := do
  checkAll rules fun rule => E.requireErased R step (fun _ => s!"rule {rule.number}") false rule.lhs rule.rhs
  let first : Erased := .var ⟨0, [], default⟩
  let second : Erased := .var ⟨1, [], default⟩
  let pair : Erased := .app E.pairSymbol [first, second]
  require (R.holds pair first ∧ R.holds pair second) step "a projection" "the first-order system lacks this rule"

variable {E} {R : FirstOrder.System} {marked : Bool} {xs ys : List FirstOrder.Term} {s t : Term Ground}

theorem pointwise_keep {α β : Type} {related : α → β → Prop} {f xs ys} (count : xs.length = ys.length)
    (each : ∀ i a b, E.regards f marked i → xs[i]? = some a → ys[i]? = some b → related a b) :
    Pointwise related (E.keep f marked xs) (E.keep f marked ys) := by
  unfold keep
  split
  · next all => exact Pointwise.iff_getElem.2 ⟨count, fun i a b => each i a b (by simp [regards, all])⟩
  · next positions listed =>
    exact pointwise_atPositions count fun position mem a b =>
      each _ a b (by simpa [regards, listed] using ⟨position, mem, rfl⟩)

theorem image_apps (args rest) :
    E.image marked (t.apps args) rest = E.image marked t (args.map (E.image false · []) ++ rest) := by
  induction args generalizing t <;> simp [*, Term.apps_cons, image]

theorem image_steps (steps : Pointwise (Star (Step R)) xs ys) :
    Star (Step R) (E.image marked t xs) (E.image marked t ys) := by
  induction t generalizing marked xs ys with
  | sym =>
    have ⟨count, each⟩ := Pointwise.iff_getElem.1 steps
    simpa [image] using Step.args (pointwise_keep count fun i a b _ => each i a b)
  | app _ _ ih _ => simpa [image] using ih (.cons .refl steps)
  | bound | lam => simpa [image] using .refl
  | mvar M inner ih =>
    simp only [image]
    split
    · exact Step.args (.of_map fun member mem => ih member mem steps)
    · exact .refl

theorem image_subst {σ : Subst Ground} (renames : ∀ i τ, ∃ k υ, σ i τ = .bound k υ) :
    E.image marked (t.subst σ) xs = E.image marked t xs := by
  induction t generalizing marked xs σ with
  | sym => simp
  | bound i τ => obtain ⟨_, _, same⟩ := renames i τ; simp [same, image]
  | app _ _ ihs iht => simp [image, ihs renames, iht renames]
  | lam _ _ ih =>
    simp only [Term.subst, image]
    exact ih fun | 0, _ => ⟨_, _, rfl⟩ | i + 1, τ => by obtain ⟨_, _, same⟩ := renames i τ; simp [same]
  | mvar M inner ih =>
    simp only [Term.subst, image, List.map_map]
    congr 2; exact List.map_congr_left fun member mem => ih member mem renames

/-- Erasure commutes with taking instances. -/
theorem image_instance {t : Term Nat} {θ} {γ : Valuation Ground} {depth erased}
    (whole : (E.ofPattern marked t erased).isWhole) (headed : marked → t.symbol?.isSome)
    (args : Pointwise (fun e x => e.isWhole → e.instantiate (fun M => E.image false (γ (M.subst θ)) []) = x)
      erased xs) :
    (E.ofPattern marked t erased).instantiate (fun M => E.image false (γ (M.subst θ)) []) =
      E.image marked ((t.substTypes θ).fill γ depth) xs := by
  induction t generalizing marked depth erased xs with
  | app s t ihs iht =>
    simpa [ofPattern, image] using ihs whole headed (.cons (fun whole => iht whole nofun .nil) args)
  | sym f τ =>
    simp only [ofPattern] at whole ⊢
    split at whole
    · next fits =>
      have ⟨count, each⟩ := Pointwise.iff_getElem.1 args
      have kept := pointwise_keep (E := E) (f := f) (marked := marked) count fun i a b _ => each i a b
      simp only [if_pos fits, Term.substTypes, Term.fill, image, Erased.instantiate,
        FirstOrder.Term.app.injEq, true_and]
      simp only [Erased.isWhole, List.all_map, List.all_eq_true] at whole
      generalize E.keep f marked erased = left, E.keep f marked xs = right at whole kept
      induction kept with
      | nil => rfl
      | cons first _ ih => rw [List.forall_mem_cons] at whole; rw [List.map_cons, first whole.1, ih whole.2]
    · simp [Erased.isWhole] at whole
  | bound =>
    simp only [ofPattern] at whole ⊢
    split at whole
    · next fits => rw [if_pos fits]; simp [Erased.instantiate, image]
    · simp [Erased.isWhole] at whole
  | lam τ body ih =>
    simp only [ofPattern] at whole ⊢
    split at whole
    · next bare => simpa [bare, image] using ih whole nofun .nil
    · simp [Erased.isWhole] at whole
  | mvar M inner _ =>
    simp only [ofPattern] at whole ⊢
    split at whole
    · next fits =>
      obtain rfl := List.isEmpty_iff.1 fits.1
      obtain rfl : marked = false := by simpa using headed
      cases args
      rw [if_pos fits, Erased.instantiate, Term.substTypes, Term.fill, image_subst]
      refine Subst.push_related (R := fun t _ => ∃ k υ, t = .bound k υ) (ys := inner.map default) (σ' := default) ?_
        fun _ _ => ⟨_, _, rfl⟩
      rw [List.map_map]
      exact .of_map fun arg mem => by obtain ⟨_, _, rfl⟩ := eq_bound_of_distinctVariables fits.2 mem; simp
    · simp [Erased.isWhole] at whole

theorem step_of_erased {step subject lhs rhs} (ok : E.requireErased R step subject marked lhs rhs = .ok ())
    (headed : marked → lhs.symbol?.isSome ∧ rhs.symbol?.isSome) (θ) (γ : Valuation Ground) :
    Step R (E.image marked ((lhs.substTypes θ).fill γ 0) []) (E.image marked ((rhs.substTypes θ).fill γ 0) []) := by
  simp only [requireErased, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok] at ok
  obtain ⟨⟨_, left, right, _⟩, holds⟩ := ok
  rw [← image_instance left (headed · |>.1) .nil, ← image_instance right (headed · |>.2) .nil]
  exact R.step_of_holds holds _

theorem erased_of_rules {step rules} (ok : E.requireRules R step rules = .ok ()) {rule} (mem : rule ∈ rules) :
    E.requireErased R step (fun _ => s!"rule {rule.number}") false rule.lhs rule.rhs = .ok () := by
  simp only [requireRules, Checked.bind_eq_ok, checkAll_eq_ok] at ok
  exact ok.choose_spec.1 rule mem

theorem whole_of_erased {step subject lhs rhs} (ok : E.requireErased R step subject marked lhs rhs = .ok ()) :
    lhs.type.IsSort ∧ (E.ofPattern marked rhs []).isWhole := by
  simp only [requireErased, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok] at ok
  exact ⟨ok.1.1, ok.1.2.2.1⟩

private theorem projections {step rules} (ok : E.requireRules R step rules = .ok ()) (a b : FirstOrder.Term) :
    Step R (.app E.pairSymbol [a, b]) a ∧ Step R (.app E.pairSymbol [a, b]) b := by
  simp only [requireRules, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok] at ok
  let value (M : MetaVar Nat) := if M.name = 0 then a else b
  simpa [Erased.instantiate, value] using And.intro (R.step_of_holds ok.2.1 value) (R.step_of_holds ok.2.2 value)

variable {U : Finis.System} {Γ : Context Ground} {step : String}

private theorem simulates_root (ok : E.requireRules R step U.rules = .ok ())
    (atRoot : TraceRoot U (E.regards · false) Γ s t) (bare : s.type.IsSort → xs = []) :
    Star (Step R) (E.image false s xs) (E.image false t xs) := by
  cases atRoot with
  | rule atRoot =>
    obtain ⟨i, rfl, rfl⟩ := atRoot
    have erased := erased_of_rules ok i.isRule
    obtain rfl := bare (by rw [i.lhs_typed.2, Ty.isSort_subst]; exact (whole_of_erased erased).1)
    exact .single (step_of_erased erased nofun ..)
  | first => simpa [Term.either, image] using .single (projections ok ..).1
  | second => simpa [Term.either, image] using .single (projections ok ..).2
  | disregard symbol ignored =>
    obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
    simp only [image, image_apps]
    refine Step.args (pointwise_keep (by simp) fun i a b regarded atA atB => ?_)
    have other : i ≠ args.length := by rintro rfl; simp [regarded] at ignored
    obtain rfl : a = b := by grind
    exact .refl

theorem simulates (ok : E.requireRules R step U.rules = .ok ()) (steps : TraceSteps U (E.regards · false) Γ s t)
    (typed : WellTyped U.signature Γ s) : Star (Step R) (E.image false s []) (E.image false t []) := by
  have single {Γ s t} (step : Everywhere (TraceRoot U (E.regards · false)) Γ s t) (typed : WellTyped U.signature Γ s)
      (xs) (bare : s.type.IsSort → xs = []) : Star (Step R) (E.image false s xs) (E.image false t xs) := by
    induction step generalizing xs with
    | root atRoot => exact simulates_root ok atRoot bare
    | function _ ih =>
      obtain ⟨hs, _, _, type⟩ := wellTyped_app.1 typed
      simpa [image] using ih hs _ (by simp [type])
    | argument _ ih =>
      simpa [image] using image_steps (.cons (ih (wellTyped_app.1 typed).2.1 [] fun _ => rfl) (star_inList_iff.1 .refl))
    | body _ ih => simpa [image] using ih (wellTyped_lam.1 typed) [] fun _ => rfl
    | @inner _ M _ _ t _ _ ih =>
      have ⟨each, types⟩ := wellTyped_mvar.1 typed
      simp only [image, List.map_append, List.map_cons]
      split
      · next isList =>
        have type : t.type = M.result := by
          simpa [isList] using show t.type ∈ M.params by simp [← types]
        exact (ih (each t (by simp)) xs (type ▸ bare)).map (fun x => FirstOrder.Term.app _ (_ ++ x :: _))
          fun _ _ => Step.inside
      · exact .refl
  induction steps with
  | refl => exact .refl
  | head first _ ih => exact (single first typed [] fun _ => rfl).trans (ih (TraceRoot.typed first typed).1)

end Erasure
end Finis
