//! The machine of a solved game.

use super::game::{Game, NodeId, Prefix, Tree};
use crate::automata::fair::{Place, Rings, Step};
use crate::budget::Halt;
use crate::effort;
use crate::lasso::root_length;
use crate::limits::deeper;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::table::{remembered, Table};
use crate::machine::fold::fold;
use crate::machine::graph::Graph;
use crate::machine::partial::{Move, Partial};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Larger trees are not folded.
const MOST_WORDS_FOLDED: usize = 30_000;
const MOST_STEADY_OUTPUTS: usize = 4;
/// In a blind machine, the letter of a move that is made on all letters.
const ANY: u32 = u32::MAX;

impl Game {
    /// The moves that reach the value of `tree`. Each infinite path is a word that they win.
    pub fn plan(&mut self, tree: &Tree) -> Result<Partial, Halt> {
        Builder::new(self, tree, false).build()
    }

    /// A machine that reaches the value of `tree`: the smaller of two.
    ///
    /// One stops reading the input once it knows the word, so that words with the same outputs share
    /// their states. The other has moves only where a word makes them, and is then folded.
    pub fn machine(&mut self, tree: &Tree) -> Result<Graph, Halt> {
        let (inputs, outputs) = (self.hope.outputs.start, self.hope.outputs.len());
        let (budget, semantics) = (self.budget().clone(), self.semantics);
        let blind = Builder::new(self, tree, true).build()?.complete(inputs, outputs, &budget)?;
        if tree.words.len() > MOST_WORDS_FOLDED || blind.states.len() == 1 {
            return Ok(blind);
        }
        let sparse = self.plan(tree)?;
        let folded = budget.attempt(effort::FOLD_TREE.get(), |budget| {
            fold(&sparse, semantics, budget)?.complete(inputs, outputs, budget)
        })?;
        Ok(folded.filter(|folded| folded.states.len() <= blind.states.len()).unwrap_or(blind))
    }
}

/// A letter and an output.
type Label = (u32, u32);
/// A step, a state, a goal and a heading.
type Situation = (u32, Bdd, usize, Bdd, bool);

/// Builds states from the leaves up, each distinct one once.
struct Builder<'a> {
    game: &'a mut Game,
    tree: &'a Tree,
    blind: bool,
    states: Table<Vec<Move>>,
    outputs: Table<Bits>,
    /// The state that repeats these labels for ever.
    loops: FxHashMap<Vec<Label>, u32>,
    places: FxHashMap<(usize, Place), u32>,
    rings: FxHashMap<usize, Rc<Rings>>,
    /// The output, the next state and the next goal.
    advances: FxHashMap<Situation, (u32, Bdd, usize)>,
    successors: FxHashMap<(u32, Bdd, u32), Bdd>,
    picks: FxHashMap<Bdd, Option<Bdd>>,
    /// By cycle and output: the states at each position from which that output wins for ever.
    steadies: FxHashMap<(usize, usize), Rc<[Bdd]>>,
    narrowed: FxHashMap<(u32, usize), Rc<Step>>,
}

impl<'a> Builder<'a> {
    fn new(game: &'a mut Game, tree: &'a Tree, blind: bool) -> Self {
        let (states, outputs, loops, places, rings, advances, successors, picks) =
            Default::default();
        let (steadies, narrowed) = Default::default();
        Builder {
            game,
            tree,
            blind,
            steadies,
            narrowed,
            states,
            outputs,
            loops,
            places,
            rings,
            advances,
            successors,
            picks,
        }
    }

    fn build(mut self) -> Result<Partial, Halt> {
        let (node, prefix) = &self.tree.root;
        let initial = self.game.hope.encoded.initial.clone();
        let start = match self.prefix(*node, prefix, 0, &initial)? {
            Some(start) => start as usize,
            None => self.states.add(Vec::new()),
        };
        Ok(Partial {
            letters: self.game.hope.letters.to_vec(),
            outputs: self.outputs,
            start,
            states: self.states.into_values(),
        })
    }

