//! Handing the quantified formula to a QDIMACS solver of the user's choice.

use crate::budget::Budget;
use crate::check::judge::Judgement;
use crate::encode::paper::Instance;
use crate::error::{shorten, Error, Result};
use crate::logic::dimacs::{Dimacs, Reply};
use crate::machine::Controller;
use crate::run::{Decision, Task};
use std::io::{Read, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

pub fn decide(task: &Task, instance: &mut Instance, command: &str) -> Result<Decision> {
    let matrix = instance.matrix();
    let formula =
        Dimacs::new(&instance.gates, matrix, &[&instance.machine.variables, &instance.universal()]);
    let solve =
        |units: &[i32]| run(command, &formula.quantified(units, &task.budget)?, &task.budget);
    task.announce("waiting for the QBF solver");
    let Some(mut certificate) = solve(&[])? else { return Ok(Decision::Impossible(Vec::new())) };
    // A solver that prints no certificate, or part of one, is asked again for one variable at a time.
    let (variables, mut fixed) = (instance.machine.variables.len() as i32, Vec::new());
    loop {
        let values: Vec<bool> =
            (1..=variables).map(|v| fixed.contains(&v) || certificate.contains(&v)).collect();
        if let Judgement::Passed(machine) =
            task.judge().judge(Controller::Graph(instance.machine.graph(&values)), 1)?
        {
            return Ok(Decision::Found(machine));
        }
        let variable = fixed.len() as i32 + 1;
        if variable > variables {
            return Err(Error::io(format!(
                "`{command}` called the formula true, but its machine loses a word"
            )));
        }
        fixed.push(-variable);
        match solve(&fixed)? {
            Some(newer) => certificate = newer,
            None => fixed[variable as usize - 1] = variable,
        }
    }
}

/// Ends the solver however the wait for it ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The literals of the solver's certificate, or `None` if it calls the formula false.
fn run(command: &str, formula: &str, budget: &Budget) -> Result<Option<Vec<i32>>> {
    let words = shlex::split(command).filter(|words| !words.is_empty());
    let words = words.ok_or_else(|| Error::input(format!("`{command}` is not a command line")))?;
    let failed = |error: std::io::Error| {
        Error::io(format!("cannot run the QBF solver `{}`: {error}", words[0]))
    };
    let mut input = tempfile::Builder::new().suffix(".qdimacs").tempfile().map_err(failed)?;
    input.write_all(formula.as_bytes()).map_err(failed)?;
    let mut output = tempfile::tempfile().map_err(failed)?;
    let mut solver = Command::new(&words[0]);
    solver.args(&words[1..]).arg(input.path()).stdin(Stdio::null());
    solver.stdout(output.try_clone().map_err(failed)?).stderr(output.try_clone().map_err(failed)?);
    let mut running = Running(solver.spawn().map_err(failed)?);
    let status = loop {
        let status = running.0.try_wait().map_err(failed)?;
        budget.poll()?;
        match status {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(2)),
        }
    };
    let mut bytes = Vec::new();
    output.rewind().and_then(|()| output.read_to_end(&mut bytes)).map_err(failed)?;
    let text = String::from_utf8_lossy(&bytes);
    let reply = Reply::read(&text);
    match (reply.is_true, status.code()) {
(Some(false), Some(0 | 20)) | (None, Some(20)) => Ok(None),
        (Some(true), Some(0 | 10)) | (None, Some(10)) => Ok(Some(reply.literals)),
        _ => Err(Error::io(format!("the QBF solver `{}` gave no answer ({status}): {}", words[0], shorten(text.trim(), 200)))
            .help("it is given the formula's file as its last argument, and must exit with 10 or 20 or print `s cnf 1` or `s cnf 0`")),
    }
}
