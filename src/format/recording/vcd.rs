//! VCD as it is really saved, handed to wellen in the one spelling that it reads.
//!
//! wellen gives no places, skips what follows a time that runs backwards, ignores `$dumpoff`, and
//! refuses a file for a declaration that does not concern us. [`Feed`] stands between it and the file.
//! It serves one command at a time, so the file's offset is always that of the value which wellen reports.

use super::names::escape;
use super::request::Request;
use super::steps::Break;
use crate::error::{shorten, Error};
use crate::format::text::{decode, is_blank};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

pub fn recognizes(text: &str) -> bool {
    const OPENERS: [&str; 6] =
        ["$date", "$version", "$timescale", "$scope", "$var", "$enddefinitions"];
    let lines = text
        .split(['\n', '\r'])
        .filter_map(|line| line.split(is_blank).find(|word| !word.is_empty()));
    lines.take(10_000).any(|word| OPENERS.iter().any(|opener| opener.eq_ignore_ascii_case(word)))
        || text.contains("$enddefinitions")
}

/// What the feed has seen that wellen does not report.
#[derive(Default)]
pub struct Progress {
    /// Where the latest command starts.
    pub offset: Cell<u64>,
    pub time: Cell<u64>,
    /// The time of a `$dumpoff` that has not been acted on.
    pub gap: Cell<Option<u64>>,
    /// Why the feed has ended early.
    pub fault: Cell<Option<Break>>,
}

pub struct Feed<'a, R> {
    input: R,
    request: &'a Request<'a>,
    progress: &'a Progress,
    /// The bytes taken from `input`, and where among them `word` starts.
    taken: u64,
    start: u64,
    word: Vec<u8>,
    /// The declarations, which wellen reads more than once, and how far it is in them.
    header: Vec<u8>,
    position: u64,
    codes: FxHashSet<Vec<u8>>,
    /// What is left to serve of the latest command.
    command: Vec<u8>,
    commands: u64,
}

impl<'a, R: BufRead> Feed<'a, R> {
    pub fn new(input: R, request: &'a Request<'a>, progress: &'a Progress) -> Result<Self, Break> {
        let (word, header, codes, command) = Default::default();
        let mut feed = Feed {
            input,
            request,
            progress,
            taken: 0,
            start: 0,
            word,
            header,
            position: 0,
            codes,
            command,
            commands: 0,
        };
        feed.declarations()?;
        Ok(feed)
    }

    fn invalid(&self, cause: &str) -> Break {
        Break::At(
            self.progress.offset.get(),
            Error::input(format!("this is not valid VCD: {cause}")),
        )
    }

    /// Reads the next word, and says whether there is one. Zeros and Ctrl-Z pad some files.
    fn next_word(&mut self) -> Result<bool, Break> {
        self.word.clear();
        loop {
            let bytes = self.input.fill_buf().map_err(|error| self.request.unreadable(error))?;
            let blanks = match self.word.is_empty() {
                true => bytes.iter().take_while(|&&byte| byte <= b' ').count(),
                false => 0,
            };
            let end = blanks + bytes[blanks..].iter().take_while(|&&byte| byte > b' ').count();
            if self.word.is_empty() {
                self.start = self.taken + blanks as u64;
            }
            self.word.extend_from_slice(&bytes[blanks..end]);
            let is_whole = end < bytes.len() || bytes.is_empty();
            self.input.consume(end);
            self.taken += end as u64;
            if is_whole {
                return Ok(!self.word.is_empty());
            }
        }
    }

    fn poll(&mut self) -> Result<(), Break> {
        self.commands += 1;
        if self.commands.is_multiple_of(4096) {
            self.request.budget.poll().map_err(Error::from)?;
        }
        Ok(())
    }

    /// The words up to `$end`. The first `literal` of them may be anything, as a variable's code may.
    fn arguments(&mut self, literal: usize) -> Result<Vec<Vec<u8>>, Break> {
        let mut words = Vec::new();
        while self.next_word()? {
            let stem = self.word.len().saturating_sub(4);
            let is_name = literal > 0 && stem > 0;
            if self.word[stem..].eq_ignore_ascii_case(b"$end") && words.len() >= literal && !is_name
            {
                words.extend((stem > 0).then(|| self.word[..stem].to_vec()));
                return Ok(words);
            }
            words.push(self.word.clone());
            self.poll()?;
        }
        Err(self.invalid("the file ends before the `$end` of this command"))
    }

