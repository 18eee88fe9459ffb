//! OxiDD's manager with an operation cache that grows with the work and can interrupt it.
//!
//! One operation on large diagrams can run for minutes, and the library has no way to stop it. But
//! every step of its recursion asks the cache first. So the cache counts the steps against the
//! budget, and once that has ended it answers every question with a constant. The recursion then
//! unwinds at once. Its result is meaningless and is thrown away, and since the cache stores
//! nothing meanwhile, no later operation can see a trace of it.

use crate::budget::{Budget, Halt};
use crate::effort;
use oxidd_core::util::{DropWith, Own, Ref};
use oxidd_core::{ApplyCache, HasApplyCache, Manager, ManagerEventSubscriber, ManagerRef};
use oxidd_manager_index::manager::{self as index, DiagramRulesCons, ManagerDataCons};
use oxidd_manager_index::manager::{InnerNodeCons, TerminalManagerCons};
use oxidd_manager_index::node::fixed_arity::NodeWithLevelCons;
use oxidd_manager_index::terminal_manager::StaticTerminalManagerCons;
use oxidd_rules_bdd::complement_edge::{BCDDFunction, BCDDOp, BCDDRules, BCDDTerminal, EdgeTag};
use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Nodes = NodeWithLevelCons<2>;
type Terminals = StaticTerminalManagerCons<BCDDTerminal>;
type Node<'id> = <Nodes as InnerNodeCons<EdgeTag>>::T<'id>;
pub type Edge<'id> = index::Edge<'id, Node<'id>, EdgeTag>;
pub type Store<'id> = index::Manager<
    'id,
    Node<'id>,
    EdgeTag,
    <Terminals as TerminalManagerCons<Nodes, EdgeTag, 1>>::T<'id>,
    BCDDRules,
    Cache<'id>,
    1,
>;
pub type Handle = index::ManagerRef<Nodes, EdgeTag, Terminals, Parts, Parts, 1>;

/// A Boolean function. Equal functions of one manager compare equal.
pub type Bdd = BCDDFunction<index::Function<Nodes, EdgeTag, Terminals, Parts, Parts, 1>>;

/// Names the rules and the cache to the library.
pub struct Parts;

impl DiagramRulesCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = BCDDRules;
}

impl ManagerDataCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = Cache<'id>;
}

/// The stacks of the two threads that the library starts for a manager.
const THREAD_BYTES: usize = 4 << 20;
const FIRST_ENTRIES: usize = 1 << 10;
const MOST_ENTRIES: usize = 1 << 21;
/// Steps of a recursion between two looks at the budget, and the ticks that they count as.
const STEPS_BETWEEN_LOOKS: u32 = 2048;
const TICKS_BETWEEN_LOOKS: u64 = 64;

/// A manager is kept for further use only if it never held more than this many nodes.
const MOST_NODES_REUSED: usize = 1 << 16;

/// Managers that have been dropped and may serve again, each with its capacity. Making one starts two threads and
/// clears megabytes, which takes longer than most small jobs.
#[derive(Clone, Default)]
pub struct Spares(Arc<Mutex<Vec<(usize, Handle)>>>);

thread_local! {
    static SPARES: RefCell<Option<Spares>> = const { RefCell::new(None) };
}

impl Spares {
    /// Those that serve this thread, or else none so far.
    pub fn current() -> Spares {
        SPARES.with_borrow(Option::clone).unwrap_or_default()
    }

