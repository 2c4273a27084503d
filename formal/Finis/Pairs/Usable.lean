import Finis.Pairs.Reach
import Finis.Pairs.Reachable
import Finis.Pairs.Simulation

/-!
# The rules that some pairs need

These are their formative rules, and among those only the usable ones where the trace map applies.

**Theorem** (`Chain.traced`). In that case the traces of a chain's values give instances of its pairs
whose regarded arguments are connected by steps of traces.
-/

namespace Finis
variable {S : System}

/-- Whether argument `index`, from 0, of a symbol matters. The symbol at the root of a side of a pair
is `marked`. -/
abbrev Regards := (name : String) → (marked : Bool) → (index : Nat) → Bool

/-- The shapes that the left sides of the `pairs` need; `none` if they need all. -/
def formativeShapes (S : System) (pairs : List Pair) : Option (Std.HashSet Shape) :=
  let byShape := Index.of Rule.shape S.rules
  reachable (fun shape => (byShape.get shape).flatMap fun rule => neededShapes [rule.lhs])
    (pairs.flatMap fun pair => neededShapes pair.lhs.args) .all

def isFormative (shapes : Option (Std.HashSet Shape)) (rule : Rule Nat) : Bool := shapes.all (·.contains rule.shape)

theorem formative_subset {pairs : List Pair} {pair} (mem : pair ∈ pairs) :
    (S.formative pair.lhs).rules ⊆ (S.only (isFormative (formativeShapes S pairs))).rules := by
  intro rule among
  obtain ⟨isRule, formative⟩ := List.mem_filter.1 among
  refine List.mem_filter.2 ⟨isRule, ?_⟩
  cases found : formativeShapes S pairs with
  | none => rfl
  | some shapes =>
    have ⟨notAll, start, closed⟩ := reachable_closed found
    have holds {shape} (needs : S.Needs pair.lhs shape) : shape ∈ shapes := by
      induction needs with
      | argument own => exact start _ (List.mem_flatMap.2 ⟨pair, mem, own⟩)
      | builder isRule _ own ih => exact closed _ ih _ (List.mem_flatMap.2 ⟨_, Index.mem_get_of.2 ⟨isRule, rfl⟩, own⟩)
    simp only [decide_eq_true_eq] at formative
    exact holds (formative.resolve_left (notAll ∘ holds))

theorem Red.of_formative {pairs : List Pair} {pair} (mem : pair ∈ pairs) {Γ} {s t : Term Ground}
    (step : Red (S.formative pair.lhs) Γ s t) : Red (S.only (isFormative (formativeShapes S pairs))) Γ s t :=
  step.only_mono fun _ isRule formative => (List.mem_filter.1 (formative_subset mem (List.mem_filter.2 ⟨isRule, formative⟩))).2

namespace Definitions
variable (D : Definitions S) (formative : Rule Nat → Bool) (regards : Regards)

/-- The numbers of the formative rules that may apply at the root of `t`, after steps in its
arguments. A rule of arrow type, as is each one if `t` is `applied` further, gives `none`. -/
def usesAtRoot (applied : Bool) (t : Term Nat) : List (Option Nat) :=
  ((D.applicable (D.callOutline t)).filter formative).map fun rule =>
    if applied = false ∧ rule.lhs.type.IsSort then some rule.number else none

/-- The numbers of the formative rules that may apply at a regarded position, and `none` for each
obstacle to the trace map. -/
def uses (applied : Bool) : Term Nat → List (Option Nat)
  | .sym f τ => D.usesAtRoot formative applied (.sym f τ)
  | .bound _ _ => []
  | .app s t =>
    match s.symbol? with
    | none => [none]
    | some f => D.usesAtRoot formative applied (.app s t) ++ uses true s ++
      if regards f false s.args.length then uses false t else []
  | .lam _ body => uses false body
  | .mvar _ args => if distinctVariables args then [] else [none]

def callUses (call : Term Nat) : List (Option Nat) :=
  match call.symbol? with
  | none => [none]
  | some f => call.args.zipIdx.flatMap fun (arg, index) =>
    if regards f true index then D.uses formative regards false arg else []

