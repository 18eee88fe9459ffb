//! The rows under a header.

use super::cells::{self, reader, split, tapped};
use super::header::{at_line, Header};
use super::rhythm::{Pulses, Times};
use crate::diagnostic::Notes;
use crate::error::{shorten, Error, Result, Source};
use crate::format::recording::request::Request;
use crate::format::recording::select::{Selection, Selector};
use crate::format::recording::steps::{Break, Level, Moment, Pace, Steps, NO_VALUE};
use crate::format::recording::time::{self, Period, Time, ONE};
use crate::format::recording::typed::{self, Value};
use crate::logic::letters::Letters;
use rustc_hash::FxHashSet;

/// A row's time may be this many times less than the period away from a step's.
const ROUNDING: Time = 1000;

pub struct Table<'a> {
    source: Source<'a>,
    request: &'a Request<'a>,
    header: &'a Header,
    selection: Selection,
    /// The time from one row to the next, if a title says it.
    cycle: Option<Time>,
    /// Where the first row is looked for, past the rows of units.
    start: usize,
    /// For each column, what those rows say.
    units: Vec<Vec<String>>,
}

/// Is told a row's offset and cells.
type Visitor<'a> = &'a mut dyn FnMut(usize, &[&str]) -> Result<(), Break>;

impl<'a> Table<'a> {
    pub fn new(
        source: Source<'a>,
        request: &'a Request<'a>,
        header: &'a Header,
        cycle: Option<Time>,
    ) -> Result<Self> {
        let selection = Selector::new(&header.catalog, request).select(false)?;
        let start = source.text[header.offset..]
            .find('\n')
            .map_or(source.text.len(), |end| header.offset + end + 1);
        let mut units = vec![Vec::new(); header.cells.len()];
        let mut table =
            Table { source, request, header, selection, cycle, start, units: units.clone() };
        let mut first = source.text.len();
        let _ = table
            .visit(start..source.text.len(), &mut |offset, cells| {
                let is_value = |cell: &&str| {
                    cell.starts_with(|c: char| c.is_ascii_digit()) && !cell.contains('/')
                        || cells::level(cell).is_some()
                };
                let mut tapped =
                    table.selection.inputs.iter().map(|twins| cells.get(twins[0].tap.source));
                if cells.iter().any(is_value)
                    || !tapped.all(|cell| cell.is_some_and(|cell| cells::is_unit(cell)))
                {
                    first = offset;
                    return Err(Break::Ended);
                }
                units.iter_mut().zip(cells).for_each(|(said, cell)| said.push(cell.to_string()));
                Ok(())
            })
            .map_err(|end| {
                if let Break::At(offset, _) = end {
                    first = offset as usize
                }
            });
        (table.start, table.units) = (first, units);
        Ok(table)
    }

    /// Shows `visitor` the rows in a part of the text: not rules, remarks, or the header again.
    fn visit(&self, part: std::ops::Range<usize>, visitor: Visitor<'_>) -> Result<(), Break> {
        let (header, text) = (self.header, &self.source.text[part.clone()]);
        let (mut reader, mut record) = (reader(text, header.separator), csv::StringRecord::new());
        for count in 0_u64.. {
            let start = reader.position().byte() as usize;
            let fault =
                |message: String| Break::At((part.start + start) as u64, Error::input(message));
            if !reader.read_record(&mut record).map_err(|error| fault(error.to_string()))? {
                break;
            }
            if count % 4096 == 4095 {
                self.request.budget.poll().map_err(Error::from)?;
            }
            let (cells, line) =
                (split(&record, header.separator), &text[start..reader.position().byte() as usize]);
            let is_rule = |cell: &&str| {
                cell.is_empty() || cell.len() > 2 && cell.bytes().all(|c| b"-=:+`".contains(&c))
            };
            if cells.iter().all(is_rule) || cells == header.cells {
                continue;
            }
            // A quote that is never closed would swallow all the rows after it.
            if record.as_slice().contains('\n') && line.matches('"').count() % 2 == 1 {
                return Err(fault("this row has a quote that is never closed".to_string()));
            }
            if !self.is_remark(line.trim_start(), &cells) {
                visitor(part.start + start, &cells)?;
            }
        }
        Ok(())
    }

