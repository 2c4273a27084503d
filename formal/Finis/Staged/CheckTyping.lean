import Finis.Check.Result
import Finis.Staged.Typing

/-! The check of a derivation for a right side. What passes is `Typed`. -/

namespace Finis.Staged

/-- Checks each argument at its type by its derivation, and joins their sites. -/
def checkArguments (subject : String) (check : Term Nat → StagedType → Derivation → Checked (List Site)) :
    List (Term Nat) → List StagedType → List Derivation → Checked (List Site)
  | [], [], [] => return []
  | t :: ts, T :: Ts, D :: Ds => do return (← check t T D) ++ (← checkArguments subject check ts Ts Ds)
  | _, _, _ => reject "staged" subject "the derivation does not have one part for each argument"

namespace Setting
variable (M : Setting) (subject : String) (scope : Scope)

def requireSubtype (t : Term Nat) (found expected : StagedType) : Checked Unit :=
  require (M.widens scope t found expected) "staged" subject
    "a staged type is no subtype of the one expected"

/-- Checks that `types` and `stages` are an instance of the scheme of `f`. -/
def checkInstance (f : String) (types : List StagedType) (stages : List StageTerm) : Checked Unit := do
  let scheme := M.scheme f
  require (types.length = scheme.type.typeCount ∧ stages.length = scheme.type.stageCount) "staged" subject
    s!"the instance of {f} does not give each variable of its scheme one value"
  require (∀ A ∈ types, A.isSort) "staged" subject s!"the instance of {f} puts an arrow for a type variable"
  require ((∀ A ∈ types, A.Within scope.typeCount scope.stageCount) ∧ ∀ s ∈ stages, s.Within scope.stageCount)
    "staged" subject s!"the instance of {f} has a variable that the left side does not give"
  require (∀ a ∈ scheme.strong, M.isStrong scope.strong (types.getD a (.var 0))) "staged" subject
    s!"a strong variable of {f} gets a type that is not strong"

/-- Checks that `t` has the type `T` below binders of the types `Γ` and the staged types `Δ`, and returns
its subterms. The size of `t` is enough `fuel`. -/
def checkTerm : (fuel : Nat) → (Γ : Context Nat) → (Δ : List StagedType) → (t : Term Nat) → (T : StagedType) →
    Derivation → Checked (List Site)
  | 0, _, _, _, _, _ => unsupported "a term that is deeper than its size"
  | fuel + 1, Γ, Δ, .lam τ body, .arrow A B, derivation => do
    return ⟨Γ, Δ, .lam τ body, .plain⟩ :: (← checkTerm fuel (τ :: Γ) (A :: Δ) body B derivation)
  | _ + 1, Γ, Δ, .bound i τ, T, .boundVariable => do
    let A ← requireSome Δ[i]? "staged" subject "a variable is not bound"
    M.requireSubtype subject scope (.bound i τ) A T
    return [⟨Γ, Δ, .bound i τ, .plain⟩]
  | fuel + 1, Γ, Δ, .mvar N args, T, .metavariable number parts => do
    let fact ← requireSome (scope.facts.filter (·.metavariable = N))[number]? "staged" subject
      "a metavariable has no such fact"
    M.requireSubtype subject scope (.mvar N args) fact.result T
    return ⟨Γ, Δ, .mvar N args, .plain⟩ :: (← checkArguments subject (checkTerm fuel Γ Δ) args fact.inputs parts)
  | _ + 1, Γ, _, t, T, .reused => do
    require (∃ entry ∈ scope.reusable, entry.2 = t ∧ M.widens scope t entry.1 T) "staged" subject
      "a reused term does not stand in the left side with a subtype of the one expected"
    return (t.subterms Γ).map fun part => ⟨part.1, [], part.2, .reused⟩
  | fuel + 1, Γ, Δ, t, T, .symbol f types stages parts => do
    require (t.symbol? = some f) "staged" subject s!"the derivation has {f} where the right side does not"
    M.checkInstance subject scope f types stages
    M.requireSubtype subject scope t ((M.result f).at types stages) T
    let expected := (M.inputs f).map (·.at types stages)
    return ⟨Γ, Δ, t, .call stages⟩ :: (← checkArguments subject (checkTerm fuel Γ Δ) t.args expected parts)
  | fuel + 1, Γ, Δ, .app s t, T, .application types head parts => do
    require (∀ A ∈ types, A.Within scope.typeCount scope.stageCount) "staged" subject
      "the type of an argument has a variable that the left side does not give"
    let sites ← checkTerm fuel Γ Δ (Term.app s t).head (types.foldr .arrow T) head
    require (sites.head?.any (·.use = .plain)) "staged" subject "the head of an application is a symbol, or is reused"
    return ⟨Γ, Δ, .app s t, .applied⟩ ::
      (sites.tail ++ (← checkArguments subject (checkTerm fuel Γ Δ) (Term.app s t).args types parts))
  | _, _, _, _, _, _ => reject "staged" subject "the derivation does not have the shape of the right side"

variable {M subject scope} {Γ : Context Nat} {Δ : List StagedType}

theorem checkArguments_sound {check} {ts Ts Ds sites}
    (sound : ∀ {t T D sites}, check t T D = .ok sites → M.Typed scope Γ Δ [t] [T] sites)
    (ok : checkArguments subject check ts Ts Ds = .ok sites) : M.Typed scope Γ Δ ts Ts sites := by
  fun_induction checkArguments subject check ts Ts Ds generalizing sites with
  | case1 => cases ok; exact .nil
  | case2 _ _ _ _ _ _ ih =>
    simp only [Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨_, first, _, rest, rfl⟩ := ok
    exact .cons (sound first) (ih rest)
  | case3 => cases ok

theorem checkTerm_sound {fuel t T derivation sites}
    (ok : M.checkTerm subject scope fuel Γ Δ t T derivation = .ok sites) : M.Typed scope Γ Δ [t] [T] sites := by
  induction fuel generalizing Γ Δ t T derivation sites with
  | zero => cases ok
  | succ fuel ih =>
    rw [checkTerm.eq_def] at ok
    split at ok <;>
      simp only [requireSubtype, checkInstance, Checked.bind_eq_ok, Checked.pure_eq_ok, Checked.exists_unit,
        require_eq_ok, requireSome_eq_ok, reject_ne_ok, unsupported_ne_ok] at ok
    all_goals cases ‹fuel + 1 = _›
    · obtain ⟨_, body, rfl⟩ := ok
      exact .lam (ih body)
    · obtain ⟨A, found, isSubtype, rfl⟩ := ok
      exact .bound found isSubtype
    · obtain ⟨fact, found, isSubtype, _, arguments, rfl⟩ := ok
      obtain ⟨isFact, same⟩ := List.mem_filter.1 (List.mem_of_getElem? found)
      obtain rfl := of_decide_eq_true same
      exact .mvar isFact isSubtype (checkArguments_sound ih arguments)
    · obtain ⟨⟨⟨A, _⟩, isReusable, rfl, isSubtype⟩, rfl⟩ := ok
      exact .reused isReusable isSubtype
    · obtain ⟨symbol, ⟨_, sorts, _, areStrong⟩, isSubtype, _, arguments, rfl⟩ := ok
      obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
      exact .call sorts areStrong isSubtype (by simpa using checkArguments_sound ih arguments)
    · obtain ⟨-, _ | ⟨first, inner⟩, head, isPlain, _, arguments, rfl⟩ := ok
      · cases isPlain
      have typing := Typed.applied (ih head) (by simpa using isPlain) (checkArguments_sound ih arguments)
      rwa [Term.apps_head_args] at typing

end Setting
end Finis.Staged
