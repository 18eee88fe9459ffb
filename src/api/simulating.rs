//! A long run of a given machine, on random or recorded inputs.

use super::options::Options;
use super::recording::Recording;
use super::words::{play, Play};
use crate::budget::{Budget, Stop};
use crate::check::interval::Estimate;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, Result};
use crate::findings::outcome::Verdict;
use crate::findings::provenance::{Provenance, Start};
use crate::findings::requirement::Guarantee;
use crate::format::recording::waves::Waves;
use crate::logic::bits::Bits;
use crate::ltl::Formula;
use crate::machine::Machine;
use crate::questions::long_run::simulate::{Counts, Inputs, Run, Runner};
use crate::questions::long_run::Watch;
use crate::run::threads::supervise;
use crate::spec::signals::{Signals, Type};
use crate::spec::{Body, Spec};
use std::io::Write;
use std::sync::Arc;
use std::time::Duration;

/// The steps of a random run, unless the options say.
const STEPS: u64 = 100_000;
/// Under a time limit the run ends this much earlier, so that its counts can be handed over.
const HANDOVER: Duration = Duration::from_millis(30);

/// What a run shows of one guarantee, hard formula or assumption. Steps are counted from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Watched {
    /// The formula.
    pub guarantee: Guarantee,
    /// For `G body` the steps at which `body` was seen to be false; for any other formula 0 or 1.
    pub violations: u64,
    /// The first step at which it was seen to be false, and the step in which that was seen.
    pub first: Option<(u64, u64)>,
    /// The steps whose demand is still open at the end, and would fail if all signals stayed as they are.
    pub owed: u64,
    /// The earliest of those.
    pub owed_since: Option<u64>,
    /// For a response without a deadline, the most steps that one took to come.
    pub longest_wait: Option<u64>,
    /// For `G body` in the random environment: the violations a step in the long run.
    pub estimate: Option<Estimate>,
}

/// The result of [`simulate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// `Fail` if a guarantee or a hard formula was seen to be violated, whatever the assumptions did.
    /// A [word](Recording::of_word) also fails if its infinite trace does. `Pass` says only that this run shows no violation.
    pub verdict: Verdict,
    /// Why the run is shorter than was asked for, or why something is unwatched.
    pub stopped: Option<Stop>,
    /// The steps that were made.
    pub steps: u64,
    /// The guarantees, and then the hard formulas.
    pub guarantees: Vec<Watched>,
    /// The assumptions.
    pub assumptions: Vec<Watched>,
    /// The formulas whose monitors are too large to build.
    pub unwatched: Vec<Guarantee>,
    /// Each input and then each output, with the steps in which it is true. A number or an enumeration has
    /// an entry such as `floor=3` for each value that it takes.
    pub high: Vec<(String, u64)>,
    /// The choices that had to be made, in words for the user.
    pub notes: Vec<String>,
    /// The same with their places and advice.
    pub diagnostics: Vec<Diagnostic>,
    /// The time, the seed and the version.
    pub provenance: Provenance,
    /// The same for the outputs alone, with TLSF's enumerations by value too, and with their commonest values only.
    pub(crate) shares: Vec<(String, u64)>,
    pub(crate) setting: Arc<Setting>,
}

/// All that it takes to make the same run again.
#[derive(Debug)]
pub struct Setting {
    pub spec: Spec,
    pub machine: Machine,
    pub inputs: Inputs,
    pub probabilities: Vec<f64>,
    /// The name of the recording, if there is one.
    pub source: Option<String>,
    /// The duties and then the assumptions.
    pub formulas: Vec<Guarantee>,
    pub start: Start,
}

