import Finis.Pairs.Chain
import Finis.Pairs.Index
import Finis.Terms.Embedding

/-!
# Whether an instance of a term may rewrite to an instance of a pattern

The *outline* of a term keeps the parts that no step can change, in any instance. If such an instance
reduces to one of a pattern, then the outline fits the pattern. Types and repeated metavariables are
ignored.
-/

namespace Finis

inductive Outline where
  | any
  | sym (name : String)
  | bound (index : Nat)
  | app (function argument : Outline)
  | lam (body : Outline)

namespace Outline

@[simp] def symbol? : Outline → Option String
  | .sym f => some f
  | .app s _ => s.symbol?
  | _ => none

/-- Whether it starts with a symbol or a bound variable. -/
@[simp] def isRigid : Outline → Bool
  | .sym _ | .bound _ => true
  | .app s _ => s.isRigid
  | _ => false

/-- Whether it keeps the variable with this index. -/
@[simp] def keeps (index : Nat) : Outline → Bool
  | .bound i => i = index
  | .app s t => s.keeps index || t.keeps index
  | .lam body => body.keeps (index + 1)
  | _ => false

/-- Whether a term with this outline may be an instance of a pattern. Both stand below `depth`
binders of the left side. -/
def fits (depth : Nat) : Outline → Term Nat → Bool
  | .any, _ => true
  | outline, .mvar _ args =>
    args.length = depth || (List.range depth).all fun i => some i ∈ args.map Term.asBound? || !outline.keeps i
  | .sym f, .sym g _ => f = g
  | .bound i, .bound j _ => i = j
  | .app s t, .app p q => s.fits depth p && t.fits depth q
  | .lam body, .lam _ p => body.fits (depth + 1) p
  | _, _ => false

@[simp] def Describes : Outline → Term Ground → Prop
  | .any, _ => True
  | .sym f, t => ∃ τ, t = .sym f τ
  | .bound i, t => ∃ τ, t = .bound i τ
  | .app a b, t => ∃ s u, t = .app s u ∧ a.Describes s ∧ b.Describes u
  | .lam a, t => ∃ τ body, t = .lam τ body ∧ a.Describes body

variable {o a b : Outline} {t u : Term Ground} {S : System} {Γ : Context Ground}

theorem Describes.rigid (h : o.Describes t) (rigid : o.isRigid) : t.isRigid ∧ t.symbol? = o.symbol? := by
  induction o generalizing t with
  | any | lam => simp at rigid
  | sym | bound => obtain ⟨_, rfl⟩ := h; simp
  | app _ _ ih _ => obtain ⟨_, _, rfl, left, _⟩ := h; simpa using ih left rigid

private theorem not_keeps {σ : Subst Ground} {i} (avoids : ∀ j τ, ∃ k υ, σ j τ = .bound k υ ∧ k ≠ i)
    (h : o.Describes (t.subst σ)) : o.keeps i = false := by
  induction o generalizing t σ i with
  | any | sym => rfl
  | bound k =>
    cases t <;> simp at h
    next j τ => obtain ⟨_, _, same, other⟩ := avoids j τ; simp_all
  | app a b iha ihb =>
    obtain ⟨_, _, same, left, right⟩ := h
    cases t <;> simp at same
    · next j τ => obtain ⟨_, _, isBound, _⟩ := avoids j τ; simp [isBound] at same
    · simp [iha avoids (same.1 ▸ left), ihb avoids (same.2 ▸ right)]
  | lam a ih =>
    obtain ⟨_, _, same, inner⟩ := h
    cases t <;> simp at same
    · next j τ => obtain ⟨_, _, isBound, _⟩ := avoids j τ; simp [isBound] at same
    · refine ih (fun j τ => ?_) (same.2 ▸ inner)
      cases j with
      | zero => exact ⟨0, τ, rfl, by omega⟩
      | succ j =>
        obtain ⟨k, υ, isBound, other⟩ := avoids j τ
        exact ⟨k + 1, υ, by simp [isBound], by omega⟩

