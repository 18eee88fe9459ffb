//! Binary decision diagrams from OxiDD, under a budget.

mod gates;
mod manager;
mod model;
mod recursion;
mod reordering;
mod sifting;
mod substitution;
mod swap;
mod walk;

pub use manager::{Bdd, Spares};
pub use substitution::Substitution;

use super::bits::Bits;
use super::Algebra;
use crate::budget::{Budget, Halt};
use crate::limits::deeper;
use manager::{Handle, Interruption};
use num_bigint::BigUint;
use oxidd_core::function::{BooleanFunction, Function};
use oxidd_core::util::AllocResult;
use oxidd_core::{HasApplyCache, HasLevel, Manager, ManagerRef, Node};
use rustc_hash::FxHashMap;
use sifting::Sifting;
use std::cell::{Cell, RefCell};

/// A place in the order of the variables. The constants come after the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

/// How much room a manager gets.
#[derive(Clone, Copy)]
pub enum Room {
    /// All the memory that the budget allows.
    All,
    /// A trial that ends with [`Halt::Full`] at this many nodes.
    Trial(usize),
}

/// A manager. Its variables are ordered by their numbers, unless it is made [`Bdds::sifting`].
pub struct Bdds {
    manager: Handle,
    capacity: usize,
    /// The nodes that it may hold.
    room: usize,
    variables: Vec<Bdd>,
    constants: [Bdd; 2],
    when_full: Halt,
    operations: Cell<u32>,
    /// Garbage is collected once the manager holds this many nodes.
    collect_at: Cell<usize>,
    sifting: RefCell<Option<Sifting>>,
    budget: Budget,
}

impl Bdds {
    /// An upper estimate of the memory for one node, with its share of the unique table.
    const NODE_BYTES: u64 = 64;
    /// The library recurses once per variable.
    const MOST_VARIABLES: usize = 60_000;
    const FIRST_COLLECTION: usize = 1 << 21;

    pub fn new(variables: usize, room: Room, budget: &Budget) -> Result<Self, Halt> {
        if variables > Self::MOST_VARIABLES {
            return Err(Halt::Inapplicable);
        }
        let most = (budget.memory() / 2 / Self::NODE_BYTES).min(1 << 26) as usize;
        let (nodes, when_full) = match room {
            Room::All => (most, budget.shortage()),
            Room::Trial(nodes) => (nodes.min(most), Halt::Full),
        };
        let room = nodes + 2 * variables + 1024;
        let (capacity, manager) = manager::new(room, budget)?;
        let (variables, constants) = manager.with_manager_exclusive(|inner| {
            inner.add_vars((variables as u32).saturating_sub(inner.num_vars()));
            let variables: AllocResult<Vec<Bdd>> =
                (0..variables as u32).map(|v| Bdd::var(inner, v)).collect();
            (variables, [Bdd::f(inner), Bdd::t(inner)])
        });
        Ok(Bdds {
            manager,
            capacity,
            room,
            variables: variables.map_err(|_| when_full)?,
            constants,
            when_full,
            operations: Cell::new(0),
            collect_at: Cell::new(Self::FIRST_COLLECTION),
            sifting: RefCell::new(None),
            budget: budget.clone(),
        })
    }

    /// Adds a variable at the end of the order, and gives its number.
    pub fn add_variable(&mut self) -> Result<usize, Halt> {
        let number = self.variables.len();
        if number == Self::MOST_VARIABLES {
            return Err(Halt::Inapplicable);
        }
        self.manager.with_manager_exclusive(|inner| {
            inner.add_vars((number as u32 + 1).saturating_sub(inner.num_vars()));
        });
        let make = || self.manager.with_manager_shared(|inner| Bdd::var(inner, number as u32));
        self.variables.push(self.apply(make)?);
        self.sifting.get_mut().iter_mut().for_each(Sifting::add_variable);
        Ok(number)
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Work that was interrupted goes on under the next budget.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.budget = budget.clone();
        self.manager
            .with_manager_shared(|inner| inner.apply_cache().state().budget = budget.clone());
    }

    pub fn variables(&self) -> &[Bdd] {
        &self.variables
    }

    pub fn constant(&self, value: bool) -> Bdd {
        self.constants[usize::from(value)].clone()
    }

    pub fn is_false(&self, f: &Bdd) -> bool {
        *f == self.constants[0]
    }

    pub fn is_true(&self, f: &Bdd) -> bool {
        *f == self.constants[1]
    }