    /// The state for a position, or `None` if no word can be won from there.
    fn prefix(
        &mut self,
        node: NodeId,
        prefix: &Prefix,
        time: usize,
        states: &Bdd,
    ) -> Result<Option<u32>, Halt> {
        let forks = match prefix {
            Prefix::Word(word) => return self.word(*word, time, states),
            _ if self.game.solve(node, states)?.0 == 0 => return Ok(None),
            Prefix::Forks(range) => &self.tree.forks[range.start as usize..range.end as usize],
        };
        for output in 0..if self.blind { self.outputs.len().min(MOST_STEADY_OUTPUTS) } else { 0 } {
            if self.wins_steadily(prefix, time, states, output as u32)? {
                return Ok(Some(self.repeating(&[(ANY, output as u32)])));
            }
        }
        let mut moves = Vec::new();
        for fork in forks {
            let output = self.outputs.add(self.game.solve(fork.choice, states)?.1) as u32;
            let next = self.successors(fork.letter, states, output)?;
            let target = deeper(|| self.prefix(fork.child, &fork.prefix, time + 1, &next))?;
            moves.extend(target.map(|target| Move { letter: fork.letter, output, target }));
        }
        if self.blind
            && moves.iter().all(|m| (m.output, m.target) == (moves[0].output, moves[0].target))
        {
            moves = vec![Move { letter: ANY, ..moves[0] }];
        }
        Ok(Some(self.states.add(moves) as u32))
    }

    fn successors(&mut self, letter: u32, states: &Bdd, output: u32) -> Result<Bdd, Halt> {
        let step = self.game.hope.step_of[letter as usize];
        remembered(&mut self.successors, (step, states.clone(), output), || {
            let (image, hope) = (self.game.image(step, states)?, &self.game.hope);
            hope.encoded.as_now(
                &hope
                    .encoded
                    .bdds
                    .restrict(&image, &hope.output_cube(&self.outputs[output as usize])?)?,
            )
        })
    }

