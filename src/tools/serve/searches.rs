//! The searches that are running, each in a [worker](super::worker) process.

use super::limits;
use super::worker::{self, Job};
use hyper::body::{Body, Bytes, Frame};
use serde_json::{Value, json};
use std::convert::Infallible;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::{Context, Poll};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

pub struct Searches {
    program: PathBuf,
    /// The oldest comes first.
    running: Mutex<Vec<Arc<Search>>>,
}

struct Search {
    page: String,
    worker: Mutex<Child>,
    stopped: OnceLock<Stop>,
}

/// Why the server kills a worker.
#[derive(Clone, Copy)]
enum Stop {
    Cancelled,
    Overdue,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Searches {
    pub fn new(program: PathBuf) -> Self {
        Self { program, running: Mutex::default() }
    }

    /// Starts a search, after the one that the same `page` asked for before has ended.
    pub fn start(&self, page: String, job: Job) -> io::Result<Lines> {
        let mut running = locked(&self.running);
        for earlier in running.iter().filter(|earlier| earlier.page == page) {
            earlier.stop(Stop::Cancelled);
        }
        running.retain(|search| !search.has_ended());
        if running.len() >= limits::SEARCHES {
            running.remove(0).stop(Stop::Cancelled);
        }

        let mut worker = command(&self.program).spawn()?;
        let input = worker.stdin.take().expect("it is piped");
        let output = worker.stdout.take().expect("it is piped");
        let search =
            Arc::new(Search { page, worker: Mutex::new(worker), stopped: OnceLock::new() });
        running.push(search.clone());

        let allowed = job.timeout + limits::GRACE;
        let watched = search.clone();
        let alarm = tokio::spawn(async move {
            tokio::time::sleep(allowed).await;
            watched.stop(Stop::Overdue);
        });
        let (sender, receiver) = mpsc::channel(2);
        let lines = Lines { receiver, search: search.clone(), alarm };
        std::thread::Builder::new().spawn(move || search.attend(&job, input, output, &sender))?;
        Ok(lines)
    }
}

fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg(worker::COMMAND).stdin(Stdio::piped()).stdout(Stdio::piped());
    #[cfg(target_os = "linux")]
    // SAFETY: between `fork` and `exec`, the hook makes system calls and nothing else.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(&mut command, cap_memory);
    }
    command
}

/// Does what `ulimit -d` does, so that a search that runs short of memory winds up by itself.
#[cfg(target_os = "linux")]
fn cap_memory() -> io::Result<()> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: it writes to `limit` and nowhere else.
    unsafe { libc::getrlimit(libc::RLIMIT_DATA, &mut limit) };
    limit.rlim_cur =
        limit.rlim_cur.min(libc::rlim_t::from(limits::SEARCH_MIB).saturating_mul(1 << 20));
    // SAFETY: it only reads `limit`.
    match unsafe { libc::setrlimit(libc::RLIMIT_DATA, &limit) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

impl Search {
    /// When this returns, the worker is gone.
    fn stop(&self, why: Stop) {
        _ = self.stopped.set(why);
        let mut worker = locked(&self.worker);
        _ = worker.kill();
        _ = worker.wait();
    }

    fn has_ended(&self) -> bool {
        matches!(locked(&self.worker).try_wait(), Ok(Some(_)))
    }

    /// Hands the `job` to the worker and passes on its lines. If they stop short, a last one says
    /// why. The `input` stays open all the while, since the worker ends when it closes.
    fn attend(
        &self,
        job: &Job,
        mut input: ChildStdin,
        output: ChildStdout,
        lines: &mpsc::Sender<Bytes>,
    ) {
        // If the worker is gone, its exit status tells more than this error.
        _ = input.write_all(job.to_line().as_bytes());
        let mut output = BufReader::new(output);
        loop {
            let mut line = Vec::new();
            if output.read_until(b'\n', &mut line).is_err() || !line.ends_with(b"\n") {
                break;
            }
            let is_last = worker::is_last(&line);
            if lines.blocking_send(line.into()).is_err() || is_last {
                return;
            }
        }
        _ = lines.blocking_send(format!("{}\n", self.untimely_end()).into());
    }

    fn untimely_end(&self) -> Value {
        let how = match locked(&self.worker).wait() {
            Ok(status) => status.to_string(),
            Err(error) => error.to_string(),
        };
        match self.stopped.get() {
            Some(Stop::Cancelled) => json!({ "event": "cancelled" }),
            Some(Stop::Overdue) => worker::maybe("The time ran out: a longer timeout could help."),
            None => worker::failure(&format!("The search ended without an answer ({how}).")),
        }
    }
}

/// The body of a response: the lines of a search, as they come. It is dropped when the client has
/// gone, and that ends the search.
pub struct Lines {
    receiver: mpsc::Receiver<Bytes>,
    search: Arc<Search>,
    alarm: JoinHandle<()>,
}

impl Body for Lines {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        self.receiver.poll_recv(context).map(|line| line.map(|line| Ok(Frame::data(line))))
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        self.alarm.abort();
        self.search.stop(Stop::Cancelled);
    }
}
