//! The games of guesses and the evidence against them, held against the texts that the guesses become.

use super::evidence::Evidence;
use super::games::Games;
use super::guess::{Guess, Kind};
use super::odds::Odds;
use crate::budget::Budget;
use crate::format::spectra::editing::Document;
use crate::run::Task;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::gr1::variations::Ground;
use crate::solvers::all_inputs::gr1::Variation;
use crate::solvers::all_inputs::solve;
use crate::solvers::engine::Engine;
use crate::spec::change::Reach;
use crate::spec::manuscript::{Manuscript, Stating};
use crate::spec::problem::Problem;
use crate::spec::Spec;
use fastrand::Rng;
use std::sync::Arc;

/// Its invariants all look ahead, so that its game has one form.
fn file(rng: &mut Rng) -> String {
    let mut pick = |all: &[&str]| all[rng.usize(..all.len())].to_string();
    let (inputs, outputs) = (["a", "!a", "b = P", "b != Q", "b = R"], ["x", "!x", "y", "!y"]);
    let any = [&inputs[..], &outputs[..]].concat();
    let mut text = format!(
        "spec A env boolean a; env {{P, Q, R}} b; sys boolean x; sys boolean y; asm GF {};",
        pick(&inputs)
    );
    for _ in 0..3 {
        text += &format!(
            "gar G {} & {} -> next({} | {});",
            pick(&any),
            pick(&any),
            pick(&outputs),
            pick(&any)
        );
    }
    text + &format!("gar GF {} & {};", pick(&outputs), pick(&any))
}

#[test]
fn a_game_agrees_with_its_text_and_no_counter_strategy_beats_a_guess_that_suffices() {
    let (mut rng, budget, mut counts) = (Rng::with_seed(31), Budget::new(), [0; 3]);
    for _ in 0..40 {
        let text = file(&mut rng);
        let spec = Spec::parse(&text, &Default::default()).unwrap();
        let task = Task::new(
            Arc::new(Problem::new(&spec, 1, &budget).unwrap().on_all_inputs()),
            budget.clone(),
        );
        let (document, all) = (Document::new(&spec, &budget).unwrap(), [0, 1, 2, 3]);
        let survey = document.survey(&[], &budget).unwrap();
        let mut games = Games::new(&task, &survey, (&all, true), document.editable()).unwrap();
        let mut whole = games.variations.game(Ground::Whole, &Variation::default(), None).unwrap();
        if whole.solve(&games.variations.arena, &task).unwrap() {
            continue;
        }
        let (mut evidence, odds) = (
            vec![Evidence::of(&games, &whole).unwrap()],
            Odds::new(&spec, &games.vocabulary, &all),
        );
        let mut seeds = Vec::from_iter(
            odds.assumptions(&survey, &games.vocabulary, &games.evasions)
                .into_iter()
                .map(|own| own.0),
        );
        seeds.extend((0..survey.sites.len()).flat_map(|site| {
            vec![Guess { kind: Kind::Exception(site), cause: vec![], miss: vec![] }; 6]
        }));
        for _ in 0..12 {
            let seed = &seeds[rng.usize(..seeds.len())];
            let weaker = odds.weakenings(seed, (&games.vocabulary, &survey.sites), |fact| {
                games.vocabulary.present(fact) == Some(fact)
            });
            let guess = &weaker[rng.usize(..weaker.len())].0;
            let change =
                guess.change(&games.vocabulary, (&survey.sites, document.editable()), &None);
            let read = document.read(std::slice::from_ref(&change), Reach::Usual, &budget).unwrap();
            let suffices =
                solve(&task, &read.demanding(&all), Engine::Symbolic, |_| false).unwrap().winner
                    == Player::Controller;
            let mut game = games.game(guess, Ground::Whole, None).unwrap();
            assert_eq!(
                game.solve(&games.variations.arena, &task).unwrap(),
                suffices,
                "{text} {change:?}"
            );
            let is_beaten = evidence.iter_mut().any(|own| own.beats(&mut games, guess).unwrap());
            assert!(!(is_beaten && suffices), "{text} {change:?}");
            evidence.extend((!suffices).then(|| Evidence::of(&games, &game).unwrap()));
            counts[usize::from(suffices) + 2 * usize::from(is_beaten)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}
