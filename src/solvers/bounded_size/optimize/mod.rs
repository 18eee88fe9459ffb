//! The best machine of a bounded size: local search from below, complete methods from above.

mod branch;
pub mod breaches;
mod cores;
mod labelings;
mod local;
pub mod mutations;
pub mod policy;
mod residuals;
mod warm_start;

use super::search::Search;
use crate::budget::{Halt, Stop};
use crate::check::judge::Rated;
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::scope::Size;
use crate::logic::bits::Bits;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::race::{attempt, in_most_of_time, lanes, race, Contender};
use crate::run::Task;
use crate::solvers::any_size::arena::{Arena, FEW_INPUTS};
use crate::solvers::any_size::weighted;
use crate::solvers::engine::Engine;
use branch::Branch;
use cores::Cores;
use local::Local;
use num_bigint::BigUint;
use std::sync::atomic::AtomicBool;
use std::sync::Arc;

/// Each search has its own tables, and the parts that they share are few.
const MOST_BRANCHES: usize = 8;

/// Posts machines with at most `states` states and bounds on them, until the task is settled or,
/// for very many words or `Local` alone, until the effort is spent.
pub fn maximize(task: &Task, states: usize, engine: Engine) -> Result<()> {
    if task.problem.everywhere().is_none() {
        first_machine(task)?;
    } else if let Some(machine) =
        Search::default().run(&task.for_problem(task.problem.hard_alone()), states)?
    {
        task.submit(Controller::clone(machine.controller()))?;
    }
    let team = Team { states, is_short: Arc::default(), parts: Arc::default() };
    let contenders = match engine {
        Engine::Local => vec![team.local()],
        Engine::MaxSat => vec![team.cores(Cores::run)],
        Engine::Branch if !Branch::suits(&task.problem, states) => {
            return Err(Error::unsupported("the `branch` engine takes at most 6 outputs, 10 inputs, 32 states and 200000 words")
                .help("use --engine maxsat, or the default"));
        }
        Engine::Branch => {
            (0..task.threads.min(MOST_BRANCHES)).map(|_| team.branch(|_| true)).collect()
        }
        _ => team.all(task, engine)?,
    };
    if task.is_settled() {
        Ok(())
    } else if engine == Engine::Local || engine == Engine::MaxSat && is_endless(task) {
        attempt(task, effort::OPEN_ENDED.get(), |task| race(task, contenders)).map(drop)
    } else if is_endless(task) {
        without_hope_of_proof(task, states, contenders)
    } else {
        race(task, contenders)
    }
}

fn is_wide(task: &Task) -> bool {
    task.problem.total > effort::MANY_WORDS.get().into()
}

fn is_endless(task: &Task) -> bool {
    task.problem.total > effort::MOST_WORDS_TO_PERSIST.get().into()
}

/// A search that ends by itself. A time limit may take away the effort past [`effort::OPEN_ENDED`]; one that ends it
/// sooner leaves the question open.
fn without_hope_of_proof(task: &Task, states: usize, contenders: Vec<Contender<()>>) -> Result<()> {
    let metered = task.within(&task.budget.metered());
    let ended = in_most_of_time(&metered, |task| {
        attempt(task, effort::WIDE_SEARCH.get(), |task| race(task, contenders))?;
        if !task.is_settled() && has_narrow_gap(task) {
            let prove = |task: &Task| task.by("maxsat", |task| Cores::new(states).run(task));
            attempt(task, effort::OPEN_ENDED.get(), prove)?;
        }
        Ok(Some(()))
    })?;
    match ended.is_some()
        || task.is_settled()
        || metered.budget.effort_spent() >= effort::OPEN_ENDED.get()
    {
        true => Ok(()),
        false => Err(Halt::Limit(Stop::Timeout).into()),
    }
}

/// The methods for one size, and what they share.
struct Team {
    states: usize,
    /// Once MaxSAT has run out of memory, local search could never be told that it has found the best.
    is_short: Arc<AtomicBool>,
    parts: branch::Parts,
}

impl Team {
    fn local(&self) -> Contender<()> {
        let states = self.states;
        Contender::resuming(move || Local::new(states), |local, task| Ok(local.run(task)?))
            .until(&self.is_short)
            .by("local")
    }

    fn cores(&self, turn: fn(&mut Cores, &Task) -> Result<()>) -> Contender<()> {
        let states = self.states;
        Contender::resuming(move || Cores::new(states), turn).by("maxsat").flagging(&self.is_short)
    }

    fn branch(&self, takes_more: fn(&Task) -> bool) -> Contender<()> {
        let (states, parts) = (self.states, self.parts.clone());
        let turn = move |branch: &mut Branch, task: &Task| Ok(branch.run(task, takes_more)?);
        Contender::resuming(move || Branch::new(states, parts), turn).by("branch")
    }

