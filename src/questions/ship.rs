//! The controller to ship, or else the ways to give up guarantees. It never chooses among those.

use super::conflicts::Conflicts;
use super::deploy::preferred::{self, Attempt, Rest};
use super::deploy::{deploy, Wishes};
use crate::effort;
use crate::error::Result;
use crate::findings::deployed::Deployed;
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::run::race::{attempt, in_share_of_time};
use crate::run::{Decision, Task};
use crate::spec::Spec;

/// The task is one made by `Problem::on_all_inputs`.
pub fn ship(task: &Task, spec: &Spec, wishes: &Wishes, rest: &Rest) -> Result<()> {
    let (all, post) = (Vec::from_iter(0..spec.guarantees().len()), |claim: Deployed| {
        task.record.post(Claim::Deployed(claim))
    });
    let mut conflicts = match preferred::controller(task, spec, &all, rest)? {
        Attempt::Won(machine, qualities) => {
            task.decided(Size::Any, Decision::Exists);
            post(Deployed::Machine {
                machine,
                rates: None,
                is_fair: qualities.fair == Some(true),
                qualities: Some(qualities),
            });
            return Ok(());
        }
        Attempt::Lost => Conflicts::of_unrealizable(spec),
        Attempt::Inapplicable => Conflicts::new(spec),
    };
    // One thread gives the same controller every time.
    if conflicts.is_realizable(task, &all)? {
        return deploy(&task.alone(), spec, wishes);
    }
    task.decided(Size::Any, Decision::Impossible(Vec::new()));
    let firm = Vec::from_iter(all.iter().copied().filter(|at| !wishes.soft.contains(at)));
    if conflicts.is_realizable(task, &firm)? {
        return deploy(&task.alone(), spec, &Wishes { rest: Some(rest.clone()), ..wishes.clone() });
    }
    post(Deployed::Refused);

    let list = |task: &Task| {
        while conflicts.found().len() <= effort::MOST_CONFLICTS.get() {
            if conflicts.next(task)?.is_none() {
                post(Deployed::NoMoreOptions);
                break;
            }
        }
        Ok(())
    };
    let patience =
        if task.budget.time_left().is_some() { u64::MAX } else { effort::MORE_CONFLICTS.get() };
    in_share_of_time(task, 2, |task| attempt(task, patience, list))?;
    let mut options = conflicts.ways_out();
    options.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    options.iter().for_each(|soft| post(Deployed::Option { soft: soft.clone(), rates: None }));
    options.truncate(effort::MOST_OPTIONS_MEASURED.get());
    for (at, soft) in options.iter().enumerate() {
        let own = task
            .alone()
            .for_problem(task.problem.with_just(task.problem.property.clone()).on_all_inputs());
        let wishes = Wishes { soft: soft.clone(), rest: Some(rest.clone()), ..wishes.clone() };
        let measure = |own: &Task| {
            attempt(own, effort::MEASURE_OPTION.get(), |own| deploy(own, spec, &wishes))
        };
        in_share_of_time(&own, (options.len() - at) as u32, measure)?;
        let known = own.record.close()?.deployment().clone();
        if known.machine().is_some_and(|machine| machine.kept().len() + soft.len() == all.len()) {
            post(Deployed::Option { soft: soft.clone(), rates: known.rates });
        }
    }
    Ok(())
}
