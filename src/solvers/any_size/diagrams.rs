//! The game on BDDs over the letters of the word, for alphabets too large to list.

use super::arena::Arena;
use super::circuit;
use super::hopeful::{with_enough_room, FIRST_NODES, MOST_NODES};
use super::refine::refine;
use super::unrolled::Unrolled;
use crate::budget::Halt;
use crate::check::judge::Judgement;
use crate::error::Result;
use crate::findings::scope::Size;
use crate::lasso::Shape;
use crate::logic::bdd::Bdd;
use crate::machine::Controller;
use crate::run::{Decision, Task};

/// Works through the bounds from 1 up, each with more and more room for its diagrams.
pub struct Deepening {
    /// The controller wins at all bounds up to this one.
    won: usize,
    nodes: usize,
}

impl Default for Deepening {
    fn default() -> Self {
        Deepening { won: 0, nodes: FIRST_NODES }
    }
}

impl Deepening {
    pub fn decide(&mut self, arena: &Arena, task: &Task, verdict_only: bool) -> Result<Decision> {
        while self.won < arena.problem.bound {
            // Counting operations says little about large diagrams, so their room is paid for first.
            task.budget.spend((self.nodes - FIRST_NODES) as u64 / 2)?;
            task.announce(format!("playing the game on diagrams at bound {}", self.won + 1));
            task.measure("tree", [("diagram_bound", self.won + 1)]);
            match self.refute(arena, task, self.won + 1) {
                Ok(Some(decision)) => return Ok(decision),
                Ok(None) => self.won += 1,
                Err(error) if error.halt() == Some(Halt::Full) && self.nodes < MOST_NODES => {
                    task.budget.poll()?;
                    self.nodes *= 8;
                }
                Err(error) => return Err(error),
            }
        }
        task.decided(Size::Any, Decision::Exists);
        if verdict_only {
            return Ok(Decision::Exists);
        }
        task.announce("a machine exists; building it");
        let circuit =
            with_enough_room(&arena.problem, arena.problem.bound, &task.budget, circuit::circuit)?;
        let circuit = circuit.filter(|_| arena.shield.is_none()).ok_or(Halt::NothingFound)?;
        task.confirm(Controller::Circuit(circuit))
    }

    /// The refutation at a bound, unless the controller wins there.
    fn refute(&self, arena: &Arena, task: &Task, bound: usize) -> Result<Option<Decision>> {
        let unrolled = Unrolled::new(&arena.problem, bound, self.nodes, &task.budget)?;
        let mut lives = Vec::new();
        for shape in Shape::of_length(bound) {
            let live = unrolled.live(shape)?;
            if let Some(word) = unrolled.hopeless(shape, &live)? {
                return arena.refuted(task, arena.game(task, false)?, &[word]).map(Some);
            }
            lives.push((shape, live));
        }
        let lost: Vec<Bdd> = lives
            .iter()
            .map(|(shape, live)| {
                unrolled.lost(
                    *shape,
                    live[shape.position(unrolled.first_informed()) - shape.stem].clone(),
                )
            })
            .collect::<Result<_, _>>()?;
        let Some(attractors) = unrolled.attractors(&lost)? else { return Ok(None) };
        let beat = |machine: Controller, _| {
            Ok(Judgement::Loses(vec![unrolled.beat(&machine, &attractors, &lost)?]))
        };
        refine(arena, task, &mut Vec::new(), beat).map(Some)
    }
}
