//! "This machine on this lasso satisfies the specification", written once for every algebra.
//!
//! With the machine fixed and lassos in vector lanes this is the fast checker. With the lasso in
//! variables it finds a counterexample or counts, and on a trace of variables it is part of the
//! paper's formula.

pub mod buffers;
mod formula;
pub mod paper;
mod run;
pub mod table;
pub mod transducer;

use crate::budget::{Budget, Halt};
use crate::lasso::Shape;
use crate::logic::Algebra;
use crate::spec::property::Property;
use transducer::Transducer;

/// A finite stretch of a trace whose last step leads back to an earlier one.
pub struct Trace<B> {
    pub steps: usize,
    /// Signals in each step.
    pub width: usize,
    /// Step by step: inputs, outputs and marks.
    pub signals: Vec<B>,
    /// No loop starts before this step.
    pub stem: usize,
    /// The steps that may follow the last one, each with the condition that it does. Where several
    /// conditions hold, they give the same infinite trace.
    pub loops: Vec<(usize, B)>,
    /// That some loop's condition holds. Where none does, a formula counts as satisfied unless the
    /// steps so far violate it.
    pub closed: B,
}

/// How often to go round the loop of the input.
#[derive(Clone, Copy)]
pub enum Rounds {
    /// As often as it takes for the trace to close.
    Enough,
    /// No more than this.
    AtMost(usize),
}

/// Encodes runs for one property, and keeps its buffers from one call to the next.
pub struct Encoder<'a, B> {
    property: &'a Property,
    budget: &'a Budget,
    pub trace: Trace<B>,
    run: buffers::RunBuffers<B>,
    formula: buffers::FormulaBuffers<B>,
}

impl<'a, B: Clone> Encoder<'a, B> {
    pub fn new<A: Algebra<Bit = B>>(
        algebra: &A,
        property: &'a Property,
        budget: &'a Budget,
    ) -> Self {
        let (signals, loops) = (Vec::new(), Vec::new());
        let trace = Trace {
            steps: 0,
            width: property.width(),
            signals,
            stem: 0,
            loops,
            closed: algebra.constant(true),
        };
        Encoder {
            property,
            budget,
            trace,
            run: buffers::RunBuffers::new(),
            formula: buffers::FormulaBuffers::new(),
        }
    }

    /// For each root of the property: that it holds when `machine` reads the lasso of `letters`,
    /// which are given one after the other.
    #[inline(always)]
    pub fn satisfies<A: Algebra<Bit = B>>(
        &mut self,
        algebra: &mut A,
        machine: impl Transducer<A>,
        (shape, letters): (Shape, &[B]),
        rounds: Rounds,
    ) -> Result<&[B], Halt> {
        self.unroll(algebra, machine, (shape, letters), rounds)?;
        self.evaluate(algebra)
    }
}
