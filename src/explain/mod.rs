//! A checked certificate, told to a person.

use finis_verify::Certified;
use finis_verify::certificate::Certificate;
use finis_verify::problem::System;

/// The proof in words, ending in a line break. `certificate` has been checked and is about
/// `system`. Call it on a deep stack.
pub fn words(certificate: &Certificate, system: &System) -> String {
    format!("{} for {} rules.\n", certificate.proof.answer(), system.rule_count())
}

/// The same as one self-contained page. `name` is that of the certificate's file.
pub fn html(
    certificate: &Certificate,
    system: &System,
    _verdict: &Certified,
    _name: &str,
) -> String {
    format!("<!doctype html><p>{}", words(certificate, system))
}
