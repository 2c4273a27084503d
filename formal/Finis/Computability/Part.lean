import Finis.Computability.Metas
import Finis.Pairs.Model

/-!
# What every layer needs

A layer shows some defined symbols computable. Their rules must be accessible, and call only these
symbols and computable ones.

**Theorem** (`Part.of_no_chain`). If one of the symbols is not computable, then there is an infinite
chain of their pairs. Its arguments are computable, and so is each subterm that a rule writes in the
arguments of a call.
-/

namespace Finis

variable {S : System} {A : Access} {C : Computability S A.accessible} {wanted : String → Bool}
  {θ : Nat → Srt Ground} {γ : Valuation Ground}

/-- What the proof of a layer with the `wanted` symbols may assume. -/
structure Part (A : Access) (C : Computability S A.accessible) (wanted : String → Bool) : Prop where
  typed : S.WellTyped
  patterns : S.Patterns
  valid : A.Valid S
  covered : ∀ rule ∈ S.rulesOf wanted, A.covers S.signature rule.saturated
  callsBelow : ∀ rule ∈ S.rulesOf wanted, ∀ x ∈ rule.saturated.rhs.subterms [], ∀ f,
    x.2.symbol? = some f → wanted f ∨ C.Symbol f

/-- If the arguments of a left side are computable, so are the values that its right side uses. -/
theorem Part.values (part : Part A C wanted) {rule} (mem : rule ∈ S.rulesOf wanted)
    (closed : γ.WellTyped S.signature []) (arguments : ∀ u ∈ rule.saturated.lhs.args, C (u.inst θ γ)) :
    ∀ M ∈ rule.saturated.rhs.metas, C.Value C γ (M.subst θ) :=
  have isRule := (System.mem_rulesOf.1 mem).1
  have ⟨headed, pattern⟩ := part.patterns _ isRule
  A.covers_sound part.typed part.valid (A.inherited C) closed (part.typed _ isRule).saturated.1
    (Rule.isPattern_saturated headed pattern) (part.covered rule mem) arguments

namespace Computability

variable {accessible : Accessibility} (C : Computability S accessible)

/-- The states are the calls with computable arguments, and their goal is to be computable. -/
def model : Model S where
  Valuations := PUnit
  holds _ t := WellTyped S.signature [] t ∧ t.type.IsSort ∧ ∀ u ∈ t.args, C u
  goal _ := C
  typed state := ⟨state.1, state.2.1⟩
  args_terminate state u mem := C.sn (state.2.2 u (by simpa))
  holds_step state inside :=
    have typed := Stable.red.typed (Everywhere.inArgs inside _) state.1
    ⟨typed.1, typed.2 ▸ state.2.1, by simpa using inside.keeps (P := C) (fun _ _ => C.red) (by simpa using state.2.2)⟩
  goal_step := C.red
  goal_of_reducts state := C.of_reducts state.1 state.2.1 (by simpa using state.2.2)

/-- Each subterm of `t`, below the binders `Δ`, is computable at all computable values of its
variables. -/
def Throughout (θ : Nat → Srt Ground) (γ : Valuation Ground) (Δ : Context Nat) (t : Term Nat) : Prop :=
  ∀ x ∈ t.subterms Δ, C.Always C θ γ x.1 x.2

/-- `ρ` gives each variable of `Δ` one of `Θ`, or a metavariable with a computable value. -/
private def Frees (θ : Nat → Srt Ground) (γ : Valuation Ground) (Δ Θ : Context Nat) (ρ : Finis.Subst Nat) : Prop :=
  ∀ i τ, Δ[i]? = some τ →
    (∃ j, ρ i τ = .bound j τ ∧ Θ[j]? = some τ) ∨ ∃ n, ρ i τ = .free n τ ∧ C ((Term.free n τ).inst θ γ)

variable {C} {Δ Θ : Context Nat} {ρ : Finis.Subst Nat} {t : Term Nat}

