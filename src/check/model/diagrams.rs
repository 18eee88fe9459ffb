//! Decides a case with BDDs, in one of two ways that each leave something out. That can only add
//! runs, so a proof stands.
//!
//! The *forward* way first finds the reachable states, without the case's own monitors, so that the
//! next case can use them again. The *lazy* way takes all states as reachable. It starts without the
//! shared formulas, and takes in only those that rule out a lasso that it has found.

use super::encoding::Encoding;
use super::fixpoint::Fixpoint;
use super::problem::Problem;
use super::product::{Acceptance, Variable};
use super::relation::{Relation, Schedule};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::lasso::Word;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::ltl::Formula;
use rustc_hash::FxHashSet;

pub struct Diagrams {
    is_forward: bool,
    /// The shared formulas that a lazy search has found a need for, in any case.
    needed: FxHashSet<Formula>,
    refinements: u32,
    base: Option<Base>,
    /// The case at hand, its fixpoint, and the latches of that.
    current: Option<(usize, Fixpoint, Vec<Variable>)>,
}

/// The machine, as far as a case depends on it, with the monitors of the shared formulas.
struct Base {
    formulas: Vec<Formula>,
    latches: Vec<Variable>,
    relation: Relation,
    forward: Schedule,
    reached: Bdd,
    /// The reached states whose successors may not be.
    frontier: Bdd,
}

impl Diagrams {
    pub fn new(is_forward: bool) -> Diagrams {
        let needed = FxHashSet::default();
        Diagrams { is_forward, needed, refinements: 0, base: None, current: None }
    }

    pub fn decide(
        &mut self,
        problem: &Problem,
        encoding: &mut Encoding,
        case: usize,
        budget: &Budget,
    ) -> Result<Option<Word>, Halt> {
        let product = &problem.product;
        encoding.bdds.set_budget(budget);
        loop {
            let takes_all = self.is_forward || self.refinements == effort::MOST_REFINEMENTS.get();
            let (shared, left_out): (Vec<Formula>, Vec<Formula>) =
                (problem.cases[case].shared.iter())
                    .partition(|f| takes_all || self.needed.contains(f));
            if self.current.as_ref().is_none_or(|current| current.0 != case) {
                self.current = None;
                let (fixpoint, latches) = self.prepare(problem, encoding, case, shared, budget)?;
                self.current = Some((case, fixpoint, latches));
            }
            let (_, fixpoint, latches) = self.current.as_mut().expect("the case was prepared");
            if !fixpoint.accepts(encoding)? {
                return Ok(None);
            }
            let latches = latches.iter().map(|&latch| encoding.level(product, latch)).collect();
            let (steps, stem) = fixpoint.lasso(encoding, &latches)?;
            let letter = |step: &Bits| {
                (0..product.inputs).filter(|&v| step.get(encoding.level(product, v))).collect()
            };
            let word = Word::new(steps.iter().map(letter).collect(), stem);
            let unmet = if left_out.is_empty() {
                Vec::new()
            } else {
                problem.unmet(&left_out, &word, budget)?
            };
            if unmet.is_empty() {
                return Ok(Some(word));
            }
            // Neighbours tend to be alike, so those taken are spread out. Their number doubles.
            self.refinements += 1;
            self.needed.extend(unmet.iter().step_by(unmet.len().div_ceil(1 << self.refinements)));
            self.current = None;
        }
    }

    fn prepare(
        &mut self,
        problem: &Problem,
        encoding: &mut Encoding,
        case: usize,
        formulas: Vec<Formula>,
        budget: &Budget,
    ) -> Result<(Fixpoint, Vec<Variable>), Halt> {
        let product = &problem.product;
        let (mut own, shared) =
            (problem.acceptance(&problem.cases[case].own), problem.acceptance(&formulas));
        let all = product.cone(own.roots().chain(shared.roots()), budget)?.latches;
        let given = all.iter().filter(|&&latch| latch < product.given).map(|&v| product.literal(v));
        let latches = product.cone(shared.roots().chain(given), budget)?.latches;
        let base = match &mut self.base {
            Some(base) if base.formulas == formulas && base.latches == latches => base,
            base => {
                let always = Acceptance { always: shared.always, often: Vec::new() };
                let (relation, _) =
                    Relation::default().with(encoding, product, &latches, &always)?;
                let forward = relation.schedule(&encoding.bdds, &encoding.next)?;
                let start = latches.iter().map(|&latch| (encoding.level(product, latch), false));
                let (reached, frontier) = match self.is_forward {
                    true => encoding.bdds.cube(start).map(|start| (start.clone(), start))?,
                    false => (encoding.bdds.constant(true), encoding.bdds.constant(false)),
                };
                base.insert(Base { formulas, latches, relation, forward, reached, frontier })
            }
        };
        let bdds = &encoding.bdds;
        while !bdds.is_false(&base.frontier) {
            let image = base.forward.apply(bdds, base.frontier.clone())?;
            let new = bdds.and_not(&bdds.substitute(&image, &encoding.to_now)?, &base.reached)?;
            (base.reached, base.frontier) = (bdds.or(&base.reached, &new)?, new);
        }
        let more: Vec<Variable> =
            all.iter().copied().filter(|v| base.latches.binary_search(v).is_err()).collect();
        // With its own conditions first, a broken invariant is ruled out before any fairness is read.
        own.often.extend(shared.often);
        let (relation, often) = base.relation.with(encoding, product, &more, &own)?;
        Ok((Fixpoint::new(encoding, relation, often, base.reached.clone())?, all))
    }
}
