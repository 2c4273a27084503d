/-!
# From JSON text to a tree of elements

An element is `{"tag": "text"}` or `{"tag": [elements]}`. Any other JSON is refused.
-/

namespace Finis.Certificate

/-- An element. It holds text or other elements, never both. -/
structure Node where
  tag : String
  text : String
  children : List Node

namespace Json

/-- How deep elements may nest: enough for terms that nest 10,000 deep. -/
def maxNesting : Nat := 50000

/-- Reads the bytes, from a position that it moves on. -/
abbrev Parser := ReaderT ByteArray (EStateM String Nat)

/-- The next byte, as a character. -/
def peek : Parser Char := do
  match (← read)[← get]? with
  | some byte => return Char.ofUInt8 byte
  | none => throw "it ends too early"

def advance : Parser Unit := modify (· + 1)

def next : Parser Char := peek <* advance

partial def skipBlanks : Parser Unit := do
  if (← read)[← get]?.any fun byte => (Char.ofUInt8 byte).isWhitespace then
    advance
    skipBlanks

/-- Passes the `mark` if it is next, after any blanks. -/
def accept (mark : Char) : Parser Bool := do
  skipBlanks
  if (← peek) != mark then return false
  advance
  return true

def expect (mark : Char) : Parser Unit := do
  unless ← accept mark do throw s!"expected {mark}"

def hexDigit : Parser Nat := do
  match "0123456789abcdef".toList.idxOf? (← next).toLower with
  | some digit => return digit
  | none => throw "expected a hexadecimal digit"

def codeUnit : Parser Nat := do
  return 0x1000 * (← hexDigit) + 0x100 * (← hexDigit) + 0x10 * (← hexDigit) + (← hexDigit)

/-- The character after a `\u`, which takes two code units if it is above `FFFF`. -/
def unicodeEscape : Parser Char := do
  let first ← codeUnit
  if first < 0xD800 || 0xE000 ≤ first then return Char.ofNat first
  unless first < 0xDC00 && (← next) == '\\' && (← next) == 'u' do throw "a surrogate is alone"
  let second ← codeUnit
  unless 0xDC00 ≤ second && second < 0xE000 do throw "a surrogate is alone"
  return Char.ofNat (0x10000 + 0x400 * (first - 0xD800) + (second - 0xDC00))

/-- The character after a backslash. -/
def escape : Parser Char := do
  match ← next with
  | '"' => return '"'
  | '\\' => return '\\'
  | '/' => return '/'
  | 'b' => return '\x08'
  | 'f' => return '\x0c'
  | 'n' => return '\n'
  | 'r' => return '\r'
  | 't' => return '\t'
  | 'u' => unicodeEscape
  | _ => throw "an escape is unknown"

/-- The rest of a string that starts with the bytes `before`, and its closing quote. -/
partial def string (before : ByteArray := .empty) : Parser String := do
  match ← next with
  | '"' => (String.fromUTF8? before).getDM (throw "a string is not UTF-8")
  | '\\' => string (before ++ (← escape).toString.toUTF8)
  | byte =>
    if byte < ' ' then throw "a string holds a control character"
    string (before.push byte.toUInt8)

partial def element (depth : Nat) : Parser Node := do
  if depth ≥ maxNesting then throw s!"elements nest deeper than the limit of {maxNesting}"
  expect '{'
  expect '"'
  let tag ← string
  expect ':'
  let mut text := ""
  let mut children := #[]
  if ← accept '"' then
    text ← string
  else
    expect '['
    while !(← accept ']') do
      unless children.isEmpty do expect ','
      children := children.push (← element (depth + 1))
  expect '}'
  return { tag, text, children := children.toList }

def document : Parser Node := do
  let byteOrderMark : ByteArray := ⟨#[0xEF, 0xBB, 0xBF]⟩
  if (← read).extract 0 3 == byteOrderMark then set 3
  let root ← element 0
  skipBlanks
  if (← get) < (← read).size then throw "there is text after the end"
  return root

/-- The root element of a text in UTF-8. -/
def parse (bytes : ByteArray) : Except String Node :=
  match document bytes 0 with
  | .ok root _ => .ok root
  | .error reason position => .error s!"the JSON cannot be read at byte {position}: {reason}"

end Json

end Finis.Certificate
