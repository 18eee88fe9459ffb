//! The value of the game on a list of words.
//!
//! A position is a subtree and a set of tableau states: what remains of the formula. Subtrees that
//! the formula cannot tell apart are one node, so the tree collapses to a much smaller graph.

use super::hope::Hope;
use super::words::Words;
use crate::budget::{Budget, Halt};
use crate::lasso::alphabet::Alphabet;
use crate::lasso::{for_each_word, Word};
use crate::limits::deeper;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::table::{remembered, Table};
use crate::spec::property::Property;
use crate::spec::Semantics;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;
use std::rc::Rc;

pub type NodeId = u32;

/// A step, the node that it leads to, and how many letters do so.
type Branch = (u32, NodeId, u32);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    /// One word is left, with its hopeful states.
    Leaf(Bdd),
    /// The controller picks an output, and then one of the steps is taken.
    Choice(SmallVec<[Branch; 2]>),
    /// The environment picks one of the nodes, each standing for a number of letters.
    Split(SmallVec<[(NodeId, u32); 2]>),
}

struct Summary {
    words: u64,
    /// The sets of hopeful states that its words have, with the number of words for each.
    classes: Vec<(Bdd, u64)>,
    /// Their union. Other states are of no use here.
    useful: Bdd,
}

/// A prefix of the words, before subtrees are merged.
pub enum Prefix {
    Word(u32),
    /// The range of its forks.
    Forks(Range<u32>),
}

pub struct Fork {
    pub letter: u32,
    /// The node at which the output for this letter is chosen.
    pub choice: NodeId,
    pub child: NodeId,
    pub prefix: Prefix,
}

pub struct Tree {
    pub words: Words,
    pub forks: Vec<Fork>,
    pub root: (NodeId, Prefix),
}

pub struct Game {
    pub(super) semantics: Semantics,
    /// If not, a position is worth all of its words or nothing, which is much less work.
    exact: bool,
    /// The step from which the controller is told the whole word.
    pub(super) told_at: usize,
    nodes: Table<Node>,
    summaries: Vec<Rc<Summary>>,
    /// The value of a position, and for a choice the output that reaches it.
    solved: FxHashMap<(NodeId, Bdd), (u64, Bits)>,
    images: FxHashMap<(u32, Bdd), Bdd>,
    hopes: FxHashMap<(Bdd, Bdd), Bdd>,
    pub hope: Hope,
}

