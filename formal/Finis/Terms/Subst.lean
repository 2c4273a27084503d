import Finis.Terms.Types

/-! Terms: induction, equality, and the laws of substitution for bound and type variables. -/

namespace Finis
variable {U V W : Type}

@[induction_eliminator]
theorem Term.induction {P : Term V → Prop} (sym : ∀ f τ, P (.sym f τ)) (bound : ∀ i τ, P (.bound i τ))
    (app : ∀ s t, P s → P t → P (.app s t)) (lam : ∀ τ body, P body → P (.lam τ body))
    (mvar : ∀ M args, (∀ arg ∈ args, P arg) → P (.mvar M args)) : ∀ t, P t
  | .sym f τ => sym f τ
  | .bound i τ => bound i τ
  | .app s t =>
    app s t (Term.induction sym bound app lam mvar s) (Term.induction sym bound app lam mvar t)
  | .lam τ body => lam τ body (Term.induction sym bound app lam mvar body)
  | .mvar M args => mvar M args fun arg _ => Term.induction sym bound app lam mvar arg

mutual
def Term.same [DecidableEq V] : Term V → Term V → Bool
  | .sym f σ, .sym g τ => f = g && σ = τ
  | .bound i σ, .bound j τ => i = j && σ = τ
  | .app s t, .app s' t' => s.same s' && t.same t'
  | .lam σ s, .lam τ t => σ = τ && s.same t
  | .mvar M xs, .mvar N ys => M = N && Term.sameList xs ys
  | _, _ => false
def Term.sameList [DecidableEq V] : List (Term V) → List (Term V) → Bool
  | [], [] => true
  | x :: xs, y :: ys => x.same y && Term.sameList xs ys
  | _, _ => false
end

theorem Term.same_iff [DecidableEq V] (s t : Term V) : s.same t = true ↔ s = t := by
  induction s generalizing t with
  | mvar M xs ih =>
    have lists : ∀ ys, Term.sameList xs ys = true ↔ xs = ys := by
      induction xs with
      | nil => intro ys; cases ys <;> simp [Term.sameList]
      | cons x xs rest =>
        rw [List.forall_mem_cons] at ih
        intro ys; cases ys <;> simp [Term.sameList, ih.1, rest ih.2]
    cases t <;> simp [Term.same, lists]
  | _ => cases t <;> simp [Term.same, *]

instance [DecidableEq V] : DecidableEq (Term V) := fun s t => decidable_of_iff _ (Term.same_iff s t)

/-- A free variable. -/
abbrev Term.free (name : Nat) (τ : Ty V) : Term V := .mvar ⟨name, [], τ⟩ []

instance : Inhabited (Term V) := ⟨.free 0 default⟩

attribute [simp] Term.rename Term.subst Term.substTypes under

@[simp] theorem Subst.shift_apply (n i : Nat) (τ : Ty V) : Subst.shift n i τ = .bound (i + n) τ := rfl
@[simp] theorem Subst.cons_zero (s : Term V) (σ : Subst V) (τ) : σ.cons s 0 τ = s := rfl
@[simp] theorem Subst.cons_succ (s : Term V) (σ : Subst V) (i τ) : σ.cons s (i + 1) τ = σ i τ := rfl
@[simp] theorem Subst.under_zero (σ : Subst V) (τ) : σ.under 0 τ = .bound 0 τ := rfl
@[simp] theorem Subst.under_succ (σ : Subst V) (i τ) :
    σ.under (i + 1) τ = (σ i τ).rename (· + 1) := rfl
@[simp] theorem Subst.push_nil (σ : Subst V) : σ.push [] = σ := rfl
@[simp] theorem Subst.push_cons (s : Term V) (rest) (σ : Subst V) :
    σ.push (s :: rest) = (σ.cons s).push rest := rfl

