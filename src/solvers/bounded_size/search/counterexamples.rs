//! Choosing the counterexamples that refute many machines.

use crate::lasso::Word;
use crate::logic::bits::Bits;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// How much each word is to blame for the wrong guesses so far. A guess shares one unit among the
/// words that it loses, so the words that even good machines lose stand out.
#[derive(Default)]
pub struct Counterexamples {
    words: FxHashMap<Word, f64>,
    /// How often each letter is in the words that were chosen.
    letters: BTreeMap<Bits, usize>,
}

impl Counterexamples {
    /// How many of a guess's lost words are worth looking at.
    pub const CANDIDATES: usize = 2_000;
    const MOST_REMEMBERED: usize = 200_000;

    /// The `count` words of `lost` with the most blame for their cost, which grows with the period.
    pub fn worst(&mut self, lost: Vec<Word>, count: usize) -> Vec<Word> {
        if self.words.len() > Self::MOST_REMEMBERED {
            self.words.clear();
        }
        let share = 1.0 / lost.len() as f64;
        let merit = |word: Word| {
            let blame = self.words.entry(word.clone()).or_default();
            *blame += share;
            (*blame / word.shape().period as f64, word)
        };
        let mut ranked: Vec<(f64, Word)> = lost.into_iter().map(merit).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let worst: Vec<Word> = ranked.into_iter().take(count).map(|(_, word)| word).collect();
        worst
            .iter()
            .flat_map(Word::letters)
            .for_each(|letter| *self.letters.entry(letter.clone()).or_default() += 1);
        worst
    }

    /// The most frequent letter in the chosen words.
    pub fn leading_letter(&self) -> Bits {
        self.letters
            .iter()
            .max_by_key(|(_, &count)| count)
            .map(|(letter, _)| letter.clone())
            .unwrap_or_default()
    }
}
