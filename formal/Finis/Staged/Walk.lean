import Finis.Staged.Root

/-!
# The walk of a left side

Outside binders, each former gives a fresh, smaller stage and fresh variables for the types that it hides.

**Theorem.** If an instance of the left side is a state, its environment extends to one in which all
that the walk finds is true.
-/

namespace Finis.Staged

/-- What a left side tells of its instances. -/
structure Findings where
  /-- The number of type variables in use. -/
  typeCount : Nat
  stageCount : Nat
  /-- The newest first. -/
  bounds : List Bound := []
  facts : List Fact := []
  inclusions : List Inclusion := []
  /-- Subterms of the left side, with their types. -/
  reusable : List (StagedType × Term Nat) := []

/-- Takes one fresh stage variable below `s`, and `count` fresh type variables. -/
def Findings.enter (found : Findings) (s : StageTerm) (count : Nat) : Findings :=
  { found with
    typeCount := found.typeCount + count
    stageCount := found.stageCount + 1
    bounds :=
      match s with
      | .infinity => found.bounds
      | .var i n => ⟨found.stageCount, i, n⟩ :: found.bounds }

namespace Setting
variable (M : Setting)

/-- Takes the fresh variables for `c` at `K^s`. A flat former tells nothing of the stage. -/
def enterFormer (found : Findings) (c K : String) (s : StageTerm) : Findings :=
  found.enter (if M.isFlat c K then .infinity else s) (countOf (M.declared c).vars)

/-- The arguments of `u = c(…)`, each with its field at the next fresh variables of `found`. -/
def openFormer (found : Findings) (c K : String) (params : List StagedType) (u : Term Nat) :
    List (StagedType × Term Nat) :=
  let field := M.field c K (.var found.stageCount 0) params fun a => .var (found.typeCount + a)
  ((M.template c K).map field).zip u.args

/-- Adds what a pattern of a type tells. The size of the pattern is enough `fuel`. -/
def walk : (fuel : Nat) → Findings → StagedType × Term Nat → Findings
  | 0, found, _ => found
  | fuel + 1, found, (T, u) =>
    let found := { found with reusable := (T, u) :: found.reusable }
    match T, u.symbol? with
    | .con K s params, some c =>
      if M.belongs c K then
        (M.openFormer found c K params u).foldl (walk fuel) (M.enterFormer found c K s)
      else found
    | _, _ =>
      { found with facts := found.facts ++ M.collect u T, inclusions := found.inclusions ++ M.inclusionsIn u T }

/-- What the arguments of a left side tell. -/
def findings (root : Root) (lhs : Term Nat) : Findings :=
  (root.inputs.zip lhs.args).foldl (M.walk lhs.size) { typeCount := root.typeCount, stageCount := root.stageCount }

/-- All that was found is true in `w`, for the instance `θ` and `γ` of the left side. -/
structure Satisfies (θ : Nat → Srt Ground) (γ : Valuation Ground) (w : Environment) (found : Findings) : Prop where
  bounds : w.Meets found.bounds
  facts : ∀ fact ∈ found.facts, M.Holds w θ γ fact
  inclusions : ∀ inclusion ∈ found.inclusions, M.Includes w θ inclusion
  reusable : ∀ entry ∈ found.reusable,
    WellTyped M.system.signature [] entry.2 ∧ M.meaning w entry.1 (entry.2.inst θ γ)

/-- `v` satisfies the findings, whatever the variables that are not yet in use will stand for. -/
structure Settles (θ : Nat → Srt Ground) (γ : Valuation Ground) (v : Environment) (found : Findings) : Prop where
  candidates : ∀ a, M.Candidate (v.types a)
  satisfies : ∀ w, v.Agrees w found.typeCount found.stageCount → (∀ a, M.Candidate (w.types a)) →
    M.Satisfies θ γ w found

/-- The later findings are settled by an environment that keeps the values of the earlier variables. -/
def Extends (θ : Nat → Srt Ground) (γ : Valuation Ground) (v : Environment) (found later : Findings) : Prop :=
  found.typeCount ≤ later.typeCount ∧ found.stageCount ≤ later.stageCount ∧
    ∃ w, v.Agrees w found.typeCount found.stageCount ∧ M.Settles θ γ w later

