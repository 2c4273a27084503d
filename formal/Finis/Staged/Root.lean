import Finis.Staged.Facts

/-!
# The types with which the walk of a left side starts

They are those of the root's scheme, with one refinement. A strong variable stands for some `K^∞(A⃗)`. If
a place of the left side has that variable as its type and starts with a former, then that former tells `K`,
and fresh variables stand for `A⃗`. So `let(M, x.lam(y.N[x,y]))` gives a fact for `N`.

**Theorem.** A state that is an instance of the left side fits these types, with the same goal.
-/

namespace Finis.Staged

structure Root where
  typeCount : Nat
  stageCount : Nat
  strong : List Nat
  inputs : List StagedType
  result : StagedType

/-- The type variable `number` stands for a sort of the type constructor `name`, which has `count` parameters. -/
structure Refinement where
  number : Nat
  name : String
  count : Nat

namespace Setting
variable (M : Setting)

/-- The refinement that a place gives, if its type is one of the `strong` variables. -/
def refinement? (strong : List Nat) (place : Place) : Option Refinement :=
  match place.type, place.term.symbol?.map fun c => (M.isFormer c, (M.declared c).result) with
  | .var a, some (true, .con K params) => if a ∈ strong then some ⟨a, K, params.length⟩ else none
  | _, _ => none

/-- Puts the sort, with fresh variables as its parameters, for the variable. -/
def refine (root : Root) (refinement : Refinement) : Root :=
  let fresh := (List.range refinement.count).map fun index => StagedType.var (root.typeCount + index)
  let types a : StagedType := if a = refinement.number then .con refinement.name .infinity fresh else .var a
  let refined := StagedType.subst types (.var · 0)
  let strong := (M.strongParameters refinement.name).filter (· < refinement.count)
  { root with
    typeCount := root.typeCount + refinement.count
    strong := root.strong ++ strong.map (root.typeCount + ·)
    inputs := root.inputs.map refined
    result := refined root.result }

def plainRoot (f : String) : Root :=
  let scheme := M.scheme f
  ⟨scheme.type.typeCount, scheme.type.stageCount, scheme.strong, M.inputs f, M.result f⟩

/-- The scheme of `f`, refined by the first place of the left side that can. -/
def rootOf (f : String) (lhs : Term Nat) : Root :=
  let root := M.plainRoot f
  let places := (root.inputs.zip lhs.args).flatMap fun (T, arg) => M.places arg.size [] arg T
  match places.findSome? (M.refinement? root.strong) with
  | some refinement => M.refine root refinement
  | none => root

/-- The root uses only its own variables, and `args` have its argument types in `v`. -/
structure Fits (v : Environment) (root : Root) (args : List (Term Ground)) : Prop where
  strong : ∀ a ∈ root.strong, a < root.typeCount
  inputs : ∀ T ∈ root.inputs, T.Within root.typeCount root.stageCount
  result : root.result.Within root.typeCount root.stageCount
  suits : M.Suits root.strong v
  arguments : Pointwise (M.meaning v) root.inputs args

/-- The refinement is true in `v`. -/
def Refines (v : Environment) (refinement : Refinement) : Prop :=
  ∃ A : List Terms, v.types refinement.number = M.mem refinement.name M.top A ∧ A.length = refinement.count ∧
    (∀ X ∈ A, M.Candidate X) ∧
    ∀ index ∈ M.strongParameters refinement.name, ∀ X, A[index]? = some X → M.Strong X

variable {M} {θ : Nat → Srt Ground} {γ : Valuation Ground} {v : Environment}

theorem refinement?_sound (headed : M.system.Headed) {strong} (suits : M.Suits strong v) {Γ place refinement}
    (found : M.refinement? strong place = some refinement) (isTrue : M.IsTrue v θ γ Γ place) :
    M.Refines v refinement := by
  have member := isTrue.member (fun _ τ => .free 0 τ) (.free headed suits.candidates)
  unfold refinement? at found
  split at found
  case h_2 => cases found
  next a K params type head =>
  obtain ⟨c, symbol, isFormer, result⟩ := by simpa using head
  obtain ⟨isStrong, rfl⟩ := by simpa using found
  obtain ⟨L, A, value, rest⟩ := (suits.strong a isStrong).parts
  obtain ⟨τ, args, spine⟩ := Term.symbol?_eq_some.1 symbol
  rw [type, spine, meaning_var, value, Term.eval_apps, Term.eval] at member
  obtain ⟨rfl, count⟩ := ((mem_iff.1 member).2 c _ _ .refl).1 isFormer K params result
  exact ⟨A, value, count.symm, rest⟩

