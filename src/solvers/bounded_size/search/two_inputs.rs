//! Machines in which each state reads just two inputs, which the solver picks.
//!
//! With a variable for each letter, a guess is right only on the letters that it has seen. Here every
//! word teaches something about all letters, so few are needed however many inputs there are. But
//! finding no such machine proves nothing.

use super::row::Row;
use crate::logic::aig::Lit;
use crate::logic::bits::{Bits, Cube};
use crate::logic::sat::Sat;
use crate::logic::Algebra;
use crate::machine::graph::Edge;

/// One state.
pub struct TwoInputs {
    /// For the first input that it reads and for the second: each input, and that it is the one.
    picks: [Vec<(usize, Lit)>; 2],
    /// By the values of the two.
    cases: [Row; 4],
}

impl TwoInputs {
    /// There must be at least two `inputs`.
    pub fn new(sat: &mut Sat, inputs: &[usize], cases: [Row; 4]) -> TwoInputs {
        let picks = [(); 2]
            .map(|()| inputs.iter().copied().zip(sat.one_hot(inputs.len())).collect::<Vec<_>>());
        for (at, first) in picks[0].iter().enumerate() {
            picks[1][..=at].iter().for_each(|second| sat.clause(&[!first.1, !second.1]));
        }
        TwoInputs { picks, cases }
    }

    pub fn row(&self, sat: &mut Sat, letter: &Bits) -> Row {
        let [first, second] = self.picks.each_ref().map(|picks| {
            sat.any(
                &picks
                    .iter()
                    .filter(|pick| letter.get(pick.0))
                    .map(|pick| pick.1)
                    .collect::<Vec<_>>(),
            )
        });
        let mut select = |part: fn(&Row) -> &Vec<Lit>| {
            let [a, b, c, d] = self.cases.each_ref().map(part);
            let bit = |at: usize| {
                let (low, high) =
                    (sat.ite(&first, &b[at], &a[at]), sat.ite(&first, &d[at], &c[at]));
                sat.ite(&second, &high, &low)
            };
            (0..a.len()).map(bit).collect()
        };
        Row { next: select(|row| &row.next), outputs: select(|row| &row.outputs) }
    }

    /// Its edges in the solver's model.
    pub fn edges(&self, sat: &Sat) -> Vec<Edge> {
        let read = self.picks.each_ref().map(|picks| {
            picks.iter().find(|pick| sat.value(pick.1)).expect("one input is picked").0
        });
        let edge = |(code, case): (usize, &Row)| Edge {
            guard: Cube::default().with(read[0], code & 1 == 1).with(read[1], code & 2 == 2),
            output: Bits::from_bools(case.outputs.iter().map(|&bit| sat.value(bit))),
            target: case.next.iter().position(|&bit| sat.value(bit)).expect("one state bit is set"),
        };
        self.cases.iter().enumerate().map(edge).collect()
    }
}
