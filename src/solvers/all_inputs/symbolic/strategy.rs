//! The winner's strategy as a circuit.
//!
//! At a node whose colours it wins, the player follows one child's strategy until a move has a colour
//! that the child lacks, and then the next child's. If it goes round for ever, the recurring colours are
//! in no child, so they are won. At the other nodes it follows the step or the child that
//! first won the state. That rank never rises, and falls on each move that leaves the child. Either way a
//! play that is not won at a node stays with one child in the end. Only the nodes that a play stays with
//! matter, and they lie on one branch, so a counter need only be apart from those of its ancestors.

use super::fixpoint::Bounds;
use super::monitor::Report;
use super::{Solver, COUNTER_VARIABLES};
use crate::budget::{Budget, Halt};
use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::Bdd;
use crate::logic::circuit::Circuit;
use crate::logic::synthesis::Synthesizer;
use crate::logic::{width_for, Algebra};
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::translate::zielonka::NodeId;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone)]
struct Strategy {
    /// The moves that it may make. They matter only from the states that it wins.
    moves: Bdd,
    /// The next value of each bit of a counter that it needs.
    counters: BTreeMap<usize, Bdd>,
}

impl Solver {
    /// `then` where `test` holds, and else `other`.
    fn choose(
        &self,
        test: &Bdd,
        then: Strategy,
        other: Option<Strategy>,
    ) -> Result<Strategy, Halt> {
        let Some(mut other) = other else { return Ok(then) };
        other.moves = self.bdds.ite(test, &then.moves, &other.moves)?;
        for (bit, next) in then.counters {
            let theirs = other.counters.entry(bit).or_insert_with(|| next.clone());
            *theirs = self.bdds.ite(test, &next, theirs)?;
        }
        Ok(other)
    }

