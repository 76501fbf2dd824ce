//! Stops a query that is cancelled or holds too much memory.
//!
//! The evaluator collects errors and carries on, and it ignores them inside expressions. So a query is stopped by
//! unwinding out of one of our callbacks, as salsa does, and the planner sees to it that every loop reaches one.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::QueryError;
use crate::memory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub result_bytes: usize,
    /// For joins, sorting and grouping; the result is not counted.
    pub memory_bytes: usize,
    /// How often the budget may be checked, which is about once for each look-up, row and value.
    pub steps: u64,
}

impl Limits {
    /// About a millisecond's work.
    pub(super) const SMALL: Self = Self { result_bytes: 64 << 10, memory_bytes: 1 << 20, steps: 4000 };
}

impl Default for Limits {
    fn default() -> Self {
        Self { result_bytes: 64 << 20, memory_bytes: 256 << 20, steps: u64::MAX }
    }
}

/// Stops a query from another thread. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

thread_local! {
    static STEPS_LEFT: Cell<u64> = const { Cell::new(0) };
}

/// Must be checked on the thread that made it.
#[derive(Clone)]
pub struct Budget {
    cancel: Cancel,
    held_at_start: isize,
    memory_bytes: usize,
}

impl Budget {
    pub fn new(limits: Limits, cancel: &Cancel) -> Self {
        STEPS_LEFT.set(limits.steps);
        Self { cancel: cancel.clone(), held_at_start: memory::held(), memory_bytes: limits.memory_bytes }
    }

    /// Does not return if the query has to stop.
    pub fn check(&self) {
        if self.cancel.0.load(Ordering::Relaxed) || STEPS_LEFT.replace(STEPS_LEFT.get().saturating_sub(1)) == 0 {
            stop(QueryError::Cancelled);
        }
        if usize::try_from(memory::held().wrapping_sub(self.held_at_start)).is_ok_and(|used| used > self.memory_bytes) {
            stop(QueryError::OutOfMemory { limit: self.memory_bytes });
        }
    }
}

/// Ends the enclosing [`stoppable`] with an error. The panic hook is not run.
pub fn stop(error: QueryError) -> ! {
    resume_unwind(Box::new(error))
}

/// Also turns a panic of the evaluator into an error.
pub fn stoppable<T>(work: impl FnOnce() -> Result<T, QueryError>) -> Result<T, QueryError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(cause(&*payload)))
}

fn cause(payload: &dyn Any) -> QueryError {
    let message = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
    let failure = || QueryError::Failed(message.unwrap_or("the evaluator panicked").into());
    payload.downcast_ref::<QueryError>().cloned().unwrap_or_else(failure)
}
