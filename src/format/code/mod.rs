//! Machines as code in C, Python, Rust and SystemVerilog.
//!
//! A machine becomes one [`program::Program`], a `switch` or straight-line logic, which each language then prints.

pub mod c;
mod counters;
mod logic;
mod print;
mod program;
pub mod python;
pub mod rust;
mod switch;
pub mod systemverilog;
mod text;
pub mod unit;
