//! Functions from the variables of a BDD manager to whole numbers, as algebraic decision diagrams.
//!
//! A sum over variables is taken as a mean, so a variable that a path skips needs no care. Means stay whole
//! if the first weights are multiples of two to the number of all variables that are averaged over.
//! OxiDD's diagrams with numbers end at 64 bits, and have no abstraction.

use super::bdd::{Bdd, Bdds};
use super::bits::Bits;
use super::table::Table;
use crate::budget::Halt;
use crate::limits::deeper;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// A function. Equal ones of one store compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Count(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Sum,
    Mean,
    Least,
    /// The first operand where the variable of this rank is false, and else the second.
    Branch(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Number(u32),
    /// By the rank of its variable.
    Test(u32, [Count; 2]),
}

/// Steps of a recursion between two looks at the budget, and the ticks that they count as.
const STEPS_BETWEEN_LOOKS: usize = 256;
const TICKS_BETWEEN_LOOKS: u64 = 48;
/// The memory for one step: its result, and a node.
const STEP_BYTES: u64 = 96;

/// A store that frees nothing. It keeps the order that the manager had when it was made.
pub struct Counts<'a> {
    bdds: &'a Bdds,
    order: Table<usize>,
    nodes: Table<Node>,
    numbers: Table<BigUint>,
    results: FxHashMap<(Operation, Count, Count), Count>,
}

impl<'a> Counts<'a> {
    pub const ZERO: Count = Count(0);

    pub fn new(bdds: &'a Bdds) -> Self {
        let mut order = Table::default();
        bdds.order().into_iter().for_each(|variable| _ = order.add(variable));
        let nodes = Table::starting_with(Node::Number(0));
        let numbers = Table::starting_with(BigUint::ZERO);
        Counts { bdds, order, nodes, numbers, results: Default::default() }
    }

    fn number(&mut self, number: BigUint) -> Count {
        Count(self.nodes.add(Node::Number(self.numbers.add(number) as u32)) as u32)
    }

    /// The value of a constant function.
    pub fn value(&self, f: Count) -> Option<&BigUint> {
        match self.nodes[f.0 as usize] {
            Node::Number(at) => Some(&self.numbers[at as usize]),
            Node::Test(..) => None,
        }
    }

    fn test(&mut self, variable: u32, [low, high]: [Count; 2]) -> Count {
        if low == high {
            return low;
        }
        Count(self.nodes.add(Node::Test(variable, [low, high])) as u32)
    }

    /// The first variable that one of two functions tests, with the pairs that they become.
    fn branches(&self, pair: [Count; 2]) -> Option<(u32, [[Count; 2]; 2])> {
        let tests = pair.map(|f| match self.nodes[f.0 as usize] {
            Node::Number(_) => (u32::MAX, [f; 2]),
            Node::Test(variable, branches) => (variable, branches),
        });
        let top = Some(tests[0].0.min(tests[1].0)).filter(|&top| top < u32::MAX)?;
        let [f, g] = [0, 1].map(|at| if tests[at].0 == top { tests[at].1 } else { [pair[at]; 2] });
        Some((top, [[f[0], g[0]], [f[1], g[1]]]))
    }

    /// `weight` where `f` holds and else 0, as the mean over the variables that have no `place`. The others
    /// are renamed to their places.
    pub fn of(
        &mut self,
        f: &Bdd,
        weight: &BigUint,
        place: &[Option<usize>],
    ) -> Result<Count, Halt> {
        let (bdds, weight) = (self.bdds, self.number(weight.clone()));
        let ends = [(bdds.constant(false), Ok(Self::ZERO)), (bdds.constant(true), Ok(weight))];
        bdds.fold(f, &mut ends.into_iter().collect(), &mut |variable, low, high| {
            let rank = place[variable].and_then(|place| self.order.find(&place));
            let operation = rank.map_or(Operation::Mean, |rank| Operation::Branch(rank as u32));
            self.combine(operation, low?, high?)
        })?
    }

