//! The counts of policies against the reference evaluator, and the machines against brute force.

use super::*;
use crate::budget::Budget;
use crate::findings::scope::Size;
use crate::run::race::{attempt, race};
use crate::spec::problem::Problem;
use crate::testing;
use fastrand::Rng;
use std::sync::Arc;

#[test]
fn a_policy_loses_the_words_that_its_machine_does() {
    let mut rng = Rng::with_seed(31);
    for case in 0..120 {
        let ((spec, text), budget) = (testing::spec(&mut rng, 2, 2, &[]), Budget::new());
        let problem = Problem::new(&spec, 1 + case % 4, &budget).unwrap();
        let (plays, graph) =
            (Plays::new(&problem, 3, &budget).unwrap(), testing::machine(&mut rng, &spec, 3));
        let policy = plays.policy(&graph).unwrap();
        assert!(plays.graph(&policy).unwrap().behaves_like(&graph, &budget).unwrap(), "{text}");
        let words = testing::words(&spec, problem.bound);
        let won = testing::score(&problem.property, &Controller::Graph(graph), &words);
        let lost = plays.count(&plays.losses(&policy, &plays.words()).unwrap()).unwrap();
        assert_eq!(lost + won, problem.total, "{text}");
    }
}

#[test]
fn iteration_alone_mostly_finds_the_best_machine() {
    let (mut rng, mut best) = (Rng::with_seed(32), 0);
    for _ in 0..100 {
        let (spec, text) = testing::spec(&mut rng, 1, 1, &[]);
        let problem = Arc::new(Problem::new(&spec, 3, &Budget::new()).unwrap());
        let task = Task::new(problem.clone(), Budget::new()).aiming(Size::AtMost(2), None);
        attempt(&task, u64::MAX, |task| race(task, vec![contender(2)])).unwrap();
        let words = testing::words(&spec, 3);
        let score = |machine: &Controller| testing::score(&problem.property, machine, &words);
        let found = score(task.standing().best.expect(&text).controller());
        best += usize::from(testing::all_machines(&spec, 2).all(|other| score(&other) <= found));
    }
    assert!(best >= 75, "{best}");
}
