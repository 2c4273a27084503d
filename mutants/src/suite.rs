//! The verifier's tests, built once with all mutants in them.

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// Tests of large inputs. They are slow, and about limits rather than side conditions. The last
/// name is of the tests that run all tables once more.
const LEFT_OUT: &[&str] = &["scale::", "limits::", "each_side_condition_"];

pub struct Test {
    program: PathBuf,
    name: String,
    time: Duration,
    /// The mutants that would change a value while it runs. No other can make it fail.
    pub reached: BTreeSet<usize>,
}

impl Test {
    /// Whether it passes, with a variable set, before `limit`.
    fn passes(&self, variable: (&str, &str), limit: Duration) -> Fallible<bool> {
        let mut command = Command::new(&self.program);
        command.args(["--exact", &self.name]).env(variable.0, variable.1);
        let (start, mut child) =
            (Instant::now(), command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?);
        while child.try_wait()?.is_none() && start.elapsed() < limit {
            std::thread::sleep(Duration::from_millis(2));
        }
        child.kill()?;
        Ok(child.wait()?.success())
    }

    /// Whether it fails under `mutant`, or no longer ends.
    pub fn catches(&self, mutant: usize) -> Fallible<bool> {
        let limit = 10 * self.time + Duration::from_secs(2);
        Ok(!self.passes(("FINIS_MUTANT", &mutant.to_string()), limit)?)
    }
}

/// Builds the tests of the package in `folder`, and runs each as it is. The quickest comes first.
pub fn build(folder: &Path) -> Fallible<Vec<Test>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--test", "*", "--no-run", "--message-format=json-render-diagnostics"]);
    cargo.args(["--target-dir", "../target"]);
    let built = cargo.current_dir(folder).stderr(Stdio::inherit()).output()?;
    if !built.status.success() {
        return Err("the instrumented verifier does not build".into());
    }
    let (log, mut tests) = (folder.join("reached.log"), Vec::new());
    for line in String::from_utf8(built.stdout)?.lines() {
        let message: serde_json::Value = serde_json::from_str(line)?;
        let program = message["executable"].as_str().filter(|_| message["profile"]["test"] == true);
        let Some(program) = program else { continue };
        let list = String::from_utf8(Command::new(program).arg("--list").output()?.stdout)?;
        let names = list.lines().filter_map(|line| line.strip_suffix(": test"));
        for name in names.filter(|name| !LEFT_OUT.iter().any(|start| name.starts_with(start))) {
            let (time, reached) = Default::default();
            let mut test = Test { program: program.into(), name: name.into(), time, reached };
            fs::write(&log, "")?;
            let start = Instant::now();
            if !test.passes(("FINIS_MUTANT_LOG", &log.to_string_lossy()), Duration::MAX)? {
                return Err(format!("{name} fails without a mutant").into());
            }
            test.time = start.elapsed();
            test.reached = fs::read_to_string(&log)?.lines().flat_map(str::parse).collect();
            tests.push(test);
        }
    }
    tests.sort_by_key(|test| test.time);
    Ok(tests)
}
