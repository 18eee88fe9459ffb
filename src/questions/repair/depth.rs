//! How far the search for a repair has been widened.

/// Which candidates are tried: the few that most repairs are among, or the many others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Simple,
    Elaborate,
}

impl Depth {
    pub(super) const BOTH: [Depth; 2] = [Depth::Simple, Depth::Elaborate];
}
