//! A run as a value change dump. Signals change while the clock is low, so the file can be read back.

use super::names::escape;
use super::typed::is_signed;
use crate::error::{Error, Result};
use crate::logic::bits::Bits;
use crate::spec::signals::{Signals, Type, Variable};
use rustc_hash::FxHashSet;
use std::io::{self, BufWriter, Write};
use vcd::{IdCode, SimulationCommand, TimescaleUnit, VarType, Writer};

/// The nanoseconds of one step.
const PERIOD: u64 = 10;

pub struct Waves<W: Write> {
    writer: Writer<BufWriter<W>>,
    clock: IdCode,
    /// The signals, with those of TLSF's enumerations bit by bit.
    signals: Vec<Variable>,
    /// For those and then the flags, each with its last code.
    wires: Vec<(IdCode, Option<usize>)>,
    /// For each flag, the formulas that raise it when they fail.
    flags: Vec<Bits>,
}

fn failed(error: io::Error) -> Error {
    Error::io(format!("cannot write the waveform: {error}"))
}

/// The bits that hold each value of a number as it is, and not as its code.
fn vector_width(kind: &Type) -> u32 {
    let Type::Range(low, high) = *kind else { return 1 };
    let magnitude = |number: i64| {
        i64::BITS - if number < 0 { number.leading_ones() } else { number.leading_zeros() }
    };
    (magnitude(low).max(magnitude(high)) + u32::from(is_signed(kind))).max(1)
}

impl<W: Write> Waves<W> {
    pub fn new(writer: W, signals: &Signals, flags: Vec<(String, Bits)>) -> Result<Self> {
        let single = |bit: usize| {
            Variable::new(signals.names[bit].clone(), Type::Boolean, bit < signals.inputs, bit)
        };
        let apart = |own: Variable| {
            if own.is_valued() {
                vec![own]
            } else {
                own.bits.map(single).collect()
            }
        };
        let signals: Vec<Variable> = signals.variables().into_iter().flat_map(apart).collect();
        let (mut writer, mut taken) = (Writer::new(BufWriter::new(writer)), FxHashSet::default());
        // A name is one word, and has nothing that the format or a reader would take apart.
        let mut word = |name: &str| {
            let mut word =
                escape(name, |c| !c.is_alphanumeric() && !"_-.:@#&*+=?!~^,;".contains(c));
            while !taken.insert(word.clone()) {
                word.push('_');
            }
            word
        };
        let mut define = || {
            writer.timescale(1, TimescaleUnit::NS)?;
            writer.add_module("run")?;
            let mut names: Vec<String> = signals.iter().map(|own| word(&own.name)).collect();
            names.extend(flags.iter().map(|flag| word(&flag.0)));
            let clock = writer.add_wire(1, &word("clk"))?;
            let kinds =
                signals.iter().map(|own| &own.kind).chain(std::iter::repeat(&Type::Boolean));
            let wires = names.iter().zip(kinds).map(|(name, kind)| {
                let (kind, width) = match kind {
                    Type::Enumeration(_) => (VarType::String, 1),
                    Type::Range(..) if is_signed(kind) => (VarType::Integer, vector_width(kind)),
                    _ => (VarType::Wire, vector_width(kind)),
                };
                Ok((writer.add_var(kind, width, name, None)?, None))
            });
            let wires = wires.collect::<io::Result<_>>()?;
            writer.upscope()?;
            writer.enddefinitions().map(|()| (clock, wires))
        };
        let (clock, wires) = define().map_err(failed)?;
        Ok(Waves {
            writer,
            clock,
            signals,
            wires,
            flags: flags.into_iter().map(|flag| flag.1).collect(),
        })
    }

    /// Adds a step with this letter, in which the formulas of `missed` fail.
    pub fn step(&mut self, step: u64, letter: &Bits, missed: &Bits) -> Result<()> {
        let Waves { writer, clock, signals, wires, flags } = self;
        let raised = flags
            .iter()
            .map(|flag| (&Type::Boolean, usize::from(!flag.intersection(missed).is_empty())));
        let values = signals.iter().map(|own| (&own.kind, own.code(letter))).chain(raised);
        let write = || {
            writer.timestamp(step * PERIOD)?;
            if step == 0 {
                writer.begin(SimulationCommand::Dumpvars)?;
            }
            writer.change_scalar(*clock, false)?;
            for ((code, last), (kind, value)) in wires.iter_mut().zip(values) {
                if last.replace(value) != Some(value) {
                    match *kind {
                        Type::Boolean => writer.change_scalar(*code, value == 1)?,
                        Type::Range(low, _) => writer.change_vector(
                            *code,
                            (0..vector_width(kind)).rev().map(|place| {
                                vcd::Value::from(
                                    (i128::from(low) + value as i128) >> place & 1 == 1,
                                )
                            }),
                        )?,
                        Type::Enumeration(_) => writer.change_string(*code, &kind.text(value))?,
                    }
                }
            }
            if step == 0 {
                writer.end()?;
            }
            writer.timestamp(step * PERIOD + PERIOD / 2)?;
            writer.change_scalar(*clock, true)
        };
        write().map_err(failed)
    }

    pub fn finish(mut self, steps: u64) -> Result<()> {
        self.writer.timestamp(steps * PERIOD).and_then(|()| self.writer.flush()).map_err(failed)
    }
}
