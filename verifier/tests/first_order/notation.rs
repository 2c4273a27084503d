//! A short notation for CPF elements.
//!
//! | text | element |
//! |---|---|
//! | `tag(a b)`, `tag` | an element, with or without children |
//! | `'f(x)'` | a term: `u` to `z` are variables, and `F` is `f` marked |
//! | `"l -> r"`, `[l -> r; …]` | a rule, and `<rules>` |
//! | `f/2`, `f/` | a name with its arity, and without |
//! | `f@01`, `f@`, `f@g` | a name with a label of digits, an empty one, and one of one-letter names |
//! | `|a b|` | a string |
//! | `x1`, `-inf`, a number | a variable of an interpretation, minus infinity, what the parent holds |
//! | `{s ~ t, s > t => s >= t}`, `{x. …}` | a constraint, where `~` is `rewrite`; one with a quantifier |
//! | `<x := t, …>` | a substitution |
//! | `PATTERN(…)` | a pattern rule with this derivation. Its sides are not looked at |
//! | `a(…) >> b` | `b` is the proof that follows the step `a` |

use finis_verify::internal::base::tree::{Body, Node};
use finis_verify::internal::certificate::codec::{Reader, Tree};
use finis_verify::internal::certificate::numbers::Integer;
use finis_verify::internal::certificate::tables::Tables;
use finis_verify::internal::failure::Checked;
use finis_verify::internal::terms::first_order::{Rule, Term};

type Element = Node<'static>;

fn element(tag: &str, children: Vec<Element>) -> Element {
    Node { tag: tag.to_owned().into(), body: Body::Children(children), at: 0 }
}

fn leaf(tag: &str, text: &str) -> Element {
    Node { tag: tag.to_owned().into(), body: Body::Text(text.to_owned().into()), at: 0 }
}

fn name(word: &str) -> Element {
    if let Some((inner, label)) = word.rsplit_once('@') {
        let items = label.chars().map(String::from);
        let label = match label.starts_with(char::is_alphabetic) {
            true => element("symbolLabel", items.map(|item| name(&item)).collect()),
            false => element("numberLabel", items.map(|item| leaf("number", &item)).collect()),
        };
        return element("labeledSymbol", vec![name(inner), label]);
    }
    match word.starts_with(char::is_uppercase) {
        true => element("sharp", vec![leaf("name", &word.to_lowercase())]),
        false => leaf("name", word),
    }
}

struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.eat(token), "expected {token} at {}", self.0);
    }

    fn word(&mut self) -> &'a str {
        let text = self.0.trim_start();
        let end =
            text.find(|c: char| !c.is_alphanumeric() && !"-@_".contains(c)).unwrap_or(text.len());
        assert!(end > 0, "expected a word at {text}");
        self.0 = &text[end..];
        &text[..end]
    }

    fn term(&mut self) -> Element {
        let word = self.word();
        if matches!(word, "u" | "v" | "w" | "x" | "y" | "z") {
            return leaf("var", word);
        }
        let mut children = vec![name(word)];
        if self.eat("(") {
            while !self.eat(")") {
                children.push(self.term());
                self.eat(",");
            }
        }
        element("funapp", children)
    }

    fn rule(&mut self) -> Element {
        let lhs = self.term();
        self.expect("->");
        element("rule", vec![lhs, self.term()])
    }

    /// A constraint, up to and with its closing brace.
    fn constraint(&mut self) -> Element {
        let wrapped = |inner| element("conditionalConstraint", vec![inner]);
        if self.0.split_once('.').is_some_and(|(variable, _)| variable.len() == 1) {
            let variable = self.term();
            self.expect(".");
            return wrapped(element("all", vec![variable, self.constraint()]));
        }
        let mut parts = Vec::new();
        while !self.eat("}") {
            parts.push(if self.eat("{") { self.constraint() } else { wrapped(self.atom()) });
            _ = self.eat(",") || self.eat("=>");
        }
        if parts.len() == 1 { parts.remove(0) } else { wrapped(element("implication", parts)) }
    }

    fn atom(&mut self) -> Element {
        let left = self.term();
        let relations = [("~", "rewrite"), (">=", "nonStrict"), (">", "strict")];
        let (_, tag) = relations.into_iter().find(|(sign, _)| self.eat(sign)).expect("a relation");
        element("constraint", vec![left, element(tag, Vec::new()), self.term()])
    }

    /// A substitution, up to and with its closing bracket.
    fn substitution(&mut self) -> Element {
        let mut entries = Vec::new();
        while !self.eat(">") {
            let variable = self.term();
            self.expect(":=");
            entries.push(element("substEntry", vec![variable, self.term()]));
            self.eat(",");
        }
        element("substitution", entries)
    }

    /// A chain of steps, inside a `wrapper`.
    fn proof(&mut self, wrapper: &str) -> Element {
        let mut step = self.items(wrapper).remove(0);
        if self.eat(">>") {
            let inner = match (&*step.tag, wrapper) {
                ("dpTrans", "trsTerminationProof") => "dpProof",
                ("dpTrans", _) => "dpNonterminationProof",
                ("switchToTRS", _) => "trsTerminationProof",
                _ => wrapper,
            };
            step = element(&step.tag, [step.children(), &[self.proof(inner)]].concat());
        }
        element(wrapper, vec![step])
    }

    /// The elements for the next item inside a `parent`.
    fn items(&mut self, parent: &str) -> Vec<Element> {
        if self.eat("{") {
            return vec![self.constraint()];
        }
        if self.eat("|") {
            let mut letters = Vec::new();
            while !self.eat("|") {
                letters.push(name(self.word()));
            }
            return vec![element("string", letters)];
        }
        if self.eat("<") {
            return vec![self.substitution()];
        }
        if self.eat("[") {
            let mut rules = Vec::new();
            while !self.eat("]") {
                rules.push(self.rule());
                self.eat(";");
            }
            return vec![element("rules", rules)];
        }
        for (quote, parse) in [("'", Self::term as fn(&mut Self) -> Element), ("\"", Self::rule)] {
            if self.eat(quote) {
                let item = parse(self);
                self.expect(quote);
                return vec![item];
            }
        }
        let word = self.word();
        let is_number = |text: &str| Integer::parse(text).is_some();
        if self.eat("/") {
            let has_arity = self.0.starts_with(|c: char| c.is_ascii_digit());
            let arity = has_arity.then(|| leaf("arity", self.word()));
            return [name(word)].into_iter().chain(arity).collect();
        }
        vec![match (word, parent) {
            ("-inf", _) => element("minusInfinity", Vec::new()),
            ("true" | "false", _) => leaf("strict", word),
            (_, "positionInTerm" | "nonCollapsing" | "status" | "edge") => leaf("position", word),
            (_, "finalStates" | "lhs" | "rhs") if is_number(word) => leaf("state", word),
            _ if is_number(word) => leaf("integer", word),
            _ if word.strip_prefix('x').is_some_and(is_number) => leaf("variable", &word[1..]),
            _ if !self.0.starts_with('(')
                && !self.0.starts_with('[')
                && !self.0.starts_with('=') =>
            {
                element(word, Vec::new())
            }
            _ if self.eat("=") => leaf(word, self.word()),
            _ if !self.eat("(") => element(word, self.items(word)),
            ("dpProof" | "trsTerminationProof" | "conditionalConstraintProof", _) => {
                let proof = self.proof(word);
                self.expect(")");
                proof
            }
            _ => {
                let mut children = Vec::new();
                while !self.eat(")") {
                    children.extend(self.items(word));
                }
                element(word, children)
            }
        }]
    }
}

const ABBREVIATIONS: [(&str, &str); 14] = [
    ("VALUE", "arithFunction"),
    ("MOVE", "transition"),
    ("STEP", "derivationPatternProof"),
    ("WORDS", "overlapClosureSRS"),
    ("FAMILIES", "derivationPattern"),
    ("FAMILY", "wordPattern"),
    ("BY", "conditionalConstraintProof"),
    ("PATTERN(", "patternRule(patternTerm('a' <> <>) patternTerm('a' <> <>) "),
    ("NAT", "type(polynomial(domain(naturals) degree=2))"),
    ("ARCTIC", "domain(arctic(domain(integers)))"),
    ("RANK", "statusPrecedenceEntry"),
    ("WEIGHT", "precedenceWeightEntry"),
    ("STATUS", "precedenceStatusEntry"),
    ("FILTER", "argumentFilterEntry"),
];

fn read<T: Tree>(text: &str, parse: impl FnOnce(&mut Parser) -> Element) -> Checked<T> {
    let text =
        ABBREVIATIONS.iter().fold(text.to_owned(), |text, (short, long)| text.replace(short, long));
    let mut parser = Parser(&text);
    let root = parse(&mut parser);
    assert_eq!(parser.0.trim(), "", "text is left over");
    T::read(&mut Reader::of(&root, &mut Tables::default()))
}

pub fn proof<T: Tree>(wrapper: &str, text: &str) -> Checked<T> {
    read(text, |parser| parser.proof(wrapper))
}

pub fn item<T: Tree>(text: &str) -> T {
    read(text, |parser| parser.items("").remove(0)).expect(text)
}

pub fn term(text: &str) -> Term {
    item(&format!("'{text}'"))
}

pub fn rules(text: &str) -> Vec<Rule> {
    let rules = text.split(';').filter(|rule| !rule.trim().is_empty());
    rules.map(|rule| item(&format!("\"{rule}\""))).collect()
}

/// What follows `key` at the start of a line of `case`, with the indented lines after it.
pub fn field(case: &str, key: &str) -> Option<String> {
    let mut lines = case.lines().skip_while(|line| !line.starts_with(key));
    let first = &lines.next()?[key.len()..];
    let rest = lines.take_while(|line| line.starts_with(' '));
    Some(rest.fold(first.trim().to_owned(), |text, line| text + line))
}
