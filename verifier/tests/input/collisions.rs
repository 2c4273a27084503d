//! Anyone can find names with the same hash, so no comparison may rest on hashes alone.
#![cfg(target_pointer_width = "64")]

use crate::{certificates, read};
use finis_verify::internal::failure::loops::Condition;
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::higher_order::Type;
use finis_verify::internal::verdict::judge;
use rustc_hash::FxBuildHasher;
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};

/// A birthday search finds such a pair in under a minute, should the hash function change.
const NAMES: [&str; 2] = ["khapnilhefjlfegb", "debhnbgpjadaidhh"];

fn assert_collide_but_differ<T: Hash + Eq + Display>([one, other]: [T; 2]) {
    let hashes = [&one, &other].map(|value| FxBuildHasher.hash_one(value));
    assert_eq!(hashes[0], hashes[1], "{one} and {other} no longer collide");
    assert!(one != other, "{one} is taken for {other}");
}

#[test]
fn first_order_terms_with_one_hash_differ() {
    let [a, b] = NAMES;
    let problem = read(&format!("(RULES {a} -> {b} f({a}) -> f({b}))"));
    let System::FirstOrder(rules) = problem.system() else { panic!("not first-order") };
    assert_eq!(rules.len(), 2);
    rules.iter().for_each(|rule| assert_collide_but_differ(rule.sides()));
}

#[test]
fn higher_order_terms_with_one_hash_differ_and_close_no_loop() {
    let [a, b] = NAMES;
    let problem = read(&format!("signature {a} : T; {b} : T; f : T -> T; rules f({a}) => f({b})"));
    let System::HigherOrder(system) = problem.system() else { panic!("not higher-order") };
    assert_collide_but_differ(system.rules[0].sides());
    let [xml, _] = certificates(&problem);
    let failure = judge(xml.as_bytes(), Some(&problem)).unwrap_err();
    assert_eq!(failure.condition(), Some(&Condition::LoopNotClosed.into()));
}

#[test]
fn sorts_with_one_hash_differ() {
    assert_collide_but_differ(NAMES.map(Type::sort));
}
