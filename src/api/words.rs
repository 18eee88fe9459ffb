//! The words themselves: listing those that a machine wins or loses, and playing one.

use super::checking::admitted;
use super::options::Options;
use crate::budget::Budget;
use crate::check::reference;
use crate::check::stream::Stream;
use crate::check::witness::Witness;
use crate::error::{Error, Result, Source};
use crate::findings::outcome::{Lasso, Loss, Verdict};
use crate::findings::provenance::Provenance;
use crate::format::word;
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::ltl;
use crate::machine::{Controller, Machine};
use crate::run::threads::supervise;
use crate::spec::property::Property;
use crate::spec::signals::{Misspelled, Side};
use crate::spec::Spec;
use std::sync::Arc;

impl Lasso {
    /// Reads a word over the inputs of `spec`, in Spot's syntax, as in `a & !b; cycle{b}`, or as the JSON
    /// has it. A Boolean that a letter does not name is false, and any other input is given as in `floor=3`.
    pub fn parse(text: &str, spec: &Spec) -> Result<Lasso> {
        Ok(Lasso::new(
            spec,
            &word::read(Source { name: "the word", text }, &spec.signals)?,
            Side::Inputs,
        ))
    }

    /// The inputs of `spec` on this lasso, in Spot's syntax.
    pub fn text(&self, spec: &Spec) -> String {
        word::write(&self.stem, &self.cycle, &spec.signals)
    }

    /// The word of its inputs. Outputs, as in a trace, are passed over.
    pub(super) fn word(&self, spec: &Spec) -> Result<Word> {
        if self.cycle.is_empty() {
            return Err(Error::input("the word's loop is empty"));
        }
        let reader = spec.signals.reader();
        let letter = |entries: &Vec<String>| match reader.read(entries) {
            Ok(letter) => {
                Ok(letter.iter().filter(|&bit| bit < spec.signals.inputs).collect::<Bits>())
            }
            Err(Misspelled::Unknown(name)) => Err(Error::input(format!(
                "the word has `{name}`, which is no signal of the specification"
            ))),
            Err(Misspelled::Value(cause)) => Err(Error::input(cause)),
        };
        Ok(Word::new(
            self.stem.iter().chain(&self.cycle).map(letter).collect::<Result<_>>()?,
            self.stem.len(),
        ))
    }
}

/// Words of a bound, each once and as its shortest lasso, shortest first. They are found as they are
/// asked for. If the budget ends first, the last item is an error.
pub struct Words {
    spec: Spec,
    stream: Option<Stream>,
    found: std::vec::IntoIter<Word>,
    budget: Budget,
}

/// The input words of the bound on which a machine violates the specification.
///
/// ```
/// let spec = riata::Spec::from_formula("G (x <-> X a)", &["a"], &["x"])?;
/// let options = riata::Options::default();
/// let machine = riata::approx(&spec, &options)?.machine.expect("some machine is the best");
/// let lost = riata::lost_words(&spec, &machine, &options)?.next().expect("no machine wins all")?;
/// assert_eq!(riata::play(&spec, &machine, &lost, &options)?.verdict, riata::Verdict::Fail);
/// # Ok::<(), riata::Error>(())
/// ```
pub fn lost_words(spec: &Spec, machine: &Machine, options: &Options) -> Result<Words> {
    Words::new(spec, machine, false, options)
}

/// The input words of the bound on which a machine satisfies the specification, vacuously or not.
pub fn won_words(spec: &Spec, machine: &Machine, options: &Options) -> Result<Words> {
    Words::new(spec, machine, true, options)
}

fn prepared(
    spec: &Spec,
    machine: &Machine,
    options: &Options,
) -> Result<(Property, Arc<Controller>)> {
    let machine = options.validate().and_then(|()| admitted(spec, machine, options))?;
    let (spec, budget) = (spec.clone(), options.budget.clone());
    supervise(
        &options.budget,
        || (),
        move || Ok((Property::of(&spec, &budget)?, machine.controller)),
    )
}

impl Words {
    fn new(spec: &Spec, machine: &Machine, won: bool, options: &Options) -> Result<Words> {
        let (property, controller) = prepared(spec, machine, options)?;
        let stream = Stream::new(property, controller, options.bound, won);
        Ok(Words {
            spec: spec.clone(),
            stream: Some(stream),
            found: Default::default(),
            budget: options.budget.clone(),
        })
    }

    fn refill(&mut self) -> Result<()> {
        let (Some(mut stream), budget) = (self.stream.take(), self.budget.clone()) else {
            return Ok(());
        };
        let work = move || Ok((stream.portion(&budget)?, stream));
        let (found, stream) = supervise(&self.budget, || (), work)?;
        (self.stream, self.found) = ((!found.is_empty()).then_some(stream), found.into_iter());
        Ok(())
    }
}

impl Iterator for Words {
    type Item = Result<Lasso>;

    fn next(&mut self) -> Option<Result<Lasso>> {
        if let Some(Err(error)) = (self.found.len() == 0).then(|| self.refill()) {
            return Some(Err(error));
        }
        self.found.next().map(|word| Ok(Lasso::new(&self.spec, &word, Side::Inputs)))
    }

    /// The lower bound is the number of words that come without further work.
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.found.len(), None)
    }
}

impl std::fmt::Debug for Words {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Words").finish_non_exhaustive()
    }
}

/// The result of [`play`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Play {
    /// `Pass` if the machine wins the word, and `Fail` if it loses it.
    pub verdict: Verdict,
    /// The word and its trace, with what that violates, if anything, and the assumptions that it breaks.
    pub run: Loss,
    /// The time and the version.
    pub provenance: Provenance,
    pub(crate) spec: Arc<Spec>,
}

/// Runs a machine on one input lasso, of any length, and judges the whole infinite trace. Hard formulas
/// play no part in winning a word.
pub fn play(spec: &Spec, machine: &Machine, word: &Lasso, options: &Options) -> Result<Play> {
    let (start, word, (property, controller)) =
        (options.start(), word.word(spec)?, prepared(spec, machine, options)?);
    let (spec, budget) = (Arc::new(spec.clone()), options.budget.clone());
    let work = move || {
        let (letters, stem) = reference::trace(&property, &controller, &word, &budget)?;
        let wins = ltl::reference::holds(&property.ltl, &property.roots[..1], &letters, stem)[0];
        let run = Loss::new(&spec, &Witness::of_letters(&spec, &letters, stem));
        let verdict = if wins { Verdict::Pass } else { Verdict::Fail };
        Ok(Play { verdict, run, provenance: start.until_now(), spec })
    };
    supervise(&options.budget, || (), work)
}