/-- The walk may go on at a pattern and a type. -/
structure Walkable (θ : Nat → Srt Ground) (γ : Valuation Ground) (v : Environment) (found : Findings)
    (entry : StagedType × Term Nat) : Prop where
  typed : WellTyped M.system.signature [] entry.2
  pattern : entry.2.isPattern
  within : entry.1.Within found.typeCount found.stageCount
  member : M.meaning v entry.1 (entry.2.inst θ γ)

variable {M} {θ : Nat → Srt Ground} {γ : Valuation Ground} {v : Environment} {found : Findings}

theorem Settles.extends (settles : M.Settles θ γ v found) : M.Extends θ γ v found found :=
  ⟨Nat.le_refl _, Nat.le_refl _, v, .refl, settles⟩

private theorem extends_foldl {step : Findings → StagedType × Term Nat → Findings}
    (sound : ∀ {v found entry}, M.Settles θ γ v found → M.Walkable θ γ v found entry →
      M.Extends θ γ v found (step found entry))
    {entries} (settles : M.Settles θ γ v found) (all : ∀ entry ∈ entries, M.Walkable θ γ v found entry) :
    M.Extends θ γ v found (List.foldl step found entries) := by
  induction entries generalizing v found with
  | nil => exact settles.extends
  | cons entry rest ih =>
    rw [List.forall_mem_cons] at all
    obtain ⟨types, stages, u, agrees, next⟩ := sound settles all.1
    obtain ⟨moreTypes, moreStages, w, alsoAgrees, last⟩ := ih next fun entry mem =>
      have h := all.2 entry mem
      ⟨h.typed, h.pattern, h.within.mono types stages, agrees.meaning h.within ▸ h.member⟩
    exact ⟨Nat.le_trans types moreTypes, Nat.le_trans stages moreStages, w, agrees.trans alsoAgrees types stages, last⟩

/-- The fresh variables of a former get the stage and the hidden candidates of its instance. -/
private theorem Settles.enter (settles : M.Settles θ γ v found) {c K s params u}
    (walkable : M.Walkable θ γ v found (.con K s params, u)) (symbol : u.symbol? = some c) (belongs : M.belongs c K) :
    let inner := M.enterFormer found c K s
    ∃ w, v.Agrees w found.typeCount found.stageCount ∧ M.Settles θ γ w inner ∧
      ∀ entry ∈ M.openFormer found c K params u, M.Walkable θ γ w inner entry := by
  obtain ⟨stageWithin, paramsWithin⟩ := StagedType.within_con.1 walkable.within
  obtain ⟨β, less, hidden, candidates, fields⟩ := exists_fields symbol belongs (meaning_con ▸ walkable.member)
  let w : Environment :=
    { types := fun a => if a < found.typeCount then v.types a else hidden (a - found.typeCount)
      stages := fun i => if i < found.stageCount then v.stages i else β }
  have agrees : v.Agrees w found.typeCount found.stageCount :=
    ⟨fun _ old => (if_pos old).symm, fun _ old => (if_pos old).symm⟩
  have fresh : w.stages found.stageCount = β := if_neg (Nat.lt_irrefl _)
  refine ⟨w, agrees, ⟨fun a => ?_, fun later stays suits => ?_⟩, ?_⟩
  · dsimp only [w]
    split
    · exact settles.candidates a
    · exact candidates _
  · have old := agrees.trans stays (Nat.le_add_right ..) (Nat.le_add_right ..)
    have before := settles.satisfies later old suits
    refine ⟨?_, before.facts, before.inclusions, before.reusable⟩
    rw [enterFormer]
    split
    · exact before.bounds
    next notFlat =>
    cases s with
    | infinity => exact before.bounds
    | var i n =>
      refine List.forall_mem_cons.2 ⟨?_, before.bounds⟩
      have earlier := less.lt notFlat
      rwa [← stays.stages _ (Nat.lt_succ_self _), fresh, ← old.stages i stageWithin]
  · rw [openFormer, List.zip_map_left, List.forall_mem_map]
    rintro ⟨T, arg⟩ mem
    obtain ⟨inTemplate, isArg⟩ := List.of_mem_zip mem
    have stillWithin : ∀ param ∈ params, param.Within (found.typeCount + countOf (M.declared c).vars)
        (found.stageCount + 1) := fun param mem =>
      (paramsWithin param mem).mono (Nat.le_add_right ..) (Nat.le_add_right ..)
    refine ⟨walkable.typed.arg isArg, Term.isPattern_of_mem_args walkable.pattern isArg, ?_, ?_⟩
    · refine StagedType.within_subst (fun a occurs => Role.pick_of ?_ stillWithin ?_ _) fun head _ => ?_
      · exact StagedType.within_con.2 ⟨Nat.lt_succ_self _, stillWithin⟩
      · exact StagedType.within_var.2 (Nat.add_lt_add_left (vars_template inTemplate a occurs) _)
      · cases head.2 <;> simp [StageTerm.plus, enterFormer, Findings.enter]
    · have types : (fun a => M.meaning w (.var (found.typeCount + a))) = hidden := by
        funext a; rw [meaning_var]; exact (if_neg (by omega)).trans (by simp)
      simp only [Prod.map, id]
      rw [meaning_field, types, ← List.map_congr_left fun param mem => agrees.meaning (M := M) (paramsWithin param mem),
        stageOf, fresh]
      exact Lists.of_mem_zip fields mem