/-- `σ`, and then `σ'`. -/
def Subst.andThen (σ σ' : Subst V) : Subst V := fun i τ => (σ i τ).subst σ'

/-- `body[x := s]`, for the innermost variable `x`. -/
abbrev Term.subst1 (body s : Term V) : Term V := body.subst (.cons s (.shift 0))

theorem Term.rename_eq_subst (ρ : Nat → Nat) (t : Term V) :
    t.rename ρ = t.subst fun i τ => .bound (ρ i) τ := by
  induction t generalizing ρ with
  | lam τ body ih => simp [ih]; congr 1; funext i τ; cases i <;> simp
  | mvar M args ih => simpa using fun a h => ih a h ρ
  | _ => simp [*]

theorem Term.rename_succ (t : Term V) : t.rename (· + 1) = t.subst (.shift 1) :=
  Term.rename_eq_subst _ t

theorem Term.subst_rename (ρ : Nat → Nat) (σ : Subst V) (t : Term V) :
    (t.rename ρ).subst σ = t.subst fun i => σ (ρ i) := by
  induction t generalizing ρ σ with
  | lam τ body ih => simp [ih]; congr 1; funext i τ; cases i <;> simp
  | mvar M args ih => simpa using fun a h => ih a h ρ σ
  | _ => simp [*]

theorem Term.rename_rename (ρ ρ' : Nat → Nat) (t : Term V) :
    (t.rename ρ).rename ρ' = t.rename fun i => ρ' (ρ i) := by
  rw [Term.rename_eq_subst ρ', Term.subst_rename, Term.rename_eq_subst]

theorem Term.rename_subst (σ : Subst V) (ρ : Nat → Nat) (t : Term V) :
    (t.subst σ).rename ρ = t.subst fun i τ => (σ i τ).rename ρ := by
  induction t generalizing ρ σ with
  | lam τ body ih => simp [ih]; congr 1; funext i τ; cases i <;> simp [Term.rename_rename]
  | mvar M args ih => simpa using fun a h => ih a h σ ρ
  | _ => simp [*]

theorem Subst.under_andThen (σ σ' : Subst V) : σ.under.andThen σ'.under = (σ.andThen σ').under := by
  funext i τ
  cases i with
  | zero => simp [Subst.andThen]
  | succ i => simp only [Subst.andThen, Subst.under_succ, Term.subst_rename, Term.rename_subst]; rfl

theorem Term.subst_subst (σ σ' : Subst V) (t : Term V) :
    (t.subst σ).subst σ' = t.subst (σ.andThen σ') := by
  induction t generalizing σ σ' with
  | bound i τ => simp [Subst.andThen]
  | lam τ body ih => simp [ih, Subst.under_andThen]
  | mvar M args ih => simpa using fun a h => ih a h σ σ'
  | _ => simp [*]

@[simp] theorem Subst.under_id : (Subst.shift 0 : Subst V).under = .shift 0 := by
  funext i τ; cases i <;> simp

@[simp] theorem Term.subst_id (t : Term V) : t.subst (.shift 0) = t := by
  induction t with
  | mvar M args ih => simpa using map_eq_self ih
  | _ => simp [*]

@[simp] theorem Term.subst_cons_rename (s t : Term V) (σ : Subst V) :
    (t.rename (· + 1)).subst (σ.cons s) = t.subst σ := by
  rw [Term.subst_rename]; rfl

theorem Subst.cons_andThen (s : Term V) (σ σ' : Subst V) :
    (σ.cons s).andThen σ' = (σ.andThen σ').cons (s.subst σ') := by
  funext i τ; cases i <;> simp [Subst.andThen]

theorem Subst.push_andThen (args : List (Term V)) (σ σ' : Subst V) :
    (σ.push args).andThen σ' = (σ.andThen σ').push (args.map (Term.subst σ')) := by
  induction args generalizing σ <;> simp [*, Subst.cons_andThen]

@[simp] theorem Subst.id_andThen (σ : Subst V) : (Subst.shift 0).andThen σ = σ := by
  funext i τ; simp [Subst.andThen]

@[simp] theorem Subst.andThen_id (σ : Subst V) : σ.andThen (.shift 0) = σ := by
  funext i τ; simp [Subst.andThen]

theorem Subst.under_andThen_cons (s : Term V) (σ σ' : Subst V) :
    σ.under.andThen (σ'.cons s) = (σ.andThen σ').cons s := by
  funext i τ; cases i <;> simp [Subst.andThen]

/-- Opening a binder after a substitution extends the substitution. -/
theorem Term.subst1_under (body s : Term V) (σ : Subst V) :
    (body.subst σ.under).subst1 s = body.subst (σ.cons s) := by
  simp [Term.subst_subst, Subst.under_andThen_cons]

theorem Term.subst_subst1 (body s : Term V) (σ : Subst V) :
    (body.subst1 s).subst σ = (body.subst σ.under).subst1 (s.subst σ) := by
  rw [Term.subst1_under, Term.subst_subst, Subst.cons_andThen, Subst.id_andThen]

theorem Subst.push_append (xs ys : List (Term V)) (σ : Subst V) :
    σ.push (xs ++ ys) = (σ.push xs).push ys := by
  induction xs generalizing σ <;> simp [*]

theorem Subst.push_apply (args : List (Term V)) (σ : Subst V) (i : Nat) (τ : Ty V) :
    σ.push args i τ = (args.reverse[i]?).getD (σ (i - args.length) τ) := by
  induction args generalizing σ with
  | nil => simp
  | cons s rest ih =>
    rw [Subst.push_cons, ih, List.reverse_cons]
    rcases Nat.lt_trichotomy i rest.length with h | h | h
    · have h' : i < rest.reverse.length := by simpa
      rw [List.getElem?_append_left h', List.getElem?_eq_getElem h']; rfl
    · simp [h]
    · have : i - rest.length = i - (rest.length + 1) + 1 := by omega
      rw [List.getElem?_eq_none (by simp; omega), List.getElem?_eq_none (by simp; omega), this]; rfl

theorem Subst.push_of_le {args : List (Term V)} {σ : Subst V} {i : Nat} (h : args.length ≤ i) (τ) :
    σ.push args i τ = σ (i - args.length) τ := by
  rw [Subst.push_apply, List.getElem?_eq_none (by simpa)]; rfl

/-- The substitution as seen below `n` more binders. -/
@[simp] def Subst.underN (σ : Subst V) : Nat → Subst V
  | 0 => σ
  | n + 1 => (σ.underN n).under

theorem Subst.underN_of_lt {σ : Subst V} {n i : Nat} (h : i < n) (τ) : σ.underN n i τ = .bound i τ := by
  induction n generalizing i with
  | zero => omega
  | succ n ih => cases i with
    | zero => rfl
    | succ i => simp [ih (Nat.lt_of_succ_lt_succ h)]

theorem Subst.underN_add (σ : Subst V) (n i : Nat) (τ) :
    σ.underN n (i + n) τ = (σ i τ).subst (.shift n) := by
  induction n with
  | zero => simp
  | succ n ih =>
    rw [← Nat.add_assoc, Subst.underN, Subst.under_succ, ih, Term.rename_subst]
    congr 1; funext j υ; simp [Nat.add_assoc]

theorem Subst.underN_andThen_push (σ σ' : Subst V) (args : List (Term V)) :
    (σ.underN args.length).andThen (σ'.push args) = (σ.andThen σ').push args := by
  funext i τ
  by_cases h : i < args.length
  · have h' : i < args.reverse.length := by simpa
    simp only [Subst.andThen, Subst.underN_of_lt h, Term.subst, Subst.push_apply,
      List.getElem?_eq_getElem h', Option.getD_some]
  · obtain ⟨j, rfl⟩ : ∃ j, i = j + args.length := ⟨i - args.length, by omega⟩
    rw [Subst.push_of_le (by omega), Nat.add_sub_cancel]
    simp only [Subst.andThen, Subst.underN_add, Term.subst_subst]
    congr 1; funext k υ
    simp [Subst.andThen, Subst.push_of_le]

/-! ## Type variables -/

@[simp] theorem Term.substTypes_var (t : Term V) : t.substTypes .var = t := by
  induction t with
  | mvar M args ih => simpa using map_eq_self ih
  | _ => simp [*]

theorem Term.substTypes_substTypes (θ : U → Srt V) (η : V → Srt W) (t : Term U) :
    (t.substTypes θ).substTypes η = t.substTypes fun a => (θ a).subst η := by
  induction t with
  | mvar M args ih => simpa [MetaVar.subst_subst] using ih
  | _ => simp [*, Ty.subst_subst]

theorem Rule.substTypes_substTypes (θ : U → Srt V) (η : V → Srt W) (rule : Rule U) :
    (rule.substTypes θ).substTypes η = rule.substTypes fun a => (θ a).subst η := by
  simp [Rule.substTypes, Term.substTypes_substTypes]

theorem Term.substTypes_rename (θ : V → Srt W) (ρ : Nat → Nat) (t : Term V) :
    (t.rename ρ).substTypes θ = (t.substTypes θ).rename ρ := by
  induction t generalizing ρ with
  | mvar M args ih => simpa using fun a h => ih a h ρ
  | _ => simp [*]

/-- `σ'` is `σ` at the instance `θ` of the types. -/
def Subst.InstanceOf (σ' : Subst W) (σ : Subst V) (θ : V → Srt W) : Prop :=
  ∀ i τ, σ' i (τ.subst θ) = (σ i τ).substTypes θ

theorem Subst.InstanceOf.shift (θ : V → Srt W) (n : Nat) : (Subst.shift n).InstanceOf (.shift n) θ := by
  intro i τ; simp

theorem Subst.InstanceOf.cons {σ' : Subst W} {σ : Subst V} {θ} (h : σ'.InstanceOf σ θ) (s : Term V) :
    (σ'.cons (s.substTypes θ)).InstanceOf (σ.cons s) θ := by
  intro i τ; cases i <;> simp [h _ τ]

theorem Subst.InstanceOf.push {σ' : Subst W} {σ : Subst V} {θ} (h : σ'.InstanceOf σ θ)
    (args : List (Term V)) : (σ'.push (args.map (Term.substTypes θ))).InstanceOf (σ.push args) θ := by
  induction args generalizing σ σ' with
  | nil => exact h
  | cons s rest ih => exact ih (h.cons s)

theorem Term.substTypes_subst {σ' : Subst W} {σ : Subst V} {θ} (h : σ'.InstanceOf σ θ) (t : Term V) :
    (t.subst σ).substTypes θ = (t.substTypes θ).subst σ' := by
  induction t generalizing σ σ' with
  | sym f τ => simp
  | bound i τ => simp [h i τ]
  | app s t ihs iht => simp [ihs h, iht h]
  | lam τ body ih =>
    simp only [Term.subst, Term.substTypes, Term.lam.injEq, true_and]
    exact ih fun i τ => by cases i <;> simp [h _ τ, Term.substTypes_rename]
  | mvar M args ih => simpa using fun a ha => ih a ha h

theorem Term.substTypes_subst1 (θ : V → Srt W) (body s : Term V) :
    (body.subst1 s).substTypes θ = (body.substTypes θ).subst1 (s.substTypes θ) :=
  Term.substTypes_subst ((Subst.InstanceOf.shift θ 0).cons s) body

end Finis
