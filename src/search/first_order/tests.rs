use super::*;
use finis_verify::internal::base::limits::on_deep_stack;
use finis_verify::internal::certificate::first_order::model::DpProof;
use finis_verify::internal::check::first_order;
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::first_order::{Problem, Symbol, Term};
use schedule::{Attempt, SCHEDULE};
use std::time::{Duration, Instant};

/// Reads a term in prefix notation. The letters from `u` to `z` are variables.
fn term(tokens: &mut std::iter::Peekable<std::str::SplitWhitespace>) -> Term {
    let name = tokens.next().expect("a name");
    if let [letter @ b'u'..=b'z'] = name.as_bytes() {
        return Term::Var(u32::from(letter - b'u'));
    }
    let mut args = Vec::new();
    if tokens.next_if_eq(&"(").is_some() {
        while tokens.next_if_eq(&")").is_none() {
            args.push(term(tokens));
        }
    }
    Term::app(Symbol::named(name, args.len()), args)
}

fn rules(text: &str) -> Vec<Rule> {
    let text = text.replace('(', " ( ").replace(')', " ) ").replace([',', '='], " ");
    let rule = |line: &str| {
        let mut tokens = line.split_whitespace().peekable();
        Rule::new(&term(&mut tokens), &term(&mut tokens))
    };
    text.split(';').map(rule).collect()
}

fn budget(jobs: usize) -> Budget {
    Budget::new(Instant::now() + Duration::from_secs(3600), jobs)
}

/// The answer within some rounds, which the verifier has accepted.
fn decide(rules: &[Rule], goal: Goal, methods: Methods, rounds: usize, jobs: usize) -> Progress {
    let search = || {
        let mut prover = Prover::new(rules, goal, methods);
        let mut answers = (0..=rounds).map(|_| prover.advance(&budget(jobs)));
        let answer = answers.find(|it| !matches!(it, Progress::Open)).unwrap_or(Progress::Open);
        match &answer {
            Progress::Yes(proof) => first_order::termination(rules, proof).expect("a valid proof"),
            Progress::No(proof) => first_order::nontermination(rules, proof).expect("a valid loop"),
            Progress::Open | Progress::Exhausted => {}
        }
        answer
    };
    on_deep_stack(search).expect("a stack")
}

fn only(names: &str) -> Methods {
    Methods::of(names.split_whitespace().map(|name| Method::named(name).expect("a method")))
}

const DIVISION: &str = "minus(x,0) = x; minus(s(x),s(y)) = minus(x,y); div(0,s(y)) = 0;
    div(s(x),s(y)) = s(div(minus(x,y),s(y)))";
const ACKERMANN: &str = "a(0,y) = s(y); a(s(x),0) = a(x,s(0)); a(s(x),s(y)) = a(x,a(s(x),y))";
const TOYAMA: &str = "f(0,1,x) = f(x,x,x); g(x,y) = x; g(x,y) = y";
const COUNTDOWN: &str = "f(x) = if(pos(x),x); if(true,x) = f(p(x)); pos(0) = false;
    pos(s(x)) = true; p(0) = 0; p(s(x)) = x";

const COUNT_UP: &str = "f(x,y) = if(below(x,y),x,y); if(true,x,y) = f(s(x),y);
    below(x,0) = false; below(0,s(y)) = true; below(s(x),s(y)) = below(x,y)";

#[test]
fn each_method_proves_what_the_graph_alone_does_not() {
    let cases = [
        ("subterm", "", ACKERMANN),
        ("size-change", "", "f(s(x),y) = f(y,x)"),
        ("polynomial", "", DIVISION),
        ("polynomial", "", "f(s(x)) = f(p(s(x))); p(s(x)) = x"),
        ("matrix", "", DIVISION),
        ("arctic", "", DIVISION),
        ("rpo", "", ACKERMANN),
        ("kbo", "", "f(f(x,y),z) = f(x,f(y,z))"),
        ("wpo", "", DIVISION),
        ("uncurry", "subterm", "a(a(plus,a(s,x)),y) = a(s,a(a(plus,x),a(s,y)))"),
        ("reverse", "subterm", "b(a(x)) = a(b(b(x))); c(x) = b(x)"),
        ("transform", "subterm", COUNTDOWN),
        ("increase", "", COUNT_UP),
        ("label", "", "f(x,x) = f(x,not(x)); not(a) = b; not(b) = a"),
        ("bounds", "", "f(a,x) = f(b,g(x,c)); g(c,x) = x; f(b,b) = f(a,c)"),
        ("bounds", "", "f(a,x) = f(b,g(x,x)); g(c,x) = x; f(b,b) = f(a,c)"),
        ("uncurry-top", "subterm", "f(a(x),y) = f(b(y),x); f(b(x),s(y)) = f(a(y),x)"),
        ("join", "increase", &format!("{COUNT_UP}; coin = heads; coin = tails")),
    ];
    for (method, helpers, text) in cases {
        let (rules, methods) = (rules(text), only(&format!("{method} {helpers}")));
        let with = decide(&rules, Goal::Either, methods, 5, 1);
        assert!(matches!(with, Progress::Yes(_)), "{method} on {text}");
        let without = decide(&rules, Goal::Either, only(helpers), 5, 1);
        assert!(!matches!(without, Progress::Yes(_)), "no {method} on {text}");
    }
}

