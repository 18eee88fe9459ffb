//! The paper's synthesis theorem: the relaxed deterministic parity automaton, solved as a game.

use super::automata;
use crate::automata::game::{self, Solution, Vertex};
use crate::automata::relaxed::Prefixes;
use crate::automata::{classes, Automaton};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::scope::Size;
use crate::lasso::prefix::PrefixDfa;
use crate::limits::deeper;
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::machine::fold::fold;
use crate::machine::partial::{Move, Partial};
use crate::machine::Controller;
use crate::run::{Decision, Task};
use crate::spec::Semantics;
use rustc_hash::FxHashMap;

pub fn decide(task: &Task) -> Result<Decision> {
    let mut solved = Solved::new(task)?;
    if !solved.solution.won[solved.start] {
        return Ok(Decision::Impossible(Vec::new()));
    }
    task.confirm(solved.machine(task)?)
}

/// The paper's approximation theorem. Once the prefix automaton allows only one word, the game's
/// solution says whether that word is won; before that, the counts add up.
pub fn maximize(task: &Task) -> Result<()> {
    let mut solved = Solved::new(task)?;
    let best = solved.value(solved.start, 0, &task.budget)?.into();
    task.post_ceiling(&best);
    task.confirm_optimum(solved.machine(task)?, Size::Any, &best)
}

/// What the controller can do on some letters: an output, and for each letter the edge that follows.
struct Play {
    output: Bits,
    vertex: usize,
    edges: Vec<(usize, usize)>,
}

/// The vertex at which the controller moves, with its options.
struct Turn {
    vertex: usize,
    options: Vec<Play>,
}

struct Solved {
    dfa: PrefixDfa,
    /// For each state of the prefix automaton, the words of the bound that pass through it.
    words: Vec<u64>,
    /// For each code of a letter.
    is_legal: Vec<bool>,
    /// For each state of the automaton, whose vertex has the same number: one turn if it is Moore,
    /// and one for each letter if it is Mealy.
    turns: Vec<Vec<Turn>>,
    start: usize,
    solution: Solution,
    values: FxHashMap<(usize, usize), u64>,
}

impl Solved {
    fn new(task: &Task) -> Result<Solved> {
        let (problem, property) = (&task.problem, &task.problem.property);
        task.announce("building the relaxed parity automaton");
        let bdds = Bdds::new(property.width(), Room::All, &task.budget)?;
        let prefixes = Prefixes::new(&bdds, property.inputs, problem.bound)?;
        let relaxed = prefixes.relax(&automata::deterministic(problem, &bdds)?)?;
        task.announce(format!("solving a parity game on {} states", relaxed.states.len()));
        let (game, turns) =
            arena(&bdds, &relaxed, &prefixes.letters, property.inputs, problem.semantics)?;
        task.measure("parity", [("automaton_states", relaxed.states.len()), ("nodes", game.len())]);
        let dfa = prefixes.dfa;
        let (alphabet, inputs) = (property.alphabet(), Vec::from_iter(0..property.inputs));
        let is_legal = Vec::from_iter(
            (0..1 << inputs.len()).map(|code| alphabet.contains(&Bits::spread(code, &inputs))),
        );
        // Words differ within their first 2k letters.
        let mut words: Vec<u64> =
            (0..dfa.next.len()).map(|state| u64::from(Some(state) != dfa.outside)).collect();
        for _ in 0..2 * problem.bound {
            words = dfa
                .next
                .iter()
                .map(|row| {
                    row.iter()
                        .zip(&is_legal)
                        .map(|(&next, &is_legal)| words[next as usize] * u64::from(is_legal))
                        .sum()
                })
                .collect();
        }
        let solution = game::solve(&game, &task.budget)?;
        Ok(Solved {
            dfa,
            words,
            is_legal,
            turns,
            start: relaxed.start[0][0],
            solution,
            values: FxHashMap::default(),
        })
    }

    /// The most words won from a state of the automaton and the matching one of the prefix automaton.
    fn value(&mut self, state: usize, prefix: usize, budget: &Budget) -> Result<u64, Halt> {
        if self.solution.won[state] || self.words[prefix] <= 1 {
            return Ok(self.words[prefix] * u64::from(self.solution.won[state]));
        }
        if let Some(&known) = self.values.get(&(state, prefix)) {
            return Ok(known);
        }
        budget.spend(1)?;
        let mut sum = 0;
        for turn in 0..self.turns[state].len() {
            sum += deeper(|| self.best_option(state, prefix, turn, budget))?.0;
        }
        self.values.insert((state, prefix), sum);
        Ok(sum)
    }

