//! A missing initial value. There is one weakest assumption of that kind, and the winning region gives it.

use super::games::Games;
use super::vocabulary::{Fact, Vocabulary};
use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use crate::run::Task;
use crate::solvers::all_inputs::gr1::variations::Ground;
use crate::solvers::all_inputs::gr1::Variation;
use crate::spec::change::{Change, Pattern, Timing};

/// The clauses of such an assumption.
const MOST_CLAUSES: usize = 6;

/// Assumptions that rule out the first inputs on which the controller loses, unless that is all of them.
pub fn assumptions(games: &mut Games, task: &Task) -> Result<Option<Vec<Change>>, Halt> {
    let mut game = games.variations.game(Ground::Whole, &Variation::default(), None)?;
    let (arena, vocabulary) = (&games.variations.arena, &games.vocabulary);
    let (bdds, outputs) = (&arena.bdds, arena.signals_of(true));
    let start = std::mem::replace(&mut game.initial, bdds.constant(true));
    game.solve(arena, task)?;
    let on_inputs = game
        .step
        .assumed
        .iter()
        .flatten()
        .filter(|own| bdds.support([*own]).0.intersection(&outputs).is_empty());
    let allowed = bdds
        .join(true, on_inputs.map(|own| bdds.restrict(own, &start)).collect::<Result<_, _>>()?)?;
    let won =
        bdds.restrict(&game.step.halfway(bdds, &game.entering(bdds, &game.region)?)?, &start)?;
    let (good, bad) = (bdds.and(&allowed, &won)?, bdds.and_not(&allowed, &won)?);
    if bdds.is_false(&good) {
        return Ok(None);
    }
    let is_plain =
        |&own: &Fact| vocabulary.condition(own).term.is_input && !vocabulary.condition(own).is_pair;
    let mut facts = Vec::from_iter(vocabulary.facts().filter(is_plain));
    facts.sort_by(|&a, &b| vocabulary.weight(a ^ 1).total_cmp(&vocabulary.weight(b ^ 1)));
    let inputs = arena.signals_of(false);
    let mut clauses = cover(bdds, vocabulary, (&facts, &inputs), [&good, &bad])?;
    // One value is easier to believe than a relation, though it rules out more.
    if clauses.as_ref().is_none_or(|all| all.iter().any(|own| own.len() > 1)) {
        let mut best: Option<(f64, Fact)> = None;
        for &fact in facts.iter().filter(|&&own| vocabulary.length(own) == 1.0) {
            let left = bdds.share(&bdds.and(&good, &vocabulary.moves[fact ^ 1])?)?;
            if left > best.map_or(0.0, |own| own.0)
                && !bdds.meets(&bad, &vocabulary.moves[fact ^ 1])?
            {
                best = Some((left, fact));
            }
        }
        clauses = best.map(|own| vec![vec![own.1]]).or(clauses);
    }
    let Some(clauses) = clauses else { return Ok(None) };
    let (single, longer): (Vec<_>, Vec<_>) = clauses.into_iter().partition(|own| own.len() == 1);
    let assume = |(mut facts, wants_all): (Vec<Fact>, bool)| {
        facts.sort_unstable();
        let then = facts.iter().map(|own| vocabulary.literal(own ^ 1)).collect();
        Change::Assume(Pattern {
            binders: Vec::new(),
            when: Vec::new(),
            timing: Timing::Start,
            then,
            wants_all,
            call: None,
        })
    };
    let all =
        [(single.concat(), true)].into_iter().chain(longer.into_iter().map(|own| (own, false)));
    let changes = Vec::from_iter(all.filter(|own| !own.0.is_empty()).map(assume));
    Ok((!changes.is_empty()).then_some(changes))
}

/// A few conjunctions of facts that hold of all the bad inputs between them, and of no good one.
fn cover(
    bdds: &Bdds,
    vocabulary: &Vocabulary,
    (facts, inputs): (&[Fact], &Bits),
    [good, bad]: [&Bdd; 2],
) -> Result<Option<Vec<Vec<Fact>>>, Halt> {
    let mut bad = bad.clone();
    let mut clauses: Vec<Vec<Fact>> = Vec::new();
    while let Some(letter) = bdds.least(&bad) {
        let letter = bdds.cube(inputs.iter().map(|at| (at, letter.get(at))))?;
        let mut cube = Vec::new();
        for &fact in facts {
            cube.extend(bdds.meets(&vocabulary.moves[fact], &letter)?.then_some(fact));
        }
        if clauses.len() == MOST_CLAUSES || bdds.meets(&vocabulary.all_of(bdds, &cube)?, good)? {
            return Ok(None);
        }
        // Dropping first the facts that say most takes in the most inputs, and the other way round may be shorter.
        cube.sort_by_key(|&own| vocabulary.implied[own].len());
        let thinned = |order: Vec<Fact>| {
            order.iter().try_fold(cube.clone(), |all, fact| {
                let rest = Vec::from_iter(all.iter().copied().filter(|own| own != fact));
                Ok::<_, Halt>(if bdds.meets(&vocabulary.all_of(bdds, &rest)?, good)? {
                    all
                } else {
                    rest
                })
            })
        };
        let cube = std::cmp::min_by_key(
            thinned(cube.iter().rev().copied().collect())?,
            thinned(cube.clone())?,
            Vec::len,
        );
        bad = bdds.and_not(&bad, &vocabulary.all_of(bdds, &cube)?)?;
        clauses.push(cube);
    }
    Ok(Some(clauses))
}
