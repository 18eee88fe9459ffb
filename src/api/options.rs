//! What a call is asked to do.

use crate::budget::Budget;
use crate::check::Method;
use crate::error::{Error, Result};
use crate::findings::numbers::{Count, Epsilon};
use crate::findings::provenance::{Provenance, Start};
use crate::findings::question::{Command, Question};
use crate::limits;
use crate::solvers::engine::Engine;
use crate::solvers::request::Request;
use crate::spec::Spec;
use std::sync::Arc;

/// The settings of a call. Start from `Options::default()`; each function reads the fields that
/// apply to it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The lasso bound k. The default is 3.
    pub bound: usize,
    /// At most this many states, or any number.
    pub states: Option<usize>,
    /// Find the fewest states that do the job, and prove it.
    pub smallest: bool,
    /// For `approx`: stop at the first machine that loses at most this share of the words.
    pub epsilon: Option<Epsilon>,
    /// For `synth`, with `states` or `smallest`: be correct against every environment with at most this many
    /// states. It takes the place of `bound`.
    pub environment_states: Option<usize>,
    /// Leave out the machine, and all that is found by examining it.
    pub verdict_only: bool,
    /// Ask about all input words, not only those of the bound. `approx` then keeps the guarantees that
    /// can be kept, and violates the others as seldom as it can.
    pub unbounded: bool,
    /// For `synth` on all inputs: if the answer is no, build and check the environment's machine
    /// however long that takes. Otherwise it gets a limited effort.
    pub counter_strategy: bool,
    /// At a bound: count only plausible words, and only wins on which the assumptions hold.
    pub non_vacuous: bool,
    /// For `approx` on all inputs: the guarantees that are the first to be given up, each by its line, as
    /// in `17`, or by its number, as in `#2`.
    pub soft: Vec<String>,
    /// For `approx` on all inputs and for `simulate`: how likely an input is to be true in a step of the
    /// random environment. The default for each is one half.
    pub probabilities: Vec<(String, f64)>,
    /// For `simulate`: the length of the run. The default is 100,000, or all of a recording.
    pub steps: Option<u64>,
    /// The algorithm for `synth` and `approx`.
    pub engine: Engine,
    /// For [`Engine::Qbf`]: the command line of a QDIMACS solver, to which a file name is appended.
    pub qbf_solver: Option<String>,
    /// How `check` counts.
    pub method: Method,
    /// For `check`: estimate the rate from this many words instead of counting.
    pub samples: Option<u64>,
    /// The confidence of estimates. The default is 0.99.
    pub confidence: f64,
    /// The default is the number of cores. With one thread and no time-out, equal seeds give equal
    /// results.
    pub threads: usize,
    /// The seed of local search and of sampling.
    pub seed: u64,
    /// Limits on time and memory.
    pub budget: Budget,
    /// Called on the caller's thread, many times a second, while the work goes on.
    pub progress: Option<Arc<Listener>>,
    /// The text by which the commands that a summary suggests name the specification, quoted for a
    /// shell, as in `arbiter.tlsf -p clients=3`. The default is `SPEC`.
    pub spec_arguments: Option<String>,
}

type Listener = dyn Fn(&Progress) + Send + Sync;

/// How far a call has come. It displays as one line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words.
    pub stage: String,
    /// The words won by the best machine so far, if they have been counted.
    pub satisfied: Option<Count>,
    /// No machine wins more words than this.
    pub upper_bound: Option<Count>,
    /// The number of words.
    pub total: Count,
    /// In a sweep, the cell that is being worked on.
    pub cell: Option<String>,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            bound: 3,
            states: None,
            smallest: false,
            epsilon: None,
            environment_states: None,
            verdict_only: false,
            unbounded: false,
            counter_strategy: false,
            non_vacuous: false,
            soft: Vec::new(),
            probabilities: Vec::new(),
            steps: None,
            engine: Engine::default(),
            qbf_solver: None,
            method: Method::default(),
            samples: None,
            confidence: 0.99,
            threads: std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(limits::THREADS)),
            seed: 0,
            budget: Budget::default(),
            progress: None,
            spec_arguments: None,
        }
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Options")
            .field("bound", &self.bound)
            .field("states", &self.states)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}

