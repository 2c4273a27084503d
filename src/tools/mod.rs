//! What only the program needs: the work behind its commands other than `prove` and `explain`.

pub mod archive;
pub mod bench;
pub mod convert;
pub mod library;
pub mod lift;
pub mod serve;
