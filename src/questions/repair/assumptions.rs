//! The assumptions that are tried: short patterns over the signals of a conflict.
//!
//! Each comes with stronger ones, such as `G !p` and `G q` for `G (p -> F q)`. If one of those is not
//! enough, neither is the pattern. They are few and shared, so most patterns never reach a game.

use super::depth::Depth;
use super::localization::Conflict;
use super::trials::Candidate;
use crate::spec::change::{Change, Literal, Pattern, Timing};
use crate::spec::editable::{Bus, Editable, Term};
use std::rc::Rc;

/// How many inputs go into patterns of one, two and three literals, and how many outputs into any.
const MOST_INPUTS: [usize; 3] = [64, 12, 5];
const MOST_OUTPUTS: usize = 5;

pub fn pattern(when: &[&Literal], timing: Timing, then: &[&Literal]) -> Pattern {
    let [when, then] = [when, then].map(|all| all.iter().copied().cloned().collect());
    Pattern { binders: Vec::new(), when, timing, then, wants_all: false, call: None }
}

fn all_of(when: &[&Literal], timing: Timing, then: &[&Literal]) -> Pattern {
    Pattern { wants_all: then.len() > 1, ..pattern(when, timing, then) }
}

/// That one of some literals holds in every step, written with as few negations as can be.
fn clause(literals: &[&Literal]) -> Pattern {
    if literals.len() == 1 {
        return pattern(&[], Timing::Now, literals);
    }
    let (then, when): (Vec<&Literal>, Vec<&Literal>) = literals.iter().partition(|l| l.value);
    Pattern { when: when.iter().map(|l| l.negated()).collect(), ..pattern(&[], Timing::Now, &then) }
}

/// Patterns that imply this one.
fn stronger(own: &Pattern) -> Vec<Pattern> {
    let then: Vec<&Literal> = own.then.iter().collect();
    let never = own.when.iter().filter(|l| l.term.is_input).map(|l| clause(&[&l.negated()]));
    let mut all: Vec<Pattern> = never.collect();
    if own.wants_all {
        all.push(all_of(&[], Timing::Now, &then));
    } else {
        all.extend(then.iter().map(|l| clause(&[l])));
    }
    let without = |literals: &[Literal], at: usize| [&literals[..at], &literals[at + 1..]].concat();
    if own.timing != Timing::Now && own.when.len() > 1 {
        all.extend(
            (0..own.when.len()).map(|at| Pattern { when: without(&own.when, at), ..own.clone() }),
        );
    }
    if own.timing != Timing::Now && own.then.len() > 1 && !own.wants_all {
        all.extend(
            (0..own.then.len()).map(|at| Pattern { then: without(&own.then, at), ..own.clone() }),
        );
    }
    if let Timing::Within(_) = own.timing {
        all.push(Pattern { timing: Timing::After(1), ..own.clone() });
    }
    all.into_iter().map(|other| Pattern { binders: own.binders.clone(), ..other }).collect()
}

pub fn candidate(pattern: Pattern) -> Candidate {
    let literals = pattern.literals().count();
    let form = match pattern.timing {
        Timing::Now | Timing::Start => 0.0,
        Timing::After(1) | Timing::Throughout(_) | Timing::Eventually | Timing::IfHeld => 0.03,
        Timing::Within(_) | Timing::Once => 0.1,
        Timing::After(_) => 0.25,
        Timing::Settled => 0.4,
    };
    // With `G (!x -> X a)`, a controller that does nothing holds the input still.
    let outputs = match (&pattern.when[..], pattern.timing) {
        _ if pattern.literals().all(|l| l.term.is_input) => 0.0,
        ([only], Timing::After(_)) if !only.value => 0.75,
        ([only], _) if !only.value => 0.5,
        _ => 0.25,
    };
    let length = 0.1 * (literals - 1) as f64 + 0.25 * literals.saturating_sub(2) as f64;
    // A single bit is an odd thing to assume something of, where the bus has a parameter for its width.
    let general = if pattern.binders.is_empty() { 0.0 } else { -0.25 };
    // An output has no bearing on an assumption that does as well with the output's other value.
    let flip = |own: &Literal| if own.term.is_input { own.clone() } else { own.negated() };
    let flipped = Pattern { when: pattern.when.iter().map(flip).collect(), ..pattern.clone() };
    let dodge = (flipped != pattern).then_some(Change::Assume(flipped));
    Candidate {
        bolder: stronger(&pattern).into_iter().map(Change::Assume).collect(),
        change: Change::Assume(pattern),
        dodge,
        cost: form + outputs + length + general,
        degrees: None,
    }
}

fn literals(terms: &[Term]) -> Vec<Literal> {
    terms.iter().flat_map(Literal::both).collect()
}

/// The pairs of literals of different signals, each once.
pub fn pairs(literals: &[Literal]) -> impl Iterator<Item = (&Literal, &Literal)> {
    let with_earlier = move |(at, b)| literals[..at].iter().map(move |a| (a, b));
    literals
        .iter()
        .enumerate()
        .flat_map(with_earlier)
        .filter(|(a, b): &(&Literal, &Literal)| a.term != b.term)
}

