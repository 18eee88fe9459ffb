//! Refuting a specification with many inputs by words in which only a few are ever true.
//!
//! With the other inputs false, most of the formula falls away and its game is small. Those words are
//! words of the bound, so if no machine wins them, none wins all. Winning them proves nothing.

use super::arena::Arena;
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::ltl::{Formula, Ltl, Op};
use crate::run::race::Contender;
use crate::run::{Decision, Task};
use crate::spec::problem::Problem;
use crate::spec::property::Property;
use std::sync::Arc;

/// The most inputs of a guarantee, and of all assumptions, that make a corner.
const MOST_PROMISED: usize = 3;
const MOST_ASSUMED: usize = 2;
const MOST_CORNERS: usize = 12;

/// `None` if the problem has no corners.
pub fn contender(arena: &Arena) -> Option<Contender<Decision>> {
    let (problem, corners) = (arena.problem.clone(), corners(&arena.problem));
    let turn = move |corners: &mut Vec<Bits>, task: &Task| {
        while let Some(inputs) = corners.last() {
            if let refuted @ Decision::Impossible(_) = play(&problem, inputs, task)? {
                return Ok(refuted);
            }
            corners.pop();
        }
        Err(Halt::NothingFound.into())
    };
    (!corners.is_empty()).then(|| Contender::resuming(move || corners, turn))
}

/// The inputs of each guarantee, with those of the assumptions. The likeliest set comes last.
fn corners(problem: &Problem) -> Vec<Bits> {
    let property = &problem.property;
    let inputs_of = |formulas: &[Formula]| -> Bits {
        property.ltl.signals(formulas).iter().filter(|&signal| signal < property.inputs).collect()
    };
    let assumed = Some(inputs_of(&problem.assumptions)).filter(|all| all.len() <= MOST_ASSUMED);
    let (all, mut sets) = (property.mentioned_inputs().len(), Table::default());
    for guarantee in &problem.guarantees {
        let own = inputs_of(&[guarantee.promised]);
        let set = assumed.iter().fold(own.clone(), |set, assumed| set.union(assumed));
        if (1..=MOST_PROMISED).contains(&own.len()) && set.len() < all {
            sets.add(set);
        }
    }
    let mut sets = sets.into_values();
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    sets.into_iter().take(MOST_CORNERS).rev().collect()
}

fn play(problem: &Problem, inputs: &Bits, task: &Task) -> Result<Decision> {
    let (original, root) = (&problem.property.ltl, problem.property.roots[0]);
    let alphabet = problem.property.alphabet().varying(inputs);
    let (inputs, mut ltl) =
        (Bits::from_iter(alphabet.varied.iter().copied()), Ltl::clone(original));
    let mut copies = vec![Formula::FALSE; original.len()];
    for f in original.subformulas(&[root]) {
        copies[f.index()] = match &original[f] {
            Op::Atom(signal) if *signal < problem.property.inputs && !inputs.get(*signal) => {
                Formula::FALSE
            }
            op => ltl.add(op.map(|operand| copies[operand.index()])),
        };
    }
    // An input that stays false is legal.
    let atoms = problem
        .property
        .atoms()
        .with_domains(|own| own.first >= alphabet.width || inputs.get(own.first));
    let property = Property::new(atoms, ltl, copies[root.index()]);
    let arena = Arena::unshielded(Arc::new(problem.with_property(property)));
    let is_few = |&bound: &usize| {
        arena.listable(task, &alphabet, bound).is_some_and(|words| words <= effort::FEW_WORDS.get())
    };
    let bound = (1..=problem.bound).take_while(is_few).last().unwrap_or(1);
    Arena::unshielded(Arc::new(arena.problem.at_bound(bound))).play_all(task, true)
}
