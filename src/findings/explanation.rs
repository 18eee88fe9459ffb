//! Why no machine is correct on every word, as far as the findings show it.

use super::outcome::{Loss, Outcome};
use super::requirement::Guarantee;
use crate::check::witness::Witness;
use crate::lasso::Word;

/// The reason for a no.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The hard formulas alone cannot be met by a machine of any size.
    HardFormulas,
    /// On the one word of the core, no output word satisfies the specification and the hard formulas.
    Hopeless,
    /// Each word of the core can be won, but no machine wins them all and keeps the hard formulas on
    /// all other inputs.
    #[non_exhaustive]
    Foresight {
        /// The step, counted from 0, whose output would have to depend on inputs that come later.
        step: usize,
    },
    /// On all inputs: the environment can defeat the guarantees of the conflict.
    Conflict,
    /// Only the bound on the states is in the way.
    #[non_exhaustive]
    TooFewStates {
        /// A number of states that is enough, if one was found.
        enough: Option<usize>,
        /// Proved: fewer than `enough` are not.
        least: bool,
    },
}

/// The result of [`explain`](crate::explain).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The verdict, with the hopeful count, the ceiling and the core where they are known.
    pub outcome: Outcome,
    /// `None` if there is nothing to explain, or if no cause was proved.
    pub cause: Option<Cause>,
    /// Guarantees that conflict, of which none can be left out: on the core if there is one, and
    /// otherwise on all inputs.
    pub conflict: Vec<Guarantee>,
    /// The largest bound up to the one asked for that is realizable; 0 if none is.
    pub largest_bound: Option<usize>,
    /// For [`Cause::Foresight`]: outputs that would win the core if they knew the word, of which none can
    /// be left out.
    pub foreseeing: Vec<String>,
    /// If that is one output: for each word of the core, the value that it must have at the step, if any.
    pub(crate) needed: Vec<Option<bool>>,
    /// The minimal sets of guarantees that are unrealizable on all inputs, as far as they were found.
    pub conflicts: Vec<Vec<Guarantee>>,
    /// Proved: there are no others.
    pub has_all_conflicts: bool,
    /// The guarantees that are in all such sets, found or not.
    pub common: Option<Vec<Guarantee>>,
    /// Traces on which all guarantees of the conflict but one hold. They are on the hopeless word if there is
    /// one, and otherwise against the outcome's counter-strategy.
    pub story: Vec<Loss>,
    /// The inputs that the counter-strategy never changes, with their values. A number or an
    /// enumeration is there as in `("floor=3", true)`.
    pub constant_inputs: Vec<(String, bool)>,
    /// The assumptions that hold by constant inputs outside the conflict, or share no signal with it even
    /// by way of other assumptions.
    pub idle_assumptions: Vec<Guarantee>,
    /// The signals that neither the conflict nor the remaining assumptions mention.
    pub idle_signals: Vec<String>,
}

/// Words that no machine wins together, and why.
#[derive(Clone)]
pub struct Diagnosis {
    pub core: Vec<Word>,
    /// The step that needs foresight; `None` if the one word of the core is hopeless.
    pub step: Option<usize>,
    /// The numbers of guarantees that conflict on the core, once they are known.
    pub conflict: Vec<usize>,
    /// For a hopeless word: a trace on it that satisfies all of those but the last.
    pub attempt: Option<Witness>,
    /// The outputs that need the foresight, as signals, and if that is one, the values that it needs.
    pub foreseeing: (Vec<usize>, Vec<Option<bool>>),
}
