//! The games of many sets of a specification's guarantees.
//!
//! Where all guarantees together have the shape GR(1), one solver plays every set.

use super::game::{Player, Solution};
use super::{beside_gr1, gr1, is_realizable};
use crate::effort;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::run::race::{attempt, sprint, Contender};
use crate::run::Task;
use crate::spec::gr1::Gr1;
use crate::spec::Spec;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Subsets<'a> {
    spec: &'a Spec,
    /// Looked for when the first set is asked about.
    shared: Option<Option<Arc<Shared>>>,
}

struct Shared {
    spec: Spec,
    game: Arc<Gr1>,
    /// The parts of the game that are in every set. The first parts are the guarantees.
    always: Bits,
    solver: Mutex<Option<gr1::Solver>>,
}

impl Shared {
    fn of(spec: &Spec) -> Option<Shared> {
        let guarantees = spec.guarantees().iter().map(|guarantee| guarantee.formula);
        let parts =
            Vec::from_iter(guarantees.chain(spec.hard.iter().copied()).chain(spec.ranges()));
        let game = Arc::new(Gr1::of(&spec.demanding(&[]), &parts)?);
        let always = spec.internals().chain(spec.guarantees().len()..parts.len()).collect();
        Some(Shared { spec: spec.clone(), game, always, solver: Mutex::new(None) })
    }

    fn solve(&self, task: &Task, guarantees: &Bits) -> Result<Solution> {
        let mut solver = self.solver.lock().unwrap_or_else(PoisonError::into_inner);
        let solver = match &mut *solver {
            Some(solver) => solver,
            empty => empty.insert(gr1::Solver::new(self.game.clone(), task)?),
        };
        Ok(Solution::new(solver.winner(task, &guarantees.union(&self.always))?, None))
    }
}

impl<'a> Subsets<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Subsets { spec, shared: None }
    }

    /// Whether some machine keeps these guarantees under their assumptions, and the hard formulas.
    pub fn is_realizable(&mut self, task: &Task, guarantees: &Bits) -> Result<bool> {
        let listed = Vec::from_iter(guarantees.iter());
        let Some(shared) = self.shared.get_or_insert_with(|| Shared::of(self.spec).map(Arc::new))
        else {
            return is_realizable(task, &self.spec.demanding(&listed));
        };
        let solution =
            match attempt(task, effort::SUBSET_ALONE, |task| shared.solve(task, guarantees))? {
                Some(solution) => solution,
                None => {
                    let (own, theirs, guarantees) =
                        (shared.clone(), shared.clone(), guarantees.clone());
                    let gr1 = Contender::new(move |task| own.solve(task, &guarantees));
                    let general =
                        beside_gr1(move || theirs.spec.demanding(&listed), Arc::new(|_| false));
                    sprint(task, vec![gr1.expecting(effort::GR1_FIRST_TURN), general])?
                }
            };
        Ok(solution.winner == Player::Controller)
    }
}
