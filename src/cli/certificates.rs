//! `finis explain` and `finis lift`

use super::{Error, Exit, print, tell, visible, write};
use crate::explain::{self, Explanation};
use finis_verify::internal::base::decode;
use finis_verify::internal::base::limits::guarded;
use finis_verify::internal::base::tree::xml;
use finis_verify::{Problem, Verdict, verify};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// A certificate that is checked before anything is made of it.
#[derive(clap::Args)]
struct Subject {
    /// A certificate, in XML or JSON. With -, standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// Go on only if the certificate is about this rule file
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
}

impl Subject {
    fn checked(&self) -> Result<Explanation, Error> {
        if self.files().into_iter().filter(|file| decode::is_standard_input(file)).count() > 1 {
            return Err(Error::refused(
                "the certificate and the problem cannot both be standard input",
            ));
        }
        let name = decode::argument_name(&self.certificate);
        let bytes = decode::load_argument(&self.certificate).map_err(Error::Refused)?;
        let problem = self.problem.as_ref().map(Problem::read_argument).transpose();
        let problem = problem.map_err(Error::refused)?;
        problem.iter().flat_map(Problem::notes).for_each(|note| tell("note", note));
        problem.iter().flat_map(Problem::warnings).for_each(|warning| tell("warning", warning));
        explain::explain(&bytes, problem.as_ref()).map_err(|error| match &error.verdict {
            Verdict::Rejected(_) => Error::Rejected(format!("{name} is {error}")),
            _ => Error::Refused(format!("{name} is {error}")),
        })
    }

    fn files(&self) -> Vec<&Path> {
        self.problem.iter().chain([&self.certificate]).map(PathBuf::as_path).collect()
    }
}

/// The name to go by for what is made from the file at `path`.
fn file_name(path: &Path) -> &OsStr {
    match decode::is_standard_input(path) {
        true => OsStr::new("stdin"),
        false => path.file_name().unwrap_or_default(),
    }
}

/// Check a certificate, and show its proof in words or as a page
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  finis explain lambda.rules.cert.xml
  finis explain lambda.rules.cert.xml --problem lambda.rules --html lambda.html")]
pub struct Explain {
    #[command(flatten)]
    subject: Subject,
    /// Write one self-contained page here, or with - to standard output
    #[arg(long, value_name = "PATH")]
    html: Option<PathBuf>,
}

pub fn explain(Explain { subject, html }: Explain) -> Exit {
    let explanation = subject.checked()?;
    match html {
        None => print(&format!("{}\n{}", explanation.certified().answer, explanation.words()))?,
        Some(path) => {
            let named = subject.problem.as_ref().unwrap_or(&subject.certificate);
            let name = file_name(named).to_string_lossy();
            let title = name.strip_suffix(".cert.xml").unwrap_or(&name);
            write(&path, &subject.files(), &explanation.html(title))?;
        }
    }
    Ok(0)
}

/// Write each first-order proof inside a certificate as a plain CPF 3 file, for CeTA
#[derive(clap::Args)]
#[command(after_help = "\
The files are named after the certificate, with .1.cpf.xml, .2.cpf.xml and so on in place of its
extension. Their paths are printed, a line each.

Example:
  finis lift division.rules.cert.xml --into lifted/")]
pub struct Lift {
    #[command(flatten)]
    subject: Subject,
    /// Write into this folder, which is made if need be [default: that of the certificate]
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
}

pub fn lift(Lift { subject, into }: Lift) -> Exit {
    let explanation = subject.checked()?;
    let texts = guarded(finis_verify::internal::base::limits::MAX_BYTES, || {
        let parts = crate::tools::lift::lift(explanation.certificate());
        parts.iter().map(|part| xml::write(&part.to_tree())).collect::<Vec<_>>()
    });
    let texts = texts.map_err(Error::refused)?;
    if texts.is_empty() {
        tell("note", "the certificate holds no first-order proof");
    }
    let mut base = subject.certificate.with_file_name(file_name(&subject.certificate));
    if let Some(folder) = into.filter(|_| !texts.is_empty()) {
        std::fs::create_dir_all(&folder).map_err(|error| Error::cannot_write(&folder, error))?;
        base = folder.join(base.file_name().unwrap_or_default());
    }
    for (text, number) in texts.iter().zip(1..) {
        let verdict = verify(text.as_bytes(), None);
        if !matches!(verdict, Verdict::Certified(_)) {
            return Err(crate::prove::Bug(format!("part {number} on its own is {verdict}")).into());
        }
        let path = base.with_extension(format!("{number}.cpf.xml"));
        write(&path, &subject.files(), text)?;
        print(&format!("{}\n", visible(&path.to_string_lossy())))?;
    }
    Ok(0)
}
