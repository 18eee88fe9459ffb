//! A machine with outputs that show when an assumption or a guarantee is seen to fail.
//!
//! Each state of each automaton has a latch that says whether some instance is in it.

use super::automaton::{BROKEN, START};
use super::history::History;
use super::space::Space;
use super::{Duty, Watch};
use crate::budget::Halt;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;

/// The names of the outputs that are added.
pub const OUTPUTS: [&str; 2] = ["assumption_broken", "guarantee_missed"];

/// `machine` with the two outputs after its own; [`Halt::Full`] if a duty has no automaton.
pub fn monitored(watch: &Watch, machine: &Circuit) -> Result<Circuit, Halt> {
    let (space, mut aig) = (&watch.space, Aig::default());
    let (inputs, latches) = (aig.fresh(space.inputs), aig.fresh(machine.latches()));
    let (mut outputs, mut next) = machine.step(&mut aig, &latches, &inputs);
    let mut signals = vec![Lit::FALSE; space.bdds.variables().len()];
    for (&variable, &lit) in space.variables.iter().zip(inputs.iter().chain(&outputs)) {
        signals[variable] = lit;
    }
    let (has_begun, first_mark) = (aig.variable(), signals.len() - space.marks().len());
    next.push(Lit::TRUE);
    for duties in [&watch.assumptions, &watch.duties] {
        let mut alarms = Vec::new();
        for duty in duties {
            let History { circuit, reads } = &duty.history;
            let read: Vec<Lit> =
                reads.iter().map(|&signal| signals[space.variables[signal]]).collect();
            let past = aig.fresh(circuit.latches());
            let (marks, more) = circuit.step(&mut aig, &past, &read);
            signals[first_mark..][..marks.len()].copy_from_slice(&marks);
            next.extend(more);
            let begins = if duty.recurs { Lit::TRUE } else { !has_begun };
            alarms.push(alarm((space, &signals), duty, begins, &mut aig, &mut next)?);
        }
        outputs.push(aig.any(&alarms));
    }
    Ok(Circuit::new(&aig, inputs.len(), &next, &outputs))
}

/// Adds the latches of a duty, and gives the gate that is true when an instance is rejected.
fn alarm(
    (space, signals): (&Space, &[Lit]),
    duty: &Duty,
    begins: Lit,
    aig: &mut Aig,
    next: &mut Vec<Lit>,
) -> Result<Lit, Halt> {
    let automaton = duty.automaton.as_ref().ok_or(Halt::Full)?;
    let edges = || automaton.states.iter().enumerate().skip(START);
    let mut is_entered = vec![false; automaton.states.len()];
    edges().flat_map(|(_, edges)| edges).for_each(|edge| is_entered[edge.target] = true);
    let mut entering = vec![Lit::FALSE; automaton.states.len()];
    for (state, edges) in edges() {
        let held = if is_entered[state] { aig.variable() } else { Lit::FALSE };
        let occupied = if state == automaton.start { aig.or(&held, &begins) } else { held };
        for edge in edges {
            let guard = space.bdds.translate(aig, std::slice::from_ref(&edge.letters), signals)?[0];
            let taken = aig.and(&occupied, &guard);
            entering[edge.target] = aig.or(&entering[edge.target], &taken);
        }
    }
    next.extend(edges().filter(|(state, _)| is_entered[*state]).map(|(state, _)| entering[state]));
    Ok(entering[BROKEN])
}
