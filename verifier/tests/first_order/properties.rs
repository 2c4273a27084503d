//! The laws that the checkers rely on, tried on seeded random terms and orders.

use crate::notation;
use finis_verify::internal::certificate::first_order::model::{SizeChangeEdge, SizeChangeGraph};
use finis_verify::internal::check::first_order::order::{self, Decrease};
use finis_verify::internal::check::first_order::size_change;
use finis_verify::internal::terms::first_order::{
    Index, Outgoing, Problem, Rule, Subst, Symbol, Term,
};
use std::collections::{BTreeSet, HashSet};

const SIGNATURE: [(&str, usize); 6] = [("a", 0), ("b", 0), ("g", 1), ("h", 1), ("f", 2), ("k", 2)];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    fn term(&mut self, depth: usize, vars: u32) -> Term {
        if vars > 0 && self.below(2 + depth) == 0 {
            return Term::Var(self.below(vars as usize) as u32);
        }
        let (name, arity) = SIGNATURE[self.below(if depth == 0 { 2 } else { 6 })];
        Term::app(
            Symbol::named(name, arity),
            (0..arity).map(|_| self.term(depth - 1, vars)).collect(),
        )
    }

    fn substitution(&mut self, depth: usize) -> Subst {
        Subst((0..2).map(|var| (var, self.term(depth, 0))).collect())
    }

    fn rule(&mut self) -> Rule {
        let mut rules = std::iter::repeat_with(|| Rule::new(&self.term(2, 2), &self.term(2, 2)));
        rules.find(Rule::is_well_formed).unwrap()
    }

    /// One text for each symbol, which is given as `f/2` and by its arity.
    fn entries(&mut self, entry: impl Fn(&mut Self, String, usize) -> String) -> String {
        SIGNATURE.map(|(name, arity)| entry(self, format!("{name}/{arity}"), arity)).join(" ")
    }

    fn positions(&mut self, arity: usize) -> &'static str {
        self.pick(&["", "1", "1", "2", "1 2", "2 1", "1 2"][..[1, 3, 7][arity]])
    }

    fn algebra(&mut self) -> String {
        let matrices =
            |domain| format!("type(matrixInterpretation({domain} dimension=2 strictDimension=1))");
        let (kind, numbers) = match self.below(4) {
            0 => ("NAT".into(), &["0", "1", "1", "2"][..]),
            1 => (matrices("domain(naturals)"), &["0", "1"][..]),
            2 => (matrices("ARCTIC"), &["-inf", "-1", "0", "0", "0", "1", "1"][..]),
            _ => {
                let entries = self.entries(|random, symbol, arity| {
                    let choices = [
                        "constant=0",
                        "constant=1",
                        "x1",
                        "max(x1 constant=2)",
                        "sum(x1 constant=1)",
                    ];
                    let binary = [
                        "max(x1 x2)",
                        "max(x1 sum(x2 constant=1))",
                        "sum(x1 x2)",
                        "product(x1 x2)",
                    ];
                    let choices = [&choices[..2], &choices[1..], &binary][arity];
                    format!("interpret({symbol} {})", random.pick(choices))
                });
                return format!("maxPoly({entries})");
            }
        };
        let entries = self.entries(|random, symbol, arity| {
            let mut vector =
                || format!("vector({} {})", random.pick(numbers), random.pick(numbers));
            let mut sum = vector();
            let mut factors = [1, 2].map(|_| format!("matrix({} {})", vector(), vector()));
            if kind == "NAT" {
                sum = random.pick(&["-1", "0", "0", "1", "2"]).into();
                factors = [1, 2].map(|_| random.pick(numbers).into());
            }
            (0..arity).for_each(|at| sum += &format!(" product({} x{})", factors[at], at + 1));
            format!("interpret({symbol} sum({sum}))")
        });
        format!("interpretation({kind} {entries})")
    }

    fn order(&mut self) -> String {
        let filter =
            self.entries(|random, symbol, arity| match arity > 0 && random.below(8) == 0 {
                true => format!("FILTER({symbol} collapsing=1)"),
                false => format!("FILTER({symbol} nonCollapsing({}))", random.positions(arity)),
            });
        let kind = self.below(4);
        let entries = self.entries(|random, symbol, arity| {
            let start = format!("{symbol} precedence={}", random.below(3));
            let comparison = random.pick(&["lex", "mul"]);
            match kind {
                0 => format!("RANK({start} {comparison})"),
                1 => format!("WEIGHT({start} weight={})", random.pick(&["0", "1", "1", "1", "2"])),
                _ => format!("STATUS({start} {comparison} status({}))", random.positions(arity)),
            }
        });
        match kind {
            0 => {
                format!("recursivePathOrder(statusPrecedence({entries}) argumentFilter({filter}))")
            }
            1 => format!(
                "knuthBendixOrder(w0=1 precedenceWeight({entries}) argumentFilter({filter}))"
            ),
            2 => format!("weightedPathOrder(precedenceStatus({entries}) {})", self.algebra()),
            _ => self.algebra(),
        }
    }
}

