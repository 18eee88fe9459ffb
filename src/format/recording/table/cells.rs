//! The cells of a row, and what each may hold.

use crate::format::recording::names::{bare, Tap};
use crate::format::recording::steps::Level;
use crate::format::recording::time::{self, quantity, ONE};
use num_bigint::BigUint;

/// With the words that spreadsheets in other languages write.
const WORDS: [&str; 2] = [
    "false f no n off low l falsch faux falso onwaar",
    "true t yes y on high h wahr vrai verdadero vero verdadeiro waar",
];
const RADIXES: [(u32, &str); 4] = [
    (2, "bin binary"),
    (8, "oct octal"),
    (10, "dec decimal unsigned signed"),
    (16, "hex hexadecimal"),
];
/// What instruments write under the name of a column of bits.
const KINDS: &str =
    "- bool boolean bit bits logic digital state flag int integer uint8 enum none n/a unitless \
    v volt volts 0/1 1/0 on/off true/false in input";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}

pub fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// The cells of a row. Blanks that separate may be repeated to line the columns up.
pub fn split(record: &csv::StringRecord, separator: u8) -> Vec<&str> {
    record.iter().map(bare).filter(|cell| separator != b' ' || !cell.is_empty()).collect()
}

/// The value of a cell for a single signal.
pub fn level(cell: &str) -> Option<Level> {
    match *cell.as_bytes() {
        [level @ (b'0' | b'1')] => return Some(level),
        [level @ (b'x' | b'X' | b'z' | b'Z' | b'u' | b'U')] => {
            return Some(level.to_ascii_lowercase())
        }
        _ => {}
    }
    // `1.000` may be a thousand, but no signal has that value.
    let value = match (quantity(cell), cell.split_once('\'')) {
        (Some((0, "")), _) => 0,
        (Some((ONE, "")), _) => 1,
        (_, Some(("1", "bx" | "bX" | "bz" | "bZ"))) => return level(&cell[3..]),
        _ => match WORDS.iter().position(|words| is_among(words, cell)) {
            Some(value) => value as u8,
            None => u8::try_from(prefixed(cell)?).ok().filter(|&value| value < 2)?,
        },
    };
    Some(b'0' + value)
}

/// A number that says its own radix, as `0x1F` and `4'b1010` do.
pub fn prefixed(cell: &str) -> Option<BigUint> {
    let rest = cell.split_once('\'').map(|parts| parts.1).or_else(|| cell.strip_prefix('0'))?;
    let radix = match rest.bytes().next()?.to_ascii_lowercase() {
        b'b' => 2,
        b'o' => 8,
        b'd' if cell.contains('\'') => 10,
        b'h' | b'x' => 16,
        _ => return None,
    };
    BigUint::parse_bytes(&rest.as_bytes()[1..], radix)
}

/// The value of a cell for a tap. A bus whose radix nothing says is binary if the cell has one digit for
/// each bit, and otherwise decimal.
pub fn tapped(cell: &str, tap: Tap, radix: Option<u32>) -> Option<Level> {
    let Some(place) = tap.place else { return level(cell) };
    if !cell.is_empty() && cell.bytes().all(|digit| b"xXzZuU".contains(&digit)) {
        return level(&cell[..1]);
    }
    let is_binary =
        cell.len() == tap.width as usize && cell.bytes().all(|digit| b"01".contains(&digit));
    let plain = |radix: u32| BigUint::parse_bytes(cell.as_bytes(), radix);
    let number = match radix {
        Some(radix) => plain(radix).or_else(|| prefixed(cell)),
        None => prefixed(cell).or_else(|| plain(if is_binary { 2 } else { 10 })),
    };
    let number = number.filter(|number| number.bits() <= u64::from(tap.width))?;
    Some(b'0' + u8::from(number.bit(place.into())))
}

/// A cell of a row of units or radixes, without the marks around it.
pub fn unit(cell: &str) -> &str {
    let is_labelled = cell.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("radix"));
    let cell = if is_labelled { cell[5..].trim_start_matches([' ', '-', ':', '=']) } else { cell };
    cell.trim_start_matches(['#', '[', '(', '<', ' ']).trim_end_matches([']', ')', '>'])
}

pub fn radix(cell: &str) -> Option<u32> {
    RADIXES.iter().find(|radix| is_among(radix.1, unit(cell))).map(|radix| radix.0)
}

/// Whether a cell under the name of an input says what kind of values follow.
pub fn is_unit(cell: &str) -> bool {
    let word = unit(cell);
    let is_bracketed = cell.starts_with(['[', '(']) && level(word).is_none();
    word.is_empty()
        || is_bracketed
        || is_among(KINDS, word)
        || radix(cell).is_some()
        || time::unit(word).is_some()
}
