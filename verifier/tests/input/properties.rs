//! What holds for all bytes. The fuzz targets check this too.

use finis_verify::internal::base::limits::guarded;
use finis_verify::internal::base::tree::{json, xml};
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::check;
use finis_verify::{Problem, verify};

/// A file is refused, or a certificate about it is still about it after XML and after JSON.
/// Returns whether it was read.
pub fn problem_survives(bytes: &[u8]) -> bool {
    let Ok(problem) = Problem::parse("file", bytes) else { return false };
    let outcome = guarded(bytes.len(), || {
        let proof = Proof::Terminates(TrsProof::Empty);
        let tree = Certificate::new(problem.system(), None, proof).to_tree();
        for text in [xml::write(&tree), json::write(&tree)] {
            let read = Certificate::parse(text.as_bytes());
            let subject = read.and_then(|read| check::subject(&read, Some(problem.system())));
            assert_eq!(subject.err(), None, "{}", String::from_utf8_lossy(bytes));
        }
    });
    outcome.is_ok()
}

/// A certificate gets a verdict, and the same first line once it is written again as JSON.
/// Returns whether it was read.
pub fn certificate_survives(bytes: &[u8]) -> bool {
    let verdict = verify(bytes, None);
    let again =
        guarded(bytes.len(), || Certificate::parse(bytes).map(|read| json::write(&read.to_tree())));
    let Ok(Ok(again)) = again else { return false };
    let second = verify(again.as_bytes(), None);
    assert_eq!(verdict.exit_code(), second.exit_code(), "{verdict}\n{second}");
    true
}
