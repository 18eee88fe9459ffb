//! How a result came about: what it takes to time it, to cite it and to make it again.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// How a result came about. It displays as one line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Provenance {
    /// The wall-clock time of the call. Reading and writing files are not part of it.
    pub seconds: f64,
    /// The engine that was asked for, where the call takes one.
    pub engine: Option<String>,
    /// The method that completed the answer: an engine's name, `timers` or `knowledge`. It is `portfolio` where no
    /// one method did, and `None` where there is no answer or no engine.
    pub answered_by: Option<String>,
    /// The seed of local search and of sampling.
    pub seed: u64,
    /// The threads that the call could use.
    pub threads: usize,
    /// Riata's version.
    pub version: &'static str,
    /// The figures of each method that worked on the answer.
    pub statistics: Vec<Statistic>,
}

/// One figure of one method, such as the `clauses` of `search`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistic {
    /// The method.
    pub method: &'static str,
    /// What is counted.
    pub name: &'static str,
    /// For `rounds` the sum over the call, and for a size the largest that it had.
    pub value: u64,
}

impl Provenance {
    /// The statistics, method by method.
    pub(crate) fn by_method(&self) -> impl Iterator<Item = &[Statistic]> {
        self.statistics.chunk_by(|a, b| a.method == b.method)
    }
}

impl fmt::Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Provenance { seconds, seed, threads, version, .. } = self;
        write!(f, "riata {version}, {seconds:.3} s, threads {threads}, seed {seed}")?;
        self.engine.iter().try_for_each(|engine| write!(f, ", engine {engine}"))?;
        self.answered_by.iter().try_for_each(|method| write!(f, ", answered by {method}"))?;
        for figures in self.by_method() {
            let each = figures.iter().map(|own| format!("{} {}", own.name, own.value));
            write!(f, "; {}: {}", figures[0].method, each.collect::<Vec<_>>().join(", "))?;
        }
        Ok(())
    }
}

/// The part of a provenance that is known when the call starts.
#[derive(Clone, Debug)]
pub struct Start {
    pub time: Instant,
    pub engine: Option<String>,
    pub seed: u64,
    pub threads: usize,
}

impl Start {
    /// The provenance of a call that ends now, with nothing on its methods.
    pub fn until_now(&self) -> Provenance {
        Provenance {
            seconds: self.time.elapsed().as_micros() as f64 / 1e6,
            engine: self.engine.clone(),
            answered_by: None,
            seed: self.seed,
            threads: self.threads,
            version: env!("CARGO_PKG_VERSION"),
            statistics: Vec::new(),
        }
    }
}

/// What the methods have said of their work.
#[derive(Clone, Default)]
pub struct Account {
    /// The last method that brought the answer nearer, and how often any has.
    pub credited: (Option<&'static str>, u64),
    pub statistics: Vec<Statistic>,
    is_open: bool,
}

/// The account as the threads of a call share it. It takes entries only while the question itself is
/// worked on, so that a game which is solved to appraise the result is not listed as part of it.
#[derive(Default)]
pub struct Ledger(Mutex<Account>);

impl Ledger {
    fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn read(&self) -> Account {
        self.account().clone()
    }

    pub fn credits(&self) -> u64 {
        self.account().credited.1
    }

    /// Takes entries while `work` is done.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        self.account().is_open = true;
        let result = work();
        self.account().is_open = false;
        result
    }

    pub fn credit(&self, method: &'static str) {
        let mut account = self.account();
        if account.is_open {
            account.credited = (Some(method), account.credited.1 + 1);
        }
    }

    pub fn enter(&self, method: &'static str, name: &'static str, update: impl FnOnce(u64) -> u64) {
        let mut account = self.account();
        let Account { statistics, is_open: true, .. } = &mut *account else { return };
        match statistics.iter_mut().find(|own| (own.method, own.name) == (method, name)) {
            Some(known) => known.value = update(known.value),
            None => {
                let at = statistics.partition_point(|own| own.method <= method);
                statistics.insert(at, Statistic { method, name, value: update(0) });
            }
        }
    }
}
