//! The GR(1) solver against the other solvers, and its machines against the model checker.

use super::Solver;
use crate::api::reading::ReadOptions;
use crate::budget::Budget;
use crate::check::certificate::Certificate;
use crate::check::model;
use crate::logic::circuit::Circuit;
use crate::machine::Controller;
use crate::run::Task;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::{related::Related, solve};
use crate::solvers::engine::Engine;
use crate::spec::gr1::Gr1;
use crate::spec::property::Property;
use crate::spec::{Semantics, Spec};
use crate::testing::{fairness, property, reactivity, task_on_all_inputs as task};
use fastrand::Rng;

fn solved(task: &Task, property: &Property) -> Option<(Player, Circuit, Certificate)> {
    let gr1 = Gr1::of(property, &property.roots)?;
    let mut solver = Solver::new(gr1.clone(), task).unwrap();
    let winner = solver.winner(task, &gr1.games(|_| true)).unwrap();
    let (circuit, certificate) = solver.machine(task, winner).unwrap();
    Some((winner, circuit, certificate))
}

fn is_winning(spec: &Spec, winner: Player, circuit: &Circuit) -> bool {
    let is_controller = winner == Player::Controller;
    let wanted = if is_controller { property(spec) } else { property(spec).dual() };
    let moves_first = is_controller == (spec.semantics == Semantics::Moore);
    let machine = Controller::Circuit(circuit.clone());
    model::is_winning(&wanted, &machine, moves_first, &Budget::new()).unwrap()
}

#[test]
fn the_winner_is_that_of_the_explicit_solver_and_its_machine_passes_both_checks() {
    let (mut rng, mut winners) = (Rng::with_seed(41), [0; 2]);
    for case in 0..1_500 {
        let (spec, text) = if case < 500 { reactivity(&mut rng) } else { fairness(&mut rng) };
        let (task, property) = (task(&spec), property(&spec));
        let Some((winner, circuit, certificate)) = solved(&task, &property) else { continue };
        let other = solve(&task, &property, Engine::Explicit, |_| false).unwrap();
        assert_eq!(winner, other.winner, "{text}");
        let (game, is_controller) = ((&property, spec.semantics), winner == Player::Controller);
        assert_eq!(
            certificate.proves(&circuit, game, is_controller, &task.budget),
            Ok(true),
            "{text}"
        );
        assert!(is_winning(&spec, winner, &circuit), "{text}");
        winners[usize::from(is_controller)] += 1;
    }
    assert!(winners.iter().all(|&count| count > 100), "{winners:?}");
}

#[test]
fn a_certificate_proves_nothing_of_a_game_that_its_machine_loses() {
    let (mut rng, mut verdicts) = (Rng::with_seed(42), [0; 2]);
    for _ in 0..400 {
        let (spec, text) = reactivity(&mut rng);
        let task = task(&spec);
        let Some((winner, circuit, certificate)) = solved(&task, &property(&spec)) else {
            continue;
        };
        // With one signal negated, the game has the same latches.
        let places = Vec::from_iter(text.match_indices("(x").chain(text.match_indices("(a")));
        let Some((at, _)) = rng.choice(places) else { continue };
        let changed = format!("{}!{}", &text[..=at], &text[at + 1..]);
        let other = Spec::parse(&changed, &ReadOptions::default()).unwrap();
        let game = (&property(&other), other.semantics);
        let proves = certificate.proves(&circuit, game, winner == Player::Controller, &task.budget);
        assert!(proves == Ok(false) || is_winning(&other, winner, &circuit), "{text}\n{changed}");
        verdicts[usize::from(proves == Ok(true))] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}

#[test]
fn one_solver_for_all_subsets_answers_as_fresh_ones_do() {
    let (mut rng, mut verdicts) = (Rng::with_seed(43), [0; 2]);
    for _ in 0..120 {
        let (spec, text) = reactivity(&mut rng);
        let (task, mut subsets) = (task(&spec), Related::new(&spec));
        for _ in 0..6 {
            let chosen = Vec::from_iter((0..spec.guarantees().len()).filter(|_| rng.u8(..3) > 0));
            let fresh =
                solve(&task, &spec.demanding(&chosen), Engine::Explicit, |_| false).unwrap();
            let shared = subsets.is_realizable(&task, &chosen.iter().copied().collect()).unwrap();
            assert_eq!(shared, fresh.winner == Player::Controller, "{chosen:?} of {text}");
            verdicts[usize::from(shared)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn only_requests_that_are_held_lose_their_latches() {
    let latches = |held: usize| {
        let at = |client: usize| {
            format!(
                "{}a & {}b & {}c",
                ["", "!"][client & 1],
                ["", "!"][client >> 1 & 1],
                ["", "!"][client >> 2]
            )
        };
        let holding =
            Vec::from_iter((0..held).map(|client| format!("G ({0} & !x -> X ({0}))", at(client))));
        let serving =
            Vec::from_iter((0..8).map(|client| format!("G ({0} -> F ({0} & x))", at(client))));
        let text = format!("{} -> {} & G (x -> X !x)", holding.join(" & "), serving.join(" & "));
        let spec = Spec::from_formula(&text, &["a", "b", "c"], &["x"]).unwrap();
        let (winner, circuit, _) = solved(&task(&spec), &property(&spec)).unwrap();
        assert!(is_winning(&spec, winner, &circuit), "{text}");
        assert_eq!(winner == Player::Controller, held == 8);
        Gr1::of(&property(&spec), &property(&spec).roots).unwrap().own_latches
    };
    assert_eq!(latches(1) - latches(8), 7);
}