    fn apply(&self, operation: impl Fn() -> AllocResult<Bdd>) -> Result<Bdd, Halt> {
        const BETWEEN_CHECKS: u32 = 8;
        self.operations.set(self.operations.get().wrapping_add(1));
        if self.operations.get().is_multiple_of(BETWEEN_CHECKS) {
            self.budget.spend(u64::from(BETWEEN_CHECKS) / 2)?;
        }
        let mut tries = 0;
        while tries < 2 {
            let result = operation();
            let (interrupted, nodes, work) = self.manager.with_manager_shared(|inner| {
                let state = inner.apply_cache().state();
                (state.interrupted, state.nodes, state.work)
            });
            match (result, interrupted) {
                (Ok(result), None) => {
                    if self.sifting.borrow().as_ref().is_some_and(|own| own.is_due(work)) {
                        self.sift()?;
                    } else if nodes > self.collect_at.get() {
                        self.tidy(false);
                    }
                    return Ok(result);
                }
                (_, Some(Interruption::Overdue)) => self.sift()?,
                (_, Some(Interruption::Budget(halt))) => {
                    // After a limit the manager is about to be dropped, and nothing should delay that.
                    if matches!(halt, Halt::Limit(_)) {
                        self.collect_at.set(usize::MAX);
                    }
                    self.tidy(false);
                    return Err(halt);
                }
                // With next to no room left, each further operation would start a collection of its own.
                _ if self.tidy(true) > self.room - self.room / 8 => break,
                _ => tries += 1,
            }
        }
        Err(self.when_full)
    }

    /// Lifts an interruption, and collects garbage if that is `needed` or due. Gives the number of nodes.
    fn tidy(&self, needed: bool) -> usize {
        self.manager.with_manager_exclusive(|inner| {
            let mut nodes = inner.num_inner_nodes();
            if needed || nodes > self.collect_at.get() / 4 * 3 {
                nodes -= inner.gc().min(nodes);
                self.collect_at.set(Self::FIRST_COLLECTION.max(3 * nodes));
            }
            let mut state = inner.apply_cache().state();
            (state.interrupted, state.nodes) = (None, nodes);
            nodes
        })
    }

