//! Reading specifications and machines, told apart by their content.

use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{Error, ErrorKind, Result, Source};
use crate::findings::requirement::Guarantee;
use crate::format::reset::Reset;
use crate::format::text::{decode, is_blank, one_line, within, Cursor};
use crate::format::{aiger, bosy, foreign, formula, fret, hoa, partition, spectra, tlsf};
use crate::limits;
use crate::logic::bits::Bits;
use crate::ltl::Formula;
use crate::machine::{Controller, Machine};
use crate::run::threads::with_deep_stack;
use crate::spec::{Body, Origin, Semantics, Spec};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

/// A circuit's states are listed, to count them and to tell Moore from Mealy, up to this many edges.
const MOST_EDGES_LISTED: usize = 200_000;
const LISTING_EFFORT: u64 = 1_000_000;

/// How to read a text. Start from `ReadOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What messages call the text, usually its file's name.
    pub name: Option<String>,
    /// The inputs of a formula, by name or as `/regular expression/`. If only `outputs` is given, all its
    /// other signals are inputs. With neither list, inputs start with `i` and outputs with `o`.
    pub inputs: Option<Vec<String>>,
    /// The outputs of a formula. If only `inputs` is given, all its other signals are outputs.
    pub outputs: Option<Vec<String>>,
    /// The folder that the imports of a Spectra file are relative to. Without one no file is read, and an
    /// import is an error.
    pub folder: Option<PathBuf>,
    /// The component of a FRET project that has several.
    pub component: Option<String>,
    /// For numbers of a FRET project: the whole numbers that each is taken to range over.
    pub ranges: Vec<(String, RangeInclusive<i64>)>,
    /// Values that override TLSF parameters.
    pub parameters: Vec<(String, i64)>,
    /// Overrides what the file says. Where nothing says, it is Mealy.
    pub semantics: Option<Semantics>,
    /// LTL formulas that must hold on every input word, lasso or not.
    pub hard: Vec<String>,
    /// Guarantees that must be kept, each by its line, as in `17`, its name, or its number, as in `#2`. With
    /// their assumptions they become a hard formula.
    pub keep: Vec<String>,
    /// Assumptions and guarantees to leave out, named likewise. The others keep their numbers.
    pub without: Vec<String>,
    /// For a recording: the signal whose rising edges are the steps. In a waveform the default is `clk`
    /// or `clock`.
    pub clock: Option<String>,
    /// In place of a clock, the time from one step to the next, as in `1ms` or `50Hz`. A plain number is
    /// in the file's own unit, and `row` takes each row of a table as a step.
    pub period: Option<String>,
    /// The reset, with `!` before it if it is active low. A recording's run starts after it. A circuit
    /// with such an input, which the specification lacks, starts where the reset leaves it.
    pub reset: Option<String>,
    /// Whether a recording may lack the reset, as when only the circuit has it.
    pub reset_is_optional: bool,
    /// The scope of a recording that has the inputs, as in `trials.dut`, where several could be meant.
    pub scope: Option<String>,
    /// Limits on time and memory.
    pub budget: Budget,
}

impl ReadOptions {
    /// Adds the inputs and outputs that a `.part` file lists. `name` is what messages call the file.
    pub fn add_partition(&mut self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        within(name, bytes.as_ref(), limits::FORMULA_BYTES)?;
        let lists = partition::read(Source { name, text: &decode(name, bytes.as_ref())? })?;
        for (ours, theirs) in [&mut self.inputs, &mut self.outputs].into_iter().zip(lists) {
            theirs.into_iter().for_each(|theirs| ours.get_or_insert_default().extend(theirs));
        }
        Ok(())
    }

    fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("the text")
    }
}

