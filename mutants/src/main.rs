//! Mutation testing of the checkers: which small changes to them do the verifier's tests miss?
//!
//! ```sh
//! cargo run --manifest-path mutants/Cargo.toml -- [PART OF A MUTANT'S NAME]…
//! ```
//!
//! All mutants are compiled into one copy of the verifier, so that a run takes minutes. It fails
//! unless those that survive are exactly the ones that `survivors.txt` accounts for.

mod sites;
mod suite;

use sites::Mutant;
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;
use suite::{Fallible, Test};

/// The files and folders of `verifier/src` that decide whether a proof holds.
const CHECKERS: &str = "base/polynomial.rs terms/first_order terms/higher_order/normal.rs \
    terms/higher_order/rewrite.rs terms/higher_order/system.rs terms/higher_order/term.rs \
    terms/higher_order/types.rs certificate/first_order/forms.rs read/higher_order check";

/// Leaves a file alone if it has that `text` already, so that it is not built again.
fn update(path: &Path, text: &[u8]) -> Fallible<()> {
    if fs::read(path).ok().as_deref() != Some(text) {
        fs::create_dir_all(path.parent().ok_or("a file has no folder")?)?;
        fs::write(path, text)?;
    }
    Ok(())
}

/// Copies the file or folder `name` from `root` to `copy`, with switches in the checkers.
fn instrument(root: &Path, copy: &Path, name: &Path, mutants: &mut Vec<Mutant>) -> Fallible<()> {
    if root.join(name).is_dir() {
        let entries = root.join(name).read_dir()?.map(|entry| Ok(entry?.file_name()));
        let entries: BTreeSet<_> = entries.collect::<Fallible<_>>()?;
        return entries.iter().try_for_each(|it| instrument(root, copy, &name.join(it), mutants));
    }
    let mut text = fs::read(root.join(name))?;
    match name.strip_prefix("verifier/src") {
        Ok(file) if file == "lib.rs" => text.extend(b"#[allow(dead_code)] mod mutant;\n"),
        Ok(file) if CHECKERS.split(' ').any(|checker| file.starts_with(checker)) => {
            let file = file.with_extension("").to_string_lossy().into_owned();
            text = sites::instrument(&file, str::from_utf8(&text)?, mutants)?.into_bytes();
        }
        _ => {}
    }
    update(&copy.join(name), &text)
}

/// Those of the `numbers` whose mutants no test catches.
fn survivors(numbers: &[usize], tests: &[Test]) -> Fallible<BTreeSet<usize>> {
    let (pending, survivors) = (Mutex::new(numbers.iter()), Mutex::new(BTreeSet::new()));
    let work = || -> Fallible<()> {
        'mutants: while let Some(&number) = pending.lock().ok().and_then(|mut it| it.next()) {
            for test in tests.iter().filter(|test| test.reached.contains(&number)) {
                if test.catches(number)? {
                    continue 'mutants;
                }
            }
            survivors.lock().map_err(|_| "a thread panicked")?.insert(number);
        }
        Ok(())
    };
    let jobs = std::thread::available_parallelism()?.get();
    std::thread::scope(|scope| {
        let threads = Vec::from_iter((0..jobs).map(|_| scope.spawn(work)));
        threads.into_iter().try_for_each(|it| it.join().map_err(|_| "a thread panicked")?)
    })?;
    Ok(survivors.into_inner()?)
}

fn main() -> Fallible<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (copy, mut mutants) = (root.join("target/mutants"), Vec::new());
    for name in ["Cargo.toml", "Cargo.lock", "lib", "src/main.rs", "verifier"] {
        instrument(&root, &copy, Path::new(name), &mut mutants)?;
    }
    update(&copy.join("verifier/src/mutant.rs"), include_bytes!("lib.rs"))?;
    let tests = suite::build(&copy.join("verifier"))?;

    let parts = Vec::from_iter(std::env::args().skip(1));
    let is_chosen = |name: &str| parts.is_empty() || parts.iter().any(|part| name.contains(part));
    let chosen = Vec::from_iter((0..mutants.len()).filter(|&it| is_chosen(&mutants[it].name)));
    let survivors = survivors(&chosen, &tests)?;
    let accounts = fs::read_to_string(root.join("mutants/survivors.txt"))?;
    let listed = accounts.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut listed: BTreeSet<&str> = listed.filter(|name| is_chosen(name)).collect();
    let mut unexplained = 0;
    for &number in survivors.iter().filter(|&&it| !listed.remove(&*mutants[it].name)) {
        let is_reached = tests.iter().any(|test| test.reached.contains(&number));
        let Mutant { line, name } = &mutants[number];
        println!("{} at line {line}: {name}", if is_reached { "missed" } else { "unreached" });
        unexplained += 1;
    }
    listed.iter().for_each(|name| println!("listed, but caught or gone: {name}"));
    let (all, left) = (chosen.len(), survivors.len());
    println!("{all} mutants: {} caught, {left} survive, {unexplained} unexplained", all - left);
    Ok(ExitCode::from(u8::from(unexplained + listed.len() > 0)))
}