    pub fn combine(&mut self, operation: Operation, f: Count, g: Count) -> Result<Count, Halt> {
        let is_branch = matches!(operation, Operation::Branch(_));
        let (f, g) = if is_branch { (f, g) } else { (f.min(g), f.max(g)) };
        let top = self.branches([f, g]);
        match operation {
            Operation::Branch(rank) if f == g || top.is_none_or(|top| rank < top.0) => {
                return Ok(self.test(rank, [f, g]))
            }
            Operation::Mean | Operation::Least if f == g => return Ok(f),
            Operation::Sum if f == Self::ZERO => return Ok(g),
            Operation::Least if f == Self::ZERO => return Ok(f),
            _ => {}
        }
        if let Some(&known) = self.results.get(&(operation, f, g)) {
            return Ok(known);
        }
        let result = if let Some((variable, [low, high])) = top {
            let low = deeper(|| self.combine(operation, low[0], low[1]))?;
            let high = deeper(|| self.combine(operation, high[0], high[1]))?;
            self.test(variable, [low, high])
        } else {
            let (a, b) = self.value(f).zip(self.value(g)).expect("neither tests a variable");
            match operation {
                Operation::Sum => self.number(a + b),
                Operation::Mean => self.number((a + b) >> 1),
                Operation::Least if a < b => f,
                Operation::Least | Operation::Branch(_) => g,
            }
        };
        self.results.insert((operation, f, g), result);
        if self.results.len().is_multiple_of(STEPS_BETWEEN_LOOKS) {
            self.bdds.budget().spend(TICKS_BETWEEN_LOOKS)?;
            if self.results.len() as u64 * STEP_BYTES > self.bdds.budget().memory() / 8 {
                return Err(Halt::Full);
            }
        }
        Ok(result)
    }

    /// The mean or the least of `f` over some variables.
    pub fn over(
        &mut self,
        operation: Operation,
        f: Count,
        variables: &Bits,
    ) -> Result<Count, Halt> {
        self.abstracted(operation, f, variables, &mut FxHashMap::default())
    }

    fn abstracted(
        &mut self,
        operation: Operation,
        f: Count,
        variables: &Bits,
        memo: &mut FxHashMap<Count, Count>,
    ) -> Result<Count, Halt> {
        let Node::Test(variable, [low, high]) = self.nodes[f.0 as usize] else { return Ok(f) };
        if let Some(&known) = memo.get(&f) {
            return Ok(known);
        }
        let low = deeper(|| self.abstracted(operation, low, variables, memo))?;
        let high = deeper(|| self.abstracted(operation, high, variables, memo))?;
        let result = match variables.get(self.order[variable as usize]) {
            true => self.combine(operation, low, high)?,
            false => self.test(variable, [low, high]),
        };
        memo.insert(f, result);
        if memo.len().is_multiple_of(STEPS_BETWEEN_LOOKS) {
            self.bdds.budget().spend(TICKS_BETWEEN_LOOKS)?;
        }
        Ok(result)
    }

    /// Where `f` is as small as any values of these variables can make it.
    pub fn least_at(&mut self, f: Count, variables: &Bits) -> Result<Bdd, Halt> {
        let least = self.over(Operation::Least, f, variables)?;
        self.equal([f, least], &mut FxHashMap::default())
    }

    fn equal(&self, pair: [Count; 2], memo: &mut FxHashMap<[Count; 2], Bdd>) -> Result<Bdd, Halt> {
        let Some((variable, [low, high])) = self.branches(pair).filter(|_| pair[0] != pair[1])
        else {
            return Ok(self.bdds.constant(pair[0] == pair[1]));
        };
        if let Some(known) = memo.get(&pair) {
            return Ok(known.clone());
        }
        let (low, high) = (deeper(|| self.equal(low, memo))?, deeper(|| self.equal(high, memo))?);
        let result =
            self.bdds.ite(&self.bdds.variables()[self.order[variable as usize]], &high, &low)?;
        memo.insert(pair, result.clone());
        Ok(result)
    }
}
