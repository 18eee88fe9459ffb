//! The searches against bounded environments, held against brute force.

use super::knowledge::Rivals;
use crate::api::checking::check_environments;
use crate::api::options::Options;
use crate::api::solving::synth;
use crate::budget::Budget;
use crate::findings::outcome::Verdict;
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::machine::graph::Graph;
use crate::machine::{Controller, Machine};
use crate::run::Task;
use crate::solvers::bounded_size::search::Search;
use crate::spec::problem::Problem;
use crate::spec::{Semantics, Spec};
use crate::testing;
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The words that the environments with `states` states play against a machine, straight from the definition.
fn plays(spec: &Spec, graph: &Graph, states: usize) -> FxHashSet<Word> {
    let (inputs, outputs) = (1 << graph.inputs, 1 << graph.outputs);
    let play = |mut code: usize| {
        let mut digit = |base: usize| {
            let lowest = code % base;
            code /= base;
            lowest
        };
        let shows = Vec::from_iter((0..states).map(|_| Bits::from_word(digit(inputs) as u64)));
        let moves = Vec::from_iter((0..states * outputs).map(|_| digit(states)));
        let (mut pair, mut seen) = ((0, 0), Vec::new());
        while !seen.contains(&pair) {
            seen.push(pair);
            let edge = graph.step(pair.1, &shows[pair.0]);
            let read = match spec.semantics {
                Semantics::Moore => &graph.states[edge.target][0].output,
                _ => &edge.output,
            };
            pair = (moves[pair.0 * outputs + read.word(0) as usize], edge.target);
        }
        let stem = seen.iter().position(|&old| old == pair).unwrap();
        Word::new(seen.iter().map(|own| shows[own.0].clone()).collect(), stem)
    };
    (0..inputs.pow(states as u32) * states.pow((states * outputs) as u32)).map(play).collect()
}

fn withstands(spec: &Spec, machine: &Controller, states: usize) -> bool {
    let (graph, property) =
        (machine.graph(usize::MAX, &Budget::new()).unwrap(), testing::property(spec));
    plays(spec, &graph, states).iter().all(|word| testing::wins(&property, machine, word))
}

#[test]
fn an_environment_is_found_exactly_if_one_beats_the_machine() {
    let (mut rng, mut only_by_reacting) = (Rng::with_seed(25), 0);
    for case in 0..600 {
        let (inputs, outputs, states) =
            if case % 150 == 0 { (1, 3, 2) } else { [(1, 1, 3), (2, 1, 2), (1, 2, 2)][case % 3] };
        let (spec, text) = testing::spec(&mut rng, inputs, outputs, &[]);
        let graph = Controller::Graph(testing::machine(&mut rng, &spec, 2 + case % 4));
        let circuit = Controller::Circuit(graph.circuit(&Budget::new()).unwrap().into_owned());
        let fewest = (1..=states).find(|&states| !withstands(&spec, &graph, states));
        let machine = Machine::new(&spec, Arc::new(if rng.bool() { graph } else { circuit }));
        let outcome = check_environments(&spec, &machine, states, &Options::default()).unwrap();
        assert_eq!(
            outcome.verdict,
            if fewest.is_some() { Verdict::Fail } else { Verdict::Pass },
            "{text}"
        );
        assert_eq!(outcome.beaten_by.map(|environment| environment.states()), fewest, "{text}");
        only_by_reacting +=
            usize::from(fewest.is_some() && outcome.satisfied == Some(outcome.total));
    }
    assert!(only_by_reacting >= 3, "{only_by_reacting}");
}

#[test]
fn the_fewest_states_are_those_of_brute_force() {
    let (mut rng, mut sizes) = (Rng::with_seed(16), Vec::new());
    for case in 0..150 {
        let (inputs, outputs) = [(1, 1), (1, 1), (1, 1), (2, 1), (1, 2)][case % 5];
        let (spec, text) = testing::spec(&mut rng, inputs, outputs, &[]);
        let (property, words) = (testing::property(&spec), testing::words(&spec, 2));
        let wins_words =
            |machine: &Controller| words.iter().all(|word| testing::wins(&property, machine, word));
        let can = |&states: &usize| {
            testing::all_machines(&spec, states)
                .filter(wins_words)
                .any(|machine| withstands(&spec, &machine, 2))
        };
        let fewest = (1..=2).find(can);
        for smallest in [false, true] {
            let options = Options {
                environment_states: Some(2),
                states: Some(2),
                smallest,
                threads: 1 + case % 2,
                ..Options::default()
            };
            let outcome = synth(&spec, &options).unwrap();
            assert_eq!(
                outcome.verdict,
                if fewest.is_some() { Verdict::Realizable } else { Verdict::Unrealizable },
                "{text}"
            );
            assert!(
                outcome.machine.iter().all(|own| withstands(&spec, &own.controller, 2)),
                "{text}"
            );
            assert!(!smallest || outcome.machine.and_then(|own| own.states()) == fewest, "{text}");
        }
        sizes.push(fewest);
    }
    assert!([None, Some(1), Some(2)].iter().all(|size| sizes.contains(size)));
}

#[test]
fn the_game_of_incomplete_information_agrees_with_the_search() {
    let (mut rng, mut answers) = (Rng::with_seed(7), Vec::new());
    for case in 0..200 {
        let (spec, text) = testing::spec(&mut rng, 1 + case % 2, 1 + case / 2 % 2, &[]);
        let task =
            || Task::new(Arc::new(Problem::new(&spec, 2, &Budget::new()).unwrap()), Budget::new());
        let by_game = Rivals::default().can_be_withstood(&task()).unwrap();
        let (task, mut search) = (task(), Search::default());
        let most = if by_game { 8 } else { 3 };
        assert_eq!(
            (1..=most).any(|states| search.withstands(&task, states).unwrap()),
            by_game,
            "{text}"
        );
        answers.push(by_game);
    }
    assert!(answers.contains(&true) && answers.contains(&false));
}
