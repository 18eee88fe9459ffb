//! What an engine is asked, and which solver answers.

use super::all_inputs::game::{Player, Solution};
use super::all_inputs::solve;
use super::bounded_size::optimize;
use super::bounded_size::search::{self, Search};
use super::engine::Engine;
use super::paper::{cobuchi, maxcount, parity, qbf};
use super::{any_size, portfolio};
use crate::budget::Halt;
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::machine::Controller;
use crate::run::race::{race, Contender};
use crate::run::{Decision, Task};
use crate::spec::{Body, Spec};

/// What an engine is asked, apart from the problem.
#[derive(Clone, Default)]
pub struct Request {
    pub engine: Engine,
    /// At most this many states.
    pub states: Option<usize>,
    pub verdict_only: bool,
    /// The question is about all inputs.
    pub unbounded: bool,
    /// If it is, and the answer is no: build the environment's machine.
    pub counter_strategy: bool,
    /// A QDIMACS solver for the `qbf` engine.
    pub qbf_solver: Option<String>,
}

impl Request {
    /// Refuses what the engine cannot do, and names one that can.
    pub fn admit(&self, spec: &Spec, optimizing: bool) -> Result<()> {
        use Engine::*;
        let engine = self.engine;
        let refuse = |what: &str, help: &str| {
            Err(Error::unsupported(format!("the `{engine}` engine {what}")).help(help))
        };
        if self.qbf_solver.is_some() && engine != Qbf {
            return refuse("runs no outside solver", "--qbf-solver goes with --engine qbf");
        }
        match (engine, self.states) {
            (Explicit | Symbolic | Gr1, _) if !self.unbounded => {
                return refuse(
                    "solves the game on all inputs",
                    "give --unbounded, or use --engine tree",
                );
            }
            (Explicit | Symbolic | Gr1, None) => {}
            (Tree | Parity | CoBuchi | Qbf | MaxCount | Local | MaxSat | Branch, _)
                if self.unbounded =>
            {
                return refuse(
                    "works on the words of a bound",
                    "with --unbounded use --engine explicit, symbolic or gr1, or search with -n",
                );
            }
            (Explicit | Symbolic | Gr1 | Tree | Parity, Some(_)) => {
                return refuse(
                    "decides for machines of any size and takes no -n",
                    "drop -n, or use --engine search",
                );
            }
            (Portfolio | Tree | Parity, _) | (_, Some(_)) => {}
            (_, None) => {
                return refuse(
                    "needs a bound on the states",
                    "give -n, or use --engine tree for any size",
                )
            }
        }
        match engine {
            CoBuchi | Qbf if optimizing => refuse(
                "decides only whether every word can be won",
                "use --engine maxcount or --engine search with `approx`",
            ),
            Local | MaxSat | Branch if !optimizing => {
                refuse("only serves `approx`", "use --engine search")
            }
            Qbf | MaxCount if matches!(spec.body, Body::Automaton(_)) => refuse(
                "encodes LTL formulas, not automata",
                "use --engine search or --engine cobuchi",
            ),
            _ if !engine.takes_hard_formulas() && !spec.hard.is_empty() => refuse(
                "takes no --hard formulas",
                "use --engine search with -n, or --engine tree without",
            ),
            _ => Ok(()),
        }
    }

    /// Whether a machine wins every word. The request must have been admitted.
    pub fn decide(&self, task: &Task) -> Result<Decision> {
        let task = &task.aiming(self.states.into(), Some(task.problem.total.clone()));
        let decision = match (self.engine, self.states) {
            _ if task.problem.bounded().is_none() => on_all_inputs(task, self),
            (Engine::Parity, _) => parity::decide(task),
            (Engine::Tree, _) => any_size::decide(task, self.verdict_only, Vec::new()),
            (_, None) => portfolio::decide(task, self.verdict_only),
            (Engine::Portfolio, Some(states)) => portfolio::decide_bounded(task, states),
            (Engine::CoBuchi, Some(states)) => cobuchi::decide(task, states),
            (Engine::Qbf, Some(states)) => qbf::decide(task, states, self.qbf_solver.as_deref()),
            (Engine::MaxCount, Some(states)) => maxcount::decide(task, states),
            (_, Some(states)) => search::decide(task, states),
        };
        Ok(task.decided(task.size, decision?))
    }

    /// Posts better machines and tighter bounds until the task is settled. The request must have
    /// been admitted.
    pub fn maximize(&self, task: &Task) -> Result<()> {
        let task = &task.aiming(self.states.into(), task.target.clone());
        match (self.engine, self.states) {
            (Engine::Parity, _) => parity::maximize(task),
            (Engine::Tree, _) => any_size::maximize(task),
            (_, None) => portfolio::maximize(task),
            (Engine::MaxCount, Some(states)) => maxcount::maximize(task, states),
            (engine, Some(states)) => optimize::maximize(task, states, engine),
        }
    }
}

/// Whether a machine is correct on all inputs, for a task made by `Problem::on_all_inputs`.
pub fn on_all_inputs(task: &Task, request: &Request) -> Result<Decision> {
    let Some(states) = request.states else { return by_game(task, request) };
    if request.engine == Engine::Search {
        return Ok(Search::default().up_to(task, states)?.into());
    }
    // Guessing never ends soon where no machine of any size exists, and the game seldom gives the least.
    let request = request.clone();
    let game = Contender::new(move |task| {
        match by_game(&task.alone(), &Request { verdict_only: false, ..request.clone() })? {
            Decision::Found(machine)
                if Size::from(machine.controller().states()) > Size::AtMost(states) =>
            {
                Err(Halt::NothingFound.into())
            }
            decision => Ok(decision),
        }
    });
    race(task, [game].into_iter().chain(search::contenders(task, states)).collect())
}

/// Posts the verdict for any size, and the winner's machine once that has passed its check.
pub fn by_game(task: &Task, request: &Request) -> Result<Decision> {
    let property = task.judge().whole();
    let (poster, wants) = (task.clone(), [!request.verdict_only, request.counter_strategy]);
    let listener = move |winner: Player| {
        let is_won = winner == Player::Controller;
        poster.decided(
            Size::Any,
            if is_won { Decision::Exists } else { Decision::Impossible(Vec::new()) },
        );
        wants[usize::from(!is_won)]
    };
    let metered = task.budget.with_effort(effort::WHOLE_GAME.get());
    let Solution { winner, machine, certificate } =
        solve(&task.within(&metered.child()), property, request.engine, listener)?;
    if effort::WHOLE_GAME.get() < effort::MOST {
        let ticks = effort::WHOLE_GAME.get() - metered.effort_left();
        task.measure("game", [("ticks", ticks as usize)]);
    }
    let machine = machine.map(|circuit| Controller::listed(circuit, &task.budget)).transpose()?;
    match (winner, machine) {
        (Player::Controller, None) => Ok(Decision::Exists),
        (Player::Controller, Some(machine)) => {
            task.announce("checking the machine");
            let machine = task.judge().confirm_on_all_inputs(machine, certificate.as_ref())?;
            Ok(task.decided(Size::Any, Decision::Found(machine)))
        }
        (Player::Environment, machine) => {
            if let Some(machine) = machine {
                task.announce("checking the environment's machine");
                let machine = task.judge().confirm_opponent(machine, certificate.as_ref())?;
                task.record.post(Claim::Opponent(task.scope(Size::Any), machine));
            }
            Ok(Decision::Impossible(Vec::new()))
        }
    }
}