theorem fits_of_describes {l : Term Nat} {θ γ depth} (pattern : l.isPattern)
    (h : o.Describes ((l.substTypes θ).fill γ depth)) : o.fits depth l := by
  induction l generalizing o depth with
  | sym | bound => cases o <;> simp_all [fits]
  | app p q ihp ihq =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    cases o <;> simp [fits] at h ⊢
    obtain ⟨_, _, ⟨rfl, rfl⟩, left, right⟩ := h
    exact ⟨ihp pattern.1.2 left, ihq pattern.2 right⟩
  | lam τ p ih =>
    cases o <;> simp [fits] at h ⊢
    obtain ⟨_, _, ⟨_, rfl⟩, inner⟩ := h
    exact ih (by simpa using pattern) inner
  | mvar M args _ =>
    rw [Term.substTypes, Term.fill] at h
    have barred : (List.range depth).all fun i => some i ∈ args.map Term.asBound? || !o.keeps i := by
      refine List.all_eq_true.2 fun i inRange => ?_
      by_cases taken : some i ∈ args.map Term.asBound?
      · simp only [taken, decide_true, Bool.true_or]
      suffices o.keeps i = false by simp [this]
      refine not_keeps (fun j τ => ?_) h
      rw [Subst.push_apply]
      cases found : ((args.map (Term.substTypes θ)).map (Term.fill γ depth)).reverse[j]? with
      | none => exact ⟨_, τ, rfl, by have := List.mem_range.1 inRange; omega⟩
      | some value =>
        obtain ⟨arg, mem, rfl⟩ : ∃ arg ∈ args, (arg.substTypes θ).fill γ depth = value := by
          simpa using List.mem_of_getElem? found
        obtain ⟨k, υ, rfl⟩ := eq_bound_of_distinctVariables (by simpa using pattern) mem
        exact ⟨k, υ.subst θ, by simp, fun same => taken (List.mem_map.2 ⟨_, mem, congrArg some same⟩)⟩
    cases o <;> simp only [fits, barred, Bool.or_true]

/-- Each step at the root of a term with a rigid outline is by a rule that the outline fits. -/
theorem Describes.of_root (patterns : S.Patterns) (h : o.Describes t) (rigid : o.isRigid) (step : Root S Γ t u) :
    ∃ i : Instance S Γ, t = i.lhs ∧ u = i.rhs ∧ i.rule.lhs.symbol? = o.symbol? ∧ o.fits 0 i.rule.lhs := by
  rcases step with ⟨i, rfl, rfl⟩ | ⟨_, _, _, rfl, rfl⟩
  · exact ⟨i, rfl, rfl, (i.symbol?_eq patterns.headed).symm.trans (h.rigid rigid).2,
      fits_of_describes (patterns _ i.isRule).2 h⟩
  · simpa using (h.rigid rigid).1

/-- Steps keep the outline. -/
def Lasts (S : System) (o : Outline) : Prop := ∀ Γ t u, o.Describes t → Red S Γ t u → o.Describes u

/-- Steps below the root keep the outline. -/
def PartsLast (S : System) : Outline → Prop
  | .app a b => a.Lasts S ∧ b.Lasts S
  | _ => True

theorem Lasts.only (h : o.Lasts S) (keep) : o.Lasts (S.only keep) :=
  fun Γ t u describes step => h Γ t u describes step.of_only

theorem Lasts.of_rigid (patterns : S.Patterns) (rigid : o.isRigid) (parts : o.PartsLast S)
    (none : ∀ rule ∈ S.rules, rule.lhs.symbol? = o.symbol? → o.fits 0 rule.lhs = false) : o.Lasts S := by
  intro Γ t u h step
  cases step with
  | root step =>
    obtain ⟨i, _, _, symbol, fits⟩ := h.of_root patterns rigid step
    simp [none _ i.isRule symbol] at fits
  | function step =>
    cases o <;> simp at h rigid
    obtain ⟨_, _, ⟨rfl, rfl⟩, left, right⟩ := h
    exact ⟨_, _, rfl, parts.1 _ _ _ left step, right⟩
  | argument step =>
    cases o <;> simp at h rigid
    obtain ⟨_, _, ⟨rfl, rfl⟩, left, right⟩ := h
    exact ⟨_, _, rfl, left, parts.2 _ _ _ right step⟩
  | body | inner => simpa using (h.rigid rigid).1

end Outline

/-- The rules of `S` by the symbols of their left sides. -/
structure Definitions (S : System) where
  index : Index (Option String) (Rule Nat)
  mem_index {rule symbol} : rule ∈ index.get symbol ↔ rule ∈ S.rules ∧ rule.lhs.symbol? = symbol

def System.definitions (S : System) : Definitions S := ⟨.of (·.lhs.symbol?) S.rules, Index.mem_get_of⟩

namespace Definitions
variable {S : System} (D : Definitions S)

