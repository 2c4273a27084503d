//! The value of a term under a higher-order polynomial interpretation (Fuhs and Kop, RTA 2012).
//!
//! Every sort is ℕ, and an arrow type is the weakly monotone functions, ordered pointwise. A
//! symbol's polynomial has coefficients in ℕ, so it is weakly monotone. An abstraction is the
//! function, and a metavariable any weakly monotone function of what it substitutes.
//!
//! For pairs, an application is the function's value, so β keeps the value. For rule removal, it is
//! that plus the least value of the argument. Then β never raises the value, and every context is
//! strictly monotone, whatever the polynomials are.
//!
//! For collapsing pairs, a subterm with a variable that is bound outside it is *tagged*: it also
//! adds the value of its marked copy, and the least values of its tagged arguments. So the value of
//! `M[t]` bounds that of every call that the substitution can make, and a step outside
//! abstractions, which tags nothing new in the values of metavariables, never raises a value.

use super::marked::Marked;
use super::purpose::Use;
use crate::base::limits::{descend, spend};
use crate::certificate::higher_order::model::Polynomial;
use crate::terms::higher_order::{Head, Term, Type};
use std::rc::Rc;

/// An unknown number or function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    Meta(usize),
    /// The variable of an enclosing function, by the number of such variables around it.
    Level(usize),
}

/// An unknown applied to all its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom<N> {
    pub unknown: Unknown,
    /// If an argument is a function, it is given as its value at the variables from this level on.
    pub level: Option<usize>,
    pub args: Vec<N>,
}

/// The arithmetic in which terms are evaluated.
pub trait Algebra<'a> {
    type Number: Clone + Default;
    /// The polynomial of a symbol; without one it is 0.
    fn polynomial(&self, symbol: &Marked) -> Option<&'a Polynomial>;
    fn constant(&mut self, value: usize) -> Self::Number;
    fn add(&mut self, a: Self::Number, b: &Self::Number) -> Self::Number;
    fn multiply(&mut self, a: &Self::Number, b: &Self::Number) -> Self::Number;
    fn atom(&mut self, atom: Atom<Self::Number>) -> Self::Number;
}

/// A number, plus a function unless the value is constant in all its arguments.
#[derive(Clone, Default)]
struct Value<N> {
    number: N,
    function: Option<Rc<Function<N>>>,
}

/// The values of the variables in scope, the innermost first.
struct Scope<N>(Value<N>, Option<Rc<Scope<N>>>);

enum Function<N> {
    Lambda(Option<Rc<Scope<N>>>, Term),
    /// A head of this type that lacks arguments, and those that it has.
    Partial(Callee, Type, Vec<Value<N>>),
}

#[derive(Clone)]
enum Callee {
    Symbol(Marked),
    Unknown(Unknown),
}

pub struct Evaluator<A> {
    pub algebra: A,
    purpose: Use,
    /// The number of [`Unknown::Level`]s in scope.
    level: usize,
    /// The depth of recursion.
    depth: usize,
}

fn constant<N>(number: N) -> Value<N> {
    Value { number, function: None }
}

impl<'a, A: Algebra<'a>> Evaluator<A> {
    pub fn new(algebra: A, purpose: Use) -> Self {
        Self { algebra, purpose, level: 0, depth: 0 }
    }

    /// The value of a closed term, at unknown arguments if it takes any.
    pub fn value(&mut self, term: &Term, marked: bool) -> A::Number {
        let value = self.evaluate(term, marked, &None);
        self.at_unknowns(value, term.ty())
    }

    fn evaluate(
        &mut self,
        term: &Term,
        marked: bool,
        scope: &Option<Rc<Scope<A::Number>>>,
    ) -> Value<A::Number> {
        self.depth += 1;
        descend(self.depth);
        let mut value = match term.head() {
            Head::Symbol(symbol) => {
                let callee = Callee::Symbol(Marked { symbol: symbol.clone(), marked });
                self.call(callee, term.head_type().clone(), Vec::new())
            }
            Head::Bound(index, _) => {
                spend(*index);
                let mut binders = std::iter::successors(scope.as_ref(), |scope| scope.1.as_ref());
                binders.nth(*index).expect("the term is closed").0.clone()
            }
            Head::Meta(index, _, inner) => {
                let ty = Type::function(
                    inner.iter().map(|arg| arg.ty().clone()),
                    term.head_type().clone(),
                );
                let args = inner.iter().map(|arg| self.evaluate(arg, false, scope)).collect();
                self.call(Callee::Unknown(Unknown::Meta(*index)), ty, args)
            }
            Head::Lambda(_, body) => {
                let function = Some(Rc::new(Function::Lambda(scope.clone(), body.clone())));
                Value { number: A::Number::default(), function }
            }
        };
        let is_tagged = self.purpose == Use::CollapsingPairs && term.loose_bound() > 0;
        let mut copy = term.symbol().filter(|_| is_tagged).map(|symbol| {
            let callee = Callee::Symbol(Marked { symbol: symbol.clone(), marked: true });
            self.call(callee, term.head_type().clone(), Vec::new())
        });
        for arg in term.args() {
            let is_added = self.purpose == Use::RuleRemoval || (is_tagged && arg.loose_bound() > 0);
            let arg = self.evaluate(arg, false, scope);
            if is_added {
                let least = self.least(arg.clone());
                value.number = self.algebra.add(value.number, &least);
            }
            copy = copy.map(|copy| self.apply(copy, arg.clone()));
            value = self.apply(value, arg);
        }
        if let Some(copy) = copy {
            value.number = self.algebra.add(value.number, &copy.number);
        }
        self.depth -= 1;
        value
    }

