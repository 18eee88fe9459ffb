//! A test for generated code, which replays runs of the machine itself.

use super::options::in_range;
use super::writing::{stem, unit, Format, WriteOptions};
use crate::budget::Budget;
use crate::check::reference;
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::requirement::Guarantee;
use crate::format::code::unit::Run;
use crate::format::code::{c::C, python::Python, rust::Rust, systemverilog::SystemVerilog};
use crate::lasso::Word;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::ltl::premise::idle;
use crate::ltl::{Formula, Ltl, Op};
use crate::machine::{Controller, Machine};
use crate::questions::story::short_violation;
use crate::run::threads::supervise;
use crate::spec::atoms::Atoms;
use crate::spec::property::Property;
use crate::spec::requirement::under;
use crate::spec::signals::Variable;
use crate::spec::Spec;

const RANDOM_STEPS: usize = 40;
/// The steps of one run, and those of them that differ from the one before, unless its inputs take more.
const MOST_STEPS: usize = 50_000;
const MOST_ROWS: usize = 200;

impl Machine {
    /// A test for the code that [`Machine::write`] gives with the same format and options, which must have a stem.
    ///
    /// For each guarantee of `spec` it has a short run within the assumptions that calls on that guarantee, and then
    /// one on random inputs. Its opening comment names the guarantees for which no run was found.
    pub fn testbench(
        &self,
        spec: &Spec,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Vec<u8>> {
        let refusal = |cause: &str, help: &str| Error::unsupported(cause.to_string()).help(help);
        let file = stem(options)?
            .ok_or_else(|| {
                refusal("a testbench has to know the file of the code", "give its stem")
            })?
            .to_string();
        if !format.is_code() || options.monitor.is_some() {
            return Err(refusal(
                "a testbench is for code without the monitor of a bound",
                "leave out --monitor or --testbench",
            ));
        }
        let steps = options.steps.unwrap_or(RANDOM_STEPS);
        in_range("the number of steps", steps, MOST_STEPS)?;
        if self.inputs() != spec.inputs() || !self.outputs().starts_with(spec.outputs()) {
            return Err(Error::input("the machine has other signals than the specification"));
        }
        let (machine, spec, own) = (self.clone(), spec.clone(), options.clone());
        let work = move || {
            let (ports, budget) = (machine.ports(), &own.budget);
            let unit =
                unit(&[("logic", &ports.controller)], &ports.signals, &machine.interface, budget)?;
            let (runs, about) = runs(&spec, &machine, &unit.variables, steps, budget)?;
            let name = own.name.as_ref().unwrap_or(&machine.interface.name);
            Ok(match format {
                Format::Python => Python::new(&unit).testbench(&about, &file, &runs),
                Format::Rust => Rust::new(&unit).testbench(&about, &file, &runs),
                Format::SystemVerilog => SystemVerilog::new(&unit, name).testbench(&about, &runs),
                _ => C::new(&unit, name).testbench(&about, &file, &runs),
            })
        };
        supervise(&options.budget, || (), work).map(String::into_bytes)
    }
}

/// That a guarantee is never called on. Its premise never holds; or its goal is never owed; or else no output that it
/// speaks of is ever set.
fn unexercised(spec: &Spec, ltl: &mut Ltl, f: Formula) -> Formula {
    if let Some(idle) = idle(ltl, f) {
        return idle;
    }
    let goal = if let Op::Globally(body) = ltl[f] { Some(ltl[body].clone()) } else { None };
    let outputs =
        ltl.signals(&[f]).iter().filter(|&bit| bit >= spec.signals.inputs).collect::<Vec<_>>();
    let body = match goal {
        Some(Op::Finally(goal)) => goal,
        _ => {
            let unset = Vec::from_iter(outputs.into_iter().map(|bit| ltl.literal(bit, false)));
            ltl.all(&unset)
        }
    };
    ltl.add(Op::Globally(body))
}

/// The runs, and what there is to say of them.
fn runs(
    spec: &Spec,
    machine: &Machine,
    variables: &[Variable],
    steps: usize,
    budget: &Budget,
) -> Result<(Vec<Run>, String)> {
    // With monitors a machine has further outputs, and has lost those for internal variables.
    let own = (machine.signals.names == spec.signals.names)
        .then(|| Controller::clone(&machine.controller));
    let (mut words, mut missing) = (Vec::<(Word, Vec<String>)>::new(), Vec::new());
    let driver = own.map_or_else(|| without_monitors(spec, machine, budget), Ok)?;
    for at in 0..spec.requirements() {
        let claim = spec.property_of(|ltl| {
            let (assumed, never) =
                (spec.assumed(ltl), unexercised(spec, ltl, spec.guarantees()[at].shown));
            under(ltl, assumed, never)
        });
        let label = Guarantee::at(spec, at).label;
        let fits = |word: &Word| {
            reference::holds(&claim, &claim.roots, &driver, word, budget).map(|holds| !holds[0])
        };
        let mut known = None;
        for (place, (word, _)) in words.iter().enumerate() {
            known = known.or(fits(word)?.then_some(place));
        }
        let found = match known {
            Some(_) => None,
            None => {
                match short_violation(&claim, &driver, &budget.with_effort(effort::EXERCISE.get()))
                {
                    Err(error) if error.halt().is_some() => budget.poll().map(|()| None)?,
                    result => result?,
                }
            }
        };
        match (known, found) {
            (Some(place), _) => words[place].1.push(label),
            (_, Some((letters, stem))) => {
                let inputs = letters
                    .iter()
                    .map(|letter| letter.iter().filter(|&bit| bit < spec.signals.inputs).collect());
                words.push((Word::new(inputs.collect(), stem), vec![label]));
            }
            _ => missing.push(label),
        }
    }
    let mut rng = fastrand::Rng::with_seed(0);
    let random = (0..steps).map(|_| {
        let bits = variables
            .iter()
            .filter(|own| own.is_input)
            .flat_map(|own| own.spelled(rng.usize(..own.kind.size())).collect::<Vec<_>>());
        Bits::from_bools(bits.collect::<Vec<_>>())
    });
    words.push((
        Word::new(random.collect(), steps - 1),
        vec!["random inputs, which need not meet the assumptions".to_string()],
    ));
    let runs = words.iter().map(|(word, labels)| {
        Ok(Run { title: labels.join(", "), steps: record(machine, variables, word, budget)? })
    });
    let mut about = "These runs are the machine's own, from before it became code. Each calls on the guarantees in its title.\n".to_string();
    about.extend(
        (!missing.is_empty())
            .then(|| format!("No run was found that calls on: {}\n", missing.join(", "))),
    );
    Ok((runs.collect::<Result<_>>()?, about))
}

/// The machine with as many outputs as the specification has. Internal variables are false.
fn without_monitors(spec: &Spec, machine: &Machine, budget: &Budget) -> Result<Controller> {
    let mut circuit = machine.controller.circuit(budget)?.into_owned();
    circuit.outputs.truncate(spec.outputs().len());
    circuit.outputs.resize(spec.signals.outputs().len(), Lit::FALSE);
    Ok(Controller::Circuit(circuit))
}

/// The codes of the variables until the machine's run on a word has repeated, and then once more round its loop.
fn record(
    machine: &Machine,
    variables: &[Variable],
    word: &Word,
    budget: &Budget,
) -> Result<Vec<(Vec<usize>, usize)>> {
    let plain = Property::new(
        Atoms::plain(machine.signals.inputs, machine.signals.outputs().len()),
        Ltl::default(),
        Formula::TRUE,
    );
    let (letters, stem) = reference::trace(&plain, &machine.controller, word, budget)?;
    let mut rows = Vec::<(Vec<usize>, usize)>::new();
    for letter in letters.iter().chain(&letters[stem..]).take(MOST_STEPS) {
        let codes = Vec::from_iter(variables.iter().map(|own| own.legal_code(letter)));
        match rows.last_mut() {
            Some(last) if last.0 == codes => last.1 += 1,
            _ => rows.push((codes, 1)),
        }
    }
    rows.truncate(MOST_ROWS.max(word.shape().length()));
    Ok(rows)
}
