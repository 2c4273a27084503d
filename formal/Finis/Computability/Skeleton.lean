import Finis.Computability.Part

/-!
# Why open calls are sound

The *own* symbols of a layer are its defined symbols and the constructors. A term is *built* if it
consists of own symbols and binders, over computable terms.

**Theorem** (`OpenLayer.computable`). Let the right sides of the layer consist of own symbols, binders,
variables, and metavariables that take variables. Let each of its symbols terminate on terminating
arguments. Then built terms terminate, and are closed under steps, and under descents up to
β-expansion. So the greatest notion of computability holds them all.
-/

namespace Finis

/-- Whether it consists of `own` symbols, binders, variables without arguments, and metavariables
that take variables. -/
@[simp] def Term.isSkeleton (own : String → Bool) : Term Nat → Bool
  | .sym f _ => own f
  | .bound _ _ => true
  | .app s t => s.symbol?.isSome && s.isSkeleton own && t.isSkeleton own
  | .lam _ body => body.isSkeleton own
  | .mvar _ args => args.all (·.asBound?.isSome)

/-- The type order with those of its unfoldings that `rounds` rounds justify.

That a reduct of a built term is built is the very claim here. So a rule of the layer may serve as
an unfolding only once it is accessible without itself. No unfolding is lost: the left side of one
that a rule needs has fewer symbols than the rule's own. -/
abbrev Access.justified (A : Access) (sig : Signature) (wanted : String → Bool) (rounds : Nat) : Access :=
  { A with unfoldings := listed rounds }
where
  listed : Nat → List (Rule Nat)
    | 0 => []
    | rounds + 1 =>
      let earlier := { A with unfoldings := listed rounds }
      A.unfoldings.filter fun rule => !rule.lhs.startsWith wanted || earlier.covers sig rule

variable {S : System} {A : Access} {C : Computability S A.accessible} {wanted own : String → Bool}
  {t u : Term Ground}

/-- What the checks of a layer with open calls establish. -/
structure OpenLayer (S : System) (A : Access) (wanted own : String → Bool) : Prop where
  typed : S.WellTyped
  patterns : S.Patterns
  valid : A.Valid S
  noEliminators : A.eliminators = []
  own_iff {f} : own f ↔ wanted f ∨ ¬ S.Defines f
  rules : ∀ rule ∈ S.rulesOf wanted, rule.lhs.type.IsSort ∧ rule.rhs.isSkeleton own ∧
    (A.justified S.signature wanted A.unfoldings.length).covers S.signature rule
  terminates {f τ args} : wanted f → WellTyped S.signature [] ((Term.sym f τ).apps args) →
    (∀ u ∈ args, SN (Red S []) u) → SN (Red (V := Ground) S []) ((Term.sym f τ).apps args)

private inductive Built (C : Computability S A.accessible) (own : String → Bool) : Term Ground → Prop where
  | leaf {t : Term Ground} : C t → Built C own t
  | sym {f τ args} : own f → WellTyped S.signature [] ((Term.sym f τ).apps args) →
      (∀ u ∈ args, Built C own u) → Built C own ((Term.sym f τ).apps args)
  | lam {τ body} : WellTyped S.signature [] (.lam τ body) →
      (∀ s, C s → s.type = τ → Built C own (body.subst1 s)) → Built C own (.lam τ body)

private theorem Built.typed : Built C own t → WellTyped S.signature [] t
  | .leaf computable => C.typed computable
  | .sym _ typed _ | .lam typed _ => typed

private theorem Built.of_symbol {f} (built : Built C own t) (head : t.symbol? = some f) :
    C t ∨ own f ∧ ∀ u ∈ t.args, Built C own u := by
  cases built with
  | leaf computable => exact .inl computable
  | sym isOwn _ all =>
    simp only [Term.symbol?_apps, Term.symbol?_sym, Option.some.injEq] at head
    exact .inr ⟨head ▸ isOwn, by simpa using all⟩
  | lam => cases head

