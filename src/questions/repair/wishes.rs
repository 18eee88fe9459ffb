//! What the caller lets a repair change.

use crate::findings::repairs::RepairKind;

/// What may be changed, and how many repairs are wanted.
pub struct Wishes {
    pub only: Option<RepairKind>,
    /// The numbers of the guarantees that stay as they are.
    pub kept: Vec<usize>,
    pub most: usize,
}

impl Wishes {
    pub fn allows(&self, kind: RepairKind) -> bool {
        self.only.is_none_or(|only| only == kind)
    }
}
