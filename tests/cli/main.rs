//! The program `finis`, as a user runs it.

#![cfg(unix)]

mod archive;
mod bench;
mod certificates;
mod convert;
mod outside;
mod prove;
#[path = "../support/mod.rs"]
mod support;
mod usage;
