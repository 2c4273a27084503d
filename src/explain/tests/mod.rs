//! Each test writes a proof, has the verifier accept it, and reads the explanation.

mod first_order;
mod first_order_steps;
mod higher_order;
mod notation;
mod page;
mod size;
mod staged;
mod transform;

use finis_verify::Problem;
use finis_verify::internal::base::limits;
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::verdict;

struct Explained {
    words: String,
    html: String,
}

/// XML from `(tag content …)`.
fn elements(expression: &str) -> String {
    let (mut xml, mut open) = (String::new(), Vec::new());
    let spaced = expression.replace('(', " (").replace(')', " ) ");
    for token in spaced.split_whitespace() {
        if let Some(tag) = token.strip_prefix('(') {
            open.push(tag);
            xml += &format!("<{tag}>");
        } else if token == ")" {
            xml += &format!("</{}>", open.pop().expect("the brackets balance"));
        } else {
            xml += token;
        }
    }
    xml
}

/// Explains a `proof`, written for [`elements`], of the `rules` in any format.
fn explained(rules: &str, proof: &str) -> Explained {
    explained_with(rules, |problem| {
        let blank = Proof::Terminates(TrsProof::Empty);
        let blank = Certificate::new(problem.system(), Some(problem.sha256()), blank);
        let text = xml::write(&blank.to_tree());
        let (start, end) = (text.find("<answer>").unwrap(), text.rfind("</proof>").unwrap());
        format!("{}<proof>{}{}", &text[..start], elements(proof), &text[end..])
    })
}

fn explained_with(rules: &str, certificate: impl FnOnce(&Problem) -> String + Send) -> Explained {
    let problem = Problem::parse("test", rules.as_bytes()).unwrap();
    let explain = || {
        let bytes = certificate(&problem).into_bytes();
        let verdict = verdict::judge(&bytes, Some(&problem)).unwrap();
        let certificate = Certificate::parse(&bytes).unwrap();
        Explained {
            words: super::words(&certificate, problem.system()),
            html: super::narration::html(
                &certificate,
                problem.system(),
                &verdict,
                "a<b>&\"c\u{1b}.xml",
            ),
        }
    };
    limits::on_deep_stack(explain).unwrap()
}

impl Explained {
    /// Asserts that the `phrases` occur in this order, wherever the lines break.
    #[track_caller]
    fn says(&self, phrases: &[&str]) {
        let flowed = Vec::from_iter(self.words.split_whitespace()).join(" ");
        let mut rest = flowed.as_str();
        for phrase in phrases {
            let found = rest.split_once(phrase);
            rest = found.unwrap_or_else(|| panic!("{phrase:?} is not in\n{}", self.words)).1;
        }
    }
}

/// A first-order term for [`elements`], from prefix notation with each symbol's arity: `f/1 x`.
fn term(prefix: &str) -> String {
    fn next<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> String {
        let token = tokens.next().expect("the arities are right");
        let Some((symbol, arity)) = token.split_once('/') else { return format!("(var {token})") };
        let args: String = (0..arity.parse().unwrap()).map(|_| next(tokens)).collect();
        format!("(funapp {} {args})", name(symbol))
    }
    next(&mut prefix.split_whitespace())
}

/// A name, which is marked if it ends in `♯`.
fn name(symbol: &str) -> String {
    symbol.strip_suffix('♯').map_or(format!("(name {symbol})"), |it| format!("(sharp (name {it}))"))
}

fn rule(text: &str) -> String {
    let (lhs, rhs) = text.split_once("->").unwrap();
    format!("(rule {} {})", term(lhs), term(rhs))
}

fn rules(tag: &str, texts: &[&str]) -> String {
    format!("({tag} (rules {}))", String::from_iter(texts.iter().map(|text| rule(text))))
}
