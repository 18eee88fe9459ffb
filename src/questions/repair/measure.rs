//! How much a repair gives up, in words, and words that show it.

use super::trials::Trials;
use crate::check::repair::{Certified, Prover};
use crate::check::{Checker, Method};
use crate::effort;
use crate::error::Result;
use crate::findings::repairs::{Caution, Proposal};
use crate::lasso::count::ratio;
use crate::lasso::Word;
use crate::ltl::{reference, Formula};
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::solvers::any_size::Game;
use crate::spec::atoms::Atoms;
use crate::spec::change::{Change, Reach};
use num_bigint::BigUint;

/// The bound at which repairs are compared, so that their order does not depend on `-k`.
const RANKING_BOUND: usize = 3;
/// Examples are looked for up to this length, and the most telling is chosen among so many.
const LONGEST_EXAMPLE: usize = 8;
const MOST_EXAMPLES: usize = 48;

impl Trials<'_> {
    /// Runs the checker on a formula over the first `signals`, which are all left free.
    fn checking<T>(
        &mut self,
        (f, signals, bound): (Formula, usize, usize),
        ticks: u64,
        work: impl FnOnce(&Checker<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let property = self.property(f, signals);
        let idle =
            Controller::Graph(Graph::constant(signals, property.outputs, Default::default()));
        self.within(ticks, |task| work(&Checker::new(&property, &idle, bound, 1, &task.budget)))
    }

    /// The words of a bound over the first `signals` that satisfy a formula.
    fn count(
        &mut self,
        f: Formula,
        signals: usize,
        bound: usize,
        ticks: u64,
    ) -> Result<Option<BigUint>> {
        let all = Atoms { inputs: signals, ..self.spec.atoms() }.alphabet().total(bound);
        let count = |checker: &Checker<'_>| Ok(checker.count_lost(Method::Auto, ticks)?.remove(0));
        Ok(self.checking((f, signals, bound), ticks, count)?.map(|lost| all - lost))
    }

    /// The input words of the call's bound that changes let through, if they only assume something
    /// of the inputs.
    pub fn words(&mut self, changes: &[Change]) -> Result<Option<BigUint>> {
        let only_adds = changes.iter().all(|change| change.pattern().is_some());
        match self.added(changes)?.filter(|&added| only_adds && self.is_on_inputs(added)) {
            Some(added) => self.count(
                added,
                self.spec.signals.inputs,
                self.task.problem.bound,
                effort::DESCRIBE.get(),
            ),
            None => Ok(None),
        }
    }

    /// The share of the short traces that meet `given` which also meet `f`.
    fn share(&mut self, f: Formula, given: Formula) -> Result<Option<f64>> {
        let (signals, both) = (self.spec.signals.names.len(), self.ltl.and([given, f]));
        let Some(all) = self.count(given, signals, RANKING_BOUND, effort::RANK_REPAIR.get())?
        else {
            return Ok(None);
        };
        let some = self.count(both, signals, RANKING_BOUND, effort::RANK_REPAIR.get())?;
        Ok(some.filter(|_| all != BigUint::ZERO).map(|some| ratio(&some, &all)))
    }

    /// How much a change leaves as it was, from 0 to 1: the share of the inputs that an assumption
    /// still allows, or of the traces that a guarantee forbade which it still forbids.
    pub fn mildness(&mut self, change: &Change) -> Result<f64> {
        const UNKNOWN: f64 = 0.3;
        let changes = std::slice::from_ref(change);
        let share = match (change, self.added(changes)?, self.difference(changes)?) {
            _ if change.is_drop() => Some(0.0),
            (Change::Assume(_), Some(added), _) => {
                match self.share(added, self.assumed_of_inputs)? {
                    None => self.share(added, Formula::TRUE)?,
                    share => share,
                }
            }
            (_, _, Some(sides)) => {
                let [old, new] = sides.map(|side| self.not(side));
                // Short random traces say less of a guarantee, so the form of the edit decides more.
                self.share(new, old)?.map(|share| 0.3 + 0.4 * share)
            }
            _ => None,
        };
        Ok(share.unwrap_or(UNKNOWN))
    }

    /// A few of the shortest words over the first `signals` that satisfy a formula.
    fn examples(&mut self, f: Formula, signals: usize, wanted: usize) -> Result<Vec<Word>> {
        let negated = self.not(f);
        let find = |checker: &Checker<'_>| Ok(checker.lost_words(wanted, &Default::default())?);
        let found =
            self.checking((negated, signals, LONGEST_EXAMPLE), effort::REPAIR_EXAMPLE.get(), find)?;
        let is_confirmed =
            |word: &Word| reference::holds(&self.ltl, &[f], word.letters(), word.shape().stem)[0];
        Ok(found.into_iter().flatten().filter(is_confirmed).collect())
    }

    /// A word that violates new assumptions and, if it can be had, meets the old ones and is hopeless.
    fn ruled_out(&mut self, added: Formula) -> Result<Option<(Word, bool)>> {
        let (signals, violated) = (&self.spec.signals, self.not(added));
        let (width, old, wanted) = match self.is_on_inputs(added) {
            true if self.spec.is_stated() => (signals.inputs, self.assumed_of_inputs, 1),
            true => (signals.inputs, self.assumed_of_inputs, MOST_EXAMPLES),
            false => (signals.names.len(), self.assumed, 1),
        };
        let newly = self.ltl.and([old, violated]);
        let mut words = self.examples(newly, width, wanted)?;
        if words.is_empty() {
            words = self.examples(violated, width, 1)?;
        }
        let hopeless = self.within(effort::REPAIR_EXAMPLE.get(), |task| {
            if words.len() < 2 {
                return Ok(None);
            }
            let mut game =
                Game::new(&task.problem.property, task.problem.semantics, false, &task.budget)?;
            Ok(game.hopeless_among(&words)?)
        })?;
        Ok(hopeless
            .flatten()
            .or(words.into_iter().next())
            .map(|word| (word, width > signals.inputs)))
    }

    /// A trace that the weakened guarantees allow and the old ones did not.
    fn allowed(&mut self, certified: &Certified, added: Formula) -> Result<Option<Word>> {
        let new = self.root(certified.changes(), certified.reach())?;
        let (Some(old), Some(new)) = (self.root(&[], Reach::Usual)?, new) else { return Ok(None) };
        let (violated, (assumed, hard)) = (self.not(old), self.given());
        let mut shown = self.ltl.and([assumed, added, hard, new, violated]);
        // A run of a whole typed file is too long to find or to read, so the other guarantees are left aside.
        if let Some([old, new]) =
            self.difference(certified.changes())?.filter(|_| self.spec.is_stated())
        {
            let violated = self.not(old);
            shown = self.ltl.and([assumed, added, new, violated]);
        }
        Ok(self.examples(shown, self.spec.signals.names.len(), 1)?.pop())
    }

    /// A repair with all that is said of it.
    pub fn describe(&mut self, certified: Certified, caution: Option<Caution>) -> Result<Proposal> {
        let (changes, reach, mut parts) = (certified.changes(), certified.reach(), Vec::new());
        for (change, wording) in changes.iter().zip(self.file.wordings(changes, reach)) {
            parts.push((wording, self.words(std::slice::from_ref(change))?));
        }
        let added = self.added(changes)?.unwrap_or(Formula::TRUE);
        let weakens = changes.iter().any(|change| change.clause().is_some());
        let words = if let [only] = &parts[..] { only.1.clone() } else { self.words(changes)? };
        let [old, new] = self.difference(changes)?.unwrap_or([Formula::TRUE; 2]);
        Ok(Proposal {
            bytes: self.file.publish(changes, reach),
            words: words.map(|words| (words.clone(), &self.task.problem.total - words)),
            signals: self.ltl.signals(&[added, old, new]),
            parts,
            ruled_out: if added == Formula::TRUE { None } else { self.ruled_out(added)? },
            allowed: if weakens { self.allowed(&certified, added)? } else { None },
            caution,
            certified,
        })
    }
}