/-- The numbers of the usable rules; `none` if the trace map does not apply. -/
def usableNumbers (pairs : List Pair) : Option (Std.HashSet (Option Nat)) :=
  if S.rules.all Rule.branchesFinitely then
    let byNumber := Index.of (some ·.number) S.rules
    reachable (fun number => (byNumber.get number).flatMap (D.uses formative regards false ·.rhs))
      (pairs.flatMap (D.callUses formative regards ·.rhs)) none
  else none

variable {formative regards}

theorem clear_of_uses (patterns : S.Patterns) (T : Tracing (S.only formative)) {t : Term Nat} {applied}
    (allowed : ∀ use ∈ D.uses formative regards applied t,
      use ≠ none ∧ ∀ rule : Rule Nat, some rule.number = use → T.usable rule) :
    T.Clear (regards · false) t ∧ (applied → t.symbol?.isSome → (D.callOutline t).Lasts (S.only formative)) := by
  have atRoot {t : Term Nat} {applied} (headed : t.symbol?.isSome)
      (parts : (D.callOutline t).PartsLast (S.only formative))
      (allowed : ∀ use ∈ D.usesAtRoot formative applied t,
        use ≠ none ∧ ∀ rule : Rule Nat, some rule.number = use → T.usable rule) :
      T.Native t ∧ (applied → (D.callOutline t).Lasts (S.only formative)) := by
    have rigid : (D.callOutline t).isRigid := by
      clear parts allowed
      induction t <;> simp_all [callOutline]
    have fitting rule (mem : rule ∈ (S.only formative).rules) (symbol : rule.lhs.symbol? = (D.callOutline t).symbol?)
        (fits : (D.callOutline t).fits 0 rule.lhs) : applied = false ∧ T.usable rule := by
      have ⟨isRule, kept⟩ := List.mem_filter.1 mem
      have use := allowed _ (List.mem_map_of_mem (List.mem_filter.2 ⟨D.mem_applicable.2 ⟨isRule, symbol, fits⟩, kept⟩))
      split at use
      · next plain => exact ⟨plain.1, use.2 rule rfl⟩
      · exact (use.1 rfl).elim
    refine ⟨fun Γ θ γ depth _ ⟨u, v, steps, step⟩ => ?_, fun isApplied => ?_⟩
    · have describes : (D.callOutline t).Describes u := steps.keeps (fun a b h step => by
        generalize D.callOutline t = o at h parts rigid
        cases step <;> cases o <;> simp at h rigid <;> obtain ⟨_, _, ⟨rfl, rfl⟩, left, right⟩ := h
        · exact ⟨_, _, rfl, parts.1 _ _ _ left ‹_›, right⟩
        · exact ⟨_, _, rfl, left, parts.2 _ _ _ right ‹_›⟩) (D.callOutline_describes t θ γ depth)
      obtain ⟨i, _, _, symbol, fits⟩ := describes.of_root (S := (S.only formative).only _)
        (fun rule mem => T.finite.patterns rule (List.mem_filter.1 mem).1) rigid step
      have ⟨isRule, other⟩ := List.mem_filter.1 i.isRule
      simp [(fitting _ isRule symbol fits).2] at other
    · refine .of_rigid T.finite.patterns rigid parts fun rule mem symbol => Bool.eq_false_iff.2 fun fits => ?_
      simp [(fitting rule mem symbol fits).1] at isApplied
  induction t generalizing applied with
  | sym f τ =>
    have ⟨native, lasts⟩ := atRoot (t := .sym f τ) rfl trivial allowed
    exact ⟨.sym native, fun isApplied _ => lasts isApplied⟩
  | bound => exact ⟨.bound, by simp⟩
  | lam _ _ ih => exact ⟨.lam (ih allowed).1, by simp⟩
  | mvar M args =>
    refine ⟨.mvar (Classical.byContradiction fun other => ?_), by simp⟩
    simp [uses, other] at allowed
  | app s t ihs iht =>
    cases symbol : s.symbol? with
    | none => simp [uses, symbol] at allowed
    | some f =>
      simp only [uses, symbol, List.forall_mem_append] at allowed
      have ⟨function, prefixLasts⟩ := ihs allowed.1.2
      have ⟨native, lasts⟩ := atRoot (t := .app s t) (by simp [symbol])
        ⟨prefixLasts rfl (by simp [symbol]), (D.outline_lasts patterns t).only formative⟩ allowed.1.1
      exact ⟨.app symbol native function fun regarded => (iht (if_pos regarded ▸ allowed.2)).1,
        fun isApplied _ => lasts isApplied⟩