    fn best_option(
        &mut self,
        state: usize,
        prefix: usize,
        turn: usize,
        budget: &Budget,
    ) -> Result<(u64, usize), Halt> {
        let mut best = (0, 0);
        for option in 0..self.turns[state][turn].options.len() {
            let mut sum = 0;
            for (letter, target) in self.turns[state][turn].options[option].edges.clone() {
                if self.is_legal[letter] {
                    sum += self.value(target, self.dfa.next[prefix][letter] as usize, budget)?;
                }
            }
            best = best.max((sum, option));
        }
        Ok(best)
    }

    /// Follows the game's strategy where it wins, and the counts before that.
    fn machine(&mut self, task: &Task) -> Result<Controller, Halt> {
        let (property, budget) = (&task.problem.property, &task.budget);
        let inputs: Vec<usize> = (0..property.inputs).collect();
        let letters = (0..1 << inputs.len()).map(|code| Bits::spread(code, &inputs)).collect();
        let (mut partial, mut reached) =
            (Partial { letters, ..Partial::default() }, Table::starting_with((self.start, 0)));
        while let Some(&(state, prefix)) = reached.get(partial.states.len()) {
            let mut moves = Vec::new();
            for turn in 0..self.turns[state].len() {
                let Turn { vertex, options } = &self.turns[state][turn];
                let winning = options
                    .iter()
                    .position(|option| option.vertex == self.solution.choice[*vertex]);
                let option = match winning.filter(|_| self.solution.won[*vertex]) {
                    Some(option) => option,
                    None => self.best_option(state, prefix, turn, budget)?.1,
                };
                let option = &self.turns[state][turn].options[option];
                let output = partial.outputs.add(option.output.clone()) as u32;
                for (letter, target) in option.edges.clone() {
                    let next = self.dfa.next[prefix][letter] as usize;
                    if self.is_legal[letter] && self.value(target, next, budget)? > 0 {
                        moves.push(Move {
                            letter: letter as u32,
                            output,
                            target: reached.add((target, next)) as u32,
                        });
                    }
                }
            }
            partial.states.push(moves);
        }
        let folded = budget.attempt(effort::FOLD_PARITY.get(), |budget| {
            fold(&partial, task.problem.semantics, budget)
        })?;
        folded
            .unwrap_or(partial)
            .complete(property.inputs, property.outputs, budget)
            .map(Controller::Graph)
    }
}

/// The game of a complete deterministic parity automaton.
fn arena(
    bdds: &Bdds,
    automaton: &Automaton,
    letters: &[Bdd],
    inputs: usize,
    semantics: Semantics,
) -> Result<(Vec<Vertex>, Vec<Vec<Turn>>)> {
    let parity = automaton
        .acceptance
        .parity()
        .ok_or_else(|| Error::internal("the product lost its parity condition"))?;
    let neutral = 2 * parity.ranks.len() + 2;
    let vertex = |controller: bool, successors: Vec<usize>| Vertex {
        controller,
        priority: neutral,
        successors,
    };
    let mut game: Vec<Vertex> =
        automaton.states.iter().map(|_| vertex(false, Vec::new())).collect();
    let add = |game: &mut Vec<Vertex>, vertex: Vertex| {
        game.push(vertex);
        game.len() - 1
    };
    let all_letters: Vec<usize> = (0..letters.len()).collect();
    let mut all_turns = Vec::new();
    for (state, edges) in automaton.states.iter().enumerate() {
        let on_edge = |m: &crate::automata::Move| Vertex {
            priority: parity.priority(&m.marks),
            ..vertex(false, vec![m.target])
        };
        let edge_vertices: Vec<usize> =
            edges.iter().map(|edge| add(&mut game, on_edge(&edge.moves[0]))).collect();
        let mut turns = Vec::new();
        for unseen in
            all_letters.chunks(if semantics == Semantics::Moore { letters.len() } else { 1 })
        {
            let pairs = unseen.iter().flat_map(|&letter| {
                edges.iter().map(move |edge| bdds.restrict(&edge.label, &letters[letter]))
            });
            let mut options = Vec::new();
            for (outputs, taken) in classes(bdds, &pairs.collect::<Result<Vec<Bdd>, Halt>>()?)? {
                let output = bdds
                    .least(&outputs)
                    .unwrap_or_default()
                    .iter()
                    .map(|variable| variable - inputs)
                    .collect();
                let successors = taken.iter().map(|at| edge_vertices[at % edges.len()]).collect();
                let targets = taken
                    .iter()
                    .map(|at| (unseen[at / edges.len()], edges[at % edges.len()].moves[0].target));
                options.push(Play {
                    output,
                    vertex: add(&mut game, vertex(false, successors)),
                    edges: targets.collect(),
                });
            }
            let own =
                add(&mut game, vertex(true, options.iter().map(|option| option.vertex).collect()));
            game[state].successors.push(own);
            turns.push(Turn { vertex: own, options });
        }
        all_turns.push(turns);
    }
    Ok((game, all_turns))
}
