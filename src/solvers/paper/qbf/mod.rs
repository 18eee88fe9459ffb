//! The paper's quantified Boolean formula: some machine, for all input lassos and traces.

mod outside;

use crate::encode::paper::Instance;
use crate::error::Result;
use crate::logic::aig::Lit;
use crate::logic::sat::Sat;
use crate::machine::Controller;
use crate::run::{Decision, Task};

pub fn decide(task: &Task, states: usize, solver: Option<&str>) -> Result<Decision> {
    let problem = &task.problem;
    task.announce("building the quantified formula");
    let mut instance =
        Instance::new(&problem.property, problem.semantics, states, problem.bound, &task.budget)?;
    let matrix = instance.matrix();
    let (exists, forall) = (instance.machine.variables.len(), instance.universal().len());
    task.measure(
        "qbf",
        [("gates", instance.gates_of(matrix)), ("existential", exists), ("universal", forall)],
    );
    match solver {
        Some(command) => outside::decide(task, &mut instance, command),
        None => by_expansion(task, &mut instance),
    }
}

/// Counterexample-guided expansion of the universal block.
///
/// A generic solver would put constants for all universal variables, and so rule out only machines
/// with that very trace. Here only the lasso becomes constant, and the trace variables are replaced
/// by their definitions, which rules out every machine that loses the word.
fn by_expansion(task: &Task, instance: &mut Instance) -> Result<Decision> {
    let matrix = instance.matrix();
    let (mut guesser, mut refuter) =
        (instance.machine.solver(), Sat::with_gates(instance.gates.clone()));
    refuter.clause(&[!matrix]);
    let machine = &instance.machine.variables;
    for expansions in 0.. {
        task.announce(format!("solving the quantified formula, expanded on {expansions} lassos"));
        task.count_round("qbf");
        task.measure("qbf", guesser.size());
        if !guesser.solve(&[], &task.budget)? {
            break;
        }
        let values = guesser.evaluate(machine);
        let guess: Vec<Lit> =
            machine.iter().zip(&values).map(|(variable, &value)| variable.signed(value)).collect();
        if !refuter.solve(&guess, &task.budget)? {
            return task.confirm(Controller::Graph(instance.machine.graph(&values)));
        }
        let wins =
            instance.satisfied_on(&mut guesser, machine, &refuter.evaluate(&instance.lasso()));
        guesser.clause(&[wins]);
    }
    Ok(Decision::Impossible(Vec::new()))
}
