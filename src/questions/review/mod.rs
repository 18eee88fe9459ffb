//! What an author should look at, realizable or not. Each kind of finding is a [`Rule`] in a file of its own.
//!
//! A rule splits its work by subject, such as a requirement or a signal. All subjects take turns by effort, so that
//! a hard one holds up no other.

mod breakable;
mod conflict;
mod implied;
pub mod inquiry;
mod needless;
mod never_needed;
mod never_possible;
mod never_triggered;
mod unsatisfiable;
mod unused;

use crate::diagnostic::Severity;
use crate::effort;
use crate::error::Result;
use crate::findings::review::{FindingKind, Reviewed};
use crate::findings::Claim;
use crate::run::race::attempt;
use crate::run::Task;
use crate::spec::Spec;
use crate::turns::{Pace, Turns};
use inquiry::{Inquiry, Matter, Rule};

/// Errors first, and then what is cheap.
const RULES: [Rule; 9] = [
    unused::RULE,
    conflict::RULE,
    unsatisfiable::RULE,
    breakable::RULE,
    never_possible::RULE,
    never_triggered::RULE,
    never_needed::RULE,
    implied::RULE,
    needless::RULE,
];

struct Job {
    rule: &'static Rule,
    /// `None` while its subjects are still to be listed.
    subject: Option<usize>,
}

/// Posts the findings, and each kind once it has been checked whole.
pub fn review(task: &Task, spec: &Spec) -> Result<()> {
    let matter = Matter::of(spec, &task.budget)?;
    let mut inquiry = Inquiry::new(&matter);
    let first = |rule: &'static Rule| {
        let weight = if rule.kind.severity() == Severity::Error { 2 } else { 1 };
        (Job { rule, subject: None }, Pace::quadrupling(weight * effort::REVIEW_TURN.get()))
    };
    let (mut turns, mut abandoned) =
        (Turns::from_iter(RULES.iter().map(first)), Vec::<FindingKind>::new());
    while let Some(turn) = turns.next(&task.budget) {
        let Job { rule, subject } = turn.job;
        task.announce(format!("checking for `{}`", rule.kind));
        let mut work = |task: &Task| match subject {
            None => (rule.subjects)(&mut inquiry, task),
            Some(subject) => (rule.examine)(&mut inquiry, task, subject).map(|()| Vec::new()),
        };
        match attempt(task, u64::MAX, |_| work(&task.within(&turn.budget)))? {
            Some(subjects) => subjects
                .into_iter()
                .rev()
                .for_each(|own| turns.first(Job { rule, subject: Some(own) }, turn.pace)),
            None if turns.again(turn, &task.budget)? => {}
            None => abandoned.push(rule.kind),
        }
        if !abandoned.contains(&rule.kind) && turns.jobs().all(|job| job.rule.kind != rule.kind) {
            task.record.post(Claim::Reviewed(Reviewed::Checked(rule.kind)));
        }
    }
    inquiry.give_reasons(task)
}

#[cfg(test)]
mod tests;
