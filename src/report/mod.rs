//! Results as people and programs read them: prose, JSON, the page, and the results of sweeps.
//!
//! Nothing here finds anything out. All is read off an outcome, and a field that is missing is never
//! taken for a proof. A new fact gets one function in `prose/facts.rs` and one field in `json/mod.rs`,
//! through which the page and the results file receive it.

mod prose;

#[cfg(feature = "report")]
pub mod json;
#[cfg(feature = "report")]
mod page;
#[cfg(feature = "report")]
pub mod results;
