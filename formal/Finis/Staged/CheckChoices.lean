import Finis.Check.Result
import Finis.Staged.States

/-! The checks on the ranks, variances, formers and schemes of a certificate. What passes is `Valid`. -/

namespace Finis.Staged
open scoped Lists

def Choices.constructor? (choices : Choices) (K : String) : Option TypeConstructor :=
  choices.constructors.find? (·.name = K)

def Choices.setting (choices : Choices) (S : System) : Setting where
  system := S
  rank K := ((choices.constructor? K).map (·.rank)).getD 0
  variances K := ((choices.constructor? K).map (·.variances)).getD []
  strongParameters K := ((choices.constructor? K).map (·.strong)).getD []
  isFormer c := c ∈ choices.formers
  scheme f :=
    match choices.schemes.lookup f with
    | some scheme => scheme
    | none => { strong := [], type := unbounded (declaredType S.signature f) }

def requireDeclared (step : String) (S : System) (f : String) : Checked Unit :=
  require (S.signature.lookup f).isSome step f "there is no such symbol"

def checkScheme (S : System) (f : String) (scheme : Scheme) : Checked Unit := do
  requireDeclared "staged" S f
  require (scheme.type.atInfinity = unbounded (declaredType S.signature f)) "staged" f
    "its scheme is not its declared type with stages"
  require (∀ a ∈ scheme.strong, a < scheme.type.typeCount) "staged" f "it has no such type variable"

namespace Setting
variable (M : Setting)

def checkFormer (c : String) : Checked Unit :=
  match M.result c with
  | .var a => do
    require (a ∈ (M.scheme c).strong) "staged" c "the result of a bare former is not strong"
    require (∀ A ∈ M.inputs c, M.isSubtype [] A A.atInfinity) "staged" c
      "an argument in its scheme is no subtype of its field"
  | .con K s params => do
    require (M.belongs c K) "staged" c "a type constructor in its type outranks that of its result"
    let previous ← requireSome (s.previous (M.isFlat c K)) "staged" c
      "its fields depend on the stage, but that of its result is neither ∞ nor a successor"
    require (Pointwise (fun A T => M.isSubtype [] A (M.field c K previous params .var T)) (M.inputs c) (M.template c K))
      "staged" c "an argument in its scheme is no subtype of its field"
  | .arrow _ _ => reject "staged" c "its result is no sort"

def checkConstructor (formers : List String) (K : TypeConstructor) : Checked Unit := do
  require (M.system.signature.any fun entry => (K.name, K.variances.length) ∈ entry.2.type.constructors)
    "staged" K.name "there is no such type constructor with that many parameters"
  require (∀ index ∈ K.strong, index < K.variances.length) "staged" K.name "it has no such parameter"
  unless K.variances.all (· = .invariant) do
    checkAll formers fun c =>
      require (M.belongs c K.name → M.keepsVariances c K.name) "staged" c
        s!"its fields do not keep to the variances of {K.name}"

end Setting

def Choices.check (choices : Choices) (S : System) : Checked Unit := do
  require (choices.constructors.map (·.name)).Nodup "staged" "a type constructor" "it is listed twice"
  require choices.formers.Nodup "staged" "a former" "it is listed twice"
  require (choices.schemes.map (·.1)).Nodup "staged" "a scheme" "it is listed twice"
  checkAll choices.formers (requireDeclared "staged" S)
  checkAll choices.schemes fun entry => checkScheme S entry.1 entry.2
  checkAll choices.formers (choices.setting S).checkFormer
  checkAll choices.constructors ((choices.setting S).checkConstructor choices.formers)

theorem Choices.check_sound {choices : Choices} {S : System} (headed : S.Headed) (ok : choices.check S = .ok ()) :
    (choices.setting S).Valid := by
  simp only [check, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok] at ok
  obtain ⟨-, -, -, -, schemes, formers, constructors⟩ := ok
  have scheme (f) : let scheme := (choices.setting S).scheme f
      scheme.type.atInfinity = unbounded (declaredType S.signature f) ∧ ∀ a ∈ scheme.strong,
          a < scheme.type.typeCount := by
    simp only [setting]
    split
    · next scheme found =>
      obtain ⟨before, after, split, _⟩ := List.lookup_eq_some_iff.1 found
      have passed := schemes (f, scheme) (by simp [split])
      simp only [checkScheme, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok] at passed
      exact passed.2
    · exact ⟨subst_stagedType .., nofun⟩
  have former (c) (isFormer : (choices.setting S).isFormer c) := formers c (of_decide_eq_true isFormer)
  refine ⟨headed, fun K => ?_, fun f => (scheme f).1, fun f => (scheme f).2, fun c a isFormer result => ?_,
    fun c K s params isFormer result => ?_⟩
  · cases found : choices.constructor? K with
    | none => exact .inl (by simp [setting, found])
    | some entry =>
      obtain rfl : entry.name = K := by simpa using List.find?_some found
      by_cases fixed : entry.variances.all (· = .invariant)
      · exact .inl (by simpa [setting, found] using fixed)
      · have passed := constructors entry (List.mem_of_find?_eq_some found)
        simp only [Setting.checkConstructor, if_neg fixed, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok,
          require_eq_ok] at passed
        refine .inr fun c belongs => passed.2.2 c ?_ belongs
        simp only [Setting.belongs, Bool.and_eq_true] at belongs
        exact of_decide_eq_true belongs.1.1
  · simpa [Setting.checkFormer, result] using former c isFormer
  · simpa [Setting.checkFormer, result] using former c isFormer

end Finis.Staged
