//! The terms that HOA's header and body share: numbers, states, labels and acceptance conditions.

use crate::automata::acceptance::{Acceptance, Set};
use crate::error::{shorten, Error, Result, Span};
use crate::format::text::{too_deep, Cursor};
use crate::limits::{self, deeper};
use crate::logic::aig::{Aig, Lit};
use crate::logic::bits::Bits;
use crate::logic::table::Table;

use rustc_hash::FxHashMap;

/// Acceptance conditions are walked recursively, so they may nest less than labels.
const ACCEPTANCE_NESTING: usize = 2 * limits::ACCEPTANCE_SETS;

pub struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub labels: Aig,
    pub aliases: FxHashMap<&'a str, Lit>,
    /// The highest proposition that a label or `controllable-AP` names.
    highest: Option<(usize, Span)>,
    /// States get dense numbers, so that a huge claim in the header costs nothing.
    numbers: Table<usize>,
    pub states: Vec<(usize, Span)>,
    pub state_count: usize,
    pub mark_count: usize,
    depth: usize,
}

pub fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')
}

impl<'a> Parser<'a> {
    pub fn new(cursor: Cursor<'a>) -> Self {
        let (labels, aliases, numbers, states) = Default::default();
        Parser {
            cursor,
            labels,
            aliases,
            highest: None,
            numbers,
            states,
            state_count: limits::HOA_STATES,
            mark_count: 0,
            depth: 0,
        }
    }

    pub fn skip(&mut self) -> Result<usize> {
        self.cursor.skip_blanks(&[]).map(|()| self.cursor.at)
    }

    pub fn eat(&mut self, text: &str) -> Result<bool> {
        self.skip().map(|_| self.cursor.eat(text))
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let (at, word) = (self.cursor.at, self.cursor.clone().take_while(is_word_char));
        match self.cursor.peek() {
            Some(c) if !c.is_ascii() => self.cursor.stray(),
            next => {
                self.cursor.expected(at..at + word.len().max(next.map_or(0, char::len_utf8)), what)
            }
        }
    }

    pub fn at_number(&mut self) -> Result<bool> {
        self.skip().map(|_| self.cursor.peek().is_some_and(|c| c.is_ascii_digit()))
    }

    /// A number below `end`. `complaint` makes the message for one that is not.
    pub fn number(
        &mut self,
        end: usize,
        complaint: impl Fn(&str) -> String,
    ) -> Result<(usize, Span)> {
        if !self.at_number()? {
            return Err(self.expected("a number"));
        }
        let (start, digits) = (self.cursor.at, self.cursor.take_while(|c| c.is_ascii_digit()));
        let span = start..self.cursor.at;
        match digits.parse() {
            Ok(number) if number < end => Ok((number, span)),
            _ => Err(self.cursor.source.error(span, complaint(&shorten(digits, 30)))),
        }
    }

    pub fn count(&mut self, limit: usize, things: &str) -> Result<(usize, Span)> {
        self.number(limit + 1, |claim| {
            format!("{claim} {things} are more than the limit of {limit}")
        })
    }

    pub fn string(&mut self) -> Result<Option<(String, Span)>> {
        let start = self.skip()?;
        Ok(self.cursor.string()?.map(|text| (text, start..self.cursor.at)))
    }

    pub fn proposition(&mut self, role: &'static str) -> Result<usize> {
        let (number, span) =
            self.number(limits::SIGNALS, |number| format!("{role} {number} is out of range"))?;
        if self.highest.as_ref().is_none_or(|highest| number > highest.0) {
            self.highest = Some((number, span));
        }
        Ok(number)
    }

    pub fn check_propositions(&self, count: usize) -> Result<()> {
        let Some((number, span)) = self.highest.clone().filter(|highest| highest.0 >= count) else {
            return Ok(());
        };
        let line = self.cursor.source.text[..span.start].rsplit('\n').next().unwrap_or("");
        let role = if line.contains("controllable-AP") {
            "`controllable-AP` index"
        } else {
            "proposition"
        };
        let error = self.cursor.source.error(span, format!("{role} {number} is out of range"));
        Err(error.help(format!("`AP` declares {count} propositions, and they are numbered from 0")))
    }

