//! Words on which some machine broke a hard formula. They sift changed machines before the model checker does.

use crate::budget::Halt;
use crate::check::batch::Batch;
use crate::encode::Encoder;
use crate::lasso::Word;
use crate::logic::lanes::Block;
use crate::machine::graph::Graph;

#[derive(Default)]
pub struct Breaches {
    words: Vec<Word>,
    batches: Vec<Batch>,
}

impl Breaches {
    pub fn add(&mut self, inputs: usize, word: Word) {
        self.words.push(word);
        self.batches =
            Batch::pack(inputs, self.words.iter().map(|word| (word.shape(), word.letters())));
    }

    /// On how many of them `machine` breaks the encoder's property.
    pub fn count(&self, hard: &mut Encoder<'_, Block>, machine: &Graph) -> Result<u64, Halt> {
        let mut broken = [0];
        for batch in &self.batches {
            batch.tally(hard, machine, &mut broken)?;
        }
        Ok(broken[0])
    }
}
