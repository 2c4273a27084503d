//! Polynomials with unknown coefficients, one for each symbol.

use crate::search::sat::{Circuit, Nat};
use finis_verify::internal::certificate::higher_order::model::Polynomial;
use finis_verify::internal::check::higher_order::marked::Marked;
use finis_verify::internal::terms::higher_order::Type;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// How rich a template is. With `x`, `y` for numbers and `F`, `G` for functions among the
/// arguments, and `l` for a sum of numbers, each adds to the one before:
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Degree {
    /// `1`, `x` and `F(l)`;
    Linear,
    /// `x·F(l)` and `F(0)`;
    Products,
    /// `x·y`, for defined symbols;
    Quadratic,
    /// `F(l + G(l))` and `F(l)·G(l)`, in place of `x·y`.
    Nested,
}

pub struct Template {
    /// Its constants are indices into [`Templates::unknowns`].
    pub polynomial: Polynomial,
    /// For each argument, the coefficients that it stands next to.
    pub coefficients: Vec<Vec<Nat>>,
}

pub struct Templates {
    pub symbols: IndexMap<Marked, Template, FxBuildHasher>,
    pub unknowns: Vec<Nat>,
}

struct Builder<'b> {
    circuit: &'b mut Circuit,
    unknowns: &'b mut Vec<Nat>,
    types: Vec<&'b Type>,
    coefficients: Vec<Vec<Nat>>,
}

fn argument(index: usize) -> Polynomial {
    Polynomial::Argument { position: index + 1, args: Vec::new() }
}

impl Builder<'_> {
    /// An unknown up to `bound` times the `factors`, which are arguments.
    fn term(&mut self, bound: u64, mut factors: Vec<Polynomial>) -> Polynomial {
        let unknown = self.circuit.fresh_number(bound);
        for factor in &factors {
            let Polynomial::Argument { position, args } = factor else { continue };
            let passed = args.iter().filter_map(|arg| {
                if let Polynomial::Argument { position, .. } = arg { Some(position) } else { None }
            });
            passed
                .chain([position])
                .for_each(|position| self.coefficients[position - 1].push(unknown));
        }
        self.unknowns.push(unknown);
        factors.insert(0, Polynomial::Constant { value: self.unknowns.len() - 1 });
        Polynomial::Product { factors }
    }

    fn indices(&self, of_sort: bool) -> Vec<usize> {
        (0..self.types.len()).filter(|&index| self.types[index].is_sort() == of_sort).collect()
    }

    /// The function argument at `index`, applied to sums of the numbers and of the `inner` calls.
    fn call(&mut self, index: usize, inner: &[Polynomial]) -> Polynomial {
        let inputs = self.types[index].inputs();
        let arg = |input: &Type| {
            if let Some(same) =
                self.indices(false).into_iter().find(|&other| self.types[other] == input)
            {
                return argument(same);
            }
            let parts = self.indices(true).into_iter().map(argument).chain(inner.iter().cloned());
            let factors = parts.map(|part| vec![part]).chain([Vec::new()]);
            Polynomial::Sum { terms: factors.map(|factors| self.term(1, factors)).collect() }
        };
        Polynomial::Argument { position: index + 1, args: inputs.map(arg).collect() }
    }

    fn polynomial(&mut self, degree: Degree, bound: u64, is_defined: bool) -> Polynomial {
        let (numbers, functions) =
            (Vec::from_iter(self.indices(true).into_iter().map(argument)), self.indices(false));
        let calls: Vec<Polynomial> = functions.iter().map(|&index| self.call(index, &[])).collect();
        let mut monomials: Vec<Vec<Polynomial>> =
            numbers.iter().chain(&calls).map(|factor| vec![factor.clone()]).collect();
        let pairs = |factors: &[Polynomial]| {
            let with_later = |first: usize| {
                factors[first..]
                    .iter()
                    .map(move |second| vec![factors[first].clone(), second.clone()])
            };
            (0..factors.len()).flat_map(with_later).collect::<Vec<_>>()
        };
        if degree >= Degree::Products {
            monomials.extend(
                calls.iter().flat_map(|call| {
                    numbers.iter().map(|number| vec![number.clone(), call.clone()])
                }),
            );
            monomials.extend(functions.iter().map(|&index| vec![argument(index)]));
        }
        if degree == Degree::Quadratic && is_defined {
            monomials.extend(pairs(&numbers));
        }
        if degree == Degree::Nested {
            monomials.extend(functions.iter().map(|&index| vec![self.call(index, &calls)]));
            monomials.extend(pairs(&calls));
        }
        let mut terms: Vec<Polynomial> =
            monomials.into_iter().map(|factors| self.term(bound, factors)).collect();
        terms.push(self.term(bound + 1, Vec::new()));
        Polynomial::Sum { terms }
    }
}

impl Templates {
    /// Templates for `symbols`, each given with whether it is defined.
    pub fn new(
        circuit: &mut Circuit,
        symbols: IndexMap<Marked, bool, FxBuildHasher>,
        degree: Degree,
        bound: u64,
    ) -> Self {
        let mut unknowns = Vec::new();
        let template = |(symbol, is_defined): (Marked, bool)| {
            let types: Vec<&Type> = symbol.symbol.ty.inputs().collect();
            let mut builder = Builder {
                circuit,
                unknowns: &mut unknowns,
                coefficients: vec![Vec::new(); types.len()],
                types,
            };
            let polynomial = builder.polynomial(degree, bound, is_defined);
            let template = Template { polynomial, coefficients: builder.coefficients };
            (symbol, template)
        };
        Self { symbols: symbols.into_iter().map(template).collect(), unknowns }
    }

    /// A template's `polynomial` in the solution, simplified. `None` stands for 0.
    pub fn solved(&self, circuit: &Circuit, polynomial: &Polynomial) -> Option<Polynomial> {
        let (one, zero) = (Polynomial::Constant { value: 1 }, Polynomial::Constant { value: 0 });
        let single_or =
            |mut parts: Vec<Polynomial>, many: fn(Vec<Polynomial>) -> Polynomial| match parts.len()
            {
                0 | 1 => parts.pop(),
                _ => Some(many(parts)),
            };
        match polynomial {
            Polynomial::Constant { value } => {
                Some(Polynomial::Constant { value: circuit.number(self.unknowns[*value]) as usize })
                    .filter(|it| *it != zero)
            }
            Polynomial::Sum { terms } => single_or(
                terms.iter().filter_map(|term| self.solved(circuit, term)).collect(),
                |terms| Polynomial::Sum { terms },
            ),
            Polynomial::Product { factors } => {
                let mut factors: Vec<_> = factors
                    .iter()
                    .map(|factor| self.solved(circuit, factor))
                    .collect::<Option<_>>()?;
                factors.retain(|factor| *factor != one);
                single_or(factors, |factors| Polynomial::Product { factors }).or(Some(one))
            }
            Polynomial::Argument { position, args } => {
                let args = args
                    .iter()
                    .map(|arg| self.solved(circuit, arg).unwrap_or(zero.clone()))
                    .collect();
                Some(Polynomial::Argument { position: *position, args })
            }
        }
    }
}
