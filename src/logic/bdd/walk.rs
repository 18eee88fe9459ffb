//! Questions about the nodes of a diagram, and functions that are made by walking over them.

use super::{Bdd, Bdds, Level};
use crate::budget::Halt;
use crate::limits::deeper;
use crate::logic::bits::Bits;
use oxidd_core::function::{BooleanFunction, Function};
use oxidd_core::{HasLevel, Manager, Node};
use rustc_hash::{FxHashMap, FxHashSet};

impl Bdds {
    /// The place of `variable`, where all variables with smaller numbers must come before it.
    fn boundary(&self, variable: usize) -> Level {
        let is_kept = self.sifting.borrow().is_none() || variable >= self.variables.len();
        assert!(is_kept, "a manager that sifts keeps no boundaries");
        Level(variable as u32)
    }

    /// The distinct functions that `f` becomes once the variables before `end` have values, in
    /// the order of those values.
    pub fn cofactors_at(&self, f: &Bdd, end: usize) -> Result<Vec<Bdd>, Halt> {
        let (mut found, level) = (Vec::new(), self.boundary(end));
        let visited = f.with_manager_shared(|inner, root| {
            let (mut seen, mut stack) = (FxHashSet::default(), vec![root]);
            while let Some(edge) = stack.pop() {
                match inner.get_node(edge) {
                    _ if !seen.insert(edge.raw()) => {}
                    Node::Inner(node) if Level(node.level()) < level => {
                        let (high, low) = Bdd::cofactors_node(edge.tag(), node);
                        stack.extend([high, low]);
                    }
                    _ => found.push(Bdd::from_edge(inner, inner.clone_edge(edge))),
                }
            }
            seen.len()
        });
        self.budget.spend(visited as u64 / 16).map(|()| found)
    }

    /// The same functions, each with the values of the earlier variables that lead to it.
    pub fn split(&self, f: &Bdd, end: usize) -> Result<Vec<(Bdd, Bdd)>, Halt> {
        let mut memo: FxHashMap<Bdd, std::rc::Rc<[(Bdd, Bdd)]>> = FxHashMap::default();
        Ok(self.split_below(f, self.boundary(end), &mut memo)?.to_vec())
    }

    fn split_below(
        &self,
        f: &Bdd,
        level: Level,
        memo: &mut FxHashMap<Bdd, std::rc::Rc<[(Bdd, Bdd)]>>,
    ) -> Result<std::rc::Rc<[(Bdd, Bdd)]>, Halt> {
        if self.level(f) >= level {
            return Ok([(f.clone(), self.constant(true))].into());
        }
        if let Some(known) = memo.get(f) {
            return Ok(known.clone());
        }
        let (top, mut places, mut parts) = (self.top(f), FxHashMap::default(), Vec::new());
        for (side, branch) in self.branches(f, top).iter().enumerate() {
            for (cofactor, guard) in deeper(|| self.split_below(branch, level, memo))?.iter() {
                let place = *places.entry(cofactor.clone()).or_insert(parts.len());
                if place == parts.len() {
                    parts.push((cofactor.clone(), [self.constant(false), self.constant(false)]));
                }
                parts[place].1[side] = guard.clone();
            }
        }
        let join = |(cofactor, [low, high]): (Bdd, [Bdd; 2])| {
            Ok((cofactor, self.ite(&self.variables[top], &high, &low)?))
        };
        let parts: std::rc::Rc<[_]> = parts.into_iter().map(join).collect::<Result<_, Halt>>()?;
        memo.insert(f.clone(), parts.clone());
        Ok(parts)
    }

    /// Follows `f` down to the variable `end`, on a branch that is not false and preferably on `prefer`. Gives
    /// the variables that took the other value, and the function that is reached.
    pub fn descend(&self, f: &Bdd, end: usize, prefer: bool) -> (Bits, Bdd) {
        let level = self.boundary(end);
        f.with_manager_shared(|inner, _| {
            let (never, mut others) = (self.constants[0].as_edge(inner), Bits::default());
            let mut edge = f.as_edge(inner);
            while let Node::Inner(node) = inner.get_node(edge) {
                if Level(node.level()) >= level {
                    break;
                }
                let (high, low) = Bdd::cofactors_node(edge.tag(), node);
                let (preferred, other) = if prefer { (high, low) } else { (low, high) };
                others.set(inner.level_to_var(node.level()) as usize, preferred == never);
                edge = if preferred == never { other } else { preferred };
            }
            (others, Bdd::from_edge(inner, inner.clone_edge(edge)))
        })
    }

    /// The variables that `functions` depend on, and the number of their nodes.
    pub fn support<'a>(&self, functions: impl IntoIterator<Item = &'a Bdd>) -> (Bits, usize) {
        self.constants[0].with_manager_shared(|inner, _| {
            let (mut support, mut seen) = (Bits::default(), FxHashSet::default());
            let mut stack: Vec<_> = functions.into_iter().map(|f| f.as_edge(inner)).collect();
            while let Some(edge) = stack.pop() {
                if let (Node::Inner(node), true) =
                    (inner.get_node(edge), seen.insert(edge.node_id()))
                {
                    support.set(inner.level_to_var(node.level()) as usize, true);
                    let (high, low) = Bdd::cofactors_node(edge.tag(), node);
                    stack.extend([high, low]);
                }
            }
            (support, seen.len())
        })
    }

    /// The share of all assignments that satisfy `f`, in floating point.
    pub fn share(&self, f: &Bdd) -> Result<f64, Halt> {
        let mut memo =
            [(self.constant(false), 0.0), (self.constant(true), 1.0)].into_iter().collect();
        self.fold(f, &mut memo, &mut |_, low, high| (low + high) / 2.0)
    }

    /// The conjunction or the disjunction of `parts`. Joining them from the bottom of the order up
    /// touches only the top of the result each time.
    pub fn join(&self, conjunction: bool, mut parts: Vec<Bdd>) -> Result<Bdd, Halt> {
        parts.sort_by_cached_key(|part| std::cmp::Reverse(self.level(part)));
        parts.iter().try_fold(self.constant(conjunction), |all, part| match conjunction {
            true => self.and(&all, part),
            false => self.or(&all, part),
        })
    }

    /// The union of many sets. Joining those of like size keeps the work near linear in their number.
    pub fn union(&self, sets: impl Iterator<Item = Result<Bdd, Halt>>) -> Result<Bdd, Halt> {
        let mut all = Vec::<(usize, Bdd)>::new();
        for set in sets {
            let (mut count, mut set) = (1, set?);
            while let Some((_, other)) = all.pop_if(|last| last.0 == count) {
                (count, set) = (2 * count, self.or(&set, &other)?);
            }
            all.push((count, set));
        }
        all.iter().rev().try_fold(self.constant(false), |all, own| self.or(&all, &own.1))
    }

    /// That the variables from `first` on spell `value` in `width` bits.
    pub fn spelling(&self, first: usize, width: usize, value: usize) -> Result<Bdd, Halt> {
        self.cube((0..width).map(|bit| (first + bit, value >> bit & 1 == 1)))
    }
}
