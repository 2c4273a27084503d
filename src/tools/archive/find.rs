//! Which files are rule files, and which shard each belongs to.

use finis_verify::internal::base::decode;
use quick_xml::events::Event;
use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// One of several disjoint parts of the rule files.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// From 1.
    number: u64,
    count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl Shard {
    /// Depends on nothing but the `relative` path, so that all machines and versions agree.
    fn holds(self, relative: &Path) -> bool {
        let parts: Vec<_> = relative.iter().map(|part| part.as_encoded_bytes()).collect();
        let digest = Sha256::digest(parts.join(&b'/'));
        let hash = digest[..8].iter().fold(0, |hash, &byte| hash << 8 | u64::from(byte));
        hash % self.count + 1 == self.number
    }
}

/// The rule files that `paths` name or hold, each once, those of a folder sorted by name.
pub fn rule_files(paths: &[PathBuf], shard: Option<Shard>) -> Result<Vec<PathBuf>, String> {
    let mut files = Vec::new();
    let mut seen = FxHashSet::default();
    for path in paths {
        if decode::is_standard_input(path) {
            return Err("this command takes files and folders, and not standard input".into());
        }
        let fault = |error| format!("{}: {error}", path.display());
        let parent = path.parent().unwrap_or(path);
        let mut found = Vec::new();
        let mut base = parent;
        if fs::metadata(path).map_err(fault)?.is_dir() {
            walk(path, &mut FxHashSet::default(), &mut found).map_err(fault)?;
            base = path;
        } else {
            let folder = fs::canonicalize(Path::new(".").join(parent)).map_err(fault)?;
            found.push((path.clone(), folder.join(path.file_name().unwrap_or_default())));
        }
        if found.is_empty() {
            return Err(format!("{} holds no rule file", path.display()));
        }
        for (file, identity) in found {
            let relative = file.strip_prefix(base).unwrap_or(&file);
            if seen.insert(identity) && shard.is_none_or(|shard| shard.holds(relative)) {
                files.push(file);
            }
        }
    }
    Ok(files)
}

/// Adds each rule file below `folder`, with its name in its canonical folder. What cannot be
/// looked into is added too, so that it is reported and not passed over.
fn walk(
    folder: &Path,
    visited: &mut FxHashSet<PathBuf>,
    found: &mut Vec<(PathBuf, PathBuf)>,
) -> std::io::Result<()> {
    let canonical = fs::canonicalize(folder)?;
    if !visited.insert(canonical.clone()) {
        return Ok(());
    }
    let names = fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut names = names.collect::<Result<Vec<_>, _>>()?;
    names.sort();
    for name in names.iter().filter(|name| *name != ".git") {
        let path = folder.join(name);
        let wanted = match fs::metadata(&path) {
            Ok(metadata) if metadata.is_dir() => walk(&path, visited, found).is_err(),
            Ok(metadata) if !metadata.is_file() => false,
            _ => is_rule_file(&path),
        };
        found.extend(wanted.then(|| (path, canonical.join(name))));
    }
    Ok(())
}

fn is_rule_file(path: &Path) -> bool {
    let ends = |suffix: &str| path.as_os_str().as_encoded_bytes().ends_with(suffix.as_bytes());
    let content = |test: fn(&str) -> bool| match decode::load(path) {
        Ok(bytes) => {
            test(&decode::text(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes)))
        }
        Err(_) => true,
    };
    [".rules", ".ari", ".trs"].into_iter().any(ends)
        || (ends(".xml") && !ends(super::SUFFIX) && content(|text| root_is(text, "problem")))
        || (ends(".hs") && content(|text| text.contains("[signature|")))
}

/// Whether the first element of the XML `text` has this `name`.
pub fn root_is(text: &str, name: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => return tag.name().into_inner() == name,
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shard_of_a_path_is_fixed() {
        // The SHA-256 of "abc" starts with ba7816bf8f01cfea.
        let number = 0xba78_16bf_8f01_cfea_u64 % 1000 + 1;
        assert!(Shard { number, count: 1000 }.holds(Path::new("abc")));
        assert!(!Shard { number: number + 1, count: 1000 }.holds(Path::new("abc")));
    }
}
