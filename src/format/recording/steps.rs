//! From the values of wires over time to the steps of a run.

use super::request::Request;
use super::select::Selection;
use super::time::{shown, Time};
use crate::diagnostic::Notes;
use crate::error::Error;
use crate::format::reset::Reset;
use crate::lasso::alphabet::Domain;
use crate::limits;
use crate::logic::letters::Letters;

/// A wire's value: `0`, `1`, or a letter such as `x` for one that is not known.
pub type Level = u8;
pub const UNKNOWN: Level = b'x';
/// The level of each bit of a signal whose recorded value is none of its own.
pub const NO_VALUE: Level = b'!';

fn is_known(level: Level) -> bool {
    matches!(level, b'0' | b'1')
}

/// What a step is.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    /// The values just before a rising edge, which are those that a flip-flop takes.
    Clock,
    /// The values at each multiple of `length` from the first time on. A change that comes up to `slack`
    /// later counts as on time, since printed times are rounded.
    Period { length: Time, slack: Time },
    /// Each moment.
    Row,
}

/// When and where the wires take new values.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    /// `None` in a table without times.
    pub time: Option<Time>,
    /// In bytes from the start of the file.
    pub offset: u64,
}

/// Why no more values are wanted.
pub enum Break {
    /// The run is complete.
    Ended,
    /// An error that is yet to be given its place.
    At(u64, Error),
    Failed(Error),
}

impl From<Error> for Break {
    fn from(error: Error) -> Self {
        Break::Failed(error)
    }
}

pub struct Steps<'a> {
    request: &'a Request<'a>,
    selection: &'a Selection,
    domains: Vec<Domain>,
    pace: Pace,
    /// Whether times are in seconds.
    pub has_unit: bool,
    /// The values of the selection's wires, and since when they have held.
    held: Vec<Level>,
    since: Moment,
    /// The time of the next step at a fixed rate.
    due: Option<Time>,
    /// When the clock lost its value.
    lost: Option<Moment>,
    /// Whether a reset was named and is yet to come. Until it does, what ends the run only waits in
    /// `pending`, since the reset would drop those steps.
    awaits_reset: bool,
    pending: Option<Break>,
    has_steps_in_reset: bool,
    letters: Letters,
    notes: Notes,
}

impl<'a> Steps<'a> {
    pub fn new(
        request: &'a Request<'a>,
        selection: &'a Selection,
        pace: Pace,
        has_unit: bool,
    ) -> Self {
        Steps {
            request,
            selection,
            domains: request.signals.alphabet().domains,
            pace,
            has_unit,
            held: vec![UNKNOWN; selection.wires().count()],
            since: Moment::default(),
            due: None,
            lost: None,
            awaits_reset: request.reset.is_some() && selection.reset.is_some(),
            pending: None,
            has_steps_in_reset: false,
            letters: Letters::new(selection.inputs.len()),
            notes: Notes::default(),
        }
    }

    fn when(&self, word: &str, moment: Moment) -> String {
        let noun = if self.has_unit { "" } else { "time " };
        moment
            .time
            .map_or(String::new(), |time| format!(" {word} {noun}{}", shown(time, self.has_unit)))
    }

    fn is_in_reset(&self) -> bool {
        let active = self.selection.reset.as_ref().map(|reset| b'0' + u8::from(reset.1));
        active.is_some() && self.held.last().copied() == active
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Break>) -> Result<(), Break> {
        match if self.pending.is_none() { work(self) } else { Ok(()) } {
            Err(end @ (Break::Ended | Break::At(..))) if self.awaits_reset => {
                self.pending = Some(end)
            }
            other => other?,
        }
        Ok(())
    }

    /// The wires have these values from `moment` on.
    pub fn advance(&mut self, moment: Moment, values: &[Level]) -> Result<(), Break> {
        self.attempt(|own| match own.pace {
            Pace::Clock => own.watch_clock(moment, values[own.selection.inputs.len()]),
            Pace::Period { slack, .. } => own.fill(moment.time.unwrap_or(0), slack),
            Pace::Row => Ok(()),
        })?;
        self.held.copy_from_slice(values);
        self.since = moment;
        if self.awaits_reset && self.is_in_reset() {
            if let (Some(due), Pace::Period { length, slack }) = (&mut self.due, self.pace) {
                let behind = moment.time.unwrap_or(0).saturating_sub(slack).saturating_sub(*due);
                *due =
                    due.saturating_add(behind.max(0).saturating_add(length - 1) / length * length);
            }
            (self.awaits_reset, self.pending, self.lost) = (false, None, None);
            self.letters = Letters::new(self.selection.inputs.len());
            self.notes = Notes::default();
        }
        self.attempt(|own| if own.pace == Pace::Row { own.step(moment, 1) } else { Ok(()) })
    }

    fn watch_clock(&mut self, moment: Moment, clock: Level) -> Result<(), Break> {
        let at = self.selection.inputs.len();
        match (self.held[at], self.lost) {
            (level, Some(lost)) if is_known(clock) => {
                Err(self.unknown(at, level, lost, "steps may be missing from here on"))
            }
            (b'0', _) if clock == b'1' => self.step(moment, 1),
            _ => {
                if !is_known(clock) && self.letters.steps() > 0 {
                    self.lost.get_or_insert(moment);
                }
                Ok(())
            }
        }
    }

    /// Makes the steps at a fixed rate that are due more than `slack` before `end`.
    fn fill(&mut self, end: Time, slack: Time) -> Result<(), Break> {
        let Pace::Period { length, .. } = self.pace else { return Ok(()) };
        let due = *self.due.get_or_insert(end);
        let span = end.saturating_sub(slack).saturating_sub(due);
        if span <= 0 {
            return Ok(());
        }
        let count = (span - 1) / length + 1;
        self.due = Some(due.saturating_add(count.saturating_mul(length)));
        self.step(
            Moment { time: Some(due), ..self.since },
            u64::try_from(count).unwrap_or(u64::MAX),
        )
    }

