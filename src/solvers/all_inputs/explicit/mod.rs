//! The game as a graph that is built only where promising strategies lead (after Meyer and Sickert).
//!
//! Each player in turn explores all of the opponent's moves, but at first only the most promising of its
//! own. The graph so far is then solved with all the rest lost for that player, so whatever it wins there
//! it wins in the whole game. Where its strategy has closed and still loses, it gets more options.

mod graph;
pub mod listing;
mod product;
pub mod strategy;

use super::game::{Game, Player};
use crate::budget::{Budget, Halt};
use crate::effort;
use graph::{Graph, VertexId};
use product::Product;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Default)]
struct Options {
    /// How many of the vertex's successors its owner has tried. They come first.
    tried: u32,
    /// How many that are not lost it should have tried, less one.
    extra: u32,
}

pub struct Solver {
    graph: Graph,
    game: Game,
    options: Vec<Options>,
    stalls: [usize; 2],
}

/// The vertices that one player's strategies reach.
struct Exploration {
    reached: Vec<VertexId>,
    /// All are expanded, and none was decided meanwhile.
    is_closed: bool,
}

impl Solver {
    pub fn new(game: &Game, budget: &Budget) -> Result<Solver, Halt> {
        let graph = Graph::new(Product::new(game, budget)?, game.first);
        Ok(Solver { graph, game: game.clone(), options: Vec::new(), stalls: [0; 2] })
    }

    pub fn size(&self) -> Vec<(&'static str, usize)> {
        vec![("nodes", self.graph.vertices.len())]
    }

    pub fn winner(&mut self, budget: &Budget) -> Result<Player, Halt> {
        self.decide(&[Graph::START], budget)?;
        Ok(self.graph[Graph::START].winner.expect("the start is decided"))
    }

    fn decide(&mut self, roots: &[VertexId], budget: &Budget) -> Result<(), Halt> {
        self.graph.product.bdds.set_budget(budget);
        let is_open = |graph: &Graph| roots.iter().any(|&root| graph[root].winner.is_none());
        while is_open(&self.graph) {
            let quota = effort::FIRST_QUOTA.get().max(self.graph.vertices.len() / 2);
            for (side, player) in Player::BOTH.into_iter().enumerate() {
                let (size, explored) =
                    (self.graph.vertices.len(), self.explore(roots, player, quota, budget)?);
                if !is_open(&self.graph) {
                    break;
                }
                let decided = self.graph.decided;
                let refutation = self.graph.solve(&explored.reached, player, budget)?;
                self.graph.solve(&explored.reached, player.opponent(), budget)?;
                if !explored.is_closed || self.graph.decided > decided {
                    continue;
                }
                let has_grown = 8 * (self.graph.vertices.len() - size) > explored.reached.len();
                self.stalls[side] = if has_grown { 0 } else { self.stalls[side] + 1 };
                let mut widened = explored.reached;
                if self.stalls[side] <= effort::MOST_STALLS.get() {
                    widened =
                        self.reached_by(roots, player, |vertex| refutation.get(&vertex).copied());
                }
                for vertex in
                    widened.into_iter().filter(|&vertex| self.graph[vertex].owner == player)
                {
                    let options = &mut self.options[vertex as usize];
                    options.extra = options.extra.saturating_mul(2).saturating_add(1);
                }
            }
        }
        Ok(())
    }

    /// Follows `player`'s tried options and all of the opponent's, depth first, and expands states until
    /// `quota` vertices are added.
    fn explore(
        &mut self,
        roots: &[VertexId],
        player: Player,
        quota: usize,
        budget: &Budget,
    ) -> Result<Exploration, Halt> {
        let (most, decided) = (self.graph.vertices.len() + quota, self.graph.decided);
        let (mut reached, mut seen, mut is_closed) = (Vec::new(), Vec::new(), true);
        // A vertex, and how many of its successors have been visited.
        let mut stack: Vec<(VertexId, usize)> = roots.iter().rev().map(|&root| (root, 0)).collect();
        while let Some((vertex, visited)) = stack.pop() {
            seen.resize(self.graph.vertices.len(), false);
            if self.graph[vertex].winner.is_some() {
                continue;
            }
            if visited == 0 {
                if std::mem::replace(&mut seen[vertex as usize], true) {
                    continue;
                }
                if self.graph[vertex].successors.is_empty() {
                    if self.graph.vertices.len() >= most {
                        is_closed = false;
                        continue;
                    }
                    self.graph.expand(vertex)?;
                }
                reached.push(vertex);
                budget.spend(u64::from(reached.len() % 4 == 0))?;
            }
            self.options.resize(self.graph.vertices.len(), Options::default());
            if let Some(next) = self.successor(vertex, visited, player) {
                stack.extend([(vertex, visited + 1), (next, 0)]);
            }
        }
        Ok(Exploration { reached, is_closed: is_closed && self.graph.decided == decided })
    }

    /// Successor number `at` of a vertex, unless `player` owns it and has tried enough before that one.
    fn successor(&mut self, vertex: VertexId, at: usize, player: Player) -> Option<VertexId> {
        let (graph, Options { tried, extra }) = (&self.graph, self.options[vertex as usize]);
        let successors = &graph[vertex].successors;
        if graph[vertex].owner != player || at < tried as usize || at >= successors.len() {
            return successors.get(at).copied();
        }
        let is_open = |next: &&VertexId| graph[**next].winner.is_none();
        if successors[..at].iter().filter(is_open).nth(extra as usize).is_some() {
            return None;
        }
        let merit = |&place: &usize| {
            let next = &graph[successors[place]];
            let is_new =
                next.successors.len() == 1 && graph[next.successors[0]].successors.is_empty();
            graph.worth(successors[place], player)
                - if is_new { effort::NOVELTY_COST.get() } else { 0.0 }
        };
        // They are sorted by their worth, so a few of the first are enough to look at.
        let candidates = (at..successors.len().min(at + 64)).rev();
        let best = candidates.max_by(|a, b| merit(a).total_cmp(&merit(b)))?;
        let successors = &mut self.graph.vertices[vertex as usize].successors;
        successors[at..=best].rotate_right(1);
        self.options[vertex as usize].tried += 1;
        Some(successors[at])
    }

    /// The open vertices that `player`'s tried options reach against the opponent's `choice`s.
    fn reached_by(
        &self,
        roots: &[VertexId],
        player: Player,
        choice: impl Fn(VertexId) -> Option<VertexId>,
    ) -> Vec<VertexId> {
        let (mut reached, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        while let Some(vertex) = stack.pop() {
            let own = &self.graph[vertex];
            if own.winner.is_none() && seen.insert(vertex) {
                reached.push(vertex);
                match own.owner == player {
                    true => stack
                        .extend(&own.successors[..self.options[vertex as usize].tried as usize]),
                    false => stack.extend(choice(vertex)),
                }
            }
        }
        reached
    }
}
