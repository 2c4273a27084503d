//! What a proof shows.

use std::fmt;

/// What a proof shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    /// The rules terminate.
    Yes,
    /// The rules do not terminate.
    No,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(if *self == Self::Yes { "YES" } else { "NO" })
    }
}