impl Game {
    /// The numbers of nodes and of solved positions so far, by name.
    pub fn size(&self) -> [(&'static str, usize); 2] {
        [("nodes", self.nodes.len()), ("positions", self.solved.len())]
    }

    pub fn new(
        property: &Property,
        semantics: Semantics,
        exact: bool,
        budget: &Budget,
    ) -> Result<Game, Halt> {
        let (solved, images, hopes) = Default::default();
        let hope = Hope::new(property, budget)?;
        Ok(Game {
            semantics,
            exact,
            told_at: usize::MAX,
            nodes: Table::default(),
            summaries: Vec::new(),
            solved,
            images,
            hopes,
            hope,
        })
    }

    pub(super) fn budget(&self) -> &Budget {
        self.hope.encoded.bdds.budget()
    }

    /// Whether one strategy wins all of these distinct words.
    pub fn wins_all(&mut self, words: &[Word]) -> Result<bool, Halt> {
        if words.is_empty() {
            return Ok(true);
        }
        let tree = self.tree_of(words)?;
        Ok(self.value(&tree)? == words.len() as u64)
    }

    /// The first of `words` on which no output satisfies the property.
    pub fn hopeless_among(&mut self, words: &[Word]) -> Result<Option<Word>, Halt> {
        for word in words {
            if !self.wins_all(std::slice::from_ref(word))? {
                return Ok(Some(word.clone()));
            }
        }
        Ok(None)
    }

    /// For hopeful words that cannot all be won: the first step by which the outputs have lost one
    /// of them, even for a controller that is told the word right afterwards.
    pub fn commitment(&mut self, words: &[Word]) -> Result<usize, Halt> {
        let mut step = 0;
        let result = loop {
            self.told_at = step + 1;
            match self.wins_all(words) {
                Ok(true) => step += 1,
                other => break other.map(|_| step),
            }
        };
        self.told_at = usize::MAX;
        result
    }

    /// The tree of some distinct words, at least one.
    pub fn tree_of(&mut self, words: &[Word]) -> Result<Tree, Halt> {
        let mut list =
            Words::of_length(words.iter().map(|word| word.shape().length()).max().unwrap_or(1));
        for word in words {
            let letters: Result<Vec<u32>, Halt> =
                (0..list.length).map(|time| self.hope.letter(word.at(time))).collect();
            list.push(&letters?, word.shape().period);
        }
        self.grow_tree(list)
    }

    /// The tree of all words of the bound.
    pub fn tree_of_all(&mut self, alphabet: &Alphabet, bound: usize) -> Result<Tree, Halt> {
        let alphabet = alphabet.letters().into_iter().map(|letter| self.hope.letter(&letter));
        let alphabet: Vec<u32> = alphabet.collect::<Result<_, _>>()?;
        let (mut list, mut letters) = (Words::of_length(bound), Vec::new());
        for_each_word(alphabet.len() as u32, bound, |codes, period| {
            letters.clear();
            letters.extend(codes.iter().map(|&code| alphabet[code as usize]));
            list.push(&letters, period);
            if list.len() % 1024 == 0 {
                self.budget().spend(100)
            } else {
                Ok(())
            }
        })?;
        self.grow_tree(list)
    }

    fn grow_tree(&mut self, words: Words) -> Result<Tree, Halt> {
        let (mut members, mut forks): (Vec<u32>, _) =
            ((0..words.len() as u32).collect(), Vec::new());
        let root = self.grow(&words, &mut members, 0, &mut forks)?;
        Ok(Tree { words, forks, root })
    }

    /// The subtree of `members`, which agree on their first `time` letters.
    fn grow(
        &mut self,
        words: &Words,
        members: &mut [u32],
        time: usize,
        forks: &mut Vec<Fork>,
    ) -> Result<(NodeId, Prefix), Halt> {
        if let [word] = *members {
            let states = self.hope.states(words.lasso(word), time)?;
            return Ok((self.node(Node::Leaf(states))?, Prefix::Word(word)));
        }
        self.budget().spend(1)?;
        if time == self.told_at {
            let leaves =
                members.chunks_mut(1).map(|word| Ok(self.grow(words, word, time, forks)?.0));
            let leaves: Vec<NodeId> = leaves.collect::<Result<_, Halt>>()?;
            return Ok((self.node(Node::Split(tally(leaves.into_iter())))?, Prefix::Forks(0..0)));
        }
        members.sort_unstable_by_key(|&word| words.letter(word, time));
        let mut own: SmallVec<[Fork; 4]> = SmallVec::new();
        for group in members.chunk_by_mut(|&a, &b| words.letter(a, time) == words.letter(b, time)) {
            let letter = words.letter(group[0], time);
            let (child, prefix) = deeper(|| self.grow(words, group, time + 1, forks))?;
            own.push(Fork { letter, choice: 0, child, prefix });
        }
        let step = |game: &Game, fork: &Fork| game.hope.step_of[fork.letter as usize];
        let node = if self.semantics == Semantics::Moore {
            let branches = tally(own.iter().map(|fork| (step(self, fork), fork.child)));
            let choice = self.node(Node::Choice(
                branches.into_iter().map(|((step, child), n)| (step, child, n)).collect(),
            ))?;
            own.iter_mut().for_each(|fork| fork.choice = choice);
            choice
        } else {
            for fork in &mut own {
                fork.choice = self.node(Node::Choice(SmallVec::from_slice(&[(
                    step(self, fork),
                    fork.child,
                    1,
                )])))?;
            }
            self.node(Node::Split(tally(own.iter().map(|fork| fork.choice))))?
        };
        let first = forks.len() as u32;
        forks.extend(own);
        Ok((node, Prefix::Forks(first..forks.len() as u32)))
    }

    fn node(&mut self, node: Node) -> Result<NodeId, Halt> {
        if let Some(known) = self.nodes.find(&node) {
            return Ok(known as NodeId);
        }
        let encoded = &self.hope.encoded;
        let mut classes: Vec<(Bdd, u64)> = Vec::new();
        match &node {
            Node::Leaf(states) => classes.push((states.clone(), 1)),
            Node::Choice(branches) => {
                for &(step, child, letters) in branches {
                    for (states, words) in &self.summaries[child as usize].classes {
                        let before =
                            encoded.before(&self.hope.steps[step as usize].moves, states)?;
                        classes.push((before, words * u64::from(letters)));
                    }
                }
            }
            Node::Split(options) => {
                for &(child, letters) in options {
                    let theirs = self.summaries[child as usize].classes.iter();
                    classes.extend(
                        theirs.map(|(states, words)| (states.clone(), words * u64::from(letters))),
                    );
                }
            }
        }
        let classes = heaviest_first(classes);
        let useful = classes
            .iter()
            .try_fold(encoded.bdds.constant(false), |all, class| encoded.bdds.or(&all, &class.0))?;
        self.summaries.push(Rc::new(Summary {
            words: classes.iter().map(|class| class.1).sum(),
            classes,
            useful,
        }));
        Ok(self.nodes.add(node) as NodeId)
    }

    /// The number of words of the tree on which some output satisfies the property.
    pub fn hopeful(&self, tree: &Tree) -> Result<u64, Halt> {
        let encoded = &self.hope.encoded;
        let mut classes = self.summaries[tree.root.0 as usize].classes.iter();
        classes.try_fold(0, |sum, (states, words)| {
            Ok(sum + words * u64::from(encoded.bdds.meets(states, &encoded.initial)?))
        })
    }

    /// The most words of the tree that one strategy wins. Unless exact, less than all counts as 0.
    pub fn value(&mut self, tree: &Tree) -> Result<u64, Halt> {
        let initial = self.hope.encoded.initial.clone();
        Ok(self.solve(tree.root.0, &initial)?.0)
    }

    /// The value of a position, and for a choice an output that reaches it.
    pub fn solve(&mut self, node: NodeId, states: &Bdd) -> Result<(u64, Bits), Halt> {
        let summary = self.summaries[node as usize].clone();
        let key = (node, self.hope.encoded.bdds.and(states, &summary.useful)?);
        if self.hope.encoded.bdds.is_false(&key.1) {
            return Ok((0, Bits::default()));
        }
        if let Some(known) = self.solved.get(&key) {
            return Ok(known.clone());
        }
        let result = match self.nodes[node as usize].clone() {
            Node::Leaf(_) => return Ok((1, Bits::default())),
            Node::Choice(branches) => deeper(|| self.choose(&branches, &key.1, summary.words))?,
            Node::Split(options) => {
                let options =
                    options.into_iter().map(|(child, letters)| (child, letters, key.1.clone()));
                (
                    self.sum(options, summary.words, self.least_of_interest(summary.words))?,
                    Bits::default(),
                )
            }
        };
        self.solved.insert(key, result.clone());
        Ok(result)
    }

    fn least_of_interest(&self, words: u64) -> u64 {
        if self.exact {
            1
        } else {
            words
        }
    }

    /// The total value of positions that hold `words` words, or 0 once it cannot reach `needed`.
    fn sum(
        &mut self,
        positions: impl Iterator<Item = (NodeId, u32, Bdd)>,
        words: u64,
        needed: u64,
    ) -> Result<u64, Halt> {
        let mut possible = words;
        for (node, letters, states) in positions {
            possible -= u64::from(letters)
                * (self.summaries[node as usize].words - self.solve(node, &states)?.0);
            if possible < needed {
                return Ok(0);
            }
        }
        Ok(possible)
    }

    /// The best output, by branch and bound over a BDD of the outputs still worth trying.
    ///
    /// Trying an output rules out all that leave no state which it does not. An output is worth at
    /// most the words that it leaves hopeful, which rules out most others.
    fn choose(
        &mut self,
        branches: &[Branch],
        states: &Bdd,
        words: u64,
    ) -> Result<(u64, Bits), Halt> {
        let (mut images, mut hopes) = (Vec::new(), Vec::new());
        for &(step, child, letters) in branches {
            let (image, child) =
                (self.image(step, states)?, self.summaries[child as usize].clone());
            for (class, words) in &child.classes {
                hopes.push((self.outputs_into(&image, class)?, words * u64::from(letters)));
            }
            let encoded = &self.hope.encoded;
            images.push(encoded.bdds.and(&image, &encoded.as_next(&child.useful)?)?);
        }
        hopes.retain(|hope| !self.hope.encoded.bdds.is_false(&hope.0));
        let hopes = heaviest_first(hopes);
        let ceiling: u64 = hopes.iter().map(|hope| hope.1).sum();
        let (mut best, mut needed) = ((0, Bits::default()), self.least_of_interest(words));
        let mut open = self.hope.encoded.bdds.constant(true);
        while needed <= ceiling {
            let bdds = &self.hope.encoded.bdds;
            for (outputs, _) in hopes.iter().take_while(|hope| ceiling - hope.1 < needed) {
                open = bdds.and(&open, outputs)?;
            }
            let promising = hopes.iter().try_fold(open.clone(), |pool, (outputs, _)| {
                bdds.and(&pool, outputs)
                    .map(|narrower| if bdds.is_false(&narrower) { pool } else { narrower })
            })?;
            let Some(model) = bdds.least(&promising) else { break };
            let (output, successors, rivals) =
                self.undominated(self.hope.output(&model), &images)?;
            open = bdds.and(&open, &rivals)?;
            let positions = branches
                .iter()
                .zip(successors)
                .map(|(&(_, child, letters), states)| (child, letters, states));
            let value = self.sum(positions, words, needed)?;
            if value >= needed {
                (best, needed) = ((value, output), value + 1);
            }
        }
        Ok(best)
    }

    /// An output at least as good as `output` that no other is plainly better than, the states that
    /// it leaves on each branch, and the outputs that leave any other state.
    fn undominated(&self, mut output: Bits, images: &[Bdd]) -> Result<(Bits, Vec<Bdd>, Bdd), Halt> {
        let (encoded, bdds) = (&self.hope.encoded, &self.hope.encoded.bdds);
        loop {
            let cube = self.hope.output_cube(&output)?;
            let (mut successors, mut gains, mut losses) =
                (Vec::new(), bdds.constant(false), bdds.constant(false));
            for image in images {
                let reached = bdds.restrict(image, &cube)?;
                gains =
                    bdds.or(&gains, &bdds.and_exists(image, &bdds.not(&reached), &encoded.next)?)?;
                losses =
                    bdds.or(&losses, &bdds.and_exists(&reached, &bdds.not(image), &encoded.next)?)?;
                successors.push(encoded.as_now(&reached)?);
            }
            match bdds.least(&bdds.and_not(&gains, &losses)?) {
                Some(model) => output = self.hope.output(&model),
                None => return Ok((output, successors, gains)),
            }
        }
    }

    /// The outputs and next states that a step allows from `states`.
    pub(super) fn image(&mut self, step: u32, states: &Bdd) -> Result<Bdd, Halt> {
        let hope = &self.hope;
        remembered(&mut self.images, (step, states.clone()), || {
            hope.encoded.after(&hope.steps[step as usize].full, states)
        })
    }

    /// The outputs of an image that lead to one of `states`.
    fn outputs_into(&mut self, image: &Bdd, states: &Bdd) -> Result<Bdd, Halt> {
        let encoded = &self.hope.encoded;
        remembered(&mut self.hopes, (image.clone(), states.clone()), || {
            encoded.bdds.and_exists(image, &encoded.as_next(states)?, &encoded.next)
        })
    }
}

/// The distinct items in order, each with how often it occurs.
fn tally<T: Ord + Copy>(items: impl Iterator<Item = T>) -> SmallVec<[(T, u32); 2]> {
    let mut items: SmallVec<[T; 8]> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32)).collect()
}

/// Adds up the weights of equal functions. Ties keep their order, which keeps runs repeatable.
fn heaviest_first(weighted: Vec<(Bdd, u64)>) -> Vec<(Bdd, u64)> {
    let (mut functions, mut weights) = (Table::default(), Vec::new());
    for (function, weight) in weighted {
        let at = functions.add(function);
        weights.resize(functions.len(), 0);
        weights[at] += weight;
    }
    let mut merged: Vec<(Bdd, u64)> = functions.into_values().into_iter().zip(weights).collect();
    merged.sort_by_key(|entry| std::cmp::Reverse(entry.1));
    merged
}
