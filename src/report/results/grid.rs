//! The cells of one problem, by bound and size.

use super::line::{Cell, Identity, Line, Plan};
use crate::diagnostic::printable;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug)]
pub struct Grid {
    pub identity: Identity,
    planned: BTreeSet<Cell>,
    lines: BTreeMap<Cell, Line>,
}

impl Grid {
    pub fn new(identity: Identity, plan: &Plan) -> Grid {
        Grid { identity, planned: plan.cells().collect(), lines: BTreeMap::new() }
    }

    /// One empty grid for each problem, with every cell that any of its sweeps planned.
    pub fn planned_by<'a>(lines: impl Iterator<Item = &'a Line>) -> Vec<Grid> {
        let mut grids: Vec<Grid> = Vec::new();
        for line in lines {
            let known =
                grids.iter().position(|grid| grid.identity.problem == line.identity.problem);
            let at = known.unwrap_or_else(|| {
                grids.push(Grid::new(line.identity.clone(), &line.plan));
                grids.len() - 1
            });
            grids[at].planned.extend(line.plan.cells().chain([line.cell()]));
        }
        grids
    }

    /// Of two results for one cell, a proof wins, then the higher count, then the later. A cell that
    /// is not planned is left out.
    pub fn add(&mut self, line: Line) {
        let counts = self.identity.on_all_inputs.is_none();
        let merit = |line: &Line| (line.is_proved(), line.count("satisfied").filter(|_| counts));
        let is_beaten = self.lines.get(&line.cell()).is_some_and(|old| merit(old) > merit(&line));
        if self.planned.contains(&line.cell()) && !is_beaten {
            self.lines.insert(line.cell(), line);
        }
    }

    pub fn cell(&self, bound: usize, states: Option<usize>) -> Option<&Line> {
        self.lines.get(&(bound, states))
    }

    pub fn bounds(&self) -> BTreeSet<usize> {
        self.planned.iter().map(|cell| cell.0).collect()
    }

    /// The numbers of states, and last any size.
    pub fn sizes(&self) -> Vec<Option<usize>> {
        let sizes: BTreeSet<usize> = self.planned.iter().filter_map(|cell| cell.1).collect();
        sizes.into_iter().map(Some).chain([None]).collect()
    }

    /// Row by row, as in the table.
    pub fn lines(&self) -> Vec<&Line> {
        let mut lines: Vec<&Line> = self.lines.values().collect();
        lines.sort_by_key(|line| (line.k, line.n.unwrap_or(usize::MAX)));
        lines
    }

    pub fn missing(&self) -> impl Iterator<Item = Cell> + '_ {
        self.planned.iter().copied().filter(|cell| !self.lines.contains_key(cell))
    }

    pub fn name_of(&self, (bound, states): Cell) -> String {
        let bound = if self.identity.on_all_inputs.is_some() {
            String::new()
        } else {
            format!(" k={bound}")
        };
        format!(
            "{}{bound} n={}",
            printable(&self.identity.label()),
            states.map_or("any".to_string(), |states| states.to_string())
        )
    }
}
