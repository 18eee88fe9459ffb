//! Searching for machines that do what the leader does with fewer states, or that keep more.

use crate::budget::Halt;
use crate::check::judge::Rated;
use crate::effort;
use crate::error::Result;
use crate::findings::preference::Origin;
use crate::findings::scope::Size;
use crate::machine::Controller;
use crate::run::race::{attempt, race, Contender};
use crate::run::Task;
use crate::solvers::bounded_size::optimize;
use crate::solvers::bounded_size::search::{Ladder, Search};
use crate::solvers::merge::{self, Demand};
use crate::solvers::proposals::{adopt, can_keep, keep_more, leader};
use crate::solvers::{any_size, timers};
use crate::spec::problem::{Goal, Problem};
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

/// A machine that keeps more may have this many states more.
const SPARE_STATES: usize = 1;
const SOUGHT_SIZES: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// The task in which these guarantees are hard formulas.
fn demanding(task: &Task, kept: &[usize]) -> Task {
    match kept {
        [] => task.clone(),
        _ => task.for_problem(Problem {
            goal: Goal::Words { hard: Some(task.problem.kept(kept)) },
            ..task.problem.with_property(task.problem.property.clone())
        }),
    }
}

/// Looks for a smaller machine that keeps what the leader keeps. For a large leader any small one is
/// proposed, which shows whether the guarantees are worth the size.
pub fn by_search(task: &Task) -> Result<()> {
    let Some(leader) = leader(task).filter(|_| task.size == Size::Any) else { return Ok(()) };
    let (machine, states) = (&leader.machine, leader.machine.controller().states());
    let most = if leader.origin == Origin::Words {
        effort::FEW_STATES.get()
    } else {
        effort::MANY_STATES.get()
    };
    let is_large = states.is_none_or(|states| states > most) && !machine.is_correct_everywhere();
    let wins_all = machine.lost() == Some(BigUint::ZERO);
    let ticks = match leader.origin {
        Origin::Words if is_large && wins_all && states.is_some() => effort::SHRINK.get(),
        Origin::Words => effort::BRIEF_SHRINK.get(),
        Origin::Game => effort::BRIEF_SHRINK.get() / 4,
    };
    match smaller(task, machine, if is_large { &[] } else { &leader.kept }, ticks)? {
        Some(smaller) => adopt(task, Controller::clone(smaller.controller())),
        None => Ok(()),
    }
}

/// A machine with fewer states that wins as many words and keeps these guarantees.
pub fn smaller(task: &Task, machine: &Rated, kept: &[usize], ticks: u64) -> Result<Option<Rated>> {
    let hopeless = task.record.read(|findings| findings.bounds().hopeless(task.scope(Size::Any)));
    let (states, task) =
        (machine.controller().states().unwrap_or(usize::MAX), &demanding(task, kept));
    let Some(words) = machine.score().exact() else { return Ok(None) };
    let below = match (effort::LARGE_MACHINE.get()..usize::MAX).contains(&states) {
        true => states,
        false => states.min(effort::QUICK_SIZES.get()),
    };
    let sizes = SOUGHT_SIZES.into_iter().filter(|&size| size < below).collect();
    let seeker = optimize::seeker(sizes, words.clone());
    let climb = move |ladder: &mut Ladder, task: &Task| ladder.climb(task, below);
    let (mut contenders, mut ticks) = (Vec::new(), ticks);
    if task.problem.total > effort::FEW_WORDS.get().into() || *words == task.problem.total {
        contenders.push(seeker.limited(effort::LOCAL_SEARCH.get()));
    } else {
        let lost = task.judge().checker(machine.controller()).with_all_inputs().all_lost_words()?;
        contenders
            .push(Contender::resuming(|| Ladder::excusing(lost.into_iter().collect()), climb));
        // A machine that is as good may lose other words, unless these are the hopeless ones.
        contenders.extend(
            (hopeless != machine.lost()).then(|| seeker.limited(effort::OTHER_WORDS.get())),
        );
        ticks = ticks.min(effort::SAME_WORDS.get());
    }
    if *words == task.problem.total {
        contenders.insert(0, Contender::resuming(Ladder::patient, climb));
        if task.problem.property.inputs > 2 {
            contenders.insert(
                1,
                Contender::resuming(Ladder::on_two_inputs, climb)
                    .limited(effort::NARROW_SEARCH.get()),
            );
        }
    }
    let smaller = attempt(task, ticks, |task| race(task, contenders))?;
    smaller.iter().for_each(|smaller| task.offer(smaller.clone()));
    Ok(smaller)
}