    fn declarations(&mut self) -> Result<(), Break> {
        let (mut header, mut depth) = (Vec::from(*b"$comment $end\n"), 0);
        let text = |words: &[Vec<u8>]| decode("", &words.join(&b' ')).unwrap_or_default();
        while self.next_word()? {
            self.progress.offset.set(self.start);
            self.poll()?;
            let word = self.word.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.word);
            match &word.to_ascii_lowercase()[..] {
                b"$enddefinitions" => {
                    self.header = [&header[..], b"$enddefinitions $end\n"].concat();
                    return Ok(());
                }
                b"$timescale" => {
                    let scale = text(&self.arguments(0)?).to_lowercase().replace(' ', "");
                    header.extend(format!("$timescale {} $end\n", timescale(&scale)).bytes());
                }
                b"$scope" => {
                    let name = text(self.arguments(0)?.get(1..).unwrap_or_default());
                    let name = escape(&name, |c| c == ' ' || c == '$');
                    header.extend(format!("$scope module {name} $end\n").bytes());
                    depth += 1;
                }
                b"$upscope" if depth > 0 => {
                    header.extend(b"$upscope $end\n");
                    depth -= 1;
                }
                b"$var" => {
                    let words = self.arguments(3)?;
                    let kind = match &text(&words[..1]).to_lowercase()[..] {
                        "real" | "realtime" | "shortreal" | "real_parameter" => "real",
                        "string" => "string",
                        _ => "wire",
                    };
                    let width = text(&words[1..2]).parse::<u32>();
                    // A variable that makes no sense is left out, and only missed if it is asked for.
                    if let (Ok(width), true) = (width, words.len() > 3) {
                        header.extend(format!("$var {kind} {} ", width.max(1)).bytes());
                        header.extend(spelled(&words[2]));
                        header.extend(format!(" {} $end\n", reference(&text(&words[3..]))).bytes());
                        self.codes.insert(words[2].clone());
                    }
                }
                b"$end" | b"$upscope" => {}
                [b'$', ..] => drop(self.arguments(0)?),
                // Some tools write a line of their own on top.
                _ => {}
            }
        }
        Err(self.invalid("the file ends before `$enddefinitions`"))
    }

    /// Puts the next time or change of value into `command`, which stays empty at the end of the file.
    fn next_command(&mut self) -> Result<(), Break> {
        let (progress, mut is_off) = (self.progress, false);
        while self.command.is_empty() && self.next_word()? {
            progress.offset.set(self.start);
            self.poll()?;
            match self.word[0].to_ascii_lowercase() {
                b'#' => self.time()?,
                b'$' => match &self.word.to_ascii_lowercase()[..] {
                    b"$dumpoff" => {
                        progress.gap.set(progress.gap.get().or(Some(progress.time.get())));
                        is_off = true;
                    }
                    b"$dumpon" => progress
                        .gap
                        .set(progress.gap.get().filter(|&off| off < progress.time.get())),
                    b"$end" | b"$dumpvars" | b"$dumpall" => is_off = false,
                    _ => drop(self.arguments(0)?),
                },
                kind @ (b'0' | b'1' | b'x' | b'z' | b'u' | b'w' | b'l' | b'h' | b'-' | b'b'
                | b'r' | b's') => {
                    let is_scalar = !matches!(kind, b'b' | b'r' | b's');
                    let length = if is_scalar { 1 } else { self.word.len() };
                    self.command.extend(self.word.drain(..length));
                    self.command.extend((!is_scalar).then_some(b' '));
                    if self.word.is_empty() {
                        self.next_word()?;
                    }
                    if is_off || !self.codes.contains(&self.word) {
                        self.command.clear();
                        continue;
                    }
                    self.command.extend(spelled(&self.word).chain([b'\n']));
                }
                _ => {
                    let word = shorten(&String::from_utf8_lossy(&self.word), 30);
                    return Err(self.invalid(&format!("`{word}` is neither a time nor a value")));
                }
            }
        }
        Ok(())
    }

    fn time(&mut self) -> Result<(), Break> {
        let digits = std::str::from_utf8(&self.word[1..]).unwrap_or_default();
        let whole =
            digits.split_once('.').filter(|parts| parts.1.bytes().all(|digit| digit == b'0'));
        let whole = whole.map_or(digits, |parts| parts.0);
        let time = whole.parse::<u64>().map_err(|_| self.invalid("a time is a whole number"))?;
        let before = self.progress.time.replace(time);
        if time < before {
            let error = Error::input(format!("time runs backwards here, from #{before}"));
            return Err(Break::At(self.start, error));
        }
        self.command.extend([b"#", whole.as_bytes(), b"\n"].into_iter().flatten());
        Ok(())
    }
}

/// A variable's code in characters that cannot end a command or a value. Distinct codes stay distinct.
fn spelled(code: &[u8]) -> impl Iterator<Item = u8> + '_ {
    code.iter().flat_map(|&byte| match byte {
        b'$' | b'\\' | b'~'.. => [b'~', b'a' + byte / 16, b'a' + byte % 16].into_iter().take(3),
        _ => [byte; 3].into_iter().take(1),
    })
}

/// A scale such as `1.0ns` or `0.5us`, as a whole number of a unit.
fn timescale(scale: &str) -> String {
    use super::time::{quantity, scaled, unit};
    let length = quantity(scale).and_then(|(number, name)| Some(scaled(number, unit(name)?)));
    let units = ["s", "ms", "us", "ns", "ps", "fs"].into_iter();
    let mut whole = units.filter_map(|name| {
        let (length, unit) = (length.filter(|&length| length > 0)?, unit(name)?);
        let count = u32::try_from(length / unit).ok().filter(|_| length % unit == 0)?;
        Some(format!("{count} {name}"))
    });
    whole.next().unwrap_or_else(|| "1".to_string())
}

/// A variable's name, with the brackets hidden that are not numbers of bits.
fn reference(name: &str) -> String {
    let is_range =
        |inside: &str| inside.splitn(2, ':').all(|number| number.trim().parse::<i32>().is_ok());
    let split = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let split = split.filter(|(bus, inside)| !bus.trim().is_empty() && is_range(inside));
    let (bus, range) = name.split_at(split.map_or(name.len(), |parts| parts.0.len()));
    escape(bus, |c| matches!(c, '$' | '[' | ']')) + range
}

impl<R: BufRead> Read for Feed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position < self.header.len() as u64 {
            let count = (&self.header[self.position as usize..]).read(buffer)?;
            self.position += count as u64;
            return Ok(count);
        }
        if let Err(fault) = self.next_command() {
            self.progress.fault.set(Some(fault));
            return Err(io::ErrorKind::InvalidData.into());
        }
        let count = (&self.command[..]).read(buffer)?;
        self.command.drain(..count);
        Ok(count)
    }
}

/// Only the header has positions. wellen goes back in it, and reads the rest once from start to end.
impl<R> Seek for Feed<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(_) => u64::from(u32::MAX).max(self.header.len() as u64),
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
        };
        Ok(self.position)
    }
}
