//! The value of a number or an enumeration in a recording, as the levels of its bits.

use super::steps::{Level, NO_VALUE};
use crate::spec::signals::{Type, Variable};

/// A cell or a waveform's value. An enumeration is given by name or, but for TLSF's, by its place.
pub enum Value<'a> {
    Text(&'a str),
    Number(i128),
}

pub fn level(variable: &Variable, place: usize, value: Value<'_>) -> Level {
    let by_number = |number: i128| {
        variable
            .interval_of(number as f64)
            .or_else(|| variable.kind.code_of_number(number).filter(|_| variable.is_valued()))
    };
    let code = match value {
        Value::Number(number) => by_number(number),
        Value::Text(text) => {
            variable.code_of(text).or_else(|| by_number(whole(text.parse().ok()?)?))
        }
    };
    code.map_or(NO_VALUE, |code| b'0' + u8::from(variable.spelling(code).get(place)))
}

/// A spreadsheet or a waveform may hold a whole number as `3.0`.
pub fn whole(number: f64) -> Option<i128> {
    (number.fract() == 0.0).then_some(number as i128)
}

/// Whether a vector holds the signal in two's complement.
pub fn is_signed(kind: &Type) -> bool {
    matches!(kind, Type::Range(..0, _))
}
