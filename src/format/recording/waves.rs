//! A run as a value change dump. Signals change while the clock is low, so the file can be read back.

use super::names::escape;
use crate::error::{Error, Result};
use crate::logic::bits::Bits;
use rustc_hash::FxHashSet;
use std::io::{self, BufWriter, Write};
use vcd::{IdCode, SimulationCommand, TimescaleUnit, Writer};

/// The nanoseconds of one step.
const PERIOD: u64 = 10;

pub struct Waves<W: Write> {
    writer: Writer<BufWriter<W>>,
    clock: IdCode,
    /// The signals and then the flags, each with its last value.
    wires: Vec<(IdCode, Option<bool>)>,
    /// For each flag, the formulas that raise it when they fail.
    flags: Vec<Bits>,
}

fn failed(error: io::Error) -> Error {
    Error::io(format!("cannot write the waveform: {error}"))
}

impl<W: Write> Waves<W> {
    pub fn new(writer: W, signals: &[String], flags: Vec<(String, Bits)>) -> Result<Self> {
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
            let mut names: Vec<String> = signals.iter().map(|name| word(name)).collect();
            names.extend(flags.iter().map(|flag| word(&flag.0)));
            let clock = writer.add_wire(1, &word("clk"))?;
            let wires = names.iter().map(|name| Ok((writer.add_wire(1, name)?, None)));
            let wires = wires.collect::<io::Result<_>>()?;
            writer.upscope()?;
            writer.enddefinitions().map(|()| (clock, wires))
        };
        let (clock, wires) = define().map_err(failed)?;
        Ok(Waves { writer, clock, wires, flags: flags.into_iter().map(|flag| flag.1).collect() })
    }

    /// Adds a step with this letter, in which the formulas of `missed` fail.
    pub fn step(&mut self, step: u64, letter: &Bits, missed: &Bits) -> Result<()> {
        let Waves { writer, clock, wires, flags } = self;
        let signals = (0..wires.len() - flags.len()).map(|signal| letter.get(signal));
        let values = signals.chain(flags.iter().map(|flag| !flag.intersection(missed).is_empty()));
        let write = || {
            writer.timestamp(step * PERIOD)?;
            if step == 0 {
                writer.begin(SimulationCommand::Dumpvars)?;
            }
            writer.change_scalar(*clock, false)?;
            for ((code, last), value) in wires.iter_mut().zip(values) {
                if last.replace(value) != Some(value) {
                    writer.change_scalar(*code, value)?;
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
