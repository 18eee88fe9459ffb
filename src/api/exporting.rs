//! The paper's constructions, for other tools.

use super::options::Options;
use super::writing::{self, Format};
use crate::automata::relaxed::Prefixes;
use crate::budget::Budget;
use crate::encode::paper::Instance;
use crate::error::{Error, Result};
use crate::format::{assignment, hoa, qcir};
use crate::limits;
use crate::logic::bdd::{Bdds, Room};
use crate::logic::dimacs::Dimacs;
use crate::ltl::print;
use crate::run::threads::supervise;
use crate::solvers::paper::automata as paper_automata;
use crate::spec::problem::Problem;
use crate::spec::{Body, Semantics, Spec};

/// What [`export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Export {
    /// The formula that the specification stands for, in Spot's syntax.
    Ltl,
    /// The quantified Boolean formula for the bound and the states, in QDIMACS.
    Qdimacs,
    /// The same formula as a circuit, in QCIR-G14.
    Qcir,
    /// The maximum-model-counting instance, in MaxCount's DIMACS form.
    MaxCount,
    /// The automaton for the prefixes of the words of the bound, in HOA.
    PrefixDfa,
    /// Its product with the given automaton, or with the formula's alternating automaton, in HOA.
    Relaxed,
    /// Its product with a nondeterministic Büchi automaton for the specification.
    RelaxedBuchi,
    /// Its product with a universal co-Büchi automaton for the specification.
    RelaxedCoBuchi,
    /// Its product with a deterministic parity automaton for the specification.
    RelaxedParity,
    /// A circuit that raises `outside_bound` once the inputs have left the bound.
    Monitor(Format),
}

/// Writes one of the constructions for a specification. It fails with
/// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped) if the budget ends first.
pub fn export(what: Export, spec: &Spec, options: &Options) -> Result<Vec<u8>> {
    options.validate()?;
    let (spec, Options { bound, states, budget, .. }) = (spec.clone(), options.clone());
    let work = move || match what {
        Export::Monitor(format) => writing::monitor(&spec, bound, format, &budget),
        _ => text(what, &spec, states, &problem(what, &spec, bound, &budget)?, &budget)
            .map(String::into_bytes),
    };
    options.budget.check()?;
    supervise(&options.budget, || (), work)
}

fn problem(what: Export, spec: &Spec, bound: usize, budget: &Budget) -> Result<Problem> {
    // These constructions start from the automaton as it is given, which may be one that engines refuse.
    let automaton = match &spec.body {
        Body::Formula(..) => None,
        Body::Automaton(_)
            if matches!(what, Export::Ltl | Export::Qdimacs | Export::Qcir | Export::MaxCount) =>
        {
            return Err(Error::input(
                "this export needs an LTL formula, but the specification is an automaton",
            )
            .help("for an automaton there are `prefix-dfa`, `relaxed` and `monitor`"));
        }
        Body::Automaton(stored) => Some(stored.clone()),
    };
    let mut formula_only = spec.clone();
    if automaton.is_some() {
        formula_only.body = Body::Formula(crate::ltl::Formula::TRUE, Default::default());
    }
    Ok(Problem { automaton, ..Problem::new(&formula_only, bound, budget)? })
}

fn text(
    what: Export,
    spec: &Spec,
    states: Option<usize>,
    problem: &Problem,
    budget: &Budget,
) -> Result<String> {
    let property = &problem.property;
    if what == Export::Ltl {
        let text = print::text(
            &property.ltl,
            property.roots[0],
            &spec.signals.names,
            limits::FILE_BYTES / 4,
        );
        let too_long = |_| {
            Error::input(format!(
                "written out, the formula is longer than the limit of {} MiB",
                limits::FILE_BYTES >> 22
            ))
        };
        return Ok(text.map_err(too_long)? + "\n");
    }
    if matches!(what, Export::Qdimacs | Export::Qcir | Export::MaxCount) {
        let states = states.ok_or_else(|| {
            Error::input("this export needs a bound on the states").help("give -n")
        })?;
        let mut instance =
            Instance::new(property, problem.semantics, states, problem.bound, budget)?;
        let (formula, second) = match what {
            Export::MaxCount => instance.counting(),
            _ => (instance.matrix(), instance.universal()),
        };
        let counted = if what == Export::MaxCount { &second[..] } else { &[] };
        let (blocks, names) = (
            [&instance.machine.variables[..], &second],
            assignment::names(spec, &instance, counted),
        );
        let dimacs = || Dimacs::new(&instance.gates, formula, &blocks).naming(&names);
        return Ok(match what {
            Export::Qdimacs => dimacs().quantified(&[], budget)?,
            Export::Qcir => qcir::write(&instance.gates, formula, blocks, &names, budget)?,
            _ => dimacs().counting(budget)?,
        });
    }
    let bdds = Bdds::new(property.width(), Room::All, budget)?;
    let prefixes = Prefixes::new(&bdds, property.inputs, problem.bound)?;
    let automaton = match what {
        Export::PrefixDfa => prefixes.automaton()?,
        Export::RelaxedBuchi => {
            prefixes.relax(&paper_automata::nondeterministic_buchi(problem, &bdds)?)?
        }
        Export::RelaxedCoBuchi => prefixes.relax(
            &paper_automata::universal_co_buchi(problem, &bdds)?.with_marks_on_states(&bdds)?,
        )?,
        Export::RelaxedParity => prefixes.relax(&paper_automata::deterministic(problem, &bdds)?)?,
        _ => prefixes.relax(&paper_automata::given(problem, &bdds)?)?,
    };
    let named = if what == Export::PrefixDfa { automaton.states.len() } else { 0 };
    let name = |state: usize| prefixes.dfa.name(state, |code| assignment::letter(spec, code));
    // The prefix automaton reads only inputs, so it asks nothing of any kind of machine.
    let semantics = if what == Export::PrefixDfa { Semantics::Mealy } else { spec.semantics };
    Ok(hoa::write::automaton(
        &bdds,
        &automaton,
        (&spec.signals, semantics),
        &Vec::from_iter((0..named).map(name)),
    )?)
}