    pub fn not(&self, f: &Bdd) -> Bdd {
        f.not().expect("negation only flips an edge, so it allocates nothing")
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| f.and(g))
    }

    pub fn and_not(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| g.imp_strict(f))
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| f.or(g))
    }

    pub fn ite(&self, test: &Bdd, then: &Bdd, other: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| test.ite(then, other))
    }

    /// `variables` is a conjunction of the variables to quantify, as made by [`Bdds::set`].
    pub fn exists(&self, f: &Bdd, variables: &Bdd) -> Result<Bdd, Halt> {
        self.and_exists(f, &self.constants[1], variables)
    }

    pub fn forall(&self, f: &Bdd, variables: &Bdd) -> Result<Bdd, Halt> {
        Ok(self.not(&self.exists(&self.not(f), variables)?))
    }

    /// `f` with the literals of `cube` taken as true.
    pub fn restrict(&self, f: &Bdd, cube: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| f.restrict(cube))
    }

    pub fn cube(&self, literals: impl IntoIterator<Item = (usize, bool)>) -> Result<Bdd, Halt> {
        let mut literals: Vec<(usize, bool)> = literals.into_iter().collect();
        literals.sort_by_cached_key(|literal| self.level_of(literal.0));
        literals.iter().rev().try_fold(
            self.constant(true),
            |rest, &(variable, value)| match value {
                true => self.and(&rest, &self.variables[variable]),
                false => self.and_not(&rest, &self.variables[variable]),
            },
        )
    }

    /// A set of variables, for quantification.
    pub fn set(&self, variables: impl IntoIterator<Item = usize>) -> Result<Bdd, Halt> {
        self.cube(variables.into_iter().map(|variable| (variable, true)))
    }

    pub fn level_of(&self, variable: usize) -> Level {
        self.manager.with_manager_shared(|inner| Level(inner.var_to_level(variable as u32)))
    }

    /// The level of the first variable that `f` tests.
    pub fn level(&self, f: &Bdd) -> Level {
        f.with_manager_shared(|inner, edge| Level(inner.get_node(edge).level()))
    }

    /// The first variable that `f` tests, or the number of variables if it is constant.
    pub fn top(&self, f: &Bdd) -> usize {
        f.with_manager_shared(|inner, edge| match inner.get_node(edge) {
            Node::Inner(node) => inner.level_to_var(node.level()) as usize,
            Node::Terminal(_) => self.variables.len(),
        })
    }

    /// `f` with `variable` false and true. `f` must test nothing before that variable.
    pub fn branches(&self, f: &Bdd, variable: usize) -> [Bdd; 2] {
        match f.cofactors().filter(|_| self.top(f) == variable) {
            Some((high, low)) => [low, high],
            None => [f.clone(), f.clone()],
        }
    }

    /// The true variables of the model of `f` that keeps those of the first levels false.
    pub fn least(&self, f: &Bdd) -> Option<Bits> {
        let (mut model, mut f) = (Bits::default(), f.clone());
        while let Some((high, low)) = f.cofactors() {
            f = if self.is_false(&low) {
                model.set(self.top(&f), true);
                high
            } else {
                low
            };
        }
        self.is_true(&f).then_some(model)
    }

    /// The number of models of `f` over all variables of the manager.
    pub fn count(&self, f: &Bdd) -> Result<BigUint, Halt> {
        let total = BigUint::from(1u8) << self.variables.len();
        let mut memo = FxHashMap::default();
        memo.extend([(self.constant(false), BigUint::ZERO), (self.constant(true), total)]);
        self.fold(f, &mut memo, &mut |_, low, high| (low + high) >> 1)
    }

    /// Combines values from the constants, which `memo` must hold, up to `f`.
    pub fn fold<T: Clone>(
        &self,
        f: &Bdd,
        memo: &mut FxHashMap<Bdd, T>,
        combine: &mut impl FnMut(usize, T, T) -> T,
    ) -> Result<T, Halt> {
        if let Some(value) = memo.get(f) {
            return Ok(value.clone());
        }
        self.budget.spend(1)?;
        let variable = self.top(f);
        let [low, high] = self.branches(f, variable);
        let low = deeper(|| self.fold(&low, memo, combine))?;
        let high = deeper(|| self.fold(&high, memo, combine))?;
        let value = combine(variable, low, high);
        memo.insert(f.clone(), value.clone());
        Ok(value)
    }

    /// `functions` in another algebra, with one multiplexer for each node.
    pub fn translate<A: Algebra>(
        &self,
        algebra: &mut A,
        functions: &[Bdd],
        variables: &[A::Bit],
    ) -> Result<Vec<A::Bit>, Halt> {
        let mut memo =
            [false, true].map(|v| (self.constant(v), algebra.constant(v))).into_iter().collect();
        let mut mux = |v: usize, low: A::Bit, high: A::Bit| algebra.ite(&variables[v], &high, &low);
        functions.iter().map(|f| self.fold(f, &mut memo, &mut mux)).collect()
    }

    /// Runs code that is generic over [`Algebra`]. Its result is dropped if any operation failed.
    pub fn compute<T>(&self, work: impl FnOnce(&mut Diagrams<'_>) -> T) -> Result<T, Halt> {
        let mut diagrams = Diagrams { bdds: self, failure: None };
        let result = work(&mut diagrams);
        diagrams.failure.map_or(Ok(result), Err)
    }

    /// The number of inner nodes of `f`, and the variables that they test.
    pub fn measure(&self, f: &Bdd) -> Result<(usize, Bits), Halt> {
        let (support, nodes) = self.support([f]);
        self.budget.spend(nodes as u64 / 32)?;
        Ok((nodes, support))
    }
}

impl Drop for Bdds {
    fn drop(&mut self) {
        manager::retire(self.capacity, &self.manager);
    }
}

/// The algebra of BDDs. After a failure it yields false, and [`Bdds::compute`] reports the failure.
pub struct Diagrams<'a> {
    bdds: &'a Bdds,
    failure: Option<Halt>,
}

impl Diagrams<'_> {
    fn run(&mut self, operation: impl Fn() -> AllocResult<Bdd>) -> Bdd {
        self.failure.map_or_else(|| self.bdds.apply(operation), Err).unwrap_or_else(|stop| {
            self.failure = Some(stop);
            self.bdds.constant(false)
        })
    }
}

impl Algebra for Diagrams<'_> {
    type Bit = Bdd;

    fn constant(&self, value: bool) -> Bdd {
        self.bdds.constant(value)
    }
    fn not(&mut self, a: &Bdd) -> Bdd {
        self.bdds.not(a)
    }
    fn and(&mut self, a: &Bdd, b: &Bdd) -> Bdd {
        self.run(|| a.and(b))
    }
    fn or(&mut self, a: &Bdd, b: &Bdd) -> Bdd {
        self.run(|| a.or(b))
    }
    fn ite(&mut self, test: &Bdd, then: &Bdd, other: &Bdd) -> Bdd {
        self.run(|| test.ite(then, other))
    }
    fn known(&self, a: &Bdd) -> Option<bool> {
        // After a failure everything counts as true, which ends loops that wait for that.
        let is_true = self.failure.is_some() || self.bdds.is_true(a);
        (is_true || self.bdds.is_false(a)).then_some(is_true)
    }
}
