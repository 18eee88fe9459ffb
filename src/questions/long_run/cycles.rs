//! The cycles of a graph with priorities on its edges.

use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeSet;

/// For each vertex its successors, each with the priority of the edge.
pub type Successors = Vec<Vec<(usize, u32)>>;

/// The strongly connected component of each vertex, over the edges of priority `least` or more.
pub fn components(graph: &Successors, least: u32) -> Vec<usize> {
    let mut copy = DiGraph::<(), ()>::with_capacity(graph.len(), 0);
    graph.iter().for_each(|_| _ = copy.add_node(()));
    for (from, edges) in graph.iter().enumerate() {
        for &(to, _) in edges.iter().filter(|edge| edge.1 >= least) {
            copy.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    let mut component = vec![0; graph.len()];
    for (number, members) in petgraph::algo::kosaraju_scc(&copy).iter().enumerate() {
        members.iter().for_each(|member| component[member.index()] = number);
    }
    component
}

/// For each vertex, whether it reaches a cycle whose least priority is even or, if not `even`, odd.
pub fn reaches_cycle(graph: &Successors, even: bool) -> Vec<bool> {
    let priorities: BTreeSet<u32> = graph.iter().flatten().map(|edge| edge.1).collect();
    let mut found = Vec::new();
    for least in priorities.into_iter().filter(|priority| (priority % 2 == 0) == even) {
        let component = components(graph, least);
        found.extend((0..graph.len()).filter(|&from| {
            graph[from].iter().any(|&(to, own)| own == least && component[to] == component[from])
        }));
    }
    let mut predecessors = vec![Vec::new(); graph.len()];
    for (from, edges) in graph.iter().enumerate() {
        edges.iter().for_each(|edge| predecessors[edge.0].push(from));
    }
    let mut reaches = vec![false; graph.len()];
    while let Some(vertex) = found.pop() {
        if !std::mem::replace(&mut reaches[vertex], true) {
            found.extend(&predecessors[vertex]);
        }
    }
    reaches
}
