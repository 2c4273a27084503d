//! What the server refuses.

use crate::http::{Response, open};
use crate::server::Server;
use crate::support::GROWING;
use std::io::{Read, Write};
use std::time::Duration;

/// The status for a request with this `head`, in which `PORT` is the server's.
fn status(server: &Server, head: &str, body: &[u8]) -> u16 {
    let head = head.replace("PORT", &server.port.to_string()).replace('\n', "\r\n") + "\r\n\r\n";
    Response::of(open(server.port, &[head.as_bytes(), body].concat())).status
}

#[test]
fn it_listens_on_the_loopback_interface_only() {
    let server = Server::start();
    let descriptors = std::fs::read_dir(format!("/proc/{}/fd", server.process.id())).unwrap();
    let files =
        Vec::from_iter(descriptors.filter_map(|entry| entry.unwrap().path().read_link().ok()));
    let mut addresses = Vec::new();
    for table in ["/proc/net/tcp", "/proc/net/tcp6"] {
        for row in std::fs::read_to_string(table).unwrap_or_default().lines().skip(1) {
            let fields = Vec::from_iter(row.split_whitespace());
            if files.contains(&format!("socket:[{}]", fields[9]).into()) {
                addresses.push(fields[1].to_owned());
            }
        }
    }
    let loopback = u32::from_ne_bytes([127, 0, 0, 1]);
    assert_eq!(addresses, [format!("{loopback:08X}:{:04X}", server.port)]);
}

#[test]
fn a_port_in_use_is_refused() {
    let server = Server::start();
    let port = server.port;
    let second = server.folder.finis(&format!("serve --port {port}"));
    second.refused(&format!("port {port}: it is in use"));
    server.folder.finis("serve --port 65536").refused("--port");
}

#[test]
fn a_foreign_host_is_refused() {
    let server = Server::start();
    for own in ["127.0.0.1:PORT", "localhost:PORT", "LOCALHOST:PORT"] {
        assert_eq!(status(&server, &format!("GET / HTTP/1.1\nHost: {own}"), b""), 200, "{own}");
    }
    for head in [
        "GET / HTTP/1.1\nHost: site.invalid:PORT",
        "GET / HTTP/1.1\nHost: localhost.invalid:PORT",
        "GET / HTTP/1.1\nHost: site.localhost:PORT",
        "GET / HTTP/1.1\nHost: 127.0.0.1",
        "GET / HTTP/1.1\nHost: 127.0.0.1:1PORT",
        "GET / HTTP/1.1\nHost: 127.0.0.1:PORT\nHost: site.invalid",
        "GET http://site.invalid/ HTTP/1.1\nHost: 127.0.0.1:PORT",
        "GET / HTTP/1.0",
        "POST /prove HTTP/1.1\nHost: site.invalid:PORT\nOrigin: http://site.invalid:PORT",
    ] {
        assert_eq!(status(&server, head, b""), 403, "{head}");
    }
}

#[test]
fn a_foreign_origin_is_refused() {
    let server = Server::start();
    let from = |origin: &str| {
        let head = format!("POST /prove HTTP/1.1\nHost: 127.0.0.1:PORT\nOrigin: {origin}");
        status(&server, &head, b"")
    };
    assert_eq!(from("http://127.0.0.1:PORT"), 200);
    for origin in [
        "http://site.invalid",
        "http://site.invalid:PORT",
        "http://127.0.0.1:PORT.invalid",
        "http://127.0.0.1",
        "https://127.0.0.1:PORT",
        "null",
        "http://127.0.0.1:PORT\nOrigin: null",
    ] {
        assert_eq!(from(origin), 403, "{origin}");
    }
}

#[test]
fn only_its_own_files_are_served_and_under_a_strict_policy() {
    let server = Server::start();
    server.folder.write("private.rules", GROWING);
    for path in ["/private.rules", "/../private.rules", "/lib/lambda.rules", "/prove"] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    for response in [server.get("/"), server.get("/none"), server.post("", GROWING)] {
        let policy = response.header("content-security-policy").unwrap();
        assert!(policy.starts_with("default-src 'none';") && !policy.contains("unsafe"));
        assert_eq!(response.header("x-content-type-options"), Some("nosniff"));
        assert_eq!(response.header("access-control-allow-origin"), None);
    }
}

#[test]
fn a_request_can_name_no_prover_no_path_and_no_long_timeout() {
    let server = Server::start();
    for query in
        ["prover=true", "name=a/b", "name=", "page", "timeout=61", "timeout=-1", "timeout=NaN"]
    {
        assert_eq!(server.post(query, GROWING).status, 400, "{query}");
    }
    let head = "POST /prove HTTP/1.1\nHost: localhost:PORT\nContent-Length: 1";
    assert_eq!(status(&server, head, b"\xff"), 400);
    assert!(server.workers().is_empty());
}

#[test]
fn a_large_request_is_refused() {
    const MOST: usize = 1 << 20;
    let server = Server::start();
    let largest = GROWING.to_owned() + &" ".repeat(MOST - GROWING.len());
    assert_eq!(server.prove(&largest)["answer"], "NO");

    let start = "POST /prove HTTP/1.1\nHost: localhost:PORT";
    assert_eq!(status(&server, &format!("{start}\nContent-Length: {}", MOST + 1), b""), 413);
    let chunks = format!("{MOST:x}\r\n{largest}\r\n1\r\n \r\n");
    let chunked = format!("{start}\nTransfer-Encoding: chunked");
    assert_eq!(status(&server, &chunked, chunks.as_bytes()), 413);
    assert_eq!(status(&server, &format!("{start}\nCookie: {}", "a".repeat(MOST / 4)), b""), 431);
}

#[test]
fn a_slow_client_holds_up_nobody_and_is_sent_away() {
    let server = Server::start();
    let head = format!("POST /prove HTTP/1.1\r\nHost: localhost:{}\r\n", server.port);
    let mut silent = open(server.port, b"");
    let mut dripping = open(server.port, format!("{head}Endless: ").as_bytes());
    let unfinished = open(server.port, format!("{head}Content-Length: 9\r\n\r\nrules").as_bytes());
    assert_eq!(server.get("/").status, 200);

    let is_cut_off = (0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(100));
        dripping.write_all(b"a").is_err()
    });
    assert!(is_cut_off);
    assert_eq!(Response::of(unfinished).status, 408);
    assert_eq!(silent.read(&mut [0]).unwrap(), 0);
}

#[test]
fn connections_past_the_limit_wait_for_their_turn() {
    let server = Server::start();
    let idle = Vec::from_iter((0..64).map(|_| open(server.port, b"")));
    assert_eq!(server.get("/").status, 200);
    let is_closed = |mut stream: &std::net::TcpStream| {
        stream.set_nonblocking(true).unwrap();
        matches!(stream.read(&mut [0]), Ok(0))
    };
    assert!(idle.iter().any(is_closed), "it was served beside 64 others");
}
