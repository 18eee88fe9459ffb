//! Text as people save it: any common encoding, any line ending, and characters pasted from a PDF.

use crate::error::{shorten, Error, Result, Source, Span};
use crate::ltl::{Ltl, Op};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Refuses a file past a size limit.
pub fn within(name: &str, bytes: &[u8], limit: usize) -> Result<()> {
    if bytes.len() > limit {
        return Err(Error::input(format!(
            "{name} is larger than the limit of {} MiB",
            limit >> 20
        )));
    }
    Ok(())
}

/// The kind of UTF-16 that a file is in, if it is marked or looks so, and the length of its mark.
pub fn wide_encoding(bytes: &[u8]) -> (Option<&'static Encoding>, usize) {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, length)), _) => ((length == 2).then_some(encoding), length),
        (None, [1..=255, 0, _, 0, ..] | [1..=255, 0]) => (Some(UTF_16LE), 0),
        (None, [0, 1..=255, 0, _, ..] | [0, 1..=255]) => (Some(UTF_16BE), 0),
        _ => (None, 0),
    }
}

/// The text of a file, with `\n` for every line ending. It is UTF-16 if it is marked or looks so,
/// and otherwise UTF-8 in which stray bytes are read as Latin-1.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let (wide, mark) = wide_encoding(bytes);
    let bytes = &bytes[mark..];
    let mut text = String::with_capacity(bytes.len());
    match wide {
        Some(encoding) => text += &encoding.decode_without_bom_handling(bytes).0,
        None => bytes.utf8_chunks().for_each(|chunk| {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }),
    }
    // DOS ends a file with Ctrl-Z, and some tools pad one with zeros.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\0') {
        return Err(Error::input(format!("{name} is not text: it holds zero bytes"))
            .help("save it as UTF-8 or UTF-16"));
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// White space, with the invisible characters that editors and web pages leave behind.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

/// The ASCII spelling of a symbol that typeset text has in place of an operator.
pub fn typeset(c: char) -> Option<&'static str> {
    Some(match c {
        '¬' => "!",
        '∧' => "&&",
        '∨' => "||",
        '→' | '⟶' | '⇒' | '⟹' | '➔' | '➝' => "->",
        '↔' | '⟷' | '⇔' | '⟺' => "<->",
        '□' | '◻' | '⬜' | '☐' => "G",
        '◇' | '◊' | '⋄' | '♢' => "F",
        '○' | '◯' | 'Ⓧ' => "X",
        '⊤' => "true",
        '⊥' => "false",
        _ => return None,
    })
}

/// A position in a text, with what all the readers' lexers need.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub source: Source<'a>,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Cursor { source, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Skips white space, `/* nested */` comments, and comments to the end of the line.
    pub fn skip_blanks(&mut self, line_comments: &[&str]) -> Result<()> {
        loop {
            self.take_while(is_blank);
            let start = self.at;
            if line_comments.iter().any(|marker| self.eat(marker)) {
                self.take_while(|c| c != '\n');
            } else if self.eat("/*") {
                let mut depth = 1;
                while depth > 0 {
                    self.take_while(|c| c != '*' && c != '/');
                    match () {
                        () if self.eat("*/") => depth -= 1,
                        () if self.eat("/*") => depth += 1,
                        () if self.eat("*") || self.eat("/") => {}
                        () => {
                            return Err(self
                                .source
                                .error(start..start + 2, "this comment is never closed"))
                        }
                    }
                }
            } else {
                return Ok(());
            }
        }
    }

    /// The string in straight or curly double quotes that starts here, if one does.
    pub fn string(&mut self) -> Result<Option<String>> {
        let start = self.at;
        let mut chars = self.rest().char_indices();
        let closers: &[char] = match chars.next() {
            Some((_, '"')) => &['"'],
            Some((_, '“' | '”' | '„')) => &['”', '“', '"'],
            _ => return Ok(None),
        };
        let mut text = String::new();
        while let Some((offset, c)) = chars.next() {
            if closers.contains(&c) {
                self.at += offset + c.len_utf8();
                return Ok(Some(text));
            }
            text.push(if c == '\\' { chars.next().map_or(c, |escaped| escaped.1) } else { c });
        }
        Err(self.source.error(start..start + 1, "this string is never closed"))
    }

    /// The error for the character here, which no token starts with.
    pub fn stray(&self) -> Error {
        let c = self.peek().unwrap_or(' ');
        let name = match c {
            '‘' | '’' => ", a curly single quote",
            '–' | '—' | '−' | '‐' | '‑' => ", a typeset dash",
            '←'..='⇿' | '⟰'..='⟿' => ", an arrow",
            _ => "",
        };
        let error = self.source.error(
            self.at..self.at + c.len_utf8(),
            format!("unexpected character `{c}` (U+{:04X}{name})", u32::from(c)),
        );
        if c.is_ascii() {
            error
        } else {
            error.help("it may have been pasted from typeset text; retype it with plain characters")
        }
    }

    /// The error for a token other than the expected one.
    pub fn expected(&self, span: Span, what: &str) -> Error {
        let found = match &self.source.text[span.clone()] {
            "" => "the end of the text".to_string(),
            token => format!("`{}`", shorten(token, 30)),
        };
        self.source.error(span, format!("expected {what}, found {found}"))
    }
}

/// A formula's text on one line, without comments. One that is very long is cut short.
pub fn one_line(text: &str) -> String {
    const LONGEST: usize = 20_000;
    let (mut cursor, mut line) = (Cursor::new(Source { name: "", text }), String::new());
    while let Some(c) = cursor.peek() {
        let start = cursor.at;
        if (is_blank(c) || matches!(c, '/' | '#'))
            && cursor.skip_blanks(&["//", "#"]).is_ok()
            && cursor.at > start
        {
            line.push(' ');
            continue;
        }
        cursor.at = start;
        if !matches!(cursor.string(), Ok(Some(_))) {
            cursor.at = start + c.len_utf8();
        }
        line += &text[start..cursor.at];
        if line.len() > LONGEST {
            return line + "...";
        }
    }
    line.trim_matches(is_blank).to_string()
}

/// The error for brackets and operators that nest past the limit.
pub fn too_deep(source: Source<'_>, span: Span, limit: usize) -> Error {
    source.error(span, format!("this is nested deeper than the limit of {limit} levels"))
}

/// Refuses an operator of the past with one of the future inside it.
pub fn admit_past(source: Source<'_>, span: Span, ltl: &Ltl, op: &Op) -> Result<()> {
    if op.is_past() && op.operands().iter().any(|&operand| ltl.looks_ahead(operand)) {
        return Err(source
            .error(span, "an operator of the future cannot stand inside one of the past")
            .help(
                "move it outside, as in `Y a -> X b`, or let an output of its own stand for it",
            ));
    }
    Ok(())
}