/// Reads a specification with the reader that its start calls for. Also gives what else it depends on.
fn read(source: Source<'_>, options: &ReadOptions) -> Result<(Spec, Vec<String>)> {
    let (Source { name, text }, budget) = (source, &options.budget);
    let (inputs, outputs) = (options.inputs.as_deref(), options.outputs.as_deref());
    let (is_automaton, is_tlsf) = (hoa::recognizes(source, 0), tlsf::recognizes(source));
    if !is_automaton {
        within(name, text.as_bytes(), limits::FORMULA_BYTES)?;
    }
    if text.chars().all(is_blank) {
        return Err(Error::input(format!("{name} is empty")));
    }
    let (is_fret, is_spectra) = (fret::recognizes(source), spectra::recognizes(source));
    let is_json = bosy::recognizes(source);
    let formats = [
        (is_tlsf, "TLSF"),
        (is_spectra, "Spectra"),
        (is_fret, "FRET's JSON"),
        (is_json, "BoSy's JSON"),
    ];
    if let Some((_, format)) =
        formats.iter().find(|format| format.0 && inputs.or(outputs).is_some())
    {
        return Err(Error::input(format!("{name} is {format}, which declares its own signals"))
            .help("leave out --ins and --outs"));
    }
    if !is_fret && (options.component.is_some() || !options.ranges.is_empty()) {
        return Err(Error::input(format!("{name} is no FRET project"))
            .help("leave out --component and --range"));
    }
    if let Some((parameter, _)) = options.parameters.first().filter(|_| !is_tlsf) {
        return Err(Error::input(format!(
            "{name} is not TLSF, so it has no parameter `{parameter}`"
        ))
        .help("leave out -p"));
    }
    let ReadOptions { component, ranges, without, hard, .. } = options;
    if is_spectra {
        return spectra::read(source, options.folder.as_deref(), hard, budget);
    }
    if is_fret {
        let spec = fret::read(
            source,
            &fret::Choices { component: component.as_deref(), ranges, without, hard },
            budget,
        )?;
        let context = spec.title.iter().cloned().chain(spec.narrowing()).collect();
        return Ok((spec, context));
    }
    let mut spec = if is_tlsf {
        tlsf::read(source, &options.parameters, options.semantics.is_some(), budget)
    } else if is_automaton {
        with_deep_stack(|| hoa::specification::read(source, inputs, outputs, budget))
    } else if is_json {
        bosy::read(source, budget)
    } else {
        formula::read(source, inputs, outputs, budget)
    }?;
    let reader = formula::Reader::new(&spec.signals, budget);
    for text in hard {
        spec.hard.push(reader.read(
            Cursor::new(Source { name: "--hard", text }),
            &mut spec.ltl,
            &mut spec.notes,
        )?);
    }
    Ok((spec, Vec::new()))
}

