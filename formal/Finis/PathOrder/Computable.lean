import Finis.PathOrder.Step

/-!
**Theorem** (`Computable.call`). Read "computable" as "terminating" at the sort. Then a call with
computable arguments is computable, by induction on its precedence and then on its status.
-/

namespace Finis.PathOrder

def Computable : Shape → Node Ground → Prop
  | .number, t => SN Step t
  | .arrow input output, s => ∀ t, Computable input t → Computable output (.app s t)

variable {shape input output : Shape} {s t : Node Ground}

theorem Part.sn (part : Part s t) (ends : SN Step s) : SN Step t := by
  induction part with
  | refl => exact ends
  | function _ ih => exact ih (ends.of_map (Node.app · _) fun _ _ => .function)
  | argument _ ih => exact ih (ends.of_map (Node.app _) fun _ _ => .argument)
  | body _ ih => exact (ih (ends.of_map (Node.lam _) fun _ _ => .body)).of_map _ fun _ _ step => step.subst _
  | @inner head _ _ _ mem _ ih =>
    obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
    exact ih (ends.of_map (fun t => Node.form head (before ++ t :: after)) fun _ _ => .inner)

namespace Computable

theorem step (h : Computable shape s) (step : Step s t) : Computable shape t := by
  induction shape generalizing s t with
  | number => exact SN.step h step
  | arrow _ _ _ ih => exact fun u argument => ih (h u argument) step.function

theorem atLeast (h : Computable shape s) (above : AtLeast s t) : Computable shape t :=
  above.1.keeps (fun _ _ => step) h

private theorem candidate (shape : Shape) : (∀ t, Computable shape t → SN Step t) ∧
    ∀ s, (∀ binder body, s ≠ .lam binder body) → (∀ t, Step s t → Computable shape t) → Computable shape s := by
  induction shape with
  | number => exact ⟨fun _ => id, fun _ _ reducts => ⟨_, reducts⟩⟩
  | arrow input output ihInput ihOutput =>
    refine ⟨fun t h => (Part.function .refl).sn (ihOutput.1 _ (h .blank (ihInput.2 _ nofun nofun))), ?_⟩
    intro s noLam reducts t argument
    induction ihInput.1 t argument with
    | intro t _ ih =>
      refine ihOutput.2 _ nofun fun u next => ?_
      cases next with
      | beta => exact (noLam _ _ rfl).elim
      | function next => exact reducts _ next t argument
      | argument next => exact ih _ next (argument.step next)

theorem sn (h : Computable shape t) : SN Step t := (candidate shape).1 t h

theorem neutral (noLam : ∀ binder body, s ≠ .lam binder body) (reducts : ∀ t, Step s t → Computable shape t) :
    Computable shape s :=
  (candidate shape).2 s noLam reducts

theorem blank : Computable shape .blank := neutral nofun nofun

theorem var {i} : Computable shape (.var i) := neutral nofun nofun

theorem lam {binder} {body : Node Ground} (h : ∀ t, Computable input t → Computable output (body.subst (.cons t .var))) :
    Computable (.arrow input output) (.lam binder body) := by
  intro t argument
  have ends : SN Step body := (h _ blank).sn.of_map _ fun _ _ step => step.subst _
  induction ends generalizing t with
  | intro body _ ihBody =>
    induction argument.sn with
    | intro t _ ihArgument =>
      refine neutral nofun fun u next => ?_
      cases next with
      | beta => exact h t argument
      | argument next => exact ihArgument _ next (argument.step next)
      | function next =>
        cases next with
        | eta => simpa using h t argument
        | body next => exact ihBody _ next (fun t argument => (h t argument).step (next.subst _)) t argument

theorem mvar {M : MetaVar Ground} {args} (ends : ∀ arg ∈ args, SN Step arg)
    (members : M.params = [M.result, M.result] → ∀ arg ∈ args, Computable shape arg) :
    Computable shape (.form (.mvar M) args) := by
  replace ends := SN.inList ends
  induction ends with
  | intro args _ ih =>
    refine neutral nofun fun u next => ?_
    cases next with
    | member list mem => exact members list _ mem
    | inner next =>
      exact ih _ (InList.iff_split.2 ⟨_, _, _, _, rfl, rfl, next⟩) fun list =>
        (InList.iff_split.2 ⟨_, _, _, _, rfl, rfl, next⟩).keeps (fun _ _ => step) (members list)

private theorem all_sn {inputs xs} (args : Pointwise Computable inputs xs) : ∀ x ∈ xs, SN (Plus Step) x := by
  induction args with
  | nil => nofun
  | cons first _ ih => exact List.forall_mem_cons.2 ⟨first.sn.plus, ih⟩

private theorem step_args {inputs before after} (args : Pointwise Computable inputs (before ++ s :: after))
    (next : Step s t) : Pointwise Computable inputs (before ++ t :: after) := by
  induction before generalizing inputs with
  | nil => cases args with | cons first rest => exact .cons (first.step next) rest
  | cons _ _ ih => cases args with | cons first rest => exact .cons first (ih rest)

theorem call {f : Class} {inputs xs} (args : Pointwise Computable inputs xs) :
    Computable .number (.form (.call f inputs) xs) := by
  induction f using (measure Class.precedence).wf.induction generalizing inputs xs with
  | _ f lower =>
  induction f.status.sn (all_sn args) generalizing inputs with
  | intro xs _ smaller =>
    refine SN.intro _ fun u next => ?_
    cases next with
    | inner next =>
      have reduced := step_args args next
      exact smaller _ ⟨Status.greater_of_inList _ (InList.iff_split.2 ⟨_, _, _, _, rfl, rfl, .single next⟩),
        all_sn reduced⟩ reduced
    | call gt steps closure =>
      have closed : Closed gt f xs Computable := {
        blank, lam
        app := fun function argument => function _ argument
        step := fun h next => h.step (steps _ _ next)
        part := fun h part => part.sn h.sn
        call := by
          rintro g _ ys (less | ⟨rfl, less⟩) args
          · exact lower g less args
          · exact smaller ys ⟨less _ fun _ _ plus => plus.map id steps, all_sn args⟩ args }
      simpa [Computable] using closure .var Computable (by simpa using closed) (by simpa using args)

end Computable
end Finis.PathOrder
