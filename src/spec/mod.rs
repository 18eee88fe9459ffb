//! The question: signals, semantics, and what traces must satisfy.

pub mod atoms;
pub mod change;
pub mod contract;
pub mod draft;
pub mod editable;
pub mod gr1;
pub mod groups;
pub mod lowering;
pub mod manuscript;
pub mod naming;
mod parts;
pub mod problem;
pub mod property;
pub mod requirement;
pub mod restriction;
pub mod signals;
pub mod split;
pub mod stated;
pub mod survey;
pub mod tree;
pub mod variants;

use crate::automata::Stored;
use crate::diagnostic::{Diagnostic, Notes};
use crate::ltl::{Formula, Ltl};
use contract::Contract;
use draft::Draft;
use requirement::{Assumption, Citation, Guarantee};
use signals::{Declaration, Signals, Variable};
use split::Text;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;
use tree::Tree;

/// What a machine's output may depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// On its state alone.
    Moore,
    /// On its state and the current input.
    #[default]
    Mealy,
}

impl Semantics {
    /// The environment's: it moves first where the controller moves second.
    pub(crate) fn opposed(self) -> Semantics {
        if self == Semantics::Moore {
            Semantics::Mealy
        } else {
            Semantics::Moore
        }
    }
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Semantics::Moore => "Moore",
            Semantics::Mealy => "Mealy",
        })
    }
}

/// A specification: a file of TLSF, Spectra or FRET, an LTL formula, or an automaton in extended HOA.
///
/// Make one with [`Spec::parse`] or [`Spec::from_formula`].
#[derive(Clone)]
pub struct Spec {
    pub(crate) origin: Arc<Origin>,
    pub(crate) title: Option<String>,
    pub(crate) signals: Signals,
    pub(crate) declarations: Arc<[Declaration]>,
    pub(crate) semantics: Semantics,
    pub(crate) tree: Arc<Tree>,
    pub(crate) ltl: Ltl,
    pub(crate) body: Body,
    /// Formulas that must hold on every input word.
    pub(crate) hard: Vec<Formula>,
    /// What their author wrote for each.
    pub(crate) hard_sources: Vec<String>,
    pub(crate) notes: Notes,
    /// The ranges of whole numbers that stand for numbers which the file leaves unbounded.
    pub(crate) narrowed: Vec<(String, RangeInclusive<i64>)>,
}

/// What a specification was read from, by which reports name it and results files recognize it.
#[derive(Default)]
#[cfg_attr(not(feature = "report"), expect(dead_code))]
pub struct Origin {
    pub name: String,
    pub bytes: Vec<u8>,
    pub parameters: Vec<(String, i64)>,
    /// The lists of inputs and of outputs that were given with a formula.
    pub lists: [Option<Vec<String>>; 2],
    /// The hard formulas as they were written.
    pub hard: Vec<String>,
    /// The requirements that were left out.
    pub without: Vec<Citation>,
    /// What else the reading depended on: imported files, and the component and ranges of a FRET project.
    pub context: Vec<String>,
    /// The folder that its imports are relative to.
    pub folder: Option<std::path::PathBuf>,
}

#[derive(Clone)]
pub enum Body {
    Formula(Formula, Contract),
    Automaton(Stored),
}

impl Spec {
    /// What a reader makes of a text: it has no title, origin or hard formulas yet.
    pub(crate) fn new(
        signals: Signals,
        semantics: Semantics,
        ltl: Ltl,
        body: Body,
        notes: Notes,
    ) -> Spec {
        let (origin, tree, hard, hard_sources, declarations) = Default::default();
        Spec {
            origin,
            tree,
            declarations,
            title: None,
            signals,
            semantics,
            ltl,
            body,
            hard,
            hard_sources,
            notes,
            narrowed: Vec::new(),
        }
    }

    /// The same for a text that has formulas, whose store is `ltl`.
    pub(crate) fn of_draft(
        draft: Draft,
        text: &Text<'_>,
        signals: Signals,
        semantics: Semantics,
        mut ltl: Ltl,
        notes: Notes,
    ) -> Spec {
        let (root, contract) = Contract::of(&mut ltl, &draft, text, signals.inputs);
        Spec {
            tree: Arc::new(draft.tree),
            ..Spec::new(signals, semantics, ltl, Body::Formula(root, contract), notes)
        }
    }

    /// The title that the file gives, if any.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The inputs and then the outputs, with their types.
    pub fn variables(&self) -> Vec<Variable> {
        self.signals.ports().variables()
    }

    /// The names of the input bits, as HOA and AIGER have them. A number or an enumeration `x` has the bits
    /// `x_0`, `x_1` and so on.
    pub fn inputs(&self) -> &[String] {
        self.signals.inputs()
    }

    /// The names of the output bits, likewise.
    pub fn outputs(&self) -> &[String] {
        self.signals.output_ports()
    }

    /// The kind of machine that is asked for.
    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// What reading had to infer or found suspect, in words for the specification's author.
    pub fn notes(&self) -> &[String] {
        self.notes.sentences()
    }

    /// The same with their places and advice.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.notes.diagnostics()
    }

    pub(crate) fn guarantees(&self) -> &[Guarantee] {
        match &self.body {
            Body::Formula(_, contract) => &contract.guarantees,
            Body::Automaton(_) => &[],
        }
    }

    /// How many of the guarantees are requirements. The rest are on ranges and internal variables.
    pub(crate) fn requirements(&self) -> usize {
        match &self.body {
            Body::Formula(_, contract) => contract.requirements(),
            Body::Automaton(_) => 0,
        }
    }

    /// The sentence that every verdict needs if numbers were given ranges.
    pub(crate) fn narrowing(&self) -> Option<String> {
        let range = |(name, range): &(String, RangeInclusive<i64>)| {
            format!("{name} from {} to {}", range.start(), range.end())
        };
        let ranges: Vec<String> = self.narrowed.iter().map(range).collect();
        (!ranges.is_empty())
            .then(|| format!("the result is only for these whole numbers: {}", ranges.join(", ")))
    }

    /// Whether its requirements are marked off and typed, as in Spectra and FRET.
    pub(crate) fn is_stated(&self) -> bool {
        matches!(&self.body, Body::Formula(_, contract) if contract.is_stated)
    }

    pub(crate) fn assumptions(&self) -> &[Assumption] {
        match &self.body {
            Body::Formula(_, contract) => &contract.assumptions,
            Body::Automaton(_) => &[],
        }
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spec")
            .field("inputs", &self.inputs())
            .field("outputs", &self.outputs())
            .field("semantics", &self.semantics)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
