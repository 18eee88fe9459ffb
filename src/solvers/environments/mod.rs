//! Against bounded environments: the search at a size, beside a game for all sizes at once.

mod knowledge;

use super::bounded_size::search::Search;
use crate::budget::Halt;
use crate::error::Result;
use crate::findings::environments::Contest;
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::run::race::{attempt, race, Contender};
use crate::run::Task;
use crate::{effort, limits};
use knowledge::Rivals;

/// Posts a machine with at most `states` states that no environment beats, or that there is none. For
/// the `smallest` machine each size is refuted in turn.
pub fn decide(task: &Task, states: Option<usize>, smallest: bool) -> Result<()> {
    let ascending = Contender::resuming(
        || (Search::default(), 1),
        move |(search, size), task| {
            while !search.withstands(task, *size)? && Some(*size) != states {
                *size += 1;
                if *size > limits::STATES {
                    return Err(Halt::Inapplicable.into());
                }
            }
            Ok(())
        },
    );
    // A smaller size may take longer to refute than this one takes to settle.
    let direct = states.filter(|_| !smallest).map(|states| {
        Contender::resuming(Search::default, move |search, task| {
            Ok(search.withstands(task, states).map(drop)?)
        })
    });
    let any_size = Contender::resuming(Rivals::default, refute_any_size).map(|()| "knowledge");
    let searches = [ascending].into_iter().chain(direct).map(|search| search.map(|()| "search"));
    let method = race(task, searches.chain([any_size]).collect())?;
    task.record.ledger.credit(method);
    if method == "search" && task.record.read(|findings| findings.contests().unbeaten().is_none()) {
        // More states are the obvious next try, so it is worth knowing if none would do.
        attempt(task, effort::WORTH.get(), |task| refute_any_size(&mut Rivals::default(), task))?;
    }
    Ok(())
}

fn refute_any_size(rivals: &mut Rivals, task: &Task) -> Result<()> {
    if rivals.can_be_withstood(task)? {
        return Err(Halt::NothingFound.into());
    }
    task.record.post(Claim::Contest(Contest::AllBeaten(Size::Any)));
    Ok(())
}

#[cfg(test)]
mod tests;
