//! The default engine: the method that settles the question, with others beside it that are often quicker.

use super::bounded_size::optimize;
use super::bounded_size::search::{self, Ladder, Search};
use super::proposals::{is_correct, propose};
use super::{any_size, timers};
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::findings::preference::Origin;
use crate::findings::scope::{Fact, Size};
use crate::machine::Controller;
use crate::run::race::{attempt, in_share_of_time, race, Contender};
use crate::run::{Decision, Task};
use crate::solvers::proposals;
use crate::spec::problem::Subject;

/// Bounded search at the given size. Slack in the size makes its guesses worse, so timers, smaller sizes
/// and local search look for a machine as well, and the tree game looks for a no that holds for any size.
pub fn decide_bounded(task: &Task, states: usize) -> Result<Decision> {
    if let Some(decision) = attempt(task, effort::SEARCH_ALONE.get(), |task| {
        task.by("search", |task| Ok(Search::default().up_to(task, states)?))
    })? {
        return Ok(decision.into());
    }

    let ascending = Contender::resuming(
        || (Search::default(), 1),
        move |(search, size), task| {
            while *size < states {
                match search.run(task, *size)? {
                    Some(machine) => return Ok(Decision::Found(machine)),
                    None => *size += 1,
                }
            }
            Err(Halt::NothingFound.into())
        },
    );
    let any_size =
        Contender::new(move |task| match any_size::decide(&task.alone(), true, Vec::new()) {
            Ok(refuted @ Decision::Impossible(_)) => Ok(refuted),
            Err(error) => Err(error),
            _ => Err(Halt::NothingFound.into()),
        });
    let local = optimize::seeker(
        vec![states.min(4 * effort::QUICK_SIZES.get())],
        task.problem.total.clone(),
    )
    .map(Decision::Found);
    let timers = timers::builder().expecting(effort::TIMERS_FIRST_TURN.get()).map(Decision::Found);
    race(
        task,
        search::contenders(task, states)
            .into_iter()
            .chain([timers, local.by("local"), ascending.by("search"), any_size])
            .collect(),
    )
}

fn ladder() -> Contender<Decision> {
    Contender::resuming(Ladder::default, |ladder, task| {
        Ok(Decision::Found(ladder.climb(task, usize::MAX)?))
    })
    .by("search")
}

/// The tree game, beside timers and small machines. Unless the words are few, its own strategy is built
/// only if they give none.
pub fn decide(task: &Task, verdict_only: bool) -> Result<Decision> {
    let mut rivals = vec![ladder(), timers::builder().map(Decision::Found)];
    if !verdict_only && task.problem.total <= effort::FEW_WORDS.get().into() {
        return any_size::decide(task, false, rivals);
    }
    let verdict = any_size::decide(task, true, vec![timers::prover(), ladder()])?;
    if verdict_only || !matches!(verdict, Decision::Exists) {
        return Ok(verdict);
    }
    task.decided(Size::Any, verdict);
    if let Some(machine) = by_games(task)? {
        return Ok(machine);
    }
    // Where the words can be listed, the tree's strategy is a graph, which can be made smaller.
    if task.problem.total > effort::MANY_WORDS.get().into() {
        rivals.push(Contender::new(timers::storing).by("timers").map(Decision::Found));
    }
    any_size::decide(task, false, rivals)
}

/// A machine that wins every word, from the game on all inputs: as it stands, or else with timers.
fn by_games(task: &Task) -> Result<Option<Decision>> {
    let found =
        || proposals::leader(task).filter(|leader| leader.machine.lost() == Some(0u8.into()));
    in_share_of_time(task, 2, |task| {
        without_bound(task)?;
        match found() {
            Some(_) => Ok(None),
            None => attempt(task, effort::TIMERS.get(), |task| task.by("timers", timers::propose)),
        }
    })?;
    Ok(found().map(|leader| Decision::Found(leader.machine)))
}

pub fn maximize(task: &Task) -> Result<()> {
    optimize::first_machine(task)?;
    let is_open = || !task.is_settled() && task.winnable(task.scope(Size::Any)) != Fact::Refuted;
    if task.problem.total > effort::FEW_WORDS.get().into() && is_open() {
        let verdict = |task: &Task| race(task, vec![timers::prover()]);
        if attempt(task, effort::TIMERS_FIRST_TURN.get(), verdict)?.is_some() {
            by_games(task)?;
        }
    }
    if task.problem.total > effort::MANY_WORDS.get().into() {
        // A time-out in the game should leave something better than a constant machine.
        optimize::explore(task, &[4], effort::LOCAL_SEARCH.get())?;
    }
    if !task.is_settled() {
        any_size::maximize(task)?;
    }
    if task.problem.total > effort::MANY_WORDS.get().into() && !task.is_settled() {
        let iterate = |task: &Task| race(task, vec![optimize::policy::contender(usize::MAX)]);
        attempt(task, effort::OPEN_ENDED.get(), iterate)?;
    }
    optimize::explore(task, &[1, 4, 12], effort::SHRINK.get() / 3)
}

/// Proposes a machine that needs no bound, if the specification is realizable.
pub fn without_bound(task: &Task) -> Result<()> {
    let problem = &task.problem;
    if problem.subject != Subject::Whole || timers::is_realizable(task)? != Fact::Proved {
        return Ok(());
    }
    let aim = problem.keeping(&[], problem.property.clone());
    let confirm = |task: &Task, machine| {
        propose(task, task.judge().confirm_everywhere(machine)?, Origin::Game)
    };
    let ticks =
        if task.size == Size::Any { effort::NO_BOUND.get() } else { effort::NO_BOUND.get() / 20 };
    attempt(task, ticks, |task| confirm(task, timers::small_strategy(task, &aim)?))?;
    if let (Size::AtMost(states), false) = (task.size, is_correct(task)) {
        attempt(task, effort::KEEP_ONE_MORE.get() * 4, |task| {
            let found =
                Search::default().up_to(&task.for_problem(problem.on_all_inputs()), states)?;
            confirm(task, Controller::clone(found.ok_or(Halt::NothingFound)?.controller()))
        })?;
    }
    Ok(())
}
