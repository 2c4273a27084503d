import Finis.Polynomials.Evaluate
import Finis.Terms.Reduction

/-!
The meaning of ground terms: each sort is ℕ, and each arrow type the weakly monotone functions.

**Theorems.** The value of a substitution's result is the term's value at the substituted values. An
instance of a rule's side has the side's value at some monotone metavariables. β never raises a value.
-/

namespace Finis.Polynomials

@[reducible] def numbers : Algebra := ⟨Nat, Unit, id, (· + ·), (· * ·)⟩

def order : Logical numbers numbers where
  World := Unit
  Before _ _ := True
  refl _ := trivial
  trans _ _ := trivial
  left _ := ()
  right _ := ()
  holds _ m n := m ≤ n
  later h _ := h
  constant _ _ := Nat.le_refl _
  add := Nat.add_le_add
  multiply := Nat.mul_le_mul

/-- `Le s x y`: at arguments that grow, `y` is at least `x`. A value is monotone if it is at least itself. -/
abbrev Le (s : Shape) := order.Related s ()

abbrev Variables := Nat → numbers.Value

def Variables.Le (xs ys : Variables) : Prop := ∀ i, order.Values () (xs i) (ys i)

theorem Variables.zero_le : Variables.Le (fun _ => numbers.zero) fun _ => numbers.zero := fun _ => Logical.zero

theorem Variables.Le.bind {xs ys : Variables} (h : xs.Le ys) {s x y} (first : Polynomials.Le s x y) :
    Variables.Le (numbers.bind (numbers.inject s x) xs) (numbers.bind (numbers.inject s y) ys)
  | 0 => first.inject
  | i + 1 => h i

/-- Raising the larger side keeps the order. -/
theorem le_raise {s x y} (h : Le s x y) (n) : Le s x (numbers.raise n s y) := by
  induction s with
  | number => exact Nat.le_trans h (Nat.le_add_right _ _)
  | arrow _ _ _ ih => exact fun _ _ a b args => ih (h () trivial a b args)

@[simp] theorem raise_zero (s x) : numbers.raise 0 s x = x := by
  induction s with
  | number => rfl
  | arrow _ _ _ ih => funext _ a; exact ih _

theorem raise_raise (m n s x) : numbers.raise m s (numbers.raise n s x) = numbers.raise (n + m) s x := by
  induction s with
  | number => exact Nat.add_assoc ..
  | arrow _ _ _ ih => funext _ a; exact ih _

theorem saturate_raise (given n s x) :
    numbers.saturate () given s (numbers.raise n s x) = numbers.saturate () given s x + n := by
  induction s generalizing given with
  | number => rfl
  | arrow _ _ _ ih => exact ih _ _

/-- The larger result at each argument. -/
def join : (s : Shape) → numbers.Domain s → numbers.Domain s → numbers.Domain s
  | .number, m, n => max m n
  | .arrow _ output, f, g => fun _ x => join output (f () x) (g () x)

/-- The maximum of two arguments, at each shape that takes two. -/
def maximum : numbers.Value
  | .arrow first (.arrow second s) => fun _ x _ y => join s (numbers.inject first x s) (numbers.inject second y s)
  | s => numbers.zero s

theorem maximum_mono : order.Values () maximum maximum := by
  have joins {s x x' y y'} (left : Le s x x') (right : Le s y y') : Le s (join s x y) (join s x' y') := by
    induction s with
    | number => exact Nat.max_le.2 ⟨Nat.le_trans left (Nat.le_max_left ..), Nat.le_trans right (Nat.le_max_right ..)⟩
    | arrow _ _ _ ih => exact fun _ _ a b args => ih (left () trivial a b args) (right () trivial a b args)
  rintro (_ | ⟨_, _ | ⟨_, s⟩⟩)
  · exact Logical.zero _
  · exact Logical.zero _
  · exact fun _ _ _ _ first _ _ _ _ second => joins (first.inject s) (second.inject s)

