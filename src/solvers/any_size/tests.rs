//! The three forms of the game against each other, and the shield against the SAT search.

use super::*;
use crate::budget::Budget;
use crate::check::model;
use crate::spec::problem::Problem;
use crate::spec::{Semantics, Spec};
use crate::{approx, testing, Options};
use fastrand::Rng;

#[test]
fn listing_refining_and_diagrams_agree() {
    let (verdicts, circuits) = compare_forms(Rng::with_seed(21), 250, |_| Vec::new());
    assert!(verdicts.iter().all(|&count| count > 40) && circuits > 40, "{verdicts:?}, {circuits}");
}

#[test]
fn they_agree_under_hard_formulas() {
    let hard = |rng: &mut Rng| vec![rng.choice(testing::SAFETY).unwrap().to_string()];
    let (verdicts, _) = compare_forms(Rng::with_seed(22), 150, hard);
    assert!(verdicts.iter().all(|&count| count > 15), "{verdicts:?}");
}

#[test]
fn liveness_as_a_hard_formula_costs_no_more_than_it_must() {
    const LIVENESS: [&str; 4] = ["G F x", "F G !x", "G(a -> F x)", "G F a <-> G F x"];
    let (mut rng, mut costly) = (Rng::with_seed(23), 0);
    for _ in 0..120 {
        let hard = [rng.choice(LIVENESS).unwrap().to_string()];
        let (spec, text) = testing::spec(&mut rng.clone(), 1, 1, &hard);
        let (free, _) = testing::spec(&mut rng, 1, 1, &[]);
        let best = |spec: &Spec, states: Option<usize>| {
            let options = Options { bound: 2, states, threads: 1, ..Options::default() };
            let outcome = approx(spec, &options).unwrap();
            assert!(outcome.optimal && outcome.machine.is_some(), "{text} with {hard:?}");
            outcome.satisfied
        };
        // On these problems four states are nearly always enough, and SAT owes nothing to the shield.
        let (any, four) = (best(&spec, None), best(&spec, Some(4)));
        assert!(any == four || any > four && any == best(&spec, Some(8)), "{text} with {hard:?}");
        costly += usize::from(any < best(&free, None));
    }
    assert!(costly > 10, "{costly}");
}

/// How often the verdict was no and yes, and how many machines the diagrams built.
fn compare_forms(
    mut rng: Rng,
    cases: usize,
    hard: impl Fn(&mut Rng) -> Vec<String>,
) -> ([usize; 2], usize) {
    let (mut verdicts, mut circuits) = ([0; 2], 0);
    for case in 0..cases {
        let (inputs, outputs, hard) = (rng.usize(1..=3), rng.usize(1..=2), hard(&mut rng));
        let ((spec, text), budget) =
            (testing::spec(&mut rng, inputs, outputs, &hard), Budget::new());
        let problem = Arc::new(Problem::new(&spec, rng.usize(1..=5 - inputs), &budget).unwrap());
        let task = Task { threads: 1 + case % 2, ..Task::new(problem, budget) };
        let Some(arena) = Arena::new(&task).unwrap() else { continue };
        let wins = |decision: Result<Decision>| {
            let decision = task.decided(Size::Any, decision.unwrap());
            if let Decision::Found(machine) = &decision {
                assert!(is_correct(&spec, &task, machine.controller()), "{text}");
            }
            !matches!(decision, Decision::Impossible(_))
        };
        let expected = wins(arena.play_all(&task, false));
        assert_eq!(wins(refine::by_checking(&arena, &task, &mut Vec::new())), expected, "{text}");
        let by_diagrams =
            |verdict_only| diagrams::Deepening::default().decide(&arena, &task, verdict_only);
        assert_eq!(wins(by_diagrams(true)), expected, "{text}");
        match by_diagrams(false) {
            Err(error) => assert_eq!(error.halt(), Some(Halt::NothingFound), "{text}"),
            decision => {
                assert_eq!(wins(decision), expected, "{text}");
                circuits += usize::from(expected);
            }
        }
        let (best, _) = arena.optimum(&task, false).unwrap();
        assert_eq!(best == task.problem.total, expected, "{text}");
        let findings = task.record.close().expect(&text);
        let hopeless = findings.bounds().hopeless(task.scope(Size::Any)).unwrap();
        let hopeful = hopeful::count_hopeful(&task.problem.word_by_word(), &task.budget).unwrap();
        assert_eq!(hopeful + hopeless, task.problem.total, "{text}");
        verdicts[usize::from(expected)] += 1;
    }
    (verdicts, circuits)
}

/// By the reference evaluator: the machine wins every word, within the hard formulas and semantics.
fn is_correct(spec: &Spec, task: &Task, machine: &Controller) -> bool {
    let (problem, budget) = (task.problem.word_by_word(), &task.budget);
    let reacts = model::reacts_at_once(&machine.circuit(budget).unwrap(), budget).unwrap();
    let words = testing::words(spec, problem.bound);
    words.iter().all(|word| testing::wins(&problem.property, machine, word))
        && (!reacts || spec.semantics == Semantics::Mealy)
}

