//! `finis-verify CERT [--problem FILE]`

use finis_verify::internal::base::decode::{is_standard_input, load_argument};
use finis_verify::internal::base::limits;
use finis_verify::{Problem, Verdict, verify};
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

const HELP: &str = "\
Checks a termination certificate: CPF 3 or its higher-order extension, in XML or JSON.

Usage: finis-verify CERT [--problem FILE]

Either CERT or FILE may be -, which is standard input.

Options:
      --problem FILE  Certify only if the certificate is about this rule file
  -h, --help          Print help
  -V, --version       Print version

The first line is CERTIFIED (exit 0), REJECTED (exit 1) or UNSUPPORTED (exit 2).

Example:
  finis-verify lambda.rules.cert.xml --problem lambda.rules";

enum Request {
    Print(&'static str),
    Verify { certificate: PathBuf, problem: Option<PathBuf> },
}

fn request(mut args: impl Iterator<Item = OsString>) -> Result<Request, String> {
    let mut certificates = Vec::new();
    let mut problems = Vec::new();
    while let Some(arg) = args.next() {
        match arg.to_str().unwrap_or_default() {
            "-h" | "--help" => return Ok(Request::Print(HELP)),
            "-V" | "--version" => {
                return Ok(Request::Print(concat!("finis-verify ", env!("CARGO_PKG_VERSION"))));
            }
            "--" => certificates.extend(args.by_ref()),
            "--problem" => problems.push(args.next().ok_or("--problem needs a file")?),
            flag if flag.starts_with('-') && flag != "-" => match flag.strip_prefix("--problem=") {
                Some(path) => problems.push(path.into()),
                None => return Err(format!("the option {flag} is unknown")),
            },
            _ => certificates.push(arg),
        }
    }
    match (&certificates[..], &problems[..]) {
        ([certificate], [] | [_]) => Ok(Request::Verify {
            certificate: certificate.into(),
            problem: problems.pop().map(PathBuf::from),
        }),
        _ => Err("expected one certificate and at most one problem".into()),
    }
}

/// The report and the exit code.
fn check(certificate: PathBuf, problem: Option<PathBuf>) -> Result<(String, u8), String> {
    if is_standard_input(&certificate) && problem.as_deref().is_some_and(is_standard_input) {
        return Err("the certificate and the problem cannot both be standard input".into());
    }
    let bytes = load_argument(&certificate)?;
    let problem = problem.map(Problem::read_argument).transpose();
    let problem = problem.map_err(|error| error.to_string())?;
    for note in problem.iter().flat_map(Problem::notes) {
        _ = writeln!(std::io::stderr(), "note: {note}");
    }
    let verdict = verify(&bytes, problem.as_ref());
    let unrecorded =
        matches!(&verdict, Verdict::Certified(certified) if certified.same_sha256.is_none());
    let remark =
        if unrecorded && problem.is_some() { "\nThe certificate records no SHA-256." } else { "" };
    // The process ends next, which frees a large problem much faster.
    std::mem::forget(problem);
    Ok((format!("{verdict}{remark}"), verdict.exit_code()))
}

fn main() -> ExitCode {
    let outcome = match request(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => Ok((text.to_owned(), 0)),
        Ok(Request::Verify { certificate, problem }) => {
            limits::on_deep_stack(|| check(certificate, problem))
                .unwrap_or_else(|stop| Err(stop.to_string()))
        }
        Err(reason) => Err(format!("{reason}; usage: finis-verify CERT [--problem FILE]")),
    };
    let (report, code) =
        outcome.unwrap_or_else(|reason| (Verdict::Unsupported(reason).to_string(), 2));
    // The exit code carries the verdict even if nobody reads the report.
    _ = writeln!(std::io::stdout(), "{report}");
    ExitCode::from(code)
}
