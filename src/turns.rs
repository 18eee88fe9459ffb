//! The scheduler: jobs take turns by effort, so that a hard one holds up no other and a run is the same every time.

use crate::budget::{Budget, Halt};
use std::collections::VecDeque;

/// How long the turns of a job are.
#[derive(Clone, Copy)]
pub struct Pace {
    ticks: u64,
    /// The next turn is so many times as long, and longer by the step.
    growth: u64,
    step: u64,
    /// The least and the most for each turn after the first.
    later: [u64; 2],
}

impl Pace {
    /// For a job that keeps much of its work from turn to turn.
    pub fn doubling(ticks: u64) -> Pace {
        Pace { ticks, growth: 2, step: 0, later: [1, u64::MAX] }
    }

    /// For a job that starts over, and so wastes a third of its last turn in all before it.
    pub fn quadrupling(ticks: u64) -> Pace {
        Pace { growth: 4, ..Pace::doubling(ticks) }
    }

    /// For a job that loses nothing between turns. Each is longer by the first, up to `longest`. So the first turns are
    /// the shares of a short run, and the longest those of a long one.
    pub fn steady(ticks: u64, longest: u64) -> Pace {
        Pace { ticks, growth: 1, step: ticks, later: [1, longest.max(1)] }
    }

    /// The same, after one turn of another length.
    pub fn after(self, ticks: u64) -> Pace {
        Pace { ticks, later: [self.ticks, self.later[1]], ..self }
    }

    fn grown(self) -> Pace {
        let ticks = self.ticks.saturating_mul(self.growth).saturating_add(self.step);
        Pace { ticks: ticks.max(self.later[0]).min(self.later[1]), ..self }
    }
}

pub struct Turn<J> {
    pub job: J,
    pub pace: Pace,
    pub budget: Budget,
}

/// The jobs that wait, in their order.
pub struct Turns<J>(VecDeque<(J, Pace)>);

impl<J> FromIterator<(J, Pace)> for Turns<J> {
    fn from_iter<I: IntoIterator<Item = (J, Pace)>>(jobs: I) -> Self {
        Turns(jobs.into_iter().collect())
    }
}

impl<J> Turns<J> {
    /// Takes out the next job. The last one gets all of the budget.
    pub fn next(&mut self, budget: &Budget) -> Option<Turn<J>> {
        let (job, pace) = self.0.pop_front()?;
        let budget =
            if self.0.is_empty() { budget.clone() } else { budget.with_effort(pace.ticks) };
        Some(Turn { job, pace, budget })
    }

    /// Takes back a job that has no result, and says whether it will get another turn. It does not if it ended before
    /// its turn did. If the whole `budget` has ended, the job is the first again.
    pub fn again(&mut self, turn: Turn<J>, budget: &Budget) -> Result<bool, Halt> {
        if let Err(halt) = budget.poll() {
            self.first(turn.job, turn.pace);
            return Err(halt);
        }
        let is_unfinished = turn.budget.poll().is_err();
        self.0.extend(is_unfinished.then_some((turn.job, turn.pace.grown())));
        Ok(is_unfinished)
    }

    /// Adds a job before all others.
    pub fn first(&mut self, job: J, pace: Pace) {
        self.0.push_front((job, pace));
    }

    pub fn jobs(&self) -> impl Iterator<Item = &J> {
        self.0.iter().map(|own| &own.0)
    }

    pub fn retain(&mut self, mut is_wanted: impl FnMut(&J) -> bool) {
        self.0.retain(|own| is_wanted(&own.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The jobs and the lengths of their turns, where each needs so much in one turn.
    fn played(jobs: [(u64, Pace); 2]) -> Vec<(u64, u64)> {
        let (budget, mut turns, mut log) = (Budget::new(), Turns::from_iter(jobs), Vec::new());
        while let Some(turn) = turns.next(&budget).filter(|_| log.len() < 8) {
            log.push((turn.job, turn.budget.effort_left()));
            _ = turn.budget.spend(turn.job);
            turns.again(turn, &budget).unwrap();
        }
        log
    }

    #[test]
    fn turns_grow_by_their_pace_and_the_last_job_has_no_limit() {
        let log = played([(30, Pace::quadrupling(2)), (99, Pace::doubling(10).after(1))]);
        assert_eq!(log, [(30, 2), (99, 1), (30, 8), (99, 10), (30, 32), (99, u64::MAX)]);
        let log = played([(50, Pace::steady(2, 5)), (99, Pace::steady(1, 1))]);
        assert_eq!(Vec::from_iter(log.iter().map(|own| own.1)), [2, 1, 4, 1, 5, 1, 5, 1]);
    }
}
