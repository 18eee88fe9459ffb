//! A small machine as a `switch` over its states, with guards over the typed inputs.

use super::program::{Condition, Field, Program, Statement, Value};
use crate::budget::{Budget, Halt};
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::{Bits, Cube};
use crate::logic::cover::Covers;
use crate::logic::table::Table;
use crate::machine::graph::Graph;
use crate::spec::signals::{Type, Variable};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const MOST_STATES: usize = 32;
const MOST_TERMS: usize = 64;
/// Of an input that a guard tests.
const MOST_VALUES: usize = 1 << 12;

/// The legal inputs on which something has each value that it can have.
type Cases = BTreeMap<usize, Bdd>;

/// The cases of each output, and of the next state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    outputs: Vec<Cases>,
    next: Cases,
}

struct Guards<'a> {
    bdds: &'a Bdds,
    variables: &'a [Variable],
    legal: Bdd,
}

/// [`Halt::Full`] if the machine is not small.
pub fn program(graph: &Graph, variables: &[Variable], budget: &Budget) -> Result<Program, Halt> {
    let bdds = &Bdds::new(graph.inputs, Room::Trial(1 << 20), budget)?;
    let mut legal = Vec::new();
    for own in variables.iter().filter(|own| own.is_input) {
        let bits = &bdds.variables()[own.bits.clone()];
        legal.push(match own.patterns.is_empty() {
            true => bdds.compute(|algebra| own.is_among(algebra, bits, 0..own.kind.size()))?,
            false => bdds.union(
                (0..own.kind.size()).map(|code| bdds.cube(own.bits.clone().zip(own.spelled(code)))),
            )?,
        });
    }
    let guards = Guards { bdds, variables, legal: bdds.join(true, legal)? };
    let states = minimal(bdds, &guards.states(graph)?)?;
    if states.len() > MOST_STATES {
        return Err(Halt::Full);
    }
    let case = |(at, state): (usize, &State)| guards.case(at, state);
    let mut cases: Vec<Vec<Statement>> =
        states.iter().enumerate().map(case).collect::<Result<_, _>>()?;
    if cases.len() == 1 {
        return Ok(Program { body: cases.remove(0), ..Program::default() });
    }
    let (kind, about) =
        (Type::Range(0, cases.len() as i64 - 1), format!("One of {} states.", cases.len()));
    let memory = vec![Field { name: "current".to_string(), kind, about }];
    Ok(Program { memory, temporaries: 0, body: vec![Statement::Switch(Value::Memory(0), cases)] })
}

fn add(bdds: &Bdds, cases: &mut Cases, value: usize, letters: &Bdd) -> Result<(), Halt> {
    let known = cases.entry(value).or_insert_with(|| bdds.constant(false));
    *known = bdds.or(known, letters)?;
    Ok(())
}

/// Merges the states that act alike, and numbers the rest in the order in which they are first reached.
fn minimal(bdds: &Bdds, states: &[State]) -> Result<Vec<State>, Halt> {
    let renamed = |at: usize, name: &mut dyn FnMut(usize) -> usize| {
        let mut next = Cases::new();
        states[at]
            .next
            .iter()
            .try_for_each(|(&target, letters)| add(bdds, &mut next, name(target), letters))?;
        Ok::<_, Halt>(State { outputs: states[at].outputs.clone(), next })
    };
    let mut leader = vec![0; states.len()];
    loop {
        let (mut firsts, mut finer) = (FxHashMap::default(), Vec::new());
        for at in 0..states.len() {
            finer.push(*firsts.entry(renamed(at, &mut |target| leader[target])?).or_insert(at));
        }
        if firsts.len() > MOST_STATES {
            return Err(Halt::Full);
        }
        if std::mem::replace(&mut leader, finer) == leader {
            break;
        }
    }
    let (mut names, mut kept) = (Table::starting_with(0), Vec::new());
    while let Some(&at) = names.get(kept.len()) {
        kept.push(renamed(at, &mut |target| names.add(leader[target]))?);
    }
    Ok(kept)
}

