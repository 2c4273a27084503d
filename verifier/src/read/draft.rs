//! A text that is being edited, and is in no file.

pub use super::sources::Mark;

use super::problem::Problem;
use super::store::{Files, Origin};

pub struct Draft {
    pub problem: Problem,
    pub warnings: Vec<Mark>,
}

/// Reads `text`, which can include the `files` and nothing else. The disk is not touched.
pub fn read(name: &str, text: &str, files: Files) -> Result<Draft, Mark> {
    let problem = Problem::parse_from(name, text.as_bytes(), Origin::Beside(files));
    let problem = problem.map_err(|refusal| refusal.mark)?;
    Ok(Draft { warnings: problem.warning_marks(), problem })
}
