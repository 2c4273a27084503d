//! From a certificate to a document, and from that to words or a page.

use super::document::Document;
use super::label::Series;
use super::{first_order, higher_order, page, text};
use finis_verify::Certified;
use finis_verify::internal::base::limits::{LARGE_INPUT, MAX_BYTES, metered, work_allowed};
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::check;
use finis_verify::internal::failure::{Checked, Failure};
use finis_verify::internal::terms::System;

/// The proof in words, ending in a line break. `certificate` has been checked and is about
/// `system`. Call it on a deep stack.
pub fn words(certificate: &Certificate, system: &System) -> String {
    text::render(&document(certificate, system, false).blocks)
}

/// The same with figures, as one self-contained page that is titled `name`.
pub fn html(certificate: &Certificate, system: &System, verdict: &Certified, name: &str) -> String {
    let header = page::Header { name, verdict, sha256: certificate.sha256() };
    page::render(&header, &document(certificate, system, true).blocks)
}

/// At the work limit, what has been written so far stands.
fn document(certificate: &Certificate, system: &System, draws: bool) -> Document {
    let mut doc = Document::new(draws);
    let steps = work_allowed((500 * system.rule_count()).clamp(LARGE_INPUT, MAX_BYTES));
    let outcome = metered(steps, || tell(&mut doc, certificate, system));
    if let Err(stop) = outcome.unwrap_or_else(|stop| Err(Failure::Unsupported(stop.to_string()))) {
        doc.say(format!(
            "The explanation stops here: {stop}. The whole proof was checked, and is in the \
             certificate."
        ));
    }
    doc
}

fn tell(doc: &mut Document, certificate: &Certificate, system: &System) -> Checked {
    let proof = &certificate.proof;
    doc.heading("Rules");
    match system {
        System::FirstOrder(rules) => {
            let mut narrator = first_order::Narrator::new(doc, Series::Input, rules);
            narrator.doc.heading("Proof");
            match proof {
                Proof::Terminates(proof) => {
                    narrator.termination(rules, proof);
                    conclude(doc);
                }
                Proof::Loops(proof) => narrator.nontermination(rules, proof),
                Proof::HigherOrderTerminates(_) | Proof::HigherOrderLoops(_) => {}
            }
        }
        System::HigherOrder(system) => {
            let mut narrator = higher_order::Narrator::new(doc, system);
            match proof {
                Proof::HigherOrderTerminates(proof) => {
                    narrator.termination(system, proof)?;
                    conclude(doc);
                }
                Proof::HigherOrderLoops(proof) => {
                    let (_, mut sorts) = check::subject(certificate, None)?;
                    narrator.nontermination(system, &mut sorts, proof)?;
                }
                Proof::Terminates(_) | Proof::Loops(_) => {}
            }
        }
    }
    Ok(())
}

fn conclude(doc: &mut Document) {
    doc.heading("Conclusion");
    doc.say("The rules terminate.");
}
