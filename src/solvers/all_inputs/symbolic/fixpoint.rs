//! The states that a player wins.
//!
//! A move is a state with a letter. The game of a node of the Zielonka tree is played with the moves
//! that have only its colours, and is also won by a move of its **target**. A child plays the same game
//! with fewer colours, and with the moves added to its target that have one of the others and lead to a
//! state won at the node. That is a greatest fixpoint where the player wins the node's colours, since it
//! may leave the children for ever, and otherwise a least one.

use super::Solver;
use crate::budget::Halt;
use crate::limits::deeper;
use crate::logic::bdd::Bdd;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::translate::zielonka::NodeId;

/// One mode, as one player sees it.
pub struct Mode {
    /// The moves without an event that matters.
    pub stays: Bdd,
    /// The other moves after which the player wins.
    pub exits: Bdd,
    pub root: NodeId,
}

impl Solver {
    pub(super) fn own(&self, player: Player) -> &Bdd {
        &self.signals[usize::from(player == Player::Environment)]
    }

    /// `moves` without the signals of a player who moves second. That commutes with their union.
    pub(super) fn reduced(&self, player: Player, moves: &Bdd, others: &Bdd) -> Result<Bdd, Halt> {
        match player == self.game.first {
            true => self.bdds.and(moves, others),
            false => self.bdds.and_exists(moves, others, self.own(player)),
        }
    }

    /// The states from which the player can force one of two sets of reduced moves.
    pub(super) fn forcing(&self, player: Player, moves: &Bdd, others: &Bdd) -> Result<Bdd, Halt> {
        let bdds = &self.bdds;
        let avoidable =
            bdds.and_exists(&bdds.not(moves), &bdds.not(others), self.own(player.opponent()))?;
        match player == self.game.first {
            true => bdds.exists(&bdds.not(&avoidable), self.own(player)),
            false => Ok(bdds.not(&avoidable)),
        }
    }

    /// The moves that lead into `states`.
    pub(super) fn entering(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.substitute(states, &self.next)
    }

    /// The moves of `parent` that have none of the colours which `node` lacks.
    pub(super) fn moves_of(&self, node: NodeId, parent: (NodeId, &Bdd)) -> Result<Bdd, Halt> {
        let lacking = self.forest[parent.0].colours.minus(&self.forest[node].colours);
        let mut marks = self.colours.iter().filter(|colour| lacking.get(colour.0));
        marks.try_fold(parent.1.clone(), |moves, colour| self.bdds.and_not(&moves, &colour.1))
    }

    pub(super) fn wins_colours(&self, node: NodeId, player: Player) -> bool {
        self.forest[node].accepts == (player == Player::Controller)
    }

    /// The mode with this condition, once those that it leads to are solved.
    pub(super) fn mode(&mut self, condition: &Bdd, player: Player) -> Result<Mode, Halt> {
        let support = self.bdds.support([condition]).0;
        let events: Vec<(usize, Bdd)> =
            self.events.iter().filter(|event| support.get(event.0)).cloned().collect();
        let exits = self.exits(condition, &events, false, player)?;
        let bdds = &self.bdds;
        let stays = bdds.join(true, events.iter().map(|event| bdds.not(&event.1)).collect())?;
        let on_colours =
            bdds.restrict(condition, &bdds.cube(events.iter().map(|event| (event.0, false)))?)?;
        Ok(Mode { stays, exits, root: self.forest.root(bdds, &on_colours)? })
    }

    /// The winning moves with an event, given `condition` after those events that are not in `events`.
    fn exits(
        &mut self,
        condition: &Bdd,
        events: &[(usize, Bdd)],
        has_left: bool,
        player: Player,
    ) -> Result<Bdd, Halt> {
        if has_left && self.bdds.top(condition) == self.bdds.variables().len() {
            return Ok(self
                .bdds
                .constant(self.bdds.is_true(condition) == (player == Player::Controller)));
        }
        let Some(((variable, happens), later)) = events.split_first() else {
            if !has_left {
                return Ok(self.bdds.constant(false));
            }
            let region = self.region_of(condition, player)?;
            return self.entering(&region);
        };
        let after = self.bdds.restrict(condition, &self.bdds.variables()[*variable])?;
        let (with, without) = (
            self.exits(&after, later, true, player)?,
            self.exits(condition, later, has_left, player)?,
        );
        self.bdds.ite(happens, &with, &without)
    }

    pub(super) fn region_of(&mut self, condition: &Bdd, player: Player) -> Result<Bdd, Halt> {
        let is_controller = player == Player::Controller;
        if let Some(known) = self.regions.get(&(condition.clone(), is_controller)) {
            return Ok(known.clone());
        }
        if let Some(theirs) = self.regions.get(&(condition.clone(), !is_controller)) {
            return Ok(self.bdds.not(theirs));
        }
        let region = self.solve_mode(condition, player, false)?;
        self.regions.insert((condition.clone(), is_controller), region.clone());
        Ok(region)
    }

    /// The states that `player` wins in a mode. With `start_only` that is right only on the initial one.
    pub(super) fn solve_mode(
        &mut self,
        condition: &Bdd,
        player: Player,
        start_only: bool,
    ) -> Result<Bdd, Halt> {
        let mode = self.mode(condition, player)?;
        let (none, all) = (self.bdds.constant(false), self.bdds.constant(true));
        let target = self.reduced(player, &mode.exits, &all)?;
        self.region(player, (mode.root, &mode.stays), &target, [&none, &all], start_only)
    }

    /// The states won in the game of a node with these moves and this reduced target.
    ///
    /// An enclosing least fixpoint has won the states of `known`, and an enclosing greatest one has lost
    /// those outside `within`. Taking both for granted changes neither of their results.
    pub(super) fn region(
        &mut self,
        player: Player,
        (node, moves): (NodeId, &Bdd),
        target: &Bdd,
        [known, within]: [&Bdd; 2],
        start_only: bool,
    ) -> Result<Bdd, Halt> {
        let is_greatest = self.wins_colours(node, player);
        let mut states = if is_greatest { within.clone() } else { known.clone() };
        let (mut children, mut unchanged) = (Vec::new(), 0);
        let mut is_complete = false;
        for turn in 0.. {
            if !is_complete {
                match self.forest.child(&self.bdds, node, turn)? {
                    Some(child) => {
                        let own = self.moves_of(child, (node, moves))?;
                        children.push((child, self.bdds.and_not(moves, &own)?, own));
                    }
                    None => is_complete = true,
                }
            }
            if is_complete && unchanged >= children.len().max(1) {
                break;
            }
            let entering = self.entering(&states)?;
            let won = match children.get(turn % children.len().max(1)) {
                None => self.forcing(player, target, &self.reduced(player, moves, &entering)?)?,
                Some((child, leaving, own)) => {
                    let target =
                        self.bdds.or(target, &self.reduced(player, leaving, &entering)?)?;
                    let bounds = if is_greatest { [known, &states] } else { [&states, within] };
                    deeper(|| self.region(player, (*child, own), &target, bounds, false))?
                }
            };
            let bdds = &self.bdds;
            let won = match is_greatest {
                true => bdds.and(&states, &bdds.or(&won, known)?)?,
                false => bdds.or(&states, &bdds.and(&won, within)?)?,
            };
            unchanged = if won == states { unchanged + 1 } else { 0 };
            states = won;
            let is_at_end = states == *if is_greatest { known } else { within };
            if is_at_end || start_only && bdds.meets(&states, &self.initial)? != is_greatest {
                break;
            }
        }
        Ok(states)
    }
}
