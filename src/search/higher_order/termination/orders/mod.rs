//! The search for higher-order reduction pairs, to remove pairs or rules.

mod path;
mod polynomial;
mod template;

use super::Tools;
use crate::search::methods::Method;
use crate::search::sat::{self, Bit, Circuit, Numerals, Outcome};
use finis_verify::internal::certificate::higher_order::model::{Order, PairId};
use finis_verify::internal::check::decrease::Decrease;
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::marked::{Marked, Root};
use finis_verify::internal::check::higher_order::order::{Demand, Orientation};
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::path::Closure;
use finis_verify::internal::check::higher_order::purpose::Use;
use finis_verify::internal::check::higher_order::usable::applies_variable;
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::higher_order::{Rule, Signature, System, Term};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use template::Degree;

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Polynomials of this degree with coefficients up to this bound.
    Polynomial(Degree, u64, Numerals),
    Path(Closure),
}

/// The orders of each round, with its limits on conflicts and on the steps of encoding.
const ROUNDS: [(&[Kind], u32, u64); super::LAST_ROUND + 1] = {
    use {Degree::*, Kind::*, Numerals::*};
    const PATH: Kind = Path(Closure::Plain);
    const WIDE_PATH: Kind = Path(Closure::WithInstances);
    [
        (&[], 0, 0),
        (&[Polynomial(Linear, 1, Unary(4)), PATH, WIDE_PATH], 200, 1_000_000),
        (
            &[Polynomial(Linear, 2, Unary(8)), Polynomial(Products, 1, Unary(5)), PATH],
            1_000,
            5_000_000,
        ),
        (
            &[
                Polynomial(Products, 2, Unary(10)),
                Polynomial(Quadratic, 1, Unary(6)),
                Polynomial(Nested, 1, Unary(6)),
                Polynomial(Linear, 3, Binary(5)),
                PATH,
                WIDE_PATH,
            ],
            4_000,
            20_000_000,
        ),
        (
            &[
                Polynomial(Quadratic, 3, Binary(6)),
                Polynomial(Nested, 2, Binary(5)),
                Polynomial(Linear, 7, Binary(7)),
                PATH,
            ],
            20_000,
            100_000_000,
        ),
        (
            &[
                Polynomial(Quadratic, 3, Binary(7)),
                Polynomial(Nested, 3, Binary(7)),
                Polynomial(Products, 7, Binary(8)),
                PATH,
                WIDE_PATH,
            ],
            300_000,
            400_000_000,
        ),
    ]
};

/// An order whose parameters are unknown.
trait Encoding {
    fn circuit(&mut self) -> &mut Circuit;
    /// Whether the order may depend on an argument.
    fn regards(&mut self, symbol: &Marked, index: usize) -> Bit;
    /// Whether the sides are oriented weakly, and whether strictly.
    fn compare(&mut self, sides: [&Term; 2], marked: bool) -> [Bit; 2];
    fn decode(&self) -> Order;
}

/// Gives the numbers of the rules that may apply to a term.
type Applicable<'t> = &'t dyn Fn(&Term) -> Vec<usize>;

/// What an order must orient.
struct Task<'t> {
    signature: &'t Signature,
    purpose: Use,
    /// Pairs or rules: all weakly, and some strictly.
    removable: Vec<[&'t Term; 2]>,
    /// Rules beside pairs: weakly.
    rules: Vec<&'t Rule>,
    /// If given, only the usable ones among `rules` count.
    applicable: Option<Applicable<'t>>,
}

/// An order for the whole system, with the rules that it orients strictly.
pub fn remove_rules(system: &System, round: usize, tools: Tools) -> Option<(Order, Vec<usize>)> {
    let removable = system.rules.iter().map(Rule::sides).collect();
    let task = Task {
        signature: &system.signature,
        purpose: Use::RuleRemoval,
        removable,
        rules: Vec::new(),
        applicable: None,
    };
    search(&[task], round, tools, |order| {
        let mut order =
            Orientation::new(Step("ruleRemoval"), order, &system.signature, Use::RuleRemoval)
                .ok()?;
        strict(
            system.rules.iter().map(|rule| (rule.number, order.compare(rule.sides(), Root::Plain))),
        )
    })
}

