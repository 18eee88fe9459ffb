//! Of all controllers that win a GR(1) game, one that is safe, fair, prompt and quiet, in that order.
//!
//! It is safe if it wins the game's first form. Its moves are those that keep to the ranks, narrowed down by
//! [`rule`]. If it then blocks the assumptions, the ranks are made friendly; and if it still does, the fairness
//! conditions that it blocks become goals.

mod blocking;
mod choices;
mod ranks;
mod rule;

use super::arena::Arena;
use super::circuit::{self, Strategy};
use super::fixpoint::Game;
use super::product::clusters;
use super::step::Sides;
use crate::budget::Halt;
use crate::check::certificate::{Certificate, Stage};
use crate::logic::aig::Lit;
use crate::logic::bdd::Bdd;
use crate::logic::circuit::Circuit;
use crate::run::Task;
use crate::solvers::all_inputs::game::Player;
use crate::spec::gr1::{Demands, Gr1, Rules};
use blocking::ClosedLoop;
use choices::Choices;
use ranks::{Hope, Ranking, Ranks};
use rule::Rule;

/// What is wanted beyond winning, as gates of the game.
pub struct Wishes {
    /// The assumptions, if the controller has any influence on them.
    pub assumed: Option<Demands>,
    /// The guarantees that are in the game and those that are not, each as it reads without any assumption.
    pub kept: Vec<Demands>,
    pub soft: Vec<Demands>,
    /// For each output, that it is away from rest, and that it has changed.
    pub away: Vec<Lit>,
    pub changed: Vec<Lit>,
    /// The bits of the outputs, which are false in this order where nothing else decides.
    pub bits: Vec<Lit>,
}

impl Wishes {
    fn lits(&self) -> Vec<Lit> {
        let demands = self.assumed.iter().chain(&self.kept).chain(&self.soft);
        let lits = demands.flat_map(|own| own.lits().chain(own.deadlines.iter().copied()));
        lits.chain([&self.away, &self.changed, &self.bits].into_iter().flatten().copied()).collect()
    }
}

/// A controller that has not been checked.
pub struct Preferred {
    pub circuit: Circuit,
    pub certificate: Certificate,
    pub is_safe: bool,
    /// `None` if the wishes have no assumptions.
    pub blocks: Option<bool>,
}

/// `None` if the environment wins.
pub fn controller(task: &Task, gr1: Gr1, wishes: &Wishes) -> Result<Option<Preferred>, Halt> {
    let (forms, also) = (gr1.games(|_| true), wishes.lits());
    let arena = &mut Arena::new(gr1, &also, task.problem.semantics, &task.budget)?;
    for (form, rules) in forms.into_iter().enumerate() {
        let mut game = Game::new(arena, rules, Sides::Opposed, &also, &arena.bdds.constant(true))?;
        game.region = arena.bdds.and(&game.region, &started_or_initial(arena, &game)?)?;
        let possible = game.region.clone();
        if game.solve(arena, task)? {
            let hope = wishes
                .assumed
                .as_ref()
                .map(|assumed| hope(arena, task, assumed, &possible))
                .transpose()?;
            let maker = Maker::new(arena, &game, (wishes, hope.as_ref()), &possible)?;
            let (strategy, blocks) = maker.fairest(task)?;
            task.announce("GR(1): building the controller's circuit");
            let (circuit, certificate) =
                circuit::build(arena, &game, (Player::Controller, form), &strategy)?;
            return Ok(Some(Preferred { circuit, certificate, is_safe: form == 0, blocks }));
        }
    }
    Ok(None)
}

/// No play has other states: the latch that is set by the first step stays set.
fn started_or_initial(arena: &Arena, game: &Game) -> Result<Bdd, Halt> {
    let (gr1, bdds) = (&arena.gr1, &arena.bdds);
    let start = game.latches.iter().find(|&&latch| gr1.next()[latch] == Lit::TRUE);
    let start = start.and_then(|latch| arena.variables[gr1.signals() + latch]);
    start.map_or(Ok(bdds.constant(true)), |start| bdds.or(&bdds.variables()[start], &game.initial))
}

