//! Making a machine smaller by the checker's word: a state is dropped for another wherever all that
//! was demanded still holds, however the two differ.
//!
//! Merges are tried on a pool of words, which is quick, and only the end result is checked in full. A
//! word that it fails on joins the pool, and the merging starts again.

use crate::budget::Halt;
use crate::check::{model, reference};
use crate::effort;
use crate::error::Result;
use crate::lasso::{all_words, Word};
use crate::logic::bits::Bits;
use crate::logic::table::remembered;
use crate::machine::graph::{Graph, StateId};
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::spec::property::Property;
use rustc_hash::{FxHashMap, FxHashSet};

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
    if machine.states().is_none_or(|states| states > effort::MOST_STATES_MERGED.get()) {
        return Ok(None);
    }
    task.announce("merging states");
    let mut best = None;
    attempt(task, effort::MERGE.get(), |task| {
        let mut merger = Merger::new(task, demand);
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
    /// Words that some merge has lost, each with its property. If the words of the bound are few, they are all there.
    pool: Vec<(Word, &'a Property)>,
    /// Whether a word of the pool is won with these outputs, of which those from some step on repeat.
    verdicts: FxHashMap<(usize, Vec<Bits>, usize), bool>,
}

/// For each state, at least those words of the pool whose run comes there, some perhaps twice. No others can tell a change of that state.
type Visitors = Vec<Vec<usize>>;

impl<'a> Merger<'a> {
    fn new(task: &'a Task, demand: Demand<'a>) -> Self {
        let (problem, mut pool) = (&task.problem, Vec::new());
        if let Some(excused) =
            demand.excused.filter(|_| problem.total <= effort::FEW_WORDS.get().into())
        {
            for word in all_words(&problem.property.alphabet(), problem.bound) {
                let property =
                    if excused.contains(&word) { demand.always } else { Some(&problem.property) };
                pool.extend(property.map(|property| (word, property)));
            }
        }
        Merger { task, demand, pool, verdicts: FxHashMap::default() }
    }

    fn visit(
        &self,
        graph: &Graph,
        words: impl IntoIterator<Item = usize>,
        visitors: &mut Visitors,
    ) -> Result<(), Halt> {
        for at in words {
            self.task.budget.spend(1)?;
            for (state, _) in run(graph, &self.pool[at].0).0 {
                if visitors[state].last() != Some(&at) {
                    visitors[state].push(at);
                }
            }
        }
        Ok(())
    }

    fn visitors(&self, graph: &Graph) -> Result<Visitors, Halt> {
        let mut visitors: Visitors = vec![Vec::new(); graph.states.len()];
        self.visit(graph, (0..self.pool.len()).rev(), &mut visitors)?;
        Ok(visitors)
    }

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
        let entering = entering(&graph);
        self.task.budget.spend(graph.states.len() as u64)?;
        let (mut is_kept, mut visitors) = (vec![false; graph.states.len()], self.visitors(&graph)?);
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
                    redirect(&mut machine, &entering[newcomer], stand_in);
                    is_kept[newcomer] = stand_in == newcomer;
                    if is_kept[newcomer] || self.passes(&mut machine, &mut visitors[newcomer])? {
                        break;
                    }
                }
                if !is_kept[newcomer] {
                    let diverted = std::mem::take(&mut visitors[newcomer]);
                    self.visit(graph_of(&mut machine), diverted, &mut visitors)?;
                }
                kept.extend(is_kept[newcomer].then_some(newcomer));
            }
        }
        Ok(graph_of(&mut machine).tidy())
    }

    /// The machine with some state, the initial one included, dropped for any other.
    fn without_one(&mut self, graph: &Graph) -> Result<Option<Graph>, Halt> {
        let states = if graph.states.len() <= effort::MOST_STATES_PAIRED.get() {
            graph.states.len()
        } else {
            0
        };
        let mut visitors = if states > 1 { self.visitors(graph)? } else { Vec::new() };
        let (entering, mut machine) = (entering(graph), Controller::Graph(graph.clone()));
        for (dropped, stand_in) in (0..states).flat_map(|a| (0..states).map(move |b| (a, b))) {
            if dropped == 0 {
                self.task.budget.spend(states as u64 / 4)?;
                machine = Controller::Graph(starting_in(graph, stand_in));
            } else {
                redirect(&mut machine, &entering[dropped], stand_in);
            }
            if dropped != stand_in && self.passes(&mut machine, &mut visitors[dropped])? {
                let (smaller, known) = (graph_of(&mut machine).tidy(), self.pool.len());
                if self.meets_demand(&smaller)? {
                    return Ok(Some(smaller));
                }
                self.visit(graph, known..self.pool.len(), &mut visitors)?;
            }
            if stand_in + 1 == states {
                machine = Controller::Graph(graph.clone());
            }
        }
        Ok(None)
    }

    /// Whether a machine wins these words of the pool. One that it loses is moved to the front.
    fn passes(&mut self, machine: &mut Controller, words: &mut [usize]) -> Result<bool, Halt> {
        for (place, &at) in words.iter().enumerate() {
            let ((word, property), budget) = (&self.pool[at], &self.task.budget);
            let (steps, stem) = run(graph_of(machine), word);
            let key = (at, steps.into_iter().map(|step| step.1.clone()).collect(), stem);
            budget.spend(1)?;
            let wins = remembered(&mut self.verdicts, key, || {
                budget
                    .spend(1 + (word.shape().length() * property.normal.terms.len()) as u64 / 32)?;
                Ok(reference::holds(property, &property.roots[..1], machine, word, budget)?[0])
            })?;
            if !wins {
                words[..=place].rotate_right(1);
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
            let words = checker.lost_words(effort::WORDS_PER_CHECK.get(), excused)?;
            lost.extend(words.into_iter().map(|word| (word, &task.problem.property)));
        }
        if let Some(always) = self.demand.always.filter(|_| lost.is_empty()) {
            lost.extend(
                model::violation(always, &machine, &task.budget)?.map(|word| (word, always)),
            );
        }
        let passes = lost.is_empty();
        self.pool.extend(lost);
        Ok(passes)
    }
}

