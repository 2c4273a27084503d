use crate::search::budget::Budget;
use crate::search::first_order::{Goal, Methods, Progress, Prover};
use finis_verify::Problem;
use finis_verify::internal::base::limits::{metered, on_deep_stack};
use finis_verify::internal::certificate::first_order::model::{DpDisproof, TrsDisproof};
use finis_verify::internal::certificate::first_order::patterns::NonLoop;
use finis_verify::internal::check::first_order::nontermination;
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::first_order::{Rule, Trs};
use std::time::{Duration, Instant};

fn rules(text: &str) -> Vec<Rule> {
    let text = format!("(VAR x y z) (RULES {text})");
    match Problem::parse("test", text.as_bytes()).unwrap().system() {
        System::FirstOrder(rules) => rules.to_vec(),
        System::HigherOrder(_) => panic!("not first-order: {text}"),
    }
}

fn an_hour() -> Budget {
    Budget::new(Instant::now() + Duration::from_secs(3600), 1)
}

/// What the search finds from the pairs of `main`, once the verifier has accepted it.
fn search(text: &str) -> Option<NonLoop> {
    let system = Trs::new(rules(text));
    let mut pairs = system.dependency_pairs();
    let is_main = |term: &&_| format!("{term}").starts_with("main");
    pairs.retain(|pair| pair.sides().iter().all(is_main));
    let search = || metered(3_000_000, || super::find(&system, &pairs, &an_hour()));
    let proof = on_deep_stack(search).unwrap().ok()??;
    nontermination(system.rules(), &proof).expect("a valid proof");
    match proof {
        TrsDisproof::DependencyPairs { next: DpDisproof::NonLoop { proof }, .. } => Some(*proof),
        other => panic!("{other:?}"),
    }
}

/// The m of the step from n to m·n + b.
fn factor(text: &str) -> Option<usize> {
    search(text).map(|proof| proof.factor)
}

const EVEN: &str = "even(o) -> yes  even(i(i(x))) -> even(x)";
const NUMBER: &str = "number(o) -> yes  number(i(x)) -> number(x)";

#[test]
fn a_test_may_take_longer_in_each_round() {
    assert_eq!(factor(&format!("main(yes, x) -> main(number(x), i(x))  {NUMBER}")), Some(1));
}

#[test]
fn a_stride_may_need_several_rounds() {
    let text = format!(
        "main(yes, tick, x) -> main(even(x), tock, i(x))  main(yes, tock, x) -> main(yes, tick, i(x))
         {EVEN}"
    );
    assert_eq!(factor(&text), Some(1));
}

#[test]
fn the_pairs_themselves_may_count_down() {
    let text = "main(push(x), y) -> main(x, mark(y))  main(empty, y) -> main2(y, push(empty))
                main2(mark(x), y) -> main2(x, push(y))  main2(none, y) -> main(y, none)";
    assert_eq!(factor(text), Some(1));
}

#[test]
fn a_recursion_may_build_its_result_around_itself() {
    let text = format!(
        "main(yes, x) -> main(number(size(x)), node(leaf, x))  {NUMBER}
         size(leaf) -> o  size(node(leaf, x)) -> i(size(x))"
    );
    assert_eq!(factor(&text), Some(1));
}

#[test]
fn the_family_may_grow_by_a_factor() {
    for triple in [
        "triple(o) -> o  triple(i(x)) -> i(i(i(triple(x))))",
        "triple(x) -> add(x, add(x, x))  add(o, y) -> y  add(i(x), y) -> add(x, i(y))",
        "triple(x) -> add(x, add(x, x))  add(o, y) -> y  add(i(x), y) -> i(add(x, y))",
        "triple(o) -> o  triple(i(x)) -> add(i(i(i(o))), triple(x))
         add(o, y) -> y  add(i(x), y) -> i(add(x, y))",
    ] {
        let text = format!("main(yes, i(x)) -> main(number(x), triple(i(x)))  {NUMBER}  {triple}");
        assert_eq!(factor(&text), Some(3), "{triple}");
    }
}

#[test]
fn an_argument_that_is_never_read_to_its_end_may_outgrow_the_others() {
    let proof = search(
        "main(yes, x, y) -> main(covers(x, y), twice(x), i(y))  twice(i(x)) -> i(i(twice(x)))
         covers(i(x), o) -> yes  covers(i(x), i(y)) -> covers(x, y)",
    );
    assert!(proof.is_some_and(|proof| proof.factor == 1 && !proof.pumping.entries.is_empty()));
}

#[test]
fn a_context_may_have_several_holes() {
    let text = "main(yes, x) -> main(full(x), node(x, x))  full(leaf) -> yes
                full(node(x, x)) -> full(x)";
    assert_eq!(factor(text), Some(1));
}

#[test]
fn copies_of_a_pump_may_have_to_stay_equal() {
    let text = "main(yes, x) -> main(same(x, x), i(x))  same(o, o) -> yes
                same(i(x), i(x)) -> same(x, x)";
    assert_eq!(factor(text), Some(1));
    let text = "main(x, a(y), x) -> main(b(x), y, b(x))  main(x, o, x) -> main(o, a(back(x)), o)
                back(o) -> o  back(b(x)) -> a(back(x))";
    assert_eq!(factor(text), Some(1));
}

#[test]
fn a_producer_and_its_consumer_may_share_a_lemma() {
    let text = "main(yes, x) -> main(finite(below(x)), i(x))
                below(o) -> end  below(i(x)) -> item(x, below(x))
                finite(end) -> yes  finite(item(x, y)) -> finite(y)";
    assert_eq!(factor(text), Some(1));
}

#[test]
fn growth_that_ends_is_no_proof() {
    for text in [
        format!("main(yes, x) -> main(even(x), i(x))  {EVEN}"),
        "main(yes, x, y) -> main(less(x, y), i(i(x)), i(y))
         less(o, i(y)) -> yes  less(i(x), i(y)) -> less(x, y)"
            .into(),
    ] {
        assert!(search(&text).is_none(), "{text}");
    }
}

#[test]
fn the_prover_turns_to_it_when_there_is_no_loop() {
    let rules = rules(&format!("main(yes, x) -> main(even(x), i(i(x)))  {EVEN}"));
    let mut prover = Prover::new(&rules, Goal::Nontermination, Methods::default());
    let answers = on_deep_stack(|| [(); 4].map(|()| prover.advance(&an_hour()))).unwrap();
    let [Progress::Open, Progress::Open, Progress::Open, Progress::No(proof)] = answers else {
        panic!("{answers:?}");
    };
    assert!(nontermination(&rules, &proof).is_ok());
}
