import Finis.Check.Result
import Finis.Terms.Reduction
import Finis.Transform.Flat

/-!
# Second-order systems

**Theorem** (`Regular.terminates_iff`). A second-order system takes its terms to terms, so it
terminates just if each of them does, whether or not steps may enter a metavariable's arguments.
-/

namespace Finis.Transform

variable {V : Type} {S : System} {Γ : Context V} {s t : Term V} {more : Nat}

/-- A step by a rule of `S`, anywhere. -/
abbrev Rewrites (S : System) : Steps V := Everywhere (ByRule S)

/-- The form that the reader gives each second-order rule. -/
def IsRegularRule (rule : Rule Nat) : Prop :=
  rule.lhs.symbol?.isSome ∧ rule.lhs.isPattern ∧ rule.lhs.type.IsSort ∧
    flat false 0 rule.lhs ∧ flat false 0 rule.rhs ∧
    (∀ M ∈ rule.rhs.metas, M ∈ rule.lhs.metas) ∧ Coherent rule.lhs.metas

instance (rule : Rule Nat) : Decidable (IsRegularRule rule) := by
  unfold IsRegularRule; infer_instance

structure Regular (S : System) : Prop where
  relation : S.relation = .secondOrder
  signature : ∀ entry ∈ S.signature, IsSecondOrder entry.2.type
  typed : S.WellTyped
  rules : ∀ rule ∈ S.rules, IsRegularRule rule

def checkRegular (step : String) (S : System) : Checked Unit :=
  require (S.relation = .secondOrder ∧ (∀ entry ∈ S.signature, IsSecondOrder entry.2.type) ∧
    ∀ rule ∈ S.rules, IsRegularRule rule) step "the relation" "the rules are not second-order"

theorem checkRegular_sound {step} (ok : checkRegular step S = .ok ()) (typed : S.WellTyped) :
    Regular S :=
  have ⟨relation, signature, rules⟩ := require_eq_ok.1 ok
  ⟨relation, signature, typed, rules⟩

/-- The system with only the rules that pass the `test`. -/
abbrev only (S : System) (test : Rule Nat → Bool) : System :=
  { S with rules := S.rules.filter test }

theorem byRule_of_only {test} : ByRule (only S test) Γ s t → ByRule S Γ s t :=
  fun ⟨i, lhs, rhs⟩ => ⟨{ i with isRule := (List.mem_filter.1 i.isRule).1 }, lhs, rhs⟩

theorem rewrites_of_only {test} (step : Rewrites (only S test) Γ s t) : Rewrites S Γ s t :=
  step.mono fun _ _ _ => byRule_of_only

/-- Each step is by a rule that passes the `test`, or by one that fails it. -/
theorem rewrites_split (test : Rule Nat → Bool) (step : Rewrites S Γ s t) :
    Rewrites (only S test) Γ s t ∨ Rewrites (only S (!test ·)) Γ s t := by
  induction step with
  | root step =>
    obtain ⟨i, lhs, rhs⟩ := step
    cases passes : test i.rule
    · exact .inr (.root ⟨{ i with isRule := by simp [i.isRule, passes] }, lhs, rhs⟩)
    · exact .inl (.root ⟨{ i with isRule := by simp [i.isRule, passes] }, lhs, rhs⟩)
  | function _ ih => exact ih.imp .function .function
  | argument _ ih => exact ih.imp .argument .argument
  | body _ ih => exact ih.imp .body .body
  | inner _ ih => exact ih.imp .inner .inner

theorem typed_only (typed : S.WellTyped) (test) : (only S test).WellTyped :=
  fun rule mem => typed rule (List.mem_filter.1 mem).1

theorem isPattern_substTypes {W : Type} (θ : V → Srt W) (t : Term V) :
    (t.substTypes θ).isPattern = t.isPattern := by
  have rigid (t : Term V) : (t.substTypes θ).isRigid = t.isRigid := by induction t <;> simp [*]
  have index (t : Term V) : (t.substTypes θ).asBound? = t.asBound? := by
    cases t <;> simp [Term.asBound?]
  induction t <;> simp [distinctVariables, Function.comp_def, *]

/-- No step enters a term without arguments of metavariables but by the specification's ways. -/
theorem anywhere_of_flat {root : Steps V} (step : Everywhere root Γ s t)
    (isFlat : flat true more s) :
    Anywhere root Γ s t := by
  induction step generalizing more with
  | root step => exact .root step
  | function _ ih => exact .function (ih (Bool.and_eq_true_iff.1 (by rwa [flat] at isFlat)).1)
  | argument _ ih => exact .argument (ih (Bool.and_eq_true_iff.1 (by rwa [flat] at isFlat)).2)
  | body _ ih => exact .body (ih (Bool.and_eq_true_iff.1 (by rwa [flat] at isFlat)).2)
  | inner => simpa using (flat_mvar.1 isFlat).2.2.2.1

