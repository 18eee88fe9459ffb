//! Readers and writers.

pub mod aiger;
pub mod assignment;
pub mod bosy;
pub mod code;
pub mod dot;
pub mod foreign;
pub mod formula;
pub mod fret;
pub mod hoa;
pub mod layout;
pub mod names;
pub mod partition;
pub mod qcir;
pub mod recording;
pub mod reset;
pub mod rewrite;
mod slips;
pub mod spectra;
pub mod text;
pub mod tlsf;
mod typed;
pub mod verilog;
pub mod word;
