use super::{Progress, Search};
use crate::search::budget::Budget;
use finis_verify::Problem;
use finis_verify::internal::base::limits::on_deep_stack;
use finis_verify::internal::certificate::higher_order::model::Disproof;
use finis_verify::internal::check::higher_order::loops::check;
use finis_verify::internal::read::higher_order::infer::Sorts;
use finis_verify::internal::terms;
use finis_verify::internal::terms::higher_order::System;
use std::time::{Duration, Instant};

fn system(text: &str) -> System {
    match Problem::parse("test", text.as_bytes()).unwrap().system() {
        terms::System::HigherOrder(system) => system.clone(),
        terms::System::FirstOrder(_) => panic!("not higher-order: {text}"),
    }
}

fn an_hour() -> Budget {
    Budget::new(Instant::now() + Duration::from_secs(3600), 1)
}

fn search(system: &System, suspects: &[usize], rounds: usize) -> Option<Disproof> {
    let (mut search, budget) = (Search::new(system), an_hour());
    let round = |_| match search.advance(suspects, &budget) {
        Progress::Found(proof) => Some(proof),
        Progress::Open | Progress::Exhausted => None,
    };
    on_deep_stack(|| (0..rounds).find_map(round)).unwrap()
}

/// The start term of the loop that is found.
fn start(text: &str, rounds: usize) -> Option<String> {
    let system = system(text);
    let proof = search(&system, &Vec::from_iter(1..=system.rules.len()), rounds)?;
    Some(check(&system, &mut Sorts::default(), &proof).unwrap()[0].to_string())
}

fn ari(items: &str) -> String {
    format!("(format higher-order) (sort o) (fun a o) (fun b o) {items}")
}

#[test]
fn second_order_loops_are_found() {
    for (text, expected) in [
        (
            "signature lam : (T -> T) -> T; app : T, T -> T; rules lam(x.M[x]) @ N => M[N]",
            "lam(x.x @ x) @ lam(x.x @ x)",
        ),
        (
            "signature s : N -> N; g : (N -> N) -> T; rules g(x.s(M[x])) => g(x.M[s(x)])",
            "g(x.s(x))",
        ),
        (
            "signature c : N, N -> N; f : (N -> N) -> T; rules f(x.M[x]) => f(x.c(x, M[x]))",
            "f(x.M[x])",
        ),
        ("signature f : N -> T; c : (N -> T) -> T; rules f(X) => c(x.f(x))", "f(X)"),
        ("signature f : Base(a) -> Base(a); rules f(X) => f(f(X))", "f(X)"),
        (
            "signature in : a -> Dyn; out : Dyn -> a; lam : (b -> c) -> Arr(b,c)
             app : Arr(b,c), b -> c; rules out(in(X)) => X; lam(x.M[x]) @ N => M[N]",
            "lam(x.out(x) @ x) @ in(lam(x.out(x) @ x))",
        ),
        (
            "signature 0 : T; 1 : T; f : T, T, T -> T; g : T, T -> T
             rules f(0, 1, X) => f(X, X, X); g(X, Y) => X; g(X, Y) => Y",
            "f(0, 1, g(",
        ),
    ] {
        let found = start(text, 6);
        assert!(found.as_ref().is_some_and(|it| it.starts_with(expected)), "{text}: {found:?}");
    }
}

#[test]
fn a_step_chooses_the_types_that_only_its_right_side_has() {
    let text = "signature nil : List(a); one : List(N); len : List(a) -> N; cons : a -> List(a)
                z : N; f : N -> T; g : List(N) -> N
                rules f(z) => f(len(nil)); len(nil) => g(nil); g(nil) => z";
    assert_eq!(start(text, 3).as_deref(), Some("f(z)"));
}

#[test]
fn a_loop_may_come_back_at_larger_types() {
    for (text, expected) in [
        ("signature box : a -> Box(a); f : a -> Any1; rules f(X) => f(box(X))", "f(X)"),
        (
            "signature lam : (a -> b) -> Fun(a,b); app : Fun(a,b), a -> b; pure : a -> F(a)
             ap : F(Fun(a,b)), F(a) -> F(b); rules ap(U, pure(Y)) => ap(pure(lam(f.f @ Y)), U)",
            "ap(pure(X1), pure(Y))",
        ),
    ] {
        let proof = search(&system(text), &[1], 2);
        assert!(matches!(proof, Some(Disproof::PolymorphicLoop { .. })), "{text}");
        assert_eq!(start(text, 2).as_deref(), Some(expected));
    }
    let swapping = system("signature f : a, b -> T; rules f(X, Y) => f(Y, X)");
    assert!(matches!(search(&swapping, &[1], 1), Some(Disproof::Loop { .. })));
}

#[test]
fn a_function_may_take_its_argument_apart_before_it_calls_itself() {
    for text in [
        "signature lam : (a -> b) -> Fun(a,b); app : Fun(a,b), a -> b
         box : a -> Box(a); open : Box(a) -> a; mk : Fun(Box(D),N) -> D; out : D -> Fun(Box(D),N)
         rules lam(x.M[x]) @ N => M[N]; open(box(X)) => X; out(mk(F)) => F",
        "signature lam : (a -> b) -> Fun(a,b); app : Fun(a,b), a -> b
         box : a -> Box(a); open : Box(a) -> a; hide : a -> Dyn; out : Dyn -> Box(Fun(Dyn,N))
         rules lam(x.M[x]) @ N => M[N]; open(box(X)) => X; out(hide(F)) => F",
    ] {
        assert!(start(text, 7).is_some(), "{text}");
    }
}

