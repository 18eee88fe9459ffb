//! LTL formulas in the syntax of Spot, with Strix's spellings beside it.

mod operators;
pub mod outline;
mod parser;
mod statements;
mod steps;

use super::names::Index;
use super::partition::declare;
use super::slips;
use super::text::Cursor;
use crate::budget::Budget;
use crate::error::Place;
use crate::error::{shorten, Result, Source, Span};
use crate::ltl::{Formula, Ltl};
use crate::spec::contract::{under, Contract, Item};
use crate::spec::{Body, Semantics, Signals, Spec};
use parser::{parse, Parsed};
use rustc_hash::{FxHashMap, FxHashSet};

/// A specification that is one formula, or several statements.
pub fn read(
    source: Source<'_>,
    inputs: Option<&[String]>,
    outputs: Option<&[String]>,
    budget: &Budget,
) -> Result<Spec> {
    let entries = inputs.into_iter().chain(outputs).flatten();
    let listed: FxHashSet<&str> = entries.flat_map(|entry| entry.split_whitespace()).collect();
    let (parsed, mut notes) = (parse(Cursor::new(source), true, &listed, budget)?, Vec::new());
    let signals = declare(&parsed.names, inputs, outputs, &mut notes)?;
    let mut ltl = Ltl::default();
    let copies = resolve(source, &parsed, &Index::new(&signals), &mut ltl)?;
    notes.extend(parsed.notes.iter().cloned());
    notes.extend(slips::primes(&parsed.names, &signals, |name| listed.contains(name)));
    notes.extend(split_words(source, &parsed, &listed));
    let (place, mut contract) = (source.places(), Contract::default());
    let (wholes, conjuncts) = copies.split_at(copies.len() - parsed.parts.len());
    let places: FxHashMap<Formula, Place> =
        conjuncts.iter().zip(&parsed.parts).rev().map(|(&f, part)| (f, place(part.1))).collect();
    let (place_of, mut wholes) = (&|f| places.get(&f).copied(), wholes.iter());
    // For each unit, its assumptions and its guarantees.
    let mut units: Vec<[Vec<Item<'_>>; 2]> = Vec::new();
    for unit in &parsed.units {
        let mut sides = [Vec::new(), Vec::new()];
        for (statement, &formula) in unit.iter().zip(&mut wholes) {
            let item = Item { formula, place: place(statement.span.start), place_of };
            sides[usize::from(!statement.is_assumed)].push(item);
        }
        units.push(sides);
    }
    // What only some units assume is a premise of theirs, and nothing that the environment owes.
    let is_shared = |item: &&Item<'_>| {
        units[1..].iter().all(|unit| unit[0].iter().any(|own| own.formula == item.formula))
    };
    units[0][0].iter().filter(is_shared).for_each(|&item| contract.assume(&mut ltl, item));
    let mut roots = Vec::new();
    for sides in &units {
        let [assumed, promised] =
            sides.each_ref().map(|items| ltl.and(items.iter().map(|item| item.formula)));
        match sides[1][..] {
            [only] if units.len() == 1 => {
                contract.promise_all(&mut ltl, assumed, only, signals.inputs)
            }
            ref all => all.iter().for_each(|&item| contract.promise(&mut ltl, assumed, item)),
        }
        roots.push(under(&mut ltl, assumed, promised));
    }
    let body = Body::Formula(ltl.and(roots), contract);
    Ok(Spec::new(signals, Semantics::Mealy, ltl, body, notes))
}

/// Reads formulas over signals that are known already.
pub struct Reader<'a> {
    index: Index<'a>,
    names: FxHashSet<&'a str>,
    budget: &'a Budget,
}

impl<'a> Reader<'a> {
    pub fn new(signals: &'a Signals, budget: &'a Budget) -> Self {
        let names = signals.names.iter().map(String::as_str).collect();
        Reader { index: Index::new(signals), names, budget }
    }

    /// The formula from `cursor` to the end of its text, added to `ltl`.
    pub fn read(
        &self,
        cursor: Cursor<'_>,
        ltl: &mut Ltl,
        notes: &mut Vec<String>,
    ) -> Result<Formula> {
        let parsed = parse(cursor, false, &self.names, self.budget)?;
        notes.extend(parsed.notes.iter().cloned());
        Ok(resolve(cursor.source, &parsed, &self.index, ltl)?[0])
    }
}

/// The statements of `parsed` and then its conjuncts in `ltl`, with names turned into signals.
fn resolve(
    source: Source<'_>,
    parsed: &Parsed,
    index: &Index<'_>,
    ltl: &mut Ltl,
) -> Result<Vec<Formula>> {
    let number = |(name, span): (&String, &Span)| {
        index.find(name).ok_or_else(|| index.unknown(source, span.clone(), name))
    };
    let numbers: Vec<usize> =
        parsed.names.iter().zip(&parsed.spans).map(number).collect::<Result<_>>()?;
    let wholes = parsed.units.iter().flatten().map(|statement| statement.formula);
    let parts: Vec<Formula> = wholes.chain(parsed.parts.iter().map(|part| part.0)).collect();
    Ok(ltl.import(&parsed.ltl, &parts, |name| numbers[name]))
}

/// Notes on words such as `Grant`, whose remainder after an operator is a signal nowhere else.
/// `Xp1` and `GFack` are how formulas are commonly written, and do not look like names.
fn split_words(source: Source<'_>, parsed: &Parsed, listed: &FxHashSet<&str>) -> Vec<String> {
    let note = |(name, glued): (&String, &Option<Span>)| {
        let word = &source.text[glued.clone()?];
        let operators = word.strip_suffix(name)?;
        let is_suspect = name.chars().filter(|c| c.is_alphabetic()).count() > 1
            && (operators.len() == 1 || name.starts_with(char::is_uppercase))
            && !listed.contains(name.as_str());
        let [operators, word, name] = [operators, word, name].map(|text| shorten(text, 60));
        is_suspect.then(|| {
            format!("`{word}` is read as `{operators} {name}`; if it is one signal, list it or quote it")
        })
    };
    parsed.names.iter().zip(&parsed.glued).filter_map(note).collect()
}

#[cfg(test)]
mod tests;
