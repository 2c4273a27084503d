import Finis.Transform.ImageLaws
import Finis.Transform.Replay

/-!
# Termination by translation

**Theorem** (`Valid.terminates`). Let the sides of each kept rule have the same image, and let
steps of the target lead from the left image of each other rule to its right image. If the target
and the kept rules each terminate, so do all rules.
-/

namespace Finis.Transform.Valid

variable {T : Mapping} {S target : System} {Γ : Context Ground} {s t : Term Ground}

theorem kept_step (valid : Valid T target.signature) (regular : Regular S)
    (source : T.source = S.signature) (kept : ∀ rule ∈ S.rules, T.term rule.lhs = T.term rule.rhs)
    (shaped : Shaped S.signature true Γ s) (step : Rewrites S Γ s t) : T.term s = T.term t := by
  refine shaped.step_induction (P := fun _ s t => T.term s = T.term t) regular ?_ (by simp) ?_ step
  · intro Γ i isFlat
    obtain ⟨θ, δ, -, lhs, rhs⟩ := valid.instance regular source i isFlat
    rw [lhs, rhs, kept _ i.isRule]
  · intro _ _ _ _ _ _ _ _ _ same
    simp [same]

theorem simulated_step (valid : Valid T target.signature) (regular : Regular S)
    (targetRegular : Regular target) (source : T.source = S.signature)
    (simulated : ∀ rule ∈ S.rules, Leads target target (T.term rule.lhs) (T.term rule.rhs))
    (shaped : Shaped S.signature true Γ s) (step : Rewrites S Γ s t) :
    Plus (Rewrites target (T.scope Γ s)) (T.term s) (T.term t) := by
  refine shaped.step_induction
    (P := fun Γ s t => Plus (Rewrites target (T.scope Γ s)) (T.term s) (T.term t)) regular ?_ ?_ ?_
      step
  · intro Γ i isFlat
    obtain ⟨θ, δ, typed, lhs, rhs⟩ := valid.instance regular source i isFlat
    rw [lhs, rhs, Mapping.scope, inputs_of_isSort (regular.isSort ⟨i, rfl, rfl⟩)]
    exact (simulated _ i.isRule).instance targetRegular targetRegular rfl θ typed
  · intro _ _ _ _ steps
    simpa [Mapping.scope] using steps
  · intro Γ f τ before s t after call each steps
    rw [← source] at call each
    have body := valid.isBody call
    obtain ⟨M, outer, name⟩ := body.keeps before.length (by simp [call.2])
    have moves (N) (mem : N ∈ (T.bodyAt f τ).metas) (name : N.name = before.length) :
        Plus (Rewrites target (N.params.reverse ++ Γ.map T.type))
          (Mapping.byPlace ((before ++ s :: after).map T.term) N)
          (Mapping.byPlace ((before ++ t :: after).map T.term) N) := by
      obtain ⟨arg, -, found, params, -⟩ := valid.argument call mem
      obtain rfl : s = arg := by simpa [name] using found
      simpa [Mapping.byPlace, name, params] using steps
    rw [T.term_call, T.term_call, Mapping.scope, call.type]
    refine plus_fill (Δ := []) Stable.byRule body.typed.1 (fun N mem => ?_) (fun N mem => ?_) outer
      (moves M (mem_metas_of_outer outer) name)
    · obtain ⟨arg, isArg, found, params, result⟩ := valid.argument call mem
      simpa only [Fits, Mapping.byPlace, List.getElem?_map, found, params, result, Option.map_some,
        Option.getD_some] using valid.typed (each arg isArg)
    · by_cases name : N.name = before.length
      · exact (moves N mem name).star
      · have same : (before ++ s :: after)[N.name]? = (before ++ t :: after)[N.name]? := by
          simp only [List.getElem?_append, List.getElem?_cons]
          split
          · rfl
          · rw [if_neg (by omega), if_neg (by omega)]
        simp only [Mapping.byPlace, List.getElem?_map, same]
        exact .refl

theorem terminates {kept : Rule Nat → Bool} (valid : Valid T target.signature) (regular : Regular S)
    (targetRegular : Regular target) (source : T.source = S.signature)
    (equal : ∀ rule ∈ (only S kept).rules, T.term rule.lhs = T.term rule.rhs)
    (simulated : ∀ rule ∈ (only S (!kept ·)).rules,
      Leads target target (T.term rule.lhs) (T.term rule.rhs))
    (targetTerminates : target.Terminates) (keptTerminate : (only S kept).Terminates) :
    S.Terminates := by
  suffices ∀ image, SN (Plus (Rewrites target [])) image → ∀ s, S.IsTerm s → T.term s = image →
      SN (Rewrites S []) s by
    refine regular.terminates_iff.2 fun s isTerm => this _ (SN.plus ?_) s isTerm rfl
    obtain ⟨typed, isSort, isFlat⟩ := regular.isTerm.1 isTerm
    have shaped := shaped_of_flat (source ▸ typed) isFlat
    have image := valid.typed shaped
    rw [Mapping.scope, inputs_of_isSort isSort] at image
    exact targetRegular.terminates_iff.1 targetTerminates _
      (targetRegular.isTerm.2 ⟨image.1, by simp [image.2], valid.isFlat shaped⟩)
  intro image terminates
  induction terminates with
  | intro image _ afterSimulated =>
    intro s isTerm same
    induction (regular.only kept).terminates_iff.1 keptTerminate s isTerm with
    | intro s _ afterKept =>
      refine ⟨s, fun t step => ?_⟩
      obtain ⟨typed, isSort, isFlat⟩ := regular.isTerm.1 isTerm
      have shaped := shaped_of_flat typed isFlat
      have next := regular.isTerm_step isTerm step
      rcases rewrites_split kept step with step | step
      · exact afterKept t step next
          ((valid.kept_step (regular.only _) source equal shaped step).symm.trans same)
      · have steps :=
          valid.simulated_step (regular.only _) targetRegular source simulated shaped step
        rw [Mapping.scope, inputs_of_isSort isSort, same] at steps
        exact afterSimulated _ steps t next rfl

end Finis.Transform.Valid
