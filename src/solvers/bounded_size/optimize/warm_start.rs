//! Machines that may reach the ceiling at once, where local search would take long to come upon them.

use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::findings::scope::{Fact, Size};
use crate::lasso::Word;
use crate::machine::Controller;
use crate::run::race::{attempt, Contender};
use crate::run::Task;
use crate::solvers::any_size::AvoidableLosses;
use crate::solvers::bounded_size::search::sketch::{Numbering, Sketch};
use crate::solvers::bounded_size::search::Ladder;
use crate::solvers::{proposals, timers};
use rustc_hash::FxHashSet;

/// The fewest words that a round adds.
const BATCH: usize = 24;

fn conclude(task: &Task) -> Result<()> {
    task.is_settled().then_some(()).ok_or(Halt::NothingFound.into())
}

/// A machine that wins every word by timers.
pub fn timers() -> Contender<()> {
    let is_open = |task: &Task| task.winnable(task.scope(task.size)) != Fact::Refuted;
    timers::builder().map(drop).only_while(is_open).limited(effort::TIMERS.get())
}

/// A machine that keeps what can be kept. Where the other guarantees fail only on words that are hopeless
/// anyway, no machine does better.
pub fn for_kept_guarantees(states: usize) -> Contender<()> {
    let turn = move |(kept, ladders): &mut (Option<Vec<usize>>, [Ladder; 2]), task: &Task| {
        let task = &task.alone();
        let kept = match kept {
            Some(kept) => kept,
            empty => empty.insert(proposals::keep_more(
                task,
                Vec::new(),
                effort::KEEP_ONE_MORE.get(),
                proposals::can_keep,
            )?),
        };
        let problem = task.problem.with_just(task.problem.kept(kept));
        let alone = task.for_problem(problem.at_bound(problem.bound.min(2)).on_all_inputs());
        for ladder in ladders.iter_mut().filter(|_| !kept.is_empty()) {
            if let Some(machine) = attempt(&alone, u64::MAX, |task| ladder.climb(task, states + 1))?
            {
                task.submit(Controller::clone(machine.controller()))?;
                break;
            }
        }
        conclude(task)
    };
    Contender::resuming(|| (None, [Ladder::on_two_inputs(), Ladder::default()]), turn)
        .limited(effort::SEED.get())
}

/// The game's own machine for what can be kept. With very many letters no search finds one, and a
/// machine that keeps nothing loses nearly every word.
pub fn kept_by_game() -> Contender<()> {
    let turn = |task: &Task| {
        let task = &task.alone();
        let kept = proposals::keep_more(
            task,
            Vec::new(),
            effort::KEEP_ONE_MORE.get(),
            proposals::can_keep,
        )?;
        let machine = timers::small_strategy(task, &task.problem.kept(&kept))?;
        if Size::from(machine.states()) <= task.size {
            task.submit(machine)?;
        }
        conclude(task)
    };
    Contender::new(turn).expecting(effort::SEED.get()).limited(effort::SEED.get())
}

/// A machine that wins every hopeful word, at growing sizes.
pub fn for_hopeful_words(states: usize) -> Contender<()> {
    let start = || Search { states: 1, avoidable: None, sketch: None, words: Vec::new() };
    Contender::resuming(start, move |search, task| search.run(task, states))
}

struct Search {
    states: usize,
    avoidable: Option<AvoidableLosses>,
    /// With how many of the words it has.
    sketch: Option<(Sketch, usize)>,
    words: Vec<Word>,
}

impl Search {
    fn run(&mut self, task: &Task, most: usize) -> Result<()> {
        let (problem, budget) = (&*task.problem, &task.budget);
        let hopeless =
            task.record.read(|findings| findings.bounds().hopeless(task.scope(Size::Any)));
        let is_refuted =
            hopeless.is_some_and(|lost| task.standing().upper < Some(&problem.total - lost));
        if problem.everywhere().is_some() || is_refuted {
            return Err(Halt::Inapplicable.into());
        }
        let avoidable = match &mut self.avoidable {
            Some(avoidable) => avoidable,
            empty => empty.insert(AvoidableLosses::new(problem, budget)?),
        };
        while self.states <= most && !task.is_settled() {
            task.announce(format!(
                "searching {}-state machines that win every hopeful word",
                self.states
            ));
            let (sketch, taught) = match &mut self.sketch {
                Some(sketch) => sketch,
                empty => empty.insert((
                    Sketch::new(
                        problem,
                        self.states,
                        &Numbering::Along(Default::default()),
                        &[],
                        budget,
                    )?,
                    0,
                )),
            };
            for word in &self.words[*taught..] {
                sketch.wins(word, budget).map(|wins| sketch.sat().clause(&[wins]))?;
                *taught += 1;
            }
            if !sketch.sat().solve(&[], budget)? {
                (self.states, self.sketch) = (self.states + 1, None);
                continue;
            }
            let machine = Controller::Graph(sketch.machine(budget)?);
            let lost = avoidable.of(
                &machine,
                (BATCH + self.words.len() / 3, &FxHashSet::default()),
                budget,
            )?;
            if lost.is_empty() {
                let wins = &problem.total
                    - task
                        .judge()
                        .checker(&machine)
                        .count_lost(Default::default(), u64::MAX)?
                        .remove(0);
                return task.confirm_optimum(machine, Size::Any, &wins);
            }
            self.words.extend(lost);
        }
        conclude(task)
    }
}
