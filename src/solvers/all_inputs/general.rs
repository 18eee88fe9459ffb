//! The game of any formula: it falls into independent parts, for each of which two solvers race.

use super::game::{credit, Game, Listener, Player, Solution};
use super::{explicit, simplify, symbolic};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::error::Result;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::Algebra;
use crate::run::race::{attempt, in_share_of_time, race, Contender};
use crate::run::Task;
use crate::solvers::engine::Engine;
use crate::spec::property::Property;
use std::sync::Arc;

/// What both solvers do.
trait Solver: Sized + 'static {
    const NAME: &'static str;

    fn new(game: &Game, budget: &Budget) -> Result<Self, Halt>;

    fn winner(&mut self, budget: &Budget) -> Result<Player, Halt>;
    /// How large the game is so far, by name.
    fn size(&self) -> Vec<(&'static str, usize)>;

    /// A circuit for the winner, which reads the other player's signals.
    fn machine(&mut self, budget: &Budget) -> Result<Circuit, Halt>;
}

macro_rules! solver {
    ($module:ident) => {
        impl Solver for $module::Solver {
            const NAME: &'static str = stringify!($module);

            fn size(&self) -> Vec<(&'static str, usize)> {
                self.size()
            }
            fn new(game: &Game, budget: &Budget) -> Result<Self, Halt> {
                Self::new(game, budget)
            }

            fn winner(&mut self, budget: &Budget) -> Result<Player, Halt> {
                self.winner(budget)
            }

            fn machine(&mut self, budget: &Budget) -> Result<Circuit, Halt> {
                self.machine(budget)
            }
        }
    };
}

solver!(explicit);
solver!(symbolic);

/// The parts are those of what `side` wants.
pub fn solve(
    task: &Task,
    property: &Property,
    (engine, side): (Engine, Player),
    mut wants: Listener,
) -> Result<Solution> {
    let mut whole = Game::new(property, task.problem.semantics);
    let set = simplify::fix_unate_signals(&mut whole);
    let roots = simplify::components(&mut whole, side);
    let part = |at: usize| Arc::new(whole.part(roots[at]));
    let mut deciding: Vec<usize> = (0..roots.len()).collect();
    if roots.len() > 1 {
        // One lost part settles the matter, so all get a short try before any gets a long one.
        let (silent, mut open, mut lost) = (Arc::new(|_| false) as Listener, Vec::new(), None);
        for at in 0..roots.len() {
            match alone::<explicit::Solver>(
                task,
                engine,
                part(at),
                silent.clone(),
                effort::GAME_ALONE.get(),
            )? {
                None => open.push(at),
                Some(solution) if solution.winner == side => {}
                Some(_) => {
                    lost = Some(at);
                    break;
                }
            }
        }
        while let (None, Some(at)) = (lost, open.pop()) {
            lost =
                (solve_part(task, engine, part(at), silent.clone())?.winner != side).then_some(at);
        }
        let winner = if lost.is_some() { side.opponent() } else { side };
        if !wants(winner) {
            return Ok(Solution::new(winner, None));
        }
        (deciding, wants) = (lost.map_or(deciding, |at| vec![at]), Arc::new(|_| true));
    }
    let (mut winner, mut machines) = (side, Vec::new());
    for at in deciding {
        let solution = solve_part(task, engine, part(at), wants.clone())?;
        winner = solution.winner;
        machines.extend(solution.machine);
    }
    Ok(Solution::new(
        winner,
        (!machines.is_empty()).then(|| assemble(&whole, winner, &set, &machines)),
    ))
}

fn contender<S: Solver>(game: Arc<Game>, wants: Listener, longest: u64) -> Contender<Solution> {
    Contender::pausing([effort::FIRST_TURN.get(), longest], move |task| {
        run::<S>(&game, &wants, task)
    })
}

fn run<S: Solver>(game: &Game, wants: &Listener, task: &Task) -> Result<Solution> {
    let mut solver = S::new(game, &task.budget)?;
    let winner = solver.winner(&task.budget);
    task.measure(S::NAME, solver.size());
    let winner = winner?;
    credit(task, S::NAME);
    if !wants(winner) {
        return Ok(Solution::new(winner, None));
    }
    task.announce("the game is solved; building the winner's machine");
    Ok(Solution::new(winner, Some(solver.machine(&task.budget)?)))
}

/// One solver's try within the default engine.
fn alone<S: Solver>(
    task: &Task,
    engine: Engine,
    game: Arc<Game>,
    wants: Listener,
    ticks: u64,
) -> Result<Option<Solution>> {
    if matches!(engine, Engine::Explicit | Engine::Symbolic) {
        return Ok(None);
    }
    attempt(task, ticks, |task| run::<S>(&game, &wants, task))
}

fn solve_part(task: &Task, engine: Engine, game: Arc<Game>, wants: Listener) -> Result<Solution> {
    match engine {
        Engine::Explicit => return run::<explicit::Solver>(&game, &wants, task),
        Engine::Symbolic => return run::<symbolic::Solver>(&game, &wants, task),
        _ => {}
    }
    if let Some(solution) = alone::<explicit::Solver>(
        task,
        engine,
        game.clone(),
        wants.clone(),
        effort::GAME_ALONE.get(),
    )? {
        return Ok(solution);
    }
    let contenders = vec![
        contender::<symbolic::Solver>(game.clone(), wants.clone(), effort::SYMBOLIC_TURN.get())
            .map(|solution| (solution, true)),
        contender::<explicit::Solver>(game.clone(), wants.clone(), effort::EXPLICIT_TURN.get())
            .map(|solution| (solution, false)),
    ];
    let (solution, is_symbolic) = race(task, contenders)?;
    // The other solver's machine is often far smaller.
    if solution.is_small() || solution.winner != Player::Controller {
        return Ok(solution);
    }
    let other = in_share_of_time(task, 5, |task| match is_symbolic {
        true => alone::<explicit::Solver>(task, engine, game, wants, effort::SECOND_MACHINE.get()),
        false => alone::<symbolic::Solver>(task, engine, game, wants, effort::SECOND_MACHINE.get()),
    })?;
    Ok(other.filter(|other| other.size() < solution.size()).unwrap_or(solution))
}

/// Machines for parts side by side, with the signals of `set` true. Each leaves false the signals
/// that are not its own.
fn assemble(game: &Game, winner: Player, set: &Bits, machines: &[Circuit]) -> Circuit {
    let mut aig = Aig::default();
    let inputs = aig.fresh(game.signals(winner.opponent()).len());
    let states: Vec<Vec<Lit>> =
        machines.iter().map(|machine| aig.fresh(machine.latches())).collect();
    let mut outputs: Vec<Lit> =
        game.signals(winner).map(|signal| aig.constant(set.get(signal))).collect();
    let mut next = Vec::new();
    for (machine, state) in machines.iter().zip(&states) {
        let (own, more) = machine.step(&mut aig, state, &inputs);
        outputs.iter_mut().zip(own).for_each(|(output, own)| *output = aig.or(output, &own));
        next.extend(more);
    }
    Circuit::new(&aig, inputs.len(), &next, &outputs)
}
