//! Making a machine smaller by the checker's word: a state is dropped for another wherever all that
//! was demanded still holds, however the two differ.
//!
//! Merges are tried on a pool of words, which is quick, and only the end result is checked in full. A
//! word that it fails on joins the pool, and the merging starts again.

use crate::budget::Halt;
use crate::check::{model, reference};
use crate::effort;
use crate::error::Result;
use crate::lasso::Word;
use crate::machine::graph::{Graph, StateId};
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::spec::property::Property;
use rustc_hash::FxHashSet;

/// The words of the bound that one check may add to the pool.
const WORDS_PER_CHECK: usize = 8;
/// Up to this many states, every state is also tried in place of every other.
const MOST_STATES_PAIRED: usize = 48;

/// What a smaller machine must still do.
pub struct Demand<'a> {
    /// On all inputs.
    pub always: Option<&'a Property>,
    /// It must win all words of the task's bound but these.
    pub excused: Option<&'a FxHashSet<Word>>,
}

/// A machine that is no larger and also satisfies `aim` on all inputs.
pub fn keeping(task: &Task, machine: Controller, aim: &Property) -> Result<Controller> {
    Ok(smaller(task, &machine, Demand { always: Some(aim), excused: None })?.unwrap_or(machine))
}

/// The machine as a graph with no more states, unless it is too large to list. It must meet the demand.
pub fn smaller(
    task: &Task,
    machine: &Controller,
    demand: Demand<'_>,
) -> Result<Option<Controller>> {
    if machine.states().is_none_or(|states| states > effort::MOST_STATES_MERGED) {
        return Ok(None);
    }
    task.announce("merging states");
    let mut best = None;
    attempt(task, effort::MERGE, |task| {
        let mut merger = Merger { task, demand, pool: Vec::new() };
        let mut graph = machine.graph(usize::MAX, &task.budget)?.tidy();
        graph = best.insert(merger.merged(&graph)?).clone();
        while let Some(smaller) = merger.without_one(&graph)? {
            graph = best.insert(smaller).clone();
        }
        Ok(())
    })?;
    Ok(best.map(Controller::Graph))
}

struct Merger<'a> {
    task: &'a Task,
    demand: Demand<'a>,
    /// Words that some merge has lost, each with its property. The last to refute one comes first.
    pool: Vec<(Word, &'a Property)>,
}

impl<'a> Merger<'a> {
    fn merged(&mut self, graph: &Graph) -> Result<Graph, Halt> {
        loop {
            let merged = self.fold(graph.clone())?;
            if merged.states.len() == graph.states.len() || self.meets_demand(&merged)? {
                return Ok(merged);
            }
        }
    }

    /// Breadth first, each state gives way to the first earlier one that the pool accepts in its place.
    fn fold(&mut self, graph: Graph) -> Result<Graph, Halt> {
        let mut entering = vec![Vec::new(); graph.states.len()];
        for (state, edges) in graph.states.iter().enumerate() {
            edges.iter().enumerate().for_each(|(at, edge)| entering[edge.target].push((state, at)));
        }
        self.task.budget.spend(graph.states.len() as u64)?;
        let mut is_kept = vec![false; graph.states.len()];
        let (mut machine, mut kept, mut visited) = (Controller::Graph(graph), vec![0], 0);
        is_kept[0] = true;
        while let Some(&state) = kept.get(visited) {
            visited += 1;
            for at in 0..graph_of(&mut machine).states[state].len() {
                let newcomer = graph_of(&mut machine).states[state][at].target;
                if is_kept[newcomer] {
                    continue;
                }
                for stand_in in kept.iter().copied().chain([newcomer]) {
                    let states = &mut graph_of(&mut machine).states;
                    entering[newcomer]
                        .iter()
                        .for_each(|&(from, at)| states[from][at].target = stand_in);
                    is_kept[newcomer] = stand_in == newcomer;
                    if is_kept[newcomer] || self.passes_pool(&machine)? {
                        break;
                    }
                }
                kept.extend(is_kept[newcomer].then_some(newcomer));
            }
        }
        Ok(graph_of(&mut machine).tidy())
    }

    /// The machine with some state, the initial one included, dropped for any other.
    fn without_one(&mut self, graph: &Graph) -> Result<Option<Graph>, Halt> {
        let states = if graph.states.len() <= MOST_STATES_PAIRED { graph.states.len() } else { 0 };
        for (dropped, stand_in) in (0..states).flat_map(|a| (0..states).map(move |b| (a, b))) {
            if dropped == stand_in {
                continue;
            }
            self.task.budget.spend(states as u64 / 4)?;
            let mut machine = Controller::Graph(replaced(graph, dropped, stand_in));
            if self.passes_pool(&machine)? {
                let smaller = graph_of(&mut machine).tidy();
                if self.meets_demand(&smaller)? {
                    return Ok(Some(smaller));
                }
            }
        }
        Ok(None)
    }

    fn passes_pool(&mut self, machine: &Controller) -> Result<bool, Halt> {
        for at in 0..self.pool.len() {
            let ((word, property), budget) = (&self.pool[at], &self.task.budget);
            budget.spend(2 + (word.shape().length() * property.normal.terms.len()) as u64 / 32)?;
            if !reference::holds(property, &property.roots[..1], machine, word, budget)?[0] {
                self.pool[..=at].rotate_right(1);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// If it does not, the pool gets words that show it.
    fn meets_demand(&mut self, graph: &Graph) -> Result<bool, Halt> {
        let (task, machine) = (self.task, Controller::Graph(graph.clone()));
        let mut lost = Vec::new();
        if let Some(excused) = self.demand.excused {
            let checker = task.judge().checker(&machine).with_all_inputs();
            let words = checker.lost_words(WORDS_PER_CHECK, excused)?;
            lost.extend(words.into_iter().map(|word| (word, &task.problem.property)));
        }
        if let Some(always) = self.demand.always.filter(|_| lost.is_empty()) {
            lost.extend(
                model::violation(always, &machine, &task.budget)?.map(|word| (word, always)),
            );
        }
        let passes = lost.is_empty();
        self.pool.splice(..0, lost);
        Ok(passes)
    }
}

fn graph_of(machine: &mut Controller) -> &mut Graph {
    match machine {
        Controller::Graph(graph) => graph,
        Controller::Circuit(_) => unreachable!("only graphs are merged"),
    }
}

fn replaced(graph: &Graph, dropped: StateId, stand_in: StateId) -> Graph {
    let mut graph = graph.clone();
    // State 0 stays the initial one, so there the stand-in moves into its place.
    let (gone, stays) = if dropped == 0 { (stand_in, 0) } else { (dropped, stand_in) };
    graph.states.swap(stays, stand_in);
    let edges = graph.states.iter_mut().flatten();
    edges.filter(|edge| edge.target == gone).for_each(|edge| edge.target = stays);
    graph
}
