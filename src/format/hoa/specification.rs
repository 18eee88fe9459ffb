//! An automaton in extended HOA as a specification.

use super::parser::parse;
use super::split::Turns;
use crate::automata::{alternating, Edge, Stored};
use crate::budget::{Budget, Halt};
use crate::diagnostic::Notes;
use crate::error::{Error, Result, Source};
use crate::format::names::Index;
use crate::format::partition::declare;
use crate::logic::aig::Aig;
use crate::logic::bdd::{Bdds, Room};
use crate::ltl::Ltl;
use crate::spec::{Body, Semantics, Spec};

/// The lists of inputs and outputs stand in for `controllable-AP` where a file has none.
pub fn read(
    source: Source<'_>,
    inputs: Option<&[String]>,
    outputs: Option<&[String]>,
    budget: &Budget,
) -> Result<Spec> {
    let mut notes = Notes::default();
    let mut parsed = parse(source, 0, &mut notes, budget)?;
    let names: Vec<String> =
        parsed.propositions.iter().map(|proposition| proposition.0.clone()).collect();
    let signals = match (&parsed.controllable, inputs.or(outputs)) {
        (Some(controllable), None) => {
            let outputs: Vec<String> = controllable.iter().map(|at| names[at].clone()).collect();
            declare(&names, None, Some(&outputs), &mut Notes::default())?
        }
        (Some(_), Some(_)) => {
            return Err(Error::input(format!(
                "{} names its outputs in `controllable-AP`",
                source.name
            ))
            .help("leave out --ins and --outs"));
        }
        (None, None) if !names.is_empty() => {
            return Err(Error::input(format!(
                "{} has no `controllable-AP`, so nothing says which signals are outputs",
                source.name
            ))
            .help("add that header item, or give --ins or --outs"));
        }
        (None, _) => declare(&names, inputs, outputs, &mut notes)?,
    };
    let index = Index::new(&signals);
    let number = |(name, span): &(String, _)| {
        index.find(name).ok_or_else(|| index.unknown(source, Clone::clone(span), name))
    };
    let numbers: Vec<usize> = parsed.propositions.iter().map(number).collect::<Result<_>>()?;
    let mut is_moore = parsed.moore == Some(true) || parsed.is_for_moore;
    if let Some(turns) = Turns::of(source, &parsed)? {
        turns.admit_game(
            source,
            &parsed,
            |at| numbers[at] >= signals.inputs,
            &mut notes,
            budget,
        )?;
        turns.join(&mut parsed.stored, budget)?;
        is_moore |= turns.controller_starts;
    }
    let (mut labels, Stored { labels: theirs, automaton }) = (Aig::default(), &parsed.stored);
    let variables = labels.fresh(signals.names.len());
    let automaton = automaton
        .relabel(theirs.translate(&mut labels, &automaton.labels(), |at| variables[numbers[at]]));
    let mut stored = Stored { labels, automaton };
    if parsed.moore.is_some() {
        stored = complement(&stored, budget)?;
        notes.push("the file has `synt-moore`, so its automaton is taken to accept the bad words; if it accepts the good ones, remove that item and give --semantics".to_string());
    }
    let semantics = if is_moore { Semantics::Moore } else { Semantics::Mealy };
    let spec = Spec::new(signals, semantics, Ltl::default(), Body::Automaton(stored), notes);
    Ok(Spec { title: parsed.name, ..spec })
}

fn complement(stored: &Stored, budget: &Budget) -> Result<Stored, Halt> {
    let bdds = Bdds::new(stored.labels.variables().len(), Room::All, budget)?;
    let mut dual = alternating::dual(&bdds, &stored.load(&bdds)?)?;
    // The exports write HOA, which has one set of marks for all the moves of an edge.
    let is_mixed = |edge: &Edge<_>| edge.moves.iter().any(|m| m.marks != edge.moves[0].marks);
    if dual.states.iter().flatten().any(is_mixed) {
        dual = dual.with_marks_on_states(&bdds)?;
    }
    let mut labels = Aig::default();
    let variables = labels.fresh(bdds.variables().len());
    let automaton = dual.relabel(bdds.translate(&mut labels, &dual.labels(), &variables)?);
    Ok(Stored { labels, automaton })
}
