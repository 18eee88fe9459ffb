//! A variable order for the product. Any order is sound; a poor one is exponentially slow.
//!
//! Variables that small pieces of logic read together should be close. Beyond that, the machine
//! often knows best: its latches come in a good order, and where its gates were made from diagrams,
//! their multiplexers tell the order in which those were small.

use super::problem::Problem;
use super::product::Product;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::logic::aig::{Lit, Node};
use crate::logic::order::tighten;
use crate::logic::table::Table;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

/// The nodes that get a place: all variables, and the gates that are outputs or marks.
struct Items<'a> {
    product: &'a Product,
    /// An item is an index into these. A variable's is its number.
    nodes: Table<usize>,
    /// For each node, its item.
    items: Vec<Option<usize>>,
}

/// The nodes of all variables, outputs and marks, in order.
pub fn arrange(problem: &Problem, budget: &Budget) -> Result<Vec<usize>, Halt> {
    let product = &problem.product;
    let mut items =
        Items { product, nodes: Table::default(), items: vec![None; product.gates.nodes().len()] };
    for lit in product.gates.variables().iter().chain(&product.signals).filter(|lit| lit.node() > 0)
    {
        items.items[lit.node()] = Some(items.nodes.add(lit.node()));
    }
    let count = items.nodes.len();
    let (mut groups, met, wide) = items.groups(problem);
    let hubs = hubs(&groups, count);
    groups.iter_mut().for_each(|group| group.retain(|item| !hubs.contains(item)));
    let size = groups.iter().map(Vec::len).sum::<usize>() + 4 * count;
    budget.spend((size / 2 + items.items.len() / 16) as u64)?;

    let on_top: Table<usize> = distinct(wide.into_iter().chain(hubs));
    let tight = tighten(distinct(met.into_iter().chain(0..count)).into_values(), &groups);
    let latches = (product.inputs..product.given).filter(|latch| on_top.find(latch).is_none());
    let near_latches = gather(&latches.collect::<Vec<_>>(), &groups, &tight);
    let order = distinct(on_top.iter().copied().chain(near_latches)).into_values();

    // The multiplexers have the last word, and the other items follow those that they test.
    let tested = sort_tests(&items.tests(), &order);
    let untested = on_top.iter().copied().filter(|item| !tested.contains(item));
    let order = distinct(untested.chain(gather(&tested, &groups, &order)));
    Ok(order.iter().map(|&item| items.nodes[item]).collect())
}

fn distinct(items: impl Iterator<Item = usize>) -> Table<usize> {
    let mut table = Table::default();
    items.for_each(|item| _ = table.add(item));
    table
}

fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &item)| places[item] = place);
    places
}

impl Items<'_> {
    /// The items that the operands `roots` read, nearest first, and whether those are all.
    fn read_by(&self, roots: &[Lit]) -> (Vec<usize>, bool) {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut queue: VecDeque<usize> = roots.iter().map(|root| root.node()).collect();
        while let Some(node) = queue.pop_front() {
            match (self.items[node], self.product.gates.nodes()[node]) {
                _ if !seen.insert(node) => {}
                _ if found.len() == effort::CHECK_LARGEST_GROUP.get()
                    || seen.len() > effort::MOST_GROUP_GATES.get() =>
                {
                    return (found, false)
                }
                (Some(item), _) => found.push(item),
                (None, Node::And(a, b)) => queue.extend([a.node(), b.node()]),
                _ => {}
            }
        }
        (found, true)
    }

    /// Groups of items that belong together; the items as the monitors meet them; and the machine's
    /// latches that depend on too much to belong anywhere, such as the bits of a state number.
    fn groups(&self, problem: &Problem) -> (Vec<Vec<usize>>, Vec<usize>, Vec<usize>) {
        let (product, nodes) = (self.product, self.product.gates.nodes());
        let (mut groups, mut met, mut wide) = (Vec::new(), Vec::new(), Vec::new());
        // Each may double the size of what lies below it. So many are no number, but something like the links of a chain.
        let is_wide = |next: &&Lit| !self.read_by(&[**next]).1;
        let are_few = product.next[..product.given].iter().flatten().filter(is_wide).count()
            <= effort::MOST_WIDE_LATCHES.get();
        for (item, &node) in self.nodes.iter().enumerate() {
            let (mut group, is_all) = match (nodes[node], product.next.get(item)) {
                (Node::And(a, b), _) => self.read_by(&[a, b]),
                (_, Some(Some(Lit::TRUE))) => (Vec::new(), false),
                (_, Some(&Some(next))) => self.read_by(&[next]),
                _ => continue,
            };
            if !is_all
                && item < product.next.len()
                && (item < product.given && are_few || group.is_empty())
            {
                wide.push(item);
            } else if is_all || item < product.next.len() {
                group.truncate(if is_all {
                    effort::CHECK_LARGEST_GROUP.get()
                } else {
                    effort::CHECK_LARGEST_GROUP.get() / 3
                });
                group.push(item);
                groups.push(group);
            }
        }
        let mut stack: Vec<(Lit, bool)> = Vec::new();
        stack.extend(problem.monitors.values().flat_map(|m| m.roots()).map(|lit| (lit, false)));
        for (mut group, is_all) in stack.iter().map(|&(root, _)| self.read_by(&[root])) {
            group.truncate(if is_all { 0 } else { effort::CHECK_LARGEST_GROUP.get() / 4 });
            groups.push(group);
        }
        stack.reverse();
        let mut seen = vec![false; nodes.len()];
        while let Some((lit, is_grouped)) = stack.pop() {
            match (self.items[lit.node()], nodes[lit.node()]) {
                _ if std::mem::replace(&mut seen[lit.node()], true) => {}
                (Some(item), _) => {
                    met.push(item);
                    let next = product.next.get(item).filter(|_| item >= product.given);
                    stack.extend(next.copied().flatten().map(|next| (next, false)));
                }
                (None, Node::And(a, b)) => {
                    let group = (!is_grouped).then(|| self.read_by(&[lit])).filter(|group| group.1);
                    stack.extend([b, a].map(|operand| (operand, is_grouped || group.is_some())));
                    groups.extend(group.map(|group| group.0));
                }
                _ => {}
            }
        }
        for group in &mut groups {
            group.retain(|item| wide.binary_search(item).is_err());
            group.sort_unstable();
            group.dedup();
        }
        groups.sort_unstable();
        groups.dedup();
        (groups, met, wide)
    }

    /// How often a multiplexer tests one item and one of its branches another.
    fn tests(&self) -> BTreeMap<(usize, usize), usize> {
        let gates = &self.product.gates;
        let is_item = |lit: Lit| self.items[lit.node()].is_some();
        let is_variable = |lit: Lit| matches!(gates.nodes()[lit.node()], Node::Variable(_));
        let (mut tests, mut first) = (BTreeMap::new(), Vec::<Option<usize>>::new());
        for (node, &kind) in gates.nodes().iter().enumerate() {
            let choice = gates
                .multiplexer(node)
                .filter(|&[test, a, b]| is_item(test) && !(a == !b && is_variable(a)));
            first.push(match (choice, kind) {
                (Some([test, then, other]), _) => {
                    let test = self.items[test.node()];
                    // An output in a branch may be read there as a whole, from anywhere in the order.
                    let branches =
                        [then, other].into_iter().filter(|&b| is_variable(b) || !is_item(b));
                    for below in branches.map(|branch| first[branch.node()]) {
                        if let Some(pair) = test.zip(below).filter(|(a, b)| a != b) {
                            *tests.entry(pair).or_default() += 1;
                        }
                    }
                    test
                }
                (_, Node::And(a, b)) if is_item(a) != is_item(b) => {
                    self.items[a.node()].or(self.items[b.node()])
                }
                (_, Node::And(..)) => None,
                _ => self.items[node],
            });
        }
        tests
    }
}

