import Finis.Curried.Application

/-!
# Abstraction symbols

At each type at which a left side is an abstraction, each `λx.s` is written `L (λx.s)`, with a rule `L F → F`.

**Theorem** (`abstractionSymbols_sound`). This commutes with substitution. So a rule's step stays one, and a
β-step needs at most a step of the new rule before it.
-/

namespace Finis.Curried
open Typing Loops

/-- A system terminates if each of its steps is one or more steps between the `image`s. -/
theorem terminates_of_image {S T : System} (noHrs : S.relation ≠ .hrs) (relation : T.relation = .unionBeta)
    (image : Term Ground → Term Ground) (typed : ∀ t, WellTyped S.signature [] t → WellTyped T.signature [] (image t))
    (steps : ∀ s t, WellTyped S.signature [] s → Anywhere (Root S) [] s t → Plus (Anywhere (Root T) []) (image s) (image t))
    (terminates : T.Terminates) : S.Terminates := by
  rintro ⟨t, isTerm, sequence⟩
  have sequence := fun n => (sequence n).anywhere noHrs
  have typedAt := typed_of_steps isTerm.1 sequence
  have ends := System.sn_of_unionBeta (S := T) (by rwa [← relation]) (typed _ isTerm.1)
  exact SN.no_sequence (t := fun n => image (t n)) ends.plus fun n => steps _ _ (typedAt n) (sequence n)

/-- The name of the abstraction symbol of each function type that has one. -/
abbrev Abstractions := List (Ty Ground × String)

def wrapBy (symbols : Abstractions) (τ : Ty Ground) (t : Term Ground) : Term Ground :=
  match symbols.lookup τ with
  | some name => .app (.sym name (.arrow τ τ)) t
  | none => t

@[simp] def wrapped (symbols : Abstractions) : Term Ground → Term Ground
  | .app s t => .app (wrapped symbols s) (wrapped symbols t)
  | .lam τ body => wrapBy symbols (.arrow τ body.type) (.lam τ (wrapped symbols body))
  | .mvar M args => .mvar M (args.map fun a => wrapped symbols a)
  | .sym f τ => .sym f τ
  | .bound i τ => .bound i τ

def unwrapRule (number : Nat) (name : String) (τ : Ty Ground) : Rule Ground :=
  ⟨number, .app (.sym name (.arrow τ τ)) (.free 0 τ), .free 0 τ⟩

variable {sig more : Signature} {symbols : Abstractions} {Γ Δ : Context Ground} {s t : Term Ground}

theorem wrapBy_commutes (f : Term Ground → Term Ground) (app : ∀ s t, f (.app s t) = .app (f s) (f t))
    (sym : ∀ name τ, f (.sym name τ) = .sym name τ) (τ t) : f (wrapBy symbols τ t) = wrapBy symbols τ (f t) := by
  unfold wrapBy; split <;> simp [app, sym]

theorem wrapped_rename (ρ) (t : Term Ground) : wrapped symbols (t.rename ρ) = (wrapped symbols t).rename ρ := by
  induction t generalizing ρ with
  | lam τ body ih => simp [ih, wrapBy_commutes (Term.rename ρ)]
  | mvar M args ih => simpa using fun a mem => ih a mem ρ
  | _ => simp [*]

theorem wrapped_subst (typed : WellTyped sig Γ t) {σ : Subst Ground} (hσ : σ.WellTyped sig Γ Δ) :
    wrapped symbols (t.subst σ) = (wrapped symbols t).subst fun i τ => wrapped symbols (σ i τ) := by
  induction typed generalizing Δ σ with
  | sym | bound => simp
  | app _ _ _ ihs iht => simp [ihs hσ, iht hσ]
  | lam body ih =>
    simp [ih (hσ.under _), (body.subst (hσ.under _)).2, wrapBy_commutes (Term.subst _)]
    congr 3; funext i τ; cases i <;> simp [wrapped_rename]
  | mvar _ _ ih => simpa using fun a mem => ih a mem hσ

