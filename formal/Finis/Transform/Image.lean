import Finis.Certificate.Transform
import Finis.Transform.Shaped
import Finis.Typing.Decide

/-!
# The image of a type and of a term

**Theorem** (`Valid.typed`, `Valid.isFlat`). The image of a second-order term is a second-order
term of the target, and has the image of its type.
-/

namespace Finis.Transform

open Certificate Typing

variable {V W : Type} {target : Signature} {Γ : Context V} {t : Term V} {atomic : Bool}

structure Mapping where
  source : Signature
  sorts : List SortImage
  /-- The image of `f(x.X0[x], …)`, with the type variables of the declaration of `f`. -/
  body : String → Term Nat

namespace Mapping

variable (T : Mapping)

def constructor (name : String) (args : List (Srt V)) : Srt V :=
  match T.sorts.find? fun entry => entry.name = name ∧ entry.parameters.length = args.length with
  | some entry => entry.image.subst fun i => args[i]?.getD (.con "" [])
  | none => .con name args

@[simp] def sort : Srt V → Srt V
  | .var a => .var a
  | .con name args => T.constructor name (args.map fun arg => sort arg)

@[simp] def type : Ty V → Ty V
  | .sort s => .sort (T.sort s)
  | .arrow input output => .arrow (type input) (type output)

def metavariable (M : MetaVar V) : MetaVar V := ⟨M.name, M.params.map T.type, T.type M.result⟩

theorem sort_subst (θ : V → Srt W) (s : Srt V) :
    T.sort (s.subst θ) = (T.sort s).subst fun a => T.sort (θ a) := by
  have commutes (η : V → Srt W) (name) (args : List (Srt V)) :
      (T.constructor name args).subst η = T.constructor name (args.map (Srt.subst η)) := by
    simp only [constructor, List.length_map]
    split
    · rw [Srt.subst_subst]; congr 1; funext i; cases found : args[i]? <;> simp [found]
    · simp
  induction s with
  | var a => simp
  | con name args ih =>
    simp only [Srt.subst, sort, commutes, List.map_map]
    exact congrArg _ (List.map_congr_left ih)

theorem type_subst (θ : V → Srt W) (τ : Ty V) :
    T.type (τ.subst θ) = (T.type τ).subst fun a => T.sort (θ a) := by
  induction τ <;> simp [sort_subst, *]

@[simp] theorem inputs_type (τ : Ty V) : (T.type τ).inputs = τ.inputs.map T.type := by
  induction τ <;> simp [*]

@[simp] theorem result_type (τ : Ty V) : (T.type τ).result = T.sort τ.result := by
  induction τ <;> simp [*]

@[simp] theorem isSort_type (τ : Ty V) : (T.type τ).IsSort ↔ τ.IsSort := by cases τ <;> simp

/-- The body of `f` for an occurrence of the type `τ`. -/
def bodyAt (f : String) (τ : Ty V) : Term V :=
  let declared := ((T.source.lookup f).map (·.type)).getD default
  (T.body f).substTypes fun a => T.sort (assignment (typeBindings declared τ) a)

/-- Metavariable `k` stands for argument `k`. -/
def byPlace (args : List (Term V)) : Valuation V := fun M => args[M.name]?.getD default

/-- The image of a term that is applied to arguments, given their images. The image of an
abstraction is that of its body: the binders come from the place where it is used. -/
def onto : Term V → List (Term V) → Term V
  | .sym f τ, args => (T.bodyAt f τ).fill (byPlace args) 0
  | .bound i τ, _ => .bound i (T.type τ)
  | .app s t, args => onto s (onto t [] :: args)
  | .lam _ body, _ => onto body []
  | .mvar M args, _ => .mvar (T.metavariable M) (args.map fun arg => onto arg [])

def term (t : Term V) : Term V := T.onto t []

@[simp] theorem term_bound (i) (τ : Ty V) : T.term (.bound i τ) = .bound i (T.type τ) := by
  simp [term, onto]

