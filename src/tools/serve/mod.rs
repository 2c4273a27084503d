//! A web page for trying rules, and the server behind it.
//!
//! The server reads no rules itself. It hands each text to a [`worker`] process, and passes that
//! process's lines on to the page. So a search is cancelled by killing it, and one that crashes
//! takes nothing with it.

mod examples;
mod guard;
mod limits;
mod routes;
mod searches;
pub mod worker;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use routes::Site;
use std::convert::Infallible;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

/// Serves the page for ever. Its searches run in processes of `program`.
pub fn run(listener: std::net::TcpListener, program: PathBuf) -> io::Result<Infallible> {
    let site = Arc::new(Site::new(listener.local_addr()?.port(), program));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async { accept(TcpListener::from_std(listener)?, site).await })
}

async fn accept(listener: TcpListener, site: Arc<Site>) -> io::Result<Infallible> {
    let seats = Arc::new(Semaphore::new(limits::CONNECTIONS));
    loop {
        let seat = seats.clone().acquire_owned().await.map_err(io::Error::other)?;
        let Ok((stream, _)) = listener.accept().await else {
            // The client has gone, or there is no file descriptor to spare just now.
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        let site = site.clone();
        tokio::spawn(async move {
            // A connection that fails concerns nobody but its client.
            _ = timeout(limits::CONNECTION_TIME, converse(stream, &site)).await;
            drop(seat);
        });
    }
}

/// Answers one request. Without a second one, the limits on a connection are those on a request.
async fn converse(stream: TcpStream, site: &Site) -> hyper::Result<()> {
    // Each line of a search is to reach the page at once.
    _ = stream.set_nodelay(true);
    let respond = |request| async move { Ok::<_, Infallible>(site.respond(request).await) };
    http1::Builder::new()
        .keep_alive(false)
        .max_buf_size(limits::HEAD_BYTES)
        .timer(TokioTimer::new())
        .header_read_timeout(limits::SENDING_TIME)
        .serve_connection(TokioIo::new(stream), service_fn(respond))
        .await
}
