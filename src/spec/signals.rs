//! Signals with their types, and the bits that carry them.

use crate::error::{name_list, shorten, Span};
use crate::lasso::alphabet::{Alphabet, Domain};
use crate::logic::bits::Bits;
use crate::logic::{width_for, Algebra};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The values of a signal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// False and true.
    Boolean,
    /// The whole numbers from the first to the second, both included.
    Range(i64, i64),
    /// Named values.
    Enumeration(Vec<String>),
}

impl Type {
    /// The number of values. A value's **code** is its place among them.
    pub(crate) fn size(&self) -> usize {
        match self {
            Type::Boolean => 2,
            Type::Range(low, high) => (high.abs_diff(*low) as usize).saturating_add(1),
            Type::Enumeration(names) => names.len(),
        }
    }

    pub(crate) fn width(&self) -> usize {
        width_for(self.size())
    }

    pub(crate) fn text(&self, code: usize) -> String {
        match self {
            Type::Boolean => code.to_string(),
            Type::Range(low, _) => (i128::from(*low) + code as i128).to_string(),
            Type::Enumeration(names) => names.get(code).map_or("?".to_string(), String::clone),
        }
    }

    /// The code of a number, or of the value of an enumeration that has this place.
    pub(crate) fn code_of_number(&self, number: i128) -> Option<usize> {
        let low = if let Type::Range(low, _) = self { i128::from(*low) } else { 0 };
        usize::try_from(number.checked_sub(low)?).ok().filter(|&code| code < self.size())
    }

    pub(crate) fn code_of(&self, text: &str) -> Option<usize> {
        match self {
            Type::Enumeration(names) => names.iter().position(|name| name == text),
            _ => self.code_of_number(text.parse().ok()?),
        }
    }

    /// Its values, for a message.
    pub(crate) fn described(&self) -> String {
        match self {
            Type::Boolean => "false and true".to_string(),
            Type::Range(low, high) => format!("the whole numbers from {low} to {high}"),
            Type::Enumeration(names) => name_list(names),
        }
    }
}

/// An input or an output as its author declared it. Each element of an array is one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name. The element `r[0]` is `r_0`.
    pub name: String,
    /// Its values.
    pub kind: Type,
    /// Whether the environment sets it.
    pub is_input: bool,
    pub(crate) bits: Range<usize>,
    /// For each value of a TLSF enumeration, its patterns of `0`, `1` and `*`. Every letter over such bits
    /// counts, and names its bits. Any other signal has its code in its bits, lowest first.
    pub(crate) patterns: Vec<Vec<String>>,
    /// If its values are intervals of a number: where each but the last ends, as a fraction, and whether it has that end.
    pub(crate) ends: Vec<(i128, i128, bool)>,
}

