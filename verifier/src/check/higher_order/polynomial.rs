//! Higher-order polynomial interpretations as a reduction pair.
//!
//! **Theorem** (Fuhs and Kop, RTA 2012). Let `s ≥ t` if the value of `s` is at least that of `t` for
//! all weakly monotone values of the unknowns, and `s > t` if it is always greater. This is a
//! reduction pair, whatever the symbols' polynomials are. [`evaluate`](super::evaluate) says why.
//!
//! A value is a polynomial in atoms `F(p1,…,pn)`. Unknown functions are weakly monotone, so an atom
//! is at least another of the same unknown if its arguments are. A polynomial is at least another
//! if its coefficients can be shared out so that each monomial of the other is covered.

use super::evaluate::{Algebra, Atom, Evaluator};
use super::marked::{Marked, Root};
use super::purpose::Use;
use super::supply::Supply;
use crate::base::limits::{descend, spend};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use crate::certificate::higher_order::model::{self, Interpret};
use crate::check::decrease::Decrease;
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Signature, Term, Type};
use rustc_hash::{FxHashMap, FxHashSet};

/// Exact arithmetic. The indeterminates of its polynomials are indices of atoms.
#[derive(Default)]
pub struct Exact<'a> {
    /// Each symbol's polynomial, and the indices of the arguments that occur in it.
    symbols: FxHashMap<Marked, (&'a model::Polynomial, FxHashSet<usize>)>,
    pub atoms: Vec<Atom<Polynomial>>,
    indices: FxHashMap<Atom<Polynomial>, u32>,
    /// For two atoms that were compared, whether the first is at least the second.
    covering: FxHashMap<(u32, u32), bool>,
}

impl<'a> Algebra<'a> for Exact<'a> {
    type Number = Polynomial;
    fn polynomial(&self, symbol: &Marked) -> Option<&'a model::Polynomial> {
        self.symbols.get(symbol).map(|(polynomial, _)| *polynomial)
    }
    fn constant(&mut self, value: usize) -> Polynomial {
        Polynomial::constant(Number::from(value as i128))
    }
    fn add(&mut self, a: Polynomial, b: &Polynomial) -> Polynomial {
        // The charge for `a` stands for the copies that are made of it.
        spend(a.terms().len());
        a.plus(b)
    }
    fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        a.times(b)
    }
    fn atom(&mut self, atom: Atom<Polynomial>) -> Polynomial {
        let index = self.indices.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() as u32 - 1
        });
        Polynomial::indeterminate(*index)
    }
}

pub struct Interpretation<'a>(pub Evaluator<Exact<'a>>);

impl<'a> Interpretation<'a> {
    pub fn new(
        step: Step,
        entries: &'a [Interpret],
        signature: &Signature,
        purpose: Use,
    ) -> Checked<Self> {
        let mut symbols = FxHashMap::default();
        for entry in entries {
            let symbol = Marked::named(step, signature, &entry.name)?;
            let regarded = regarded_arguments(step, &symbol, &entry.value)?;
            insert_once(
                step,
                &mut symbols,
                symbol,
                (&entry.value, regarded),
                Condition::ListedTwice,
            )?;
        }
        Ok(Self(Evaluator::new(Exact { symbols, ..Exact::default() }, purpose)))
    }

    /// Whether argument `index` occurs in the polynomial of `symbol`. Without one, that is 0.
    pub fn regards(&self, symbol: &Marked, index: usize) -> bool {
        self.0.algebra.symbols.get(symbol).is_some_and(|(_, regarded)| regarded.contains(&index))
    }

    pub fn compare(&mut self, [lhs, rhs]: [&Term; 2], root: Root) -> Decrease {
        let large = self.0.value(lhs, root);
        let small = self.0.value(rhs, root);
        if !self.0.algebra.at_least(&large, &small, 0) {
            return Decrease::None;
        }
        // A constant covers no other monomial, so what is left of it is a true gap.
        if large.constant_part() > small.constant_part() {
            Decrease::Strict
        } else {
            Decrease::Weak
        }
    }
}

