//! The findings on a folder: as JSON, as plain lines, or with a progress bar and a closing table.

use super::{Error, Exit, print, tell, visible};
use crate::tools::archive::formal::Coverage;
use crate::tools::archive::{self, Finding, Status};
use console::Style;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

/// The flags of `archive` and `audit` that say what is printed and what fails.
#[derive(clap::Args)]
pub struct Listing {
    /// Fail on a file whose answer is NO, too
    #[arg(long)]
    require_termination: bool,
    /// Print one JSON object for each file, a line each
    #[arg(long)]
    json: bool,
}

impl Listing {
    fn passes(&self, status: Status) -> bool {
        status == Status::Yes || (status == Status::No && !self.require_termination)
    }

    /// The status, padded for a table and coloured unless `NO_COLOR` forbids it.
    fn cell(&self, status: Status) -> String {
        let style = match status {
            _ if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) => {
                Style::new()
            }
            _ if self.passes(status) => Style::new().green(),
            Status::Maybe | Status::Missing | Status::Stale => Style::new().yellow(),
            _ => Style::new().red(),
        };
        style.apply_to(format!("{:10}", status.word())).to_string()
    }

    fn line(&self, file: &Path, finding: &Finding, terminal: bool) -> String {
        let Finding { status, reason, coverage, written, .. } = finding;
        let name = file.to_string_lossy();
        if self.json {
            let certificate = archive::certificate_path(file);
            let mut object = serde_json::json!({
                "file": name,
                "status": status.word(),
                "certificate": status.fits().then(|| certificate.to_string_lossy()),
                "written": written,
                "reason": (!reason.is_empty()).then_some(reason),
            });
            if let Some(coverage) = coverage {
                object["checked_by"] = coverage.word().into();
            }
            return format!("{object}\n");
        }
        let name = visible(&name);
        let first = reason.lines().next().map(visible);
        let remark = match (coverage, first) {
            (Some(coverage), Some(gap)) => Some(format!("{}: {gap}", coverage.word())),
            (Some(coverage), None) => Some(coverage.word().into()),
            (None, first) => first.or_else(|| written.then(|| "written".into())),
        };
        match (terminal, remark) {
            (true, Some(remark)) => format!("{}  {name}  ({remark})\n", self.cell(*status)),
            (true, None) => format!("{}  {name}\n", self.cell(*status)),
            (false, Some(remark)) => format!("{}\t{name}\t{remark}\n", status.word()),
            (false, None) => format!("{}\t{name}\n", status.word()),
        }
    }

    /// Does `work` for all `files`, and lists what it finds.
    pub fn run(
        &self,
        files: &[PathBuf],
        jobs: usize,
        work: impl Fn(&Path) -> Finding + Sync,
    ) -> Exit {
        let terminal = !self.json && std::io::stdout().is_terminal();
        let bar = if terminal { progress_bar(files.len()) } else { ProgressBar::hidden() };
        let mut counts = BTreeMap::<Status, usize>::new();
        let mut printed = Ok(());
        let mut coverages = BTreeMap::<Coverage, usize>::new();
        let mut warned = BTreeSet::new();
        let report = |file: &Path, finding: Finding| {
            *counts.entry(finding.status).or_default() += 1;
            if let Some(coverage) = finding.coverage {
                *coverages.entry(coverage).or_default() += 1;
            }
            bar.suspend(|| {
                for note in &finding.notes {
                    tell("note", format!("{}: {note}", visible(&file.to_string_lossy())));
                }
                // Many files may include the one that has the slip.
                for warning in finding.warnings.iter().filter(|&text| warned.insert(text.clone())) {
                    tell("warning", visible(warning));
                }
                if printed.is_ok() {
                    printed = print(&self.line(file, &finding, terminal));
                }
            });
        };
        archive::for_each(files, jobs, work, || bar.inc(1), report).map_err(Error::refused)?;
        bar.finish_and_clear();
        printed?;
        if terminal {
            let row =
                |(status, count): (&Status, _)| format!("{}  {count:>6}\n", self.cell(*status));
            let rows: String = counts.iter().map(row).collect();
            print(&format!("\n{rows}{:10}  {:>6}\n", "in all", files.len()))?;
        } else if !self.json {
            let parts = counts.iter().map(|(status, count)| format!(", {count} {}", status.word()));
            let noun = if files.len() == 1 { "file" } else { "files" };
            let parts = parts.collect::<String>().replacen(',', ":", 1);
            _ = writeln!(std::io::stderr(), "{} {noun}{parts}", files.len());
        }
        if !self.json && !coverages.is_empty() {
            let parts = coverages.iter().map(|(by, count)| format!("{count} {}", by.word()));
            _ = writeln!(std::io::stderr(), "checked by: {}", Vec::from_iter(parts).join(", "));
        }
        Ok(match counts.contains_key(&Status::Bug) {
            true => 3,
            false => u8::from(!counts.keys().all(|status| self.passes(*status))),
        })
    }
}

/// A bar on standard error, which shows only if that is a terminal.
pub fn progress_bar(files: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}");
    let bar = ProgressBar::new(files as u64).with_style(style.expect("the template is valid"));
    if !bar.is_hidden() {
        bar.enable_steady_tick(std::time::Duration::from_millis(500));
    }
    bar
}
