import Finis.Dynamic.Tagged

/-!
The tagged value of a ground term.

**Theorems.** A substitution tags nothing new (`Tags.subst_le`), nor does an instance with closed values
(`Tags.inst_le`). So a weak step with an oriented rule or with β never raises the value (`Tags.weak_le`).
-/

namespace Finis.Dynamic
open Polynomials
attribute [-simp] Ty.IsSort
variable {V : Type} {sig : Signature} {Γ Δ : Context Ground} {t : Term Ground} {xs ys : Variables} {mode mode' : Mode}

theorem looseBound_rename {t : Term V} {ρ d d'} (h : ∀ i, ρ i < d' ↔ i < d) :
    (t.rename ρ).looseBound ≤ d' ↔ t.looseBound ≤ d := by
  induction t generalizing ρ d d' with
  | sym => simp
  | bound i => simpa [Nat.succ_le_iff] using h i
  | app _ _ ihs iht => simp [Nat.max_le, ihs h, iht h]
  | lam _ _ ih => simpa using ih (ρ := under ρ) (d := d + 1) (d' := d' + 1) (by rintro (_ | i) <;> simp [under, h])
  | mvar _ _ ih =>
    simp only [Term.rename, Term.looseBound, foldr_max_le, List.forall_mem_map]
    exact forall_congr' fun a => forall_congr' fun mem => ih a mem h

@[simp] theorem closed_rename {t : Term V} {ρ} : (t.rename ρ).looseBound = 0 ↔ t.looseBound = 0 := by
  simpa using looseBound_rename (t := t) (ρ := ρ) (d := 0) (d' := 0) (by simp)

@[simp] theorem modeOf_rename (t : Term V) (ρ) : modeOf (t.rename ρ) = modeOf t := by simp [modeOf]

theorem closed_typed {Γ : Context V} {t : Term V} (typed : WellTyped sig Γ t) (closed : t.looseBound = 0) :
    WellTyped sig [] t :=
  WellTyped.strengthen (Γ := []) typed (Nat.le_of_eq closed)

/-- The first mode counts no more than the second. -/
def Mode.Le (mode mode' : Mode) : Prop := mode = mode' ∨ mode' = .both

theorem modeOf_le {W : Type} {s : Term V} {t : Term W} (closed : t.looseBound = 0 → s.looseBound = 0)
    (sort : t.type.IsSort → s.type.IsSort) : (modeOf s).Le (modeOf t) := by
  unfold modeOf
  by_cases plain : t.looseBound = 0 ∧ t.type.IsSort
  · exact .inl (by simp [plain, closed plain.1, sort plain.2])
  · exact .inr (if_neg plain)

theorem modeOf_function {Γ : Context V} {s t : Term V} (typed : WellTyped sig Γ (.app s t)) : modeOf s = .both := by
  obtain ⟨_, _, _, type⟩ := wellTyped_app.1 typed
  simp [modeOf, type, Ty.IsSort]

theorem shape_function {Γ : Context V} {s t : Term V} (typed : WellTyped sig Γ (.app s t)) :
    Polynomials.Shape.of s.type = .arrow (.of t.type) (.of (Term.app s t).type) := by
  obtain ⟨_, _, _, type⟩ := wellTyped_app.1 typed
  simp [Term.type_app type, type]

/-- The sum of the least values. -/
def leastSum (args : List (Polynomials.Shape × numbers.Value)) : Nat :=
  (args.map fun arg => numbers.least () arg.1 (arg.2 arg.1)).sum

/-- A free variable is 0, and a metavariable that is left over hides none of its arguments. -/
def leftover : Metas numbers Ground := fun _ _ args s => numbers.raise (leastSum args) s (numbers.zero s)

theorem leftover_mono {M args args'} (h : order.Arguments () args args') :
    order.Values () (leftover M () args) (leftover M () args') := by
  refine fun s => (Logical.zero s).raise (?_ : leastSum args ≤ leastSum args')
  induction h with
  | nil => exact Nat.le_refl _
  | cons first _ ih => exact Nat.add_le_add ((first _).saturate (L := order) fun _ => Logical.zero) ih

/-- An application adds the least value of an open argument. -/
def application (isClosed : Prop) [Decidable isClosed] {input output} (f : numbers.Domain (.arrow input output))
    (x : numbers.Domain input) : numbers.Domain output :=
  numbers.raise (if isClosed then 0 else numbers.least () input x) output (f () x)

theorem application_mono {p q : Prop} [Decidable p] [Decidable q] {input output f g x y} (closed : q → p)
    (functions : Le (.arrow input output) f g) (args : Le input x y) : Le output (application p f x) (application q g y) := by
  refine (functions () trivial x y args).raise (?_ : (_ : Nat) ≤ _)
  split
  · exact Nat.zero_le _
  · next isOpen => rw [if_neg (mt closed isOpen)]; exact args.saturate (L := order) fun _ => Logical.zero

namespace Tags
variable (T : Tags)

theorem evaluate_app (metas : Metas numbers V) (f a : Term V) (s) : T.evaluate numbers metas mode () xs (.app f a) s =
    application (a.looseBound = 0) (T.evaluate numbers metas mode () xs f (.arrow (.of a.type) s))
      (T.evaluate numbers metas (modeOf a) () xs a _) := by
  rw [evaluate, application]; split <;> simp

abbrev value (mode : Mode) (xs : Variables) (t : Term Ground) : numbers.Value := T.evaluate numbers leftover mode () xs t

theorem symbol_mono (le : mode.Le mode') (f) : order.Values () (T.symbol numbers mode f ()) (T.symbol numbers mode' f ()) := by
  obtain rfl | rfl := le
  · exact Logical.symbol (L := order) (w := ()) _ _
  refine Logical.Arguments.collect (L := order) (w := ()) .nil fun _ _ _ args => ?_
  have each marked := Logical.polynomial (L := order) (types := T.types f) args.getD (T.polynomial marked f)
  cases mode
  · rw [Algebra.polynomial]; exact Nat.le_trans (each false) (Nat.le_add_right ..)
  · rw [Algebra.polynomial]; exact Nat.le_trans (each true) (Nat.le_add_left ..)
  · exact Logical.polynomial (L := order) args.getD _

theorem value_mono (le : mode.Le mode') (h : xs.Le ys) (t) : order.Values () (T.value mode xs t) (T.value mode' ys t) := by
  have same t mode := T.related (L := order) (start := ()) (w := ()) (m := leftover) (n := leftover)
    (fun _ _ _ _ _ => leftover_mono) t trivial h mode
  induction t with
  | sym => intro s; simpa only [evaluate] using T.symbol_mono le _ s
  | app _ a ih _ => intro s; simp only [evaluate_app]; exact application_mono id (ih _) (same a _ _)
  | bound => intro s; simpa only [evaluate] using h _ s
  | lam τ body => intro s; have := same (.lam τ body) mode s; cases s <;> simp only [evaluate] at this ⊢ <;> exact this
  | mvar M args => intro s; have := same (.mvar M args) mode s; simp only [evaluate] at this ⊢; exact this

theorem value_rename (ρ) (t : Term Ground) : T.value mode xs (t.rename ρ) = T.value mode (fun i => xs (ρ i)) t := by
  unfold value
  induction t generalizing ρ xs mode with
  | sym | bound => funext s; simp [evaluate]
  | app _ a ihf iha => funext s; rw [Term.rename, evaluate, evaluate, Term.type_rename]; simp [ihf, iha]
  | lam _ _ ih =>
    funext s
    cases s <;> simp only [Term.rename, evaluate, ih, modeOf_rename]
    funext _ x; congr 1; funext i; cases i <;> rfl
  | mvar _ _ ih =>
    funext s
    rw [Term.rename, evaluate, evaluate, List.map_map]
    congr 1
    refine List.map_congr_left fun a mem => ?_
    dsimp only [Function.comp]
    rw [Term.type_rename, ih a mem, modeOf_rename]

/-- `x` bounds the value of `t`, in each mode that it can have as a head. -/
def Below (xs : Variables) (t : Term Ground) (s) (x : numbers.Domain s) : Prop :=
  ∀ mode : Mode, mode.Le (modeOf t) → Le s (T.value mode xs t s) x

theorem _root_.Finis.Dynamic.Mode.Le.trans {a b c : Mode} (first : a.Le b) (second : b.Le c) : a.Le c := by
  obtain rfl | rfl := second
  · exact first
  · exact .inr rfl

theorem arguments_le {α : Type} {items : List α} {shape shape' : α → Polynomials.Shape} {f g : α → numbers.Value}
    (h : ∀ a ∈ items, shape a = shape' a ∧ Le (shape' a) (f a _) (g a _)) :
    order.Arguments () (items.map fun a => (shape a, numbers.inject (shape a) (f a _)))
      (items.map fun a => (shape' a, numbers.inject (shape' a) (g a _))) := by
  rw [List.map_congr_left (g := fun a => (shape' a, numbers.inject (shape' a) (f a _))) fun a mem => by rw [(h a mem).1]]
  exact arguments_map fun a mem => (h a mem).2

theorem closed_subst (typed : WellTyped sig Γ t) (σ) (closed : t.looseBound = 0) : (t.subst σ).looseBound = 0 := by
  rwa [(closed_typed typed closed).subst_closed]

theorem modeOf_subst (typed : WellTyped sig Γ t) {σ : Subst Ground} (hσ : σ.WellTyped sig Γ Δ) :
    (modeOf (t.subst σ)).Le (modeOf t) :=
  modeOf_le (closed_subst typed σ) (by rw [(typed.subst hσ).2]; exact id)

theorem subst_le (typed : WellTyped sig Γ t) {σ : Subst Ground} (hσ : σ.WellTyped sig Γ Δ)
    (below : ∀ i τ, Γ[i]? = some τ → T.Below xs (σ i τ) (.of τ) (ys i _))
    (fits : mode.Le (modeOf (t.subst σ))) (le : mode.Le mode') {s} (shape : s = .of t.type) :
    Le s (T.value mode xs (t.subst σ) s) (T.value mode' ys t s) := by
  induction t generalizing Γ Δ σ xs ys mode mode' s with
  | sym => simpa only [Term.subst, evaluate] using T.symbol_mono le _ s
  | bound i τ =>
    subst shape
    rw [Term.subst] at fits ⊢
    simp only [evaluate]
    exact below i τ (wellTyped_bound.1 typed) mode fits
  | app f a ihf iha =>
    have ⟨function, argument, _⟩ := wellTyped_app.1 typed
    have result := (typed.subst hσ).1
    rw [Term.subst] at result ⊢
    simp only [evaluate_app]
    rw [(argument.subst hσ).2]
    exact application_mono (closed_subst argument σ)
      (ihf function hσ below (.inr (modeOf_function result)) le (by rw [shape_function typed, shape]))
      (iha argument hσ below (.inl rfl) (modeOf_subst argument hσ) rfl)
  | lam τ body ih =>
    obtain rfl : s = .arrow (.of τ) (.of body.type) := shape
    have part := wellTyped_lam.1 typed
    simp only [Term.subst, evaluate]
    refine fun _ _ x y args => ih part (hσ.under τ) ?_ (.inl rfl) (modeOf_subst part (hσ.under τ)) rfl
    rintro (_ | i) υ found mode fits
    · rw [Subst.under_zero, value, evaluate]; exact args.inject _
    · rw [Subst.under_succ, value_rename]
      exact below i υ found mode (by simpa using fits)
  | mvar M args ih =>
    simp only [Term.subst, evaluate, List.map_map]
    refine leftover_mono (arguments_le (f := fun a => T.value (modeOf (a.subst σ)) xs (a.subst σ))
      (g := fun a => T.value (modeOf a) ys a) fun a mem => ?_) s
    have part := (wellTyped_mvar.1 typed).1 a mem
    exact ⟨congrArg _ (part.subst hσ).2, ih a mem part hσ below (.inl rfl) (modeOf_subst part hσ) rfl⟩

/-- The value of a closed term. -/
abbrev closedValue (t : Term Ground) : numbers.Value := T.value (modeOf t) (fun _ => numbers.zero) t

abbrev metasOf (θ : Nat → Srt Ground) (γ : Valuation Ground) (M : MetaVar Nat) : numbers.Value := T.closedValue (abstraction θ γ M)

theorem closedValue_mono (t) : order.Values () (T.closedValue t) (T.closedValue t) :=
  T.value_mono (.inl rfl) Variables.zero_le t

/-- Applying an abstraction bounds the substitution of the arguments. -/
theorem push_le {α : Type} {items : List α} {arg : α → Term Ground} {type : α → Ty Ground} {bound : α → numbers.Value}
    {σ : Subst Ground} (typed : WellTyped sig ((items.map type).reverse ++ Γ) t) (hσ : σ.WellTyped sig Γ Δ)
    (below : ∀ i τ, Γ[i]? = some τ → T.Below xs (σ i τ) (.of τ) (ys i _))
    (args : ∀ a ∈ items, HasType sig Δ (arg a) (type a) ∧ T.Below xs (arg a) (.of (type a)) (bound a (.of (type a))))
    {s} (shape : s = .of t.type) : T.Below xs (t.subst (σ.push (items.map arg))) s
      (numbers.applyAll () (T.value (modeOf (.lams (items.map type) t)) ys (.lams (items.map type) t))
        (items.map fun a => (.of (type a), numbers.inject (.of (type a)) (bound a (.of (type a))))) s) := by
  induction items generalizing Γ σ ys with
  | nil => exact fun mode fits => T.subst_le typed hσ below fits (fits.trans (modeOf_subst typed hσ)) shape
  | cons a items ih =>
    rw [List.forall_mem_cons] at args
    simp only [List.map_cons, Subst.push_cons, Term.lams, Algebra.applyAll, evaluate, Algebra.inject_same]
    refine ih (Γ := type a :: Γ) (by simpa using typed) (hσ.cons args.1.1) ?_ args.2
    rintro (_ | i) τ found
    · cases found; simpa [Algebra.bind] using args.1.2
    · exact below i τ found

variable {θ : Nat → Srt Ground} {γ : Valuation Ground}

theorem inst_lam (τ) (body : Term Nat) : (Term.lam τ body).inst θ γ = .lam (τ.subst θ) (body.inst θ γ) := by simp

theorem closed_inst {Θ} {t : Term Nat} (typed : WellTyped sig Θ t) (closed : γ.WellTyped sig []) (h : t.looseBound = 0) :
    (t.inst θ γ).looseBound = 0 :=
  Nat.le_zero.1 ((closed_typed typed h).inst closed).1.looseBound_le

theorem modeOf_inst {Θ} {t : Term Nat} (typed : WellTyped sig Θ t) (closed : γ.WellTyped sig []) :
    (modeOf (t.inst θ γ)).Le (modeOf t) :=
  modeOf_le (closed_inst typed closed) (by simp [(typed.inst closed).2])

theorem inst_le {Θ} {t : Term Nat} (typed : WellTyped sig Θ t) (closed : γ.WellTyped sig []) (h : xs.Le ys)
    (fits : mode.Le (modeOf (t.inst θ γ)) ∨ t.symbol?.isSome) (le : mode.Le mode') {s} (shape : s = .of t.type) :
    Le s (T.value mode xs (t.inst θ γ) s) (T.right (T.metasOf θ γ) mode' ys t s) := by
  induction t generalizing Θ xs ys mode mode' s with
  | sym => simpa only [Term.eval, evaluate] using T.symbol_mono le _ s
  | bound i => simpa [evaluate] using h i s
  | app f a ihf iha =>
    have ⟨function, argument, _⟩ := wellTyped_app.1 typed
    have result := (typed.inst (θ := θ) closed).1
    simp only [Term.inst, Term.eval, evaluate_app] at result ⊢
    rw [(argument.inst closed).2, Shape.of_subst]
    exact application_mono (closed_inst argument closed)
      (ihf function h (.inl (.inr (modeOf_function result))) le (by rw [shape_function typed, shape]))
      (iha argument h (.inl (.inl rfl)) (modeOf_inst argument closed) rfl)
  | lam τ body ih =>
    obtain rfl : s = .arrow (.of τ) (.of body.type) := shape
    have part := wellTyped_lam.1 typed
    simp only [inst_lam, evaluate]
    exact fun _ _ x y args => ih part (h.bind args) (.inl (.inl rfl)) (modeOf_inst part closed) rfl
  | mvar M args ih =>
    have ⟨parts, types⟩ := wellTyped_mvar.1 typed
    have params : args.map (·.type.subst θ) = (M.subst θ).params := by simp [← types]
    have result := T.push_le (items := args) (arg := Term.inst θ γ) (type := (·.type.subst θ)) (t := γ (M.subst θ))
      (bound := fun a => T.right (T.metasOf θ γ) (modeOf a) ys a) (xs := xs) (ys := fun _ => numbers.zero) (Γ := [])
      (params ▸ (closed _).1) (.nil (.shift 0)) nofun (fun a mem => ⟨(parts a mem).inst closed, fun mode fits =>
        ih a mem (parts a mem) h (.inl fits) (fits.trans (modeOf_inst (parts a mem) closed)) (Shape.of_subst ..)⟩)
      (s := s) (by simp [(closed _).2, shape]) mode (by simpa using fits)
    rw [params, List.map_congr_left (f := fun a : Term Nat => (Polynomials.Shape.of (a.type.subst θ), _))
      (g := fun a => (.of a.type, numbers.inject (.of a.type) (T.right (T.metasOf θ γ) (modeOf a) ys a _)))
      fun a _ => by rw [Shape.of_subst]] at result
    simp only [Term.inst, Term.eval, evaluate]
    exact result

/-- An instance of a simple left side has exactly its value. -/
theorem inst_left {l : Term Nat} (simple : isSimple l) (typed : WellTyped sig [] l) (closed : γ.WellTyped sig []) :
    T.value mode (fun _ => numbers.zero) (l.inst θ γ) = T.evaluateLeft numbers (T.metasOf θ γ) mode () l := by
  induction l generalizing mode with
  | sym => funext s; simp [evaluate, evaluateLeft]
  | app f a ihf iha =>
    funext s
    have ⟨function, argument, _⟩ := wellTyped_app.1 typed
    have isClosed := Nat.le_zero.1 (argument.inst (θ := θ) closed).1.looseBound_le
    simp only [isSimple, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq] at simple
    simp only [Term.inst, Term.eval, evaluate_app, application, if_pos isClosed, raise_zero, evaluateLeft]
    rw [(argument.inst closed).2, Shape.of_subst, ← ihf simple.1 function]
    congr 1
    split
    · next isHole => rw [show a.eval θ γ (.shift 0) = _ from inst_hole isHole argument closed]
    · next noHole =>
      have ⟨sort, simple⟩ := simple.2.resolve_left (by simp [noHole])
      rw [← iha simple argument, modeOf, if_pos ⟨isClosed, by simpa [(argument.inst closed).2]⟩]
  | _ => cases simple

theorem orients_inst {left right gap} {large small : Term Nat} (test : T.orients left right gap large small)
    (simple : isSimple large) (typed : WellTyped sig [] large) (closed : γ.WellTyped sig []) :
    T.right (T.metasOf θ γ) right (fun _ => numbers.zero) small .number + gap ≤
      T.value left (fun _ => numbers.zero) (large.inst θ γ) .number :=
  T.inst_left simple typed closed ▸ orients_sound test fun _ => T.closedValue_mono _

theorem shape_sort {τ : Ty V} (sort : τ.IsSort) : Polynomials.Shape.number = .of τ := by
  rw [(Ty.isSort_iff.1 sort).choose_spec]; rfl

theorem modeOf_closed {t : Term V} (typed : WellTyped sig [] t) : modeOf t = if t.type.IsSort then .plain else .both := by
  simp [modeOf, Nat.le_zero.1 typed.looseBound_le]

variable {S : System} {u : Term Ground}

/-- The rules are simple, have a sort, and never raise the value. -/
def Orients (S : System) : Prop :=
  ∀ rule ∈ S.rules, isSimple rule.lhs ∧ rule.lhs.type.IsSort ∧ T.orients .plain .plain 0 rule.lhs rule.rhs

theorem weak_le (typed : S.WellTyped) (oriented : T.Orients S) (step : Weak S t u) (tTyped : WellTyped S.signature [] t)
    (fits : mode.Le (modeOf t)) {s} (shape : s = .of t.type) :
    Le s (T.value mode (fun _ => numbers.zero) u s) (T.value mode (fun _ => numbers.zero) t s) := by
  have sameMode {t u : Term Ground} (step : Weak S t u) (tTyped : WellTyped S.signature [] t) : modeOf u = modeOf t := by
    have result := Stable.red.typed step.red tTyped
    rw [modeOf_closed result.1, modeOf_closed tTyped, result.2]
  induction step generalizing mode s with
  | root step =>
    have result := sameMode (.root step) tTyped ▸ fits
    obtain ⟨i, rfl, rfl⟩ | ⟨τ, body, a, rfl, rfl⟩ := step
    · have ⟨simple, sort, test⟩ := oriented _ i.isRule
      have ⟨left, right, type⟩ := typed _ i.isRule
      have isSort : i.lhs.type.IsSort := by simpa [i.lhs_typed.2]
      obtain rfl : mode = .plain := by simpa [modeOf_closed tTyped, isSort, Mode.Le] using fits
      obtain rfl := shape.trans (shape_sort isSort).symm
      rw [i.rhs_eq typed] at result ⊢
      rw [i.lhs_eq typed]
      exact Nat.le_trans (T.inst_le right i.valuesTyped Variables.zero_le (.inl result) (.inl rfl) (shape_sort (type ▸ sort)))
        (T.orients_inst test simple left i.valuesTyped)
    · obtain ⟨function, argument, _, type⟩ := wellTyped_app.1 tTyped
      obtain rfl := (Ty.arrow.inj type).1
      have part := wellTyped_lam.1 function
      have hσ := Subst.WellTyped.id.cons (s := a) ⟨argument, rfl⟩
      simp only [evaluate_app, application]
      refine le_raise ?_ _
      rw [evaluate]
      refine T.subst_le part hσ ?_ result (result.trans (modeOf_subst part hσ)) shape
      rintro (_ | i) υ found <;> cases found
      exact fun mode fits => by simpa [Algebra.bind] using T.value_mono fits Variables.zero_le a _
  | function _ ih =>
    simp only [evaluate_app]
    exact application_mono id
      (ih (wellTyped_app.1 tTyped).1 (.inr (modeOf_function tTyped)) (by rw [shape_function tTyped, shape]))
      (T.closedValue_mono _ _)
  | argument step ih =>
    have part := (wellTyped_app.1 tTyped).2.1
    have result := Stable.red.typed step.red part
    simp only [evaluate_app]
    rw [result.2, sameMode step part]
    exact application_mono (fun _ => Nat.le_zero.1 result.1.looseBound_le) (T.value_mono (.inl rfl) Variables.zero_le _ _)
      (ih part (.inl rfl) rfl)

/-- The value of a closed call. -/
abbrev callValue (t : Term Ground) : Nat := T.value .marked (fun _ => numbers.zero) t .number

theorem callValue_le (typed : S.WellTyped) (oriented : T.Orients S) (steps : ArgsReduce (Weak S) t u)
    (tTyped : WellTyped S.signature [] t) : T.callValue u ≤ T.callValue t := by
  obtain ⟨f, τ, args, args', rfl, rfl, steps⟩ := steps
  have one {args args'} (step : InList (Weak S) args args') (head : Term Ground) (typed' : WellTyped S.signature [] (head.apps args)) :
      order.Values () (T.value .marked (fun _ => numbers.zero) (head.apps args'))
        (T.value .marked (fun _ => numbers.zero) (head.apps args)) := by
    induction step generalizing head with
    | there _ ih => exact ih _ typed'
    | @here a b rest step =>
      have part := typed'.of_apps.2 a List.mem_cons_self
      have result := Stable.red.typed step.red part
      have first : order.Values () (T.value .marked (fun _ => numbers.zero) (.app head b))
          (T.value .marked (fun _ => numbers.zero) (.app head a)) := fun s => by
        simp only [evaluate_app]
        rw [modeOf_closed result.1, result.2, ← modeOf_closed part]
        exact application_mono (fun _ => Nat.le_zero.1 result.1.looseBound_le)
          (T.value_mono (.inl rfl) Variables.zero_le _ _) (T.weak_le typed oriented step part (.inl rfl) rfl)
      rw [Term.apps_cons, Term.apps_cons]
      clear typed'
      generalize Term.app head b = small, Term.app head a = large at first
      induction rest generalizing small large with
      | nil => exact first
      | cons c _ ih =>
        exact ih _ _ fun s => by simp only [evaluate_app]; exact application_mono id (first _) (T.closedValue_mono c _)
  refine ((star_inList_iff.2 steps).keeps (P := fun later => WellTyped S.signature [] ((Term.sym f τ).apps later) ∧
    T.callValue ((Term.sym f τ).apps later) ≤ T.callValue ((Term.sym f τ).apps args)) ?_ ⟨tTyped, Nat.le_refl _⟩).2
  intro _ _ ⟨before, le⟩ step
  refine ⟨(Stable.red.typed (Everywhere.inArgs ?_ _) before).1, Nat.le_trans (one step _ before .number) le⟩
  obtain ⟨_, _, _, _, left, right, weak⟩ := InList.iff_split.1 step
  exact InList.iff_split.2 ⟨_, _, _, _, left, right, weak.red⟩

end Tags
end Finis.Dynamic
