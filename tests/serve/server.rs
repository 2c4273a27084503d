//! A server that lives as long as a test.

use crate::http::{self, Response};
use crate::support::Folder;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

/// Rules that keep a search busy for as long as it is allowed.
pub const HARD: &str = include_str!("../../src/tools/serve/examples/maybe.rules");

pub struct Server {
    pub port: u16,
    pub process: Child,
    /// The folder in which it runs.
    pub folder: Folder,
}

impl Server {
    pub fn start() -> Self {
        let folder = Folder::new();
        let mut command = folder.command("serve --port 0");
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = line.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n"));
        Self { port: port.expect(&line).parse().unwrap(), process, folder }
    }

    pub fn get(&self, path: &str) -> Response {
        http::request(self.port, &format!("GET {path}"), "")
    }

    pub fn post(&self, query: &str, text: &str) -> Response {
        http::request(self.port, &format!("POST /prove?{query}"), text)
    }

    /// How the search for `text` ends.
    pub fn prove(&self, text: &str) -> Value {
        self.post("timeout=60", text).last_event()
    }

    /// The ids of its child processes, those that are dead but not collected included.
    pub fn workers(&self) -> Vec<u32> {
        let entries = std::fs::read_dir("/proc").unwrap().map(Result::unwrap);
        let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        let own = self.process.id().to_string();
        ids.filter(|&id| status(id, "PPid:").is_some_and(|parent| parent == own)).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn status(process: u32, field: &str) -> Option<String> {
    let text = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    text.lines().find_map(|line| Some(line.strip_prefix(field)?.trim().to_owned()))
}

pub fn is_running(process: u32) -> bool {
    status(process, "State:").is_some_and(|state| !state.starts_with(['Z', 'X']))
}
