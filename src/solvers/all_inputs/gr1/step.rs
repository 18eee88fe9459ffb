//! One step of the game: where the controller can force a move of a given set.
//!
//! A move is a state with a letter. It is an **escape** if the first duty that it breaks is assumed, and
//! **safe** if it breaks no promise. The controller forces a set if it can make sure of an escape or of a safe
//! move in the set.

use super::arena::Arena;
use super::product::Product;
use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use crate::spec::gr1::Rules;
use crate::spec::Semantics;

#[derive(Clone)]
pub struct Step {
    pub assumed: [Vec<Bdd>; 2],
    pub promised: [Vec<Bdd>; 2],
    pub inputs: Bdd,
    pub outputs: Bdd,
    order: Order,
}

/// Whether the environment sets the inputs, or the controller sets all signals.
#[derive(Clone, Copy, PartialEq)]
pub enum Sides {
    Opposed,
    Together,
}

#[derive(Clone)]
enum Order {
    /// The promises over the outputs, and over the inputs that no outputs make an escape.
    InputsFirst { safe: Product, due: Product },
    /// The outputs with which every move is safe or an escape, and over the inputs that it is no escape.
    OutputsFirst { sound: Bdd, due: Bdd },
}

impl Step {
    /// The sets of moves that it is asked about read only the signals that are `read`.
    pub fn new(arena: &Arena, rules: &Rules, sides: Sides, read: &Bits) -> Result<Step, Halt> {
        let (bdds, mut inputs, mut outputs) =
            (&arena.bdds, arena.signals_of(false), arena.signals_of(true));
        if sides == Sides::Together {
            outputs = outputs.union(&std::mem::take(&mut inputs));
        }
        let [assumed, promised] = [&rules.assumed, &rules.promised]
            .map(|own| own.each_ref().map(|lits| arena.functions(lits)));
        let (input_set, output_set) = (bdds.set(inputs.iter())?, bdds.set(outputs.iter())?);
        let order = if arena.semantics == Semantics::Moore && sides == Sides::Opposed {
            let due = bdds.not(&escapes(bdds, &assumed, &promised[0], &bdds.constant(true))?);
            let mut sound = Vec::new();
            for promise in promised.iter().flatten() {
                sound.push(bdds.not(&bdds.and_exists(&due, &bdds.not(promise), &input_set)?));
            }
            Order::OutputsFirst { sound: bdds.join(true, sound)?, due }
        } else {
            let mut due = Vec::new();
            for duty in &assumed[0] {
                due.push(bdds.forall(duty, &output_set)?);
            }
            if !assumed[1].is_empty() {
                let first = Product::new(
                    bdds,
                    promised[0].clone(),
                    &outputs,
                    &bdds.support(&assumed[1]).0,
                )?;
                for duty in super::product::clusters(bdds, assumed[1].clone())? {
                    due.push(bdds.not(&first.exists(bdds, &bdds.not(&duty))?));
                }
            }
            let safe = Product::new(bdds, promised.concat(), &outputs, read)?;
            Order::InputsFirst { safe, due: Product::new(bdds, due, &inputs, &inputs)? }
        };
        Ok(Step { assumed, promised, inputs: input_set, outputs: output_set, order })
    }

    /// Adds an assumption that reads no outputs, and a promise. The environment must move first, and they must read
    /// only signals that the sets of moves may.
    pub fn add(&mut self, assumed: Option<Bdd>, promised: Option<Bdd>) {
        let Order::InputsFirst { safe, due } = &mut self.order else {
            unreachable!("the environment moves first")
        };
        assumed.iter().for_each(|duty| due.prepend(duty));
        promised.iter().for_each(|duty| safe.prepend(duty));
        self.assumed[0].extend(assumed);
        self.promised[1].extend(promised);
    }

    /// The states in which the controller forces one of the moves.
    pub fn forces(&self, bdds: &Bdds, moves: &Bdd) -> Result<Bdd, Halt> {
        match &self.order {
            Order::InputsFirst { safe, due } => {
                Ok(bdds.not(&due.exists(bdds, &bdds.not(&safe.exists(bdds, moves)?))?))
            }
            Order::OutputsFirst { sound, due } => {
                let missed = bdds.and_exists(due, &bdds.not(moves), &self.inputs)?;
                bdds.and_exists(sound, &bdds.not(&missed), &self.outputs)
            }
        }
    }

    /// States with the signals of the player who moves first, such that the controller then forces one of the
    /// moves. Where that is the environment, it leaves the escapes out.
    pub fn halfway(&self, bdds: &Bdds, moves: &Bdd) -> Result<Bdd, Halt> {
        match &self.order {
            Order::InputsFirst { safe, .. } => safe.exists(bdds, moves),
            Order::OutputsFirst { sound, due } => {
                bdds.and_not(sound, &bdds.and_exists(due, &bdds.not(moves), &self.inputs)?)
            }
        }
    }
}

/// The escapes among some moves.
pub fn escapes(
    bdds: &Bdds,
    assumed: &[Vec<Bdd>; 2],
    promised: &[Bdd],
    among: &Bdd,
) -> Result<Bdd, Halt> {
    let broken = |duties: &Vec<Bdd>| bdds.and_not(among, &bdds.join(true, duties.clone())?);
    let later = promised
        .iter()
        .try_fold(broken(&assumed[1])?, |moves, promise| bdds.and(&moves, promise))?;
    bdds.or(&broken(&assumed[0])?, &later)
}
