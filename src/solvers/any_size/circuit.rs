//! A circuit for a game that was won on diagrams. It stores the first letters, which takes few
//! latches however many words there are.
//!
//! Once it knows the word it repeats one output, or two in turn. That is not always enough, but
//! such a circuit's traces close at once, so it can be checked on far too many words to list.

use super::unrolled::{Unrolled, SPARE_STEPS};
use crate::budget::Halt;
use crate::lasso::Shape;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::Bdd;
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;

const MOST_GATES: usize = 2_000_000;

/// A circuit that wins every word, if one of this kind does.
pub fn circuit(unrolled: &Unrolled) -> Result<Option<Circuit>, Halt> {
    for repeated in 1..=SPARE_STEPS {
        if let Some(safe) = safe_outputs(unrolled, repeated)? {
            return build(unrolled, &safe, repeated);
        }
    }
    Ok(None)
}

/// For each step, the plays up to its output from which the controller wins by repeating the last
/// `repeated` outputs for ever; `None` if it cannot from the start.
fn safe_outputs(unrolled: &Unrolled, repeated: usize) -> Result<Option<Vec<Bdd>>, Halt> {
    let (encoded, property, informed) =
        (&unrolled.encoded, &unrolled.problem.property, unrolled.first_informed());
    let (bdds, mut won) = (&encoded.bdds, encoded.bdds.constant(true));
    for shape in Shape::of_length(unrolled.problem.bound) {
        let step =
            |at: usize| unrolled.step_showing(shape, informed + at, informed + at % repeated);
        let cycle: Vec<_> = (0..shape.period * repeated).map(step).collect::<Result<_, _>>()?;
        let live =
            encoded.fair_states(&cycle.iter().collect::<Vec<_>>(), &bdds.constant(true))?.remove(0);
        won = bdds.and_not(&won, &unrolled.lost(shape, live)?)?;
    }
    let mut safe = Vec::new();
    for time in (0..informed + repeated).rev() {
        safe.insert(0, won.clone());
        won = bdds.exists(
            &won,
            &bdds.set(
                (property.inputs..property.signals()).map(|output| encoded.signal(output, time)),
            )?,
        )?;
        // The last letter that this output can see, if it is one of those that are still open.
        if let Some(seen) = (time + unrolled.horizon)
            .checked_sub(informed + 1)
            .filter(|&seen| seen < unrolled.horizon)
        {
            won = bdds.forall(
                &won,
                &bdds.set((0..property.inputs).map(|input| encoded.signal(input, seen)))?,
            )?;
        }
    }
    Ok(bdds.is_true(&won).then_some(safe))
}

fn build(unrolled: &Unrolled, safe: &[Bdd], repeated: usize) -> Result<Option<Circuit>, Halt> {
    let (encoded, property, bdds) =
        (&unrolled.encoded, &unrolled.problem.property, &unrolled.encoded.bdds);
    let mut aig = Aig::default();
    let letter = aig.fresh(property.inputs);
    let stored: Vec<Vec<Lit>> = (0..unrolled.horizon).map(|_| aig.fresh(property.inputs)).collect();
    // One bit for each step. Latches start false, so that of step 0 is stored negated.
    let mut clock = aig.fresh(safe.len() + 1);
    clock[0] = !clock[0];
    let is_mealy = unrolled.first_informed() < unrolled.horizon;
    let (mut variables, mut next) = (vec![Lit::FALSE; bdds.variables().len()], Vec::new());
    for (time, stored) in stored.iter().enumerate() {
        for (input, (now, old)) in letter.iter().zip(stored).enumerate() {
            next.push(aig.ite(&clock[time], now, old));
            variables[encoded.signal(input, time)] =
                if is_mealy { next[next.len() - 1] } else { *old };
        }
    }
    // The first repeated step has a second bit for its later turns, which store no letter.
    let again = safe.len() - repeated;
    let during = |aig: &mut Aig, time: usize| {
        if time == again {
            aig.or(&clock[time], &clock[safe.len()])
        } else {
            clock[time]
        }
    };
    next.push(Lit::TRUE);
    for time in 0..safe.len() {
        next.push(during(&mut aig, time));
    }
    let mut outputs = vec![Lit::FALSE; property.outputs];
    for (time, safe) in safe.iter().enumerate() {
        let own: Vec<usize> = (property.inputs..property.signals())
            .map(|output| encoded.signal(output, time))
            .collect();
        for (at, &variable) in own.iter().enumerate() {
            let may_be_false = bdds.exists(
                &bdds.restrict(safe, &bdds.cube([(variable, false)])?)?,
                &bdds.set(own[at + 1..].iter().copied())?,
            )?;
            variables[variable] = !bdds.translate(&mut aig, &[may_be_false], &variables)?[0];
            let now = during(&mut aig, time);
            let shown = aig.and(&now, &variables[variable]);
            outputs[at] = aig.or(&outputs[at], &shown);
            if aig.nodes().len() > MOST_GATES {
                return Ok(None);
            }
        }
    }
    Ok(Some(Circuit::new(&aig, property.inputs, &next, &outputs)))
}
