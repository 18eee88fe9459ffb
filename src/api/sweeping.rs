//! Best rates over many bounds and sizes, where each cell starts from what the others found.

use super::call::Call;
use super::checking::admit;
use super::options::Options;
use super::settling::maximize;
use crate::effort;
use crate::error::{ErrorKind, Result};
use crate::findings::bounds::Bounds;
use crate::findings::numbers::Count;
use crate::findings::outcome::Outcome;
use crate::findings::question::Command;
use crate::findings::scope::{Inputs, Losses, Scope, Size};
use crate::findings::Claim;
use crate::machine::{Controller, Machine};
use crate::spec::problem::Subject;
use crate::spec::Spec;
use std::sync::Arc;

/// Runs [`approx`](crate::approx) on one specification again and again.
///
/// A machine from one cell is a candidate in all that allow its size. Words that every machine of
/// some size loses stay lost for smaller machines and at larger bounds. Cells may come in any order;
/// taking any size first and then growing sizes lets most of them end at once.
#[derive(Debug)]
pub struct Sweep {
    spec: Spec,
    /// What the cells of this sweep have proved.
    proved: Bounds,
    cells: Vec<Cell>,
}

#[derive(Clone, Debug)]
struct Cell {
    bound: usize,
    size: Size,
    machine: Option<Arc<Controller>>,
    /// For a cell of an earlier sweep: what it says that every machine of its size loses.
    hearsay: Losses,
}

impl Cell {
    fn scope(&self) -> Scope {
        Scope { subject: Subject::Whole, size: self.size, inputs: Inputs::Bound(self.bound) }
    }
}

impl Sweep {
    /// A sweep that knows nothing yet.
    pub fn new(spec: Spec) -> Sweep {
        Sweep { spec, proved: Bounds::default(), cells: Vec::new() }
    }

    /// The specification.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The best machine for the bound and the states of `options`.
    pub fn cell(&mut self, options: &Options) -> Result<Outcome> {
        let has_hearsay = self.cells.iter().any(|cell| cell.hearsay != Losses::NONE);
        match self.solve(options) {
            // One false bound discredits the others, and all that was concluded from them.
            Err(error) if error.kind() == ErrorKind::Internal && has_hearsay => {
                self.cells.iter_mut().for_each(|cell| cell.hearsay = Losses::NONE);
                self.proved = Bounds::default();
                self.solve(options)
            }
            result => result,
        }
    }

    fn solve(&mut self, options: &Options) -> Result<Outcome> {
        let mut call = Call::new(Command::Approx, &self.spec, options)?;
        // Most cells end at once, and would spend all their time on this.
        call.question.appraises = false;
        let (scope, proved) = (call.question.scope(), self.proved.clone());
        let applying = self.cells.iter().filter(|cell| scope.is_stricter_than(cell.scope()));
        let strongest = applying.max_by_key(|cell| &cell.hearsay);
        let strongest = strongest.filter(|cell| cell.hearsay > proved.forced(scope)).cloned();
        let fits = |cell: &&Cell| {
            cell.machine.as_ref().is_some_and(|machine| Size::from(machine.states()) <= scope.size)
        };
        let mut near: Vec<&Cell> = self.cells.iter().rev().filter(fits).collect();
        near.sort_by_key(|cell| {
            cell.bound.abs_diff(options.bound) + usize::from(cell.size != scope.size)
        });
        let machines: Vec<Arc<Controller>> = near
            .iter()
            .take(effort::MACHINES_TRIED.get())
            .filter_map(|cell| cell.machine.clone())
            .collect();

        call.record.post(Claim::Earlier(proved));
        let stopped = maximize(&call, move |task| {
            if let Some(cell) = strongest {
                // The record holds the bound against the machine that came with it.
                if let Some(machine) = &cell.machine {
                    let there = task.for_problem(task.problem.at_bound(cell.bound));
                    there.submit(Controller::clone(machine))?;
                }
                task.record.post(Claim::Loses(cell.scope(), cell.hearsay));
            }
            let mut machines = machines.iter().map(|machine| Controller::clone(machine));
            Ok(machines.try_for_each(|machine| task.submit(machine).map(drop))?)
        })?;
        let proved = call.record.read(|findings| findings.bounds().clone());
        let outcome = call.outcome(stopped)?;
        self.proved = proved;
        self.remember(options.bound, options.states, outcome.machine.as_ref(), None);
        Ok(outcome)
    }

    /// Adds a cell from an earlier sweep of the same specification. Its machine is checked again
    /// wherever it is used. Its upper bound is trusted unless that machine, or any other that the
    /// sweep meets, does better.
    pub fn remember(
        &mut self,
        bound: usize,
        states: Option<usize>,
        machine: Option<&Machine>,
        upper_bound: Option<&Count>,
    ) {
        let bound = bound.clamp(1, crate::limits::BOUND);
        let total = self.spec.signals.alphabet().total(bound);
        let upper = upper_bound.map(|upper| &upper.0).filter(|&upper| *upper <= total);
        let hearsay = upper.map_or(Losses::NONE, |upper| Losses::Words(&total - upper));
        let fits = |machine: &&Machine| admit(&self.spec, machine, &Default::default()).is_ok();
        let machine = machine.filter(fits).map(|machine| machine.controller.clone());
        self.cells.push(Cell { bound, size: states.into(), machine, hearsay });
    }
}