    /// Whether repeating one output for ever wins all words of a subtree.
    fn wins_steadily(
        &mut self,
        prefix: &Prefix,
        time: usize,
        states: &Bdd,
        output: u32,
    ) -> Result<bool, Halt> {
        match prefix {
            _ if self.game.hope.encoded.bdds.is_false(states) => Ok(false),
            Prefix::Word(word) => {
                let (shape, letters) = self.tree.words.lasso(*word);
                let mut stem = letters[time.min(shape.stem)..shape.stem].iter();
                let states = stem.try_fold(states.clone(), |states, &letter| {
                    self.successors(letter, &states, output)
                })?;
                let (cycle, entry) = self.game.hope.cycle(&letters[shape.stem..])?;
                self.is_steady(
                    cycle,
                    (entry + time.saturating_sub(shape.stem)) % shape.period,
                    &states,
                    output as usize,
                )
            }
            Prefix::Forks(range) => {
                for fork in &self.tree.forks[range.start as usize..range.end as usize] {
                    let next = self.successors(fork.letter, states, output)?;
                    if !deeper(|| self.wins_steadily(&fork.prefix, time + 1, &next, output))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    /// The state that follows an accepting run on a known word from step `time`.
    fn word(&mut self, word: u32, time: usize, states: &Bdd) -> Result<Option<u32>, Halt> {
        let lasso @ (shape, letters) = self.tree.words.lasso(word);
        let hopeful = self.game.hope.states(lasso, time)?;
        let encoded = &self.game.hope.encoded;
        let choices = encoded.bdds.and(states, &hopeful)?;
        let Some(mut state) =
            remembered(&mut self.picks, choices.clone(), || encoded.pick_state(&choices))?
        else {
            return Ok(None);
        };
        let mut stem = Vec::new();
        for (time, &letter) in letters[..shape.stem].iter().enumerate().skip(time) {
            let target = self.game.hope.states(lasso, time + 1)?;
            let (label, next, _) = self.advance(letter, (&state, 0), (&target, false))?;
            stem.push(label);
            state = next;
        }
        let (cycle, entry) = self.game.hope.cycle(&letters[shape.stem..])?;
        let position = (entry + time.saturating_sub(shape.stem)) % shape.period;
        let on_cycle = match self.steady_output(
            cycle,
            position,
            if stem.is_empty() { &choices } else { &state },
        )? {
            Some(output) => self.steady(cycle, position, output),
            None => self.cycle(cycle, Place { position, state, goal: 0 })?,
        };
        Ok(Some(stem.into_iter().rfold(on_cycle, |target, label| self.single(label, target))))
    }

    /// The state that follows an accepting run round a cycle.
    fn cycle(&mut self, cycle: usize, mut place: Place) -> Result<u32, Halt> {
        let (mut walked, mut labels) = (Table::default(), Vec::new());
        let mut target = loop {
            if let Some(&known) = self.places.get(&(cycle, place.clone())) {
                break known;
            }
            let first_visit = walked.add(place.clone());
            if first_visit < labels.len() {
                break self.repeating(&labels[first_visit..]);
            }
            if let Some(output) = self.steady_output(cycle, place.position, &place.state)? {
                let state = self.steady(cycle, place.position, output);
                self.places.insert((cycle, place), state);
                break state;
            }
            let hope = &self.game.hope;
            let letters = &hope.cycles[cycle].letters;
            let rings = remembered(&mut self.rings, cycle, || {
                let steps: Vec<_> = letters.iter().map(|&letter| hope.step(letter)).collect();
                hope.encoded.rings(&steps, &hope.cycles[cycle].live).map(Rc::new)
            })?;
            let (letter, position) =
                (letters[place.position], (place.position + 1) % letters.len());
            let heading = hope.encoded.heading(&rings, &place)?;
            let (label, state, goal) = self.advance(letter, (&place.state, place.goal), heading)?;
            labels.push(label);
            place = Place { position, state, goal };
        };
        for (place, label) in walked.into_values().into_iter().zip(labels).rev() {
            target = self.single(label, target);
            self.places.insert((cycle, place), target);
        }
        Ok(target)
    }

    /// One of the first outputs seen that wins if it is repeated for ever. Words that end so share
    /// one state, however their inputs differ.
    fn steady_output(
        &mut self,
        cycle: usize,
        position: usize,
        states: &Bdd,
    ) -> Result<Option<u32>, Halt> {
        for output in 0..self.outputs.len().min(MOST_STEADY_OUTPUTS) {
            if self.is_steady(cycle, position, states, output)? {
                return Ok(Some(output as u32));
            }
        }
        Ok(None)
    }

    fn is_steady(
        &mut self,
        cycle: usize,
        position: usize,
        states: &Bdd,
        output: usize,
    ) -> Result<bool, Halt> {
        let (hope, outputs) = (&self.game.hope, &self.outputs);
        let live = remembered(&mut self.steadies, (cycle, output), || {
            let narrowed = |&letter: &u32| {
                let key = (hope.step_of[letter as usize], output);
                remembered(&mut self.narrowed, key, || {
                    hope.narrowed(hope.step(letter), &hope.output_cube(&outputs[output])?)
                        .map(Rc::new)
                })
            };
            let steps: Vec<Rc<Step>> =
                hope.cycles[cycle].letters.iter().map(narrowed).collect::<Result<_, _>>()?;
            let live = hope.encoded.fair_states(
                &steps.iter().map(Rc::as_ref).collect::<Vec<_>>(),
                &hope.encoded.bdds.constant(true),
            )?;
            Ok(Rc::from(live))
        })?;
        hope.encoded.bdds.meets(states, &live[position])
    }

    /// The state that gives one output all round a cycle.
    fn steady(&mut self, cycle: usize, position: usize, output: u32) -> u32 {
        let letters = &self.game.hope.cycles[cycle].letters;
        let letters = if self.blind {
            vec![ANY]
        } else {
            [&letters[position..], &letters[..position]].concat()
        };
        self.repeating(&letters.into_iter().map(|letter| (letter, output)).collect::<Vec<_>>())
    }

    fn advance(
        &mut self,
        letter: u32,
        from: (&Bdd, usize),
        heading: (&Bdd, bool),
    ) -> Result<(Label, Bdd, usize), Halt> {
        let hope = &self.game.hope;
        let key =
            (hope.step_of[letter as usize], from.0.clone(), from.1, heading.0.clone(), heading.1);
        let (output, state, goal) = remembered(&mut self.advances, key, || {
            let (model, state, goal) = hope.encoded.advance(hope.step(letter), from, heading)?;
            Ok((self.outputs.add(hope.output(&model)) as u32, state, goal))
        })?;
        Ok(((if self.blind { ANY } else { letter }, output), state, goal))
    }

    fn single(&mut self, (letter, output): Label, target: u32) -> u32 {
        self.states.add(vec![Move { letter, output, target }]) as u32
    }

    fn repeating(&mut self, labels: &[Label]) -> u32 {
        let labels = &labels[..root_length(labels)];
        if let Some(&known) = self.loops.get(labels) {
            return known;
        }
        // Each of these states points to a number that is not yet taken, so each is new.
        let first = self.states.len();
        for (at, &label) in labels.iter().enumerate() {
            let state = self.single(label, (first + (at + 1) % labels.len()) as u32);
            self.loops.insert([&labels[at..], &labels[..at]].concat(), state);
        }
        first as u32
    }
}
