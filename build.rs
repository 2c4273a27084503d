//! Links the system's libraries into the program where that is possible. Loading them at each start
//! takes longer than most proofs do. And only with the C++ library, which the SAT solver needs,
//! linked in does the allocator see the handler that `memory` sets for a `new` that fails.
//!
//! Also lists the files of `lib/` and `certs/` that are built into the program.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// With `FINIS_SHARED_LIBC` set, the program loads the C library as usual.
const SHARED_LIBC: &str = "FINIS_SHARED_LIBC";

/// What the program needs beside the C++ library: the linker's name for it, and its archives.
const C_LIBRARIES: [(&str, &[&str]); 7] = [
    ("gcc_s", &["gcc_eh", "gcc", "c"]),
    ("util", &["util"]),
    ("rt", &["rt"]),
    ("pthread", &["pthread"]),
    ("m", &["m"]),
    ("dl", &["dl"]),
    ("c", &["c", "gcc_eh", "gcc"]),
];

/// Has the C library start by way of a function in `src/main.rs`.
const WRAP_START: &str = "-Wl,--wrap=_dl_non_dynamic_init";

/// It fails unless threads, unwinding and [`WRAP_START`] work.
const TRIAL: &str = r#"
extern "C" {
    fn __real__dl_non_dynamic_init();
}
#[no_mangle]
unsafe extern "C" fn __wrap__dl_non_dynamic_init() {
    __real__dl_non_dynamic_init()
}
fn main() {
    std::hint::black_box(__wrap__dl_non_dynamic_init as unsafe extern "C" fn());
    assert!(std::thread::spawn(|| std::panic::resume_unwind(Box::new(()))).join().is_err());
}"#;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    println!("cargo::rerun-if-env-changed={SHARED_LIBC}");
    println!("cargo::rustc-check-cfg=cfg(static_libc)");
    for argument in link_arguments() {
        println!("cargo::rustc-link-arg-bins={argument}");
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
    fs::write(out_folder().join(format!("{folder}.rs")), format!("[\n{}]\n", rows.concat()))
        .expect("the build folder can be written");
}

fn out_folder() -> PathBuf {
    PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"))
}

fn link_arguments() -> Vec<String> {
    let target = env::var("TARGET").unwrap_or_default();
    if !target.ends_with("-linux-gnu") || env::var("HOST").ok() != Some(target) {
        return Vec::new();
    }
    let Some(cpp) = search_first("cpp", &[("stdc++", &["stdc++"])]) else { return Vec::new() };
    let mut arguments = vec![cpp];
    if let Some(more) = static_arguments() {
        println!("cargo::rustc-cfg=static_libc");
        arguments.extend(more);
    }
    arguments
}

/// The arguments for a program that loads no library, but still starts at a random address.
fn static_arguments() -> Option<Vec<String>> {
    if env::var_os(SHARED_LIBC).is_some() {
        return None;
    }
    // The trial speaks only for the linker that it used. Another one, such as conda's, may add
    // a search path for libraries, with which a static program crashes as it starts.
    println!("cargo::rerun-if-env-changed=PATH");
    println!("cargo::rerun-if-env-changed=LD_RUN_PATH");
    let plain = vec![search_first("c", &C_LIBRARIES)?, "-static-pie".into(), WRAP_START.into()];
    let mut packed = plain.clone();
    packed.push("-Wl,-z,pack-relative-relocs".to_owned());
    [packed, plain].into_iter().find(|arguments| passes_trial(arguments))
}

/// The argument for a folder in which the linker finds each of the `libraries` as a script that
/// names its archives, and no shared library that it would prefer.
fn search_first(folder: &str, libraries: &[(&str, &[&str])]) -> Option<String> {
    let folder = out_folder().join(folder);
    fs::create_dir_all(&folder).ok()?;
    for (library, archives) in libraries {
        let mut script = String::from("GROUP(");
        for archive in *archives {
            script += &format!(" \"{}\"", path_of(archive)?);
        }
        fs::write(folder.join(format!("lib{library}.a")), script + " )\n").ok()?;
    }
    Some(format!("-L{}", folder.to_str()?))
}

fn path_of(archive: &str) -> Option<String> {
    let mut compiler = Command::new(env::var_os("CXX").unwrap_or("c++".into()));
    let printed = compiler.arg(format!("-print-file-name=lib{archive}.a")).output().ok()?.stdout;
    let path = String::from_utf8(printed).ok()?.trim().to_owned();
    Path::new(&path).is_file().then_some(path)
}

/// Whether a small program runs that is linked as this one will be, and with these `arguments`.
fn passes_trial(arguments: &[String]) -> bool {
    let source = out_folder().join("trial.rs");
    let program = out_folder().join("trial");
    let mut compiler = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    compiler.arg(&source).arg("-o").arg(&program);
    compiler.args(env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default().split_terminator('\x1f'));
    if let Some(linker) = env::var_os("RUSTC_LINKER") {
        compiler.arg(OsString::from_iter(["-Clinker=".into(), linker]));
    }
    compiler.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    fs::write(&source, TRIAL).is_ok() && succeeds(compiler) && succeeds(Command::new(&program))
}

fn succeeds(mut command: Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}
