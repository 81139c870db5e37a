//! Exit codes, Ctrl-C, and the end of the process.

use std::sync::{Mutex, PoisonError};

use homap::{Interrupt, Status};

pub(crate) const FOUND: u8 = 0;
pub(crate) const NONE_EXISTS: u8 = 1;
pub(crate) const BAD_INPUT: u8 = 2;
pub(crate) const UNKNOWN: u8 = 3;
pub(crate) const INTERRUPTED: u8 = 130;

pub(crate) fn exit_code(status: Status) -> u8 {
    match status {
        Status::Optimal | Status::Feasible => FOUND,
        Status::Infeasible => NONE_EXISTS,
        Status::Unknown => UNKNOWN,
    }
}

/// A handle that Ctrl-C triggers from now on. A second Ctrl-C ends the process at once.
pub(crate) fn catch_interrupts() -> Interrupt {
    static CURRENT: Mutex<Option<Interrupt>> = Mutex::new(None);
    let current = || CURRENT.lock().unwrap_or_else(PoisonError::into_inner);
    let interrupt = Interrupt::new();
    if current().replace(interrupt.clone()).is_none() {
        let mut first = None;
        // If no handler can be set, Ctrl-C keeps the effect that it had.
        _ = ctrlc::set_handler(move || {
            let Some(interrupt) = current().clone() else { return };
            if !interrupt.is_triggered() {
                first = Some(std::time::Instant::now());
            }
            interrupt.trigger();
            // Some supervisors signal both the process and its group, which is one request.
            if first.is_some_and(|first| first.elapsed().as_millis() > 500) {
                exit(INTERRUPTED);
            }
        });
    }
    interrupt
}

/// Ends the process at once. The usual exit would run the static destructors of the C++ solvers
/// under threads that may still be inside them.
#[expect(unsafe_code, reason = "the standard library has no exit that skips exit handlers")]
pub fn exit(code: u8) -> ! {
    // SAFETY: `_exit` has this signature in every C library, and no precondition.
    unsafe extern "C" {
        safe fn _exit(status: std::ffi::c_int) -> !;
    }
    _exit(code.into())
}
