//! Systems that are large enough for the search to take them apart, or to treat them as a whole.

use crate::support::*;

fn copies(count: usize, copy: impl Fn(usize) -> String) -> String {
    (1..=count).map(copy).collect()
}

#[test]
fn parts_that_share_no_sort_get_one_type_order() {
    let calculi = copies(120, |i| {
        format!(
            "signature lam{i} : (a -> b) -> A{i}(a,b) ; app{i} : A{i}(a,b), a -> b
             rules app{i}(lam{i}(x.M[x]), N) => M[N]\n"
        )
    });
    let folder = Folder::with(&[("p", &calculi), ("q", &format!("{calculi}{SELF_APPLYING}"))]);
    assert_eq!(folder.finis("prove p --methods schema").answer(), "YES");
    let out = folder.finis("prove q --methods schema").ok();
    assert!(out.starts_with("MAYBE\n1 of the 121 rules stays open"), "{out}");
}

#[test]
fn components_that_share_their_usable_rules_get_a_certificate_of_linear_size() {
    let [small, large] = [300, 600].map(|count| {
        let rules =
            copies(count, |i| format!("g{i}(x) -> g{}(x) f{i}(s(x)) -> f{i}(g{i}(x))\n", i - 1));
        Folder::new().certificate_of(&format!("(VAR x) (RULES g0(x) -> x\n{rules})")).len()
    });
    assert!(large < small * 5 / 2, "{small} and {large} bytes");
}

#[test]
fn a_large_component_that_needs_an_order_gets_just_one() {
    let ring = copies(300, |i| format!("f{i}(s(s(x))) -> f{}(p(s(x)))\n", i % 300 + 1));
    let certificate = Folder::new().certificate_of(&format!("(VAR x) (RULES p(s(x)) -> x {ring})"));
    assert_eq!(certificate.matches("<interpretation>").count(), 1);
}

#[test]
fn threads_that_share_out_components_miss_none() {
    let divisions = copies(12, |i| format!("d{i}(s(x), y) -> s(d{i}(minus(x, y), y))\n"));
    let system = |last: &str| {
        format!(
            "(VAR x y) (RULES minus(x, 0) -> x minus(s(x), s(y)) -> minus(x, y) {divisions} {last})"
        )
    };
    let folder =
        Folder::with(&[("p", &system("")), ("q", &system("e(x, y) -> e(minus(x, y), y)"))]);
    assert_eq!(folder.finis("prove p --jobs 3").answer(), "YES");
    assert_eq!(folder.finis("prove q --jobs 3").answer(), "NO");
}
