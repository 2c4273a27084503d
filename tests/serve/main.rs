//! `finis serve` over HTTP and in a browser, and `finis library`. Each test starts its own server.

#![cfg(target_os = "linux")]

mod browser;
mod guards;
mod http;
mod library;
mod page;
mod reading;
mod searches;
mod server;
#[allow(dead_code)]
#[path = "../e2e/support.rs"]
mod support;