const ARITHMETIC: &str = "below(x,0) = false; below(0,s(y)) = true; below(s(x),s(y)) = below(x,y);
    add(x,0) = x; add(x,s(y)) = s(add(x,y)); copy(0) = 0; copy(s(x)) = s(copy(x));
    both(true,x) = x; both(false,x) = false";

#[test]
fn counters_are_bounded_by_tests_of_many_shapes() {
    let cases = [
        // The test fails while the loop goes on.
        "f(x,y) = if(below(y,x),x,y); if(false,x,y) = f(s(x),y)",
        // The bound is a numeral.
        "f(x) = if(below(x,s(s(s(0)))),x); if(true,x) = f(s(x))",
        // The test never succeeds, whatever the arguments of its argument are.
        "f(true,x,y) = f(below(x,zero(copy(y))),s(x),s(y)); zero(0) = 0; zero(s(x)) = zero(x)",
        // The bound is a call.
        "f(x) = if(below(x,copy(add(s(0),s(0)))),x); if(true,x) = f(s(x))",
        // The test is on a sum, so one induction lies within another.
        "f(x,y,z) = if(below(add(x,z),y),x,y,z); if(true,x,y,z) = f(s(x),y,z)",
        // The step is a call, which must not make the counter smaller.
        "f(x,y,z) = if(below(x,y),x,y,z); if(true,x,y,z) = f(add(s(x),z),y,z)",
        // The test comes after the pair, since a call stands between it and the pair before.
        "f(true,x,y) = f(below(x,y),s(x),copy(y))",
        // Either of two counters grows, so the rules are not confluent.
        "f(true,x,y,z) = f(both(below(x,z),below(y,z)),s(x),y,z);
         f(true,x,y,z) = f(both(below(x,z),below(y,z)),x,s(y),z)",
    ];
    for text in cases {
        let rules = rules(&format!("{text}; {ARITHMETIC}"));
        let answer = decide(&rules, Goal::Either, only("increase join subterm"), 4, 1);
        assert!(matches!(answer, Progress::Yes(_)), "{text}");
    }
}

#[test]
fn a_counter_that_never_meets_its_bound_is_not_proved() {
    let cases = [
        "f(x,y) = if(below(x,y),x,y); if(true,x,y) = f(s(x),s(y))",
        "f(x,y) = if(below(x,y),x,y); if(false,x,y) = f(s(x),y)",
        "f(x,y,z) = if(below(x,y),x,y,z); if(true,x,y,z) = f(add(x,z),y,z)",
        "f(x,y) = if(below(x,y),x,y); if(true,x,y) = f(drop(s(x)),y); drop(x) = 0",
        // It ends only if arguments are rewritten first.
        "f(x,y) = if(below(x,y),x,y); if(true,x,y) = f(s(x),y); g(a,b,x) = g(x,x,x); c = a; c = b",
    ];
    for text in cases {
        let rules = rules(&format!("{text}; {ARITHMETIC}"));
        let answer = decide(&rules, Goal::Either, only("increase join subterm"), 4, 1);
        assert!(matches!(answer, Progress::Open), "{text}");
    }
}

