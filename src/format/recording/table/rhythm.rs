//! The times of a table's rows, and the signs that its rows are not steps.

use super::header::Header;
use crate::diagnostic::Notes;
use crate::error::{shorten, Error};
use crate::format::recording::names::split_unit;
use crate::format::recording::steps::{Break, Level};
use crate::format::recording::time::{self, quantity, scaled, shown, Time, DAY};

const TIMES: [&str; 8] =
    ["time", "timestamp", "datetime", "elapsed", "t", "zeit", "temps", "tiempo"];
const QUALIFIERS: [&str; 11] = [
    "stamp",
    "date",
    "sim",
    "simulation",
    "sample",
    "rel",
    "relative",
    "abs",
    "absolute",
    "in",
    "utc",
];
/// Columns that usually count the steps, but may be the state of a process.
const COUNTERS: [&str; 6] = ["step", "cycle", "tick", "ticks", "sample", "samples"];
/// Rows are taken as steps, with a note, if the longest time between two is up to this many times the
/// shortest: a logger's jitter does that. In a table of changes the ratio is larger.
const MOST_UNEVENNESS: Time = 2;
/// A column with another name than a clock's must change this often, evenly, to look like one.
const EDGES_OF_A_CLOCK: u64 = 8;

const BY_PERIOD: &str = "to sample it at a fixed rate give --period, as in --period 1ms; if each row is one step, give --period row";

/// The column of times.
pub struct Times {
    pub column: usize,
    name: String,
    pub unit: Option<Time>,
    /// Whether it can be nothing but time. Otherwise it is dropped if it does not behave so.
    is_certain: bool,
    last: Option<Time>,
    /// What is added to times of day after midnight.
    days: Time,
    /// The shortest and the longest time between two rows, and the offset of the row after the longest.
    gaps: Option<(Time, Time, u64)>,
}

impl Times {
    /// `is_free` says which columns are not signals.
    pub fn find(header: &Header, is_free: impl Fn(usize) -> bool) -> Option<Times> {
        let read = |(column, name): (usize, &String)| {
            let (stem, bracketed) = split_unit(name);
            let stem = stem.to_lowercase();
            let words: Vec<&str> = stem
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            let unit = bracketed.into_iter().chain(words.iter().copied()).find_map(time::unit);
            let is_time = words.iter().any(|word| TIMES.contains(word))
                && words.iter().all(|word| {
                    TIMES.contains(word) || QUALIFIERS.contains(word) || time::unit(word).is_some()
                });
            let is_counter = matches!(words[..], [word] if COUNTERS.contains(&word) || word.len() > 1 && unit.is_some());
            let name = name.clone();
            (is_free(column) && (is_time || is_counter)).then_some(Times {
                column,
                name,
                unit,
                is_certain: is_time,
                last: None,
                days: 0,
                gaps: None,
            })
        };
        header.cells.iter().enumerate().filter_map(read).min_by_key(|times| !times.is_certain)
    }

    /// A cell's time, and whether it says its own unit.
    pub fn parse(&self, cell: &str) -> Option<(Time, bool)> {
        match quantity(cell) {
            Some((number, "")) => {
                Some((self.unit.map_or(number, |unit| scaled(number, unit)), false))
            }
            Some((number, name)) if name.starts_with(char::is_alphabetic) => {
                Some((scaled(number, time::unit(name)?), true))
            }
            _ => Some((time::of_calendar(cell)?, true)),
        }
    }

    /// The time of the next row. `None` if the column turns out to be no time, and none `is_needed`.
    pub fn next(
        &mut self,
        cell: &str,
        offset: u64,
        is_needed: bool,
    ) -> Result<Option<Time>, Break> {
        let fault = |message: String| Break::At(offset, Error::input(message));
        let Some((mut time, _)) = self.parse(cell) else {
            let error = fault(format!("`{}` is no time", shorten(cell, 40)));
            return if is_needed { Err(error) } else { Ok(None) };
        };
        time = time.saturating_add(self.days);
        if let Some(last) = self.last {
            if cell.contains(':') && (DAY - DAY / 24..DAY).contains(&last.saturating_sub(time)) {
                (time, self.days) = (time + DAY, self.days + DAY);
            }
            // A column `t` that falls from 1 to 0 is a signal.
            let is_signal = self.name.len() == 1 && (last, time) == (time::ONE, 0);
            if time < last && (is_needed || self.is_certain && !is_signal) {
                return Err(fault(format!(
                    "time runs backwards here: `{}` is less than in the row before",
                    self.name
                )));
            } else if time < last {
                return Ok(None);
            }
            let gap = time.saturating_sub(last);
            let (shortest, longest, at) = self.gaps.get_or_insert((gap, gap, offset));
            (*shortest, *at) = (gap.min(*shortest), if gap > *longest { offset } else { *at });
            *longest = gap.max(*longest);
        }
        self.last = Some(time);
        Ok(Some(time))
    }

