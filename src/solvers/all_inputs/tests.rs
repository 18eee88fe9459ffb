//! The solvers against each other, against the model checker, and against the game at a bound.

use super::game::{Listener, Player};
use super::{rivals, solve};
use crate::budget::Halt;
use crate::machine::{Controller, Machine};
use crate::solvers::engine::Engine;
use crate::spec::Spec;
use crate::testing;
use crate::testing::{all_machines, property, wins, words};
use crate::{synth, Options, Outcome, Verdict};
use fastrand::Rng;
use std::sync::Arc;

fn options(engine: Engine) -> Options {
    Options { engine, unbounded: true, counter_strategy: true, threads: 1, ..Options::default() }
}

/// Every witness has passed the model checker, or the call would have failed.
fn solved(spec: &Spec, options: &Options, text: &str) -> Outcome {
    let outcome =
        synth(spec, options).unwrap_or_else(|error| panic!("{error}: {options:?} on {text}"));
    let witness = match outcome.verdict {
        Verdict::Realizable => &outcome.machine,
        _ => &outcome.counter_strategy,
    };
    assert!(witness.is_some(), "{:?} from {options:?} on {text}", outcome.verdict);
    outcome
}

#[test]
fn each_solver_gives_the_same_winner_and_a_checked_witness() {
    let (mut rng, mut verdicts) = (Rng::with_seed(31), [0; 2]);
    for case in 0..600 {
        let (inputs, outputs) = (rng.usize(1..=3), rng.usize(1..=3));
        let (spec, text) = testing::spec(&mut rng, inputs, outputs, &[]);
        let outcome =
            solved(&spec, &Options { threads: 1 + case % 2, ..options(Engine::Portfolio) }, &text);
        for engine in [Engine::Explicit, Engine::Symbolic] {
            assert_eq!(
                solved(&spec, &options(engine), &text).verdict,
                outcome.verdict,
                "{engine} on {text}"
            );
        }
        if let Some(Machine { controller, .. }) = &outcome.machine {
            let property = property(&spec);
            assert!(words(&spec, 2).iter().all(|word| wins(&property, controller, word)), "{text}");
        }
        verdicts[usize::from(outcome.verdict == Verdict::Realizable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 150), "{verdicts:?}");
}

#[test]
fn the_symbolic_solver_is_right_where_it_drops_colours() {
    let (mut rng, mut verdicts) = (Rng::with_seed(36), [0; 2]);
    // Its assumptions contradict its negated guarantee, so the condition is constant though an event settles the play.
    let valid = "(G F b -> G F y) & (G !a | G F b) & G (a -> X b) & (G F c -> G F !c) & F G (a | c) -> G !a";
    let valid = (Spec::from_formula(valid, &["a", "b", "c"], &["y"]).unwrap(), valid.to_string());
    for (spec, text) in (0..500).map(|_| testing::fairness(&mut rng)).chain([valid]) {
        let verdict = solved(&spec, &options(Engine::Symbolic), &text).verdict;
        let bare =
            Options { verdict_only: true, counter_strategy: false, ..options(Engine::Explicit) };
        assert_eq!(verdict, synth(&spec, &bare).unwrap().verdict, "{text}");
        verdicts[usize::from(verdict == Verdict::Realizable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn each_rival_alone_is_right_whenever_it_answers() {
    let (mut rng, mut answers) = (Rng::with_seed(37), [0; 3]);
    let all: [rivals::Rival; 3] = [rivals::fitted, rivals::guess, rivals::small_games];
    for case in 0..400 {
        let (spec, text) = if case % 4 == 0 {
            testing::spec(&mut rng, 3, 2, &[])
        } else {
            testing::fairness(&mut rng)
        };
        let (task, property) = (testing::task_on_all_inputs(&spec), Arc::new(property(&spec)));
        let winner = solve(&task, &property, Engine::Explicit, |_| false).unwrap().winner;
        for (rival, count) in all.iter().zip(&mut answers) {
            let listener: Listener =
                Arc::new(move |told| told == winner || panic!("the wrong winner is told"));
            let solution = match rival(&task, &property, &listener) {
                Err(error)
                    if matches!(error.halt(), Some(Halt::NothingFound | Halt::Inapplicable)) =>
                {
                    continue
                }
                solution => solution.unwrap_or_else(|error| panic!("{error} on {text}")),
            };
            assert_eq!(solution.winner, winner, "{text}");
            for certificate in [solution.certificate.as_ref(), None] {
                let machine = Controller::Circuit(solution.machine.clone().unwrap());
                let checked = task.judge().confirm_strategy(
                    &property,
                    machine,
                    winner == Player::Controller,
                    certificate,
                );
                assert!(checked.is_ok(), "{text}");
            }
            *count += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn deep_alternations_are_normalized() {
    let (mut rng, mut verdicts) = (Rng::with_seed(32), [0; 2]);
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| testing::formula(&mut rng, &["a", "b", "x"], 3));
        let shapes = [
            format!("G(({a}) U ({b}))"),
            format!("F(({a}) W ({b}))"),
            format!("G F(({a}) & X({b}))"),
            format!("(({a}) R ({b})) <-> G F x"),
        ];
        let text = rng.choice(shapes).unwrap();
        let spec = Spec::from_formula(&text, &["a", "b"], &["x"]).unwrap();
        let explicit = solved(&spec, &options(Engine::Explicit), &text).verdict;
        // With so many colours a symbolic strategy can be huge.
        let bare =
            Options { verdict_only: true, counter_strategy: false, ..options(Engine::Symbolic) };
        let symbolic = synth(&spec, &bare).unwrap().verdict;
        assert_eq!(explicit, symbolic, "{text}");
        verdicts[usize::from(explicit == Verdict::Realizable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 60), "{verdicts:?}");
}

#[test]
fn realizable_on_all_inputs_is_realizable_at_every_bound() {
    let (mut rng, mut only_bounded) = (Rng::with_seed(33), 0);
    for _ in 0..300 {
        let (spec, text) = testing::spec(&mut rng, 1, 2, &[]);
        let everywhere =
            solved(&spec, &options(Engine::Portfolio), &text).verdict == Verdict::Realizable;
        let at = |bound: usize| {
            let options = Options {
                engine: Engine::Tree,
                bound,
                verdict_only: true,
                threads: 1,
                ..Options::default()
            };
            synth(&spec, &options).unwrap().verdict == Verdict::Realizable
        };
        assert!(!everywhere || (1..=5).all(at), "{text}");
        only_bounded += usize::from(!everywhere && at(2));
    }
    assert!(only_bounded > 2, "{only_bounded}");
}

#[test]
fn bounded_sizes_agree_with_brute_force() {
    let (mut rng, mut sizes) = (Rng::with_seed(34), [0; 3]);
    for _ in 0..150 {
        let (spec, text) = testing::spec(&mut rng, 1, 1, &[]);
        let (property, longest) = (property(&spec), words(&spec, 6));
        let is_correct = |machine| longest.iter().all(|word| wins(&property, &machine, word));
        let least = (1..=2).find(|&states| all_machines(&spec, states).any(is_correct));
        let options = Options { states: Some(2), smallest: true, ..options(Engine::Portfolio) };
        let outcome = synth(&spec, &options).unwrap();
        assert_eq!(outcome.machine.and_then(|machine| machine.states()), least, "{text}");
        assert_eq!(
            outcome.verdict,
            if least.is_some() { Verdict::Realizable } else { Verdict::Unrealizable }
        );
        sizes[least.unwrap_or(0)] += 1;
    }
    assert!(sizes.iter().all(|&count| count > 2), "{sizes:?}");
}
