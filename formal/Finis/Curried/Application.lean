import Finis.Check.Removal
import Finis.Curried.Ground

/-!
# Application symbols

At some types, each application `s t` is written `@ s t`, with a rule `@ (λx.F[x]) X → F[X]`. A symbol's
declared arguments are no applications.

**Theorem** (`applicationSymbols_sound`). On terms in which each symbol has its declared arguments this
commutes with substitution. So a rule's step stays one, and a β-step stays one or becomes a step of
the new rule.
-/

namespace Finis.Curried
open Typing Loops

/-- The number of declared arguments that the head of a term still lacks. -/
@[simp] def lacks (sig : Signature) : Term Ground → Nat
  | .sym f _ => ((sig.lookup f).map (·.arity)).getD 0
  | .app s _ => lacks sig s - 1
  | _ => 0

/-- The name of the application symbol of each function type that has one. -/
abbrev Applications := List (Ty Ground × String)

def applyBy (symbols : Applications) (τ : Ty Ground) (declared : Bool) (s t : Term Ground) : Term Ground :=
  match declared, symbols.lookup τ with
  | false, some name => .app (.app (.sym name (.arrow τ τ)) s) t
  | _, _ => .app s t

@[simp] def explicit (sig : Signature) (symbols : Applications) : Term Ground → Term Ground
  | .app s t => applyBy symbols s.type (lacks sig s > 0) (explicit sig symbols s) (explicit sig symbols t)
  | .lam τ body => .lam τ (explicit sig symbols body)
  | .mvar M args => .mvar M (args.map fun a => explicit sig symbols a)
  | .sym f τ => .sym f τ
  | .bound i τ => .bound i τ

def betaRule (number : Nat) (name : String) : Ty Ground → Rule Ground
  | .arrow input output =>
    let body (t) := Term.mvar ⟨0, [input], output⟩ [t]
    let function : Ty Ground := .arrow input output
    ⟨number, .app (.app (.sym name (.arrow function function)) (.lam input (body (.bound 0 input)))) (.free 1 input),
      body (.free 1 input)⟩
  | τ => ⟨number, .free 0 τ, .free 0 τ⟩

variable {sig more : Signature} {symbols : Applications} {Γ Δ : Context Ground} {s t : Term Ground}

theorem lacks_le {n} (has : t.HasArguments sig n) : lacks sig t ≤ n := by
  induction t generalizing n with
  | sym f τ =>
    rw [Term.HasArguments] at has
    cases found : sig.lookup f with
    | none => simp [found]
    | some d => simpa [found] using has d found
  | app s t ih _ => rw [Term.HasArguments] at has; have := ih has.1; simp; omega
  | _ => simp

theorem applyBy_commutes (f : Term Ground → Term Ground) (app : ∀ s t, f (.app s t) = .app (f s) (f t))
    (sym : ∀ name τ, f (.sym name τ) = .sym name τ) (τ declared s t) :
    f (applyBy symbols τ declared s t) = applyBy symbols τ declared (f s) (f t) := by
  unfold applyBy; split <;> simp [app, sym]

theorem lacks_rename (ρ) (t : Term Ground) : lacks sig (t.rename ρ) = lacks sig t := by induction t <;> simp [*]

theorem explicit_rename (ρ) (t : Term Ground) : explicit sig symbols (t.rename ρ) = (explicit sig symbols t).rename ρ := by
  induction t generalizing ρ with
  | app s t ihs iht => simp [ihs, iht, lacks_rename, applyBy_commutes (Term.rename ρ)]
  | mvar M args ih => simpa using fun a mem => ih a mem ρ
  | _ => simp [*]

