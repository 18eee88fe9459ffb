//! Errors that name the cause, the place and the way out.

use crate::budget::{Halt, Stop};
use crate::diagnostic::{printable, Diagnostic, Excerpt, Notes, Severity};
use std::fmt;
use std::ops::Range;

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text or a request is malformed, or past a stated limit.
    Input,
    /// The request is sound, but needs another engine or a bound on the states.
    Unsupported,
    /// A file or another program could not be used.
    Io,
    /// The [`Budget`](crate::Budget) ran out in a call that has no partial result.
    Stopped(Stop),
    /// A result failed Riata's own check and was withheld. This is a bug.
    Internal,
}

/// A failure. Its `Display` form is the whole message for a user, with the marked source line.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    halt: Option<Halt>,
    diagnostic: Diagnostic,
}

impl Error {
    fn new(kind: ErrorKind, message: String) -> Self {
        Error(Box::new(Details {
            kind,
            halt: None,
            diagnostic: Diagnostic::new(Severity::Error, message),
        }))
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message.into())
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message.into())
    }

    pub(crate) fn io(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Io, message.into())
    }

    pub(crate) fn internal(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Internal, message.into())
            .help("this is a bug in Riata, so no result is given; please report it with the input")
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.diagnostic.help = Some(help.into());
        self
    }

    /// The same error, with what it is about before its cause.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        if self.0.kind == ErrorKind::Input {
            self.0.diagnostic.message = format!("{subject}: {}", self.0.diagnostic.message);
        }
        self
    }

    /// The same error at a line and column of a file that is not held as a [`Source`].
    pub(crate) fn at(mut self, file: &str, (line, column): (usize, usize), text: &str) -> Self {
        let shown = [String::new(), printable(&shorten(text, Source::CONTEXT)), String::new()];
        let end_column = column + text.chars().count();
        self.0.diagnostic.span =
            Some(Excerpt { file: file.to_string(), line, column, end_column, shown });
        self
    }

    /// Why the work ended, if that is all that this error says.
    pub(crate) fn halt(&self) -> Option<Halt> {
        self.0.halt
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, without place or advice.
    pub fn message(&self) -> &str {
        &self.0.diagnostic.message
    }

    /// The cause, the place and the advice.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// The line and column of the cause, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.diagnostic.span.as_ref().map(|place| (place.line, place.column))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Halt::Limit(stop).into()
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        if halt == Halt::NotMoore {
            return Error::internal("the machine that was built is no Moore machine");
        }
        let mut error = Self::new(ErrorKind::Stopped(halt.stop()), halt.stop().to_string());
        error.0.halt = Some(halt);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.diagnostic.describe(f)
    }
}

impl std::error::Error for Error {}

/// A range of bytes in a [`Source`].
pub type Span = Range<usize>;

/// A line and a column of a [`Source`], both counted from 1, and the same place as an offset in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub line: usize,
    pub column: usize,
    pub offset: usize,
}

/// A text with the name that messages give it.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl Source<'_> {
    /// Characters shown on either side of a span, since generated files have very long lines.
    const CONTEXT: usize = 50;

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        let mut error = Error::input(message);
        error.0.diagnostic.span = Some(self.excerpt(span));
        error
    }

    /// Adds a note on a stretch of the text.
    pub fn note(&self, notes: &mut Notes, span: Span, message: impl Into<String>, help: &str) {
        let note = Diagnostic::from(message.into()).with_help(help);
        notes.push(Diagnostic {
            span: notes.wants(&note.message).then(|| self.excerpt(span)),
            ..note
        });
    }

    pub fn excerpt(&self, span: Span) -> Excerpt {
        self.excerpt_up_to(span, Self::CONTEXT)
    }

    /// At most `longest` characters are marked.
    pub fn excerpt_up_to(&self, span: Span, longest: usize) -> Excerpt {
        // An error at the end of the text is shown after its last word, not on an empty line.
        let start = self.text.floor_char_boundary(span.start.min(self.text.trim_end().len()));
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let end = self.text.floor_char_boundary(span.end.clamp(start, line_end));
        let before = &self.text[line_start..start];
        let column = before.chars().count() + 1;
        let before = match before.char_indices().rev().nth(Self::CONTEXT) {
            Some((at, _)) => format!("...{}", &before[at..]),
            None => before.trim_start().to_string(),
        };
        let marked = &self.text[start..end];
        let whole = marked.chars().nth(longest).is_none();
        let after = if whole { self.text[end..line_end].trim_end() } else { "" };
        Excerpt {
            file: self.name.to_string(),
            line: self.text[..start].matches('\n').count() + 1,
            column,
            end_column: column + marked.chars().count(),
            shown: [before, shorten(marked, longest), shorten(after, Self::CONTEXT)]
                .map(|part| printable(&part)),
        }
    }

    /// A function from byte offsets to places.
    pub fn places(&self) -> impl Fn(usize) -> Place {
        let starts: Vec<usize> =
            [0].into_iter().chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let bytes = self.text.bytes().enumerate();
        let continuations: Vec<usize> =
            bytes.filter(|(_, byte)| byte & 0xc0 == 0x80).map(|(at, _)| at).collect();
        move |offset| {
            let characters = |end: usize| end - continuations.partition_point(|&at| at < end);
            let line = starts.partition_point(|&start| start <= offset);
            Place { line, column: 1 + characters(offset) - characters(starts[line - 1]), offset }
        }
    }

    /// A function from byte offsets to line numbers.
    pub fn line_index(&self) -> impl Fn(usize) -> usize {
        let breaks: Vec<usize> = self.text.match_indices('\n').map(|(at, _)| at).collect();
        move |offset| breaks.partition_point(|&at| at < offset) + 1
    }
}

/// At most `length` characters of `text`, with dots where it was cut.
pub fn shorten(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((at, _)) => format!("{}...", &text[..at]),
        None => text.to_string(),
    }
}

/// "did you mean `x`?" for the candidate that `name` is most likely a typo of.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LONGEST: usize = 100;
    let lower = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|c| name.len() <= LONGEST && c.len().abs_diff(name.len()) <= 1 + name.len() / 3)
        .map(|c| (strsim::osa_distance(&lower, &c.to_lowercase()), c))
        .filter(|&(distance, _)| distance <= (name.len() + 1) / 3)
        .min()
        .map(|(_, closest)| format!("did you mean `{closest}`?"))
}

/// The help for a `name` that is not among the `inputs`.
pub fn help_with_input(name: &str, inputs: &[String]) -> String {
    suggestion(name, inputs.iter().map(String::as_str))
        .unwrap_or_else(|| format!("the inputs are {}", name_list(inputs)))
}

/// Names in backquotes for a message; a long list is cut.
pub fn name_list<S: AsRef<str>>(names: &[S]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> =
        names.iter().take(SHOWN).map(|n| format!("`{}`", shorten(n.as_ref(), 60))).collect();
    match names.len() {
        0 => "none".to_string(),
        n if n > SHOWN => format!("{} and {} more", shown.join(", "), n - SHOWN),
        _ => shown.join(", "),
    }
}
