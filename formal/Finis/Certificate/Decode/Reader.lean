import Finis.Certificate.Json
import Finis.Check.Result

/-!
# Reading the content of an element

Reading is strict: every element and every piece of text is consumed exactly once, in order. What
is unknown, repeated or missing makes the certificate unsupported.
-/

namespace Finis.Certificate.Decode

/-- Reads from an element, which holds what is still unread. -/
abbrev Reader := StateT Node Checked

variable {α : Type}

instance : Inhabited (Reader α) := ⟨fun _ => unsupported ""⟩

def fault (message : String) : Reader α := do
  unsupported s!"in <{(← get).tag}>, {message}"

/-- The tag of the next element. -/
def peek : Reader (Option String) := return (← get).children.head?.map (·.tag)

def unexpected (expected : String) : Reader α := do
  match ← peek with
  | some tag => fault s!"the element <{tag}> is not supported in place of {expected}"
  | none => fault s!"{expected} is missing"

def finish : Reader Unit := do
  unless (← get).children.isEmpty do unexpected "its end"
  unless (← get).text.all Char.isWhitespace do fault "there is text in place of its end"

/-- Reads all of the next element, in the way that `content` gives for its tag. -/
def choice (content : String → Reader α) : Reader α := do
  let parent ← get
  let child :: rest := parent.children | unexpected "an element"
  set { parent with children := rest }
  (content child.tag <* finish).run' child

/-- The last case of a `choice`. -/
def unknown (expected : String) : Reader α := do
  unsupported s!"the element <{(← get).tag}> is not supported in place of {expected}"

/-- Reads the next element, which must be a `tag`. -/
def element (tag : String) (content : Reader α) : Reader α := do
  if (← peek) == some tag then choice fun _ => content else unexpected s!"<{tag}>"

/-- Reads the next element if it is a `tag`. -/
def maybe (tag : String) (content : Reader α) : Reader (Option α) := do
  if (← peek) == some tag then some <$> element tag content else return none

/-- Reads elements as long as they are `tag`s. -/
def many (tag : String) (content : Reader α) : Reader (List α) := do
  let mut values := #[]
  while (← peek) == some tag do
    values := values.push (← element tag content)
  return values.toList

/-- Reads an `item`, which takes at least one element, until there is no element left. -/
def remaining (item : Reader α) : Reader (List α) := do
  let mut values := #[]
  while (← peek).isSome do
    values := values.push (← item)
  return values.toList

/-- Passes over all elements that are left. -/
def skip : Reader Unit := modify fun node => { node with children := [] }

def isXmlChar (c : Char) : Bool := c.isWhitespace || (' ' ≤ c && c != '\ufffe' && c != '\uffff')

def text : Reader String := do
  let text ← modifyGet fun node => (node.text, { node with text := "" })
  unless text.all isXmlChar do fault "there is text that XML cannot hold"
  return text

def trimmed : Reader String := return (← text).trimAscii.copy

def natural : Reader Nat := do
  let written ← trimmed
  let digits := written.dropPrefix '+'
  -- The length is bounded first, since a long number takes long to convert.
  if digits.all Char.isDigit && (digits.dropWhile '0').copy.length ≤ 10 then
    if let some value := digits.toNat?.filter (· < 2 ^ 32) then return value
  fault s!"\"{written}\" is not a natural number below 2^32"

def name : Reader String := element "name" text

def number (tag : String) : Reader Nat := element tag natural

def positions : Reader (List Nat) := many "position" natural

end Finis.Certificate.Decode