theorem wrapped_fill (typed : WellTyped sig Δ t) {γ : Valuation Ground} (hγ : γ.WellTyped sig Γ) :
    wrapped symbols (t.fill γ Δ.length) = (wrapped symbols t).fill (fun M => wrapped symbols (γ M)) Δ.length := by
  induction typed with
  | sym | bound => simp
  | app _ _ _ ihs iht => simp [ihs, iht]
  | lam body ih =>
    have type := (body.fill hγ).2
    rw [List.length_cons] at ih type
    simp [ih, type, wrapBy_commutes (Term.fill _ _)]
  | @mvar Δ M args typed types ih =>
    have hσ := (Subst.WellTyped.shift (sig := sig) (Γ := Γ) Δ).push (args := args.map (Term.fill γ Δ.length))
      (List.forall_mem_map.2 fun a mem => ((typed a mem).fill hγ).1)
    rw [map_type_eq fun a mem => ((typed a mem).fill hγ).2, types] at hσ
    rw [Term.fill, wrapped_subst (hγ M).1 hσ, wrapped, Term.fill, Subst.map_push (wrapped symbols), List.map_map, List.map_map]
    congr 2
    · exact List.map_congr_left ih
    · funext i τ; simp

theorem wrapped_typed (declared : ∀ entry ∈ symbols, WellTyped (sig ++ more) [] (.sym entry.2 (.arrow entry.1 entry.1)))
    (typed : WellTyped sig Γ t) : HasType (sig ++ more) Γ (wrapped symbols t) t.type := by
  induction typed with
  | sym θ h => rw [wrapped]; exact ⟨.sym θ (by simp [List.lookup_append, h]), rfl⟩
  | bound h => simpa [HasType] using h
  | app _ _ type ihs iht => rw [wrapped, Term.type_app type]; exact HasType.app (type ▸ ihs) iht
  | @lam Γ τ body _ ih =>
    have inner : HasType (sig ++ more) Γ (.lam τ (wrapped symbols body)) (.arrow τ body.type) := by simpa [HasType] using ih
    rw [wrapped, wrapBy]
    split
    · next name found =>
      obtain ⟨before, after, rfl, -⟩ := List.lookup_eq_some_iff.1 found
      exact HasType.app ⟨(declared (.arrow τ body.type, name) (by simp)).weaken Γ, rfl⟩ inner
    · exact inner
  | mvar _ types ih =>
    rw [wrapped]
    exact ⟨.mvar (List.forall_mem_map.2 fun a mem => (ih a mem).1) ((map_type_eq fun a mem => (ih a mem).2).trans types), rfl⟩

def wrappedRule (symbols : Abstractions) (rule : Rule Ground) : Rule Ground :=
  { rule with lhs := wrapped symbols rule.lhs, rhs := wrapped symbols rule.rhs }

theorem wrapped_step {relation} {rules result : List (Rule Ground)}
    (declared : ∀ entry ∈ symbols, WellTyped (sig ++ more) [] (.sym entry.2 (.arrow entry.1 entry.1)))
    (typedResult : ∀ rule ∈ result, rule.WellTyped (sig ++ more))
    (old : ∀ rule ∈ rules, wrappedRule symbols rule ∈ result)
    (new : ∀ entry ∈ symbols, ∃ number, unwrapRule number entry.2 entry.1 ∈ result)
    (step : Anywhere (Root (system relation sig rules)) Γ s t) (typed : WellTyped sig Γ s) :
    Plus (Anywhere (Root (system .unionBeta (sig ++ more) result)) Γ) (wrapped symbols s) (wrapped symbols t) := by
  induction step with
  | @root Γ _ _ step =>
    rcases step with ⟨i, rfl, rfl⟩ | ⟨τ, body, a, rfl, rfl⟩
    · obtain ⟨rule, mem, ruleTyped, lhs, rhs⟩ := of_instance i
      have first := wrapped_fill (symbols := symbols) ruleTyped.1 i.valuesTyped
      have second := wrapped_fill (symbols := symbols) ruleTyped.2.1 i.valuesTyped
      rw [List.length_nil] at first second
      rw [lhs, rhs, first, second]
      exact .single <| .root <| .inl <| byRule_fill _ (old rule mem) (typedResult _ (old rule mem))
        fun M => (i.valuesTyped M).2 ▸ wrapped_typed declared (i.valuesTyped M).1
    obtain ⟨function, argument, _, type⟩ := wellTyped_app.1 typed
    obtain ⟨rfl, rfl⟩ := Ty.arrow.inj type
    have contractum : wrapped symbols (body.subst1 a) = (wrapped symbols body).subst1 (wrapped symbols a) := by
      rw [wrapped_subst (wellTyped_lam.1 function) (Subst.WellTyped.id.cons ⟨argument, rfl⟩)]
      congr 1; funext i τ; cases i <;> simp
    rw [contractum, wrapped, wrapped, wrapBy]
    refine Star.then_plus ?_ (.single (.root (.inr ⟨a.type, _, _, rfl, rfl⟩)))
    split
    case h_2 => exact .refl
    next name found =>
    obtain ⟨before, after, split, -⟩ := List.lookup_eq_some_iff.1 found
    obtain ⟨number, mem⟩ := new (.arrow a.type body.type, name) (by simp [split])
    let γ : Valuation Ground := fun M =>
      if M = ⟨0, [], .arrow a.type body.type⟩ then .lam a.type (wrapped symbols body) else Valuation.blank M
    have hγ : γ.WellTyped (sig ++ more) Γ := fun M => by
      simp only [γ]
      split
      · next same => subst same; simpa [HasType] using wrapped_typed declared (wellTyped_lam.1 function)
      · exact Valuation.blank_typed M
    exact .single <| .function <| .root <| .inl <| by
      simpa [unwrapRule, γ] using byRule_fill .unionBeta mem (typedResult _ mem) hγ
  | function _ ih => simpa using (ih (wellTyped_app.1 typed).1).map (Term.app · _) fun _ _ => .function
  | argument _ ih => simpa using (ih (wellTyped_app.1 typed).2.1).map (Term.app _) fun _ _ => .argument
  | @body Γ τ body _ step ih =>
    have inner := (ih (wellTyped_lam.1 typed)).map (q := Anywhere _ Γ) (Term.lam τ) fun _ _ => .body
    rw [wrapped, wrapped, (Stable.atRoot.anywhere.typed step (wellTyped_lam.1 typed)).2, wrapBy, wrapBy]
    split
    · exact inner.map (Term.app _) fun _ _ => .argument
    · exact inner