theorem Fits.refine {root args refinement} (fits : M.Fits v root args) (refines : M.Refines v refinement) :
    ∃ w, M.Fits w (M.refine root refinement) args ∧ v.stages = w.stages ∧
      M.meaning v root.result = M.meaning w (M.refine root refinement).result := by
  obtain ⟨refined, K, count⟩ := refinement
  obtain ⟨A, value, length, candidates, areStrong⟩ := refines
  dsimp only at value length areStrong
  subst length
  let w : Environment :=
    ⟨fun a => if a < root.typeCount then v.types a else A.getD (a - root.typeCount) (v.types 0), v.stages⟩
  have old {a} (less : a < root.typeCount) : w.types a = v.types a := if_pos less
  have new {index} (less : index < A.length) : w.types (root.typeCount + index) = A[index] :=
    (if_neg (by omega)).trans (by simp [less])
  let types a : StagedType :=
    if a = refined then .con K .infinity ((List.range A.length).map fun index => .var (root.typeCount + index))
      else .var a
  have same {T : StagedType} (within : T.Within root.typeCount root.stageCount) :
      M.meaning v T = M.meaning w (T.subst types (.var · 0)) := by
    rw [meaning_subst]
    refine Environment.Agrees.meaning ⟨fun a less => ?_, fun _ _ => by rfl⟩ within
    dsimp only [instantiate, types]
    split
    · next isRefined =>
      rw [isRefined, value, meaning_con]
      exact congrArg _ (List.ext_getElem (by simp) fun index less _ => by simp [new less])
    · rw [meaning_var, old less]
  have stays {T : StagedType} (within : T.Within root.typeCount root.stageCount) :
      (T.subst types (.var · 0)).Within (root.typeCount + A.length) root.stageCount := by
    refine StagedType.within_subst (fun a occurs => ?_) fun ⟨_, s⟩ occurs => ?_
    · dsimp only [types]
      split
      · simp
      · exact StagedType.within_var.2 (Nat.lt_add_right _ (within.1 a occurs))
    · cases s <;> exact within.2 _ occurs
  have isParameter {index} (mem : index ∈ (M.strongParameters K).filter (· < A.length)) :
      index ∈ M.strongParameters K ∧ index < A.length := by simpa using mem
  refine ⟨w, ⟨List.forall_mem_append.2 ⟨?_, ?_⟩, List.forall_mem_map.2 fun T mem => stays (fits.inputs T mem),
    stays fits.result, ⟨fun a => ?_, List.forall_mem_append.2 ⟨?_, ?_⟩⟩, ?_⟩, rfl, same fits.result⟩
  · exact fun a mem => Nat.lt_add_right _ (fits.strong a mem)
  · exact List.forall_mem_map.2 fun index mem => Nat.add_lt_add_left (isParameter mem).2 _
  · dsimp only [w]
    split
    · exact fits.suits.candidates a
    · exact Role.pick_of (fits.suits.candidates 0) candidates (fits.suits.candidates 0) (.parameter _)
  · exact fun a mem => old (fits.strong a mem) ▸ fits.suits.strong a mem
  · refine List.forall_mem_map.2 fun index mem => ?_
    rw [new (isParameter mem).2]
    exact areStrong index (isParameter mem).1 _ (List.getElem?_eq_getElem _)
  · exact Lists.map_left.2 (Lists.imp fits.arguments fun T mem _ _ member => same (fits.inputs T mem) ▸ member)

theorem IsState.fits_rootOf (valid : M.Valid) (closed : γ.WellTyped M.system.signature []) {f τ} {lhs : Term Nat}
    (typed : WellTyped M.system.signature [] lhs) (pattern : lhs.isPattern)
    (state : M.IsState v f τ (lhs.args.map (Term.inst θ γ))) :
    ∃ w, M.Fits w (M.rootOf f lhs) (lhs.args.map (Term.inst θ γ)) ∧ v.stages = w.stages ∧
      (M.rootOf f lhs).stageCount = (M.scheme f).type.stageCount ∧
      M.meaning v (M.result f) = M.meaning w (M.rootOf f lhs).result := by
  have within := (M.scheme f).type.within_counts.parts
  have fits : M.Fits v (M.plainRoot f) _ := ⟨valid.strong f, within.1, within.2, state.suits, state.arguments⟩
  simp only [rootOf]
  split
  case h_2 => exact ⟨v, fits, rfl, rfl, rfl⟩
  next refinement found =>
  obtain ⟨place, isPlace, found⟩ := List.exists_of_findSome?_eq_some found
  obtain ⟨⟨T, arg⟩, mem, inArg⟩ := List.mem_flatMap.1 isPlace
  have isArg := (List.of_mem_zip mem).2
  obtain ⟨_, isTrue⟩ := places_of_closed valid state.suits.candidates closed (typed.arg isArg)
    (Term.isPattern_of_mem_args pattern isArg) (Lists.of_mem_zip (Lists.map_right.1 state.arguments) mem) _ inArg
  obtain ⟨w, refined, stages, goal⟩ := fits.refine (refinement?_sound valid.headed state.suits found isTrue)
  exact ⟨w, refined, stages, rfl, goal⟩

end Setting
end Finis.Staged