/-- Monotone functions for all symbols and their marked copies. -/
structure Interpretation where
  symbols : Bool → String → numbers.Value
  addsArguments : Bool
  monotone : ∀ marked f, order.Values () (symbols marked f) (symbols marked f)

namespace Interpretation
variable (I : Interpretation) {sig : Signature} {Γ Δ : Context Ground} {t : Term Ground} {xs ys : Variables}

@[reducible] def withMetas {V : Type} (metas : MetaVar V → numbers.Value) : numbers.Meaning V :=
  ⟨fun marked f _ => I.symbols marked f, fun M _ => metas M, I.addsArguments⟩

/-- The value of a ground term. Any monotone value would do for its free variables and metavariables;
the lists of the trace map need the maximum. -/
def value (marked : Bool) (xs : Variables) (t : Term Ground) : numbers.Value :=
  numbers.evaluate (I.withMetas fun _ => maximum) marked () xs t

/-- What an application makes of the values of its parts. -/
def apply (input output : Shape) (f : numbers.Domain (.arrow input output)) (x : numbers.Domain input) :=
  numbers.raise (if I.addsArguments then numbers.least () input x else 0) output (f () x)

theorem evaluate_app {V : Type} (metas : MetaVar V → numbers.Value) (marked xs) (f a : Term V) (s) :
    numbers.evaluate (I.withMetas metas) marked () xs (.app f a) s =
      I.apply (.of a.type) s (numbers.evaluate (I.withMetas metas) marked () xs f _)
        (numbers.evaluate (I.withMetas metas) false () xs a _) := by
  rw [Algebra.evaluate, apply]
  by_cases adds : I.addsArguments <;> simp [adds]

@[simp] theorem value_sym (marked f τ s) : I.value marked xs (.sym f τ) s = I.symbols marked f s := by
  rw [value, Algebra.evaluate]

@[simp] theorem value_bound (marked i τ s) : I.value marked xs (.bound i τ) s = xs i s := by
  rw [value, Algebra.evaluate]

@[simp] theorem value_lam (marked τ body input output) : I.value marked xs (.lam τ body) (.arrow input output) =
    fun _ x => I.value false (numbers.bind (numbers.inject input x) xs) body output := by
  rw [value, Algebra.evaluate]; rfl

theorem value_app (marked f a s) : I.value marked xs (.app f a) s =
    I.apply (.of a.type) s (I.value marked xs f _) (I.value false xs a _) := I.evaluate_app ..

/-- The value of a term as an argument. -/
def argumentValue (xs : Variables) (a : Term Ground) : Shape × numbers.Value :=
  (.of a.type, numbers.inject (.of a.type) (I.value false xs a (.of a.type)))

theorem value_mvar (marked M args s) :
    I.value marked xs (.mvar M args) s = numbers.applyAll () maximum (args.map (I.argumentValue xs)) s := by
  rw [value, Algebra.evaluate]; rfl

theorem value_mono (h : xs.Le ys) (marked t) : order.Values () (I.value marked xs t) (I.value marked ys t) :=
  Logical.evaluate (L := order) (I := I.withMetas fun _ => maximum) (J := I.withMetas fun _ => maximum)
    (start := ()) (w := ()) rfl (fun f _ marked _ => I.monotone marked f)
    (fun _ _ _ => maximum_mono) trivial h marked

theorem apply_mono {input output f g x y} (functions : Le (.arrow input output) f g) (args : Le input x y) :
    Le output (I.apply input output f x) (I.apply input output g y) := by
  refine (functions () trivial x y args).raise ?_
  split
  · exact args.saturate fun _ => Logical.zero
  · exact Nat.le_refl 0

theorem value_rename (ρ) (t : Term Ground) : I.value false xs (t.rename ρ) = I.value false (fun i => xs (ρ i)) t := by
  induction t generalizing ρ xs with
  | lam τ body ih =>
    funext s
    cases s with
    | number => simp [value, Algebra.evaluate]
    | arrow input output =>
      simp only [Term.rename, value_lam, ih]
      funext _ x; congr 1; funext i; cases i <;> rfl
  | app f a ihf iha => funext s; rw [Term.rename, value_app, value_app, ihf, iha, Term.type_rename]
  | mvar M args ih =>
    funext s
    rw [Term.rename, value_mvar, value_mvar, List.map_map]
    congr 1
    exact List.map_congr_left fun a mem => by rw [Function.comp, argumentValue, ih a mem, Term.type_rename]; rfl
  | _ => funext s; simp

