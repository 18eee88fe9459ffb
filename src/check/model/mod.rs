//! Model checking: whether a machine satisfies a property on every input word.
//!
//! The negated property is split into cases, each formula of a case becomes a monitor beside the
//! machine, and methods take turns to find an accepting run of a case or to show that it has none.
//! Nothing here is shared with a solver but the gates, the diagrams and the SAT solver.

mod bounded;
mod cases;
mod diagrams;
mod encoding;
mod explicit;
mod fixpoint;
mod formula;
mod induction;
mod monitor;
mod order;
mod problem;
mod product;
mod relation;

use crate::budget::{Budget, Halt};
use crate::effort;
use crate::lasso::Word;
use crate::logic::aig::Aig;
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;
use crate::ltl::{Ltl, Op};
use crate::machine::Controller;
use crate::spec::atoms::Atoms;
use crate::spec::property::Property;
use crate::spec::Semantics;
use crate::turns::{Pace, Turns};
use bounded::Unrolling;
use diagrams::Diagrams;
use encoding::Encoding;
use explicit::Listing;
use induction::{Hints, Induction};
use problem::Problem;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Method {
    Listing,
    Forward,
    Lazy,
    Induction,
    Unrolling,
}

/// The methods in their order, with their shares of a round. A tick of the diagrams takes about five
/// times as long as one of the others, so they get most of the time.
const SHARES: [(Method, u64); 5] = [
    // Machines of a few hundred states with dense logic (lift, full_arbiter, and suite `deploy`).
    (Method::Listing, 20),
    // Wide machines with a latch for each client (simple_arbiter, collector).
    (Method::Forward, 4),
    // Counter-strategies that need few of a thousand conjuncts (simple_arbiter_unreal2).
    (Method::Lazy, 1),
    // Invariants of wide logic, whatever the variable order (mux, nary_latch).
    (Method::Induction, 4),
    // Short violations by a machine that is too large for the rest.
    (Method::Unrolling, 1),
];

/// An input word on which the machine violates the property, if there is any.
pub fn violation(
    property: &Property,
    controller: &Controller,
    budget: &Budget,
) -> Result<Option<Word>, Halt> {
    take_turns(
        &Problem::new(&property.timed(), controller, budget)?,
        &SHARES,
        effort::CHECK_FIRST_TURN.get(),
        budget,
    )
}

/// Whether a machine satisfies the property on all inputs and, if it `moves_first`, never reacts to an
/// input in the same step.
pub fn is_winning(
    property: &Property,
    controller: &Controller,
    moves_first: bool,
    budget: &Budget,
) -> Result<bool, Halt> {
    let reacts_too_soon = moves_first && reacts_at_once(&*controller.circuit(budget)?, budget)?;
    Ok(!reacts_too_soon && violation(property, controller, budget)?.is_none())
}

/// Whether a machine that should be a Moore machine reads the input of the step.
pub fn reacts_too_soon(
    controller: &Controller,
    semantics: Semantics,
    budget: &Budget,
) -> Result<bool, Halt> {
    match controller {
        _ if semantics == Semantics::Mealy => Ok(false),
        Controller::Graph(graph) => Ok(graph.mealy_state().is_some()),
        Controller::Circuit(circuit) => reacts_at_once(circuit, budget),
    }
}

/// Whether in some reachable state the outputs of a circuit depend on the current input.
pub fn reacts_at_once(circuit: &Circuit, budget: &Budget) -> Result<bool, Halt> {
    // A machine that reads a second letter, and tells whether the outputs would be the same on it.
    let (mut gates, inputs) = (Aig::default(), 2 * circuit.inputs);
    let (letters, latches) = (gates.fresh(inputs), gates.fresh(circuit.latches()));
    let (outputs, next) = circuit.step(&mut gates, &latches, &letters[..circuit.inputs]);
    let (others, _) = circuit.step(&mut gates, &latches, &letters[circuit.inputs..]);
    let same = gates.equal(&outputs, &others);
    let comparing = Controller::Circuit(Circuit::new(&gates, inputs, &next, &[same]));
    let mut ltl = Ltl::default();
    let same = ltl.literal(inputs, true);
    let always_same = ltl.add(Op::Globally(same));
    let property = Property::new(Atoms::plain(inputs, 1), ltl, always_same);
    Ok(violation(&property, &comparing, budget)?.is_some())
}