@[simp] theorem term_lam (τ) (body : Term V) : T.term (.lam τ body) = T.term body := by
  simp [term, onto]

@[simp] theorem term_mvar (M) (args : List (Term V)) :
    T.term (.mvar M args) = .mvar (T.metavariable M) (args.map T.term) := by
  simp [term, onto]

@[simp] theorem term_call (f τ) (args : List (Term V)) :
    T.term ((Term.sym f τ).apps args) = (T.bodyAt f τ).fill (byPlace (args.map T.term)) 0 := by
  have spine (t : Term V) : T.onto (t.apps args) [] = T.onto t (args.map T.term) := by
    induction args generalizing t <;> simp [*, Term.apps_cons, onto, term]
  rw [term, spine, onto]

/-- The binders around the image of `t`: its own, and the images of `Γ`. -/
abbrev scope (Γ : Context V) (t : Term V) : Context V :=
  (t.type.inputs.map T.type).reverse ++ Γ.map T.type

end Mapping

/-- Matching a declared type finds the sorts of its instance. -/
theorem assignment_typeBindings (τ : Ty Nat) (θ : Nat → Srt V) (a : Nat) :
    assignment (typeBindings τ (τ.subst θ)) a = if a ∈ τ.vars then θ a else .con "" [] := by
  have sorts (s : Srt Nat) : sortBindings s (s.subst θ) = s.vars.map fun a => (a, θ a) := by
    induction s with
    | var a => simp [sortBindings, Srt.vars]
    | con name args ih =>
      simp only [Srt.subst, sortBindings, Srt.vars, List.zipWith_map, List.zipWith_self,
        List.map_flatten, List.map_map]
      exact congrArg _ (List.map_congr_left ih)
  have types : typeBindings τ (τ.subst θ) = τ.vars.map fun a => (a, θ a) := by
    induction τ <;> simp [typeBindings, Ty.vars, *]
  rw [assignment, types]
  induction τ.vars with
  | nil => rfl
  | cons b rest ih =>
    by_cases same : a = b
    · simp [same]
    · simpa [List.lookup_cons, same, beq_false_of_ne same] using ih

/-- `body` can be the image of a symbol whose type has the image `τ`. -/
structure IsBody (target : Signature) (body : Term V) (τ : Ty V) : Prop where
  typed : HasType target [] body (.sort τ.result)
  isFlat : flat false 0 body
  metas : ∀ M ∈ body.metas, ∃ input ∈ τ.inputs[M.name]?,
    M.params = input.inputs ∧ M.result = .sort input.result
  /-- No argument is dropped. -/
  keeps : ∀ k < τ.inputs.length, ∃ M ∈ outerMetas body, M.name = k

theorem IsBody.substTypes {body : Term V} {τ} (isBody : IsBody target body τ) (θ : V → Srt W) :
    IsBody target (body.substTypes θ) (τ.subst θ) where
  typed := ⟨isBody.typed.1.substTypes θ, by simp [isBody.typed.2]⟩
  isFlat := flat_substTypes isBody.isFlat θ
  metas := by
    rw [Term.metas_substTypes, List.forall_mem_map]
    intro M mem
    obtain ⟨input, found, params, result⟩ := isBody.metas M mem
    exact ⟨input.subst θ, by simp [Option.mem_def.1 found], by simp [params], by simp [result]⟩
  keeps k bound := by
    obtain ⟨M, outer, name⟩ := isBody.keeps k (by simpa using bound)
    exact ⟨M.subst θ, outerMetas_substTypes θ body ▸ List.mem_map_of_mem outer, name⟩

def Valid (T : Mapping) (target : Signature) : Prop :=
  ∀ f d, T.source.lookup f = some d → IsBody target (T.body f) (T.type d.type)

namespace Valid

variable {T : Mapping} {f : String} {τ : Ty V} {args : List (Term V)}