theorem value_subst (typed : WellTyped sig Γ t) {σ : Subst Ground} (hσ : σ.WellTyped sig Γ Δ)
    (same : ∀ i τ, Γ[i]? = some τ → I.value false ys (σ i τ) (.of τ) = xs i (.of τ)) {s} (shape : s = .of t.type) :
    I.value false ys (t.subst σ) s = I.value false xs t s := by
  induction typed generalizing Δ σ xs ys s with
  | sym => simp
  | mvar typedArgs _ ih =>
    rw [Term.subst, value_mvar, value_mvar, List.map_map]
    congr 1
    exact List.map_congr_left fun a mem => by
      rw [Function.comp, argumentValue, ((typedArgs a mem).subst hσ).2, ih a mem hσ same rfl]; rfl
  | bound found => subst shape; simpa using same _ _ found
  | app _ typedA type ihf iha =>
    rw [Term.subst, value_app, value_app, (typedA.subst hσ).2, iha hσ same rfl,
      ihf hσ same (by simp [shape, type, Term.type_app type])]
  | lam _ ih =>
    obtain rfl : s = .arrow _ _ := shape
    simp only [Term.subst, value_lam]
    funext _ x
    exact ih (hσ.under _) (fun
      | 0, _, _ => by simp [Algebra.bind]
      | i + 1, υ, found => by simpa [value_rename, Algebra.bind] using same i υ found) rfl

/-- β never raises the value. -/
theorem beta_le {s} (step : Beta Γ s t) (typed : WellTyped sig Γ s) (h : xs.Le ys) :
    Le (.of s.type) (I.value false xs t _) (I.value false ys s _) := by
  obtain ⟨τ, body, a, rfl, rfl⟩ := step
  obtain ⟨function, argument, output, type⟩ := wellTyped_app.1 typed
  obtain ⟨rfl, rfl⟩ := Ty.arrow.inj type
  rw [Term.type_app type, value_app, value_lam, I.value_subst (wellTyped_lam.1 function)
    (Subst.WellTyped.id.cons ⟨argument, rfl⟩)
    (xs := numbers.bind (numbers.inject _ (I.value false xs a (.of a.type))) xs) (fun
      | 0, _, found => by cases found; simp [Algebra.bind]
      | i + 1, _, _ => by simp [Algebra.bind]) rfl]
  exact le_raise (I.value_mono (h.bind (I.value_mono h false a _)) false body _) _

/-- The function of its first `count` arguments that `body` is. -/
def abstraction (body : Term Ground) : (count : Nat) → Variables → numbers.Value
  | 0, xs, s => I.value false xs body s
  | _ + 1, _, .number => 0
  | count + 1, xs, .arrow input output => fun _ x =>
    abstraction body count (numbers.bind (numbers.inject input x) xs) output

theorem abstraction_mono (h : xs.Le ys) (body count) :
    order.Values () (I.abstraction body count xs) (I.abstraction body count ys) := by
  induction count generalizing xs ys with
  | zero => exact I.value_mono h false body
  | succ count ih =>
    rintro (_ | ⟨input, output⟩)
    · exact Nat.le_refl 0
    · exact fun _ _ x y args => ih (h.bind args) output

/-- Each metavariable as the function that its value is. -/
def metasOf (θ : Nat → Srt Ground) (γ : Valuation Ground) (xs : Variables) (M : MetaVar Nat) : numbers.Value :=
  I.abstraction (γ (M.subst θ)) M.params.length xs

