//! Circuits that watch the inputs and never ring on a word of the bound.
//!
//! A machine that satisfies a property on every input on which an alarm stays silent thus wins every
//! word of the bound. The less an alarm knows of the bound, the more such a machine wins past it.

use super::monitor;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::latches::count_up;
use crate::logic::{width_for, Algebra};

#[derive(Clone)]
pub struct Alarm {
    /// It reads all signals, and its one output is the bell.
    pub circuit: Circuit,
    /// No more latch values than this are reachable.
    pub states: usize,
}

impl Alarm {
    /// Rings when a condition on the letter fails after it has held for `bound` steps in a row. The
    /// variables of `gates` are the signals, and the conditions read inputs only.
    ///
    /// On a word of the bound, any `bound` steps in a row show the rest of the stem and the whole loop,
    /// and so every letter that is still to come. A condition that held in all of them holds for ever.
    pub fn timers(gates: &Aig, conditions: &[Lit], bound: usize) -> Alarm {
        let (mut aig, signals) = (gates.clone(), gates.variables().len());
        let (mut rings, mut next) = (Lit::FALSE, Vec::new());
        for holds in conditions {
            let counter = aig.fresh(width_for(bound + 1));
            let (has_expired, more) = count_up(&mut aig, &counter, bound);
            next.extend(more.iter().map(|bit| aig.and(holds, bit)));
            let fails = aig.and(&has_expired, &!*holds);
            rings = aig.or(&rings, &fails);
        }
        let states = (bound + 1).saturating_pow(conditions.len() as u32);
        Alarm { circuit: Circuit::new(&aig, signals, &next, &[rings]), states }
    }

    /// Rings as soon as the inputs `watched`, taken by themselves, are no prefix of a word of the bound.
    pub fn exact(signals: usize, watched: &[usize], bound: usize) -> Alarm {
        let (monitor, mut aig) = (monitor::circuit(watched.len(), bound), Aig::default());
        let (all, state) = (aig.fresh(signals), aig.fresh(monitor.latches()));
        let letter: Vec<Lit> = watched.iter().map(|&input| all[input]).collect();
        let (rings, next) = monitor.step(&mut aig, &state, &letter);
        let states = 2usize.saturating_pow(monitor.latches() as u32);
        Alarm { circuit: Circuit::new(&aig, signals, &next, &rings), states }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lasso::{all_words, Word};
    use crate::logic::Truth;

    fn rings(alarm: &Alarm, word: &Word) -> bool {
        let mut state = vec![false; alarm.circuit.latches()];
        (0..40).any(|time| {
            let (bell, next) =
                alarm.circuit.step(&mut Truth, &state, &word.at(time).constants(&Truth, 2));
            state = next;
            bell[0]
        })
    }

    #[test]
    fn an_alarm_is_silent_on_the_bound_and_rings_just_past_it() {
        let mut gates = Aig::default();
        let inputs = gates.fresh(2);
        let conditions = [inputs[0], !inputs[1], gates.or(&inputs[0], &inputs[1])];
        for bound in 1..=5 {
            for alarm in [Alarm::timers(&gates, &conditions, bound), Alarm::exact(2, &[1], bound)] {
                assert!(!all_words(&crate::lasso::alphabet::Alphabet::new(2, []), bound)
                    .iter()
                    .any(|word| rings(&alarm, word)));
                assert!(all_words(&crate::lasso::alphabet::Alphabet::new(2, []), bound + 1)
                    .iter()
                    .any(|word| rings(&alarm, word)));
            }
        }
    }
}
