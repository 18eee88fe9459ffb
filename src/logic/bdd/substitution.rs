//! What is put in place of variables.

use super::manager::Bdd;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A simultaneous replacement of variables by functions.
#[derive(Clone)]
pub struct Substitution {
    pub(super) values: Vec<Option<Bdd>>,
    /// Tells it from all others in the cache.
    pub(super) identity: [u32; 2],
}

impl Substitution {
    pub fn pairs(&self) -> impl Iterator<Item = (usize, &Bdd)> {
        self.values.iter().enumerate().filter_map(|(variable, own)| Some((variable, own.as_ref()?)))
    }

    pub fn new(pairs: impl IntoIterator<Item = (usize, Bdd)>) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let mut values = Vec::new();
        for (variable, value) in pairs {
            values.resize(values.len().max(variable + 1), None);
            values[variable] = Some(value);
        }
        let number = MADE.fetch_add(1, Relaxed);
        Substitution { values, identity: [number as u32, (number >> 32) as u32] }
    }
}
