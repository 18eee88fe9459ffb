//! Times as exact decimals, since a period of 0.1 s must hit a row at 0.3 s.

use crate::error::{shorten, Error, Result};
use jiff::{civil, tz::TimeZone, Timestamp};

/// A number of seconds, or of a file's unnamed units, times [`ONE`].
pub type Time = i128;
pub const ONE: Time = 10_i128.pow(18);
pub const DAY: Time = 86_400 * ONE;

/// Each unit with its spellings, of which the first is printed.
const UNITS: [(Time, &[&str]); 8] = [
    (3_600 * ONE, &["h", "hours"]),
    (60 * ONE, &["min", "minutes"]),
    (ONE, &["s", "sec", "secs", "second", "seconds"]),
    (ONE / 1_000, &["ms", "msec", "millis", "milliseconds"]),
    (ONE / 1_000_000, &["us", "µs", "μs", "usec", "micros", "microseconds"]),
    (1_000_000_000, &["ns", "nsec", "nanos", "nanoseconds"]),
    (1_000_000, &["ps", "picoseconds"]),
    (1_000, &["fs", "femtoseconds"]),
];

/// What a step is, where no clock says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    Seconds(Time),
    /// So many of the units that the file counts in.
    Units(Time),
    /// Each row of a table, whatever its time.
    Row,
}

impl Period {
    pub fn parse(text: &str) -> Result<Period> {
        let period = match quantity(text.trim()) {
            _ if text.trim().eq_ignore_ascii_case("row") => Some(Period::Row),
            Some((..=0, _)) | None => None,
            Some((number, "")) => Some(Period::Units(number)),
            Some((number, name)) => (unit(name).map(|unit| scaled(number, unit)))
                .or_else(|| cycle(text))
                .filter(|&length| length > 0)
                .map(Period::Seconds),
        };
        period.ok_or_else(|| {
            Error::input(format!("`{}` is no period", shorten(text, 40))).help(
                "write a time such as 1ms, a rate such as 50Hz, a number of the file's own units, or `row`",
            )
        })
    }

    /// The length, in a file that counts in this unit.
    pub fn length(self, unit: Time) -> Option<Time> {
        match self {
            Period::Seconds(length) => Some(length),
            Period::Units(number) => Some(scaled(number, unit).max(1)),
            Period::Row => None,
        }
    }
}

pub fn unit(name: &str) -> Option<Time> {
    let name = name.to_lowercase().replace('μ', "µ");
    UNITS.iter().find(|unit| unit.1.contains(&name.as_str())).map(|unit| unit.0)
}

/// The length of one cycle at a rate such as `1 MHz`.
pub fn cycle(rate: &str) -> Option<Time> {
    let (number, name) = quantity(rate.trim())?;
    let thousands =
        ["hz", "khz", "mhz", "ghz"].iter().position(|own| own.eq_ignore_ascii_case(name));
    (ONE * ONE / 1000_i128.pow(thousands? as u32)).checked_div(number)
}

/// `number` times `unit`, both of which are multiples of 1 / [`ONE`].
pub fn scaled(number: Time, unit: Time) -> Time {
    let (whole, fraction) = (number / ONE, number % ONE);
    let rest = fraction.checked_mul(unit).map_or(fraction * (unit / ONE), |exact| exact / ONE);
    whole.saturating_mul(unit).saturating_add(rest)
}

/// The decimal number that `text` starts with, as in `-1.5e-3` or `0,25`, and the text after it.
pub fn quantity(text: &str) -> Option<(Time, &str)> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (whole, rest) = unsigned.split_at(digits(unsigned));
    let (fraction, mut rest) = match rest.strip_prefix(['.', ',']) {
        Some(after) => after.split_at(digits(after)),
        None => ("", rest),
    };
    let mut exponent = 0;
    if let Some(after) = rest.strip_prefix(['e', 'E']) {
        let sign = usize::from(after.starts_with(['-', '+']));
        let (written, after) = after.split_at(sign + digits(&after[sign..]));
        (exponent, rest) = (written.parse::<i16>().ok()?, after);
    }
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let places = usize::try_from(whole.len() as i64 + i64::from(exponent) + 18).unwrap_or(0);
    let padded = whole.bytes().chain(fraction.bytes()).chain(std::iter::repeat(b'0'));
    let append = |sum: Time, digit: u8| sum.checked_mul(10)?.checked_add((digit - b'0').into());
    let number = padded.take(places).try_fold(0, append)?;
    Some((if text.starts_with('-') { -number } else { number }, rest.trim_start()))
}

/// A time of day, or a date with one, as ISO 8601 writes it.
pub fn of_calendar(text: &str) -> Option<Time> {
    let nanoseconds = if let Ok(stamp) = text.parse::<Timestamp>() {
        stamp.as_nanosecond()
    } else if let Ok(local) = text.parse::<civil::DateTime>() {
        TimeZone::UTC.to_timestamp(local).ok()?.as_nanosecond()
    } else {
        let padded = if text.find(':') == Some(1) { format!("0{text}") } else { text.to_string() };
        padded.parse::<civil::Time>().ok()?.duration_since(civil::Time::MIN).as_nanos()
    };
    Some(nanoseconds * 1_000_000_000)
}

/// A time for a message, in the largest unit up to seconds that leaves it at least 1.
pub fn shown(time: Time, has_unit: bool) -> String {
    let fits = |unit: &&(Time, _)| !has_unit || time == 0 || time.abs() >= unit.0;
    let (unit, names) = UNITS[2..].iter().find(fits).unwrap_or(&UNITS[UNITS.len() - 1]);
    let (sign, places) = (if time < 0 { "-" } else { "" }, unit.ilog10() as usize);
    let number = format!("{sign}{}.{:0places$}", time.abs() / unit, time.abs() % unit);
    let number = number.trim_end_matches('0').trim_end_matches('.');
    if has_unit {
        format!("{number} {}", names[0])
    } else {
        number.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_period_has_many_spellings() {
        for text in ["1ms", "1 MS", "0.001s", "0,001 s", "1e-3s", "1000µs", "1kHz", ".1E+7 ns"] {
            assert_eq!(Period::parse(text).unwrap(), Period::Seconds(ONE / 1000), "{text}");
        }
        for text in ["", "0", "-1ms", "1 parsec", "ms", "1e999s", "1e-30s", "0Hz"] {
            assert!(Period::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn dates_in_other_zones_are_one_instant() {
        let [here, there, plain] =
            ["2026-01-01T01:00:00.5+01:00", "2026-01-01T00:00:00.5Z", "2026-01-01 00:00:00.5"];
        assert_eq!(of_calendar(here), of_calendar(there));
        assert_eq!(of_calendar(plain), of_calendar(there));
        assert_eq!(shown(of_calendar("0:01:30.25").unwrap(), true), "90.25 s");
    }
}
