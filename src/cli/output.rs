//! Writing a file so that it is at all times either the old one or the whole new one.

use finis_verify::internal::base::decode::is_standard_input;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Held while a file has a temporary name.
static RENAMING: Mutex<()> = Mutex::new(());

/// Waits until no file has a temporary name, and keeps it so while the guard lives.
pub fn settled() -> MutexGuard<'static, ()> {
    RENAMING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where a path that the user named leads.
#[derive(Clone, Debug)]
pub enum Target {
    Stdout,
    Stderr,
    /// A device or a pipe, which can only be written to.
    Stream(PathBuf),
    /// A regular file or a free name, with symbolic links followed.
    File(PathBuf),
}

impl Target {
    /// The target of `path`, which must be none of the `inputs`. `-` is standard output.
    pub fn of(path: &Path, inputs: &[&Path]) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let metadata = match fs::metadata(path) {
            Ok(metadata) => metadata,
            Err(error) if error.kind() == ErrorKind::NotFound && path.file_name().is_some() => {
                let path = followed(path);
                return fs::metadata(folder(&path)).map(|_| Self::File(path));
            }
            Err(error) => return Err(error),
        };
        if metadata.is_dir() {
            Err(io::Error::other("it is a folder"))
        } else if metadata.is_file() && inputs.iter().any(|input| same_file(path, input)) {
            Err(io::Error::other("it is the input file"))
        } else if let Some(standard) = standard_stream(&metadata) {
            Ok(standard)
        } else if metadata.is_file() {
            Ok(Self::File(followed(path)))
        } else {
            Ok(Self::Stream(path.to_owned()))
        }
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stdout => to_stdout(bytes),
            Self::Stderr => io::stderr().write_all(bytes),
            Self::Stream(path) => fs::File::options().write(true).open(path)?.write_all(bytes),
            Self::File(path) => replace(path, bytes),
        }
    }
}

/// Writes to standard output. A reader that has seen enough and closed its pipe is no error.
pub fn to_stdout(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// The end of a chain of symbolic links, whether or not it exists.
fn followed(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| fs::read_link(link).ok().map(|to| folder(link).join(to));
    std::iter::successors(Some(path.to_owned()), next).take(64).last().unwrap_or_default()
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(unix)]
fn identity(metadata: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

/// Whether `path` leads to the file that is read as `input`.
fn same_file(path: &Path, input: &Path) -> bool {
    let input = if is_standard_input(input) { Path::new("/dev/stdin") } else { input };
    #[cfg(unix)]
    let identify = |path| fs::metadata(path).map(|metadata| identity(&metadata));
    #[cfg(not(unix))]
    let identify = fs::canonicalize::<&Path>;
    matches!((identify(path), identify(input)), (Ok(one), Ok(other)) if one == other)
}

#[cfg(unix)]
fn standard_stream(metadata: &Metadata) -> Option<Target> {
    use std::os::fd::{AsFd, BorrowedFd};
    let is = |stream: BorrowedFd| {
        let own = stream.try_clone_to_owned().and_then(|fd| fs::File::from(fd).metadata());
        own.is_ok_and(|own| identity(&own) == identity(metadata))
    };
    (is(io::stdout().as_fd()).then_some(Target::Stdout))
        .or_else(|| is(io::stderr().as_fd()).then_some(Target::Stderr))
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<Target> {
    None
}

/// Puts `bytes` at `path` in one step. A file that is replaced passes on its permissions.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let permissions = fs::metadata(path).ok().map(|old| old.permissions());
    let fill = |mut file: &fs::File| {
        file.write_all(bytes)?;
        permissions.clone().map_or(Ok(()), |permissions| file.set_permissions(permissions))
    };
    let mut names = tempfile::Builder::new();
    names.prefix(".finis-");
    #[cfg(target_os = "linux")]
    if let Ok(file) = unnamed::create(folder(path)) {
        fill(&file)?;
        if permissions.is_none() && unnamed::link(&file, path).is_ok() {
            return Ok(());
        }
        // A link cannot replace a file, so the whole file has another name for an instant.
        let renamed = uninterrupted(|| {
            let named = names.make_in(folder(path), |name| unnamed::link(&file, name)).ok()?;
            Some(named.persist(path).map_err(|failure| failure.error))
        });
        if let Some(result) = renamed {
            return result;
        }
    }
    #[cfg(unix)]
    names.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    uninterrupted(|| {
        let named = names.tempfile_in(folder(path))?;
        fill(named.as_file())?;
        named.persist(path).map(drop).map_err(|failure| failure.error)
    })
}

/// Files that get a name only when they are whole, and vanish with the process until then.
#[cfg(target_os = "linux")]
mod unnamed {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::os::fd::AsRawFd;
    use std::{fs::File, io, path::Path};

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        Ok(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let own = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, own, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

/// Runs `work`, and puts off until its end a signal that would end the process.
#[cfg(unix)]
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
    static PENDING: AtomicI32 = AtomicI32::new(0);
    static BUSY: AtomicBool = AtomicBool::new(false);
    extern "C" fn remember(signal: libc::c_int) {
        PENDING.store(signal, Ordering::SeqCst);
        // Another thread may come to run the handler only after the work has ended.
        if !BUSY.load(Ordering::SeqCst) {
            deliver();
        }
    }
    fn deliver() {
        if let signal @ 1.. = PENDING.swap(0, Ordering::SeqCst) {
            // SAFETY: raising a signal touches no memory, and may be done in a handler.
            unsafe { libc::raise(signal) };
        }
    }
    let _alone = settled();
    BUSY.store(true, Ordering::SeqCst);
    let signals = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGXFSZ];
    let handler = remember as extern "C" fn(libc::c_int) as libc::sighandler_t;
    // SAFETY: the handler uses only atomics and `raise`.
    let before = signals.map(|signal| (signal, unsafe { libc::signal(signal, handler) }));
    let result = work();
    for (signal, action) in before {
        // SAFETY: this is the action that the signal had; the program installs no other handlers.
        unsafe { libc::signal(signal, action) };
    }
    BUSY.store(false, Ordering::SeqCst);
    deliver();
    result
}

#[cfg(not(unix))]
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _alone = settled();
    work()
}
