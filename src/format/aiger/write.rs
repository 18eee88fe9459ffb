//! Writing a circuit in AIGER, with a symbol for each input and output.

use crate::logic::circuit::Circuit;
use crate::spec::signals::Signals;
use flussab::DeferredWriter;
use flussab_aiger::aig::{OrderedAig, OrderedAndGate, OrderedLatch, Symbol, SymbolTarget};
use flussab_aiger::{ascii, binary};

pub fn write(circuit: &Circuit, signals: &Signals, as_binary: bool) -> Vec<u8> {
    let inputs =
        signals.inputs().iter().enumerate().map(|(at, name)| (SymbolTarget::Input(at), name));
    let outputs =
        signals.outputs().iter().enumerate().map(|(at, name)| (SymbolTarget::Output(at), name));
    let gate = |&(a, b): &(_, _)| OrderedAndGate {
        inputs: [std::cmp::max(a, b), std::cmp::min(a, b)].map(crate::logic::aig::Lit::code),
    };
    let aig = OrderedAig::<usize> {
        max_var_index: circuit.inputs + circuit.latches() + circuit.gates.len(),
        input_count: circuit.inputs,
        latches: circuit
            .next
            .iter()
            .map(|next| OrderedLatch { next_state: next.code(), initialization: Some(false) })
            .collect(),
        outputs: circuit.outputs.iter().map(|output| output.code()).collect(),
        and_gates: circuit.gates.iter().map(gate).collect(),
        symbols: inputs
            .chain(outputs)
            .map(|(target, name)| Symbol { target, name: name.clone().into() })
            .collect(),
        ..OrderedAig::default()
    };
    let mut bytes = Vec::new();
    // The writer flushes when it is dropped, and writing to memory cannot fail.
    let mut writer = DeferredWriter::from_write(&mut bytes);
    if as_binary {
        binary::Writer::new(writer).write_ordered_aig(&aig);
    } else {
        ascii::Writer::new(&mut writer).write_ordered_aig(&aig);
        drop(writer);
    }
    bytes
}
