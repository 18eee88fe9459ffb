//! Least losses by counting on diagrams, where the tree of words is too large to list.
//!
//! Let the controller be told the whole word once it has given `steps` outputs. It then loses just the
//! words that those outputs have left hopeless. Each of them is chosen on letters within the bound, which are the
//! same for all shapes of lasso. So the least loss is a sum over the first letter of the least over the first output of a
//! sum over the second letter, and so on, where each word counts once, by its primitive lasso.
//! A machine of any size is such a controller that ignores what it is told, so it loses at least as many words.
//! No steps give the hopeless words, and each further one a bound that is closer and dearer.

use super::arena::Arena;
use super::hopeful::MOST_NODES;
use super::unrolled::Unrolled;
use crate::budget::Halt;
use crate::error::Result;
use crate::findings::scope::{Fact, Size};
use crate::lasso::Shape;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::counts::{Counts, Operation};
use crate::run::race::Contender;
use crate::run::Task;
use crate::spec::Semantics;
use num_bigint::BigUint;

pub struct Weighted {
    arena: Arena,
    unrolled: Unrolled,
    /// For the shapes so far, the hopeful states of the loop.
    lives: Vec<Vec<Bdd>>,
    /// Those of the next bound.
    steps: usize,
}

/// Posts closer and closer bounds for any size, and ends if one settles the task.
pub fn contender() -> Contender<()> {
    let turn = |weighted: &mut Option<Weighted>, task: &Task| {
        let weighted = match weighted {
            Some(weighted) => weighted,
            empty => empty.insert(Weighted::new(task)?),
        };
        let scope = task.scope(Size::Any);
        while !task.is_settled() {
            let is_known = task.winnable(scope) == Fact::Proved
                || task.record.read(|findings| findings.bounds().optimum(scope).is_some());
            if is_known || weighted.steps > weighted.most_steps() {
                return Err(Halt::NothingFound.into());
            }
            weighted.post_next(task)?;
        }
        Ok(())
    };
    Contender::resuming(|| None, turn).by("tree")
}

impl Weighted {
    pub fn new(task: &Task) -> Result<Weighted> {
        let arena = Arena::new(task)?.ok_or(Halt::Inapplicable)?;
        let mut unrolled =
            Unrolled::new(&arena.problem, arena.problem.bound, MOST_NODES, &task.budget)?;
        unrolled.encoded = unrolled.encoded.sifting();
        Ok(Weighted { arena, unrolled, lives: Vec::new(), steps: 0 })
    }

    /// By how many steps the letters that an output sees lag behind it.
    fn delay(&self) -> usize {
        usize::from(self.unrolled.problem.semantics == Semantics::Moore)
    }

    pub fn most_steps(&self) -> usize {
        self.unrolled.problem.bound + self.delay()
    }

    fn post_next(&mut self, task: &Task) -> Result<(), Halt> {
        task.announce("counting the words that every machine loses");
        self.unrolled.encoded.bdds.set_budget(&task.budget);
        let most = &task.problem.total - self.least_loss(self.steps)?;
        match self.steps {
            0 => self.arena.post_hopeful(task, most)?,
            _ => task.bound_above(Size::Any, &most),
        }
        self.steps += 1;
        Ok(())
    }

    /// The fewest words that the first `steps` outputs leave hopeless.
    pub fn least_loss(&mut self, steps: usize) -> Result<BigUint, Halt> {
        let (unrolled, delay) = (&self.unrolled, self.delay());
        let (encoded, property) = (&unrolled.encoded, &unrolled.problem.property);
        let (bdds, bound) = (&encoded.bdds, unrolled.problem.bound);
        let copies = |signals: std::ops::Range<usize>, time: usize| -> Bits {
            signals.map(|signal| encoded.signal(signal, time)).collect()
        };
        let mut places: Vec<_> = (0..bdds.variables().len()).map(Some).collect();
        for unseen in steps.saturating_sub(delay)..bound {
            copies(0..property.inputs, unseen).iter().for_each(|variable| places[variable] = None);
        }
        let mut lost = Vec::new();
        for (at, shape) in Shape::of_length(bound).enumerate() {
            if at == self.lives.len() {
                self.lives.push(unrolled.live(shape)?);
            }
            let hopeful = unrolled.hopeful_at(shape, &self.lives[at], steps)?;
            // A lasso with an illegal letter is no word, and is never lost.
            lost.push(
                bdds.and(&unrolled.missing(shape, hopeful, steps)?, &unrolled.primitive(shape)?)?,
            );
        }
        let (mut counts, mut loss) = (Counts::new(bdds), Counts::ZERO);
        for lassos in lost {
            let own =
                counts.of(&lassos, &(BigUint::from(1u8) << (property.inputs * bound)), &places)?;
            loss = counts.combine(Operation::Sum, loss, own)?;
        }
        for time in (0..steps).rev() {
            let outputs = copies(property.inputs..property.signals(), time);
            loss = counts.over(Operation::Least, loss, &outputs)?;
            if let Some(seen) = time.checked_sub(delay) {
                loss = counts.over(Operation::Mean, loss, &copies(0..property.inputs, seen))?;
            }
        }
        Ok(counts.value(loss).expect("no variable is left").clone())
    }
}
