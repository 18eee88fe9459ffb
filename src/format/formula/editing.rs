//! How a file of formulas spells its signals, and its place for new assumptions.

use crate::format::layout::{indentation, Layout, Slot};
use crate::format::names::flatten;
use crate::ltl::print;
use crate::spec::editable::{Editable, Term};
use crate::spec::tree::{Shape, Statement};
use crate::spec::Spec;
use rustc_hash::FxHashMap;

pub fn prepare(spec: &Spec, editable: &mut Editable) -> Layout {
    name_signals(spec, editable);
    let units = &editable.statements;
    if units.iter().flatten().count() > 1 || units[0][0].is_assumed {
        return Layout::Formula(units.iter().map(|unit| slot(&editable.text, unit)).collect());
    }
    let root = units[0][0].node;
    let (and, node) = (format!(" {} ", editable.and), &editable.nodes[root]);
    let premise = node.operands.first().filter(|_| editable.is_contract(root, spec));
    let premise = premise.map(|&premise| &editable.nodes[premise]);
    Layout::Formula(vec![match premise {
        Some(premise) if premise.shape == Shape::And || !premise.shape.is_infix() => {
            Slot { at: premise.span.end, glue: [and.clone(), and, String::new()], also: None }
        }
        _ => Slot {
            at: node.span.start,
            glue: [String::new(), and, " -> (".to_string()],
            also: Some((node.span.end, ")")),
        },
    }])
}

/// The place before a unit's first guarantee.
fn slot(text: &str, unit: &[Statement]) -> Slot {
    let at = unit.iter().find(|statement| !statement.is_assumed).unwrap_or(&unit[0]).start;
    let end = indentation(text, at).map_or("; ".to_string(), |own| format!(";\n{own}"));
    Slot { at, glue: ["assume ".to_string(), format!("{end}assume "), end], also: None }
}

/// Spells each signal as the text does, and otherwise so that every reader takes it for a name.
pub fn name_signals(spec: &Spec, editable: &mut Editable) {
    let leaves =
        (0..editable.nodes.len()).filter(|&node| editable.nodes[node].shape == Shape::Leaf);
    let spellings: FxHashMap<String, &str> =
        leaves.map(|node| editable.text_of(node)).map(|text| (flatten(text), text)).collect();
    let term = |(signal, name): (usize, &String)| {
        let text =
            spellings.get(&flatten(name)).map_or_else(|| print::name(name), ToString::to_string);
        Term::signal(text, signal < spec.signals.inputs)
    };
    editable.terms = spec.signals.names.iter().enumerate().map(term).collect();
}