    /// A line with a comment sign is still a row if it has a row's shape, as in `#5,1,0`.
    fn is_remark(&self, line: &str, cells: &[&str]) -> bool {
        let is_marked = ["#", "%", "//"].iter().any(|mark| line.starts_with(mark))
            || self.header.separator != b';' && line.starts_with(';');
        let has_value = || {
            let mut tapped = self.selection.wires().filter_map(|wire| cells.get(wire.tap.source));
            tapped.any(|cell| cells::level(cell).is_some() || cells::radix(cell).is_some())
        };
        is_marked && (cells.len() != self.header.cells.len() || !has_value())
    }

    /// The offset of a row above the header, if there is one.
    pub fn row_above(&self) -> Option<usize> {
        let (mut found, mut values) = (None, Vec::new());
        let _ = self.visit(0..self.header.offset, &mut |offset, cells| {
            found = found.or(self.values(cells, &mut values).ok().map(|()| offset));
            Ok(())
        });
        found
    }

    /// What is wrong with the first row, if anything is.
    pub fn first_fault(&self) -> Option<Error> {
        let ending = self.visit(self.start..self.source.text.len(), &mut |offset, cells| {
            self.values(cells, &mut Vec::new()).map_err(|error| Break::At(offset as u64, error))?;
            Err(Break::Ended)
        });
        let (offset, error) = match ending {
            Err(Break::At(offset, error)) => (offset as usize, error),
            Err(Break::Failed(error)) => return Some(error),
            Err(Break::Ended) => return None,
            Ok(()) => (self.header.offset, Error::input("there are no rows under this header")),
        };
        Some(at_line(self.source, offset, error))
    }

