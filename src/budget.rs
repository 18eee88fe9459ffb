//! The time and memory that a call may use, and why it stopped early.

use crate::system::{self, held};
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Growing tables and the stacks of threads reserve up to this many bytes for each that they use.
const RESERVED_PER_HELD: u64 = 3;

/// Why a call ended before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The time limit passed.
    Timeout,
    /// The memory limit was reached.
    Memory,
    /// [`Budget::cancel`] was called.
    Cancelled,
    /// The methods that apply have ended by themselves and left the question open.
    TooHard,
    /// The system's limit on address space, as `ulimit -v` sets it, leaves less memory than the work needs.
    AddressSpace,
}

impl Stop {
    pub(crate) fn is_for_memory(self) -> bool {
        matches!(self, Stop::Memory | Stop::AddressSpace)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::Timeout => "the time limit passed",
            Stop::Memory => "the memory limit was reached",
            Stop::AddressSpace => "the limit on address space (ulimit -v) leaves too little memory",
            Stop::Cancelled => "the run was interrupted",
            Stop::TooHard => "the question is past what the method can settle",
        })
    }
}

/// Why a piece of work ended without its result. A caller that has another way may go on after
/// all but [`Halt::Limit`] and [`Halt::NotMoore`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The time or the memory is used up, or the work was cancelled.
    Limit(Stop),
    /// The effort that the work was given is spent. With more it could go on.
    TurnOver,
    /// A diagram or a list outgrew the room that it was given.
    Full,
    /// The method does not take a problem of this kind or size.
    Inapplicable,
    /// An incomplete method has tried all that it knows.
    NothingFound,
    /// A Moore machine was asked for, and the judge was handed another. That is a bug.
    NotMoore,
}

impl Halt {
    const ADDRESS_SPACE: Halt = Halt::Limit(Stop::AddressSpace);

    /// Refuses to reserve `bytes` where the system would refuse that, or what is allocated next.
    pub fn unless_room_for(bytes: u64) -> Result<(), Halt> {
        if system::room() < bytes {
            return Err(Halt::ADDRESS_SPACE);
        }
        Ok(())
    }

    /// For memory that ran out where `limit` was planned for. It names the limit that is tighter.
    pub fn short_of(limit: u64) -> Halt {
        match system::address_space() {
            Some(bytes) if bytes / RESERVED_PER_HELD <= limit => Halt::ADDRESS_SPACE,
            _ => Halt::Limit(Stop::Memory),
        }
    }

    /// The reason as a caller of the library sees it.
    pub fn stop(self) -> Stop {
        match self {
            Halt::Limit(stop) => stop,
            _ => Stop::TooHard,
        }
    }
}

/// Limits on time and memory, and a switch that cancels work from another thread.
///
/// Clones share the switch. The default has no limits.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<Limits>);

#[derive(Debug, Default)]
struct Limits {
    parent: Option<Budget>,
    deadline: Option<Instant>,
    memory: Option<MemoryWatch>,
    /// Work left, in ticks of very roughly a microsecond. Unlike time, it is the same on every run.
    effort: Option<AtomicI64>,
    cancelled: AtomicBool,
    /// It answers in place of the parent when effort is spent.
    payer: Option<Arc<dyn Payer>>,
}

/// Stands in for a budget that changes while the work goes on.
pub(crate) trait Payer: fmt::Debug + Send + Sync + RefUnwindSafe {
    /// [`Budget::spend`], which may wait before it lets the work go on.
    fn pay(&self, ticks: u64) -> Result<(), Halt>;
}

#[derive(Debug)]
struct MemoryWatch {
    /// What tables are planned for.
    bytes: u64,
    most_held: u64,
    since: Instant,
    next_look_ms: AtomicU64,
    exceeded: OnceLock<Halt>,
}

impl MemoryWatch {
    const INTERVAL_MS: u64 = 5;

    fn exceeded(&self) -> Option<Halt> {
        let now = self.since.elapsed().as_millis() as u64;
        if now >= self.next_look_ms.load(Relaxed) {
            self.next_look_ms.store(now + Self::INTERVAL_MS, Relaxed);
            if held() > self.most_held {
                self.exceeded.get_or_init(|| Halt::short_of(self.bytes));
            } else if system::room() == 0 {
                self.exceeded.get_or_init(|| Halt::ADDRESS_SPACE);
            }
        }
        self.exceeded.get().copied()
    }
}

