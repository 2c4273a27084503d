//! Polynomials over the integers that may fall as an argument grows.
//!
//! Below the root of a term, a symbol counts only if its polynomial is *natural*: weakly monotone,
//! and never negative. Any other stands for 0 there, so the value of an argument is a natural
//! number. A check never relies on that 0: it rejects such a symbol below a root.

use crate::base::limits::spend;
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use crate::certificate::first_order::constraints::{Atom, Constraint, Relation};
use crate::certificate::first_order::model::{Algebra, Domain, Expression, Order};
use crate::check::first_order::{order, table};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// An interpretation. A symbol without an entry stands for 1 plus the sum of its arguments.
pub struct Values {
    step: Step,
    meanings: FxHashMap<Symbol, Meaning>,
}

struct Meaning {
    polynomial: Polynomial,
    /// The arguments with which the value may rise, and those with which it may fall.
    rises_with: FxHashSet<usize>,
    falls_with: FxHashSet<usize>,
}

/// What the steps in a subterm must not do to its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    NoIncrease,
    NoDecrease,
}

impl Direction {
    fn reversed(self) -> Self {
        match self {
            Self::NoIncrease => Self::NoDecrease,
            Self::NoDecrease => Self::NoIncrease,
        }
    }
}

impl Meaning {
    fn new(polynomial: Polynomial) -> Self {
        let mut rises_with = FxHashSet::default();
        let mut falls_with = FxHashSet::default();
        let arguments = polynomial.terms().flat_map(|(monomial, _)| monomial.iter().copied());
        for argument in FxHashSet::from_iter(arguments) {
            // What it gains as the argument grows by 1.
            let grown = substitute(&polynomial, |var| {
                let step = if var == argument { Number::ONE } else { Number::ZERO };
                Polynomial::indeterminate(var).plus(&Polynomial::constant(step))
            });
            for (_, coefficient) in grown.minus(&polynomial).terms() {
                let kind =
                    if coefficient > Number::ZERO { &mut rises_with } else { &mut falls_with };
                kind.insert(argument as usize);
            }
        }
        Self { polynomial, rises_with, falls_with }
    }

    fn is_natural(&self) -> bool {
        self.falls_with.is_empty() && self.polynomial.constant_part() >= Number::ZERO
    }
}

impl Values {
    pub fn new(step: Step, order: &Order) -> Checked<Self> {
        let Order::Interpretation {
            algebra: Algebra::Polynomial { domain: Domain::Naturals | Domain::Integers, .. },
            entries,
        } = order
        else {
            return Err(unsupported(step, "an order other than integer polynomials", order.tag()));
        };
        table(step, entries, |entry| &entry.symbol)?;
        let mut meanings = FxHashMap::default();
        for entry in entries {
            let polynomial = polynomial(step, &entry.symbol, &entry.value)?;
            meanings.insert(entry.symbol.clone(), Meaning::new(polynomial));
        }
        Ok(Self { step, meanings })
    }

    /// The value of `term` as a whole, in those of its variables.
    pub fn of(&self, term: &Term) -> Checked<Polynomial> {
        spend(1);
        let app = match term {
            Term::Var(var) => return Ok(Polynomial::indeterminate(*var)),
            Term::App(app) => app,
        };
        let mut args = Vec::with_capacity(app.args.len());
        for arg in &app.args {
            args.push(self.of_argument(arg)?);
        }
        Ok(match self.meanings.get(&app.symbol) {
            Some(meaning) => substitute(&meaning.polynomial, |index| {
                Polynomial::default().plus(&args[index as usize])
            }),
            None => args.iter().fold(Polynomial::constant(Number::ONE), Polynomial::plus),
        })
    }

    /// The value of `term` below a root.
    fn of_argument(&self, term: &Term) -> Checked<Polynomial> {
        if let Some(symbol) = term.root() {
            self.require_natural(symbol)?;
        }
        self.of(term)
    }

    fn require_natural(&self, symbol: &Symbol) -> Checked {
        let is_natural = self.meanings.get(symbol).is_none_or(Meaning::is_natural);
        self.step.require(is_natural, symbol, NotNatural)
    }