/// Refuses a number that is zero or past its limit.
pub fn in_range(what: &str, value: usize, limit: usize) -> Result<()> {
    match value {
        0 => Err(Error::input(format!("{what} must be at least 1"))),
        _ if value > limit => {
            Err(Error::input(format!("{what} is {value}, which is past the limit of {limit}")))
        }
        _ => Ok(()),
    }
}

impl Options {
    /// Refuses settings that are out of range. Every call does this first.
    pub fn validate(&self) -> Result<()> {
        in_range("the bound k", self.bound, limits::BOUND)?;
        in_range("the number of states n", self.states.unwrap_or(1), limits::STATES)?;
        in_range("the number of threads", self.threads, limits::THREADS)?;
        in_range(
            "the number of environment states",
            self.environment_states.unwrap_or(1),
            limits::BOUND,
        )?;
        if self.non_vacuous && (self.unbounded || self.environment_states.is_some()) {
            return Err(Error::input(
                "vacuous wins can be left out only among the words of one bound",
            )
            .help("leave out --non-vacuous, or --unbounded and --env-states"));
        }
        if self.unbounded && self.environment_states.is_some() {
            return Err(Error::input("all inputs include those of every bounded environment")
                .help("leave out --env-states or --unbounded"));
        }
        if self.samples == Some(0) {
            return Err(Error::input("the number of samples must be at least 1"));
        }
        if !(self.confidence > 0.0 && self.confidence < 1.0) {
            return Err(Error::input(format!(
                "the confidence is {}, but must lie between 0 and 1",
                self.confidence
            ))
            .help("write 99% as 0.99"));
        }
        Ok(())
    }

    /// The settings that bear on the answer of `command`.
    pub(crate) fn question(&self, command: Command, spec: &Spec) -> Question {
        let builds = matches!(command, Command::Synth | Command::Approx);
        Question {
            command,
            spec: Arc::new(spec.clone()),
            bound: self.bound,
            states: self.states.filter(|_| command != Command::Check),
            smallest: self.smallest && builds,
            epsilon: self.epsilon.clone().filter(|_| command == Command::Approx),
            environment_states: self.environment_states.filter(|_| command == Command::Synth),
            verdict_only: self.verdict_only && builds,
            unbounded: self.unbounded,
            probabilities: Vec::new(),
            non_vacuous: self.non_vacuous && command != Command::Explain,
            appraises: !(self.verdict_only && builds),
            sampled: self.samples.is_some() && command == Command::Check,
            local_only: self.engine == Engine::Local && builds,
            spec_arguments: self.spec_arguments.clone(),
            meter: (self.threads == 1).then(|| self.budget.metered()),
            start: Start { engine: builds.then(|| self.engine.to_string()), ..self.start() },
        }
    }

    /// The provenance of work with these settings that took `time` and has no result of its own, such
    /// as a run that was stopped while its file was read.
    pub fn provenance(&self, time: std::time::Duration) -> Provenance {
        Provenance { seconds: time.as_secs_f64(), ..self.start().until_now() }
    }

    /// The start of a call that takes no engine.
    pub(crate) fn start(&self) -> Start {
        Start {
            time: std::time::Instant::now(),
            engine: None,
            seed: self.seed,
            threads: self.threads,
        }
    }

    pub(crate) fn request(&self) -> Request {
        Request {
            engine: self.engine,
            states: self.states,
            verdict_only: self.verdict_only,
            unbounded: self.unbounded,
            counter_strategy: self.counter_strategy,
            qbf_solver: self.qbf_solver.clone(),
        }
    }
}
