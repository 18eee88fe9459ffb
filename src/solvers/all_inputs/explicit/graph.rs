//! The part of the game graph that has been built, and who is known to win where.

use super::product::{Product, State, Step};
use crate::automata::game as parity;
use crate::budget::{Budget, Halt};
use crate::logic::bdd::Bdd;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::translate::zielonka::NodeId;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub type VertexId = u32;

/// Higher than any priority of a step.
const NO_PRIORITY: u32 = u32::MAX / 2;

/// A state, at which the first mover moves; a cofactor of its successors, at which the second does;
/// or a step, which carries a priority and leads to a state.
pub struct Vertex {
    pub owner: Player,
    pub priority: u32,
    /// Empty for a state that is not yet expanded.
    pub successors: SmallVec<[VertexId; 4]>,
    predecessors: SmallVec<[VertexId; 4]>,
    /// The successors that are not known to be lost for the owner.
    remaining: u32,
    pub winner: Option<Player>,
    /// If the owner wins: a successor that keeps it so.
    pub choice: VertexId,
    /// A guess at how good it is for the controller.
    pub value: f32,
}

pub struct Graph {
    pub vertices: Vec<Vertex>,
    /// How many vertices have a winner.
    pub decided: usize,
    first: Player,
    states: FxHashMap<State, VertexId>,
    names: FxHashMap<VertexId, State>,
    /// By the position that they come from: the second mover's vertices, and the steps.
    cofactors: [FxHashMap<(Bdd, NodeId), VertexId>; 2],
    pub product: Product,
}

impl std::ops::Index<VertexId> for Graph {
    type Output = Vertex;

    fn index(&self, vertex: VertexId) -> &Vertex {
        &self.vertices[vertex as usize]
    }
}

impl Graph {
    /// The state that plays start from.
    pub const START: VertexId = 2;

    pub fn new(product: Product, first: Player) -> Graph {
        let (vertices, states, names, cofactors) = Default::default();
        let mut graph = Graph { vertices, decided: 0, first, states, names, cofactors, product };
        for (player, value) in Player::BOTH.into_iter().zip([f32::MAX, f32::MIN]) {
            let end = graph.add(player, NO_PRIORITY, value);
            graph.decide(end, player, end);
        }
        graph.state(graph.product.start.clone());
        graph
    }

    /// The vertex of the plays that `winner` has won, whatever follows.
    pub fn end(winner: Player) -> VertexId {
        VertexId::from(winner == Player::Environment)
    }

    fn add(&mut self, owner: Player, priority: u32, value: f32) -> VertexId {
        let (successors, predecessors) = Default::default();
        self.vertices.push(Vertex {
            owner,
            priority,
            successors,
            predecessors,
            remaining: 0,
            winner: None,
            choice: 0,
            value,
        });
        self.vertices.len() as VertexId - 1
    }

    fn state(&mut self, state: State) -> VertexId {
        if let Some(&known) = self.states.get(&state) {
            return known;
        }
        let vertex = self.add(self.first, NO_PRIORITY, 0.0);
        self.names.insert(vertex, state.clone());
        self.states.insert(state, vertex);
        vertex
    }

    /// The successors of a state as a diagram, and the position that its cofactors go with.
    pub fn diagram(&mut self, state: VertexId) -> Result<(Bdd, NodeId), Halt> {
        let state = &self.names[&state];
        Ok((self.product.successors(state)?, state.position))
    }

    /// The vertex of a cofactor below the whole letter.
    pub fn step(&mut self, cofactor: Bdd, position: NodeId) -> Result<VertexId, Halt> {
        let key = (cofactor, position);
        if let Some(&known) = self.cofactors[1].get(&key) {
            return Ok(known);
        }
        self.product.bdds.budget().spend(2)?;
        let vertex = match self.product.step(position, &key.0)? {
            Step::Decided(winner) => Graph::end(winner),
            Step::To(state, priority, value) => {
                let (target, step) =
                    (self.state(state), self.add(self.first, priority as u32, value));
                self.connect(step, SmallVec::from_slice(&[target]));
                step
            }
        };
        self.cofactors[1].insert(key, vertex);
        Ok(vertex)
    }

    /// The vertex of a cofactor below the first mover's signals.
    pub fn reply(&mut self, cofactor: Bdd, position: NodeId) -> Result<VertexId, Halt> {
        let key = (cofactor, position);
        if let Some(&known) = self.cofactors[0].get(&key) {
            return Ok(known);
        }
        let owner = self.first.opponent();
        let options = self.product.bdds.cofactors_at(&key.0, self.product.levels[1])?;
        let steps = self.options(owner, options, |graph, option| graph.step(option, position))?;
        let vertex = self.add(owner, NO_PRIORITY, self[steps[0]].value);
        self.connect(vertex, steps);
        self.cofactors[0].insert(key, vertex);
        Ok(vertex)
    }

    pub fn expand(&mut self, state: VertexId) -> Result<(), Halt> {
        let (diagram, position) = self.diagram(state)?;
        let options = self.product.bdds.cofactors_at(&diagram, self.product.levels[0])?;
        let replies =
            self.options(self.first, options, |graph, option| graph.reply(option, position))?;
        self.connect(state, replies);
        Ok(())
    }