theorem value_push {args : List (Term Ground)} {σ : Subst Ground} {s}
    (typed : WellTyped sig ((args.map Term.type).reverse ++ Γ) t) (typedArgs : ∀ a ∈ args, WellTyped sig Δ a)
    (hσ : σ.WellTyped sig Γ Δ) (same : ∀ i τ, Γ[i]? = some τ → I.value false ys (σ i τ) (.of τ) = xs i (.of τ))
    (shape : s = .of t.type) :
    I.value false ys (t.subst (σ.push args)) s = numbers.applyAll () (I.abstraction t args.length xs)
      (args.map fun a => (.of a.type, numbers.inject (.of a.type) (I.value false ys a (.of a.type)))) s := by
  induction args generalizing Γ σ xs with
  | nil => exact I.value_subst typed hσ same shape
  | cons a args ih =>
    rw [List.forall_mem_cons] at typedArgs
    refine ih (Γ := a.type :: Γ) (by simpa using typed) typedArgs.2 (hσ.cons ⟨typedArgs.1, rfl⟩) fun
      | 0, _, found => by cases found; simp [Algebra.bind]
      | i + 1, υ, found => same i υ found

/-- The value of an instance. `xs` are the values of the term's own binders, then of those outside. -/
theorem value_fill {Θ : Context Nat} {t : Term Nat} (typed : WellTyped sig Θ t) {θ γ}
    (hγ : Valuation.WellTyped γ sig Γ) {marked s} (rigid : marked = true → t.symbol? ≠ none) (shape : s = .of t.type) :
    I.value marked xs ((t.substTypes θ).fill γ Θ.length) s =
      numbers.evaluate (I.withMetas (I.metasOf θ γ fun i => xs (i + Θ.length))) marked () xs t s := by
  have typeOf {Θ a} (h : WellTyped sig Θ a) :
      HasType sig (Θ.map (Ty.subst θ) ++ Γ) ((Term.substTypes θ a).fill γ Θ.length) (a.type.subst θ) := by
    simpa using (h.substTypes θ).fill hγ
  induction typed generalizing xs marked s with
  | sym | bound => simp [Algebra.evaluate]
  | app _ typedA type ihf iha =>
    rw [Term.substTypes, Term.fill, value_app, evaluate_app, (typeOf typedA).2, Shape.of_subst, iha (marked := false) nofun rfl,
      ihf rigid (by simp [shape, type, Term.type_app type])]
  | lam _ ih =>
    obtain rfl : s = .arrow _ _ := shape
    rw [Term.substTypes, Term.fill, value_lam, Algebra.evaluate]
    funext _ x
    exact ih (marked := false) nofun rfl
  | @mvar Θ M args typedArgs types ih =>
    obtain rfl : marked = false := by simpa using rigid
    have shifted := Subst.WellTyped.shift (sig := sig) (Γ := Γ) (Θ.map (Ty.subst θ))
    rw [List.length_map] at shifted
    rw [Term.substTypes, Term.fill, Algebra.evaluate, List.map_map, Function.comp_def,
      I.value_push (ys := xs) (xs := fun i => xs (i + Θ.length)) ?_ (List.forall_mem_map.2 fun a h => (typeOf (typedArgs a h)).1)
        shifted (by simp) (by simp [shape, (hγ _).2]), List.map_map]
    · congr 1
      · simp [metasOf, ← types]
      · refine List.map_congr_left fun a h => ?_
        dsimp only [Function.comp]
        rw [(typeOf (typedArgs a h)).2, Shape.of_subst, ih a h (marked := false) nofun rfl]
    · rw [List.map_map, Function.comp_def, List.map_congr_left fun a h => (typeOf (typedArgs a h)).2]
      simpa [← types, Function.comp_def] using (hγ (M.subst θ)).1

/-- At all monotone metavariables, `large` is at least `small` plus the `gap`. -/
def Orients (marked : Bool) (gap : Nat) (large small : Term Nat) : Prop :=
  ∀ μ ν : MetaVar Nat → numbers.Value, (∀ M, order.Values () (μ M) (ν M)) → ∀ xs ys : Variables, xs.Le ys →
    Le (.of large.type) (numbers.raise gap _ (numbers.evaluate (I.withMetas μ) marked () xs small _))
      (numbers.evaluate (I.withMetas ν) marked () ys large _)

