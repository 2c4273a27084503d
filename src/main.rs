//! The program `finis`.

use mimalloc::MiMalloc;
use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_long, c_void};

/// mimalloc, which is quick with the many small blocks of terms and clauses, and serves the SAT
/// solver too. It never returns null, on which Rust would abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Every block is aligned to a word, and mimalloc is quicker when it is not asked for that.
const ALWAYS_ALIGNED: usize = align_of::<usize>();

#[inline]
fn granted(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    loop {
        let block = allocate();
        if !block.is_null() {
            return block;
        }
        finis::cli::make_room();
    }
}

// SAFETY: each method passes its arguments on to an allocator, and returns that allocator's block.
// A `realloc` that fails leaves its block as it was, so it can be repeated.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() <= ALWAYS_ALIGNED {
            return granted(|| mi_malloc(layout.size()).cast());
        }
        granted(|| unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if layout.align() <= ALWAYS_ALIGNED {
            return granted(|| unsafe { mi_realloc(block.cast(), size) }.cast());
        }
        granted(|| unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}

/// `mi_option_purge_delay`: after how many milliseconds free memory goes back to the system.
const PURGE_DELAY: c_int = 15;

unsafe extern "C" {
    safe fn mi_malloc(size: usize) -> *mut c_void;
    fn mi_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn mi_option_set(option: c_int, value: c_long);
    fn mi_register_error(handler: extern "C" fn(c_int, *mut c_void), argument: *mut c_void);
}

extern "C" fn on_allocator_error(code: c_int, _: *mut c_void) {
    const ENOMEM: c_int = 12;
    if code == ENOMEM {
        finis::cli::end_unless_reserved();
    }
}

fn handle_allocator_errors() {
    // SAFETY: the handler does not allocate, and does not read its argument.
    unsafe { mi_register_error(on_allocator_error, std::ptr::null_mut()) };
}

/// A C library that is linked in allocates before `main`, and crashes if it is refused. So
/// `build.rs` puts this in the place of the function that does so.
#[cfg(static_libc)]
#[unsafe(no_mangle)]
extern "C" fn __wrap__dl_non_dynamic_init() {
    unsafe extern "C" {
        fn __real__dl_non_dynamic_init();
    }
    handle_allocator_errors();
    // SAFETY: this is the very call that the C library meant to make.
    unsafe { __real__dl_non_dynamic_init() };
}

fn main() -> std::process::ExitCode {
    handle_allocator_errors();
    // What one stage of a large proof frees, the next one needs.
    // SAFETY: no other thread runs yet.
    unsafe { mi_option_set(PURGE_DELAY, 1000) };
    finis::cli::main()
}
