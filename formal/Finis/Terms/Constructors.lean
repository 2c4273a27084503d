import Finis.Terms.Types

/-! The type constructors and variables that a declared type holds. -/

namespace Finis

def Srt.constructor? : Srt Nat → Option String
  | .var _ => none
  | .con K _ => some K

/-- Each occurrence of a type constructor, with its number of parameters. -/
def Srt.constructors : Srt Nat → List (String × Nat)
  | .var _ => []
  | .con name args => (name, args.length) :: (args.map fun arg => arg.constructors).flatten

def Ty.constructors : Ty Nat → List (String × Nat)
  | .sort s => s.constructors
  | .arrow input output => input.constructors ++ output.constructors

theorem Ty.constructors_input {τ input : Ty Nat} (mem : input ∈ τ.inputs) :
    input.constructors ⊆ τ.constructors := by
  induction τ with
  | sort => cases mem
  | arrow first output _ ih =>
    rcases List.mem_cons.1 mem with rfl | mem
    · exact List.subset_append_left ..
    · exact List.subset_append_of_subset_right _ (ih mem)

theorem Ty.constructors_result (τ : Ty Nat) : τ.result.constructors ⊆ τ.constructors := by
  induction τ with
  | sort => exact List.Subset.refl _
  | arrow _ _ _ ih => exact List.subset_append_of_subset_right _ ih

theorem Ty.vars_input {τ input : Ty Nat} (mem : input ∈ τ.inputs) : input.vars ⊆ τ.vars := by
  induction τ with
  | sort => cases mem
  | arrow first output _ ih =>
    rcases List.mem_cons.1 mem with rfl | mem
    · exact List.subset_append_left ..
    · exact List.subset_append_of_subset_right _ (ih mem)

end Finis