/// An order for `pairs` and the rules that they need, with the pairs that it orients strictly.
pub fn remove_pairs(
    context: &Context,
    pairs: &[&Pair],
    round: usize,
    tools: Tools,
) -> Option<(Order, Vec<PairId>)> {
    ROUNDS.get(round).filter(|(kinds, ..)| !kinds.is_empty())?;
    let purpose = Use::for_pairs(pairs);
    let formative = context.rules.formative(pairs);
    let is_formative = |rule: &&Rule| formative.as_ref().is_none_or(|it| it.contains(&rule.number));
    let applicable = |term: &Term| {
        context.rules.applicable(term).filter(is_formative).map(|rule| rule.number).collect()
    };
    let mut reachable = IndexMap::<usize, &Rule, FxBuildHasher>::default();
    let mut pending: Vec<&Term> = pairs.iter().flat_map(|pair| pair.rhs.args()).collect();
    while let Some(term) = pending.pop() {
        let rules = term
            .subterms()
            .flat_map(|(term, _)| context.rules.applicable(term))
            .filter(is_formative);
        pending.extend(
            rules
                .filter(|rule| reachable.insert(rule.number, rule).is_none())
                .map(|rule| &rule.rhs),
        );
    }
    let task = |rules, applicable| Task {
        signature: &context.system.signature,
        purpose,
        removable: pairs.iter().map(|pair| [&pair.lhs, &pair.rhs]).collect(),
        rules,
        applicable,
    };
    let needed = context.rules.needed(pairs, |_, _, _| true);
    let mut tasks = Vec::new();
    if purpose == Use::Pairs && context.rules.infinitely_branching().is_none() {
        tasks.push(task(
            reachable.into_values().collect(),
            Some(&applicable as &dyn Fn(&Term) -> _),
        ));
    }
    tasks.extend((!needed.only_usable).then(|| task(needed.rules, None)));
    search(&tasks, round, tools, |order| {
        let mut order =
            Orientation::new(Step("reductionPair"), order, &context.system.signature, purpose)
                .ok()?;
        let needed = context
            .rules
            .needed(pairs, |symbol, marked, index| order.regards(symbol, marked, index));
        needed.rules.iter().try_for_each(|rule| order.require_rule(rule, Demand::Weak)).ok()?;
        strict(pairs.iter().map(|pair| (pair.id, order.compare(pair.sides(), Root::Marked))))
    })
}

/// The items that decrease, if there are some and none grows.
fn strict<T>(changes: impl Iterator<Item = (T, Decrease)>) -> Option<Vec<T>> {
    let mut removed = Vec::new();
    for (item, change) in changes {
        match change {
            Decrease::None => return None,
            Decrease::Weak => {}
            Decrease::Strict => removed.push(item),
        }
    }
    (!removed.is_empty()).then_some(removed)
}

/// Tries the orders of a round. The verifier's own comparison, `judge`, tells what one removes.
fn search<T>(
    tasks: &[Task],
    round: usize,
    tools: Tools,
    judge: impl Fn(&Order) -> Option<T>,
) -> Option<(Order, T)> {
    let &(kinds, conflicts, steps) = ROUNDS.get(round)?;
    let is_allowed = |kind: &&Kind| {
        tools.methods.contains(if let Kind::Path(_) = kind {
            Method::Rpo
        } else {
            Method::Polynomial
        })
    };
    let mut attempts =
        kinds.iter().filter(is_allowed).flat_map(|kind| tasks.iter().map(move |task| (kind, task)));
    attempts.find_map(|(kind, task)| {
        sat::attempt(tools.budget, steps, |circuit| {
            let order = match *kind {
                Kind::Path(_) if task.purpose == Use::CollapsingPairs => None,
                Kind::Path(Closure::WithInstances) if !task.has_use_for_instances() => None,
                Kind::Path(reach) => task.solve(
                    &mut path::Encoder::new(
                        circuit,
                        task.purpose,
                        reach,
                        task.symbols().into_keys(),
                    ),
                    conflicts,
                ),
                Kind::Polynomial(degree, bound, numerals) => {
                    circuit.use_numerals(numerals);
                    let templates =
                        template::Templates::new(circuit, task.symbols(), degree, bound);
                    task.solve(
                        &mut polynomial::Encoder::new(circuit, &templates, task.purpose),
                        conflicts,
                    )
                }
            }?;
            judge(&order).map(|removed| (order, removed))
        })
    })
}

