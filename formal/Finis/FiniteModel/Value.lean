import Finis.Terms.Reduction

/-!
# The value of a term in an ordered algebra

Each sort is one ordered set, and each arrow type the functions. Only the values at *observed* sorts are
compared, and a symbol regards only arguments of these.

**Theorem** (`Algebra.number_steps`). If the symbols are monotone and no rule raises the value, then no
sequence of steps does, β included.
-/

namespace Finis.FiniteModel
variable {D : Type} {V : Type}

@[reducible] def Domain (D : Type) : Ty Ground → Type
  | .sort _ => D
  | .arrow input output => Domain D input → Domain D output

/-- A value of whichever type is asked for. Only that of its term matters. -/
abbrev Value (D : Type) := (τ : Ty Ground) → Domain D τ

/-- The function that is `d` everywhere. -/
def constant (d : D) : Value D
  | .sort _ => d
  | .arrow _ output => fun _ => constant d output

/-- The result at `d` in every argument. -/
def observe (d : D) : (τ : Ty Ground) → Domain D τ → D
  | .sort _, x => x
  | .arrow input output, f => observe d output (f (constant d input))

@[simp] theorem observe_constant (d e : D) (τ) : observe d τ (constant e τ) = e := by
  induction τ <;> simp [observe, constant, *]

theorem observe_sort {τ : Ty Ground} (isSort : τ.IsSort) (d e : D) (x) : observe d τ x = observe e τ x := by
  cases τ with
  | sort => rfl
  | arrow => cases isSort

variable [Inhabited D]

def inject (τ : Ty Ground) (x : Domain D τ) : Value D := fun ρ => if h : τ = ρ then h ▸ x else constant default ρ

@[simp] theorem inject_same (τ) (x : Domain D τ) : inject τ x τ = x := by simp [inject]

/-- The function that collects its arguments, and hands them all to `result`. -/
def collect (result : List D → D) : Value D
  | .sort _ => result []
  | .arrow input output => fun x => collect (fun rest => result (observe default input x :: rest)) output

abbrev Environment (D : Type) := Nat → Value D

@[simp] def Environment.cons (x : Value D) (env : Environment D) : Environment D
  | 0 => x
  | i + 1 => env i

structure Algebra (D : Type) where
  observes : String → Bool
  atLeast : D → D → Bool
  /-- The indices of the arguments that a symbol depends on. -/
  regarded : String → List Nat
  /-- The value of a symbol, given those of the arguments that it regards. -/
  table : String → List D → D

namespace Algebra
variable (A : Algebra D)

def isObserved : Srt V → Bool
  | .con K _ => A.observes K
  | .var _ => false

def apply (f : String) (args : List D) : D := A.table f ((A.regarded f).map (args.getD · default))

def value (env : Environment D) : Term Ground → Value D
  | .sym f _ => collect (A.apply f)
  | .bound i _ => env i
  | .app s t => fun τ => value env s (.arrow t.type τ) (value env t t.type)
  | .lam _ body => fun
    | .sort _ => default
    | .arrow input output => fun x => value (env.cons (inject input x)) body output
  | .mvar _ _ => constant default

/-- The value of `t` at `d` in every argument. -/
def number (d : D) (env : Environment D) (t : Term Ground) : D := observe d t.type (A.value env t t.type)

def AtLeast : (τ : Ty Ground) → Domain D τ → Domain D τ → Prop
  | .sort s, x, y => A.isObserved s → A.atLeast x y
  | .arrow input output, f, g => ∀ x y, AtLeast input x y → AtLeast output (f x) (g y)

