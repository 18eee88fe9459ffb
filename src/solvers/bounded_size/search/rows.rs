//! The solver's variables for a machine, and the clauses that fix how its states are numbered.
//!
//! Those clauses must leave at least one numbering of every machine, or a size would be refuted that
//! is not too small. Each set is the record of a procedure that numbers any machine, and it holds of
//! that procedure's result. The first `fixed` states keep their numbers, since other clauses speak
//! of them. The idea is that of Ulyantsev, Zakirzyanov and Shalyto, "BFS-based symmetry breaking
//! predicates for DFA identification" (2015). Here one letter is followed depth first, and states
//! may be unreachable, so that `states` is an upper bound.

use super::row::Row;
use super::two_inputs::TwoInputs;
use crate::lasso::alphabet::Alphabet;
use crate::lasso::Word;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::sat::Sat;
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::spec::Semantics;

/// The variables of the machine.
pub struct Rows {
    pub sat: Sat,
    pub states: usize,
    /// For each output, whether any formula mentions it. The others stay false.
    pub mentioned: Vec<bool>,
    /// The letters of the outputs. An environment would tell an illegal code from the legal one that it stands for.
    legal: Alphabet,
    /// The outputs of each state of a Moore machine.
    labels: Option<Vec<Vec<Lit>>>,
    /// Past a few inputs, only letters that some word has used get variables.
    pub letters: Table<Bits>,
    /// By letter, then by state.
    pub rows: Vec<Vec<Row>>,
    /// The states, if each reads just two inputs.
    pub narrow: Vec<TwoInputs>,
}

fn free_outputs(sat: &mut Sat, mentioned: &[bool], legal: &Alphabet) -> Vec<Lit> {
    let outputs =
        Vec::from_iter(
            mentioned.iter().map(|&free| if free { sat.aig.variable() } else { Lit::FALSE }),
        );
    if !legal.domains.is_empty() {
        let is_legal = legal.is_legal(sat, &outputs);
        sat.clause(&[is_legal]);
    }
    outputs
}

impl Rows {
    /// `mentioned` says for each output whether any formula mentions it.
    pub fn new(states: usize, mentioned: Vec<bool>, legal: Alphabet, semantics: Semantics) -> Rows {
        let mut sat = Sat::default();
        let labels = (semantics == Semantics::Moore)
            .then(|| (0..states).map(|_| free_outputs(&mut sat, &mentioned, &legal)).collect());
        let (letters, rows, narrow) = Default::default();
        Rows { sat, states, mentioned, legal, labels, letters, rows, narrow }
    }

    /// Lets each state read just two of `inputs`. It must come before any letter.
    pub fn narrow_to(&mut self, inputs: &[usize]) {
        for state in 0..self.states {
            let cases = [(); 4].map(|()| self.free_row(state));
            self.narrow.push(TwoInputs::new(&mut self.sat, inputs, cases));
        }
    }

    /// The outputs of a state, if the machine is Moore.
    pub fn label(&self, state: usize) -> Option<&[Lit]> {
        self.labels.as_ref().map(|labels| &labels[state][..])
    }

    fn free_row(&mut self, state: usize) -> Row {
        Row {
            next: self.sat.one_hot(self.states),
            outputs: self.labels.as_ref().map_or_else(
                || free_outputs(&mut self.sat, &self.mentioned, &self.legal),
                |labels| labels[state].clone(),
            ),
        }
    }

    pub fn letter(&mut self, letter: &Bits) -> u32 {
        let (number, states) = (self.letters.add(letter.clone()), self.states);
        if number == self.rows.len() {
            let row = |state: usize| match self.narrow.get(state) {
                Some(narrow) => narrow.row(&mut self.sat, letter),
                None => self.free_row(state),
            };
            let rows = (0..states).map(row).collect();
            self.rows.push(rows);
        }
        number as u32
    }

    pub fn word(&mut self, word: &Word) -> Word<u32> {
        Word::new(
            word.letters().iter().map(|letter| self.letter(letter)).collect(),
            word.shape().stem,
        )
    }

    /// Sorts the states after the first `fixed` by their outputs on one letter. Any machine's states
    /// can be sorted, and ties are left open.
    pub fn order_outputs(&mut self, fixed: usize) {
        for pair in self.rows[0][fixed..].windows(2) {
            let mut is_sorted = Lit::TRUE;
            for (a, b) in pair[0].outputs.iter().zip(&pair[1].outputs) {
                let (less, at_most) = (self.sat.and(&!*a, b), self.sat.implies(a, b));
                let tie = self.sat.and(&at_most, &is_sorted);
                is_sorted = self.sat.or(&less, &tie);
            }
            self.sat.clause(&[is_sorted]);
        }
    }

    /// Orders the states after the first `fixed`.
    ///
    /// With the states below `s` numbered, give `s` to the target of `s - 1` on the leading letter if
    /// that has no number yet; else to the first target without one in the rows of those states; else
    /// to any state that is left. No target that was looked at on the way is then above `s`, and the
    /// clauses say only that. Letters that get their rows later are not looked at, and stay free.
    pub fn order_states(&mut self, fixed: usize) {
        let (sat, states) = (&mut self.sat, self.states);
        for state in fixed..states {
            let chain = &self.rows[0][state - 1].next;
            chain[state + 1..].iter().for_each(|&further| sat.clause(&[!further]));
            // The slots of the fixed states have no order among themselves, so the leading letter's count too.
            let slots =
                (0..state).flat_map(|from| (0..self.rows.len()).map(move |letter| (from, letter)));
            let mut numbered = chain[state];
            for (from, letter) in slots.filter(|&(from, letter)| letter > 0 || from + 1 < fixed) {
                let next = &self.rows[letter][from].next;
                next[state + 1..].iter().for_each(|&further| sat.clause(&[numbered, !further]));
                let now = sat.aig.variable();
                sat.clause(&[!now, numbered, next[state]]);
                sat.clause(&[now, !numbered]);
                sat.clause(&[now, !next[state]]);
                numbered = now;
            }
        }
    }
}
