//! Running a machine on one word at a time, and judging the trace with the reference evaluator.

use crate::budget::{Budget, Halt};
use crate::lasso::{for_each_word, Word};
use crate::logic::bits::Bits;
use crate::logic::Truth;
use crate::ltl::{reference, Formula};
use crate::machine::Controller;
use crate::spec::property::Property;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// The letters over all signals up to the first repetition, and the step that then follows.
pub fn trace(
    property: &Property,
    controller: &Controller,
    word: &Word,
    budget: &Budget,
) -> Result<(Vec<Bits>, usize), Halt> {
    let observer = &property.observer.circuit;
    let latches = if let Controller::Circuit(circuit) = controller { circuit.latches() } else { 0 };
    let (mut state, mut latches, mut watched) =
        (0, vec![false; latches], vec![false; observer.latches()]);
    let (mut letters, mut seen) = (Vec::new(), FxHashMap::default());
    loop {
        let time = letters.len();
        if word.shape().position(time) == word.shape().stem {
            if let Some(first) = seen.insert((state, latches.clone(), watched.clone()), time) {
                return Ok((letters, first));
            }
            if time >= 1 << 10 {
                budget.spend(1)?;
            }
        }
        let mut signals = word.at(time).constants(&Truth, property.inputs);
        match controller {
            Controller::Graph(graph) => {
                let edge = graph.step(state, word.at(time));
                signals.extend(edge.output.constants(&Truth, property.outputs));
                state = edge.target;
            }
            Controller::Circuit(circuit) => {
                let (outputs, next) = circuit.step(&mut Truth, &latches, &signals);
                signals.extend(outputs);
                latches = next;
            }
        }
        property
            .atoms()
            .output_domains()
            .for_each(|domain| domain.legalize(&mut Truth, &mut signals));
        if !observer.outputs.is_empty() {
            let (marks, next) = observer.step(&mut Truth, &watched, &signals);
            signals.extend(marks);
            watched = next;
        }
        letters.push(Bits::from_bools(signals));
    }
}

/// Whether each of `formulas`, from the store of `property`, holds on the machine's trace.
pub fn holds(
    property: &Property,
    formulas: &[Formula],
    controller: &Controller,
    word: &Word,
    budget: &Budget,
) -> Result<Vec<bool>, Halt> {
    let (letters, stem) = trace(property, controller, word, budget)?;
    Ok(reference::holds(&property.ltl, formulas, &letters, stem))
}

/// For each root of the property, the words of the bound on which it fails.
pub fn count_lost(
    property: &Property,
    controller: &Controller,
    bound: usize,
    budget: &Budget,
) -> Result<Vec<BigUint>, Halt> {
    let alphabet = property.alphabet();
    if property.inputs >= 32 || alphabet.total_within(bound, 1 << 50).is_none() {
        return Err(Halt::Inapplicable);
    }
    budget.reserve(32 << property.inputs)?;
    let letters = alphabet.letters();
    let mut counts = vec![0u64; property.roots.len()];
    for_each_word(letters.len() as u32, bound, |codes, period| {
        budget.spend(5)?;
        let word = Word::new(
            codes.iter().map(|&code| letters[code as usize].clone()).collect(),
            bound - period,
        );
        for (count, holds) in
            counts.iter_mut().zip(holds(property, &property.roots, controller, &word, budget)?)
        {
            *count += u64::from(!holds);
        }
        Ok(())
    })?;
    Ok(counts.into_iter().map(BigUint::from).collect())
}