fn hope(arena: &mut Arena, task: &Task, assumed: &Demands, possible: &Bdd) -> Result<Hope, Halt> {
    let always = [assumed.always.clone(), arena.gr1.legal()].concat();
    let rules = Rules::meeting(Demands { always, ..assumed.clone() });
    let mut game = Game::new(arena, rules, Sides::Together, &[], &arena.bdds.constant(true))?;
    game.initial = arena.bdds.constant(true);
    game.solve(arena, task)?;
    let bdds = &arena.bdds;
    let moves = bdds
        .and(&bdds.join(true, game.step.promised.concat())?, &game.entering(bdds, &game.region)?)?;
    Ok(Hope { states: bdds.and(&game.region, possible)?, moves })
}

/// What all tries at a strategy share.
struct Maker<'a> {
    arena: &'a Arena,
    choices: Choices<'a>,
    wishes: &'a Wishes,
    hope: Option<&'a Hope>,
    /// The legal choices in the states and on the inputs that there can be, and those that may win.
    legal: Bdd,
    allowed: Bdd,
}

impl<'a> Maker<'a> {
    fn new(
        arena: &'a Arena,
        game: &'a Game,
        (wishes, hope): (&'a Wishes, Option<&'a Hope>),
        possible: &Bdd,
    ) -> Result<Self, Halt> {
        let (bdds, choices) = (&arena.bdds, Choices::new(arena, game)?);
        let mut legal = bdds.and(possible, &arena.legal(true)?)?;
        let mut duties = Vec::new();
        if !choices.moves_first {
            (legal, duties) = (
                bdds.and(&legal, &arena.legal(false)?)?,
                clusters(bdds, game.step.promised.concat())?,
            );
        }
        let allowed = duties
            .iter()
            .try_fold(bdds.and(&legal, &game.region)?, |all, own| bdds.and(&all, own))?;
        Ok(Maker { arena, choices, wishes, hope, legal, allowed })
    }

    /// The first strategy that does not block the assumptions, or else the first of all, and whether it does.
    fn fairest(&self, task: &Task) -> Result<(Strategy, Option<bool>), Halt> {
        let Choices { bdds, game, .. } = &self.choices;
        let deadlines =
            Vec::from_iter(self.wishes.kept.iter().flat_map(|own| own.deadlines.iter().copied()));
        let plain = self.strategy(task, None, &deadlines, &[])?.expect("the game is won");
        let Some((hope, assumed)) = self.hope.zip(self.wishes.assumed.as_ref()) else {
            return Ok((plain, None));
        };
        let blocks = |strategy: &Strategy, conditions: &[Lit]| {
            task.announce("GR(1): checking whether the controller blocks the assumptions");
            let goals = [game.goals.clone(), self.arena.functions(&strategy.further)].concat();
            let closed = ClosedLoop {
                choices: &self.choices,
                goals: &goals,
                moves: &strategy.moves,
                openings: &strategy.openings,
                hope,
            };
            closed.blocks(&self.arena.functions(conditions))
        };
        if !bdds.meets(&hope.states, &game.initial)? || !blocks(&plain, &assumed.often)? {
            return Ok((plain, Some(false)));
        }
        let mut helped = Vec::new();
        while let Some(friendly) = self.strategy(task, Some(hope), &deadlines, &helped)? {
            if !blocks(&friendly, &assumed.often)? {
                return Ok((friendly, Some(false)));
            }
            let (before, others) = (
                helped.len(),
                Vec::from_iter(assumed.often.iter().copied().filter(|own| !helped.contains(own))),
            );
            for &condition in &others {
                helped.extend(blocks(&friendly, &[condition])?.then_some(condition));
            }
            match others.first() {
                None => break,
                Some(&other) => helped.extend((helped.len() == before).then_some(other)),
            }
        }
        Ok((plain, Some(true)))
    }