def Above (Γ : Context Ground) (env env' : Environment D) : Prop :=
  ∀ i τ, Γ[i]? = some τ → A.AtLeast τ (env i τ) (env' i τ)

structure Monotone (sig : Signature) : Prop where
  refl : ∀ a, A.atLeast a a
  trans : ∀ {a b c}, A.atLeast a b → A.atLeast b c → A.atLeast a c
  regards : ∀ f d, sig.lookup f = some d → ∀ i ∈ A.regarded f, ∃ input, d.type.inputs[i]? = some input ∧ A.isObserved input.result
  tables : ∀ f (xs ys : Nat → D), (∀ i ∈ A.regarded f, A.atLeast (xs i) (ys i)) →
    A.atLeast (A.table f ((A.regarded f).map xs)) (A.table f ((A.regarded f).map ys))

/-- No instance of a rule raises the value at an observed sort. -/
def Models (S : System) : Prop :=
  ∀ Γ (i : Instance S Γ) env, A.isObserved i.lhs.type.result →
    i.lhs.type.IsSort ∧ A.atLeast (A.number default env i.lhs) (A.number default env i.rhs)

variable {A} {sig : Signature} {Γ Δ : Context Ground} {env env' : Environment D} {s t : Term Ground} {τ : Ty Ground}

private theorem function_type {ρ} (arrow : s.type = .arrow t.type ρ) (type : (Term.app s t).type = τ) :
    s.type = .arrow t.type τ :=
  type ▸ Term.type_app arrow ▸ arrow

theorem number_eq (type : t.type = τ) (d) : A.number d env t = observe d τ (A.value env t τ) := by subst type; rfl

theorem value_app (type : t.type = τ) (ρ) : A.value env (.app s t) ρ = A.value env s (.arrow τ ρ) (A.value env t τ) := by
  subst type; rfl

theorem value_rename (ρ) (t : Term Ground) : A.value env (t.rename ρ) = A.value (fun i => env (ρ i)) t := by
  induction t generalizing ρ env with
  | app s t ihs iht => funext τ; rw [Term.rename, value_app (Term.type_rename ρ t), ihs, iht]; rfl
  | lam σ body ih =>
    funext τ
    cases τ <;> simp only [Term.rename, value, ih]
    funext x; congr 1; funext i; cases i <;> rfl
  | _ => simp [value]

theorem value_subst (typed : WellTyped sig Γ t) {σ : Subst Ground} (hσ : σ.WellTyped sig Γ Δ) (type : t.type = τ) :
    A.value env (t.subst σ) τ = A.value (fun i τ => A.value env (σ i τ) τ) t τ := by
  induction typed generalizing Δ σ env τ with
  | sym | mvar => simp [value]
  | bound => subst type; simp [value]
  | app _ argument arrow ihs iht =>
    rw [Term.subst, value_app (argument.subst hσ).2, ihs hσ (function_type arrow type), iht hσ rfl]; rfl
  | lam _ ih =>
    subst type
    funext x
    rw [Term.subst]
    refine (ih (hσ.under _) rfl).trans (congrArg (A.value · _ _) ?_)
    funext i τ
    cases i <;> simp [value, value_rename]

theorem value_call {f} (symbol : t.symbol? = some f) :
    A.value env t = collect fun rest => A.apply f (t.args.map (A.number default env) ++ rest) := by
  induction t with
  | sym => cases symbol; rfl
  | app s t ih _ => funext τ; simp [value, ih symbol, collect, number]
  | _ => cases symbol

omit [Inhabited D] in
theorem isObserved_subst {W} {sort : Srt V} (θ : V → Srt W) (h : A.isObserved sort) : A.isObserved (sort.subst θ) := by
  cases sort <;> simp_all [isObserved]

omit [Inhabited D] in
theorem AtLeast.constant (mono : A.Monotone sig) (d τ) : A.AtLeast τ (constant d τ) (constant d τ) := by
  induction τ with
  | sort => exact fun _ => mono.refl d
  | arrow _ _ _ ih => exact fun _ _ _ => ih

omit [Inhabited D] in
theorem AtLeast.unobserved (h : ¬ A.isObserved τ.result) (x y) : A.AtLeast τ x y := by
  induction τ with
  | sort => exact fun observed => (h observed).elim
  | arrow _ _ _ ih => exact fun _ _ _ => ih h _ _

omit [Inhabited D] in
theorem AtLeast.observe (mono : A.Monotone sig) {x y} (h : A.AtLeast τ x y) (observed : A.isObserved τ.result) (d) :
    A.atLeast (observe d τ x) (observe d τ y) := by
  induction τ with
  | sort => exact h observed
  | arrow _ _ _ ih => exact ih (h _ _ (.constant mono d _)) observed

theorem AtLeast.collect (mono : A.Monotone sig) {F G : List D → D}
    (results : ∀ xs ys : List D, (∀ i input, τ.inputs[i]? = some input → A.isObserved input.result →
      A.atLeast (xs.getD i default) (ys.getD i default)) → A.atLeast (F xs) (G ys)) :
    A.AtLeast τ (collect F τ) (collect G τ) := by
  induction τ generalizing F G with
  | sort => exact fun _ => results [] [] fun _ _ _ _ => mono.refl _
  | arrow _ _ _ ih =>
    refine fun x y first => ih fun xs ys rest => results _ _ ?_
    rintro (_ | i) input found observed
    · cases found; exact first.observe mono observed _
    · exact rest i input found observed

omit [Inhabited D] in
theorem Above.cons {x y : Value D} (h : A.Above Γ env env') (first : A.AtLeast τ (x τ) (y τ)) :
    A.Above (τ :: Γ) (env.cons x) (env'.cons y)
  | 0, _, found => by cases found; exact first
  | i + 1, ρ, found => h i ρ found

/-- The value of a term is monotone in its variables. -/
theorem value_mono (mono : A.Monotone sig) (typed : WellTyped sig Γ t) (above : A.Above Γ env env') (type : t.type = τ) :
    A.AtLeast τ (A.value env t τ) (A.value env' t τ) := by
  induction typed generalizing env env' τ with
  | @sym _ f d θ found =>
    refine .collect mono fun xs ys each => mono.tables f _ _ fun i mem => ?_
    obtain ⟨input, isInput, observed⟩ := mono.regards f d found i mem
    exact each i (input.subst θ) (by simp [← type, isInput]) (by simpa using isObserved_subst θ observed)
  | bound found => exact above _ _ (type ▸ found)
  | app _ _ arrow ihs iht => exact ihs above (function_type arrow type) _ _ (iht above rfl)
  | lam _ ih => subst type; exact fun x y first => ih (above.cons (by simpa using first)) rfl
  | mvar => exact .constant mono _ _

variable {S : System}

theorem value_step (mono : A.Monotone S.signature) (models : A.Models S) (step : Red S Γ s t)
    (typed : WellTyped S.signature Γ s) (above : A.Above Γ env env') (type : s.type = τ) :
    A.AtLeast τ (A.value env s τ) (A.value env' t τ) := by
  induction step generalizing env env' τ with
  | @root Γ _ _ step =>
    rcases step with ⟨i, rfl, rfl⟩ | ⟨σ, body, a, rfl, rfl⟩
    · by_cases observed : A.isObserved τ.result
      case neg => exact .unobserved observed _ _
      obtain ⟨isSort, falls⟩ := models Γ i env (type ▸ observed)
      obtain ⟨sort, rfl⟩ := Ty.isSort_iff.1 (type ▸ isSort)
      rw [number_eq type, number_eq (i.rhs_typed.2.trans type)] at falls
      exact fun observed => mono.trans falls (value_mono mono i.rhs_typed.1 above (i.rhs_typed.2.trans type) observed)
    obtain ⟨function, argument, _, arrow⟩ := wellTyped_app.1 typed
    obtain ⟨rfl, rfl⟩ := Ty.arrow.inj arrow
    have bodyType : body.type = τ := type
    rw [value_subst (wellTyped_lam.1 function) (Subst.WellTyped.id.cons ⟨argument, rfl⟩) bodyType]
    refine value_mono (env := env.cons _) mono (wellTyped_lam.1 function) ?_ bodyType
    rintro (_ | i) ρ found
    · cases found; simpa using value_mono mono argument above rfl
    · exact above i ρ found
  | function _ ih =>
    obtain ⟨function, argument, _, arrow⟩ := wellTyped_app.1 typed
    exact ih function above (function_type arrow type) _ _ (value_mono mono argument above rfl)
  | argument step ih =>
    obtain ⟨function, argument, _, arrow⟩ := wellTyped_app.1 typed
    rw [value_app (Stable.red.typed step argument).2]
    exact value_mono mono function above (function_type arrow type) _ _ (ih argument above rfl)
  | body _ ih => subst type; exact fun x y first => ih (wellTyped_lam.1 typed) (above.cons (by simpa using first)) rfl
  | inner => exact .constant mono _ _

theorem number_steps (mono : A.Monotone S.signature) (models : A.Models S) (steps : Star (Red S []) s t)
    (typed : WellTyped S.signature [] s) (observed : A.isObserved s.type.result) (d env) :
    A.atLeast (A.number d env s) (A.number d env t) := by
  induction steps with
  | refl => exact mono.refl _
  | head step _ ih =>
    have ⟨typed', type⟩ := Stable.red.typed step typed
    refine mono.trans ?_ (ih typed' (type ▸ observed))
    rw [number_eq type]
    exact (value_step mono models step typed nofun rfl).observe mono observed d

end Algebra
end Finis.FiniteModel