impl Guards<'_> {
    fn outputs(&self) -> impl Iterator<Item = (usize, &Variable)> {
        self.variables.iter().enumerate().filter(|own| !own.1.is_input)
    }

    /// Those that legal inputs lead to.
    fn states(&self, graph: &Graph) -> Result<Vec<State>, Halt> {
        let (bdds, mut names, mut states) = (self.bdds, Table::starting_with(0), Vec::new());
        while let Some(&at) = names.get(states.len()) {
            let mut state =
                State { outputs: vec![Cases::new(); self.outputs().count()], next: Cases::new() };
            for bundle in graph.bundles(at) {
                let letters = bdds.and(
                    &self.legal,
                    &bdds.union(bundle.guards.iter().map(|own| bdds.cube(own.literals())))?,
                )?;
                if bdds.is_false(&letters) {
                    continue;
                }
                let letter: Bits = bundle.output.iter().map(|bit| graph.inputs + bit).collect();
                for (cases, (_, own)) in state.outputs.iter_mut().zip(self.outputs()) {
                    add(bdds, cases, own.legal_code(&letter), &letters)?;
                }
                add(bdds, &mut state.next, names.add(bundle.target), &letters)?;
            }
            states.push(state);
        }
        Ok(states)
    }

    fn case(&self, at: usize, state: &State) -> Result<Vec<Statement>, Halt> {
        let mut body = Vec::new();
        for ((place, own), cases) in self.outputs().zip(&state.outputs) {
            match (&own.kind, cases.get(&1)) {
                (Type::Boolean, Some(set)) => {
                    body.push(Statement::Set(
                        Value::Signal(place),
                        self.condition(set, &self.bdds.and_not(&self.legal, set)?)?,
                    ));
                }
                _ => body.extend(self.choice(Value::Signal(place), cases, 0)?),
            }
        }
        body.extend(self.choice(Value::Memory(0), &state.next, at)?);
        Ok(body)
    }

    /// Sets a value that is `usual` so far. The simplest test comes first each time.
    fn choice(&self, value: Value, cases: &Cases, usual: usize) -> Result<Vec<Statement>, Halt> {
        let (bdds, mut left, mut open, mut options) =
            (self.bdds, cases.clone(), self.legal.clone(), Vec::new());
        while left.len() > 1 {
            let test = |(&code, letters): (&usize, &Bdd)| {
                Ok((self.condition(letters, &bdds.and_not(&open, letters)?)?, code))
            };
            let tests: Vec<_> =
                left.iter().filter(|own| *own.0 != usual).map(test).collect::<Result<_, Halt>>()?;
            let (test, code) = tests
                .into_iter()
                .min_by_key(|own| own.0.leaves().len())
                .expect("one of two is not the usual");
            open = bdds.and_not(&open, &left[&code])?;
            left.remove(&code);
            options.push((test, code));
        }
        Ok(Statement::choice(value, options, left.into_keys().find(|&code| code != usual)))
    }

    /// The shorter of a sum of products and a product of sums that is true `on` some letters and false on others.
    fn condition(&self, on: &Bdd, off: &Bdd) -> Result<Condition, Halt> {
        let both = [(on, off, true), (off, on, false)].map(|(on, off, sign)| {
            let cubes = Covers::new(self.bdds).with_room(64 * MOST_TERMS).cubes_between(
                on,
                &self.bdds.not(off),
                MOST_TERMS,
            )?;
            Ok(self.typed(&cubes)?.signed(sign))
        });
        match both {
            [Ok(sum), Ok(product)] => {
                Ok(std::cmp::min_by_key(sum, product, |own| own.leaves().len()))
            }
            [Err(Halt::Full), other] | [other, Err(Halt::Full)] => other,
            [Err(halt), _] | [_, Err(halt)] => Err(halt),
        }
    }

    /// The union of some cubes in terms of values. Terms that differ in one input become one.
    fn typed(&self, cubes: &[Cube]) -> Result<Condition, Halt> {
        let mut terms: Vec<BTreeMap<usize, Vec<bool>>> = Vec::new();
        for cube in cubes {
            let mut term = BTreeMap::new();
            for (at, own) in self
                .variables
                .iter()
                .enumerate()
                .filter(|own| own.1.bits.clone().any(|bit| cube.tested().get(bit)))
            {
                let agrees = |(bit, value): (usize, bool)| {
                    !cube.tested().get(bit) || cube.least().get(bit) == value
                };
                let fits = |code: usize| own.bits.clone().zip(own.spelled(code)).all(agrees);
                (own.kind.size() <= MOST_VALUES).then_some(()).ok_or(Halt::Full)?;
                term.insert(at, Vec::from_iter((0..own.kind.size()).map(fits)));
            }
            let differences = |a: &BTreeMap<_, _>, b: &BTreeMap<_, _>| {
                a.values().zip(b.values()).filter(|(a, b)| a != b).count()
            };
            while let Some(at) = terms
                .iter()
                .position(|other| other.keys().eq(term.keys()) && differences(other, &term) <= 1)
            {
                let pairs =
                    term.values_mut().flatten().zip(terms.remove(at).into_values().flatten());
                pairs.for_each(|(own, other)| *own |= other);
            }
            terms.push(term);
        }
        let test = |(&at, codes): (&usize, &Vec<bool>)| {
            Condition::among(Value::Signal(at), &self.variables[at].kind, codes)
        };
        Ok(Condition::junction(
            false,
            terms.iter().map(|term| Condition::junction(true, term.iter().map(test))),
        ))
    }
}
