//! Reads the files in `seeds/`.
//!
//! Blank lines part a file into systems. A line is a declaration, a rule, or `from` and a term
//! that starts a loop. Declarations in the first part hold for each system that uses their symbol
//! and has none of that name. That part also has the lists of `methods`.

use super::system::{Declaration, Input, System};
use super::term::{Head, Name, Sort, Term};
use std::path::Path;

pub struct Seeds {
    pub methods: Vec<&'static str>,
    pub systems: Vec<System>,
}

pub fn read(name: &str) -> Seeds {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/soundness/polymorphic/seeds");
    let text: &'static str = std::fs::read_to_string(folder.join(name)).unwrap().leak();
    let (common, systems) = text.split_once("\n\n").unwrap();
    let shared = declarations(common);
    Seeds {
        methods: lines(common).filter_map(|line| line.strip_prefix("methods ")).collect(),
        systems: systems.split("\n\n").map(|part| system(part, &shared)).collect(),
    }
}

fn lines(part: &'static str) -> impl Iterator<Item = &'static str> {
    let code = part.lines().filter(|line| !line.starts_with("--"));
    code.flat_map(|line| line.split(';')).map(str::trim)
}

fn declarations(part: &'static str) -> Vec<Declaration> {
    let declare = |text| Reader::new(text).declaration(text);
    lines(part).filter(|line| line.contains(" : ")).map(declare).collect()
}

fn system(part: &'static str, shared: &[Declaration]) -> System {
    let term = |text| Reader::new(text).term();
    let sides = lines(part).filter_map(|line| line.split_once("=>"));
    let sides: Vec<[Term; 2]> = sides.map(|(lhs, rhs)| [term(lhs), term(rhs)]).collect();
    let starts = lines(part).filter_map(|line| line.strip_prefix("from ")).map(term).collect();
    let mut system = System { symbols: declarations(part), rules: Vec::new(), starts };
    for (used, _) in sides.iter().flatten().flat_map(Term::subterms) {
        if let Head::Symbol(name, _) = used.head
            && system.symbol(name).is_none()
        {
            system.symbols.extend(shared.iter().find(|symbol| symbol.name == name).cloned());
        }
    }
    for [lhs, rhs] in &sides {
        let rule = system.rule(lhs, rhs);
        system.rules.push(rule.unwrap_or_else(|| panic!("no rule: {}\n{part}", lhs.text(0))));
    }
    system
}

struct Reader {
    rest: &'static str,
    /// The type variables so far, or the variables in scope.
    names: Vec<Name>,
}

impl Reader {
    fn new(rest: &'static str) -> Self {
        Self { rest, names: Vec::new() }
    }

    fn takes(&mut self, token: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, token: &str) {
        assert!(self.takes(token), "expected {token} at {}", self.rest);
    }

    fn name(&mut self) -> Name {
        let text = self.rest.trim_start();
        let end = text.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(text.len());
        assert!(end > 0, "expected a name at {text}");
        self.rest = &text[end..];
        &text[..end]
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.takes(",") {
            items.push(item(self));
        }
        items
    }

    /// The list between the two `brackets`, if they come next.
    fn enclosed<T>(&mut self, brackets: [&str; 2], item: fn(&mut Self) -> T) -> Vec<T> {
        if !self.takes(brackets[0]) {
            return Vec::new();
        }
        let items = self.list(item);
        self.expect(brackets[1]);
        items
    }

    fn sort(&mut self) -> Sort {
        let name = self.name();
        if name.starts_with(char::is_uppercase) {
            return Sort::Named(name, self.enclosed(["(", ")"], Self::sort));
        }
        if !self.names.contains(&name) {
            self.names.push(name);
        }
        Sort::Variable(self.names.iter().position(|other| *other == name).unwrap())
    }

    fn input(&mut self) -> Input {
        if !self.takes("(") {
            return (Vec::new(), self.sort());
        }
        let binders = self.list(Self::sort);
        self.expect("->");
        let body = self.sort();
        self.expect(")");
        (binders, body)
    }

    fn declaration(&mut self, text: &'static str) -> Declaration {
        let name = self.name();
        self.expect(":");
        let mut inputs = self.list(Self::input);
        let result = if self.takes("->") { self.sort() } else { inputs.remove(0).1 };
        Declaration { text, name, variables: self.names.len(), inputs, result }
    }

    fn term(&mut self) -> Term {
        let mut term = self.operand();
        while self.takes("@") {
            term = Term::new(Head::Symbol("app", Vec::new()), vec![term, self.operand()]);
        }
        term
    }

    fn operand(&mut self) -> Term {
        if let Some(term) = self.enclosed(["(", ")"], Self::term).pop() {
            return term;
        }
        let name = self.name();
        if self.takes(".") {
            self.names.push(name);
            let body = self.term();
            self.names.pop();
            Term::new(Head::Lambda, vec![body])
        } else if let Some(index) = self.names.iter().rev().position(|bound| *bound == name) {
            Term::leaf(Head::Bound(index))
        } else if name.starts_with(char::is_uppercase) {
            Term::new(Head::Meta(name), self.enclosed(["[", "]"], Self::term))
        } else {
            Term::new(Head::Symbol(name, Vec::new()), self.enclosed(["(", ")"], Self::term))
        }
    }
}
