//! A few states that read the timers, found by a search that does not depend on the bound.
//!
//! Each timer becomes a further input, which says that its condition will hold for ever, and which comes
//! sooner or later if it does. A machine for that is joined with real timers. It is far plainer than the
//! game's strategy, which makes use of every step of every counter.

use crate::budget::Halt;
use crate::check::model;
use crate::error::Result;
use crate::logic::aig::{Aig, Lit, Node};
use crate::logic::circuit::Circuit;
use crate::logic::latches::count_up;
use crate::logic::{width_for, Algebra};
use crate::ltl::{Formula, Ltl, Op};
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::Task;
use crate::solvers::bounded_size::search::Ladder;
use crate::spec::atoms::Atoms;
use crate::spec::property::Property;
use crate::spec::requirement::under;

const MOST_STATES: usize = 6;
/// The words of this bound guide the search.
const GUIDING_BOUND: usize = 2;

/// What is asked of the machine, with conditions over the variables of `gates`.
pub struct Watch<'a> {
    pub gates: &'a Aig,
    pub timers: &'a [Lit],
    /// While the timers are right, and whatever they are.
    pub wanted: &'a Property,
    pub kept: &'a Property,
}

impl Watch<'_> {
    /// A machine that satisfies `aim`, which is the same demand with the timers' alarm.
    pub fn machine(&self, task: &Task, aim: &Property) -> Result<Controller> {
        if [self.wanted, self.kept].iter().any(|part| part.width() > part.signals()) {
            return Err(Halt::Inapplicable.into());
        }
        let property = self.told();
        let problem = task.problem.with_just(property).at_bound(GUIDING_BOUND);
        let found = Ladder::on_two_inputs()
            .climb(&task.for_problem(problem.on_all_inputs()), MOST_STATES + 1)?;
        let graph = found.controller().graph(usize::MAX, &task.budget)?;
        for is_thrifty in [true, false] {
            let machine = Controller::Circuit(self.joined(&graph, task.problem.bound, is_thrifty));
            if let (None, Controller::Circuit(circuit)) =
                (model::violation(aim, &machine, &task.budget)?, machine)
            {
                return Ok(Controller::listed(circuit, &task.budget)?);
            }
        }
        Err(Halt::NothingFound.into())
    }

    /// The demand with an input for each timer, after the other inputs.
    fn told(&self) -> Property {
        let (inputs, count, mut ltl) = (self.wanted.inputs, self.timers.len(), Ltl::default());
        let shift = |signal: usize| if signal < inputs { signal } else { signal + count };
        let [wanted, kept] =
            [self.wanted, self.kept].map(|part| ltl.import(&part.ltl, &part.roots[..1], shift)[0]);
        let (mut given, mut right) = (Vec::new(), Vec::new());
        for (at, &timer) in self.timers.iter().enumerate() {
            let (holds, told) =
                (formula(&mut ltl, self.gates, timer), ltl.literal(inputs + at, true));
            let (lasts, comes) = (ltl.add(Op::Globally(holds)), ltl.add(Op::Implies(holds, told)));
            let [now, ever, soon] =
                [Op::Implies(told, holds), Op::Implies(told, lasts), Op::Finally(comes)]
                    .map(|op| ltl.add(op));
            given.extend([now, soon].map(|body| ltl.add(Op::Globally(body))));
            right.push(ltl.add(Op::Globally(ever)));
        }
        let (given, right) = (ltl.and(given), ltl.and(right));
        let wanted = under(&mut ltl, right, wanted);
        let both = ltl.and([kept, wanted]);
        let root = under(&mut ltl, given, both);
        Property::new(Atoms::plain(inputs + count, self.wanted.outputs), ltl, root)
    }

    /// `graph` with timers for its last inputs. A thrifty timer runs only among the states that read it.
    fn joined(&self, graph: &Graph, bound: usize, is_thrifty: bool) -> Circuit {
        let (inputs, mut aig) = (self.wanted.inputs, Aig::default());
        let mut letter = aig.fresh(inputs);
        let holds = self.gates.translate(&mut aig, self.timers, |input| letter[input]);
        let state = aig.fresh(width_for(graph.states.len()));
        let mut counted = Vec::new();
        for holds in &holds {
            let counter = aig.fresh(width_for(bound));
            let (is_full, more) = count_up(&mut aig, &counter, bound - 1);
            letter.push(aig.and(holds, &is_full));
            counted.push(more);
        }
        let reads = |state: usize, timer: usize| {
            !is_thrifty
                || graph.states[state].iter().any(|edge| edge.guard.tested().get(inputs + timer))
        };
        let mut columns =
            [graph.outputs, state.len(), holds.len()].map(|width| vec![Lit::FALSE; width]);
        for (from, edges) in graph.states.iter().enumerate() {
            for edge in edges {
                let (here, guard) =
                    (aig.spells(&state, from), edge.guard.evaluate(&mut aig, &letter));
                let taken = aig.and(&here, &guard);
                let is_set = |column: usize, at: usize| match column {
                    0 => edge.output.get(at),
                    1 => edge.target >> at & 1 == 1,
                    _ => reads(from, at) && reads(edge.target, at),
                };
                for (column, bits) in columns.iter_mut().enumerate() {
                    let set = bits.iter_mut().enumerate().filter(|bit| is_set(column, bit.0));
                    set.for_each(|(_, bit)| *bit = aig.or(bit, &taken));
                }
            }
        }
        let [outputs, mut next, running] = columns;
        for ((holds, runs), more) in holds.iter().zip(running).zip(counted) {
            let counts = aig.and(holds, &runs);
            next.extend(more.iter().map(|bit| aig.and(&counts, bit)));
        }
        Circuit::new(&aig, inputs, &next, &outputs)
    }
}

/// A gate over the signals as a formula.
fn formula(ltl: &mut Ltl, gates: &Aig, gate: Lit) -> Formula {
    let mut formulas = vec![Formula::FALSE; gates.nodes().len()];
    let signed = |ltl: &mut Ltl, formulas: &[Formula], lit: Lit| match lit.is_positive() {
        true => formulas[lit.node()],
        false => ltl.add(Op::Not(formulas[lit.node()])),
    };
    let mut cone = gates.cone([gate]);
    cone.sort_unstable();
    for node in cone {
        formulas[node] = match gates.nodes()[node] {
            Node::Variable(signal) => ltl.literal(signal as usize, true),
            Node::And(a, b) => {
                let operands = [a, b].map(|operand| signed(ltl, &formulas, operand));
                ltl.and(operands)
            }
            _ => Formula::FALSE,
        };
    }
    signed(ltl, &formulas, gate)
}
