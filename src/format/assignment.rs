//! The variables of the paper's formula by name, and an outside solver's values for them as a machine.

use crate::diagnostic::printable;
use crate::encode::paper::Instance;
use crate::encode::table::MachineTable;
use crate::error::{Error, Result};
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::dimacs::Reply;
use crate::ltl::print;
use crate::machine::graph::Graph;
use crate::spec::signals::true_names;
use crate::spec::{Semantics, Spec};
use rustc_hash::FxHashMap;

/// A letter by its true inputs. Bit `i` of `code` is input `i`.
pub fn letter(spec: &Spec, code: usize) -> String {
    let names = true_names(spec.inputs(), &Bits::from_word(code as u64));
    format!("{{{}}}", Vec::from_iter(names.iter().map(|name| print::name(name))).join(","))
}

/// What each variable of the instance stands for. `counted` are those of the counting formula, if any.
pub fn names(spec: &Spec, instance: &Instance, counted: &[Lit]) -> FxHashMap<Lit, String> {
    let mut names = FxHashMap::default();
    let mut name = |variable: Lit, text: String| _ = names.insert(variable, printable(&text));
    let MachineTable { transitions, labels, .. } = &instance.machine;
    for (state, (rows, labels)) in transitions.iter().zip(labels).enumerate() {
        for (code, (row, label)) in rows.iter().zip(labels).enumerate() {
            let letter = letter(spec, code);
            for (target, &variable) in row.iter().enumerate() {
                name(variable, format!("transition({state}, {letter}, {target})"));
            }
            let on = if spec.semantics == Semantics::Moore { String::new() } else { letter + ", " };
            for (&variable, output) in label.iter().zip(spec.signals.outputs()) {
                name(variable, format!("output({state}, {on}{})", print::name(output)));
            }
        }
    }
    let [inputs, outputs] = [spec.inputs(), spec.signals.outputs()]
        .map(|all| Vec::from_iter(all.iter().map(|own| print::name(own))));
    let states = Vec::from_iter((0..transitions.len()).map(|state| state.to_string()));
    let [shown, visited, closes] = &instance.trace;
    let tables = [
        ("input", &instance.letters[..], &inputs),
        ("counted", counted, &inputs),
        ("trace_output", shown, &outputs),
        ("trace_state", visited, &states),
    ];
    for (kind, variables, columns) in tables {
        for (at, &variable) in variables.iter().enumerate() {
            name(
                variable,
                format!("{kind}({}, {})", at / columns.len(), columns[at % columns.len()]),
            );
        }
    }
    for (kind, variables) in [("loop_start", &instance.loop_start), ("trace_loop_start", closes)] {
        (0..)
            .zip(variables)
            .for_each(|(step, &variable)| name(variable, format!("{kind}({step})")));
    }
    names
}

/// The machine of a solver's output. A variable that the solver leaves open may have any value that
/// gives a machine.
pub fn machine(name: &str, text: &str, spec: &Spec, table: &MachineTable) -> Result<Graph> {
    let reply = Reply::read(text);
    if reply.is_true == Some(false) {
        return Err(Error::input(format!(
            "{name} says that the formula is false, so it has no machine"
        )));
    }
    let mut values = vec![None; table.variables.len()];
    for literal in reply.literals {
        let Some(value) = values.get_mut(literal.unsigned_abs() as usize - 1) else { continue };
        if value.replace(literal > 0) == Some(literal < 0) {
            return Err(Error::input(format!(
                "{name} has both values for variable {}",
                literal.abs()
            ))
            .help("keep only one assignment in the file"));
        }
    }
    if values.iter().all(Option::is_none) {
        return Err(Error::input(format!("{name} has no assignment to the machine's variables"))
            .help(
            "it is expected in lines such as `V 1 0` or `v 1 -2 0`; DepQBF prints them with --qdo",
        ));
    }
    for (state, rows) in table.transitions.iter().enumerate() {
        for (code, row) in rows.iter().enumerate() {
            let with = |value: Option<bool>| {
                Vec::from_iter(
                    row.iter().map(|own| own.node() - 1).filter(|&at| values[at] == value),
                )
            };
            match (&with(Some(true))[..], &with(None)[..]) {
                ([only], _) | ([], [only, ..]) => values[*only] = Some(true),
                (targets, _) => {
                    let (count, letter) = (targets.len(), letter(spec, code));
                    return Err(Error::input(format!(
                        "in {name}, state {state} has {count} transitions on {letter}"
                    ))
                    .help("give the specification and the -n that the formula was exported with"));
                }
            }
        }
    }
    Ok(table.graph(&Vec::from_iter(values.iter().map(|&value| value == Some(true)))))
}
