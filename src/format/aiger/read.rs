//! Reading a circuit in AIGER, and connecting it to a specification's signals.

use super::{abc, reset};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{name_list, shorten, Error, Result, Source};
use crate::format::names::{respell, too_many, Index};
use crate::format::reset::Reset;
use crate::format::text::is_blank;
use crate::limits;
use crate::logic::aig::{Aig, Lit, Node};
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;
use crate::spec::signals::Signals;
use flussab_aiger::aig::{self, SymbolTarget};
use flussab_aiger::{ascii, binary, InnerParseError};
use rustc_hash::{FxHashMap, FxHashSet};

/// A circuit with the file's own numbers and names.
pub struct Netlist {
    file: String,
    aig: aig::Aig<usize>,
    /// Whether the outputs stand in the file as bad-state properties.
    has_properties: bool,
    /// The input that is the reset, and the value at which it is active.
    reset: Option<(usize, bool)>,
}

/// Reads the text from `start`.
pub fn read_ascii(source: Source<'_>, start: usize) -> Result<Netlist> {
    // The format allows only single spaces, which files that were pasted or edited do not keep to.
    let (mut clean, mut lines, mut at) = (String::new(), Vec::new(), start);
    for line in source.text[start..].split('\n') {
        let (text, span) = (line.trim_start_matches(is_blank), at..at + line.len());
        at = span.end + 1;
        match text.trim_end_matches(is_blank) {
            "" => continue,
            comment if comment.starts_with('c') => break,
            numbers if lines.is_empty() || numbers.starts_with(|c: char| c.is_ascii_digit()) => {
                clean += &numbers
                    .split(is_blank)
                    .filter(|word| !word.is_empty())
                    .collect::<Vec<_>>()
                    .join(" ");
            }
            _ => clean += &text.replacen(is_blank, " ", 1),
        }
        clean.push('\n');
        lines.push(span);
    }
    let error_on = |line: usize, message: String| {
        source.error(lines.get(line - 1).cloned().unwrap_or(at..at), message)
    };
    admit_header(clean.as_bytes(), false).map_err(|message| error_on(1, message))?;
    let (plain, has_properties) = abc::plain(clean.as_bytes(), &claims(clean.as_bytes()), false);
    let aig =
        ascii::Parser::from_read(&plain[..], Default::default()).and_then(ascii::Parser::parse);
    let aig = aig.map_err(|error| {
        let (line, message) = explain(&error);
        error_on(line, message)
    })?;
    Ok(Netlist { file: source.name.to_string(), aig, has_properties, reset: None })
}

pub fn read_binary(name: &str, bytes: &[u8]) -> Result<Netlist> {
    let error_on =
        |(line, message): (usize, String)| Error::input(format!("{name}, line {line}: {message}"));
    admit_header(bytes, true).map_err(|message| error_on((1, message)))?;
    let (plain, has_properties) = abc::plain(bytes, &claims(bytes), true);
    let aig =
        binary::Parser::from_read(&plain[..], Default::default()).and_then(binary::Parser::parse);
    let aig = aig.map_err(|error| error_on(explain(&error)))?.into();
    Ok(Netlist { file: name.to_string(), aig, has_properties, reset: None })
}

fn explain(error: &InnerParseError) -> (usize, String) {
    match error {
        InnerParseError::SyntaxError(error) => {
            (error.location.line.max(1), shorten(&error.msg, 200))
        }
        InnerParseError::IoError(error) => (1, error.to_string()),
    }
}

