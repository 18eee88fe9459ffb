//! Branch and bound over partial machines.
//!
//! Every word runs through the partial machine until it is won, has become hopeless, or needs a
//! transition that is still open. The search decides the transition that most words wait for.
//!
//! Why pruning loses no better machine: a word counts as lost only if no outputs that the machine
//! has can win it any more, or if its run has closed a cycle that violates the formula. Both rest on
//! decided transitions alone, so every completion loses that word too. The losses that are allowed
//! only fall as better machines are found, so what was cut earlier would be cut at the end as well.
//! Once no word waits, all are decided and the open transitions do not matter. Of the unreached states
//! with one output only the first is tried as a target: nothing is decided of them, so swapping two
//! turns the machines of one branch into those of the other.

use super::labelings::{Labelings, Part, SHARES};
use super::residuals::Residuals;
use crate::budget::Halt;
use crate::error::Result;
use crate::findings::scope::Size;
use crate::lasso::all_words;
use crate::limits::deeper;
use crate::logic::bits::Bits;
use crate::logic::table::remembered;
use crate::machine::partial::{Move, Partial};
use crate::machine::Controller;
use crate::run::Task;
use crate::spec::problem::Problem;
use crate::spec::Semantics;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

const OPEN: u8 = u8::MAX;
const MOST_LAYOUTS: usize = 32;
const SHARED_DEPTH: usize = 4;

/// One position of one word. The positions of all words lie in one list.
#[derive(Clone, Copy)]
struct Position {
    letter: u32,
    /// The position that follows.
    next: u32,
    /// The hopeful states there.
    target: u32,
    starts_loop: bool,
}

/// A word on its way.
#[derive(Clone, Copy)]
struct Runner {
    position: u32,
    residual: u32,
    /// The states in which it has begun its loop.
    loop_states: u32,
}

/// What a state does on a letter.
#[derive(Clone, Copy)]
struct Slot {
    target: u8,
    output: u8,
}

/// The positions of all words, and the first of each.
type Layout = (Vec<Position>, Vec<u32>);

/// The parts of the search, which several may work through side by side.
pub type Parts = Arc<Mutex<Option<Labelings>>>;

pub struct Branch {
    states: usize,
    parts: Parts,
    /// The one that is under way.
    part: Option<Part>,
    /// The choices that lead to where that part was interrupted, last first.
    path: Vec<usize>,
    residuals: Option<Residuals>,
    /// For each set of outputs that a machine may have.
    layouts: FxHashMap<u64, Rc<Layout>>,
}

impl Branch {
    pub fn new(states: usize, parts: Parts) -> Self {
        let (part, path, residuals, layouts) = Default::default();
        Branch { states, parts, part, path, residuals, layouts }
    }

    /// The method lists words, letters and outputs, and has no notion of hard formulas.
    pub fn suits(problem: &Problem, states: usize) -> bool {
        let property = &problem.property;
        let outputs =
            property.mentioned().iter().filter(|&signal| signal >= property.inputs).count();
        let listable = property.inputs <= 10
            && property.alphabet().total_within(problem.bound, 200_000).is_some();
        problem.everywhere().is_none() && listable && outputs <= 6 && states <= 32
    }

    /// A Moore machine's outputs are fixed before its transitions. Words that need an output which
    /// it lacks are then lost from the start, and not only once a loop has closed without it.
    ///
    /// Between two parts it gives up its turn, unless it `takes_more`.
    pub fn run(&mut self, task: &Task, takes_more: fn(&Task) -> bool) -> Result<(), Halt> {
        let residuals = match &mut self.residuals {
            Some(residuals) => residuals,
            empty => empty.insert(Residuals::new(&task.problem.property, &task.budget)?),
        };
        residuals.set_budget(&task.budget);
        let (letters, outputs) = (1 << task.problem.property.inputs, residuals.outputs.len());
        let moore = task.problem.semantics == Semantics::Moore;
        let fresh = Labelings::new(
            &task.problem.property,
            &residuals.outputs[..if moore { outputs } else { 1 }],
            self.states,
        );
        let parts = || self.parts.lock().unwrap_or_else(PoisonError::into_inner);
        parts().get_or_insert(fresh);
        loop {
            if self.part.is_none() && !takes_more(task) {
                task.budget.end_turn();
                return Err(Halt::TurnOver);
            }
            let Some((labels, share)) = self.part.take().or_else(|| parts().as_mut()?.take())
            else {
                break;
            };
            self.part = Some((labels.clone(), share));
            let available = if moore {
                labels.iter().fold(0, |set, label| set | 1 << label)
            } else {
                u64::MAX >> (64 - outputs)
            };
            if self.layouts.len() > MOST_LAYOUTS {
                self.layouts.clear();
            }
            let layout = remembered(&mut self.layouts, available, || {
                lay_out(task, residuals, available).map(Rc::new)
            })?;
            let mut descent = Descent {
                task,
                moore,
                letters,
                slots: labels
                    .iter()
                    .flat_map(|&output| vec![Slot { target: OPEN, output }; letters])
                    .collect(),
                waiting: vec![Vec::new(); self.states * letters],
                trail: Vec::new(),
                allowed: allowed_losses(task)?,
                work: 0,
                share,
                top: Vec::new(),
                path: &mut self.path,
                labels: &labels,
                residuals,
                positions: &layout.0,
            };
            let mut lost = 0;
            for &position in &layout.1 {
                lost += u64::from(
                    descent.advance(Runner { position, residual: 0, loop_states: 0 }, 0)?,
                );
            }
            task.budget.spend(1 + layout.1.len() as u64 / 40)?;
            task.count_round("branch");
            task.measure("branch", [("positions", layout.0.len())]);
            if descent.descend(1, lost)? {
                return Ok(());
            }
            (self.part, self.path) = (None, Vec::new());
            parts().iter_mut().for_each(Labelings::finish_one);
        }
        if !parts().as_ref().is_some_and(Labelings::are_all_finished) {
            return Err(Halt::NothingFound);
        }
        // No machine loses as few words as were of interest, unless another method has just found one.
        let (out_of_reach, best) =
            (&task.problem.total - allowed_losses(task)?, task.standing().satisfied().cloned());
        task.bound_above(
            Size::AtMost(self.states),
            &(out_of_reach - 1u8).max(best.unwrap_or_default()),
        );
        Ok(())
    }
}

