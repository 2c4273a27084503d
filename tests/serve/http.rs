//! As much of an HTTP client as the tests need. It sends whatever it is given, right or wrong.

use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::Duration;

/// Connects to a program that the test has started, and sends these `bytes`.
pub fn open(port: u16, bytes: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    // A server that refuses need not read all of it.
    _ = stream.write_all(bytes);
    stream
}

/// A proper request, given its method and path as the `start`.
pub fn request(port: u16, start: &str, body: &str) -> Response {
    let head = format!("Host: 127.0.0.1:{port}\r\nContent-Length: {}", body.len());
    Response::of(open(port, format!("{start} HTTP/1.1\r\n{head}\r\n\r\n{body}").as_bytes()))
}

/// A response whose head has been read. Dropping it closes the connection.
pub struct Response {
    pub status: u16,
    head: Vec<String>,
    stream: BufReader<TcpStream>,
}

fn line(stream: &mut impl BufRead) -> String {
    let mut line = String::new();
    assert!(stream.read_line(&mut line).unwrap() > 0, "the connection is closed");
    line.trim_end().to_owned()
}

impl Response {
    pub fn of(stream: TcpStream) -> Self {
        let mut stream = BufReader::new(stream);
        let status = line(&mut stream).split(' ').nth(1).unwrap().parse().unwrap();
        let lines = std::iter::repeat_with(|| line(&mut stream));
        let head = lines.take_while(|line| !line.is_empty()).collect();
        Self { status, head, stream }
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.iter().filter_map(|line| line.split_once(':'));
        headers.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }

    fn take(&mut self, length: usize) -> String {
        let mut bytes = vec![0; length];
        self.stream.read_exact(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    pub fn text(mut self) -> String {
        self.take(self.header("content-length").unwrap().parse().unwrap())
    }

    /// The next event of a search. The server sends each as a chunk of its own.
    pub fn event(&mut self) -> Option<Value> {
        assert_eq!(self.status, 200);
        let length = usize::from_str_radix(&line(&mut self.stream), 16).unwrap();
        let chunk = self.take(length + "\r\n".len());
        (length > 0).then(|| serde_json::from_str(&chunk).unwrap())
    }

    pub fn last_event(mut self) -> Value {
        std::iter::from_fn(|| self.event()).last().unwrap()
    }
}
