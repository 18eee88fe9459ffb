//! LTL formulas in the syntax of Spot, with Strix's spellings beside it.

pub mod editing;
mod operators;
mod parser;
mod statements;
pub mod steps;

use super::names::Index;
use super::partition::declare;
use super::slips;
use super::text::{one_line, Cursor};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{shorten, Result, Source, Span};
use crate::ltl::{Formula, Ltl};
use crate::spec::draft::{Draft, Instance, Item};
use crate::spec::signals::Signals;
use crate::spec::split::Text;
use crate::spec::tree::{Section, Statement};
use crate::spec::{Semantics, Spec};
use parser::{parse, Parsed};
use rustc_hash::FxHashSet;

/// A specification that is one formula, or several statements.
pub fn read(
    source: Source<'_>,
    inputs: Option<&[String]>,
    outputs: Option<&[String]>,
    budget: &Budget,
) -> Result<Spec> {
    let entries = inputs.into_iter().chain(outputs).flatten();
    let listed: FxHashSet<&str> = entries.flat_map(|entry| entry.split_whitespace()).collect();
    let (parsed, mut notes) =
        (parse(Cursor::new(source), true, &listed, budget)?, Notes::default());
    let signals = declare(&parsed.names, inputs, outputs, &mut notes)?;
    notes.extend(parsed.notes.diagnostics().iter().cloned());
    notes.extend(slips::primes(&parsed.names, &signals, |name| listed.contains(name)));
    notes.extend(split_words(source, &parsed, &listed));
    let item = |statement: &Statement| {
        let section = if statement.is_assumed { Section::Assume } else { Section::Guarantee };
        Item { section, instance: statement.node, range: None }
    };
    let units = parsed.tree.statements.iter().map(|unit| unit.iter().map(item).collect()).collect();
    let (mut ltl, mut draft) = (Ltl::default(), Draft { units, ..Draft::of(source.text) });
    draft.tree.statements.clone_from(&parsed.tree.statements);
    resolve(source, parsed, &Index::new(&signals), &mut ltl, &mut draft)?;
    let text = Text { place: &source.places(), quote: &|span| one_line(&source.text[span]) };
    Ok(Spec::of_draft(draft, &text, signals, Semantics::Mealy, ltl, notes))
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
    pub fn read(&self, cursor: Cursor<'_>, ltl: &mut Ltl, notes: &mut Notes) -> Result<Formula> {
        let mut draft = Draft::default();
        self.draft(cursor, (ltl, &mut draft), notes).map(|root| draft.instances[root].formula)
    }

    /// The same with its tree, which is added to `draft`. Gives the instance of its root.
    pub fn draft(
        &self,
        cursor: Cursor<'_>,
        (ltl, draft): (&mut Ltl, &mut Draft),
        notes: &mut Notes,
    ) -> Result<usize> {
        let parsed = parse(cursor, false, &self.names, self.budget)?;
        notes.extend(parsed.notes.diagnostics().iter().cloned());
        resolve(cursor.source, parsed, &self.index, ltl, draft)?;
        Ok(draft.instances.len() - 1)
    }
}

/// Adds the nodes of `parsed` to `draft` and their formulas to `ltl`, with names turned into signals.
fn resolve(
    source: Source<'_>,
    parsed: Parsed,
    index: &Index<'_>,
    ltl: &mut Ltl,
    draft: &mut Draft,
) -> Result<()> {
    let number = |(name, span): (&String, &Span)| {
        index.find(name).ok_or_else(|| index.unknown(source, span.clone(), name))
    };
    let numbers: Vec<usize> =
        parsed.names.iter().zip(&parsed.spans).map(number).collect::<Result<_>>()?;
    let copies = ltl.import(&parsed.ltl, &parsed.formulas, |name| numbers[name]);
    let firsts = [draft.tree.nodes.len(), draft.instances.len()];
    for (node, formula) in parsed.tree.nodes.into_iter().zip(copies) {
        let [written, operands] =
            firsts.map(|first| node.operands.iter().map(|own| first + own).collect());
        let number = draft.tree.push(node.shape, node.span, written);
        draft.tree.nodes[number].start = node.start;
        draft.push(Instance { operands, ..Instance::new(number, formula) });
    }
    Ok(())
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
