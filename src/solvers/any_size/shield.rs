//! Hard formulas for machines of any size: staying inside the winning region of their game.
//!
//! A machine that meets the hard formulas on all inputs never leaves that region, and satisfies them on
//! each word that it wins. So demanding both of the tree game rules out no such machine. Conversely, take
//! a strategy of that game, and switch to the winning strategy of the hard formulas as soon as the input
//! is none of the words that it wins. An input on which that happens is won from a state of the region,
//! and one on which it never does is such a word. For safety formulas staying in the region is all it
//! takes, so there the switch can wait until the machine is about to leave it.

use crate::automata::{Automaton, Edge};
use crate::budget::{Budget, Halt};
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::{Bits, Cube};
use crate::logic::cover::Covers;
use crate::logic::table::Table;
use crate::ltl::normal::Term;
use crate::machine::graph::{self, Graph, StateId};
use crate::machine::partial::{Move, Partial};
use crate::solvers::all_inputs::explicit::strategy::Moves;
use crate::solvers::all_inputs::explicit::Solver;
use crate::solvers::all_inputs::game::Game;
use crate::spec::property::Property;
use crate::spec::Semantics;

pub struct Shield {
    moves: Moves,
    hard: Property,
    semantics: Semantics,
}

impl Shield {
    /// `None` if the hard formulas cannot be kept.
    pub fn new(
        hard: &Property,
        semantics: Semantics,
        budget: &Budget,
    ) -> Result<Option<Shield>, Halt> {
        let moves = Solver::new(&Game::new(hard, semantics), budget)?.moves(budget)?;
        Ok(moves.map(|moves| Shield { moves, hard: hard.clone(), semantics }))
    }

    pub fn is_for_safety(&self) -> bool {
        !self.hard.normal.terms.iter().any(|term| matches!(term, Term::Until { .. }))
    }

    /// `property`, with the demands to satisfy the hard formulas and to make only allowed moves.
    pub fn demand(&self, property: &Property, budget: &Budget) -> Result<Property, Halt> {
        let bdds = Bdds::new(property.signals(), Room::All, budget)?;
        let property =
            if self.is_for_safety() { property.clone() } else { property.and(&self.hard) };
        property.and_automaton(&bdds, &self.moves.allowed.load(&bdds)?)
    }

    /// A machine that makes the moves of `plan`, and switches on any other letter. `mentioned` are the
    /// inputs that the game was about.
    pub fn follow(
        &self,
        plan: &Partial,
        mentioned: &[usize],
        budget: &Budget,
    ) -> Result<Graph, Halt> {
        let tested = plan
            .letters
            .iter()
            .fold(Bits::from_iter(mentioned.iter().copied()), |all, letter| all.union(letter));
        let edge = |m: &Move| graph::Edge {
            guard: tested
                .iter()
                .map(|input| (input, plan.letters[m.letter as usize].get(input)))
                .collect::<Cube>(),
            output: plan.outputs[m.output as usize].clone(),
            target: m.target as usize,
        };
        let states: Vec<Vec<graph::Edge>> =
            plan.states.iter().map(|moves| moves.iter().map(edge).collect()).collect();
        self.apply(&states, Some(plan.start), budget)
    }

    /// A machine that takes the edges of `states`, from `start`, while there is one and it is allowed,
    /// and then switches.
    pub fn apply(
        &self,
        states: &[Vec<graph::Edge>],
        start: Option<StateId>,
        budget: &Budget,
    ) -> Result<Graph, Halt> {
        let (inputs, outputs) = (self.hard.inputs, self.hard.outputs);
        let bdds = Bdds::new(inputs + outputs, Room::All, budget)?;
        let (allowed, winning) =
            (self.moves.allowed.in_place(&bdds)?, self.moves.winning.in_place(&bdds)?);
        let mut covers = Covers::new(&bdds);
        let (mut pairs, mut rows) = (Table::starting_with((start, 0)), Vec::new());
        while let Some(&(state, watch)) = pairs.get(rows.len()) {
            let (mut edges, mut open) = (Vec::new(), bdds.constant(true));
            let mut take = |moves: &Automaton,
                            letters: &Bdd,
                            output: &Bits,
                            state: Option<StateId>,
                            open: &mut Bdd| {
                let shown = bdds.cube((0..outputs).map(|at| (inputs + at, output.get(at))))?;
                for Edge { label, moves } in &moves.states[watch] {
                    let taken = bdds.and(letters, &bdds.restrict(label, &shown)?)?;
                    *open = bdds.and_not(open, &taken)?;
                    for guard in covers.cubes(&taken, usize::MAX)? {
                        let target = pairs.add((state, moves[0].target));
                        edges.push(graph::Edge { guard, output: output.clone(), target });
                    }
                }
                Ok(())
            };
            let own = state.map_or(&[][..], |state| &states[state]);
            for edge in own {
                take(
                    &allowed,
                    &bdds.cube(edge.guard.literals())?,
                    &edge.output,
                    Some(edge.target),
                    &mut open,
                )?;
            }
            // A Moore machine has shown its output before it sees that the letter is another.
            if let (Semantics::Moore, Some(edge)) = (self.semantics, own.first()) {
                take(&allowed, &open.clone(), &edge.output, None, &mut open)?;
            }
            let any = bdds.join(
                false,
                winning.states[watch].iter().map(|edge| edge.label.clone()).collect(),
            )?;
            while let Some(model) = bdds.least(&bdds.and(&open, &any)?) {
                let output =
                    model.iter().filter_map(|variable| variable.checked_sub(inputs)).collect();
                take(&winning, &open.clone(), &output, None, &mut open)?;
            }
            rows.push(edges);
        }
        Ok(Graph { inputs, outputs, states: rows }.tidy())
    }
}
