//! An unknown linear interpretation in which the root of a pair may subtract an argument.

use super::goal::Claim;
use crate::search::first_order::orders::{Bounds, fresh_linear, integer, monomial, summands};
use crate::search::sat::{Bit, Circuit, Nat, Polynomial};
use finis_verify::internal::certificate::first_order::model::{
    Algebra, Domain, Expression, Interpret, Order,
};
use finis_verify::internal::terms::first_order::{Rule, Symbol, Term, Trs};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// What a claim says of its pair.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Weak,
    Strict,
    /// The left side is at least the lower bound.
    Bounded,
}

/// Whether a term counts for the value of the side that it is in, or against it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sign {
    Plus,
    Minus,
}

/// The root of a pair. Of the two factors of an argument at most one is not 0.
struct Root {
    constant: Nat,
    added: Vec<Nat>,
    subtracted: Vec<Nat>,
}

/// A factor times a term or, without one, a constant.
type Summand = (Nat, Option<Term>);

/// An inequality between two sums of natural numbers.
#[derive(Default)]
struct Balance {
    greater: Vec<Summand>,
    less: Vec<Summand>,
}

pub struct Ranking<'a> {
    circuit: &'a mut Circuit,
    trs: &'a Trs,
    bounds: Bounds,
    /// How far below 0 the lower bound lies.
    depth: u64,
    roots: IndexMap<Symbol, Root, FxBuildHasher>,
    symbols: IndexMap<Symbol, Polynomial, FxBuildHasher>,
    values: FxHashMap<Term, Polynomial>,
    /// Whether the rules of a symbol are usable in a direction.
    usable: IndexMap<(Symbol, Sign), Bit, FxBuildHasher>,
}

impl Balance {
    /// Adds a summand to the side of its `sign`, or cancels it from the other.
    fn add(&mut self, sign: Sign, summand: Summand) {
        let (own, other) = match sign {
            Sign::Plus => (&mut self.greater, &mut self.less),
            Sign::Minus => (&mut self.less, &mut self.greater),
        };
        match other.iter().position(|known| *known == summand) {
            Some(at) => drop(other.remove(at)),
            None => own.push(summand),
        }
    }
}

impl Sign {
    fn opposite(self) -> Self {
        if self == Self::Plus { Self::Minus } else { Self::Plus }
    }
}

fn root_of(side: &Term) -> &Symbol {
    side.root().expect("a side of a pair starts with a symbol")
}

impl<'a> Ranking<'a> {
    /// One in which the usable rules of `pairs` move each right side down.
    pub fn new(
        circuit: &'a mut Circuit,
        trs: &'a Trs,
        pairs: &[Rule],
        bounds: Bounds,
        depth: u64,
    ) -> Self {
        let mut ranking = Self {
            circuit,
            trs,
            bounds,
            depth,
            roots: IndexMap::default(),
            symbols: IndexMap::default(),
            values: FxHashMap::default(),
            usable: IndexMap::default(),
        };
        for side in pairs.iter().flat_map(Rule::sides) {
            ranking.add_root(root_of(side));
        }
        ranking.require_usable_rules(pairs);
        ranking
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        self.circuit
    }

    fn add_root(&mut self, symbol: &Symbol) {
        if self.roots.contains_key(symbol) {
            return;
        }
        let constant = self.circuit.fresh_number(self.bounds.1);
        let mut root = Root { constant, added: Vec::new(), subtracted: Vec::new() };
        for _ in 0..symbol.arity() {
            let factors = [(); 2].map(|()| self.circuit.fresh_number(self.bounds.0));
            let are_zero = factors.map(|factor| !self.circuit.is_positive(factor));
            self.circuit.require_any(are_zero);
            root.added.push(factors[0]);
            root.subtracted.push(factors[1]);
        }
        self.roots.insert(symbol.clone(), root);
    }

    fn polynomial(&mut self, symbol: &Symbol) -> Polynomial {
        let fresh = || fresh_linear(self.circuit, symbol.arity(), self.bounds);
        self.symbols.entry(symbol.clone()).or_insert_with(fresh).clone()
    }

    /// The value of a term below the root.
    fn value(&mut self, term: &Term) -> Polynomial {
        let app = match term {
            Term::Var(var) => return Polynomial::indeterminate(*var),
            Term::App(app) => app,
        };
        if let Some(known) = self.values.get(term) {
            return known.clone();
        }
        let args: Vec<_> = app.args.iter().map(|arg| self.value(arg)).collect();
        let value = self.polynomial(&app.symbol).compose(self.circuit, &Vec::from_iter(&args));
        self.values.insert(term.clone(), value.clone());
        value
    }