    /// Those that suit the number of words. The first has a thread to itself, if there are two.
    fn all(&self, task: &Task, engine: Engine) -> Result<Vec<Contender<()>>> {
        let (states, suits) = (self.states, Branch::suits(&task.problem, self.states));
        if !is_wide(task) || task.problem.property.inputs <= FEW_INPUTS {
            post_ceiling(task)?;
        }
        let hopeful = warm_start::for_hopeful_words(states).by("search");
        let brief = |hopeful: Contender<()>| hopeful.limited(effort::HOPEFUL_WORDS.get());
        let bounds = || weighted::contender().expecting(effort::DIAGRAMS_FIRST_TURN.get());
        let (mut own, others) = if is_endless(task) {
            (
                vec![bounds(), brief(hopeful), self.local().limited(effort::OPEN_ENDED.get())],
                Vec::new(),
            )
        } else if is_wide(task) {
            (vec![bounds(), hopeful, self.cores(while_promising)], vec![self.local()])
        } else if lanes(task) == 1 || !suits {
            (vec![self.cores(Cores::run)], vec![self.local(), brief(hopeful)])
        } else {
            let branch = self.branch(|task| is_alone(task) || !has_narrow_gap(task));
            let hopeful = brief(hopeful).expecting(effort::DIAGRAMS_FIRST_TURN.get());
            (vec![self.cores(while_promising), branch, hopeful], vec![self.local()])
        };
        if lanes(task) > 1 {
            own = vec![Contender::team(own)];
        }
        let seeds = if engine == Engine::Portfolio { seeds(task, states) } else { Vec::new() };
        let branch = suits.then(|| self.branch(|_| true));
        Ok(own.into_iter().chain(others).chain(branch).chain(seeds).collect())
    }
}

/// The methods that propose machines and then end.
fn seeds(task: &Task, states: usize) -> Vec<Contender<()>> {
    let mut seeds = vec![
        warm_start::timers().by("timers"),
        warm_start::for_kept_guarantees(states).by("search"),
    ];
    if is_wide(task) {
        seeds.push(warm_start::kept_by_game());
        seeds.push(policy::contender(states).expecting(effort::DIAGRAMS_FIRST_TURN.get()));
    } else if task.problem.total > effort::FEW_WORDS.get().into() {
        seeds.push(policy::contender(states));
    }
    seeds
}

fn has_narrow_gap(task: &Task) -> bool {
    let standing = task.standing();
    let gap = standing.upper.as_ref().zip(standing.satisfied()).map(|(upper, best)| upper - best);
    gap.is_some_and(|gap| gap <= effort::WIDE_GAP.get().into())
}

/// Whether no other method waits for a turn.
fn is_alone(task: &Task) -> bool {
    task.budget.effort_left() == u64::MAX
}

/// Each core closes the gap by one word, so across a wide one MaxSAT leaves most of its turn to others.
fn while_promising(cores: &mut Cores, task: &Task) -> Result<()> {
    if is_alone(task) || has_narrow_gap(task) {
        return cores.run(task);
    }
    let part =
        task.budget.with_effort(effort::MAXSAT_PROBE.get().min(task.budget.effort_left() / 4));
    let result = match is_wide(task) {
        // Rating each of its machines would take longer than the turn.
        true => Err(Halt::TurnOver.into()),
        false => cores.run(&task.within(&part)),
    };
    if result.as_ref().is_err_and(|error| error.halt() == Some(Halt::TurnOver)) {
        task.budget.end_turn();
    }
    result
}

/// Posts some machine at once, so that an early stop has one to give.
pub fn first_machine(task: &Task) -> Result<()> {
    let property = &task.problem.property;
    let idle = Graph::constant(property.inputs, property.outputs, Bits::default());
    let breach = task.submit(Controller::Graph(idle))?;
    if let Some(arena) = breach.map(|_| Arena::new(task)).transpose()?.flatten() {
        task.submit(arena.idle(task)?)?;
    }
    Ok(())
}

/// Posts what machines of any size can do, if that is quick to find.
fn post_ceiling(task: &Task) -> Result<()> {
    if task.record.read(|findings| findings.bounds().hopeless(task.scope(Size::Any))).is_some() {
        return Ok(());
    }
    let post =
        |task: &Task| Ok(Arena::new(task)?.map_or(Ok(()), |arena| arena.post_ceiling(task))?);
    attempt(task, effort::CEILING.get(), |task| task.by("tree", post)).map(drop)
}

/// Local search for a machine that wins `target` words, at each of `sizes` in turn.
pub fn seeker(sizes: Vec<usize>, target: BigUint) -> Contender<Rated> {
    let searches =
        move || (sizes.into_iter().map(|states| (states, Local::hasty(states))).collect(), 0);
    Contender::resuming(
        searches,
        move |(searches, turns): &mut (Vec<(usize, Local)>, usize), task| {
            let aim = |states: usize| task.aiming(Size::AtMost(states), Some(target.clone()));
            while searches.iter().any(|search| !aim(search.0).standing().misses_target()) {
                let count = searches.len();
                let (states, search) = &mut searches[*turns % count];
                *turns += 1;
                let trial = aim(*states);
                // The turn of a refuted size is forfeited. If it went to the larger sizes, they would
                // often get ahead of a complete search that is about to find a smaller machine.
                if trial.standing().misses_target() {
                    task.budget.forfeit(effort::local_turn(*states))?;
                    continue;
                }
                let budget = trial.budget.with_effort(effort::local_turn(*states));
                // A search that ends by itself has found a machine, or has learned that there is none.
                let is_over = search.run(&trial.within(&budget)) != Err(Halt::TurnOver);
                let standing = trial.standing();
                if let Some(machine) = standing.best.clone().filter(|_| standing.meets_target()) {
                    return Ok(machine);
                }
                task.budget.spend(1)?;
                if is_over || standing.best.is_some_and(|best| best.score().exact().is_none()) {
                    searches.remove((*turns - 1) % count);
                }
            }
            Err(Halt::NothingFound.into())
        },
    )
}

/// Local search at a few sizes, for when the tree game takes long or cannot be played.
pub fn explore(task: &Task, sizes: &[usize], effort_each: u64) -> Result<()> {
    for &states in sizes {
        if !task.is_settled() {
            attempt(task, effort_each, |task| {
                task.by("local", |task| Ok(Local::new(states).run(task)?))
            })?;
        }
    }
    Ok(())
}
