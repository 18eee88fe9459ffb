//! Variable orders for BDDs that keep related variables close (the FORCE heuristic).

use super::aig::{Aig, Lit, Node};
use super::bits::Bits;
use crate::effort;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// Improves `order`, a permutation of `0..order.len()`, so that each group spans few places.
pub fn tighten(mut order: Vec<usize>, groups: &[Vec<usize>]) -> Vec<usize> {
    let mut best = (usize::MAX, order.clone());
    let mut place = vec![0; order.len()];
    for _ in 0..effort::ORDER_ROUNDS.get() {
        order.iter().enumerate().for_each(|(at, &item)| place[item] = at);
        let mut pulls = vec![(0.0, 0.0); order.len()];
        let mut span = 0;
        for group in groups.iter().filter(|group| group.len() > 1) {
            let places = || group.iter().map(|&item| place[item]);
            span += places().max().unwrap_or(0) - places().min().unwrap_or(0);
            let weight = 1.0 / group.len() as f64;
            let centre = places().sum::<usize>() as f64 * weight;
            for &item in group {
                pulls[item] = (pulls[item].0 + centre * weight, pulls[item].1 + weight);
            }
        }
        if span < best.0 {
            best = (span, order.clone());
        }
        let goal = |item: usize| match pulls[item] {
            (sum, weight) if weight > 0.0 => sum / weight,
            _ => place[item] as f64,
        };
        order.sort_by(|&a, &b| goal(a).total_cmp(&goal(b)));
    }
    best.1
}

/// The variables of a circuit that bear on `roots`, in blocks that should stay together. The variables from
/// `first_latch` on are latches with the values `next`.
pub fn arrange(gates: &Aig, first_latch: usize, next: &[Lit], roots: &[Lit]) -> Vec<Vec<usize>> {
    let next_of = |variable: usize| variable.checked_sub(first_latch).map(|latch| next[latch]);
    let roots = roots.iter().copied();

    // Depth first through the gates, with each latch right after what it is computed from.
    let (mut order, mut seen) = (Vec::new(), vec![false; gates.nodes().len()]);
    let mut stack: Vec<(Lit, bool)> = roots.clone().rev().map(|root| (root, false)).collect();
    while let Some((lit, is_expanded)) = stack.pop() {
        match gates.nodes()[lit.node()] {
            Node::Variable(variable) if is_expanded => order.push(variable as usize),
            _ if std::mem::replace(&mut seen[lit.node()], true) => {}
            Node::Variable(variable) => {
                stack.push((lit, true));
                stack.extend(next_of(variable as usize).map(|next| (next, false)));
            }
            Node::And(a, b) => stack.extend([(b, false), (a, false)]),
            Node::False => {}
        }
    }
    let mut place = vec![0; gates.variables().len()];
    order.iter().enumerate().for_each(|(at, &variable)| place[variable] = at);

    // The places that each gate reads, unless they are many. The largest such gates are the groups.
    let (mut reads, mut groups) = (Vec::<Option<Vec<usize>>>::new(), Vec::new());
    for (node, &kind) in gates.nodes().iter().enumerate() {
        reads.push(match kind {
            Node::Variable(variable) => Some(vec![place[variable as usize]]),
            Node::And(a, b) if seen[node] => {
                let parts = [a, b].map(|operand| reads[operand.node()].clone());
                let mut all: Vec<usize> = parts.iter().flatten().flatten().copied().collect();
                all.sort_unstable();
                all.dedup();
                let is_small =
                    parts.iter().all(Option::is_some) && all.len() <= effort::LARGEST_GROUP.get();
                // Parts that share nothing are no reason to stand together.
                if !is_small || all.len() == parts.iter().flatten().map(Vec::len).sum::<usize>() {
                    groups.extend(parts.into_iter().flatten().filter(|part| part.len() > 1));
                }
                is_small.then_some(all)
            }
            _ => None,
        });
    }
    groups.extend(roots.filter_map(|root| reads[root.node()].clone()));
    let partners = partners(&groups, |at| {
        let source = next_of(order[at]).and_then(|next| reads[next.node()].as_ref());
        source
            .filter(|read| read.len() == 1 && order[read[0]] < first_latch)
            .map_or(at, |read| read[0])
    });
    groups.sort();
    groups.dedup();
    let mut copies = vec![Vec::new(); order.len()];
    for &variable in &order {
        let Some(read) = next_of(variable).and_then(|next| reads[next.node()].as_ref()) else {
            continue;
        };
        groups.push(read.iter().copied().chain([place[variable]]).collect());
        if let [source] = read[..] {
            if order[source] < first_latch {
                copies[source].push(place[variable]);
            }
        }
    }

    // A latch that copies a signal stays beside it, which makes renaming one to the other free.
    let is_copy: Bits = copies.iter().flatten().copied().collect();
    let mut tight = tighten((0..order.len()).collect(), &groups);
    tight.retain(|&at| !is_copy.get(at));
    let mut followers = vec![Vec::new(); order.len()];
    tight.retain(|&at| partners.get(&at).map(|&leader| followers[leader].push(at)).is_none());
    let all = tight.iter().flat_map(|at| followers[*at].iter().chain([at]));
    all.map(|&at| copies[at].iter().chain([&at]).map(|&at| order[at]).collect()).collect()
}

/// For each item that has most of its ties to one other, that one. Items with the same `owner` count as one.
///
/// [`tighten`] gathers the members of a clique, such as grants that exclude each other, and so parts each from
/// its own request.
fn partners(groups: &[Vec<usize>], owner: impl Fn(usize) -> usize) -> FxHashMap<usize, usize> {
    let mut ties = BTreeMap::<usize, BTreeMap<usize, f64>>::new();
    for group in groups {
        let members = BTreeSet::from_iter(group.iter().map(|&at| owner(at)));
        for (&a, &b) in members
            .iter()
            .flat_map(|a| members.iter().filter(move |&b| b != a).map(move |b| (a, b)))
        {
            *ties.entry(a).or_default().entry(b).or_default() += 1.0 / (members.len() - 1) as f64;
        }
    }
    let partner = |(&item, own): (&usize, &BTreeMap<usize, f64>)| {
        let most = own.values().sum::<f64>() / 2.0;
        // One that is tied to nearly all others, such as a common enable, says nothing on where an item belongs.
        let is_hub = |other: &usize| ties[other].len() > effort::HUB.get() * own.len();
        let local = Vec::from_iter(own.keys().filter(|other| !is_hub(other)));
        let only = if let [only] = local[..] { Some(only) } else { None };
        let &other = own.iter().find(|tie| *tie.1 > most).map(|tie| tie.0).or(only)?;
        // A leader has more neighbours, so there is no cycle.
        (ties[&other].len() > own.len()).then_some((item, other))
    };
    let mut partners = FxHashMap::from_iter(ties.iter().filter_map(partner));
    let followers = Bits::from_iter(partners.keys().copied());
    partners.retain(|_, leader| !followers.get(*leader));
    partners
}
