//! The deterministic automaton for the prefixes of the words of a bound.

use crate::budget::{Budget, Halt};
use crate::logic::table::Table;

/// The reachable part of the paper's automaton, over letters numbered from 0. State 0 is initial.
///
/// A state holds the first letters read, up to the bound, and for each loop start that is still
/// possible the position that it expects next. The paper keeps the letters once no loop is left;
/// here all those states are the one state `outside`.
pub struct PrefixDfa {
    /// `next[state][letter]`.
    pub next: Vec<Vec<u32>>,
    /// The rejecting sink, if any word leaves the bound.
    pub outside: Option<usize>,
    memories: Vec<Memory>,
    bound: usize,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Memory {
    letters: Vec<u32>,
    /// Pairs of a loop start and its next position.
    loops: Vec<(u16, u16)>,
}

impl Memory {
    fn after(&self, letter: u32, bound: usize) -> Memory {
        let mut next = self.clone();
        if self.letters.len() < bound && !self.loops.is_empty() {
            next.letters.push(letter);
            return next;
        }
        next.loops.retain(|&(_, position)| self.letters[usize::from(position)] == letter);
        for (start, position) in &mut next.loops {
            *position = if usize::from(*position) + 1 < bound { *position + 1 } else { *start };
        }
        if next.loops.is_empty() {
            next.letters.clear();
        }
        next
    }
}

impl PrefixDfa {
    pub fn new(inputs: usize, bound: usize, budget: &Budget) -> Result<PrefixDfa, Halt> {
        // There is a state for each choice of the first letters, with an entry for each letter.
        budget.reserve(4u64.saturating_mul(2u64.saturating_pow((inputs * (bound + 1)) as u32)))?;
        let loops = (0..bound as u16).map(|start| (start, start)).collect();
        let mut states = Table::starting_with(Memory { letters: Vec::new(), loops });
        let mut next = Vec::new();
        while let Some(memory) = states.get(next.len()).cloned() {
            budget.spend(1 << inputs)?;
            let letters = 0..1u32 << inputs;
            next.push(
                letters.map(|letter| states.add(memory.after(letter, bound)) as u32).collect(),
            );
        }
        Ok(PrefixDfa {
            next,
            outside: states.find(&Memory::default()),
            memories: states.into_values(),
            bound,
        })
    }

    /// A state as the paper writes it: its letters, and after a bar the position that each loop start expects
    /// next, or `-` where that loop is ruled out.
    pub fn name(&self, state: usize, letter: impl Fn(usize) -> String) -> String {
        if Some(state) == self.outside {
            return "outside".to_string();
        }
        let Memory { letters, loops } = &self.memories[state];
        let expected = |start: usize| {
            loops
                .iter()
                .find(|own| usize::from(own.0) == start)
                .map_or("-".to_string(), |own| own.1.to_string())
        };
        let letters = letters.iter().map(|&code| letter(code as usize));
        Vec::from_iter(letters.chain(["|".to_string()]).chain((0..self.bound).map(expected)))
            .join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lasso::all_words;

    #[test]
    fn it_accepts_exactly_the_prefixes_of_bounded_words() {
        for bound in 1..=4 {
            let dfa = PrefixDfa::new(1, bound, &Budget::new()).unwrap();
            let words = all_words(&crate::lasso::alphabet::Alphabet::new(1, []), bound);
            for code in 0..1usize << 10 {
                let mut state = 0;
                for length in 1..=10 {
                    state = dfa.next[state][code >> (length - 1) & 1] as usize;
                    let is_prefix = (words.iter())
                        .any(|word| (0..length).all(|t| word.at(t).get(0) == (code >> t & 1 == 1)));
                    assert_eq!(Some(state) != dfa.outside, is_prefix);
                }
            }
        }
    }
}