    /// A step must not increase what is added, nor decrease what is subtracted.
    fn require_usable_rules(&mut self, pairs: &[Rule]) {
        for rhs in pairs.iter().map(Rule::rhs) {
            for (index, arg) in rhs.args().iter().enumerate() {
                let root = &self.roots[root_of(rhs)];
                let factors =
                    [(Sign::Plus, root.added[index]), (Sign::Minus, root.subtracted[index])];
                for (sign, factor) in factors {
                    let is_regarded = self.circuit.is_positive(factor);
                    let covered = self.covers(arg, sign);
                    self.circuit.require_if(is_regarded, covered);
                }
            }
        }
        let trs = self.trs;
        let mut done = 0;
        while let Some(((symbol, sign), &is_usable)) = self.usable.get_index(done) {
            let sign = *sign;
            let flat = Term::flat(symbol.clone());
            for rule in trs.lhss().unifiable(&flat).map(|number| &trs.rules()[number]) {
                let [lhs, rhs] = rule.sides().map(|side| self.value(side));
                let oriented = match sign {
                    Sign::Plus => lhs.compare(self.circuit, &rhs, false),
                    Sign::Minus => rhs.compare(self.circuit, &lhs, false),
                };
                let covered = self.covers(rule.rhs(), sign);
                self.circuit.require_if(is_usable, oriented);
                self.circuit.require_if(is_usable, covered);
            }
            done += 1;
        }
    }

    /// Whether the rules of all regarded symbols of `term` are usable in this direction.
    fn covers(&mut self, term: &Term, sign: Sign) -> Bit {
        let Some(symbol) = term.root() else { return Bit::TRUE };
        let mut parts = Vec::new();
        if self.trs.defines(symbol) {
            let entry = self.usable.entry((symbol.clone(), sign));
            parts.push(*entry.or_insert_with(|| self.circuit.fresh()));
        }
        let polynomial = self.polynomial(symbol);
        for (index, arg) in term.args().iter().enumerate() {
            let is_regarded = polynomial.depends_on(self.circuit, index as u32);
            let below = self.covers(arg, sign);
            parts.push(self.circuit.implies(is_regarded, below));
        }
        self.circuit.all(parts)
    }

    fn add_side(&self, balance: &mut Balance, sign: Sign, side: &Term) {
        let root = &self.roots[root_of(side)];
        balance.add(sign, (root.constant, None));
        for (index, arg) in side.args().iter().enumerate() {
            balance.add(sign, (root.added[index], Some(arg.clone())));
            balance.add(sign.opposite(), (root.subtracted[index], Some(arg.clone())));
        }
    }

    /// Adds the left side of a claim, less its right side if that counts.
    fn add_claim(&self, balance: &mut Balance, sign: Sign, claim: &Claim, kind: Kind) {
        self.add_side(balance, sign, &claim.lhs);
        if kind != Kind::Bounded {
            self.add_side(balance, sign.opposite(), &claim.rhs);
        }
    }

    fn total(&mut self, summands: &[Summand]) -> Polynomial {
        let mut total = Polynomial::default();
        for (factor, term) in summands {
            let value = match term {
                Some(term) => self.value(term),
                None => Polynomial::constant(Nat::ONE),
            };
            total.add_scaled(self.circuit, *factor, &value);
        }
        total
    }

    fn weigh(&mut self, balance: &Balance, strict: bool) -> Bit {
        let greater = self.total(&balance.greater);
        let less = self.total(&balance.less);
        greater.compare(self.circuit, &less, strict)
    }

    /// Whether `claim` holds for all values of its variables.
    pub fn holds(&mut self, claim: &Claim, kind: Kind) -> Bit {
        let mut balance = Balance::default();
        self.add_claim(&mut balance, Sign::Plus, claim, kind);
        if kind == Kind::Bounded {
            balance.add(Sign::Plus, (self.circuit.constant(self.depth), None));
        }
        self.weigh(&balance, kind == Kind::Strict)
    }

    /// Whether `claim` holds by at least the margin of `fact`.
    pub fn follows(&mut self, fact: &Claim, claim: &Claim, kind: Kind) -> Bit {
        let mut balance = Balance::default();
        self.add_claim(&mut balance, Sign::Plus, claim, kind);
        self.add_claim(&mut balance, Sign::Minus, fact, kind);
        self.weigh(&balance, false)
    }

    /// The interpretation of the latest solution, with the lower bound for `floor`.
    pub fn decode(&self, floor: &Symbol) -> Order {
        let entry = |symbol: &Symbol, mut terms: Vec<Expression>| {
            let value = if terms.len() == 1 { terms.remove(0) } else { Expression::Sum { terms } };
            Interpret { symbol: symbol.clone(), value }
        };
        let mut entries = Vec::new();
        for (symbol, root) in &self.roots {
            let mut terms = Vec::new();
            for (index, (&added, &subtracted)) in
                root.added.iter().zip(&root.subtracted).enumerate()
            {
                let factor = self.number(added) - self.number(subtracted);
                terms.extend((factor != 0).then(|| monomial(integer(factor), &[index])));
            }
            if terms.is_empty() || self.number(root.constant) > 0 {
                terms.push(integer(self.number(root.constant)));
            }
            entries.push(entry(symbol, terms));
        }
        for (symbol, polynomial) in &self.symbols {
            entries.push(entry(symbol, summands(self.circuit, polynomial)));
        }
        entries.push(entry(floor, vec![integer(-i128::from(self.depth))]));
        let algebra = Algebra::Polynomial { domain: Domain::Integers, degree: 1.into() };
        Order::Interpretation { algebra, entries }
    }

    fn number(&self, number: Nat) -> i128 {
        self.circuit.number(number).into()
    }
}
