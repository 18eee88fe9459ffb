//! The outline of a formula, and the place for new assumptions in it.

use super::parser::parse;
use super::statements::Statement;
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::format::layout::{indentation, Layout, Slot};
use crate::format::names::flatten;
use crate::format::text::Cursor;
use crate::ltl::print;
use crate::spec::draft::Shape;
use crate::spec::outline::{Outline, Term};
use crate::spec::Spec;
use rustc_hash::FxHashMap;

pub fn draw(
    source: Source<'_>,
    spec: &Spec,
    outline: &mut Outline,
    budget: &Budget,
) -> Result<Layout> {
    let (units, roots) = trees(Cursor::new(source), true, spec, outline, budget)?;
    let (line, root) = (source.line_index(), roots[0]);
    for (statement, &root) in units.iter().flatten().zip(&roots) {
        if !statement.is_assumed {
            outline.promise(root, false, spec, &line);
        }
    }
    name_signals(spec, outline);
    if roots.len() > 1 || units[0][0].is_assumed {
        return Ok(Layout::Formula(units.iter().map(|unit| slot(source.text, unit)).collect()));
    }
    let (and, node) = (format!(" {} ", outline.and), &outline.nodes[root]);
    let premise = node.operands.first().filter(|_| outline.is_contract(root, spec));
    let premise = premise.map(|&premise| &outline.nodes[premise]);
    Ok(Layout::Formula(vec![match premise {
        Some(premise) if premise.shape == Shape::And || !premise.shape.is_infix() => {
            Slot { at: premise.span.end, glue: [and.clone(), and, String::new()], also: None }
        }
        _ => Slot {
            at: node.span.start,
            glue: [String::new(), and, " -> (".to_string()],
            also: Some((node.span.end, ")")),
        },
    }]))
}

/// The place before a unit's first guarantee.
fn slot(text: &str, unit: &[Statement]) -> Slot {
    let at = unit.iter().find(|statement| !statement.is_assumed).unwrap_or(&unit[0]).start;
    let end = indentation(text, at).map_or("; ".to_string(), |own| format!(";\n{own}"));
    Slot { at, glue: ["assume ".to_string(), format!("{end}assume "), end], also: None }
}

/// Adds the nodes of the formula from `cursor` to the end of its text, and gives its root.
pub fn tree(
    cursor: Cursor<'_>,
    spec: &Spec,
    outline: &mut Outline,
    budget: &Budget,
) -> Result<usize> {
    trees(cursor, false, spec, outline, budget).map(|(_, roots)| roots[0])
}

/// The same for any statements, with the root of each.
fn trees(
    cursor: Cursor<'_>,
    is_file: bool,
    spec: &Spec,
    outline: &mut Outline,
    budget: &Budget,
) -> Result<(Vec<Vec<Statement>>, Vec<usize>)> {
    let declared = spec.signals.names.iter().map(String::as_str).collect();
    let (parsed, first) = (parse(cursor, is_file, &declared, budget)?, outline.nodes.len());
    for node in parsed.nodes {
        outline.push(node.shape, node.span, node.operands.iter().map(|own| first + own).collect());
    }
    let roots = parsed.units.iter().flatten().map(|statement| first + statement.node).collect();
    Ok((parsed.units, roots))
}

/// Spells each signal as the text does, and otherwise so that every reader takes it for a name.
pub fn name_signals(spec: &Spec, outline: &mut Outline) {
    let leaves = (0..outline.nodes.len()).filter(|&node| outline.nodes[node].shape == Shape::Leaf);
    let spellings: FxHashMap<String, &str> =
        leaves.map(|node| outline.text_of(node)).map(|text| (flatten(text), text)).collect();
    let term = |(signal, name): (usize, &String)| {
        let text =
            spellings.get(&flatten(name)).map_or_else(|| print::name(name), ToString::to_string);
        Term { text, is_input: signal < spec.signals.inputs }
    };
    outline.terms = spec.signals.names.iter().enumerate().map(term).collect();
}
