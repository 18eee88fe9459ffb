//! Machines whose rows are diagrams over the letter, and the lassos that they lose.

use crate::automata::classes;
use crate::budget::{Budget, Halt};
use crate::encode::transducer::Transducer;
use crate::encode::{Encoder, Rounds};
use crate::lasso::count::{signed_shapes, signed_sum};
use crate::lasso::Shape;
use crate::logic::bdd::{Bdd, Bdds, Diagrams, Room, Substitution};
use crate::logic::bits::{Bits, Cube};
use crate::logic::cover::Covers;
use crate::logic::table::Table;
use crate::logic::{width_for, Algebra};
use crate::machine::graph::{Edge, Graph};
use crate::spec::problem::Problem;
use crate::spec::property::Property;
use num_bigint::BigUint;

const MOST_NODES: usize = 1 << 23;
const MOST_CUBES: usize = 2_000;

/// What a state does: the bits of its target, and then the outputs.
pub type Row = Vec<Bdd>;

/// Some lassos of one shape, which are added to a count or taken from it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Lassos {
    pub shape: Shape,
    pub sign: i8,
    pub set: Bdd,
}

impl Lassos {
    pub fn just(&self, set: Bdd) -> Lassos {
        Lassos { set, ..*self }
    }
}

pub type Words = Vec<Lassos>;

/// A machine that takes over in the state `start`, once the outputs `shown` have been given.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Policy {
    /// Over the letter at position 0.
    pub rows: Vec<Row>,
    pub start: usize,
    /// For each of the first steps, its outputs as functions of the letters so far.
    pub shown: Vec<Vec<Bdd>>,
}

/// Variables for the letters of a lasso, and for one row.
pub struct Plays {
    pub property: Property,
    /// By position, the variable of each input.
    pub letters: Vec<Vec<usize>>,
    /// The variable for each entry of a row.
    pub choices: Vec<usize>,
    pub target_bits: usize,
    /// From position 0 to each.
    shifts: Vec<Substitution>,
    pub bdds: Bdds,
}

/// By position and then by state: the outputs, and for each state that it is the next.
struct Tabulated {
    start: usize,
    letters: Vec<Vec<Bdd>>,
    moves: Vec<Vec<(Vec<Bdd>, Vec<Bdd>)>>,
}

impl Plays {
    pub fn new(problem: &Problem, states: usize, budget: &Budget) -> Result<Plays, Halt> {
        let (property, target_bits) = (problem.word_by_word().property, width_for(states));
        let mut letters = vec![vec![0; property.inputs]; problem.bound];
        let (mut choices, mut count) =
            (Vec::from_iter(0..target_bits + property.outputs), target_bits);
        for signal in property.tableau(true).order.into_iter().filter(|&at| at < property.signals())
        {
            let copies = match signal.checked_sub(property.inputs) {
                Some(output) => vec![&mut choices[target_bits + output]],
                None => letters.iter_mut().map(|letter| &mut letter[signal]).collect(),
            };
            for copy in copies {
                (*copy, count) = (count, count + 1);
            }
        }
        let bdds = Bdds::new(count, Room::Trial(MOST_NODES), budget)?.sifting(0, vec![1; count]);
        let shift = |letter: &Vec<usize>| {
            let later = letter.iter().map(|&variable| bdds.variables()[variable].clone());
            Substitution::new(letters[0].iter().copied().zip(later))
        };
        let shifts = letters.iter().map(shift).collect();
        Ok(Plays { property, letters, choices, target_bits, shifts, bdds })
    }

    pub fn functions(&self, variables: &[usize]) -> Vec<Bdd> {
        variables.iter().map(|&variable| self.bdds.variables()[variable].clone()).collect()
    }

    /// Each word of the bound, once.
    pub fn words(&self) -> Words {
        let all = |(shape, sign)| Lassos { shape, sign, set: self.bdds.constant(true) };
        signed_shapes(self.letters.len()).into_iter().map(all).collect()
    }

    /// The lassos of one length. A few words have several.
    pub fn lassos(&self, length: usize) -> Words {
        let all = |shape| Lassos { shape, sign: 1, set: self.bdds.constant(true) };
        Shape::of_length(length).map(all).collect()
    }

