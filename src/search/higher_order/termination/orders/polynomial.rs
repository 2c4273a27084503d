//! Higher-order polynomial interpretations as constraints. Terms are evaluated as the verifier
//! evaluates them, with coefficients that are numbers in a circuit.

use super::Encoding;
use super::template::Templates;
use crate::search::sat::{Bit, Circuit, Nat, Polynomial};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::base::polynomial::Monomial;
use finis_verify::internal::certificate::higher_order::model::{self, Interpret, Order};
use finis_verify::internal::check::higher_order::evaluate::{Algebra, Atom, Evaluator};
use finis_verify::internal::check::higher_order::marked::{Marked, Root};
use finis_verify::internal::check::higher_order::purpose::Use;
use finis_verify::internal::terms::higher_order::Term;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub struct Symbolic<'a> {
    circuit: &'a mut Circuit,
    templates: &'a Templates,
    atoms: IndexSet<Atom<Polynomial>, FxBuildHasher>,
    /// For each atom, the first one of the same unknown. Only such atoms are comparable.
    families: Vec<u32>,
    first: FxHashMap<Atom<()>, u32>,
    covering: FxHashMap<(u32, u32), Bit>,
}

impl<'a> Algebra<'a> for Symbolic<'a> {
    type Number = Polynomial;
    fn polynomial(&self, symbol: &Marked) -> Option<&'a model::Polynomial> {
        self.templates.symbols.get(symbol).map(|template| &template.polynomial)
    }
    fn constant(&mut self, index: usize) -> Polynomial {
        Polynomial::constant(self.templates.unknowns[index])
    }
    fn add(&mut self, mut a: Polynomial, b: &Polynomial) -> Polynomial {
        a.add_scaled(self.circuit, Nat::ONE, b);
        a
    }
    fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Polynomial {
        a.times(self.circuit, b)
    }
    fn atom(&mut self, atom: Atom<Polynomial>) -> Polynomial {
        let family =
            Atom { unknown: atom.unknown, level: atom.level, args: vec![(); atom.args.len()] };
        let (index, is_new) = self.atoms.insert_full(atom);
        if is_new {
            self.families.push(*self.first.entry(family).or_insert(index as u32));
        }
        Polynomial::indeterminate(index as u32)
    }
}

type Terms<'p> = Vec<(&'p Monomial, Nat)>;

impl Symbolic<'_> {
    fn at_least(&mut self, large: &Polynomial, small: &Polynomial) -> Bit {
        let mut groups = IndexMap::<Monomial, [Terms; 2], FxBuildHasher>::default();
        for (side, polynomial) in [large, small].into_iter().enumerate() {
            for (monomial, coefficient) in polynomial.terms() {
                let mut family: Monomial =
                    monomial.iter().map(|&atom| self.families[atom as usize]).collect();
                family.sort_unstable();
                groups.entry(family).or_default()[side].push((monomial, coefficient));
            }
        }
        let covered: Vec<Bit> =
            groups.values().map(|[supply, demand]| self.shares_out(supply, demand)).collect();
        self.circuit.all(covered)
    }

    /// Whether the coefficients of `supply` can be shared out to cover those of `demand`.
    fn shares_out(&mut self, supply: &Terms, demand: &Terms) -> Bit {
        let (mut conditions, mut received) = (Vec::new(), vec![Nat::ZERO; demand.len()]);
        for &(source, available) in supply {
            let mut given = Nat::ZERO;
            for (&(target, wanted), received) in demand.iter().zip(&mut received) {
                let share = match (supply.len(), demand.len()) {
                    (_, 1) => available,
                    (1, _) => wanted,
                    _ => self.circuit.fresh_number(
                        self.circuit.bound(available).min(self.circuit.bound(wanted)).min(7),
                    ),
                };
                let covers = self.covers(source.clone(), target);
                let useful = self.circuit.when(covers, share);
                (given, *received) =
                    (self.circuit.add(given, share), self.circuit.add(*received, useful));
            }
            conditions.push(self.circuit.at_least(available, given));
        }
        conditions.extend(
            demand
                .iter()
                .zip(received)
                .map(|(&(_, wanted), received)| self.circuit.at_least(received, wanted)),
        );
        self.circuit.all(conditions)
    }

    /// Whether the factors can be paired so that each of `large` is at least its partner.
    fn covers(&mut self, large: Monomial, small: &[u32]) -> Bit {
        spend(16 + large.len());
        let Some((&first, rest)) = small.split_first().filter(|_| large != small) else {
            return Bit::TRUE;
        };
        let mut ways = Vec::new();
        for (index, &atom) in large.iter().enumerate() {
            if self.families[atom as usize] == self.families[first as usize]
                && !large[..index].contains(&atom)
            {
                let (own, others) = (
                    self.atom_covers(atom, first),
                    self.covers([&large[..index], &large[index + 1..]].concat(), rest),
                );
                ways.push(self.circuit.and(own, others));
            }
        }
        self.circuit.any(ways)
    }

    fn atom_covers(&mut self, large: u32, small: u32) -> Bit {
        if let Some(known) =
            self.covering.get(&(large, small)).copied().or((large == small).then_some(Bit::TRUE))
        {
            return known;
        }
        let [a, b] = [large, small].map(|index| self.atoms[index as usize].args.clone());
        let args: Vec<Bit> = a.iter().zip(&b).map(|(a, b)| self.at_least(a, b)).collect();
        let covers = self.circuit.all(args);
        self.covering.insert((large, small), covers);
        covers
    }
}

pub struct Encoder<'a>(Evaluator<Symbolic<'a>>);

impl<'a> Encoder<'a> {
    pub fn new(circuit: &'a mut Circuit, templates: &'a Templates, purpose: Use) -> Self {
        let (atoms, families, first, covering) = Default::default();
        Self(Evaluator::new(
            Symbolic { circuit, templates, atoms, families, first, covering },
            purpose,
        ))
    }
}

impl Encoding for Encoder<'_> {
    fn circuit(&mut self) -> &mut Circuit {
        self.0.algebra.circuit
    }

    fn regards(&mut self, symbol: &Marked, index: usize) -> Bit {
        let Some(template) = self.0.algebra.templates.symbols.get(symbol) else {
            return Bit::FALSE;
        };
        let coefficients = &template.coefficients[index];
        let positive: Vec<Bit> = coefficients
            .iter()
            .map(|&coefficient| self.circuit().is_positive(coefficient))
            .collect();
        self.circuit().any(positive)
    }

    fn compare(&mut self, sides: [&Term; 2], marked: bool) -> [Bit; 2] {
        let root = if marked { Root::Marked } else { Root::Plain };
        let [large, small] = sides.map(|side| self.0.value(side, root));
        let weak = self.0.algebra.at_least(&large, &small);
        [weak, self.circuit().greater(large.coefficient(&[]), small.coefficient(&[]))]
    }

    fn decode(&self) -> Order {
        let Symbolic { circuit, templates, .. } = &self.0.algebra;
        let entries = templates.symbols.iter().filter_map(|(symbol, template)| {
            Some(Interpret {
                name: symbol.name(),
                value: templates.solved(circuit, &template.polynomial)?,
            })
        });
        Order::Polynomial { entries: entries.collect() }
    }
}