#[test]
fn regrets_are_the_hopeful_words_that_a_machine_loses() {
    let (mut rng, mut seen) = (Rng::with_seed(24), 0);
    for case in 0..100 {
        let (spec, text) = testing::spec(&mut rng, 2, 1, &[]);
        let (task, machine) = (
            crate::testing::task(&spec, 1 + case % 3),
            Controller::Graph(testing::machine(&mut rng, &spec, 2)),
        );
        let (problem, known) = (&task.problem, Default::default());
        let mut lost = testing::words(&spec, problem.bound);
        lost.retain(|word| !testing::wins(&problem.property, &machine, word));
        let mut expected = hopeful_among(&task, &problem.property, lost, usize::MAX).unwrap();
        let mut avoidable = AvoidableLosses::new(problem, &task.budget).unwrap();
        let mut found = avoidable.of(&machine, (usize::MAX, &known), &task.budget).unwrap();
        [&mut expected, &mut found].into_iter().for_each(|words| words.sort());
        assert_eq!(found, expected, "{text}");
        seen += found.len();
    }
    assert!(seen > 500, "{seen}");
}

#[test]
fn a_corner_refutes_only_with_words_that_the_whole_game_loses() {
    let (mut rng, mut refuted) = (Rng::with_seed(25), 0);
    for _ in 0..150 {
        let parts = [["a", "x"], ["b", "x"], ["c", "y"]]
            .map(|names| format!("G({})", testing::formula(&mut rng, &names, 2)));
        let spec = Spec::from_formula(&parts.join(" & "), &["a", "b", "c"], &["x", "y"]).unwrap();
        let task = crate::testing::task(&spec, 2);
        let arena = Arena::new(&task).unwrap().unwrap();
        let play = |task: &Task| race(task, few_inputs::contender(&arena).into_iter().collect());
        if let Some(Decision::Impossible(core)) = attempt(&task, u64::MAX, play).unwrap() {
            assert!(!arena.game(&task, true).unwrap().wins_all(&core).unwrap(), "{parts:?}");
            refuted += 1;
        }
    }
    assert!(refuted > 50, "{refuted}");
}

#[test]
fn weighted_bounds_are_those_of_a_told_tree_and_no_machine_beats_them() {
    let (mut rng, mut closer) = (Rng::with_seed(26), 0);
    for case in 0..360 {
        let hard = Vec::from_iter(
            (case % 4 == 0).then(|| rng.choice(testing::SAFETY).unwrap().to_string()),
        );
        let (inputs, outputs) = rng.choice([(1, 1), (1, 1), (2, 1), (2, 2), (3, 1)]).unwrap();
        let (spec, text) = testing::spec(&mut rng, inputs, outputs, &hard);
        let task = crate::testing::task(&spec, rng.usize(1..=5 - inputs));
        let Some(arena) = Arena::new(&task).unwrap() else { continue };
        let (problem, mut weighted) = (&task.problem, weighted::Weighted::new(&task).unwrap());
        let (words, mut losses) = (testing::words(&spec, problem.bound), Vec::new());
        for steps in 0..=weighted.most_steps() {
            let mut game = arena.game(&task, true).unwrap();
            game.told_at = steps;
            let tree = game.tree_of(&words).unwrap();
            losses.push(weighted.least_loss(steps).unwrap());
            assert_eq!(
                &losses[steps] + game.value(&tree).unwrap(),
                problem.total,
                "{steps} steps on {text}"
            );
        }
        let most = &problem.total - losses.last().unwrap();
        for machine in
            testing::all_machines(&spec, 2).take_while(|_| inputs == 1 && hard.is_empty())
        {
            assert!(most >= testing::score(&problem.property, &machine, &words).into(), "{text}");
        }
        closer += usize::from(losses.first() < losses.last());
    }
    assert!(closer > 20, "{closer}");
}

#[test]
fn weighted_bounds_count_only_legal_letters() {
    let text = "env {A, B, C} v; env Int(0..4) w; sys {A, B, C} guess; gar G guess = next(v) | w = 2; gar alw w != 4 | v != B;";
    let spec = Spec::parse(format!("spec S {text}"), &Default::default()).unwrap();
    let task = crate::testing::task(&spec, 2);
    let (arena, mut weighted) =
        (Arena::new(&task).unwrap().unwrap(), weighted::Weighted::new(&task).unwrap());
    for steps in 0..=2 {
        let mut game = arena.game(&task, true).unwrap();
        game.told_at = steps;
        let tree = game.tree_of(&testing::words(&spec, 2)).unwrap();
        let lost = weighted.least_loss(steps).unwrap();
        assert!(lost > BigUint::ZERO);
        assert_eq!(lost + game.value(&tree).unwrap(), task.problem.total);
    }
}