impl Variable {
    pub(crate) fn new(name: String, kind: Type, is_input: bool, first: usize) -> Variable {
        Variable {
            name,
            bits: first..first + kind.width(),
            kind,
            is_input,
            patterns: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// The code of a value as it is written, or of the interval that a number is in.
    pub(crate) fn code_of(&self, text: &str) -> Option<usize> {
        self.kind.code_of(text).or_else(|| self.interval_of(text.parse().ok()?))
    }

    pub(crate) fn interval_of(&self, number: f64) -> Option<usize> {
        let is_past = |&&(above, below, is_closed): &&(i128, i128, bool)| {
            let end = above as f64 / below as f64;
            number > end || number == end && !is_closed
        };
        (!self.ends.is_empty() && number.is_finite())
            .then(|| self.ends.iter().take_while(is_past).count())
    }

    /// Whether letters have its value, as in `floor=3`, in place of its bits.
    pub fn is_valued(&self) -> bool {
        self.kind != Type::Boolean && self.patterns.is_empty()
    }

    /// The names that its bits have in HOA and AIGER.
    pub(crate) fn bit_names(&self) -> Vec<String> {
        match self.kind {
            Type::Boolean => vec![self.name.clone()],
            _ => (0..self.bits.len()).map(|place| format!("{}_{place}", self.name)).collect(),
        }
    }

    pub(crate) fn code(&self, letter: &Bits) -> usize {
        let fits = |pattern: &String| {
            pattern
                .chars()
                .zip(self.bits.clone())
                .all(|(c, bit)| c == '*' || (c == '1') == letter.get(bit))
        };
        match self.patterns.is_empty() {
            true => letter.number(self.bits.clone()),
            false => self.patterns.iter().take_while(|own| !own.iter().any(fits)).count(),
        }
    }

    /// That its bits stand for a value with one of these codes.
    pub(crate) fn is_among<A: Algebra>(
        &self,
        algebra: &mut A,
        bits: &[A::Bit],
        codes: Range<usize>,
    ) -> A::Bit {
        if self.patterns.is_empty() {
            let [too_low, fits] = [codes.start, codes.end].map(|end| algebra.is_below(bits, end));
            let high_enough = algebra.not(&too_low);
            return algebra.and(&high_enough, &fits);
        }
        let matches = |pattern: &String| {
            let literals = pattern.chars().zip(bits).filter(|own| own.0 != '*');
            let literals = Vec::from_iter(literals.map(|(c, bit)| algebra.signed(bit, c == '1')));
            algebra.all(&literals)
        };
        let each = Vec::from_iter(self.patterns[codes].iter().flatten().map(matches));
        algebra.any(&each)
    }

    /// What its bits spell for a value, lowest first.
    pub(crate) fn spelling(&self, code: usize) -> Bits {
        match self.patterns.get(code) {
            Some(patterns) => Bits::from_bools(patterns[0].chars().map(|c| c == '1')),
            None => Bits::from_word(code as u64),
        }
    }

    /// The same, bit by bit.
    pub(crate) fn spelled(&self, code: usize) -> impl Iterator<Item = bool> {
        let spelling = self.spelling(code);
        (0..self.bits.len()).map(move |place| spelling.get(place))
    }

    /// The code of the value that an output stands for, also where its bits spell none.
    pub(crate) fn legal_code(&self, letter: &Bits) -> usize {
        match self.code(letter) {
            code if code < self.kind.size() => code,
            code if self.patterns.is_empty() => code - (1 << (self.bits.len() - 1)),
            _ => 0,
        }
    }

    pub(crate) fn value(&self, letter: &Bits) -> String {
        self.kind.text(self.code(letter))
    }

    /// As in `floor=3`.
    pub(crate) fn entry(&self, code: usize) -> String {
        format!("{}={}", self.name, self.kind.text(code))
    }

    pub(crate) fn no_value(&self, text: &str) -> String {
        format!(
            "`{}` is no value of `{}`, which takes {}",
            shorten(text, 40),
            self.name,
            self.kind.described()
        )
    }
}

/// How a file declares a [`Variable`]. A formula declares none.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The variable's name.
    pub name: String,
    /// For an element of an array that is counted from 0, its indices. Its name ends with them, each after a `_`.
    pub indices: Vec<usize>,
    /// Unless it is in an imported file.
    pub span: Option<Span>,
}

impl Declaration {
    /// Its name without the indices.
    pub fn base(&self) -> &str {
        self.name.rsplitn(self.indices.len() + 1, '_').last().unwrap_or_default()
    }
}

/// Whose signals a letter has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Inputs,
    /// Their bits are counted from the first output.
    Outputs,
    Both,
}

/// The names of the bits, inputs first, and the signals that are more than a bit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signals {
    pub names: Vec<String>,
    pub inputs: usize,
    /// In the order of their bits.
    pub typed: Vec<Variable>,
    /// How many of the last outputs are no ports: they are internal variables that the controller may choose.
    pub internal: usize,
}

/// The names of the bits that are true in `letter`.
pub fn true_names(names: &[String], letter: &Bits) -> Vec<String> {
    letter.iter().map(|signal| names[signal].clone()).collect()
}

