//! A word that a machine loses, as the reference evaluator sees it. That also confirms the loss.

use super::reference;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::ltl::{self, Formula, Op};
use crate::machine::Controller;
use crate::spec::property::Property;
use crate::spec::Spec;

#[derive(Clone)]
pub struct Witness {
    pub word: Word,
    /// The inputs with the outputs.
    pub trace: Word,
    /// The guarantees or the hard formulas that the trace violates, by their numbers.
    pub violated: Vec<usize>,
    /// The first step at which the body of a violated `G` is false, and the first by which that shows.
    pub step: Option<(usize, usize)>,
    /// The assumptions that the trace breaks.
    pub broken: Vec<usize>,
}

impl Witness {
    pub fn length(&self) -> usize {
        self.word.shape().length()
    }

    /// A word on which the machine violates `property`, which has the signals of `spec`.
    pub fn of_loss(
        spec: &Spec,
        property: &Property,
        controller: &Controller,
        word: &Word,
        budget: &Budget,
    ) -> Result<Witness> {
        let (letters, stem) = reference::trace(property, controller, word, budget)?;
        if ltl::reference::holds(&property.ltl, &property.roots[..1], &letters, stem)[0] {
            return Err(Error::internal(
                "the reference evaluator accepts a word that the checker rejects",
            ));
        }
        Ok(Witness::of_letters(spec, &letters, stem))
    }

    /// [`Witness::of_trace`] for a trace as the reference evaluator has it, with an observer's marks.
    pub fn of_letters(spec: &Spec, letters: &[Bits], stem: usize) -> Witness {
        let without_marks = |letter: &Bits| {
            letter.iter().filter(|&signal| signal < spec.signals.names.len()).collect()
        };
        Witness::of_trace(spec, Word::new(letters.iter().map(without_marks).collect(), stem))
    }

    /// A word on which the machine violates a hard formula.
    pub fn of_breach(
        spec: &Spec,
        controller: &Controller,
        word: &Word,
        budget: &Budget,
    ) -> Result<Witness> {
        let loss = Witness::of_loss(
            spec,
            &Property::conjunction(spec, &spec.hard),
            controller,
            word,
            budget,
        )?;
        let violated = failing(spec, &spec.hard, &loss.trace);
        let step = first_violation(spec, violated.iter().map(|&at| spec.hard[at]), &loss.trace);
        Ok(Witness { violated, step, broken: Vec::new(), ..loss })
    }

    /// What a trace violates and breaks.
    pub fn of_trace(spec: &Spec, trace: Word) -> Witness {
        let promised: Vec<Formula> = spec.guarantees().iter().map(|part| part.formula).collect();
        let assumed: Vec<Formula> = spec.assumptions().iter().map(|part| part.formula).collect();
        let inputs =
            |letter: &Bits| letter.iter().filter(|&signal| signal < spec.inputs().len()).collect();
        let word = Word::new(trace.letters().iter().map(inputs).collect(), trace.shape().stem);
        let (violated, broken) =
            (failing(spec, &promised, &trace), failing(spec, &assumed, &trace));
        Witness { word, trace, violated, step: None, broken }.pointing_at(spec, |_| true)
    }

    /// The same, which points at one assumption; `None` unless it breaks that.
    pub fn breaking(self, spec: &Spec, at: usize) -> Option<Witness> {
        let step = first_violation(spec, [spec.assumptions()[at].formula].into_iter(), &self.trace);
        self.broken.contains(&at).then_some(Witness {
            step,
            violated: Vec::new(),
            broken: vec![at],
            ..self
        })
    }

    /// The same, with only some of its violations.
    #[must_use]
    pub fn pointing_at(mut self, spec: &Spec, is_wanted: impl Fn(usize) -> bool) -> Witness {
        self.violated.retain(|&at| is_wanted(at));
        let shown = self.violated.iter().map(|&at| spec.guarantees()[at].shown);
        Witness { step: first_violation(spec, shown, &self.trace), ..self }
    }
}

fn failing(spec: &Spec, formulas: &[Formula], trace: &Word) -> Vec<usize> {
    let holds = ltl::reference::holds(&spec.ltl, formulas, trace.letters(), trace.shape().stem);
    (0..holds.len()).filter(|&at| !holds[at]).collect()
}

fn first_violation(
    spec: &Spec,
    formulas: impl Iterator<Item = Formula>,
    trace: &Word,
) -> Option<(usize, usize)> {
    let bodies: Vec<Formula> = formulas
        .filter_map(|f| if let Op::Globally(body) = spec.ltl[f] { Some(body) } else { None })
        .collect();
    let rows = ltl::reference::values(&spec.ltl, &bodies, trace.letters(), trace.shape().stem);
    let steps = bodies
        .iter()
        .zip(rows)
        .filter_map(|(&body, row)| Some((row.iter().position(|holds| !holds)?, body)));
    steps.min().map(|(step, body)| (step, step + spec.ltl.lookahead(body)))
}
