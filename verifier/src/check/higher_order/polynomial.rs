//! Higher-order polynomial interpretations as a reduction pair.
//!
//! A value is a polynomial in atoms `F(p1,…,pn)`. Unknown functions are weakly monotone, so an atom
//! is at least another of the same unknown if its arguments are. A polynomial is at least another
//! if its coefficients can be shared out so that each monomial of the other is covered.

use super::descent::Change;
use super::evaluate::{Algebra, Atom, Evaluator};
use super::marked::Marked;
use super::purpose::Use;
use super::table;
use crate::base::limits::{descend, spend};
use crate::base::number::Number;
use crate::base::polynomial::{Monomial, Polynomial};
use crate::certificate::higher_order::model::{self, Interpret};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Signature, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Exact arithmetic. The indeterminates of its polynomials are indices of atoms.
#[derive(Default)]
pub struct Exact<'a> {
    /// Each symbol's polynomial, and the indices of the arguments that occur in it.
    symbols: FxHashMap<Marked, (&'a model::Polynomial, FxHashSet<usize>)>,
    pub atoms: Vec<Atom<Polynomial>>,
    indices: FxHashMap<Atom<Polynomial>, u32>,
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
        Polynomial::indeterminate(*self.indices.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push(atom.clone());
            self.atoms.len() as u32 - 1
        }))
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
        let entry = |entry: &'a Interpret| {
            let symbol = Marked::named(step, signature, &entry.name)?;
            let arities: Vec<usize> =
                symbol.symbol.ty.inputs().map(|input| input.arity()).collect();
            let (mut pending, mut regarded) = (vec![&entry.value], FxHashSet::default());
            while let Some(polynomial) = pending.pop() {
                match polynomial {
                    model::Polynomial::Constant { .. } => {}
                    model::Polynomial::Sum { terms: parts }
                    | model::Polynomial::Product { factors: parts } => pending.extend(parts),
                    model::Polynomial::Argument { position, args } => {
                        let arity = position.checked_sub(1).and_then(|index| arities.get(index));
                        step.require(
                            arity.is_some_and(|arity| args.len() <= *arity),
                            &symbol,
                            Condition::NoSuchArgument,
                        )?;
                        regarded.insert(position - 1);
                        pending.extend(args);
                    }
                }
            }
            Ok((symbol, (&entry.value, regarded)))
        };
        let symbols = table(step, entries.iter().map(entry))?;
        Ok(Self(Evaluator::new(Exact { symbols, ..Exact::default() }, purpose)))
    }

    pub fn regards(&self, symbol: &Marked, index: usize) -> bool {
        self.0.algebra.symbols.get(symbol).is_some_and(|(_, regarded)| regarded.contains(&index))
    }

    pub fn compare(&mut self, sides: [&Term; 2], marked: bool) -> Change {
        let [large, small] = sides.map(|side| self.0.value(side, marked));
        if !self.0.algebra.at_least(&large, &small, 0) {
            Change::Unknown
        } else if large.constant_part() > small.constant_part() {
            Change::Smaller
        } else {
            Change::Same
        }
    }
}

impl Exact<'_> {
    fn at_least(&mut self, large: &Polynomial, small: &Polynomial, depth: usize) -> bool {
        descend(4 * depth);
        let difference = large.clone().minus(small);
        let (spare, lacking): (Vec<_>, Vec<_>) =
            difference.terms().partition(|(_, k)| *k > Number::ZERO);
        let mut supply =
            Supply { spare: spare.iter().map(|(_, k)| k.clone()).collect(), ..Supply::default() };
        lacking.iter().all(|(monomial, coefficient)| {
            let sources =
                (0..spare.len()).filter(|&i| self.covers(spare[i].0.clone(), monomial, depth));
            supply.meet(-coefficient.clone(), sources.collect())
        })
    }

    /// Whether the factors can be paired so that each of `large` is at least its partner.
    fn covers(&mut self, large: Monomial, small: &[u32], depth: usize) -> bool {
        descend(4 * depth);
        spend(large.len());
        let Some((&first, rest)) = small.split_first().filter(|_| large.len() == small.len())
        else {
            return large.len() == small.len();
        };
        (0..large.len()).any(|index| {
            let others = [&large[..index], &large[index + 1..]].concat();
            self.atom_covers(large[index], first, depth + 1) && self.covers(others, rest, depth + 1)
        })
    }

    fn atom_covers(&mut self, large: u32, small: u32, depth: usize) -> bool {
        let [a, b] = [large, small].map(|index| &self.atoms[index as usize]);
        if large == small
            || (a.unknown, a.level, a.args.len()) != (b.unknown, b.level, b.args.len())
        {
            return large == small;
        }
        if let Some(known) = self.covering.get(&(large, small)) {
            return *known;
        }
        let pairs: Vec<_> = a.args.iter().cloned().zip(b.args.iter().cloned()).collect();
        let covers = pairs.iter().all(|(a, b)| self.at_least(a, b, depth + 1));
        self.covering.insert((large, small), covers);
        covers
    }
}

/// Shares out the coefficients of some monomials among demands, by augmenting paths.
#[derive(Default)]
struct Supply {
    /// What each source has left.
    spare: Vec<Number>,
    /// For each demand so far, the sources that may serve it, and what it has from each.
    demands: Vec<Vec<(usize, Number)>>,
}

impl Supply {
    /// Adds a demand that the `sources` may serve, and tells whether all can still be met.
    fn meet(&mut self, mut amount: Number, sources: Vec<usize>) -> bool {
        self.demands.push(sources.into_iter().map(|source| (source, Number::ZERO)).collect());
        while amount > Number::ZERO {
            spend(self.spare.len());
            let Some(got) = self.augment(
                self.demands.len() - 1,
                amount.clone(),
                &mut vec![false; self.spare.len()],
                0,
            ) else {
                return false;
            };
            amount -= got;
        }
        true
    }

    /// Gives `demand` up to `amount` more, moving other demands to other sources if need be.
    fn augment(
        &mut self,
        demand: usize,
        amount: Number,
        seen: &mut [bool],
        depth: usize,
    ) -> Option<Number> {
        descend(depth);
        (0..self.demands[demand].len()).find_map(|slot| {
            spend(self.demands.len());
            let source = self.demands[demand][slot].0;
            if std::mem::replace(&mut seen[source], true) {
                return None;
            }
            let got = if self.spare[source] > Number::ZERO {
                let got = amount.clone().min(self.spare[source].clone());
                self.spare[source] -= got.clone();
                got
            } else {
                (0..self.demands.len()).find_map(|other| {
                    let held = self.demands[other]
                        .iter()
                        .position(|(it, k)| *it == source && *k > Number::ZERO)?;
                    let got = self.augment(
                        other,
                        amount.clone().min(self.demands[other][held].1.clone()),
                        seen,
                        depth + 1,
                    )?;
                    self.demands[other][held].1 -= got.clone();
                    Some(got)
                })?
            };
            self.demands[demand][slot].1 += got.clone();
            Some(got)
        })
    }
}
