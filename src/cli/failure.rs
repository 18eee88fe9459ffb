//! Exit codes, and why a command ends without its result.

use riata::{ErrorKind, Stop, Verdict};

pub const SUCCESS: u8 = 0;
pub const REFUTED: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const UNDECIDED: u8 = 3;

/// Why a command ends without its result.
pub enum Failure {
    /// Bad input, bad usage, or a file that cannot be used.
    Message(String),
    Stopped(Stop),
    /// A result failed its own check.
    Bug(String),
}

impl From<riata::Error> for Failure {
    fn from(error: riata::Error) -> Failure {
        match error.kind() {
            ErrorKind::Stopped(stop) => Failure::Stopped(stop),
            ErrorKind::Internal => Failure::Bug(error.to_string()),
            _ => Failure::Message(error.to_string()),
        }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Message(message)
    }
}

pub type Result<T> = std::result::Result<T, Failure>;

pub fn exit_code(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Realizable | Verdict::Approximate | Verdict::Pass | Verdict::Repaired => SUCCESS,
        Verdict::Unrealizable | Verdict::Fail => REFUTED,
        _ => UNDECIDED,
    }
}
