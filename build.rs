//! Links the C++ library, which the SAT solver needs, into the program where that is possible.
//! Loading it at each start takes longer than most proofs do. And only then does the allocator see
//! the handler that `memory` sets for a `new` that fails.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_archive_alone() {
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

/// A folder in which the linker finds the archive, and no shared library that it would prefer.
fn folder_with_archive_alone() -> Option<PathBuf> {
    let target = env::var("TARGET").ok()?;
    if !target.ends_with("-linux-gnu") || env::var("HOST").ok()? != target {
        return None;
    }
    let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
    let path = compiler.arg(format!("-print-file-name={ARCHIVE}")).output().ok()?.stdout;
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    fs::copy(String::from_utf8(path).ok()?.trim(), folder.join(ARCHIVE)).ok()?;
    Some(folder)
}
