//! The paper's maximum-model-counting instance, solved exactly.
//!
//! The solver lists the values of the counted variables that any model has. For each, the variables
//! that are only quantified are functions of the machine, so what is left is one condition on the
//! machine. The best machine satisfies the most of these conditions, which is MaxSAT.

use crate::budget::Halt;
use crate::encode::paper::Instance;
use crate::error::Result;
use crate::findings::scope::Size;
use crate::logic::aig::Lit;
use crate::logic::maxsat::{MaxSat, Round};
use crate::logic::sat::Sat;
use crate::machine::Controller;
use crate::run::{Decision, Task};
use num_bigint::BigUint;

pub fn decide(task: &Task, states: usize) -> Result<Decision> {
    maximize(task, states)?;
    let standing = task.standing();
    match standing.best.clone() {
        Some(machine) if standing.meets_target() => Ok(Decision::Found(machine)),
        _ if standing.misses_target() => Ok(Decision::Impossible(Vec::new())),
        _ => Err(Halt::NothingFound.into()),
    }
}

pub fn maximize(task: &Task, states: usize) -> Result<()> {
    let (problem, budget) = (&task.problem, &task.budget);
    task.announce("building the counting instance");
    let mut instance =
        Instance::new(&problem.property, problem.semantics, states, problem.bound, budget)?;
    let (formula, counted) = instance.counting();
    let (machine, lasso) = (&instance.machine.variables, instance.lasso());
    task.measure(
        "maxcount",
        [
            ("gates", instance.gates_of(formula)),
            ("maximized", machine.len()),
            ("counted", counted.len()),
        ],
    );
    let (mut lister, mut sat, mut maxsat) =
        (Sat::with_gates(instance.gates.clone()), instance.machine.solver(), MaxSat::default());
    lister.clause(&[formula]);
    task.measure("maxcount", lister.size());
    let mut words = 0u64;
    while lister.solve(&[], budget)? {
        if words == 0 {
            task.submit(Controller::Graph(instance.machine.graph(&lister.evaluate(machine))))?;
        }
        words += 1;
        task.announce(format!("listing counted assignments: {words}"));
        let wins = instance.satisfied_on(&mut sat, machine, &lister.evaluate(&lasso));
        maxsat.add(&mut sat, wins);
        let another: Vec<Lit> =
            counted.iter().map(|&variable| variable.signed(!lister.value(variable))).collect();
        lister.clause(&another);
    }
    task.announce("maximizing the count");
    loop {
        let most = BigUint::from(words - maxsat.lower_bound);
        task.bound_above(Size::AtMost(states), &most);
        if task.is_settled() {
            return Ok(());
        }
        task.count_round("maxcount");
        let Round::Model { best } = maxsat.round(&mut sat, budget)? else { continue };
        let graph = Controller::Graph(instance.machine.graph(&sat.evaluate(machine)));
        if best {
            return task.confirm_optimum(graph, Size::AtMost(states), &most);
        }
        task.submit(graph)?;
    }
}
