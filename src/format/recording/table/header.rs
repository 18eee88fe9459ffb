//! The line that names the columns.

use super::cells::{reader, split};
use crate::error::{Error, Source};
use crate::format::recording::names::Catalog;
use crate::format::recording::request::Request;
use crate::format::recording::select::Selector;
use crate::format::recording::time::{self, Time};

const SEPARATORS: [u8; 6] = *b",;\t| :";

pub struct Header {
    /// Where its line starts.
    pub offset: usize,
    pub separator: u8,
    pub cells: Vec<String>,
    /// The cells by their names. A variable's source is its column.
    pub catalog: Catalog,
    /// The inputs that have no column.
    pub absent: Vec<String>,
}

/// What sigrok says in the comments above its table.
#[derive(Default)]
pub struct Preamble {
    /// The names of the columns, whose header may say no more than `logic`.
    channels: Vec<String>,
    /// The time from one row to the next.
    pub cycle: Option<Time>,
}

impl Preamble {
    /// A line as a header, with the separator that names the most inputs. `None` for a line of sigrok's.
    pub fn header(&mut self, offset: usize, line: &str, request: &Request<'_>) -> Option<Header> {
        let setting = line.trim_start_matches([';', ' ']).split_once(':');
        match setting.map(|(key, value)| (key.to_lowercase(), value)) {
            Some((key, names)) if key.starts_with("channels (") => {
                self.channels = names
                    .split([',', ';', '\t', '|'])
                    .map(|name| name.trim().to_string())
                    .collect();
                return None;
            }
            Some((key, rate)) if key == "samplerate" || key == "meta samplerate" => {
                self.cycle = time::cycle(rate).filter(|&cycle| cycle > 0);
                return None;
            }
            _ => {}
        }
        // Loggers put a comment sign before the header. A `#` that is a whole cell numbers the rows.
        let rest = line.trim_start_matches(['#', '%']).trim_start_matches("//");
        let is_cell = |separator: u8| {
            separator != b' '
                && rest.len() + 1 == line.len()
                && rest.as_bytes().first() == Some(&separator)
        };
        let with = |separator| {
            self.split(offset, if is_cell(separator) { line } else { rest }, separator, request)
        };
        // The separator that the line has is the one that the rows have.
        SEPARATORS.into_iter().map(with).min_by_key(|own| (own.absent.len(), own.cells.len() == 1))
    }

    fn split(&self, offset: usize, line: &str, separator: u8, request: &Request<'_>) -> Header {
        let record = reader(line, separator).records().flatten().next().unwrap_or_default();
        let mut cells: Vec<String> = Vec::new();
        for cell in split(&record, separator) {
            // Among blanks, `time (s)` is one column.
            match cells.last_mut().filter(|_| separator == b' ' && cell.starts_with(['(', '['])) {
                Some(name) => *name += &format!(" {cell}"),
                None => cells.push(cell.to_string()),
            }
        }
        if let Some(first) = cells.len().checked_sub(self.channels.len()).filter(|&first| first < 2)
        {
            if cells[first..].iter().any(|cell| cell.eq_ignore_ascii_case("logic")) {
                cells[first..].clone_from_slice(&self.channels);
            }
        }
        let (mut catalog, scope) = (Catalog::default(), Default::default());
        for (column, cell) in cells.iter().enumerate() {
            catalog.add(&scope, cell, None, column);
        }
        let selector = Selector::new(&catalog, request);
        let absent =
            request.signals.inputs().iter().filter(|name| selector.candidates(name).is_empty());
        let mut absent: Vec<String> =
            absent.map(|bit| request.signals.row(bit).to_string()).collect();
        absent.dedup();
        Header { offset, separator, cells, catalog, absent }
    }
}

pub fn at_line(source: Source<'_>, offset: usize, error: Error) -> Error {
    let start = source.text.len() - source.text[offset..].trim_start_matches('\n').len();
    let line = source.text[..start].matches('\n').count() + 1;
    error.at(source.name, (line, 1), source.text[start..].lines().next().unwrap_or_default())
}
