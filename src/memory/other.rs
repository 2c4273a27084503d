//! A system on which no cap is looked for, so that there is never a reserve.

use std::io::Write;

pub type Block = ();

pub fn cap() -> Option<usize> {
    None
}

pub fn can_map(_: usize) -> bool {
    true
}

pub fn allocate(_: usize) -> Block {}

pub unsafe fn free(_: Block) {}

pub fn handle_failures_of_cpp() {}

pub fn handle_stack_overflows() {}

/// Prints a result with exit 0, or an error with exit 2.
pub fn exit_with(words: Result<&str, &str>) -> ! {
    _ = match words {
        Ok(result) => std::io::stdout().write_all(result.as_bytes()),
        Err(error) => std::io::stderr().write_all(error.as_bytes()),
    };
    std::process::exit(if words.is_ok() { 0 } else { 2 })
}