    /// The row with these outputs that always leads to `target`.
    pub fn row(&self, target: usize, outputs: &[Bdd]) -> Row {
        let bits = (0..self.target_bits).map(|bit| self.bdds.constant(target >> bit & 1 == 1));
        bits.chain(outputs.iter().cloned()).collect()
    }

    /// For each of `states` states, where a row leads there. Larger numbers stand for the last.
    fn targets(&self, row: &Row, states: usize) -> Result<Vec<Bdd>, Halt> {
        let bits = &row[..self.target_bits];
        self.bdds.compute(|algebra| {
            let mut all = Vec::from_iter((0..states - 1).map(|state| algebra.spells(bits, state)));
            all.push(self.bdds.not(&algebra.is_below(bits, states - 1)));
            all
        })
    }

    /// `changed` gives the row of a state at a position, in place of its own.
    fn tabulate(
        &self,
        policy: &Policy,
        changed: impl Fn(usize, usize, &mut Row),
    ) -> Result<Tabulated, Halt> {
        let (states, lead) = (policy.rows.len(), policy.shown.len());
        let at_position = |position: usize| {
            let mut moves = Vec::new();
            for (state, row) in policy.rows.iter().enumerate() {
                let shifted = row.iter().map(|f| self.bdds.substitute(f, &self.shifts[position]));
                let mut row: Row = shifted.collect::<Result<_, _>>()?;
                changed(state, position, &mut row);
                let targets = self.targets(&row, states)?;
                moves.push((row.split_off(self.target_bits), targets));
            }
            // Each step that leads up to the start has a state of its own.
            for (time, outputs) in policy.shown.iter().enumerate() {
                let next = if time + 1 == lead { policy.start } else { states + time + 1 };
                let targets = (0..=next).map(|state| self.bdds.constant(state == next));
                moves.push((outputs.clone(), targets.collect()));
            }
            Ok(moves)
        };
        Ok(Tabulated {
            start: if lead == 0 { policy.start } else { states },
            letters: self.letters.iter().map(|letter| self.functions(letter)).collect(),
            moves: (0..self.letters.len()).map(at_position).collect::<Result<_, Halt>>()?,
        })
    }

    /// Those of some lassos that a policy loses, where `changed` may alter the row of a state at a position.
    pub fn lost(
        &self,
        policy: &Policy,
        Lassos { shape, set, .. }: &Lassos,
        changed: impl Fn(usize, usize, &mut Row),
    ) -> Result<Bdd, Halt> {
        let machine = self.tabulate(policy, changed)?;
        let letters = machine.letters[..shape.length()].concat();
        let won = self.bdds.compute(|algebra| {
            let mut encoder = Encoder::new(algebra, &self.property, self.bdds.budget());
            Ok(encoder.satisfies(algebra, &machine, (*shape, &letters), Rounds::Enough)?[0].clone())
        })??;
        self.bdds.and_not(set, &won)
    }

    /// The words that a policy loses, of these.
    pub fn losses(&self, policy: &Policy, words: &Words) -> Result<Words, Halt> {
        words.iter().map(|own| Ok(own.just(self.lost(policy, own, |_, _, _| {})?))).collect()
    }

    pub fn count(&self, words: &Words) -> Result<BigUint, Halt> {
        let count = |own: &Lassos| {
            let unused = self.bdds.variables().len() - self.property.inputs * own.shape.length();
            Ok((self.bdds.count(&own.set)? >> unused, own.sign))
        };
        Ok(signed_sum(words.iter().map(count).collect::<Result<Vec<_>, Halt>>()?))
    }

    /// The positions of a shape at which a policy may be in `state`.
    pub fn visits(&self, policy: &Policy, state: usize, shape: Shape) -> Result<Vec<usize>, Halt> {
        let first = (policy.start, shape.position(policy.shown.len()));
        let (mut seen, mut done) = (Table::starting_with(first), 0);
        while let Some(&(from, position)) = seen.get(done) {
            for (to, letters) in
                self.targets(&policy.rows[from], policy.rows.len())?.iter().enumerate()
            {
                if !self.bdds.is_false(letters) {
                    seen.add((to, shape.position(position + 1)));
                }
            }
            done += 1;
        }
        Ok(seen.iter().filter(|visit| visit.0 == state).map(|visit| visit.1).collect())
    }