/// Items in far more groups than most, such as a bus's select lines. They are near nothing.
fn hubs(groups: &[Vec<usize>], count: usize) -> Vec<usize> {
    let mut degrees = vec![0; count];
    groups.iter().flatten().for_each(|&item| degrees[item] += 1);
    let mut sorted: Vec<usize> = degrees.iter().copied().filter(|&degree| degree > 0).collect();
    sorted.sort_unstable();
    let usual = sorted.get(sorted.len() * 3 / 4).copied().unwrap_or(0);
    let hubs: Vec<usize> = (0..count).filter(|&item| degrees[item] > 4 * usual.max(2)).collect();
    // Each may double the size of what lies below it.
    Some(hubs).filter(|hubs| hubs.len() <= effort::CHECK_LARGEST_GROUP.get()).unwrap_or_default()
}

/// `order` with each item moved next to the nearest of `anchors`, which keep their own order.
fn gather(anchors: &[usize], groups: &[Vec<usize>], order: &[usize]) -> Vec<usize> {
    let mut groups_of = vec![Vec::new(); order.len()];
    for group in groups {
        group.iter().for_each(|&item| groups_of[item].push(group));
    }
    let mut nearest = vec![usize::MAX; order.len()];
    let mut queue: BinaryHeap<_> =
        anchors.iter().enumerate().map(|(rank, &item)| (Reverse(0), rank, item)).collect();
    while let Some((Reverse(distance), rank, item)) = queue.pop() {
        if nearest[item] == usize::MAX {
            nearest[item] = rank;
            for group in &groups_of[item] {
                let open = group.iter().filter(|&&other| nearest[other] == usize::MAX);
                queue.extend(open.map(|&other| (Reverse(distance + group.len()), rank, other)));
            }
        }
    }
    let mut order = order.to_vec();
    order.sort_by_key(|&item| nearest[item]);
    order
}

/// The items of `tests`, each after those that are tested above it, and otherwise as in `order`.
/// Where the tests disagree, the item with the least against it goes first.
fn sort_tests(tests: &BTreeMap<(usize, usize), usize>, order: &[usize]) -> Vec<usize> {
    let (places, mut against) = (places(order), vec![0; order.len()]);
    tests.iter().for_each(|(&(_, below), count)| against[below] += count);
    let mut queue: BinaryHeap<_> = (tests.keys().flat_map(|&(above, below)| [above, below]))
        .map(|item| Reverse((against[item], places[item])))
        .collect();
    let mut sorted = Table::default();
    while let Some(Reverse((_, place))) = queue.pop() {
        let item = order[place];
        if sorted.find(&item).is_none() {
            sorted.add(item);
            for (&(_, below), count) in tests.range((item, 0)..(item + 1, 0)) {
                against[below] -= count;
                queue.push(Reverse((against[below], places[below])));
            }
        }
    }
    sorted.into_values()
}
