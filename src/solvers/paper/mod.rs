//! The paper's own constructions, each solved as it stands.

pub mod automata;
pub mod cobuchi;
pub mod maxcount;
pub mod parity;
pub mod qbf;
