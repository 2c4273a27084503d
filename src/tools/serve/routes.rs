//! From a request to its response.

use super::searches::{Lines, Searches};
use super::worker::Job;
use super::{examples, guard, limits};
use http_body_util::{BodyExt, Either, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::HeaderValue;
use hyper::{Method, Request, StatusCode};
use serde_json::json;
use std::path::PathBuf;
use std::time::Duration;

type Content = Either<Full<Bytes>, Lines>;
type Response = hyper::Response<Content>;

const TEXT: &str = "text/plain; charset=utf-8";
const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

/// The page runs no script but its own, reaches no other server, and makes no string into HTML.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types proof";

/// The media type and the text of the file at `path`.
fn file(path: &str) -> Option<(&'static str, &'static str)> {
    Some(match path {
        "/" => (HTML, include_str!("page/index.html")),
        "/icon.svg" => ("image/svg+xml", include_str!("page/icon.svg")),
        "/proof.css" => (CSS, crate::explain::PAGE_STYLE),
        "/page.css" => (CSS, include_str!("page/page.css")),
        "/main.js" => (SCRIPT, include_str!("page/main.js")),
        "/dom.js" => (SCRIPT, include_str!("page/dom.js")),
        "/drafts.js" => (SCRIPT, include_str!("page/drafts.js")),
        "/editor.js" => (SCRIPT, include_str!("page/editor.js")),
        "/highlight.js" => (SCRIPT, include_str!("page/highlight.js")),
        "/loop.js" => (SCRIPT, include_str!("page/loop.js")),
        "/proof.js" => (SCRIPT, include_str!("page/proof.js")),
        "/search.js" => (SCRIPT, include_str!("page/search.js")),
        _ => return None,
    })
}

pub struct Site {
    port: u16,
    searches: Searches,
}

struct Refusal(StatusCode, String);

impl Refusal {
    fn bad(reason: impl Into<String>) -> Self {
        Self(StatusCode::BAD_REQUEST, reason.into())
    }
}

impl Site {
    pub fn new(port: u16, program: PathBuf) -> Self {
        Self { port, searches: Searches::new(program) }
    }

    pub async fn respond(&self, request: Request<Incoming>) -> Response {
        self.route(request).await.unwrap_or_else(|Refusal(status, reason)| {
            let mut response = whole(TEXT, reason + "\n");
            *response.status_mut() = status;
            response
        })
    }

    async fn route(&self, request: Request<Incoming>) -> Result<Response, Refusal> {
        if let Some(reason) = guard::refusal(&request, self.port) {
            return Err(Refusal(StatusCode::FORBIDDEN, reason.into()));
        }
        let not_found = || Refusal(StatusCode::NOT_FOUND, "there is no such page".into());
        match (request.method(), request.uri().path()) {
            (&Method::POST, "/prove") => self.prove(request).await,
            (&Method::GET | &Method::HEAD, "/setup.json") => {
                let setup =
                    json!({ "groups": examples::groups(), "mostBytes": limits::TEXT_BYTES });
                Ok(whole("application/json", setup.to_string()))
            }
            (&Method::GET | &Method::HEAD, path) => {
                let (media_type, text) = file(path).ok_or_else(not_found)?;
                Ok(whole(media_type, text))
            }
            _ => Err(not_found()),
        }
    }

    async fn prove(&self, request: Request<Incoming>) -> Result<Response, Refusal> {
        let Query { page, name, timeout } = Query::parse(request.uri().query().unwrap_or(""))?;
        let job = Job { name, text: text(request.into_body()).await?, timeout };
        let lines = self.searches.start(page, job).map_err(|error| {
            Refusal(StatusCode::SERVICE_UNAVAILABLE, format!("the search cannot start: {error}"))
        })?;
        Ok(response("application/x-ndjson", Either::Right(lines)))
    }
}

/// What follows the `?` in a request for a search.
struct Query {
    /// Tells the open pages apart.
    page: String,
    /// What messages call the text.
    name: String,
    timeout: Duration,
}

impl Query {
    fn parse(query: &str) -> Result<Self, Refusal> {
        let mut parsed = Self {
            page: String::new(),
            name: "input.rules".into(),
            timeout: limits::USUAL_SEARCH_TIME,
        };
        for parameter in query.split_terminator('&') {
            match parameter.split_once('=') {
                Some(("page", page)) => parsed.page = word(page)?,
                Some(("name", name)) => parsed.name = word(name)?,
                Some(("timeout", seconds)) => parsed.timeout = search_time(seconds)?,
                _ => return Err(Refusal::bad("the parameters are page, name and timeout")),
            }
        }
        Ok(parsed)
    }
}

fn word(text: &str) -> Result<String, Refusal> {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    if !is_plain || !(1..=64).contains(&text.len()) {
        return Err(Refusal::bad("a page or a name is 1 to 64 letters, digits, and . _ -"));
    }
    Ok(text.to_owned())
}

fn search_time(seconds: &str) -> Result<Duration, Refusal> {
    let longest = limits::LONGEST_SEARCH_TIME;
    match seconds.parse().map(Duration::try_from_secs_f64) {
        Ok(Ok(time)) if time <= longest => Ok(time),
        _ => Err(Refusal::bad(format!("the timeout is 0 to {} seconds", longest.as_secs()))),
    }
}

async fn text(body: Incoming) -> Result<String, Refusal> {
    let too_large = || {
        let reason =
            format!("the text is larger than the limit of {} MiB", limits::TEXT_BYTES >> 20);
        Refusal(StatusCode::PAYLOAD_TOO_LARGE, reason)
    };
    if body.size_hint().lower() > limits::TEXT_BYTES as u64 {
        return Err(too_large());
    }
    // A body that comes in chunks announces no size.
    let arriving = Limited::new(body, limits::TEXT_BYTES).collect();
    match tokio::time::timeout(limits::SENDING_TIME, arriving).await {
        Ok(Ok(bytes)) => String::from_utf8(bytes.to_bytes().into())
            .map_err(|_| Refusal::bad("the text is not valid UTF-8")),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(error)) => Err(Refusal::bad(error.to_string())),
        Err(_) => Err(Refusal(StatusCode::REQUEST_TIMEOUT, "the text came too slowly".into())),
    }
}

fn whole(media_type: &'static str, text: impl Into<Bytes>) -> Response {
    response(media_type, Either::Left(Full::new(text.into())))
}

fn response(media_type: &'static str, content: Content) -> Response {
    let mut response = Response::new(content);
    for (name, value) in [
        ("content-type", media_type),
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("cross-origin-resource-policy", "same-origin"),
        ("cross-origin-opener-policy", "same-origin"),
        // The next server on this port may be of another version.
        ("cache-control", "no-store"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