    /// Makes `count` steps with the values that hold.
    fn step(&mut self, moment: Moment, count: u64) -> Result<(), Break> {
        let (inputs, is_first) = (self.selection.inputs.len(), self.letters.steps() == 0);
        let mut needed = (0..inputs).chain(None);
        if self.request.reset.is_none() {
            self.has_steps_in_reset |= self.is_in_reset();
        } else if self.selection.reset.is_some() {
            let at = self.held.len() - 1;
            if is_first && (self.is_in_reset() || !is_known(self.held[at])) {
                return Ok(());
            } else if self.is_in_reset() {
                let steps = self.letters.steps();
                let when = self.when("at", moment);
                let when = if when.is_empty() { format!(" in step {steps}") } else { when };
                self.notes.push(format!("the recording is used up to the next reset,{when}"));
                return Err(Break::Ended);
            }
            needed = (0..inputs).chain(Some(at));
        }
        let code = |domain: &Domain| {
            domain.bits().rev().fold(0, |code, bit| 2 * code + usize::from(self.held[bit] == b'1'))
        };
        let illegal = self
            .domains
            .iter()
            .find(|domain| code(domain) >= domain.values)
            .map(|domain| domain.first);
        let faulty = illegal.or(self.held[..inputs].iter().position(|&level| level == NO_VALUE));
        if let Some(own) = faulty.and_then(|bit| self.request.signals.owner(bit)) {
            let error = Error::input(format!(
                "`{}` has none of its values{}",
                own.name,
                self.when("at", moment)
            ));
            return Err(Break::At(
                moment.offset,
                error.help(format!("it takes {}", own.kind.described())),
            ));
        }
        if let Some(at) = needed.find(|&at| !is_known(self.held[at])) {
            let help = "each input must be 0 or 1 in each step; --reset NAME drops the steps up to the end of a reset";
            return Err(self.unknown(at, self.held[at], moment, help));
        }
        if count > limits::RECORDED_STEPS - self.letters.steps() {
            let (file, limit) = (self.request.file, limits::RECORDED_STEPS);
            let error = Error::input(format!("{file} has more steps than the limit of {limit}"));
            return Err(error.help("give a longer --period").into());
        }
        for _ in 0..count {
            self.letters.push(self.held.iter().map(|&level| level == b'1'));
            if self.letters.steps().is_multiple_of(4096) {
                self.request.budget.poll().map_err(Error::from)?;
            }
        }
        Ok(())
    }

    fn unknown(&self, wire: usize, level: Level, moment: Moment, help: &str) -> Break {
        let name = self.selection.wires().nth(wire).map(|wire| wire.path()).unwrap_or_default();
        let value = match level {
            b'?' => "neither 0 nor 1".to_string(),
            _ => format!("`{}`", char::from(level)),
        };
        let error = Error::input(format!("`{name}` is {value}{}", self.when("at", moment)));
        Break::At(moment.offset, error.help(help))
    }

    /// Nothing was recorded for a while after `time`. What the machine saw then is not known, so the
    /// run cannot go on after it.
    pub fn interrupt(&mut self, time: Time) -> Result<(), Break> {
        self.attempt(|own| {
            own.fill(time, 0)?;
            if own.letters.steps() == 0 {
                return Ok(());
            }
            let when = own.when("at", Moment { time: Some(time), offset: 0 });
            own.notes.push(format!("the recording is used up to the gap in it,{when}"));
            Err(Break::Ended)
        })?;
        self.held.fill(UNKNOWN);
        self.due = None;
        Ok(())
    }

    /// The values that hold last do so until `end`. Values that only begin there are one last step.
    pub fn close(&mut self, end: Time) -> Result<(), Break> {
        let Pace::Period { slack, .. } = self.pace else { return Ok(()) };
        let is_sampled = self.since.time == Some(end);
        self.attempt(|own| own.fill(end, if is_sampled { -slack - 1 } else { 0 }))
    }

    /// The run, given how the reading ended. `place` puts an error at an offset.
    pub fn finish(
        mut self,
        ending: Result<(), Break>,
        place: impl FnOnce(u64, Error) -> Error,
        notes: &mut Notes,
    ) -> Result<Letters, Error> {
        let is_read = ending.is_ok();
        match ending.err().or(self.pending.take()) {
            Some(Break::At(offset, error)) => return Err(place(offset, error)),
            Some(Break::Failed(error)) => return Err(error),
            Some(Break::Ended) | None => notes.extend(self.notes.diagnostics().iter().cloned()),
        }
        let file = self.request.file;
        if self.letters.steps() == 0 {
            let is_reset = self.request.reset.is_some() && self.selection.reset.is_some();
            let after = if is_reset { " after the reset" } else { "" };
            let error = Error::input(match &self.selection.clock {
                Some(clock) => format!("the clock `{}` never rises{after} in {file}", clock.path()),
                None => format!("{file} has no step{after}"),
            });
            let help = "if the reset is active at the other level, write it with or without `!`";
            return Err(if is_reset { error.help(help) } else { error });
        }
        if let Some((reset, active)) = &self.selection.reset {
            let (name, level) = (&reset.name, if *active { "high" } else { "low" });
            if self.has_steps_in_reset {
                let flag = Reset { name, active: *active }.flag();
                notes.push(format!(
                    "steps are counted even while `{name}` is {level}; to drop those, give {flag}"
                ));
            } else if self.awaits_reset && is_read {
                notes.push(format!("the reset `{name}` is never {level}, so no step is dropped"));
            }
        }
        Ok(self.letters)
    }
}
