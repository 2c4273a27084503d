/-!
# What a check returns

A check yields a value or says why it does not. The `simp` lemmas here turn `check = .ok a` into
the conditions that were checked. The texts of a failure are built only when it happens.
-/

namespace Finis

inductive Failure where
  /-- The proof `step` is wrong: its `condition` fails for `subject`, such as `rule 3`. -/
  | rejected (step subject condition : String)
  /-- The certificate needs `what`, which this checker does not have, or it cannot be read. -/
  | unsupported (what : String)

abbrev Checked (α : Type) := Except Failure α

variable {α β : Type}

def reject (step subject condition : String) : Checked α :=
  .error (.rejected step subject condition)

def unsupported (what : String) : Checked α := .error (.unsupported what)

/-- Rejects unless the claim `holds`, which may be a `Bool`. -/
@[macro_inline]
def require (holds : Prop) [Decidable holds] (step subject condition : String) : Checked Unit :=
  if holds then .ok () else reject step subject condition

/-- The value of `option`. Rejects if it has none. -/
@[macro_inline]
def requireSome (option : Option α) (step subject condition : String) : Checked α :=
  match option with
  | some value => .ok value
  | none => reject step subject condition

/-- Runs `check` on each of the `items`, up to the first failure. -/
def checkAll (items : List α) (check : α → Checked Unit) : Checked Unit :=
  match items with
  | [] => .ok ()
  | item :: rest =>
    match check item with
    | .ok () => checkAll rest check
    | .error failure => .error failure

/-- Runs `check` on each of the `items`, and joins the lists that it returns. -/
def collectAll (items : List α) (check : α → Checked (List β)) : Checked (List β) :=
  match items with
  | [] => .ok []
  | item :: rest => do return (← check item) ++ (← collectAll rest check)

namespace Checked

@[simp] theorem pure_eq_ok {a b : α} : (pure a : Checked α) = .ok b ↔ a = b :=
  ⟨Except.ok.inj, congrArg Except.ok⟩

@[simp] theorem throw_ne_ok {failure : Failure} {a : α} : (throw failure : Checked α) ≠ .ok a :=
  nofun

@[simp] theorem bind_eq_ok {first : Checked α} {next : α → Checked β} {b : β} :
    first >>= next = .ok b ↔ ∃ a, first = .ok a ∧ next a = .ok b := by
  cases first <;> simp [bind, Except.bind]

@[simp] theorem map_eq_ok {first : Checked α} {f : α → β} {b : β} :
    f <$> first = .ok b ↔ ∃ a, first = .ok a ∧ f a = b := by
  cases first <;> simp [Functor.map, Except.map]

@[simp] theorem exists_unit {p : Unit → Prop} : (∃ u, p u) ↔ p () :=
  ⟨fun ⟨(), holds⟩ => holds, fun holds => ⟨(), holds⟩⟩

end Checked

variable {step subject condition : String}

@[simp] theorem reject_ne_ok {a : α} : reject step subject condition ≠ .ok a := nofun

@[simp] theorem unsupported_ne_ok {what : String} {a : α} : unsupported what ≠ .ok a := nofun

@[simp] theorem require_eq_ok {holds : Prop} [Decidable holds] {u : Unit} :
    require holds step subject condition = .ok u ↔ holds := by
  unfold require
  split <;> simp [*]

@[simp] theorem requireSome_eq_ok {option : Option α} {a : α} :
    requireSome option step subject condition = .ok a ↔ option = some a := by
  cases option <;> simp [requireSome]

@[simp] theorem checkAll_eq_ok {items : List α} {check : α → Checked Unit} {u : Unit} :
    checkAll items check = .ok u ↔ ∀ item ∈ items, check item = .ok () := by
  induction items with
  | nil => simp [checkAll]
  | cons item rest ih => cases first : check item <;> simp [checkAll, first, ih]

/-- Each item passed, and all that it returned is in the result. -/
theorem collectAll_eq_ok {items : List α} {check : α → Checked (List β)} {all : List β}
    (ok : collectAll items check = .ok all) :
    ∀ item ∈ items, ∃ part, check item = .ok part ∧ part ⊆ all := by
  induction items generalizing all with
  | nil => simp
  | cons item rest ih =>
    simp only [collectAll, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨part, first, others, later, rfl⟩ := ok
    refine List.forall_mem_cons.2 ⟨⟨part, first, List.subset_append_left ..⟩, fun other mem => ?_⟩
    obtain ⟨part, passed, subset⟩ := ih later other mem
    exact ⟨part, passed, List.subset_append_of_subset_right _ subset⟩

end Finis
