//! Holds the verifier against `finis-formal`, where `lake build` has made that in `formal/`.

use finis_verify::internal::base::tree::{Node, json};
use finis_verify::internal::failure::{Condition, Failure};
use finis_verify::internal::verdict;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// Without it the comparisons are skipped, unless `FINIS_REQUIRE_TOOLS` is set, as it is in CI.
pub static PROGRAM: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().take(2);
    let mut places = folders.map(|folder| folder.join("formal/.lake/build/bin/finis-formal"));
    let found = places.find(|program| program.exists());
    if found.is_none() {
        assert!(std::env::var_os("FINIS_REQUIRE_TOOLS").is_none(), "finis-formal is not built");
        eprintln!("finis-formal is not built, so it is not compared");
    }
    found
});

/// The verdicts of `finis-formal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formal {
    Certified,
    Reduced,
    Rejected,
    /// A step has no proof in Lean.
    Unproved,
    /// A type is left out, and may be an arrow. Only the verifier infers those.
    Unstated,
    Unreadable,
}

fn run(program: &Path, text: &str) -> (Formal, String) {
    let mut command = Command::new(program);
    let mut child = command.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let (first, second) = printed.split_once('\n').unwrap_or_default();
    let verdict = match (first, output.status.code()) {
        ("CERTIFIED", Some(0)) => Formal::Certified,
        ("REDUCED", Some(4)) => Formal::Reduced,
        ("REJECTED", Some(1)) => Formal::Rejected,
        ("UNSUPPORTED", Some(2)) if second.contains("is not proved in Lean") => Formal::Unproved,
        ("UNSUPPORTED", Some(2)) if second.contains("without a stated type") => Formal::Unstated,
        ("UNSUPPORTED", Some(2)) => Formal::Unreadable,
        _ => panic!("finis-formal ends with {} and {printed:?} on\n{text}", output.status),
    };
    (verdict, second.trim_end().to_owned())
}

pub fn is_in_first_order_proof(failure: &Failure) -> bool {
    let Failure::Rejected(rejection) = failure else { return false };
    // The higher-order graph shares its conditions with the first-order one.
    matches!(rejection.condition, Condition::FirstOrder(_)) && rejection.step != "dependencyGraph"
}

/// Lean finds these faults of a staged proof or a finite model as it reads, before any other.
fn is_found_on_reading(remark: &str) -> bool {
    let faults = [
        "numbers count from 1",
        "<arrow> is not supported in place of a staged sort",
        "an arrow needs two types",
        "a model has more than 64 values",
    ];
    faults.iter().any(|fault| remark.contains(fault))
}

/// Requires that both checkers judge a higher-order `certificate` alike, and returns the verdict
/// of `finis-formal` if it was asked.
pub fn compare(certificate: &Node) -> Option<Formal> {
    let program = PROGRAM.as_ref()?;
    let text = json::write(certificate);
    let expected = verdict::judge(text.as_bytes(), None);
    // Lean has no bound on its work.
    if matches!(expected, Err(Failure::Limit(_))) {
        return None;
    }
    let (found, remark) = run(program, &text);
    // Lean does not look into a first-order proof, so a fault there makes no difference to it.
    let may_be_in_first_order_proof = match &expected {
        Err(Failure::Unsupported(_)) => text.contains("\"firstOrderProof\""),
        outcome => outcome.as_ref().is_err_and(is_in_first_order_proof),
    };
    let agree = match (&expected, found) {
        (_, Formal::Unproved | Formal::Unstated) => true,
        (Ok(certified), Formal::Certified | Formal::Reduced) => {
            remark.starts_with(&format!("{} {}", certified.answer, certified.relation))
        }
        (Err(Failure::Rejected(_)), Formal::Rejected) => true,
        (Err(Failure::Unsupported(_)), Formal::Unreadable) => true,
        (Err(Failure::Rejected(_)), Formal::Unreadable) => is_found_on_reading(&remark),
        (Err(_), Formal::Reduced | Formal::Rejected) => may_be_in_first_order_proof,
        _ => false,
    };
    assert!(agree, "the verifier has {expected:?}, but finis-formal {found:?}: {remark}\n{text}");
    Some(found)
}
