//! Running the programs in a folder of their own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

pub const FINIS: &str = env!("CARGO_BIN_EXE_finis");

/// First-order, and terminating.
pub const DIVISION: &str = "(VAR x y) (RULES
  minus(x, 0) -> x
  minus(s(x), s(y)) -> minus(x, y)
  div(0, s(y)) -> 0
  div(s(x), s(y)) -> s(div(minus(x, y), s(y))))
";

/// First-order, and looping.
pub const GROWING: &str = "(VAR x) (RULES f(x) -> f(s(x)))\n";

/// Second-order, and terminating by the General Schema.
pub const MAP: &str = "signature
  nil : List ; cons : Nat, List -> List
  map : (Nat -> Nat), List -> List
rules
  (empty) map(x.F[x], nil) => nil
  (step) map(x.F[x], cons(X, XS)) => cons(F[X], map(x.F[x], XS))
";

/// Second-order, and terminating by the modular theorem with a first-order proof.
pub const MODULAR: &str = "signature
  0 : Nat ; s : Nat -> Nat ; minus : Nat, Nat -> Nat ; div : Nat, Nat -> Nat
  nil : List ; cons : Nat, List -> List ; map : (Nat -> Nat), List -> List
rules
  map(x.F[x], nil) => nil
  map(x.F[x], cons(X, XS)) => cons(F[X], map(x.F[x], XS))
  minus(X, 0) => X
  minus(s(X), s(Y)) => minus(X, Y)
  div(s(X), s(Y)) => s(div(minus(X, Y), s(Y)))
";

/// Second-order, and looping.
pub const SELF_APPLYING: &str = "signature
  lam : (T -> T) -> T ; app : T, T -> T
rules
  (beta) app(lam(x.M[x]), N) => M[N]
";

/// How a program ended.
#[derive(Debug)]
pub struct Run {
    /// -1 if a signal ended it.
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { code: output.status.code().unwrap_or(-1), out, err }
    }

    /// The standard output of a run that succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, 0, "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn answer(self) -> String {
        self.ok().lines().next().unwrap().to_owned()
    }

    /// Asserts exit 2, nothing on standard output, and this `reason`.
    #[track_caller]
    pub fn refused(self, reason: &str) {
        assert!(self.code == 2 && self.out.is_empty() && self.err.contains(reason), "{self:?}");
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::new();
        files.iter().for_each(|(name, text)| _ = folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The paths of all its files, sorted.
    pub fn names(&self) -> Vec<String> {
        let relative = |path: &PathBuf| path.strip_prefix(&self.0).unwrap().display().to_string();
        files_below(self.0.path(), "").iter().map(relative).collect()
    }

    /// `finis` with the `arguments`, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(FINIS);
        command.args(shlex::split(arguments).unwrap()).current_dir(&self.0);
        command
    }

    pub fn finis(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs `script` in `sh`, with finis on the path.
    pub fn shell(&self, script: &str) -> Run {
        let own = [self.path("target/release"), Path::new(FINIS).parent().unwrap().to_owned()];
        let inherited = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths(own.into_iter().chain(std::env::split_paths(&inherited)));
        Run::of(
            Command::new("sh").args(["-c", script]).env("PATH", path.unwrap()).current_dir(&self.0),
        )
    }

    /// The XML certificate that finis finds for the text of a `problem`.
    pub fn certificate_of(&self, problem: &str) -> String {
        self.write("problem", problem);
        let out = self.finis("prove problem --jobs 1 --cert -").ok();
        assert!(!out.starts_with("MAYBE"), "{out}");
        out.split_once('\n').unwrap().1.to_owned()
    }

    /// The first line of the verifier's verdict.
    pub fn verdict(&self, certificate: &str, problem: Option<&str>) -> String {
        let problem = problem.map(|name| finis::Problem::read(self.path(name)).unwrap());
        let verdict = finis::verify(self.read(certificate).as_bytes(), problem.as_ref());
        verdict.to_string().lines().next().unwrap().to_owned()
    }
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files below `folder` whose names end in `suffix`, sorted.
pub fn files_below(folder: &Path, suffix: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if entry.file_type().unwrap().is_dir() {
            files.extend(files_below(&entry.path(), suffix));
        } else if entry.file_name().to_string_lossy().ends_with(suffix) {
            files.push(entry.path());
        }
    }
    files.sort();
    files
}

/// The first of the `programs` that succeeds on the `probe`. Without one the test is skipped,
/// unless `FINIS_REQUIRE_TOOLS` is set, as it is in CI.
pub fn tool(programs: &[&'static str], probe: &[&str]) -> Option<&'static str> {
    let works =
        |it: &&str| Command::new(it).args(probe).output().is_ok_and(|it| it.status.success());
    let found = programs.iter().copied().find(works);
    if found.is_none() {
        assert!(std::env::var_os("FINIS_REQUIRE_TOOLS").is_none(), "{programs:?} {probe:?} fails");
        eprintln!("skipped, since {programs:?} {probe:?} fails");
    }
    found
}

/// Waits until something `holds` that another process brings about.
#[track_caller]
pub fn eventually(holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "it does not happen");
        std::thread::sleep(Duration::from_millis(5));
    }
}