#[test]
fn each_order_is_a_reduction_pair() {
    let mut random = Random(1);
    let mut strict = 0;
    let all = notation::rules("f(g(a), h(b)) -> k(a, a)");
    for _ in 0..300 {
        let text = random.order();
        let Ok(order) = order::new(&notation::item(&text), &all) else { continue };
        for _ in 0..25 {
            let s = random.term(2, 2);
            let t = random.term(2, 2);
            let decrease = order.compare(&s, &t);
            let ground = random.substitution(1);
            let fault = format!("{s} and {t} with {ground:?} in {text}");
            let s = ground.apply(&s);
            let t = ground.apply(&t);
            let u = random.term(2, 0);
            assert!(order.compare(&s, &t) >= decrease, "not stable: {fault}");
            let decrease = order.compare(&s, &t);
            let onward = order.compare(&t, &u);
            if decrease.min(onward) >= Decrease::Weak {
                assert!(
                    order.compare(&s, &u) >= decrease.max(onward),
                    "not transitive to {u}: {fault}"
                );
            }
            if decrease == Decrease::Strict {
                strict += 1;
                assert_eq!(order.compare(&t, &s), Decrease::None, "a cycle: {fault}");
            }
            let (name, arity) = SIGNATURE[2 + random.below(4)];
            let symbol = Symbol::named(name, arity);
            let at = random.below(arity);
            let context = Term::app(symbol.clone(), vec![u; arity]);
            let [s, t] = [s, t].map(|term| context.replaced(&[at], term).unwrap());
            let promised = match (order.regards(&symbol, at), order.is_monotone(&symbol)) {
                (false, _) => Decrease::Weak,
                (_, true) => decrease,
                (_, false) => decrease.min(Decrease::Weak),
            };
            assert!(order.compare(&s, &t) >= promised, "not monotone in {s}: {fault}");
        }
    }
    assert!(strict > 500, "{strict}");
}

#[test]
fn the_index_misses_nothing_and_unifiers_unify() {
    let mut random = Random(2);
    let terms: Vec<Term> = (0..150).map(|_| random.term(3, 3)).collect();
    let index: Index = terms.iter().collect();
    let mut unified = 0;
    for query in (0..150).map(|_| random.term(3, 5)) {
        let unifiable = index.unifiable(&query);
        let generalising = index.generalising(&query);
        let (unifiable, generalising): (Vec<_>, Vec<_>) =
            (unifiable.collect(), generalising.collect());
        for (at, term) in terms.iter().enumerate() {
            if let Some(unifier) = Subst::unifier(term, &query) {
                unified += 1;
                assert_eq!(unifier.apply(term), unifier.apply(&query));
                assert!(unifiable.contains(&at));
            }
            if let Some(matcher) = Subst::matching(term, &query) {
                assert_eq!(matcher.apply(term), query);
                assert!(
                    generalising.contains(&at)
                        && Subst::unifier(&term.shifted(5), &query).is_some()
                );
            }
        }
    }
    assert!(unified > 1000, "{unified}");
}

/// The rules and results of the steps on `term` whose redexes have Q-normal arguments.
fn steps<'a>(problem: &'a Problem, term: &Term) -> Vec<(&'a Rule, Term)> {
    let may_apply = term.args().iter().all(|arg| problem.q.is_normal(arg));
    let rules = problem.rules().iter().filter(|_| may_apply);
    let mut found: Vec<_> = rules.filter_map(|rule| Some((rule, rule.rewrite(term)?))).collect();
    for (at, arg) in term.args().iter().enumerate() {
        let inner = steps(problem, arg).into_iter();
        found.extend(inner.map(|(rule, result)| (rule, term.replaced(&[at], result).unwrap())));
    }
    found
}

