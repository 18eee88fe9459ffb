//! What is to be read from a recording.

use super::time::Period;
use crate::budget::Budget;
use crate::error::Error;
use crate::format::reset::Reset;
use crate::spec::signals::Signals;
use std::io;

/// What is to be read from a recording.
pub struct Request<'a> {
    /// What messages call the file.
    pub file: &'a str,
    pub signals: &'a Signals,
    pub clock: Option<&'a str>,
    pub period: Option<Period>,
    pub reset: Option<Reset<'a>>,
    /// Whether the file may lack the reset.
    pub is_reset_optional: bool,
    /// The scope that has the inputs.
    pub scope: Option<&'a str>,
    pub budget: &'a Budget,
}

impl Request<'_> {
    pub fn unreadable(&self, error: io::Error) -> Error {
        Error::io(format!("cannot read {}: {error}", self.file))
    }
}
