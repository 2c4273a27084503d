//! `finis solver`: the entry for the Termination Competition.

use super::prove::{answer, seconds};
use super::{Error, Exit, print};
use crate::prove::Options;
use finis_verify::Problem;
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::higher_order::Relation;
use std::path::PathBuf;
use std::time::Duration;

/// The competition ends a solver at its timeout, so the search ends this much earlier.
const MARGIN: Duration = Duration::from_millis(250);

/// The file does not say which strategy is meant, so only these categories can be answered.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Category {
    #[value(name = "TRS_Standard")]
    FirstOrder,
    // A string rewrite system comes as first-order rules whose symbols are unary.
    #[value(name = "SRS_Standard")]
    Strings,
    #[value(name = "Higher_Order_Rewriting")]
    HigherOrder,
}

impl Category {
    fn admits(self, system: &System) -> bool {
        match (self, system) {
            (Self::FirstOrder | Self::Strings, System::FirstOrder(_)) => true,
            (Self::HigherOrder, System::HigherOrder(system)) => {
                matches!(system.relation, Relation::UnionBeta | Relation::Plain)
            }
            _ => false,
        }
    }
}

/// Run as a solver of the Termination Competition
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  finis solver --timeout=60 --category=TRS_Standard --cpf problem.ari")]
pub struct Arguments {
    /// Print the solver's name
    #[arg(long, exclusive = true)]
    name: bool,
    /// Answer within this time
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The category of the problem
    #[arg(long, value_name = "NAME", required_unless_present = "name")]
    category: Option<Category>,
    /// Print the certificate after the answer, in place of the proof in words
    #[arg(long, visible_alias = "cert")]
    cpf: bool,
    /// The problem. With -, standard input
    #[arg(required_unless_present = "name")]
    file: Option<PathBuf>,
}

pub fn run(Arguments { timeout, category, cpf, file, .. }: Arguments) -> Exit {
    let Some((category, file)) = category.zip(file) else {
        return print("finis\n").map(|()| 0);
    };
    let admit = move |problem: &Problem| {
        if category.admits(problem.system()) {
            return Ok(());
        }
        Err(Error::Refused(format!(
            "{}: its rewrite relation, {}, is not that of the category",
            problem.name(),
            problem.relation()
        )))
    };
    let timeout = timeout.saturating_sub(MARGIN);
    let options = Options { timeout, experiments: false, ..Options::default() };
    answer(file, cpf.then(|| "-".into()), options, admit)
}
