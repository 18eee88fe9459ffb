//! Any size: the finite game on the tree of words.
//!
//! After at most `2k - 1` letters the controller knows the whole input word, and then it wins if
//! any output word satisfies what remains of the formula. So no determinization is needed.

pub mod arena;
mod avoidable_losses;
mod circuit;
mod diagrams;
mod few_inputs;
mod game;
mod hope;
pub mod hopeful;
mod refine;
mod shield;
mod strategy;
mod unrolled;
pub mod weighted;
mod words;

use crate::budget::Halt;
use crate::check::{Checker, Method};
use crate::effort;
use crate::error::Result;
use crate::findings::scope::Size;
use crate::lasso::Word;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::race::{attempt, race, sprint, Contender};
use crate::run::{Decision, Task};
use crate::spec::property::Property;
use arena::{Arena, FEW_INPUTS};
pub use avoidable_losses::AvoidableLosses;
pub use game::Game;
pub use hope::Hope;
use num_bigint::BigUint;
use std::sync::Arc;

/// The words of the task's bound on which some output satisfies `property`.
pub fn count_hopeful(task: &Task, property: Property) -> Result<BigUint, Halt> {
    let problem = task.problem.with_just(property);
    let (property, budget) = (&problem.property, &task.budget);
    if property.mentioned().iter().all(|signal| signal < property.inputs) {
        let idle = Controller::Graph(Graph::constant(
            property.inputs,
            property.outputs,
            Default::default(),
        ));
        let checker = Checker::new(property, &idle, problem.bound, task.threads, budget);
        return Ok(&problem.total - checker.count_lost(Method::Auto, u64::MAX)?.remove(0));
    }
    // Diagrams are the quicker unless the letters are few.
    match problem.total <= effort::FEW_WORDS.get().into() || property.inputs <= FEW_INPUTS {
        true => Arena::unshielded(Arc::new(problem)).count_hopeful(task),
        false => hopeful::count_hopeful(&problem, budget),
    }
}

/// The first `wanted` of `words` on which some output satisfies `property`.
pub fn hopeful_among(
    task: &Task,
    property: &Property,
    words: Vec<Word>,
    wanted: usize,
) -> Result<Vec<Word>, Halt> {
    let (mut game, mut hopeful) =
        (Game::new(property, task.problem.semantics, false, &task.budget)?, Vec::new());
    for word in words {
        if hopeful.len() < wanted && game.wins_all(std::slice::from_ref(&word))? {
            hopeful.push(word);
        }
    }
    Ok(hopeful)
}

/// Whether a machine of any size wins every word. Where that takes a while, `rivals` join the race.
pub fn decide(
    task: &Task,
    verdict_only: bool,
    rivals: Vec<Contender<Decision>>,
) -> Result<Decision> {
    task.by("tree", |task| play(task, verdict_only, rivals))
}

fn play(task: &Task, verdict_only: bool, rivals: Vec<Contender<Decision>>) -> Result<Decision> {
    let Some(arena) = Arena::new(task)? else { return Ok(Decision::Impossible(Vec::new())) };
    let alphabet = arena.problem.property.mentioned_alphabet();
    let inputs = alphabet.varied.len();
    let words = arena.listable(task, &alphabet, arena.problem.bound);
    let is_few = words.is_some_and(|words| words <= effort::FEW_WORDS.get());
    if is_few && rivals.is_empty() {
        return arena.play_all(task, verdict_only);
    }
    if is_few && (!verdict_only || task.threads == 1) {
        if let Some(decision) =
            attempt(task, effort::TREE_ALONE.get(), |task| arena.play_all(task, verdict_only))?
        {
            return Ok(decision);
        }
    }
    let [listing, growing, unrolling] = [(); 3].map(|()| arena.clone());
    let listed = words.map(|words| {
        Contender::new(move |task| listing.play_all(task, verdict_only))
            .expecting(effort::LISTING_PER_WORD.get() * words)
            .probing()
    });
    let corners =
        few_inputs::contender(&arena).filter(|_| arena.shield.is_none() && inputs > FEW_INPUTS + 1);
    let rivals = corners.into_iter().chain(rivals);
    if is_few {
        return sprint(task, listed.into_iter().chain(rivals).collect());
    }
    // A long bound over few letters is the worst case for diagrams and the best for listing.
    if words.is_some() && inputs <= FEW_INPUTS {
        return race(task, listed.into_iter().chain(rivals).collect());
    }
    let search = Contender::resuming(diagrams::Deepening::default, move |search, task| {
        search.decide(&unrolling, task, verdict_only)
    });
    let refining = Contender::resuming(Vec::new, move |words, task| {
        refine::by_checking(&growing, task, words)
    });
    let mut contenders: Vec<_> = listed.into_iter().chain([search]).collect();
    if words.is_some_and(|words| verdict_only && words > 10 * effort::FEW_WORDS.get()) {
        // Listing shares its thread then, and must not keep the others waiting.
        let listed = contenders.remove(0).expecting(effort::SHARED_LISTING.get()).probing();
        contenders.push(listed);
    }
    contenders.splice(1..1, rivals);
    contenders.push(refining);
    match words.is_some_and(|words| words <= 10 * effort::FEW_WORDS.get()) {
        true => sprint(task, contenders),
        false => race(task, contenders),
    }
}

/// Posts the best machine of any size. With too many words to list that takes a machine that wins
/// all, and otherwise only bounds are posted.
pub fn maximize(task: &Task) -> Result<()> {
    task.by("tree", play_for_most)
}

fn play_for_most(task: &Task) -> Result<()> {
    let Some(arena) = Arena::new(task)? else { return Ok(()) };
    let problem = &task.problem;
    if arena.listable(task, &problem.property.alphabet(), problem.bound).is_some() {
        let (best, machine) = arena.optimum(task, true)?;
        return machine.map_or(Ok(()), |machine| task.confirm_optimum(machine, Size::Any, &best));
    }
    if let Some(decision) =
        attempt(task, effort::UNLISTED_VERDICT.get(), |task| decide(task, false, Vec::new()))?
    {
        task.decided(Size::Any, decision);
    }
    attempt(task, effort::UNLISTED_CEILING.get(), |task| race(task, vec![weighted::contender()]))
        .map(drop)
}

#[cfg(test)]
mod tests;
