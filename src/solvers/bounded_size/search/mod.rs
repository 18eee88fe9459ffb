//! Bounded size: guess a machine, find words that it loses, add their constraints, repeat.

mod counterexamples;
mod environments;
mod obligations;
mod recurrence;
pub mod row;
mod rows;
pub mod sketch;
mod two_inputs;
mod unrolling;

pub use counterexamples::Counterexamples;

use crate::budget::Halt;
use crate::check::judge::{Judgement, Rated};
use crate::effort;
use crate::error::Result;
use crate::findings::scope::Size;
use crate::lasso::Word;
use crate::machine::environment::Environment;
use crate::machine::Controller;
use crate::run::race::{race, Contender};
use crate::run::{Decision, Task};
use recurrence::Recurrent;
use rustc_hash::FxHashSet;
use sketch::{Numbering, Sketch};

/// Lost words added in each round, at the least.
pub const BATCH: usize = 10;
/// Below this size the solver refutes sooner than points that need different states are found.
const FEWEST_STATES_FOR_POINTS: usize = 5;

/// What has been learned from wrong guesses. It holds for machines of every size.
enum Lesson {
    Win(Word),
    KeepHard(Word),
    Withstand(Environment),
}

/// The solver for one size.
struct Guess {
    sketch: Sketch,
    numbering: Numbering,
    /// How many lessons it has, and how many there were when its numbering was last chosen.
    taught: usize,
    reviewed: usize,
}

/// A search that can be interrupted, resumed, and moved on to another size.
#[derive(Default)]
pub struct Search {
    lessons: Vec<Lesson>,
    blame: Counterexamples,
    distinct: Option<Vec<Recurrent>>,
    guess: Option<Guess>,
    /// Unless it is left to the words to choose one.
    numbering: Option<Numbering>,
    /// Words that may be lost. With any, a size that fails is not refuted.
    excused: FxHashSet<Word>,
}

pub fn decide(task: &Task, states: usize) -> Result<Decision> {
    race(task, contenders(task, states))
}

/// A search for each numbering that is worth trying. Either can be a hundred times quicker.
pub fn contenders(task: &Task, states: usize) -> Vec<Contender<Decision>> {
    let contender = |start: fn() -> Search| {
        Contender::resuming(start, move |search, task| Ok(search.up_to(task, states)?.into()))
            .by("search")
    };
    let has_many_outputs = task.problem.property.outputs >= 3;
    [Some(contender(Search::default)), has_many_outputs.then(|| contender(Search::by_outputs))]
        .into_iter()
        .flatten()
        .collect()
}

impl Search {
    /// A search that numbers states by their outputs, and not along a letter.
    pub fn by_outputs() -> Search {
        Search { numbering: Some(Numbering::ByOutputs), ..Search::default() }
    }

    /// [`Search::run`]. A generous bound would make every constraint large, so the first call gives
    /// small sizes a short try.
    pub fn up_to(&mut self, task: &Task, states: usize) -> Result<Option<Rated>, Halt> {
        let first = self.guess.as_ref().map_or(1, |guess| guess.sketch.states());
        for smaller in
            std::iter::successors(Some(first), |n| Some(2 * n)).take_while(|n| 3 * n <= states)
        {
            let ticks = effort::SMALLER_SIZE_PER_STATE.get() * states as u64;
            let found =
                task.budget.attempt(ticks, |budget| self.run(&task.within(budget), smaller))?;
            if let Some(machine) = found.flatten() {
                return Ok(Some(machine));
            }
        }
        self.run(task, states)
    }

    /// A machine with at most `states` states that wins every word, or `None` if there is none.
    pub fn run(&mut self, task: &Task, states: usize) -> Result<Option<Rated>, Halt> {
        let machine = self.guess_and_check(task, states)?;
        if machine.is_none() && self.numbering == Some(Numbering::TwoInputs) {
            return Err(Halt::NothingFound);
        }
        if self.excused.is_empty() {
            task.decided(Size::AtMost(states), machine.clone().into());
        }
        Ok(machine)
    }

