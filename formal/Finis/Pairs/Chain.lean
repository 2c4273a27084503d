import Finis.Check.Result
import Finis.Pairs.Formative

/-! Infinite chains of dependency pairs, and what a step of a proof says about one. -/

namespace Finis
open Certificate
variable {V : Type}

/-- Both terms start with the same symbol, and the arguments of `s` reduce to those of `t`. -/
def ArgsReduce (step : Term V → Term V → Prop) (s t : Term V) : Prop :=
  ∃ f τ xs ys, s = (Term.sym f τ).apps xs ∧ t = (Term.sym f τ).apps ys ∧ Pointwise (Star step) xs ys

theorem ArgsReduce.symbol?_eq {step} {s t : Term V} : ArgsReduce step s t → s.symbol? = t.symbol? := by
  rintro ⟨_, _, _, _, rfl, rfl, _⟩; simp

theorem ArgsReduce.args {step} {s t : Term V} : ArgsReduce step s t → Pointwise (Star step) s.args t.args := by
  rintro ⟨_, _, _, _, rfl, rfl, args⟩; simpa

theorem ArgsReduce.mono {step step'} {s t : Term V} (more : ∀ a b, step a b → step' a b) :
    ArgsReduce step s t → ArgsReduce step' s t :=
  fun ⟨f, τ, xs, ys, left, right, args⟩ =>
    have ⟨count, each⟩ := Pointwise.iff_getElem.1 args
    ⟨f, τ, xs, ys, left, right, Pointwise.iff_getElem.2 ⟨count, fun i a b ha hb => (each i a b ha hb).mono more⟩⟩

theorem ArgsReduce.star {root : Steps V} {Γ s t} :
    ArgsReduce (Everywhere root Γ) s t → Star (Everywhere root Γ) s t := by
  rintro ⟨_, _, _, _, rfl, rfl, args⟩; exact Everywhere.star_apps .refl args

/-- An infinite sequence of instances of pairs. Their arguments terminate, and those of each right
side reduce to those of the next left side, by its formative rules and β. -/
structure Chain (S : System) where
  pair : Nat → Pair
  θ : Nat → Nat → Srt Ground
  γ : Nat → Valuation Ground
  wellFormed : ∀ n, (pair n).WellFormed S.signature
  closed : ∀ n, (γ n).WellTyped S.signature []
  lhsTerminates : ∀ n, ∀ arg ∈ ((pair n).lhs.inst (θ n) (γ n)).args, SN (Red S []) arg
  rhsTerminates : ∀ n, (pair n).isCollapsing = false → ∀ arg ∈ ((pair n).rhs.inst (θ n) (γ n)).args, SN (Red S []) arg
  formative : ∀ n, (pair n).isCollapsing = false →
    ArgsReduce (Red (S.formative (pair (n + 1)).lhs) [])
      ((pair n).rhs.inst (θ n) (γ n)) ((pair (n + 1)).lhs.inst (θ (n + 1)) (γ (n + 1)))

theorem Term.symbol?_eval {t : Term Nat} (headed : t.symbol?.isSome) (θ γ σ) :
    (t.eval θ γ σ).symbol? = t.symbol? := by
  induction t <;> simp_all

theorem Term.args_eval {t : Term Nat} (headed : t.symbol?.isSome) (θ γ σ) :
    (t.eval θ γ σ).args = t.args.map (Term.eval θ γ σ) := by
  induction t <;> simp_all

theorem Pair.headed_rhs {pair : Pair} (h : pair.isCollapsing = false) : pair.rhs.symbol?.isSome := by
  simpa [Pair.isCollapsing] using h

namespace Chain
variable {S : System} (c : Chain S)

abbrev lhs (n : Nat) : Term Ground := (c.pair n).lhs.inst (c.θ n) (c.γ n)

abbrev rhs (n : Nat) : Term Ground := (c.pair n).rhs.inst (c.θ n) (c.γ n)

theorem connects {n} (h : (c.pair n).isCollapsing = false) : ArgsReduce (Red S []) (c.rhs n) (c.lhs (n + 1)) :=
  (c.formative n h).mono fun _ _ => Red.of_only

theorem symbol?_next {n} (h : (c.pair n).isCollapsing = false) :
    (c.pair n).rhs.symbol? = (c.pair (n + 1)).lhs.symbol? := by
  simpa only [Term.symbol?_eval (Pair.headed_rhs h), Term.symbol?_eval (c.wellFormed _).headed]
    using (c.connects h).symbol?_eq

/-- From some point on, the chain has only these `pairs`. -/
def Eventually (pairs : List Pair) : Prop := ∃ k, ∀ n ≥ k, c.pair n ∈ pairs

end Chain

/-- A model's checker for the steps of a pair proof that only it knows. It looks at the first step
alone, and returns the pairs that remain. -/
abbrev OwnStep := PairProof → List Pair → Checked (List Pair)

def OwnStep.SoundFor (own : OwnStep) {S : System} (c : Chain S) : Prop :=
  ∀ step pairs rest, own step pairs = .ok rest → c.Eventually pairs → c.Eventually rest

end Finis
