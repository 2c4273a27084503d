import Finis.Computability.Hereditary
import Finis.Dynamic.Value

/-!
What follows a collapsing pair.

**Theorem** (`bounds_subst`). If a substitution of terminating terms makes a terminating term endless, then
there is a least endless call whose marked value is at most the tagged value. The proof is by a logical
relation, and the one call serves all interpretations.
-/

namespace Finis.Dynamic
open Polynomials
attribute [-simp] Ty.IsSort
variable {S : System} {t u : Term Ground} {τ : Ty Ground}

/-- A closed call of a sort that does not terminate, although its arguments do. -/
structure Minimal (S : System) (t : Term Ground) : Prop where
  typed : WellTyped S.signature [] t
  sort : t.type.IsSort
  headed : t.symbol?.isSome
  args : ∀ arg ∈ t.args, SN (Red S []) arg
  endless : ¬ SN (Red S []) t

/-- Under each interpretation, `bound` is at least the value of one and the same minimal call. -/
def Found (S : System) (bound : Tags → Nat) : Prop := ∃ c, Minimal S c ∧ ∀ T : Tags, T.callValue c ≤ bound T

theorem Found.mono {m n} (h : Found S m) (le : ∀ T, m T ≤ n T) : Found S n :=
  h.imp fun _ => And.imp_right fun below T => Nat.le_trans (below T) (le T)

/-- A closed term that terminates, and monotone bounds of its values. -/
structure Argument (S : System) (τ : Ty Ground) (t : Term Ground) (x : Tags → numbers.Domain (.of τ)) : Prop where
  typed : HasType S.signature [] t τ
  ends : SN (Red S []) t
  below (T : Tags) : T.Below (fun _ => numbers.zero) t _ (x T)
  monotone (T) : Le _ (x T) (x T)

/-- If `t` is endless at some arguments, then `x` at their bounds is `Found`. -/
def Bounds (S : System) : (τ : Ty Ground) → Term Ground → (Tags → numbers.Domain (.of τ)) → Prop
  | .sort _, t, n => ¬ SN (Red S []) t → Found S n
  | .arrow input output, t, f =>
    ∀ u x, Argument S input u x → Bounds S input u x → Bounds S output (.app t u) fun T => f T () (x T)

namespace Bounds

theorem mono {x y} (h : Bounds S τ t x) (le : ∀ T, Le _ (x T) (y T)) : Bounds S τ t y := by
  induction τ generalizing t with
  | sort => exact fun endless => (h endless).mono le
  | arrow _ _ _ ih =>
    exact fun u z argument bounds => ih (h u z argument bounds) fun T => le T () trivial _ _ (argument.monotone T)

theorem raise {x} {n : Tags → Nat} (h : Bounds S τ t x ∨ Found S n) : Bounds S τ t fun T => numbers.raise (n T) _ (x T) := by
  induction τ generalizing t with
  | sort =>
    exact fun endless => h.elim (fun h => (h endless).mono fun _ => Nat.le_add_right ..) (·.mono fun _ => Nat.le_add_left ..)
  | arrow _ _ _ ih => exact fun u z argument bounds => ih (x := fun T => x T () (z T)) (h.imp_left (· u z argument bounds))

theorem transfer {x} (h : Bounds S τ t x) (ends : ∀ rest, SN (Red S []) (t.apps rest) → SN (Red S []) (u.apps rest)) :
    Bounds S τ u x := by
  induction τ generalizing t u with
  | sort => exact fun endless => h (mt (ends []) endless)
  | arrow _ _ _ ih => exact fun a z argument bounds => ih (h a z argument bounds) fun rest => ends (a :: rest)

theorem neutral {x} (ends : ∀ rest, (∀ a ∈ rest, SN (Red S []) a) → SN (Red S []) (t.apps rest)) : Bounds S τ t x := by
  induction τ generalizing t with
  | sort => exact fun endless => (endless (ends [] nofun)).elim
  | arrow _ _ _ ih =>
    exact fun a _ argument _ => ih fun rest all => ends (a :: rest) (List.forall_mem_cons.2 ⟨argument.ends, all⟩)

theorem mvar (headed : S.Headed) {M inner x} (ends : ∀ a ∈ inner, SN (Red S []) a) : Bounds S τ (.mvar M inner) x :=
  neutral fun _ all => (Hereditary.mvar (Good := fun _ _ _ => True) headed M ends all).sn

