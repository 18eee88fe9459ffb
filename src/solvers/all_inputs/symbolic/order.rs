//! An order of the signals and latches in which those that are combined stand close together.

use super::monitor::{Monitor, Report};
use crate::logic::aig::{Lit, Node};
use crate::logic::order::tighten;

/// Gates over more variables than this say little about which belong together.
const LARGEST_GROUP: usize = 10;

/// The variables of the monitor that bear on a report.
pub fn arrange(monitor: &Monitor) -> Vec<usize> {
    let gates = &monitor.gates;
    let next_of = |variable: usize| {
        variable.checked_sub(monitor.first_latch).map(|latch| monitor.next[latch])
    };
    let roots = monitor.reports.iter().map(|&(Report::Event(gate) | Report::Colour(gate))| gate);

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
                let is_small = parts.iter().all(Option::is_some) && all.len() <= LARGEST_GROUP;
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
    groups.sort();
    groups.dedup();
    let mut copies = vec![Vec::new(); order.len()];
    for &variable in &order {
        let Some(read) = next_of(variable).and_then(|next| reads[next.node()].as_ref()) else {
            continue;
        };
        groups.push(read.iter().copied().chain([place[variable]]).collect());
        if let [source] = read[..] {
            if order[source] < monitor.first_latch {
                copies[source].push(place[variable]);
            }
        }
    }

    // A latch that copies a signal stays beside it, which makes renaming one to the other free.
    let is_copy: crate::logic::bits::Bits = copies.iter().flatten().copied().collect();
    let tight =
        tighten((0..order.len()).collect(), &groups).into_iter().filter(|&at| !is_copy.get(at));
    tight.flat_map(|at| copies[at].iter().copied().chain([at])).map(|at| order[at]).collect()
}
