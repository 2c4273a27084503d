import Finis.Terms.Steps

/-!
# From an hrs to union-beta

**Theorem** (`terminates_of_withoutHrs`). An hrs terminates if its rules together with β do, since
each of its steps is a step of a rule and then some β-steps.
-/

namespace Finis

/-- The same rules, under union-beta if they were an hrs. -/
def System.withoutHrs (S : System) : System :=
  { S with relation := if S.relation = .hrs then .unionBeta else S.relation }

theorem System.withoutHrs_relation (S : System) : S.withoutHrs.relation ≠ .hrs := by
  simp only [System.withoutHrs]; split <;> simp [*]

theorem System.plus_of_hrs_step {S : System} {relation : Relation} {Γ} {s t : Term Ground}
    (step : Anywhere (ByHrsRule S) Γ s t) :
    Plus (Anywhere (fun Γ s t => ByRule { S with relation } Γ s t ∨ Beta Γ s t) Γ) s t := by
  induction step with
  | root step =>
    obtain ⟨u, ⟨i, lhs, rhs⟩, betas, -⟩ := step
    refine ⟨u, .root (.inl ⟨{ i with }, lhs, rhs⟩), ?_⟩
    exact betas.mono fun _ _ => Anywhere.mono fun _ _ _ => .inr
  | function _ ih => exact ih.map (Term.app · _) fun _ _ => .function
  | argument _ ih => exact ih.map (Term.app _) fun _ _ => .argument
  | body _ ih => exact ih.map (Term.lam _) fun _ _ => .body

theorem System.terminates_of_withoutHrs {S : System} (terminates : S.withoutHrs.Terminates) :
    S.Terminates := by
  unfold System.withoutHrs at terminates
  split at terminates
  · next isHrs =>
    rintro ⟨t, isTerm, steps⟩
    have first : SN (System.Step { S with relation := .unionBeta }) (t 0) :=
      SN.iff_no_sequence.2 fun ⟨u, same, steps⟩ =>
        terminates ⟨u, same ▸ ⟨isTerm.1, isTerm.2.1, trivial⟩, steps⟩
    simp only [System.Step, isHrs] at steps
    exact first.plus.no_sequence fun n => System.plus_of_hrs_step (steps n)
  · exact terminates

end Finis