    /// Puts the values of the selection's wires into `values`.
    fn values(&self, cells: &[&str], values: &mut Vec<Level>) -> Result<()> {
        let names = &self.header.cells;
        let (has, named) =
            (cells.len(), names.iter().rposition(|name| !name.is_empty()).map_or(0, |at| at + 1));
        if has < named || cells.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
            let noun = if has == 1 { "cell" } else { "cells" };
            let message = format!("this row has {has} {noun}, but the header has {}", names.len());
            return Err(match self.selection.wires().find(|wire| wire.tap.source >= has) {
                Some(wire) => {
                    Error::input(format!("{message}, so it has no value for `{}`", wire.name))
                }
                None if has < named => Error::input(message),
                None => Error::input(message)
                    .help("put a cell that holds the separator in double quotes"),
            });
        }
        let value = |wire: &crate::format::recording::names::Found| {
            let (cell, name) = (cells[wire.tap.source], &wire.name);
            let radix = self.units[wire.tap.source].iter().find_map(|cell| cells::radix(cell));
            if let Some((bit, own)) =
                wire.tap.typed.and_then(|bit| Some((bit, self.request.signals.owner(bit)?)))
            {
                let stated = radix.and_then(|radix| i128::from_str_radix(cell, radix).ok());
                let number = stated.or_else(|| cells::prefixed(cell)?.try_into().ok());
                let level = typed::level(
                    own,
                    bit - own.bits.start,
                    number.map_or(Value::Text(cell), Value::Number),
                );
                return if level == NO_VALUE {
                    Err(Error::input(own.no_value(cell)))
                } else {
                    Ok(level)
                };
            }
            tapped(cell, wire.tap, radix).ok_or_else(|| match cell {
                "" => Error::input(format!("this row has no value for `{name}`"))
                    .help("each row needs 0 or 1 for each input"),
                _ => Error::input(format!("`{}` is no value for `{name}`", shorten(cell, 40)))
                    .help(match wire.tap.place {
                        Some(_) => format!(
                            "write a number of {} bits, in decimal, or with 0x or 0b before it",
                            wire.tap.width
                        ),
                        None => "write 0 or 1, or false or true".to_string(),
                    }),
            })
        };
        values.clear();
        for twins in &self.selection.inputs {
            values.push(value(&twins[0])?);
            for twin in &twins[1..] {
                if values.last() != Some(&value(twin)?) {
                    let message = format!(
                        "two columns are named `{}`, and they differ in this row",
                        twin.name
                    );
                    return Err(Error::input(message).help("rename or remove one of them"));
                }
            }
        }
        if let Some(clock) = &self.selection.clock {
            values.push(value(clock)?);
        }
        if let Some((reset, _)) = &self.selection.reset {
            values.push(
                value(reset)
                    .or_else(|error| self.request.reset.map_or(Ok(b'?'), |_| Err(error)))?,
            );
        }
        Ok(())
    }

    /// The columns that are neither selected nor named as a signal of the specification.
    fn free_columns(&self) -> FxHashSet<usize> {
        let selector = Selector::new(&self.header.catalog, self.request);
        let signals = self.request.signals.names.iter().flat_map(|name| selector.candidates(name));
        let mut free: FxHashSet<usize> = (0..self.header.cells.len()).collect();
        for wire in signals.map(|wire| wire.tap).chain(self.selection.wires().map(|wire| wire.tap))
        {
            free.remove(&wire.source);
        }
        free
    }

    /// The column of times, and whether they are in seconds.
    fn times(&self, free: &FxHashSet<usize>) -> (Option<Times>, bool) {
        let Some(mut times) = Times::find(self.header, |column| free.contains(&column)) else {
            return (None, self.cycle.is_some());
        };
        let said = self.units[times.column].iter().find_map(|cell| time::unit(cells::unit(cell)));
        times.unit = times.unit.or(said);
        let mut first = None;
        let _ = self.visit(self.start..self.source.text.len(), &mut |_, cells| {
            first = cells.get(times.column).and_then(|cell| times.parse(cell));
            Err(Break::Ended)
        });
        let has_unit = times.unit.is_some() || first.is_some_and(|first| first.1);
        (Some(times), has_unit)
    }

    fn pace(&self, times: Option<&Times>, has_unit: bool, notes: &mut Notes) -> Result<Pace> {
        let Some(period) = self.request.period else {
            return Ok(if self.selection.clock.is_some() { Pace::Clock } else { Pace::Row });
        };
        if matches!(period, Period::Seconds(_)) && !has_unit {
            let Some(times) = times else {
                return Err(Error::input(format!("{} has no column of times", self.source.name))
                    .help(
                        "name that column `time`, or give the period as a plain number of rows",
                    ));
            };
            let name = &self.header.cells[times.column];
            notes.push(format!("the column `{name}` has no unit, and is taken to be in seconds; a plain number after --period is in the column's own unit"));
        }
        let unit = times.map_or(self.cycle, |times| times.unit).unwrap_or(ONE);
        Ok(period
            .length(unit)
            .map_or(Pace::Row, |length| Pace::Period { length, slack: length / ROUNDING }))
    }

    pub fn read(&self, notes: &mut Notes) -> Result<Letters> {
        let free = self.free_columns();
        let (mut times, has_unit) = self.times(&free);
        let pace = self.pace(times.as_ref(), has_unit, notes)?;
        let (is_timed, is_assumed) = (
            matches!(pace, Pace::Period { .. }),
            pace == Pace::Row && self.request.period.is_none(),
        );
        times.take_if(|_| self.request.period == Some(Period::Row));
        let columns = self
            .header
            .cells
            .iter()
            .enumerate()
            .filter(|column| is_assumed && free.contains(&column.0));
        let mut clocks: Vec<Pulses> =
            columns.map(|(column, name)| Pulses::new(column, name)).collect();
        let mut steps = Steps::new(self.request, &self.selection, pace, has_unit);
        let (mut values, mut rows, mut end) = (Vec::new(), 0, 0);
        let mut ending = self.visit(self.start..self.source.text.len(), &mut |offset, cells| {
            let offset = offset as u64;
            self.values(cells, &mut values).map_err(|error| Break::At(offset, error))?;
            let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
            clocks.retain_mut(|clock| clock.next(cells::level(cell(clock.column))));
            let time = match &mut times {
                Some(times) => times.next(cell(times.column), offset, is_timed)?,
                None => is_timed.then(|| self.cycle.unwrap_or(ONE).saturating_mul(rows)),
            };
            times.take_if(|_| time.is_none());
            (rows, end) = (rows + 1, time.unwrap_or(0));
            steps.advance(Moment { time, offset }, &values)
        });
        ending = ending.and_then(|()| steps.close(end));
        if is_assumed && matches!(ending, Ok(()) | Err(Break::Ended)) {
            let mut review = || {
                clocks
                    .iter()
                    .try_for_each(|clock| clock.review(self.header.offset as u64, notes))?;
                times.iter().try_for_each(|times| times.review(has_unit, notes))
            };
            ending = review().and(ending);
        }
        steps.finish(ending, |offset, error| at_line(self.source, offset as usize, error), notes)
    }
}
