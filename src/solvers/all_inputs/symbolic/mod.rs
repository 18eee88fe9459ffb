//! The game on BDDs over the latches of a monitor, for states or letters that are too many to list.
//!
//! Events happen once, so the game falls into **modes** by those that have happened, and each mode is
//! solved after the ones that it can lead to. Within a mode the condition is on colours alone, and is
//! solved by nested fixpoints along its Zielonka tree (Hausmann, Lehaut and Piterman).

mod delay;
mod fixpoint;
mod monitor;
mod owed;
mod strategy;

use super::game::{Game, Player};
use super::translate::zielonka::Forest;
use crate::budget::{Budget, Halt};
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::order::arrange;
use monitor::{Monitor, Report};
use rustc_hash::FxHashMap;

/// The variables at the top of the order, for the counters of a strategy.
const COUNTER_VARIABLES: usize = 60;

pub struct Solver {
    game: Game,
    monitor: Monitor,
    /// The variable of each signal and latch that matters.
    variables: Vec<Option<usize>>,
    /// The variable of each report in a condition, and its gate over the latches and the signals.
    events: Vec<(usize, Bdd)>,
    colours: Vec<(usize, Bdd)>,
    condition: Bdd,
    initial: Bdd,
    next: Substitution,
    /// The signals of the controller and of the environment.
    signals: [Bdd; 2],
    forest: Forest,
    /// For the condition of a mode and whether it is the controller's: the states that are won.
    regions: FxHashMap<(Bdd, bool), Bdd>,
    winner: Option<Player>,
    bdds: Bdds,
}

impl Solver {
    pub fn size(&self) -> Vec<(&'static str, usize)> {
        vec![
            ("variables", self.variables.iter().flatten().count()),
            ("regions", self.regions.len()),
        ]
    }

    pub fn new(game: &Game, budget: &Budget) -> Result<Solver, Halt> {
        let monitor = Monitor::new(game, budget)?;
        let reports = &monitor.reports;
        let gates = reports.iter().map(|&(Report::Event(gate) | Report::Colour(gate))| gate);
        let roots = Vec::from_iter(gates.clone());
        let blocks = arrange(&monitor.gates, monitor.first_latch, &monitor.next, &roots);
        let order = blocks.concat();
        let first = COUNTER_VARIABLES + reports.len();
        let mut variables = vec![None; monitor.gates.variables().len()];
        (first..).zip(&order).for_each(|(variable, &item)| variables[item] = Some(variable));
        let bdds = Bdds::new(first + order.len(), Room::All, budget)?
            .sifting(first, blocks.iter().map(Vec::len));

        let latches: Vec<(usize, usize)> = (variables[monitor.first_latch..].iter().enumerate())
            .filter_map(|(latch, variable)| Some((latch, (*variable)?)))
            .collect();
        let lits: Vec<_> = gates.chain(latches.iter().map(|latch| monitor.next[latch.0])).collect();
        let variable = |item: usize| variables[item].expect("it is in the order");
        let mut functions = bdds.of_gates(&monitor.gates, &lits, variable)?;
        let next = Substitution::new(
            latches.iter().map(|latch| latch.1).zip(functions.split_off(reports.len())),
        );
        let (events, colours) = ((COUNTER_VARIABLES..).zip(functions))
            .partition(|report| matches!(reports[report.0 - COUNTER_VARIABLES], Report::Event(_)));
        let (logic, root) = &monitor.condition;
        let report = |number: usize| bdds.variables()[COUNTER_VARIABLES + number].clone();
        let own =
            |player: Player| bdds.set(variables[game.signals(player)].iter().flatten().copied());
        Ok(Solver {
            game: game.clone(),
            condition: bdds
                .compute(|algebra| logic.translate(algebra, &[*root], report))?
                .remove(0),
            initial: bdds.cube(latches.iter().map(|latch| (latch.1, false)))?,
            signals: [own(Player::Controller)?, own(Player::Environment)?],
            monitor,
            variables,
            events,
            colours,
            next,
            forest: Forest::default(),
            regions: FxHashMap::default(),
            winner: None,
            bdds,
        })
    }

    pub fn winner(&mut self, budget: &Budget) -> Result<Player, Halt> {
        self.bdds.set_budget(budget);
        if let Some(winner) = self.winner {
            return Ok(winner);
        }
        // Many games are won by events alone, whatever colours recur. That game is far simpler, and so
        // is its strategy.
        let colours = self.bdds.set(self.colours.iter().map(|colour| colour.0))?;
        let surely = [
            (Player::Environment, self.bdds.exists(&self.condition, &colours)?),
            (Player::Controller, self.bdds.forall(&self.condition, &colours)?),
        ];
        for (player, condition) in &surely {
            if *condition != self.condition && self.winner_under(condition)? == *player {
                self.condition = condition.clone();
                return Ok(*self.winner.insert(*player));
            }
        }
        let winner = self.winner_under(&self.condition.clone())?;
        Ok(*self.winner.insert(winner))
    }

    fn winner_under(&mut self, condition: &Bdd) -> Result<Player, Halt> {
        // The second mover's steps are cheaper, and one of the two players wins.
        let player = self.game.first.opponent();
        let region = self.solve_mode(condition, player, true)?;
        Ok(if self.bdds.meets(&region, &self.initial)? { player } else { player.opponent() })
    }
}
