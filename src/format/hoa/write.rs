//! Machines and automata in HOA.

use crate::automata::acceptance::{Acceptance, Set};
use crate::automata::Automaton;
use crate::budget::{Budget, Halt};
use crate::logic::bdd::Bdds;
use crate::logic::bits::Bits;
use crate::logic::cover::Covers;
use crate::ltl::print::quoted;
use crate::machine::graph::Graph;
use crate::spec::signals::Signals;
use crate::spec::Semantics;

pub fn machine(graph: &Graph, signals: &Signals, budget: &Budget) -> Result<String, Halt> {
    let properties = "state-acc deterministic";
    let mut text =
        header(graph.states.len(), &[vec![0]], signals, &Acceptance::Constant(true), properties);
    for state in 0..graph.states.len() {
        budget.poll()?;
        text += &format!("State: {state}\n");
        for bundle in graph.bundles(state) {
            let outputs =
                (0..graph.outputs).map(|output| (graph.inputs + output, bundle.output.get(output)));
            let cubes =
                bundle.guards.iter().map(|guard| product(guard.literals().chain(outputs.clone())));
            text += &format!("[{}] {}\n", cubes.collect::<Vec<_>>().join(" | "), bundle.target);
        }
    }
    Ok(text + "--END--\n")
}

/// The header item of an automaton whose question is about Moore machines. HOA has none for that, and a
/// tool that does not know one in lower case passes over it.
const FOR_MOORE: &str =
    "riata-semantics: moore /* Solve for Moore machines: the outputs come before the inputs. */\n";

/// Each edge must have a move, and the same marks on all of its moves. `names` has one for each state, or none.
pub fn automaton(
    bdds: &Bdds,
    automaton: &Automaton,
    (signals, semantics): (&Signals, Semantics),
    names: &[String],
) -> Result<String, Halt> {
    let marks_of = |edge: &crate::automata::Edge<_>| edge.moves[0].marks.clone();
    debug_assert!(automaton
        .states
        .iter()
        .flatten()
        .all(|edge| edge.moves.iter().all(|m| m.marks == marks_of(edge))));
    let on_states = automaton
        .states
        .iter()
        .all(|edges| edges.iter().all(|edge| marks_of(edge) == marks_of(&edges[0])));
    let mut properties = if on_states { "state-acc" } else { "trans-acc" }.to_string();
    if automaton.is_deterministic(bdds)? {
        properties += " deterministic";
    } else if automaton.alternates() {
        properties += " univ-branch";
    }
    let mut text = header(
        automaton.states.len(),
        &automaton.start,
        signals,
        &automaton.acceptance,
        &properties,
    );
    if semantics == Semantics::Moore {
        text.insert_str(text.len() - "--BODY--\n".len(), FOR_MOORE);
    }
    let (mut covers, sets) = (Covers::new(bdds), automaton.acceptance.marks());
    let braces = |marks: Bits| match joined(marks.iter().filter(|&mark| mark < sets), " ") {
        none if none.is_empty() => none,
        some => format!(" {{{some}}}"),
    };
    for (state, edges) in automaton.states.iter().enumerate() {
        bdds.budget().poll()?;
        text += &format!(
            "State: {state}{}{}\n",
            names.get(state).map_or(String::new(), |name| format!(" {}", quoted(name))),
            braces(edges.first().filter(|_| on_states).map(marks_of).unwrap_or_default())
        );
        for edge in edges {
            let cubes = covers.cubes(&edge.label, crate::limits::STATE_CUBES)?;
            let label: Vec<String> = cubes.iter().map(|cube| product(cube.literals())).collect();
            let marks = braces(if on_states { Bits::default() } else { marks_of(edge) });
            text += &format!(
                "[{}] {}{marks}\n",
                label.join(" | "),
                joined(edge.moves.iter().map(|m| m.target), "&")
            );
        }
    }
    Ok(text + "--END--\n")
}

fn header(
    states: usize,
    start: &[Vec<usize>],
    signals: &Signals,
    acceptance: &Acceptance,
    properties: &str,
) -> String {
    let mut text = format!("HOA: v1\nStates: {states}\n");
    text.extend(start.iter().map(|all| format!("Start: {}\n", joined(all.iter().copied(), "&"))));
    text += &format!("AP: {}", signals.names.len());
    text.extend(signals.names.iter().map(|name| format!(" {}", quoted(name))));
    text.extend(acceptance_name(acceptance).map(|name| format!("\nacc-name: {name}")));
    text += &format!("\nAcceptance: {} {}\n", acceptance.marks(), condition(acceptance, false));
    text += &format!("properties: trans-labels explicit-labels {properties}\ncontrollable-AP:");
    text.extend((signals.inputs..signals.names.len()).map(|output| format!(" {output}")));
    text + "\n--BODY--\n"
}

fn acceptance_name(acceptance: &Acceptance) -> Option<String> {
    let sets = acceptance.marks();
    let mut named = vec![
        ("all".to_string(), Acceptance::Constant(true)),
        ("Buchi".to_string(), Acceptance::BUCHI),
        ("co-Buchi".to_string(), Acceptance::BUCHI.negated()),
        (
            format!("generalized-Buchi {sets}"),
            Acceptance::And((0..sets).map(|mark| Acceptance::Inf(Set::of(mark))).collect()),
        ),
    ];
    for (order, kind) in [("min", "even"), ("min", "odd"), ("max", "even"), ("max", "odd")] {
        named.push((
            format!("parity {order} {kind} {sets}"),
            Acceptance::parity_of(order == "min", kind == "even", sets),
        ));
    }
    named.into_iter().find(|(_, form)| form == acceptance).map(|(name, _)| name)
}

fn condition(acceptance: &Acceptance, is_operand: bool) -> String {
    let set = |set: &Set| format!("{}{}", if set.inside { "" } else { "!" }, set.mark);
    match acceptance {
        Acceptance::Constant(value) => if *value { "t" } else { "f" }.to_string(),
        Acceptance::Inf(inner) => format!("Inf({})", set(inner)),
        Acceptance::Fin(inner) => format!("Fin({})", set(inner)),
        _ if is_operand => format!("({})", condition(acceptance, false)),
        Acceptance::And(all) | Acceptance::Or(all) => {
            let symbol = if matches!(acceptance, Acceptance::And(_)) { " & " } else { " | " };
            all.iter().map(|part| condition(part, true)).collect::<Vec<_>>().join(symbol)
        }
    }
}

fn product(literals: impl Iterator<Item = (usize, bool)>) -> String {
    let literals: Vec<String> = literals
        .map(|(signal, value)| format!("{}{signal}", if value { "" } else { "!" }))
        .collect();
    if literals.is_empty() {
        "t".to_string()
    } else {
        literals.join("&")
    }
}

fn joined(numbers: impl Iterator<Item = usize>, separator: &str) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(separator)
}