impl Budget {
    /// A budget without limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A budget within this one that also ends `timeout` from now.
    #[must_use]
    pub fn with_timeout(&self, timeout: Duration) -> Self {
        self.narrow(Limits { deadline: Instant::now().checked_add(timeout), ..Limits::default() })
    }

    /// A budget within this one that also ends once the whole process holds more than `bytes`.
    #[must_use]
    pub fn with_memory_limit(&self, bytes: u64) -> Self {
        self.watched(bytes, bytes)
    }

    /// [`Budget::with_memory_limit`], after the work on `spent` has reached the same limit.
    ///
    /// It waits for that work to end. The allocator keeps some of what was freed, which counts as held
    /// though it is room for the new work. So the watch lets the process grow a little past that, but
    /// never far past the limit.
    #[cfg(feature = "report")]
    pub(crate) fn with_memory_limit_after(&self, bytes: u64, spent: &Budget) -> Self {
        const SOME_ROOM: u64 = 32 << 20;
        const MOST_KEPT: u64 = 256 << 20;
        // Each worker holds the budget, or one made from it, until it ends.
        let waiting = self.with_timeout(Duration::from_secs(1));
        while Arc::strong_count(&spent.0) > 1 && waiting.check().is_ok() {
            std::thread::sleep(Duration::from_millis(MemoryWatch::INTERVAL_MS));
        }
        let wanted = held() + (bytes / 8).max(SOME_ROOM.min(bytes / 2));
        let most = bytes.saturating_add((bytes / 4).max(MOST_KEPT));
        self.watched(bytes, wanted.min(most).min(Self::available_memory() / 4 * 5).max(bytes))
    }

    fn watched(&self, bytes: u64, most_held: u64) -> Self {
        let watch = MemoryWatch {
            bytes,
            most_held,
            since: Instant::now(),
            next_look_ms: AtomicU64::new(0),
            exceeded: OnceLock::new(),
        };
        self.narrow(Limits { memory: Some(watch), ..Limits::default() })
    }

    /// A memory limit that this process can stay within: three quarters of the memory of the machine
    /// or its container, or 8 GiB on a system other than Linux. Under a limit on address space it is
    /// a third of that, since reserved memory counts there before it is used.
    pub fn available_memory() -> u64 {
        static BYTES: OnceLock<u64> = OnceLock::new();
        *BYTES.get_or_init(|| {
            let physical = system::physical_memory().map(|bytes| bytes / 4 * 3);
            let reserved = system::address_space().map(|bytes| bytes / RESERVED_PER_HELD);
            physical.into_iter().chain(reserved).min().unwrap_or(8 << 30)
        })
    }

    /// Ends all work on this budget and on those made from it.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether work may go on.
    pub fn check(&self) -> Result<(), Stop> {
        self.poll().map_err(Halt::stop)
    }

    /// [`Budget::check`], for work that may be given an effort.
    pub(crate) fn poll(&self) -> Result<(), Halt> {
        self.spend(0)
    }

    /// A budget within this one that can be cancelled on its own.
    pub(crate) fn child(&self) -> Self {
        self.narrow(Limits::default())
    }

    /// A budget within this one that ends with [`Halt::TurnOver`] after `ticks` of work.
    pub(crate) fn with_effort(&self, ticks: u64) -> Self {
        let ticks = i64::try_from(ticks).unwrap_or(i64::MAX);
        self.narrow(Limits { effort: Some(AtomicI64::new(ticks)), ..Limits::default() })
    }

    /// A budget within this one that counts the effort spent, and sets no limit to it.
    pub(crate) fn metered(&self) -> Self {
        self.with_effort(u64::MAX)
    }

    /// A budget that plans with the time and the memory of this one, and ends when `payer` says so.
    pub(crate) fn paid_by(&self, payer: Arc<dyn Payer>) -> Self {
        self.narrow(Limits { payer: Some(payer), ..Limits::default() })
    }

    /// The effort spent on a budget from [`Budget::metered`].
    pub(crate) fn effort_spent(&self) -> u64 {
        i64::MAX as u64 - self.effort_left()
    }

