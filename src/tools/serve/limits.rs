//! What a client can make the server spend. `docs/serve.md` lists the same.

use std::time::Duration;

/// Connections at once. Further ones wait for their turn.
pub const CONNECTIONS: usize = 64;
/// Searches at once. A further one cancels the oldest.
pub const SEARCHES: usize = 3;

/// The request line and the headers. A browser sends the cookies of all servers on this computer.
pub const HEAD_BYTES: usize = 64 << 10;
pub const TEXT_BYTES: usize = 1 << 20;
/// The memory of one search.
#[cfg(target_os = "linux")]
pub const SEARCH_MIB: u16 = 4096;

/// For sending the head of a request, and again for its body.
pub const SENDING_TIME: Duration = Duration::from_secs(5);
pub const USUAL_SEARCH_TIME: Duration = Duration::from_secs(10);
pub const LONGEST_SEARCH_TIME: Duration = Duration::from_secs(60);
/// What a search gets beyond its timeout, for reading the rules and explaining the proof.
pub const GRACE: Duration = Duration::from_secs(3);
/// More than all of the above, so that it ends only a client that does not take its answer.
pub const CONNECTION_TIME: Duration = Duration::from_secs(90);