    /// The states that are won in the game of a node, and how those are that were not known to be. The counters above the
    /// node have the variables before `first`.
    fn strategy(
        &mut self,
        player: Player,
        (mut node, moves): (NodeId, &Bdd),
        target: &Bdd,
        mut bounds: Bounds,
        first: usize,
    ) -> Result<(Bdd, Option<Strategy>), Halt> {
        let (mut moves, mut target, mut whole) = (moves.clone(), target.clone(), None);
        let (mut turn, all) = (0, self.bdds.constant(true));
        'changed: loop {
            let (is_own, reduced) =
                (self.wins_colours(node, player), self.reduced(player, &target, &all)?);
            if is_own {
                bounds[1] = self.region(player, (node, &moves), &reduced, bounds.clone(), false)?;
            }
            if bounds[0] == bounds[1] {
                break;
            }
            let onward =
                self.bdds.or(&target, &self.bdds.and(&moves, &self.entering(&bounds[0])?)?)?;
            if !is_own {
                let won = self.step(player, &moves, &reduced, &bounds[0])?;
                let strategy = Strategy { moves: onward.clone(), counters: BTreeMap::new() };
                if self.rank(&mut bounds, &mut whole, (won, Some(strategy)))? {
                    continue;
                }
            }
            // The moves with a colour that does not matter are never needed, and so are not made.
            if let Some((smaller, absent)) =
                self.pruned(player, (node, &moves), &reduced, &bounds)?
            {
                let mut marks = self.colours.iter().filter(|colour| absent.get(colour.0));
                moves =
                    marks.try_fold(moves, |moves, colour| self.bdds.and_not(&moves, &colour.1))?;
                (node, target) = (smaller, onward);
                continue;
            }
            if is_own {
                let strategy = self.round_robin(player, (node, &moves), &target, &bounds, first)?;
                let won = bounds[1].clone();
                self.rank(&mut bounds, &mut whole, (won, strategy))?;
                break;
            }
            let children = self.forest.children(&self.bdds, node)?;
            for _ in &children {
                let child = children[turn % children.len()];
                turn += 1;
                let own = self.moves_of(child, (node, &moves))?;
                let won = deeper(|| {
                    self.strategy(player, (child, &own), &onward, bounds.clone(), first)
                })?;
                if self.rank(&mut bounds, &mut whole, won)? {
                    continue 'changed;
                }
            }
            break;
        }
        Ok((bounds[0].clone(), whole))
    }

    /// Gives the next rank to those of the states that have none, and says whether there are any.
    fn rank(
        &self,
        [known, within]: &mut Bounds,
        whole: &mut Option<Strategy>,
        (won, strategy): (Bdd, Option<Strategy>),
    ) -> Result<bool, Halt> {
        let new = self.bdds.and_not(&self.bdds.and(&won, within)?, known)?;
        let Some(strategy) = strategy.filter(|_| !self.bdds.is_false(&new)) else {
            return Ok(false);
        };
        *whole = Some(self.choose(&new, strategy, whole.take())?);
        *known = self.bdds.or(known, &new)?;
        Ok(true)
    }

    /// At a node whose colours the player wins, where the upper bound is its winning region.
    fn round_robin(
        &mut self,
        player: Player,
        (node, moves): (NodeId, &Bdd),
        target: &Bdd,
        bounds: &Bounds,
        first: usize,
    ) -> Result<Option<Strategy>, Halt> {
        let children = self.forest.children(&self.bdds, node)?;
        let (width, staying) =
            (width_for(children.len()), self.bdds.and(moves, &self.entering(&bounds[1])?)?);
        if children.is_empty() {
            return Ok(Some(Strategy {
                moves: self.bdds.or(target, &staying)?,
                counters: BTreeMap::new(),
            }));
        }
        if first + width > COUNTER_VARIABLES {
            return Err(Halt::Inapplicable);
        }
        let mut whole = None;
        // The first child also takes the values of the counter that this node has no use for.
        for (at, &child) in children.iter().enumerate() {
            let stays = self.moves_of(child, (node, &self.bdds.constant(true)))?;
            let own = self.bdds.and(moves, &stays)?;
            let target = self.bdds.or(target, &self.bdds.and_not(&staying, &stays)?)?;
            let won = deeper(|| {
                self.strategy(player, (child, &own), &target, bounds.clone(), first + width)
            })?;
            let Some(mut strategy) = won.1 else { continue };
            for bit in 0..width {
                let [old, new] = [at, (at + 1) % children.len()]
                    .map(|value| self.bdds.constant(value >> bit & 1 == 1));
                strategy.counters.insert(first + bit, self.bdds.ite(&stays, &old, &new)?);
            }
            whole = Some(self.choose(&self.bdds.spelling(first, width, at)?, strategy, whole)?);
        }
        Ok(whole)
    }

    /// The strategy for all modes, and the states that it wins. In both, the variable of an event says
    /// that it has happened. `condition` is what is left after the events before number `event`.
    fn over_modes(
        &mut self,
        player: Player,
        condition: &Bdd,
        event: usize,
        done: &mut FxHashMap<Bdd, (Bdd, Option<Strategy>)>,
    ) -> Result<(Bdd, Option<Strategy>), Halt> {
        if self.bdds.top(condition) == self.bdds.variables().len() {
            return Ok((self.bdds.constant(false), None));
        }
        let Some(happened) =
            self.events.get(event).map(|event| self.bdds.variables()[event.0].clone())
        else {
            if !done.contains_key(condition) {
                let mode = self.mode(condition, player)?;
                let bounds = [false, true].map(|value| self.bdds.constant(value));
                let solved =
                    self.strategy(player, (mode.root, &mode.stays), &mode.exits, bounds, 0)?;
                done.insert(condition.clone(), solved);
            }
            return Ok(done[condition].clone());
        };
        let after = self.bdds.restrict(condition, &happened)?;
        let before = self.over_modes(player, condition, event + 1, done)?;
        if after == *condition {
            return Ok(before);
        }
        let (states, strategy) = self.over_modes(player, &after, event + 1, done)?;
        let strategy = match strategy {
            Some(strategy) => Some(self.choose(&happened, strategy, before.1)?),
            None => before.1,
        };
        Ok((self.bdds.ite(&happened, &states, &before.0)?, strategy))
    }

    /// A circuit for the winner, which reads the other player's signals.
    pub fn machine(&mut self, budget: &Budget) -> Result<Circuit, Halt> {
        let winner = self.winner(budget)?;
        let (states, strategy) =
            self.over_modes(winner, &self.condition.clone(), 0, &mut FxHashMap::default())?;
        let (bdds, monitor) = (&self.bdds, &self.monitor);
        let Strategy { mut moves, counters } =
            strategy.unwrap_or(Strategy { moves: bdds.constant(true), counters: BTreeMap::new() });
        if winner == self.game.first {
            moves = bdds.forall(&moves, self.own(winner.opponent()))?;
        }

        // The circuit's latches are in the order of their variables.
        let (mut aig, mut lits) = (Aig::default(), vec![Lit::FALSE; bdds.variables().len()]);
        let theirs = self.game.signals(winner.opponent());
        for (variable, lit) in self.variables[theirs.clone()].iter().zip(aig.fresh(theirs.len())) {
            variable.iter().for_each(|&variable| lits[variable] = lit);
        }
        let mut watched: Vec<(usize, Lit)> =
            (self.variables[monitor.first_latch..].iter().zip(&monitor.next))
                .filter_map(|(variable, &next)| Some(((*variable)?, next)))
                .collect();
        watched.sort_unstable();
        let events = self.events.iter().map(|event| event.0);
        for variable in
            counters.keys().copied().chain(events).chain(watched.iter().map(|latch| latch.0))
        {
            lits[variable] = aig.variable();
        }
        let own = &self.variables[self.game.signals(winner)];
        let mut synthesizer = Synthesizer::new(bdds, aig, lits);
        let outputs = synthesizer.determinize(&bdds.and(&moves, &states)?, own)?;
        let (mut aig, lits) = synthesizer.finish();

        let mut next =
            bdds.translate(&mut aig, &counters.into_values().collect::<Vec<_>>(), &lits)?;
        let happens = monitor.reports.iter().filter_map(|report| {
            if let Report::Event(gate) = *report {
                Some(gate)
            } else {
                None
            }
        });
        let gates: Vec<Lit> = happens.chain(watched.iter().map(|latch| latch.1)).collect();
        let mut values = monitor.gates.translate(&mut aig, &gates, |item| {
            self.variables[item].map_or(Lit::FALSE, |v| lits[v])
        });
        for (value, event) in values.iter_mut().zip(&self.events) {
            *value = aig.or(value, &lits[event.0]);
        }
        next.extend(values);
        Ok(Circuit::new(&aig, theirs.len(), &next, &outputs))
    }
}
