//! Where included files come from.

use crate::base::decode;
use std::io;
use std::path::{Component, Path, PathBuf};

/// Files that are held in memory: the relative path and the text of each.
pub type Files<'a> = &'a [(&'a str, &'a str)];

/// Where a text stands. Its includes are relative to that.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// It can include nothing.
    Nowhere,
    File(&'a Path),
    /// At the top of a folder that holds these files and no others.
    Beside(Files<'a>),
}

#[derive(Clone, Copy)]
pub enum Store<'a> {
    Disk,
    Memory(Files<'a>),
}

impl Store<'_> {
    /// One path for all paths that lead to the same file.
    pub fn identity(self, path: &Path) -> io::Result<PathBuf> {
        match self {
            Self::Disk => path.canonicalize(),
            Self::Memory(_) => Ok(simplified(path)),
        }
    }

    /// The bytes of the file with this `identity`.
    pub fn load(self, identity: &Path) -> io::Result<Vec<u8>> {
        match self {
            // Reading a pipe or a terminal might never end.
            Self::Disk if !identity.is_file() => Err(io::Error::other("it is no regular file")),
            Self::Disk => decode::load(identity),
            Self::Memory(files) => {
                if let Some((_, text)) = files.iter().find(|(path, _)| Path::new(path) == identity)
                {
                    return Ok(text.as_bytes().to_vec());
                }
                let paths: Vec<&str> = files.iter().map(|(path, _)| *path).collect();
                Err(io::Error::other(format!("the only files here are {}", paths.join(", "))))
            }
        }
    }
}

/// `path` without each `.`, and without each `..` that follows a name.
fn simplified(path: &Path) -> PathBuf {
    let mut simple = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if simple.file_name().is_some() => _ = simple.pop(),
            _ => simple.push(component),
        }
    }
    simple
}
