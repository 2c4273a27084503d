//! A real Chromium, driven by the WebDriver protocol.

use crate::http;
use crate::support::{Folder, tool};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Keys, as WebDriver writes them. A modifier is held until `RELEASE`.
pub mod key {
    pub const RELEASE: char = '\u{e000}';
    pub const BACKSPACE: char = '\u{e003}';
    pub const TAB: char = '\u{e004}';
    pub const ENTER: char = '\u{e007}';
    pub const CONTROL: char = '\u{e009}';
    pub const LEFT: char = '\u{e012}';
    pub const F8: char = '\u{e038}';
}

const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    // The page has to work offline.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

pub struct Browser {
    driver: Child,
    port: u16,
    session: String,
    pub downloads: Folder,
    profile: Folder,
}

impl Browser {
    /// There is none if Chromium or its driver is missing.
    pub fn start() -> Option<Self> {
        let chromium = tool(&["chromium", "chromium-browser"], &["--version"])?;
        let mut driver = Command::new(tool(&["chromedriver"], &["--version"])?);
        let profile = Folder::new();
        driver.arg("--port=0").env("TMPDIR", profile.path("")).process_group(0);
        let mut driver = driver.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut lines = BufReader::new(driver.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = lines.find_map(|line| {
            line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok()
        });
        let port = port.unwrap();
        let mut browser =
            Self { driver, port, session: String::new(), downloads: Folder::new(), profile };
        browser.open_session(chromium);
        Some(browser)
    }

    fn open_session(&mut self, chromium: &str) {
        let path = std::env::var_os("PATH").unwrap();
        let mut candidates = std::env::split_paths(&path).map(|folder| folder.join(chromium));
        let mut flags = FLAGS.map(String::from).to_vec();
        flags.push(format!("--user-data-dir={}", self.profile.path("data").display()));
        // SAFETY: this touches no memory.
        if unsafe { libc::geteuid() } == 0 {
            // Chromium does not start as root with its sandbox.
            flags.push("--no-sandbox".into());
        }
        let wishes = json!({
            "goog:loggingPrefs": { "browser": "WARNING" },
            "goog:chromeOptions": {
                "binary": candidates.find(|file| file.is_file()),
                "args": flags,
                "prefs": { "download.default_directory": self.downloads.path("") },
            },
        });
        let reply = self.send("", json!({ "capabilities": { "alwaysMatch": wishes } }));
        self.session = format!("/{}", reply["sessionId"].as_str().unwrap());
    }

    #[track_caller]
    pub fn send(&self, command: &str, parameters: Value) -> Value {
        let start = format!("POST /session{}{command}", self.session);
        let response = http::request(self.port, &start, &parameters.to_string());
        let status = response.status;
        let mut reply: Value = serde_json::from_str(&response.text()).unwrap();
        assert_eq!(status, 200, "{command} {parameters}: {}", reply["value"]["message"]);
        reply["value"].take()
    }

    /// The handle of the current tab.
    pub fn tab(&self) -> Value {
        let response =
            http::request(self.port, &format!("GET /session{}/window", self.session), "");
        serde_json::from_str::<Value>(&response.text()).unwrap()["value"].take()
    }

    /// The value of a JavaScript `expression` in the page.
    #[track_caller]
    pub fn value(&self, expression: &str) -> Value {
        self.send("/execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    /// The text of each element that `selector` finds.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        let all = format!("document.querySelectorAll({})", json!(selector));
        serde_json::from_value(self.value(&format!("[...{all}].map(e => e.textContent)"))).unwrap()
    }

    /// Waits until `selector` finds one element, which has this `text`.
    #[track_caller]
    pub fn sees(&self, selector: &str, text: &str) {
        let start = Instant::now();
        while self.texts(selector) != [text] {
            let is_late = start.elapsed() > Duration::from_secs(60);
            assert!(!is_late, "{selector} is not {text}: {:?}", self.texts("#reading"));
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    #[track_caller]
    fn element(&self, selector: &str) -> String {
        let found = self.send("/element", json!({ "using": "css selector", "value": selector }));
        let id = found.as_object().unwrap().values().next().unwrap();
        format!("/element/{}", id.as_str().unwrap())
    }

    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.send(&format!("{}/click", self.element(selector)), json!({}));
    }

    /// Types into the element that has the focus.
    #[track_caller]
    pub fn press(&self, keys: impl ToString) {
        self.send(
            &format!("{}/value", self.element(":focus")),
            json!({ "text": keys.to_string() }),
        );
    }

    /// The console's errors and warnings, such as those for a breach of the page's policy.
    pub fn complaints(&self) -> Value {
        self.send("/se/log", json!({ "type": "browser" }))
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // SAFETY: this touches no memory. The group is the driver's own, and has Chromium in it.
        unsafe { libc::kill(-(self.driver.id() as libc::pid_t), libc::SIGKILL) };
        _ = self.driver.wait();
    }
}
