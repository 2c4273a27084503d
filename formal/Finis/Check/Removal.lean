import Finis.Terms.Forget
import Finis.Transform.Regular

/-!
# Rule removal, for any order

**Theorem** (`Dispensable.terminates`). If each rewrite sequence makes only finitely many steps with
some rules, then the system terminates if the other rules do.
-/

namespace Finis
variable {S : System} {removed : Rule Nat → Bool}

/-- The rules that pass the `test`. -/
def System.filter (S : System) (test : Rule Nat → Bool) : System := { S with rules := S.rules.filter test }

theorem System.WellTyped.filter (typed : S.WellTyped) (test) : (S.filter test).WellTyped :=
  fun rule mem => typed rule (List.mem_filter.1 mem).1

/-- Each infinite sequence of the rules and β ends without the `removed` rules. -/
def Dispensable (S : System) (removed : Rule Nat → Bool) : Prop :=
  ∀ t : Nat → Term Ground, (∀ n, WellTyped S.signature [] (t n)) → (∀ n, Anywhere (Root S) [] (t n) (t (n + 1))) →
    ∃ k, ∀ n ≥ k, ¬ Anywhere (ByRule (S.filter removed)) [] (t n) (t (n + 1))

/-- A step that no removed rule makes is one of the others. -/
theorem Anywhere.kept {other : Steps Ground} {Γ s t} (step : Anywhere (fun Γ s t => ByRule S Γ s t ∨ other Γ s t) Γ s t)
    (notRemoved : ¬ Anywhere (ByRule (S.filter removed)) Γ s t) :
    Anywhere (fun Γ s t => ByRule (S.filter (!removed ·)) Γ s t ∨ other Γ s t) Γ s t := by
  induction step with
  | root step =>
    refine .root (step.imp_left fun ⟨i, sides⟩ => ?_)
    cases isRemoved : removed i.rule
    · exact ⟨{ i with isRule := List.mem_filter.2 ⟨i.isRule, by simp [isRemoved]⟩ }, sides⟩
    · exact (notRemoved (.root ⟨{ i with isRule := List.mem_filter.2 ⟨i.isRule, isRemoved⟩ }, sides⟩)).elim
  | function _ ih => exact .function (ih (notRemoved ·.function))
  | argument _ ih => exact .argument (ih (notRemoved ·.argument))
  | body _ ih => exact .body (ih (notRemoved ·.body))

theorem System.Step.anywhere (noHrs : S.relation ≠ .hrs) {s t} (step : S.Step s t) : Anywhere (Root S) [] s t := by
  unfold System.Step at step
  cases relation : S.relation <;> simp only [relation] at step
  · exact Anywhere.mono (fun _ _ _ => Or.inl) step
  · exact step
  · exact Anywhere.mono (fun _ _ _ => Or.imp_left fun ⟨i, l, r, _⟩ => ⟨i, l, r⟩) step
  · exact (noHrs relation).elim

theorem typed_of_steps {t : Nat → Term Ground} (start : WellTyped S.signature [] (t 0))
    (steps : ∀ n, Anywhere (Root S) [] (t n) (t (n + 1))) (n) : WellTyped S.signature [] (t n) := by
  induction n with
  | zero => exact start
  | succ n ih => exact (Stable.atRoot.anywhere.typed (steps n) ih).1

/-- What is left to prove. Second-order rules stay so; plain steps count as those of union-beta. -/
def System.without (S : System) (removed : Rule Nat → Bool) : System :=
  match Transform.checkRegular "ruleRemoval" S with
  | .ok () => { S.filter (!removed ·) with relation := .secondOrder }
  | .error _ => { S.filter (!removed ·) with relation := .unionBeta }

theorem System.WellTyped.without (typed : S.WellTyped) (removed) : (S.without removed).WellTyped := by
  unfold System.without
  split <;> exact typed.filter _

theorem Dispensable.terminates_of_unionBeta (dispensable : Dispensable S removed) (noHrs : S.relation ≠ .hrs)
    (others : System.Terminates { S.filter (!removed ·) with relation := .unionBeta }) : S.Terminates := by
  rintro ⟨t, isTerm, steps⟩
  have steps := fun n => (steps n).anywhere noHrs
  have typed := typed_of_steps isTerm.1 steps
  obtain ⟨k, none⟩ := dispensable t typed steps
  exact SN.no_sequence (t := fun n => t (k + n)) (System.sn_of_unionBeta (S := S.filter (!removed ·)) others (typed k))
    fun n => (steps (k + n)).kept (none _ (Nat.le_add_right ..))

/-- The tail without the removed rules starts from a second-order term, since steps keep that form. -/
theorem Dispensable.terminates_of_secondOrder (dispensable : Dispensable S removed) (regular : Transform.Regular S)
    (others : System.Terminates { S.filter (!removed ·) with relation := .secondOrder }) : S.Terminates := by
  rintro ⟨t, isTerm, steps⟩
  simp only [System.Step, regular.relation] at steps
  have terms (n) : S.IsTerm (t n) := by
    induction n with
    | zero => exact isTerm
    | succ n ih => exact regular.isTerm_step ih (steps n).everywhere
  obtain ⟨k, none⟩ := dispensable t (fun n => (terms n).1) fun n => Anywhere.mono (fun _ _ _ => Or.inl) (steps n)
  refine others ⟨fun n => t (k + n), ?_, fun n => ?_⟩
  · have start := terms k
    simp only [System.IsTerm, regular.relation] at start
    exact start
  · have step : Anywhere (fun Γ s t => ByRule S Γ s t ∨ False) [] (t (k + n)) (t (k + n + 1)) :=
      Anywhere.mono (fun _ _ _ => Or.inl) (steps (k + n))
    refine Anywhere.mono ?_ (step.kept (none _ (Nat.le_add_right ..)))
    rintro _ _ _ (⟨i, sides⟩ | impossible)
    · exact ⟨{ i with }, sides⟩
    · exact impossible.elim

theorem Dispensable.terminates (dispensable : Dispensable S removed) (typed : S.WellTyped) (noHrs : S.relation ≠ .hrs)
    (others : (S.without removed).Terminates) : S.Terminates := by
  unfold System.without at others
  split at others
  · next ok => exact dispensable.terminates_of_secondOrder (Transform.checkRegular_sound ok typed) others
  · exact dispensable.terminates_of_unionBeta noHrs others

end Finis