/// Patterns of one and two literals.
fn simple(single: &[Literal], paired: &[Literal]) -> Vec<Pattern> {
    use Timing::*;
    let mut all = Vec::new();
    for a in single {
        all.extend([Eventually, Start, Now].map(|timing| pattern(&[], timing, &[a])));
        all.extend([a, &a.negated()].map(|b| pattern(&[a], After(1), &[b])));
    }
    for (a, b) in pairs(paired) {
        all.extend([
            clause(&[a, b]),
            pattern(&[], Eventually, &[a, b]),
            all_of(&[], Eventually, &[a, b]),
        ]);
        for timing in [After(1), Eventually] {
            all.extend([pattern(&[a], timing, &[b]), pattern(&[b], timing, &[a])]);
        }
    }
    all
}

/// How inputs may answer outputs.
fn reactions(inputs: &[Literal], outputs: &[Literal]) -> Vec<Pattern> {
    let mut all = Vec::new();
    for (input, output) in inputs.iter().flat_map(|input| outputs.iter().map(move |o| (input, o))) {
        all.extend([Timing::After(1), Timing::Eventually].map(|t| pattern(&[output], t, &[input])));
        all.extend(
            [input, &input.negated()]
                .map(|next| pattern(&[input, output], Timing::After(1), &[next])),
        );
    }
    all
}

/// Patterns with three literals, with longer delays, or with outputs.
fn elaborate(inputs: &[Literal], outputs: &[Literal]) -> Vec<Pattern> {
    use Timing::*;
    let mut all = Vec::new();
    for a in inputs {
        all.extend([Once, Within(1), Within(2), Within(3), Settled].map(|t| pattern(&[], t, &[a])));
    }
    let triples = || pairs(inputs).flat_map(|(a, b)| inputs.iter().map(move |c| (a, b, c)));
    let place = |literal: &Literal| inputs.iter().position(|other| other.term == literal.term);
    for (a, b, c) in triples().filter(|(_, b, c)| place(b) < place(c)) {
        all.extend([clause(&[a, b, c]), all_of(&[], Eventually, &[a, b, c])]);
        all.push(pattern(&[], Eventually, &[a, b, c]));
    }
    all.extend(reactions(inputs, outputs));
    for (a, b) in pairs(inputs) {
        all.extend([pattern(&[], Start, &[a, b]), all_of(&[], Start, &[a, b])]);
    }
    for (a, b) in inputs.iter().flat_map(|a| inputs.iter().map(move |b| (a, b))) {
        all.push(pattern(&[a], After(2), &[b]));
        all.extend(
            [1, 2].iter().filter(|_| a.term != b.term).map(|&n| pattern(&[a], Within(n), &[b])),
        );
    }
    for (a, b, c) in triples() {
        all.extend([pattern(&[a, b], After(1), &[c]), pattern(&[c], After(1), &[a, b])]);
        all.extend([After(1), Eventually].map(|timing| all_of(&[c], timing, &[a, b])));
    }
    all
}

/// Patterns for each bit of a bus, which go on holding when a parameter changes.
fn families(editable: &Editable, depth: Depth) -> Vec<Pattern> {
    let ([i, j], mut all) = (&editable.indices, Vec::new());
    let bit = |bus: &Bus, index: &str| Term {
        text: format!("{}[{index}]", bus.name.text),
        ..bus.name.clone()
    };
    for bus in editable.buses.iter().filter(|bus| bus.name.is_input).take(MOST_INPUTS[2]) {
        let (own, each) = (Literal::both(&bit(bus, i)), format!("0 <= {i} < {}", bus.width));
        let served =
            editable.buses.iter().filter(|other| !other.name.is_input && other.width == bus.width);
        let served: Vec<Term> = served.take(MOST_OUTPUTS).map(|other| bit(other, i)).collect();
        let patterns = match depth {
            Depth::Simple => simple(&own, &[]),
            Depth::Elaborate => elaborate(&own, &literals(&served)),
        };
        all.extend(patterns.into_iter().map(|p| Pattern { binders: vec![each.clone()], ..p }));
        if depth == Depth::Simple {
            let [other, _] = Literal::both(&bit(bus, j));
            let binders = vec![each, format!("{i} < {j} < {}", bus.width)];
            all.push(Pattern { binders, ..clause(&[&own[0], &other]) });
        }
    }
    all
}

/// That an event keeps its distance from the next, for files with timers.
pub fn spacings(conflict: &Conflict) -> Vec<Candidate> {
    let spacing = |event: Literal| {
        let apart = move |steps| pattern(&[&event], Timing::Throughout(steps), &[&event.negated()]);
        let Candidate { bolder, cost, .. } = candidate(apart(1));
        Candidate::by_degrees(Rc::new(move |steps| Change::Assume(apart(steps))), bolder, cost)
    };
    literals(&conflict.first(MOST_INPUTS[2], true)).into_iter().map(spacing).collect()
}

pub fn candidates(editable: &Editable, conflict: &Conflict, depth: Depth) -> Vec<Candidate> {
    let [single, paired, few] = MOST_INPUTS.map(|most| literals(&conflict.first(most, true)));
    let patterns = match depth {
        Depth::Simple => simple(&single, &paired),
        Depth::Elaborate => elaborate(&few, &literals(&conflict.first(MOST_OUTPUTS, false))),
    };
    let foreign = &conflict.terms[conflict.own_terms..];
    let priced = |pattern: Pattern| {
        let strays = pattern.literals().any(|literal| foreign.contains(&literal.term));
        let own = candidate(pattern);
        Candidate { cost: own.cost + if strays { 0.3 } else { 0.0 }, ..own }
    };
    families(editable, depth).into_iter().chain(patterns).map(priced).collect()
}
