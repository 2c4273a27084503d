import Finis.Loops.Check
import Finis.Transform.Replay

/-!
# Loops that come back at other types

**Theorem** (`checkPolymorphic_sound`). Let `t` be a second-order term with type variables. If it
rewrites in one or more steps, which instantiate none of them, to `C[tθσ]` for a substitution `θ`
of sorts, then each ground instance of `t` starts an infinite sequence.
-/

namespace Finis.Loops

open Certificate Typing

variable {V W : Type} {S : System}

def mentions (name : String) : Srt Nat → Bool
  | .var _ => false
  | .con own args => own == name || (args.map fun arg => mentions name arg).any id

def typeMentions (name : String) : Ty Nat → Bool
  | .sort sort => mentions name sort
  | .arrow input output => typeMentions name input || typeMentions name output

/-- A different number for each name. -/
def numberOf (name : String) : Nat :=
  name.toList.foldl (fun number letter => number * 0x110001 + letter.toNat + 1) 0

/-- Reads each sort without arguments that the signature does not have as a type variable. Nothing
is proved of this: the checker tests the result. -/
def generalSort (sig : Signature) : Srt Ground → Srt Nat
  | .var impossible => impossible.elim
  | .con name args =>
    if args.isEmpty && !sig.any (typeMentions name ·.2.type) then .var (numberOf name)
    else .con name (args.map fun arg => generalSort sig arg)

def generalType (sig : Signature) : Ty Ground → Ty Nat
  | .sort sort => .sort (generalSort sig sort)
  | .arrow input output => .arrow (generalType sig input) (generalType sig output)

def generalTerm (sig : Signature) : Term Ground → Term Nat
  | .sym f τ => .sym f (generalType sig τ)
  | .bound index τ => .bound index (generalType sig τ)
  | .app s t => .app (generalTerm sig s) (generalTerm sig t)
  | .lam τ body => .lam (generalType sig τ) (generalTerm sig body)
  | .mvar M args =>
    .mvar ⟨M.name, M.params.map (generalType sig), generalType sig M.result⟩
      (args.map fun arg => generalTerm sig arg)

theorem focus_substTypes {path Δ Θ} {t u : Term V} (found : focus path Δ t = some (Θ, u))
    (θ : V → Srt W) :
    focus path (Δ.map (Ty.subst θ)) (t.substTypes θ) =
      some (Θ.map (Ty.subst θ), u.substTypes θ) := by
  fun_induction focus path Δ t with
  | case1 => cases found; simp [focus]
  | case2 _ _ _ _ ih => simpa [focus] using ih found
  | case3 _ _ _ _ ih => simpa [focus] using ih found
  | case4 _ _ _ _ ih => simpa [focus] using ih found
  | case5 => cases found

/-- The system whose redexes are the instances of `start`. -/
abbrev standstill (S : System) (start : Term Nat) : System :=
  { S with rules := [⟨0, start, start⟩] }

def checkReturn (S : System) (start : Term Nat) (steps : List RewriteStep) (position : List Nat) :
    Checked Unit := do
  let step := "polymorphicLoop"
  require (S.relation = .secondOrder ∧ isWellTyped S.signature [] start ∧
      isTerm S ((start.substTypes fun _ => default).fill .blank 0) ∧
      S.Coherent ∧ (standstill S start).Coherent)
    step "the start term" "the relation does not rewrite such a term"
  let first ← requireSome steps.head? step "the start term" "the loop makes no step"
  let second ← Transform.rewrite step "step 1" S start first
  let last ← Transform.rewriteAll step "a later step" S second steps.tail
  let path ← requireSome (pathTo last position) step "the last term" noPosition
  let (Δ, inner) ← requireSome (focus path [] last) step "the last term" noPosition
  let typed := start.substTypes (assignment (guessTypes start inner))
  let values := guessValues 0 typed inner
  require (fits S Δ values ∧ inner = typed.fill values.valuation 0)
    step "the last term" "the subterm is no instance of the start term"

theorem checkReturn_sound {start steps position} (ok : checkReturn S start steps position = .ok ())
    (typed : S.WellTyped) : ¬ S.Terminates := by
  simp only [checkReturn, Checked.bind_eq_ok, require_eq_ok, requireSome_eq_ok,
    Checked.exists_unit] at ok
  obtain ⟨⟨relation, startTyped, isTerm, coherent, startCoherent⟩, _, -, second, first, last, rest,
    path, -, ⟨Δ, inner⟩, found, fit, same⟩ := ok
  replace startTyped := isWellTyped_sound startTyped
  have ruleTyped : Rule.WellTyped ⟨0, start, start⟩ S.signature := ⟨startTyped, startTyped, rfl⟩
  have returns : ByRule (standstill S start) Δ inner inner :=
    ⟨⟨⟨0, start, start⟩, _, _, List.mem_singleton.2 rfl, ruleTyped.substTypes _,
      Transform.valuation_typed (S := S) fit⟩, same, same⟩
  have endless : ¬ SN S.Step ((start.substTypes fun _ => default).fill .blank 0) := by
    rw [System.Step, relation]
    refine not_sn_of_recurrence (family := fun Γ t => ∃ (θ : Nat → Srt Ground) (γ : Valuation Ground),
      γ.WellTyped S.signature Γ ∧ t = (start.substTypes θ).fill γ 0) ?_
      ⟨_, _, Valuation.blank_typed, rfl⟩
    rintro Γ _ ⟨θ, γ, values, rfl⟩
    have stays {s t : Term Nat} (step : Anywhere (ByRule S) [] s t) :
        Anywhere (ByRule S) Γ ((s.substTypes θ).fill γ 0) ((t.substTypes θ).fill γ 0) :=
      (step.substTypes fun _ _ _ step => step.substTypes coherent θ).fill
        (root' := ByRule S) fun _ _ _ step => step.fill values
    obtain ⟨i, lhs, -⟩ := (returns.substTypes startCoherent θ).fill (Δ := Γ) (δ := γ) values
    refine ⟨_, _, _, ⟨_, stays (Transform.rewrite_sound first typed),
      (Transform.rewriteAll_sound rest typed).map (fun u => (u.substTypes θ).fill γ 0)
        fun _ _ => stays⟩,
      inside_of_focus (Γ := Γ) (γ := γ) (focus_substTypes found θ),
      i.types, i.values, i.valuesTyped, ?_⟩
    rw [lhs, Instance.lhs, List.mem_singleton.1 i.isRule]
  refine fun terminates => endless (SN.iff_no_sequence.2 ?_)
  exact fun ⟨t, first, steps⟩ => terminates ⟨t, first ▸ isTerm_sound isTerm, steps⟩

def checkPolymorphic (S : System) (loop : PolymorphicLoop) : Checked Unit := do
  let (_, start) ← groundTerm S "the start term" {} loop.start
  require (isStart S start) "polymorphicLoop" "the start term"
    "the relation does not rewrite such a term"
  checkReturn S (generalTerm S.signature start) loop.steps loop.position

theorem checkPolymorphic_sound {loop} (ok : checkPolymorphic S loop = .ok ())
    (typed : S.WellTyped) : ¬ S.Terminates := by
  simp only [checkPolymorphic, Checked.bind_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  obtain ⟨⟨_, _⟩, -, -, returns⟩ := ok
  exact checkReturn_sound returns typed

end Finis.Loops
