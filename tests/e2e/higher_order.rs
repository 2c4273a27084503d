//! Small problems that only one higher-order step settles, found without hints.

use crate::formal::{formal, is_built};
use crate::support::{Folder, files_below, repository};

/// Requires a YES whose certificate has the `elements`, and that both checkers accept. Returns the words.
fn proved(problem: &str, elements: &[&str]) -> String {
    proved_with("", problem, elements)
}

fn proved_with(flags: &str, problem: &str, elements: &[&str]) -> String {
    let folder = Folder::with(&[("p", problem)]);
    let words = folder.finis(&format!("prove p --jobs 1 --timeout 60 --cert c.json{flags}")).ok();
    assert!(words.starts_with("YES\n"), "{words}");
    let certificate = folder.read("c.json");
    for element in elements {
        assert!(certificate.contains(&format!("\"{element}\"")), "no {element} in\n{words}");
    }
    assert!(folder.verdict("c.json", Some("p")).starts_with("CERTIFIED"));
    if is_built() {
        let verdict = if elements.contains(&"firstOrderProof") { "REDUCED" } else { "CERTIFIED" };
        assert_eq!(formal(&folder, "c.json").out.lines().next(), Some(verdict));
    }
    words
}

fn sort(name: &str) -> String {
    format!("<type><basic>{name}</basic></type>")
}

fn arrow(input: &str, output: &str) -> String {
    format!("<type><arrow>{input}{output}</arrow></type>")
}

fn var(name: &str) -> String {
    format!("<var>{name}</var>")
}

fn call(name: &str, arg: &str) -> String {
    format!("<funapp><name>{name}</name><arg>{arg}</arg></funapp>")
}

fn applied(function: &str, arg: &str) -> String {
    format!("<application>{function}{arg}</application>")
}

fn lambda(name: &str, body: &str) -> String {
    format!("<lambda>{}{}{body}</lambda>", var(name), sort("N"))
}

/// A plain problem of one rule, in which `F` has the type `function`. Each symbol takes one argument.
fn plain(function: &str, symbols: &[(&str, [&str; 2])], lhs: &str, rhs: &str) -> String {
    let mut declarations = String::new();
    for (name, [input, output]) in symbols {
        let types = format!("<typeDeclaration>{input}{output}</typeDeclaration>");
        declarations += &format!("<funcDeclaration><name>{name}</name>{types}</funcDeclaration>");
    }
    format!(
        "<problem><trs><rules><rule><lhs>{lhs}</lhs><rhs>{rhs}</rhs></rule></rules>
        <higherOrderSignature>
        <variableTypeInfo><varDeclaration><var>F</var>{function}</varDeclaration></variableTypeInfo>
        <functionSymbolTypeInfo>{declarations}</functionSymbolTypeInfo>
        </higherOrderSignature></trs></problem>"
    )
}

#[test]
fn a_recursion_below_an_applied_variable_gets_an_argument_rule() {
    let (number, result) = (sort("N"), sort("B"));
    let symbols: [(_, [&str; 2]); 2] = [("s", [&number, &number]), ("f", [&result, &result])];
    let lhs = call("f", &applied(&var("F"), &call("s", &var("X"))));
    let rhs = call("f", &applied(&var("F"), &var("X")));
    let problem = plain(&arrow(&number, &result), &symbols, &lhs, &rhs);
    let words = proved(&problem, &["transparentSymbols", "argumentRule", "reductCriterion"]);
    assert!(words.contains("@1(F, s(X)) > @1(F, X)"), "{words}");
}

#[test]
fn a_left_side_may_be_an_abstraction() {
    let number = sort("N");
    let lhs = lambda("x", &applied(&var("F"), &var("x")));
    let problem = plain(&arrow(&number, &number), &[("s", [&number, &number])], &lhs, &var("F"));
    let words = proved(&problem, &["transparentSymbols"]);
    assert!(words.contains("@2(x.@1(F, x)) => F"), "{words}");
}

/// With `F[x]` for `F x`, the right side would be a redex again.
#[test]
fn an_application_stays_one_if_a_metavariable_would_loop() {
    let (number, result) = (sort("N"), sort("B"));
    let function = arrow(&number, &result);
    let symbols: [(_, [&str; 2]); 2] = [("s", [&number, &number]), ("f", [&function, &result])];
    let lhs = call("f", &lambda("x", &applied(&var("F"), &var("x"))));
    let rhs = call("f", &lambda("x", &applied(&var("F"), &call("s", &var("x")))));
    proved(&plain(&function, &symbols, &lhs, &rhs), &["applicationSymbols"]);
}

