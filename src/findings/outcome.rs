//! What a call found.

use super::numbers::Count;
use super::provenance::Provenance;
use super::question::Question;
use super::requirement::Guarantee;
use crate::budget::Stop;
use crate::check::interval::Estimate;
use crate::check::witness::Witness;
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::machine::environment::Environment;
use crate::machine::Machine;
use crate::spec::signals::Side;
use crate::spec::{Semantics, Spec};
use std::fmt;
use std::sync::Arc;

/// The answer in one word. It displays as the command prints it, in capitals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// A machine wins every word of the bound.
    Realizable,
    /// The machine has a lower rate, within epsilon if one was given.
    Approximate,
    /// Proved: no machine meets the request.
    Unrealizable,
    /// The work stopped first.
    Unknown,
    /// The checked machine wins every word.
    Pass,
    /// The checked machine loses a word.
    Fail,
    /// Changes were found that make the specification realizable on all inputs.
    Repaired,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_uppercase())
    }
}

/// An infinite word: the stem, then the cycle for ever. A letter lists its true Booleans, and the
/// values of the other signals, as in `floor=3`. It has the true bits of a TLSF enumeration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lasso {
    /// The letters that come once.
    pub stem: Vec<Vec<String>>,
    /// The letters that repeat. There is at least one.
    pub cycle: Vec<Vec<String>>,
    /// If there are TLSF enumerations: their values in each letter, as in `light=AMBER`.
    pub(crate) enumerated: Vec<Vec<String>>,
}

impl Lasso {
    pub(crate) fn new(spec: &Spec, word: &Word, side: Side) -> Lasso {
        let (signals, letters) = (&spec.signals, word.letters().iter());
        let coded = Vec::from_iter(
            signals
                .typed
                .iter()
                .filter(|own| !own.is_valued() && (own.is_input || side == Side::Both)),
        );
        let values = |letter: &Bits| coded.iter().map(|own| own.entry(own.code(letter))).collect();
        let enumerated = letters.clone().filter(|_| !coded.is_empty()).map(values).collect();
        let mut stem: Vec<Vec<String>> =
            letters.map(|letter| signals.spell(letter, side)).collect();
        Lasso { cycle: stem.split_off(word.shape().stem), stem, enumerated }
    }
}

/// An input word that a machine loses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The shortest lasso of the inputs.
    pub word: Lasso,
    /// The inputs with the machine's outputs. Its cycle may be a multiple of the word's.
    pub trace: Lasso,
    /// What the trace violates. An automaton has no parts to name.
    pub violated: Vec<Guarantee>,
    /// The first step, counted from 0, at which the body of a violated `G` is false.
    pub step: Option<usize>,
    /// That step, and as many more as the body has `X`s.
    pub(crate) shows_by: Option<usize>,
    /// The assumptions that the trace breaks.
    pub broken: Vec<Guarantee>,
}

impl Loss {
    pub(crate) fn new(spec: &Spec, witness: &Witness) -> Loss {
        Loss::naming(spec, witness, |at| Guarantee::at(spec, at))
    }

    pub(crate) fn naming(
        spec: &Spec,
        witness: &Witness,
        name: impl Fn(usize) -> Guarantee,
    ) -> Loss {
        Loss {
            word: Lasso::new(spec, &witness.word, Side::Inputs),
            trace: Lasso::new(spec, &witness.trace, Side::Both),
            violated: witness.violated.iter().map(|&at| name(at)).collect(),
            step: witness.step.map(|steps| steps.0),
            shows_by: witness.step.map(|steps| steps.1),
            broken: witness.broken.iter().map(|&at| Guarantee::assumption(spec, at)).collect(),
        }
    }
}

