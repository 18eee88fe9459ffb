//! The paper's product with the prefix automaton: it also accepts every word outside the bound.

use super::acceptance::{Acceptance, Set};
use super::{Automaton, Edge, Move};
use crate::budget::Halt;
use crate::lasso::prefix::PrefixDfa;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    /// A state of the automaton and one of the prefix automaton.
    Running(usize, usize),
    /// The automaton has rejected, but the word may still leave the bound.
    Waiting(usize),
    Accepted,
}

/// The successors of each state of a prefix automaton, with their letters as labels.
pub struct Prefixes<'a> {
    bdds: &'a Bdds,
    pub dfa: PrefixDfa,
    /// Letter `l` gives input `i` the value of bit `i` of `l`.
    pub letters: Vec<Bdd>,
}

impl<'a> Prefixes<'a> {
    pub fn new(bdds: &'a Bdds, inputs: usize, bound: usize) -> Result<Self, Halt> {
        let dfa = PrefixDfa::new(inputs, bound, bdds.budget())?;
        let letter = |code: usize| bdds.spelling(0, inputs, code);
        Ok(Prefixes { bdds, dfa, letters: (0..1 << inputs).map(letter).collect::<Result<_, _>>()? })
    }

    fn successors(&self, state: usize) -> Result<BTreeMap<usize, Bdd>, Halt> {
        let mut successors = BTreeMap::new();
        for (letter, &next) in self.letters.iter().zip(&self.dfa.next[state]) {
            let label =
                successors.entry(next as usize).or_insert_with(|| self.bdds.constant(false));
            *label = self.bdds.or(label, letter)?;
        }
        Ok(successors)
    }

    /// The prefix automaton itself, with a mark on the edges of its accepting states. Both number their
    /// states breadth first, so they agree.
    pub fn automaton(&self) -> Result<Automaton, Halt> {
        Automaton::explore(self.bdds, vec![vec![0]], Acceptance::BUCHI, |&state| {
            let marks = Bits::from_bools([Some(state) != self.dfa.outside]);
            let successors = self.successors(state)?.into_iter();
            Ok(successors.map(|(next, label)| Edge::to(label, next, marks.clone())).collect())
        })
    }

    /// The automaton for the words that `automaton` accepts or that are outside the bound. It is
    /// deterministic, nondeterministic or alternating if `automaton` is.
    pub fn relax(&self, automaton: &Automaton) -> Result<Automaton, Halt> {
        let bdds = self.bdds;
        let (acceptance, [rejecting, accepting]) = with_sink_marks(automaton.acceptance.clone());
        let running = |all: &Vec<usize>| match all[..] {
            [] => vec![State::Accepted],
            _ => all.iter().map(|&state| State::Running(state, 0)).collect(),
        };
        let mut start: Vec<Vec<State>> = automaton.start.iter().map(running).collect();
        if start.is_empty() {
            start.push(vec![State::Waiting(0)]);
        }
        Automaton::explore(bdds, start, acceptance, |&state| {
            let (edges, prefix) = match state {
                State::Running(state, prefix) => (&automaton.states[state][..], prefix),
                State::Waiting(prefix) => (&[][..], prefix),
                State::Accepted => {
                    return Ok(vec![Edge::to(bdds.constant(true), state, accepting.clone())])
                }
            };
            let mut product = Vec::new();
            for (next, letters) in self.successors(prefix)? {
                if Some(next) == self.dfa.outside {
                    product.push(Edge::to(letters, State::Accepted, accepting.clone()));
                    continue;
                }
                let mut missing = letters.clone();
                for edge in edges {
                    missing = bdds.and_not(&missing, &edge.label)?;
                    let label = bdds.and(&letters, &edge.label)?;
                    let pair = |m: &Move| Move {
                        target: State::Running(m.target, next),
                        marks: m.marks.clone(),
                    };
                    product.push(match edge.moves[..] {
                        [] => Edge::to(label, State::Accepted, accepting.clone()),
                        _ => Edge { label, moves: edge.moves.iter().map(pair).collect() },
                    });
                }
                product.push(Edge::to(missing, State::Waiting(next), rejecting.clone()));
            }
            Ok(product)
        })
    }
}

/// Marks for a rejecting and an accepting sink. The condition gains a set where it has no such marks.
fn with_sink_marks(acceptance: Acceptance) -> (Acceptance, [Bits; 2]) {
    let count = acceptance.marks();
    let candidates = || {
        (0..count)
            .map(|mark| Bits::from_iter([mark]))
            .chain([Bits::default(), (0..count).collect()])
    };
    let fresh = Set::of(count);
    let fresh_marks = Bits::from_iter([count]);
    match [false, true]
        .map(|wanted| candidates().find(|marks| acceptance.accepts_loop(marks) == wanted))
    {
        [Some(rejecting), Some(accepting)] => (acceptance, [rejecting, accepting]),
        [Some(rejecting), None] => {
            (Acceptance::Or(vec![Acceptance::Inf(fresh), acceptance]), [rejecting, fresh_marks])
        }
        _ => (
            Acceptance::And(vec![Acceptance::Fin(fresh), acceptance]),
            [fresh_marks, Bits::default()],
        ),
    }
}
