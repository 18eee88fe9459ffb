//! A machine whose transitions and outputs are variables of the SAT solver.

use super::obligations::Obligations;
use super::recurrence::Recurrent;
use super::rows::Rows;
use super::unrolling;
use crate::budget::{Budget, Halt};
use crate::encode::transducer::first_of;
use crate::lasso::Word;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::sat::Sat;
use crate::machine::environment::Environment;
use crate::machine::graph::Graph;
use crate::machine::partial::{Move, Partial};
use crate::spec::problem::Problem;
use crate::spec::property::Property;

/// Up to this many inputs all letters get their variables at once, so that all help to order states.
const MOST_INPUTS_LISTED: usize = 4;

/// Up to this many latches of the past have their values listed, which propagates better than unrolling.
const MOST_LATCHES_LISTED: usize = 2;

/// Renaming states changes nothing, so the solver need only try machines numbered in one way.
#[derive(Clone, PartialEq, Eq)]
pub enum Numbering {
    /// Along the transitions on a letter, which should be the one that matters most.
    Along(Bits),
    /// By outputs, which suits a machine that has to share its states out among many outputs.
    ByOutputs,
    /// Along the letter without any input, among machines whose states read just two inputs each.
    TwoInputs,
}

pub struct Sketch {
    machine: Rows,
    inputs: usize,
    /// One bit for each state.
    start: Vec<Lit>,
    property: Obligations,
    hard: Option<Obligations>,
    words: Vec<Word<u32>>,
    /// Each with the numbers of the letters that it shows.
    environments: Vec<(Environment, Vec<u32>)>,
}

fn is_unrolled(property: &Property) -> bool {
    // Unrolling has to go through all values of a monitor too.
    property.lowered.past.circuit.latches()
        > MOST_LATCHES_LISTED + property.lowered.settling.monitored
}

fn holds(
    known: &mut Obligations,
    machine: &mut Rows,
    start: &[Lit],
    word: &Word,
    budget: &Budget,
) -> Result<Lit, Halt> {
    if is_unrolled(&known.property) {
        return unrolling::on_word(&known.property, machine, start, word, budget);
    }
    let word = machine.word(word);
    known.at_start(machine, start, &word, budget)
}

impl Sketch {
    /// `distinct` are points of the run that must be in different states, at most `states` of them.
    pub fn new(
        problem: &Problem,
        states: usize,
        numbering: &Numbering,
        distinct: &[Recurrent],
        budget: &Budget,
    ) -> Result<Sketch, Halt> {
        budget.reserve((states as u64).pow(3) * 50)?;
        let property = &problem.property;
        let signals = problem.mentioned();
        let mentioned: Vec<bool> =
            (property.inputs..property.signals()).map(|signal| signals.get(signal)).collect();
        let mut machine =
            Rows::new(states, mentioned, property.atoms().output_alphabet(), problem.semantics);
        let sat = &mut machine.sat;
        let start = if distinct.is_empty() { first_of(sat, states) } else { sat.one_hot(states) };
        let mut sketch = Sketch {
            machine,
            inputs: property.inputs,
            start,
            property: Obligations::new(property),
            hard: problem.everywhere().map(Obligations::new),
            words: Vec::new(),
            environments: Vec::new(),
        };
        let mut inputs: Vec<usize> = signals
            .iter()
            .filter(|&signal| signal < property.inputs)
            .take(MOST_INPUTS_LISTED)
            .collect();
        match numbering {
            Numbering::Along(leading) => _ = sketch.machine.letter(leading),
            Numbering::TwoInputs => {
                let read: Vec<usize> =
                    signals.iter().filter(|&signal| signal < property.inputs).collect();
                sketch.machine.narrow_to(&read);
                sketch.machine.letter(&Bits::default());
                inputs.clear();
            }
            Numbering::ByOutputs => {}
        }
        (0..1 << inputs.len())
            .rev()
            .for_each(|code| _ = sketch.machine.letter(&Bits::spread(code, &inputs)));
        for (state, point) in distinct.iter().enumerate() {
            let word = sketch.machine.word(&point.word);
            let owed = point.terms.iter().map(|&term| {
                Ok(sketch.property.holds(&mut sketch.machine, term, &word, budget)?[state])
            });
            let owed: Vec<Lit> = owed.collect::<Result<_, Halt>>()?;
            let met = point.gates.translate(sketch.sat(), &[point.condition], |at| owed[at]);
            sketch.sat().clause(&met);
        }
        match numbering {
            Numbering::ByOutputs => sketch.machine.order_outputs(distinct.len().max(1)),
            _ => sketch.machine.order_states(distinct.len().max(1)),
        }
        Ok(sketch)
    }

