//! The one circuit that a certificate speaks of.

use super::Certificate;
use crate::logic::aig::{Aig, Copies, Lit};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::{width_for, Algebra};
use crate::spec::gr1::{Gr1, Rules};
use crate::spec::Semantics;

impl Certificate {
    /// The latches of the game that the choices need, and a counter that is 0 while the winner is idle, and else one
    /// more than the phase. `None` if a choice reads a signal that is not known by then.
    pub fn circuit(
        &self,
        gr1: &Gr1,
        rules: &Rules,
        is_controller: bool,
        semantics: Semantics,
    ) -> Option<Circuit> {
        let (own, theirs) = (gr1.signals_of(is_controller), gr1.signals_of(!is_controller));
        let (count, mut aig) =
            (gr1.signals() + gr1.own_latches + self.memory.len(), Aig::default());
        let aims = if is_controller { &rules.goals } else { &rules.fair };
        let phases = aims.len() + self.further.len();
        let is_whole = self.phases.iter().all(|phase| phase.choices.len() == self.signals.len());
        (self.gates.variables().len() == count && self.phases.len() == phases && is_whole)
            .then_some(())?;

        let mut values = vec![Lit::FALSE; count];
        theirs.clone().chain(gr1.signals()..count).for_each(|item| values[item] = aig.variable());
        let mut known = Bits::from_iter(gr1.signals()..count);
        theirs
            .clone()
            .for_each(|signal| known.set(signal, is_controller != (semantics == Semantics::Moore)));
        let counter = aig.fresh(if phases > 1 { width_for(phases + 1) } else { 0 });
        let mut given = Copies::of(&self.gates);
        let opening =
            Vec::from_iter(self.opening.iter().map(|&lit| given.get(&mut aig, lit, &values)));
        given.read().is_subset(&known).then_some(())?;
        let is_in = phase(&mut aig, &counter, &opening, phases);
        for (at, &signal) in self.signals.iter().enumerate() {
            let each = Vec::from_iter(
                self.phases.iter().map(|phase| given.get(&mut aig, phase.choices[at], &values)),
            );
            (given.read().is_subset(&known) && own.contains(&signal) && !known.get(signal))
                .then_some(())?;
            known.set(signal, true);
            values[signal] = select(&mut aig, &is_in, &each);
        }

        let mut game = Copies::of(gr1.gates());
        let mut next = Vec::from_iter(
            gr1.next()[..gr1.own_latches].iter().map(|&lit| game.get(&mut aig, lit, &values)),
        );
        next.extend(self.memory.iter().map(|&lit| given.get(&mut aig, lit, &values)));
        let mut is_met = Vec::new();
        for aim in aims {
            let lits = Vec::from_iter(aim.iter().map(|&lit| game.get(&mut aig, lit, &values)));
            is_met.push(if is_controller { aig.all(&lits) } else { aig.any(&lits) });
        }
        is_met.extend(self.further.iter().map(|&lit| given.get(&mut aig, lit, &values)));
        next.extend(next_counter(&mut aig, &is_in, &is_met, counter.len()));
        Some(Circuit::new(&aig, theirs.len(), &next, &values[own]))
    }
}

/// For each phase, that the winner is in it. Exactly one is true, whatever the bits are.
fn phase(aig: &mut Aig, counter: &[Lit], opening: &[Lit], phases: usize) -> Vec<Lit> {
    let is_idle = aig.spells(counter, 0);
    let later = |phase: usize| {
        let is_opened =
            if phase >> opening.len() == 0 { aig.spells(opening, phase) } else { Lit::FALSE };
        let is_counted = aig.spells(counter, phase + 1);
        aig.ite(&is_idle, &is_opened, &is_counted)
    };
    let later = Vec::from_iter((1..phases).map(later));
    [vec![!aig.any(&later)], later].concat()
}

fn select(aig: &mut Aig, is_in: &[Lit], each: &[Lit]) -> Lit {
    let others = is_in.iter().zip(each).skip(1).filter(|own| *own.1 != each[0]);
    others.fold(each[0], |so_far, (is_in, own)| aig.ite(is_in, own, &so_far))
}

/// One more than the first aim that is not met, from the phase on and then from the start; or 0.
fn next_counter(aig: &mut Aig, is_in: &[Lit], is_met: &[Lit], width: usize) -> Vec<Lit> {
    let (mut bits, mut has_begun, mut is_found) = (vec![Lit::FALSE; width], Lit::FALSE, Lit::FALSE);
    for phase in (0..is_in.len()).chain(0..is_in.len()) {
        has_begun =
            if phase + 1 == is_in.len() { Lit::TRUE } else { aig.or(&has_begun, &is_in[phase]) };
        let is_next = aig.all(&[has_begun, !is_met[phase], !is_found]);
        is_found = aig.or(&is_found, &is_next);
        for (place, bit) in bits.iter_mut().enumerate() {
            *bit = if (phase + 1) >> place & 1 == 1 { aig.or(bit, &is_next) } else { *bit };
        }
    }
    bits
}
