//! Linear forms that bound the weight of a term's instances, for [`weights`](super::weights).
//!
//! The weight of `f(s⃗)` is the constant of `f` plus, for each argument, its coefficient times its
//! weight. An argument with binders is weighed at fixed variables (mode `point`), or by its
//! supremum over all computable instances (mode `any`).
//!
//! An *atom* such as `M(•,∗)` is the weight of the value of `M`, at a fixed variable for each `•`
//! and by the supremum for each `∗`. So more stars never make an atom lighter.

use super::context::{Context, Part};
use super::symbol_named;
use crate::base::limits::spend;
use crate::base::number::Number;
use crate::certificate::higher_order::model::{Mode, SingleAtom, Weight};
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Head, Symbol, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What an argument of an atom, or a bound variable, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Range {
    /// `•`: a fixed variable, which weighs nothing.
    Point,
    /// `∗`: any computable term.
    Any,
}

/// Which weight of a term is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Term,
    /// The binders of the head's own arguments are read as `point`, whatever their modes.
    Call,
}

impl Measure {
    /// That of the inequality for this `call` of a rule, or else for its whole right side.
    pub fn of(call: Option<usize>) -> Self {
        match call {
            Some(_) => Self::Call,
            None => Self::Term,
        }
    }
}

/// The atoms of one metavariable, with their coefficients.
type Atoms = BTreeMap<Vec<Range>, Number>;

/// A constant plus a linear combination of atoms, which are grouped by metavariable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub constant: Number,
    pub atoms: BTreeMap<usize, Atoms>,
}

impl Form {
    fn add_atom(&mut self, meta: usize, ranges: Vec<Range>, factor: Number) {
        let sum = self.atoms.entry(meta).or_default().entry(ranges).or_default();
        *sum += factor;
    }

    /// Whether `self ≥ upper`, whatever the metavariables stand for.
    pub fn is_at_least(&self, upper: &Self) -> bool {
        self.constant >= upper.constant && self.outweighs_atoms(upper)
    }

    /// Whether `self > upper`. Atoms may be 0, so the constants must make the difference.
    pub fn is_above(&self, upper: &Self) -> bool {
        self.constant > upper.constant && self.outweighs_atoms(upper)
    }

    fn outweighs_atoms(&self, upper: &Self) -> bool {
        for (meta, needed) in &upper.atoms {
            // An atom counts only if it is at least each of the needed ones.
            let mut supply = Number::ZERO;
            for (ranges, coefficient) in self.atoms.get(meta).into_iter().flatten() {
                if covers_all(ranges, needed) {
                    supply += coefficient.clone();
                }
            }
            let mut demand = Number::ZERO;
            for coefficient in needed.values() {
                demand += coefficient.clone();
            }
            if supply < demand {
                return false;
            }
        }
        true
    }
}

/// Whether `ranges` has a `∗` wherever one of the `needed` atoms has.
fn covers_all(ranges: &[Range], needed: &Atoms) -> bool {
    spend(needed.len() * ranges.len());
    needed.keys().all(|other| ranges.iter().zip(other).all(|(own, other)| own >= other))
}

/// The range of `term`, if it is a variable of `scope`, whose innermost binder comes last.
fn range_in(scope: &[Range], term: &Term) -> Option<Range> {
    let index = term.as_bound()?;
    scope.iter().rev().nth(index).copied()
}

/// The range of `term` in an upper form. All but a variable of `scope` may be anything.
fn upper_range(scope: &[Range], term: &Term) -> Range {
    range_in(scope, term).unwrap_or(Range::Any)
}

/// An argument with a positive coefficient.
struct Weighed<'t> {
    position: usize,
    body: &'t Term,
    binders: usize,
    coefficient: Number,
    /// That of its binders, by its mode.
    range: Range,
}

impl Weighed<'_> {
    /// The range of its binders, if the term that it is an argument of has this `measure`.
    fn range_under(&self, measure: Measure) -> Range {
        match measure {
            Measure::Term => self.range,
            Measure::Call => Range::Point,
        }
    }
}

/// A single atom, as seen from a subterm of the left side.
#[derive(Clone, Copy)]
struct Choice<'c> {
    /// The positions that lead on to the `any` argument.
    argument: &'c [usize],
    /// The positions that lead from that argument to the metavariable.
    occurrence: &'c [usize],
}

/// Those of the `choices` that lie in the argument at `position`, as seen from there.
fn choices_inside<'c>(choices: &[Choice<'c>], position: usize) -> Vec<Choice<'c>> {
    spend(choices.len());
    let mut inside = Vec::new();
    for choice in choices {
        if let Some(argument) = choice.argument.strip_prefix(&[position]) {
            inside.push(Choice { argument, occurrence: choice.occurrence });
        }
    }
    inside
}

fn number(value: usize) -> Number {
    Number::from(value as i128)
}

/// The weights of a layer. A symbol that is not listed weighs 0.
pub struct Weights<'a>(FxHashMap<Symbol, &'a Weight>);

impl<'a> Weights<'a> {
    pub fn new(step: Step, context: &Context, part: &Part, weights: &'a [Weight]) -> Checked<Self> {
        let mut table = FxHashMap::default();
        for weight in weights {
            let symbol = symbol_named(step, &context.system.signature, &weight.name)?;

            // Only A-symbols and constructors are weighed: no inequality speaks of other rules.
            step.require(!context.is_foreign(symbol, part), symbol, Condition::ForeignWeight)?;

            // Each argument has a coefficient, and exactly those with binders have a mode.
            let with_binders = symbol.ty.inputs().map(|input| !input.is_sort());
            let with_mode = weight.args.iter().map(|arg| arg.mode.is_some());
            step.require(with_binders.eq(with_mode), symbol, Condition::WeightShape)?;

            insert_once(step, &mut table, symbol.clone(), weight, Condition::ListedTwice)?;
        }
        Ok(Self(table))
    }

