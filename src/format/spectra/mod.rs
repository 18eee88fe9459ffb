//! Spectra, the language of Maoz and Ringert, with `ltl` requirements beside its own.

mod analogies;
mod declarations;
pub mod editing;
mod imports;
mod requirements;
mod sites;
mod style;
mod survey;
mod triggers;

use super::text::Cursor;
use super::typed::assemble::assemble;
use super::typed::evaluate::Evaluator;
use super::typed::parser::{formula, token, Class};
use super::typed::syntax::{At, Syntax};
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::spec::Spec;
use std::path::Path;

/// Whether the text starts as a Spectra file does. No formula starts with two names in a row.
pub fn recognizes(source: Source<'_>) -> bool {
    let mut cursor = Cursor::new(source);
    let (Ok(first), Ok(second)) = (token(&mut cursor), token(&mut cursor)) else { return false };
    let is_name = second.class == Class::Word
        && !["U", "W", "R", "M", "V", "S", "T", "xor"].contains(&&*second.text);
    let is_plain = match &*first.text {
        "import" => return second.class == Class::String,
        "spec" | "module" => {
            is_name
                && token(&mut cursor)
                    .is_ok_and(|third| third.class != Class::Symbol || third.text == ";")
        }
        "env" | "sys" | "aux" | "type" | "define" | "pattern" | "predicate" => {
            is_name && !second.text.starts_with(['U', 'W', 'R', 'M', 'V']) || second.text == "{"
        }
        _ => return false,
    };
    // A formula can start as `spec M` or `type Mode` do, with the operator `M`.
    is_plain || has_a_type(source)
}

/// Whether a type is written out where Spectra has one, which no formula does.
fn has_a_type(source: Source<'_>) -> bool {
    let (mut cursor, mut is_due) = (Cursor::new(source), false);
    while let Some(next) = token(&mut cursor).ok().filter(|next| next.class != Class::End) {
        let word = if next.class == Class::String { "" } else { &next.text };
        if is_due && matches!(word, "boolean" | "Int" | "{") {
            return true;
        }
        is_due = matches!(word, "env" | "sys" | "aux" | "input" | "output" | "=");
    }
    false
}

/// The specification with its `hard` formulas, and the texts that it imports from `folder`.
pub fn read(
    source: Source<'_>,
    folder: Option<&Path>,
    hard: &[String],
    budget: &Budget,
) -> Result<(Spec, Vec<String>)> {
    let mut syntax = Syntax::default();
    let program = imports::load(&mut syntax, source, folder, budget)?;
    let imported = syntax.texts[1..].iter().map(|text| text.1.clone()).collect();
    let hard = hard
        .iter()
        .map(|text| formula(&mut syntax, "--hard".to_string(), text.clone()))
        .collect::<Result<Vec<_>>>()?;
    let mut evaluator = Evaluator::new(&syntax, &program.definitions, budget);
    let formulas = |own: &mut Evaluator<'_>| hard.iter().map(|&hard| own.boolean(hard)).collect();
    let parts = requirements::evaluate(&mut evaluator, &program, formulas)?;
    Ok((assemble(evaluator, parts)?, imported))
}

/// A text on one line, if it is one formula and nothing else.
pub fn one_formula(name: &str, text: &str) -> Result<String> {
    let mut syntax = Syntax::default();
    formula(&mut syntax, name.to_string(), text.to_string())?;
    Ok(syntax.quote(&At { text: 0, span: 0..text.len() }).trim_end_matches(';').to_string())
}