#[test]
fn labelling_removes_the_pairs_that_it_can_and_leaves_the_others_unlabelled() {
    let rules =
        rules("f(x,x,z) = f(x,not(x),s(z)); f(x,y,s(z)) = f(x,y,z); not(a) = b; not(b) = a");
    let answer = decide(&rules, Goal::Either, only("label subterm"), 4, 1);
    assert!(matches!(answer, Progress::Yes(_)));
    let mut prover = Prover::new(&rules, Goal::Either, only("label"));
    for _ in 0..=4 {
        assert!(matches!(prover.advance(&budget(1)), Progress::Open));
    }
    let open: Vec<_> = prover.open_part().iter().map(Rule::to_string).collect();
    assert_eq!(open, ["f♯(x0, x1, s(x2)) => f♯(x0, x1, x2)"]);
}

#[test]
fn loops_are_found_and_replay_on_the_given_rules() {
    let cases = [
        "f(x) = g(f(s(x)))",
        "f(x,g(y)) = h(f(g(x),x))",
        "a = b(c); c = d(a)",
        TOYAMA,
        "f(x) = g(x,x); g(a,b) = h(c); h(x) = k(x,x); k(a,b) = f(c); c = a; c = b",
        "len(cons(x,y)) = s(len(run(y))); zeros = cons(0,later); run(later) = zeros; run(x) = x",
        "a(a(f,x),0) = a(a(x,f),0); a(a(g,x),y) = a(a(x,g),y)",
    ];
    for text in cases {
        for goal in [Goal::Either, Goal::Nontermination] {
            let answer = decide(&rules(text), goal, Methods::default(), 3, 1);
            assert!(matches!(answer, Progress::No(TrsDisproof::Loop { .. })), "{text}");
        }
    }
}

#[test]
fn only_the_wanted_answer_is_given() {
    let ask = |text, goal| decide(&rules(text), goal, Methods::default(), 1, 1);
    let unbound = ask("f(x) = y", Goal::Either);
    assert!(matches!(unbound, Progress::No(TrsDisproof::VariableCondition)));
    assert!(matches!(ask("f(x) = y", Goal::Termination), Progress::Exhausted));
    assert!(matches!(ask("f(x) = f(x)", Goal::Termination), Progress::Exhausted));
    assert!(matches!(ask(ACKERMANN, Goal::Nontermination), Progress::Exhausted));
}

#[test]
fn one_job_gives_the_same_proof_each_time_and_several_give_a_proof() {
    let rules = rules(DIVISION);
    let proof = |jobs| match decide(&rules, Goal::Either, only("wpo rpo kbo"), 4, jobs) {
        Progress::Yes(proof) => proof,
        other => panic!("{other:?}"),
    };
    assert_eq!(proof(1), proof(1));
    proof(3);
}

#[test]
fn a_search_goes_on_after_its_budget_was_spent_and_shows_what_is_open() {
    let rules = rules(DIVISION);
    let mut prover = Prover::new(&rules, Goal::Either, Methods::default());
    let spent = budget(1);
    spent.cancel();
    assert!(matches!(prover.advance(&spent), Progress::Open));
    assert_eq!(prover.open_part(), rules);
    assert!(matches!(prover.advance(&budget(1)), Progress::Open));
    let open: Vec<_> = prover.open_part().iter().map(Rule::to_string).collect();
    assert_eq!(open, ["div♯(s(x0), s(x1)) => div♯(minus(x0, x1), s(x1))"]);
    (0..=LAST_ROUND).for_each(|_| assert!(matches!(prover.advance(&spent), Progress::Open)));
    assert!(matches!(prover.advance(&budget(1)), Progress::Yes(_)));
}

#[test]
fn a_long_cycle_takes_one_step_and_no_solver() {
    let text: Vec<_> =
        (0..2000).map(|n| format!("f{n}(y,s(x)) = f{}(c(y),x)", (n + 1) % 2000)).collect();
    let answer = decide(&rules(&text.join(";")), Goal::Either, Methods::default(), 0, 1);
    let Progress::Yes(TrsProof::DependencyPairs { next: DpProof::Subterm { removed, .. }, .. }) =
        answer
    else {
        panic!("no proof by the subterm criterion");
    };
    assert_eq!(removed.len(), 2000);
}

/// A term of bounded depth over a fixed signature, from a linear congruential generator.
fn random_term(seed: &mut u64, depth: usize, variables: u32) -> Term {
    *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    let choice = (*seed >> 33) as usize % if depth == 0 { 3 } else { 8 };
    if choice < 2 && variables > 0 {
        return Term::Var(choice as u32 % variables);
    }
    let (name, arity) =
        [("a", 0), ("a", 0), ("b", 0), ("s", 1), ("g", 1), ("g", 1), ("f", 2), ("h", 2)][choice];
    let args = (0..arity).map(|_| random_term(seed, depth - 1, variables)).collect();
    Term::app(Symbol::named(name, arity), args)
}

