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

use super::marked::{Marked, Root};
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

impl<N: Default> Value<N> {
    fn constant(number: N) -> Self {
        Self { number, function: None }
    }

    fn function(function: Function<N>) -> Self {
        Self { number: N::default(), function: Some(Rc::new(function)) }
    }
}

/// The values of the variables in scope, the innermost first.
type Scope<N> = Option<Rc<Binding<N>>>;

struct Binding<N> {
    value: Value<N>,
    outer: Scope<N>,
}

/// The value of the bound variable with this `index`.
fn look_up<N>(scope: &Scope<N>, index: usize) -> &Value<N> {
    spend(index);
    let mut bindings = std::iter::successors(scope.as_ref(), |binding| binding.outer.as_ref());
    &bindings.nth(index).expect("the term is closed").value
}

enum Function<N> {
    /// The body of an abstraction, and the scope in which that stands.
    Lambda(Scope<N>, Term),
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

impl<'a, A: Algebra<'a>> Evaluator<A> {
    pub fn new(algebra: A, purpose: Use) -> Self {
        Self { algebra, purpose, level: 0, depth: 0 }
    }

    /// The value of a closed term, at unknown arguments if it takes any.
    pub fn value(&mut self, term: &Term, root: Root) -> A::Number {
        let value = self.evaluate(term, root, &None);
        self.at_unknowns(value, term.ty())
    }

    fn evaluate(&mut self, term: &Term, root: Root, scope: &Scope<A::Number>) -> Value<A::Number> {
        self.depth += 1;
        descend(self.depth);
        let mut value = self.evaluate_head(term, root, scope);

        // A tagged call also adds the value of its marked copy, at the same arguments.
        let mut copy = None;
        if self.is_tagged(term) && term.symbol().is_some() {
            copy = Some(self.evaluate_head(term, Root::Marked, scope));
        }

        for arg in term.args() {
            let arg_value = self.evaluate(arg, Root::Plain, scope);
            // So an argument counts even where the polynomial ignores it.
            if self.purpose == Use::RuleRemoval || self.is_tagged(arg) {
                let least = self.least(arg_value.clone());
                value.number = self.algebra.add(value.number, &least);
            }
            if let Some(partial) = copy {
                copy = Some(self.apply(partial, arg_value.clone()));
            }
            value = self.apply(value, arg_value);
        }

        if let Some(copy) = copy {
            value.number = self.algebra.add(value.number, &copy.number);
        }
        self.depth -= 1;
        value
    }

    /// Whether `term` has a variable that is bound outside it, beside collapsing pairs.
    fn is_tagged(&self, term: &Term) -> bool {
        self.purpose == Use::CollapsingPairs && term.loose_bound() > 0
    }

    /// The value of `term` before it is applied to its arguments.
    fn evaluate_head(
        &mut self,
        term: &Term,
        root: Root,
        scope: &Scope<A::Number>,
    ) -> Value<A::Number> {
        match term.head() {
            Head::Symbol(symbol) => {
                let callee = Callee::Symbol(Marked::new(symbol, root));
                self.call(callee, term.head_type().clone(), Vec::new())
            }
            Head::Bound(index, _) => look_up(scope, *index).clone(),
            Head::Meta(index, _, inner) => {
                // It is an unknown function of what it substitutes, then of its other arguments.
                let inputs = inner.iter().map(|arg| arg.ty().clone());
                let ty = Type::function(inputs, term.head_type().clone());
                let args = inner.iter().map(|arg| self.evaluate(arg, Root::Plain, scope)).collect();
                self.call(Callee::Unknown(Unknown::Meta(*index)), ty, args)
            }
            Head::Lambda(_, body) => Value::function(Function::Lambda(scope.clone(), body.clone())),
        }
    }

