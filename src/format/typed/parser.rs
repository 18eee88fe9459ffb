//! The parser for typed expressions and for types.

use super::lexer::tokens;
pub use super::lexer::{token, Class, Token};
use super::syntax::{At, Base, Expression, Infix, Name, Node, Parameter, Steps, Syntax, TypeName};
use crate::error::{Error, Result};
use crate::format::text::{too_deep, Cursor};
use crate::limits::{self, deeper};
use crate::logic::number::LARGEST;
use rustc_hash::FxHashSet;

/// Levels of precedence, loosest first. They are Spectra's, with those of LTL in between.
const IMPLIES: u8 = 0;
const IFF: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const UNTIL: u8 = 4;
const COMPARISON: u8 = 5;
const MODULO: u8 = 6;
const SUM: u8 = 7;
const PRODUCT: u8 = 8;
const SINCE: u8 = 9;
const PRIMARY: u8 = 10;

pub struct Parser<'a> {
    pub syntax: &'a mut Syntax,
    text: usize,
    tokens: Vec<Token>,
    next: usize,
    depth: usize,
    /// Whether all operators of LTL are taken. They then bind more loosely than comparisons.
    pub is_ltl: bool,
    /// The names of the real numbers, if the text is FRET's.
    reals: Option<&'a FxHashSet<&'a str>>,
    /// Where the last real number so far starts.
    last_real: Option<usize>,
}

/// Adds a text that is one expression of LTL.
pub fn formula(syntax: &mut Syntax, name: String, text: String) -> Result<Expression> {
    whole_formula(Parser::new(syntax, name, text)?)
}

/// As [`formula`], with FRET's arithmetic: `mod` binds as `*` does, and `/` would not round on `reals`.
pub fn fret_formula(
    syntax: &mut Syntax,
    name: String,
    text: String,
    reals: &FxHashSet<&str>,
) -> Result<Expression> {
    whole_formula(Parser { reals: Some(reals), ..Parser::new(syntax, name, text)? })
}

fn whole_formula(mut parser: Parser<'_>) -> Result<Expression> {
    parser.is_ltl = true;
    let formula = parser.expression()?;
    parser.eat(";");
    if parser.peek(0).class == Class::End {
        Ok(formula)
    } else {
        Err(parser.expected("an operator or the end of the formula"))
    }
}

impl<'a> Parser<'a> {
    pub fn new(syntax: &'a mut Syntax, name: String, text: String) -> Result<Self> {
        syntax.texts.push((name, text));
        let text = syntax.texts.len() - 1;
        Ok(Parser {
            tokens: tokens(syntax.source(text))?,
            syntax,
            text,
            next: 0,
            depth: 0,
            is_ltl: false,
            reals: None,
            last_real: None,
        })
    }

    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    /// The word or symbol that is some tokens ahead.
    pub fn word(&self, ahead: usize) -> &str {
        if self.peek(ahead).class == Class::String {
            ""
        } else {
            &self.peek(ahead).text
        }
    }

