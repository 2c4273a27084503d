import Finis.Terms.Reduction

/-!
# Terms that terminate, and whose reducts are good

**Theorem.** Whatever "good" asks of the terms that start with a symbol, this set is closed under
steps and under β-expansion, and it holds a variable with terminating arguments.
-/

namespace Finis

variable {S : System} {Good : String → Ty Ground → List (Term Ground) → Prop} {s t : Term Ground}

/-- `t` terminates, and each of its reducts `f args`, itself included, is `Good`. -/
structure Hereditary (S : System) (Good : String → Ty Ground → List (Term Ground) → Prop)
    (t : Term Ground) : Prop where
  sn : SN (Red S []) t
  good {f τ args} : Star (Red S []) t ((Term.sym f τ).apps args) → Good f τ args

theorem Hereditary.reds (h : Hereditary S Good s) (steps : Star (Red S []) s t) :
    Hereditary S Good t := ⟨h.sn.star steps, fun later => h.good (steps.trans later)⟩

theorem Hereditary.of_reducts (now : ∀ f τ args, s = (Term.sym f τ).apps args → Good f τ args)
    (later : ∀ t, Red S [] s t → Hereditary S Good t) : Hereditary S Good s := by
  refine ⟨⟨s, fun t step => (later t step).sn⟩, fun steps => ?_⟩
  rcases steps.eq_or_plus with same | ⟨t, step, rest⟩
  · exact now _ _ _ same
  · exact (later t step).good rest

theorem Hereditary.of_neutral (neutral : s.symbol? = none)
    (later : ∀ t, Red S [] s t → Hereditary S Good t) : Hereditary S Good s :=
  .of_reducts (by rintro f τ args rfl; simp at neutral) later

theorem Hereditary.mvar (headed : S.Headed) (M : MetaVar Ground) {inner args : List (Term Ground)}
    (innerSN : ∀ u ∈ inner, SN (Red S []) u) (argsSN : ∀ u ∈ args, SN (Red S []) u) :
    Hereditary S Good ((Term.mvar M inner).apps args) := by
  replace innerSN := SN.inList innerSN
  replace argsSN := SN.inList argsSN
  induction innerSN generalizing args with
  | intro inner _ ihInner =>
    induction argsSN with
    | intro args next ihArgs =>
      refine .of_neutral (by simp) fun t step => ?_
      rcases Red.of_mvar_apps headed step with ⟨_, inside, rfl⟩ | ⟨_, inside, rfl⟩
      · exact ihArgs _ inside
      · exact ihInner _ inside ⟨args, next⟩

theorem Hereditary.expand (headed : S.Headed) {τ : Ty Ground} {body : Term Ground}
    {rest : List (Term Ground)} (typed : HasType S.signature [] s τ) (sn : SN (Red S []) s)
    (contractum : Hereditary S Good ((body.subst1 s).apps rest)) :
    Hereditary S Good ((Term.lam τ body).apps (s :: rest)) := by
  induction sn generalizing body rest with
  | intro s _ ihArgument =>
    generalize same : (body.subst1 s).apps rest = u at contractum
    induction contractum.sn generalizing body rest with
    | intro u _ ihContractum =>
      subst same
      have inside {body' rest'} (step : Red S [] ((body.subst1 s).apps rest) ((body'.subst1 s).apps rest')) :=
        ihContractum _ step (body := body') (rest := rest') rfl (contractum.reds (.single step))
      refine .of_neutral (by simp) fun t step => ?_
      rcases Red.of_lam_apps headed step with ⟨_, inArgs, rfl⟩ | ⟨_, inBody, rfl⟩ | ⟨_, _, same, rfl⟩
      · cases inArgs with
        | there inRest => exact inside (.inArgs inRest _)
        | here inArgument =>
          refine ihArgument _ inArgument (typed.red inArgument) (contractum.reds ?_)
          refine Star.map (Term.apps · rest) (fun _ _ step => Everywhere.apps step rest) ?_
          exact Stable.atRoot.star_subst body fun | 0, _ => .single inArgument | _ + 1, _ => .refl
      · exact inside ((Stable.red.subst inBody (Subst.WellTyped.id.cons typed)).apps rest)
      · cases same
        exact contractum

end Finis
