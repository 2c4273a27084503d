import Finis.Pairs.Branching

/-!
# Counting successors

The *height* of a term is the number of times that it starts with the constructor `s`. No step lowers it.

**Theorem** (`exists_cap`). If the rules branch finitely, the reducts of a terminating term have bounded heights.
-/

namespace Finis.Counter
variable {V : Type} {S : System} {s : String}

/-- The `a` of `s^a(k)`. -/
def height (s : String) : Term V → Nat
  | .app (.sym f _) t => if f = s then height s t + 1 else 0
  | _ => 0

/-- The `k` of `s^a(k)`. -/
def base (s : String) : Term V → Term V
  | .app (.sym f τ) t => if f = s then base s t else .app (.sym f τ) t
  | t => t

/-- Whether it is a metavariable without arguments of either kind. -/
def isPlain : Term V → Bool
  | .mvar _ [] => true
  | _ => false

theorem height_eq_zero {t : Term V} (other : t.symbol? ≠ some s) : height s t = 0 := by
  fun_cases height s t <;> simp_all

theorem height_inst (θ γ) (t : Term Nat) :
    height s (t.inst θ γ) = height s t + height s ((base s t).inst θ γ) := by
  fun_induction height s t with
  | case1 τ t ih => simp only [Term.inst, Term.eval, height, base, if_true] at ih ⊢; omega
  | case2 f τ t other => simp [base, other]
  | case3 t other => rw [base, Nat.zero_add]; exact other

/-- No reduct of `t` is higher than `n`. -/
def Capped (S : System) (s : String) (t : Term Ground) (n : Nat) : Prop :=
  ∀ u, Star (Red S []) t u → height s u ≤ n

theorem Capped.reds {t u n} (cap : Capped S s t n) (steps : Star (Red S []) t u) : Capped S s u n :=
  fun v more => cap v (steps.trans more)

/-- Finitely many things with a bound each have one in common. -/
theorem exists_common_bound {α : Type} {items : List α} {P : α → Nat → Prop}
    (mono : ∀ a m n, m ≤ n → P a m → P a n) (each : ∀ a ∈ items, ∃ n, P a n) : ∃ n, ∀ a ∈ items, P a n := by
  induction items with
  | nil => exact ⟨0, nofun⟩
  | cons a items ih =>
    obtain ⟨⟨m, first⟩, others⟩ := List.forall_mem_cons.1 each
    obtain ⟨n, rest⟩ := ih others
    exact ⟨m + n, List.forall_mem_cons.2 ⟨mono _ _ _ (by omega) first, fun b mem => mono _ _ _ (by omega) (rest b mem)⟩⟩

theorem exists_cap (finite : S.Finite) {t : Term Ground} (sn : SN (Red S []) t) : ∃ n, Capped S s t n := by
  induction sn with
  | intro t _ ih =>
    obtain ⟨n, caps⟩ := exists_common_bound (items := reducts S [] t) (P := Capped S s)
      (fun _ _ _ le cap u steps => Nat.le_trans (cap u steps) le) fun u mem => ih u ((mem_reducts finite).1 mem)
    refine ⟨height s t + n, fun u steps => ?_⟩
    cases steps with
    | refl => omega
    | head step rest => have := caps _ ((mem_reducts finite).2 step) u rest; omega

variable (headed : S.Headed) (undefined : ¬ S.Defines s)
include headed undefined

theorem step_of_successor {τ} {t u : Term Ground} (step : Red S [] (.app (.sym s τ) t) u) :
    ∃ t', Red S [] t t' ∧ u = .app (.sym s τ) t' := by
  obtain ⟨_, inner, rfl⟩ := Red.of_constructor_apps (args := [t]) headed undefined step
  cases inner with
  | here first => exact ⟨_, first, rfl⟩
  | there none => cases none

theorem height_step {t u : Term Ground} (step : Red S [] t u) : height s t ≤ height s u := by
  fun_induction height s t generalizing u with
  | case1 τ t ih =>
    obtain ⟨_, inner, rfl⟩ := step_of_successor headed undefined step
    simpa [height] using ih inner
  | case2 | case3 => omega

theorem height_reds {t u : Term Ground} (steps : Star (Red S []) t u) : height s t ≤ height s u :=
  steps.keeps (P := (height s t ≤ height s ·))
    (fun _ _ le step => Nat.le_trans le (height_step headed undefined step)) (Nat.le_refl _)

theorem capped_successor {τ t n} : Capped S s (.app (.sym s τ) t) n ↔ ∃ m, n = m + 1 ∧ Capped S s t m := by
  constructor
  · intro cap
    have each u (steps : Star (Red S []) t u) : height s u + 1 ≤ n := by
      simpa [height] using cap _ (Everywhere.star_app .refl steps)
    exact ⟨n - 1, by have := each t .refl; omega, fun u steps => by have := each u steps; omega⟩
  · rintro ⟨m, rfl, cap⟩ u steps
    obtain ⟨t', cap, rfl⟩ := steps.keeps (P := fun u => ∃ t', Capped S s t' m ∧ u = .app (.sym s τ) t')
      (by
        rintro _ _ ⟨_, cap, rfl⟩ step
        obtain ⟨_, inner, rfl⟩ := step_of_successor headed undefined step
        exact ⟨_, cap.reds (.single inner), rfl⟩)
      ⟨t, cap, rfl⟩
    simpa [height] using cap t' .refl

theorem capped_inst {θ γ n} (t : Term Nat) :
    Capped S s (t.inst θ γ) n ↔ ∃ m, n = m + height s t ∧ Capped S s ((base s t).inst θ γ) m := by
  fun_induction height s t generalizing n with
  | case1 τ t ih =>
    simp only [Term.inst, Term.eval, base, if_true, capped_successor headed undefined] at ih ⊢
    constructor
    · rintro ⟨_, rfl, cap⟩
      obtain ⟨m, rfl, inner⟩ := ih.1 cap
      exact ⟨m, rfl, inner⟩
    · rintro ⟨m, rfl, cap⟩
      exact ⟨_, rfl, ih.2 ⟨m, rfl, cap⟩⟩
  | case2 f τ t other => simp [base, other]
  | case3 t other => rw [base]; simp; exact other

end Finis.Counter