/// Checks that `polynomial` fits the type of `symbol`. Returns the indices of the arguments in it.
fn regarded_arguments(
    step: Step,
    symbol: &Marked,
    polynomial: &model::Polynomial,
) -> Checked<FxHashSet<usize>> {
    let arities: Vec<usize> = symbol.symbol.ty.inputs().map(Type::arity).collect();
    let mut regarded = FxHashSet::default();
    let mut pending = vec![polynomial];
    while let Some(part) = pending.pop() {
        match part {
            model::Polynomial::Constant { .. } => {}
            model::Polynomial::Sum { terms } => pending.extend(terms),
            model::Polynomial::Product { factors } => pending.extend(factors),
            model::Polynomial::Argument { position, args } => {
                // The symbol has this argument.
                let exists = (1..=arities.len()).contains(position);
                step.require(exists, symbol, Condition::NoSuchArgument)?;
                // The argument takes as many operands as it is given.
                let index = position - 1;
                step.require(args.len() <= arities[index], symbol, Condition::NoSuchArgument)?;
                regarded.insert(index);
                pending.extend(args);
            }
        }
    }
    Ok(regarded)
}

impl Exact<'_> {
    /// Whether `large ≥ small` for all values of the unknowns. It errs towards no.
    fn at_least(&mut self, large: &Polynomial, small: &Polynomial, depth: usize) -> bool {
        descend(4 * depth);
        // Equal monomials cancel. Each that then lacks must be paid for by spare ones that cover it.
        let difference = large.clone().minus(small);
        let (spare, lacking): (Vec<_>, Vec<_>) =
            difference.terms().partition(|(_, coefficient)| *coefficient > Number::ZERO);
        let mut supply =
            Supply::new(spare.iter().map(|(_, coefficient)| coefficient.clone()).collect());
        for (monomial, coefficient) in lacking {
            let mut sources = Vec::new();
            for (source, (candidate, _)) in spare.iter().enumerate() {
                if self.covers(candidate, monomial, depth) {
                    sources.push(source);
                }
            }
            if !supply.meet(-coefficient, sources) {
                return false;
            }
        }
        true
    }

    /// Whether the factors can be paired so that each of `large` is at least its partner.
    fn covers(&mut self, large: &[u32], small: &[u32], depth: usize) -> bool {
        descend(4 * depth);
        spend(large.len());
        // A factor without a partner may be 0, or as large as one likes.
        if large.len() != small.len() {
            return false;
        }
        let Some((&first, rest)) = small.split_first() else {
            return true;
        };
        for (index, &partner) in large.iter().enumerate() {
            if self.atom_covers(partner, first, depth + 1) {
                let others = [&large[..index], &large[index + 1..]].concat();
                if self.covers(&others, rest, depth + 1) {
                    return true;
                }
            }
        }
        false
    }

    /// Whether the atom with the index `large` is at least that with the index `small`.
    fn atom_covers(&mut self, large: u32, small: u32, depth: usize) -> bool {
        if large == small {
            return true;
        }
        // Both are the same function, and give their arguments in the same variables.
        let upper = &self.atoms[large as usize];
        let lower = &self.atoms[small as usize];
        let shape = |atom: &Atom<Polynomial>| (atom.unknown, atom.level, atom.args.len());
        if shape(upper) != shape(lower) {
            return false;
        }
        if let Some(known) = self.covering.get(&(large, small)) {
            return *known;
        }
        // That function is weakly monotone, so the arguments decide.
        let pairs: Vec<_> = upper.args.iter().cloned().zip(lower.args.iter().cloned()).collect();
        let covers = pairs.iter().all(|(upper, lower)| self.at_least(upper, lower, depth + 1));
        self.covering.insert((large, small), covers);
        covers
    }
}
