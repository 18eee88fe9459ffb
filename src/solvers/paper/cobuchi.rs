//! Bounded synthesis (Finkbeiner and Schewe) on the relaxed universal co-Büchi automaton.
//!
//! The solver annotates each pair of an automaton state and a machine state with whether it is
//! reached, and with a count that grows on rejecting moves and so shows that there are finitely many.

use super::automata;
use crate::automata::buchi::components;
use crate::automata::relaxed::Prefixes;
use crate::encode::table::MachineTable;
use crate::error::Result;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::{Bdds, Room};
use crate::machine::Controller;
use crate::run::{Decision, Task};

pub fn decide(task: &Task, states: usize) -> Result<Decision> {
    let (problem, property) = (&task.problem, &task.problem.property);
    task.announce("building the relaxed co-Büchi automaton");
    let bdds = Bdds::new(property.width(), Room::All, &task.budget)?;
    let prefixes = Prefixes::new(&bdds, property.inputs, problem.bound)?;
    let automaton = prefixes.relax(&automata::universal_co_buchi(problem, &bdds)?)?;
    task.budget.reserve(
        (automaton.states.len() * prefixes.letters.len() * states * states) as u64 * 100,
    )?;
    let table = MachineTable::new(
        &mut Aig::default(),
        (property.inputs, property.outputs),
        problem.semantics,
        states,
    );
    let mut sat = table.solver();

    // Counting is needed only inside a component, and no further than it has rejecting pairs.
    let component = components(&automaton);
    let mut limit = vec![0; component.len()];
    for (from, edges) in automaton.states.iter().enumerate() {
        let mut moves = edges.iter().flat_map(|edge| &edge.moves);
        if moves.any(|m| !m.marks.is_empty() && component[m.target] == component[from]) {
            limit[component[from]] += states;
        }
    }
    // `counts[q][s][c]`: the pair is reached with a count of at least `c`.
    let counts: Vec<Vec<Vec<Lit>>> =
        component.iter().map(|&c| (0..states).map(|_| sat.fresh(limit[c] + 1)).collect()).collect();
    automaton.start[0].iter().for_each(|&start| sat.clause(&[counts[start][0][0]]));
    for (from, edges) in automaton.states.iter().enumerate() {
        for (letter, cube) in prefixes.letters.iter().enumerate() {
            for edge in edges {
                let outputs = bdds.restrict(&edge.label, cube)?;
                for state in (0..states).filter(|_| !bdds.is_false(&outputs)) {
                    let signals =
                        [vec![Lit::FALSE; property.inputs], table.labels[state][letter].clone()]
                            .concat();
                    let enabled =
                        bdds.translate(&mut sat, std::slice::from_ref(&outputs), &signals)?[0];
                    for (target, &moves) in table.transitions[state][letter].iter().enumerate() {
                        for m in &edge.moves {
                            let (here, there) = (&counts[from][state], &counts[m.target][target]);
                            sat.clause(&[!here[0], !enabled, !moves, there[0]]);
                            let rise = usize::from(!m.marks.is_empty());
                            for count in (1 - rise..here.len())
                                .filter(|_| component[m.target] == component[from])
                            {
                                sat.clause(&[
                                    !here[count],
                                    !enabled,
                                    !moves,
                                    *there.get(count + rise).unwrap_or(&Lit::FALSE),
                                ]);
                            }
                        }
                    }
                }
            }
        }
    }

    task.announce(format!("annotating {} automaton states", automaton.states.len()));
    task.measure("cobuchi", [("automaton_states", automaton.states.len())]);
    task.measure("cobuchi", sat.size());
    if !sat.solve(&[], &task.budget)? {
        return Ok(Decision::Impossible(Vec::new()));
    }
    task.confirm(Controller::Graph(table.graph(&sat.evaluate(&table.variables))))
}