private theorem Frees.always (frees : C.Frees θ γ Δ Θ ρ) (typed : WellTyped S.signature Δ t)
    (closed : γ.WellTyped S.signature []) (holds : C.Always C θ γ Δ t) : C.Always C θ γ Θ (t.subst ρ) := by
  intro outer values
  have ρTyped : ρ.WellTyped S.signature Δ Θ := fun i τ found => by
    rcases frees i τ found with ⟨j, same, found⟩ | ⟨n, same, _⟩ <;> simp [HasType, *]
  obtain ⟨σ, values, same⟩ := C.exists_subst_eval typed closed ρTyped values fun i τ found => by
    rcases frees i τ found with ⟨j, same, found⟩ | ⟨n, same, computable⟩
    · simpa [same] using (values j (τ.subst θ) (by simp [found])).1
    · simpa [same] using computable
  exact same ▸ holds σ values

private theorem Frees.parts (frees : C.Frees θ γ Δ Θ ρ) (typed : WellTyped S.signature Δ t)
    (closed : γ.WellTyped S.signature []) (parts : ∀ x ∈ t.properSubterms Δ, C.Always C θ γ x.1 x.2) :
    ∀ x ∈ (t.subst ρ).properSubterms Θ, C.Always C θ γ x.1 x.2 := by
  induction typed generalizing Θ ρ with
  | sym => simp
  | bound found => rcases frees _ _ found with ⟨_, same, _⟩ | ⟨_, same, _⟩ <;> simp [same]
  | app _ argument _ ihs iht =>
    simp only [Term.subst, Term.properSubterms, List.forall_mem_append, List.forall_mem_cons] at parts ⊢
    exact ⟨ihs frees parts.1, frees.always argument closed parts.2.1, iht frees parts.2.2⟩
  | @lam Δ τ _ body ih =>
    have under : C.Frees θ γ (τ :: Δ) (τ :: Θ) ρ.under := by
      rintro (_ | i) υ found
      · exact .inl ⟨0, rfl, found⟩
      · rcases frees i υ found with ⟨j, same, found⟩ | ⟨n, same, computable⟩
        · exact .inl ⟨j + 1, by simp [same], found⟩
        · exact .inr ⟨n, by simp [same], computable⟩
    simp only [Term.subst, Term.properSubterms, List.forall_mem_cons] at parts ⊢
    exact ⟨under.always body closed parts.1, ih under parts.2⟩
  | mvar inner _ ih =>
    simp only [Term.subst, Term.properSubterms_mvar, List.forall_mem_flatMap, List.forall_mem_map,
      Term.subterms, List.forall_mem_cons] at parts ⊢
    exact fun u mem => ⟨frees.always (inner u mem) closed (parts u mem).1, ih u mem frees (parts u mem).2⟩

/-- What holds of the subterms of a call holds of those of its pair. -/
private theorem throughout_pair {rule : Rule Nat} {call σ more δ} (typed : rule.WellTyped S.signature)
    (mem : (Δ, call) ∈ rule.rhs.subterms []) (pair : CallValues S.signature rule Δ call θ γ σ more δ)
    (values : C.Subst (Δ.map (Ty.subst θ)) σ) (arguments : ∀ u ∈ more, C u)
    (parts : ∀ x ∈ call.properSubterms Δ, C.Always C θ γ x.1 x.2) (number) :
    ∀ u ∈ (Pair.ofCall rule Δ call number).rhs.args, C.Throughout θ δ [] u := by
  suffices ∀ x ∈ (Pair.ofCall rule Δ call number).rhs.properSubterms [], C.Always C θ δ x.1 x.2 from
    fun u isArg x inside => this x (Term.mem_properSubterms_of_mem_args isArg inside)
  simp only [Pair.ofCall, Term.properSubterms_apps, List.forall_mem_append, List.forall_mem_flatMap]
  refine ⟨Frees.parts (fun i τ found => .inr ⟨_, rfl, ?_⟩) (typed.2.1.of_mem_subterms mem) pair.closed ?_, ?_⟩
  · have same := pair.part (.bound i τ) (.bound found) (by simp)
    rw [Term.subst, Rule.freeing] at same
    simpa only [same, Term.eval] using (values i (τ.subst θ) (by simp [found])).1
  · intro x inside σ values
    rw [Term.eval_congr_values (δ := γ) fun M used => pair.agrees _ (Rule.lt_metaBound (M := M) (.inr ?_))]
    · exact parts x inside σ values
    · exact Term.metas_of_mem_subterms mem (Term.metas_of_mem_subterms (Δ := x.1) (.tail _ inside) used)
  · intro u isMissing
    have computable := arguments _ (pair.missing ▸ List.mem_map_of_mem isMissing)
    obtain ⟨n, τ, rfl⟩ := of_mem_freshMetas isMissing
    simpa [Term.subterms, Always] using fun _ _ => by simpa using computable

