//! `finis library`

use super::{Error, Exit, print, visible, write};
use crate::tools::library::FILES;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Write the shipped library of rule files, with their certificates, into a folder
#[derive(clap::Args)]
#[command(after_help = "\
The paths of the new files are printed, a line each. If one of the library's files is there already
and differs, nothing is written, with exit 2.

Example:
  finis library lib      then a rule file beside lib can say: include \"lib/lambda.rules\"")]
pub struct Arguments {
    /// The folder, which is made if need be
    folder: PathBuf,
}

enum Presence {
    Missing,
    Same,
    Different,
}

fn presence(path: &Path, text: &str) -> std::io::Result<Presence> {
    if fs::symlink_metadata(path).is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        return Ok(Presence::Missing);
    }
    // Only a regular file is read, since reading a pipe might never end.
    let metadata = fs::metadata(path)?;
    let may_be_same = metadata.is_file() && metadata.len() == text.len() as u64;
    match may_be_same && fs::read(path)? == text.as_bytes() {
        true => Ok(Presence::Same),
        false => Ok(Presence::Different),
    }
}

pub fn run(Arguments { folder }: Arguments) -> Exit {
    let mut missing = Vec::new();
    let mut different = Vec::new();
    for (own_path, text) in FILES {
        let name = own_path.trim_start_matches("lib/");
        let path = folder.join(name);
        match presence(&path, text).map_err(|error| Error::cannot_write(&path, error))? {
            Presence::Missing => missing.push((path, text)),
            Presence::Same => {}
            Presence::Different => different.push(name),
        }
    }
    // The files include each other and the certificates cover them, so a mixture might not work.
    if !different.is_empty() {
        return Err(Error::Refused(format!(
            "nothing is written, since {} holds another version of {}: move that away, or name \
             another folder",
            folder.display(),
            different.join(", ")
        )));
    }
    fs::create_dir_all(&folder).map_err(|error| Error::cannot_write(&folder, error))?;
    for (path, text) in missing {
        write(&path, &[], text)?;
        print(&format!("{}\n", visible(&path.to_string_lossy())))?;
    }
    Ok(0)
}
