import Finis.PathOrder.Step

/-!
The rules by which the checker compares terms with metavariables. Each holds at all instances.
-/

namespace Finis.PathOrder

/-- Each instance of `s` is above that of `t`. -/
def Greater (s t : Node Nat) : Prop := ∀ γ outer σ, Plus Step (s.eval γ outer σ) (t.eval γ outer σ)

/-- The computability closure of a call, with the shapes of its own variables. -/
structure Closure where
  symbol : Class
  inputs : List Shape
  args : List (Node Nat)
  own : List Shape
  deriving DecidableEq

/-- The closure as seen below one more binder, whose variable becomes one of its own. -/
def Closure.under (C : Closure) (shape : Shape) : Closure :=
  { C with args := C.args.map (Node.subst .up), own := shape :: C.own }

/-- At each instance, `t` is in the closure with this shape. -/
def Closure.Holds (C : Closure) (shape : Shape) (t : Node Nat) : Prop :=
  ∀ γ outer σ P, Closed Step C.symbol (C.args.map (Node.eval γ outer σ)) P →
    Pointwise P C.inputs (C.args.map (Node.eval γ outer σ)) → (∀ i own, C.own[i]? = some own → P own (σ i)) →
    P shape (t.eval γ outer σ)

variable {C : Closure} {s s' t t' : Node Nat} {shape input output : Shape}

namespace Greater

theorem call {f inputs args} (h : Closure.Holds ⟨f, inputs, args, []⟩ .number t) : Greater (.form (.call f inputs) args) t := by
  intro γ outer σ
  rw [Node.eval]
  refine .single (.call Step (fun _ _ => id) fun π P => ?_)
  simpa [Function.comp_def] using h γ (fun i => (outer i).subst π) (fun i => (σ i).subst π) P

theorem body (h : Greater s t) (shape) : Greater (.lam shape s) (.lam shape t) :=
  fun _ _ _ => by simpa using (h ..).map (Node.lam shape) fun _ _ => .body

theorem function (h : Greater s s') (t) : Greater (.app s t) (.app s' t) :=
  fun _ _ _ => by simpa using (h ..).map (Node.app · _) fun _ _ => .function

theorem argument (h : Greater t t') (s) : Greater (.app s t) (.app s t') :=
  fun _ _ _ => by simpa using (h ..).map (Node.app _) fun _ _ => .argument

theorem trans {u} (first : Greater s t) (second : Greater t u) : Greater s u :=
  fun _ _ _ => (first ..).then_star (second ..).star

end Greater

/-- Whether the second term occurs in the first, outside the arguments of metavariables. -/
def occurs : Node Nat → Node Nat → Bool
  | .form (.call _ _) args, u => (args.map fun t => t = u || occurs t u).any id
  | .app s t, u => s = u || occurs s u || (t = u || occurs t u)
  | .lam _ body, u => body = u.subst .up || occurs body (u.subst .up)
  | _, _ => false

theorem occurs_sound {u} (test : t = u ∨ occurs t u) (γ outer σ) : Part (t.eval γ outer σ) (u.eval γ outer σ) := by
  induction t generalizing u outer σ <;> rcases test with rfl | test <;> try exact .refl
  case blank | var => simp [occurs] at test
  case lam ih =>
    rw [Node.eval]
    have inside := ih (u := u.subst .up) (by simpa [occurs] using test) (fun i => (outer i).subst .up)
      (.cons (.var 0) fun i => (σ i).subst .up)
    exact .body (by simpa using inside)
  case app ihs iht =>
    simp only [occurs, Bool.or_eq_true, decide_eq_true_eq] at test
    rw [Node.eval]
    exact test.elim (fun test => .function (ihs test ..)) fun test => .argument (iht test ..)
  case form head args ih =>
    cases head <;> simp [occurs] at test
    obtain ⟨t, mem, test⟩ := test
    rw [Node.eval]
    exact .inner (List.mem_map_of_mem mem) (ih t mem test ..)

/-- At each instance, `xs` is above `ys` under the status. -/
def GreaterList (status : Status) (xs ys : List (Node Nat)) : Prop :=
  ∀ γ outer σ (gt : _ → _ → Prop), (∀ a b, Plus Step a b → gt a b) →
    status.Greater gt (xs.map (Node.eval γ outer σ)) (ys.map (Node.eval γ outer σ))

