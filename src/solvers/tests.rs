//! The engines against brute force, the reference evaluator and each other.

use super::any_size;
use super::bounded_size::search;
use super::engine::Engine;
use crate::api::options::Options;
use crate::api::solving::{approx, synth};
use crate::budget::Budget;
use crate::check::model;
use crate::findings::numbers::Count;
use crate::findings::outcome::{Outcome, Verdict};
use crate::lasso::Word;
use crate::machine::Controller;
use crate::run::{Decision, Task};
use crate::spec::property::Property;
use crate::spec::{Semantics, Spec};
use crate::testing::task;
use crate::testing::{self, all_machines, property, score, words};
use fastrand::Rng;

/// Settings for case number `case` of a test: every other case runs on two threads.
fn options_for(case: usize) -> impl Fn(Engine, usize, Option<usize>) -> Options {
    let threads = 1 + case % 2;
    move |engine, bound, states| Options { engine, bound, states, threads, ..Options::default() }
}

/// The words that the outcome's machine wins under the reference evaluator.
fn rescore(spec: &Spec, outcome: &Outcome) -> Option<u64> {
    let controller = &outcome.machine.as_ref()?.controller;
    if let (Controller::Graph(graph), Semantics::Moore) = (&**controller, spec.semantics) {
        assert_eq!(graph.mealy_state(), None);
    }
    Some(score(&property(spec), controller, &words(spec, outcome.bound)))
}

fn best(spec: &Spec, options: &Options, text: &str) -> Option<u64> {
    let outcome = approx(spec, options).unwrap();
    let satisfied = outcome.satisfied.as_ref().and_then(Count::to_u64);
    assert_eq!(outcome.optimal, satisfied.is_some(), "{options:?} on {text}");
    assert_eq!(rescore(spec, &outcome), satisfied, "{options:?} on {text}");
    assert!(outcome.machine.is_none_or(|machine| options
        .states
        .is_none_or(|states| machine.states() <= Some(states))));
    satisfied
}

fn is_realizable(spec: &Spec, options: &Options, text: &str) -> bool {
    let outcome = synth(spec, options).unwrap();
    assert_ne!(outcome.verdict, Verdict::Unknown, "{options:?} on {text}");
    assert_eq!(
        rescore(spec, &outcome),
        outcome.total.to_u64().filter(|_| outcome.verdict == Verdict::Realizable),
        "{options:?} on {text}"
    );
    outcome.verdict == Verdict::Realizable
}

