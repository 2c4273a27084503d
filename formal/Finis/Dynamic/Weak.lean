import Finis.Pairs.Chain

/-!
Steps outside abstractions.

**Theorem** (`ArgsReduce.weak`). Let all left sides be linear and look into no abstraction. If terminating
arguments reduce to an instance of one, they reduce to an earlier instance by such steps alone.
-/

namespace Finis.Dynamic
variable {S : System} {s t u : Term Ground} {θ : Nat → Srt Ground} {γ : Valuation Ground}

/-- The metavariable of `M` or of `x.M[x]`. -/
def hole? : Term Nat → Option (MetaVar Nat)
  | .mvar M [] => if M.params = [] then some M else none
  | .lam τ (.mvar M [.bound 0 _]) => if M.params = [τ] then some M else none
  | _ => none

theorem of_hole {l M} (h : hole? l = some M) :
    M.params = [] ∧ l = .mvar M [] ∨ ∃ τ υ, M.params = [τ] ∧ l = .lam τ (.mvar M [.bound 0 υ]) := by
  unfold hole? at h
  split at h <;> simp at h <;> obtain ⟨params, rfl⟩ := h
  · exact .inl ⟨params, rfl⟩
  · exact .inr ⟨_, _, params, rfl⟩

/-- The value of a metavariable, with a binder for each parameter. -/
def abstraction (θ : Nat → Srt Ground) (γ : Valuation Ground) (M : MetaVar Nat) : Term Ground :=
  .lams (M.subst θ).params (γ (M.subst θ))

