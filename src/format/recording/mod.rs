//! Recorded runs: tables and waveforms.
//!
//! Each reader lists its file's variables, lets `select` say which are meant, and tells `steps` their
//! values as time goes on. So names and steps mean the same in every kind of file.

mod names;
pub mod request;
mod select;
mod steps;
mod table;
mod time;
mod typed;
mod vcd;
mod waveform;
pub mod waves;

use super::text::{decode, is_blank, wide_encoding, within};
use crate::diagnostic::Notes;
use crate::error::{Error, Result, Source};
use crate::limits;
use crate::logic::letters::Letters;
use request::Request;
use std::io::{BufRead, Cursor, Read, Seek};
pub use time::Period;

/// The kind of a text file is told from this many bytes at its start.
const OPENING_BYTES: u64 = 1 << 16;

/// The letter of each step. A waveform is read as a stream, and may have any size.
pub fn read(
    mut input: impl BufRead + Seek,
    request: &Request<'_>,
    notes: &mut Notes,
) -> Result<Letters> {
    let name = request.file;
    if request.clock.is_some() && request.period.is_some() {
        return Err(Error::input("both a clock and a period say what a step is")
            .help("give only one of --clock and --period"));
    }
    let opening = start(&mut input, OPENING_BYTES, request)?;
    if opening.starts_with(b"GHDLwave") {
        return Err(Error::input(format!("{name} is in GHDL's own format, GHW"))
            .help("run GHDL with --vcd=FILE or --fst=FILE"));
    }
    if opening.starts_with(&[0x1f, 0x8b]) || opening.starts_with(b"PK\x03\x04") {
        return Err(Error::input(format!("{name} is compressed, or is a workbook"))
            .help("unpack it, or save it as CSV, VCD or FST"));
    }
    if waveform::is_fst(&opening) {
        return waveform::read_fst(input, request, notes);
    }
    if wide_encoding(&opening).0.is_none() && vcd::recognizes(&String::from_utf8_lossy(&opening)) {
        return waveform::read_vcd(input, request, notes);
    }
    let bytes = start(&mut input, limits::FILE_BYTES as u64 + 1, request)?;
    within(name, &bytes, limits::FILE_BYTES)?;
    let text = decode(name, &bytes)?;
    drop(bytes);
    if text.chars().all(is_blank) {
        Err(Error::input(format!("{name} is empty")))
    } else if vcd::recognizes(&text) {
        waveform::read_vcd(Cursor::new(text), request, notes)
    } else {
        table::read(Source { name, text: &text }, request, notes)
    }
}

/// Up to `most` bytes from the start of `input`, which is left at its start.
fn start(input: &mut (impl Read + Seek), most: u64, request: &Request<'_>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = input.take(most).read_to_end(&mut bytes);
    read.and_then(|_| input.rewind()).map_err(|error| request.unreadable(error))?;
    Ok(bytes)
}
