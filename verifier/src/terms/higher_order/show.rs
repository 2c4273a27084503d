//! Types, terms and rules as text, in the notation of the rule language.

use super::operator::{Associativity, Infix};
use super::{Head, Hint, Symbol, Term, Type, TypeKind};
use crate::base::limits::spend;
use rustc_hash::FxHashSet;
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

/// The names of the binders in scope, chosen so that none hides another name.
pub struct Scope {
    names: Vec<Arc<str>>,
    taken: FxHashSet<Arc<str>>,
}

impl Scope {
    pub fn for_term(term: &Term) -> Self {
        let free = term.subterms().filter_map(|(term, depth)| match term.head() {
            Head::Symbol(symbol) => Some(symbol.name.clone()),
            Head::Meta(_, hint, _) => Some(hint.0.clone()),
            Head::Bound(index, hint) if *index >= depth => Some(hint.0.clone()),
            _ => None,
        });
        Self { names: Vec::new(), taken: free.collect() }
    }

    pub fn bind(&mut self, hint: &Hint) -> Arc<str> {
        let mut name = hint.0.clone();
        let mut suffix = self.names.len();
        while !self.taken.insert(name.clone()) {
            spend(1);
            name = format!("{}{suffix}", hint.0).into();
            suffix += 1;
        }
        self.names.push(name.clone());
        name
    }

    pub fn unbind(&mut self) {
        if let Some(name) = self.names.pop() {
            self.taken.remove(&name);
        }
    }

    /// The name of a bound variable. One that is bound outside keeps its `hint`.
    pub fn name(&self, index: usize, hint: &Hint) -> Arc<str> {
        self.names.iter().rev().nth(index).unwrap_or(&hint.0).clone()
    }
}

/// The `items` between brackets and with commas, or nothing if there are none.
fn list<T>(
    [open, close]: [&str; 2],
    items: impl IntoIterator<Item = T>,
    f: &mut Formatter,
    mut show: impl FnMut(T, &mut Formatter) -> fmt::Result,
) -> fmt::Result {
    let mut any = false;
    for item in items {
        f.write_str(if any { ", " } else { open })?;
        any = true;
        show(item, f)?;
    }
    f.write_str(if any { close } else { "" })
}

/// The operator and the operands of `term`, if it is shown that way.
pub fn as_infix(term: &Term) -> Option<(&Infix, &Term, &Term)> {
    match term.args() {
        [left, right] => Some((term.symbol()?.infix.get()?, left, right)),
        _ => None,
    }
}

/// Whether a binder at the right end of `term` would reach over what follows it.
fn ends_in_binder(mut term: &Term) -> bool {
    while let Some((outer, _, right)) = as_infix(term) {
        if as_infix(right).is_some_and(|(inner, ..)| outer.encloses(inner, Associativity::Right)) {
            return false;
        }
        term = right;
    }
    term.as_lambda().is_some()
}

fn show_operand(
    operand: &Term,
    outer: &Infix,
    side: Associativity,
    scope: &mut Scope,
    f: &mut Formatter,
) -> fmt::Result {
    let is_looser = as_infix(operand).is_some_and(|(inner, ..)| outer.encloses(inner, side));
    if !(is_looser || (side == Associativity::Left && ends_in_binder(operand))) {
        return show(operand, scope, f);
    }
    f.write_str("(")?;
    show(operand, scope, f)?;
    f.write_str(")")
}

fn show(term: &Term, scope: &mut Scope, f: &mut Formatter) -> fmt::Result {
    if let Some((infix, left, right)) = as_infix(term).filter(|_| !f.alternate()) {
        show_operand(left, infix, Associativity::Left, scope, f)?;
        write!(f, " {} ", infix.sign)?;
        return show_operand(right, infix, Associativity::Right, scope, f);
    }
    match term.head() {
        Head::Symbol(symbol) => f.write_str(&symbol.name)?,
        Head::Bound(index, hint) => f.write_str(&scope.name(*index, hint))?,
        Head::Meta(_, hint, args) => {
            f.write_str(&hint.0)?;
            list(["[", "]"], args, f, |arg, f| show(arg, scope, f))?;
        }
        Head::Lambda(hint, body) => {
            let [open, close] = if term.args().is_empty() { ["", ""] } else { ["(", ")"] };
            write!(f, "{open}{}.", scope.bind(hint))?;
            show(body, scope, f)?;
            scope.unbind();
            f.write_str(close)?;
        }
    }
    list(["(", ")"], term.args(), f, |arg, f| show(arg, scope, f))
}

/// With `{:#}`, no symbol is shown as an operator.
impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        show(self, &mut Scope::for_term(self), f)
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        spend(1);
        match self.kind() {
            TypeKind::Variable(index @ ..26) => write!(f, "{}", char::from(b'a' + *index as u8)),
            TypeKind::Variable(index) => write!(f, "a{index}"),
            TypeKind::Sort(name, args) => {
                f.write_str(name)?;
                list(["(", ")"], args, f, Display::fmt)
            }
            TypeKind::Arrow(..) => {
                list(["", " -> "], self.inputs(), f, |input, f| match input.is_sort() {
                    true => input.fmt(f),
                    false => write!(f, "({input})"),
                })?;
                self.result().fmt(f)
            }
        }
    }
}

crate::base::debug_as_display!(Type, Symbol, Term);
