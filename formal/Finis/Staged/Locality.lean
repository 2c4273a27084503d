import Finis.Staged.Meaning

/-!
# Only the well-sorted part of a parameter counts

No set of terms is tied to a sort. But the fields of a term of the sort `K(ρ⃗)` ask of the `k`-th parameter
only about terms of the sort `ρk`.

**Theorem.** Whether such a term lies in `K^α(A⃗)` does not depend on the other terms in `A⃗`. The proof is by
induction on the rank and then on the stage.
-/

namespace Finis.Staged

/-- The two sets have the same terms of the type `ρ`. -/
def AgreeAt (ρ : Ty Ground) (X Y : Terms) : Prop := ∀ t : Term Ground, t.type = ρ → (X t ↔ Y t)

/-- The parameters agree, each at its sort. -/
structure AllAgreeAt (sorts : List (Srt Ground)) (A B : List Terms) : Prop where
  length : A.length = B.length
  each : ∀ (index : Nat) ρ, sorts[index]? = some ρ →
    ∀ other, AgreeAt (.sort ρ) (A.getD index other) (B.getD index other)

variable {sorts : List (Srt Ground)} {A B : List Terms} {X Y : Terms}

theorem AllAgreeAt.refl : AllAgreeAt sorts A A := ⟨rfl, fun _ _ _ _ _ _ => .rfl⟩

theorem AllAgreeAt.symm (h : AllAgreeAt sorts A B) : AllAgreeAt sorts B A :=
  ⟨h.length.symm, fun index ρ found other t type => (h.each index ρ found other t type).symm⟩

theorem AllAgreeAt.cons {ρ} (first : AgreeAt (.sort ρ) X Y) (rest : AllAgreeAt sorts A B) :
    AllAgreeAt (ρ :: sorts) (X :: A) (Y :: B) :=
  ⟨congrArg (· + 1) rest.length, fun
    | 0, _, found, _ => by cases found; exact first
    | index + 1, ρ, found, other => rest.each index ρ found other⟩

theorem AgreeAt.arrow {S σ τ X' Y'} (input : AgreeAt σ X X') (output : AgreeAt τ Y Y') :
    AgreeAt (.arrow σ τ) (Arrow S X Y) (Arrow S X' Y') := by
  refine fun u type => and_congr_right' (forall_congr' fun s => ?_)
  by_cases applied : WellTyped S.signature [] (.app u s)
  · obtain ⟨_, _, _, function⟩ := wellTyped_app.1 applied
    rw [input s (Ty.arrow.inj (function.symm.trans type)).1, output _ (Term.type_app type)]
  · simp [applied]

namespace Setting
variable (M : Setting)

/-- For the terms of one sort, `K^α` depends only on the well-sorted parts of its parameters. -/
def IsLocal (K : String) (α : Stage) : Prop :=
  ∀ {sorts A B}, AllAgreeAt sorts A B → ∀ t : Term Ground, t.type = .sort (.con K sorts) → M.mem K α A t → M.mem K α B t

variable {M} {v w : Environment} {θ : Nat → Srt Ground}

theorem IsLocal.agree {K α} (isLocal : M.IsLocal K α) (agree : AllAgreeAt sorts A B) :
    AgreeAt (.sort (.con K sorts)) (M.mem K α A) (M.mem K α B) :=
  fun t type => ⟨isLocal agree t type, isLocal agree.symm t type⟩

private theorem meaning_agree {stageOf} {τ : Ty Nat} (stages : M.stageOf v = M.stageOf w)
    (types : ∀ a, AgreeAt (.sort (θ a)) (v.types a) (w.types a))
    (areLocal : ∀ head ∈ (stagedType stageOf τ).heads, M.IsLocal head.1 (M.stageOf v head.2)) :
    AgreeAt (τ.subst θ) (M.meaning v (stagedType stageOf τ)) (M.meaning w (stagedType stageOf τ)) := by
  induction τ with
  | arrow _ _ input output =>
    rw [stagedType, StagedType.heads, List.forall_mem_append] at areLocal
    rw [stagedType, meaning_arrow, meaning_arrow]
    exact .arrow (input areLocal.1) (output areLocal.2)
  | sort s =>
    simp only [stagedType, Ty.subst] at areLocal ⊢
    induction s with
    | var a => simpa using types a
    | con K args ih =>
      rw [stagedSort, StagedType.forall_heads_con, List.forall_mem_map] at areLocal
      rw [stagedSort, Srt.subst, meaning_con, meaning_con, ← stages]
      refine IsLocal.agree areLocal.1 ?_
      have each := fun arg mem => ih arg mem (areLocal.2 arg mem)
      clear ih areLocal
      induction args with
      | nil => exact .refl
      | cons arg rest others => exact .cons (each _ (.head _)) (others fun arg mem => each arg (.tail _ mem))

