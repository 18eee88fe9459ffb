//! The steps that a bounded or a past operator ranges over.

/// Distances from the present step, and whether an operand must hold at all of them or at some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub all: bool,
    first: u32,
    last: Option<u32>,
}

impl Window {
    /// Without `last` it has no end. Readers limit both numbers.
    pub fn new(all: bool, first: usize, last: Option<usize>) -> Window {
        debug_assert!(last.is_none_or(|last| first <= last));
        Window { all, first: first as u32, last: last.map(|last| last as u32) }
    }

    pub fn first(self) -> usize {
        self.first as usize
    }

    pub fn last(self) -> Option<usize> {
        self.last.map(|last| last as usize)
    }

    /// The larger of the numbers that it is written with.
    pub fn reach(self) -> usize {
        self.last().unwrap_or(self.first())
    }
}
