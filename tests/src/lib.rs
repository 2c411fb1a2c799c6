//! Cross-crate tests and snapshots.

pub mod dc;
pub mod paper;

use std::io::Write;
use std::path::PathBuf;

/// The path of a file that the project may not redistribute, in the folder that `WEBER_DATA` names.
///
/// Without that variable it says, past the test harness's capture, that the test is skipped.
///
/// # Panics
/// If `WEBER_DATA` is set and lacks the file.
pub fn external(name: &str) -> Option<PathBuf> {
    let Some(folder) = std::env::var_os("WEBER_DATA") else {
        _ = writeln!(std::io::stderr(), "skipped: needs {name}; run `cargo xtask data` and set WEBER_DATA");
        return None;
    };
    // Tests run in their package's folder; a relative path is meant from the workspace's root.
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join(name);
    assert!(path.is_file(), "WEBER_DATA is set, but {} is missing", path.display());
    Some(path)
}

/// Caps the instruction set at the one that `WEBER_SIMD` names, if any. A test calls it before it builds a problem.
///
/// # Panics
/// If the cap cannot be applied.
pub fn cap_instruction_set() {
    assert!(std::env::var("WEBER_SIMD").iter().all(|name| weber::cap_instruction_set(name)));
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct RustManual;