theorem walk_sound (valid : M.Valid) (closed : γ.WellTyped M.system.signature []) {fuel entry}
    (settles : M.Settles θ γ v found) (walkable : M.Walkable θ γ v found entry) :
    M.Extends θ γ v found (M.walk fuel found entry) := by
  induction fuel generalizing v found entry with
  | zero => exact settles.extends
  | succ fuel ih =>
    obtain ⟨T, u⟩ := entry
    have recorded : M.Settles θ γ v { found with reusable := (T, u) :: found.reusable } :=
      ⟨settles.candidates, fun w agrees suits =>
        have before := settles.satisfies w agrees suits
        ⟨before.bounds, before.facts, before.inclusions, List.forall_mem_cons.2
          ⟨⟨walkable.typed, agrees.meaning walkable.within ▸ walkable.member⟩, before.reusable⟩⟩⟩
    rw [walk.eq_def]
    dsimp only
    split
    · next K s params c symbol =>
      split
      case isFalse => exact recorded.extends
      next belongs =>
      obtain ⟨w, agrees, inner, all⟩ :=
        recorded.enter ⟨walkable.typed, walkable.pattern, walkable.within, walkable.member⟩ symbol belongs
      obtain ⟨types, stages, last, alsoAgrees, result⟩ := extends_foldl ih inner all
      exact ⟨Nat.le_trans (Nat.le_add_right ..) types, Nat.le_trans (Nat.le_add_right ..) stages, last,
        agrees.trans alsoAgrees (Nat.le_add_right ..) (Nat.le_add_right ..), result⟩
    · refine ⟨Nat.le_refl _, Nat.le_refl _, v, .refl, settles.candidates, fun w agrees suits => ?_⟩
      have before := recorded.satisfies w agrees suits
      have member := (before.reusable _ (.head _)).2
      have facts := collect_sound valid suits closed walkable.typed walkable.pattern member
      have inclusions := inclusionsIn_sound valid suits closed walkable.typed walkable.pattern member
      exact ⟨before.bounds, List.forall_mem_append.2 ⟨before.facts, facts⟩,
        List.forall_mem_append.2 ⟨before.inclusions, inclusions⟩, before.reusable⟩

theorem findings_sound (valid : M.Valid) (closed : γ.WellTyped M.system.signature []) {root : Root} {lhs : Term Nat}
    (typed : WellTyped M.system.signature [] lhs) (pattern : lhs.isPattern)
    (fits : M.Fits v root (lhs.args.map (Term.inst θ γ))) :
    ∃ w, v.Agrees w root.typeCount root.stageCount ∧ M.Suits root.strong w ∧
      M.Satisfies θ γ w (M.findings root lhs) := by
  have start : M.Settles θ γ v { typeCount := root.typeCount, stageCount := root.stageCount } :=
    ⟨fits.suits.candidates, fun _ _ _ => ⟨nofun, nofun, nofun, nofun⟩⟩
  obtain ⟨_, _, w, agrees, settles⟩ := extends_foldl (walk_sound (fuel := lhs.size) valid closed) start
    (entries := root.inputs.zip lhs.args) fun ⟨T, arg⟩ mem =>
      have ⟨isInput, isArg⟩ := List.of_mem_zip mem
      ⟨typed.arg isArg, Term.isPattern_of_mem_args pattern isArg, fits.inputs T isInput,
        Lists.of_mem_zip (Lists.map_right.1 fits.arguments) mem⟩
  exact ⟨w, agrees,
    ⟨settles.candidates, fun a mem => agrees.types a (fits.strong a mem) ▸ fits.suits.strong a mem⟩,
    settles.satisfies w .refl settles.candidates⟩

end Setting
end Finis.Staged