impl Spec {
    /// Reads TLSF, Spectra, FRET's JSON, an automaton or game in extended HOA, BoSy's JSON, or LTL formulas, in UTF-8,
    /// UTF-16 or Latin-1.
    pub fn parse(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Spec> {
        let (name, bytes) = (options.name(), bytes.as_ref());
        within(name, bytes, limits::FILE_BYTES)?;
        let text = decode(name, bytes)?;
        let source = Source { name, text: &text };
        let known = [tlsf::recognizes, spectra::recognizes, fret::recognizes];
        let (mut spec, context) = read(source, options).map_err(|error| match error.kind() {
            ErrorKind::Input
                if !hoa::recognizes(source, 0)
                    && !known.iter().any(|recognizes| recognizes(source)) =>
            {
                foreign::refusal(source).unwrap_or(error)
            }
            _ => error,
        })?;
        let without = spec.leave_out(&options.without)?;
        let kept = spec.select(&options.keep)?;
        let named = |&at: &usize| format!("keep {}", Guarantee::at(&spec, at).expanded());
        spec.origin = Arc::new(Origin {
            name: name.to_string(),
            bytes: bytes.to_vec(),
            parameters: options.parameters.clone(),
            lists: [options.inputs.clone(), options.outputs.clone()],
            hard: options.hard.iter().cloned().chain(kept.iter().map(named)).collect(),
            without,
            context,
            folder: options.folder.clone(),
        });
        spec.semantics = options.semantics.unwrap_or(spec.semantics);
        spec.hard_sources = options.hard.iter().map(|text| one_line(text)).collect();
        if !kept.is_empty() {
            let mut ltl = spec.ltl.clone();
            spec.hard.push(spec.promised(&mut ltl, &kept));
            spec.ltl = ltl;
            let cited = kept.iter().map(|&at| Guarantee::at(&spec, at).to_string());
            spec.hard_sources.push(cited.collect::<Vec<_>>().join("; "));
        }

        Ok(spec)
    }

    /// Reads an LTL formula over the given signals, for Mealy machines.
    pub fn from_formula(formula: &str, inputs: &[&str], outputs: &[&str]) -> Result<Spec> {
        let [inputs, outputs] =
            [inputs, outputs].map(|names| Some(names.iter().map(ToString::to_string).collect()));
        Spec::parse(
            formula,
            &ReadOptions {
                name: Some("the formula".to_string()),
                inputs,
                outputs,
                ..ReadOptions::default()
            },
        )
    }

    /// The signals that any formula or label mentions.
    fn mentioned(&self) -> Bits {
        self.ltl.signals(&self.hard).union(&match &self.body {
            Body::Formula(root, _) => self.ltl.signals(&[*root]),
            Body::Automaton(stored) => {
                stored.labels.support(stored.automaton.labels()).into_iter().collect()
            }
        })
    }
}

impl Machine {
    /// Reads a controller for `spec` from HOA or from ASCII or binary AIGER, with or without a
    /// verdict line on top. Signals are matched by name. Of `options`, the name, the reset and the budget
    /// apply.
    pub fn parse(bytes: impl AsRef<[u8]>, spec: &Spec, options: &ReadOptions) -> Result<Machine> {
        let (name, bytes, budget) = (options.name(), bytes.as_ref(), &options.budget);
        within(name, bytes, limits::FILE_BYTES)?;
        let (mentioned, mut notes) = (spec.mentioned(), Notes::default());
        let (needed, signals) = (|signal: usize| mentioned.get(signal), spec.signals.ports());
        let binary =
            &bytes[after_verdict(&String::from_utf8_lossy(&bytes[..bytes.len().min(64)]))
                .min(bytes.len())..];
        let mut reset = None;
        let mut connect = |netlist: aiger::Netlist, notes: &mut Notes| {
            let netlist = netlist.with_reset(options.reset.as_deref().map(Reset::new), &signals);
            reset = netlist.reset().map(str::to_string);
            // ltlsynt, which puts its verdict on top, leaves out outputs that are free.
            let needed = (needed, bytes.starts_with(b"REALIZABLE"));
            netlist.connect(&signals, needed, notes, budget).map(Controller::Circuit)
        };
        let controller = if binary.starts_with(b"aig ") {
            connect(aiger::read_binary(name, binary)?, &mut notes)?
        } else {
            let text = decode(name, bytes)?;
            let (source, start) = (Source { name, text: &text }, after_verdict(&text));
            if hoa::recognizes(source, start) {
                Controller::Graph(with_deep_stack(|| {
                    hoa::machine::read(source, start, &signals, needed, &mut notes, budget)
                })?)
            } else if text[start..].starts_with("aag") {
                connect(aiger::read_ascii(source, start)?, &mut notes)?
            } else if start == text.len() {
                return Err(Error::input(format!("{name} holds no machine"))
                    .help("the tool that wrote it may have found none"));
            } else {
                return Err(source
                    .error(start..start + 1, "this is neither HOA nor AIGER")
                    .help("a machine starts with `HOA:`, `aag` or `aig`"));
            }
        };
        let listed = with_deep_stack(|| {
            Ok(budget.attempt(LISTING_EFFORT, |budget| {
                Ok(controller.graph(MOST_EDGES_LISTED, budget)?.into_owned())
            })?)
        })?;
        let states = listed.as_ref().map(|graph| graph.states.len());
        // A large circuit with few states is quicker to check as a graph.
        let as_graph = listed.map(Controller::Graph).filter(|graph| {
            graph.step_cost() < controller.step_cost() || controller.step_cost() > 20_000
        });
        let controller = Arc::new(as_graph.unwrap_or(controller));
        Ok(Machine { signals, states, reset, notes, ..Machine::new(spec, controller) })
    }

    /// Reads a machine for the environment of `spec`, as an outcome's counter-strategy is written.
    pub fn parse_counter_strategy(
        bytes: impl AsRef<[u8]>,
        spec: &Spec,
        options: &ReadOptions,
    ) -> Result<Machine> {
        let body = Body::Formula(Formula::TRUE, Default::default());
        let opposed = Spec::new(
            spec.signals.swapped(),
            spec.semantics.opposed(),
            Default::default(),
            body,
            Default::default(),
        );
        Machine::parse(bytes, &opposed, options)
    }
}

/// The offset past blanks and a verdict line.
fn after_verdict(text: &str) -> usize {
    let rest = text.trim_start_matches(is_blank);
    let verdicts = ["REALIZABLE", "APPROXIMATE", "UNKNOWN", "UNREALIZABLE", "PASS", "FAIL"];
    let rest = verdicts.iter().find_map(|verdict| rest.strip_prefix(verdict)).unwrap_or(rest);
    text.len() - rest.trim_start_matches(is_blank).len()
}

/// Refuses a machine that reacts to the current input where the specification is for Moore machines.
pub fn admit_semantics(spec: &Spec, controller: &Controller, budget: &Budget) -> Result<()> {
    if crate::check::model::reacts_too_soon(controller, spec.semantics, budget)? {
        return Err(Error::input("the specification is for Moore machines, but this machine's output depends on the current input")
            .help("to check it as a Mealy machine, give --semantics mealy"));
    }
    Ok(())
}