/// The states and outputs on a word up to the first repetition, and the step that then follows.
fn run<'a>(graph: &'a Graph, word: &Word) -> (Vec<(StateId, &'a Bits)>, usize) {
    let (shape, mut state, mut steps) =
        (word.shape(), 0, Vec::<(StateId, &Bits)>::with_capacity(16));
    loop {
        let mut rounds = (shape.stem..steps.len()).step_by(shape.period);
        if shape.position(steps.len()) == shape.stem {
            if let Some(first) = rounds.find(|&time| steps[time].0 == state) {
                return (steps, first);
            }
        }
        let edge = graph.step(state, word.at(steps.len()));
        steps.push((state, &edge.output));
        state = edge.target;
    }
}

fn graph_of(machine: &mut Controller) -> &mut Graph {
    match machine {
        Controller::Graph(graph) => graph,
        Controller::Circuit(_) => unreachable!("only graphs are merged"),
    }
}

/// For each state, the edges that lead there, by their state and their place.
fn entering(graph: &Graph) -> Vec<Vec<(StateId, usize)>> {
    let mut entering = vec![Vec::new(); graph.states.len()];
    for (state, edges) in graph.states.iter().enumerate() {
        edges.iter().enumerate().for_each(|(at, edge)| entering[edge.target].push((state, at)));
    }
    entering
}

fn redirect(machine: &mut Controller, edges: &[(StateId, usize)], target: StateId) {
    edges.iter().for_each(|&(from, at)| graph_of(machine).states[from][at].target = target);
}

/// The machine with its initial state dropped for another, which moves into its place.
fn starting_in(graph: &Graph, stand_in: StateId) -> Graph {
    let mut graph = graph.clone();
    graph.states.swap(0, stand_in);
    let edges = graph.states.iter_mut().flatten();
    edges.filter(|edge| edge.target == stand_in).for_each(|edge| edge.target = 0);
    graph
}
