//! AIGER circuits, in ASCII and in binary.

mod abc;
mod read;
mod reset;
mod write;

pub use read::{read_ascii, read_binary, Netlist};
pub use write::write;

#[cfg(test)]
mod tests;