/-- A term that can take more arguments has no sort. -/
theorem inputs_of_flat {sig atomic} (typed : WellTyped sig Γ t) (isFlat : flat atomic more t) :
    more ≤ t.type.inputs.length := by
  induction typed generalizing more with
  | app _ _ type ihs =>
    obtain ⟨hs, -⟩ := by simpa using isFlat
    simpa [Term.type_app type, type] using ihs hs
  | mvar => simp [(flat_mvar.1 isFlat).1]
  | _ => simp_all

namespace Regular

theorem only (regular : Regular S) (test) : Regular (only S test) :=
  ⟨regular.relation, regular.signature, typed_only regular.typed test,
    fun rule mem => regular.rules rule (List.mem_filter.1 mem).1⟩

theorem headed (regular : Regular S) : S.Headed :=
  fun rule mem => Option.isSome_iff_exists.1 (regular.rules rule mem).1

theorem coherent (regular : Regular S) : S.Coherent := fun rule mem M hM N hN => by
  obtain ⟨-, -, -, -, -, onLeft, coherent⟩ := regular.rules rule mem
  exact coherent M ((List.mem_append.1 hM).elim id (onLeft M)) N
    ((List.mem_append.1 hN).elim id (onLeft N))

theorem isSort (regular : Regular S) (step : ByRule S Γ s t) : s.type.IsSort := by
  obtain ⟨i, rfl, rfl⟩ := step
  rw [i.lhs_typed.2, Ty.isSort_subst]
  exact (regular.rules _ i.isRule).2.2.1

theorem on_left (regular : Regular S) (i : Instance S Γ) :
    ∀ M ∈ (i.rule.rhs.substTypes i.types).metas, M ∈ (i.rule.lhs.substTypes i.types).metas := by
  simp only [Term.metas_substTypes, List.forall_mem_map]
  exact fun M mem => List.mem_map_of_mem ((regular.rules _ i.isRule).2.2.2.2.2.1 M mem)

theorem flat_values (regular : Regular S) (i : Instance S Γ) (isFlat : flat true 0 i.lhs) :
    ∀ M ∈ (i.rule.lhs.substTypes i.types).metas, flat true 0 (i.values M) := by
  obtain ⟨-, pattern, -, shape, -⟩ := regular.rules _ i.isRule
  exact Transform.flat_values i.ruleTyped.1 ((isPattern_substTypes ..).trans pattern)
    (flat_substTypes shape _) i.valuesTyped rfl isFlat

theorem flat_step (regular : Regular S) (step : Rewrites S Γ s t) (isFlat : flat true more s) :
    flat true more t := by
  induction step generalizing more with
  | root step =>
    have isSort := regular.isSort step
    obtain ⟨i, rfl, rfl⟩ := step
    obtain rfl : more = 0 := by
      simpa [inputs_of_isSort isSort] using inputs_of_flat i.lhs_typed.1 isFlat
    exact flat_fill (flat_substTypes (regular.rules _ i.isRule).2.2.2.2.1 _)
      (fun M mem => regular.flat_values i isFlat M (regular.on_left i M mem)) 0
  | inner => simpa using (flat_mvar.1 isFlat).2.2.2.1
  | _ => simp_all

theorem isTerm (regular : Regular S) {t : Term Ground} :
    S.IsTerm t ↔ WellTyped S.signature [] t ∧ t.type.IsSort ∧ flat true 0 t :=
  isTerm_iff regular.relation regular.signature

theorem isTerm_step (regular : Regular S) {s t : Term Ground} (isTerm : S.IsTerm s)
    (step : Rewrites S [] s t) : S.IsTerm t := by
  obtain ⟨typed, isSort, isFlat⟩ := regular.isTerm.1 isTerm
  have kept := Stable.byRule.everywhere.typed step typed
  exact regular.isTerm.2 ⟨kept.1, kept.2 ▸ isSort, regular.flat_step step isFlat⟩

theorem terminates_iff (regular : Regular S) :
    S.Terminates ↔ ∀ t, S.IsTerm t → SN (Rewrites S []) t := by
  have steps : S.Step = Anywhere (ByRule S) [] := by rw [System.Step, regular.relation]
  rw [System.Terminates, steps]
  constructor
  · intro terminates t isTerm
    have sn : SN (Anywhere (ByRule S) []) t :=
      SN.iff_no_sequence.2 fun ⟨u, start, steps⟩ => terminates ⟨u, start ▸ isTerm, steps⟩
    refine sn.of_simulation (R := fun s u => s = u ∧ S.IsTerm s) ?_ ⟨rfl, isTerm⟩
    rintro s u _ ⟨rfl, isTerm⟩ step
    exact ⟨u, anywhere_of_flat step (regular.isTerm.1 isTerm).2.2, rfl,
      regular.isTerm_step isTerm step⟩
  · exact fun all ⟨t, isTerm, steps⟩ => (all _ isTerm).no_sequence fun n => (steps n).everywhere

end Regular

end Finis.Transform
