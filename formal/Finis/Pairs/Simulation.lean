import Finis.Pairs.Trace

/-!
# What the trace map makes of steps

**Theorem** (`Tracing.simulates`). Let no right side of a usable rule have a foreign instance, an
applied variable or a substituting metavariable at a position that is *regarded*. Then each step of a
terminating term becomes a sequence of steps of its trace. These use only the usable rules and the
two projections of lists, or they replace an argument that is not regarded.
-/

namespace Finis

/-- A step at the root of a trace. `regards f i` says whether argument `i` of `f`, from 0, matters. -/
inductive TraceRoot (U : System) (regards : String → Nat → Bool) : Steps Ground where
  | rule {Γ s t} : ByRule U Γ s t → TraceRoot U regards Γ s t
  | first {Γ τ s t} : TraceRoot U regards Γ (.either τ s t) s
  | second {Γ τ s t} : TraceRoot U regards Γ (.either τ s t) t
  | disregard {Γ s f t t'} : s.symbol? = some f → regards f s.args.length = false →
      HasType U.signature Γ t' t.type → TraceRoot U regards Γ (.app s t) (.app s t')

abbrev TraceSteps (U : System) (regards : String → Nat → Bool) (Γ : Context Ground) :=
  Star (Everywhere (TraceRoot U regards) Γ)

variable {S : System} {regards : String → Nat → Bool} {Γ Δ : Context Ground} {s t u : Term Ground}

theorem TraceRoot.typed (step : Everywhere (TraceRoot S regards) Γ s t) (typed : WellTyped S.signature Γ s) :
    HasType S.signature Γ t s.type := by
  induction step with
  | root step =>
    cases step with
    | rule step => exact Stable.byRule.typed step typed
    | first | second => simp_all [Term.either, HasType]
    | disregard _ _ replacement =>
      obtain ⟨hs, _, _, type⟩ := wellTyped_app.1 typed
      rw [Term.type_app type]
      exact HasType.app ⟨hs, type⟩ replacement
  | function _ ih =>
    obtain ⟨hs, ht, _, type⟩ := wellTyped_app.1 typed
    rw [Term.type_app type]
    exact HasType.app (type ▸ ih hs) ⟨ht, rfl⟩
  | argument _ ih =>
    obtain ⟨hs, ht, _, type⟩ := wellTyped_app.1 typed
    rw [Term.type_app type]
    exact HasType.app ⟨hs, type⟩ (ih ht)
  | body _ ih => simpa [HasType] using ih (wellTyped_lam.1 typed)
  | inner _ ih =>
    simp only [HasType, wellTyped_mvar, List.forall_mem_append, List.forall_mem_cons] at typed ⊢
    obtain ⟨⟨before, here, after⟩, types⟩ := typed
    exact ⟨⟨⟨before, (ih here).1, after⟩, by simpa [(ih here).2] using types⟩, rfl⟩

theorem Term.top_of_instance {t : Term Nat} {f} (symbol : t.symbol? = some f) (θ) (γ : Valuation Ground) (depth) :
    ((t.substTypes θ).fill γ depth).symbol? = some f ∧ ((t.substTypes θ).fill γ depth).args.length = t.args.length := by
  obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
  simp

namespace Tracing
variable (T : Tracing S)

/-- No well-typed instance of `t` is foreign. -/
def Native (t : Term Nat) : Prop :=
  ∀ Γ θ γ depth, WellTyped S.signature Γ ((t.substTypes θ).fill γ depth) → ¬ T.Foreign Γ ((t.substTypes θ).fill γ depth)

/-- The trace map commutes with each instance of the term, at the regarded positions. -/
inductive Clear (regards : String → Nat → Bool) : Term Nat → Prop where
  | sym {f τ} : T.Native (.sym f τ) → Clear regards (.sym f τ)
  | bound {i τ} : Clear regards (.bound i τ)
  | app {s t f} : s.symbol? = some f → T.Native (.app s t) → Clear regards s →
      (regards f s.args.length → Clear regards t) → Clear regards (.app s t)
  | lam {τ body} : Clear regards body → Clear regards (.lam τ body)
  | mvar {M args} : distinctVariables args → Clear regards (.mvar M args)

/-- Each foreign part of the term terminates. -/
def Tame (Γ : Context Ground) (t : Term Ground) : Prop :=
  ∀ x, Star Node.Child (Γ, t) x → T.Foreign x.1 x.2 → SN (Red S x.1) x.2

variable {T} {γ : Valuation Ground}

