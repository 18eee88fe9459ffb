//! Timers against the tree game and the reference evaluator.

use super::*;
use crate::run::race::race;
use crate::solvers::any_size;
use crate::spec::Spec;
use crate::testing;
use crate::testing::task;
use crate::testing::{score, words};
use fastrand::Rng;

fn wins_all(spec: &Spec, bound: usize, machine: &Rated) -> bool {
    let words = words(spec, bound);
    score(&testing::property(spec), machine.controller(), &words) == words.len() as u64
}

#[test]
fn what_timers_prove_the_tree_game_confirms_and_the_exact_alarm_is_complete() {
    let (mut rng, mut by_timers) = (Rng::with_seed(41), 0);
    for case in 0..200 {
        let ((mut spec, mut text), bound) =
            (testing::spec(&mut rng, 1 + case % 2, 1, &[]), 1 + case % 3);
        // Few random formulas ask the controller to foresee whether something lasts.
        if case % 4 == 0 {
            let [own, lasting] =
                [&["b", "x"], &["a", "b"]].map(|names| testing::formula(&mut rng, names, 1));
            text = format!("G F({own}) <-> F G({lasting})");
            spec = Spec::from_formula(&text, &["a", "b"], &["x"]).unwrap();
        }
        let exists = !matches!(
            any_size::decide(&task(&spec, bound), true, Vec::new()).unwrap(),
            Decision::Impossible(_)
        );
        let own = task(&spec, bound);
        let built = attempt(&own, crate::effort::TIMERS_FIRST_TURN.get() * 4, |task| {
            race(task, vec![builder()])
        })
        .unwrap();
        assert!(
            built.as_ref().is_none_or(|machine| exists && wins_all(&spec, bound, machine)),
            "{text}"
        );
        by_timers += usize::from(built.is_some_and(|machine| !machine.is_correct_everywhere()));
        let stored = attempt(&own, u64::MAX, storing).unwrap();
        assert_eq!(
            stored.map(|machine| wins_all(&spec, bound, &machine)),
            exists.then_some(true),
            "{text}"
        );
    }
    assert!(by_timers > 5, "{by_timers}");
}

#[test]
fn recurrences_read_off_timers_agree_on_the_bound() {
    let (mut rng, mut rewritten) = (Rng::with_seed(42), 0);
    for case in 0..150 {
        let mut part = || {
            let (operator, condition) =
                (rng.choice(["GF", "FG", "!GF"]), rng.choice(["a", "!b", "a & b", "a | !b"]));
            format!(
                "{}({}) {}",
                operator.unwrap(),
                condition.unwrap(),
                rng.choice(["&", "|", "->", "<->"]).unwrap()
            )
        };
        let text = format!(
            "({} ({} GF b)) {} G(x -> X(a | GF x))",
            part(),
            part(),
            ["U", "<->", "->"][case % 3]
        );
        let (spec, bound) = (Spec::from_formula(&text, &["a", "b"], &["x"]).unwrap(), 1 + case % 4);
        let (property, machine) =
            (testing::property(&spec), Controller::Graph(testing::machine(&mut rng, &spec, 2)));
        let Some(settled) = persistence::property(&property, bound) else { continue };
        rewritten += 1;
        let agrees = |word| {
            testing::wins(&settled, &machine, word) == testing::wins(&property, &machine, word)
        };
        assert!(words(&spec, bound).iter().all(agrees), "{text}");
    }
    assert!(rewritten > 100, "{rewritten}");
}

#[test]
fn a_narrowed_plan_wins_by_breaking_one_assumption() {
    let text = "(G(x -> F(a W !x)) & G(!x -> F(!a W x)) & G F b) -> G(b <-> X b)";
    let spec = Spec::from_formula(text, &["a", "b"], &["x"]).unwrap();
    let task = task(&spec, 4);
    assert!(Plans::new(&task.problem).find(&task).unwrap().narrowed.is_some());
    assert!(wins_all(&spec, 4, &race(&task, vec![builder()]).unwrap()));
}