theorem explicit_subst (typed : WellTyped sig Γ t) {σ : Subst Ground} (hσ : σ.WellTyped sig Γ Δ)
    (complete : ∀ i τ, lacks sig (σ i τ) = 0) : lacks sig (t.subst σ) = lacks sig t ∧
      explicit sig symbols (t.subst σ) = (explicit sig symbols t).subst fun i τ => explicit sig symbols (σ i τ) := by
  induction typed generalizing Δ σ with
  | sym | bound => simp [complete]
  | app function _ _ ihs iht =>
    simp [ihs hσ complete, iht hσ complete, (function.subst hσ).2, applyBy_commutes (Term.subst _)]
  | lam _ ih =>
    simp [(ih (hσ.under _) fun | 0, _ => rfl | i + 1, τ => by simp [lacks_rename, complete]).2]
    congr 1; funext i τ; cases i <;> simp [explicit_rename]
  | mvar _ _ ih => simpa using fun a mem => (ih a mem hσ complete).2

theorem explicit_fill {n} (typed : WellTyped sig Δ t) (has : t.HasArguments sig n) {γ : Valuation Ground}
    (hγ : γ.WellTyped sig Γ) (complete : ∀ M, (γ M).HasArguments sig 0) : lacks sig (t.fill γ Δ.length) = lacks sig t ∧
      explicit sig symbols (t.fill γ Δ.length) =
        (explicit sig symbols t).fill (fun M => explicit sig symbols (γ M)) Δ.length := by
  induction typed generalizing n with
  | sym | bound => simp
  | app function _ _ ihs iht =>
    rw [Term.HasArguments] at has
    simp [ihs has.1, iht has.2, (function.fill hγ).2, applyBy_commutes (Term.fill _ _)]
  | lam _ ih => rw [Term.HasArguments] at has; simpa using (ih has).2
  | @mvar Δ M args typed types ih =>
    rw [Term.HasArguments] at has
    have hσ := (Subst.WellTyped.shift (sig := sig) (Γ := Γ) Δ).push (args := args.map (Term.fill γ Δ.length))
      (List.forall_mem_map.2 fun a mem => ((typed a mem).fill hγ).1)
    rw [map_type_eq fun a mem => ((typed a mem).fill hγ).2, types] at hσ
    have ⟨lacking, same⟩ := explicit_subst (symbols := symbols) (hγ M).1 hσ <|
      Subst.push_related (R := fun s _ => lacks sig s = 0) (σ' := .shift 0)
        (Pointwise.of_map (g := id) fun a mem => Nat.le_zero.1 (lacks_le (hasArguments_fill (has a mem) complete _)))
        fun _ _ => rfl
    rw [Term.fill, lacking, same, explicit, Term.fill, Subst.map_push (explicit sig symbols), List.map_map, List.map_map]
    refine ⟨Nat.le_zero.1 (lacks_le (complete M)), ?_⟩
    congr 2
    · exact List.map_congr_left fun a mem => (ih a mem (has a mem)).2
    · funext i τ; simp

theorem explicit_typed (declared : ∀ entry ∈ symbols, WellTyped (sig ++ more) [] (.sym entry.2 (.arrow entry.1 entry.1)))
    (typed : WellTyped sig Γ t) : HasType (sig ++ more) Γ (explicit sig symbols t) t.type := by
  induction typed with
  | sym θ h => rw [explicit]; exact ⟨.sym θ (by simp [List.lookup_append, h]), rfl⟩
  | bound h => simpa [HasType] using h
  | @app Γ s _ _ _ _ type ihs iht =>
    rw [explicit, applyBy.eq_def, Term.type_app type]
    split
    · next name _ found =>
      obtain ⟨before, after, rfl, -⟩ := List.lookup_eq_some_iff.1 found
      exact HasType.app (type ▸ HasType.app ⟨(declared (s.type, name) (by simp)).weaken Γ, rfl⟩ ihs) iht
    · exact HasType.app (type ▸ ihs) iht
  | lam _ ih => simpa [HasType] using ih
  | mvar _ types ih =>
    rw [explicit]
    exact ⟨.mvar (List.forall_mem_map.2 fun a mem => (ih a mem).1) ((map_type_eq fun a mem => (ih a mem).2).trans types), rfl⟩

/-- The function types at which a left side applies a metavariable or an abstraction, each once. -/
def appliedTypes (rules : List (Rule Ground)) : List (Ty Ground) :=
  let suffixes (τ : Ty Ground) (count) := (List.range count).map fun i => Ty.arrows (τ.inputs.drop i) (.sort τ.result)
  List.eraseDups <| rules.flatMap fun rule => (rule.lhs.subterms []).flatMap fun x =>
    if x.2.isRigid then [] else suffixes x.2.head.type x.2.args.length

/-- A run of `@` that occurs in no symbol's name. -/
def unusedRun (sig : Signature) : String :=
  let longest (name : String) := (name.toList.foldl (fun (best, run) c => if c = '@' then (max best (run + 1), run + 1) else (best, 0)) (0, 0)).1
  String.ofList (List.replicate ((sig.map (longest ·.1)).foldl max 0 + 1) '@')

def explicitRule (sig : Signature) (symbols : Applications) (rule : Rule Ground) : Rule Ground :=
  { rule with lhs := explicit sig symbols rule.lhs, rhs := explicit sig symbols rule.rhs }

def applicationSymbols (S : System) : Checked System := do
  let rules ← groundRules "applicationSymbols" S
  let symbols := (appliedTypes rules).zipIdx.map fun (τ, i) => (τ, s!"{unusedRun S.signature}{i + 1}")
  if symbols.isEmpty then return S
  if ¬ (S.relation = .plain ∨ S.relation = .unionBeta ∧ ∀ entry ∈ S.signature, entry.2.arity = 0) then
    unsupported "the step <applicationSymbols> is not proved in Lean for this relation" else
  let sig := S.signature ++ symbols.map fun (τ, name) => (name, ⟨(Ty.arrow τ τ).subst Empty.elim, 2⟩)
  let last := (rules.getLast?.map (·.number)).getD 0
  let result := rules.map (explicitRule S.signature symbols) ++ symbols.zipIdx.map fun ((τ, name), i) => betaRule (last + i + 1) name τ
  checkAll rules fun rule =>
    confirm (hasArguments S.signature 0 rule.lhs && hasArguments S.signature 0 rule.rhs) "applicationSymbols" rule
  checkAll result fun rule => confirm (isWellTypedRule sig rule) "applicationSymbols" rule
  require (symbols.all fun (τ, name) => isWellTyped sig [] (.sym name (.arrow τ τ)))
    "transformation" "the application symbols" "a name is taken"
  return system .unionBeta sig result

theorem explicit_step {rules result : List (Rule Ground)}
    (declared : ∀ entry ∈ symbols, WellTyped (sig ++ more) [] (.sym entry.2 (.arrow entry.1 entry.1)))
    (typedResult : ∀ rule ∈ result, rule.WellTyped (sig ++ more))
    (complete : ∀ rule ∈ rules, rule.lhs.HasArguments sig 0 ∧ rule.rhs.HasArguments sig 0)
    (old : ∀ rule ∈ rules, explicitRule sig symbols rule ∈ result)
    (new : ∀ entry ∈ symbols, ∃ number, betaRule number entry.2 entry.1 ∈ result)
    (step : Anywhere (fun Γ s t => ByPlainRule (system .plain sig rules) Γ s t ∨ Beta Γ s t) Γ s t)
    (typed : WellTyped sig Γ s) {n} (has : s.HasArguments sig n) : t.HasArguments sig n ∧ lacks sig t = lacks sig s ∧
      Anywhere (Root (system .unionBeta (sig ++ more) result)) Γ (explicit sig symbols s) (explicit sig symbols t) := by
  induction step generalizing n with
  | @root Γ _ _ step =>
    rcases step with ⟨i, rfl, rfl, values⟩ | ⟨τ, body, a, rfl, rfl⟩
    · obtain ⟨rule, mem, ruleTyped, lhs, rhs⟩ := of_instance i
      have ⟨left, right⟩ := complete rule mem
      have first := explicit_fill (symbols := symbols) ruleTyped.1 left i.valuesTyped values
      have second := explicit_fill (symbols := symbols) ruleTyped.2.1 right i.valuesTyped values
      rw [List.length_nil] at first second
      rw [lhs, rhs, first.1, first.2, second.1, second.2]
      refine ⟨hasArguments_more (hasArguments_fill right values 0) (Nat.zero_le n),
        by have := lacks_le left; have := lacks_le right; omega, .root (.inl ?_)⟩
      exact byRule_fill _ (old rule mem) (typedResult _ (old rule mem))
        fun M => (i.valuesTyped M).2 ▸ explicit_typed declared (i.valuesTyped M).1
    · obtain ⟨function, argument, _, type⟩ := wellTyped_app.1 typed
      obtain ⟨rfl, rfl⟩ := Ty.arrow.inj type
      simp only [Term.HasArguments] at has
      have values : ∀ i τ, (Subst.cons a (.shift 0) i τ).HasArguments sig 0
        | 0, _ => has.2
        | _ + 1, _ => by simp [Term.HasArguments]
      have ⟨lacking, same⟩ := explicit_subst (symbols := symbols) (wellTyped_lam.1 function)
        (Subst.WellTyped.id.cons ⟨argument, rfl⟩) fun i τ => Nat.le_zero.1 (lacks_le (values i τ))
      have contractum : explicit sig symbols (body.subst1 a) = (explicit sig symbols body).subst1 (explicit sig symbols a) := by
        rw [same]; congr 1; funext i τ; cases i <;> simp
      refine ⟨hasArguments_more (hasArguments_subst has.1 values) (Nat.zero_le n),
        by simpa [lacking] using lacks_le has.1, .root ?_⟩
      rw [contractum, explicit, explicit, applyBy.eq_def]
      split
      · next name _ found =>
        obtain ⟨before, after, split, -⟩ := List.lookup_eq_some_iff.1 found
        obtain ⟨number, mem⟩ := new ((Term.lam a.type body).type, name) (by simp [split])
        let γ : Valuation Ground := fun M =>
          if M = ⟨0, [a.type], body.type⟩ then explicit sig symbols body
          else if M = ⟨1, [], a.type⟩ then explicit sig symbols a else Valuation.blank M
        have hγ : γ.WellTyped (sig ++ more) Γ := fun M => by
          simp only [γ]
          split
          · next same => subst same; exact explicit_typed declared (wellTyped_lam.1 function)
          split
          · next same => subst same; exact explicit_typed declared argument
          · exact Valuation.blank_typed M
        have identity : (explicit sig symbols body).subst (.cons (.bound 0 a.type) (.shift 1)) = explicit sig symbols body := by
          refine ((explicit_typed (more := more) declared (wellTyped_lam.1 function)).1.subst_congr ?_).trans (Term.subst_id _)
          rintro (_ | i) τ found
          · cases found; rfl
          · rfl
        exact .inl (by simpa [betaRule, γ, identity] using byRule_fill .unionBeta mem (typedResult _ mem) hγ)
      · exact .inr ⟨_, _, _, rfl, rfl⟩
  | function step ih =>
    simp only [Term.HasArguments] at has ⊢
    have function := (wellTyped_app.1 typed).1
    have ⟨has', lacking, inner⟩ := ih function has.1
    have type := ((Stable.atRoot (S := system .plain sig rules)).anywhere.typed
      (step.mono fun _ _ _ => Or.imp_left fun ⟨i, l, r, _⟩ => ⟨i, l, r⟩) function).2
    refine ⟨⟨has', has.2⟩, by simp [lacking], ?_⟩
    rw [explicit, explicit, type, lacking, applyBy.eq_def, applyBy.eq_def]
    split
    · exact inner.argument.function
    · exact inner.function
  | argument _ ih =>
    simp only [Term.HasArguments] at has ⊢
    have ⟨has', _, inner⟩ := ih (wellTyped_app.1 typed).2.1 has.2
    refine ⟨⟨has.1, has'⟩, rfl, ?_⟩
    rw [explicit, explicit, applyBy.eq_def, applyBy.eq_def]
    split <;> exact inner.argument
  | body _ ih =>
    simp only [Term.HasArguments] at has ⊢
    have ⟨has', _, inner⟩ := ih (wellTyped_lam.1 typed) has
    exact ⟨has', rfl, by simpa using inner.body⟩

theorem hasArguments_of_no_arity (none : ∀ entry ∈ sig, entry.2.arity = 0) (t : Term Ground) (n) : t.HasArguments sig n := by
  induction t generalizing n <;> rw [Term.HasArguments]
  case sym =>
    intro d found
    obtain ⟨_, _, rfl, -⟩ := List.lookup_eq_some_iff.1 found
    exact Nat.le_trans (Nat.le_of_eq (none (_, d) (List.mem_append_right _ (.head _)))) (Nat.zero_le n)
  case bound => trivial
  case app ihs iht => exact ⟨ihs _, iht _⟩
  case lam ih => exact ih _
  case mvar ih => exact fun arg mem => ih arg mem _

/-- Without declared arguments, the steps of union-beta are plain ones. -/
theorem terminates_of_plain {relation rules}
    (covered : relation = .plain ∨ relation = .unionBeta ∧ ∀ entry ∈ sig, entry.2.arity = 0)
    (terminates : (system .plain sig rules).Terminates) : (system relation sig rules).Terminates := by
  obtain rfl | ⟨rfl, none⟩ := covered
  · exact terminates
  refine fun ⟨t, ⟨typed, free, _⟩, steps⟩ => terminates ⟨t, ⟨typed, free, hasArguments_of_no_arity none _ _⟩, fun n => ?_⟩
  exact Anywhere.mono (fun _ _ _ => Or.imp_left fun ⟨i, lhs, rhs⟩ =>
    ⟨{ i with }, lhs, rhs, fun _ => hasArguments_of_no_arity none _ _⟩) (steps n)

theorem applicationSymbols_sound {S T : System} (typed : S.WellTyped) (ok : applicationSymbols S = .ok T) : Replaces T S := by
  obtain ⟨rules, ground, ok⟩ := Checked.bind_eq_ok.1 ok
  generalize (appliedTypes rules).zipIdx.map _ = symbols at ok
  dsimp only at ok
  split at ok
  · cases ok; exact ⟨typed, id⟩
  split at ok
  · simp at ok
  next plain =>
  simp only [Checked.bind_eq_ok, checkAll_eq_ok, confirm_eq_ok, require_eq_ok, Checked.pure_eq_ok, Checked.exists_unit,
    Bool.and_eq_true, hasArguments_iff, List.all_eq_true] at ok
  obtain ⟨complete, typedResult, declared, rfl⟩ := ok
  replace typedResult := fun rule mem => isWellTypedRule_sound (typedResult rule mem)
  replace declared := fun entry mem => isWellTyped_sound (declared entry mem)
  refine ⟨system_typed typedResult, fun terminates => ?_⟩
  rw [groundRules_sound ground]
  refine terminates_of_plain (Decidable.not_not.1 plain) ?_
  rintro ⟨t, ⟨start, -, has⟩, steps⟩
  have typedAt := typed_of_steps (S := system .plain S.signature rules) start fun n => (steps n).anywhere (by simp)
  have next n (has : (t n).HasArguments S.signature 0) :=
    explicit_step declared typedResult complete (fun rule mem => List.mem_append_left _ (List.mem_map_of_mem mem))
      (fun entry mem => have ⟨i, found⟩ := List.getElem?_of_mem mem
        ⟨_, List.mem_append_right _ (List.mem_map.2 ⟨(entry, i), List.mem_zipIdx_iff_getElem?.2 found, rfl⟩)⟩)
      (steps n) (typedAt n) has
  have hasAt n : (t n).HasArguments S.signature 0 := n.rec has fun n has => (next n has).1
  exact SN.no_sequence (t := fun n => explicit S.signature symbols (t n))
    (System.sn_of_unionBeta terminates (explicit_typed declared start).1) fun n => (next n (hasAt n)).2.2

end Finis.Curried
