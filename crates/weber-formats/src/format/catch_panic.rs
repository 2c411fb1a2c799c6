//! Converts a panic in another crate's decoder or encoder into an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::Fault;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `decode`, and turns a panic into a [`Fault`].
///
/// The crates that decode Parquet and Excel's binary formats index a file by offsets that they read from it.
pub(super) fn catch_panic<T>(format: &'static str, decode: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_silently(decode).unwrap_or_else(|| Err(Fault::syntax(format, "the file is damaged")))
}

/// Wraps the process's panic hook, so that the panics which Weber turns into errors print nothing. All other panics
/// still reach the previous hook.
///
/// The hook belongs to the program, so no library calls this.
pub fn silence_caught_panics() {
    static WRAP: Once = Once::new();
    WRAP.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_CATCHING.get() {
                report(panic);
            }
        }));
    });
}

/// Runs `work` on this thread. A panic gives `None`, and is silent if the program called [`silence_caught_panics`].
pub fn catch_silently<T>(work: impl FnOnce() -> T) -> Option<T> {
    let before = IS_CATCHING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(before);
    outcome.ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hook_sees_a_caught_panic_until_the_program_opts_out() {
        thread_local! {
            static SEEN: Cell<usize> = const { Cell::new(0) };
        }
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            SEEN.set(SEEN.get() + 1);
            report(panic);
        }));
        assert_eq!((catch_silently(|| panic!()), SEEN.get()), (None::<()>, 1));
        silence_caught_panics();
        assert_eq!((catch_silently(|| panic!()), SEEN.get()), (None::<()>, 1));
        assert_eq!((panic::catch_unwind(|| panic!()).ok(), SEEN.get()), (None::<()>, 2));
    }
}
