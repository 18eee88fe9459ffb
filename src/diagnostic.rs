//! What Riata tells a user about their input: errors, warnings and notes, each with its place and advice.

use rustc_hash::FxHashSet;
use std::fmt;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// There is no result.
    Error,
    /// There is a result, but it is not all that was asked for.
    Warning,
    /// Something had to be inferred, or may not mean what its author thinks.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        })
    }
}

/// A message about the input. It displays as a compiler's does, with the marked line and the advice.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The cause alone.
    pub message: String,
    /// The text that it is about, if it is about any.
    pub span: Option<Excerpt>,
    /// What to do.
    pub help: Option<String>,
}

/// A marked stretch of a file, up to the end of its first line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// What messages call the file.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// The first character that is marked, counted from 1.
    pub column: usize,
    /// The first character after those.
    pub end_column: usize,
    /// What is shown of the line: before the mark, under it, and after it.
    pub(crate) shown: [String; 3],
}

impl Diagnostic {
    /// A diagnostic without a place or advice.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic { severity, message: message.into(), span: None, help: None }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// All but the severity.
    pub(crate) fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))?;
        if let Some(Excerpt { file, line, column, shown: [before, marked, after], .. }) = &self.span
        {
            write!(f, "\n --> {}:{line}:{column}", printable(file))?;
            write!(f, "\n  {before}{marked}{after}")?;
            let indent = " ".repeat(before.chars().count());
            write!(f, "\n  {indent}{}", "^".repeat(marked.chars().count().max(1)))?;
        }
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {}", printable(help)))
    }

    /// The whole of it as one sentence, for where only a string will do.
    pub(crate) fn sentence(&self) -> String {
        let line = self.span.as_ref().map_or(String::new(), |span| format!("line {}: ", span.line));
        let help = self.help.as_ref().map_or(String::new(), |help| format!("; {help}"));
        printable(&format!("{line}{}{help}", self.message))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        self.describe(f)
    }
}

/// A plain sentence is a note.
impl From<String> for Diagnostic {
    fn from(message: String) -> Self {
        Diagnostic::new(Severity::Note, message)
    }
}

/// The diagnostics of a reading that went on: each once, and no more than a person would read.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    diagnostics: Vec<Diagnostic>,
    sentences: Vec<String>,
    messages: FxHashSet<String>,
}

impl Notes {
    /// Past this many, they are only counted.
    const MOST: usize = 12;

    pub fn push(&mut self, note: impl Into<Diagnostic>) {
        let mut note = note.into();
        if !self.messages.insert(note.message.clone()) {
            return;
        }
        if self.messages.len() > Self::MOST + 1 {
            note = format!("{} more notes are left out", self.messages.len() - Self::MOST).into();
            self.diagnostics.truncate(Self::MOST);
            self.sentences.truncate(Self::MOST);
        }
        self.sentences.push(note.sentence());
        self.diagnostics.push(note);
    }

    /// Whether a further one could be shown, and so is worth finding the place of.
    pub fn wants(&self, message: &str) -> bool {
        self.messages.len() <= Self::MOST && !self.messages.contains(message)
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn sentences(&self) -> &[String] {
        &self.sentences
    }
}

impl<T: Into<Diagnostic>> Extend<T> for Notes {
    fn extend<I: IntoIterator<Item = T>>(&mut self, notes: I) {
        notes.into_iter().for_each(|note| self.push(note));
    }
}

/// `text` without the control characters that could steer a terminal or break a line.
pub fn printable(text: &str) -> String {
    let replacement = |c: char| if c.is_whitespace() { ' ' } else { char::REPLACEMENT_CHARACTER };
    text.chars().map(|c| if c.is_control() { replacement(c) } else { c }).collect()
}