#[test]
fn bounded_engines_agree_with_brute_force() {
    let (mut rng, mut verdicts) = (Rng::with_seed(11), [0; 2]);
    for case in 0..140 {
        let options = options_for(case);
        let (inputs, outputs, states) = rng
            .choice([
                (1, 1, 1),
                (1, 1, 2),
                (1, 1, 2),
                (1, 2, 2),
                (2, 1, 1),
                (2, 2, 1),
                (3, 1, 1),
                (0, 2, 3),
                (1, 0, 2),
            ])
            .unwrap();
        let ((spec, text), bound) =
            (testing::spec(&mut rng, inputs, outputs, &[]), rng.usize(1..=3.min(5 - inputs)));
        let (property, words) = (property(&spec), words(&spec, bound));
        let expected =
            all_machines(&spec, states).map(|machine| score(&property, &machine, &words)).max();
        for engine in [Engine::Portfolio, Engine::MaxSat, Engine::Branch, Engine::MaxCount] {
            assert_eq!(
                best(&spec, &options(engine, bound, Some(states)), &text),
                expected,
                "{engine} at {bound}, {states} on {text}"
            );
        }
        let all = expected == Some(words.len() as u64);
        for engine in
            [Engine::Portfolio, Engine::Search, Engine::Qbf, Engine::CoBuchi, Engine::MaxCount]
        {
            assert_eq!(
                is_realizable(&spec, &options(engine, bound, Some(states)), &text),
                all,
                "{engine} at {bound}, {states} on {text}"
            );
        }
        verdicts[usize::from(all)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

/// Past brute force, where symmetry breaking and the lower bound on states come into play.
#[test]
fn the_least_size_is_the_same_under_every_numbering() {
    let (mut rng, mut large, options) = (Rng::with_seed(12), 0, options_for(0));
    let random = (0..150).map(|_| testing::spec(&mut rng, 1, 2, &[]));
    for (spec, text) in random.chain(
        ["predictor", "watchdog", "round_robin"]
            .map(|name| (testing::example(name, &[]), name.to_string())),
    ) {
        let task = task(&spec, 3);
        for states in 3..=6 {
            let expected = match states {
                ..=4 => is_realizable(&spec, &options(Engine::CoBuchi, 3, Some(states)), &text),
                _ => is_winnable(&task, states, &words(&spec, 3)),
            };
            for mut search in [search::Search::default(), search::Search::by_outputs()] {
                assert_eq!(
                    search.run(&task, states).unwrap().is_some(),
                    expected,
                    "{states} states on {text}"
                );
            }
            if expected || !is_realizable(&spec, &options(Engine::Tree, 3, None), &text) {
                break;
            }
            large += 1;
        }
    }
    assert!(large > 5, "{large}");
}

#[test]
fn bounded_best_is_at_most_any_size_best_is_at_most_hopeful() {
    let (mut rng, mut gaps) = (Rng::with_seed(13), [0; 2]);
    for case in 0..150 {
        let options = options_for(case);
        let (inputs, outputs) = (rng.choice([1, 1, 2, 2, 3]).unwrap(), rng.usize(1..=2));
        let ((spec, text), bound) =
            (testing::spec(&mut rng, inputs, outputs, &[]), rng.usize(1..=2.max(4 - inputs)));
        let any_size = best(&spec, &options(Engine::Tree, bound, None), &text);
        assert_eq!(best(&spec, &options(Engine::Parity, bound, None), &text), any_size, "{text}");
        let outcome = approx(&spec, &options(Engine::Tree, bound, None)).unwrap();
        let (bounded, hopeful) = (
            best(&spec, &options(Engine::MaxSat, bound, Some(2)), &text),
            outcome.hopeful.unwrap().to_u64(),
        );
        assert!(bounded <= any_size && any_size <= hopeful, "{text}");
        for engine in [Engine::Tree, Engine::Parity] {
            assert_eq!(
                is_realizable(&spec, &options(engine, bound, None), &text),
                any_size == outcome.total.to_u64(),
                "{engine} on {text}"
            );
        }
        gaps =
            [gaps[0] + usize::from(bounded < any_size), gaps[1] + usize::from(any_size < hopeful)];
    }
    assert!(gaps.iter().all(|&count| count > 2), "{gaps:?}");
}

/// Whether a machine of this size wins these words, with no lower bound on its states.
fn is_winnable(task: &Task, states: usize, words: &[Word]) -> bool {
    let mut sketch = search::sketch::Sketch::new(
        &task.problem,
        states,
        &search::sketch::Numbering::Along(Default::default()),
        &[],
        &task.budget,
    )
    .unwrap();
    let wins: Vec<_> = words.iter().map(|word| sketch.wins(word, &task.budget).unwrap()).collect();
    sketch.sat().solve(&wins, &task.budget).unwrap()
}

#[test]
fn a_core_is_unwinnable_and_needs_each_of_its_words() {
    let (mut rng, mut joint) = (Rng::with_seed(14), 0);
    for _ in 0..100 {
        let (spec, text) = testing::spec(&mut rng, 2, 1, &[]);
        let task = task(&spec, 2);
        let Decision::Impossible(core) = any_size::decide(&task, true, Vec::new()).unwrap() else {
            continue;
        };
        assert!(!is_winnable(&task, 7, &core), "{text}");
        for left_out in 0..core.len() {
            assert!(
                is_winnable(&task, 7, &[&core[..left_out], &core[left_out + 1..]].concat()),
                "{text}"
            );
        }
        joint += usize::from(core.len() > 1);
    }
    assert!(joint > 5, "{joint}");
}

#[test]
fn hard_formulas_are_kept_and_the_rest_is_optimal() {
    let (mut rng, budget, mut infeasible) = (Rng::with_seed(15), Budget::new(), 0);
    for case in 0..120 {
        let (is_safety, options) = (case % 2 == 0, options_for(case / 2));
        let hard = if is_safety {
            rng.choice(testing::SAFETY).unwrap().to_string()
        } else {
            testing::formula(&mut rng, &["a", "x", "x"], 3)
        };
        let ((spec, text), bound) = (testing::spec(&mut rng, 1, 1, &[hard]), rng.usize(1..=3));
        let (property, hard, words) =
            (property(&spec), Property::conjunction(&spec, &spec.hard), words(&spec, bound));
        let longer = testing::words(&spec, 4);
        let keeps = |machine: &Controller| {
            longer.iter().all(|word| testing::wins(&hard, machine, word))
                && model::violation(&hard, machine, &budget).unwrap().is_none()
        };
        let mut ranked: Vec<_> = all_machines(&spec, 2)
            .map(|machine| (score(&property, &machine, &words), machine))
            .collect();
        ranked.sort_by_key(|entry| entry.0);
        let expected = ranked.iter().rfind(|entry| keeps(&entry.1)).map(|entry| entry.0);
        assert_eq!(
            best(&spec, &options(Engine::Portfolio, bound, Some(2)), &text),
            expected,
            "{text}"
        );
        assert_eq!(
            is_realizable(&spec, &options(Engine::Search, bound, Some(2)), &text),
            expected == Some(words.len() as u64),
            "{text}"
        );
        if is_safety {
            let outcome = approx(&spec, &options(Engine::Tree, bound, None)).unwrap();
            assert!(
                rescore(&spec, &outcome) >= expected
                    && outcome.machine.iter().all(|machine| keeps(&machine.controller)),
                "{text}"
            );
            if let Some(states) = outcome
                .machine
                .as_ref()
                .and_then(|machine| machine.states())
                .filter(|&states| states <= 4)
            {
                assert_eq!(
                    best(&spec, &options(Engine::MaxSat, bound, Some(states + 1)), &text),
                    rescore(&spec, &outcome),
                    "{text}"
                );
            }
        }
        infeasible += usize::from(expected.is_none());
    }
    assert!((10..100).contains(&infeasible), "{infeasible}");
}

#[test]
fn guarantees_that_are_set_aside_change_no_optimum() {
    let (mut rng, mut costly) = (Rng::with_seed(16), 0);
    let outputs = ["x", "y", "p", "q", "r", "s", "t", "u", "v", "w"];
    for case in 0..40 {
        let options = options_for(case);
        let conflict = [(); 2]
            .map(|()| format!("G({})", testing::formula(&mut rng, &["a", "b", "x", "x"], 2)));
        let others = outputs[2..].iter().map(|own| format!("G(b -> X {own})"));
        let memory =
            rng.choice(["G(a <-> X X y)", "G(a -> F y)", "G(y <-> X b)"]).unwrap().to_string();
        let text = Vec::from_iter(conflict.into_iter().chain(others).chain([memory])).join(" & ");
        let spec = Spec::from_formula(&text, &["a", "b"], &outputs).unwrap();
        let [any, small] =
            [(None, Engine::Tree), (Some(2), Engine::MaxSat)].map(|(states, engine)| {
                let expected = best(&spec, &options(engine, 2, states), &text);
                assert_eq!(
                    best(&spec, &options(Engine::Portfolio, 2, states), &text),
                    expected,
                    "{text}"
                );
                expected
            });
        let hopeful = |engine| approx(&spec, &options(engine, 2, None)).unwrap().hopeful;
        assert_eq!(hopeful(Engine::Portfolio), hopeful(Engine::Tree), "{text}");
        costly += usize::from(small < any);
    }
    assert!(costly > 3, "{costly}");
}
