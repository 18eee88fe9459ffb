//! A controller in HOA, as ltlsynt and Strix print it: each label fixes inputs and outputs together.

use super::parser::{parse, Parsed};
use super::split::Turns;
use crate::automata::acceptance::Acceptance;
use crate::budget::{Budget, Halt};
use crate::diagnostic::Notes;
use crate::error::{name_list, Error, Result, Source, Span};
use crate::format::names::{respell, Index};
use crate::limits;
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::{Bits, Cube};
use crate::logic::cover::Covers;
use crate::logic::table::Table;
use crate::machine::graph::{Edge, Graph};
use crate::spec::signals::{true_names, Signals};
use rustc_hash::FxHashMap;

/// Reads the text from `start`. `needed` says which outputs the machine must have.
pub fn read(
    source: Source<'_>,
    start: usize,
    signals: &Signals,
    needed: impl Fn(usize) -> bool,
    notes: &mut Notes,
    budget: &Budget,
) -> Result<Graph> {
    let mut parsed = parse(source, start, notes, budget)?;
    if let Some(turns) = Turns::of(source, &parsed)? {
        turns.join(&mut parsed.stored, budget)?;
    }
    let mut names: Vec<&str> = parsed.propositions.iter().map(|named| named.0.as_str()).collect();
    respell([(&mut names, &signals.names)], notes);
    let names: Vec<String> = names.into_iter().map(str::to_string).collect();
    parsed.propositions.iter_mut().zip(names).for_each(|(named, name)| named.0 = name);
    let automaton = &parsed.stored.automaton;
    if automaton.start.len() != 1
        || automaton.alternates()
        || automaton.acceptance != Acceptance::Constant(true)
    {
        return Err(Error::input(format!("{} is an automaton, not a machine", source.name)).help(
            "a machine has one start state, one target on each edge, and `Acceptance: 0 t`",
        ));
    }
    let roles = Roles::new(source, &parsed, signals, needed, notes)?;
    let room = Room::Trial((1 << 18) + 16 * parsed.stored.labels.nodes().len());
    let bdds = Bdds::new(roles.outputs + signals.inputs, room, budget)?;
    let mut reader = Reader {
        source,
        signals,
        bdds: &bdds,
        covers: Covers::new(&bdds),
        roles,
        free: Bits::default(),
        undecided: None,
        memo: FxHashMap::default(),
    };
    let graph = reader.graph(&parsed).map_err(|error| match error.halt() {
        Some(Halt::Full) => Error::input(format!(
            "the labels of a state in {} stand for more than the limit of {} cases",
            source.name,
            limits::STATE_CUBES
        ))
        .help("give the machine in AIGER, which needs no cases"),
        _ => error,
    })?;
    if !reader.free.is_empty() {
        notes.push(format!(
            "some edges leave {} free; taken as false there",
            name_list(&true_names(signals.outputs(), &reader.free))
        ));
    }
    notes.extend(reader.undecided.map(|state| {
        format!("the machine has several successors for one input, first in state {state}; one is taken, and the result holds for that choice")
    }));
    Ok(graph)
}

/// The BDD variable of each proposition: the specification's outputs, the machine's other outputs,
/// then the inputs. With outputs first, the least model of a label has the fewest true outputs.
struct Roles {
    variables: Vec<Option<usize>>,
    outputs: usize,
    /// The outputs of the specification that the machine has.
    present: Bits,
}

impl Roles {
    fn new(
        source: Source<'_>,
        parsed: &Parsed,
        signals: &Signals,
        needed: impl Fn(usize) -> bool,
        notes: &mut Notes,
    ) -> Result<Roles> {
        let (index, propositions) = (Index::new(signals), &parsed.propositions);
        let is_output = |at: usize| match &parsed.controllable {
            Some(controllable) => controllable.get(at),
            None => index.find(&propositions[at].0).is_some_and(|signal| signal >= signals.inputs),
        };
        let named: Vec<Option<&str>> = (0..propositions.len())
            .map(|at| is_output(at).then_some(propositions[at].0.as_str()))
            .collect();
        let used: Bits =
            parsed.stored.labels.support(parsed.stored.automaton.labels()).into_iter().collect();
        for (at, (name, span)) in propositions.iter().enumerate().filter(|&(at, _)| !is_output(at))
        {
            match index.find(name) {
                None if used.get(at) => return Err(index.unknown(source, span.clone(), name)),
                Some(signal) if signal >= signals.inputs => {
                    return Err(source.error(span.clone(), format!("`{name}` is an input of the machine but an output of the specification")));
                }
                _ => {}
            }
        }
        let matched = index.match_outputs(&named, (needed, true), notes)?;
        let (mut variables, mut outputs) = (vec![None; propositions.len()], matched.len());
        matched
            .iter()
            .enumerate()
            .for_each(|(output, at)| at.iter().for_each(|&at| variables[at] = Some(output)));
        for (variable, _) in variables
            .iter_mut()
            .zip(&named)
            .filter(|(variable, name)| name.is_some() && variable.is_none())
        {
            *variable = Some(outputs);
            outputs += 1;
        }
        for (variable, (name, _)) in variables.iter_mut().zip(propositions) {
            *variable = variable.or_else(|| Some(outputs + index.find(name)?));
        }
        Ok(Roles {
            variables,
            outputs,
            present: Bits::from_bools(matched.iter().map(Option::is_some)),
        })
    }
}

/// The inputs that a label admits, and the output for each cube of them.
type Cases = (Bdd, Vec<(Cube, Bits)>);

