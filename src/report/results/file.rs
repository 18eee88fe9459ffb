//! Reading a results file, and adding to one.

use super::line::{Line, FORMAT};
use crate::diagnostic::printable;
use crate::error::{Error, Result};
use serde_json::Value;
use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::Path;

/// A line as a file has it, which is not yet believed.
pub struct Stored {
    /// The file and the line's number, for messages.
    pub place: String,
    pub line: Line,
}

/// The lines of a file. One that a kill has cut short is skipped.
pub fn read(name: &str, bytes: &[u8], note: &mut dyn FnMut(&str)) -> Result<Vec<Stored>> {
    const START: &str = "{\"format\"";
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    let mut stored = Vec::new();
    let lines = text.lines().flat_map(|line| line.split('\r')).map(|line| {
        line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}'))
    });
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.is_empty()) {
        let place = format!("{}, line {number}", printable(name));
        let foreign = |cause: &str| {
            Error::input(format!("{place}: this is not a result of `riata sweep`: {cause}"))
        };
        let value: Value = match serde_json::from_str(line) {
            Ok(value) => value,
            Err(_) if line.starts_with(START) || START.starts_with(line) || !stored.is_empty() => {
                note(&format!("{place} is incomplete and was skipped"));
                continue;
            }
            Err(_) => return Err(foreign("it is not a line of JSON")),
        };
        if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT) {
            let cause = format!("{place}: format version {format} is newer than this Riata reads");
            return Err(Error::input(cause).help("upgrade Riata"));
        }
        let line = serde_json::from_value(value).map_err(|error| foreign(&error.to_string()))?;
        stored.push(Stored { place, line });
    }
    Ok(stored)
}

/// A results file that is being added to. Nothing in it is ever rewritten.
pub struct Journal {
    name: String,
    file: File,
    /// Whether the file ends in the middle of a line.
    is_torn: bool,
}

fn complaint(name: &str, error: &std::io::Error) -> Error {
    Error::io(format!("cannot append to {name}: {error}"))
}

impl Journal {
    pub fn open(path: &Path, note: &mut dyn FnMut(&str)) -> Result<(Journal, Vec<Stored>)> {
        let name = path.to_string_lossy().into_owned();
        let open = || {
            let file = OpenOptions::new().append(true).create(true).open(path)?;
            let bytes = if file.metadata()?.is_file() { std::fs::read(path)? } else { Vec::new() };
            Ok((file, bytes))
        };
        let (file, bytes) = open().map_err(|error| complaint(&name, &error))?;
        if encoding_rs::Encoding::for_bom(&bytes).is_some_and(|bom| bom.0 != encoding_rs::UTF_8) {
            return Err(Error::input(format!("cannot append to {name}, which is in UTF-16"))
                .help("save it as UTF-8"));
        }
        let stored = read(&name, &bytes, note)?;
        let is_torn = bytes.last().is_some_and(|&last| last != b'\n');
        Ok((Journal { name, file, is_torn }, stored))
    }

    /// Adds the line with one write, and returns once it is on the disk.
    pub fn append(&mut self, line: &Line) -> Result<()> {
        let start = if std::mem::take(&mut self.is_torn) { "\n" } else { "" };
        let write = |file: &mut File| {
            file.write_all(format!("{start}{}\n", serde_json::to_string(line)?).as_bytes())?;
            if file.metadata()?.is_file() {
                file.sync_data()
            } else {
                Ok(())
            }
        };
        write(&mut self.file).map_err(|error| complaint(&self.name, &error))
    }
}