private theorem Built.argument {f τ args} (built : Built C own ((Term.sym f τ).apps args)) (mem : u ∈ args)
    (isAccessible : A.accessible f τ u) : Built C own u :=
  (built.of_symbol (f := f) (by simp)).elim (fun computable => .leaf (C.accessible_arg computable mem isAccessible))
    fun all => all.2 u (by simpa)

private theorem Built.subst1 {τ body} (built : Built C own (.lam τ body)) (computable : C u) (type : u.type = τ) :
    Built C own (body.subst1 u) := by
  generalize same : Term.lam τ body = t at built
  cases built with
  | leaf function => exact .leaf (C.subst1 (same ▸ function) computable type)
  | sym => simpa using congrArg Term.symbol? same
  | lam _ all => cases same; exact all u computable type

private theorem Built.function {input output} (typed : HasType S.signature [] t (.arrow input output))
    (all : ∀ s, C s → s.type = input → Built C own (.app t s)) : Built C own t := by
  refine Classical.byContradiction fun no => no (.leaf ((C.arrow_iff typed).2 fun s computable type => ?_))
  have built := all s computable type
  generalize same : Term.app t s = whole at built ⊢
  cases built with
  | leaf computable => exact computable
  | lam => cases same
  | @sym f τ args isOwn _ arguments =>
    have head : t.head = .sym f τ := by simpa using congrArg Term.head same
    obtain rfl : t.args ++ [s] = args := by simpa using congrArg Term.args same
    rw [← t.apps_head_args, head] at no typed
    exact (no (.sym isOwn typed.1 fun u mem => arguments u (List.mem_append_left _ mem))).elim

private theorem Built.skeleton {θ γ Δ} {p : Term Nat} (closed : γ.WellTyped S.signature [])
    (typed : WellTyped S.signature Δ p) (skeleton : p.isSkeleton own)
    (metas : ∀ M ∈ p.metas, C.Value (Built C own) γ (M.subst θ)) {σ}
    (values : C.Subst (Δ.map (Ty.subst θ)) σ) (more : List (Term Ground)) (all : ∀ u ∈ more, Built C own u)
    (whole : WellTyped S.signature [] ((p.eval θ γ σ).apps more)) (applicable : p.symbol? = none → more = []) :
    Built C own ((p.eval θ γ σ).apps more) := by
  induction typed generalizing σ more with
  | sym => rw [Term.eval] at whole ⊢; exact .sym skeleton whole all
  | bound found => simpa [applicable rfl] using .leaf (values _ _ (by simp [found])).1
  | app _ argument _ ihs iht =>
    simp only [Term.isSkeleton, Bool.and_eq_true] at skeleton
    rw [Term.metas, List.forall_mem_append] at metas
    rw [Term.eval] at whole ⊢
    have last := iht skeleton.2 metas.2 values [] nofun (values.eval argument closed).1 fun _ => rfl
    exact ihs skeleton.1.2 metas.1 values (_ :: more) (List.forall_mem_cons.2 ⟨last, all⟩) whole
      fun none => by simp [none] at skeleton
  | lam body ih =>
    rw [applicable rfl, Term.eval] at whole ⊢
    refine .lam whole fun s computable type => ?_
    have values : C.Subst ((_ :: _).map (Ty.subst θ)) _ := values.cons computable type
    rw [body.subst1_eval closed]
    exact ih skeleton (by simpa using metas) values [] nofun (values.eval body closed).1 fun _ => rfl
  | @mvar _ M args inner types _ =>
    rw [applicable rfl, Term.eval]
    refine metas M (by simp) _ ⟨List.forall_mem_map.2 fun arg mem => ?_, ?_⟩
    · match arg, List.all_eq_true.1 skeleton arg mem, inner arg mem with
      | .bound i τ, _, .bound found => simpa using (values i (τ.subst θ) (by simp [found])).1
    · simpa [← types] using fun arg mem => (values.eval (inner arg mem) closed).2