fn lay_out(task: &Task, residuals: &mut Residuals, available: u64) -> Result<Layout, Halt> {
    let property = &task.problem.property;
    residuals.hope_with(available)?;
    let (mut positions, mut starts) = (Vec::new(), Vec::new());
    for word in all_words(&property.alphabet(), task.problem.bound) {
        task.budget.spend(1)?;
        let (first, shape, own) = (positions.len(), word.shape(), residuals.positions(&word)?);
        starts.push(first as u32);
        positions.extend(own.iter().enumerate().map(|(at, &(letter, _))| {
            let next = shape.position(at + 1);
            Position {
                letter,
                next: (first + next) as u32,
                target: own[next].1,
                starts_loop: at == shape.stem,
            }
        }));
    }
    Ok((positions, starts))
}

struct Descent<'a> {
    task: &'a Task,
    moore: bool,
    letters: usize,
    /// All zero for a Mealy machine.
    labels: &'a [u8],
    /// By state and letter.
    slots: Vec<Slot>,
    /// The words that wait for each slot. Those of a Moore machine have already seen its output.
    waiting: Vec<Vec<Runner>>,
    /// The slots that words were added to, for undoing.
    trail: Vec<u32>,
    /// A machine that loses more is of no interest.
    allowed: u64,
    work: u64,
    /// Of the nodes at [`SHARED_DEPTH`], it goes below those whose choices give this number.
    share: usize,
    /// The choices so far, down to that depth.
    top: Vec<usize>,
    /// Where an interrupted descent goes on: the choice at each depth, the deepest first.
    path: &'a mut Vec<usize>,
    residuals: &'a mut Residuals,
    positions: &'a [Position],
}