impl Signals {
    pub fn boolean(names: Vec<String>, inputs: usize) -> Signals {
        Signals { names, inputs, ..Signals::default() }
    }

    /// The signals that a machine's file has.
    pub fn ports(&self) -> Signals {
        let count = self.names.len() - self.internal;
        let typed = self.typed.iter().filter(|own| own.bits.end <= count).cloned().collect();
        Signals { names: self.names[..count].to_vec(), inputs: self.inputs, typed, internal: 0 }
    }

    pub fn output_ports(&self) -> &[String] {
        &self.names[self.inputs..self.names.len() - self.internal]
    }

    /// Adds a signal, and gives its bits. All inputs must come before the outputs.
    pub fn declare(&mut self, name: String, kind: Type, is_input: bool) -> Range<usize> {
        let variable = Variable::new(name, kind, is_input, self.names.len());
        let bits = variable.bits.clone();
        self.names.extend(variable.bit_names());
        self.inputs += if is_input { bits.len() } else { 0 };
        self.typed.extend((variable.kind != Type::Boolean).then_some(variable));
        bits
    }

    pub fn inputs(&self) -> &[String] {
        &self.names[..self.inputs]
    }

    pub fn outputs(&self) -> &[String] {
        &self.names[self.inputs..]
    }

    /// The environment's view, in which the inputs and the outputs have changed places.
    pub fn swapped(&self) -> Signals {
        let (inputs, outputs) = (self.inputs, self.outputs().len());
        let moved = |own: &Variable| {
            let first =
                if own.is_input { own.bits.start + outputs } else { own.bits.start - inputs };
            Variable { bits: first..first + own.bits.len(), is_input: !own.is_input, ..own.clone() }
        };
        let mut typed: Vec<Variable> = self.typed.iter().map(moved).collect();
        typed.sort_by_key(|own| !own.is_input);
        Signals {
            names: [self.outputs(), self.inputs()].concat(),
            inputs: outputs,
            typed,
            internal: 0,
        }
    }

    /// The typed signal that a bit is of.
    pub fn owner(&self, bit: usize) -> Option<&Variable> {
        let earlier = self.typed.partition_point(|own| own.bits.end <= bit);
        self.typed.get(earlier).filter(|own| own.bits.contains(&bit))
    }

    pub fn valued(&self) -> impl Iterator<Item = &Variable> {
        self.typed.iter().filter(|own| own.is_valued())
    }

    /// All the signals, Booleans too.
    pub fn variables(&self) -> Vec<Variable> {
        let single = |bit: usize| {
            Variable::new(self.names[bit].clone(), Type::Boolean, bit < self.inputs, bit)
        };
        let singles = (0..self.names.len()).filter(|&bit| self.owner(bit).is_none()).map(single);
        let mut all: Vec<Variable> = singles.chain(self.typed.iter().cloned()).collect();
        all.sort_by_key(|own| (!own.is_input, own.bits.start, own.bits.end));
        all
    }