/// The result of [`synth`](crate::synth), [`approx`](crate::approx) or [`check`](crate::check).
/// What does not apply or is not known is `None` or empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// Why the verdict is [`Verdict::Unknown`], or why something else that was asked for is missing.
    pub stopped: Option<Stop>,
    /// The bound that the counts are for.
    pub bound: usize,
    /// The kind of machine.
    pub semantics: Semantics,
    /// The number of input words of the bound, or of the plausible ones if only those count.
    pub total: Count,
    /// The machine that was built or checked. One that was built meets the hard formulas.
    pub machine: Option<Machine>,
    /// The words that the machine wins. Always exact.
    pub satisfied: Option<Count>,
    /// The machine's rate on a sample, where `satisfied` is not known.
    pub estimate: Option<Estimate>,
    /// Proved: no machine of the size asked for wins more words.
    pub upper_bound: Option<Count>,
    /// Proved: the machine reaches the upper bound.
    pub optimal: bool,
    /// Proved: no machine with fewer states meets the request.
    pub smallest: bool,
    /// The most words that a machine of any size wins.
    pub ceiling: Option<Count>,
    /// The words for which some output word satisfies the specification and the hard formulas.
    pub hopeful: Option<Count>,
    /// A few of the shortest words that the machine loses.
    pub losses: Vec<Loss>,
    /// The guarantees that fail, each with the number of words, most first. With an `estimate` these
    /// are words of its sample.
    pub failures: Vec<(Guarantee, Count)>,
    /// Words that no machine of any size wins together, and of which none can be left out.
    pub core: Vec<Lasso>,
    /// Proved: no machine of the size asked for meets even the hard formulas alone.
    pub hard_unrealizable: bool,
    /// From `check`: a word on which the machine violates a hard formula.
    pub breach: Option<Loss>,
    /// Whether the machine is correct on all input words, whatever their form.
    pub unbounded: Option<bool>,
    /// From an unbounded `check` that fails: the largest bound at which the machine wins every word.
    pub largest_bound: Option<usize>,
    /// Whether the machine meets the hard formulas on all input words. `None` if there are none, or
    /// if that was not checked to the end.
    pub meets_hard: Option<bool>,
    /// Whether the specification is realizable on all inputs, by a machine of any size.
    pub realizable: Option<bool>,
    /// The environment's machine, checked to make every controller fail on some input. It reads the
    /// specification's outputs and writes its inputs. From [`check_environments`](crate::check_environments)
    /// it is one that beats the machine that was checked.
    pub counter_strategy: Option<Machine>,
    /// The words of the bound on which some output meets the assumptions.
    pub plausible: Option<Count>,
    /// The words that the machine wins with a trace that breaks the assumptions. Under
    /// [`Options::non_vacuous`](crate::Options::non_vacuous) they are not among `satisfied`.
    pub vacuous: Option<Count>,
    /// The guarantees that the machine is proved to satisfy, with their assumptions, on all inputs.
    pub kept: Option<Vec<Guarantee>>,
    /// The guarantees that it is proved not to keep. One in neither list is not checked.
    pub not_kept: Option<Vec<Guarantee>>,
    /// A short input, of any bound, on which it violates one of those.
    pub not_kept_on: Option<Loss>,
    /// Whether the machine has a finite trace that can be continued to meet the assumptions, but not by
    /// this machine.
    pub blocks_assumptions: Option<bool>,
    /// Whether no machine makes the assumptions false on all inputs.
    pub well_separated: Option<bool>,
    /// Whether any trace meets the assumptions.
    pub assumptions_satisfiable: Option<bool>,
    /// From `approx` on all inputs: the soft guarantees, and how often each is violated.
    pub contract: Option<super::deployed::Contract>,
    /// The time, the engine and the methods' own figures.
    pub provenance: Provenance,
    pub(crate) question: Arc<Question>,
    /// From a check against bounded environments: one that beats the machine, or the proof that none does.
    pub(crate) beaten_by: Option<Environment>,
    pub(crate) is_unbeaten: bool,
    /// Proved: the environments asked for beat machines of every size.
    pub(crate) is_any_size_beaten: bool,
    /// Against bounded environments, the words of a bound have been tried and do not settle the question.
    pub(crate) between_bounds: bool,
    /// The fewest states with which some machine is known to win every word.
    pub(crate) enough_states: Option<usize>,
}

impl Outcome {
    /// The exact share of words that the machine wins, rounded to floating point.
    pub fn rate(&self) -> Option<f64> {
        self.satisfied.as_ref().map(|satisfied| satisfied.share_of(&self.total))
    }
}
