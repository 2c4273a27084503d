//! Small random changes to a system. Terms are drawn without regard to types, and inference then
//! sifts them.

use super::system::{Rule, System};
use super::term::{Head, Term};
use crate::dice::Dice;

/// Draws terms from the symbols of a system and from some `parts`.
pub struct Maker<'a> {
    pub system: &'a System,
    pub parts: Vec<&'a Term>,
}

impl<'a> Maker<'a> {
    /// One that repeats the subterms of `terms`.
    pub fn new(system: &'a System, terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let parts = terms.into_iter().flat_map(Term::subterms).map(|(part, _)| part);
        Self { system, parts: parts.filter(|part| part.head != Head::Lambda).collect() }
    }

    /// A term below `depth` binders.
    pub fn term(&self, dice: &mut Dice, depth: usize, size: usize) -> Term {
        let part = self.parts[dice.below(self.parts.len())];
        match dice.below(10) {
            0..3 if depth > 0 => Term::leaf(Head::Bound(dice.below(depth))),
            3..7 if size > 0 => self.call(dice, depth, size, None),
            7 if size > 0 && matches!(part.head, Head::Meta(_)) => {
                part.map(|_| self.term(dice, depth, size - 1))
            }
            _ => part.clone(),
        }
    }

    /// A symbol with arguments, of which one is `inner` if that is given.
    fn call(&self, dice: &mut Dice, depth: usize, size: usize, inner: Option<&Term>) -> Term {
        let symbol = dice.pick(&self.system.symbols).expect("a symbol");
        let chosen = dice.below(symbol.inputs.len().max(1));
        let mut args = Vec::new();
        for (place, (binders, _)) in symbol.inputs.iter().enumerate() {
            let body = match inner {
                Some(inner) if place == chosen => inner.shifted(binders.len()),
                _ => self.term(dice, depth + binders.len(), size - 1),
            };
            args.push(binders.iter().fold(body, |body, _| Term::new(Head::Lambda, vec![body])));
        }
        Term::new(Head::Symbol(symbol.name, Vec::new()), args)
    }

    /// `side` with one subterm wrapped, unwrapped or replaced.
    fn changed(&self, side: &Term, dice: &mut Dice) -> Term {
        let places = side.subterms().into_iter().filter(|(term, _)| term.head != Head::Lambda);
        let (old, depth) = dice.pick(places).expect("the root");
        let new = match (dice.below(10), dice.pick(&old.children)) {
            (0..3, _) => self.call(dice, depth, 1, Some(old)),
            (3..5, Some(child)) => child.clone(),
            _ => self.term(dice, depth, 2),
        };
        side.replaced(old, &new)
    }
}

/// A well-formed rule that differs a little from `rule`, if one is hit upon.
fn variant(system: &System, rule: &Rule, dice: &mut Dice) -> Option<Rule> {
    let maker = Maker::new(system, [&rule.lhs, &rule.rhs]);
    match dice.below(20) {
        0 => system.rule(&rule.rhs, &rule.lhs),
        1..6 => system.rule(&maker.changed(&rule.lhs, dice), &rule.rhs),
        _ => system.rule(&rule.lhs, &maker.changed(&rule.rhs, dice)),
    }
}

/// Drops a rule, changes one, or adds a changed copy of one.
pub fn change(system: &mut System, dice: &mut Dice) {
    if system.rules.len() > 1 && dice.percent(10) {
        system.rules.remove(dice.below(system.rules.len()));
        return;
    }
    for _ in 0..200 {
        let index = dice.below(system.rules.len());
        let Some(new) = variant(system, &system.rules[index], dice) else { continue };
        // A rule that loops by itself at once tells little.
        if system.rules.contains(&new) || (new.lhs == new.rhs && dice.percent(90)) {
            continue;
        }
        if dice.percent(20) {
            system.rules.push(new);
        } else {
            system.rules[index] = new;
        }
        return;
    }
}