theorem Tame.of_sn (sn : SN (Red S Γ) t) : T.Tame Γ t := fun _ path _ =>
  path.keeps (P := fun x => SN (Red S x.1) x.2) (by
    rintro _ _ sn (_ | _ | _)
    exact sn.of_function; exact sn.of_argument; exact sn.of_body) sn

theorem Tame.child {y : Node} (tame : T.Tame Γ t) (child : Node.Child (Γ, t) y) : T.Tame y.1 y.2 :=
  fun x path => tame x (.head child path)

theorem not_foreign_of_atom (isAtom : ∀ s u, t ≠ .app s u) (noSymbol : t.symbol? = none) : ¬ T.Foreign Γ t := by
  rintro ⟨_, _, steps, atRoot⟩
  cases steps with
  | head step => cases step <;> exact isAtom _ _ rfl
  | refl =>
    rcases atRoot with rule | ⟨_, _, _, same, _⟩
    · exact rule.of_only.has_symbol T.finite.patterns.headed noSymbol
    · exact isAtom _ _ same

@[simp] theorem trace_bound (i τ) : T.trace Γ (.bound i τ) = .bound i τ :=
  trace_of_not_foreign (not_foreign_of_atom nofun rfl)

@[simp] theorem trace_lam (τ body) : T.trace Γ (.lam τ body) = .lam τ (T.trace (τ :: Γ) body) :=
  trace_of_not_foreign (not_foreign_of_atom nofun rfl)

@[simp] theorem trace_mvar (M args) : T.trace Γ (.mvar M args) = .free M.name M.result :=
  trace_of_not_foreign (not_foreign_of_atom nofun rfl)

private theorem list_steps {U τ last} (items : List (Term Ground)) (mem : u = last ∨ u ∈ items) :
    TraceSteps U regards Γ (items.foldr (.either τ) last) u := by
  induction items with
  | nil => obtain rfl : u = last := by simpa using mem
           exact .refl
  | cons item items ih =>
    by_cases same : u = item
    · exact same ▸ .single (.root .first)
    · exact .head (.root .second) (ih (by simpa [same] using mem))

theorem trace_to_children {U} : TraceSteps U regards Γ (T.trace Γ t) (t.mapChildren T.trace Γ) := by
  rw [trace_eq]
  split
  · exact list_steps _ (.inl rfl)
  · exact .refl

/-- Projections lead from the trace of a pattern's instance to an instance with the traces. -/
theorem trace_pattern {U} {l : Term Ground} (hγ : γ.WellTyped S.signature Γ) (typed : WellTyped S.signature Δ l)
    (pattern : l.isPattern) :
    TraceSteps U regards (Δ ++ Γ) (T.trace (Δ ++ Γ) (l.fill γ Δ.length)) (l.fill (T.values Γ γ) Δ.length) := by
  induction typed with
  | sym => exact trace_to_children.trans (by simpa using .refl)
  | bound => simpa using .refl
  | app _ _ _ ihs iht =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    exact trace_to_children.trans (by simpa using Everywhere.star_app (ihs pattern.1.2) (iht pattern.2))
  | lam _ ih => simpa using Everywhere.star_lam (ih pattern)
  | mvar typed types => rw [trace_meta hγ (.mvar typed types) pattern]; exact .refl

/-- An instance of a clear term with the traces is, as far as it is regarded, the trace of the instance. -/
theorem Clear.to_trace {r : Term Nat} {θ} (clear : T.Clear regards r) (hγ : γ.WellTyped S.signature Γ)
    (typed : WellTyped S.signature Δ (r.substTypes θ)) :
    TraceSteps (S.only T.usable) regards (Δ ++ Γ) ((r.substTypes θ).fill (T.values Γ γ) Δ.length)
      (T.trace (Δ ++ Γ) ((r.substTypes θ).fill γ Δ.length)) := by
  induction clear generalizing Δ with
  | sym native => rw [trace_of_not_foreign (native _ _ _ _ (typed.fill hγ).1)]; simpa using .refl
  | bound => simpa using .refl
  | lam _ ih =>
    rw [Term.substTypes, wellTyped_lam] at typed
    simpa using Everywhere.star_lam (ih typed)
  | mvar distinct =>
    rw [Term.substTypes] at typed ⊢
    rw [trace_meta hγ typed (by simpa)]; exact .refl
  | @app s t f symbol native _ _ ihs iht =>
    rw [trace_of_not_foreign (native _ _ _ _ (typed.fill hγ).1)]
    rw [Term.substTypes] at typed
    obtain ⟨hs, ht, _⟩ := wellTyped_app.1 typed
    simp only [Term.substTypes, Term.fill, Term.mapChildren]
    cases regarded : regards f s.args.length with
    | true => exact Everywhere.star_app (ihs hs) (iht regarded ht)
    | false =>
      have top := Term.top_of_instance symbol θ (T.values Γ γ) Δ.length
      refine .head (.root (.disregard top.1 (top.2 ▸ regarded) ?_)) (Everywhere.star_app (ihs hs) .refl)
      rw [(ht.fill (values_typed hγ)).2, ← (ht.fill hγ).2]
      exact trace_typed (ht.fill hγ).1

