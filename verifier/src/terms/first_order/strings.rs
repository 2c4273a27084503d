//! Rules whose terms are strings.

use super::{Name, Rule, Symbol, Term};

/// `rule` with both sides read backwards, if all its symbols are unary.
pub fn reversed(rule: &Rule) -> Option<Rule> {
    let [lhs, rhs] = rule.sides().map(|side| {
        let mut symbols = side.subterms().filter_map(Term::root);
        symbols.try_fold(Term::Var(side.vars().next()?), |inner, symbol| {
            (symbol.arity() == 1).then(|| Term::app(symbol.clone(), vec![inner]))
        })
    });
    Some(rule.derive(&lhs?, &rhs?))
}

/// `rule` with each constant `c` replaced by `unary(c)` applied to the rule's variable, if no
/// symbol has more than one argument.
pub fn without_constants(rule: &Rule, unary: &impl Fn(&Name) -> Name) -> Option<Rule> {
    fn convert(term: &Term, unary: &impl Fn(&Name) -> Name) -> Option<Term> {
        let Some(symbol) = term.root() else { return Some(term.clone()) };
        match term.args() {
            [] => Some(Term::flat(Symbol::new(unary(symbol.name()), 1))),
            [arg] => Some(Term::app(symbol.clone(), vec![convert(arg, unary)?])),
            _ => None,
        }
    }
    Some(rule.derive(&convert(rule.lhs(), unary)?, &convert(rule.rhs(), unary)?))
}