theorem found (headed : S.Headed) {x} (h : Bounds S τ t x) (endless : ¬ SN (Red S []) t) :
    Found S fun T => numbers.least () _ (x T) := by
  induction τ generalizing t with
  | sort => exact h endless
  | arrow input _ _ ih =>
    have free : Argument S input (.free 0 input) fun _ => numbers.zero _ :=
      ⟨hasType_free _ _, (Hereditary.mvar (Good := fun _ _ _ => True) (inner := []) (args := []) headed _ nofun nofun).sn,
        fun _ _ _ => by simpa [Tags.evaluate, leftover, leastSum] using Logical.zero (L := order) (w := ()) _,
        fun _ => Logical.zero _⟩
    exact ih (h _ _ free (mvar headed nofun)) (mt SN.of_function endless)

theorem call {x} (typed : HasType S.signature [] t τ) (headed : t.symbol?.isSome) (args : ∀ a ∈ t.args, SN (Red S []) a)
    (le : ∀ T : Tags, Le _ (T.value .marked (fun _ => numbers.zero) t _) (x T)) : Bounds S τ t x := by
  induction τ generalizing t with
  | sort => exact fun endless => ⟨t, ⟨typed.1, Ty.isSort_iff.2 ⟨_, typed.2⟩, headed, args, endless⟩, le⟩
  | arrow _ _ _ ih =>
    refine fun a z argument _ => ih (typed.app argument.typed) headed ?_ fun T => ?_
    · simpa [or_imp, forall_and, argument.ends] using args
    · rw [Tags.value, Tags.evaluate_app, application, if_pos (Nat.le_zero.1 argument.typed.1.looseBound_le), raise_zero,
        argument.typed.2]
      exact le T () trivial _ _ (argument.below T _ (.inl rfl))

end Bounds

theorem sn_closed {Γ Δ} (typed : WellTyped S.signature [] t) (ends : SN (Red S Γ) t) : SN (Red S Δ) t :=
  SN.of_subst (σ := fun _ τ => .free 0 τ) (Δ := Γ) (fun _ _ _ => hasType_free _ _) (by rwa [typed.subst_closed])

private theorem le_leastSum {arg args} (mem : arg ∈ args) : numbers.least () arg.1 (arg.2 arg.1) ≤ leastSum args := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
  simp only [leastSum, List.map_append, List.map_cons, List.sum_append_nat, List.sum_cons]
  exact Nat.le_trans (Nat.le_add_right ..) (Nat.le_add_left ..)

