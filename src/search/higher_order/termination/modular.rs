//! The split for the modular theorem: A is what the components that fail the schema depend on.

use super::call_graph::{Group, tainted};
use super::{Tools, some_of};
use crate::search::first_order::{Goal, Progress};
use crate::search::methods::Method;
use crate::search::question::Question;
use finis_verify::internal::certificate::first_order::model::{TrsInput, TrsProof};
use finis_verify::internal::certificate::higher_order::model::{Calls, FirstOrderProof, Layer};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::erase::Filter;
use finis_verify::internal::check::higher_order::marked::Root;
use finis_verify::internal::check::higher_order::modular::obligation;
use finis_verify::internal::failure::{Failure, Step};
use finis_verify::internal::terms::first_order::{self, trs};
use finis_verify::internal::terms::higher_order::{Rule, Symbol, Term};
use rustc_hash::FxHashSet;

/// A first-order system whose termination is wanted for a higher-order proof.
pub struct SubProof(Question);

impl SubProof {
    pub fn new(rules: Vec<first_order::Rule>, tools: Tools) -> Self {
        let methods = tools.methods.first_order().with(Method::Loop);
        Self(Question::new(trs::distinct(rules), Goal::Termination, methods))
    }

    fn wrap(&self, proof: TrsProof) -> FirstOrderProof {
        FirstOrderProof { input: TrsInput { rules: self.0.rules.clone() }, proof }
    }

    pub fn advance(&mut self, tools: Tools) -> Option<FirstOrderProof> {
        match (!self.is_exhausted()).then(|| self.0.advance(tools.ask, tools.budget))? {
            Progress::Yes(proof) => Some(self.wrap(proof)),
            Progress::No(_) | Progress::Open | Progress::Exhausted => None,
        }
    }

    /// Waits for an outside prover.
    pub fn wait(&mut self, tools: Tools) -> Option<FirstOrderProof> {
        self.0.wait(tools.budget).map(|proof| self.wrap(proof))
    }

    pub fn is_exhausted(&self) -> bool {
        self.0.is_exhausted()
    }

    pub fn obstacle(&self) -> String {
        format!(
            "with binders erased and the projections added, no order was found for {}",
            some_of(&self.0.open_part())
        )
    }
}

fn used(rule: &Rule) -> impl Iterator<Item = &Symbol> {
    rule.sides().into_iter().flat_map(Term::symbols)
}

/// The symbols that can be in no A with closed calls.
pub fn excluded<'a>(context: &Context<'a>) -> FxHashSet<&'a Symbol> {
    let is_call =
        |term: &Term| term.symbol().is_some_and(|symbol| context.rules.definitions.defines(symbol));
    tainted(context, used, |rule| {
        rule.rhs.subterms().any(|(term, _)| term.loose_bound() > 0 && is_call(term))
            || context.rules.erasure().rule(rule.sides(), Root::Plain, &Filter::default()).is_none()
    })
}

/// The least A that holds some symbols, and the search for its first-order proof.
pub struct Split<'a> {
    pub a: Group<'a>,
    calls: Calls,
    pub proof: SubProof,
}

impl<'a> Split<'a> {
    /// The split, or else why the theorem does not apply to it.
    pub fn new(
        context: &Context<'a>,
        roots: Vec<&'a Symbol>,
        calls: Calls,
        tools: Tools,
    ) -> Result<Self, String> {
        if !context.access.eliminators.is_empty() {
            return Err(
                "the type order needs an eliminator, which this theorem does not allow".into()
            );
        }
        let a = Group::closure(context, roots, used);
        match obligation(Step("modular"), context, &a.part, &calls) {
            Ok(rules) => Ok(Self { a, calls, proof: SubProof::new(rules, tools) }),
            Err(Failure::Rejected(it)) => Err(format!("{}: {}", it.subject, it.condition)),
            Err(Failure::Unsupported(reason) | Failure::Limit(reason)) => Err(reason),
        }
    }

    pub fn layer(&self, proof: FirstOrderProof) -> Layer {
        Layer::Modular {
            symbols: self.a.names(),
            calls: self.calls.clone(),
            proof: Box::new(proof),
        }
    }
}
