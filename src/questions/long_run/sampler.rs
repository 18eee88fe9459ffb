//! The random environment, step by step.

use super::automaton::BROKEN;
use super::lookup::Lookup;
use super::space::{Draw, Space};
use super::Watch;
use crate::budget::Halt;
use crate::limits::deeper;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use rustc_hash::FxHashMap;

/// Past this many nodes and situations all are forgotten, so that a run needs constant memory.
const MOST_REMEMBERED: usize = 1 << 20;

/// The draw of one input, given those before it.
struct Node {
    /// The input is true if 32 random bits are below this.
    threshold: u64,
    next: [u32; 2],
}

pub struct Sampler<'a> {
    watch: &'a Watch,
    lookups: Vec<Lookup>,
    states: Vec<usize>,
    nodes: Vec<Node>,
    /// The first node for the automata's states and the outputs that are shown before the draw.
    roots: FxHashMap<(Vec<usize>, Bits), u32>,
    /// The same by the state, where there is one automaton and nothing is shown.
    by_state: Vec<Option<u32>>,
    rng: fastrand::Rng,
}

impl<'a> Sampler<'a> {
    pub fn new(watch: &'a Watch) -> Result<Self, Halt> {
        let lookups = watch.assumed.iter().map(|automaton| Lookup::new(&watch.space, automaton));
        let is_simple = watch.is_assumed_whole && !watch.space.is_moore;
        Ok(Sampler {
            watch,
            lookups: lookups.collect::<Result<_, _>>()?,
            states: Vec::new(),
            nodes: Vec::new(),
            roots: FxHashMap::default(),
            by_state: vec![None; if is_simple { watch.assumed[0].states.len() } else { 0 }],
            rng: fastrand::Rng::with_seed(0),
        })
    }

    pub fn restart(&mut self, seed: u64) {
        self.rng.seed(seed);
        self.states = self.watch.assumed.iter().map(|automaton| automaton.start).collect();
    }

    /// The inputs of the next step. `shown` are its outputs, if the machine is Moore.
    #[inline]
    pub fn draw(&mut self, shown: Option<Bits>) -> Result<Bits, Halt> {
        let known = self.states.first().and_then(|&state| *self.by_state.get(state)?);
        let mut at = known.map_or_else(|| self.root(shown), Ok)?;
        let mut next = || {
            let node = &self.nodes[at as usize];
            let value = u64::from(self.rng.u32(..)) < node.threshold;
            at = node.next[usize::from(value)];
            value
        };
        let inputs = self.watch.space.inputs;
        Ok(match inputs <= 64 {
            true => Bits::from_word((0..inputs).fold(0, |all, at| all | u64::from(next()) << at)),
            false => Bits::from_bools((0..inputs).map(|_| next())),
        })
    }

    /// Takes note of a step's letter. After a breach the assumptions start again.
    #[inline]
    pub fn advance(&mut self, letter: &Bits) {
        for (at, state) in self.states.iter_mut().enumerate() {
            *state = self.lookups[at].next(*state, letter);
            if *state == BROKEN {
                *state = self.watch.assumed[at].resume;
            }
        }
    }

    fn root(&mut self, shown: Option<Bits>) -> Result<u32, Halt> {
        let key = (self.states.clone(), shown.clone().unwrap_or_default());
        if let Some(&root) = self.roots.get(&key) {
            return Ok(root);
        }
        if self.nodes.len() + self.roots.len() > MOST_REMEMBERED {
            self.nodes.clear();
            self.roots.clear();
            self.by_state.fill(None);
        }
        let space = &self.watch.space;
        let mut parts = Vec::from_iter(shown.map(|shown| space.with_outputs(&shown)).transpose()?);
        for (automaton, &state) in self.watch.assumed.iter().zip(&self.states) {
            parts.push(automaton.alive(&space.bdds, state)?);
        }
        let draw = space.draw(&space.bdds.join(true, parts)?)?;
        let root =
            self.node((space, &draw), (draw.allowed.clone(), 0), &mut FxHashMap::default())?;
        if let Some(slot) = self.states.first().and_then(|&state| self.by_state.get_mut(state)) {
            *slot = Some(root);
        }
        self.roots.insert(key, root);
        Ok(root)
    }

    /// The node that draws `input`, where `rest` is what it and the later ones must satisfy.
    fn node(
        &mut self,
        (space, draw): (&Space, &Draw<'_>),
        (rest, input): (Bdd, usize),
        known: &mut FxHashMap<(Bdd, usize), u32>,
    ) -> Result<u32, Halt> {
        if input == space.inputs || space.bdds.is_false(&rest) {
            return Ok(0);
        }
        if let Some(&node) = known.get(&(rest.clone(), input)) {
            return Ok(node);
        }
        let [low, high] = space.bdds.branches(&rest, space.variables[input]);
        let p = draw.of_input(input);
        let (no, yes) = ((1.0 - p) * draw.weight(&low)?, p * draw.weight(&high)?);
        let share = if space.bdds.is_false(&low) { 1.0 } else { yes / (yes + no) };
        let mut below = |rest: Bdd| deeper(|| self.node((space, draw), (rest, input + 1), known));
        let next = [below(low)?, below(high)?];
        self.nodes.push(Node { threshold: (share * 2f64.powi(32)).round() as u64, next });
        known.insert((rest, input), self.nodes.len() as u32 - 1);
        Ok(self.nodes.len() as u32 - 1)
    }
}
