//! Carries a callback's panic around foreign frames, where unwinding would abort the process.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Holds the first panic of a callback until the foreign call has returned.
#[derive(Default)]
pub(crate) struct PanicGuard(Option<Box<dyn Any + Send>>);

impl PanicGuard {
    /// Runs `callback`, unless an earlier one panicked. `None` tells the caller to stop the solver.
    pub(crate) fn run<T>(&mut self, callback: impl FnOnce() -> T) -> Option<T> {
        if self.0.is_some() {
            return None;
        }
        catch_unwind(AssertUnwindSafe(callback)).map_err(|panic| self.0 = Some(panic)).ok()
    }

    /// Continues the panic, if there was one.
    pub(crate) fn resume(self) {
        if let Some(panic) = self.0 {
            resume_unwind(panic);
        }
    }
}
