import Finis.Staged.Types

/-! The choices that fix the staged model, and the fields of a former. -/

namespace Finis.Staged

/-- A system with the choices of a certificate, their defaults filled in. -/
structure Setting where
  system : System
  rank : String → Nat
  /-- A parameter beyond the list is invariant. -/
  variances : String → List Variance
  strongParameters : String → List Nat
  isFormer : String → Bool
  scheme : String → Scheme

def declaredType (signature : Signature) (f : String) : Ty Nat :=
  ((signature.lookup f).map (·.type)).getD default

/-- What a type variable of a former stands for in its fields. -/
inductive Role where
  /-- The result of a bare former. -/
  | self
  /-- The whole parameter of the result at this index. -/
  | parameter (index : Nat)
  | hidden
  deriving DecidableEq

def roleOf (result : Srt Nat) (a : Nat) : Role :=
  match result with
  | .var b => if a = b then .self else .hidden
  | .con _ params =>
    match params.idxOf? (.var a) with
    | some index => .parameter index
    | none => .hidden

/-- The value for a variable of this role, be it a staged type or a set of terms. -/
def Role.pick {α : Type} (self : α) (params : List α) (other : α) : Role → α
  | .self => self
  | .parameter index => params.getD index other
  | .hidden => other

theorem Role.map_pick {α β : Type} (f : α → β) (self params other) (role : Role) :
    f (role.pick self params other) = role.pick (f self) (params.map f) (f other) := by
  cases role <;> simp [pick]

theorem Role.pick_of {α : Type} {P : α → Prop} {self params other} (ofSelf : P self)
    (ofParams : ∀ param ∈ params, P param) (ofOther : P other) (role : Role) :
    P (role.pick self params other) := by
  cases role with
  | parameter index =>
    rw [pick, List.getD_eq_getElem?_getD]
    cases found : params[index]? with
    | none => exact ofOther
    | some param => exact ofParams _ (List.mem_of_getElem? found)
  | _ => assumption

namespace Setting
variable (M : Setting)

abbrev declared (f : String) : Ty Nat := declaredType M.system.signature f

abbrev role (c : String) (a : Nat) : Role := roleOf (M.declared c).result a

/-- Its result is a variable, or has the type constructor `K`. -/
def mayYield (c K : String) : Bool :=
  match (M.declared c).result with
  | .var _ => true
  | .con L _ => L = K

/-- `c` is a former that a term of `K` may start with, and no type constructor in its type outranks `K`. -/
def belongs (c K : String) : Bool :=
  M.isFormer c && M.mayYield c K && (M.declared c).constructors.all fun L => M.rank L.1 ≤ M.rank K

/-- The stage variable 0 for the type constructors of the rank of `K`, and ∞ for the others. -/
def stageWithin (K L : String) : StageTerm := if M.rank L = M.rank K then .var 0 0 else .infinity

/-- The argument types of `c`, as they are seen from `K`. -/
def template (c K : String) : List StagedType :=
  (M.declared c).inputs.map (stagedType (M.stageWithin K))

/-- The scheme of `c` puts it at every stage of `K`. Its fields then must not depend on the stage. -/
def isFlat (c K : String) : Bool :=
  ((M.scheme c).type.result matches .con _ (.var _ 0) _) && (M.declared c).result.constructor?.isSome &&
    (M.template c K).all fun T => T.heads.all fun head => M.rank head.1 ≠ M.rank K

/-- One type of the template of `c`, at `K^s(params)` and with these types for hidden variables. -/
def field (c K : String) (s : StageTerm) (params : List StagedType) (hidden : Nat → StagedType)
    (T : StagedType) : StagedType :=
  T.subst (fun a => (M.role c a).pick (.con K s params) params (hidden a)) fun _ => s

variable {M}

theorem heads_template {c K T} (belongs : M.belongs c K) (mem : T ∈ M.template c K) :
    ∀ head ∈ T.heads, (M.rank head.1 = M.rank K ∧ head.2 = .var 0 0 ∧ ¬ M.isFlat c K) ∨
      (M.rank head.1 < M.rank K ∧ head.2 = .infinity) := by
  intro head isHead
  have notFlat (same : M.rank head.1 = M.rank K) : ¬ M.isFlat c K := fun flat => by
    simp only [isFlat, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at flat
    exact flat.2 T mem head isHead same
  obtain ⟨τ, input, rfl⟩ := List.mem_map.1 mem
  rw [heads_stagedType] at isHead
  obtain ⟨L, occurs, rfl⟩ := List.mem_map.1 isHead
  simp only [Setting.belongs, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at belongs
  have := belongs.2 L (Ty.constructors_input input occurs)
  by_cases same : M.rank L.1 = M.rank K
  · exact .inl ⟨same, if_pos same, notFlat same⟩
  · exact .inr ⟨Nat.lt_of_le_of_ne this same, if_neg same⟩

theorem not_flat_of_self {c K a} (role : M.role c a = .self) : ¬ M.isFlat c K := by
  cases result : (M.declared c).result with
  | var => simp [isFlat, result, Srt.constructor?]
  | con => simp only [Setting.role, roleOf, result] at role; split at role <;> cases role

theorem vars_template {c K T} (mem : T ∈ M.template c K) : ∀ a ∈ T.vars, a < countOf (M.declared c).vars := by
  obtain ⟨τ, input, rfl⟩ := List.mem_map.1 mem
  rw [vars_stagedType]
  exact fun a occurs => lt_countOf (Ty.vars_input input occurs)

end Setting
end Finis.Staged