/-- Where there is no minimal call, the term need not be known to terminate. -/
theorem bounds_subst (headed : S.Headed) {Γ} (typed : WellTyped S.signature Γ t) (ends : (∃ c, Minimal S c) → SN (Red S Γ) t)
    {σ : Subst Ground} {xs : Tags → Variables} (monotone : ∀ T, (xs T).Le (xs T))
    (values : ∀ i τ, Γ[i]? = some τ →
      Argument S τ (σ i τ) (fun T => xs T i _) ∧ Bounds S τ (σ i τ) fun T => xs T i _)
    (type : t.type = τ) : Bounds S τ (t.subst σ) fun T => T.value (modeOf t) (xs T) t _ := by
  -- A closed term stays as it is, so it terminates if anything is found.
  have isOpen {Γ t σ n} (typed : WellTyped S.signature Γ t) (ends : (∃ c, Minimal S c) → SN (Red S Γ) t)
      (found : Found S n) (endless : ¬ SN (Red S []) (t.subst σ)) : t.looseBound ≠ 0 := fun closed => by
    rw [(closed_typed typed closed).subst_closed] at endless
    exact endless (sn_closed (closed_typed typed closed) (ends (found.imp fun _ => And.left)))
  have untag {Γ t σ τ} {xs : Tags → Variables} (typed : WellTyped S.signature Γ t) (ends : (∃ c, Minimal S c) → SN (Red S Γ) t)
      (type : t.type = τ) (h : Bounds S τ (t.subst σ) fun T => T.value .both (xs T) t _) :
      Bounds S τ (t.subst σ) fun T => T.value (modeOf t) (xs T) t _ := by
    unfold modeOf
    split
    · next plain =>
      obtain ⟨_, rfl⟩ := Ty.isSort_iff.1 (type ▸ plain.2)
      exact fun endless => (isOpen typed ends (h endless) endless plain.1).elim
    · exact h
  refine untag typed ends type ?_
  induction t generalizing Γ σ xs τ with
  | sym =>
    have result := typed.subst (σ := σ) fun i τ found => (values i τ found).1.typed
    rw [Term.subst] at result ⊢
    exact .call (type ▸ result) rfl (by simp) fun T => by simpa only [Tags.evaluate] using T.symbol_mono (.inr rfl) _ _
  | bound i => subst type; simpa [Tags.evaluate] using (values i _ (wellTyped_bound.1 typed)).2
  | app f a ihf iha =>
    obtain ⟨function, argument, output, arrow⟩ := wellTyped_app.1 typed
    obtain rfl := (Term.type_app arrow).symm.trans type
    have hσ : σ.WellTyped S.signature Γ [] := fun i τ found => (values i τ found).1.typed
    have bounds := untag argument (ends · |>.of_argument) rfl (iha argument (ends · |>.of_argument) monotone values rfl)
    simp only [Term.subst, Tags.evaluate_app, application]
    refine .raise ?_
    by_cases terminates : SN (Red S []) (a.subst σ)
    · refine .inl (ihf function (ends · |>.of_function) monotone values arrow _ _ ?_ bounds)
      exact ⟨argument.subst hσ, terminates, fun T _ fits => T.subst_le argument hσ
        (fun i τ found => (values i τ found).1.below T) fits (fits.trans (Tags.modeOf_subst argument hσ)) rfl,
        fun T => T.value_mono (.inl rfl) (monotone T) _ _⟩
    · have found := bounds.found headed terminates
      simpa only [if_neg (isOpen argument (ends · |>.of_argument) found terminates)] using .inr found
  | lam input body ih =>
    subst type
    have part := wellTyped_lam.1 typed
    intro u x argument bounds
    have contractum := untag part (ends · |>.of_body) rfl <| ih part (ends · |>.of_body) (σ := σ.cons u)
      (xs := fun T => numbers.bind (numbers.inject _ (x T)) (xs T)) (fun T => (monotone T).bind (argument.monotone T))
      (fun | 0, _, found => by cases found; simpa [Algebra.bind] using ⟨argument, bounds⟩
           | i + 1, τ, found => values i τ found) rfl
    simp only [Term.type_lam, Shape.of, Tags.evaluate, Term.subst]
    refine contractum.transfer fun rest terminates => ?_
    exact (Hereditary.expand (Good := fun _ _ _ => True) headed argument.typed argument.ends
      ⟨by rwa [Term.subst1_under], fun _ => trivial⟩).sn
  | mvar M inner ih =>
    simp only [Term.subst, Tags.evaluate, leftover]
    refine .raise (x := fun _ => numbers.zero _) ?_
    by_cases all : ∀ a ∈ inner, SN (Red S []) (a.subst σ)
    · exact .inl (.mvar headed (List.forall_mem_map.2 all))
    obtain ⟨a, mem, endless⟩ := by simpa using all
    have part := (wellTyped_mvar.1 typed).1 a mem
    have partEnds (some : ∃ c, Minimal S c) : SN (Red S Γ) a := by
      obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
      exact (ends some).of_map (fun a => Term.mvar M (before ++ a :: after)) fun _ _ => .inner
    refine .inr (((untag part partEnds rfl (ih a mem part partEnds monotone values rfl)).found headed endless).mono fun T => ?_)
    refine Nat.le_trans ?_ (le_leastSum (List.mem_map_of_mem mem))
    simp

theorem bounds_closed (headed : S.Headed) (typed : HasType S.signature [] t τ) (ends : (∃ c, Minimal S c) → SN (Red S []) t) :
    Bounds S τ t fun T => T.closedValue t _ := by
  simpa using bounds_subst headed typed.1 ends (σ := .shift 0) (fun _ => Variables.zero_le) nofun typed.2

theorem exists_minimal (headed : S.Headed) (typed : WellTyped S.signature [] t) (endless : ¬ SN (Red S []) t) :
    ∃ c, Minimal S c :=
  Classical.byContradiction fun none =>
    none (((bounds_closed headed ⟨typed, rfl⟩ (absurd · none)).found headed endless).imp fun _ => And.left)

end Finis.Dynamic
