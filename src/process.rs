//! Running another program so that neither it nor its children outlive the run.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// How often a running program is looked at.
const TICK: Duration = Duration::from_millis(2);

/// A command line in which `{file}` stands for a problem and `{timeout}` for whole seconds.
/// Without `{file}`, the problem is its last argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template(Vec<String>);

impl FromStr for Template {
    type Err = &'static str;

    /// Splits at spaces outside quotes. No shell sees the text, and nothing in it is expanded.
    fn from_str(line: &str) -> Result<Self, Self::Err> {
        match shlex::split(line) {
            Some(words) if words.is_empty() => Err("the command is empty"),
            Some(words) => Ok(Self(words)),
            None => Err("a quotation is not closed"),
        }
    }
}

impl Template {
    pub fn program(&self) -> &str {
        &self.0[0]
    }

    pub fn command(&self, file: &Path, timeout: Duration) -> Command {
        let seconds = timeout.as_secs_f64().ceil().to_string();
        let filled = |word: &String| {
            let mut filled = OsString::new();
            for (index, part) in word.replace("{timeout}", &seconds).split("{file}").enumerate() {
                filled.extend((index > 0).then_some(file.as_os_str()));
                filled.push(part);
            }
            filled
        };
        let mut command = Command::new(self.program());
        command.args(self.0[1..].iter().map(filled));
        command.args((!self.0[1..].iter().any(|word| word.contains("{file}"))).then_some(file));
        command
    }
}

/// How a program's run ended.
#[derive(Debug)]
pub enum Ending {
    Exited { status: ExitStatus, output: Vec<u8>, after: Duration },
    Stopped,
    TooMuchOutput,
}

/// Runs `command` until it exits, prints more than `most` bytes, or should `stop`. The file
/// `scratch` is removed afterwards, even if this process is killed.
pub fn run(
    mut command: Command,
    most: usize,
    scratch: Option<&Path>,
    stop: &dyn Fn() -> bool,
) -> io::Result<Ending> {
    let mut group = Group::new(scratch)?;
    let (pipe, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer).stderr(Stdio::null());
    let start = Instant::now();
    let child = group.spawn(command)?;
    let id = child.id();
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || _ = sender.send(Output::of(id, pipe, most)))?;
    let mut output: Option<Output> = None;
    let mut pause = Duration::from_micros(10);
    let status = loop {
        if output.as_ref().is_some_and(|output| output.bytes.len() > most) {
            return Ok(Ending::TooMuchOutput);
        } else if let Some(status) = child.try_wait()? {
            break status;
        } else if stop() {
            return Ok(Ending::Stopped);
        } else if output.is_none() {
            output = receiver.recv_timeout(TICK).ok();
        } else {
            std::thread::sleep(pause);
            pause = TICK.min(2 * pause);
        }
    };
    let noticed = Instant::now();
    // What the program left running may hold the pipe open.
    drop(group);
    while output.is_none() {
        output = receiver.recv_timeout(TICK).ok();
        if output.is_none() && stop() {
            return Ok(Ending::Stopped);
        }
    }
    let Some(Output { bytes, exited }) = output.filter(|output| output.bytes.len() <= most) else {
        return Ok(Ending::TooMuchOutput);
    };
    let end = exited.map_or(noticed, |exited| exited.min(noticed));
    Ok(Ending::Exited { status, output: bytes, after: end - start })
}

/// What a program printed.
struct Output {
    bytes: Vec<u8>,
    /// When it was seen to have exited, without the delay of waking another thread.
    exited: Option<Instant>,
}

impl Output {
    /// Reads until the child with this `id` has ended, or has printed more than `most` bytes.
    fn of(id: u32, pipe: impl Read, most: usize) -> Self {
        let mut bytes = Vec::new();
        _ = pipe.take(most as u64 + 1).read_to_end(&mut bytes);
        let has_exited = bytes.len() <= most && awaits_exit(id);
        Self { bytes, exited: has_exited.then(Instant::now) }
    }
}