    /// The vertices of `owner`'s options, the most promising first. One that is won makes the others
    /// needless.
    fn options(
        &mut self,
        owner: Player,
        mut cofactors: Vec<Bdd>,
        vertex: impl Fn(&mut Graph, Bdd) -> Result<VertexId, Halt>,
    ) -> Result<SmallVec<[VertexId; 4]>, Halt> {
        let (mut options, best) =
            (SmallVec::new(), self.product.bdds.constant(owner == Player::Controller));
        if cofactors.contains(&best) {
            cofactors = vec![best];
        }
        for cofactor in cofactors {
            let option = vertex(self, cofactor)?;
            if self[option].winner == Some(owner) {
                return Ok(SmallVec::from_slice(&[option]));
            }
            options.push(option);
        }
        options.sort_by(|&a, &b| {
            self.worth(b, owner).total_cmp(&self.worth(a, owner)).then(a.cmp(&b))
        });
        options.dedup();
        Ok(options)
    }

    /// A guess at how good a vertex is for `player`.
    pub fn worth(&self, vertex: VertexId, player: Player) -> f32 {
        match self[vertex].winner {
            Some(winner) if winner != player => f32::MIN,
            _ if player == Player::Controller => self[vertex].value,
            _ => -self[vertex].value,
        }
    }

    fn connect(&mut self, vertex: VertexId, successors: SmallVec<[VertexId; 4]>) {
        let (owner, mut remaining, mut winning) = (self[vertex].owner, 0, None);
        for &successor in &successors {
            match self[successor].winner {
                Some(winner) if winner == owner => winning = Some(successor),
                Some(_) => {}
                None => {
                    self.vertices[successor as usize].predecessors.push(vertex);
                    remaining += 1;
                }
            }
        }
        let own = &mut self.vertices[vertex as usize];
        (own.choice, own.successors, own.remaining) = (successors[0], successors, remaining);
        match winning {
            Some(choice) => self.decide(vertex, owner, choice),
            None if remaining == 0 => self.decide(vertex, owner.opponent(), self[vertex].choice),
            None => {}
        }
    }

    fn decide(&mut self, vertex: VertexId, winner: Player, choice: VertexId) {
        self.decide_all(&[(vertex, choice)], winner);
    }

    /// Notes that `winner` wins these vertices with these choices, and so all that it can force there.
    ///
    /// Each choice leads to a vertex decided with it or before it. So a play that follows the choices
    /// ends up among vertices that were decided together, where they are a winning strategy.
    fn decide_all(&mut self, won: &[(VertexId, VertexId)], winner: Player) {
        let mut news = Vec::new();
        for &(vertex, choice) in won {
            let own = &mut self.vertices[vertex as usize];
            (own.winner, own.choice) = (Some(winner), choice);
            news.push(vertex);
        }
        while let Some(vertex) = news.pop() {
            self.decided += 1;
            for before in std::mem::take(&mut self.vertices[vertex as usize].predecessors) {
                let own = &mut self.vertices[before as usize];
                own.remaining -= 1;
                if own.winner.is_none() && (own.owner == winner || own.remaining == 0) {
                    (own.winner, own.choice) = (Some(winner), vertex);
                    news.push(before);
                }
            }
        }
    }

    /// Solves the game on the open vertices among `region`, with all others lost for `player`. What
    /// `player` wins even so is decided. Gives the opponent's choices in the rest.
    pub fn solve(
        &mut self,
        region: &[VertexId],
        player: Player,
        budget: &Budget,
    ) -> Result<FxHashMap<VertexId, VertexId>, Halt> {
        let is_open = |&vertex: &VertexId| {
            self[vertex].winner.is_none() && !self[vertex].successors.is_empty()
        };
        let region: Vec<VertexId> = region.iter().copied().filter(is_open).collect();
        let places: FxHashMap<VertexId, usize> = region.iter().copied().zip(0..).collect();
        let (outside, is_controller) = (region.len(), player == Player::Controller);
        let local = |&vertex: &VertexId| {
            let open = self[vertex].successors.iter().filter(|&&next| self[next].winner.is_none());
            let mut successors: Vec<usize> =
                open.map(|next| places.get(next).copied().unwrap_or(outside)).collect();
            successors.dedup();
            let (controller, priority) =
                (self[vertex].owner == Player::Controller, self[vertex].priority as usize);
            parity::Vertex { controller, priority, successors }
        };
        let mut game: Vec<parity::Vertex> = region.iter().map(local).collect();
        game.push(parity::Vertex {
            controller: true,
            priority: is_controller.into(),
            successors: vec![outside],
        });
        let solution = parity::solve(&game, budget)?;
        let choice = |at: usize| Some((region[at], *region.get(solution.choice[at])?));
        let (won, lost): (Vec<usize>, Vec<usize>) =
            (0..outside).partition(|&at| solution.won[at] == is_controller);
        let won: Vec<_> =
            won.into_iter().map(|at| choice(at).unwrap_or((region[at], region[at]))).collect();
        self.decide_all(&won, player);
        Ok(lost.into_iter().filter_map(choice).collect())
    }
}