impl Task<'_> {
    /// Whether it is to remove rules, and an argument of a left side has a symbol below a binder.
    fn has_use_for_instances(&self) -> bool {
        let mut args = self.removable.iter().flat_map(|[lhs, _]| lhs.args());
        let has_symbol =
            |arg: &Term| arg.as_lambda().is_some_and(|(.., body)| body.symbol().is_some());
        self.purpose == Use::RuleRemoval && args.any(has_symbol)
    }

    /// All its symbols, and for each whether a left side starts with it.
    fn symbols(&self) -> IndexMap<Marked, bool, FxBuildHasher> {
        let removable =
            self.removable.iter().map(|sides| (*sides, self.purpose != Use::RuleRemoval));
        let mut symbols = IndexMap::default();
        for (sides, marked) in removable.chain(self.rules.iter().map(|rule| (rule.sides(), false)))
        {
            for (side, term) in sides.into_iter().enumerate() {
                for (index, symbol) in term.symbols().enumerate() {
                    let symbol = Marked {
                        symbol: symbol.clone(),
                        marked: marked && index == 0 && term.symbol().is_some(),
                    };
                    *symbols.entry(symbol).or_default() |= (side, index) == (0, 0);
                }
            }
        }
        // The constant for a freed variable is 0.
        symbols.retain(|it, _| self.signature.get(&it.symbol.name).is_some());
        symbols
    }

    fn solve(&self, order: &mut impl Encoding, conflicts: u32) -> Option<Order> {
        let is_usable =
            |_| if self.applicable.is_some() { order.circuit().fresh() } else { Bit::TRUE };
        let usable: IndexMap<usize, Bit, FxBuildHasher> = self
            .rules
            .iter()
            .map(|rule| rule.number)
            .zip(self.rules.iter().map(is_usable))
            .collect();
        let mut strict = Vec::new();
        for &sides in &self.removable {
            let [weak, smaller] = order.compare(sides, self.purpose != Use::RuleRemoval);
            order.circuit().require(weak);
            self.use_rules(order, &usable, sides[1], true, Bit::TRUE);
            strict.push(smaller);
        }
        for (rule, &is_usable) in self.rules.iter().zip(usable.values()) {
            let is_possible = self.applicable.is_none()
                || (rule.lhs.ty().is_sort() && !applies_variable(&rule.rhs));
            let weak = if is_possible { order.compare(rule.sides(), false)[0] } else { Bit::FALSE };
            order.circuit().require_if(is_usable, weak);
            self.use_rules(order, &usable, &rule.rhs, false, is_usable);
        }
        order.circuit().require_any(strict);
        (order.circuit().solve(&[], conflicts) == Outcome::Satisfiable).then(|| order.decode())
    }

    /// Requires the rules that `term` may use to be usable, if it `counts`.
    fn use_rules(
        &self,
        order: &mut impl Encoding,
        usable: &IndexMap<usize, Bit, FxBuildHasher>,
        term: &Term,
        marked: bool,
        counts: Bit,
    ) {
        let Some(applicable) = self.applicable else { return };
        if applies_variable(term) {
            return order.circuit().require(!counts);
        }
        for number in if marked { Vec::new() } else { applicable(term) } {
            order.circuit().require_if(counts, usable[&number]);
        }
        for (index, (child, _)) in term.children().enumerate() {
            let regarded = term.symbol().map_or(Bit::TRUE, |symbol| {
                order.regards(&Marked { symbol: symbol.clone(), marked }, index)
            });
            let counts = order.circuit().and(counts, regarded);
            self.use_rules(order, usable, child, false, counts);
        }
    }
}

/// Whether the multiset of the `left` items that are present is at least that of the `right` ones,
/// and whether it is greater. `table[i][j]` tells whether `i` equals `j`, and whether it is greater.
pub fn multiset_bits(
    circuit: &mut Circuit,
    left: &[Bit],
    right: &[Bit],
    table: &[Vec<[Bit; 2]>],
) -> [Bit; 2] {
    let (mut conditions, mut spare) = (Vec::new(), Vec::new());
    let mut covers = vec![Vec::new(); right.len()];
    for (&is_present, row) in left.iter().zip(table) {
        // An item either is matched by one equal item, or covers any number of smaller ones.
        let mut is_matched = Bit::FALSE;
        let mut matches = Vec::new();
        for &[equal, _] in row {
            let possible = circuit.and(is_present, equal);
            let is_match = if possible == Bit::FALSE { possible } else { circuit.fresh() };
            let allowed = circuit.and(possible, !is_matched);
            conditions.push(circuit.implies(is_match, allowed));
            is_matched = circuit.or(is_matched, is_match);
            matches.push(is_match);
        }
        let is_spare = circuit.and(is_present, !is_matched);
        for ((cover, is_match), &[_, greater]) in covers.iter_mut().zip(matches).zip(row) {
            cover.extend([is_match, circuit.and(is_spare, greater)]);
        }
        spare.push(is_spare);
    }
    for (&is_present, cover) in right.iter().zip(covers) {
        let is_covered = circuit.any(cover);
        conditions.push(circuit.implies(is_present, is_covered));
    }
    let (weak, has_spare) = (circuit.all(conditions), circuit.any(spare));
    [weak, circuit.and(weak, has_spare)]
}
