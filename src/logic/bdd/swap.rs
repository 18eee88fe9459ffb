//! The library's swap of two neighbouring levels, which is the crate's only unsafe call.
#![allow(unsafe_code)]

use super::manager::{code, Store};
use super::model::Model;
use oxidd_core::{InnerNode, LevelView, Manager};

/// A manager in the middle of a reordering.
pub struct Levels<'a, 'id> {
    store: &'a mut Store<'id>,
    /// The nodes that it holds, and that it may hold.
    nodes: usize,
    room: usize,
}

/// Runs `work` on a manager from which the garbage has been collected.
pub fn reordering<'id, T>(
    store: &mut Store<'id>,
    room: usize,
    work: impl FnOnce(&mut Levels<'_, 'id>) -> T,
) -> T {
    store.reorder(|store| work(&mut Levels { nodes: store.num_inner_nodes(), store, room }))
}

/// A copy of the nodes of a manager from which the garbage has been collected.
pub fn model(store: &Store<'_>) -> Model {
    let (mut model, mut copies) =
        (Model::new(store.num_levels() as usize), rustc_hash::FxHashMap::default());
    copies.reserve(store.num_inner_nodes());
    copies.insert(0, 0);
    for level in store.levels().rev() {
        for edge in level.iter() {
            let node = store.get_node(edge).unwrap_inner();
            let children =
                [0, 1].map(|at| code(node.child(at))).map(|own| copies[&(own >> 1)] | own & 1);
            copies.insert(
                code(edge) >> 1,
                model.add(level.level_no(), children, node.ref_count() as u32),
            );
        }
    }
    model
}

impl Levels<'_, '_> {
    /// Swaps a level with the one below, and gives the nodes that this has looked at. It refuses where the
    /// nodes might run out, since the library would then abort the process. Each node makes at most two.
    pub fn swap(&mut self, upper: usize) -> Option<usize> {
        let sizes =
            |store: &Store<'_>| [upper, upper + 1].map(|level| store.level(level as u32).len());
        let [above, below] = sizes(self.store);
        if self.nodes + 2 * above > self.room {
            return None;
        }
        // SAFETY: the library asks for a call from within `reorder`, on a manager that is borrowed mutably.
        // Only `reordering` makes a `Levels`, and it does so there.
        unsafe { oxidd_reorder::level_down(&*self.store, upper as u32) };
        self.nodes = self.nodes - above - below + sizes(self.store).iter().sum::<usize>();
        Some(above + below)
    }
}
