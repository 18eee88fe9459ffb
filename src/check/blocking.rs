//! Whether a machine blocks the assumptions: it has a finite trace that can be continued to meet them,
//! but not by this machine.
//!
//! After a prefix, the tableau of the assumptions can be in a set of states. The prefix can be continued
//! if one of them has an accepting run, and by the machine if one has such a run on the machine's outputs.

use crate::automata::fair::Encoded;
use crate::automata::symbolic::Symbolic;
use crate::budget::{Budget, Halt};
use crate::logic::bdd::{Bdd, Room};
use crate::logic::circuit::Circuit;
use crate::logic::table::Table;
use crate::spec::property::Property;

pub fn blocks(assumed: &Property, machine: &Circuit, budget: &Budget) -> Result<bool, Halt> {
    let assumed = &assumed.on_legal_inputs();
    // The machine's latches are the first state bits, and follow the inputs beside the observer's.
    let (observer, both) = (&assumed.observer.circuit, machine.beside(&assumed.observer.circuit));
    let (outputs, marks) = both.outputs.split_at(assumed.outputs);
    let watching = Circuit { outputs: marks.to_vec(), ..both.clone() };
    let leading = both.latches() - observer.latches();
    let tableau = Symbolic::new(&assumed.normal, assumed.signals(), &watching, leading);
    let machine = Circuit { outputs: outputs.to_vec(), ..watching };
    let encoded = Encoded::new(tableau, Room::Trial(1 << 21), budget)?;
    let (bdds, inputs) = (&encoded.bdds, encoded.free(0..assumed.inputs));
    let latches = encoded.state_bits().take(machine.latches());
    let latches: Vec<Bdd> = latches.map(|(now, _)| bdds.variables()[now].clone()).collect();
    let outputs = bdds.compute(|algebra| {
        machine.step(algebra, &latches, &encoded.free(0..assumed.signals())).0
    })?;
    let own = encoded.step(&[inputs, outputs].concat(), &encoded.set(0..assumed.inputs)?)?;
    let (reachable, all) = (encoded.reachable(&own)?, bdds.constant(true));
    let hopeful = bdds.and(&reachable, &encoded.fair_states(&[&encoded.free_step()?], &all)?[0])?;
    let within_reach = encoded.fair_states(&[&own], &reachable)?.remove(0);
    if hopeful == within_reach {
        return Ok(false);
    }

    let steps = bdds.and(&own.full, &encoded.as_next(&hopeful)?)?;
    let (mut sets, mut done) = (Table::starting_with(bdds.and(&encoded.initial, &hopeful)?), 0);
    while let Some(states) = sets.get(done).cloned() {
        done += 1;
        if !bdds.is_false(&states) && !bdds.meets(&states, &within_reach)? {
            return Ok(true);
        }
        let image = encoded.after(&steps, &states)?;
        let mut letters = bdds.exists(&image, &encoded.next)?;
        while let Some(model) = bdds.least(&letters) {
            let letter = (0..assumed.inputs)
                .map(|input| encoded.signal(input, 0))
                .map(|v| (v, model.get(v)));
            let next = bdds.restrict(&image, &bdds.cube(letter)?)?;
            let alike = bdds.forall(&bdds.ite(&next, &image, &bdds.not(&image))?, &encoded.next)?;
            letters = bdds.and_not(&letters, &alike)?;
            sets.add(encoded.as_now(&next)?);
        }
    }
    Ok(false)
}
