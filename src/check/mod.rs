//! Rates and counterexamples for a fixed machine.

pub mod batch;
pub mod blocking;
pub mod certificate;
mod diagram;
mod enumerate;
pub mod environments;
pub mod guaranteed;
pub mod interval;
pub mod judge;
pub mod model;
pub mod reference;
pub mod repair;
mod sample;
mod simulate;
mod solve;
pub mod stream;
pub mod witness;

use crate::budget::{Budget, Halt};
use crate::effort;
use crate::lasso::count::{signed_shapes, signed_sum};
use crate::lasso::{Shape, Word};
use crate::logic::lanes::LANES;
use crate::machine::Controller;
use crate::spec::property::Property;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

/// How [`check`](crate::check) counts words. Every method is exact, and all give the same count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest that fits, and a sample if none does.
    #[default]
    Auto,
    /// Lists the words, 512 at a time in vector lanes.
    Vector,
    /// Lists the words and looks up each one's transitions, which suits a large machine.
    Simulation,
    /// Counts with binary decision diagrams, without listing.
    Bdd,
    /// Lists the words one by one with the slow, plain evaluator.
    Reference,
}

/// One machine and one property on the words of one bound.
#[derive(Clone)]
pub struct Checker<'a> {
    property: &'a Property,
    controller: &'a Controller,
    bound: usize,
    threads: usize,
    budget: &'a Budget,
    /// The inputs that are varied. The others change nothing, and stay false.
    varied: Vec<usize>,
    simulated: bool,
}

/// Lost words as they are collected.
struct Finds<'a> {
    words: Vec<Word>,
    wanted: usize,
    known: &'a FxHashSet<Word>,
}

impl Finds<'_> {
    /// Keeps `word` if it is new and `shape` is its shortest lasso. True once there are enough.
    fn offer(&mut self, word: Word, shape: Shape) -> bool {
        if !self.is_full() && word.shape() == shape && !self.known.contains(&word) {
            self.words.push(word);
        }
        self.is_full()
    }

    fn is_full(&self) -> bool {
        self.words.len() >= self.wanted
    }
}

impl<'a> Checker<'a> {
    pub fn new(
        property: &'a Property,
        controller: &'a Controller,
        bound: usize,
        threads: usize,
        budget: &'a Budget,
    ) -> Self {
        let used = property.mentioned().union(&controller.used_inputs());
        let varied = used.iter().filter(|&signal| signal < property.inputs).collect();
        let simulated = controller.step_cost() > simulate::STEP_COST
            && matches!(controller, Controller::Graph(_));
        Checker { property, controller, bound, threads, budget, varied, simulated }
    }

    /// Makes [`Checker::lost_words`] tell apart words that differ only in inputs that nothing reads.
    pub fn with_all_inputs(self) -> Self {
        Checker { varied: (0..self.property.inputs).collect(), ..self }
    }

    /// For each root of the property, the words on which it fails. [`Method::Auto`] gives up with
    /// [`Halt::Inapplicable`] where it expects to need much more than `patience` ticks.
    pub fn count_lost(&self, method: Method, patience: u64) -> Result<Vec<BigUint>, Halt> {
        let (shapes, signs): (Vec<Shape>, Vec<i8>) = signed_shapes(self.bound).into_iter().unzip();
        let listed =
            |simulated: bool| Checker { simulated, ..self.clone() }.count_by_listing(&shapes);
        let lassos = match method {
            Method::Reference => {
                return reference::count_lost(
                    self.property,
                    self.controller,
                    self.bound,
                    self.budget,
                )
            }
            Method::Vector => listed(false)?,
            Method::Simulation => listed(true)?,
            Method::Bdd => self.count_by_diagrams(&shapes, u64::MAX)?.ok_or(Halt::Full)?,
            Method::Auto => {
                let listing = shapes
                    .iter()
                    .fold(0u64, |sum, &shape| sum.saturating_add(self.listing_cost(shape)));
                let affordable =
                    listing / self.threads as u64 <= patience.max(effort::QUICK_LISTING.get());
                let trial = if affordable { listing / 8 } else { patience };
                match self.count_by_diagrams(&shapes, trial)? {
                    Some(lassos) => lassos,
                    None if affordable => self.count_by_listing(&shapes)?,
                    None => return Err(Halt::Inapplicable),
                }
            }
        };
        let unread = self.property.inputs - self.varied.len();
        let for_root = |root: usize| {
            let counts = shapes
                .iter()
                .zip(&lassos)
                .map(|(shape, counts)| &counts[root] << (unread * shape.length()));
            signed_sum(counts.zip(signs.iter().copied()))
        };
        Ok((0..self.property.normal.roots.len()).map(for_root).collect())
    }

    /// Up to `wanted` lost words that are not `known`, shortest first. There are none exactly if the
    /// result is empty.
    pub fn lost_words(&self, wanted: usize, known: &FxHashSet<Word>) -> Result<Vec<Word>, Halt> {
        let mut finds = Finds { words: Vec::new(), wanted, known };
        for shape in Shape::up_to(self.bound) {
            let cost = self.listing_cost(shape);
            // Once a word is found, further ones are not worth a long search.
            if finds.is_full()
                || !finds.words.is_empty()
                    && cost > effort::QUICK_LISTING.get() / 10
                    && shape.period == 1
            {
                break;
            }
            let found = finds.words.len();
            let solved = |budget: &Budget| self.find_by_solving(shape, &mut finds, budget);
            let quick = cost < effort::QUICK_LISTING.get().max(self.solving_cost(shape));
            if quick || self.budget.attempt(cost / 4, solved)?.is_none() {
                // Listing finds again what the solver found before its effort ran out.
                finds.words.truncate(found);
                self.find_by_listing(shape, &mut finds)?;
            }
        }
        Ok(finds.words)
    }

    /// All lost words, by listing.
    pub fn all_lost_words(&self) -> Result<Vec<Word>, Halt> {
        let mut finds = Finds { words: Vec::new(), wanted: usize::MAX, known: &Default::default() };
        Shape::up_to(self.bound).try_for_each(|shape| self.find_by_listing(shape, &mut finds))?;
        Ok(finds.words)
    }

    /// The operations on single values for one lasso of a shape, if its trace closes soon.
    fn operations(&self, shape: Shape, step_cost: usize) -> u64 {
        let rounds = self.controller.states().unwrap_or(usize::MAX).min(5);
        let per_step = step_cost
            + 2 * self.property.normal.terms.len()
            + self.property.observer.circuit.gates.len();
        ((shape.stem + rounds * shape.period) * per_step) as u64
    }

    /// The estimated ticks for listing the lassos of a shape.
    fn listing_cost(&self, shape: Shape) -> u64 {
        let batches =
            2u64.saturating_pow((self.varied.len() * shape.length()) as u32).div_ceil(LANES as u64);
        let step_cost =
            if self.simulated { simulate::STEP_COST } else { self.controller.step_cost() };
        batches.saturating_mul(self.operations(shape, step_cost).div_ceil(500))
    }

    /// The estimated ticks for just handing a shape to the SAT solver.
    fn solving_cost(&self, shape: Shape) -> u64 {
        self.operations(shape, self.controller.step_cost()) * 4
    }
}

#[cfg(test)]
mod tests;