    fn apply(&mut self, value: Value<A::Number>, arg: Value<A::Number>) -> Value<A::Number> {
        self.depth += 1;
        descend(self.depth / 2);
        let mut result = match value.function.as_deref() {
            None => Value::default(),
            Some(Function::Lambda(scope, body)) => {
                self.evaluate(body, false, &Some(Rc::new(Scope(arg, scope.clone()))))
            }
            Some(Function::Partial(callee, ty, args)) => {
                spend(args.len());
                self.call(callee.clone(), ty.clone(), args.iter().cloned().chain([arg]).collect())
            }
        };
        self.depth -= 1;
        result.number = self.algebra.add(result.number, &value.number);
        result
    }

    fn call(&mut self, callee: Callee, ty: Type, args: Vec<Value<A::Number>>) -> Value<A::Number> {
        if args.len() < ty.arity() {
            let function = Some(Rc::new(Function::Partial(callee, ty, args)));
            return Value { number: A::Number::default(), function };
        }
        constant(match callee {
            Callee::Symbol(symbol) => match self.algebra.polynomial(&symbol) {
                Some(polynomial) => {
                    self.number(polynomial, &symbol.symbol.ty.inputs().collect::<Vec<_>>(), &args)
                }
                None => A::Number::default(),
            },
            Callee::Unknown(unknown) => {
                let level = ty.inputs().any(|input| !input.is_sort()).then_some(self.level);
                let args = args
                    .into_iter()
                    .zip(ty.inputs())
                    .map(|(arg, ty)| self.at_unknowns(arg, ty))
                    .collect();
                self.algebra.atom(Atom { unknown, level, args })
            }
        })
    }

    /// The value at 0 in every argument.
    fn least(&mut self, mut value: Value<A::Number>) -> A::Number {
        while value.function.is_some() {
            value = self.apply(value, Value::default());
        }
        value.number
    }

    /// The value at fresh unknowns for the arguments of `ty`.
    fn at_unknowns(&mut self, mut value: Value<A::Number>, ty: &Type) -> A::Number {
        let outer = self.level;
        for input in ty.inputs() {
            self.level += 1;
            let variable = self.call(
                Callee::Unknown(Unknown::Level(self.level - 1)),
                input.clone(),
                Vec::new(),
            );
            value = self.apply(value, variable);
        }
        self.level = outer;
        value.number
    }

    /// The value of a symbol's `polynomial` at `args`, which have these `types`.
    fn number(
        &mut self,
        polynomial: &Polynomial,
        types: &[&Type],
        args: &[Value<A::Number>],
    ) -> A::Number {
        self.depth += 1;
        descend(self.depth / 2);
        let number = match polynomial {
            Polynomial::Constant { value } => self.algebra.constant(*value),
            Polynomial::Sum { terms } => terms.iter().fold(A::Number::default(), |sum, term| {
                let term = self.number(term, types, args);
                self.algebra.add(sum, &term)
            }),
            Polynomial::Product { factors } => {
                let factors: Vec<_> =
                    factors.iter().map(|factor| self.number(factor, types, args)).collect();
                let product = factors.into_iter().reduce(|a, b| self.algebra.multiply(&a, &b));
                product.unwrap_or_else(|| self.algebra.constant(1))
            }
            Polynomial::Argument { position, args: given } => {
                let mut value = args[position - 1].clone();
                for (given, input) in given.iter().zip(types[position - 1].inputs()) {
                    // An argument of the right type is passed on as it is, and a number as the
                    // constant function.
                    let arg = match given {
                        Polynomial::Argument { position, args: none }
                            if none.is_empty() && types[position - 1] == input =>
                        {
                            args[position - 1].clone()
                        }
                        _ => constant(self.number(given, types, args)),
                    };
                    value = self.apply(value, arg);
                }
                self.least(value)
            }
        };
        self.depth -= 1;
        number
    }
}
