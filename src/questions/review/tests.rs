//! Each kind of finding against its definition, with a fresh game of the explicit solver for every subset.

use crate::budget::Budget;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};
use crate::run::Task;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::all_inputs::solve;
use crate::solvers::engine::Engine;
use crate::spec::problem::Problem;
use crate::spec::property::Property;
use crate::spec::variants::Part;
use crate::spec::Spec;
use crate::{review, testing, FindingKind, Options, ReviewOptions};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A kind with its requirements, or with its signal.
type Found = (FindingKind, Vec<Part>, Option<String>);

fn minimal_sets(count: usize, is_bad: impl Fn(&[usize]) -> bool) -> Vec<Vec<usize>> {
    let members = |mask: usize| Vec::from_iter((0..count).filter(|at| mask >> at & 1 == 1));
    let bad = Vec::from_iter((0..1 << count).filter(|&mask| is_bad(&members(mask))));
    bad.iter()
        .filter(|&&mask| bad.iter().all(|&other| other == mask || other & !mask != 0))
        .map(|&mask| members(mask))
        .collect()
}

fn by_definition(spec: &Spec) -> BTreeSet<Found> {
    use FindingKind::*;
    let task = Task::new(
        Arc::new(Problem::new(spec, 1, &Budget::new()).unwrap().on_all_inputs()),
        Budget::new(),
    );
    let wins = |property: &Property| {
        solve(&task, property, Engine::Explicit, |_| false).unwrap().winner == Player::Controller
    };
    let has_run = |parts: &[Part], more: &dyn Fn(&mut Ltl) -> Formula| {
        let all = spec.property_of(|ltl| {
            let more = more(ltl);
            ltl.and(parts.iter().map(|&part| spec.shown(part)).chain([more]))
        });
        wins(&all.with_inputs(0))
    };
    let sometime = |f: Formula| move |ltl: &mut Ltl| ltl.add(Op::Finally(f));
    let assumed = |set: &[usize]| Vec::from_iter(set.iter().map(|&at| Part::Assumption(at)));
    let (parts, assumptions, mut found) =
        (Vec::from_iter(spec.parts()), spec.assumptions().len(), BTreeSet::new());

    let conflicts = minimal_sets(spec.guarantees().len(), |set| !wins(&spec.demanding(set)));
    let is_realizable = conflicts.is_empty();
    found.extend(
        conflicts
            .into_iter()
            .map(|set| (Conflict, set.into_iter().map(Part::Guarantee).collect(), None)),
    );
    let unsatisfiable =
        minimal_sets(assumptions, |set| !has_run(&assumed(set), &|_| Formula::TRUE));
    found.extend(unsatisfiable.iter().map(|set| (Unsatisfiable, assumed(set), None)));
    let can_break = |set: &[usize]| {
        let all = Property::conjunction(
            spec,
            &Vec::from_iter(assumed(set).into_iter().map(|part| spec.shown(part))),
        );
        unsatisfiable.is_empty() && wins(&all.negated())
    };
    found.extend(
        minimal_sets(assumptions, can_break).iter().map(|set| (Breakable, assumed(set), None)),
    );
    let mentioned = spec.ltl.signals(&Vec::from_iter(parts.iter().map(|&part| spec.shown(part))));
    let names = spec.signals.names.iter().cloned().enumerate();
    found.extend(
        names.clone().filter(|own| !mentioned.get(own.0)).map(|own| (Unused, vec![], Some(own.1))),
    );
    if !has_run(&parts, &|_| Formula::TRUE) {
        return found;
    }
    for (bit, name) in names.skip(spec.signals.inputs) {
        let idle =
            spec.substituted(
                |ltl, own| if own == bit { Formula::FALSE } else { ltl.literal(own, true) },
            );
        found.extend(
            wins(&testing::property(&idle)).then(|| (NeverNeeded, vec![], Some(name.clone()))),
        );
        let takes = |value: bool| has_run(&parts, &|ltl| sometime(ltl.literal(bit, value))(ltl));
        found.extend((!takes(false) || !takes(true)).then_some((
            NeverPossible,
            vec![],
            Some(name),
        )));
    }
    for (at, &part) in parts.iter().enumerate() {
        let (own, mut others) = (
            spec.shown(part),
            parts[..if at < assumptions { assumptions } else { parts.len() }].to_vec(),
        );
        others.remove(at);
        found
            .extend((!has_run(&others, &|ltl| ltl.not(&own))).then(|| (Implied, vec![part], None)));
        let body = std::iter::successors(Some(own), |&f| {
            if let Op::Globally(a) = spec.ltl[f] {
                Some(a)
            } else {
                None
            }
        })
        .last();
        if let Some(Op::Implies(premise, _)) = body.map(|f| &spec.ltl[f]) {
            found.extend(
                (!has_run(&parts, &sometime(*premise))).then(|| (NeverTriggered, vec![part], None)),
            );
        }
        if at < assumptions && is_realizable {
            let (mut rest, place) = (spec.clone(), spec.citation(part).place);
            if let crate::spec::Body::Formula(root, contract) = &mut rest.body {
                *root = contract.leave_out(&mut rest.ltl, |citation| citation.place == place);
            }
            found.extend(wins(&testing::property(&rest)).then(|| (Needless, vec![part], None)));
        }
    }
    found
}

#[test]
fn the_findings_are_those_of_their_definitions() {
    let (mut rng, mut counts) = (Rng::with_seed(61), BTreeMap::<FindingKind, usize>::new());
    for _ in 0..250 {
        let (spec, text) = testing::reactivity(&mut rng);
        if spec.guarantees().len().max(spec.assumptions().len()) > 6 {
            continue;
        }
        let options = Options { threads: 1, ..Options::default() };
        let result = review(&spec, &options, &ReviewOptions::default())
            .unwrap_or_else(|error| panic!("{error} on {text}"));
        let found = result
            .findings
            .iter()
            .map(|own| (own.kind, own.flaw.parts.clone(), own.signal.clone()));
        assert_eq!(
            (BTreeSet::from_iter(found), &result.not_checked[..]),
            (by_definition(&spec), &[][..]),
            "{text}"
        );
        for finding in &result.findings {
            let has_trace = matches!(finding.kind, FindingKind::Conflict | FindingKind::Breakable);
            assert_eq!(finding.trace.is_some(), has_trace, "{finding} in {text}");
            *counts.entry(finding.kind).or_default() += 1;
        }
    }
    assert!(counts.len() == 9 && counts.values().all(|&count| count > 5), "{counts:?}");
}