namespace GreaterList
variable {xs ys : List (Node Nat)} {n : Nat}

theorem shorter : GreaterList (.lexicographic (n + 1)) (s :: xs) [] := fun _ _ _ _ _ => trivial

theorem first (h : Greater s t) : GreaterList (.lexicographic (n + 1)) (s :: xs) (t :: ys) :=
  fun _ _ _ _ larger => .inl (larger _ _ (h ..))

theorem later (h : GreaterList (.lexicographic n) xs ys) : GreaterList (.lexicographic (n + 1)) (s :: xs) (s :: ys) :=
  fun _ _ _ gt larger => .inr ⟨rfl, h _ _ _ gt larger⟩

theorem multiset {isBelow} (sound : ∀ s t, isBelow s t = true → Greater s t)
    (smaller : compareMultisets isBelow xs ys = .smaller) : GreaterList .multiset xs ys :=
  fun _ _ _ _ larger =>
    (compareMultisets_sound _ (fun s _ t _ below => larger _ _ (sound s t below ..)) (by simp [smaller])).2 smaller

end GreaterList

namespace Closure.Holds

theorem blank : C.Holds shape .blank := fun _ _ _ _ closed _ _ => Node.eval.eq_1 .. ▸ closed.blank

theorem own {i} (found : C.own[i]? = some shape) : C.Holds shape (.var i) :=
  fun _ _ _ _ _ _ own => by simpa using own i shape found

theorem arg (mem : (shape, t) ∈ C.inputs.zip C.args) : C.Holds shape t := by
  intro γ outer σ P _ args _
  obtain ⟨i, found⟩ := List.getElem?_of_mem mem
  have ⟨input, arg⟩ := List.getElem?_zip_eq_some.1 found
  exact (Pointwise.iff_getElem.1 args).2 i _ _ input (by simp [arg])

theorem app (function : C.Holds (.arrow input output) s) (argument : C.Holds input t) : C.Holds output (.app s t) :=
  fun _ _ _ P closed args own => by
    simpa using closed.app (function _ _ _ P closed args own) (argument _ _ _ P closed args own)

theorem lam (body : (C.under input).Holds output t) : C.Holds (.arrow input output) (.lam input t) := by
  intro γ outer σ P closed args own
  rw [Node.eval]
  refine closed.lam fun u argument => ?_
  simpa using body γ outer (.cons u σ) P (by simpa [Closure.under, Function.comp_def] using closed)
    (by simpa [Closure.under, Function.comp_def] using args) fun
      | 0, _, found => by cases found; exact argument
      | i + 1, shape, found => own i shape found

theorem below (h : C.Holds shape s) (greater : Greater s t) : C.Holds shape t :=
  fun _ _ _ P closed args own => (greater ..).star.keeps (fun _ _ => closed.step) (h _ _ _ P closed args own)

theorem beta {binder} (function : C.Holds (.arrow input output) (.lam binder s)) (argument : C.Holds input t) :
    C.Holds output (s.subst (.cons t .var)) := by
  refine (function.app argument).below fun γ outer σ => .single ?_
  simpa using Step.beta (shape := binder) (t := t.eval γ outer σ)
    (body := s.eval γ (fun i => (outer i).subst .up) (.cons (.var 0) fun i => (σ i).subst .up))

theorem part (h : C.Holds shape s) (test : occurs s t) : C.Holds .number t :=
  fun _ _ _ P closed args own => closed.part (h _ _ _ P closed args own) (occurs_sound (.inr test) ..)

theorem call {g : Class} {inputs ys}
    (smaller : g.precedence < C.symbol.precedence ∨ g = C.symbol ∧ GreaterList C.symbol.status C.args ys)
    (parts : Pointwise C.Holds inputs ys) : C.Holds .number (.form (.call g inputs) ys) := by
  intro γ outer σ P closed args own
  rw [Node.eval]
  refine closed.call (smaller.imp_right (And.imp_right (· γ outer σ))) ?_
  clear smaller
  induction parts with
  | nil => exact .nil
  | cons first _ ih => exact .cons (first _ _ _ P closed args own) ih

end Closure.Holds
end Finis.PathOrder
