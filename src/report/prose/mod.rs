//! Results in plain words.

mod build;
mod conflict;
mod contract;
mod environments;
mod explanation;
mod facts;
mod game;
pub mod phrases;
pub mod repair;
mod review;
mod run;
mod steps;
mod summary;
mod worth;

use crate::api::options::Progress;
use crate::api::words::Play;
use crate::findings::explanation::Explanation;
use crate::findings::outcome::{Outcome, Verdict};
use crate::findings::question::Command;
use crate::spec::Spec;
use phrases::count;
use std::fmt;

/// A summary, and the ranges that it holds for if any were given.
fn narrowed(summary: String, spec: &Spec) -> String {
    spec.narrowing()
        .into_iter()
        .fold(summary, |text, sentence| format!("{text}T{}.\n", &sentence[1..]))
}

impl Outcome {
    /// What was found, in a few lines of plain words, as the command prints it. The wording is for
    /// people and may change.
    pub fn summary(&self) -> String {
        let text = match self.question.command {
            Command::Synth if self.question.unbounded => game::decided(self),
            Command::Approx if self.question.unbounded => contract::deployed(self),
            Command::Synth | Command::Approx => summary::built(self),
            Command::Check => summary::checked(self),
            Command::Repair => repair::verdict(self),
            Command::Explain => explanation::verdict(self),
        };
        narrowed(text, &self.question.spec)
    }
}

impl Explanation {
    /// The explanation in plain words, as the command prints it. The wording may change.
    pub fn summary(&self) -> String {
        narrowed(explanation::explained(self), &self.outcome.question.spec)
    }
}

impl Play {
    /// The trace in plain words, as the command prints it. The wording may change.
    pub fn summary(&self) -> String {
        let fate = match self.verdict {
            Verdict::Pass if self.run.broken.is_empty() => "wins this word",
            Verdict::Pass => "wins this word, with a trace that breaks the assumptions",
            _ => "loses this word",
        };
        format!("The machine {fate}:\n{}", steps::loss(&self.spec, &self.run))
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cell.iter().try_for_each(|cell| write!(f, "{cell}: "))?;
        if let (Some(best), Some(upper)) = (&self.satisfied, &self.upper_bound) {
            let [best, upper, total] = [best, upper, &self.total].map(count);
            write!(f, "best {best}, at most {upper}, of {total} words; ")?;
        }
        f.write_str(&self.stage)
    }
}
