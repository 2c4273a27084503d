//! Both programs, as a user runs them.

#![cfg(unix)]

mod archive;
mod bench;
mod calculi;
mod certificates;
mod convert;
mod copies;
mod examples;
mod experiments;
mod formal;
mod higher_order;
mod includes;
mod large;
mod library;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod outside;
mod prove;
mod proved_only;
mod schemas;
mod standard_input;
mod support;
mod terminal;
mod transformations;
mod usage;
