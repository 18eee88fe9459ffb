//! Work that is paused when its turn ends, wherever it is, and goes on from there in the next.
//!
//! It has a thread for its stack, but runs only while its caller waits. So it takes no further core, and does the same
//! on every run.

use super::threads::{crashed, spawn};
use super::Task;
use crate::budget::{Budget, Halt, Payer, Stop};
use crate::error::Result;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

#[derive(Debug)]
enum State {
    /// With the budget of the turn.
    Running(Budget),
    Paused,
    /// The work has returned, or is no longer wanted.
    Ended,
}

#[derive(Debug)]
struct Baton {
    state: Mutex<State>,
    changed: Condvar,
}

impl Baton {
    fn set(&self, state: State) {
        *self.state.lock().unwrap_or_else(PoisonError::into_inner) = state;
        self.changed.notify_all();
    }

    /// Starts a turn, unless the work has returned since the last. Another of its threads may have paused it.
    fn pass(&self, turn: &Budget) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*state, State::Paused) {
            *state = State::Running(turn.clone());
            self.changed.notify_all();
        }
    }

    fn wait_while(&self, goes_on: fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        self.changed.wait_while(state, |own| goes_on(own)).unwrap_or_else(PoisonError::into_inner)
    }
}

impl Payer for Baton {
    fn pay(&self, mut ticks: u64) -> Result<(), Halt> {
        loop {
            let mut state = self.wait_while(|state| matches!(state, State::Paused));
            let State::Running(turn) = &*state else { return Err(Halt::Limit(Stop::Cancelled)) };
            match turn.spend(std::mem::take(&mut ticks)) {
                Err(Halt::TurnOver) => *state = State::Paused,
                result => return result,
            }
            self.changed.notify_all();
        }
    }
}

/// Ends the turn when the work returns, also by a panic.
struct Finish(Arc<Baton>);

impl Drop for Finish {
    fn drop(&mut self) {
        self.0.set(State::Ended);
    }
}

pub struct Pausable<T> {
    baton: Arc<Baton>,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Pausable<T> {
    /// Work that waits for its first turn.
    pub fn new(
        task: &Task,
        work: impl FnOnce(&Task) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        let baton = Arc::new(Baton { state: Mutex::new(State::Paused), changed: Condvar::new() });
        let (own, finish) = (task.within(&task.budget.paid_by(baton.clone())), baton.clone());
        let thread = spawn(move || {
            let _finish = Finish(finish);
            own.budget.poll()?;
            work(&own)
        })?;
        Ok(Pausable { baton, thread: Some(thread) })
    }

    /// Lets it run until it returns, or until the effort of `budget` is spent.
    pub fn turn(&mut self, budget: &Budget) -> Result<T> {
        let thread = self.thread.take().ok_or(Halt::NothingFound)?;
        self.baton.pass(budget);
        if matches!(
            *self.baton.wait_while(|state| matches!(state, State::Running(_))),
            State::Paused
        ) {
            self.thread = Some(thread);
            return Err(Halt::TurnOver.into());
        }
        thread.join().unwrap_or_else(|_| Err(crashed()))
    }
}

impl<T> Drop for Pausable<T> {
    fn drop(&mut self) {
        self.baton.set(State::Ended);
        drop(self.thread.take().map(JoinHandle::join));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::Spec;
    use crate::testing;
    use std::sync::atomic::AtomicU64;
    use std::sync::atomic::Ordering::Relaxed;

    fn counting(steps: &Arc<AtomicU64>) -> Pausable<u64> {
        let (spec, steps) = (Spec::from_formula("x", &["a"], &["x"]).unwrap(), steps.clone());
        let count = move |task: &Task| {
            while steps.load(Relaxed) < 25 {
                task.budget.spend(1)?;
                steps.fetch_add(1, Relaxed);
            }
            Ok(steps.load(Relaxed))
        };
        Pausable::new(&testing::task(&spec, 1), count).unwrap()
    }

    #[test]
    fn work_goes_on_where_it_was_paused() {
        let steps = Arc::default();
        let mut work = counting(&steps);
        for done in [10, 21] {
            let halt = work.turn(&Budget::new().with_effort(10)).unwrap_err().halt();
            assert_eq!((halt, steps.load(Relaxed)), (Some(Halt::TurnOver), done));
        }
        assert_eq!(work.turn(&Budget::new()).unwrap(), 25);
    }

    #[test]
    fn work_that_is_dropped_or_cancelled_ends() {
        let steps = Arc::default();
        let mut work = counting(&steps);
        assert!(work.turn(&Budget::new().with_effort(3)).is_err());
        drop(work);
        assert_eq!((Arc::strong_count(&steps), steps.load(Relaxed)), (1, 3));
        let cancelled = Budget::new();
        cancelled.cancel();
        let halt = counting(&steps).turn(&cancelled).unwrap_err().halt();
        assert_eq!(halt, Some(Halt::Limit(Stop::Cancelled)));
    }
}
