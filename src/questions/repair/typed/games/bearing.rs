//! What the requirements say about how facts bear on each other.

use super::{Games, Role, MOST_NODES};
use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::questions::repair::typed::guess::{Guess, Kind};
use crate::questions::repair::typed::vocabulary::Fact;
use crate::solvers::all_inputs::gr1::variations::Ground;

impl Games {
    /// The facts on outputs that, by the assumptions, let a miss end, or else keep it from coming back.
    pub fn drivers(&mut self, miss: Fact) -> Result<Bits, Halt> {
        let Some(miss) = self.vocabulary.present(miss).filter(|_| self.is_faithful) else {
            return Ok(Bits::default());
        };
        let game = self.variations.ground(Ground::Whole)?.clone();
        let (arena, vocabulary) = (&self.variations.arena, &self.vocabulary);
        let (bdds, inputs) = (&arena.bdds, arena.signals_of(false));
        let mut read = bdds.support([&vocabulary.moves[miss]]).0.intersection(&inputs);
        let mut allowed = bdds.not(&self.first);
        // A second round takes in what is assumed of the inputs that the first has tied to it.
        for duty in game.step.assumed.iter().flatten().chain(game.step.assumed.iter().flatten()) {
            let own = bdds.support([duty]).0.intersection(&inputs);
            if !own.intersection(&read).is_empty() && bdds.measure(&allowed)?.0 <= MOST_NODES {
                (allowed, read) = (bdds.and(&allowed, duty)?, read.union(&own));
            }
        }
        let signals = bdds.set(inputs.union(&arena.signals_of(true)).iter())?;
        let before = |fact: Fact| {
            game.entering(bdds, &bdds.and_exists(&allowed, &vocabulary.moves[fact], &signals)?)
        };
        let ((can_miss, can_meet), mut found) =
            ((before(miss)?, before(miss ^ 1)?), Bits::default());
        // By how much a fact makes it likelier that one side can come about, in a step after the other.
        let favour = |fact: Fact, (now, next): (Fact, &Bdd)| {
            let share = |fact: Fact| {
                let moves = vocabulary.all_of(bdds, &[fact, now])?;
                Ok::<_, Halt>(bdds.share(&bdds.and(&moves, next)?)? / bdds.share(&moves)?)
            };
            let difference = share(fact)? - share(fact ^ 1)?;
            Ok::<_, Halt>((difference.abs() > 1e-9).then_some(difference))
        };
        let is_plain =
            |&own: &Fact| !vocabulary.condition(own).reads_inputs && vocabulary.length(own) == 1.0;
        for fact in vocabulary.facts().step_by(2).filter(is_plain) {
            let (enables, lets_slip) =
                (favour(fact, (miss, &can_meet))?, favour(fact, (miss ^ 1, &can_miss))?);
            if let Some(difference) = enables.or(lets_slip.map(|own| -own)) {
                found.set(fact + usize::from(difference < 0.0), true);
            }
        }
        Ok(found)
    }

    /// The facts on inputs that meet a goal of the conflict all by themselves.
    pub(super) fn evasions(&self) -> Result<Bits, Halt> {
        let (bdds, vocabulary, mut found) =
            (&self.variations.arena.bdds, &self.vocabulary, Bits::default());
        for goal in self.models.iter().flatten().filter(|own| own.role == Role::Goal) {
            let missed = bdds.and_not(&vocabulary.legal, &goal.kept)?;
            for fact in vocabulary.facts().filter(|&own| vocabulary.condition(own).term.is_input) {
                found.set(fact, found.get(fact) || !bdds.meets(&missed, &vocabulary.moves[fact])?);
            }
        }
        Ok(found)
    }

    /// The facts that follow from an assumption on recurrence if the guarantees are kept, and would only add words to it.
    pub fn idle(&self, guess: &Guess) -> Result<Bits, Halt> {
        let (bdds, vocabulary) = (&self.variations.arena.bdds, &self.vocabulary);
        if !matches!(guess.kind, Kind::Fairness | Kind::Response) {
            return Ok(Bits::default());
        }
        let own = guess
            .facts()
            .fold(Bits::default(), |all, own| all.union(&vocabulary.condition(own).signals));
        let (mut moves, mut related) = (
            bdds.and(&vocabulary.legal, &vocabulary.all_of(bdds, &Vec::from_iter(guess.facts()))?)?,
            own.clone(),
        );
        for (duty, signals) in
            self.invariants.iter().filter(|duty| !duty.1.intersection(&own).is_empty())
        {
            (moves, related) = (bdds.and(&moves, duty)?, related.union(signals));
        }
        vocabulary.following(bdds, &moves, &related, false)
    }
}
