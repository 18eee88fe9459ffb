//! The rule by which one move is picked in each situation.

use super::choices::Choices;
use super::ranks::{Hope, Ranking, Ranks};
use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::solvers::all_inputs::gr1::step::escapes;

pub struct Rule<'a> {
    pub choices: &'a Choices<'a>,
    pub hope: Option<&'a Hope>,
    /// What each kept guarantee demands of a step, whatever has been broken before, and then each soft one.
    pub kept: Vec<Bdd>,
    pub soft: Vec<Bdd>,
    /// For each goal, that it is owed.
    pub owed: Vec<Bdd>,
    /// For each output, that it is away from rest, and that it has changed.
    pub away: Vec<Bdd>,
    pub changed: Vec<Bdd>,
    /// The bits of the outputs, which are false in this order where nothing else decides.
    pub bits: Vec<Bdd>,
}

impl Rule<'_> {
    fn keeping(&self, all: Bdd, duties: &[Bdd]) -> Result<Bdd, Halt> {
        duties
            .iter()
            .try_fold(all, |all, duty| self.choices.prefer(&all, &self.choices.ensuring(duty)?))
    }

    /// One choice for each situation that has any.
    fn quiet(&self, all: Bdd) -> Result<Bdd, Halt> {
        let Rule { choices, .. } = self;
        let all = [&self.owed, &self.away, &self.changed]
            .iter()
            .try_fold(all, |all, faults| choices.fewest(&all, faults))?;
        self.bits.iter().try_fold(all, |all, bit| choices.prefer(&all, &choices.bdds.not(bit)))
    }

    /// The choice on the way to a goal.
    pub fn heading(&self, ranking: &Ranking<'_>, ranks: &Ranks) -> Result<Bdd, Halt> {
        let (choices, bdds) = (self.choices, self.choices.bdds);
        let mut all = self.keeping(ranking.permitted(ranks)?, &self.kept)?;
        if let Some(hope) = self.hope {
            // A choice that leaves the environment a way on comes first, and then one that leaves it every way.
            all = choices.prefer(&all, &choices.hoping(&hope.moves)?)?;
            all = if ranking.friendly.is_some() {
                all
            } else {
                self.keeping(all, std::slice::from_ref(&hope.moves))?
            };
        }
        all = self.keeping(all, &self.soft)?;
        let rings: Vec<Bdd> =
            ranks.rings.iter().map(|ring| choices.ensuring(ring)).collect::<Result<_, _>>()?;
        all = choices.nearest(&all, &rings)?;
        if bdds.meets(&all, &bdds.not(&rings[0]))? {
            let usable = bdds.and(&all, self.hope.map_or(&choices.due, |hope| &hope.moves))?;
            all = choices.closest(&all, &usable, &ranks.rings[0])?;
        }
        self.quiet(all)
    }

    /// The choice in the situations that are `left`, which an assumption has been broken in or before. It keeps what
    /// duties it can, in their order, and makes for the region.
    pub fn recovering(&self, left: &Bdd, region: &Bdd) -> Result<Bdd, Halt> {
        let Choices { bdds, game, .. } = self.choices;
        let (step, staying) = (&game.step, game.entering(bdds, region)?);
        // Within the region the game is still to be won, and only an escape does that.
        let wins =
            bdds.or(&escapes(bdds, &step.assumed, &step.promised[0], region)?, &bdds.not(region))?;
        let all = if self.choices.moves_first {
            left.clone()
        } else {
            self.choices.prefer(left, &wins)?
        };
        let all = self.keeping(self.keeping(all, &self.kept)?, &step.promised.concat())?;
        let all = self.choices.prefer(&all, &self.choices.ensuring(&staying)?)?;
        let all = self.choices.closest(&all, &bdds.and(&all, &self.choices.due)?, &staying)?;
        self.quiet(self.keeping(all, &self.soft)?)
    }
}
