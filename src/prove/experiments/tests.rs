//! The search and the experiments side by side.

use super::*;
use crate::{Answer, Methods, Problem};
use finis_verify::internal::base::limits::on_deep_stack;
use finis_verify::internal::certificate::first_order::model::TrsDisproof;

const LOOPING: &str = "(VAR x) (RULES p(s(x)) -> x  g(x) -> h(x)  h(x) -> k(x)  k(x) -> g(x))";

fn with(text: &str, jobs: usize, test: impl FnOnce(&System, &Budget) + Send) {
    let problem = Problem::parse("", text.as_bytes()).unwrap();
    let budget = Budget::new(Instant::now() + Duration::from_secs(3600), jobs);
    on_deep_stack(|| test(problem.system(), &budget)).unwrap();
}

#[test]
fn experiments_in_the_middle_of_a_search_change_no_proof() {
    let text =
        "(VAR x y) (RULES m(x, 0) -> x  m(s(x), s(y)) -> m(x, y)  d(s(x), y) -> d(m(x, y), y))";
    with(text, 1, |system, budget| {
        // Path orders start in round 3.
        let methods = "rpo".parse().unwrap();
        let means = Means::of(&methods);
        let log = Log::default();
        let wait_for_experiments = |round: usize, _: &Open| {
            while round == FIRST_ROUND && log.open().remedies().is_empty() {
                std::thread::sleep(Duration::from_millis(5));
            }
        };
        let beside = search(system, means, budget, &wait_for_experiments, &|_| (), &log).unwrap();
        assert!(log.open().count > 0);
        assert_eq!(beside, strategy::search(system, means, budget, &|_, _| ()).unwrap());
    });
}

#[test]
fn a_loop_that_only_an_experiment_finds_is_the_answer() {
    with(LOOPING, 1, |system, budget| {
        let methods = Methods::default();
        // Round 0 finds no loop of several steps.
        let means = Means { last_round: 0, ..Means::of(&methods) };
        assert!(strategy::search(system, means, budget, &|_, _| ()).is_err());
        let found = search(system, means, budget, &|_, _| (), &|_| (), &Log::default());
        assert_eq!(found.unwrap().answer(), Answer::No);
    });
}

#[test]
fn a_loop_ends_the_search_at_once_unless_there_is_just_one_job() {
    for jobs in [1, 2] {
        with(LOOPING, jobs, |system, budget| {
            let methods = Methods::default();
            let log = Log::default();
            let experiments = Experiments::new(system, Means::of(&methods), budget, &log);
            experiments.turns.begin();
            std::thread::scope(|scope| {
                let _search = experiments.turns.presence();
                let disproof = Proof::Loops(TrsDisproof::VariableCondition);
                let handing = scope.spawn(|| experiments.hand_over(disproof));
                match jobs {
                    1 => std::thread::sleep(Duration::from_millis(50)),
                    _ => handing.join().unwrap(),
                }
                assert_eq!(experiments.search_budget.is_spent(), jobs > 1);
            });
            assert!(!budget.is_spent());
        });
    }
}