#[test]
fn a_finite_model_tells_that_a_double_is_even() {
    let rules = "signature; z : N; s : N -> N; double : N -> N; f : N, N -> R; or : B, B -> B
        rules; double(z) => z; double(s(X)) => s(s(double(X))); or(X, Y) => X; or(X, Y) => Y
        f(X, X) => f(double(X), s(double(X)))";
    proved(rules, &["modelCriterion"]);
}

#[test]
fn a_finite_model_needs_an_order_if_a_term_has_two_normal_forms() {
    let rules = "signature; a : N; b : N; c : N; d : N; f : N, N, N -> R
        rules; a => c; a => d; b => c; f(a, b, X) => f(X, X, X)";
    let words = proved(rules, &["modelCriterion"]);
    for phrase in
        ["The terms of N have 3 values", "ordered by", "[a] = ", "is in no infinite chain"]
    {
        assert!(words.replace('\n', " ").contains(phrase), "{words}");
    }
}

#[test]
fn a_function_that_is_passed_to_a_map_gets_only_smaller_trees() {
    let rules = "(format higher-order) (sort T) (sort L)
        (fun leaf T) (fun fork (-> L T)) (fun none L) (fun more (-> T L L))
        (fun each (-> (-> T T) L L)) (fun mirror (-> T T))
        (rule (each F none) none)
        (rule (each F (more X Y)) (more (F X) (each F Y)))
        (rule (mirror leaf) leaf)
        (rule (mirror (fork Y)) (fork (each mirror Y)))";
    let words = proved(rules, &["staged", "application"]);
    assert!(words.contains("each : (T^j -> T^i), L^j -> L"), "{words}");
}

#[test]
fn a_function_that_keeps_the_stage_may_be_iterated() {
    let rules = "signature; z : N; s : N -> N; thrice : (N -> N), N -> N; f : N -> N
        rules; thrice(x.F[x], X) => F[F[F[X]]]; f(z) => z; f(s(X)) => s(thrice(x.f(x), X))";
    let words = proved(rules, &["staged"]);
    assert!(words.contains("thrice : (N^j -> N^j), N^j -> N^j"), "{words}");
}

#[test]
fn the_path_order_looks_below_an_instance_of_an_argument() {
    let rules = "(format higher-order) (sort o)
        (fun c (-> o o)) (fun g (-> o o (-> o o) o)) (fun f (-> (-> o o) o))
        (rule (g X Y F) (f F))
        (rule (f (lambda ((x o)) (g x x F))) (g (f (lambda ((x o)) (c x))) (f (lambda ((x o)) x)) F))";
    proved_with(" --methods removal,rpo", rules, &["pathOrderWithInstances"]);
}

fn calculus(name: &str) -> String {
    std::fs::read_to_string(repository("tests/calculi").join(name)).unwrap()
}

#[test]
fn a_loop_that_counts_up_is_proved_in_both_models() {
    let rules = calculus("for-loop.rules");
    proved(&rules, &["computability", "counterCriterion"]);
    proved_with(" --methods pairs,counter", &rules, &["computability", "counterCriterion"]);
    proved_with(" --methods staged", &rules, &["staged", "firstOrderProof", "counterCriterion"]);
    let run = Folder::with(&[("p", &rules)]).finis("prove p --methods pairs,subterm");
    assert_eq!(run.answer(), "MAYBE");
}

#[test]
fn an_inner_loop_gets_a_counter_of_its_own() {
    let words = proved(&calculus("count-nested.rules"), &["counterCriterion"]);
    assert!(words.contains("I < s(I)") && words.contains("J < s(J)"), "{words}");
}

#[test]
fn a_counter_is_found_beside_an_argument_that_rises_without_a_bound() {
    let rules = "signature; yes, no : B; o : N; up : N -> N; below : N, N -> B
            f : N, N, N, (N -> N) -> N; g : N, N, N, B, B, (N -> N) -> N
        rules; below(X, o) => no; below(o, up(Y)) => yes; below(up(X), up(Y)) => below(X, Y)
            f(K, N, I, F) => g(K, N, I, below(N, K), below(I, N), F)
            g(K, N, I, yes, yes, F) => F[f(up(K), N, up(I), F)]";
    let words = proved_with(" --methods pairs,counter", rules, &["counterCriterion"]);
    assert!(words.contains("I < up(I)"), "{words}");
}

#[test]
fn the_search_finds_no_counter_in_a_trap() {
    let traps = files_below(&repository("verifier/tests/higher_order/traps"), ".rules");
    let mut count = 0;
    for path in traps {
        if path.file_name().unwrap().to_str().unwrap().starts_with("counter-") {
            let folder = Folder::with(&[("p", &std::fs::read_to_string(&path).unwrap())]);
            let run = folder.finis("prove p --methods staged,pairs,counter");
            assert_eq!(run.answer(), "MAYBE", "{}", path.display());
            count += 1;
        }
    }
    assert_eq!(count, 11);
}
