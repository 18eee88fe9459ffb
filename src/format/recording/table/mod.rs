//! Inputs from a table, as spreadsheets, loggers and logic analysers save one.
//!
//! The header is the first line that names every input, with whichever separator makes it do so. So
//! nothing is guessed from the data, and the titles above the header do not matter.

pub mod cells;
mod header;
mod rhythm;
mod rows;

use super::names::bare;
use super::request::Request;
use crate::diagnostic::Notes;
use crate::error::{name_list, suggestion, Error, Result, Source};
use crate::logic::letters::Letters;
use header::{at_line, Header, Preamble};
use rows::Table;

/// The header is looked for in this many lines that are not empty.
const MOST_TITLE_LINES: usize = 200;

pub fn read(source: Source<'_>, request: &Request<'_>, notes: &mut Notes) -> Result<Letters> {
    if request.signals.inputs == 0 {
        return Err(Error::input("the specification has no inputs to read from a table")
            .help("leave out --inputs, and give --steps"));
    }
    let lines = source.text.split_inclusive('\n').scan(0, |end, line| {
        *end += line.len();
        Some((*end - line.len(), line))
    });
    let (mut preamble, mut nearest) = (Preamble::default(), None::<Header>);
    let mut title: Option<(Vec<String>, Error)> = None;
    for (offset, line) in lines.filter(|line| !bare(line.1).is_empty()).take(MOST_TITLE_LINES) {
        request.budget.poll()?;
        let Some(header) = preamble.header(offset, line, request) else { continue };
        if !header.absent.is_empty() {
            nearest =
                nearest.filter(|own| own.absent.len() <= header.absent.len()).or(Some(header));
            continue;
        }
        // A title may name the inputs too. Then the line after it is no row. But where the same header
        // comes again, or rows stand above this one, going on would drop steps in silence.
        let table = match Table::new(source, request, &header, preamble.cycle) {
            Ok(table) => table,
            Err(error) => {
                title.get_or_insert((header.cells, error));
                continue;
            }
        };
        let above = table.row_above();
        match (title.take(), above, table.first_fault()) {
            (Some((cells, error)), ..) if above.is_some() || cells == header.cells => {
                return Err(error)
            }
            (_, Some(offset), _) => {
                return Err(at_line(
                    source,
                    offset,
                    Error::input("this row stands above the header"),
                )
                .help("move the header to the top, or remove the rows above it"));
            }
            (_, None, Some(error)) => title = Some((header.cells.clone(), error)),
            (_, None, None) => return table.read(notes),
        }
    }
    Err(title.map_or_else(|| missing(source, request, nearest), |title| title.1))
}

fn missing(source: Source<'_>, request: &Request<'_>, nearest: Option<Header>) -> Error {
    let Some(header) = nearest else {
        return Error::input(format!("{} has no header", source.name));
    };
    let help = suggestion(&header.absent[0], header.cells.iter().map(String::as_str)).map_or_else(
        || {
            format!(
                "one line must name a column for each of {}",
                name_list(&request.signals.touched(0..request.signals.inputs))
            )
        },
        |near| format!("{near} Columns are matched by name"),
    );
    let error = Error::input(format!("there is no column for {}", name_list(&header.absent)));
    at_line(source, header.offset, error).help(help)
}
