//! Against bounded environments, at any size: a game of incomplete information.
//!
//! A SAT solver takes ever longer to refute ever more states, also where no number would do. So the game
//! on all inputs is played against a few environments at once, of which the controller does not know the
//! one that it faces. What it does know is the set of those that fit the trace so far. A trace on which that
//! set becomes empty is won. On any other some one environment fits for ever, since the set only shrinks.
//! So the controller loses the game exactly if every machine is beaten by one of the environments. If it
//! wins, an environment that beats its strategy joins them.

use crate::automata::acceptance::Acceptance;
use crate::automata::{Automaton, Edge};
use crate::budget::Halt;
use crate::check::judge::Judgement;
use crate::error::{Error, Result};
use crate::lasso::Word;
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::machine::environment::Environment;
use crate::machine::Controller;
use crate::run::Task;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::solve;
use crate::solvers::bounded_size::search::BATCH;
use crate::solvers::engine::Engine;
use crate::spec::property::Property;
use crate::spec::Semantics;
use std::collections::{BTreeMap, BTreeSet};

enum Rival {
    /// One that ignores the outputs. Its state is the position in the lasso.
    Word(Word),
    Reactive(Environment),
}

/// The rivals that fit, each with its state. Against a Moore machine a reactive one has yet to move into
/// the step, unless that is the first.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Knowledge {
    is_first: bool,
    fitting: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Rivals(Vec<Rival>);

impl Rivals {
    /// Whether some machine, of any size, is beaten by no environment.
    pub fn can_be_withstood(&mut self, task: &Task) -> Result<bool> {
        loop {
            task.count_round("knowledge");
            task.measure("knowledge", [("environments", self.0.len())]);
            let game = task.for_problem(task.problem.with_just(self.property(task)?)).alone();
            let solution = solve(&game, &game.problem.property, Engine::Portfolio, |winner| {
                winner == Player::Controller
            })?;
            if solution.winner == Player::Environment {
                return Ok(false);
            }
            let strategy = solution.machine.ok_or(Halt::NothingFound)?;
            let judge = task.judge();
            match judge.judge(Controller::Circuit(strategy), BATCH + self.0.len())? {
                Judgement::Loses(words) => self.0.extend(words.into_iter().map(Rival::Word)),
                Judgement::Passed(machine) => match judge.against_environments(machine)? {
                    Ok(_) => return Ok(true),
                    Err(environment) => self.0.push(Rival::Reactive(environment)),
                },
                Judgement::Breaks(_) => {
                    return Err(Error::internal("a strategy of the game breaks a hard formula"))
                }
            }
        }
    }

    /// The hard formulas, and the problem's property on the traces that some rival fits.
    fn property(&self, task: &Task) -> Result<Property, Halt> {
        let (problem, property) = (&task.problem, &task.problem.property);
        let bdds = Bdds::new(property.signals(), Room::All, &task.budget)?;
        let start = Knowledge {
            is_first: true,
            fitting: (0..self.0.len()).map(|rival| (rival, 0)).collect(),
        };
        let edges = |known: &Knowledge| self.edges(known, &bdds, property, problem.semantics);
        let fits = Automaton::explore(&bdds, vec![vec![start]], Acceptance::BUCHI, edges)?;
        task.measure("knowledge", [("automaton_states", fits.states.len())]);
        Ok(problem.keeping(&[], property.negated().and_automaton(&bdds, &fits)?.negated()))
    }

    fn edges(
        &self,
        known: &Knowledge,
        bdds: &Bdds,
        property: &Property,
        semantics: Semantics,
    ) -> Result<Vec<Edge<Bdd, Knowledge>>, Halt> {
        let mut signals = bdds.variables().to_vec();
        bdds.compute(|algebra| {
            property.atoms().output_domains().for_each(|own| own.legalize(algebra, &mut signals))
        })?;
        let spelled = |letter: &Bits, first: usize, width: usize| {
            bdds.compute(|algebra| {
                let values = letter.constants(algebra, width);
                algebra.equal(&signals[first..first + width], &values)
            })
        };
        let moves = known.fitting.iter().flat_map(|&(rival, state)| match &self.0[rival] {
            Rival::Reactive(environment) => &environment.moves[state][..],
            Rival::Word(_) => &[],
        });
        // The output letters on which some rival moves, and last all the others.
        let outputs = BTreeSet::from_iter(moves.map(|own| &own.0));
        let (mut edges, mut others, mut unfit) =
            (Vec::new(), bdds.constant(true), bdds.constant(true));
        for output in outputs.into_iter().map(Some).chain([None]) {
            let given = output.map_or(Ok(others.clone()), |letter| {
                spelled(letter, property.inputs, property.outputs)
            })?;
            others = bdds.and_not(&others, &given)?;
            let mut by_input: BTreeMap<&Bits, Vec<(usize, usize)>> = BTreeMap::new();
            for &(rival, state) in &known.fitting {
                let (input, next) = match &self.0[rival] {
                    Rival::Word(word) => (word.at(state), word.shape().position(state + 1)),
                    Rival::Reactive(own) if known.is_first && semantics == Semantics::Moore => {
                        (&own.shows[state], state)
                    }
                    Rival::Reactive(own) => {
                        let next = output.map_or(state, |letter| own.next(state, letter));
                        (&own.shows[if semantics == Semantics::Moore { next } else { state }], next)
                    }
                };
                by_input.entry(input).or_default().push((rival, next));
            }
            for (input, fitting) in by_input {
                let label = bdds.and(&given, &spelled(input, 0, property.inputs)?)?;
                unfit = bdds.and_not(&unfit, &label)?;
                edges.push(Edge::to(
                    label,
                    Knowledge { is_first: false, fitting },
                    Bits::from_iter([0]),
                ));
            }
        }
        edges.push(Edge::to(
            unfit,
            Knowledge { is_first: false, fitting: Vec::new() },
            Bits::default(),
        ));
        Ok(edges)
    }
}
