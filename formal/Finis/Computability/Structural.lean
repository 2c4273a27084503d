import Finis.Computability.Part

/-!
# The structural comparison

`small` is below `large` if both have sorts, and descents into accessible arguments lead from `large`
to `small`, with subterms of `small` for the variables of the binders on the way.

**Theorem** (`Access.isBelow_sound`). If the instances of the subterms of `small` are computable, then
one or more steps and descents lead from the instance of `large` to that of `small`.
-/

namespace Finis

/-- What stands in a term where `body` has variables from outside its `depth` binders. -/
private def bindings (depth : Nat) : Term Nat → Term Nat → List (Nat × Term Nat)
  | .bound i _, t => if depth ≤ i then [(i - depth, t)] else []
  | .app s t, .app s' t' => bindings depth s s' ++ bindings depth t t'
  | .lam _ body, .lam _ body' => bindings (depth + 1) body body'
  | .mvar _ args, .mvar _ args' => (List.zipWith (· ·) (args.map fun arg => bindings depth arg) args').flatten
  | _, _ => []

/-- Of the `guesses` for the variables, those that are closed subterms of `small` and have the
right type. The other variables stay. -/
private def written (small : Term Nat) (guesses : List (Nat × Term Nat)) : Subst Nat := fun i τ =>
  let fits (u : Term Nat) := u.type = τ && u.looseBound = 0 && (small.subterms []).any (·.2 = u)
  ((guesses.lookup i).filter fits).getD (.bound i τ)

private def appliesLooseVariable (t : Term Nat) : Bool :=
  (t.subterms []).any fun (binders, u) =>
    match u.head with
    | .bound i _ => binders.length ≤ i && !u.args.isEmpty
    | _ => false

/-- Whether `small` is `body` with terms for its loose variables, applied to any further arguments. -/
def Term.isDescent (body small : Term Nat) : Bool :=
  let own := small.args.length - body.type.inputs.length
  let front := small.head.apps (small.args.take own)
  match body with
  | .bound _ τ => front.type = τ && small.type = .sort τ.result
  | _ => body.subst (written small (bindings 0 body front)) = front && !appliesLooseVariable body

namespace Access

variable (A : Access)

/-- Whether `small` is reached from an accessible argument, or from the part `t` of one. -/
def reaches (small : Term Nat) : Nat → Term Nat → Bool
  | 0, _ => false
  | fuel + 1, .lam _ body => reaches small fuel body
  | fuel + 1, t => t.isDescent small || t.type.IsSort && (A.accessibleArgs t).any (reaches small fuel)

def isBelow (large small : Term Nat) : Bool :=
  large.type.IsSort && small.type.IsSort && (A.accessibleArgs large).any (A.reaches small large.size)

end Access

namespace Computability

variable {S : System} {accessible : Accessibility} (C : Computability S accessible)
  {θ : Nat → Srt Ground} {γ : Valuation Ground} {Δ : Context Nat} {body small : Term Nat}

/-- A step, or a descent from a term of a sort. -/
def Next (s t : Term Ground) : Prop := Red S [] s t ∨ s.type.IsSort ∧ C.Descent s t

variable {C} in
theorem DescentsEnd.sn (ends : C.DescentsEnd) {t} (computable : C t) : SN C.Next t := by
  induction C.sn computable with
  | intro t _ ih =>
    by_cases sort : t.type.IsSort
    · exact (ends t computable sort).mono fun _ _ => Or.imp_right And.right
    · exact ⟨t, fun u next => next.elim (fun step => ih u step (C.red computable step)) (absurd ·.1 sort)⟩

/-- A constant function to a computable term is computable. -/
private theorem exists_constant {t} (computable : C t) (τ : Ty Ground) (type : t.type = .sort τ.result) :
    ∃ s, C s ∧ s.type = τ ∧ Star (Red S []) (s.apps (τ.inputs.map (.free 0))) t := by
  induction τ with
  | sort _ => exact ⟨t, computable, type, .refl⟩
  | arrow input _ _ ih =>
    obtain ⟨s, computable, rfl, steps⟩ := ih type
    have same (u) : s.subst1 u = s := (C.typed computable).subst_closed _
    refine ⟨.lam input s, C.lam (.lam ((C.typed computable).weaken _)) fun u _ _ => by rwa [same], rfl, .head ?_ steps⟩
    simpa [same, Term.apps_cons] using (Red.beta input s (.free 0 input)).apps _