fn random_rules(seed: &mut u64) -> Vec<Rule> {
    let rules = std::iter::repeat_with(|| {
        let lhs = random_term(seed, 2, 2);
        Rule::new(&lhs, &random_term(seed, 3, lhs.var_bound()))
    });
    rules.filter(|rule| rule.is_well_formed() && rule.lhs().depth() > 0).take(2).collect()
}

/// The problem of all dependency pairs, and a proof for it by one family of orders.
fn prove_by(rules: &[Rule], attempt: Attempt) -> Option<(Problem, DpProof)> {
    let (Attempt::Pairs(template, numerals) | Attempt::Monotone(template, numerals)) = attempt
    else {
        return None;
    };
    let mut problem = Problem::new(rules.iter().cloned());
    problem.pairs = problem.trs.dependency_pairs();
    let (budget, usable) = (budget(1), problem.usable_rules(&|_, _| true));
    let simplifier = simplify::Simplifier { methods: only(""), budget: &budget };
    let proof = crate::search::sat::attempt(&budget, 1_000_000, |circuit| {
        circuit.use_numerals(numerals);
        let (all, monotone) =
            (problem.pairs.iter().chain(&usable), matches!(attempt, Attempt::Monotone(..)));
        let mut session =
            reduce::Session::new(circuit, all, Default::default(), template, monotone, 0);
        match monotone {
            true => session.remove_pairs_and_rules(&problem, usable.clone(), simplifier).ok(),
            false => session.remove_pairs(&problem, &usable, simplifier).ok(),
        }
    });
    Some((problem, proof?.finish()?))
}

#[test]
fn the_verifier_accepts_what_each_family_of_orders_finds_on_random_rules() {
    let mut seed = 1;
    for &(_, attempt) in SCHEDULE {
        if !matches!(attempt, Attempt::Pairs(..) | Attempt::Monotone(..)) {
            continue;
        }
        let systems = std::iter::repeat_with(|| random_rules(&mut seed)).take(200);
        let proofs = systems.filter_map(|rules| prove_by(&rules, attempt));
        let mut count = 0;
        for (problem, proof) in proofs.filter(|(problem, _)| !problem.pairs.is_empty()).take(12) {
            let verdict = first_order::finite(problem.clone(), &proof);
            assert!(verdict.is_ok(), "{attempt:?} on {:?}: {verdict:?}", problem.rules());
            count += 1;
        }
        assert_eq!(count, 12, "{attempt:?}");
    }
}

#[test]
fn the_verifier_accepts_the_models_automata_and_counters_that_are_found_on_random_rules() {
    for (names, rounds) in [("label", 3), ("bounds", 4), ("increase join", 3)] {
        let proves = |rules: &[Rule], names| {
            let answer = decide(rules, Goal::Termination, only(names), rounds, 1);
            matches!(answer, Progress::Yes(_))
        };
        let mut seed = 1;
        let systems = std::iter::repeat_with(|| random_rules(&mut seed)).take(300);
        let gains = systems.filter(|rules| !proves(rules, "") && proves(rules, names));
        assert_eq!(gains.take(3).count(), 3, "{names}");
    }
}

#[test]
fn the_verifier_uncurries_the_roots_of_random_pairs_as_the_search_does() {
    let mut seed = 1;
    let mut with_further_pairs = 0;
    for rules in std::iter::repeat_with(|| random_rules(&mut seed)).take(300) {
        let mut problem = Problem::new(rules);
        problem.pairs = problem.trs.dependency_pairs();
        let Some((DpProof::Uncurry { top, information, new_pairs, new_rules, .. }, result)) =
            top::uncurrying(&problem)
        else {
            continue;
        };
        let checked = first_order::uncurry_pairs::check(
            Step("uncurryProc"),
            &problem,
            &mut first_order::Goal::All,
            top,
            &information,
            [&new_pairs, &new_rules],
        );
        assert_eq!(checked.expect("a valid step").pairs, result.pairs);
        with_further_pairs += usize::from(!information.uncurry_rules.is_empty());
    }
    assert!(with_further_pairs >= 10, "{with_further_pairs}");
}