/// Runs a machine on recorded inputs, or else in the random environment, and counts the violations of
/// each guarantee. Of `options`, the steps, the probabilities, the seed, the confidence and the budget
/// apply. When the budget ends, the result is that of the steps so far.
pub fn simulate(
    spec: &Spec,
    machine: &Machine,
    recording: Option<&Recording>,
    options: &Options,
) -> Result<Simulation> {
    options.validate()?;
    let machine =
        &super::checking::admitted(spec, machine, &Options { unbounded: true, ..options.clone() })?;
    let setting = Arc::new(Setting {
        spec: spec.clone(),
        machine: machine.clone(),
        inputs: inputs(spec, recording, options)?,
        probabilities: super::deploying::probabilities(spec, options)?,
        source: recording.map(|recording| recording.name.clone()),
        formulas: formulas(spec),
        start: options.start(),
    });
    let mut notes = [
        spec.diagnostics(),
        machine.diagnostics(),
        recording.map_or(&[], |own| own.notes.diagnostics()),
    ]
    .concat();
    let (own, confidence) = (setting.clone(), options.confidence);
    let budget = match options.budget.time_left() {
        Some(left) => options.budget.with_timeout(left.saturating_sub(HANDOVER)),
        None => options.budget.clone(),
    };
    let work = move || {
        let watch = own.watch(&budget)?;
        let run = Runner::new(&watch)?.run(&own.machine.controller, &own.inputs, None)?;
        let is_split = own.source.is_none() && !watch.is_assumed_whole;
        Ok((conclude(own, &watch, run, why_short(&budget), confidence), is_split))
    };
    let (mut simulation, is_split) = supervise(&options.budget, || (), work)?;
    if is_split {
        notes.push("the assumptions are too large to follow together, so the random environment leaves each satisfiable on its own".to_string().into());
    }
    let word =
        recording.and_then(|own| own.word.as_ref()).filter(|_| simulation.verdict == Verdict::Pass);
    let played = word.map(|word| play(spec, machine, word, options)).transpose()?;
    if let Some(Play { verdict: Verdict::Fail, run, .. }) = played {
        let violated =
            run.violated.first().map_or("the specification".to_string(), Guarantee::to_string);
        notes.push(format!("these steps show no violation, but with its loop repeated for ever the word violates {violated}").into());
        simulation.verdict = Verdict::Fail;
    }
    (simulation.notes, simulation.diagnostics) =
        (notes.iter().map(Diagnostic::sentence).collect(), notes);
    Ok(simulation)
}

/// A run that ends early within its budget has filled the room for diagrams.
fn why_short(budget: &Budget) -> Stop {
    budget.check().err().unwrap_or_else(|| budget.shortage().stop())
}

fn inputs(spec: &Spec, recording: Option<&Recording>, options: &Options) -> Result<Inputs> {
    match (recording, options.steps) {
        (_, Some(0)) => Err(Error::input("the number of steps must be at least 1")),
        (None, steps) => Ok(Inputs::Random { steps: steps.unwrap_or(STEPS), seed: options.seed }),
        (Some(recording), _) if recording.inputs != spec.inputs() => {
            Err(Error::input("the recording was read for a specification with other inputs"))
        }
        (Some(_), _) if !options.probabilities.is_empty() => {
            Err(Error::input("recorded inputs have no probabilities")
                .help("leave out --probability or --inputs"))
        }
        (Some(recording), steps) => {
            let all =
                Inputs::Recorded { steps: recording.steps(), letters: recording.letters.clone() };
            Ok(all.until(steps.unwrap_or(u64::MAX)))
        }
    }
}

fn formulas(spec: &Spec) -> Vec<Guarantee> {
    let automaton = matches!(spec.body, Body::Automaton(_)).then(|| Guarantee {
        text: "the automaton".to_string(),
        source: "the automaton".to_string(),
        ..Guarantee::of_formula(spec, Formula::TRUE)
    });
    let hard = |at| Guarantee { label: "hard".to_string(), ..Guarantee::hard(spec, at) };
    (automaton.into_iter())
        .chain((0..spec.guarantees().len()).map(|at| Guarantee::at(spec, at)))
        .chain((0..spec.hard.len()).map(hard))
        .chain((0..spec.assumptions().len()).map(|at| Guarantee::assumption(spec, at)))
        .collect()
}

fn conclude(
    setting: Arc<Setting>,
    watch: &Watch,
    run: Run,
    stop: Stop,
    confidence: f64,
) -> Simulation {
    let (steps, mut lists, mut unwatched) = (run.steps, [Vec::new(), Vec::new()], Vec::new());
    let duties = watch.duties.iter().chain(&watch.assumptions);
    for (at, (duty, counts)) in duties.zip(run.duties.iter().chain(&run.assumptions)).enumerate() {
        let guarantee = setting.formulas[at].clone();
        let Some((automaton, counts)) = duty.automaton.as_ref().zip(counts.as_ref()) else {
            unwatched.push(guarantee);
            continue;
        };
        // That an output has a value of its type is worth a line only where it fails.
        if guarantee.index.is_some_and(|at| at >= setting.spec.requirements())
            && counts.violations == 0
        {
            continue;
        }
        let (Counts { violations, first, owed, longest_wait, .. }, is_guarantee) =
            (counts, at < run.duties.len());
        let has_rate = is_guarantee && duty.recurs && setting.source.is_none() && steps > 0;
        lists[usize::from(!is_guarantee)].push(Watched {
            guarantee,
            violations: *violations,
            first: first.map(|(seen, began)| (began, seen)),
            owed: owed.map_or(0, |owed| owed.0),
            owed_since: owed.map(|owed| owed.1),
            longest_wait: (is_guarantee && automaton.has_liveness()).then_some(*longest_wait),
            estimate: has_rate.then(|| counts.estimate(steps, confidence)),
        });
    }
    let [guarantees, assumptions] = lists;
    let cut_short = (steps < setting.inputs.steps()).then_some(stop);
    let stopped = cut_short.or(run.duties.iter().any(Option::is_none).then_some(Stop::TooHard));
    let verdict = match stopped {
        _ if guarantees.iter().any(|watched| watched.violations > 0) => Verdict::Fail,
        Some(_) => Verdict::Unknown,
        None => Verdict::Pass,
    };
    let [high, shares] = tallies(&setting.spec.signals, &run);
    Simulation {
        verdict,
        stopped,
        steps,
        guarantees,
        assumptions,
        unwatched,
        high,
        shares,
        notes: Vec::new(),
        diagnostics: Vec::new(),
        provenance: setting.start.until_now(),
        setting,
    }
}

