//! The tokens of Spectra and of typed expressions.

use crate::error::{Result, Source, Span};
use crate::format::text::{is_blank, typeset, Cursor};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    String,
    Symbol,
    End,
}

#[derive(Clone)]
pub struct Token {
    pub class: Class,
    /// As it is written, but a string without its quotes, and a symbol in its usual spelling.
    pub text: String,
    pub span: Span,
}

/// Longer symbols come before those that they start with.
const SYMBOLS: [(&str, &str); 13] = [
    ("|=>", "|=>"),
    ("<->", "<->"),
    ("<=>", "<->"),
    ("->", "->"),
    ("=>", "->"),
    (":=", ":="),
    ("..", ".."),
    ("<=", "<="),
    (">=", ">="),
    ("!=", "!="),
    ("==", "="),
    ("&&", "&"),
    ("||", "|"),
];

/// Comments in `/* */` do not nest.
fn skip(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.take_while(is_blank);
        if cursor.eat("//") || cursor.eat("--") {
            cursor.take_while(|c| c != '\n');
        } else if cursor.eat("/*") {
            let unclosed =
                || cursor.source.error(cursor.at - 2..cursor.at, "this comment is never closed");
            cursor.at += cursor.rest().find("*/").ok_or_else(unclosed)? + 2;
        } else {
            return Ok(());
        }
    }
}

pub fn token(cursor: &mut Cursor<'_>) -> Result<Token> {
    skip(cursor)?;
    let (start, is_digit) = (cursor.at, |c: char| c.is_ascii_digit());
    let (class, text) = match cursor.peek() {
        None => (Class::End, String::new()),
        Some('0'..='9') => {
            cursor.take_while(is_digit);
            if cursor.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(is_digit)) {
                cursor.at += 1;
                cursor.take_while(is_digit);
            }
            (Class::Number, cursor.source.text[start..cursor.at].to_string())
        }
        Some('a'..='z' | 'A'..='Z' | '_') => {
            (Class::Word, cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '_').to_string())
        }
        Some(c) => match (
            cursor.string()?,
            SYMBOLS.iter().find(|symbol| cursor.source.text[start..].starts_with(symbol.0)),
        ) {
            (Some(text), _) => (Class::String, text),
            (_, Some((written, usual))) => {
                cursor.at += written.len();
                (Class::Symbol, usual.to_string())
            }
            _ if c.is_ascii_punctuation() => {
                cursor.at += 1;
                (Class::Symbol, c.to_string())
            }
            _ => {
                let plain = typeset(c).ok_or_else(|| cursor.stray())?;
                cursor.at += c.len_utf8();
                let usual = SYMBOLS
                    .iter()
                    .find(|symbol| symbol.0 == plain)
                    .map_or(plain, |symbol| symbol.1);
                (
                    if usual.starts_with(char::is_alphabetic) {
                        Class::Word
                    } else {
                        Class::Symbol
                    },
                    usual.to_string(),
                )
            }
        },
    };
    Ok(Token { class, text, span: start..cursor.at })
}

/// The last token is the end.
pub fn tokens(source: Source<'_>) -> Result<Vec<Token>> {
    let (mut cursor, mut all) = (Cursor::new(source), Vec::new());
    while all.last().is_none_or(|last: &Token| last.class != Class::End) {
        all.push(token(&mut cursor)?);
    }
    Ok(all)
}

/// Whole tokens, with one blank wherever there are blanks or comments between them.
pub fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for Token { span, .. } in tokens(Source { name: "", text }).unwrap_or_default() {
        line.extend((span.start > end).then_some(' '));
        end = span.end;
        line += &text[span];
    }
    line.trim().to_string()
}
