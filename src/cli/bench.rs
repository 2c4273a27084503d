//! `finis bench`

use super::folders::Files;
use super::listing::progress_bar;
use super::output::Target;
use super::prove::seconds;
use super::{Error, Exit, print, visible, write};
use crate::process::Template;
use crate::tools::bench::{Run, Series, plot, report};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// Time finis and other provers on the same problems, one process at a time
#[derive(clap::Args)]
#[command(after_help = "\
Exits 1 if a problem gets both a YES and a NO.

Example:
  finis bench problems/ --peer 'other=other-prover -t {timeout} {file}' --plot cactus.svg")]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// Another prover, which prints YES, NO or MAYBE on its first line. In COMMAND, {file} is the
    /// problem, else the last argument, and {timeout} is whole seconds
    #[arg(long = "peer", value_name = "NAME=COMMAND", value_parser = peer)]
    peers: Vec<(String, Template)>,
    /// The time that each prover has for each problem
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The threads that finis uses [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Write each problem's answers and times here, with tabs between them
    #[arg(long, value_name = "PATH")]
    tsv: Option<PathBuf>,
    /// Write a cactus plot here, as SVG
    #[arg(long, value_name = "PATH")]
    plot: Option<PathBuf>,
}

fn peer(text: &str) -> Result<(String, Template), &'static str> {
    let is_name = |name: &str| !name.is_empty() && !name.contains(char::is_whitespace);
    let (name, command) =
        text.split_once('=').filter(|(name, _)| is_name(name)).ok_or("expected NAME=COMMAND")?;
    Ok((visible(name), command.parse()?))
}

pub fn run(Arguments { files, peers, timeout, jobs, tsv, plot }: Arguments) -> Exit {
    let files = files.find()?;
    let inputs: Vec<&Path> = files.iter().map(PathBuf::as_path).collect();
    for path in tsv.iter().chain(&plot) {
        Target::of(path, &inputs).map_err(|error| Error::cannot_write(path, error))?;
    }
    let finis = std::env::current_exe().map_err(Error::refused)?;
    let scratch = tempfile::tempdir().map_err(Error::refused)?;
    let certificate = scratch.path().join("proof.xml");
    let own = |file: &Path| {
        let mut command = Command::new(&finis);
        command.arg("prove").arg(file).arg("--cert").arg(&certificate).arg("--no-experiments");
        command.arg(format!("--timeout={}", timeout.as_secs_f64()));
        command.args(jobs.map(|jobs| format!("--jobs={jobs}")));
        command
    };
    let names = std::iter::once("finis").chain(peers.iter().map(|(name, _)| &**name));
    let mut all: Vec<_> = names.map(|name| Series { name: name.into(), runs: vec![] }).collect();
    let bar = progress_bar(files.len());
    for file in &files {
        // A peer may work in a folder of its own.
        let file = std::path::absolute(file).map_err(Error::refused)?;
        let others = peers.iter().map(|(_, template)| template.command(&file, timeout));
        for (series, command) in all.iter_mut().zip(std::iter::once(own(&file)).chain(others)) {
            let cannot_run = |error| Error::Refused(format!("cannot run {}: {error}", series.name));
            series.runs.push(Run::of(command, timeout).map_err(cannot_run)?);
        }
        _ = std::fs::remove_file(&certificate);
        bar.inc(1);
    }
    bar.finish_and_clear();
    let problems: Vec<_> = files.iter().map(|file| visible(&file.to_string_lossy())).collect();
    print(&report::summary(&problems, &all))?;
    if let Some(path) = tsv {
        write(&path, &inputs, &report::tsv(&problems, &all))?;
    }
    if let Some(path) = plot {
        write(&path, &inputs, &plot::cactus(problems.len(), &all))?;
    }
    Ok(u8::from(!report::disagreements(problems.len(), &all).is_empty()))
}
