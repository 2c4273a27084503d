//! What the layers of a proof by computability share, and the checks that each of them needs.

use super::access::Access;
use super::staged::Staging;
use super::symbol_named;
use super::usable::Rules;
use crate::certificate::higher_order::model::{Descent, TypeOrder};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::{Rule, Symbol, System, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What all layers of a proof share.
pub struct Context<'a> {
    pub system: &'a System,
    pub access: Access<'a>,
    /// The staged model, if the proof uses it. Then no type order matters.
    pub staging: Option<Staging<'a>>,
    pub rules: Rules<'a>,
    /// The defined symbols of the layers so far, the current one included.
    pub(super) placed: FxHashSet<&'a Symbol>,
}

/// Some defined symbols and their rules. The theorems call it A.
pub struct Part<'a> {
    pub symbols: FxHashSet<&'a Symbol>,
    pub rules: Vec<&'a Rule>,
}

impl Part<'_> {
    /// Whether `term` is a call: it starts with a symbol of this part.
    pub fn is_call(&self, term: &Term) -> bool {
        term.symbol().is_some_and(|symbol| self.symbols.contains(symbol))
    }
}

impl<'a> Context<'a> {
    pub fn new(system: &'a System, order: &'a TypeOrder) -> Checked<Self> {
        Ok(Self {
            system,
            access: Access::new(system, order)?,
            staging: None,
            rules: Rules::new(system),
            placed: FxHashSet::default(),
        })
    }

    pub fn staged(system: &'a System, staging: Staging<'a>) -> Self {
        static NO_ORDER: TypeOrder =
            TypeOrder { levels: Vec::new(), eliminators: Vec::new(), unfoldings: Vec::new() };
        let context = Self::new(system, &NO_ORDER).expect("an empty type order fits all rules");
        Self { staging: Some(staging), ..context }
    }

    /// The comparisons that are well founded on the arguments in a static chain. In the staged
    /// model those terminate, but descents from them need not end.
    pub fn descents(&self) -> &'static [Descent] {
        match self.staging {
            Some(_) => &[Descent::Stable],
            None => &[Descent::Stable, Descent::Structural],
        }
    }

    /// Whether argument `index` of `term` may have a positive coefficient.
    pub fn may_weigh(&self, term: &Term, index: usize) -> bool {
        match &self.staging {
            Some(staging) => term.symbol().is_some_and(|symbol| staging.may_weigh(symbol, index)),
            None => self.access.is_accessible(term, index),
        }
    }

    /// Starts on the symbols with these `names`, with the checks that every layer needs.
    pub fn next_part<'n>(
        &mut self,
        step: Step,
        names: impl IntoIterator<Item = &'n Arc<str>>,
    ) -> Checked<Part<'a>> {
        let mut symbols = FxHashSet::default();
        for name in names {
            let symbol = symbol_named(step, &self.system.signature, name)?;
            // A layer is a set of defined symbols.
            step.require(self.rules.definitions.defines(symbol), symbol, Condition::NotDefined)?;
            step.require(symbols.insert(symbol), symbol, Condition::ListedTwice)?;
            self.placed.insert(symbol);
        }

        // The part has every rule of its symbols: a certificate cannot leave one out.
        let rules = self.rules.definitions.rules_of(symbols.iter().copied());
        for rule in &rules {
            // The rule is accessible, so its metavariables stand for computable terms. In the
            // staged model, its typing shows that.
            if self.staging.is_none() {
                self.access.require(step, rule)?;
            }
            // Each symbol that it calls is in this part, or is known to be computable.
            self.require_no_later_call(step, rule)?;
        }
        Ok(Part { symbols, rules })
    }

    fn require_no_later_call(&self, step: Step, rule: &Rule) -> Checked {
        for symbol in rule.rhs.symbols() {
            if self.rules.definitions.defines(symbol) && !self.placed.contains(symbol) {
                return Err(step.reject(rule, Condition::CallsUpwards(brief(symbol))));
            }
        }
        Ok(())
    }

    /// Whether `symbol` is defined, but not in `part`.
    pub fn is_foreign(&self, symbol: &Symbol, part: &Part) -> bool {
        self.rules.definitions.defines(symbol) && !part.symbols.contains(symbol)
    }

    /// Requires that `side`, a side of `rule`, holds only constructors and symbols of `part`.
    pub fn require_no_foreign_symbol(
        &self,
        step: Step,
        part: &Part,
        rule: &Rule,
        side: &Term,
    ) -> Checked {
        for symbol in side.symbols() {
            if self.is_foreign(symbol, part) {
                return Err(step.reject(rule, Condition::ForeignSymbol(brief(symbol))));
            }
        }
        Ok(())
    }
}
