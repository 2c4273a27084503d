//! What Linux and the C++ library offer for running out of memory.

use finis_verify::internal::base::limits::stack_bytes;
use libc::{c_int, c_void};

/// Null if there was no memory for it.
pub type Block = *mut c_void;

/// The lower of `ulimit -v` and `ulimit -d`. Both count stacks and the heap.
pub fn cap() -> Option<usize> {
    let caps = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: it writes to `limit` and nowhere else.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    });
    let cap = caps.into_iter().filter(|&cap| cap != libc::RLIM_INFINITY).min()?;
    cap.try_into().ok()
}

pub fn can_map(bytes: usize) -> bool {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: the mapping is new, and is removed unused.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}

/// In the program, `malloc` is the allocator of Rust and C++ too, but it may fail.
pub fn allocate(bytes: usize) -> Block {
    // SAFETY: any size may be asked for.
    unsafe { libc::malloc(bytes) }
}

/// # Safety
/// The `block` must come from [`allocate`], and must not have been freed.
pub unsafe fn free(block: Block) {
    unsafe { libc::free(block) }
}

/// Has `new` call [`super::make_room`] and try again, where it would abort.
pub fn handle_failures_of_cpp() {
    type Handler = extern "C" fn();
    unsafe extern "C" {
        /// `std::set_new_handler`
        #[link_name = "_ZSt15set_new_handlerPFvvE"]
        safe fn set_new_handler(handler: Handler) -> Option<Handler>;
    }
    extern "C" fn make_room() {
        super::make_room();
    }
    set_new_handler(make_room);
}

/// Takes the overflow of a shortened stack for the lack of memory that it is.
pub fn handle_stack_overflows() {
    /// Far more than the guard page and what the C library keeps at the start of a stack.
    const NEAR: usize = 256 << 10;
    extern "C" fn on_fault(signal: c_int, fault: *mut libc::siginfo_t, _: *mut c_void) {
        // SAFETY: the kernel passes a valid record, and `pthread_self` has no conditions.
        let address = unsafe { (*fault).si_addr() } as usize;
        // A thread's descriptor lies at the start of its stack, which grows downwards.
        let stack_end = (unsafe { libc::pthread_self() } as usize).wrapping_sub(stack_bytes());
        if address.abs_diff(stack_end) < NEAR {
            super::end();
        }
        // SAFETY: this restores the default, so that any other fault recurs and ends the program.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
    // SAFETY: all zeros are a valid `sigaction`, the handler has the type that `SA_SIGINFO` asks
    // for, and Rust gives each of its threads the second stack that `SA_ONSTACK` asks for.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_fault as extern "C" fn(_, _, _) as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, std::ptr::null_mut());
    }
}

/// Prints a result with exit 0, or an error with exit 2. It may be called in a signal handler.
pub fn exit_with(words: Result<&str, &str>) -> ! {
    let (stream, text, code) = match words {
        Ok(result) => (libc::STDOUT_FILENO, result, 0),
        Err(error) => (libc::STDERR_FILENO, error, 2),
    };
    // SAFETY: `text` has that length.
    unsafe {
        libc::write(stream, text.as_ptr().cast(), text.len());
        libc::_exit(code)
    }
}
