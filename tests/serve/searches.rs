//! How searches end.

use crate::http::Response;
use crate::server::{HARD, Server, is_running};
use crate::support::{GROWING, eventually};

/// A search that is under way, and the id of its process.
fn busy(server: &Server, query: &str) -> (Response, u32) {
    let before = server.workers();
    let mut search = server.post(query, HARD);
    assert_eq!(search.event().unwrap()["event"], "read");
    (search, server.workers().into_iter().find(|id| !before.contains(id)).unwrap())
}

fn signal(worker: u32, signal: libc::c_int) {
    // SAFETY: this touches no memory.
    assert_eq!(unsafe { libc::kill(worker as libc::pid_t, signal) }, 0);
}

#[test]
fn a_new_request_cancels_the_search_before_it() {
    let server = Server::start();
    let (first, worker) = busy(&server, "timeout=60");
    let second = server.post("timeout=60", GROWING);
    assert!(!is_running(worker));
    assert_eq!(first.last_event()["event"], "cancelled");
    assert_eq!(second.last_event()["answer"], "NO");
    eventually(|| server.workers().is_empty());
}

#[test]
fn three_pages_search_at_once_and_a_fourth_cancels_the_oldest() {
    let server = Server::start();
    let start = |page: &str| {
        let (search, worker) = busy(&server, &format!("timeout=60&page={page}"));
        // This only saves the time of the processor.
        signal(worker, libc::SIGSTOP);
        (search, worker)
    };
    let [(oldest, _), second, third] = ["a", "b", "c"].map(start);
    assert_eq!(server.workers().len(), 3);
    let fourth = start("d");
    assert_eq!(server.workers().len(), 3);
    assert!([second.1, third.1, fourth.1].into_iter().all(is_running));
    assert_eq!(oldest.last_event()["event"], "cancelled");
    drop((second, third, fourth));
    eventually(|| server.workers().is_empty());
}

#[test]
fn a_search_ends_when_its_client_leaves() {
    let server = Server::start();
    let (search, worker) = busy(&server, "timeout=60");
    // Now it cannot end by itself, and `eventually` gives up before the server's alarm.
    signal(worker, libc::SIGSTOP);
    drop(search);
    eventually(|| server.workers().is_empty());
}

#[test]
fn a_search_that_does_not_keep_its_timeout_is_ended() {
    let server = Server::start();
    let (search, worker) = busy(&server, "timeout=3");
    signal(worker, libc::SIGSTOP);
    let end = search.last_event();
    assert_eq!(end["answer"], "MAYBE");
    assert!(end["reason"].as_str().unwrap().contains("time ran out") && !is_running(worker));
}

#[test]
fn a_search_has_a_cap_on_memory_and_its_death_is_only_reported() {
    let server = Server::start();
    let (search, worker) = busy(&server, "timeout=60");
    let limits = std::fs::read_to_string(format!("/proc/{worker}/limits")).unwrap();
    let data = limits.lines().find_map(|line| line.strip_prefix("Max data size")).unwrap();
    let cap: u64 = data.split_whitespace().next().unwrap().parse().unwrap();
    assert!(cap <= 4 << 30);

    signal(worker, libc::SIGKILL);
    let end = search.last_event();
    assert_eq!(end["event"], "failure");
    assert!(end["message"].as_str().unwrap().contains("SIGKILL"));
    assert_eq!(server.prove(GROWING)["answer"], "NO");
}

#[test]
fn no_search_outlives_the_server() {
    let mut server = Server::start();
    let (_search, worker) = busy(&server, "timeout=60");
    server.process.kill().unwrap();
    // Half of the timeout, so that an end at the timeout does not count.
    let has_ended = (0..3000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        !is_running(worker)
    });
    assert!(has_ended);
}
