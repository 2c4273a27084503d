//! The author's operators, and simplified polynomials.

use super::{explained, name, rules};
use crate::{Options, Outcome, Problem};
use finis_verify::internal::terms::System;

const SIGNATURE: &str = "infixr 5 :: cons; infix 5 == equal; infixl 6 - minus
    signature cons, equal, minus, plus, app, times : T, T -> T; bind : T, (T -> T) -> T
    f : T -> T; g : T, T, T, T -> T; 0 : T; s : T -> T
    rules ";

fn read(rules: &str) -> Problem {
    Problem::parse("test", format!("{SIGNATURE}{rules}").as_bytes()).unwrap()
}

fn certificate(problem: &Problem, methods: &str) -> String {
    let options = Options { methods: methods.parse().unwrap(), ..Options::default() };
    let Ok(Outcome::Proved(proof)) = crate::prove(problem, &options) else { panic!() };
    proof.certificate
}

fn words(certificate: &str, problem: Option<&Problem>) -> String {
    crate::explain(certificate.as_bytes(), problem).unwrap().words()
}

#[test]
fn a_term_is_shown_with_the_parentheses_that_it_needs() {
    for term in [
        "A :: B :: C",
        "(A :: B) :: C",
        "A - B + C",
        "A - (B + C)",
        "(A == B) == (C == D)",
        "(A == B) :: (C == D)",
        "f(A + B) @ C @ (D @ A) :: A",
        "(A :: B) + times(C, D)",
        "(A >>= x.B + x) >>= y.C >>= z.y :: z",
        "A + (B >>= x.x) + C",
    ] {
        let problem = read(&format!("g(A, B, C, D) => {term}"));
        let System::HigherOrder(system) = problem.system() else { panic!() };
        assert_eq!(system.rules[0].rhs.to_string(), term);
    }
}

#[test]
fn a_certificate_keeps_the_operators_and_the_file_overrules_them() {
    let problem = read("X - 0 => X; s(X) - s(Y) => X - Y; f(s(X)) => f(X - (X - 0)) :: X");
    let certificate = certificate(&problem, "modular");
    let alone = words(&certificate, None);
    assert!(alone.contains("- is minus"), "{alone}");
    // Once as given, and once more as a rule of the first-order part.
    assert_eq!(alone.matches(" f(s(X)) => f(X - (X - 0)) :: X").count(), 2, "{alone}");
    let forged = certificate.replace("infixl 6 - minus", "infixl 6 - plus");
    assert!(words(&forged, None).contains("minus(X, 0) => X"));
    assert_eq!(words(&forged, Some(&problem)), alone);
    for sign in ["=&gt;", "), g(", "x"] {
        let forged = certificate.replace("6 - minus", &format!("6 {sign} minus"));
        assert!(words(&forged, None).contains("minus(X, 0) => X"), "{sign}");
    }
}

#[test]
fn a_marked_operand_keeps_its_parentheses() {
    let problem = read("X - Y => X - (X - Y)");
    let words = words(&certificate(&problem, "loop"), None);
    assert!(words.contains("X - («X - Y»)"), "{words}");
}

#[test]
fn a_first_order_polynomial_is_multiplied_out() {
    let (x, one) = ("(variable 1)", "(integer 1)");
    let square = format!("(product (sum {one} {x}) (sum {x} {one} (integer 0)))");
    let order = format!(
        "(interpretation (type (polynomial (domain (naturals)) (degree 2)))
         (interpret {} (arity 1) (sum {x} {square})))",
        name("f")
    );
    let removed = rules("trs", &["f/1 x -> x"]);
    let proof = format!(
        "(trsTerminationProof (ruleRemoval {order} {removed} (trsTerminationProof (rIsEmpty))))"
    );
    explained("(VAR x) (RULES f(x) -> x)", &proof).says(&["[f](x1) = x1² + 3·x1 + 1"]);
}

#[test]
fn a_higher_order_polynomial_is_multiplied_out() {
    let (one, x) = ("(constant 1)", "(argument (position 2))");
    let call = |operand: &str| format!("(argument (position 1) {operand})");
    let (first, second) =
        (call(&format!("(sum {x} {x})")), call(&format!("(product (constant 2) {x})")));
    let value = format!("(sum {one} {x} (product (sum {first} {x}) (sum {one} {one})) {second})");
    let proof = format!(
        "(higherOrderTerminationProof (ruleRemoval
           (polynomialInterpretation (interpret (name h) {value}))
           (removed (ruleNumber 1)) (higherOrderTerminationProof (noRules))))"
    );
    explained("signature h : (T -> T), T -> T; rules h(F, X) => F[X]", &proof)
        .says(&["[h](x1, x2) = 3·x1(2·x2) + 3·x2 + 1"]);
}
