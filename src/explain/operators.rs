//! The author's infix operators. Higher-order terms show them by themselves.

use super::markup::{code, listed};
use finis_verify::internal::terms::first_order::Term;
use finis_verify::internal::terms::higher_order::Signature;
use finis_verify::internal::terms::higher_order::operator::{Associativity, Infix};
use rustc_hash::FxHashMap;
use std::fmt::{self, Display, Formatter};
use std::rc::Rc;
use std::sync::Arc;

/// Says which symbol each operator stands for, if there is any.
pub fn legend(signature: &Signature) -> Option<String> {
    let meaning = |(infix, name): (Infix, &str)| format!("{} is {}", code(infix.sign), code(name));
    let meanings = Vec::from_iter(signature.operators().map(meaning));
    (!meanings.is_empty()).then(|| format!("Here {}.", listed(meanings)))
}

/// The operators by the names of their symbols.
#[derive(Clone, Default)]
pub struct Operators(Rc<FxHashMap<Arc<str>, Infix>>);

impl Operators {
    pub fn of(signature: &Signature) -> Self {
        Self(Rc::new(signature.operators().map(|(infix, name)| (name.into(), infix)).collect()))
    }

    /// A first-order `term` whose variables have these `names`.
    pub fn term<'a>(&'a self, term: &'a Term, names: &'a [Arc<str>]) -> impl Display + 'a {
        fmt::from_fn(move |f| self.show(term, names, f))
    }

    /// A marked symbol has no operator, and neither has one that a filter has cut down.
    fn at_root(&self, term: &Term) -> Option<&Infix> {
        let symbol = term.root().filter(|symbol| symbol.arity() == 2 && !self.0.is_empty())?;
        self.0.get(symbol.to_string().as_str())
    }

    fn show(&self, term: &Term, names: &[Arc<str>], f: &mut Formatter) -> fmt::Result {
        if let (Some(infix), [left, right]) = (self.at_root(term), term.args()) {
            let operand = |operand, side| {
                let is_enclosed =
                    self.at_root(operand).is_some_and(|inner| infix.encloses(inner, side));
                let [open, close] = if is_enclosed { ["(", ")"] } else { ["", ""] };
                fmt::from_fn(move |f| write!(f, "{open}{}{close}", self.term(operand, names)))
            };
            let left = operand(left, Associativity::Left);
            let right = operand(right, Associativity::Right);
            return write!(f, "{left} {} {right}", infix.sign);
        }
        let Some(symbol) = term.root().filter(|symbol| symbol.arity() > 0) else {
            return term.with_names(names).fmt(f);
        };
        symbol.fmt(f)?;
        for (index, arg) in term.args().iter().enumerate() {
            f.write_str(if index == 0 { "(" } else { ", " })?;
            self.show(arg, names, f)?;
        }
        f.write_str(")")
    }
}