    /// The rules that may rewrite the right side of a pair where it matters, each with what it
    /// must not do there. A rule may be listed for both directions.
    pub fn usable_rules<'a>(&self, problem: &'a Problem) -> Vec<(&'a Rule, Direction)> {
        let mut usable = Vec::new();
        let mut seen = FxHashSet::default();
        let sides = problem.pairs.iter().map(|pair| (pair.rhs(), Direction::NoIncrease));
        let mut pending = Vec::from_iter(sides);
        while let Some((term, direction)) = pending.pop() {
            spend(1 + term.args().len());
            // A variable stands for a normal form.
            let Some(symbol) = term.root() else { continue };
            if seen.insert((symbol, direction)) {
                for number in problem.trs.lhss().unifiable(&Term::flat(symbol.clone())) {
                    let rule = &problem.rules()[number];
                    usable.push((rule, direction));
                    pending.push((rule.rhs(), direction));
                }
            }
            let meaning = self.meanings.get(symbol);
            for (index, arg) in term.args().iter().enumerate() {
                if meaning.is_none_or(|meaning| meaning.rises_with.contains(&index)) {
                    pending.push((arg, direction));
                }
                if meaning.is_some_and(|meaning| meaning.falls_with.contains(&index)) {
                    pending.push((arg, direction.reversed()));
                }
            }
        }
        usable
    }

    /// Requires that no innermost steps increase the value of the right side of a pair.
    pub fn require_rules_oriented(&self, problem: &Problem) -> Checked {
        // Which arguments of a symbol matter is read off its polynomial, so that must be its value.
        let arguments = problem.pairs.iter().flat_map(Rule::sides).flat_map(Term::args);
        let inner = problem.rules().iter().flat_map(Rule::sides).chain(arguments);
        for symbol in inner.flat_map(Term::subterms).filter_map(Term::root) {
            self.require_natural(symbol)?;
        }
        for (rule, direction) in self.usable_rules(problem) {
            let gap = match direction {
                Direction::NoIncrease => self.of(rule.lhs())?.minus(&self.of(rule.rhs())?),
                Direction::NoDecrease => self.of(rule.rhs())?.minus(&self.of(rule.lhs())?),
            };
            self.step.require(is_never_negative(&gap), rule, NotWeak)?;
        }
        Ok(())
    }

    /// Requires a final constraint to be valid: its gap is never negative, or never less than that
    /// of its premise.
    pub fn require_valid(&self, constraint: &Constraint) -> Checked {
        let (relation, gap) = self.gap(constraint, constraint.conclusion())?;
        let mut holds = is_never_negative(&gap);
        self.step.require(constraint.premises().len() <= 1, constraint, NotFinal)?;
        if let Some(premise) = constraint.premises().first() {
            let (known_relation, known_gap) = self.gap(constraint, premise)?;
            self.step.require(known_relation == relation, constraint, NotFinal)?;
            holds |= is_never_negative(&gap.clone().minus(&known_gap));
        }
        // CPF also lets a square be at least 0, which no comparison of coefficients shows.
        if !holds && gap.terms().any(|(monomial, _)| monomial.len() > 1) {
            return Err(unsupported(self.step, "this comparison of squares", constraint));
        }
        let condition = if *relation == Relation::Strict { NotStrict } else { NotWeak };
        self.step.require(holds, constraint, condition)
    }

    /// The relation of a `part` of `constraint`, and what is at least 0 exactly if the part holds.
    fn gap<'a>(
        &self,
        constraint: &Constraint,
        part: &'a Constraint,
    ) -> Checked<(&'a Relation, Polynomial)> {
        let Constraint::Atom(Atom { left, relation, right }) = part else {
            return Err(self.step.reject(constraint, NotFinal));
        };
        let least = match relation {
            Relation::Strict => Number::ONE,
            Relation::Weak => Number::ZERO,
            Relation::Rewrites => return Err(self.step.reject(constraint, NotFinal)),
        };
        // Both sides are instances of the sides of a pair, or the constant: neither is a variable.
        let gap = self.of(left)?.minus(&self.of(right)?);
        Ok((relation, gap.minus(&Polynomial::constant(least))))
    }
}

fn is_never_negative(polynomial: &Polynomial) -> bool {
    polynomial.terms().all(|(_, coefficient)| coefficient > Number::ZERO)
}

/// `polynomial` with each indeterminate replaced by its `value`.
fn substitute(polynomial: &Polynomial, value: impl Fn(u32) -> Polynomial) -> Polynomial {
    let mut sum = Polynomial::default();
    for (monomial, coefficient) in polynomial.terms() {
        let mut product = Polynomial::constant(coefficient);
        for &indeterminate in monomial {
            product = product.times(&value(indeterminate));
        }
        sum = sum.plus(&product);
    }
    sum
}

/// What `expression` makes of the arguments of `symbol`, which count from 0.
fn polynomial(step: Step, symbol: &Symbol, expression: &Expression) -> Checked<Polynomial> {
    match expression {
        Expression::Integer { value } => Ok(Polynomial::constant(value.value())),
        Expression::Variable { index } => {
            Ok(Polynomial::indeterminate(order::index(step, symbol, *index)? as u32))
        }
        Expression::Sum { terms } => {
            let mut sum = Polynomial::default();
            for term in terms {
                sum = sum.plus(&polynomial(step, symbol, term)?);
            }
            Ok(sum)
        }
        Expression::Product { factors } => {
            let mut product = Polynomial::constant(Number::ONE);
            for factor in factors {
                product = product.times(&polynomial(step, symbol, factor)?);
            }
            Ok(product)
        }
        _ => Err(unsupported(step, &format!("<{}>", expression.tag()), symbol)),
    }
}