struct Reader<'a> {
    source: Source<'a>,
    signals: &'a Signals,
    bdds: &'a Bdds,
    covers: Covers<'a>,
    roles: Roles,
    /// The outputs that some edge leaves free.
    free: Bits,
    /// The file's number of the first state that has several successors for one input.
    undecided: Option<usize>,
    memo: FxHashMap<Bdd, Cases>,
}

impl Reader<'_> {
    fn graph(&mut self, parsed: &Parsed) -> Result<Graph> {
        let (bdds, automaton) = (self.bdds, &parsed.stored.automaton);
        let variable = |at: usize| {
            self.roles.variables[at].map_or(bdds.constant(false), |v| bdds.variables()[v].clone())
        };
        let automaton = automaton.relabel(bdds.compute(|algebra| {
            parsed.stored.labels.translate(algebra, &automaton.labels(), variable)
        })?);
        let (mut order, mut states) = (Table::starting_with(automaton.start[0][0]), Vec::new());
        while let Some(&state) = order.get(states.len()) {
            let (mut targets, mut labels) = (Table::default(), Vec::new());
            for edge in &automaton.states[state] {
                let at = targets.add(edge.moves[0].target);
                labels.resize(targets.len(), bdds.constant(false));
                labels[at] = bdds.or(&labels[at], &edge.label)?;
            }
            if self.overlap(&labels)? {
                self.undecided.get_or_insert(parsed.states[state].0);
                self.decide(&mut labels)?;
            }
            let (mut edges, mut covered) = (Vec::new(), bdds.constant(false));
            for (&target, label) in targets.iter().zip(&labels) {
                let (inputs, cases) = self.cases(label)?;
                covered = bdds.or(&covered, &inputs)?;
                edges.extend(cases.into_iter().map(|(guard, output)| Edge {
                    guard,
                    output,
                    target: order.add(target),
                }));
            }
            self.refuse_missing(&bdds.not(&covered), &parsed.states[state])?;
            states.push(edges);
        }
        Ok(Graph { inputs: self.signals.inputs, outputs: self.signals.outputs().len(), states })
    }

    /// Whether two of `labels` admit the same input.
    fn overlap(&mut self, labels: &[Bdd]) -> Result<bool, Halt> {
        let (mut covered, mut overlap) = (self.bdds.constant(false), false);
        for label in labels {
            let inputs = self.cases(label)?.0;
            overlap |= self.bdds.meets(&covered, &inputs)?;
            covered = self.bdds.or(&covered, &inputs)?;
        }
        Ok(overlap)
    }

    /// Leaves each input to one label: the first that allows the least output. Choosing the output
    /// before the successor keeps a Moore machine one.
    fn decide(&self, labels: &mut [Bdd]) -> Result<(), Halt> {
        let (bdds, mut chosen) = (self.bdds, self.bdds.constant(false));
        let mut open = labels.iter().try_fold(chosen.clone(), |all, label| bdds.or(&all, label))?;
        while let Some(model) = bdds.least(&open) {
            let cube = self.output_cube(&model)?;
            let guard = bdds.restrict(&open, &cube)?;
            chosen = bdds.or(&chosen, &bdds.and(&guard, &cube)?)?;
            open = bdds.and_not(&open, &guard)?;
        }
        for label in labels {
            *label = bdds.and(label, &chosen)?;
            chosen = bdds.and_not(&chosen, label)?;
        }
        Ok(())
    }

    fn output_cube(&self, model: &Bits) -> Result<Bdd, Halt> {
        self.bdds.cube((0..self.roles.outputs).map(|output| (output, model.get(output))))
    }

    /// Fails if there are any `inputs` that a state has no edge for, naming one.
    fn refuse_missing(&self, inputs: &Bdd, (number, span): &(usize, Span)) -> Result<()> {
        let Some(model) = self.bdds.least(inputs) else { return Ok(()) };
        let letter = true_names(
            self.signals.inputs(),
            &model.iter().map(|variable| variable - self.roles.outputs).collect(),
        );
        let message =
            format!("state {number} has no edge when the true inputs are {}", name_list(&letter));
        Err(self
            .source
            .error(span.clone(), message)
            .help("a machine has a next state for each input"))
    }

    fn cases(&mut self, label: &Bdd) -> Result<Cases, Halt> {
        if let Some(known) = self.memo.get(label) {
            return Ok(known.clone());
        }
        let (bdds, outputs, shown) = (self.bdds, self.roles.outputs, self.signals.outputs().len());
        let (mut open, mut inputs, mut cases) = (label.clone(), bdds.constant(false), Vec::new());
        while let Some(model) = bdds.least(&open) {
            let cube = self.output_cube(&model)?;
            let guard = bdds.restrict(&open, &cube)?;
            let others = bdds.and_not(&bdds.and(&open, &guard)?, &cube)?;
            for output in self.roles.present.minus(&model).minus(&self.free).iter() {
                self.free.set(output, bdds.meets(&others, &bdds.variables()[output])?);
            }
            let output: Bits = model.iter().filter(|&variable| variable < shown).collect();
            for cube in self.covers.cubes(&guard, limits::STATE_CUBES - cases.len())? {
                cases.push((
                    cube.literals().map(|(variable, value)| (variable - outputs, value)).collect(),
                    output.clone(),
                ));
            }
            (open, inputs) = (bdds.and_not(&open, &guard)?, bdds.or(&inputs, &guard)?);
        }
        Ok(self.memo.entry(label.clone()).or_insert((inputs, cases)).clone())
    }
}
