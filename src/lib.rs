//! Reactive synthesis for specifications that are unrealizable.
//!
//! Riata builds a controller that is correct on every input word that is a lasso of length at most
//! `k`, or else on as many of those words as any controller can manage.
//!
//! ```
//! use riata::{Format, Options, Spec, Verdict};
//!
//! // No machine can predict every input, but one can predict all that repeat soon enough.
//! let spec = Spec::from_formula("F G (guess <-> X coin)", &["coin"], &["guess"])?;
//! let mut options = Options::default();
//! options.bound = 3;
//! assert_eq!(riata::synth(&spec, &options)?.verdict, Verdict::Realizable);
//!
//! // With four states that is out of reach, and the best machine wins 15 of the 18 words.
//! options.states = Some(4);
//! let outcome = riata::approx(&spec, &options)?;
//! assert_eq!((outcome.satisfied, outcome.total, outcome.optimal), (Some(15.into()), 18.into(), true));
//!
//! let machine = outcome.machine.expect("approx always gives a machine");
//! assert!(machine.write(Format::Aag, &Default::default())?.starts_with(b"aag "));
//! # Ok::<(), riata::Error>(())
//! ```
//!
//! [`synth`], [`approx`], [`check`], [`explain`], [`review`], [`build`], [`repair`], [`export`] and [`Sweep`] are the commands of the
//! same names. When the [`Budget`] ends they return [`Verdict::Unknown`] with the best result so
//! far; an [`Error`] means bad input. [`Outcome::summary`] puts a result into words, and
//! [`Machine::stepper`] runs a machine. The feature `report` adds JSON, the page and results files.

mod budget;
mod diagnostic;
mod effort;
mod error;
mod limits;
mod system;
mod turns;

// Data flows down this list, and each module uses only those above it.
mod logic;

mod ltl;

mod lasso;

mod automata;

mod spec;

mod machine;

mod encode;

mod check;

mod findings;

mod run;

mod solvers;

mod questions;

mod format;

mod api;

mod report;

#[cfg(test)]
mod testing;

pub use api::building::Builder;
pub use api::checking::{check, check_environments};
pub use api::explaining::explain;
pub use api::exporting::{export, Export};
pub use api::importing::import;
pub use api::options::{Options, Progress};
pub use api::reading::ReadOptions;
pub use api::recording::Recording;
pub use api::repairing::{repair, RepairOptions};
pub use api::reviewing::{review, ReviewOptions};
pub use api::shipping::{build, Build, BuildOptions, Concession};
pub use api::simulating::{simulate, Simulation, Watched};
pub use api::solving::{approx, synth};
pub use api::stepping::Stepper;
pub use api::sweeping::Sweep;
pub use api::words::{lost_words, play, won_words, Play, Words};
pub use api::writing::{Format, Transition, WriteOptions};
pub use budget::{Budget, Stop};
pub use check::interval::Estimate;
pub use check::Method;
pub use diagnostic::{printable, Diagnostic, Excerpt, Severity};
#[doc(hidden)]
pub use effort::tune;
pub use error::{Error, ErrorKind, Result};
pub use findings::deployed::{Contract, Qualities, Rate, Soft};
pub use findings::explanation::{Cause, Explanation};
pub use findings::numbers::{Count, Epsilon};
pub use findings::outcome::{Lasso, Loss, Outcome, Verdict};
pub use findings::provenance::{Provenance, Statistic};
pub use findings::repairs::{Repair, RepairKind, RepairPart, Repairs};
pub use findings::requirement::Guarantee;
pub use findings::review::{Finding, FindingKind, Review};
pub use machine::Machine;
#[cfg(feature = "report")]
pub use report::json::Json;
#[cfg(feature = "report")]
pub use report::results::sweeping::{sweep, SweepOptions};
#[cfg(feature = "report")]
pub use report::results::Results;
pub use solvers::engine::Engine;
pub use spec::signals::{Type, Variable};
pub use spec::{Semantics, Spec};

#[cfg(all(doctest, feature = "report"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;
