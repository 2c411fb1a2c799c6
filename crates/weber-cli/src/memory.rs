//! Ends the program with a message and status 1 when memory runs out. Rust would otherwise abort it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

/// The system's allocator, except that a failure does not return.
struct Reporting;

/// glibc reserves 64 MB of addresses for each thread. Under a limit on the address space, as `ulimit -v` and some batch
/// systems set, those would leave little for the data, so the threads then share one arena.
#[cfg_attr(all(target_os = "linux", target_env = "gnu"), expect(unsafe_code, reason = "only C has these calls"))]
pub(crate) fn respect_limit() {
    // SAFETY: `limit` is valid for the write, and no other thread has started.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        if libc::getrlimit(libc::RLIMIT_AS, &mut limit) == 0 && limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

fn checked(pointer: *mut u8, size: usize) -> *mut u8 {
    if pointer.is_null() {
        // Standard error has no buffer, so this allocates nothing.
        let text = "error: there is not enough memory for these inputs";
        _ = writeln!(std::io::stderr(), "{text}: a request for {} kB failed", size.div_ceil(1000));
        std::process::exit(1);
    }
    pointer
}

// SAFETY: every method passes its arguments to `System` and returns its result, and none unwinds.
#[expect(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
