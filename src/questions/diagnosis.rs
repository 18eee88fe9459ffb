//! Telling a hopeless word from words that need foresight, and finding the guarantees behind either.

use crate::budget::Halt;
use crate::check::witness::Witness;
use crate::effort;
use crate::error::Result;
use crate::findings::explanation::Diagnosis;
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::lasso::Word;
use crate::logic::subsets::minimal_subset;
use crate::ltl::{Ltl, Op};
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::any_size::arena::Arena;
use crate::solvers::any_size::Game;
use crate::spec::property::Property;
use crate::spec::Spec;

/// Posts the reason why `core` cannot be won, or a hopeless word in its place.
///
/// A word is hopeless only if it is lost even by a controller that knows it from the start. Such a
/// controller need not guard the hard formulas against other inputs, so the shield plays no part.
pub fn diagnose(task: &Task, spec: &Spec, arena: &Arena, mut core: Vec<Word>) -> Result<()> {
    let informed = arena.informed();
    let mut hopeless = informed.game(task, false)?.hopeless_among(&core)?;
    if hopeless.is_none() {
        task.announce("looking for a hopeless word");
        hopeless =
            attempt(task, 4 * effort::DETAIL.get(), |task| Ok(informed.hopeless_word(task)?))?
                .flatten();
    }
    let step = match (hopeless, &core[..]) {
        (Some(word), _) => {
            core = vec![word];
            None
        }
        (None, [word]) => Some(first_risk(task, arena, word)?),
        (None, _) => Some(arena.game(task, false)?.commitment(&core)?),
    };
    let mut diagnosis = Diagnosis {
        core,
        step,
        conflict: Vec::new(),
        attempt: None,
        foreseeing: Default::default(),
    };
    let post = |diagnosis: &Diagnosis| {
        task.record.post(Claim::Diagnosis(task.scope(Size::Any), diagnosis.clone()))
    };
    post(&diagnosis);

    task.announce("looking for the guarantees that conflict");
    let arena_for = |some: &[usize]| {
        let part = arena.with_property(task, spec.property_of(|ltl| spec.promised(ltl, some)))?;
        Ok::<_, Halt>(if step.is_some() { part } else { part.informed() })
    };
    let all: Vec<usize> = (0..task.problem.guarantees.len()).collect();
    diagnosis.conflict = minimal_subset(&all, |some| {
        Ok::<_, Halt>(!arena_for(some)?.game(task, false)?.wins_all(&diagnosis.core)?)
    })?;
    post(&diagnosis);

    attempt(task, effort::DETAIL.get(), |task| {
        match (step, diagnosis.conflict.split_last()) {
            (None, Some((&last, others))) => {
                diagnosis.attempt =
                    Some(best_attempt(task, spec, &arena_for(others)?, &diagnosis.core, last)?)
            }
            (Some(step), None) if diagnosis.core.len() > 1 => {
                diagnosis.foreseeing = foreseeing(task, arena, &diagnosis.core, step)?
            }
            (Some(step), Some(_)) if diagnosis.core.len() > 1 => {
                diagnosis.foreseeing =
                    foreseeing(task, &arena_for(&diagnosis.conflict)?, &diagnosis.core, step)?
            }
            _ => {}
        }
        Ok(())
    })?;
    post(&diagnosis);
    Ok(())
}

/// A trace on the one word of `core` that wins `arena`, and so violates the guarantee `last`.
fn best_attempt(
    task: &Task,
    spec: &Spec,
    arena: &Arena,
    core: &[Word],
    last: usize,
) -> Result<Witness> {
    let mut game = arena.game(task, false)?;
    let tree = game.tree_of(core)?;
    let (machine, unmet) = (
        arena.machine(task, &mut game, &tree)?,
        spec.property_of(|ltl| spec.promised(ltl, &[last])),
    );
    Ok(Witness::of_loss(spec, &unmet, &machine, &core[0], &task.budget)?
        .pointing_at(spec, |at| at == last))
}

/// A minimal set of outputs that win the core if they know the word. If that is one, also the value that
/// each word demands of it at `step`.
fn foreseeing(
    task: &Task,
    arena: &Arena,
    core: &[Word],
    step: usize,
) -> Result<(Vec<usize>, Vec<Option<bool>>), Halt> {
    let property = &arena.problem.property;
    let outputs: Vec<usize> =
        property.mentioned().iter().filter(|&signal| signal >= property.inputs).collect();
    let wins = |some: &[usize]| {
        let mut game = arena.game(task, false)?;
        game.hope.inform(some)?;
        game.wins_all(core)
    };
    let foreseeing = if wins(&outputs)? { minimal_subset(&outputs, wins)? } else { Vec::new() };
    let [output] = foreseeing[..] else { return Ok((foreseeing, Vec::new())) };
    let mut needed = vec![None; core.len()];
    for value in [false, true] {
        let fixed = property.derived(|ltl| {
            let literal = ltl.literal(output, value);
            let then = ltl.window(true, step, step, literal);
            ltl.and([property.roots[0], then])
        });
        let mut game = Game::new(&fixed, task.problem.semantics, false, &task.budget)?;
        for (word, needed) in core.iter().zip(&mut needed) {
            *needed = needed.or((!game.wins_all(std::slice::from_ref(word))?).then_some(!value));
        }
    }
    Ok((foreseeing, needed))
}

/// For a word that some output wins, but none that the shield allows: the first step at which a
/// winning output can make a move that is safe only on this very word. Each makes one, so there is
/// such a step.
fn first_risk(task: &Task, arena: &Arena, word: &Word) -> Result<usize> {
    let (shielded, informed) = (&arena.problem.property, arena.informed().problem.property.clone());
    let mut ltl = Ltl::clone(&informed.ltl);
    // The shield's last mark says that the move was allowed.
    let mut risk =
        ltl.literal(shielded.signals() + shielded.given.circuit.outputs.len() - 1, false);
    for step in 0.. {
        let root = ltl.and([informed.roots[0], risk]);
        let property = Property::new(shielded.atoms().clone(), ltl.clone(), root);
        let mut game = Game::new(&property, task.problem.semantics, false, &task.budget)?;
        if game.wins_all(std::slice::from_ref(word))? {
            return Ok(step);
        }
        risk = ltl.add(Op::Next(risk));
    }
    unreachable!("the steps are without end")
}
