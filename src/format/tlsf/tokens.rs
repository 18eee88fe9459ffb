//! The parser's place among the tokens, which sections and expressions share.

use super::lexer::{self, Token};
use super::syntax::File;
use crate::budget::Budget;
use crate::error::{Error, Result, Source, Span};
use crate::format::text::Cursor;
use rustc_hash::FxHashSet;

/// What stands around the expression that is being read, where that decides how it may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Enclosure {
    Plain,
    /// A `|` would close `|set|`, and so is no disjunction.
    Bars,
    /// It is a case of a definition, which the next guard follows with nothing between.
    Case,
}

pub struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub token: Token<'a>,
    pub span: Span,
    /// The span of the token before this one.
    pub previous: Span,
    /// The end of the token before that.
    pub earlier_end: usize,
    pub file: File<'a>,
    /// The names introduced so far, which tells a signal `H` from the past operator.
    pub names: FxHashSet<&'a str>,
    /// The signals and definitions of the whole file, once they have been asked for.
    declared: Option<FxHashSet<&'a str>>,
    pub depth: usize,
    pub enclosure: Enclosure,
    pub budget: &'a Budget,
}

impl<'a> Parser<'a> {
    pub fn new(source: Source<'a>, budget: &'a Budget) -> Result<Self> {
        let (cursor, file, names) = (Cursor::new(source), File::default(), FxHashSet::default());
        let mut parser = Parser {
            cursor,
            token: Token::End,
            span: 0..0,
            previous: 0..0,
            earlier_end: 0,
            file,
            names,
            declared: None,
            depth: 0,
            enclosure: Enclosure::Plain,
            budget,
        };
        parser.advance().map(|()| parser)
    }

    pub fn advance(&mut self) -> Result<()> {
        let (token, span) = lexer::next(&mut self.cursor)?;
        self.earlier_end = self.previous.end;
        self.previous = std::mem::replace(&mut self.span, span);
        self.token = token;
        Ok(())
    }

    /// Whether a word has been introduced, or is a signal or a definition that comes later.
    pub fn is_declared(&mut self, word: &str) -> bool {
        let source = self.cursor.source;
        self.names.contains(word)
            || self.declared.get_or_insert_with(|| declared(source)).contains(word)
    }

    /// Whether `read` succeeds from here. Nothing is taken.
    pub fn looks_like(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> bool {
        let file = std::mem::take(&mut self.file);
        let place = (
            self.cursor,
            self.token.clone(),
            self.span.clone(),
            self.previous.clone(),
            self.earlier_end,
            self.depth,
        );
        let fits = read(self).is_ok();
        (self.cursor, self.token, self.span, self.previous, self.earlier_end, self.depth) = place;
        self.file = file;
        fits
    }

    /// The spelling of the current token, if it is a word or a symbol.
    pub fn spelling(&self) -> &'a str {
        match self.token {
            Token::Word(text) | Token::Symbol(text) => text,
            _ => "",
        }
    }

    pub fn eat(&mut self, spelling: &str) -> Result<bool> {
        let found = self.spelling() == spelling;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{symbol}`")))
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let error = self.cursor.expected(self.span.clone(), what);
        let before = &self.cursor.source.text[self.previous.clone()];
        match self.spelling() {
            "=" => error.help("the operator is written `==` in TLSF"),
            "^" | "xor" | "M" => error
                .help("TLSF has no such operator; its binary ones are &&, ||, ->, <->, U, W and R"),
            _ if before.len() > 1 && before.chars().all(|c| "FGX".contains(c)) => {
                error.help("in TLSF, temporal operators are separated by spaces, as in `G F`")
            }
            _ => error,
        }
    }

    /// Entries with commas between, up to `closer`.
    pub fn separated<T>(
        &mut self,
        closer: &str,
        mut entry: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut entries = Vec::new();
        while !self.eat(closer)? {
            entries.push(entry(self)?);
            if self.spelling() != closer && !self.eat(",")? {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(entries)
    }
}

/// The words that start an entry of a section that declares names, or follow its type.
fn declared(source: Source<'_>) -> FxHashSet<&str> {
    let (mut cursor, mut names) = (Cursor::new(source), FxHashSet::default());
    // The words before the braces that are open.
    let (mut previous, mut open) = (Token::End, Vec::new());
    while let Some((token, _)) = lexer::next(&mut cursor).ok().filter(|next| next.0 != Token::End) {
        match (&previous, &token, open.last().map_or("", String::as_str)) {
            (Token::Word(keyword), Token::Symbol("{"), _) => open.push(keyword.to_uppercase()),
            (_, Token::Symbol("{"), _) => open.push(String::new()),
            (_, Token::Symbol("}"), _) => drop(open.pop()),
            (Token::Symbol("{" | ";"), Token::Word(name), "DEFINITIONS" | "PARAMETERS")
            | (
                Token::Symbol("{" | ";") | Token::Word(_),
                Token::Word(name),
                "INPUTS" | "OUTPUTS",
            ) => _ = names.insert(*name),
            _ => {}
        }
        previous = token;
    }
    names
}