    /// The signals that have illegal codes.
    pub fn domains(&self) -> impl Iterator<Item = Domain> + '_ {
        let domain = |own: &Variable| Domain { first: own.bits.start, values: own.kind.size() };
        self.valued().map(domain).filter(|domain| !domain.values.is_power_of_two())
    }

    /// The letters of the inputs.
    pub fn alphabet(&self) -> Alphabet {
        Alphabet::new(self.inputs, self.domains().filter(|domain| domain.first < self.inputs))
    }

    /// The names by which results know the signals that have one of these bits.
    pub fn touched(&self, bits: impl Iterator<Item = usize>) -> Vec<String> {
        let name = |bit: usize| {
            self.owner(bit).filter(|own| own.is_valued()).map_or(&self.names[bit], |own| &own.name)
        };
        let mut names: Vec<String> = bits.map(name).cloned().collect();
        names.dedup();
        names
    }

    /// A letter as results have it: the true Booleans, and as in `floor=3` the values.
    pub fn spell(&self, letter: &Bits, side: Side) -> Vec<String> {
        let shifted: Bits;
        let letter = if side == Side::Outputs {
            shifted = letter.iter().map(|bit| bit + self.inputs).collect();
            &shifted
        } else {
            letter
        };
        let singles =
            letter.iter().filter(|&bit| !self.owner(bit).is_some_and(Variable::is_valued));
        let valued = self
            .valued()
            .filter(|own| side == Side::Both || own.is_input == (side == Side::Inputs));
        let mut entries: Vec<(usize, String)> = valued
            .map(|own| (own.bits.start, own.entry(own.code(letter))))
            .chain(singles.map(|bit| (bit, self.names[bit].clone())))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        entries.into_iter().map(|entry| entry.1).collect()
    }

    /// The Boolean inputs and TLSF's bits, each with its entry of `values`.
    pub fn beside_boolean_inputs<T: Copy>(&self, values: &[T]) -> Vec<(String, T)> {
        let is_boolean = |own: &(usize, _)| !self.owner(own.0).is_some_and(Variable::is_valued);
        self.inputs()
            .iter()
            .cloned()
            .zip(values.iter().copied())
            .enumerate()
            .filter(is_boolean)
            .map(|own| own.1)
            .collect()
    }

    /// The name of the signal that a table shows a bit in, or any other name as it is.
    pub fn row<'a>(&'a self, name: &'a str) -> &'a str {
        let has_it = |own: &&Variable| self.names[own.bits.clone()].iter().any(|bit| bit == name);
        self.typed.iter().find(has_it).map_or(name, |own| &own.name)
    }

    pub fn reader(&self) -> LetterReader<'_> {
        let singles = self
            .names
            .iter()
            .zip(0..)
            .filter(|own| !self.owner(own.1).is_some_and(Variable::is_valued));
        let bits = singles.map(|(name, bit)| (name.as_str(), bit)).collect();
        LetterReader { bits, valued: self.valued().map(|own| (own.name.as_str(), own)).collect() }
    }
}

/// Reads what [`Signals::spell`] writes.
pub struct LetterReader<'a> {
    bits: FxHashMap<&'a str, usize>,
    valued: FxHashMap<&'a str, &'a Variable>,
}

/// Why some entries are no letter.
pub enum Misspelled<'a> {
    Unknown(&'a str),
    Value(String),
}

impl LetterReader<'_> {
    /// The bits of all signals. A Boolean that is left out is false, and each valued input must be there.
    pub fn read<'e>(&self, entries: &'e [impl AsRef<str>]) -> Result<Bits, Misspelled<'e>> {
        let (mut letter, mut given) = (Bits::default(), FxHashMap::default());
        for entry in entries.iter().map(AsRef::as_ref) {
            if let Some(&bit) = self.bits.get(entry) {
                letter.set(bit, true);
                continue;
            }
            let (name, value) = entry.split_once('=').unwrap_or((entry, ""));
            let own = self.valued.get(name.trim()).ok_or(Misspelled::Unknown(entry))?;
            let code = own
                .code_of(value.trim())
                .ok_or_else(|| Misspelled::Value(own.no_value(value.trim())))?;
            if given.insert(own.name.as_str(), code).is_some_and(|earlier| earlier != code) {
                return Err(Misspelled::Value(format!(
                    "`{}` has two values in one step",
                    own.name
                )));
            }
            letter.set_number(own.bits.clone(), code);
        }
        let missing = self
            .valued
            .values()
            .filter(|own| own.is_input && !given.contains_key(own.name.as_str()));
        match missing.min_by_key(|own| own.bits.start) {
            Some(own) => Err(Misspelled::Value(format!(
                "a step has no value for `{}`; give one as in `{}`",
                own.name,
                own.entry(0)
            ))),
            None => Ok(letter),
        }
    }
}
