//! Fewer vacuous wins: changing the leader so that it breaks the assumptions less often.

use crate::check::batch::Batch;
use crate::check::model;
use crate::effort;
use crate::encode::Encoder;
use crate::error::Result;
use crate::findings::preference::{Choice, Origin};
use crate::findings::scope::Size;
use crate::logic::lanes::Lanes;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::bounded_size::optimize::breaches::Breaches;
use crate::solvers::bounded_size::optimize::mutations::Mutations;
use crate::solvers::proposals::{leader, propose};
use crate::solvers::timers;
use crate::spec::problem::Subject;
use crate::spec::property::Property;
use num_bigint::BigUint;

/// A machine gets spare states up to this many, if the size allows.
const ROOM: usize = 3;
/// The walk ends after this many steps for each state without a better machine.
const PATIENCE: usize = 300;

pub fn improve(task: &Task) -> Result<()> {
    let (problem, is_vacuous) =
        (&task.problem, |choice: &Choice| choice.vacuous != Some(BigUint::ZERO));
    let (Some(both), Subject::Whole) = (problem.earned(), problem.subject) else { return Ok(()) };
    let Some(first) = leader(task).filter(is_vacuous).filter(|_| problem.assumes_of_outputs())
    else {
        return Ok(());
    };
    task.announce("looking for a machine with fewer vacuous wins");
    if first.machine.is_correct_everywhere() {
        attempt(task, effort::FEWER_VACUOUS.get(), |task| {
            let aim = problem.keeping(&[], problem.never_in_breach());
            let machine = timers::small_strategy(task, &aim)?;
            propose(task, task.judge().confirm_everywhere(machine)?, Origin::Game)
        })?;
    }
    let is_listed =
        both.alphabet().total_within(problem.bound, effort::MOST_WORDS_ANNEALED.get()).is_some();
    let is_small = |choice: &Choice| {
        Size::from(choice.machine.controller().states()) <= Size::AtMost(effort::QUICK_SIZES.get())
    };
    let Some(leader) =
        leader(task).filter(|choice| is_listed && is_vacuous(choice) && is_small(choice))
    else {
        return Ok(());
    };
    let mut best = None;
    attempt(task, effort::FEWER_VACUOUS.get(), |task| walk(task, &both, &leader, &mut best))?;
    let scored = best.map(|graph| task.judge().score(Controller::Graph(graph))).transpose()?;
    scored
        .and_then(|scored| scored.ok())
        .map_or(Ok(()), |machine| propose(task, machine, leader.origin))
}

/// A random walk among machines that lose no more words than the leader, towards more earned wins.
/// `both` has the specification and then the same with its assumptions met.
fn walk(task: &Task, both: &Property, leader: &Choice, best: &mut Option<Graph>) -> Result<()> {
    let (problem, budget) = (&task.problem, &task.budget);
    let (words, always) = (Batch::all(&both.alphabet(), problem.bound), problem.kept(&leader.kept));
    let mut breaches = Breaches::default();
    let mut encoders = [both, &always].map(|property| Encoder::new(&Lanes, property, budget));
    let mut machine = leader.machine.controller().graph(usize::MAX, budget)?.disjoint();
    while machine.states.len() < ROOM && Size::AtMost(machine.states.len()) < task.size {
        machine.states.push(machine.states[0].clone());
    }
    let mut mutations = Mutations::new(problem, (0..both.inputs).collect(), task.seed);
    let (mut record, mut current, mut checked, mut idle) =
        (None, [u64::MAX; 2], machine.clone(), 0);
    while idle < PATIENCE * machine.states.len() {
        idle += 1;
        budget.spend(1 + (words.len() * both.normal.terms.len() * problem.bound) as u64 / 30)?;
        let mut changed = machine.clone();
        for _ in 0..usize::from(record.is_some()) * (1 + idle % 3) {
            mutations.apply(&mut changed);
        }
        let (mut lost, broken) = ([0; 2], breaches.count(&mut encoders[1], &changed)?);
        for batch in words.iter().filter(|_| broken == 0) {
            batch.tally(&mut encoders[0], &changed, &mut lost)?;
            if lost[0] > current[0] {
                break;
            }
        }
        if broken > 0 || lost > current {
            continue;
        }
        if lost < *record.get_or_insert(lost) {
            let tidy = changed.tidy();
            if let Some(word) = model::violation(&always, &Controller::Graph(tidy.clone()), budget)?
            {
                breaches.add(both.inputs, word);
                machine = checked.clone();
                continue;
            }
            (*best, record, checked, idle) = (Some(tidy), Some(lost), changed.clone(), 0);
        }
        (machine, current) = (changed, lost);
    }
    Ok(())
}
