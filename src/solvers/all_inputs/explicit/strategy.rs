//! The winner's machine, and all the controller's winning moves.

use super::graph::{Graph, VertexId};
use super::product::SPARE_VARIABLES;
use super::Solver;
use crate::automata::acceptance::Acceptance;
use crate::automata::{Automaton, Edge, Stored};
use crate::budget::{Budget, Halt};
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::table::Table;
use crate::machine::loose::{Loose, Ports, State};
use crate::solvers::all_inputs::game::Player;
use std::collections::BTreeMap;

/// Two safety automata on the same states, all of which the controller wins from.
pub struct Moves {
    /// It has an edge for each letter that leads to such a state, where the controller can play it.
    pub allowed: Stored,
    /// Its edges are a winning strategy from every state.
    pub winning: Stored,
}

impl Solver {
    /// The steps that the winner's strategy takes from a state, each with its letters. For each move
    /// of the opponent the winner has a letter, and all its letters for that move take one step.
    pub(super) fn chosen_steps(
        &mut self,
        state: VertexId,
        winner: Player,
    ) -> Result<Vec<(VertexId, Bdd)>, Halt> {
        let (diagram, position) = self.graph.diagram(state)?;
        let (levels, moves_first) = (self.graph.product.levels, winner == self.game.first);
        let mut steps: BTreeMap<VertexId, Vec<Bdd>> = BTreeMap::new();
        let settled = self.graph.product.bdds.constant(winner == Player::Controller);
        for (cofactor, first) in self.graph.product.bdds.split(&diagram, levels[0])? {
            let reply = self.graph.reply(cofactor.clone(), position)?;
            if moves_first && reply != self.graph[state].choice {
                continue;
            }
            let options = self.graph.product.bdds.split(&cofactor, levels[1])?;
            for (option, second) in options {
                if !moves_first
                    && self.graph[reply].choice == Graph::end(winner)
                    && option != settled
                {
                    continue;
                }
                let step = self.graph.step(option, position)?;
                if moves_first || step == self.graph[reply].choice {
                    steps
                        .entry(step)
                        .or_default()
                        .push(self.graph.product.bdds.and(&first, &second)?);
                }
            }
        }
        let bdds = &self.graph.product.bdds;
        steps.into_iter().map(|(step, letters)| Ok((step, bdds.join(false, letters)?))).collect()
    }

    /// The state that a step leads to. An end leads to itself.
    pub(super) fn target(&self, step: VertexId) -> VertexId {
        self.graph[step].successors.first().copied().unwrap_or(step)
    }

    /// A small machine for the winner, which reads the other player's signals.
    pub fn machine(&mut self, budget: &Budget) -> Result<Circuit, Halt> {
        let winner = self.winner(budget)?;
        let variables =
            |player: Player| self.graph.product.variables[self.game.signals(player)].to_vec();
        let ports = Ports {
            inputs: variables(winner.opponent()),
            outputs: variables(winner),
            is_moore: winner == self.game.first,
            spare: SPARE_VARIABLES,
        };
        let own = self.graph.product.bdds.set(ports.outputs.iter().flatten().copied())?;
        let (mut reached, mut states) = (Table::starting_with(Graph::START), Vec::new());
        while let Some(&state) = reached.get(states.len()) {
            let (mut letters, mut next) = (Vec::new(), Vec::new());
            for (step, label) in self.chosen_steps(state, winner)? {
                // Once the game is won the machine may do anything.
                if step != Graph::end(winner) {
                    let inputs = self.graph.product.bdds.exists(&label, &own)?;
                    next.push((inputs, reached.add(self.target(step))));
                }
                letters.push(label);
            }
            states.push(State { allowed: self.graph.product.bdds.join(false, letters)?, next });
        }
        Loose::new(&self.graph.product.bdds, ports, states)?.minimized()?.circuit()
    }

    /// The controller's winning moves; `None` if it loses from the start.
    pub fn moves(&mut self, budget: &Budget) -> Result<Option<Moves>, Halt> {
        if self.winner(budget)? != Player::Controller {
            return Ok(None);
        }
        let inputs = self.input_set()?;
        let (mut reached, mut rows) =
            (Table::starting_with(Graph::START), [Vec::new(), Vec::new()]);
        while let Some(&state) = reached.get(rows[0].len()) {
            let anything = vec![(state, self.graph.product.bdds.constant(true))];
            let [allowed, winning] = match state == Graph::end(Player::Controller) {
                true => [anything.clone(), anything],
                false => [
                    self.safe_steps(state, &inputs, budget)?,
                    self.chosen_steps(state, Player::Controller)?,
                ],
            };
            for (row, steps) in rows.iter_mut().zip([allowed, winning]) {
                let edge = |(step, label)| {
                    Edge::to(label, reached.add(self.target(step)), Bits::default())
                };
                row.push(steps.into_iter().map(edge).collect());
            }
        }
        let [allowed, winning] = rows.map(|states| self.stored(states));
        Ok(Some(Moves { allowed: allowed?, winning: winning? }))
    }

    pub(super) fn input_set(&self) -> Result<Bdd, Halt> {
        let product = &self.graph.product;
        product.bdds.set(product.variables[..self.game.inputs].iter().flatten().copied())
    }

    /// The steps from a state, each with its letters.
    pub(super) fn all_steps(&mut self, state: VertexId) -> Result<Vec<(VertexId, Bdd)>, Halt> {
        let (diagram, position) = self.graph.diagram(state)?;
        let parts = self.graph.product.bdds.split(&diagram, self.graph.product.levels[1])?;
        let step = |(rest, letters)| Ok((self.graph.step(rest, position)?, letters));
        parts.into_iter().map(step).collect()
    }

    /// The steps from a state after which the controller still wins, on the letters that it can play.
    pub(super) fn safe_steps(
        &mut self,
        state: VertexId,
        inputs: &Bdd,
        budget: &Budget,
    ) -> Result<Vec<(VertexId, Bdd)>, Halt> {
        let mut steps = self.all_steps(state)?;
        self.decide(&steps.iter().map(|step| step.0).collect::<Vec<_>>(), budget)?;
        steps.retain(|step| self.graph[step.0].winner == Some(Player::Controller));
        if self.game.first == Player::Controller {
            let bdds = &self.graph.product.bdds;
            let safe = bdds.forall(
                &bdds.join(false, steps.iter().map(|step| step.1.clone()).collect())?,
                inputs,
            )?;
            for step in &mut steps {
                step.1 = bdds.and(&step.1, &safe)?;
            }
            steps.retain(|step| !bdds.is_false(&step.1));
        }
        Ok(steps)
    }

    fn stored(&self, states: Vec<Vec<Edge<Bdd>>>) -> Result<Stored, Halt> {
        let (product, mut labels) = (&self.graph.product, Aig::default());
        let mut lits = vec![Lit::FALSE; product.bdds.variables().len()];
        for (lit, variable) in
            labels.fresh(self.game.inputs + self.game.outputs).into_iter().zip(&product.variables)
        {
            variable.iter().for_each(|&variable| lits[variable] = lit);
        }
        let automaton =
            Automaton { start: vec![vec![0]], states, acceptance: Acceptance::Constant(true) };
        let automaton =
            automaton.relabel(product.bdds.translate(&mut labels, &automaton.labels(), &lits)?);
        Ok(Stored { labels, automaton })
    }
}