/// The `high` and the `shares` of a simulation.
fn tallies(signals: &Signals, run: &Run) -> [Vec<(String, u64)>; 2] {
    const MOST_SHOWN: usize = 8;
    let (mut high, mut shares, mut counts) = (Vec::new(), Vec::new(), run.values.iter());
    for own in signals.variables() {
        let bits =
            Vec::from_iter(own.bits.clone().map(|bit| (signals.names[bit].clone(), run.high[bit])));
        let seen = if own.kind == Type::Boolean { None } else { counts.next() };
        let mut values: Vec<_> =
            seen.into_iter().flatten().map(|(&code, &steps)| (own.entry(code), steps)).collect();
        high.extend_from_slice(if own.is_valued() { &values } else { &bits });
        values.sort_by_key(|entry| std::cmp::Reverse(entry.1));
        values.truncate(MOST_SHOWN);
        if !own.is_input {
            shares.extend(if seen.is_some() { values } else { bits });
        }
    }
    [high, shares]
}

impl Setting {
    /// How many of the formulas are duties.
    pub fn duties(&self) -> usize {
        self.formulas.len() - self.spec.assumptions().len()
    }

    fn watch(&self, budget: &Budget) -> Result<Watch> {
        let build = if self.source.is_some() { Watch::without_environment } else { Watch::new };
        build(&self.spec, &self.probabilities, budget)
    }
}

impl Simulation {
    /// Makes the first `steps` of the run again, which is why a run needs no memory. `see` is told each
    /// step's number, its letter, and the formulas that are seen to fail in it.
    pub(crate) fn replay<S: Send + 'static>(
        &self,
        steps: u64,
        budget: &Budget,
        mut state: S,
        see: fn(&mut S, u64, &Bits, &Bits) -> Result<()>,
    ) -> Result<S> {
        let (setting, own) = (self.setting.clone(), budget.clone());
        let inputs = setting.inputs.clone().until(steps.min(self.steps));
        let work = move || {
            let watch = setting.watch(&own)?;
            let mut spectator =
                |step: u64, letter: &Bits, missed: &Bits| see(&mut state, step, letter, missed);
            let run = Runner::new(&watch)?.run(
                &setting.machine.controller,
                &inputs,
                Some(&mut spectator),
            )?;
            match run.steps == inputs.steps() {
                true => Ok(state),
                false => Err(why_short(&own).into()),
            }
        };
        supervise(budget, || (), work)
    }

    /// Writes the run as a VCD file. The file has a clock, the signals, the
    /// outputs of [`Machine::with_monitors`], and a wire for each formula that is violated.
    pub fn write_vcd(&self, writer: impl Write + Send + 'static, budget: &Budget) -> Result<()> {
        let Setting { spec, formulas, .. } = &*self.setting;
        let duties = self.setting.duties();
        let mut flags: Vec<(String, Bits)> = vec![
            ("assumption_broken".to_string(), (duties..formulas.len()).collect()),
            ("guarantee_missed".to_string(), (0..duties).collect()),
        ];
        let failed =
            self.guarantees.iter().chain(&self.assumptions).filter(|own| own.violations > 0);
        let mut failed = failed.peekable();
        // Both lists are in the order of the formulas.
        for (at, formula) in formulas.iter().enumerate() {
            if failed.next_if(|watched| watched.guarantee == *formula).is_some() {
                let what = if at < duties { "missed" } else { "broken" };
                let place = formula.label.replace(['(', ')', '#', ','], "").replace(' ', "_");
                flags.push((format!("{what}_{place}"), [at].into_iter().collect()));
            }
        }
        let waves = Waves::new(writer, &spec.signals, flags)?;
        let waves = self.replay(self.steps, budget, waves, Waves::step)?;
        waves.finish(self.steps)
    }
}
