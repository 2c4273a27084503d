//! Deep terms and large systems stay within the work limit, and what would explode is refused.

use crate::{outcome, outcome_within};
use finis_verify::internal::base::limits::{self, Stop};
use finis_verify::internal::terms::first_order::{Rule, Subst, Symbol, Term, Trs};

fn tower(symbol: &str, height: usize, base: &str) -> String {
    format!("{}{base}{}", format!("{symbol}(").repeat(height), ")".repeat(height))
}

#[test]
fn each_order_compares_terms_that_nest_ten_thousand_deep() {
    let ranks = "RANK(f/1 precedence=2 mul) RANK(s/1 precedence=1 lex)";
    let statuses = "STATUS(f/1 precedence=2 status(1)) STATUS(s/1 precedence=1 status(1))";
    let orders = [
        "interpretation(NAT interpret(f/1 sum(2 x1)))".to_owned(),
        format!("recursivePathOrder(statusPrecedence({ranks}))"),
        "knuthBendixOrder(w0=1 precedenceWeight(WEIGHT(f/1 precedence=0 weight=2)))".to_owned(),
        format!("weightedPathOrder(precedenceStatus({statuses}) maxPoly)"),
    ];
    for order in orders {
        for rhs in [format!("f({})", tower("s", 5000, "x")), tower("t", 10_000, "x")] {
            let rule = format!("f({}) -> {rhs}", tower("s", 9999, "x"));
            let case =
                format!("rules: {rule}\nproof: ruleRemoval({order} trs[{rule}]) >> rIsEmpty");
            assert_eq!(outcome(&case), "certified", "{order}");
        }
    }
}

#[test]
fn a_ring_a_clique_and_a_star_of_pairs_are_checked_without_listing_their_paths() {
    const SIZE: usize = 4000;
    let ring = |at: usize| format!("F{at}(s(x)) -> F{}(x)", (at + 1) % SIZE);
    let clique = |at: usize| format!("F(s{at}(x)) -> F(x)");
    let star = |at: usize| format!("F{}(s(x)) -> F{}(x)", at % 2 * at, (at + 1) % 2 * (at + 1));
    for pair in [&ring as &dyn Fn(usize) -> String, &clique, &star] {
        let pairs = Vec::from_iter((0..SIZE).map(pair));
        let graphs = pairs.iter().map(|pair| format!("sizeChangeGraph(\"{pair}\" edge(1 true 1))"));
        let graphs = String::from_iter(graphs);
        let pairs = pairs.join("; ");
        let proof = format!("dpProof(sizeChangeProc(subtermCriterion {graphs}))");
        let case =
            format!("rules:\npairs: {pairs}\nproof: depGraphProc(component(dps[{pairs}] {proof}))");
        assert_eq!(outcome(&case), "certified");
    }
}

#[test]
fn a_polynomial_that_explodes_is_refused() {
    let rule = format!("{} -> x", tower("f", 40, "x"));
    let order = "maxPoly(interpret(f/1 product(x1 x1)))";
    assert_eq!(
        outcome(&format!("rules:\npairs: {rule}\nproof: redPairProc({order} dps[]) >> pIsEmpty")),
        "unsupported"
    );
}

#[test]
fn a_small_certificate_gets_little_work() {
    let term = (0..60).fold("x".to_owned(), |inner, _| format!("f(g({inner}, y, z), u)"));
    let order = "interpretation(NAT interpret(f/2 product(x1 x1)) interpret(g/3 sum(x1 x2 x3)))";
    let case = format!("rules:\npairs: {term} -> x\nproof: redPairProc({order} dps[]) >> pIsEmpty");
    let stop = limits::guarded(case.len(), || crate::check_case(&case)).unwrap_err();
    assert!(matches!(stop, Stop::Work(..15_000_000)), "{stop}");
}

#[test]
fn a_list_of_quantified_variables_is_refused_if_it_nests_too_deep() {
    let case = |count: usize| {
        let call = format!("subtermVarEntries(subtermVarEntry('h(v)' {}))", "'y' ".repeat(count));
        let only = format!("ruleConstraintProof(\"h(s(v)) -> h(v)\" {call} {{c >= c}} BY(final))");
        let induction = format!("induction({{h(x) ~ t}} conjuncts ruleConstraintProofs({only}))");
        let condition = format!("condition({{h(x) ~ t => c >= c}} dpSequence[] BY({induction}))");
        let proof = format!("condRedPairProof(c/ before=0 after=0 conditions({condition}))");
        let step = format!("generalRedPairProc(interpretation(NAT) strict[] bound[] {proof})");
        format!("rules: h(s(x)) -> h(x)\npairs:\nq: innermost\nproof: {step} >> pIsEmpty")
    };
    assert_eq!(outcome(&case(4 * limits::MAX_NESTING)), "certified");
    assert_eq!(outcome(&case(4 * limits::MAX_NESTING + 1)), "unsupported");
}

#[test]
fn nested_splits_pay_for_their_copies_of_the_problem() {
    let many = Vec::from_iter((0..4000).map(|at| format!("f(x) -> c{at}"))).join("; ");
    let of_rules = format!("rules: {many}");
    let of_pairs = format!("rules:\npairs: {many}");
    let of_both = format!("rules: {many}\npairs: F(x) -> G(x)");
    for (problem, split, end, fault) in [
        (of_rules, "split(trs[a -> b] trsTerminationProof(", "rIsEmpty", "RuleRemains"),
        (of_pairs, "splitProc(dps[] trs[] dpProof(", "pIsEmpty", "PairRemains"),
        (of_both, "splitProc(dps[] trs[a -> b] dpProof(", "pIsEmpty", "PairRemains"),
    ] {
        // Nothing counts inside a split, so only the last step is wrong.
        let nested = |depth: usize| {
            let proof = split.repeat(depth) + end + &format!(")) >> {end}").repeat(depth);
            outcome_within(0, &format!("{problem}\nproof: {proof}"))
        };
        assert_eq!(nested(2), format!("{end} {fault}"));
        assert_eq!(nested(200), "unsupported", "{split}");
    }
}

#[test]
fn a_unifier_that_explodes_is_refused() {
    let list = |args: Vec<Term>| Term::app(Symbol::named("list", args.len()), args);
    let doubled = (1..=60).map(|var| list(vec![Term::Var(var), Term::Var(var)]));
    let left = list((0..60).map(Term::Var).collect());
    let right = list(doubled.collect());
    assert_eq!(limits::guarded(0, || Subst::unifier(&left, &right).is_some()), Err(Stop::Size));
}

#[test]
fn a_long_chain_of_root_steps_is_walked_once() {
    const SIZE: usize = 5000;
    let g = |at: usize| Symbol::named(format!("g{at}"), 1);
    let trs = Trs::new((1..SIZE).map(|at| Rule::new(&Term::flat(g(at)), &Term::flat(g(at - 1)))));
    let reaching = |goal| (0..SIZE).filter(|&at| trs.root_may_become(&g(at), &g(goal))).count();
    let counts = limits::metered(100 * SIZE as u64, || [0, SIZE - 2, SIZE - 1].map(reaching));
    assert_eq!(counts, Ok([SIZE - 1, 1, 0]));
}
