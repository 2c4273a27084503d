//! Keeps out other web sites, which a browser on this computer lets send requests to any port.

use hyper::Request;
use hyper::header::{HOST, ORIGIN};

/// Why `request` is refused, if it is neither from the server's own page nor from a program that
/// names the server by its own address.
pub fn refusal<B>(request: &Request<B>, port: u16) -> Option<&'static str> {
    // A site can point its own name at 127.0.0.1, and is then of the same origin to the browser.
    let hosts = Vec::from_iter(request.headers().get_all(HOST));
    let [host] = hosts[..] else { return Some("the request needs one Host") };
    let in_target = request.uri().authority().map(|authority| authority.as_str().as_bytes());
    if !is_own(host.as_bytes(), port) || in_target.is_some_and(|host| !is_own(host, port)) {
        return Some("the Host is foreign: use the address that finis serve has printed");
    }
    for origin in request.headers().get_all(ORIGIN) {
        if !origin.as_bytes().strip_prefix(b"http://").is_some_and(|host| is_own(host, port)) {
            return Some("the Origin is foreign: only the page of finis serve may ask");
        }
    }
    None
}

fn is_own(host: &[u8], port: u16) -> bool {
    let name = match host.strip_suffix(format!(":{port}").as_bytes()) {
        Some(name) => name,
        // A browser leaves out the default port.
        None if port == 80 => host,
        None => return false,
    };
    name == b"127.0.0.1" || name.eq_ignore_ascii_case(b"localhost")
}

#[cfg(test)]
mod tests {
    use super::is_own;

    #[test]
    fn only_the_default_port_may_be_left_out() {
        assert!(is_own(b"localhost", 80) && is_own(b"localhost:80", 80));
        assert!(!is_own(b"localhost", 8080) && !is_own(b"localhost:8080", 80));
    }
}