/// The numbers in the header.
fn claims(bytes: &[u8]) -> Vec<usize> {
    let header =
        String::from_utf8_lossy(bytes.split(|&byte| byte == b'\n').next().unwrap_or_default());
    let numbers = header
        .split_whitespace()
        .skip(1)
        .take_while(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    numbers.take(16).map(|word| word.parse().unwrap_or(usize::MAX)).collect()
}

/// Refuses claims that the file cannot live up to, before anything is allocated for them.
fn admit_header(bytes: &[u8], is_binary: bool) -> Result<(), String> {
    let claims = claims(bytes);
    let claim = |at: usize| claims.get(at).copied().unwrap_or(0);
    if claims.iter().any(|&claim| claim > limits::AIGER_VARIABLES) {
        Err(format!(
            "the header claims more than the limit of {} variables",
            limits::AIGER_VARIABLES
        ))
    } else if claim(1) > limits::SIGNALS || claim(3) + claim(5) > limits::SIGNALS {
        Err(too_many())
    } else if claim(3) > 0 && claim(5) > 0 || claims.iter().skip(6).any(|&claim| claim > 0) {
        Err("the circuit has constraints, or properties beside its outputs, so it is a model-checking problem and not a controller".to_string())
    } else if claims.iter().skip(if is_binary { 2 } else { 1 }).sum::<usize>() * 2 > bytes.len() {
        Err("the header claims more than the file holds; it may have been cut off".to_string())
    } else {
        Ok(())
    }
}

impl Netlist {
    fn named_inputs(&self) -> impl Iterator<Item = (usize, &str)> {
        self.aig.symbols.iter().filter_map(|symbol| match symbol.target {
            SymbolTarget::Input(at) if at < self.aig.inputs.len() => Some((at, symbol.name.trim())),
            _ => None,
        })
    }

    /// Takes the input with the reset's name, less its scopes, as the reset, unless it is one of `signals`.
    pub fn with_reset(mut self, reset: Option<Reset<'_>>, signals: &Signals) -> Self {
        self.reset = reset.and_then(|Reset { name, active }| {
            let (index, leaf) = (Index::new(signals), name.rsplit('.').next()?);
            let fits = |own: &str| own.eq_ignore_ascii_case(name) || own.eq_ignore_ascii_case(leaf);
            let found =
                self.named_inputs().filter(|own| fits(own.1) && index.find(own.1).is_none());
            Some((found.min_by_key(|own| own.1 != name)?.0, active))
        });
        self
    }

    pub fn reset(&self) -> Option<&str> {
        Some(self.named_inputs().find(|own| Some(own.0) == self.reset.map(|reset| reset.0))?.1)
    }

    /// The circuit over the inputs and outputs of `signals`, matched by name, or by position if the
    /// file names none. `needed` says which outputs it must have, as for [`Index::match_outputs`].
    pub fn connect(
        &self,
        signals: &Signals,
        needed: (impl Fn(usize) -> bool, bool),
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<Circuit> {
        let (theirs, index) = (&self.aig, Index::new(signals));
        if self.has_properties {
            notes.push("the circuit has properties and no outputs, which is how ABC writes one with a latch that starts at 1; they are read as its outputs".to_string());
        }
        let (mut inputs, mut outputs) = self.names(signals, notes)?;
        respell([(&mut inputs, signals.inputs()), (&mut outputs, signals.outputs())], notes);
        // Lower-casing can give two signals one name.
        let mut seen = FxHashSet::default();
        if let Some(name) =
            inputs.iter().find(|&name| !seen.insert(name) && index.find(name).is_some())
        {
            return Err(Error::input(format!("the machine has two inputs named `{name}`")));
        }
        let mut aig = Aig::default();
        let (ours, latches) = (aig.fresh(signals.inputs), aig.fresh(theirs.latches.len()));
        let mut wires =
            Wires { file: &self.file, values: FxHashMap::default(), gates: FxHashMap::default() };
        wires.define(0, Ok(Lit::FALSE))?;
        for (&literal, name) in theirs.inputs.iter().zip(&inputs) {
            // An input that the specification lacks is an error only if an output depends on it.
            wires.define(
                literal,
                match index.find(name) {
                    Some(signal) if signal < signals.inputs => Ok(ours[signal]),
                    Some(_) => Err(Error::input(format!(
                        "`{name}` is an input of the machine but an output of the specification"
                    ))),
                    None => Ok(aig.variable()),
                },
            )?;
        }
        for (latch, &ours) in theirs.latches.iter().zip(&latches) {
            wires.define(latch.state, Ok(ours))?;
        }
        for gate in &theirs.and_gates {
            if wires.values.contains_key(&(gate.output / 2))
                || wires.gates.insert(gate.output / 2, gate.inputs).is_some()
            {
                return Err(wires.twice(gate.output));
            }
        }
        let next =
            theirs.latches.iter().map(|latch| wires.value(&mut aig, latch.next_state, budget));
        let next: Vec<Lit> = next.collect::<Result<_>>()?;
        let matched = index.match_outputs(
            &outputs.iter().map(|&name| Some(name)).collect::<Vec<_>>(),
            needed,
            notes,
        )?;
        let shown = matched.into_iter().map(|at| {
            at.map_or(Ok(Lit::FALSE), |at| wires.value(&mut aig, theirs.outputs[at], budget))
        });
        let shown: Vec<Lit> = shown.collect::<Result<_>>()?;
        let reset =
            self.reset.map(|(at, active)| wires.values[&(theirs.inputs[at] / 2)].signed(active));
        let starts = self.starts(&aig, [&latches, &next], reset, notes, budget)?;

        // Each latch is inverted if it starts true. The foreign inputs are the last variables, so they
        // stand as latches that hold themselves.
        let mut started = Aig::default();
        let variables = started.fresh(aig.variables().len());
        let is_plain = |latch: usize| starts.get(latch) != Some(&Some(true));
        let mut next = aig.translate(&mut started, &[next, shown].concat(), |at| match reset {
            Some(reset) if reset.node() == aig.variables()[at].node() => {
                Lit::FALSE.signed(reset.is_positive())
            }
            _ => variables[at].signed(at.checked_sub(signals.inputs).is_none_or(is_plain)),
        });
        let shown = next.split_off(latches.len());
        next.iter_mut().enumerate().for_each(|(latch, lit)| *lit = lit.signed(is_plain(latch)));
        let (latches, foreign) = variables[signals.inputs..].split_at(latches.len());
        next.extend(foreign);
        let is_read = Circuit::needed_nodes(&started, signals.inputs, &next, &shown);
        let names = inputs.iter().filter(|name| index.find(name).is_none());
        if let Some((name, _)) = names.zip(foreign).find(|(_, input)| is_read[input.node()]) {
            let flag = Reset::guess(name).flag();
            return Err(Error::input(format!(
                "the machine reads `{name}`, which is not an input of the specification"
            ))
            .help(format!("if it is the reset, give {flag}; otherwise: {}", index.advice(name))));
        }
        if let Some(at) =
            (0..latches.len()).find(|&at| starts[at].is_none() && is_read[latches[at].node()])
        {
            let file = &self.file;
            let error = Error::input(format!(
                "{file}: latch {at} has no initial value, so the machine is not deterministic"
            ));
            return Err(error.help(match self.reset() {
                Some(name) => {
                    format!("holding the reset `{name}` does not give it one value either")
                }
                None => "if an input resets it, name that with --reset".to_string(),
            }));
        }
        Ok(Circuit::new(&started, signals.inputs, &next, &shown))
    }

    /// The value that each latch starts with. Where `reset` sets a latch, that counts before what the
    /// file says: tools give all latches 0 there, and a design starts by being reset.
    fn starts(
        &self,
        aig: &Aig,
        [latches, next]: [&[Lit]; 2],
        reset: Option<Lit>,
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<Vec<Option<bool>>> {
        let mut starts: Vec<_> =
            self.aig.latches.iter().map(|latch| latch.initialization).collect();
        let Some(reset) = reset else { return Ok(starts) };
        let mut is_reached = vec![false; aig.nodes().len()];
        for (node, kind) in aig.nodes().iter().enumerate() {
            is_reached[node] = node == reset.node()
                || matches!(kind, Node::And(a, b) if is_reached[a.node()] || is_reached[b.node()]);
        }
        let mut moved = Vec::new();
        for (at, value) in
            reset::settled(aig, latches, next, reset, budget)?.into_iter().enumerate()
        {
            if starts[at].is_none() {
                starts[at] = value;
            } else if value.is_some() && value != starts[at] && is_reached[next[at].node()] {
                starts[at] = value;
                moved.push(format!("l{at}"));
            }
        }
        if !moved.is_empty() {
            notes.push(format!("the reset and the file give other first values to the latches {}; the reset's are taken", name_list(&moved)));
        }
        Ok(starts)
    }

    fn names<'a>(
        &'a self,
        signals: &'a Signals,
        notes: &mut Notes,
    ) -> Result<(Vec<&'a str>, Vec<&'a str>)> {
        let (mut inputs, mut outputs) =
            (vec![None; self.aig.inputs.len()], vec![None; self.aig.outputs.len()]);
        for symbol in &self.aig.symbols {
            let slot = match symbol.target {
                SymbolTarget::Input(at) => inputs.get_mut(at),
                SymbolTarget::Output(at) => outputs.get_mut(at),
                _ => None,
            };
            // Spaces after a name are kept only where the specification has them too.
            let name = if symbol.name.ends_with(is_blank)
                && !signals.names.iter().any(|name| *name == symbol.name)
            {
                symbol.name.trim_end_matches(is_blank)
            } else {
                &symbol.name
            };
            slot.into_iter().for_each(|slot| *slot = Some(name));
        }
        let counts_agree =
            (inputs.len(), outputs.len()) == (signals.inputs, signals.outputs().len());
        if counts_agree
            && !signals.names.is_empty()
            && inputs.iter().chain(&outputs).all(Option::is_none)
        {
            notes.push(
                "the circuit has no symbols, so its signals are matched by position".to_string(),
            );
            let [inputs, outputs] = [signals.inputs(), signals.outputs()]
                .map(|names| names.iter().map(String::as_str).collect());
            return Ok((inputs, outputs));
        }
        let all = |names: Vec<Option<&'a str>>, role: &str, letter: char| match names
            .iter()
            .position(Option::is_none)
        {
            Some(at) => Err(Error::input(format!(
                "{}: {role} {at} has no symbol, so it cannot be matched to a signal",
                self.file
            ))
            .help(format!("add a line such as `{letter}{at} name` after the gates"))),
            None => Ok(names.into_iter().flatten().collect()),
        };
        let (role, letter) = if self.has_properties { ("property", 'b') } else { ("output", 'o') };
        Ok((all(inputs, "input", 'i')?, all(outputs, role, letter)?))
    }
}

/// The file's variables. In ASCII, gates may come in any order.
struct Wires<'a> {
    file: &'a str,
    values: FxHashMap<usize, Lit>,
    /// The gates that are not yet under way.
    gates: FxHashMap<usize, [usize; 2]>,
}

impl Wires<'_> {
    fn twice(&self, literal: usize) -> Error {
        Error::input(format!("{}: literal {literal} is defined twice", self.file))
    }

    fn define(&mut self, literal: usize, value: Result<Lit>) -> Result<()> {
        self.values.insert(literal / 2, value?).map_or(Ok(()), |_| Err(self.twice(literal)))
    }

    fn value(&mut self, aig: &mut Aig, literal: usize, budget: &Budget) -> Result<Lit> {
        let mut stack: Vec<(usize, Option<[usize; 2]>)> = vec![(literal / 2, None)];
        while let Some((variable, operands)) = stack.pop() {
            if let Some(operands) = operands {
                let [a, b] =
                    operands.map(|operand| self.values[&(operand / 2)].signed(operand % 2 == 0));
                self.values.insert(variable, aig.and(&a, &b));
                if self.values.len().is_multiple_of(4096) {
                    budget.poll()?;
                }
            } else if !self.values.contains_key(&variable) {
                let fault = || {
                    Error::input(format!(
                        "{}: literal {} is not defined, or is defined by itself",
                        self.file,
                        2 * variable
                    ))
                };
                let [a, b] = self.gates.remove(&variable).ok_or_else(fault)?;
                stack.extend([(variable, Some([a, b])), (a / 2, None), (b / 2, None)]);
            }
        }
        Ok(self.values[&(literal / 2)].signed(literal.is_multiple_of(2)))
    }
}
