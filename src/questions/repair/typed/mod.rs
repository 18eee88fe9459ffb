//! The search for repairs to typed requirements, in their author's own words.
//!
//! It guesses what the author left out: an initial value, an exclusion, an effect, a response, a fairness condition or
//! an exception. It tries the likeliest guesses first, on games that share their diagrams, and lists the repairs that
//! follow from most of those that suffice. Where no single change will do, it mends one conflict after another.

mod choice;
mod evidence;
mod examination;
mod frontier;
mod games;
mod guess;
mod list;
mod odds;
mod parts;
mod start;
mod vocabulary;

use super::trials::Trials;
use super::wishes::Wishes;
use crate::effort;
use crate::error::Result;
use crate::findings::repairs::{Obstacle, RepairKind};
use crate::findings::requirement::Guarantee;
use crate::findings::Claim;
use crate::logic::Algebra;
use crate::ltl::{Ltl, Op};
use crate::questions::conflicts::Conflicts;
use crate::questions::review::inquiry::Matter;
use crate::run::Task;
use crate::solvers::all_inputs::is_realizable;
use crate::spec::change::{Change, Pattern};
use crate::spec::manuscript::Stating;
use crate::spec::Semantics;
use choice::Ballot;
use frontier::Frontier;
use games::Games;
use list::List;

/// The search ends once what is left to try is this much less likely than the best repair. Suite `mutants`.
const NEGLIGIBLE: f64 = 5e-4;
/// How many repairs are examined for each place in the list.
const TRIES: usize = 4;

struct Search<'a> {
    task: &'a Task,
    trials: Trials<'a>,
    file: &'a dyn Stating,
    wishes: &'a Wishes,
    conflicts: Conflicts<'a>,
    list: List<'a>,
    /// The file's pattern for a response, and whether that takes the answer first.
    call: Option<(String, bool)>,
    /// The effort for guessing at one change.
    effort: u64,
}

/// Posts ever better lists of repairs for an unrealizable file, whose own game took `first_game`.
pub fn search(
    task: &Task,
    trials: Trials<'_>,
    file: &dyn Stating,
    wishes: &Wishes,
    first_game: u64,
) -> Result<()> {
    let original = Matter::of(trials.spec, &task.budget)?;
    let mut search = Search {
        task,
        conflicts: Conflicts::of_unrealizable(trials.spec),
        list: List::new(task, &original, wishes.most),
        call: response_pattern(&trials.task, file)?,
        effort: effort::repair_guesses(first_game),
        trials,
        file,
        wishes,
    };
    let conflict = search.conflict(&[])?;
    search.list.suspects.clone_from(&conflict);
    let spec = search.trials.spec;
    if !conflict.is_empty() {
        task.record.post(Claim::Obstacle(Obstacle::Conflict(
            conflict.iter().map(|&at| Guarantee::at(spec, at)).collect(),
        )));
    } else if spec.hard.is_empty() {
        task.record.post(Claim::Obstacle(Obstacle::Internal));
    }
    let correction = search.correction()?;
    search.singly(&conflict, correction.as_ref().map_or(1, Vec::len) > 1)?;
    if let Some(correction) = correction.filter(|_| !search.list.has_any()) {
        search.in_parts(&correction)?;
    }
    if !search.list.has_any() {
        search.list.resort(&mut search.trials)?;
    }
    Ok(())
}

/// A pattern that is proved to mean `G (p -> F q)`.
fn response_pattern(task: &Task, file: &dyn Stating) -> Result<Option<(String, bool)>> {
    for (name, spec, arguments) in file.responses(&task.budget)? {
        let said = spec.guarantees()[spec.requirements() - 1].shown;
        for is_swapped in [false, true] {
            let is_same = |ltl: &mut Ltl| {
                let [cause, answer] = [is_swapped, !is_swapped]
                    .map(|own| ltl.literal(arguments[usize::from(own)], true));
                let later = ltl.add(Op::Finally(answer));
                let step = ltl.implies(&cause, &later);
                let response = ltl.add(Op::Globally(step));
                ltl.add(Op::Iff(said, response))
            };
            if is_realizable(
                task,
                &spec.property_of(is_same).with_inputs(spec.signals.names.len()),
            )? {
                return Ok(Some((name, is_swapped)));
            }
        }
    }
    Ok(None)
}

