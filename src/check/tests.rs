//! Every path of the checker against the reference evaluator.

use super::interval::Estimate;
use super::*;
use crate::logic::lanes::testing::on_each_instruction_set;
use crate::testing::{self, property, score, wins, words};
use fastrand::Rng;

/// Calls `test` with random properties and machines, as graphs and as circuits.
fn on_random_cases(
    seed: u64,
    cases: usize,
    mut test: impl FnMut(&Property, &Controller, usize, &[Word], &str),
) {
    let mut rng = Rng::with_seed(seed);
    for case in 0..cases {
        let (inputs, outputs) = (rng.usize(0..=3), rng.usize(1..=2));
        let (spec, text) = testing::spec(&mut rng, inputs, outputs, &[]);
        let (bound, states) = (
            rng.usize(1..=[3, 10, 5, 3][inputs]),
            if case % 10 == 0 { 14 } else { rng.usize(1..=5) },
        );
        let graph = Controller::Graph(testing::machine(&mut rng, &spec, states));
        let circuit = Controller::Circuit(graph.circuit(&Budget::new()).unwrap().into_owned());
        let property = property(&spec).alongside(spec.guarantees().iter().map(|part| part.formula));
        test(
            &property,
            if case % 3 == 0 { &circuit } else { &graph },
            bound,
            &words(&spec, bound),
            &text,
        );
    }
}

#[test]
fn every_method_counts_like_the_reference() {
    let budget = Budget::new();
    on_random_cases(1, 150, |property, controller, bound, words, text| {
        let count = |method, threads| {
            Checker::new(property, controller, bound, threads, &budget)
                .count_lost(method, u64::MAX)
                .unwrap()
        };
        let expected = count(Method::Reference, 1);
        assert_eq!(
            expected[0],
            (words.len() as u64 - score(property, controller, words)).into(),
            "{text}"
        );
        on_each_instruction_set(|| assert_eq!(count(Method::Vector, 1), expected, "{text}"));
        for method in [Method::Auto, Method::Simulation, Method::Bdd] {
            assert_eq!(count(method, 2), expected, "{method:?} on {text}");
        }
    });
}

#[test]
fn threads_share_a_large_count_without_loss() {
    let (spec, budget) = (testing::example("greedy_arbiter", &[]), Budget::new());
    let (property, controller) =
        (property(&spec), Controller::Graph(testing::machine(&mut Rng::with_seed(9), &spec, 5)));
    let count = |method, threads| {
        Checker::new(&property, &controller, 9, threads, &budget)
            .count_lost(method, u64::MAX)
            .unwrap()
    };
    assert_eq!(count(Method::Vector, 3), count(Method::Bdd, 1));
}

#[test]
fn listing_and_solving_find_the_lost_words() {
    let (budget, none) = (Budget::new(), FxHashSet::default());
    on_random_cases(2, 120, |property, controller, bound, words, text| {
        let lost: FxHashSet<&Word> =
            words.iter().filter(|word| !wins(property, controller, word)).collect();
        let checker = Checker::new(property, controller, bound, 1, &budget).with_all_inputs();
        let listed = checker.lost_words(usize::MAX, &none).unwrap();
        assert_eq!(listed.iter().collect::<FxHashSet<_>>(), lost, "{text}");
        assert!(listed.is_sorted_by_key(|word| word.shape().length()));
        for shape in Shape::up_to(bound.min(4)) {
            let mut finds = Finds { words: Vec::new(), wanted: 3, known: &none };
            checker.find_by_solving(shape, &mut finds, &budget).unwrap();
            assert!(finds.words.iter().all(|word| lost.contains(word)), "{text}");
            assert_eq!(
                finds.words.len(),
                lost.iter().filter(|word| word.shape() == shape).count().min(3),
                "{text}"
            );
        }
    });
}

#[test]
fn the_model_checker_agrees_with_all_short_words() {
    let mut verdicts = [0; 2];
    on_random_cases(3, 200, |property, controller, _, words, text| {
        let violation = model::violation(property, controller, &Budget::new()).unwrap();
        match &violation {
            Some(word) => assert!(!wins(property, controller, word), "{text}"),
            None => assert_eq!(score(property, controller, words), words.len() as u64, "{text}"),
        }
        verdicts[usize::from(violation.is_some())] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn intervals_cover_the_exact_rate_as_often_as_they_claim() {
    let (spec, budget, mut rng) =
        (testing::example("watchdog", &[]), Budget::new(), Rng::with_seed(4));
    let (property, words) = (property(&spec), words(&spec, 4));
    let (mut covered, mut trials) = (0, 0);
    while trials < 2000 {
        let controller = Controller::Graph(testing::machine(&mut rng, &spec, 3));
        let rate = score(&property, &controller, &words) as f64 / words.len() as f64;
        for _ in 0..if (0.2..0.8).contains(&rate) { 200 } else { 0 } {
            let lost = Checker::new(&property, &controller, 4, 1, &budget)
                .sample_lost(1000, &mut rng)
                .unwrap()[0];
            let estimate = Estimate::new(lost, 1000, 0.9);
            covered += usize::from((estimate.low..=estimate.high).contains(&rate));
            trials += 1;
        }
    }
    // Exact intervals cover a little more than they claim. Far more would mean that they are too wide.
    assert!((1780..1900).contains(&covered), "{covered} of {trials}");
}

#[test]
fn a_stream_has_each_wanted_word_once() {
    let mut rng = fastrand::Rng::with_seed(40);
    for case in 0..60 {
        let (inputs, bound) = [(1, 6), (2, 3), (3, 4)][case % 3];
        let (spec, text) = testing::spec(&mut rng, inputs, 1, &[]);
        let machine = std::sync::Arc::new(Controller::Graph(testing::machine(&mut rng, &spec, 3)));
        let (property, wants_won) = (testing::property(&spec), rng.bool());
        let mut expected = testing::words(&spec, bound);
        expected.retain(|word| testing::wins(&property, &machine, word) == wants_won);
        let mut stream = super::stream::Stream::new(property, machine, bound, wants_won);
        let portions = std::iter::repeat_with(|| stream.portion(&Budget::new()).unwrap());
        let mut found: Vec<Word> =
            portions.take_while(|words| !words.is_empty()).flatten().collect();
        assert!(found.is_sorted_by_key(|word| word.shape().length()));
        [&mut found, &mut expected].into_iter().for_each(|words| words.sort());
        assert_eq!(found, expected, "{text}");
    }
}