/// Gives the methods turns of doubling length, in which each works through the open cases.
fn take_turns(
    problem: &Problem,
    shares: &[(Method, u64)],
    ticks: u64,
    budget: &Budget,
) -> Result<Option<Word>, Halt> {
    let mut open: BTreeSet<usize> = (0..problem.cases.len()).collect();
    let (mut work, mut given_up) = (Work::default(), FxHashSet::default());
    let paced = |&(method, share): &(Method, u64)| (method, Pace::doubling(ticks * share));
    let mut turns = Turns::from_iter(shares.iter().map(paced));
    while let Some(&first) = open.first() {
        let is_hopeless = shares.iter().all(|&(method, _)| given_up.contains(&(method, first)));
        let turn = turns.next(budget).filter(|_| !is_hopeless).ok_or(Halt::Full)?;
        for case in open.clone() {
            if given_up.contains(&(turn.job, case)) {
                continue;
            }
            match work.decide(problem, turn.job, case, &turn.budget) {
                Ok(Some(word)) => return Ok(Some(word)),
                Ok(None) => _ = open.remove(&case),
                Err(limit @ Halt::Limit(_)) => return Err(limit),
                Err(Halt::TurnOver) => break,
                Err(_) => _ = given_up.insert((turn.job, case)),
            }
        }
        if !open.is_empty() {
            turns.again(turn, budget)?;
        }
    }
    Ok(None)
}

/// What the methods keep from turn to turn. Each part is made when it is first needed.
#[derive(Default)]
struct Work {
    listing: Option<(usize, Listing)>,
    encoding: Option<((), Encoding)>,
    diagrams: [Option<Diagrams>; 2],
    induction: Option<(usize, Induction)>,
    hints: Hints,
    unrolling: Option<((), Unrolling)>,
}

/// What `slot` holds for `key`, after making it if need be.
fn resume<K: PartialEq, T>(
    slot: &mut Option<(K, T)>,
    key: K,
    make: impl FnOnce() -> Result<T, Halt>,
) -> Result<&mut T, Halt> {
    let kept = slot.take().filter(|kept| kept.0 == key).map(|kept| kept.1);
    Ok(&mut slot.insert((key, kept.map_or_else(make, Ok)?)).1)
}

impl Work {
    /// A violating word, or `None` if there is none in this case.
    fn decide(
        &mut self,
        problem: &Problem,
        method: Method,
        case: usize,
        budget: &Budget,
    ) -> Result<Option<Word>, Halt> {
        match method {
            Method::Listing => {
                let make = || Listing::new(problem, case, budget);
                let verdict = resume(&mut self.listing, case, make)?.decide(problem, budget);
                self.listing.take_if(|_| verdict != Err(Halt::TurnOver));
                verdict
            }
            Method::Forward | Method::Lazy => {
                let encoding = resume(&mut self.encoding, (), || Encoding::new(problem, budget))?;
                let is_forward = method == Method::Forward;
                let slot = &mut self.diagrams[usize::from(is_forward)];
                let diagrams = slot.get_or_insert_with(|| Diagrams::new(is_forward));
                diagrams.decide(problem, encoding, case, budget)
            }
            Method::Induction => {
                let make = || Induction::new(problem, case, &self.hints, budget);
                self.hints = resume(&mut self.induction, case, make)?.prove(budget)?;
                Ok(None)
            }
            Method::Unrolling => {
                let make = || Unrolling::new(problem, budget);
                resume(&mut self.unrolling, (), make)?.find(problem, budget).map(Some)
            }
        }
    }
}

#[cfg(test)]
mod tests;