end Definitions

/-- The rules that a chain of some pairs may use. -/
structure Needed where
  shapes : Option (Std.HashSet Shape)
  /-- The numbers of the usable rules; `none` if all formative rules are needed. -/
  numbers : Option (Std.HashSet (Option Nat))

def Needed.isUsable (needed : Needed) (rule : Rule Nat) : Bool := needed.numbers.all (·.contains (some rule.number))

abbrev Needed.system (needed : Needed) (S : System) : System :=
  (S.only (isFormative needed.shapes)).only needed.isUsable

def Definitions.needed (D : Definitions S) (regards : Regards) (pairs : List Pair) : Needed :=
  let shapes := formativeShapes S pairs
  ⟨shapes, D.usableNumbers (isFormative shapes) regards pairs⟩

/-- Both terms start with the same symbol, and their regarded arguments are `related`. -/
def ArgsRelated (regards : String → Nat → Bool) (related : Term Ground → Term Ground → Prop)
    (s t : Term Ground) : Prop :=
  ∃ f τ xs ys, s = (Term.sym f τ).apps xs ∧ t = (Term.sym f τ).apps ys ∧ xs.length = ys.length ∧
    ∀ i a b, regards f i → xs[i]? = some a → ys[i]? = some b → related a b

theorem Chain.traced (c : Chain S) (typed : S.WellTyped) (patterns : S.Patterns) {D : Definitions S}
    {regards : Regards} {pairs} (applies : (D.needed regards pairs).numbers.isSome) :
    ∃ δ : Nat → Valuation Ground, (∀ n, (δ n).WellTyped S.signature []) ∧
      ∀ n, c.pair n ∈ pairs → c.pair (n + 1) ∈ pairs →
        ArgsRelated (regards · true) (TraceSteps ((D.needed regards pairs).system S) (regards · false) [])
          ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1))) := by
  obtain ⟨numbers, found⟩ := Option.isSome_iff_exists.1 applies
  obtain ⟨branches, reached⟩ := Option.ite_none_right_eq_some.1 found
  have ⟨noObstacle, start, closed⟩ := reachable_closed reached
  have isRule {rule} (mem : rule ∈ (S.only (isFormative (formativeShapes S pairs))).rules) := (List.mem_filter.1 mem).1
  let T : Tracing (S.only (isFormative (formativeShapes S pairs))) := ⟨(D.needed regards pairs).isUsable,
    fun _ mem => typed _ (isRule mem), fun _ mem => patterns _ (isRule mem),
    fun _ mem => List.all_eq_true.1 branches _ (isRule mem)⟩
  have usable rule : T.usable rule ↔ some rule.number ∈ numbers := by simp [T, Needed.isUsable, found]
  have clear {t} (within : ∀ use ∈ D.uses (isFormative (formativeShapes S pairs)) regards false t, use ∈ numbers) :
      T.Clear (regards · false) t :=
    (D.clear_of_uses patterns T fun use mem =>
      ⟨fun same => noObstacle (same ▸ within use mem), fun rule same => (usable rule).2 (same ▸ within use mem)⟩).1
  have rules rule (mem : rule ∈ (S.only (isFormative (formativeShapes S pairs))).rules) (isUsable : T.usable rule) :=
    clear (t := rule.rhs) fun use own => closed _ ((usable rule).1 isUsable) use
      (List.mem_flatMap.2 ⟨rule, Index.mem_get_of.2 ⟨isRule mem, rfl⟩, own⟩)
  have closedValues n : (T.values [] (c.γ n)).WellTyped S.signature [] := T.values_typed (c.closed n)
  refine ⟨fun n => T.values [] (c.γ n), closedValues, fun n mem next => ?_⟩
  have uses use (own : use ∈ D.callUses _ regards (c.pair n).rhs) := start use (List.mem_flatMap.2 ⟨_, mem, own⟩)
  cases symbol : (c.pair n).rhs.symbol? with
  | none => exact (noObstacle (uses none (by simp [Definitions.callUses, symbol]))).elim
  | some f =>
    have steps := (c.formative n (by simp [Pair.isCollapsing, symbol])).mono fun _ _ => Red.of_formative next
    have sn := c.rhsTerminates n (by simp [Pair.isCollapsing, symbol])
    have rhsTyped := (c.wellFormed n).rhsTyped
    have ⟨lhsTyped, _, _, _, headed, pattern⟩ := c.wellFormed (n + 1)
    simp only [Definitions.callUses, symbol] at uses
    obtain ⟨τ, xs, call⟩ := Term.symbol?_eq_some.1 symbol
    obtain ⟨g, υ, ys, side⟩ := (Option.isSome_iff_exists.1 headed).imp fun _ => Term.symbol?_eq_some.1
    rw [call] at steps sn rhsTyped uses ⊢
    rw [side] at steps lhsTyped pattern ⊢
    obtain ⟨_, _, _, _, left, right, args⟩ := steps
    simp only [Term.inst, Term.eval_apps, Term.eval, Term.sym_apps_inj] at left right
    obtain ⟨rfl, rfl, rfl⟩ := left
    obtain ⟨rfl, type, rfl⟩ := right
    have ⟨count, each⟩ := Pointwise.iff_getElem.1 args
    refine ⟨g, τ.subst (c.θ n), xs.map (Term.inst (c.θ n) (T.values [] (c.γ n))),
      ys.map (Term.inst (c.θ (n + 1)) (T.values [] (c.γ (n + 1)))), by simp, by simp [type], by simpa using count, ?_⟩
    simp only [List.getElem?_map, Option.map_eq_some_iff]
    rintro i _ _ regarded ⟨x, atX, rfl⟩ ⟨y, atY, rfl⟩
    have isX : x ∈ ((Term.sym g τ).apps xs).args := by simpa using List.mem_of_getElem? atX
    have isY : y ∈ ((Term.sym g υ).apps ys).args := by simpa using List.mem_of_getElem? atY
    have before := (clear (t := x) fun use own => uses use (List.mem_flatMap.2
      ⟨(x, i), List.mem_zipIdx_iff_getElem?.2 (by simpa using atX), by simpa [regarded] using own⟩)).to_trace
      (Δ := []) (c.closed n) ((rhsTyped.arg isX).substTypes (c.θ n))
    have between := T.simulates_star rules
      ((sn (x.inst (c.θ n) (c.γ n)) (by simpa using ⟨x, List.mem_of_getElem? atX, rfl⟩)).mono fun _ _ => Red.of_only)
      (each i _ (y.inst (c.θ (n + 1)) (c.γ (n + 1))) (by simp [atX]) (by simp [atY]))
    have after := T.trace_pattern (U := (D.needed regards pairs).system S) (regards := (regards · false)) (Δ := [])
      (c.closed (n + 1)) ((lhsTyped.arg isY).substTypes (c.θ (n + 1)))
      (by simpa using Term.isPattern_of_mem_args pattern isY)
    rw [(rhsTyped.arg isX).inst_eq (c.closed n) 0, (lhsTyped.arg isY).inst_eq (c.closed _) 0] at between
    rw [(rhsTyped.arg isX).inst_eq (closedValues n) 0, (lhsTyped.arg isY).inst_eq (closedValues _) 0]
    exact before.trans (between.trans after)

end Finis