#[test]
fn each_link_of_a_chain_is_foreseen() {
    let mut random = Random(3);
    let mut links = 0;
    let marked = |term: &Term| Term::app(Symbol::named("top", 1), vec![term.clone()]);
    for round in 0..1500 {
        let pairs = (0..4)
            .map(|_| random.rule())
            .map(|rule| Rule::new(&marked(rule.lhs()), &marked(rule.rhs())));
        let pairs: Vec<Rule> = pairs.collect();
        let mut problem = Problem::new((0..3).map(|_| random.rule())).with_pairs(pairs.clone());
        if round % 2 == 0 {
            problem = problem.innermost();
        }
        let pair = &pairs[0];
        let ground = random.substitution(1);
        let [from, to] = pair.sides().map(|side| ground.apply(side));
        if !problem.q.is_normal(&from) {
            continue;
        }
        let covers = |rules: &[Rule], from: &Term, to: &Term| {
            rules.iter().any(|rule| rule.has_instance(from, to))
        };
        let usable = problem.usable_rules_of([(pair, pair.rhs())], &|_, _| true);
        let mut pending = vec![to.clone()];
        let mut seen = HashSet::new();
        while let Some(term) = pending.pop().filter(|_| seen.len() < 20) {
            let fault =
                format!("{from} => {to} to {term} by {:?} in round {round}", problem.rules());
            for next in pairs.iter().filter(|_| problem.q.is_normal(&term)) {
                let Some(result) = next.rewrite(&term) else { continue };
                links += 1;
                assert!(Outgoing::new(&problem, pair).is_edge(next), "{fault}");
                assert!(covers(&problem.instantiations(next), &term, &result), "{fault}");
                let instances = problem.forward_instantiations(pair, problem.trs.rhss());
                assert!(covers(&instances, &from, &to), "{fault}");
            }
            for (rule, reduct) in steps(&problem, &term) {
                assert!(!problem.is_innermost() || usable.contains(rule), "{fault}");
                if reduct.size() < 30 && seen.insert(reduct.clone()) {
                    pending.push(reduct);
                }
            }
        }
    }
    assert!(links > 200, "{links}");
}

#[test]
fn size_change_agrees_with_the_full_closure() {
    type Call = (usize, usize, BTreeSet<(usize, bool, usize)>);
    let mut random = Random(4);
    let mut answers = [0, 0];
    for _ in 0..300 {
        let mut number = |bound| random.below(bound);
        let mut call = || {
            let edges = (0..4).map(|_| (1 + number(2), number(3) == 0, 1 + number(2))).collect();
            (number(3), number(3), edges)
        };
        let calls: Vec<Call> = (0..4).map(|_| call()).collect();
        let compose = |first: &Call, second: &Call| -> Call {
            let paths = first.2.iter().flat_map(|a| second.2.iter().map(move |b| (a, b)));
            let edges = paths.filter(|(a, b)| a.2 == b.0).map(|(a, b)| (a.0, a.1 || b.1, b.2));
            (first.0, second.1, edges.collect())
        };
        let mut closure = BTreeSet::new();
        let mut pending = calls.clone();
        while let Some(path) = pending.pop() {
            if closure.insert(path.clone()) {
                pending.extend(
                    calls.iter().filter(|call| call.0 == path.1).map(|call| compose(&path, call)),
                );
            }
        }
        let mut cycles =
            closure.iter().filter(|path| path.0 == path.1 && compose(path, path) == **path);
        let expected = cycles.all(|cycle| cycle.2.iter().any(|edge| edge.1 && edge.0 == edge.2));
        let graphs = calls.iter().map(|(from, to, edges)| SizeChangeGraph {
            pair: notation::item(&format!("\"F{from}(x, y) -> F{to}(x, y)\"")),
            edges: edges
                .iter()
                .map(|&(source, strict, target)| SizeChangeEdge { source, strict, target })
                .collect(),
        });
        assert_eq!(
            size_change::terminates(&Problem::default(), &graphs.collect::<Vec<_>>()),
            expected,
            "{calls:?}"
        );
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

#[test]
fn a_variable_unifies_with_each_indexed_term() {
    let index: Index = [notation::term("f(a)"), notation::term("b")].iter().collect();
    assert_eq!(index.unifiable(&Term::Var(0)).count(), 2);
}
