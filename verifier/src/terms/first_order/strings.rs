//! Rules whose terms are strings.

use super::{Name, Rule, Symbol, Term};

/// `rule` with both sides read backwards, if all its symbols are unary.
pub fn reversed(rule: &Rule) -> Option<Rule> {
    Some(rule.derive(&mirror_image(rule.lhs())?, &mirror_image(rule.rhs())?))
}

fn mirror_image(string: &Term) -> Option<Term> {
    let mut image = Term::Var(string.vars().next()?);
    // The outermost symbol comes first, and so ends up innermost.
    for symbol in string.subterms().filter_map(Term::root) {
        if symbol.arity() != 1 {
            return None;
        }
        image = Term::app(symbol.clone(), vec![image]);
    }
    Some(image)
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