namespace OpenLayer

variable (layer : OpenLayer S A wanted own)
include layer

private theorem sn (built : Built C own t) : SN (Red S []) t := by
  induction built with
  | leaf computable => exact C.sn computable
  | lam _ _ ih =>
    exact .lam C.headed (.of_subst (Subst.WellTyped.id.cons (hasType_free 0 _)) (ih _ (C.free 0 _) rfl))
  | @sym f τ args isOwn typed _ ih =>
    rcases layer.own_iff.1 isOwn with isWanted | undefined
    · exact layer.terminates isWanted typed ih
    · refine (SN.inList ih).of_simulation (R := fun t args => t = (Term.sym f τ).apps args) ?_ rfl
      rintro _ u args rfl step
      exact Red.of_constructor_apps C.headed undefined step

omit layer in
/-- A step by the rule at the head of a built term gives a built term. -/
private def Keeps (C : Computability S A.accessible) (own : String → Bool) (rule : Rule Nat) : Prop :=
  ∀ (i : Instance S []) rest, i.rule = rule → Built C own (i.lhs.apps rest) → Built C own (i.rhs.apps rest)

private theorem keeps {unfoldings : List (Rule Nat)} (listed : ∀ rule ∈ unfoldings, rule ∈ A.unfoldings ∧ Keeps C own rule)
    {rule} (covered : rule ∈ S.rulesOf wanted → { A with unfoldings }.covers S.signature rule) :
    Keeps C own rule := by
  rintro i rest rfl built
  have ⟨headed, pattern⟩ := layer.patterns _ i.isRule
  obtain ⟨f, head⟩ := Option.isSome_iff_exists.1 headed
  rcases built.of_symbol (f := f) (by simpa using i.symbol?_lhs head) with computable | ⟨isOwn, arguments⟩
  · exact .leaf (C.red computable ((Red.rule i).apps rest))
  have mem : i.rule ∈ S.rulesOf wanted := System.mem_rulesOf.2 ⟨i.isRule, by
    simpa [Term.startsWith, head] using (layer.own_iff.1 isOwn).resolve_right (absurd ⟨_, i.isRule, head⟩)⟩
  obtain ⟨sort, skeleton, -⟩ := layer.rules _ mem
  obtain rfl : rest = [] := by
    obtain ⟨b, type⟩ := Ty.isSort_iff.1 sort
    cases rest with
    | nil => rfl
    | cons => simpa [i.lhs_typed.2, type] using built.typed.of_apps.1.2
  have inherited : Access.Inherited { A with unfoldings } C (Built C own) := {
    computable := .leaf, sn := layer.sn, subst1 := Built.subst1, argument := Built.argument
    function := Built.function
    unfold := fun j _ mem => (listed _ mem).2 j _ rfl
    eliminators := (absurd layer.noEliminators ·)
  }
  have typed := layer.typed _ i.isRule
  rw [Term.apps_nil, i.lhs_eq layer.typed, Term.args_eval headed, List.forall_mem_map] at arguments
  have metas := Access.covers_sound (A := { A with unfoldings }) layer.typed
    ⟨layer.valid.eliminators, fun rule mem => layer.valid.unfoldings rule (listed rule mem).1⟩
    inherited i.valuesTyped typed.1 pattern (covered mem) arguments
  rw [i.rhs_eq layer.typed]
  exact .skeleton i.valuesTyped typed.2.1 skeleton metas (.nil _) [] nofun (typed.2.1.inst i.valuesTyped).1 fun _ => rfl

private theorem justified_keep (rounds : Nat) :
    ∀ rule ∈ (A.justified S.signature wanted rounds).unfoldings, rule ∈ A.unfoldings ∧ Keeps C own rule := by
  induction rounds with
  | zero => nofun
  | succ rounds ih =>
    intro rule mem
    obtain ⟨listed, test⟩ := List.mem_filter.1 mem
    exact ⟨listed, layer.keeps ih fun inLayer => by simpa [(System.mem_rulesOf.1 inLayer).2] using test⟩

