//! The cheapest choices in the arena, and the machine that makes them.

use super::arena::State;
use super::moves::Move;
use super::values::{Values, TIE};
use crate::budget::{Budget, Halt};
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::circuit::Circuit;
use crate::logic::table::Table;
use crate::machine::loose::{self, Loose};
use crate::questions::long_run::cycles::reaches_cycle;
use crate::questions::long_run::markov::{mean_reward, Row};
use crate::questions::long_run::space::Space;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A state of the arena, the offer that is made in it, and the move for each branch of that.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Choice {
    state: usize,
    offer: usize,
    moves: Vec<u32>,
}

struct Node {
    choice: usize,
    /// The moves that are made, in their order, each with the node that it leads to.
    next: Vec<(u32, usize)>,
}

/// Node 0 is initial.
pub struct Policy<'a> {
    states: &'a [State],
    choices: Table<Choice>,
    nodes: Vec<Node>,
}

/// The first of `costs` that is as good as any.
fn cheapest(costs: impl Iterator<Item = f64> + Clone) -> usize {
    let least = costs.clone().fold(f64::INFINITY, f64::min);
    costs.into_iter().position(|cost| cost <= least + TIE).unwrap_or(0)
}

impl<'a> Policy<'a> {
    pub fn new(values: &Values<'a>, budget: &Budget) -> Result<Self, Halt> {
        let (states, mut choices, mut nodes) = (&values.arena.states, Table::default(), Vec::new());
        let (mut names, mut costs) = (Table::starting_with((0, 0)), Vec::new());
        while let Some(&(at, mood)) = names.get(nodes.len()) {
            let state = &states[at];
            budget.spend(1 + state.moves.len() as u64 / 16)?;
            values.costs(at, mood, &mut costs);
            let offer = cheapest(state.offers.iter().map(|offer| offer.cost(&costs)));
            let best =
                |among: &[u32]| among[cheapest(among.iter().map(|&own| costs[own as usize]))];
            let moves: Vec<u32> =
                state.offers[offer].branches.iter().map(|b| best(&b.moves)).collect();
            let mut made = moves.clone();
            made.sort_unstable();
            made.dedup();
            let follow = |place: u32| {
                let own = &state.moves[place as usize];
                (place, names.add((own.target, values.patience.after(mood, own.priority))))
            };
            let next = made.into_iter().map(follow).collect();
            nodes.push(Node { choice: choices.add(Choice { state: at, offer, moves }), next });
        }
        Ok(Policy { states, choices, nodes })
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    fn made(&self, node: &Node, place: u32) -> &Move {
        &self.states[self.choices[node.choice].state].moves[place as usize]
    }

    /// Whether every play wins the game for the kept set.
    pub fn wins(&self) -> bool {
        let edges = |node: &Node| {
            node.next.iter().map(|&(place, to)| (to, self.made(node, place).priority)).collect()
        };
        !reaches_cycle(&self.nodes.iter().map(edges).collect(), false)[0]
    }

    /// The violations a step that the arena's monitors see.
    pub fn violations(&self, budget: &Budget) -> Result<f64, Halt> {
        let (mut names, mut rows) = (Table::starting_with(0), Vec::new());
        while let Some(node) = names.get(rows.len()).map(|&at| &self.nodes[at]) {
            let (choice, mut row) = (&self.choices[node.choice], Row::default());
            let branches = &self.states[choice.state].offers[choice.offer].branches;
            for (branch, &place) in branches.iter().zip(&choice.moves) {
                if branch.probability > 0.0 {
                    let to = node.next[node.next.partition_point(|next| next.0 < place)].1;
                    row.add(names.add(to), branch.probability, 0);
                    row.reward +=
                        branch.probability * f64::from(self.made(node, place).charges.missed);
                }
            }
            rows.push(row);
        }
        Ok(mean_reward(rows, budget)?[0])
    }

    /// A small circuit that makes these choices.
    pub fn circuit(&self, space: &Space) -> Result<Circuit, Halt> {
        let bdds = &space.bdds;
        let reactions = self.choices.iter().map(|choice| self.reaction(bdds, choice));
        let reactions: Vec<(Bdd, Vec<Bdd>)> = reactions.collect::<Result<_, Halt>>()?;
        let leaders = self.leaders(bdds, &reactions)?;
        let (mut names, mut states) = (Table::starting_with(0), Vec::new());
        while let Some(node) = names.get(states.len()).map(|&at| &self.nodes[at]) {
            let (allowed, inputs) = &reactions[node.choice];
            let targets = node.next.iter().map(|next| names.add(leaders[next.1]));
            let next = inputs.iter().cloned().zip(targets).collect();
            states.push(loose::State { allowed: allowed.clone(), next });
        }
        Loose::new(bdds, space.ports(), states)?.minimized()?.circuit()
    }

    /// The letters of a choice, and the inputs of each move that it makes.
    fn reaction(&self, bdds: &Bdds, choice: &Choice) -> Result<(Bdd, Vec<Bdd>), Halt> {
        let (state, mut inputs) = (&self.states[choice.state], BTreeMap::new());
        let offer = &state.offers[choice.offer];
        for (branch, &place) in offer.branches.iter().zip(&choice.moves) {
            let known = inputs.entry(place as usize).or_insert_with(|| bdds.constant(false));
            *known = bdds.or(known, &branch.inputs)?;
        }
        let letters = inputs.iter().try_fold(bdds.constant(false), |all, (&place, inputs)| {
            bdds.ite(inputs, &state.moves[place].letters, &all)
        })?;
        Ok((bdds.and(&letters, &offer.outputs)?, inputs.into_values().collect()))
    }

    /// For each node the first that is plainly like it. This takes a round for each step of patience, and
    /// so works on numbers and leaves few states for the minimization on diagrams.
    fn leaders(&self, bdds: &Bdds, reactions: &[(Bdd, Vec<Bdd>)]) -> Result<Vec<usize>, Halt> {
        let (mut sets, mut kinds, mut orders) = (Table::default(), Table::default(), Vec::new());
        for (allowed, inputs) in reactions {
            let mut order: Vec<_> =
                inputs.iter().map(|set| sets.add(set.clone())).zip(0..).collect();
            order.sort_unstable();
            let (sets, places): (Vec<usize>, Vec<usize>) = order.into_iter().unzip();
            orders.push((kinds.add((allowed.clone(), sets)), places));
        }
        let mut leaders = vec![0; self.nodes.len()];
        loop {
            bdds.budget().spend(self.nodes.len() as u64 / 2)?;
            let mut firsts = FxHashMap::default();
            let mut leader = |(at, node): (usize, &Node)| {
                let (kind, places) = &orders[node.choice];
                let targets: Vec<usize> =
                    places.iter().map(|&at| leaders[node.next[at].1]).collect();
                *firsts.entry((*kind, targets)).or_insert(at)
            };
            let finer: Vec<usize> = self.nodes.iter().enumerate().map(&mut leader).collect();
            if std::mem::replace(&mut leaders, finer) == leaders {
                return Ok(leaders);
            }
        }
    }
}
