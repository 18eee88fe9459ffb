//! What a repair asks of a format.

use super::change::{Change, Pattern, Reach, Wording};
use super::editable::Editable;
use super::survey::Survey;
use super::Spec;
use crate::budget::Budget;
use crate::error::Result;
use crate::ltl::{Formula, Ltl, Signal};

/// A specification's file, which can be written with changes and read again.
pub trait Manuscript {
    fn editable(&self) -> &Editable;

    /// The file with changes to different clauses, as it reads back. What was left out stays out.
    fn read(&self, changes: &[Change], reach: Reach, budget: &Budget) -> Result<Spec>;

    /// That file as its author is to get it, in its own encoding. FRET's is not written.
    fn publish(&self, changes: &[Change], reach: Reach) -> Option<Vec<u8>>;

    /// What the text of an assumption stands for in this file, over the original's signals.
    fn meaning(&self, pattern: &Pattern, ltl: &mut Ltl, budget: &Budget) -> Result<Formula>;

    /// For each of some changes that are made together.
    fn wordings(&self, changes: &[Change], reach: Reach) -> Vec<Wording>;
}

/// A file whose requirements are marked off and typed.
pub trait Stating: Manuscript {
    /// The file with changes, with the words that further ones can be written in.
    fn survey(&self, changes: &[Change], budget: &Budget) -> Result<Survey>;

    /// The patterns that may say that one condition answers another, likeliest first. Each comes with the file
    /// in which it is the last requirement, and the two inputs that it is given there.
    fn responses(&self, budget: &Budget) -> Result<Vec<(String, Spec, [Signal; 2])>>;
}
