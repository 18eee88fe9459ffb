//! Where in a file new assumptions go.

use super::text::is_blank;

/// A place for new assumptions.
#[derive(Default)]
pub struct Slot {
    pub at: usize,
    /// What comes before the first, between two, and after the last.
    pub glue: [String; 3],
    /// An insertion that they need elsewhere: a closing bracket, or a semicolon.
    pub also: Option<(usize, &'static str)>,
}

pub enum Layout {
    /// Each unit of a file gets all new assumptions.
    Formula(Vec<Slot>),
    /// Formulas stand in JSON strings.
    Bosy(Slot),
    Tlsf {
        /// For each of [`SECTIONS`].
        slots: Box<[Slot; 3]>,
        is_strict: bool,
        /// The offset of the brace that closes `MAIN`.
        end: usize,
    },
}

pub const SECTIONS: [&str; 3] = ["INITIALLY", "REQUIRE", "ASSUME"];

/// The blanks before `at`, if nothing else comes before it on its line.
pub fn indentation(text: &str, at: usize) -> Option<&str> {
    let start = text[..at].rfind('\n').map_or(0, |at| at + 1);
    Some(&text[start..at]).filter(|before| before.chars().all(is_blank))
}
