//! Who chooses what in a state of the arena, found without listing letters.
//!
//! The controller makes an offer, chance picks a branch of it, and the controller a move of that. A Mealy
//! machine has one offer, and a Moore machine one move in each branch.

use super::moves::Move;
use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::logic::table::{remembered, Table};
use crate::questions::long_run::space::Space;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

pub struct Offer {
    pub outputs: Bdd,
    pub branches: Vec<Branch>,
}

pub struct Branch {
    pub inputs: Bdd,
    pub probability: f64,
    /// The assumptions allow these inputs, though their probability may be 0.
    pub is_expected: bool,
    /// By their places in the state. Each has a letter for each of the inputs.
    pub moves: SmallVec<[u32; 4]>,
}

/// Disjoint sets, each with the places of the given sets that contain it.
type Classes = Rc<[(Bdd, Vec<usize>)]>;

pub struct Chooser<'a> {
    space: &'a Space,
    known: FxHashMap<Vec<Bdd>, Classes>,
}

impl<'a> Chooser<'a> {
    pub fn new(space: &'a Space) -> Self {
        Chooser { space, known: FxHashMap::default() }
    }

    /// `alive` are the letters that leave the assumptions satisfiable. Moves are sorted so that of two
    /// that are as good the first has the quieter outputs; like states then choose alike.
    pub fn offers(&mut self, moves: &mut [Move], alive: &Bdd) -> Result<Vec<Offer>, Halt> {
        if self.space.is_moore {
            return self.moore(moves, alive);
        }
        let (space, bdds) = (self.space, &self.space.bdds);
        let draw = space.draw(alive)?;
        let (mut sets, mut members) =
            (Table::starting_with(draw.allowed.clone()), vec![Vec::new()]);
        moves.sort_by_cached_key(|own| {
            let letter = bdds.least(&own.letters).unwrap_or_default();
            let outputs: Vec<usize> = letter.iter().filter(|&v| v >= space.second()).collect();
            (outputs.len(), outputs)
        });
        for (at, own) in (0..).zip(moves.iter()) {
            let set = sets.add(space.inputs_of(&own.letters)?);
            members.resize(sets.len(), Vec::new());
            members[set].push(at);
        }
        let mut branches = Vec::new();
        for (inputs, within) in self.classes(sets.into_values())?.iter() {
            let mut moves: SmallVec<_> =
                within.iter().flat_map(|&set| &members[set]).copied().collect();
            moves.sort_unstable();
            if moves.is_empty() {
                return Err(Halt::Inapplicable);
            }
            let is_expected = within.first() == Some(&0);
            let probability = if is_expected { draw.probability(inputs)? } else { 0.0 };
            branches.push(Branch { inputs: inputs.clone(), probability, is_expected, moves });
        }
        Ok(vec![Offer { outputs: bdds.constant(true), branches }])
    }

    fn moore(&mut self, moves: &[Move], alive: &Bdd) -> Result<Vec<Offer>, Halt> {
        let (space, bdds) = (self.space, &self.space.bdds);
        let (mut sets, mut members) = (Table::default(), Vec::new());
        for (at, own) in (0..).zip(moves) {
            for (inputs, outputs) in bdds.split(&own.letters, space.second())? {
                if !bdds.is_false(&inputs) {
                    let set = sets.add(outputs);
                    members.resize(sets.len(), Vec::new());
                    members[set].push((at, inputs));
                }
            }
        }
        let mut offers = Vec::new();
        for (outputs, within) in self.classes(sets.into_values())?.iter() {
            let (draw, mut branches) = (space.draw(&bdds.and(alive, outputs)?)?, Vec::new());
            for (at, inputs) in within.iter().flat_map(|&set| &members[set]) {
                branches.push(Branch {
                    inputs: inputs.clone(),
                    probability: draw.probability(inputs)?,
                    is_expected: bdds.meets(inputs, &draw.allowed)?,
                    moves: SmallVec::from_slice(&[*at]),
                });
            }
            offers.extend(
                (!branches.is_empty()).then(|| Offer { outputs: outputs.clone(), branches }),
            );
        }
        offers.sort_by_cached_key(|offer| bdds.least(&offer.outputs).map(|set| (set.len(), set)));
        Ok(offers)
    }

    fn classes(&mut self, sets: Vec<Bdd>) -> Result<Classes, Halt> {
        let bdds = &self.space.bdds;
        remembered(&mut self.known, sets.clone(), || {
            let mut classes = vec![(bdds.constant(true), Vec::new())];
            for (number, set) in sets.iter().enumerate() {
                for at in 0..classes.len() {
                    let inside = bdds.and(&classes[at].0, set)?;
                    if bdds.is_false(&inside) {
                        continue;
                    }
                    if inside != classes[at].0 {
                        classes.push((bdds.and_not(&classes[at].0, set)?, classes[at].1.clone()));
                        classes[at].0 = inside;
                    }
                    classes[at].1.push(number);
                }
            }
            Ok(classes.into())
        })
    }
}