    /// Runs `work` with these.
    pub fn serve<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = SPARES.replace(Some(self.clone()));
        let result = work();
        SPARES.set(before);
        result
    }

    fn with<T>(work: impl FnOnce(&mut Vec<(usize, Handle)>) -> Option<T>) -> Option<T> {
        SPARES.with_borrow(|own| {
            work(&mut own.as_ref()?.0.lock().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

/// A manager with room for `nodes` nodes, garbage included, and its capacity. That of a reused
/// manager may be larger.
pub fn new(nodes: usize, budget: &Budget) -> Result<(usize, Handle), Halt> {
    let fresh = || State {
        entries: empty(FIRST_ENTRIES),
        most_entries: most_entries(nodes),
        added: 0,
        steps: 0,
        work: 0,
        most_work: u64::MAX,
        nodes: 0,
        most_nodes: nodes,
        budget: budget.clone(),
        interrupted: None,
    };
    let spare = Spares::with(|spares| {
        spares.iter().rposition(|spare| spare.0 >= nodes).map(|at| spares.swap_remove(at))
    });
    if let Some((capacity, manager)) = spare {
        manager.with_manager_exclusive(|inner| {
            inner.gc();
            let mut state = inner.apply_cache().state();
            (state.added, state.steps, state.nodes, state.interrupted) = (0, 0, 0, None);
            (state.work, state.most_work) = (0, u64::MAX);
            (state.most_nodes, state.most_entries, state.budget) =
                (nodes, most_entries(nodes), budget.clone());
        });
        return Ok((capacity, manager));
    }
    // The library collects garbage on a thread of its own when it is nearly full, which would make
    // runs unrepeatable. With this margin the cache interrupts the work before that.
    let slots = nodes + nodes / 4 + (1 << 18);
    Halt::unless_room_for((slots * size_of::<Node<'_>>() + THREAD_BYTES) as u64)?;
    Ok((nodes, index::new_manager(slots as u32, 1, 1, Cache(Mutex::new(fresh())))))
}

fn most_entries(nodes: usize) -> usize {
    (nodes / 2).next_power_of_two().clamp(FIRST_ENTRIES, MOST_ENTRIES)
}

/// Offers a manager to the next [`new`], unless its order has changed.
pub fn retire(capacity: usize, manager: &Handle) {
    let is_small = manager.with_manager_shared(|inner| {
        let mut state = inner.apply_cache().state();
        state.budget = Budget::new();
        state.entries.len().max(state.nodes) <= MOST_NODES_REUSED && inner.reorder_count() == 0
    });
    Spares::with(|spares| {
        (is_small && spares.len() < effort::MOST_SPARES.get())
            .then(|| spares.push((capacity, manager.clone())))
    });
}

/// Why an operation was cut short.
#[derive(Clone, Copy)]
pub enum Interruption {
    Budget(Halt),
    NoRoom,
    /// It has taken so long that a better order should be looked for first.
    Overdue,
}

/// The operator and up to three operands.
pub type Key = [u32; 4];

struct Entry<'id> {
    key: Key,
    result: Option<Own<Edge<'id>>>,
}

pub struct State<'id> {
    /// Direct-mapped. Keys name nodes without holding them, so a collection empties the table.
    entries: Vec<Entry<'id>>,
    most_entries: usize,
    /// Results stored since the table last grew.
    added: usize,
    steps: u32,
    /// All the steps so far, and the number at which an operation is overdue.
    pub work: u64,
    pub most_work: u64,
    /// An upper estimate of the nodes in the manager: a step makes at most one.
    pub nodes: usize,
    most_nodes: usize,
    pub budget: Budget,
    pub interrupted: Option<Interruption>,
}

fn empty<'id>(size: usize) -> Vec<Entry<'id>> {
    std::iter::repeat_with(|| Entry { key: [0; 4], result: None }).take(size).collect()
}

/// An edge in a key.
#[inline(always)]
pub fn code(edge: Ref<'_, Edge<'_>>) -> u32 {
    (edge.node_id() as u32) << 1 | u32::from(edge.tag() == EdgeTag::Complemented)
}

#[inline(always)]
fn key(operator: BCDDOp, (edges, numbers): (&[Ref<'_, Edge<'_>>], &[u32])) -> Key {
    let mut key = [operator as u32, 0, 0, 0];
    for (slot, edge) in key[1..].iter_mut().zip(edges) {
        *slot = code(*edge);
    }
    key[1 + edges.len()..][..numbers.len()].copy_from_slice(numbers);
    key
}

#[inline(always)]
fn place([a, b, c, d]: Key, size: usize) -> usize {
    let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    let mixed = pair(a, b).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ pair(d, c);
    (mixed.wrapping_mul(0xd6e8_feb8_6659_fd93) >> (64 - size.trailing_zeros())) as usize
}

impl<'id> State<'id> {
    #[cold]
    fn look(&mut self, store: &Store<'id>) {
        self.work += u64::from(std::mem::take(&mut self.steps));
        if self.work > self.most_work {
            self.interrupted = Some(Interruption::Overdue);
        }
        if self.nodes > self.most_nodes {
            self.nodes = store.num_inner_nodes();
            if self.nodes > self.most_nodes - self.most_nodes / 16 {
                self.interrupted = Some(Interruption::NoRoom);
            }
        }
        if let Err(halt) = self.budget.spend(TICKS_BETWEEN_LOOKS) {
            self.interrupted = Some(Interruption::Budget(halt));
        }
        if self.added > 2 * self.entries.len() && self.entries.len() < self.most_entries {
            let size = self.most_entries.min(4 * self.entries.len());
            let old = std::mem::replace(&mut self.entries, empty(size));
            // The place is the top bits of a hash, so entries that were apart stay apart.
            for entry in old.into_iter().filter(|entry| entry.result.is_some()) {
                let at = place(entry.key, size);
                self.entries[at] = entry;
            }
            self.added = 0;
        }
    }
}

pub struct Cache<'id>(Mutex<State<'id>>);

impl<'id> Cache<'id> {
    #[inline(always)]
    pub fn state(&self) -> MutexGuard<'_, State<'id>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts a step, and gives its result if that is known. After an interruption that is true.
    #[inline(always)]
    pub fn find(&self, store: &Store<'id>, key: Key) -> Option<Own<Edge<'id>>> {
        let mut state = self.state();
        state.steps += 1;
        if state.steps >= STEPS_BETWEEN_LOOKS {
            state.look(store);
        }
        if state.interrupted.is_some() {
            return store.get_terminal(BCDDTerminal).ok();
        }
        let entry = &state.entries[place(key, state.entries.len())];
        let result = entry.result.as_ref().filter(|_| entry.key == key)?;
        Some(store.clone_edge(result.borrowed()))
    }

    #[inline(always)]
    pub fn keep(&self, store: &Store<'id>, key: Key, result: Ref<'_, Edge<'id>>) {
        let mut state = self.state();
        if state.interrupted.is_some() {
            return;
        }
        (state.added, state.nodes) = (state.added + 1, state.nodes + 1);
        let at = place(key, state.entries.len());
        let new = Entry { key, result: Some(store.clone_edge(result)) };
        if let Some(old) = std::mem::replace(&mut state.entries[at], new).result {
            store.drop_edge(old);
        }
    }
}

impl<'id> ApplyCache<Store<'id>, BCDDOp> for Cache<'id> {
    #[inline(always)]
    fn get_extended<const E: usize, const N: usize>(
        &self,
        store: &Store<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) -> Option<([Own<Edge<'id>>; E], [u32; N])> {
        let mut result = Some(self.find(store, key(operator, operands))?);
        Some((std::array::from_fn(|_| result.take().expect("there is one result")), [0; N]))
    }

    #[inline(always)]
    fn add_extended(
        &self,
        store: &Store<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
        values: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) {
        if let ([result], []) = values {
            self.keep(store, key(operator, operands), *result);
        }
    }

    fn clear(&self, store: &Store<'id>) {
        let mut state = self.state();
        let results = state.entries.iter_mut().filter_map(|entry| entry.result.take());
        results.for_each(|result| store.drop_edge(result));
    }
}

impl<'id> ManagerEventSubscriber<Store<'id>> for Cache<'id> {
    /// Nothing is stored again until the interruption is lifted under the manager's exclusive lock,
    /// which waits for the collection to end.
    fn pre_gc(&self, store: &Store<'id>) {
        self.state().interrupted.get_or_insert(Interruption::NoRoom);
        self.clear(store);
    }
}

impl<'id> DropWith<Edge<'id>> for Cache<'id> {
    fn drop_with(self, drop_edge: impl Fn(Own<Edge<'id>>)) {
        let entries = std::mem::take(&mut self.state().entries);
        entries.into_iter().filter_map(|entry| entry.result).for_each(drop_edge);
    }
}

impl<'id> HasApplyCache<Store<'id>, BCDDOp> for Cache<'id> {
    type ApplyCache = Self;

    #[inline(always)]
    fn apply_cache(&self) -> &Self {
        self
    }

    fn apply_cache_mut(&mut self) -> &mut Self {
        self
    }
}
