import Finis.Pairs.Erasure

/-!
# The modular theorem

Let all rules branch finitely. Let the rules of A be second-order patterns on both sides, hold no
symbol that is defined outside A, and terminate once erased, together with the projections.

**Theorem** (`checkModular_terminates`). An A-symbol with terminating arguments terminates. The proof
is by induction on the erasure of its trace: after a step at the root, that of each call in the right
side is smaller.

**Theorem** (`closedCalls_sound`). If no call in A has a variable that is bound outside it, then the
pairs of A have no chain: that would be a sequence of steps and passages to subterms.
-/

namespace Finis
open FirstOrder (Leads Advances Contains)
variable {S : System} {wanted : String → Bool} {R : FirstOrder.System}

/-- Each occurrence of a symbol. -/
@[simp] def Term.symbolNames {V : Type} : Term V → List String
  | .sym f _ => [f]
  | .bound _ _ => []
  | .app s t => s.symbolNames ++ t.symbolNames
  | .lam _ body => body.symbolNames
  | .mvar _ args => (args.map fun arg => arg.symbolNames).flatten

/-- The checks that closed and open calls share. A has the `wanted` symbols. -/
def checkModular (S : System) (wanted : String → Bool) (R : FirstOrder.System) : Checked Unit := do
  let step := "modular"
  checkAll S.rules fun rule => require rule.branchesFinitely step s!"rule {rule.number}"
    "the right side has a type variable that the left side lacks"
  let D := S.definitions
  checkAll (S.rulesOf wanted) fun rule => checkAll (rule.lhs.symbolNames ++ rule.rhs.symbolNames) fun f =>
    require (wanted f ∨ (D.index.get f).isEmpty) step s!"rule {rule.number}"
      s!"a rule of A holds {f}, which is defined outside A"
  (Erasure.of S.signature []).requireRules R step (S.rulesOf wanted)

def checkClosedCalls (S : System) (wanted : String → Bool) : Checked Unit :=
  checkAll (S.rulesOf wanted) fun rule => checkAll (rule.calls wanted) fun (_, call) =>
    require (call.looseBound = 0) "modular" s!"rule {rule.number}"
      s!"a call of {call.symbol?.getD ""} has a variable that is bound outside it"

/-- What `checkModular` establishes. -/
private structure Split (S : System) (wanted : String → Bool) (R : FirstOrder.System) (E : Erasure) : Prop where
  finite : S.Finite
  keepsAll : E.filter = []
  own : ∀ rule ∈ S.rulesOf wanted, ∀ f ∈ rule.rhs.symbolNames, wanted f ∨ ¬ S.Defines f
  erased : E.requireRules R "modular" (S.rulesOf wanted) = .ok ()