/-- The same instance of a rule, with the traces of its values. -/
noncomputable def traced (T : Tracing S) (i : Instance S Γ) : Instance S Γ :=
  { i with values := T.values Γ i.values, valuesTyped := values_typed i.valuesTyped }

theorem trace_lhs {U} (i : Instance S Γ) : TraceSteps U regards Γ (T.trace Γ i.lhs) (T.traced i).lhs :=
  trace_pattern (Δ := []) i.valuesTyped i.ruleTyped.1
    (by simpa [Rule.substTypes] using (T.finite.patterns _ i.isRule).2)

theorem usable_of_root (native : ¬ T.Foreign Γ t) (step : Root S Γ t u) :
    ∃ i : Instance S Γ, T.usable i.rule ∧ t = i.lhs ∧ u = i.rhs := by
  rcases step with ⟨i, rfl, rfl⟩ | beta
  · refine ⟨i, Classical.byContradiction fun other => native ?_, rfl, rfl⟩
    exact ⟨_, _, .refl, .inl (.only i (by simpa using other))⟩
  · exact (native ⟨_, _, .refl, .inr beta⟩).elim

theorem simulates (clear : ∀ rule ∈ S.rules, T.usable rule → T.Clear regards rule.rhs) (tame : T.Tame Γ t)
    (step : Red S Γ t u) : TraceSteps (S.only T.usable) regards Γ (T.trace Γ t) (T.trace Γ u) := by
  have unlessForeign {Γ t u} (tame : T.Tame Γ t) (step : Red S Γ t u)
      (native : ¬ T.Foreign Γ t → TraceSteps (S.only T.usable) regards Γ (T.trace Γ t) (T.trace Γ u)) :
      TraceSteps (S.only T.usable) regards Γ (T.trace Γ t) (T.trace Γ u) := by
    by_cases foreign : T.Foreign Γ t
    · rw [trace_eq, if_pos ⟨foreign, tame _ .refl foreign⟩]
      exact list_steps _ (.inr (List.mem_map_of_mem ((mem_reducts T.finite).2 step)))
    · exact native foreign
  have stays {Γ t u} (native : ¬ T.Foreign Γ t) (step : BelowRoot S Γ t u) : ¬ T.Foreign Γ u :=
    fun ⟨_, _, steps, atRoot⟩ => native ⟨_, _, .head step steps, atRoot⟩
  induction step with
  | root step =>
    refine unlessForeign tame (.root step) fun native => ?_
    obtain ⟨i, usable, rfl, rfl⟩ := usable_of_root native step
    exact (trace_lhs i).trans <| .head (.root (.rule (.only (T.traced i) usable))) <|
      (clear _ i.isRule usable).to_trace (Δ := []) i.valuesTyped i.ruleTyped.2.1
  | function step ih =>
    refine unlessForeign tame (.function step) fun native => ?_
    rw [trace_of_not_foreign native, trace_of_not_foreign (stays native (.function step))]
    exact Everywhere.star_app (ih (tame.child .function)) .refl
  | argument step ih =>
    refine unlessForeign tame (.argument step) fun native => ?_
    rw [trace_of_not_foreign native, trace_of_not_foreign (stays native (.argument step))]
    exact Everywhere.star_app .refl (ih (tame.child .argument))
  | body _ ih => simpa using Everywhere.star_lam (ih (tame.child .body))
  | inner => simpa using .refl

theorem simulates_star (clear : ∀ rule ∈ S.rules, T.usable rule → T.Clear regards rule.rhs) (sn : SN (Red S Γ) t)
    (steps : Star (Red S Γ) t u) : TraceSteps (S.only T.usable) regards Γ (T.trace Γ t) (T.trace Γ u) := by
  induction steps with
  | refl => exact .refl
  | head step _ ih => exact (simulates clear (.of_sn sn) step).trans (ih (sn.step step))

end Tracing
end Finis
