//! `finis convert`

use super::{Error, Exit, tell, write};
use crate::prove::Encoding;
use crate::tools::convert::{self, Format, certificate};
use clap::ValueEnum;
use finis_verify::Problem;
use finis_verify::internal::base::decode;
use finis_verify::internal::base::limits::guarded;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// A problem as .rules
    Rules,
    /// A problem as ARI
    Ari,
    /// A problem as XTC
    Xtc,
    /// A certificate as XML, or a problem as XTC
    Xml,
    /// A certificate as JSON
    Json,
}

/// Write a problem as .rules, ARI or XTC, or a certificate as XML or JSON
#[derive(clap::Args)]
#[command(after_help = "\
The formats have different rewrite relations. A conversion that would change the question is
refused with the reason, and exit 2.

Examples:
  finis convert map.ari --to xtc
  finis convert map.rules --one-way --output map.ari
  finis convert map.rules.cert.xml --output map.cert.json")]
pub struct Arguments {
    /// A rule file or a certificate. With -, standard input
    file: PathBuf,
    /// The format to write [default: the extension of --output]
    #[arg(long, value_name = "FORMAT", required_unless_present = "output")]
    to: Option<To>,
    /// Write here [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Convert even if only a YES, or only a NO, carries back to the original
    #[arg(long)]
    one_way: bool,
}

pub fn run(Arguments { file, to, output, one_way }: Arguments) -> Exit {
    let output = output.unwrap_or_else(|| "-".into());
    let by_extension = || To::from_str(output.extension()?.to_str()?, true).ok();
    let to = to.or_else(by_extension).ok_or_else(|| {
        Error::Refused(format!("the name {} shows no format: give --to", output.display()))
    })?;
    let bytes = decode::load_argument(&file).map_err(Error::Refused)?;
    let mut included = Vec::new();
    let text = guarded(4 * bytes.len(), || converted(&file, &bytes, to, one_way, &mut included));
    let mut inputs = vec![file.as_path()];
    inputs.extend(included.iter().map(PathBuf::as_path));
    let at_limit = |limit| Error::Refused(format!("{}: {limit}", decode::argument_name(&file)));
    write(&output, &inputs, &text.map_err(at_limit)??)?;
    Ok(0)
}

/// The text in the format `to`. The files that `file` includes are added to `included`.
fn converted(
    file: &Path,
    bytes: &[u8],
    to: To,
    one_way: bool,
    included: &mut Vec<PathBuf>,
) -> Result<String, Error> {
    let name = decode::argument_name(file);
    let refusal = |reason: &str| Error::Refused(format!("{name} cannot be converted: {reason}"));
    let text = decode::text(bytes).map_err(|reason| refusal(&reason))?;
    if certificate::is_certificate(&text) {
        let encoding = match to {
            To::Xml => Encoding::Xml,
            To::Json => Encoding::Json,
            _ => return Err(refusal("a certificate is written as xml or json")),
        };
        return certificate::convert(&text, encoding).map_err(|reason| refusal(&reason));
    }
    let problem = Problem::parse_argument(file, bytes).map_err(Error::refused)?;
    included.extend_from_slice(problem.included());
    let format = match to {
        To::Rules => Format::Rules,
        To::Ari => Format::Ari,
        To::Xtc | To::Xml => Format::Xtc,
        To::Json => return Err(refusal("a problem is written as rules, ari or xtc")),
    };
    let refusal =
        |why: &str| Error::Refused(format!("{name} cannot be written as {format}: {why}"));
    // Included files add to the work allowed.
    let size = bytes.len().max(problem.source().0.len());
    let result = guarded(4 * size, || convert::convert(&problem, format));
    let result = result.map_err(|limit| Error::Refused(format!("{name}: {limit}")))?;
    let result = result.map_err(|reason| refusal(&reason))?;
    match result.one_way {
        Some((answer, why)) if !one_way => {
            return Err(refusal(&format!(
                "that would change the question, since {why}. Only a {answer} would carry back; \
                 --one-way converts all the same"
            )));
        }
        Some((answer, why)) => {
            tell("note", format!("only a {answer} for the result holds for {name}, since {why}"));
        }
        None => {}
    }
    problem.notes().iter().for_each(|note| tell("note", note));
    problem.warnings().iter().for_each(|warning| tell("warning", warning));
    if result.renamed > 0 {
        let count = result.renamed;
        tell("note", format!("{count} name(s) changed for {format}; the last line records them"));
    }
    Ok(result.text)
}
