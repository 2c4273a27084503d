import Finis.Pairs.Chain
import Finis.Pairs.Shapes

/-!
# Putting off steps

**Theorem** (`ArgsReduce.defer`). If some arguments reduce to those of an instance of a left side,
then its formative rules and β take them to an instance whose values reduce to the given ones.

The proof is that of standardisation. `Deferred s t` says that `s` reduces to `t`, and builds each
needed part of `t` from the top down, by formative steps. One more step of `t` keeps that true.
-/

namespace Finis

/-- Some rules of `S`, which include each rule with a needed shape. The left sides of those can wait,
and need no further shape. -/
structure Builders (S : System) where
  needed : Shape → Prop
  keep : Rule Nat → Bool
  headed : S.Headed
  closed : ∀ rule ∈ S.rules, needed rule.shape → keep rule ∧
    ∀ θ : Nat → Srt Ground, Waiting needed 0 [rule.lhs.substTypes θ]

namespace Builders
variable {S : System} (B : Builders S)

abbrev Steps (Γ : Context Ground) := Star (Red (S.only B.keep) Γ)

inductive Deferred : Finis.Steps Ground where
  | idle {Γ s t} : ¬ t.IsNeeded B.needed → Star (Red S Γ) s t → Deferred Γ s t
  | mvar {Γ s M args} : Star (Red S Γ) s (.mvar M args) → Deferred Γ s (.mvar M args)
  | sym {Γ s f τ} : B.Steps Γ s (.sym f τ) → Deferred Γ s (.sym f τ)
  | bound {Γ s i τ} : B.Steps Γ s (.bound i τ) → Deferred Γ s (.bound i τ)
  | app {Γ s a b a' b'} : B.Steps Γ s (.app a b) → Deferred Γ a a' → Deferred Γ b b' → Deferred Γ s (.app a' b')
  | lam {Γ s τ a a'} : B.Steps Γ s (.lam τ a) → Deferred (τ :: Γ) a a' → Deferred Γ s (.lam τ a')

variable {B} {Γ Δ : Context Ground} {s t u : Term Ground}

theorem Steps.all (h : B.Steps Γ s t) : Star (Red S Γ) s t := h.mono fun _ _ => Red.of_only

theorem Steps.subst (h : B.Steps Γ s t) {σ : Subst Ground} (hσ : σ.WellTyped S.signature Γ Δ) :
    B.Steps Δ (s.subst σ) (t.subst σ) := (Stable.red (S := S.only B.keep)).star.subst h hσ

theorem Deferred.star (h : B.Deferred Γ s t) : Star (Red S Γ) s t := by
  induction h with
  | idle _ steps | mvar steps => exact steps
  | sym steps | bound steps => exact steps.all
  | app steps _ _ iha ihb => exact steps.all.trans (Everywhere.star_app iha ihb)
  | lam steps _ ih => exact steps.all.trans (Everywhere.star_lam ih)

theorem Deferred.refl (t : Term Ground) : B.Deferred Γ t t := by
  induction t generalizing Γ with
  | sym => exact .sym .refl
  | bound => exact .bound .refl
  | app _ _ ihs iht => exact .app .refl ihs iht
  | lam _ _ ih => exact .lam .refl ih
  | mvar => exact .mvar .refl

theorem Deferred.after (first : B.Steps Γ s t) (h : B.Deferred Γ t u) : B.Deferred Γ s u := by
  cases h with
  | idle idle steps => exact .idle idle (first.all.trans steps)
  | mvar steps => exact .mvar (first.all.trans steps)
  | sym steps => exact .sym (first.trans steps)
  | bound steps => exact .bound (first.trans steps)
  | app steps a b => exact .app (first.trans steps) a b
  | lam steps a => exact .lam (first.trans steps) a

/-- The substitution lemma, for any `Related` substitutions that stay so below binders. -/
private theorem Deferred.subst_of {Related : Context Ground → Context Ground → Subst Ground → Subst Ground → Prop}
    (under : ∀ {Γ Δ σ σ'} τ, σ'.WellTyped S.signature Γ Δ → Related Γ Δ σ σ' →
      Related (τ :: Γ) (τ :: Δ) σ.under σ'.under)
    (values : ∀ {Γ Δ σ σ'}, Related Γ Δ σ σ' → ∀ i τ, Γ[i]? = some τ → B.Deferred Δ (σ i τ) (σ' i τ))
    (h : B.Deferred Γ s t) (typed : WellTyped S.signature Γ t) {σ σ' : Subst Ground}
    (hσ : σ.WellTyped S.signature Γ Δ) (hσ' : σ'.WellTyped S.signature Γ Δ) (related : Related Γ Δ σ σ') :
    B.Deferred Δ (s.subst σ) (t.subst σ') := by
  have star {Γ Δ s t σ σ'} (steps : Star (Red S Γ) s t) (typed : WellTyped S.signature Γ t)
      (hσ : σ.WellTyped S.signature Γ Δ) (related : Related Γ Δ σ σ') :
      Star (Red S Δ) (s.subst σ) (t.subst σ') := by
    refine (Stable.red.star.subst steps hσ).trans ?_
    rw [typed.subst_congr (σ' := fun i τ => if Γ[i]? = some τ then σ i τ else σ' i τ) (by simp +contextual)]
    refine (Stable.atRoot (S := S)).star_subst t fun i τ => ?_
    split
    · next found => exact (values related i τ found).star
    · exact .refl
  induction h generalizing Δ σ σ' with
  | idle idle steps =>
    refine .idle (fun isNeeded => idle (isNeeded.of_same_sort (typed.subst hσ').2 fun f symbol => ?_))
      (star steps typed hσ related)
    obtain ⟨_, _, rfl⟩ := Term.symbol?_eq_some.1 symbol
    simp
  | mvar steps =>
    have steps := star steps typed hσ related
    rw [Term.subst] at steps ⊢
    exact .mvar steps
  | sym steps => simpa using Deferred.sym (by simpa using steps.subst hσ)
  | bound steps =>
    rw [Term.subst]
    exact .after (by simpa using steps.subst hσ) (values related _ _ (wellTyped_bound.1 typed))
  | app steps _ _ iha ihb =>
    obtain ⟨ha, hb, _⟩ := wellTyped_app.1 typed
    rw [Term.subst]
    exact .app (by simpa using steps.subst hσ) (iha ha hσ hσ' related) (ihb hb hσ hσ' related)
  | lam steps _ ih =>
    rw [Term.subst]
    exact .lam (by simpa using steps.subst hσ)
      (ih (wellTyped_lam.1 typed) (hσ.under _) (hσ'.under _) (under _ hσ' related))

theorem Deferred.subst_same (h : B.Deferred Γ s t) (typed : WellTyped S.signature Γ t) {σ : Subst Ground}
    (hσ : σ.WellTyped S.signature Γ Δ) : B.Deferred Δ (s.subst σ) (t.subst σ) :=
  h.subst_of (Related := fun _ _ σ σ' => σ = σ') (fun _ _ same => congrArg _ same)
    (fun same _ _ _ => same ▸ .refl _) typed hσ hσ rfl

theorem Deferred.subst (h : B.Deferred Γ s t) (typed : WellTyped S.signature Γ t) {σ σ' : Subst Ground}
    (hσ : σ.WellTyped S.signature Γ Δ) (hσ' : σ'.WellTyped S.signature Γ Δ)
    (values : ∀ i τ, B.Deferred Δ (σ i τ) (σ' i τ)) : B.Deferred Δ (s.subst σ) (t.subst σ') := by
  refine h.subst_of (Related := fun Γ Δ σ σ' => ∀ i τ, Γ[i]? = some τ → B.Deferred Δ (σ i τ) (σ' i τ))
    (fun τ hσ' related i υ found => ?_) id typed hσ hσ' fun i τ _ => values i τ
  cases i with
  | zero => exact .refl _
  | succ i =>
    rw [Subst.under_succ, Subst.under_succ, Term.rename_succ, Term.rename_succ]
    exact (related i υ found).subst_same (hσ' i υ found).1 (Subst.WellTyped.shift [τ])

/-- `δ` is well typed, and its values lead to those of `γ`. -/
def Precedes (B : Builders S) (Γ : Context Ground) (δ γ : Valuation Ground) : Prop :=
  δ.WellTyped S.signature Γ ∧ ∀ M, B.Deferred (M.params.reverse ++ Γ) (δ M) (γ M)

variable {γ δ : Valuation Ground}

theorem Precedes.fill (h : B.Precedes Γ δ γ) (hγ : γ.WellTyped S.signature Γ) (typed : WellTyped S.signature Δ t) :
    B.Deferred (Δ ++ Γ) (t.fill δ Δ.length) (t.fill γ Δ.length) := by
  induction typed with
  | sym | bound => simpa using .refl _
  | app _ _ _ ihs iht => simpa using .app .refl ihs iht
  | lam _ ih => simpa using .lam .refl ih
  | @mvar Δ M args typed types ih =>
    have pushed {ε : Valuation Ground} (hε : ε.WellTyped S.signature Γ) :
        (Subst.push (args.map (Term.fill ε Δ.length)) (.shift Δ.length)).WellTyped S.signature
          (M.params.reverse ++ Γ) (Δ ++ Γ) := by
      rw [← types, ← map_type_eq fun a mem => ((typed a mem).fill hε).2]
      exact (Subst.WellTyped.shift Δ).push (by simpa using fun a mem => ((typed a mem).fill hε).1)
    rw [Term.fill, Term.fill]
    exact (h.2 M).subst (hγ M).1 (pushed h.1) (pushed hγ)
      (Subst.push_related (Pointwise.of_map ih) fun _ _ => .refl _)

/-- Values for two sets of metavariables without a common name combine. -/
theorem Precedes.combine {δ' : Valuation Ground} (h : B.Precedes Γ δ γ) (h' : B.Precedes Γ δ' γ)
    {first second : List (MetaVar Ground)} (linear : ((first ++ second).map (·.name)).Nodup) :
    ∃ ε, B.Precedes Γ ε γ ∧ (∀ M ∈ first, ε M = δ M) ∧ ∀ M ∈ second, ε M = δ' M := by
  classical
  refine ⟨fun M => if M ∈ first then δ M else δ' M, ⟨fun M => ?_, fun M => ?_⟩, fun _ mem => if_pos mem,
    fun M mem => if_neg fun also => ?_⟩
  · dsimp only; split; exact h.1 M; exact h'.1 M
  · dsimp only; split; exact h.2 M; exact h'.2 M
  · rw [List.map_append, List.nodup_append] at linear
    exact linear.2.2 _ (List.mem_map_of_mem also) _ (List.mem_map_of_mem mem) rfl

/-- Formative steps reach an instance of a pattern that can wait. -/
theorem Deferred.matches {l : Term Ground} (hγ : γ.WellTyped S.signature Γ) (typed : WellTyped S.signature Δ l)
    (linear : (l.metas.map (·.name)).Nodup) (pattern : l.isPattern) (takesAll : l.takesAll Δ.length)
    (covered : ∀ shape ∈ l.shapes, B.needed shape) (sTyped : WellTyped S.signature (Δ ++ Γ) s)
    (h : B.Deferred (Δ ++ Γ) s (l.fill γ Δ.length)) :
    ∃ δ, B.Precedes Γ δ γ ∧ B.Steps (Δ ++ Γ) s (l.fill δ Δ.length) := by
  have same : B.Precedes Γ γ γ := ⟨hγ, fun _ => .refl _⟩
  induction l generalizing Δ s with
  | sym f τ =>
    rw [Term.fill] at h
    cases h with
    | idle idle => exact (idle covered).elim
    | sym steps => exact ⟨γ, same, by simpa using steps⟩
  | bound i τ =>
    rw [Term.fill] at h
    cases h with
    | idle idle => exact (idle covered).elim
    | bound steps => exact ⟨γ, same, by simpa using steps⟩
  | app p q ihp ihq =>
    simp only [Term.isPattern, Term.takesAll, Bool.and_eq_true] at pattern takesAll
    have isNeeded := Term.isNeeded_fill (t := .app p q) (by simpa using pattern.1.1) covered γ Δ.length
    rw [Term.fill] at h isNeeded
    rw [Term.shapes, List.forall_mem_append] at covered
    rw [Term.metas] at linear
    have parts := List.nodup_append.1 (List.map_append ▸ linear)
    obtain ⟨hp, hq, _⟩ := wellTyped_app.1 typed
    cases h with
    | idle idle => exact (idle isNeeded).elim
    | app steps left right =>
      obtain ⟨ha, hb, _⟩ := wellTyped_app.1 (Stable.red.star.typed steps.all sTyped).1
      obtain ⟨δ, first, toP⟩ := ihp hp parts.1 pattern.1.2 takesAll.1 covered.1 ha left
      obtain ⟨δ', second, toQ⟩ := ihq hq parts.2.1 pattern.2 takesAll.2 covered.2 hb right
      obtain ⟨ε, both, onP, onQ⟩ := first.combine second linear
      rw [← Term.fill_congr onP] at toP
      rw [← Term.fill_congr onQ] at toQ
      exact ⟨ε, both, by simpa using steps.trans (Everywhere.star_app toP toQ)⟩
  | lam τ body ih =>
    rw [Term.shapes, List.forall_mem_append] at covered
    have type := (typed.fill hγ).2
    rw [Term.fill] at h type
    cases h with
    | idle idle => exact (idle (Term.IsNeeded.of_same_sort covered.1 type.symm (by simp))).elim
    | lam steps inner =>
      obtain ⟨δ, precedes, toBody⟩ := ih (Δ := τ :: Δ) (wellTyped_lam.1 typed) (by simpa using linear)
        (by simpa using pattern) (by simpa using takesAll) covered.2
        (wellTyped_lam.1 (Stable.red.star.typed steps.all sTyped).1) inner
      exact ⟨δ, precedes, by simpa using steps.trans (Everywhere.star_lam toBody)⟩
  | mvar M args _ =>
    obtain ⟨ρ, embeds, renames, onto⟩ := typed.exists_embedding (by simpa using pattern) Γ
    obtain ⟨σ, hσ, undoes, isUndone⟩ := embeds.exists_inverse S.signature
    have leads := h.subst_same (typed.fill hγ).1 hσ
    rw [renames γ (hγ M).1, undoes _ (hγ M).1] at leads
    have valueTyped := (sTyped.subst hσ).1
    refine ⟨fun N => if N = M then s.subst σ else γ N, ⟨fun N => ?_, fun N => ?_⟩, ?_⟩
    · dsimp only
      split
      · subst N; exact ⟨valueTyped, (Stable.red.star.typed leads.star valueTyped).2.symm.trans (hγ M).2⟩
      · exact hγ N
    · dsimp only
      split
      · subst N; exact leads
      · exact .refl _
    · rw [renames _ (by simpa using valueTyped), if_pos rfl, isUndone (onto (by simpa using takesAll)) s sTyped]
      exact .refl

theorem isNeeded_of_step (step : Red S Γ s t) (typed : WellTyped S.signature Γ s) (h : t.IsNeeded B.needed) :
    s.IsNeeded B.needed := by
  have type := (Stable.red.typed step typed).2
  induction step with
  | root step =>
    rcases step with ⟨i, rfl, rfl⟩ | ⟨_, _, _, rfl, rfl⟩
    · obtain ⟨f, symbol⟩ := B.headed _ i.isRule
      exact Term.isNeeded_fill (Term.isRigid_of_symbol (by simp [symbol]))
        (((B.closed _ i.isRule (i.needed_shape h)).2 i.types).each _ List.mem_cons_self).2.2 _ _
    · exact h.of_same_sort type (by simp)
  | function step ih =>
    have typed := (wellTyped_app.1 typed).1
    simpa [Term.IsNeeded] using ih typed (by simpa [Term.IsNeeded] using h) (Stable.red.typed step typed).2
  | argument | body | inner => exact h.of_same_sort type (by simp)

theorem Deferred.root (h : B.Deferred Γ s t) (typed : WellTyped S.signature Γ s) (step : Root S Γ t u)
    (isNeeded : u.IsNeeded B.needed) : B.Deferred Γ s u := by
  have tTyped := (Stable.red.star.typed h.star typed).1
  rcases step with ⟨i, rfl, rfl⟩ | ⟨τ, body, argument, rfl, rfl⟩
  · obtain ⟨kept, waiting⟩ := B.closed _ i.isRule (i.needed_shape isNeeded)
    obtain ⟨pattern, takesAll, covered⟩ := (waiting i.types).each _ List.mem_cons_self
    obtain ⟨δ, precedes, steps⟩ := Deferred.matches (Δ := []) i.valuesTyped i.ruleTyped.1
      (by simpa [Rule.substTypes] using (waiting i.types).linear) pattern takesAll covered typed h
    exact .after (steps.tail (.root (.inl (.only { i with values := δ, valuesTyped := precedes.1 } kept))))
      (precedes.fill i.valuesTyped i.ruleTyped.2.1)
  · have redex := isNeeded_of_step (Red.beta τ body argument) tTyped isNeeded
    obtain ⟨function, argumentTyped, _, type⟩ := wellTyped_app.1 tTyped
    obtain rfl : τ = argument.type := (Ty.arrow.inj type).1
    cases h with
    | idle idle => exact (idle redex).elim
    | @app _ _ a b _ _ steps left right =>
      have bTyped := (wellTyped_app.1 (Stable.red.star.typed steps.all typed).1).2.1
      cases left with
      | idle idle => exact (idle (by simpa [Term.IsNeeded] using redex)).elim
      | lam toLam inner =>
        refine .after ((steps.trans (Everywhere.star_app toLam .refl)).tail (Red.beta ..)) ?_
        exact inner.subst (wellTyped_lam.1 function)
          (Subst.WellTyped.id.cons ⟨bTyped, (Stable.red.star.typed right.star bTyped).2.symm⟩)
          (Subst.WellTyped.id.cons ⟨argumentTyped, rfl⟩) fun | 0, _ => right | _ + 1, _ => .refl _

theorem Deferred.step (h : B.Deferred Γ s t) (typed : WellTyped S.signature Γ s) (step : Red S Γ t u) :
    B.Deferred Γ s u := by
  have idle {Γ s t u} (idle : ¬ t.IsNeeded B.needed) (steps : Star (Red S Γ) s t)
      (typed : WellTyped S.signature Γ s) (step : Red S Γ t u) : B.Deferred Γ s u :=
    .idle (mt (isNeeded_of_step step (Stable.red.star.typed steps typed).1) idle) (steps.tail step)
  induction step generalizing s with
  | @root _ _ u step =>
    by_cases isNeeded : u.IsNeeded B.needed
    · exact h.root typed step isNeeded
    · exact .idle isNeeded (h.star.tail (.root step))
  | function step ih =>
    cases h with
    | idle unneeded steps => exact idle unneeded steps typed (.function step)
    | app steps left right =>
      exact .app steps (ih left (wellTyped_app.1 (Stable.red.star.typed steps.all typed).1).1) right
  | argument step ih =>
    cases h with
    | idle unneeded steps => exact idle unneeded steps typed (.argument step)
    | app steps left right =>
      exact .app steps left (ih right (wellTyped_app.1 (Stable.red.star.typed steps.all typed).1).2.1)
  | body step ih =>
    cases h with
    | idle unneeded steps => exact idle unneeded steps typed (.body step)
    | lam steps inner => exact .lam steps (ih inner (wellTyped_lam.1 (Stable.red.star.typed steps.all typed).1))
  | inner step => exact .mvar (h.star.tail (.inner step))

theorem defer_list {xs patterns : List (Term Ground)} (closed : γ.WellTyped S.signature [])
    (typed : ∀ x ∈ xs, WellTyped S.signature [] x) (patternsTyped : ∀ l ∈ patterns, WellTyped S.signature [] l)
    (waiting : Waiting B.needed 0 patterns) (steps : Pointwise (Star (Red S [])) xs (patterns.map (Term.fill γ 0))) :
    ∃ δ, B.Precedes [] δ γ ∧ Pointwise (B.Steps []) xs (patterns.map (Term.fill δ 0)) := by
  induction patterns generalizing xs with
  | nil => cases steps; exact ⟨γ, ⟨closed, fun _ => .refl _⟩, .nil⟩
  | cons l patterns ih =>
    obtain _ | @⟨x, _, xs, _, first, rest⟩ := steps
    obtain ⟨linear, each⟩ := waiting
    rw [List.forall_mem_cons] at typed patternsTyped each
    rw [List.flatMap_cons] at linear
    have parts := List.nodup_append.1 (List.map_append ▸ linear)
    obtain ⟨δ, one, toFirst⟩ := Deferred.matches (B := B) (Δ := []) closed patternsTyped.1 parts.1 each.1.1
      each.1.2.1 each.1.2.2 typed.1
      (first.keeps (P := B.Deferred [] x) (fun _ _ h => h.step typed.1) (.refl x))
    obtain ⟨δ', others, toRest⟩ := ih typed.2 patternsTyped.2 ⟨parts.2.1, each.2⟩ rest
    obtain ⟨ε, both, onFirst, onRest⟩ := one.combine others linear
    refine ⟨ε, both, ?_⟩
    rw [List.map_cons, Term.fill_congr onFirst, List.map_congr_left fun l mem =>
      Term.fill_congr (fun M found => onRest M (List.mem_flatMap.2 ⟨l, mem, found⟩)) 0]
    exact .cons toFirst toRest

end Builders

open Classical in
theorem ArgsReduce.defer {S : System} (patterns : S.Patterns) {lhs : Term Nat} {θ γ} {t : Term Ground}
    (lhsTyped : WellTyped S.signature [] lhs) (pattern : lhs.isPattern) (headed : lhs.symbol?.isSome)
    (typed : WellTyped S.signature [] t) (closed : γ.WellTyped S.signature [])
    (h : ArgsReduce (Red S []) t (lhs.inst θ γ)) :
    ∃ δ : Valuation Ground, δ.WellTyped S.signature [] ∧ ArgsReduce (Red (S.formative lhs) []) t (lhs.inst θ δ) ∧
      ∀ M, Star (Red S M.params.reverse) (δ M) (γ M) := by
  by_cases all : S.Needs lhs .all
  · refine ⟨γ, closed, h.mono fun _ _ step => step.mono fun _ _ _ => Or.imp_left ?_, fun _ => .refl⟩
    rintro ⟨i, rfl, rfl⟩
    exact .only i (by simp [all])
  let B : Builders S := {
    needed := S.Needs lhs
    keep rule := S.Needs lhs .all ∨ S.Needs lhs rule.shape
    headed := patterns.headed
    closed rule isRule needs := ⟨by simp [needs], fun θ =>
      .of_neededShapes (patterns := [rule.lhs]) θ all (by simpa using (patterns _ isRule).2)
        fun _ => .builder isRule needs⟩ }
  have instances {ε : Valuation Ground} (closed : ε.WellTyped S.signature []) :
      lhs.args.map (Term.inst θ ε) = (lhs.args.map (Term.substTypes θ)).map (Term.fill ε 0) := by
    simpa using fun _ mem => (lhsTyped.arg mem).inst_eq closed 0
  have steps := h.args
  rw [Term.args_eval headed, instances closed] at steps
  obtain ⟨δ, precedes, formative⟩ := B.defer_list closed (fun _ => typed.arg)
    (List.forall_mem_map.2 fun _ mem => (lhsTyped.arg mem).substTypes θ)
    (.of_neededShapes θ all (fun _ => Term.isPattern_of_mem_args pattern) fun _ => .argument) steps
  rw [← instances precedes.1] at formative
  refine ⟨δ, precedes.1, ?_, fun M => by simpa using (precedes.2 M).star⟩
  obtain ⟨f, τ, xs, ys, rfl, same, _⟩ := h
  obtain ⟨g, υ, args, rfl⟩ := (Option.isSome_iff_exists.1 headed).imp fun _ => Term.symbol?_eq_some.1
  simp only [Term.inst, Term.eval_apps, Term.eval, Term.sym_apps_inj] at same
  exact ⟨f, τ, xs, args.map (Term.inst θ δ), rfl, by simp [same.1, same.2.1], by simpa using formative⟩

end Finis