end Computability

theorem Part.callsAreBad (part : Part A C wanted) :
    C.model.CallsAreBad wanted fun _ pair θ δ _ => ∀ u ∈ pair.rhs.args, C.Throughout θ δ [] u := by
  intro rule mem _ θ γ closed state outside
  have isRule := (System.mem_rulesOf.1 mem).1
  have typed := (part.typed _ isRule).saturated
  have metas := part.values (θ := θ) mem closed fun u isArg => state.2.2 _ <| by
    rw [Term.args_eval (by simpa using (part.patterns _ isRule).1)]
    exact List.mem_map_of_mem isArg
  refine Classical.byContradiction fun none => outside ?_
  refine C.closure typed.2.1 closed metas ?_ _ List.mem_cons_self _ (.nil _)
  -- A least subterm that is not computable is a call, and its pair would be bad.
  rintro ⟨Δ, call⟩ inside f isHead unknown parts σ values
  have starts : call.startsWith wanted := by
    simpa [Term.startsWith, show call.symbol? = _ from isHead, unknown] using part.callsBelow rule mem _ inside f isHead
  have callTyped := values.eval (typed.2.1.of_mem_subterms inside) closed
  refine C.of_apps callTyped.1 fun more full => Classical.byContradiction fun bad => none ?_
  obtain ⟨number, δ, isPair, pair⟩ := Rule.exists_pair (part.typed _ isRule) inside starts closed values.typed
    (fun u mem => C.typed (full.1 u mem)) (by rw [full.2, callTyped.2, Ty.inputs_subst])
  have throughout := Computability.throughout_pair typed inside pair values full.1 parts number
  have whole := full.typed callTyped.1
  rw [← pair.rhs number] at whole bad
  refine ⟨_, isPair, δ, ⟨⟩, pair.closed, pair.lhs, ⟨⟨whole.1, by simp only [whole.2, Ty.IsSort], ?_⟩, bad⟩, throughout⟩
  rw [Term.args_eval (Option.isSome_of_any (Rule.startsWith_of_mem_pairs isPair)), List.forall_mem_map]
  exact fun u isArg => throughout u isArg _ List.mem_cons_self _ (.nil _)

/-- The arguments in a chain are computable, as are the subterms that its right sides write in them. -/
structure Chain.IsComputable (c : Chain S) (C : Computability S A.accessible) : Prop where
  lhs : ∀ n, ∀ u ∈ (c.lhs n).args, C u
  rhs : ∀ n, ∀ u ∈ (c.pair n).rhs.args, C.Throughout (c.θ n) (c.γ n) [] u

/-- The symbols of a layer are computable if its pairs have no such chain. -/
theorem Part.of_no_chain (part : Part A C wanted)
    (finite : ∀ c : Chain S, c.IsComputable C → ¬ ∀ n, c.pair n ∈ S.pairs wanted) {f} (isWanted : wanted f) :
    C.Symbol f := by
  refine fun τ typed => C.of_apps typed fun args full => Classical.byContradiction fun bad => ?_
  have whole := full.typed typed
  obtain ⟨c, _, all⟩ := Model.exists_chain (M := C.model) (v := ⟨⟩) part.typed part.patterns part.callsAreBad
    ⟨⟨whole.1, by simp [whole.2], by simpa using full.1⟩, bad⟩ (by simpa [Term.startsWith])
  exact finite c ⟨fun n => (all n).2.1.2.2, fun n => (all n).2.2.2⟩ fun n => (all n).1

end Finis