private theorem red (built : Built C own t) (step : Red S [] t u) : Built C own u := by
  induction built generalizing u with
  | leaf computable => exact .leaf (C.red computable step)
  | lam typed _ ih =>
    obtain ⟨_, inside, rfl⟩ := Red.of_lam C.headed step
    exact .lam (Stable.red.typed step typed).1 fun s computable type =>
      ih s computable type (Stable.red.subst inside (Subst.WellTyped.id.cons ⟨C.typed computable, type⟩))
  | sym isOwn typed all ih =>
    rcases Red.of_sym_apps step with ⟨_, inside, rfl⟩ | ⟨front, rest, i, rfl, redex, rfl⟩
    · obtain ⟨before, a, b, after, rfl, rfl, here⟩ := InList.iff_split.1 inside
      refine .sym isOwn (Stable.red.typed step typed).1 ?_
      simp only [List.forall_mem_append, List.forall_mem_cons] at all ih ⊢
      exact ⟨all.1, ih.2.1 here, all.2.2⟩
    · refine layer.keeps (layer.justified_keep _) (fun mem => (layer.rules _ mem).2.2) i rest rfl ?_
      rw [redex, ← Term.apps_append]
      exact .sym isOwn typed all

/-- With all its arguments, a built term is a β-expansion of a built term. -/
private theorem applied (built : Built C own t) {more} (full : C.Args more t.type.inputs) :
    Hereditary S (fun f τ args => Built C own ((Term.sym f τ).apps args)) (t.apps more) := by
  have ofBuilt {t} (built : Built C own t) :
      Hereditary S (fun f τ args => Built C own ((Term.sym f τ).apps args)) t :=
    ⟨layer.sn built, fun steps => steps.keeps (fun _ _ => layer.red) built⟩
  induction built generalizing more with
  | leaf computable => exact ofBuilt (.leaf (C.apps_full computable full))
  | sym isOwn typed all _ =>
    have whole := (full.typed typed).1
    rw [← Term.apps_append] at whole ⊢
    exact ofBuilt (.sym isOwn whole (List.forall_mem_append.2 ⟨all, fun u mem => .leaf (full.1 u mem)⟩))
  | lam typed _ ih =>
    obtain ⟨s, rest, rfl, type, types⟩ := List.map_eq_cons_iff.1 full.2
    have computable := List.forall_mem_cons.1 full.1
    have argument : HasType S.signature [] s _ := ⟨C.typed computable.1, type⟩
    have opened := (wellTyped_lam.1 typed).subst (Subst.WellTyped.id.cons argument)
    exact .expand C.headed argument (C.sn computable.1) (ih s computable.1 type ⟨computable.2, opened.2 ▸ types⟩)

theorem computable (greatest : C.Coinductive) {f} (isWanted : wanted f) : C.Symbol f := by
  let P (t : Term Ground) := WellTyped S.signature [] t ∧ t.type.IsSort ∧
    Hereditary S (fun f τ args => Built C own ((Term.sym f τ).apps args)) t
  have enter {t more} (built : Built C own t) (full : C.Args more t.type.inputs) : P (t.apps more) :=
    have whole := full.typed built.typed
    ⟨whole.1, by simp only [whole.2, Ty.IsSort], layer.applied built full⟩
  refine fun τ typed => C.of_apps typed fun args full => ?_
  refine greatest P (fun _ h => ⟨h.1, h.2.1, h.2.2.sn⟩) ?_ _
    (enter (.sym (args := []) (layer.own_iff.2 (.inl isWanted)) typed nofun) full)
  rintro s _ _ holds steps ⟨mem, isAccessible, full⟩
  exact enter ((holds.2.2.good steps).argument mem isAccessible) full

end OpenLayer

end Finis