    pub fn states(&self) -> usize {
        self.machine.states
    }

    pub fn sat(&mut self) -> &mut Sat {
        &mut self.machine.sat
    }

    /// A condition that implies that the machine satisfies the property on `word`, and that can be
    /// made true for every machine that does.
    pub fn wins(&mut self, word: &Word, budget: &Budget) -> Result<Lit, Halt> {
        self.words.push(self.machine.word(word));
        holds(&mut self.property, &mut self.machine, &self.start, word, budget)
    }

    /// Requires the hard formulas on a word.
    pub fn require_hard(&mut self, word: &Word, budget: &Budget) -> Result<(), Halt> {
        self.words.push(self.machine.word(word));
        if let Some(hard) = &mut self.hard {
            let kept = holds(hard, &mut self.machine, &self.start, word, budget)?;
            self.machine.sat.clause(&[kept]);
        }
        Ok(())
    }

    /// Requires the property on the trace with an environment.
    pub fn withstand(&mut self, environment: &Environment, budget: &Budget) -> Result<(), Halt> {
        let shown: Vec<u32> =
            environment.shows.iter().map(|letter| self.machine.letter(letter)).collect();
        let (property, machine) = (&self.property.property, &mut self.machine);
        let holds = match is_unrolled(property) {
            true => vec![
                unrolling::against(property, machine, &self.start, environment, budget)?;
                self.start.len()
            ]
            .into(),
            false => self.property.against(machine, environment, &shown, budget)?,
        };
        for (&first, &holds) in self.start.iter().zip(holds.iter()) {
            self.machine.sat.clause(&[!first, holds]);
        }
        self.environments.push((environment.clone(), shown));
        Ok(())
    }

    /// The machine of the solver's model. Only moves that some word or environment makes are taken from it.
    pub fn machine(&self, budget: &Budget) -> Result<Graph, Halt> {
        let Rows { sat, states, letters, rows, mentioned, narrow, .. } = &self.machine;
        if !narrow.is_empty() {
            let states = narrow.iter().map(|state| state.edges(sat)).collect();
            return Ok(Graph { inputs: self.inputs, outputs: mentioned.len(), states }.tidy());
        }
        let which = |bits: &[Lit]| {
            bits.iter().position(|&bit| sat.value(bit)).expect("one state bit is set")
        };
        let mut partial = Partial {
            letters: letters.to_vec(),
            start: which(&self.start),
            states: vec![Vec::new(); *states],
            ..Partial::default()
        };
        let (start, mut targets) = (partial.start, vec![None; states * letters.len()]);
        let values = |bits: &[Lit]| Bits::from_bools(bits.iter().map(|&bit| sat.value(bit)));
        let mut take = |state: usize, letter: u32| {
            *targets[letter as usize * states + state].get_or_insert_with(|| {
                let row = &rows[letter as usize][state];
                let (output, target) =
                    (partial.outputs.add(values(&row.outputs)) as u32, which(&row.next));
                partial.states[state].push(Move { letter, output, target: target as u32 });
                target
            })
        };
        for word in &self.words {
            let steps = 0..word.shape().stem + states * word.shape().period;
            steps.fold(start, |state, time| take(state, *word.at(time)));
        }
        for (environment, shown) in &self.environments {
            (0..states * environment.states()).fold((0, start), |(theirs, ours), _| {
                let (letter, next) = (shown[theirs], take(ours, shown[theirs]));
                let seen = self.machine.label(next).unwrap_or(&rows[letter as usize][ours].outputs);
                (environment.next(theirs, &values(seen)), next)
            });
        }
        partial.complete(self.inputs, mentioned.len(), budget)
    }
}