impl Descent<'_> {
    /// Tries all ways to complete a machine that has reached the states in the set `used` and has lost `lost` words.
    /// True once the task is settled.
    fn descend(&mut self, used: u32, lost: u64) -> Result<bool, Halt> {
        if lost > self.allowed {
            return Ok(false);
        }
        let open = (0..self.slots.len()).filter(|&slot| self.slots[slot].target == OPEN);
        let busiest = open
            .rev()
            .max_by_key(|&slot| self.waiting[slot].len())
            .filter(|&slot| !self.waiting[slot].is_empty());
        let resumed = self.path.pop();
        if busiest.is_none() || self.work > 20_000 && resumed.is_none() {
            self.task.budget.spend(std::mem::take(&mut self.work) / 40)?;
            if busiest.is_none() {
                self.task.submit(self.machine()?)?;
            }
            self.allowed = allowed_losses(self.task)?;
            if self.task.is_settled() {
                return Ok(true);
            }
        }
        let Some(slot) = busiest else { return Ok(false) };
        let (mark, outputs) = (self.trail.len(), self.residuals.outputs.len());
        // States that are not yet reached and have the same label are interchangeable.
        let labels = self.labels;
        let is_distinct = |&state: &usize| {
            state <= 1 || used >> (state - 1) & 1 == 1 || labels[state - 1] != labels[state]
        };
        let own = self.slots[slot].output;
        let shown = if self.moore { own..own + 1 } else { 0..outputs as u8 };
        let targets = (0..labels.len()).rev().filter(is_distinct);
        let choices = targets.flat_map(|target| {
            shown.clone().map(move |output| Slot { target: target as u8, output })
        });
        for (at, choice) in choices.enumerate().skip(resumed.unwrap_or(0)) {
            self.slots[slot] = choice;
            let is_top = self.top.len() < SHARED_DEPTH;
            self.top.extend(is_top.then_some(at));
            let is_ours = !is_top
                || self.top.len() < SHARED_DEPTH
                || self.top.iter().fold(0, |code, at| 3 * code + at) % SHARES == self.share;
            let used = used | 1 << choice.target;
            if is_ours && self.try_slot(slot, used, lost).inspect_err(|_| self.path.push(at))? {
                return Ok(true);
            }
            self.top.truncate(self.top.len() - usize::from(is_top));
            self.path.clear();
            self.undo(mark);
        }
        self.slots[slot].target = OPEN;
        Ok(false)
    }

    /// Lets the words pass a slot that has just been decided, and goes on from there.
    fn try_slot(&mut self, slot: usize, used: u32, mut lost: u64) -> Result<bool, Halt> {
        for at in 0..self.waiting[slot].len() {
            lost += u64::from(self.resume(self.waiting[slot][at], slot)?);
            if lost > self.allowed {
                return Ok(false);
            }
        }
        deeper(|| self.descend(used, lost))
    }

    fn undo(&mut self, mark: usize) {
        for slot in self.trail.drain(mark..) {
            self.waiting[slot as usize].pop();
        }
    }

    fn event(&self, letter: u32, slot: Slot) -> u32 {
        letter * self.residuals.outputs.len() as u32 + u32::from(slot.output)
    }

    /// Shows a word the output of a slot. True if that makes it hopeless.
    #[inline(always)]
    fn show(&mut self, runner: &mut Runner, slot: Slot) -> Result<bool, Halt> {
        let here = self.positions[runner.position as usize];
        runner.residual = self.residuals.after(runner.residual, self.event(here.letter, slot))?;
        runner.position = here.next;
        Ok(!self.residuals.meets(runner.residual, here.target)?)
    }

    /// Lets a word pass the slot that it waited for. True if it is then lost.
    #[inline(always)]
    fn resume(&mut self, mut runner: Runner, slot: usize) -> Result<bool, Halt> {
        let slot = self.slots[slot];
        Ok(!self.moore && self.show(&mut runner, slot)?
            || self.advance(runner, slot.target.into())?)
    }

    /// Runs a word until it is decided or has to wait. True if it is lost.
    #[inline(always)]
    fn advance(&mut self, mut runner: Runner, mut state: usize) -> Result<bool, Halt> {
        loop {
            self.work += 1;
            let here = self.positions[runner.position as usize];
            if here.starts_loop {
                if runner.loop_states >> state & 1 == 1 {
                    return self.loses_cycle(runner, state);
                }
                runner.loop_states |= 1 << state;
            }
            let at = state * self.letters + here.letter as usize;
            let slot = self.slots[at];
            if (self.moore || slot.target != OPEN) && self.show(&mut runner, slot)? {
                return Ok(true);
            }
            if slot.target == OPEN {
                self.waiting[at].push(runner);
                self.trail.push(at as u32);
                return Ok(false);
            }
            state = slot.target.into();
        }
    }

    /// Whether the cycle that a word has closed violates what remains of the formula.
    #[inline(always)]
    fn loses_cycle(&mut self, runner: Runner, first_state: usize) -> Result<bool, Halt> {
        let (positions, slots, letters) = (self.positions, &self.slots, self.letters);
        let outputs = self.residuals.outputs.len() as u32;
        let mut at = Some((runner.position, first_state));
        let events = std::iter::from_fn(move || {
            let (position, state) = at?;
            let here = positions[position as usize];
            let slot = slots[state * letters + here.letter as usize];
            at = Some((here.next, slot.target.into()))
                .filter(|&next| next != (runner.position, first_state));
            Some((here.letter * outputs + u32::from(slot.output)) as u16)
        });
        self.work += 4;
        let accepting = self.residuals.accepting(events)?;
        Ok(!self.residuals.meets(runner.residual, accepting)?)
    }

    fn machine(&self) -> Result<Controller, Halt> {
        let property = &self.task.problem.property;
        let inputs: Vec<usize> = (0..property.inputs).collect();
        let mut partial = Partial {
            letters: (0..self.letters as u64).map(|code| Bits::spread(code, &inputs)).collect(),
            ..Partial::default()
        };
        for row in self.slots.chunks(self.letters) {
            let to_move = |(letter, slot): (u32, &Slot)| Move {
                letter,
                output: partial
                    .outputs
                    .add(self.residuals.outputs[usize::from(slot.output)].clone())
                    as u32,
                target: slot.target.into(),
            };
            let moves =
                (0..).zip(row).filter(|(_, slot)| slot.target != OPEN).map(to_move).collect();
            partial.states.push(moves);
        }
        partial
            .complete(property.inputs, property.outputs, &self.task.budget)
            .map(Controller::Graph)
    }
}

/// The most words that a machine may lose and still be of interest.
pub fn allowed_losses(task: &Task) -> Result<u64, Halt> {
    let standing = task.standing();
    let better = standing.satisfied().map(|count| count + 1u8);
    let needed =
        better.max(standing.target.clone()).unwrap_or_default().min(task.problem.total.clone());
    u64::try_from(&task.problem.total - needed).map_err(|_| Halt::Inapplicable)
}
