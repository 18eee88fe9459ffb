//! A counter-strategy as evidence against guesses.
//!
//! If no play of it meets the situation of a guess, it wins the game of that guess too. The facts that a move allows
//! are taken one by one, so some guesses get through that it beats; none is ruled out that it does not.

use super::games::{Games, Model, Role};
use super::guess::{Guess, Kind};
use super::vocabulary::{Fact, Time};
use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use crate::solvers::all_inputs::gr1::plays::Plays;
use crate::solvers::all_inputs::gr1::variations::Ground;
use crate::solvers::all_inputs::gr1::Game;
use rustc_hash::FxHashMap;

pub struct Evidence {
    positions: Vec<Bdd>,
    /// For each position, the facts that the controller can make true there.
    possible: Vec<Bits>,
    /// For each safe move: from where, to where, and its facts with those on the inputs that follow it.
    moves: Vec<(usize, usize, Bits)>,
    /// For each site, the facts of the moves at which it binds.
    binding: FxHashMap<usize, Vec<Bits>>,
}

/// The conditions of one time, as they are at a position.
struct Local {
    settled: Bits,
    open: Vec<(Fact, Bdd)>,
}

impl Local {
    fn at(games: &Games, position: &Bdd, is_next: bool) -> Result<Local, Halt> {
        let (bdds, vocabulary) = (&games.variations.arena.bdds, &games.vocabulary);
        let mut own = Local { settled: Bits::default(), open: Vec::new() };
        for fact in vocabulary
            .facts()
            .step_by(2)
            .filter(|&own| (vocabulary.condition(own).time != Time::Now) == is_next)
        {
            match bdds.restrict(&vocabulary.moves[fact], position)? {
                rest if bdds.is_true(&rest) || bdds.is_false(&rest) => {
                    own.settled.set(fact + usize::from(bdds.is_false(&rest)), true)
                }
                rest => own.open.push((fact, rest)),
            }
        }
        Ok(own)
    }

    fn possible(&self, bdds: &Bdds, outputs: &Bdd) -> Result<Bits, Halt> {
        let mut facts = self.settled.clone();
        for (fact, moves) in &self.open {
            facts.set(*fact, bdds.meets(outputs, moves)?);
            facts.set(fact + 1, bdds.meets(outputs, &bdds.not(moves))?);
        }
        Ok(facts)
    }
}

/// The outputs with which some duties are kept at a position.
fn keeping(bdds: &Bdds, duties: &[Bdd], position: &Bdd, start: Bdd) -> Result<Bdd, Halt> {
    duties.iter().try_fold(start, |all, own| {
        if bdds.is_false(&all) {
            Ok(all)
        } else {
            bdds.and(&all, &bdds.restrict(own, position)?)
        }
    })
}

impl Evidence {
    /// The controller must have lost the game.
    pub fn of(games: &Games, lost: &Game) -> Result<Evidence, Halt> {
        let (bdds, Plays { positions, moves }) =
            (&games.variations.arena.bdds, Plays::of(&games.variations.arena, lost)?);
        let (mut locals, mut possible, mut following) = (Vec::new(), Vec::new(), Vec::new());
        for position in &positions {
            let local = Local::at(games, position, false)?;
            possible.push(local.possible(
                bdds,
                &keeping(bdds, &lost.step.promised[0], position, bdds.constant(true))?,
            )?);
            following.push(Local::at(games, position, true)?.possible(bdds, &bdds.constant(true))?);
            locals.push(local);
        }
        let with_facts = |(from, to, outputs): (usize, usize, Bdd)| {
            Ok((from, to, locals[from].possible(bdds, &outputs)?.union(&following[to])))
        };
        let moves = moves.into_iter().map(with_facts).collect::<Result<_, Halt>>()?;
        Ok(Evidence { positions, possible, moves, binding: FxHashMap::default() })
    }

    pub fn size(&self) -> usize {
        self.positions.len() + self.moves.len()
    }

    /// Whether the counter-strategy wins the game of a guess.
    pub fn beats(&mut self, games: &mut Games, guess: &Guess) -> Result<bool, Halt> {
        let has_all = |facts: &Bits| guess.facts().all(|own| facts.get(own));
        Ok(!match guess.kind {
            Kind::Exclusion => self.possible.iter().any(has_all),
            Kind::Effect => self.moves.iter().any(|own| has_all(&own.2)),
            Kind::Response | Kind::Fairness => {
                let lasting = Vec::from_iter(if guess.kind == Kind::Response {
                    guess.miss.clone()
                } else {
                    guess.facts().collect()
                });
                let mut left = Vec::from_iter(
                    self.moves.iter().filter(|own| lasting.iter().all(|&fact| own.2.get(fact))),
                );
                loop {
                    let (count, alive) =
                        (left.len(), Bits::from_iter(left.iter().map(|own| own.0)));
                    left.retain(|own| alive.get(own.1));
                    if left.len() == count {
                        break left.iter().any(|own| has_all(&own.2));
                    }
                }
            }
            Kind::Exception(site) => {
                if !self.binding.contains_key(&site) {
                    self.binding.insert(site, self.bound_by(games, site)?);
                }
                self.binding[&site].iter().any(has_all)
            }
        })
    }

    /// The facts of the steps at which giving up a site would let the controller make another move, or meet a goal.
    fn bound_by(&self, games: &mut Games, site: usize) -> Result<Vec<Bits>, Halt> {
        let others =
            games.variations.ground(Ground::Without(games.clauses[site]))?.step.promised.concat();
        let (bdds, mut found) = (&games.variations.arena.bdds, Vec::new());
        let Model { role, kept, freed } = games.models[site].as_ref().expect("the games decide it");
        let gained = bdds.and_not(freed, kept)?;
        for (at, position) in self.positions.iter().enumerate() {
            let outputs = keeping(bdds, &others, position, bdds.restrict(&gained, position)?)?;
            match role {
                _ if bdds.is_false(&outputs) => {}
                Role::Late => found
                    .extend(self.moves.iter().filter(|own| own.1 == at).map(|own| own.2.clone())),
                _ => found.push(Local::at(games, position, false)?.possible(bdds, &outputs)?),
            }
        }
        Ok(found)
    }
}