private theorem split_of_ok (typed : S.WellTyped) (patterns : S.Patterns) (ok : checkModular S wanted R = .ok ()) :
    Split S wanted R (.of S.signature []) := by
  simp only [checkModular, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  refine ⟨⟨typed, patterns, ok.1⟩, rfl, fun rule mem f used => ?_, ok.2.2⟩
  refine (ok.2.1 rule mem f (List.mem_append_right _ used)).imp_right fun none ⟨other, defines⟩ => ?_
  simpa [List.isEmpty_iff.1 none] using S.definitions.mem_index.2 defines

namespace Split
variable {E : Erasure} (A : Split S wanted R E) {Γ Δ : Context Ground} {t u : Term Ground}
include A

private theorem keep_eq {α : Type} (f marked) (args : List α) : E.keep f marked args = args := by
  simp [Erasure.keep, Erasure.kept, A.keepsAll]

private theorem regards_eq (f marked i) : E.regards f marked i = true := by
  simp [Erasure.regards, Erasure.kept, A.keepsAll]

/-- What it means for a part of a right side that it has an erasure. -/
private theorem of_whole {r : Term Nat} {Θ erased} (typed : WellTyped S.signature Θ r)
    (whole : (E.ofPattern false r erased).isWhole) :
    (∀ e ∈ erased, e.isWhole) ∧ (erased ≠ [] → r.symbol?.isSome) ∧
      (r.symbol?.isSome → erased.length = r.type.inputs.length) ∧ r.isPattern ∧
      ∀ x ∈ r.properSubterms Θ, x.2.symbol?.isSome → x.2.type.inputs = [] := by
  induction typed generalizing erased with
  | sym => simp only [Erasure.ofPattern, A.keep_eq] at whole; split at whole <;> simp_all [Erased.isWhole]
  | bound => simp only [Erasure.ofPattern] at whole; split at whole <;> simp_all [Erased.isWhole]
  | app _ _ type ihs iht =>
    obtain ⟨args, headed, count, pattern, inside⟩ := ihs whole
    rw [List.forall_mem_cons] at args
    obtain ⟨_, _, argCount, argPattern, argInside⟩ := iht args.1
    replace headed := headed nofun
    refine ⟨args.2, fun _ => headed, fun _ => by simpa [type, Term.type_app type] using count headed,
      by simp [pattern, argPattern, Term.isRigid_of_symbol headed], ?_⟩
    rw [Term.properSubterms, List.forall_mem_append, List.forall_mem_cons]
    exact ⟨inside, fun headed => List.length_eq_zero_iff.1 (argCount headed).symm, argInside⟩
  | lam _ ih =>
    simp only [Erasure.ofPattern, List.isEmpty_iff] at whole
    split at whole
    · subst erased
      obtain ⟨_, _, count, pattern, inside⟩ := ih whole
      rw [Term.properSubterms, List.forall_mem_cons]
      exact ⟨nofun, nofun, nofun, pattern, fun headed => List.length_eq_zero_iff.1 (count headed).symm, inside⟩
    · simp [Erased.isWhole] at whole
  | mvar =>
    simp only [Erasure.ofPattern, List.isEmpty_iff] at whole
    split at whole
    · next fits =>
      rw [fits.1, Term.properSubterms_mvar, List.forall_mem_flatMap]
      refine ⟨nofun, nofun, nofun, fits.2, fun arg mem => ?_⟩
      obtain ⟨_, _, rfl⟩ := eq_bound_of_distinctVariables fits.2 mem
      simp [Term.subterms]
    · simp [Erased.isWhole] at whole

private def tracing : Tracing S := ⟨(·.lhs.startsWith wanted), A.finite⟩

/-- A redex whose head is an A-symbol or a constructor is one of A, and has a sort. -/
private theorem own_redex {f} (own : wanted f ∨ ¬ S.Defines f) (i : Instance S Γ) (symbol : i.lhs.symbol? = some f) :
    i.rule ∈ S.rulesOf wanted ∧ i.lhs.type.IsSort := by
  rw [i.symbol?_eq A.finite.patterns.headed] at symbol
  have inA : i.rule ∈ S.rulesOf wanted := System.mem_rulesOf.2 ⟨i.isRule, by
    simpa [Term.startsWith, symbol] using own.resolve_right (· ⟨_, i.isRule, symbol⟩)⟩
  rw [i.lhs_typed.2, Ty.isSort_subst]
  exact ⟨inA, (Erasure.whole_of_erased (Erasure.erased_of_rules A.erased inA)).1⟩

private theorem keeps_symbol {f} (own : wanted f ∨ ¬ S.Defines f) (step : Red S Γ t u)
    (typed : WellTyped S.signature Γ t) (symbol : t.symbol? = some f) (function : ¬ t.type.IsSort) :
    u.symbol? = some f := by
  induction step with
  | root step =>
    rcases step with ⟨i, rfl, rfl⟩ | ⟨_, _, _, rfl, rfl⟩
    · exact (function (A.own_redex own i symbol).2).elim
    · simp at symbol
  | function _ ih =>
    obtain ⟨hs, _, _, type⟩ := wellTyped_app.1 typed
    exact ih hs symbol (by simp [type])
  | argument => exact symbol
  | body | inner => simp at symbol

private theorem not_foreign {f} (own : wanted f ∨ ¬ S.Defines f) (typed : WellTyped S.signature Γ t)
    (symbol : t.symbol? = some f) : ¬ A.tracing.Foreign Γ t := by
  rintro ⟨u, v, steps, atRoot⟩
  have ⟨_, symbol⟩ := steps.keeps (P := fun u => WellTyped S.signature Γ u ∧ u.symbol? = some f) (by
    rintro _ _ ⟨typed, symbol⟩ (step | step)
    · obtain ⟨hs, _, _, type⟩ := wellTyped_app.1 typed
      exact ⟨(Stable.red.typed (.function step) typed).1, (A.keeps_symbol own step hs symbol (by simp [type]) :)⟩
    · exact ⟨(Stable.red.typed (.argument step) typed).1, symbol⟩) ⟨typed, symbol⟩
  rcases atRoot with ⟨i, rfl, rfl⟩ | ⟨_, _, _, rfl, rfl⟩
  · have ⟨isRule, other⟩ := List.mem_filter.1 i.isRule
    have inA := (A.own_redex own ⟨i.rule, i.types, i.values, isRule, i.ruleTyped, i.valuesTyped⟩ symbol).1
    simp [tracing, (System.mem_rulesOf.1 inA).2] at other
  · simp at symbol

private theorem tame {f} (own : wanted f ∨ ¬ S.Defines f) (typed : WellTyped S.signature Γ t)
    (symbol : t.symbol? = some f) (args : ∀ arg ∈ t.args, SN (Red S Γ) arg) : A.tracing.Tame Γ t := by
  intro x path foreign
  induction t with
  | sym => cases path with
    | refl => exact (A.not_foreign own typed symbol foreign).elim
    | head child => cases child
  | app s t ih _ =>
    rw [Term.args_app, List.forall_mem_append, List.forall_mem_singleton] at args
    cases path with
    | refl => exact (A.not_foreign own typed symbol foreign).elim
    | head child rest => cases child with
      | function => exact ih (wellTyped_app.1 typed).1 symbol args.1 rest
      | argument => exact Tracing.Tame.of_sn args.2 x rest foreign
  | bound | lam | mvar => simp at symbol

omit A in
private theorem mem_symbolNames {r : Term Nat} {f} (symbol : r.symbol? = some f) : f ∈ r.symbolNames := by
  induction r <;> simp_all

private theorem clear_of_whole {r : Term Nat} {Θ erased} (typed : WellTyped S.signature Θ r)
    (whole : (E.ofPattern false r erased).isWhole) (own : ∀ f ∈ r.symbolNames, wanted f ∨ ¬ S.Defines f) :
    A.tracing.Clear (E.regards · false) r := by
  have native {r : Term Nat} {f} (symbol : r.symbol? = some f) (own : ∀ f ∈ r.symbolNames, wanted f ∨ ¬ S.Defines f) :
      A.tracing.Native r := fun _ θ γ depth typed =>
    A.not_foreign (own f (mem_symbolNames symbol)) typed (Term.top_of_instance symbol θ γ depth).1
  have pattern := (A.of_whole typed whole).2.2.2.1
  induction typed generalizing erased with
  | sym => exact .sym (native rfl own)
  | bound => exact .bound
  | mvar => exact .mvar pattern
  | lam _ ih =>
    simp only [Erasure.ofPattern] at whole
    split at whole
    · exact .lam (ih whole (by simpa using own) pattern)
    · simp [Erased.isWhole] at whole
  | app hs _ _ ihs iht =>
    obtain ⟨args, headed, _⟩ := A.of_whole hs whole
    obtain ⟨f, symbol⟩ := Option.isSome_iff_exists.1 (headed nofun)
    refine .app symbol (native symbol own) ?_ fun _ => ?_ <;>
      simp only [Term.symbolNames, List.forall_mem_append, Term.isPattern, Bool.and_eq_true] at own pattern
    · exact ihs whole own.1 pattern.1.2
    · exact iht (args _ List.mem_cons_self) own.2 pattern.2

private theorem clear {rule} (inA : rule ∈ S.rulesOf wanted) : A.tracing.Clear (E.regards · false) rule.rhs :=
  A.clear_of_whole (A.finite.typed _ (System.mem_rulesOf.1 inA).1).2.1
    (Erasure.whole_of_erased (Erasure.erased_of_rules A.erased inA)).2 (A.own rule inA)

private theorem leads (steps : TraceSteps (S.only A.tracing.usable) (E.regards · false) Γ t u)
    (typed : WellTyped S.signature Γ t) : Leads R (E.image false t []) (E.image false u []) :=
  .of_star (Erasure.simulates (U := S.only A.tracing.usable) A.erased steps typed)

/-- The claim, for the terms to whose erased traces `bound` leads. -/
private def Claim (bound : FirstOrder.Term) : Prop :=
  ∀ Γ t f, (wanted f ∨ ¬ S.Defines f) → WellTyped S.signature Γ t → t.symbol? = some f →
    (∀ arg ∈ t.args, SN (Red S Γ) arg) → Leads R bound (E.image false (A.tracing.trace Γ t) []) → SN (Red S Γ) t

/-- Each part of a right side terminates, if its values do and the claim holds below it. -/
private theorem parts_terminate {bound} (claim : A.Claim bound) {r : Term Nat} {θ} {γ : Valuation Ground}
    (hγ : γ.WellTyped S.signature Γ) (clear : A.tracing.Clear (E.regards · false) r)
    (typed : WellTyped S.signature Δ (r.substTypes θ)) (own : ∀ f ∈ r.symbolNames, wanted f ∨ ¬ S.Defines f)
    (values : ∀ M ∈ (r.substTypes θ).metas, SN (Red S (M.params.reverse ++ Γ)) (γ M)) {xs}
    (leads : Leads R bound (E.image false ((r.substTypes θ).fill (A.tracing.values Γ γ) Δ.length) xs)) :
    (r.symbol?.isSome → ∀ arg ∈ ((r.substTypes θ).fill γ Δ.length).args, SN (Red S (Δ ++ Γ)) arg) ∧
      (xs = [] → SN (Red S (Δ ++ Γ)) ((r.substTypes θ).fill γ Δ.length)) := by
  have call {r : Term Nat} {Δ f xs} (symbol : r.symbol? = some f) (clear : A.tracing.Clear (E.regards · false) r)
      (typed : WellTyped S.signature Δ (r.substTypes θ)) (own : ∀ f ∈ r.symbolNames, wanted f ∨ ¬ S.Defines f)
      (leads : Leads R bound (E.image false ((r.substTypes θ).fill (A.tracing.values Γ γ) Δ.length) xs))
      (args : ∀ arg ∈ ((r.substTypes θ).fill γ Δ.length).args, SN (Red S (Δ ++ Γ)) arg) (bare : xs = []) :
      SN (Red S (Δ ++ Γ)) ((r.substTypes θ).fill γ Δ.length) :=
    claim _ _ f (own f (mem_symbolNames symbol)) (typed.fill hγ).1 (Term.top_of_instance symbol ..).1 args
      ((bare ▸ leads).trans (A.leads (clear.to_trace hγ typed) (typed.fill (Tracing.values_typed hγ)).1))
  induction clear generalizing Δ xs with
  | sym native => exact ⟨by simp, call rfl (.sym native) typed own leads (by simp)⟩
  | bound =>
    refine ⟨by simp, fun _ => ⟨_, fun _ step => ?_⟩⟩
    rw [Term.substTypes, Term.fill] at step
    obtain ⟨_, ⟨⟩, _⟩ := Red.of_bound_apps (args := []) A.finite.patterns.headed step
  | @lam τ _ _ ih =>
    simp only [Term.substTypes, Term.fill, wellTyped_lam, Erasure.image, Term.metas, Term.symbolNames] at *
    exact ⟨by simp, fun _ => .lam A.finite.patterns.headed ((ih (Δ := τ.subst θ :: Δ) typed own values leads).2 rfl)⟩
  | @mvar M _ distinct =>
    rw [Term.substTypes] at typed values ⊢
    obtain ⟨ρ, embeds, renames, _⟩ := typed.exists_embedding (by simpa) Γ
    rw [renames γ (hγ _).1, embeds.sn_iff (hγ _).1]
    exact ⟨by simp, fun _ => values _ (by simp)⟩
  | @app s t f symbol native function argument ihs iht =>
    suffices args : ∀ arg ∈ (((Term.app s t).substTypes θ).fill γ Δ.length).args, SN (Red S (Δ ++ Γ)) arg from
      ⟨fun _ => args, call symbol (.app symbol native function argument) typed own leads args⟩
    simp only [Term.substTypes, Term.fill, Erasure.image, Term.metas, Term.symbolNames, Term.args_app,
      List.forall_mem_append, List.forall_mem_singleton] at typed own values leads ⊢
    obtain ⟨hs, ht, _⟩ := wellTyped_app.1 typed
    refine ⟨(ihs hs own.1 values.1 leads).1 (by simp [symbol]),
      (iht (A.regards_eq ..) ht own.2 values.2 (leads.trans (.of_contains ?_))).2 rfl⟩
    obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
    simp only [Term.substTypes_apps, Term.fill_apps, Term.substTypes, Term.fill, Erasure.image_apps,
      Erasure.image, A.keep_eq]
    exact .arg (by simp) .refl

omit A in
private theorem values_terminate {l : Term Ground} {γ : Valuation Ground} (hγ : γ.WellTyped S.signature Γ)
    (typed : WellTyped S.signature Δ l) (pattern : l.isPattern)
    (sn : SN (Red S (Δ ++ Γ)) (l.fill γ Δ.length) ∨
      (l.isRigid ∧ ∀ arg ∈ (l.fill γ Δ.length).args, SN (Red S (Δ ++ Γ)) arg)) :
    ∀ M ∈ l.metas, SN (Red S (M.params.reverse ++ Γ)) (γ M) := by
  induction typed with
  | sym | bound => simp
  | app _ _ _ ihs iht =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    have args := sn.elim (fun sn _ => sn.of_mem_args) (·.2)
    simp only [Term.fill, Term.args_app, Term.metas, List.forall_mem_append, List.forall_mem_singleton] at args ⊢
    exact ⟨ihs pattern.1.2 (.inr ⟨pattern.1.1, args.1⟩), iht pattern.2 (.inl args.2)⟩
  | lam _ ih => simpa using ih pattern (.inl (SN.of_body (by simpa using sn)))
  | @mvar Δ M args typed types _ =>
    obtain ⟨ρ, embeds, renames, _⟩ := (WellTyped.mvar typed types).exists_embedding pattern Γ
    replace sn := sn.resolve_right (by simp)
    rw [renames γ (hγ M).1, embeds.sn_iff (hγ M).1] at sn
    simpa only [Term.metas_of_distinctVariables pattern, List.forall_mem_singleton] using sn

private theorem claim (terminates : FirstOrder.Terminates R) (bound) : A.Claim bound := by
  induction terminates.advances bound with
  | intro bound _ smaller =>
    intro Γ t f own typed symbol sn leads
    obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
    simp only [Term.args_apps, Term.args_sym, List.nil_append] at sn
    clear symbol
    induction SN.inList sn with
    | intro args _ inside =>
      refine ⟨_, fun u step => ?_⟩
      have traceTyped := (A.tracing.trace_typed typed).1
      rcases Red.of_sym_apps step with ⟨args', inner, rfl⟩ | ⟨first, rest, i, rfl, redex, rfl⟩
      · refine inside args' inner (Stable.red.typed step typed).1 (leads.trans (A.leads ?_ traceTyped))
          (inner.keeps (fun _ _ => SN.step) sn)
        exact Tracing.simulates (fun _ isRule usable => A.clear (System.mem_rulesOf.2 ⟨isRule, usable⟩))
          (A.tame own typed (by simp) (by simpa using sn)) step
      · obtain ⟨inA, sort⟩ := A.own_redex own i (by simp [redex])
        rw [Term.apps_append, ← redex] at typed leads traceTyped
        obtain rfl : rest = [] := by
          rw [typed.of_apps.1.2] at sort
          cases rest <;> simp at sort ⊢
        have ⟨headed, pattern⟩ := A.finite.patterns _ i.isRule
        have values := values_terminate (Δ := []) i.valuesTyped i.ruleTyped.1 (by simpa [Rule.substTypes])
          (.inr ⟨by simpa [Rule.substTypes] using Term.isRigid_of_symbol headed,
            show ∀ arg ∈ i.lhs.args, _ by simpa [redex] using sn⟩)
        have advances : Advances R bound _ := ⟨_, leads.trans (A.leads (Tracing.trace_lhs i) traceTyped),
          Erasure.step_of_erased (Erasure.erased_of_rules A.erased inA) nofun i.types (A.tracing.values Γ i.values)⟩
        exact (A.parts_terminate (Δ := []) (smaller _ advances) i.valuesTyped (A.clear inA) i.ruleTyped.2.1
          (A.own _ inA) (fun M mem => values M (A.finite.metas_subset i.isRule _ mem)) (.of_contains .refl)).2 rfl

end Split

theorem checkModular_terminates (typed : S.WellTyped) (patterns : S.Patterns) (ok : checkModular S wanted R = .ok ())
    (terminates : FirstOrder.Terminates R) {Γ : Context Ground} {t} (starts : t.startsWith wanted)
    (tTyped : WellTyped S.signature Γ t) (args : ∀ arg ∈ t.args, SN (Red S Γ) arg) : SN (Red S Γ) t :=
  have ⟨f, symbol, isWanted⟩ := (Option.any_eq_true _ _).1 starts
  (split_of_ok typed patterns ok).claim terminates _ Γ t f (.inl isWanted) tTyped symbol args (.of_contains .refl)

theorem closedCalls_sound (typed : S.WellTyped) (patterns : S.Patterns) (ok : checkModular S wanted R = .ok ())
    (closedCalls : checkClosedCalls S wanted = .ok ()) (terminates : FirstOrder.Terminates R) (c : Chain S) :
    ¬ c.Eventually (S.pairs wanted) := by
  rintro ⟨start, within⟩
  have A := split_of_ok typed patterns ok
  simp only [checkClosedCalls, checkAll_eq_ok, require_eq_ok] at closedCalls
  have each n (late : n ≥ start) : (c.lhs n).startsWith wanted ∧ Plus (StepOrSubterm S) (c.lhs n) (c.lhs (n + 1)) := by
    obtain ⟨rule, inA, isPair⟩ := List.mem_flatMap.1 (within n late)
    have ⟨isRule, starts⟩ := System.mem_rulesOf.1 inA
    have ⟨sort, whole⟩ := Erasure.whole_of_erased (Erasure.erased_of_rules A.erased inA)
    have rhsTyped := (typed _ isRule).2.1
    obtain ⟨_, _, count, pattern, inside⟩ := A.of_whole rhsTyped whole
    have onwards := (c.connects (n := n) (by
      simpa [Pair.isCollapsing] using Option.isSome_of_any (Rule.startsWith_of_mem_pairs isPair))).star
    obtain ⟨Γ, call, _, isSubterm, isCall, same⟩ := Rule.of_mem_pairs isPair
    rw [Rule.saturated_of_sort sort] at isSubterm same
    have closed : WellTyped S.signature [] call := (rhsTyped.of_mem_subterms isSubterm).strengthen (Γ := [])
      (Nat.le_of_eq (closedCalls rule inA (Γ, call) (List.mem_filter.2 ⟨isSubterm, isCall⟩)))
    have headed := Option.isSome_of_any isCall
    have ⟨complete, reached⟩ : call.type.inputs = [] ∧
        Star (StepOrSubterm S) (rule.rhs.inst (c.θ n) (c.γ n)) (call.inst (c.θ n) (c.γ n)) := by
      rcases List.mem_cons.1 isSubterm with ⟨⟨⟩⟩ | proper
      · exact ⟨List.length_eq_zero_iff.1 (count headed).symm, .refl⟩
      · exact ⟨inside _ proper headed,
          .single (.inr (Term.holds_of_mem_properSubterms (c.closed n) pattern closed proper _))⟩
    have left : (c.pair n).lhs = rule.lhs := by rw [same]; rfl
    have right : (c.pair n).rhs = call := by
      simp [same, Pair.ofCall, Rule.missing, complete, freshMetas, closed.subst_closed]
    rw [Chain.rhs, right] at onwards
    rw [Chain.lhs, left]
    exact ⟨by rwa [Term.startsWith, Term.symbol?_eval (Option.isSome_of_any starts)],
      _, .inl (Red.inst typed isRule _ (c.closed n)), reached.trans (onwards.mono fun _ _ => .inl)⟩
  have sn := checkModular_terminates typed patterns ok terminates (each start (Nat.le_refl _)).1
    ((c.wellFormed start).lhsTyped.inst (c.closed start)).1 (c.lhsTerminates start)
  exact SN.no_sequence (t := fun n => c.lhs (start + n)) sn.stepOrSubterm.plus fun n => (each _ (by omega)).2

end Finis