    pub fn state_number(&mut self) -> Result<(usize, Span)> {
        let count = self.state_count;
        let (number, span) = self
            .number(count, |number| format!("state {number} is out of range: there are {count}"))?;
        let state = self.numbers.add(number);
        self.states.resize(self.numbers.len(), (number, span.clone()));
        Ok((state, span))
    }

    pub fn conjunction(&mut self) -> Result<Vec<usize>> {
        let mut states = vec![self.state_number()?.0];
        while self.eat("&")? {
            states.push(self.state_number()?.0);
        }
        Ok(states)
    }

    fn mark(&mut self) -> Result<usize> {
        let count = self.mark_count;
        Ok(self
            .number(count, |mark| {
                format!("acceptance set {mark} is out of range: there are {count}")
            })?
            .0)
    }

    pub fn marks(&mut self) -> Result<Bits> {
        let mut marks = Bits::default();
        if self.eat("{")? {
            while !self.eat("}")? {
                marks.set(self.mark()?, true);
            }
        }
        Ok(marks)
    }

    fn nested<T>(&mut self, limit: usize, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limit {
            return Err(too_deep(self.cursor.source, self.cursor.at..self.cursor.at + 1, limit));
        }
        self.depth += 1;
        let result = deeper(|| inner(self));
        self.depth -= 1;
        result
    }

    pub fn acceptance(&mut self, conjunction: bool) -> Result<Acceptance> {
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(if conjunction { "&" } else { "|" })? {
            parts.push(if conjunction { self.acceptance_atom()? } else { self.acceptance(true)? });
        }
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ if conjunction => Acceptance::And(parts),
            _ => Acceptance::Or(parts),
        })
    }

    fn acceptance_atom(&mut self) -> Result<Acceptance> {
        for (word, kind) in
            [("Inf", Acceptance::Inf as fn(Set) -> Acceptance), ("Fin", Acceptance::Fin)]
        {
            if self.eat(word)? {
                self.expect("(")?;
                let set = Set { inside: !self.eat("!")?, mark: self.mark()? };
                return self.expect(")").map(|()| kind(set));
            }
        }
        if self.eat("(")? {
            let inner = self.nested(ACCEPTANCE_NESTING, |parser| parser.acceptance(false))?;
            return self.expect(")").map(|()| inner);
        }
        self.truth()?
            .map(Acceptance::Constant)
            .ok_or_else(|| self.expected("`Inf`, `Fin`, `t` or `f`"))
    }

    fn truth(&mut self) -> Result<Option<bool>> {
        Ok(if self.eat("t")? { Some(true) } else { self.eat("f")?.then_some(false) })
    }

    pub fn label(&mut self) -> Result<Lit> {
        let (mut products, mut factors) = (Vec::new(), Vec::new());
        loop {
            factors.push(self.label_atom()?);
            if !self.eat("&")? {
                // As a chain of gates, a label on hundreds of outputs would make a quadratic number of BDD nodes.
                products.push(!self.labels.balanced_all(&std::mem::take(&mut factors)));
                if !self.eat("|")? {
                    return Ok(!self.labels.balanced_all(&products));
                }
            }
        }
    }

    fn label_atom(&mut self) -> Result<Lit> {
        if self.at_number()? {
            let number = self.proposition("proposition")?;
            self.labels.fresh((number + 1).saturating_sub(self.labels.variables().len()));
            Ok(self.labels.variables()[number])
        } else if self.eat("!")? {
            Ok(!self.nested(limits::NESTING, Self::label_atom)?)
        } else if self.eat("(")? {
            let inner = self.nested(limits::NESTING, Self::label)?;
            self.expect(")").map(|()| inner)
        } else if self.eat("@")? {
            let (start, alias) = (self.cursor.at - 1, self.cursor.take_while(is_word_char));
            let unknown = || {
                self.cursor
                    .source
                    .error(start..self.cursor.at, format!("the alias `@{alias}` is not defined"))
            };
            self.aliases.get(alias).copied().ok_or_else(unknown)
        } else {
            self.truth()?
                .map(|value| Lit::TRUE.signed(value))
                .ok_or_else(|| self.expected("a label"))
        }
    }

    pub fn bracketed_label(&mut self) -> Result<Option<Lit>> {
        if !self.eat("[")? {
            return Ok(None);
        }
        let label = self.label()?;
        self.expect("]").map(|()| Some(label))
    }
}