#[test]
fn function_variables_get_small_lambda_terms() {
    for (items, expected) in [
        ("(fun f (-> o (-> o o) o)) (rule (f a F) (f (F b) F))", "f(a, x.a)"),
        ("(fun f (-> o (-> o o) o)) (rule (f X F) (f (F X) F))", "f(X, F)"),
        (
            "(fun f (-> o o o)) (fun c (-> (-> o o) o)) (rule (f (c F) X) (F X))",
            "f(c(x.f(x, x)), c(x.f(x, x)))",
        ),
        (
            "(fun f (-> o o o)) (fun h (-> (-> o o) o))
             (rule (f a b) (f (h (lambda ((x o)) x)) b)) (rule (h F) (F a))",
            "f(a, b)",
        ),
    ] {
        assert_eq!(start(&ari(items), 5).as_deref(), Some(expected), "{items}");
    }
}

/// A walk through trees whose nodes hold functions. The `rule` takes a node apart.
fn tree_walk(rule: &str) -> String {
    ari(&format!(
        "(sort r) (fun node (-> (-> o o) o o)) (fun walk (-> (-> (-> o o) r) r o r)) (rule {rule})"
    ))
}

#[test]
fn a_function_that_gets_the_data_that_holds_it_rebuilds_the_start() {
    let text = ari("(fun c (-> (-> o o) o)) (fun d (-> o o)) (fun f (-> (-> o o) o o o))
         (rule (f G (d (d (d (d (d (d (d (d (d a))))))))) (c F)) (F (G b)))");
    assert!(start(&text, 3).is_some());
}

#[test]
fn free_variables_lead_from_one_sort_to_another() {
    assert!(start(&tree_walk("(walk V R (node F X)) (V F)"), 3).is_some());
    assert_eq!(start(&tree_walk("(walk V R (node F X)) R"), 3), None);
}

#[test]
fn the_relation_decides() {
    let curried = ari("(fun h (-> (-> o o) o)) (rule (h F) (F (h (lambda ((x o)) a))))");
    assert_eq!(start(&curried, 1).as_deref(), Some("h(F)"));
    let hrs = "(FUN a : o  h : (o -> o) -> o) (VAR F : o -> o  x : o) (RULES h F -> F (h (\\x.a)))";
    assert_eq!(start(hrs, 3), None);
    let third_order = "(FUN f : ((o -> o) -> o) -> o  g : o -> o)
        (VAR F : (o -> o) -> o  k : o -> o  x : o) (RULES f (\\k. F k) -> F (\\x. f (\\k. k x)))";
    assert_eq!(start(third_order, 3).as_deref(), Some("f(k.k(X1))"));
}

#[test]
fn a_loop_without_types_is_none() {
    for text in [
        "signature nil : List(a); hd : List(a) -> a; f : a -> T; rules f(X) => f(hd(X))",
        "signature box : a -> Box(a); f : a -> T; g : N -> T; rules f(X) => g(X); g(X) => f(box(X))",
        "signature 0 : A; 1 : A; f : A, A, A -> T; g : B, B -> B
         rules f(0, 1, X) => f(X, X, X); g(X, Y) => X; g(X, Y) => Y",
        "signature 0 : N; f : N -> T; g : (N -> T) -> T; rules f(0) => g(x.f(x))",
    ] {
        assert_eq!(start(text, 4), None, "{text}");
    }
}

#[test]
fn a_first_order_loop_is_lifted() {
    let system = system(
        "signature z : N; s : N -> N; p : N -> N; f : N, a -> T
         rules f(s(z), X) => f(p(s(s(z))), X); p(s(X)) => X",
    );
    let (rules, budget) = (super::rules::Rules::new(&system), an_hour());
    let mut lifting = super::lift::Lifting::new(&system);
    let lifted = on_deep_stack(|| (0..4).find_map(|_| lifting.advance(&rules, &budget)));
    let closed =
        super::frontier::Frontier::default().add(lifted.unwrap().unwrap(), true, 0, &rules);
    assert!(check(&system, &mut Sorts::default(), &closed.break_value().unwrap()).is_ok());
}

#[test]
fn loops_start_at_suspects_and_repeat() {
    let system = system("signature f : (N -> N) -> T; a : T; rules f(x.M[x]) => f(x.x); a => a");
    let [first, again, second] = [1, 1, 2].map(|suspect| search(&system, &[suspect], 1).unwrap());
    assert!(first == again && first != second);
    assert!(search(&system, &[], 3).is_none());
}

#[test]
fn a_spent_budget_leaves_the_search_open() {
    let mut search = Search::new(&system("signature a : T; rules a => a"));
    assert!(matches!(search.advance(&[1], &Budget::new(Instant::now(), 1)), Progress::Open));
    assert!(matches!(search.advance(&[1], &an_hour()), Progress::Found(_)));
}
