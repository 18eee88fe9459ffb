//! Machines for Graphviz.

use crate::budget::{Budget, Halt};
use crate::logic::bits::{Bits, Cube};
use crate::machine::graph::Graph;
use crate::spec::signals::{Side, Signals};
use crate::spec::Semantics;

/// A Moore machine shows its true outputs in its states, and a Mealy machine after a slash on its edges.
pub fn write(
    graph: &Graph,
    signals: &Signals,
    semantics: Semantics,
    budget: &Budget,
) -> Result<String, Halt> {
    let names: Vec<String> = signals.names.iter().map(|name| escaped(name)).collect();

    let shown = |output: &Bits| {
        format!("{{{}}}", escaped(&signals.spell(output, Side::Outputs).join(", ")))
    };
    let guard = |cube: &&Cube| {
        let literals: Vec<String> = cube
            .literals()
            .map(|(at, value)| format!("{}{}", if value { "" } else { "!" }, names[at]))
            .collect();
        if literals.is_empty() {
            "true".to_string()
        } else {
            literals.join(" & ")
        }
    };
    let mut text = "digraph controller {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n  start [shape=point];\n  start -> 0;\n".to_string();
    for state in 0..graph.states.len() {
        budget.poll()?;
        let bundles = graph.bundles(state);
        if semantics == Semantics::Moore {
            text += &format!("  {state} [label=\"{state}\\n{}\"];\n", shown(bundles[0].output));
        }
        for bundle in bundles {
            let mut label = bundle.guards.iter().map(guard).collect::<Vec<_>>().join("\\n| ");
            if semantics == Semantics::Mealy {
                label += &format!(" / {}", shown(bundle.output));
            }
            text += &format!("  {state} -> {} [label=\"{label}\"];\n", bundle.target);
        }
    }
    Ok(text + "}\n")
}

/// Graphviz reads backslash escapes and HTML entities even in a plain label.
fn escaped(name: &str) -> String {
    name.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