/-- The new names are `mark` and a number, from `first` on. -/
def abstractionSymbols (mark : String) (first : Nat) (sig : Signature) (rules : List (Rule Ground)) : Checked System := do
  let types := (rules.filter fun rule => !rule.lhs.binders.isEmpty).map (·.lhs.type)
  let symbols := types.eraseDups.zipIdx.map fun (τ, i) => (τ, s!"{mark}{first + i}")
  let sig := sig ++ symbols.map fun (τ, name) => (name, ⟨(Ty.arrow τ τ).subst Empty.elim, 1⟩)
  let last := (rules.getLast?.map (·.number)).getD 0
  let result := rules.map (wrappedRule symbols) ++ symbols.zipIdx.map fun ((τ, name), i) => unwrapRule (last + i + 1) name τ
  checkAll result fun rule => confirm (isWellTypedRule sig rule) "transparentSymbols" rule
  require (symbols.all fun (τ, name) => isWellTyped sig [] (.sym name (.arrow τ τ)))
    "transformation" "the abstraction symbols" "a name is taken"
  return system .unionBeta sig result

theorem abstractionSymbols_sound {mark first rules T} (ok : abstractionSymbols mark first sig rules = .ok T) :
    Replaces T (system .unionBeta sig rules) := by
  unfold abstractionSymbols at ok
  dsimp only at ok
  generalize (List.eraseDups (α := Ty Ground) _).zipIdx.map _ = symbols at ok
  simp only [Checked.bind_eq_ok, checkAll_eq_ok, confirm_eq_ok, require_eq_ok, Checked.pure_eq_ok, Checked.exists_unit,
    List.all_eq_true] at ok
  obtain ⟨typedResult, declared, rfl⟩ := ok
  replace typedResult := fun rule mem => isWellTypedRule_sound (typedResult rule mem)
  replace declared := fun entry mem => isWellTyped_sound (declared entry mem)
  refine ⟨system_typed typedResult, terminates_of_image nofun rfl (wrapped symbols)
    (fun _ typed => (wrapped_typed declared typed).1) fun _ _ typed step => ?_⟩
  exact wrapped_step declared typedResult (fun rule mem => List.mem_append_left _ (List.mem_map_of_mem mem))
    (fun entry mem => have ⟨i, found⟩ := List.getElem?_of_mem mem
      ⟨_, List.mem_append_right _ (List.mem_map.2 ⟨(entry, i), List.mem_zipIdx_iff_getElem?.2 found, rfl⟩)⟩)
    step typed

end Finis.Curried
