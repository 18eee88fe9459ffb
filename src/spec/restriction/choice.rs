//! Which restrictions are worth a try. Any choice is sound, so all of this is guesswork.

use super::{bindable, Binding, Restriction};
use crate::effort;
use crate::logic::bits::Bits;
use crate::ltl::delay::members;
use crate::ltl::{Formula, Ltl, Op, Signal};
use crate::spec::property::Property;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The environment keeps a few inputs of each class that look alike, and the others are fixed or tied to the last of
/// those. The boldest come first. Those that bind too few to make the game much smaller are left out.
pub fn few_inputs(property: &Property) -> Vec<Restriction> {
    let classes = alike(property, &bindable(property));
    let fixed = (0..effort::FIXED_INPUT_GAMES.get())
        .flat_map(|kept| [(kept, Some(false)), (kept, Some(true))]);
    let mut ways =
        Vec::from_iter((1..=effort::TIED_INPUT_GAMES.get()).map(|kept| (kept, None)).chain(fixed));
    ways.sort_unstable();
    let restriction = |(kept, value): (usize, Option<bool>)| {
        let mut bindings = BTreeMap::new();
        for class in classes.iter().filter(|class| class.len() > kept) {
            let binding = value.map_or_else(|| Binding::Tied(class[kept - 1]), Binding::Fixed);
            bindings.extend(class[kept..].iter().map(|&input| (input, binding)));
        }
        let is_worth_it = !bindings.is_empty() && 3 * bindings.len() >= classes.concat().len();
        is_worth_it.then_some(Restriction::FewInputs(bindings))
    };
    ways.into_iter().filter_map(restriction).collect()
}

/// Those of the signals that the formula mentions, in classes that every symmetry of the formula keeps to.
///
/// They stand with the same polarities under the same two innermost temporal operators, and in as many formulas. That
/// is coarser than symmetry, and so takes in the links of a chain too.
fn alike(property: &Property, signals: &Bits) -> Vec<Vec<Signal>> {
    type Context = (bool, [u8; 2]);
    let (ltl, root) = (&*property.ltl, property.roots[0]);
    let mut contexts = FxHashMap::from_iter([(root, BTreeSet::<Context>::from([(true, [0; 2])]))]);
    let (mut parents, mut classes) =
        (FxHashMap::<_, usize>::default(), BTreeMap::<_, Vec<_>>::new());
    for f in ltl.subformulas(&[root]).into_iter().rev() {
        let (own, op) = (contexts.remove(&f).unwrap_or_default(), &ltl[f]);
        let weight = if matches!(op, Op::Not(_) | Op::Next(_)) { parents.get(&f) } else { None };
        let weight = weight.copied().unwrap_or(1);
        let kind = match op {
            Op::Next(_) => 1,
            Op::Finally(_) => 2,
            Op::Globally(_) => 3,
            _ => 4,
        };
        for (place, operand) in op.operands().into_iter().enumerate() {
            let flips = matches!((op, place), (Op::Not(_) | Op::Implies(..), 0));
            let inner = |&(sign, outer): &Context| {
                (sign != flips, if op.is_boolean() { outer } else { [kind, outer[0]] })
            };
            contexts.entry(operand).or_default().extend(own.iter().map(inner));
            *parents.entry(operand).or_default() += weight;
        }
        if let Some(signal) = op.signal().filter(|&signal| signals.get(signal)) {
            classes.entry((own, parents.get(&f).copied())).or_default().push(signal);
        }
    }
    classes.values_mut().for_each(|class| class.sort_unstable());
    classes.into_values().collect()
}

/// Only the guarantees that speak of one group of signals which the assumptions tie together.
/// The fewest come first. Conjuncts under no assumption always stay, since they often say what an output means.
pub fn few_guarantees(property: &Property) -> Vec<Restriction> {
    let ltl = &mut Ltl::clone(&property.ltl);
    let (mut assumptions, mut guarantees) = (Vec::new(), Vec::new());
    let mut open = vec![(property.roots[0], false)];
    while let Some((f, is_conditional)) = open.pop() {
        for own in members(ltl, true, f) {
            match ltl[own] {
                Op::Implies(premise, rest) => {
                    assumptions.extend(members(ltl, true, premise));
                    open.push((rest, true));
                }
                _ => guarantees.extend(is_conditional.then_some(own)),
            }
        }
    }
    let mut groups = UnionFind::new(property.width());
    for &assumption in &assumptions {
        let signals = Vec::from_iter(ltl.signals(&[assumption]).iter());
        signals.windows(2).for_each(|pair| _ = groups.union(pair[0], pair[1]));
    }
    let mut speaking = BTreeMap::<usize, BTreeSet<Formula>>::new();
    for &guarantee in &guarantees {
        for signal in ltl.signals(&[guarantee]).iter() {
            speaking.entry(groups.find_mut(signal)).or_default().insert(guarantee);
        }
    }
    let mut sets = Vec::from_iter(BTreeSet::from_iter(speaking.into_values()));
    sets.retain(|set| 2 * set.len() <= guarantees.len());
    sets.sort_by_key(BTreeSet::len);
    sets.truncate(effort::MOST_GUARANTEE_SETS.get());
    let alone = |set: &BTreeSet<Formula>| {
        Restriction::FewGuarantees(
            guarantees.iter().copied().filter(|own| !set.contains(own)).collect(),
        )
    };
    sets.iter().map(alone).collect()
}
