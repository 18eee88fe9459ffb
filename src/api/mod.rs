//! The public functions. They speak of names and counts, where the rest speaks of indices.

mod accepting;
pub mod building;
mod call;
pub mod checking;
mod completing;
mod deploying;
mod environments;
mod examining;
pub mod explaining;
pub mod exporting;
pub mod importing;
mod monitoring;
pub mod options;
pub mod reading;
pub mod recording;
pub mod repairing;
pub mod reviewing;
mod settling;
pub mod shipping;
pub mod simulating;
pub mod solving;
pub mod stepping;
pub mod sweeping;
mod testbench;
pub mod words;
mod worth;
pub mod writing;