private theorem isDescent_sound (closed : γ.WellTyped S.signature []) (typed : WellTyped S.signature Δ body)
    (smallTyped : WellTyped S.signature [] small) (sort : small.type.IsSort)
    (parts : C.Throughout θ γ [] small) (test : body.isDescent small) :
    ∃ σ more, C.Subst (Δ.map (Ty.subst θ)) σ ∧ C.Args more (body.type.subst θ).inputs ∧
      Star (Red S []) ((body.eval θ γ σ).apps more) (small.inst θ γ) := by
  simp only [Term.isDescent] at test
  generalize small.args.length - body.type.inputs.length = own at test
  split at test
  · -- The front of `small` is not known to be computable, so the variable gets `λy⃗.small`.
    next i τ =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at test
    obtain ⟨s, computable, type, steps⟩ := C.exists_constant (parts _ List.mem_cons_self (.shift 0) (.nil _))
      (τ.subst θ) (by simp [(smallTyped.inst closed).2, test.2])
    refine ⟨fun j υ => if υ = τ.subst θ then s else .free j υ, _, fun j υ _ => ?_, C.frees 0 _, by simpa using steps⟩
    dsimp only
    split
    · exact ⟨computable, by simp [*]⟩
    · exact ⟨C.free j υ, rfl⟩
  generalize bindings 0 body _ = guesses at test
  have each (i τ) (found : Δ[i]? = some τ) :
      HasType S.signature Δ (written small guesses i τ) τ ∧
        C ((written small guesses i τ).eval θ γ fun i τ => .free i τ) := by
    unfold written
    dsimp only
    cases fit : Option.filter _ (guesses.lookup i) with
    | none => exact ⟨⟨.bound found, rfl⟩, by simpa using C.free _ _⟩
    | some u =>
      have fit := (Option.filter_eq_some_iff.1 fit).2
      simp only [Bool.and_eq_true, decide_eq_true_eq, List.any_eq_true] at fit
      obtain ⟨⟨type, loose⟩, x, inside, rfl⟩ := fit
      have alone := WellTyped.strengthen (Γ := []) (smallTyped.of_mem_subterms (Δ := x.1) inside) (Nat.le_of_eq loose)
      exact ⟨⟨alone.weaken Δ, type⟩, parts x inside _ (.frees _)⟩
  have ρTyped : (written small guesses).WellTyped S.signature Δ Δ := fun i τ found => (each i τ found).1
  obtain ⟨σ, values, same⟩ := C.exists_subst_eval typed closed ρTyped (.frees _) fun i τ found => (each i τ found).2
  have whole : (body.subst (written small guesses)).apps (small.args.drop own) = small := by
    rw [of_decide_eq_true (Bool.and_eq_true_iff.1 test).1, ← Term.apps_append, List.take_append_drop, small.apps_head_args]
  have reached : (body.eval θ γ σ).apps ((small.args.drop own).map (Term.eval θ γ fun i τ => .free i τ)) =
      small.inst θ γ := by
    rw [← same, ← Term.eval_apps, whole, smallTyped.eval_closed closed]
  refine ⟨σ, (small.args.drop own).map (Term.eval θ γ fun i τ => .free i τ), values,
    ⟨List.forall_mem_map.2 fun u mem => ?_, ?_⟩, by rw [reached]; exact .refl⟩
  · exact parts ([], u) (.tail _ (Term.mem_properSubterms_of_mem_args (List.mem_of_mem_drop mem) List.mem_cons_self))
      _ (.nil _)
  · obtain ⟨b, type⟩ := Ty.isSort_iff.1 sort
    have types := (hasType_apps.1 (reached ▸ smallTyped.inst closed)).1.2
    rw [(values.eval typed closed).2] at types
    simp [types, type]

end Computability

namespace Access