/// Makes further guarantees hard formulas, one by one, for as long as the best count stays in reach.
pub fn with_more_guarantees(task: &Task) -> Result<()> {
    let Some(leader) = leader(task) else { return Ok(()) };
    let Some(words) = leader.machine.score().exact() else { return Ok(()) };
    let (mut found, states) = (None, leader.machine.controller().states());
    let kept = keep_more(task, leader.kept.clone(), effort::KEEP_ONE_MORE.get(), |task, set| {
        if !can_keep(task, set)? {
            return Ok(false);
        }
        let machine =
            reaching(&demanding(task, set).aiming(task.size, Some(words.clone())), states)?;
        Ok(machine.map(|machine| found = Some(machine)).is_some())
    })?;
    let Some(machine) = found else { return Ok(()) };
    let machine = match task.size {
        Size::Any => smaller(task, &machine, &kept, effort::BRIEF_SHRINK.get())?.unwrap_or(machine),
        Size::AtMost(_) => machine,
    };
    adopt(task, Controller::clone(machine.controller()))
}

/// A machine that meets the task's hard formulas and its target. One of `states` states did without them.
fn reaching(task: &Task, states: Option<usize>) -> Result<Option<Rated>> {
    let (problem, is_all) = (&task.problem, task.target.as_ref() == Some(&task.problem.total));
    let Some(hard) = problem.everywhere() else { return Ok(None) };
    // What the hard formulas force often wins all that can be won.
    if !is_all {
        task.submit(timers::small_strategy(task, hard)?)?;
    }
    let room = match task.size {
        Size::AtMost(most) => Some(most),
        Size::Any => states
            .filter(|&states| states <= effort::FEW_STATES.get())
            .map(|states| states + SPARE_STATES),
    };
    match room {
        _ if task.standing().meets_target() => {}
        _ if task.size == Size::Any && problem.total <= effort::FEW_WORDS.get().into() => {
            any_size::maximize(task)?
        }
        Some(states) if is_all => _ = Search::default().up_to(task, states)?,
        Some(states) => optimize::explore(task, &[states], effort::KEEP_ONE_MORE.get() / 4)?,
        None => return Err(Halt::Inapplicable.into()),
    }
    let standing = task.standing();
    Ok(standing.best.clone().filter(|_| standing.meets_target()))
}

/// Merges states of the leader for as long as it wins the same words and keeps the same guarantees.
pub fn by_merging(task: &Task) -> Result<()> {
    let Some(leader) = leader(task) else { return Ok(()) };
    let (problem, machine) = (&task.problem, leader.machine.controller());
    let lost = leader.machine.lost().and_then(|lost| usize::try_from(lost).ok());
    let is_worth_it =
        leader.origin == Origin::Words && machine.states() > Some(effort::FEW_STATES.get());
    let Some(lost) = lost.filter(|&lost| is_worth_it && lost <= effort::MOST_WORDS_EXCUSED.get())
    else {
        return Ok(());
    };
    attempt(task, 2 * effort::MERGE.get(), |task| {
        let excused = match lost {
            0 => Vec::new(),
            _ => task.judge().checker(machine).with_all_inputs().all_lost_words()?,
        };
        let (always, excused) = (problem.kept(&leader.kept), FxHashSet::from_iter(excused));
        let demand = Demand { always: Some(&always), excused: Some(&excused) };
        merge::smaller(task, machine, demand)?.map_or(Ok(()), |merged| adopt(task, merged))
    })
    .map(drop)
}
