//! The states that a player wins.
//!
//! A move is a state with a letter. The game of a node of the Zielonka tree is played with the moves
//! that have only its colours, and is also won by a move of its **target**. A child plays the same game
//! with fewer colours, and with the moves added to its target that have one of the others and lead to a
//! state won at the node. That is a greatest fixpoint where the player wins the node's colours, since it
//! may leave the children for ever, and otherwise a least one.
//!
//! As in Zielonka's algorithm, a node first settles what needs no look at the colours. The game that is left often lacks
//! some of them, and then has a far smaller tree.

use super::Solver;
use crate::budget::Halt;
use crate::effort;
use crate::limits::deeper;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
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

/// States that an enclosing least fixpoint has won, and states outside which an enclosing greatest one has lost. Taking both
/// for granted changes neither of their results.
pub type Bounds = [Bdd; 2];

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
            return self.solve_mode(condition, player, false);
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
        if self.bdds.top(condition) == self.bdds.variables().len() {
            return Ok(self
                .bdds
                .constant(self.bdds.is_true(condition) == (player == Player::Controller)));
        }
        let mode = self.mode(condition, player)?;
        let target = self.reduced(player, &mode.exits, &self.bdds.constant(true))?;
        let bounds = [false, true].map(|value| self.bdds.constant(value));
        self.region(player, (mode.root, &mode.stays), &target, bounds, start_only)
    }

    /// The states from which the player forces a move of the target, or one of `moves` into `states`.
    pub(super) fn step(
        &self,
        player: Player,
        moves: &Bdd,
        target: &Bdd,
        states: &Bdd,
    ) -> Result<Bdd, Halt> {
        self.forcing(player, target, &self.reduced(player, moves, &self.entering(states)?)?)
    }

    /// The node for the colours that still matter in a game, unless that is the same one.
    ///
    /// A colour matters only on a move between states that are open, and only if the player who moves second has no way to
    /// settle the play there. Whoever can settle it does so, whatever colours the other moves have.
    pub(super) fn pruned(
        &mut self,
        player: Player,
        (node, moves): (NodeId, &Bdd),
        target: &Bdd,
        [known, within]: &Bounds,
    ) -> Result<Option<(NodeId, Bits)>, Halt> {
        let (bdds, colours) = (&self.bdds, &self.forest[node].colours);
        if colours.len() < effort::FEWEST_COLOURS_PRUNED.get()
            || self.forest.complete_children(bdds, node) == Some(0)
        {
            return Ok(None);
        }
        let open = bdds.and_not(within, known)?;
        let mut unsettled = bdds.and_not(&open, target)?;
        if player == self.game.first {
            let losing = bdds.not(&bdds.or(target, &bdds.and(moves, &self.entering(within)?)?)?);
            unsettled =
                bdds.and_not(&unsettled, &bdds.exists(&losing, self.own(player.opponent()))?)?;
        } else {
            unsettled =
                bdds.and_not(&unsettled, &self.reduced(player, moves, &self.entering(known)?)?)?;
        }
        let live = bdds.and(&bdds.and(&unsettled, moves)?, &self.entering(&open)?)?;
        let mut absent = Bits::default();
        for (colour, marked) in self.colours.iter().filter(|own| colours.get(own.0)) {
            absent.set(*colour, !bdds.meets(&live, marked)?);
        }
        if absent.is_empty() {
            return Ok(None);
        }
        Ok(Some((self.forest.without(&self.bdds, node, &absent)?, absent)))
    }

    /// The states won in the game of a node with these moves and this reduced target.
    pub(super) fn region(
        &mut self,
        player: Player,
        (mut node, moves): (NodeId, &Bdd),
        target: &Bdd,
        mut bounds: Bounds,
        start_only: bool,
    ) -> Result<Bdd, Halt> {
        // Children take turns, and go on from the one after the last that changed something.
        let (mut turn, mut unchanged, mut is_closed) = (0, 0, false);
        loop {
            // The bound that moves, which is also the result.
            let side = usize::from(self.wins_colours(node, player));
            if bounds[0] == bounds[1]
                || start_only && self.bdds.meets(&bounds[side], &self.initial)? != (side == 1)
            {
                return Ok(bounds[side].clone());
            }
            let won = if !is_closed {
                self.step(player, moves, target, &bounds[side])?
            } else {
                let child = self.forest.child(&self.bdds, node, turn)?;
                let Some(child) = child else {
                    if unchanged >= turn {
                        return Ok(bounds[side].clone());
                    }
                    turn = 0;
                    continue;
                };
                if self
                    .forest
                    .complete_children(&self.bdds, node)
                    .is_some_and(|count| unchanged >= count)
                {
                    return Ok(bounds[side].clone());
                }
                let own = self.moves_of(child, (node, moves))?;
                let (leaving, entering) =
                    (self.bdds.and_not(moves, &own)?, self.entering(&bounds[side])?);
                let target = self.bdds.or(target, &self.reduced(player, &leaving, &entering)?)?;
                (turn, unchanged) = (turn + 1, unchanged + 1);
                deeper(|| self.region(player, (child, &own), &target, bounds.clone(), false))?
            };
            let won = self.bdds.or(&bounds[0], &self.bdds.and(&bounds[1], &won)?)?;
            if won != bounds[side] {
                (bounds[side], unchanged, is_closed) = (won, 0, false);
            } else if !std::mem::replace(&mut is_closed, true) {
                if let Some((smaller, _)) = self.pruned(player, (node, moves), target, &bounds)? {
                    is_closed = self.wins_colours(smaller, player) == (side == 1);
                    (node, turn) = (smaller, 0);
                }
            }
        }
    }
}