impl Search<'_> {
    fn may_change(&self, clause: usize) -> bool {
        self.wishes.allows(RepairKind::Guarantee) && !self.wishes.kept.contains(&clause)
    }

    fn all_but(&self, gone: &[usize]) -> Vec<usize> {
        (0..self.trials.spec.requirements()).filter(|at| !gone.contains(at)).collect()
    }

    /// A minimal conflict among the guarantees that are not `gone`.
    fn conflict(&mut self, gone: &[usize]) -> Result<Vec<usize>> {
        let (present, task) = (self.all_but(gone), &self.trials.task);
        if self.conflicts.is_realizable(task, &[])? {
            self.conflicts.minimal(task, &present)
        } else {
            Ok(Vec::new())
        }
    }

    /// The guesses at one more change beside others.
    fn frontier(&mut self, base: &[Change], conflict: &[usize]) -> Result<Option<Frontier>> {
        self.task.announce("gathering the file's conditions");
        let Some(mut survey) = super::trials::if_valid(self.file.survey(base, &self.task.budget))?
        else {
            return Ok(None);
        };
        let spec = self.trials.spec;
        let is_plain = self.task.problem.semantics == Semantics::Mealy
            && (spec.hard.is_empty() || survey.spec.signals.names == spec.signals.names);
        survey.spec.hard =
            survey
                .spec
                .ltl
                .import(&spec.ltl, if is_plain { &spec.hard } else { &[] }, |signal| signal);
        let (editable, effort) = (self.trials.editable, self.effort);
        let Some(games) = self.trials.within(effort, |task| {
            Ok(Games::new(task, &survey, (conflict, is_plain), editable)?)
        })?
        else {
            return Ok(None);
        };
        let is_open =
            |&at: &usize| self.may_change(at) && base.iter().all(|own| own.clause() != Some(at));
        let open = Vec::from_iter(conflict.iter().copied().filter(is_open));
        let mut frontier = Frontier::new(
            base.to_vec(),
            survey,
            games,
            [conflict, &open],
            self.wishes.allows(RepairKind::Assumption),
        );
        frontier.call.clone_from(&self.call);
        Ok(Some(frontier))
    }

    /// Tries guesses for some effort, or for one of some `parts` of the time that is left. Says whether any that
    /// matter are left.
    fn explore(&mut self, frontier: &mut Frontier, effort: u64, parts: u32) -> Result<bool> {
        let (limit, left) =
            (self.trials.spent.saturating_add(effort), self.task.budget.time_left());
        let (mut best, mut known) = (0.0, 0);
        while frontier.prospect() > NEGLIGIBLE * best {
            self.task.budget.poll()?;
            if self.trials.spent >= limit
                || self.task.budget.time_left() < left.map(|left| left - left / parts)
            {
                return Ok(true);
            }
            frontier.advance(&mut self.trials)?;
            if frontier.found.len() > known {
                best = frontier.found[known..]
                    .iter()
                    .filter(|own| !own.is_breakable)
                    .map(|own| own.odds)
                    .fold(best, f64::max);
                known = frontier.found.len();
                self.task.announce(format!(
                    "guessing at what is missing; {known} guesses suffice so far"
                ));
            }
        }
        Ok(false)
    }

    /// The numbers that suffice with another value, among those that count steps or else among the others.
    fn constants(
        &mut self,
        base: &[Change],
        conflict: &[usize],
        is_time: bool,
    ) -> Result<Vec<Vec<Change>>> {
        let (editable, mut found) = (self.trials.editable, Vec::new());
        let limit = self.trials.spent.saturating_add(self.effort / 8);
        for constant in editable.constants.iter().filter(|own| own.is_time == is_time) {
            let holds = |&&at: &&usize| {
                editable.nodes[editable.clauses[at].node].span.contains(&constant.span.start)
            };
            let clause = match constant.name {
                Some(_) => conflict
                    .last()
                    .or(Some(&0))
                    .filter(|_| self.wishes.allows(RepairKind::Parameter)),
                None => conflict.iter().find(holds).filter(|&&at| self.may_change(at)),
            };
            let is_free = |at: &usize| {
                *at < editable.clauses.len() && base.iter().all(|own| own.clause() != Some(*at))
            };
            let Some(clause) =
                clause.copied().filter(is_free).filter(|_| !self.trials.is_past(limit))
            else {
                continue;
            };
            for candidate in self.trials.moves(constant, clause, &self.wishes.kept)? {
                let changes = self
                    .trials
                    .settled(base, candidate)?
                    .map(|own| super::trials::beside(base, &own.change));
                if let Some(changes) = changes {
                    found.extend(self.trials.suffices(&changes)?.then_some(changes));
                }
            }
        }
        Ok(found)
    }

    /// Changes that are found without guessing: a deadline, and an initial value.
    fn certain(&mut self, frontier: &mut Frontier, conflict: &[usize]) -> Result<Vec<Vec<Change>>> {
        let mut found = self.constants(&frontier.base, conflict, true)?;
        if self.wishes.allows(RepairKind::Assumption) {
            found.extend(frontier.start(&mut self.trials)?);
        }
        Ok(found)
    }

    /// Offers the best guesses until the list has `wanted` repairs.
    fn choose(&mut self, frontier: &mut Frontier, breakable: bool, wanted: usize) -> Result<()> {
        let mut ballot = Ballot::of(frontier, breakable);
        for _ in 0..TRIES * wanted {
            let listed = self.list.len();
            for guess in
                if listed < wanted { ballot.next(frontier, &mut self.trials)? } else { Vec::new() }
            {
                if self.list.len() == listed {
                    let changes = frontier.changes(&self.trials, &guess);
                    self.list.offer(&mut self.trials, changes)?;
                }
            }
        }
        Ok(())
    }

    /// Lists single changes: one soon, so that there is an answer if the time ends, and then the best. Where several
    /// guarantees would have to go, a single change is less likely to do, and gets less effort.
    fn singly(&mut self, conflict: &[usize], is_unlikely: bool) -> Result<()> {
        let Some(mut frontier) = self.frontier(&[], conflict)? else { return Ok(()) };
        let certain = self.certain(&mut frontier, conflict)?;
        let share = if is_unlikely { 3 } else { 1 };
        for (effort, parts, wanted) in
            [(self.effort / 8, 6, 1), (self.effort / u64::from(share), 2 * share, self.wishes.most)]
        {
            if self.explore(&mut frontier, effort, parts)? || wanted == self.wishes.most {
                self.list.start_round();
                for changes in certain.iter().take(wanted) {
                    // Authors forget initial values, but seldom a relation between them.
                    let relates = |own: &Pattern| own.then.len() > 1 && !own.wants_all;
                    if changes.iter().filter_map(Change::pattern).any(relates) {
                        self.choose(&mut frontier, false, 1)?;
                    }
                    self.list.offer(&mut self.trials, changes.clone())?;
                }
                self.choose(&mut frontier, false, wanted)?;
            }
        }
        if !self.list.is_full() {
            for changes in self.constants(&[], conflict, false)? {
                self.list.offer(&mut self.trials, changes)?;
            }
        }
        if !self.list.has_any() {
            self.choose(&mut frontier, true, 1)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