/// Waits for the child with this `id` to exit, if that can be done without taking its status.
#[cfg(target_os = "linux")]
fn awaits_exit(id: u32) -> bool {
    let mut record = std::mem::MaybeUninit::zeroed();
    // SAFETY: it writes to `record` and nowhere else.
    unsafe {
        libc::waitid(libc::P_PID, id, record.as_mut_ptr(), libc::WEXITED | libc::WNOWAIT) == 0
    }
}

#[cfg(not(target_os = "linux"))]
fn awaits_exit(_: u32) -> bool {
    false
}

/// A process group, led by a guard that kills it as soon as the guard's input ends. That happens
/// when the group is dropped, and also when this process dies, in whatever way.
struct Group {
    guard: Option<Child>,
    child: Option<Child>,
}

impl Group {
    #[cfg(unix)]
    fn new(scratch: Option<&Path>) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        // A program may start a group of its own, as `timeout` does; so the guard is told its id.
        const GUARD: &str = r#"trap '' HUP INT TERM PIPE; echo; read -r id; read -r end
            [ -z "$id" ] || kill -s KILL -- "-$id"
            [ $# = 0 ] || command -p rm -f -- "$1"
            kill -s KILL 0"#;
        let mut guard = Command::new("/bin/sh");
        guard.args(["-c", GUARD, "finis-guard"]).args(scratch).process_group(0);
        guard.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut guard = guard.spawn()?;
        let ready = guard.stdout.take();
        let group = Self { guard: Some(guard), child: None };
        ready.map_or(Ok(()), |mut ready| ready.read_exact(&mut [0]))?;
        Ok(group)
    }

    #[cfg(not(unix))]
    fn new(_: Option<&Path>) -> io::Result<Self> {
        Ok(Self { guard: None, child: None })
    }

    fn spawn(&mut self, mut command: Command) -> io::Result<&mut Child> {
        #[cfg(unix)]
        if let Some(guard) = &self.guard {
            std::os::unix::process::CommandExt::process_group(&mut command, guard.id() as i32);
        }
        let child = self.child.insert(command.spawn()?);
        if let Some(input) = self.guard.as_mut().and_then(|guard| guard.stdin.as_mut()) {
            io::Write::write_all(input, format!("{}\n", child.id()).as_bytes())?;
        }
        Ok(child)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // Waiting closes the guard's input.
        self.guard.as_mut().map(Child::wait);
        if let Some(child) = &mut self.child {
            _ = child.kill();
            _ = child.wait();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(line: &str, file: &str) -> Vec<OsString> {
        let template: Template = line.parse().unwrap();
        let command = template.command(Path::new(file), Duration::from_millis(2500));
        command.get_args().map(Into::into).collect()
    }

    #[test]
    fn a_file_name_stays_one_argument() {
        let file = "a b; $(c) {timeout} {file}";
        assert_eq!(
            arguments("p -t {timeout} 'x y' $HOME", file),
            ["-t", "3", "x y", "$HOME", file]
        );
        assert_eq!(arguments("p --in={file} -q", file), [&format!("--in={file}"), "-q"]);
    }

    #[cfg(unix)]
    #[test]
    fn a_program_is_timed_until_it_exits_and_not_until_its_output_ends() {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "echo YES; exec >&-; sleep 0.2; exit 7"]);
        let Ok(Ending::Exited { status, output, after }) = run(command, 100, None, &|| false)
        else {
            panic!("it did not exit")
        };
        assert_eq!((status.code(), &output[..]), (Some(7), &b"YES\n"[..]));
        assert!(after >= Duration::from_millis(200));
    }

    #[test]
    fn a_malformed_command_is_refused() {
        assert!(" ".parse::<Template>().is_err() && "p 'q".parse::<Template>().is_err());
    }
}
