//! What makes a signature and its rules well-typed, in a rule file and in a certificate.

use crate::trees::assert_unsupported;
use crate::{assert_read, assert_refused, certificates, read};

#[test]
fn sorts_unify_in_all_their_parts_and_without_a_cycle() {
    let file = |rule: &str| {
        format!("signature t : T; t : T; n : L(N); f : L(T) -> T; p : a, L(a) -> T; rules {rule}")
    };
    assert_read(file, &[("p(X, Y) => p(X, Y)", "p(X, Y) => p(X, Y)")]);
    assert_refused(file, &[("t => f(n)", "type error"), ("p(X, X) => t", "type error")]);
}

#[test]
fn a_curried_variable_has_one_ground_type_and_one_arity() {
    let file = |lhs: &str| {
        format!(
            "(format higher-order) (sort o) (fun a o) (fun f (-> (-> o o o) (-> o o o) o))
             (rule {lhs} a)"
        )
    };
    assert_refused(
        file,
        &[
            ("(f (F X) G)", "cannot be inferred"),
            ("(f (lambda ((x o) (y o)) (F x y)) (lambda ((x o)) (F x)))", "differ in number"),
        ],
    );
}

#[test]
fn a_certificate_gives_types_as_its_relation_does() {
    let [valid, _] = certificates(&read("signature f : T -> T; g : a -> T; rules f(X) => f(f(X))"));
    let narrowed = "<rule><variable><name>X</name><sort><name>T</name></sort></variable>";
    let curried = valid.replace("<arity>1", "<arity>0").replace("secondOrder", "unionBeta");
    assert_unsupported(
        &valid,
        &[("<rule>", narrowed, "inferred, not given"), (&valid, &curried, "type variable a")],
    );
}

#[test]
fn a_second_order_metavariable_has_a_sort() {
    let file = |rule: &str| format!("signature t : T; c : (T -> T) -> T; rules {rule}");
    assert_refused(file, &[("c(x.c(M[x])) => t", "type error")]);
}

#[test]
fn a_parameter_in_a_certificate_is_a_sort() {
    let [valid, _] = certificates(&read("signature f : L(N) -> T; rules f(X) => f(X)"));
    let sort = "<sort><name>N</name></sort>";
    assert_unsupported(&valid, &[(sort, &format!("<arrow>{sort}{sort}</arrow>"), "is no sort")]);
}