/-- One instance of the declared type gives the types of the arguments and the result. -/
private theorem exists_instance {c τ args ρ}
    (typed : HasType M.system.signature [] ((Term.sym c τ).apps args) (.sort ρ)) :
    ∃ θ : Nat → Srt Ground, (M.declared c).inputs.map (Ty.subst θ) = args.map Term.type ∧
      (M.declared c).result.subst θ = ρ := by
  obtain ⟨⟨symbol, type⟩, _⟩ := hasType_apps.1 typed
  obtain ⟨d, θ, isDeclared, rfl⟩ := wellTyped_sym.1 symbol
  rw [show M.declared c = d.type by simp [declaredType, isDeclared]]
  exact ⟨θ, by simpa using congrArg Ty.inputs type, by simpa using congrArg Ty.result type⟩

private theorem sort_of_role {result : Srt Nat} {K} (same : result.subst θ = .con K sorts) (a : Nat) :
    (roleOf result a = .self → θ a = .con K sorts) ∧
      ∀ index, roleOf result a = .parameter index → sorts[index]? = some (θ a) := by
  cases result with
  | var b =>
    rw [Srt.subst] at same
    by_cases isResult : a = b <;> simp [roleOf, isResult, same]
  | con L params =>
    rw [Srt.subst] at same
    obtain ⟨-, rfl⟩ := Srt.con.inj same
    cases found : params.idxOf? (.var a) with
    | none => simp [roleOf, found]
    | some index =>
      obtain ⟨inRange, isVariable, _⟩ := List.findIdx?_eq_some_iff_getElem.1 found
      simp [roleOf, found, inRange, eq_of_beq isVariable]

theorem isLocal (K : String) (α : Stage) : M.IsLocal K α := by
  intro sorts A B agree t type member
  rw [mem_iff] at member ⊢
  rw [← agree.length]
  refine ⟨member.1, fun c τ args steps => ⟨(member.2 c τ args steps).1, fun belongs => ?_⟩⟩
  obtain ⟨β, less, hidden, candidates, fields⟩ := (member.2 c τ args steps).2 belongs
  obtain ⟨θ, inputs, result⟩ := exists_instance (HasType.reds ⟨member.1.typed, type⟩ steps)
  refine ⟨β, less, hidden, candidates, Lists.map_left.2 <|
    Lists.imp (Lists.and (Lists.of_map_eq inputs) (Lists.map_left.1 fields)) fun input isInput arg _ field => ?_⟩
  refine (meaning_agree (v := M.fieldsAt c K β A hidden) (w := M.fieldsAt c K β B hidden) rfl
    (fun a => ?_) (fun head occurs => ?_) arg field.1.symm).1 field.2
  · simp only [fieldsAt]
    generalize isRole : M.role c a = role
    cases role with
    | self =>
      have earlier := less.lt (not_flat_of_self isRole)
      rw [(sort_of_role result a).1 isRole]
      exact IsLocal.agree (@isLocal K β) agree
    | hidden => exact fun _ _ => .rfl
    | parameter index => exact agree.each index _ ((sort_of_role result a).2 index isRole) _
  · rcases heads_template belongs (List.mem_map_of_mem isInput) head occurs with ⟨rank, stage, notFlat⟩ | ⟨rank, _⟩
    · have earlier := less.lt notFlat
      rw [stage]
      exact @isLocal head.1 β
    · exact @isLocal head.1 _
termination_by (M.rank K, α)
decreasing_by
  · exact .right _ earlier
  · rw [rank]; exact .right _ earlier
  · exact .left _ _ rank

end Setting
end Finis.Staged
