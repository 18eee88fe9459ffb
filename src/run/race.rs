//! Running several methods on one task until the first has an answer.

use super::pause::Pausable;
use super::threads::{affordable, crashed, detach};
use super::Task;
use crate::budget::Halt;
use crate::effort;
use crate::error::{Error, Result};
use crate::turns::{Pace, Turns};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{mpsc, Arc};

/// The stacks that the paused methods of nested races can take. Without room for them, such methods start over.
const MOST_PAUSED: usize = 12;

type Turn<T> = Box<dyn FnMut(&Task) -> Result<T>>;

/// A method that is called again, with more effort, each time that its effort runs out.
pub struct Contender<T> {
    start: Box<dyn FnOnce() -> Turn<T> + Send>,
    pace: Pace,
}

impl<T: 'static> Contender<T> {
    /// A method that starts over on each turn.
    pub fn new(turn: impl FnMut(&Task) -> Result<T> + Send + 'static) -> Self {
        Contender {
            start: Box::new(|| Box::new(turn)),
            pace: Pace::doubling(effort::FIRST_TURN.get()),
        }
    }

    /// A method that keeps its state between turns. The state never leaves its thread.
    pub fn resuming<S: 'static>(
        start: impl FnOnce() -> S + Send + 'static,
        turn: impl Fn(&mut S, &Task) -> Result<T> + Send + 'static,
    ) -> Self {
        let start = Box::new(|| -> Turn<T> {
            let mut state = start();
            Box::new(move |task| turn(&mut state, task))
        });
        Contender { start, pace: Pace::doubling(effort::FIRST_TURN.get()) }
    }

    /// A method that is paused between turns, and so loses nothing. They grow from `first` to `longest` ticks, and
    /// if that is none, the method is left out.
    pub fn pausing(
        [first, longest]: [u64; 2],
        work: impl Fn(&Task) -> Result<T> + Send + Sync + 'static,
    ) -> Self
    where
        T: Send,
    {
        if longest == 0 {
            return Contender::new(|_| Err(Halt::NothingFound.into()));
        }
        if affordable() < MOST_PAUSED {
            return Contender { pace: Pace::doubling(first), ..Contender::new(work) };
        }
        let work = Arc::new(work);
        let turn = move |started: &mut Option<Pausable<T>>, task: &Task| match started {
            Some(started) => started.turn(&task.budget),
            None if task.budget.effort_left() == u64::MAX => work(task),
            empty => {
                let work = work.clone();
                empty.insert(Pausable::new(task, move |task| work(task))?).turn(&task.budget)
            }
        };
        Contender { pace: Pace::steady(first, longest), ..Contender::resuming(|| None, turn) }
    }

    /// The same method, with each turn taken through `around`.
    fn wrapped<U>(
        self,
        mut around: impl FnMut(&mut Turn<T>, &Task) -> Result<U> + Send + 'static,
    ) -> Contender<U> {
        let Contender { start, pace } = self;
        let start = Box::new(move || -> Turn<U> {
            let mut turn = start();
            Box::new(move |task| around(&mut turn, task))
        });
        Contender { start, pace }
    }

    /// The same method under its name, as for [`Task::by`].
    pub fn by(self, method: &'static str) -> Self {
        self.wrapped(move |turn, task| task.by(method, |task| turn(task)))
    }

    /// The same method, with its answer passed through `convert`.
    pub fn map<U: 'static>(self, convert: fn(T) -> U) -> Contender<U> {
        self.wrapped(move |turn, task| turn(task).map(convert))
    }

    /// The same method, which leaves the race after `ticks` of effort in all.
    pub fn limited(self, ticks: u64) -> Self {
        let mut left = ticks;
        self.wrapped(move |turn, task| {
            let budget = task.budget.with_effort(left);
            let result = turn(&task.within(&budget));
            left = budget.effort_left();
            result
        })
    }

    /// The same method, which leaves the race at the first turn at which it is no longer `wanted`.
    pub fn only_while(self, wanted: fn(&Task) -> bool) -> Self {
        self.wrapped(move |turn, task| match wanted(task) {
            true => turn(task),
            false => Err(Halt::NothingFound.into()),
        })
    }

    /// Methods that take turns on the thread of the first in a race. It must have that to itself.
    pub fn team(members: Vec<Contender<T>>) -> Self {
        let mut members = Some(members);
        Contender::new(move |task| take_turns(task, members.take().ok_or(Halt::NothingFound)?))
    }

    /// The same method, which raises `flag` if it ends for lack of memory.
    pub fn flagging(self, flag: &Arc<AtomicBool>) -> Self {
        let flag = flag.clone();
        self.wrapped(move |turn, task| {
            turn(task).inspect_err(|error| _ = flag.fetch_or(lacked_memory(error), Relaxed))
        })
    }

    /// The same method, which would never end by itself, and so leaves soon after `flag` is raised.
    pub fn until(self, flag: &Arc<AtomicBool>) -> Self {
        let flag = flag.clone();
        self.wrapped(move |turn, task| {
            while !flag.load(Relaxed) {
                if task.budget.effort_left() < u64::MAX {
                    return turn(task);
                }
                let stretch = task.budget.with_effort(effort::OPEN_ENDED.get());
                match turn(&task.within(&stretch)) {
                    Err(error) if gave_up(&error) && stretch.poll().is_err() => {
                        task.budget.poll()?
                    }
                    result => return result,
                }
            }
            Err(Halt::NothingFound.into())
        })
    }

    /// The same method, which takes only a small part of its turns once `flag` is raised.
    pub fn behind(self, flag: &Arc<AtomicBool>) -> Self {
        let flag = flag.clone();
        self.wrapped(move |turn, task| {
            if !flag.load(Relaxed) || task.budget.effort_left() == u64::MAX {
                return turn(task);
            }
            let part =
                task.budget.with_effort(task.budget.effort_left() / effort::SHARE_BEHIND.get());
            turn(&task.within(&part))
                .inspect_err(|_| _ = part.poll().inspect_err(|_| task.budget.end_turn()))
        })
    }

    pub fn paced(self, pace: Pace) -> Self {
        Contender { pace, ..self }
    }

    /// Gives the first turn as many ticks as the method is expected to need.
    pub fn expecting(self, ticks: u64) -> Self {
        Contender { pace: Pace::doubling(ticks.max(effort::FIRST_TURN.get())), ..self }
    }

    /// The same method with a short turn before the one that it expects, after which the others get theirs.
    pub fn probing(self) -> Self {
        Contender { pace: self.pace.after(effort::FIRST_TURN.get()), ..self }
    }
}

