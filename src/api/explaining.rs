//! Finding out why no machine is correct on every word.

use super::call::Call;
use super::options::Options;
use super::settling::decide_hard_alone;
use super::worth;
use crate::error::{Error, Result};
use crate::findings::conflict::Clash;
use crate::findings::explanation::Explanation;
use crate::findings::question::Command;
use crate::findings::scope::{Fact, Scope, Size};
use crate::findings::Claim;
use crate::questions::conflicts::Conflicts;
use crate::questions::diagnosis::diagnose;
use crate::questions::story;
use crate::run::race::attempt;
use crate::run::{Decision, Task};
use crate::solvers::all_inputs::is_realizable;
use crate::solvers::any_size::arena::Arena;
use crate::solvers::bounded_size::search::Search;
use crate::solvers::request::Request;
use crate::spec::property::Property;
use crate::spec::Spec;
use crate::{effort, limits};

/// Says why no machine is correct on every input word of the bound. If one is, or with
/// [`Options::unbounded`], it says why none is correct on all inputs.
pub fn explain(spec: &Spec, options: &Options) -> Result<Explanation> {
    let call = Call::new(Command::Explain, spec, options)?;
    if options.unbounded && options.states.is_some() {
        return Err(Error::input("on all inputs, explanations are for machines of any size")
            .help("leave out -n; `synth --unbounded --smallest` finds the fewest states"));
    }
    let stopped = call.work(investigate)?;
    worth::appraise(&call)?;
    call.explanation(stopped)
}

fn decide(task: &Task, states: Option<usize>) -> Result<Decision> {
    Request { states, verdict_only: true, ..Request::default() }.decide(task)
}

fn investigate(call: &Call, task: &Task) -> Result<()> {
    let states = call.question.states;
    if call.question.unbounded {
        return find_conflicts(call.spec(), task);
    }
    worth::before_search(call, task)?;
    let Decision::Impossible(mut core) = decide(task, states)? else {
        // The verdict is there, so this must not go on for ever where no time limit was given.
        let patience =
            if task.budget.time_left().is_some() { u64::MAX } else { 6 * effort::DETAIL.get() };
        return attempt(task, patience, |task| find_conflicts(call.spec(), task)).map(drop);
    };
    decide_hard_alone(task, states)?;
    let Some(arena) = Arena::new(task)? else { return Ok(()) };
    if core.is_empty() {
        if let Decision::Impossible(words) = decide(task, None)? {
            core = words;
        }
    }
    if !core.is_empty() {
        diagnose(task, call.spec(), &arena, core.clone())?;
    }
    for bound in 1..task.problem.bound {
        let smaller = task.for_problem(task.problem.at_bound(bound));
        let is_refuted = smaller.winnable(smaller.scope(task.size)) == Fact::Refuted;
        if is_refuted || matches!(decide(&smaller, states)?, Decision::Impossible(_)) {
            break;
        }
    }
    match states.filter(|_| core.is_empty()) {
        Some(states) => find_size(task, states),
        None => attempt(task, effort::DETAIL.get(), |task| Ok(arena.post_ceiling(task)?)).map(drop),
    }
}

/// Finds some size that does, and then tries to prove the least.
fn find_size(task: &Task, too_few: usize) -> Result<()> {
    let (task, scope) = (task.aiming(Size::Any, None), task.scope(Size::Any));
    attempt(&task, 2 * effort::DETAIL.get(), |task| Request::default().decide(task))?;
    let enough = task.record.read(|findings| findings.bounds().enough_states(scope));
    let most = limits::STATES.min(enough.map_or(usize::MAX, |states| states - 1));
    let least = |task: &Task| {
        let mut search = Search::default();
        for states in too_few + 1..=most {
            if search.run(task, states)?.is_some() {
                break;
            }
        }
        Ok(())
    };
    attempt(&task, 2 * effort::DETAIL.get(), least).map(drop)
}

/// Decides the game on all inputs. If it is lost: the minimal conflicts, and the story of the first.
fn find_conflicts(spec: &Spec, task: &Task) -> Result<()> {
    let request = Request { verdict_only: true, unbounded: true, ..Request::default() };
    let Decision::Impossible(_) =
        request.decide(&task.for_problem(task.problem.on_all_inputs()))?
    else {
        return Ok(());
    };
    let (post, mut conflicts) =
        (|clash: Clash| task.record.post(Claim::Clash(clash)), Conflicts::of_unrealizable(spec));
    if !conflicts.is_realizable(task, &[])? {
        if spec.internals().next().is_some()
            && (spec.hard.is_empty()
                || is_realizable(task, &Property::conjunction(spec, &spec.hard))?)
        {
            post(Clash::Minimal(Vec::new()));
            post(Clash::NoMore);
        } else {
            task.refute_hard(Size::Any);
        }
        return Ok(());
    }
    let all: Vec<usize> = (0..spec.guarantees().len()).collect();
    let first = if all.is_empty() { Vec::new() } else { conflicts.minimal(task, &all)? };
    if !first.is_empty() {
        post(Clash::Minimal(first.clone()));
    }
    let (mut common, mut found) = (None, 1);
    let mut others = |task: &Task| {
        if common.is_none() {
            let mut members = Vec::new();
            for &member in &first {
                let rest = Vec::from_iter(all.iter().copied().filter(|&other| other != member));
                members.extend(conflicts.is_realizable(task, &rest)?.then_some(member));
            }
            post(Clash::Common(common.insert(members).clone()));
        }
        while found < effort::MOST_CONFLICTS.get() {
            let Some(conflict) = conflicts.next(task)? else {
                post(Clash::NoMore);
                break;
            };
            post(Clash::Minimal(conflict));
            found += 1;
        }
        Ok(())
    };
    // Under a time limit the search has half of it, and goes on once the story has had its turn.
    let patience = |task: &Task| task.budget.time_left_in_ticks().map(|ticks| ticks / 2);
    let is_done = first.is_empty()
        || attempt(task, patience(task).unwrap_or(effort::MORE_CONFLICTS.get()), &mut others)?
            .is_some();
    if let Some((opponent, story)) =
        attempt(task, 3 * effort::DETAIL.get(), |task| story::tell(task, spec, &first))?
    {
        task.record.post(Claim::Opponent(Scope::ALL_INPUTS, opponent));
        post(Clash::Story(story));
    }
    match patience(task).filter(|_| !is_done) {
        Some(ticks) => attempt(task, ticks, others).map(drop),
        None => Ok(()),
    }
}