    /// The constant of the head of `term`, and its weighed arguments.
    fn parts<'t>(&self, term: &'t Term) -> (Number, Vec<Weighed<'t>>) {
        spend(1 + term.args().len());
        let Some(weight) = term.symbol().and_then(|symbol| self.0.get(symbol)) else {
            return (Number::ZERO, Vec::new());
        };
        let mut weighed = Vec::new();
        for (position, (entry, arg)) in (1..).zip(weight.args.iter().zip(term.args())) {
            if entry.coefficient > 0 {
                let (body, binders) = arg.body();
                let coefficient = number(entry.coefficient);
                let range = if entry.mode == Some(Mode::Any) { Range::Any } else { Range::Point };
                weighed.push(Weighed { position, body, binders, coefficient, range });
            }
        }
        (number(weight.constant), weighed)
    }

    /// The positions, from 1, of the arguments of `term` that have a positive coefficient.
    pub fn weighed_positions(&self, term: &Term) -> impl Iterator<Item = usize> {
        let (_, args) = self.parts(term);
        args.into_iter().map(|arg| arg.position)
    }

    /// The upper form of `term`. Variables that are bound outside it are `∗`. There is none if a
    /// variable that is `∗` is weighed itself, since no atom bounds its weight.
    pub fn upper(&self, term: &Term, measure: Measure) -> Option<Form> {
        let mut form = Form::default();
        self.add_upper(term, measure, Number::ONE, &mut Vec::new(), &mut form)?;
        Some(form)
    }

    /// Adds `factor` times the upper form of `term` to `form`.
    fn add_upper(
        &self,
        term: &Term,
        measure: Measure,
        factor: Number,
        scope: &mut Vec<Range>,
        form: &mut Form,
    ) -> Option<()> {
        match term.head() {
            Head::Bound(..) if upper_range(scope, term) == Range::Point => return Some(()),
            Head::Bound(..) => return None,
            Head::Meta(index, _, args) => {
                let ranges = args.iter().map(|arg| upper_range(scope, arg)).collect();
                form.add_atom(*index, ranges, factor.clone());
            }
            Head::Symbol(_) | Head::Lambda(..) => {}
        }
        let (constant, args) = self.parts(term);
        form.constant += factor.clone() * constant;
        for arg in args {
            let outer = scope.len();
            scope.resize(outer + arg.binders, arg.range_under(measure));
            let factor = factor.clone() * arg.coefficient;
            self.add_upper(arg.body, Measure::Term, factor, scope, form)?;
            scope.truncate(outer);
        }
        Some(())
    }

    /// The lower form of `pattern` that takes exactly these single `atoms`, if there is one.
    ///
    /// A supremum is at least the weight at fixed variables, so an `any` argument may be bounded
    /// like a `point` one. It is also at least one starred atom inside it: the *single atom*. It
    /// need not be the sum of two, which may reach their suprema at different instances.
    pub fn lower(&self, pattern: &Term, measure: Measure, atoms: &[SingleAtom]) -> Option<Form> {
        let mut choices = Vec::new();
        for atom in atoms {
            choices.push(Choice { argument: &atom.argument, occurrence: &atom.occurrence });
        }
        let mut form = Form::default();
        self.add_lower(pattern, measure, Number::ONE, &choices, &mut form)?;
        Some(form)
    }

    /// Adds `factor` times the lower form of `term` to `form`.
    fn add_lower(
        &self,
        term: &Term,
        measure: Measure,
        factor: Number,
        choices: &[Choice],
        form: &mut Form,
    ) -> Option<()> {
        if let Head::Meta(index, _, args) = term.head() {
            form.add_atom(*index, vec![Range::Point; args.len()], factor.clone());
        }
        let (constant, args) = self.parts(term);
        form.constant += factor.clone() * constant;

        let mut used = 0;
        for arg in args {
            let inside = choices_inside(choices, arg.position);
            used += inside.len();
            let factor = factor.clone() * arg.coefficient.clone();
            // A single atom stands for a whole `any` argument, so it is the only choice there.
            if let [Choice { argument: [], occurrence }] = inside[..]
                && arg.range_under(measure) == Range::Any
            {
                self.add_single_atom(&arg, occurrence, factor, form)?;
            } else {
                self.add_lower(arg.body, Measure::Term, factor, &inside, form)?;
            }
        }
        // Each choice leads on into a weighed argument.
        if used == choices.len() { Some(()) } else { None }
    }

    /// Adds `factor` times the atom of the metavariable at `occurrence` in the `any` argument.
    fn add_single_atom(
        &self,
        arg: &Weighed,
        occurrence: &[usize],
        factor: Number,
        form: &mut Form,
    ) -> Option<()> {
        let mut term = arg.body;
        let mut scope = vec![Range::Any; arg.binders];
        // All coefficients on the way are positive, so the argument weighs at least the atom.
        for &position in occurrence {
            let (_, args) = self.parts(term);
            let next = args.into_iter().find(|inner| inner.position == position)?;
            scope.resize(scope.len() + next.binders, next.range);
            term = next.body;
        }
        let Head::Meta(index, _, variables) = term.head() else {
            return None;
        };
        // A variable that is bound outside the argument is `•` here.
        let range = |variable| range_in(&scope, variable).unwrap_or(Range::Point);
        form.add_atom(*index, variables.iter().map(range).collect(), factor);
        Some(())
    }
}