/// The first answer. The first contender gets a thread to itself, if there are two, and the rest are
/// dealt to the others. Those on one thread take turns by effort, so that a run on one thread is
/// repeatable. One that gives up leaves the race.
pub fn race<T: Send + 'static>(task: &Task, contenders: Vec<Contender<T>>) -> Result<T> {
    on_lanes(task, contenders, false)
}

/// [`race`], with the first contender on the caller's thread. That saves it the millisecond in which a
/// thread wakes, but another's answer waits until it has stopped, so it should hold little.
pub fn sprint<T: Send + 'static>(task: &Task, contenders: Vec<Contender<T>>) -> Result<T> {
    on_lanes(task, contenders, true)
}

/// The threads that a race can have. Under a limit on address space they are fewer than were asked for.
pub fn lanes(task: &Task) -> usize {
    task.threads.min(affordable()).max(1)
}

fn on_lanes<T: Send + 'static>(
    task: &Task,
    contenders: Vec<Contender<T>>,
    starts_here: bool,
) -> Result<T> {
    let lanes = lanes(task).min(contenders.len());
    if lanes <= 1 {
        return take_turns(task, contenders);
    }
    let mut dealt: Vec<Vec<Contender<T>>> = (0..lanes).map(|_| Vec::new()).collect();
    contenders.into_iter().enumerate().for_each(|(at, contender)| {
        dealt[if at == 0 { 0 } else { 1 + (at - 1) % (lanes - 1) }].push(contender)
    });
    let shared = task.within(&task.budget.child());
    let (sender, results) = mpsc::channel();
    let lane = |contenders| {
        let (task, sender) = (shared.clone(), sender.clone());
        move || {
            let result = take_turns(&task, contenders);
            let is_final = !result.as_ref().is_err_and(gave_up);
            drop(sender.send(result));
            // The others end at their next look at the budget, and report that only after this answer.
            if is_final {
                task.budget.cancel();
            }
        }
    };
    let own = starts_here.then(|| lane(dealt.remove(0)));
    let started = dealt.into_iter().try_for_each(|contenders| detach(lane(contenders)));
    started.inspect_err(|_| shared.budget.cancel())?;
    own.into_iter().for_each(|own| own());
    drop(sender);
    let mut result = Err(crashed());
    for _ in 0..lanes {
        let next = results.recv().unwrap_or_else(|_| Err(crashed()));
        let is_final = !next.as_ref().is_err_and(gave_up);
        if is_final || !result.as_ref().is_err_and(lacked_memory) {
            result = next;
        }
        if is_final {
            break;
        }
    }
    shared.budget.cancel();
    result
}

