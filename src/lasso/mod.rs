//! Input words of a bound: their canonical form, their number, and the language of their prefixes.

pub mod alarm;
pub mod alphabet;
pub mod count;
pub mod monitor;
pub mod prefix;
pub mod sample;

use crate::logic::bits::Bits;
use alphabet::Alphabet;

/// The lengths of a stem and a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Shape {
    pub stem: usize,
    pub period: usize,
}

impl Shape {
    /// The shapes of one length, shortest loop first. Every word of that bound has one of them.
    pub fn of_length(length: usize) -> impl Iterator<Item = Shape> {
        (1..=length).map(move |period| Shape { stem: length - period, period })
    }

    /// The shapes of all lengths up to `bound`, shortest first.
    pub fn up_to(bound: usize) -> impl Iterator<Item = Shape> {
        (1..=bound).flat_map(Shape::of_length)
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        self.stem + self.period
    }

    /// The position in the lasso at step `time`.
    #[inline(always)]
    pub fn position(self, time: usize) -> usize {
        if time < self.length() {
            time
        } else {
            self.stem + (time - self.stem) % self.period
        }
    }
}

/// An ultimately periodic word as its shortest lasso: the loop repeats no shorter one, and the stem
/// ends in another letter than the loop does. Equal words are therefore equal values.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word<L = Bits> {
    letters: Vec<L>,
    stem: usize,
}

impl<L: PartialEq> Word<L> {
    /// The word `letters[..stem]`, then `letters[stem..]` for ever.
    pub fn new(mut letters: Vec<L>, mut stem: usize) -> Self {
        letters.truncate(stem + root_length(&letters[stem..]));
        while stem > 0 && letters[stem - 1] == letters[letters.len() - 1] {
            letters.pop();
            stem -= 1;
        }
        Word { letters, stem }
    }

    pub fn shape(&self) -> Shape {
        Shape { stem: self.stem, period: self.letters.len() - self.stem }
    }

    pub fn letters(&self) -> &[L] {
        &self.letters
    }

    pub fn at(&self, time: usize) -> &L {
        &self.letters[self.shape().position(time)]
    }
}

impl Word {
    /// The word of a shape in which `value(position, input)` gives each bit.
    pub fn from_fn(shape: Shape, inputs: usize, value: impl Fn(usize, usize) -> bool) -> Word {
        let letter = |position| Bits::from_bools((0..inputs).map(|input| value(position, input)));
        Word::new((0..shape.length()).map(letter).collect(), shape.stem)
    }
}

/// The length of the shortest word that `letters` is a repetition of.
pub fn root_length<L: PartialEq>(letters: &[L]) -> usize {
    let length = letters.len();
    (1..length)
        .find(|&root| length.is_multiple_of(root) && letters[root..] == letters[..length - root])
        .unwrap_or(length)
}

/// Calls `visit` with the letters and the period of each word of the bound, once. Letters are
/// numbers below `alphabet`, and the stem is padded so that there are always `bound` of them.
pub fn for_each_word<E>(
    alphabet: u32,
    bound: usize,
    mut visit: impl FnMut(&[u32], usize) -> Result<(), E>,
) -> Result<(), E> {
    let mut letters = vec![0; bound];
    loop {
        for period in (1..=bound).filter(|&p| root_length(&letters[bound - p..]) == p) {
            visit(&letters, period)?;
        }
        let Some(last) = letters.iter().rposition(|&letter| letter + 1 < alphabet) else {
            return Ok(());
        };
        letters[last] += 1;
        letters[last + 1..].fill(0);
    }
}

/// Every word of the bound, shortest first.
pub fn all_words(alphabet: &Alphabet, bound: usize) -> Vec<Word> {
    let (all, mut words) = (alphabet.letters(), Vec::new());
    let Ok(()) =
        for_each_word::<std::convert::Infallible>(all.len() as u32, bound, |codes, period| {
            let letters = codes.iter().map(|&code| all[code as usize].clone()).collect();
            words.push(Word::new(letters, bound - period));
            Ok(())
        });
    words.sort_by_key(|word| (word.letters.len(), word.shape().period));
    words
}