    pub fn take(&mut self) -> Name {
        let Token { text, span, .. } = self.peek(0).clone();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        Name { text, at: At { text: self.text, span } }
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_there = self.word(0) == word;
        self.next += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{word}`")))
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        Cursor::new(self.syntax.source(self.text)).expected(self.peek(0).span.clone(), what)
    }

    pub fn name(&mut self) -> Result<Name> {
        if self.peek(0).class == Class::Word {
            Ok(self.take())
        } else {
            Err(self.expected("a name"))
        }
    }

    pub fn start(&self) -> usize {
        self.peek(0).span.start
    }

    /// From `start` to the end of what has been read.
    pub fn since(&self, start: usize) -> At {
        At {
            text: self.text,
            span: start..self.tokens[self.next.saturating_sub(1)].span.end.max(start),
        }
    }

    fn add(&mut self, node: Node, start: usize) -> Expression {
        let at = self.since(start);
        self.syntax.add(node, at)
    }

    /// Items with commas between them, and then `closer`.
    pub fn list<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads something that may stand within its own kind.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(too_deep(
                self.syntax.source(self.text),
                self.peek(0).span.clone(),
                limits::NESTING,
            ));
        }
        let result = deeper(|| read(self));
        self.depth -= 1;
        result
    }

    pub fn expression(&mut self) -> Result<Expression> {
        self.at_level(IMPLIES)
    }

    /// An expression of arithmetic.
    pub fn number(&mut self) -> Result<Expression> {
        self.at_level(MODULO)
    }

    fn infix(&self, ahead: usize) -> Option<(Infix, u8)> {
        let since = if self.is_ltl { UNTIL } else { SINCE };
        Some(match (self.word(ahead), self.is_ltl) {
            ("->" | "implies", _) => (Infix::Implies, IMPLIES),
            ("<->" | "iff", _) => (Infix::Iff, IFF),
            ("|" | "or", _) => (Infix::Or, OR),
            ("xor", _) => (Infix::Xor, OR),
            ("&" | "and", _) => (Infix::And, AND),
            ("=", _) => (Infix::Equal, COMPARISON),
            ("!=", _) => (Infix::Unequal, COMPARISON),
            ("<", _) => (Infix::Less, COMPARISON),
            ("<=", _) => (Infix::AtMost, COMPARISON),
            (">", _) => (Infix::Greater, COMPARISON),
            (">=", _) => (Infix::AtLeast, COMPARISON),
            ("mod" | "%", _) if self.reals.is_some() => (Infix::Modulo, PRODUCT),
            ("mod" | "%", _) => (Infix::Modulo, MODULO),
            ("+", _) => (Infix::Plus, SUM),
            ("-", _) => (Infix::Minus, SUM),
            ("*", _) => (Infix::Times, PRODUCT),
            ("/", _) => (Infix::Divided, PRODUCT),
            ("S" | "SINCE", _) => (Infix::Since, since),
            ("TRIGGERED", _) | ("T", false) => (Infix::WeakSince, since),
            ("T", true) => (Infix::Triggered, UNTIL),
            ("U", true) => (Infix::Until, UNTIL),
            ("W", true) => (Infix::WeakUntil, UNTIL),
            ("R" | "V", true) => (Infix::Release, UNTIL),
            ("M", true) => (Infix::StrongRelease, UNTIL),
            _ => return None,
        })
    }

    /// An expression whose operators are all of `level` or tighter.
    fn at_level(&mut self, level: u8) -> Result<Expression> {
        self.nested(|this| {
            let (start, mut left) = (this.start(), this.operand()?);
            loop {
                let is_negated = this.word(0) == "not";
                if level <= COMPARISON && this.word(usize::from(is_negated)) == "in" {
                    this.next += 1 + usize::from(is_negated);
                    this.expect("{")?;
                    let ranges = this.list("}", Self::range)?;
                    left = this.add(Node::Among(left, ranges), start);
                    left = if is_negated { this.add(Node::Not(left), start) } else { left };
                } else if let Some((infix, own)) = this.infix(0).filter(|found| found.1 >= level) {
                    let operator = this.take();
                    if this.word(0) == "[" {
                        return Err(this.syntax.error(
                            &operator.at,
                            format!("`{}` with bounds is not supported", operator.text),
                        ));
                    }
                    let right = this.at_level(own + u8::from(own != IMPLIES && own != UNTIL))?;
                    if infix == Infix::Divided && this.last_real >= Some(start) {
                        return Err(this
                            .syntax
                            .error(&operator.at, "`/` on real numbers is not supported")
                            .help("multiply instead, as in `0.5 * x` for `x / 2.0`"));
                    }
                    left = this.add(Node::Infix(infix, left, right), start);
                } else {
                    return Ok(left);
                }
            }
        })
    }

    fn range(&mut self) -> Result<[Expression; 2]> {
        let first = self.at_level(PRIMARY)?;
        Ok([first, if self.eat("-") || self.eat("..") { self.at_level(PRIMARY)? } else { first }])
    }

    /// The operators that the word here stands for, if an operand follows. Otherwise it is a name.
    fn prefixes(&self) -> Option<String> {
        let letters = match self.word(0) {
            "PREV" => "Y",
            "ONCE" => "O",
            "HISTORICALLY" => "H",
            word @ ("Y" | "O" | "H") => word,
            word @ ("Z" | "X" | "F" | "G" | "GF" | "FG" | "XX" | "XF" | "XG") if self.is_ltl => {
                word
            }
            _ => return None,
        };
        let closes =
            |ahead: &usize| self.word(*ahead) == "]" || self.peek(*ahead).class == Class::End;
        let operand = if self.word(1) == "[" { (1..).find(closes)? + 1 } else { 1 };
        let starts = |ahead: usize| {
            matches!(self.peek(ahead).class, Class::Word | Class::Number)
                || matches!(self.word(ahead), "(" | "!")
        };
        // In `Y M & a`, `M` is no operator, since it would lack its second operand.
        let is_infix = self.infix(operand).is_some()
            && (starts(operand + 1) || matches!(self.word(operand + 1), "-" | "["));
        (starts(operand) && !is_infix && self.word(operand) != "in").then(|| letters.to_string())
    }

    fn steps(&mut self) -> Result<Option<Steps>> {
        if !self.eat("[") {
            return Ok(None);
        }
        let first = self.number()?;
        let last = match self.eat(":") || self.eat(",") || self.eat("..") {
            false => Some(first),
            true if self.word(0) == "]" => None,
            true => Some(self.number()?),
        };
        self.expect("]").map(|()| Some((first, last)))
    }

    fn operand(&mut self) -> Result<Expression> {
        let (start, level) = (self.start(), if self.is_ltl { COMPARISON } else { PRIMARY });
        if let Some(letters) = self.prefixes() {
            self.take();
            let (mut steps, operand) = (self.steps()?, self.at_level(level)?);
            return Ok(letters.chars().rev().fold(operand, |inner, letter| {
                self.add(Node::Temporal(letter, steps.take(), inner), start)
            }));
        }
        let node = match self.word(0) {
            "!" | "not" => self.take_and(|this| this.at_level(level)).map(Node::Not)?,
            "-" => self.take_and(|this| this.at_level(PRIMARY)).map(Node::Negated)?,
            "{" => self.take_and(|this| this.list("}", Self::expression)).map(Node::List)?,
            "forall" | "exists" if self.word(2) == "in" => {
                let (is_universal, name) = (self.take().text == "forall", self.name()?);
                let kind = self.take_and(Self::type_name)?;
                self.expect(".")?;
                Node::Quantified {
                    is_universal,
                    bound: Parameter { name, kind },
                    body: self.expression()?,
                }
            }
            _ => return self.selection(),
        };
        Ok(self.add(node, start))
    }

    fn take_and<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.take();
        read(self)
    }

    /// An atom with any indices and members after it.
    fn selection(&mut self) -> Result<Expression> {
        let (start, mut whole) = (self.start(), self.atom()?);
        loop {
            let node = if self.eat("[") {
                let index = self.expression()?;
                self.expect("]").map(|()| Node::Index(whole, index))?
            } else if self.eat(".") {
                Node::Member(whole, self.name()?.text)
            } else {
                return Ok(whole);
            };
            whole = self.add(node, start);
        }
    }

    fn atom(&mut self) -> Result<Expression> {
        let (start, word) = (self.start(), self.word(0));
        let is_real = |reals: &FxHashSet<&str>| {
            reals.contains(word)
                || word.contains('.')
                || word.ends_with("Real") && self.word(1) == "("
        };
        if self.reals.is_some_and(is_real) {
            self.last_real = Some(start);
        }
        let node = match (self.peek(0).class, self.word(0)) {
            (_, "(") => {
                let inner = self.take_and(Self::expression)?;
                return if self.eat(")") {
                    Ok(inner)
                } else {
                    Err(self.expected("an operator or `)`"))
                };
            }
            (_, "true" | "TRUE" | "false" | "FALSE") => {
                Node::Boolean(self.take().text.len() == "true".len())
            }
            (Class::Number, _) => {
                let Name { text, at } = self.take();
                let (whole, decimals) = text
                    .split_once('.')
                    .map_or((&*text, ""), |(whole, rest)| (whole, rest.trim_end_matches('0')));
                let parts = format!("{whole}{decimals}")
                    .parse()
                    .ok()
                    .zip(10i128.checked_pow(decimals.len() as u32));
                let parts =
                    parts.filter(|&(above, below): &(i128, i128)| above.max(below) <= LARGEST);
                parts
                    .map(|(above, below)| Node::Number(above, below))
                    .ok_or_else(|| self.syntax.error(&at, "this number has too many digits"))?
            }
            (Class::Word, _) => match (self.take().text, self.eat("(")) {
                (name, true) => Node::Call(name, self.list(")", Self::expression)?),
                (name, false) => Node::Name(name),
            },
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.add(node, start))
    }

    pub fn type_name(&mut self) -> Result<TypeName> {
        let start = self.start();
        let base = if self.eat("boolean") {
            Base::Boolean
        } else if self.eat("Int") {
            self.expect("(")?;
            let low = self.number()?;
            let high = self.expect("..").and_then(|()| self.number())?;
            self.expect(")").map(|()| Base::Range(low, high))?
        } else if self.eat("{") {
            let value = |this: &mut Self| {
                if this.peek(0).class == Class::Number {
                    Ok(this.take())
                } else {
                    this.name()
                }
            };
            let names: Vec<String> =
                self.list("}", value)?.into_iter().map(|name| name.text).collect();
            self.syntax.constants.extend(names.iter().cloned());
            Base::Enumeration(names)
        } else {
            Base::Named(self.name().map_err(|_| self.expected("a type"))?.text)
        };
        Ok(TypeName { base, lengths: self.lengths()?, at: self.since(start) })
    }

    pub fn lengths(&mut self) -> Result<Vec<Expression>> {
        let mut lengths = Vec::new();
        while self.eat("[") {
            lengths.push(self.number()?);
            self.expect("]")?;
        }
        Ok(lengths)
    }

    pub fn parameter(&mut self) -> Result<Parameter> {
        Ok(Parameter { kind: self.type_name()?, name: self.name()? })
    }
}