    /// The outputs of a policy in its first steps, which must lie within the bound.
    pub fn outputs(&self, policy: &Policy, steps: usize) -> Result<Vec<Vec<Bdd>>, Halt> {
        let machine = &self.tabulate(policy, |_, _, _| {})?;
        self.bdds.compute(|algebra| {
            let mut state = machine.start(algebra);
            let step = |letter: &Vec<Bdd>| {
                let mut outputs = vec![algebra.constant(false); self.property.outputs];
                let mut next = vec![algebra.constant(false); state.len()];
                machine.step(algebra, &mut Vec::new(), (&state, letter), (&mut outputs, &mut next));
                state = next;
                outputs
            };
            machine.letters[..steps].iter().map(step).collect()
        })
    }

    /// The policy of a machine that is not too large for the bits of a target.
    pub fn policy(&self, graph: &Graph) -> Result<Policy, Halt> {
        let mut rows =
            vec![vec![self.bdds.constant(false); self.choices.len()]; graph.states.len()];
        for (row, edges) in rows.iter_mut().zip(&graph.states) {
            for edge in edges {
                let literals =
                    edge.guard.literals().map(|(at, value)| (self.letters[0][at], value));
                let (guard, target) =
                    (self.bdds.cube(literals)?, Bits::from_word(edge.target as u64));
                for entry in target.iter().chain(edge.output.iter().map(|at| self.target_bits + at))
                {
                    row[entry] = self.bdds.or(&row[entry], &guard)?;
                }
            }
        }
        Ok(Policy { rows, start: 0, shown: Vec::new() })
    }

    /// The machine of a policy that starts at once.
    pub fn graph(&self, policy: &Policy) -> Result<Graph, Halt> {
        let mut input_of = vec![0; self.bdds.variables().len()];
        self.letters[0].iter().enumerate().for_each(|(input, &at)| input_of[at] = input);
        let (mut order, mut states) = (Table::starting_with(policy.start), Vec::new());
        let mut covers = Covers::new(&self.bdds);
        while let Some(&state) = order.get(states.len()) {
            let mut edges = Vec::new();
            for (letters, values) in classes(&self.bdds, &policy.rows[state])? {
                let target = order.add(values.number(0..self.target_bits));
                let output: Bits =
                    values.iter().filter_map(|at| at.checked_sub(self.target_bits)).collect();
                for cube in covers.cubes(&letters, MOST_CUBES - edges.len())? {
                    let guard: Cube =
                        cube.literals().map(|(at, value)| (input_of[at], value)).collect();
                    edges.push(Edge { guard, output: output.clone(), target });
                }
            }
            states.push(edges);
        }
        Ok(Graph { inputs: self.property.inputs, outputs: self.property.outputs, states })
    }
}

impl<'a> Transducer<Diagrams<'a>> for &Tabulated {
    fn start(&self, algebra: &Diagrams<'a>) -> Vec<Bdd> {
        (0..self.moves[0].len()).map(|state| algebra.constant(state == self.start)).collect()
    }

    fn states(&self) -> Option<usize> {
        Some(self.moves[0].len())
    }

    fn step(
        &self,
        algebra: &mut Diagrams<'a>,
        _: &mut Vec<Bdd>,
        (state, input): (&[Bdd], &[Bdd]),
        (outputs, next): (&mut [Bdd], &mut [Bdd]),
    ) {
        let position = self.letters.iter().position(|letter| letter == input);
        let moves = &self.moves[position.expect("the letter is that of a position")];
        for (here, (shown, targets)) in state.iter().zip(moves) {
            if algebra.known(here) != Some(false) {
                for (all, own) in outputs.iter_mut().zip(shown).chain(next.iter_mut().zip(targets))
                {
                    *all = algebra.ite(here, own, all);
                }
            }
        }
    }
}
