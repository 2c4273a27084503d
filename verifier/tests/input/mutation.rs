//! A short run of what the fuzz targets check, on seeded mutations of valid files.

use crate::properties::{certificate_survives, problem_survives};
use crate::trees::{entry, with_table};
use crate::{certificates, read, xtc};
use finis_verify::internal::base::limits::on_deep_stack;

const RULES: &str = "signature f : (a -> T), a -> T; app : T, T -> T -- é\nrules (l) f(x.M[x], Y) => f(x.M[x] @ M[Y], Y)";

/// Splices pieces of `seed` into each other, and counts the mutants that are still read.
fn assert_survives(seed: &str, survives: fn(&[u8]) -> bool) {
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let mutant = |_| {
        let mut bytes = seed.as_bytes().to_vec();
        let [target, source] = [(); 2].map(|()| {
            let start = below(seed.len());
            let scale = 1 << below(6);
            start..seed.len().min(start + below(scale + 1))
        });
        bytes.splice(target, seed.as_bytes()[source].iter().copied());
        bytes
    };
    let mutants: Vec<_> = (0..400).map(mutant).collect();
    let read = on_deep_stack(|| mutants.iter().filter(|mutant| survives(mutant)).count()).unwrap();
    assert!(0 < read && read < mutants.len(), "{read} mutants of {seed} are read");
}

#[test]
fn mutated_rule_files() {
    for seed in [
        RULES,
        "{- c -} s = [signature| a : T; f : T -> T |] -- d\nr = [rule| (l-v) f(X) => a |] t = \"x\"",
        "(format TRS) (fun f 2) (fun |0| 0) ; c\n(rule (f x 0) (f 0 x))",
        "(format higher-order) (sort o) (fun h (-> (-> o o) o o)) (rule (h (lambda ((x o)) (F x)) Y) (F Y))",
        "(VAR x y) (RULES f(x, y) -> f(y, a) a -> b) (COMMENT c)",
        "(FUN h : (o -> o) -> o -> o) (VAR F : o -> o x : o) (RULES h (\\x. F x) -> F, h F x -> x)",
        &xtc::first_order("f X => f f a"),
        &xtc::plain(r"h \x @ F x => @ F a"),
    ] {
        assert_survives(seed, problem_survives);
    }
}

#[test]
fn mutated_certificates() {
    let first_order = with_table(&entry(1, "<funapp><name>f</name><var>x</var></funapp>"));
    for seed in certificates(&read(RULES)).iter().chain([&first_order]) {
        assert_survives(seed, certificate_survives);
    }
}