variable {S : System} {A : Access} {C : Computability S A.accessible} {θ : Nat → Srt Ground}
  {γ : Valuation Ground} {Δ : Context Nat} {t u large small : Term Nat}

private theorem descent (closed : γ.WellTyped S.signature []) (typed : WellTyped S.signature Δ t)
    (sort : t.type.IsSort) (mem : u ∈ A.accessibleArgs t) {σ more} (values : C.Subst (Δ.map (Ty.subst θ)) σ)
    (full : C.Args more (u.type.subst θ).inputs) : C.Next (t.eval θ γ σ) ((u.eval θ γ σ).apps more) := by
  obtain ⟨isArg, test⟩ := List.mem_filter.1 mem
  obtain ⟨f, τ, shape, isAccessible⟩ := isAccessible_sound test
  have type := (values.eval (typed.arg isArg) closed).2
  refine .inr ⟨by rwa [(values.eval typed closed).2, Ty.isSort_subst], ?_⟩
  rw [shape, Term.eval_apps, Term.eval]
  exact .mk (List.mem_map_of_mem isArg) (isAccessible θ γ σ type) (type ▸ full)

private theorem reaches_sound (closed : γ.WellTyped S.signature []) (smallTyped : WellTyped S.signature [] small)
    (sort : small.type.IsSort) (parts : C.Throughout θ γ [] small) {fuel} (typed : WellTyped S.signature Δ t)
    (test : A.reaches small fuel t) :
    ∃ σ more, C.Subst (Δ.map (Ty.subst θ)) σ ∧ C.Args more (t.type.subst θ).inputs ∧
      Star C.Next ((t.eval θ γ σ).apps more) (small.inst θ γ) := by
  induction fuel generalizing Δ t with
  | zero => cases test
  | succ fuel ih =>
  by_cases isLam : ∃ τ body, t = .lam τ body
  · obtain ⟨τ, body, rfl⟩ := isLam
    have bodyTyped := wellTyped_lam.1 typed
    obtain ⟨σ, more, values, full, path⟩ := ih bodyTyped test
    have ⟨computable, type⟩ := values 0 (τ.subst θ) rfl
    refine ⟨fun i => σ (i + 1), σ 0 (τ.subst θ) :: more, fun i => values (i + 1),
      ⟨List.forall_mem_cons.2 ⟨computable, full.1⟩, by simp [type, full.2]⟩, .head (.inl ?_) path⟩
    rw [Term.eval, ← bodyTyped.eval_tail closed σ]
    exact (Red.beta _ _ _).apps more
  · rw [reaches.eq_3 _ _ _ _ fun τ body same => isLam ⟨τ, body, same⟩] at test
    simp only [Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, List.any_eq_true] at test
    rcases test with here | ⟨isSort, u, mem, deeper⟩
    · obtain ⟨σ, more, values, full, steps⟩ := C.isDescent_sound closed typed smallTyped sort parts here
      exact ⟨σ, more, values, full, steps.mono fun _ _ => Or.inl⟩
    · obtain ⟨σ, more, values, full, path⟩ := ih (typed.arg (List.mem_filter.1 mem).1) deeper
      obtain ⟨b, type⟩ := Ty.isSort_iff.1 isSort
      exact ⟨σ, [], values, ⟨nofun, by simp [type]⟩, .head (descent closed typed isSort mem values full) path⟩

theorem isBelow_sound (closed : γ.WellTyped S.signature []) (largeTyped : WellTyped S.signature [] large)
    (smallTyped : WellTyped S.signature [] small) (parts : C.Throughout θ γ [] small)
    (test : A.isBelow large small) : Plus C.Next (large.inst θ γ) (small.inst θ γ) := by
  simp only [isBelow, Bool.and_eq_true, decide_eq_true_eq, List.any_eq_true] at test
  obtain ⟨⟨largeSort, smallSort⟩, u, mem, reaches⟩ := test
  obtain ⟨σ, more, values, full, path⟩ :=
    reaches_sound closed smallTyped smallSort parts (largeTyped.arg (List.mem_filter.1 mem).1) reaches
  exact largeTyped.eval_closed closed σ ▸ ⟨_, descent closed largeTyped largeSort mem values full, path⟩

end Access

end Finis
