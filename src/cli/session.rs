//! The limits of one run of the command: time, memory and Ctrl-C.

use super::args::Running;
use super::failure::UNDECIDED;
use super::files;
use super::progress::Display;
use riata::{Budget, Options, Stop};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// After the time limit: how long a machine may take to be written, and when the process is ended.
const WRITING_GRACE: Duration = Duration::from_millis(380);
const LAST_RESORT: Duration = Duration::from_millis(430);
/// After Ctrl-C, when the process is ended.
const INTERRUPTED_GRACE: Duration = Duration::from_secs(5);

pub struct Session {
    /// The library's options, with the budget, the threads, the seed and the progress display.
    pub options: Options,
    /// The budget that only Ctrl-C ends, for work that brings its own limits.
    pub until_interrupted: Budget,
    pub memory_limit: u64,
    pub display: Arc<Display>,
    deadline: Option<Instant>,
    ending: Arc<Ending>,
}

/// Makes the standard output that says that there is no answer, from the time that has passed.
pub type Unanswered = Box<dyn Fn(Duration) -> String + Send>;

/// What the process prints if it has to end while it is stuck, for instance waiting for its input.
struct Ending {
    /// `None` once the command has begun to print its own result.
    output: Mutex<Option<Unanswered>>,
    display: Arc<Display>,
    quiet: bool,
}

impl Ending {
    fn force(&self, stop: Stop) {
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(output) = output.take() {
            self.display.clear();
            let _ = files::print(output(self.display.elapsed()).as_bytes());
            if !self.quiet {
                files::tell(&format!("No answer: {stop}.\n"));
            }
            std::process::exit(UNDECIDED.into());
        }
    }

    fn force_after(self: Arc<Self>, wait: Duration, stop: Stop) {
        let _ = std::thread::Builder::new().stack_size(256 << 10).spawn(move || {
            std::thread::sleep(wait);
            self.force(stop);
        });
    }
}

impl Session {
    pub fn start(running: &Running, timeout: Option<Duration>, unknown: Unanswered) -> Session {
        let mut options = Options::default();
        let display = Arc::new(Display::new(running));
        let ending = Arc::new(Ending {
            output: Mutex::new(Some(unknown)),
            display: display.clone(),
            quiet: running.quiet || running.json,
        });
        let until_interrupted = options.budget.clone();
        if let Some(timeout) = timeout {
            options.budget = options.budget.with_timeout(timeout);
            ending.clone().force_after(timeout + LAST_RESORT, Stop::Timeout);
        }
        let memory_limit = running.memory_limit.unwrap_or_else(Budget::available_memory);
        if memory_limit > Budget::available_memory() {
            let most = Budget::available_memory() >> 20;
            let note = format!("the machine's memory or `ulimit -v` lets Riata plan for only {most} MiB, which is less than --memory-limit");
            files::note(ending.quiet, &note);
        }
        options.budget = options.budget.with_memory_limit(memory_limit);
        let (budget, on_interrupt, mut first) = (until_interrupted.clone(), ending.clone(), true);
        // Where no handler can be set, Ctrl-C ends the process as it would any other.
        let _ = ctrlc::set_handler(move || {
            budget.cancel();
            let wait = if std::mem::take(&mut first) && on_interrupt.display.has_begun() {
                INTERRUPTED_GRACE
            } else {
                LAST_RESORT
            };
            on_interrupt.clone().force_after(wait, Stop::Cancelled);
        });
        let listener = display.clone();
        options.progress = Some(Arc::new(move |progress| listener.show(progress)));
        (options.threads, options.seed) =
            (running.threads.unwrap_or(options.threads), running.seed);
        Session {
            options,
            until_interrupted,
            memory_limit,
            display,
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            ending,
        }
    }

    /// The budget for writing what was found, which may be needed just when the other has ended.
    pub fn writing_budget(&self) -> Budget {
        self.with_grace(WRITING_GRACE)
    }

    /// The budget for a monitor, which leaves time to write the machine without one.
    pub fn monitor_budget(&self) -> Budget {
        self.with_grace(WRITING_GRACE / 2).with_memory_limit(self.memory_limit)
    }

    fn with_grace(&self, grace: Duration) -> Budget {
        match self.deadline {
            Some(deadline) => Budget::new()
                .with_timeout((deadline + grace).saturating_duration_since(Instant::now())),
            None => Budget::new(),
        }
    }

    /// Takes over standard output for the result. Returns what would have said that there is none.
    pub fn conclude(&self) -> String {
        self.display.clear();
        let unknown = self.ending.output.lock().unwrap_or_else(PoisonError::into_inner).take();
        unknown.map_or(String::new(), |unknown| unknown(self.display.elapsed()))
    }
}
