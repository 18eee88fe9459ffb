//! Worker threads, and waiting for one no longer than its budget lasts.

use crate::budget::{Budget, Halt};
use crate::error::{Error, Result};
use crate::limits::STACK_BYTES;
use crate::logic::bdd::Spares;
use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::Duration;

/// Runs `work` on its own thread and calls `tick` now and then. It returns as soon as the budget
/// ends, even while the work is inside a library call that cannot be interrupted.
pub fn supervise<T: Send + 'static>(
    budget: &Budget,
    mut tick: impl FnMut(),
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let (sender, result) = mpsc::channel();
    detach(move || drop(sender.send(work())))?;
    loop {
        // One more wait after the budget ends lets the work wind up, and stop any program it started.
        let may_go_on = budget.poll();
        match result.recv_timeout(Duration::from_millis(20)) {
            Ok(result) => return result,
            Err(mpsc::RecvTimeoutError::Disconnected) => return Err(crashed()),
            Err(mpsc::RecvTimeoutError::Timeout) => may_go_on?,
        }
        tick();
    }
}

/// Starts a thread that nothing waits for. It ends at its next look at its budget.
pub(super) fn detach(work: impl FnOnce() + Send + 'static) -> Result<(), Halt> {
    spawn(work).map(drop)
}

pub(super) fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Halt> {
    Halt::unless_room_for(STACK_BYTES as u64)?;
    let spares = Spares::current();
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || spares.serve(work))
        .map_err(|_| Halt::short_of(u64::MAX))
}

/// How many more threads leave as much address space for their work as their stacks take.
pub(super) fn affordable() -> usize {
    usize::try_from(crate::system::room() / (2 * STACK_BYTES as u64)).unwrap_or(usize::MAX)
}

/// Runs `work`, which uses the BDD library, on the caller's thread with a stack that is large enough.
pub fn with_deep_stack<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    Halt::unless_room_for(STACK_BYTES as u64)?;
    stacker::grow(STACK_BYTES, work)
}

pub(super) fn crashed() -> Error {
    Error::internal("a worker thread crashed")
}