/// [`race`] on the caller's thread alone, whatever threads each contender uses in its turns.
pub fn take_turns<T>(task: &Task, contenders: Vec<Contender<T>>) -> Result<T> {
    let mut turns = Turns::from_iter(contenders.into_iter().map(|own| ((own.start)(), own.pace)));
    // If no method answers, one that lacked memory gives the reason.
    let (mut shortage, mut last) = (None, Halt::NothingFound.into());
    while let Some(mut turn) = turns.next(&task.budget) {
        match (turn.job)(&task.within(&turn.budget)) {
            Err(error) if lacked_memory(&error) => shortage = shortage.or(Some(error)),
            Err(error) if gave_up(&error) => last = error,
            result => return result,
        }
        turns.again(turn, &task.budget)?;
    }
    Err(shortage.unwrap_or(last))
}

fn lacked_memory(error: &Error) -> bool {
    error.halt().is_some_and(|halt| halt.stop().is_for_memory())
}

fn gave_up(error: &Error) -> bool {
    lacked_memory(error) || error.halt().is_some_and(|halt| !matches!(halt, Halt::Limit(_)))
}

/// Runs `work` on at most `ticks` of effort; `None` if it gave up.
pub fn attempt<T>(
    task: &Task,
    ticks: u64,
    work: impl FnOnce(&Task) -> Result<T>,
) -> Result<Option<T>> {
    match work(&task.within(&task.budget.with_effort(ticks))) {
        Err(error) if gave_up(&error) => Ok(task.budget.poll().map(|()| None)?),
        result => result.map(Some),
    }
}

/// Runs `work` on at most one part in `parts` of the time that is left; `None` if it gave up or that ended.
pub fn in_share_of_time<T>(
    task: &Task,
    parts: u32,
    work: impl FnOnce(&Task) -> Result<Option<T>>,
) -> Result<Option<T>> {
    in_time(task, 1.0 / f64::from(parts), work)
}

/// The same on all the time but what it takes to describe a result.
pub fn in_most_of_time<T>(
    task: &Task,
    work: impl FnOnce(&Task) -> Result<Option<T>>,
) -> Result<Option<T>> {
    in_time(task, effort::MOST_OF_TIME.get(), work)
}

fn in_time<T>(
    task: &Task,
    share: f64,
    work: impl FnOnce(&Task) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let Some(left) = task.budget.time_left() else { return work(task) };
    let share = task.budget.with_timeout(left.mul_f64(share));
    match work(&task.within(&share)) {
        Err(error) if error.halt().is_some() && share.poll().is_err() => {
            Ok(task.budget.poll().map(|()| None)?)
        }
        result => result,
    }
}
