//! From rules as written to first-order rules, for all first-order formats.

use super::{Fault, Parsed, Reading};
use crate::base::limits::{MAX_NESTING, Stop};
use crate::certificate::higher_order::syntax::{Place, TermSyntax};
use crate::terms::first_order::{Rule, Symbol, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub struct Builder {
    symbols: FxHashMap<Arc<str>, Symbol>,
    /// Whether a symbol may be used without a declaration, at the arity of its first use.
    pub declares_on_use: bool,
    rules: Vec<Rule>,
    places: Vec<Place>,
}

/// The numbers of a rule's variables, and their names in that order.
type Variables = (FxHashMap<Arc<str>, u32>, Vec<Arc<str>>);

impl Builder {
    pub fn declare(&mut self, name: &Arc<str>, arity: usize, place: Place) -> Parsed<Symbol> {
        let symbol =
            self.symbols.entry(name.clone()).or_insert_with(|| Symbol::named(name.clone(), arity));
        match symbol.arity() == arity {
            true => Ok(symbol.clone()),
            false => Err(Fault::arity(place, name, symbol.arity(), arity)),
        }
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.symbols.contains_key(name)
    }

    pub fn rule(&mut self, lhs: &TermSyntax, rhs: &TermSyntax) -> Parsed<()> {
        let mut variables = Variables::default();
        self.places.push(Place::new(lhs.place().start, rhs.place().end));
        let lhs = self.term(lhs, &mut variables)?;
        let rhs = self.term(rhs, &mut variables)?;
        self.rules.push(Rule::with_names(&lhs, &rhs, &variables.1));
        Ok(())
    }

    fn term(&mut self, syntax: &TermSyntax, variables: &mut Variables) -> Parsed<Term> {
        let term = match syntax {
            TermSyntax::Variable { name, .. } => {
                Term::Var(*variables.0.entry(name.clone()).or_insert_with(|| {
                    variables.1.push(name.clone());
                    variables.1.len() as u32 - 1
                }))
            }
            TermSyntax::Symbol { place, name, args, .. } => {
                if !self.declares_on_use && !self.is_declared(name) {
                    return Err(Fault::new(*place, format!("the symbol {name} is not declared")));
                }
                let symbol = self.declare(name, args.len(), *place)?;
                let args = args.iter().map(|arg| self.term(arg, variables));
                Term::app(symbol, args.collect::<Parsed<_>>()?)
            }
            _ => {
                let message = "in a first-order term, only a declared symbol has arguments";
                return Err(Fault::new(syntax.place(), message));
            }
        };
        match term.depth() <= MAX_NESTING {
            true => Ok(term),
            false => Err(Fault::new(syntax.place(), Stop::Nesting)),
        }
    }

    pub fn finish(self) -> Reading {
        Reading::first_order(self.rules, self.places)
    }
}