    /// Objects to rows as steps if they are unevenly spaced. A tenth more or less is rounding.
    pub fn review(&self, has_unit: bool, notes: &mut Notes) -> Result<(), Break> {
        let Some((shortest, longest, offset)) =
            self.gaps.filter(|gaps| gaps.1 - gaps.0 > gaps.1 / 10)
        else {
            return Ok(());
        };
        let [from, to] = [shortest, longest].map(|gap| shown(gap, has_unit));
        let finding = format!("the rows are from {from} to {to} apart in `{}`", self.name);
        if self.is_certain && longest > shortest.saturating_mul(MOST_UNEVENNESS) {
            let error = Error::input(format!("{finding}, so they are not steps of one length"));
            return Err(Break::At(offset, error.help(BY_PERIOD)));
        }
        notes.push(format!("{finding}, and each is taken as one step; {BY_PERIOD}"));
        Ok(())
    }
}

/// A column that may be a clock.
pub struct Pulses {
    pub column: usize,
    name: String,
    level: Option<Level>,
    edges: u64,
    /// The rows since the last edge, and those of each level's first whole pulse.
    rows: u64,
    lengths: [Option<u64>; 2],
    is_even: bool,
}

impl Pulses {
    pub fn new(column: usize, name: &str) -> Self {
        Pulses {
            column,
            name: name.to_string(),
            level: None,
            edges: 0,
            rows: 0,
            lengths: [None; 2],
            is_even: true,
        }
    }

    fn is_named_so(&self) -> bool {
        let name = self.name.to_lowercase();
        let mut words =
            name.split(|c: char| !c.is_alphabetic()).rev().filter(|word| !word.is_empty());
        let is_clock = |word: &str| {
            word.ends_with("clk")
                || word.ends_with("clock")
                || ["ck", "sck", "tck", "scl", "phi"].contains(&word)
        };
        // `clk_en` is no clock, but `clk_in` and `clk_50MHz` are.
        !words.clone().any(|word| ["en", "enable", "sel", "ok", "locked", "valid"].contains(&word))
            && words.any(is_clock)
    }

    /// Takes the next row's value, and says whether the column may still be a clock.
    pub fn next(&mut self, level: Option<Level>) -> bool {
        let Some(level @ (b'0' | b'1')) = level else { return level.is_some() };
        if self.level.replace(level).is_some_and(|before| before != level) {
            let was_even = self.is_even;
            let length = &mut self.lengths[usize::from(level - b'0')];
            self.is_even &= self.edges == 0 || *length.get_or_insert(self.rows) == self.rows;
            (self.edges, self.rows) = (self.edges + 1, 0);
            if was_even && !self.is_even && !self.is_named_so() {
                return false;
            }
        }
        self.rows += 1;
        true
    }

    /// Objects to rows as steps if this is a clock.
    pub fn review(&self, offset: u64, notes: &mut Notes) -> Result<(), Break> {
        let name = &self.name;
        let quoted = shlex::try_quote(name).unwrap_or_default();
        let help = format!("to sample at its rising edges give --clock {quoted}; if each row is one step, give --period row");
        if self.edges > 0 && self.is_named_so() {
            let error = Error::input(format!(
                "the column `{name}` is a clock, so a row may be less than a step"
            ));
            return Err(Break::At(offset, error.help(help)));
        }
        let [high, low] = self.lengths.map(|length| length.unwrap_or(0));
        if self.edges >= EDGES_OF_A_CLOCK && self.is_even && high.abs_diff(low) <= 1 {
            notes.push(format!("the column `{name}` changes like a clock, but each row is taken as one step; {help}"));
        }
        Ok(())
    }
}