theorem isBody (valid : Valid T target) (call : IsCall T.source f τ args) :
    IsBody target (T.bodyAt f τ) (T.type τ) := by
  obtain ⟨⟨d, θ, found, rfl⟩, -⟩ := call
  have same : d.type.subst (assignment (typeBindings d.type (d.type.subst θ))) = d.type.subst θ :=
    Ty.subst_eq_iff.2 fun a mem => by rw [assignment_typeBindings, if_pos mem]
  have := (valid f d found).substTypes fun a =>
    T.sort (assignment (typeBindings d.type (d.type.subst θ)) a)
  rw [← T.type_subst, same] at this
  simpa only [Mapping.bodyAt, found, Option.map_some, Option.getD_some] using this

/-- Each metavariable of a body stands for an argument. -/
theorem argument (valid : Valid T target) (call : IsCall T.source f τ args) {M}
    (mem : M ∈ (T.bodyAt f τ).metas) :
    ∃ arg ∈ args, args[M.name]? = some arg ∧ M.params = arg.type.inputs.map T.type ∧
      M.result = .sort (T.sort arg.type.result) := by
  obtain ⟨_, input, params, result⟩ := (valid.isBody call).metas M mem
  obtain ⟨arg, found, rfl⟩ := by simpa [call.2] using input
  exact ⟨arg, List.mem_of_getElem? found, found, by simpa using params, by simpa using result⟩

theorem typed (valid : Valid T target) (shaped : Shaped T.source atomic Γ t) :
    HasType target (T.scope Γ t) (T.term t) (.sort (T.sort t.type.result)) := by
  induction shaped with
  | bound found => simp [HasType, Mapping.scope, found]
  | @mvar Γ M args typed isFlat _ ih =>
    obtain ⟨result, sorts⟩ := sorts_of_mvar typed isFlat
    obtain ⟨s, result⟩ := Ty.isSort_iff.1 result
    have each (arg) (mem : arg ∈ args) :
        HasType target (Γ.map T.type) (T.term arg) (T.type arg.type) := by
      obtain ⟨s, type⟩ := Ty.isSort_iff.1 (sorts arg mem)
      simpa [Mapping.scope, type] using ih arg mem
    simpa [HasType, Mapping.scope, Mapping.metavariable, result, ← (wellTyped_mvar.1 typed).2]
      using And.intro (fun arg mem => (each arg mem).1) fun arg mem => (each arg mem).2
  | lam _ ih => simpa [Mapping.scope] using ih
  | @call Γ f τ args call _ ih =>
    have body := (valid.isBody call).typed
    have := fill_typed (Γ := Γ.map T.type) (γ := Mapping.byPlace (args.map T.term)) body.1
      fun M mem => by
      obtain ⟨arg, isArg, found, params, result⟩ := valid.argument call mem
      simpa [Fits, Mapping.byPlace, found, params, result] using ih arg isArg
    simpa [Mapping.scope, call.type, body.2] using this

theorem isFlat (valid : Valid T target) (shaped : Shaped T.source atomic Γ t) :
    flat atomic 0 (T.term t) := by
  induction shaped with
  | bound => rw [T.term_bound, flat]; rfl
  | mvar _ isFlat _ ih =>
    obtain ⟨-, result, params, atom, -⟩ := flat_mvar.1 isFlat
    rw [T.term_mvar]
    exact flat_mvar.2 ⟨rfl, (T.isSort_type _).2 result,
      List.forall_mem_map.2 fun τ mem => (T.isSort_type τ).2 (params τ mem), by simpa using atom,
      List.forall_mem_map.2 ih⟩
  | lam _ ih => simpa using ih
  | call call _ ih =>
    rw [T.term_call]
    refine flat_fill (valid.isBody call).isFlat (fun M mem => ?_) 0
    obtain ⟨arg, isArg, found, -⟩ := valid.argument call mem
    simpa [Mapping.byPlace, found] using ih arg isArg

end Valid

end Finis.Transform