/-- The rules that may apply at the root of a term with this outline. -/
def applicable (o : Outline) : List (Rule Nat) := (D.index.get o.symbol?).filter (o.fits 0 ·.lhs)

/-- The outline itself, unless a rule may apply at its root. -/
def settle (o : Outline) : Outline := if (D.index.get o.symbol?).any (o.fits 0 ·.lhs) then .any else o

def outline : Term Nat → Outline
  | .sym f _ => D.settle (.sym f)
  | .bound i _ => .bound i
  | .app s t =>
    let function := outline s
    if function.isRigid then D.settle (.app function (outline t)) else .any
  | .lam _ body => .lam (outline body)
  | .mvar _ _ => .any

/-- The head of a term with the outlines of its arguments: what steps in these alone keep. -/
def callOutline : Term Nat → Outline
  | .sym f _ => .sym f
  | .app s t => .app (callOutline s) (D.outline t)
  | _ => .any

theorem mem_applicable {o rule} :
    rule ∈ D.applicable o ↔ rule ∈ S.rules ∧ rule.lhs.symbol? = o.symbol? ∧ o.fits 0 rule.lhs := by
  simp [applicable, D.mem_index, and_assoc]

theorem outline_describes (t : Term Nat) (θ γ depth) :
    (D.outline t).Describes ((t.substTypes θ).fill γ depth) := by
  have settles {o : Outline} {u} (h : o.Describes u) : (D.settle o).Describes u := by
    unfold settle; split; trivial; exact h
  induction t generalizing depth with
  | sym => exact settles (by simp)
  | app s t ihs iht =>
    simp only [outline]
    split
    · exact settles ⟨_, _, by simp, ihs depth, iht depth⟩
    · trivial
  | lam τ body ih => exact ⟨τ.subst θ, _, by simp, ih (depth + 1)⟩
  | bound | mvar => simp [outline]

theorem callOutline_describes (t : Term Nat) (θ γ depth) :
    (D.callOutline t).Describes ((t.substTypes θ).fill γ depth) := by
  induction t with
  | app s t ih _ => exact ⟨_, _, by simp, ih, D.outline_describes t θ γ depth⟩
  | _ => simp [callOutline]

theorem outline_lasts (patterns : S.Patterns) (t : Term Nat) : (D.outline t).Lasts S := by
  have any : Outline.any.Lasts S := fun _ _ _ _ _ => trivial
  have settles {o : Outline} (rigid : o.isRigid) (parts : o.PartsLast S) : (D.settle o).Lasts S := by
    unfold settle
    split
    · exact any
    · next none => exact .of_rigid patterns rigid parts (by simpa [D.mem_index] using none)
  induction t with
  | sym => exact settles rfl trivial
  | bound =>
    exact .of_rigid patterns rfl trivial fun rule isRule symbol => by
      simpa [symbol, outline] using (patterns _ isRule).1
  | app s t ihs iht =>
    simp only [outline]
    split
    · next rigid => exact settles rigid ⟨ihs, iht⟩
    · exact any
  | lam τ body ih =>
    rintro Γ _ u ⟨υ, inner, rfl, describes⟩ step
    obtain ⟨_, inBody, rfl⟩ := Red.of_lam patterns.headed step
    exact ⟨_, _, rfl, ih _ _ _ describes inBody⟩
  | mvar => exact any

theorem callOutline_of_argsReduce (patterns : S.Patterns) {Γ s s'} (steps : ArgsReduce (Red S Γ) s s')
    (t : Term Nat) (h : (D.callOutline t).Describes s) : (D.callOutline t).Describes s' := by
  obtain ⟨f, τ, xs, ys, rfl, rfl, args⟩ := steps
  let Alike (a b : Term Ground) := ∀ t, (D.callOutline t).Describes a → (D.callOutline t).Describes b
  suffices ∀ a b, Alike a b → Alike (a.apps xs) (b.apps ys) from this _ _ (fun _ => id) t h
  clear h
  induction args with
  | nil => exact fun _ _ => id
  | cons first _ ih =>
    refine fun a b alike => ih _ _ fun t h => ?_
    cases t <;> simp [callOutline] at h ⊢
    obtain ⟨_, _, ⟨rfl, rfl⟩, left, right⟩ := h
    exact ⟨_, _, ⟨rfl, rfl⟩, alike _ left, first.keeps (D.outline_lasts patterns _ Γ) right⟩

end Definitions
end Finis
