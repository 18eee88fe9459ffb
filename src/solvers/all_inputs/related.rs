//! Many questions on one specification: the games of its parts and variants, and what holds on its runs.
//!
//! Where the specification has the shape GR(1), one solver answers all that have it too. A function that builds a
//! formula is given a copy of the specification's store.

use super::game::{Player, Solution};
use super::gr1::runs::Runs;
use super::{beside_gr1, exact, gr1, is_realizable};
use crate::effort;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op, Signal};
use crate::run::race::{attempt, sprint};
use crate::run::Task;
use crate::spec::gr1::{Gr1, Rules};
use crate::spec::property::Property;
use crate::spec::{Body, Spec};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Shared = Arc<Mutex<gr1::Solver>>;

pub struct Related<'a> {
    spec: &'a Spec,
    runs: Option<Runs>,
    /// Looked for when the first question is asked.
    shared: Option<Option<Shared>>,
}

fn lock(shared: &Shared) -> MutexGuard<'_, gr1::Solver> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Related<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Related { spec, runs: None, shared: None }
    }

    /// The first parts of its game are the guarantees, and the rest are the hard formulas and the ranges.
    fn shared(&mut self, task: &Task) -> Result<Option<Shared>> {
        if self.shared.is_none() {
            let (spec, guarantees) =
                (self.spec, self.spec.guarantees().iter().map(|own| own.formula));
            let parts =
                Vec::from_iter(guarantees.chain(spec.hard.iter().copied()).chain(spec.ranges()));
            let game = Gr1::of(&spec.demanding(&[]), &parts)
                .filter(|_| matches!(spec.body, Body::Formula(..)));
            let solver = game.map(|game| gr1::Solver::new(game, task)).transpose()?;
            self.shared = Some(solver.map(|solver| Arc::new(Mutex::new(solver))));
        }
        Ok(self.shared.clone().flatten())
    }

    /// Whether the controller wins a game: that of some `forms` if there are any, and that of a property.
    fn wins(
        &mut self,
        task: &Task,
        forms: impl FnOnce(&mut Gr1) -> Option<Vec<Rules>>,
        property: impl FnOnce() -> Property,
    ) -> Result<bool> {
        let with_forms =
            |shared: Shared| Some((forms(&mut lock(&shared).arena.gr1)?, shared.clone()));
        let Some((forms, shared)) = self.shared(task)?.and_then(with_forms) else {
            return is_realizable(task, &property());
        };
        let solve = move |task: &Task| Ok(Solution::new(lock(&shared).winner(task, &forms)?, None));
        let solution = match attempt(task, effort::SUBSET_ALONE.get(), &solve)? {
            Some(solution) => solution,
            None => sprint(
                task,
                vec![exact::leading(solve), beside_gr1(property(), Arc::new(|_| false))],
            )?,
        };
        Ok(solution.winner == Player::Controller)
    }

    /// Whether some machine keeps these guarantees under their assumptions, and the hard formulas.
    pub fn is_realizable(&mut self, task: &Task, guarantees: &Bits) -> Result<bool> {
        let (spec, chosen) = (self.spec, guarantees.union(&self.spec.internals().collect()));
        let is_chosen = |part: usize| chosen.get(part) || part >= spec.guarantees().len();
        self.wins(
            task,
            |gr1| Some(gr1.games(is_chosen)),
            || spec.demanding(&Vec::from_iter(guarantees.iter())),
        )
    }

    /// Whether some machine satisfies another formula.
    pub fn is_winnable(
        &mut self,
        task: &Task,
        build: impl Fn(&mut Ltl) -> Formula,
    ) -> Result<bool> {
        let forms = |gr1: &mut Gr1| {
            let f = build(&mut gr1.ltl);
            gr1.games_of(f)
        };
        let spec = self.spec;
        self.wins(task, forms, || spec.property_of(&build))
    }

    /// Whether some correct machine keeps an output false for ever. `whole` is all that it must satisfy.
    pub fn can_do_without(
        &mut self,
        task: &Task,
        whole: &Property,
        output: Signal,
    ) -> Result<bool> {
        let forms = |gr1: &mut Gr1| {
            Some(
                gr1.games(|_| true)
                    .into_iter()
                    .map(|rules| gr1.without_output(rules, output))
                    .collect(),
            )
        };
        let also_idle = |ltl: &mut Ltl| {
            let is_false = ltl.literal(output, false);
            let always = ltl.add(Op::Globally(is_false));
            ltl.and([whole.roots[0], always])
        };
        self.wins(task, forms, || whole.derived(also_idle))
    }

    /// Whether a claim holds on every run that satisfies the `chosen` among `all`, which must be the same in each
    /// call. They are formulas of `base`, whose store is the specification's unless that is an automaton.
    pub fn follows(
        &mut self,
        task: &Task,
        (all, chosen): (&[Formula], &Bits),
        claim: impl Fn(&mut Ltl) -> Formula,
        base: &Property,
    ) -> Result<bool> {
        if let Some(shared) = self.shared(task)? {
            let arena = &mut lock(&shared).arena;
            let runs = self.runs.get_or_insert_with(|| Runs::new(&mut arena.gr1, all));
            let claim = claim(&mut arena.gr1.ltl);
            if let Some(answer) = runs.follows(arena, task, chosen, claim)? {
                return Ok(answer);
            }
        }
        let exception = base.derived(|ltl| {
            let claim = claim(ltl);
            let fails = ltl.not(&claim);
            ltl.and(chosen.iter().map(|at| all[at]).chain([fails]))
        });
        // A player who sets all signals wins exactly if there is a run.
        Ok(!is_realizable(task, &exception.with_inputs(0))?)
    }
}
