//! Whether a controller blocks the assumptions, on the diagrams of its moves.
//!
//! The assumptions are duties, so their past is in the state. A finite trace can be continued to meet them exactly
//! if all its moves were hopeful ones. The controller blocks them if such a trace ends where it has no fair run.

use super::choices::Choices;
use super::ranks::Hope;
use crate::budget::Halt;
use crate::logic::bdd::Bdd;

/// A controller with one move for each situation. Its counter is 0 while it is idle, and else one more than its phase.
pub struct ClosedLoop<'a> {
    pub choices: &'a Choices<'a>,
    pub goals: &'a [Bdd],
    pub moves: &'a [Bdd],
    /// For each phase, the situations in which an idle controller takes it up.
    pub openings: &'a [Bdd],
    pub hope: &'a Hope,
}

/// States, for each value of the counter.
type Places = Vec<Bdd>;

impl ClosedLoop<'_> {
    /// The places with a move that enters `near`, or that is `fair` and enters `far`.
    fn before(
        &self,
        usable: &[Bdd],
        near: &[Bdd],
        (fair, far): (&Bdd, &[Bdd]),
    ) -> Result<Places, Halt> {
        let Choices { bdds, game, .. } = self.choices;
        let entering = |(near, far): (&Bdd, &Bdd)| {
            bdds.or(&game.entering(bdds, near)?, &bdds.and(fair, &game.entering(bdds, far)?)?)
        };
        let entering: Places = near.iter().zip(far).map(entering).collect::<Result<_, _>>()?;
        let (count, mut places) = (self.goals.len(), vec![bdds.constant(false)]);
        for (phase, usable) in usable.iter().enumerate() {
            let mut order = (0..count).rev().map(|ahead| (phase + ahead) % count);
            let target = order.try_fold(entering[0].clone(), |later, at| {
                bdds.ite(&self.goals[at], &later, &entering[at + 1])
            })?;
            places.push(self.choices.states_with(usable, &target)?);
            let opening =
                self.choices.states_with(usable, &bdds.and(&target, &self.openings[phase])?)?;
            places[0] = bdds.or(&places[0], &opening)?;
        }
        Ok(places)
    }

    /// The places with a path that ends in a `fair` move into `far`.
    fn reaching(&self, usable: &[Bdd], fair: &Bdd, far: &[Bdd]) -> Result<Places, Halt> {
        let mut places = vec![self.choices.bdds.constant(false); far.len()];
        loop {
            let more = self.before(usable, &places, (fair, far))?;
            if std::mem::replace(&mut places, more) == places {
                return Ok(places);
            }
        }
    }

    /// Whether it can come to a place from which no run of its own meets all these conditions again and again.
    pub fn blocks(&self, conditions: &[Bdd]) -> Result<bool, Halt> {
        let Choices { bdds, game, .. } = self.choices;
        let usable: Vec<Bdd> = self
            .moves
            .iter()
            .map(|own| bdds.and(own, &self.hope.moves))
            .collect::<Result<_, _>>()?;
        let any = [bdds.constant(true)];
        let conditions = if conditions.is_empty() { &any } else { conditions };
        let (mut live, mut settled) = (vec![self.hope.states.clone(); self.goals.len() + 1], 0);
        for fair in conditions.iter().cycle() {
            let reaching = self.reaching(&usable, fair, &live)?;
            let kept: Places = reaching
                .iter()
                .zip(&live)
                .map(|(a, b)| bdds.and(a, b))
                .collect::<Result<_, _>>()?;
            settled = if std::mem::replace(&mut live, kept) == live { settled + 1 } else { 0 };
            if settled == conditions.len() {
                break;
            }
        }
        let stuck: Places = live
            .iter()
            .map(|live| bdds.and_not(&self.hope.states, live))
            .collect::<Result<_, _>>()?;
        bdds.meets(
            &game.initial,
            &bdds.or(&stuck[0], &self.reaching(&usable, &any[0], &stuck)?[0])?,
        )
    }
}
