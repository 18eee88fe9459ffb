//! What the requirements say about how facts bear on each other.

use super::{Games, Role, MOST_NODES};
use crate::budget::Halt;
use crate::logic::bits::Bits;
use crate::questions::repair::typed::guess::{Guess, Kind};
use crate::questions::repair::typed::vocabulary::Fact;
use crate::solvers::all_inputs::gr1::variations::Ground;

impl Games {
    /// The facts on outputs after which, by the assumptions, the environment has less room for a miss or more for its opposite.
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
        let favour = |fact: Fact| {
            let moves = &vocabulary.moves[fact];
            Ok::<_, Halt>(
                (bdds.share(&bdds.and(moves, &can_meet)?)?
                    - bdds.share(&bdds.and(moves, &can_miss)?)?)
                    / bdds.share(moves)?,
            )
        };
        for fact in vocabulary
            .facts()
            .step_by(2)
            .filter(|&own| !vocabulary.condition(own).reads_inputs && vocabulary.length(own) == 1.0)
        {
            let difference = favour(fact + 1)? - favour(fact)?;
            found.set(fact + usize::from(difference > 0.0), difference.abs() > 1e-9);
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
