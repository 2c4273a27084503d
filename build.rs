//! Links the C++ library, which the SAT solver needs, into the program where that is possible.
//! Loading it at each start takes longer than most proofs do. And only then does the allocator see
//! the handler that `memory` sets for a `new` that fails.
//!
//! Also lists the files of `lib/` and `certs/` that are built into the program.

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
    list("lib", &[".rules", ".rules.cert.xml"]);
    list("certs", &[".rules"]);
}

/// Writes `FOLDER.rs`: an array of the path and the text of each file with one of the `endings`.
fn list(folder: &str, endings: &[&str]) {
    println!("cargo::rerun-if-changed={folder}");
    let mut rows = Vec::new();
    for entry in fs::read_dir(folder).expect("the folder is part of the package") {
        let name = entry.expect("the folder can be listed").file_name();
        let name = name.to_string_lossy();
        // An editor may keep a hidden file beside the one that it has open.
        if !name.starts_with('.') && endings.iter().any(|ending| name.ends_with(ending)) {
            let path = format!("{folder}/{name}");
            let file = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?})");
            rows.push(format!("({path:?}, include_str!({file})),\n"));
        }
    }
    rows.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(out.join(format!("{folder}.rs")), format!("[\n{}]\n", rows.concat()))
        .expect("the build folder can be written");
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