theorem inst_hole {sig l M} (h : hole? l = some M) (typed : WellTyped sig [] l) (closed : γ.WellTyped sig []) :
    l.inst θ γ = abstraction θ γ M := by
  obtain ⟨params, rfl⟩ | ⟨τ, υ, params, rfl⟩ := of_hole h
  · simp [abstraction, params]
  · obtain rfl : τ = υ := by simp at typed; exact typed.1
    have same := (closed (M.subst θ)).1.subst_congr (σ := .cons (.bound 0 (τ.subst θ)) (.shift 0)) (σ' := .shift 0)
      (by rintro (_ | i) _ <;> simp +contextual [params])
    simpa [abstraction, params] using same

/-- A symbol at holes and at such terms of a sort. -/
def isSimple : Term Nat → Bool
  | .sym _ _ => true
  | .app s t => isSimple s && ((hole? t).isSome || t.type.IsSort && isSimple t)
  | _ => false

/-- A left side that is simple and linear. -/
abbrev IsSimple (l : Term Nat) : Prop := isSimple l ∧ (l.metas.map (·.name)).Nodup

/-- A step in a closed term, outside abstractions and metavariables. -/
inductive Weak (S : System) : Term Ground → Term Ground → Prop where
  | root {s t : Term Ground} : Root S [] s t → Weak S s t
  | function {s s' t : Term Ground} : Weak S s s' → Weak S (.app s t) (.app s' t)
  | argument {s t t' : Term Ground} : Weak S t t' → Weak S (.app s t) (.app s t')

theorem Weak.red (step : Weak S s t) : Red S [] s t := by
  induction step with
  | root step => exact .root step
  | function _ ih => exact .function ih
  | argument _ ih => exact .argument ih

/-- `s` reduces to the second term by steps that are not weak. -/
def Inner (S : System) (s : Term Ground) : Term Ground → Prop
  | .app t u => ∃ a b, s = .app a b ∧ Inner S a t ∧ Inner S b u
  | .lam τ t => ∃ body, s = .lam τ body ∧ Star (Red S [τ]) body t
  | .mvar M ys => Star (Red S []) s (.mvar M ys)
  | t => s = t

theorem Inner.refl : Inner S t t := by
  induction t with
  | app _ _ ihs iht => exact ⟨_, _, rfl, ihs, iht⟩
  | lam => exact ⟨_, rfl, .refl⟩
  | mvar => exact Star.refl
  | _ => rfl

theorem Inner.star (h : Inner S s t) : Star (Red S []) s t := by
  induction t generalizing s with
  | app _ _ ihs iht => obtain ⟨_, _, rfl, function, argument⟩ := h; exact Everywhere.star_app (ihs function) (iht argument)
  | lam => obtain ⟨_, rfl, steps⟩ := h; exact Everywhere.star_lam steps
  | mvar => exact h
  | _ => cases h; exact .refl

/-- `δ` is closed and reduces to `γ`. -/
def Precedes (S : System) (δ γ : Valuation Ground) : Prop :=
  δ.WellTyped S.signature [] ∧ ∀ M, Star (Red S M.params.reverse) (δ M) (γ M)

theorem Inner.matches {l : Term Nat} (simple : isSimple l ∨ (hole? l).isSome) (linear : (l.metas.map (·.name)).Nodup)
    (lTyped : WellTyped S.signature [] l) (closed : γ.WellTyped S.signature []) (typed : WellTyped S.signature [] s)
    (h : Inner S s (l.inst θ γ)) :
    ∃ δ, Precedes S δ γ ∧ s = l.inst θ δ ∧ ∀ M, M.name ∉ l.metas.map (·.name) → δ M = γ M := by
  have update {γ : Valuation Ground} (closed : γ.WellTyped S.signature []) (M : MetaVar Ground) {value}
      (typed : WellTyped S.signature M.params.reverse value) (steps : Star (Red S M.params.reverse) value (γ M)) :
      ∃ δ, Precedes S δ γ ∧ δ M = value ∧ ∀ N, N.name ≠ M.name → δ N = γ N := by
    refine ⟨fun N => if N = M then value else γ N, ⟨fun N => ?_, fun N => ?_⟩, if_pos rfl,
      fun N other => if_neg fun same => other (congrArg MetaVar.name same)⟩ <;> dsimp only <;> split <;> subst_vars
    · exact ⟨by simpa using typed, (HasType.reds ⟨typed, rfl⟩ steps).2.symm.trans (closed _).2⟩
    · exact closed N
    · exact steps
    · exact .refl
  have hole {l M s γ} (isHole : hole? l = some M) (lTyped : WellTyped S.signature [] l)
      (closed : Valuation.WellTyped γ S.signature []) (typed : WellTyped S.signature [] s) (h : Inner S s (l.inst θ γ)) :
      ∃ δ, Precedes S δ γ ∧ s = l.inst θ δ ∧ ∀ M, M.name ∉ l.metas.map (·.name) → δ M = γ M := by
    rw [inst_hole isHole lTyped closed] at h
    obtain ⟨params, shape⟩ | ⟨τ, υ, params, shape⟩ := of_hole isHole <;> simp [abstraction, params] at h
    · obtain ⟨δ, precedes, value, others⟩ :=
        update closed (M.subst θ) (value := s) (by simpa [params]) (by simpa [params] using h.star)
      exact ⟨δ, precedes, by simp [inst_hole isHole lTyped precedes.1, abstraction, params, value], by simpa [shape] using others⟩
    · obtain ⟨body, rfl, steps⟩ := h
      obtain ⟨δ, precedes, value, others⟩ :=
        update closed (M.subst θ) (value := body) (by simpa [params] using typed) (by simpa [params])
      exact ⟨δ, precedes, by simp [inst_hole isHole lTyped precedes.1, abstraction, params, value], by simpa [shape] using others⟩
  induction l generalizing s γ with
  | sym => exact ⟨γ, ⟨closed, fun _ => .refl⟩, by simpa [Inner] using h, fun _ _ => rfl⟩
  | app l r ihl ihr =>
    simp only [Term.inst, Term.eval] at h
    obtain ⟨a, b, rfl, function, argument⟩ := h
    replace simple : isSimple (.app l r) := simple.resolve_right nofun
    simp only [isSimple, Bool.and_eq_true, Bool.or_eq_true] at simple
    rw [Term.metas, List.map_append, List.nodup_append] at linear
    have ⟨left, right, _⟩ := wellTyped_app.1 lTyped
    obtain ⟨δ, first, rfl, others⟩ := ihl (.inl simple.1) linear.1 left closed (wellTyped_app.1 typed).1 function
    have unchanged : r.inst θ δ = r.inst θ γ := Term.eval_congr_values
      (fun M mem => others _ fun found => linear.2.2 _ found _ (List.mem_map_of_mem mem) rfl) _
    obtain ⟨ε, second, rfl, rest⟩ := ihr (simple.2.symm.imp_left And.right) linear.2.1 right first.1
      (wellTyped_app.1 typed).2.1 (unchanged ▸ argument)
    have unchanged : l.inst θ ε = l.inst θ δ := Term.eval_congr_values
      (fun M mem => rest _ fun found => linear.2.2 _ (List.mem_map_of_mem mem) _ found rfl) _
    refine ⟨ε, ⟨second.1, fun M => (second.2 M).trans (first.2 M)⟩, by simp [← unchanged], fun M fresh => ?_⟩
    rw [Term.metas, List.map_append, List.mem_append, not_or] at fresh
    rw [rest M fresh.2, others M fresh.1]
  | _ => exact hole (Option.isSome_iff_exists.1 (simple.resolve_left nofun)).choose_spec lTyped closed typed h

variable (typed : S.WellTyped) (headed : S.Headed) (simple : ∀ rule ∈ S.rules, IsSimple rule.lhs)
include typed headed simple

/-- A weak step can be made before those that are not. -/
theorem Inner.step (h : Inner S s t) (sTyped : WellTyped S.signature [] s) (step : Red S [] t u) :
    Inner S s u ∨ ∃ s', Weak S s s' ∧ Star (Red S []) s' u := by
  have root {s t u} (h : Inner S s t) (sTyped : WellTyped S.signature [] s) (step : Root S [] t u) :
      ∃ s', Weak S s s' ∧ Star (Red S []) s' u := by
    obtain ⟨i, rfl, rfl⟩ | ⟨τ, body, a, rfl, rfl⟩ := step
    · rw [i.lhs_eq typed] at h
      have ⟨left, right, _⟩ := typed _ i.isRule
      obtain ⟨δ, ⟨closed, later⟩, rfl, -⟩ := h.matches (.inl (simple _ i.isRule).1) (simple _ i.isRule).2 left i.valuesTyped sTyped
      let j : Instance S [] := { i with values := δ, valuesTyped := closed }
      exact ⟨_, .root (.inl ⟨j, (j.lhs_eq typed).symm, (j.rhs_eq typed).symm⟩),
        i.rhs_eq typed ▸ right.star_inst closed i.valuesTyped later⟩
    · obtain ⟨_, b, rfl, ⟨start, rfl, steps⟩, argument⟩ := h
      obtain ⟨_, bTyped, _, type⟩ := wellTyped_app.1 sTyped
      exact ⟨_, .root (.inr ⟨τ, start, b, rfl, rfl⟩),
        (Stable.red.star.subst steps (Subst.WellTyped.id.cons ⟨bTyped, (Ty.arrow.inj type).1.symm⟩)).trans
          (Stable.atRoot.star_subst body fun | 0, _ => argument.star | _ + 1, _ => .refl)⟩
  induction t generalizing s u with
  | app _ _ ihs iht =>
    cases step with
    | root step => exact .inr (root h sTyped step)
    | function step =>
      obtain ⟨a, b, rfl, function, argument⟩ := h
      exact (ihs function (wellTyped_app.1 sTyped).1 step).imp (⟨a, b, rfl, ·, argument⟩)
        fun ⟨_, weak, steps⟩ => ⟨_, weak.function, Everywhere.star_app steps argument.star⟩
    | argument step =>
      obtain ⟨a, b, rfl, function, argument⟩ := h
      exact (iht argument (wellTyped_app.1 sTyped).2.1 step).imp (⟨a, b, rfl, function, ·⟩)
        fun ⟨_, weak, steps⟩ => ⟨_, weak.argument, Everywhere.star_app function.star steps⟩
  | lam =>
    obtain ⟨_, inBody, rfl⟩ := Red.of_lam headed step
    exact .inl (h.imp fun _ => And.imp_right (·.tail inBody))
  | mvar =>
    cases step with
    | root step => exact .inr (root h sTyped step)
    | inner step => exact .inl (Star.tail h step.inner)
  | _ => cases step with | root step => exact .inr (root h sTyped step)

theorem weak_first (ends : SN (Red S []) s) (sTyped : WellTyped S.signature [] s) (steps : Star (Red S []) s t) :
    ∃ u, Star (Weak S) s u ∧ Inner S u t := by
  induction ends generalizing t with
  | intro s _ ih =>
    have split : Inner S s t ∨ ∃ s', Weak S s s' ∧ Star (Red S []) s' t :=
      steps.keeps (P := fun t => Inner S s t ∨ ∃ s', Weak S s s' ∧ Star (Red S []) s' t)
        (fun _ _ before step => before.elim (·.step typed headed simple sTyped step)
          fun ⟨s', weak, steps⟩ => .inr ⟨s', weak, steps.tail step⟩) (.inl .refl)
    obtain inner | ⟨s', weak, steps⟩ := split
    · exact ⟨s, .refl, inner⟩
    · exact (ih s' weak.red (Stable.red.typed weak.red sTyped).1 steps).imp fun _ => And.imp_left (.head weak)

theorem _root_.Finis.ArgsReduce.weak {l : Term Nat} (lSimple : IsSimple l) (lTyped : WellTyped S.signature [] l)
    (closed : γ.WellTyped S.signature []) (tTyped : WellTyped S.signature [] t) (ends : ∀ arg ∈ t.args, SN (Red S []) arg)
    (h : ArgsReduce (Red S []) t (l.inst θ γ)) : ∃ δ, Precedes S δ γ ∧ ArgsReduce (Weak S) t (l.inst θ δ) := by
  obtain ⟨f, τ, xs, ys, rfl, target, steps⟩ := h
  have args := tTyped.of_apps.2
  simp only [Term.args_apps, Term.args_sym, List.nil_append] at ends
  obtain ⟨us, weak, inner⟩ : ∃ us, Pointwise (Star (Weak S)) xs us ∧ ∀ a b, Inner S a b → Inner S (a.apps us) (b.apps ys) := by
    clear target tTyped
    induction steps with
    | nil => exact ⟨[], .nil, fun _ _ => id⟩
    | cons steps _ ih =>
      rw [List.forall_mem_cons] at ends args
      obtain ⟨u, weak, inner⟩ := weak_first typed headed simple ends.1 args.1 steps
      obtain ⟨us, others, rest⟩ := ih args.2 ends.2
      exact ⟨u :: us, .cons weak others, fun a b head => rest _ _ ⟨a, u, rfl, head, inner⟩⟩
  have reduces : ArgsReduce (Weak S) _ _ := ⟨f, τ, xs, us, rfl, rfl, weak⟩
  obtain ⟨δ, precedes, same, -⟩ := (target ▸ inner (.sym f τ) _ .refl).matches (.inl lSimple.1) lSimple.2 lTyped closed
    (HasType.reds ⟨tTyped, rfl⟩ (reduces.mono fun _ _ => Weak.red).star).1
  exact ⟨δ, precedes, same ▸ reduces⟩

end Finis.Dynamic
