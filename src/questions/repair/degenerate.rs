//! Repairs that pass every proof and would still mislead their reader.

use super::localization::Conflict;
use super::trials::Trials;
use crate::check::repair::Prover;
use crate::error::Result;
use crate::findings::repairs::Caution;
use crate::findings::requirement::Guarantee;
use crate::ltl::{Formula, Op};
use crate::spec::change::{Change, Literal, Pattern, Reach};

/// How many premises are looked at, and how many inputs make up the situations of a trap.
const MOST_PREMISES: usize = 12;
const MOST_INPUTS: usize = 3;

/// What a caution costs, on the scale of shares of words.
pub fn cost(caution: Option<&Caution>) -> f64 {
    match caution {
        Some(Caution::Traps(_) | Caution::Breakable) => 2.0,
        Some(Caution::Freezes(_) | Caution::Fixes(_)) => 1.0,
        Some(Caution::Silences(_) | Caution::Voids(_)) => 0.3,
        Some(Caution::Drops) | None => 0.0,
    }
}

impl Trials<'_> {
    /// Whether a weakening among `changes` leaves no more than dropping its guarantee would.
    pub fn hides_a_drop(&mut self, changes: &[Change]) -> Result<bool> {
        for (at, change) in changes.iter().enumerate().filter(|(_, change)| !change.is_drop()) {
            let Some(clause) = change.clause() else { continue };
            let mut dropped = changes.to_vec();
            dropped[at] = Change::dropping(self.editable, clause);
            let rest = self.root(&dropped, Reach::Whole)?;
            let difference = self.difference(std::slice::from_ref(change))?;
            let (Some(rest), Some([_, new]), Some(added)) =
                (rest, difference, self.added(changes)?)
            else {
                return Ok(true);
            };
            let given = self.ltl.and([self.assumed, added, rest]);
            if self.implies(given, new)? == Some(true) {
                return Ok(true);
            }
            // Under a quantifier, an exception can empty one instance and leave the others.
            if let Op::And(instances) = self.ltl[new].clone() {
                for instance in instances {
                    if self.implies(Formula::TRUE, instance)? == Some(true) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    /// What is degenerate about changes by their very form.
    pub fn plain_fault(changes: &[Change]) -> Option<Caution> {
        let held = changes.iter().filter_map(Change::pattern).find(|own| own.freezes());
        let held = held
            .and_then(|own| own.then.first().cloned().or(own.when.first().map(Literal::negated)));
        changes.iter().any(Change::is_drop).then_some(Caution::Drops).or(held.map(Caution::Freezes))
    }

    /// Whether a controller can make `faced` false beside `added`, and cannot without.
    fn newly_escapes(&mut self, faced: Formula, added: Formula) -> Result<bool> {
        let both = self.ltl.and([faced, added]);
        let [with, without] = [both, faced].map(|f| self.not(f));
        Ok(self.wins(with)? == Some(true) && self.wins(without)? == Some(false))
    }

    /// What is doubtful about the assumptions among `changes`, if anything is found to be.
    pub fn caution(&mut self, changes: &[Change], conflict: &Conflict) -> Result<Option<Caution>> {
        let Some(added) = self.added(changes)?.filter(|&added| added != Formula::TRUE) else {
            return Ok(None);
        };
        if let Some(trap) = self.trap(changes, added, conflict)? {
            return Ok(Some(Caution::Traps(trap)));
        }
        if let Some(literal) = self.frozen(changes)? {
            return Ok(Some(Caution::Freezes(literal)));
        }
        let guarantees = self.spec.guarantees().iter().enumerate();
        let mut premises: Vec<(usize, Formula)> =
            guarantees.filter_map(|(at, own)| Some((at, self.premise(own.shown)?))).collect();
        premises.sort_by_key(|(_, premise)| !conflict.premises.contains(premise));
        for (at, premise) in premises.into_iter().take(MOST_PREMISES) {
            let occurs = self.ltl.add(Op::Finally(premise));
            let faced = self.ltl.and([self.assumed, occurs]);
            if self.newly_escapes(faced, added)? {
                return Ok(Some(Caution::Silences(Guarantee::at(self.spec, at))));
            }
        }
        Ok(None)
    }

    /// An input that the new assumptions make constant without saying so.
    pub fn frozen(&mut self, changes: &[Change]) -> Result<Option<Literal>> {
        let is_covert = |change: &&Change| change.pattern().is_some_and(|own| !own.freezes());
        let covert: Vec<Change> = changes.iter().filter(is_covert).cloned().collect();
        let Some(added) = self.added(&covert)? else { return Ok(None) };
        let (all, signals) = (self.ltl.and([self.assumed, added]), self.ltl.signals(&[added]));
        for signal in signals.iter().filter(|&signal| signal < self.spec.signals.inputs) {
            for value in [false, true] {
                let literal = self.ltl.literal(signal, value);
                let stays = self.ltl.add(Op::Globally(literal));
                let settles = self.ltl.add(Op::Finally(stays));
                if self.implies(all, settles)? == Some(true)
                    && self.implies(self.assumed, settles)? == Some(false)
                {
                    return Ok(Some(Literal { term: self.editable.terms[signal].clone(), value }));
                }
            }
        }
        Ok(None)
    }

    /// Inputs that the assumptions allow at some step, and that a controller can answer by breaking them.
    ///
    /// An assumption that holds of a word and starts with `G` holds of every suffix. So a machine that
    /// breaks those on all inputs that begin with the condition can do so from any step that meets it.
    fn trap(
        &mut self,
        changes: &[Change],
        added: Formula,
        conflict: &Conflict,
    ) -> Result<Option<String>> {
        if self.is_on_inputs(self.assumed) && self.is_on_inputs(added) {
            return Ok(None);
        }
        let lasts = |change: &&Change| change.pattern().is_some_and(Pattern::lasts);
        let new = self
            .added(&Vec::from_iter(changes.iter().filter(lasts).cloned()))?
            .unwrap_or(Formula::TRUE);
        let old = self.spec.assumptions().iter().map(|own| own.formula);
        let old: Vec<Formula> = old.filter(|&f| matches!(self.ltl[f], Op::Globally(_))).collect();
        let (terms, own) = (&self.editable.terms, self.ltl.signals(&[added]));
        let others =
            conflict.terms.iter().filter_map(|term| terms.iter().position(|known| known == term));
        let signals = own.iter().chain(others.filter(|&signal| !own.get(signal)));
        let inputs = signals.filter(|&signal| terms[signal].is_input).take(MOST_INPUTS);
        let literals: Vec<(usize, bool)> =
            inputs.flat_map(|signal| [(signal, true), (signal, false)]).collect();
        let with_later = |&a: &(usize, bool)| {
            literals.iter().filter(move |b| a.0 < b.0).map(move |&b| vec![a, b])
        };
        for situation in
            literals.iter().map(|&a| vec![a]).chain(literals.iter().flat_map(with_later))
        {
            let parts: Vec<Formula> =
                situation.iter().map(|&(signal, value)| self.ltl.literal(signal, value)).collect();
            let condition = self.ltl.and(parts);
            let faced = self.ltl.and(old.iter().copied().chain([condition]));
            let occurs = self.ltl.add(Op::Finally(condition));
            let allowed = self.ltl.and([self.assumed, added, occurs]);
            if self.newly_escapes(faced, new)? && self.is_satisfiable(allowed)? == Some(true) {
                let text = |&(signal, value): &(usize, bool)| {
                    Literal { term: terms[signal].clone(), value }.to_string()
                };
                return Ok(Some(
                    Vec::from_iter(situation.iter().map(text))
                        .join(&format!(" {} ", self.editable.and)),
                ));
            }
        }
        Ok(None)
    }

    /// Whether the environment can keep to the old assumptions and to those among `changes`.
    pub fn is_assumable(&mut self, changes: &[Change]) -> Result<bool> {
        let Some(added) = self.added(changes)? else { return Ok(false) };
        let all = self.ltl.and([self.assumed, added]);
        let broken = self.not(all);
        Ok(self.wins(broken)? == Some(false))
    }
}