    /// What is left of the ticks given to [`Budget::with_effort`].
    pub(crate) fn effort_left(&self) -> u64 {
        self.0.effort.as_ref().map_or(u64::MAX, |effort| effort.load(Relaxed).max(0) as u64)
    }

    /// Gives up what is left of those ticks, at no cost to the budget that they came from.
    pub(crate) fn end_turn(&self) {
        self.0.effort.iter().for_each(|effort| effort.store(-1, Relaxed));
    }

    /// Runs `work` on at most `ticks` of effort; `None` if it ended by itself without a result.
    pub(crate) fn attempt<T>(
        &self,
        ticks: u64,
        work: impl FnOnce(&Budget) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        match work(&self.with_effort(ticks)) {
            Ok(value) => Ok(Some(value)),
            Err(end @ (Halt::Limit(_) | Halt::NotMoore)) => Err(end),
            Err(_) => self.poll().map(|()| None),
        }
    }

    /// Records `ticks` of work, and says whether more may follow.
    pub(crate) fn spend(&self, ticks: u64) -> Result<(), Halt> {
        let mut result = Ok(());
        // The outermost cause is the one that the user can act on, so it is the last to be written.
        for limits in self.chain() {
            if let Some(payer) = &limits.payer {
                return payer.pay(ticks).and(result);
            }
            let ticks = ticks as i64;
            if limits.cancelled.load(Relaxed) {
                result = Err(Halt::Limit(Stop::Cancelled));
            } else if limits.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                result = Err(Halt::Limit(Stop::Timeout));
            } else if let Some(halt) = limits.memory.as_ref().and_then(MemoryWatch::exceeded) {
                result = Err(halt);
            } else if limits.effort.as_ref().is_some_and(|e| e.fetch_sub(ticks, Relaxed) < ticks) {
                result = Err(Halt::TurnOver);
            }
        }
        result
    }

    /// Records what work that is given `ticks` of effort would spend before it was stopped.
    pub(crate) fn forfeit(&self, ticks: u64) -> Result<(), Halt> {
        let own = self.chain().take_while(|limits| limits.payer.is_none());
        let left = own.filter_map(|limits| Some(limits.effort.as_ref()?.load(Relaxed)));
        self.spend(left.fold(ticks, |ticks, left| ticks.min(left.max(0) as u64)) + 1)
    }

    /// Refuses one allocation that would take more than half of the memory limit.
    pub(crate) fn reserve(&self, bytes: u64) -> Result<(), Halt> {
        if bytes > self.memory() / 2 {
            return Err(self.shortage());
        }
        self.poll()
    }

    /// Why work ends that needs more than [`Budget::memory`].
    pub(crate) fn shortage(&self) -> Halt {
        Halt::short_of(self.memory())
    }

    /// The memory that tables are planned for: the tightest limit, or what the system allows.
    pub(crate) fn memory(&self) -> u64 {
        self.chain()
            .filter_map(|l| Some(l.memory.as_ref()?.bytes))
            .fold(Self::available_memory(), u64::min)
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        let deadline = self.chain().filter_map(|limits| limits.deadline).min()?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }

    /// The effort that would very roughly fill the time that is left.
    pub(crate) fn time_left_in_ticks(&self) -> Option<u64> {
        self.time_left().map(|left| left.as_micros() as u64)
    }

    fn narrow(&self, limits: Limits) -> Self {
        Budget(Arc::new(Limits { parent: Some(self.clone()), ..limits }))
    }

    fn chain(&self) -> impl Iterator<Item = &Limits> {
        std::iter::successors(Some(&*self.0), |limits| limits.parent.as_ref().map(|p| &*p.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_reaches_children_but_not_parents() {
        let parent = Budget::new();
        let (left, right) = (parent.child(), parent.child());
        left.cancel();
        assert_eq!((left.check(), right.check()), (Err(Stop::Cancelled), Ok(())));
        parent.cancel();
        assert_eq!(right.check(), Err(Stop::Cancelled));
    }

    #[test]
    fn an_attempt_swallows_only_its_own_exhaustion() {
        let outer = Budget::new().with_effort(100);
        assert_eq!(outer.attempt(10, |inner| inner.spend(20)), Ok(None));
        assert_eq!(outer.attempt(1000, |inner| inner.spend(200)), Err(Halt::TurnOver));
    }
}