    fn guess_and_check(&mut self, task: &Task, states: usize) -> Result<Option<Rated>, Halt> {
        if self.distinct.is_none() && states >= FEWEST_STATES_FOR_POINTS {
            let points = task.budget.attempt(effort::DISTINCT_POINTS.get(), |budget| {
                recurrence::distinct_points(&task.problem, budget)
            })?;
            self.distinct = Some(points.unwrap_or_default());
        }
        if self.distinct.as_ref().is_some_and(|points| points.len() > states) {
            return Ok(None);
        }
        loop {
            task.announce(format!(
                "searching {states}-state machines against {} counterexamples",
                self.lessons.len()
            ));
            task.count_round("search");
            task.measure("search", [("counterexamples", self.lessons.len())]);
            let sketch = self.sketch(task, states)?;
            task.measure("search", sketch.sat().size());
            if !sketch.sat().solve(&[], &task.budget)? {
                return Ok(None);
            }
            let machine = Controller::Graph(sketch.machine(&task.budget)?);
            match task.judge().judge_but(machine, &self.excused, Counterexamples::CANDIDATES)? {
                Judgement::Passed(machine) => return Ok(Some(machine)),
                Judgement::Breaks(word) => self.lessons.push(Lesson::KeepHard(word)),
                Judgement::Loses(words) => {
                    let worst = self.blame.worst(words, BATCH + self.lessons.len() / 16);
                    self.lessons.extend(worst.into_iter().map(Lesson::Win));
                }
            }
        }
    }

    /// The solver for this size, with all lessons. It starts afresh if they now favour another letter.
    fn sketch(&mut self, task: &Task, states: usize) -> Result<&mut Sketch, Halt> {
        let (budget, count) = (&task.budget, self.lessons.len());
        let numbering = match (&self.numbering, &mut self.guess) {
            (Some(numbering), _) => numbering.clone(),
            (_, Some(guess)) if count <= 2 * guess.reviewed => guess.numbering.clone(),
            (_, guess) => {
                guess.iter_mut().for_each(|guess| guess.reviewed = count);
                Numbering::Along(self.blame.leading_letter())
            }
        };
        self.guess.take_if(|guess| guess.sketch.states() != states || guess.numbering != numbering);
        let Guess { sketch, taught, .. } = match &mut self.guess {
            Some(guess) => guess,
            empty => {
                // Numbering few states this way is not worth giving up a fixed initial state.
                let pinned = self
                    .distinct
                    .as_deref()
                    .filter(|points| 2 * points.len() > states)
                    .unwrap_or_default();
                let sketch = Sketch::new(&task.problem, states, &numbering, pinned, budget)?;
                empty.insert(Guess { sketch, numbering, taught: 0, reviewed: count })
            }
        };
        for lesson in &self.lessons[*taught..] {
            match lesson {
                Lesson::Win(word) => {
                    sketch.wins(word, budget).map(|wins| sketch.sat().clause(&[wins]))?
                }
                Lesson::KeepHard(word) => sketch.require_hard(word, budget)?,
                Lesson::Withstand(environment) => sketch.withstand(environment, budget)?,
            }
            *taught += 1;
        }
        Ok(sketch)
    }
}

/// Looks for a small machine at growing sizes, and moves on from a size that is slow to refute.
#[derive(Default)]
pub struct Ladder {
    search: Search,
    rung: usize,
    /// The effort for each size up to `THOROUGH`, if that is more than it would get anyway.
    patience: u64,
}

impl Ladder {
    const SIZES: [usize; 11] = [1, 2, 3, 4, 5, 6, 8, 11, 15, 20, 26];

    const THOROUGH: usize = 6;

    /// A ladder that insists on the smallest sizes, where a machine is the most useful.
    pub fn patient() -> Ladder {
        Ladder { patience: effort::SMALLEST_SIZES.get(), ..Ladder::default() }
    }

    /// A ladder over machines whose states read just two inputs each, for problems with more.
    pub fn on_two_inputs() -> Ladder {
        let (numbering, distinct) = (Some(Numbering::TwoInputs), Some(Vec::new()));
        Ladder { search: Search { numbering, distinct, ..Search::default() }, ..Ladder::patient() }
    }

    /// A ladder over machines that win all words but these.
    pub fn excusing(excused: FxHashSet<Word>) -> Ladder {
        let search = Search { excused, distinct: Some(Vec::new()), ..Search::default() };
        Ladder { search, ..Ladder::default() }
    }

    /// A machine with fewer than `below` states; [`Halt::NothingFound`] if none is found.
    pub fn climb(&mut self, task: &Task, below: usize) -> Result<Rated> {
        let inputs =
            task.problem.mentioned().iter().filter(|&at| at < task.problem.property.inputs).count();
        if self.search.numbering == Some(Numbering::TwoInputs) && inputs < 2 {
            return Err(Halt::Inapplicable.into());
        }
        while let Some(&states) = Self::SIZES.get(self.rung).filter(|&&states| states < below) {
            let patience = if states <= Self::THOROUGH { self.patience } else { 0 };
            let ticks = effort::ladder_rung(states).max(patience);
            let found = task
                .budget
                .attempt(ticks, |budget| self.search.run(&task.within(budget), states))?;
            if let Some(machine) = found.flatten() {
                return Ok(machine);
            }
            self.rung += 1;
        }
        Err(Halt::NothingFound.into())
    }
}