    fn apply(&mut self, value: Value<A::Number>, arg: Value<A::Number>) -> Value<A::Number> {
        self.depth += 1;
        descend(self.depth / 2);
        let mut result = match value.function.as_deref() {
            None => Value::default(),
            Some(Function::Lambda(scope, body)) => {
                let inner = Some(Rc::new(Binding { value: arg, outer: scope.clone() }));
                self.evaluate(body, Root::Plain, &inner)
            }
            Some(Function::Partial(callee, ty, earlier)) => {
                spend(earlier.len());
                let args = earlier.iter().cloned().chain([arg]).collect();
                self.call(callee.clone(), ty.clone(), args)
            }
        };
        self.depth -= 1;
        // The number is added to the function's value at every argument.
        result.number = self.algebra.add(result.number, &value.number);
        result
    }

    /// The value of a `callee` of type `ty` at `args`. It is a function while some are lacking.
    fn call(&mut self, callee: Callee, ty: Type, args: Vec<Value<A::Number>>) -> Value<A::Number> {
        if args.len() < ty.arity() {
            return Value::function(Function::Partial(callee, ty, args));
        }
        Value::constant(match callee {
            Callee::Symbol(symbol) => self.symbol_at(&symbol, &args),
            Callee::Unknown(unknown) => self.unknown_at(unknown, &ty, args),
        })
    }

    fn symbol_at(&mut self, symbol: &Marked, args: &[Value<A::Number>]) -> A::Number {
        let Some(polynomial) = self.algebra.polynomial(symbol) else {
            return A::Number::default();
        };
        let types: Vec<&Type> = symbol.symbol.ty.inputs().collect();
        self.number(polynomial, &types, args)
    }

    /// The atom for an `unknown` of type `ty` at all its arguments.
    fn unknown_at(
        &mut self,
        unknown: Unknown,
        ty: &Type,
        values: Vec<Value<A::Number>>,
    ) -> A::Number {
        // Two functions can be compared by their values only at the same fresh variables.
        let takes_function = ty.inputs().any(|input| !input.is_sort());
        let level = if takes_function { Some(self.level) } else { None };
        let mut args = Vec::with_capacity(values.len());
        for (value, input) in values.into_iter().zip(ty.inputs()) {
            args.push(self.at_unknowns(value, input));
        }
        self.algebra.atom(Atom { unknown, level, args })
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
            let fresh = Callee::Unknown(Unknown::Level(self.level));
            self.level += 1;
            let variable = self.call(fresh, input.clone(), Vec::new());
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
            Polynomial::Sum { terms } => {
                let mut sum = A::Number::default();
                for term in terms {
                    let summand = self.number(term, types, args);
                    sum = self.algebra.add(sum, &summand);
                }
                sum
            }
            Polynomial::Product { factors } => {
                let factors: Vec<_> =
                    factors.iter().map(|factor| self.number(factor, types, args)).collect();
                self.product(factors)
            }
            Polynomial::Argument { position, args: operands } => {
                let mut value = args[position - 1].clone();
                for (operand, input) in operands.iter().zip(types[position - 1].inputs()) {
                    let operand = self.operand(operand, input, types, args);
                    value = self.apply(value, operand);
                }
                // Operands that the polynomial leaves out are 0.
                self.least(value)
            }
        };
        self.depth -= 1;
        number
    }

    fn product(&mut self, factors: Vec<A::Number>) -> A::Number {
        let mut factors = factors.into_iter();
        let Some(mut product) = factors.next() else {
            return self.algebra.constant(1);
        };
        for factor in factors {
            product = self.algebra.multiply(&product, &factor);
        }
        product
    }

    /// What a function gets for an `operand`, where it asks for the type `input`. One of the `args`
    /// that has this type is passed on as it is, and a number as the constant function.
    fn operand(
        &mut self,
        operand: &Polynomial,
        input: &Type,
        types: &[&Type],
        args: &[Value<A::Number>],
    ) -> Value<A::Number> {
        if let Polynomial::Argument { position, args: own_operands } = operand
            && own_operands.is_empty()
            && types[position - 1] == input
        {
            return args[position - 1].clone();
        }
        Value::constant(self.number(operand, types, args))
    }
}
