//! TLSF for infinite words. Where the report leaves room, this follows SyFCo, its reference tool.

mod assemble;
mod comparison;
pub mod editing;
mod evaluate;
mod expression;
mod instances;
mod lexer;
mod operators;
mod parser;
mod pattern;
mod state;
mod syntax;
mod tokens;
mod value;

use super::slips;
use super::text::Cursor;
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::spec::Spec;

/// Whether a text starts with one of TLSF's outer sections.
pub fn recognizes(source: Source<'_>) -> bool {
    let mut cursor = Cursor::new(source);
    let _ = cursor.skip_blanks(&["//"]);
    let word = cursor.take_while(|c| c.is_ascii_alphabetic());
    let _ = cursor.skip_blanks(&["//"]);
    ["INFO", "GLOBAL", "MAIN"].iter().any(|section| word.eq_ignore_ascii_case(section))
        && cursor.eat("{")
}

/// With `is_overridden`, the caller has its own semantics in place of the file's.
pub fn read(
    source: Source<'_>,
    parameters: &[(String, i64)],
    is_overridden: bool,
    budget: &Budget,
) -> Result<Spec> {
    let file = parser::parse(source, budget)?;
    let mut spec = assemble::specification(source, &file, parameters, budget)?;
    if let Some(at) = file.loose_temporal {
        let operator = &source.text[at..=at];
        let message = format!("in TLSF `a -> b {operator} c` is `(a -> b) {operator} c`, and likewise with `&&` and `||`, unlike in Spot and Strix");
        source.note(&mut spec.notes, at..at + 1, message, "add brackets to be sure");
    }
    if let Some(span) = file.implied_equivalence {
        slips::implied_equivalence(source, span, &mut spec.notes);
    }
    if let ([Some(semantics), Some(target)], false) = (file.moore, is_overridden) {
        let [semantics, target] =
            [semantics, target].map(|moore| if moore { "Moore" } else { "Mealy" });
        spec.notes.extend((semantics != target).then(|| format!(
            "SEMANTICS is {semantics} but TARGET is {target}: the machine is a Moore machine, for the formulas as they are written; SyFCo would shift signals by a step"
        )));
    }
    Ok(spec)
}

#[cfg(test)]
mod tests;