    /// A strategy that also serves the `helped` conditions, and those deadlines that it can take for goals. `None` if
    /// it loses the initial state.
    fn strategy(
        &self,
        task: &Task,
        friendly: Option<&Hope>,
        deadlines: &[Lit],
        helped: &[Lit],
    ) -> Result<Option<Strategy>, Halt> {
        let (arena, choices @ Choices { bdds, game, .. }) = (self.arena, &self.choices);
        let ranking = Ranking { choices, allowed: &self.allowed, friendly };
        task.announce("GR(1): the game is solved; ranking the states");
        let mut goals = [game.goals.clone(), arena.functions(helped)].concat();
        let (region, mut ranks) = ranking.for_all(&goals, game.region.clone())?;
        if !bdds.meets(&region, &game.initial)? {
            return Ok(None);
        }
        let mut further = helped.to_vec();
        for (&lit, goal) in deadlines.iter().zip(arena.functions(deadlines)) {
            let own = ranking.towards(&goal, &region)?;
            if own.states == region && !goals.contains(&goal) {
                further.push(lit);
                goals.push(goal);
                ranks.push(own);
            }
        }
        task.announce("GR(1): the game is solved; choosing the moves");
        let rule = self.rule(&goals[..game.goals.len()])?;
        let mut moves: Vec<Bdd> =
            ranks.iter().map(|own| rule.heading(&ranking, own)).collect::<Result<_, _>>()?;
        let left = |own: &Bdd| bdds.and_not(&self.legal, &choices.situations(own)?);
        let recovering = rule.recovering(&bdds.union(moves.iter().map(left))?, &region)?;
        for own in &mut moves {
            *own = bdds.or(own, &bdds.and_not(&recovering, &choices.situations(own)?)?)?;
        }
        let openings = self.openings(&moves, &goals)?;
        let phases = ranks.into_iter().map(|Ranks { layers, .. }| layers).collect();
        Ok(Some(Strategy {
            stages: vec![Stage { states: region, starved: None, phases }],
            moves,
            further,
            openings,
        }))
    }

    fn rule(&self, goals: &[Bdd]) -> Result<Rule<'_>, Halt> {
        let (arena, bdds, wishes) = (self.arena, self.choices.bdds, self.wishes);
        let duties = |all: &[Demands]| {
            all.iter()
                .map(|own| bdds.join(true, arena.functions(&own.always)))
                .collect::<Result<_, _>>()
        };
        let (mut owed, written) = (Vec::new(), wishes.kept.iter().chain(&wishes.soft));
        let written =
            Vec::from_iter(written.flat_map(|own| own.often.iter().chain(&own.deadlines)).copied());
        for goal in goals.iter().chain(&arena.functions(&written)).map(|goal| bdds.not(goal)) {
            if !bdds.is_false(&goal) && !owed.contains(&goal) {
                owed.push(goal);
            }
        }
        let [away, changed, bits] =
            [&wishes.away, &wishes.changed, &wishes.bits].map(|lits| arena.functions(lits));
        Ok(Rule {
            choices: &self.choices,
            hope: self.hope,
            kept: duties(&wishes.kept)?,
            soft: duties(&wishes.soft)?,
            owed,
            away,
            changed,
            bits,
        })
    }

    /// An idle controller takes up the first goal that it cannot meet at once, and so loses no step.
    fn openings(&self, moves: &[Bdd], goals: &[Bdd]) -> Result<Vec<Bdd>, Halt> {
        let (choices, bdds) = (&self.choices, self.choices.bdds);
        let (mut openings, mut rest) = (Vec::new(), bdds.constant(true));
        for (moves, goal) in moves.iter().zip(goals) {
            let is_owed = choices.situations(&bdds.and_not(moves, &choices.ensuring(goal)?)?)?;
            openings.push(bdds.and(&rest, &is_owed)?);
            rest = bdds.and_not(&rest, &is_owed)?;
        }
        // With none owed, it takes the first that is ever owed. A game without goals has one that never is.
        let first = goals.iter().position(|goal| !bdds.is_true(goal)).unwrap_or(0);
        openings[first] = bdds.or(&openings[first], &rest)?;
        Ok(openings)
    }
}