/-- `large` is at least `small` plus the `gap`, at all values of the variables that are bound outside. -/
def Exceeds (marked : Bool) (gap : Nat) (large small : Term Ground) : Prop :=
  ∀ xs ys : Variables, xs.Le ys →
    Le (.of large.type) (numbers.raise gap _ (I.value marked xs small _)) (I.value marked ys large _)

theorem Orients.fill {I : Interpretation} {marked gap large small} (h : I.Orients marked gap large small)
    (left : WellTyped sig [] large) (right : WellTyped sig [] small) (shapes : Shape.of large.type = .of small.type)
    (rigid : marked = true → large.symbol? ≠ none ∧ small.symbol? ≠ none) (θ) {γ} (hγ : Valuation.WellTyped γ sig Γ) :
    I.Exceeds marked gap ((large.substTypes θ).fill γ 0) ((small.substTypes θ).fill γ 0) := by
  intro xs ys le
  have type : ((large.substTypes θ).fill γ 0).type = large.type.subst θ := by
    simpa using ((left.substTypes θ).fill hγ).2
  have first := I.value_fill (xs := ys) (θ := θ) left hγ (fun m => (rigid m).1) rfl
  have second := I.value_fill (xs := xs) (θ := θ) right hγ (fun m => (rigid m).2) shapes
  rw [List.length_nil] at first second
  rw [type, Shape.of_subst, first, second]
  exact h _ _ (fun _ => I.abstraction_mono le _ _) xs ys le

theorem exceeds_beta {s} (step : Beta Γ s t) (typed : WellTyped sig Γ s) : I.Exceeds false 0 s t :=
  fun _ _ le => by simpa using I.beta_le step typed le

variable {I} {marked : Bool} {gap : Nat} {f f' a a' : Term Ground}

theorem Exceeds.function (h : I.Exceeds marked gap f f') (typed : WellTyped sig Γ (.app f a)) :
    I.Exceeds marked gap (.app f a) (.app f' a) := by
  intro xs ys le
  obtain ⟨_, _, output, type⟩ := wellTyped_app.1 typed
  have functions := h xs ys le
  rw [type] at functions
  have := I.apply_mono functions (I.value_mono le false a _)
  rw [Term.type_app type, value_app, value_app]
  rw [apply, raise_raise, Nat.add_comm, ← raise_raise]
  exact this

/-- A gap in an argument shows in the whole only if applications add their arguments. -/
theorem Exceeds.argument (h : I.Exceeds false gap a a') (type : a'.type = a.type)
    (strict : gap = 0 ∨ I.addsArguments = true) : I.Exceeds marked gap (.app f a) (.app f a') := by
  intro xs ys le
  have args := h xs ys le
  rw [value_app, value_app, type]
  rcases strict with rfl | adds
  · simpa using I.apply_mono (I.value_mono le marked f _) (by simpa using args)
  · have weak : ∀ {s x y}, Le s (numbers.raise gap s x) y → Le s x y := by
      intro s
      induction s with
      | number => exact Nat.le_trans (Nat.le_add_right _ _)
      | arrow _ _ _ ih => exact fun h _ _ x y args => ih (h () trivial x y args)
    simp only [apply, adds, if_true, raise_raise]
    refine (I.value_mono le marked f (.arrow _ _) () trivial _ _ (weak args)).raise ?_
    exact saturate_raise .. ▸ args.saturate fun _ => Logical.zero

theorem Exceeds.body {τ} (h : I.Exceeds false gap a a') : I.Exceeds marked gap (.lam τ a) (.lam τ a') := by
  intro xs ys le
  show Le (.arrow _ _) (numbers.raise gap (.arrow _ _) (I.value marked xs _ (.arrow _ _))) (I.value marked ys _ (.arrow _ _))
  rw [value_lam, value_lam]
  exact fun _ _ x y args => h _ _ (le.bind args)

end Interpretation
end Finis.Polynomials
