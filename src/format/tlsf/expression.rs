//! TLSF expressions. Unlike in Spot, `U`, `W` and `R` bind more loosely than `&&`, `||` and `->`.

use super::lexer::{self, Token};
use super::syntax::{Binary, Expression, Id, Kind, Unary};
use super::tokens::{Enclosure, Parser};
use crate::error::Result;
use crate::format::text::too_deep;
use crate::limits::{self, deeper};

const LOGIC_PREFIX: u8 = 8;
const SET_PREFIX: u8 = 14;
const NUMBER_PREFIX: u8 = 18;

/// An infix operator, its level from loose to tight, and whether it groups to the right.
fn infix(spelling: &str) -> Option<(Binary, u8, bool)> {
    use Binary::*;
    Some(match spelling {
        "~" => (Matches, 1, false),
        "R" => (Release, 2, false),
        "U" => (Until, 3, true),
        "W" => (WeakUntil, 4, true),
        "->" | "IMPLIES" => (Implies, 5, true),
        "<->" | "EQUIV" => (Iff, 5, true),
        "||" | "|" | "OR" => (Or, 6, false),
        "&&" | "&" | "AND" => (And, 7, false),
        "<-" | "IN" | "ELEM" => (In, 9, false),
        "==" | "EQ" => (Equal, 10, false),
        "!=" | "/=" | "NEQ" => (Unequal, 10, false),
        "<" | "LE" => (Less, 10, false),
        "<=" | "LEQ" => (AtMost, 10, false),
        ">" | "GE" => (Greater, 10, false),
        ">=" | "GEQ" => (AtLeast, 10, false),
        "(+)" | "CUP" => (Unite, 11, false),
        "(*)" | "CAP" => (Intersect, 12, false),
        "(-)" | "(\\)" | "SETMINUS" => (Without, 13, true),
        "+" | "PLUS" => (Plus, 15, false),
        "-" | "MINUS" => (Minus, 15, false),
        "/" | "DIV" => (Divide, 16, true),
        "%" | "MOD" => (Modulo, 16, true),
        "*" | "MUL" => (Times, 17, false),
        _ => return None,
    })
}

fn prefix(spelling: &str) -> Option<(Unary, u8)> {
    Some(match spelling {
        "!" | "NOT" => (Unary::Not, LOGIC_PREFIX),
        "X" => (Unary::Next, LOGIC_PREFIX),
        "F" => (Unary::Finally, LOGIC_PREFIX),
        "G" => (Unary::Globally, LOGIC_PREFIX),
        "-" => (Unary::Negate, NUMBER_PREFIX),
        "SIZE" => (Unary::Size, NUMBER_PREFIX),
        "SIZEOF" => (Unary::SizeOf, NUMBER_PREFIX),
        "MIN" => (Unary::Min, NUMBER_PREFIX),
        "MAX" => (Unary::Max, NUMBER_PREFIX),
        _ => return None,
    })
}

/// An operator that takes binders in square brackets.
fn big(spelling: &str) -> Option<(Binary, u8)> {
    Some(match spelling {
        "&&" | "&" | "AND" | "FORALL" => (Binary::And, LOGIC_PREFIX),
        "||" | "|" | "OR" | "EXISTS" => (Binary::Or, LOGIC_PREFIX),
        "(+)" | "CUP" => (Binary::Unite, SET_PREFIX),
        "(*)" | "CAP" => (Binary::Intersect, SET_PREFIX),
        "+" | "SUM" => (Binary::Plus, NUMBER_PREFIX),
        "*" | "PROD" => (Binary::Times, NUMBER_PREFIX),
        _ => return None,
    })
}

pub fn is_reserved(word: &str) -> bool {
    let comparison = matches!(word, "EQ" | "NEQ" | "LE" | "LEQ" | "GE" | "GEQ" | "ELEM");
    infix(word).is_some() && !comparison
        || prefix(word).is_some()
        || matches!(word, "true" | "false" | "otherwise" | "_")
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Result<Id> {
        self.enclosed(Enclosure::Plain)
    }

    /// What a definition gives under one guard.
    pub fn case(&mut self) -> Result<Id> {
        self.enclosed(Enclosure::Case)
    }

    /// An expression that is all there is between two delimiters.
    fn enclosed(&mut self, enclosure: Enclosure) -> Result<Id> {
        let outside = std::mem::replace(&mut self.enclosure, enclosure);
        let inner = self.at_level(0);
        self.enclosure = outside;
        inner
    }

    /// Whether the next guard starts here, as `|s| > 0` and `(n > 0)` do after a case, which they could
    /// also continue.
    fn guard_follows(&mut self) -> bool {
        self.enclosure == Enclosure::Case
            && self.span.start > self.previous.end
            && self.looks_like(|ahead| ahead.expression().and_then(|_| ahead.expect(":")))
    }

    /// The infix operator here, without taking it.
    fn infix(&mut self) -> Option<(Binary, u8, bool)> {
        let ends =
            self.spelling() == "|" && (self.enclosure == Enclosure::Bars || self.guard_follows());
        match self.spelling() {
            // These two are names as well, and so may start a guard.
            "S" if !self.guard_follows() => Some((Binary::Since, 3, true)),
            "T" if !self.guard_follows() => Some((Binary::Triggered, 2, false)),
            spelling => infix(spelling).filter(|_| !ends),
        }
    }

    /// The prefix operator of the past here, without taking it. A letter that is declared anywhere in the
    /// file is a name, and so is one with no operand.
    fn past(&mut self) -> Result<Option<(Unary, u8)>> {
        let word @ ("Y" | "Z" | "O" | "H") = self.spelling() else { return Ok(None) };
        let mut ahead = self.cursor;
        let has_operand = match lexer::next(&mut ahead)?.0 {
            Token::Word(next @ ("S" | "T")) => self.is_declared(next),
            Token::Word(next) | Token::Symbol(next) if big(next).is_some() => {
                ahead.rest().trim_start().starts_with('[')
            }
            Token::Word(next) => infix(next).is_none() || self.names.contains(next),
            next => matches!(next, Token::Symbol("(" | "[" | "!")),
        };
        let operator = Unary::Past(char::from(word.as_bytes()[0]));
        Ok((has_operand && !self.is_declared(word)).then_some((operator, LOGIC_PREFIX)))
    }

    /// Whether the expression just read has a Boolean operator on top, and no brackets around it.
    fn is_bare_boolean(&self, id: Id) -> bool {
        let Expression { kind, span } = &self.file.expressions[id];
        matches!(kind, Kind::Chain(..) | Kind::Binary(Binary::Implies | Binary::Iff, ..))
            && span.end == self.previous.end
    }

    fn push(&mut self, kind: Kind<'a>, start: usize) -> Result<Id> {
        self.file.expressions.push(Expression { kind, span: start..self.previous.end });
        if self.file.expressions.len().is_multiple_of(4096) {
            self.budget.poll()?;
        }
        Ok(self.file.expressions.len() - 1)
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(too_deep(self.cursor.source, self.span.clone(), limits::NESTING));
        }
        Ok(())
    }

    /// An expression whose operators are all of `level` or tighter.
    fn at_level(&mut self, level: u8) -> Result<Id> {
        let (start, depth) = (self.span.start, self.depth);
        self.descend()?;
        let mut left = deeper(|| self.operand())?;
        while let Some((operator, own, to_the_right)) =
            self.infix().filter(|entry| entry.1 >= level)
        {
            let (mut operands, at, left_is_bare) =
                (vec![left], self.span.start, self.is_bare_boolean(left));
            let chains = matches!(operator, Binary::And | Binary::Or);
            while operands.len() == 1
                || chains && self.infix().is_some_and(|next| next.0 == operator)
            {
                self.file.has_single_operators |= matches!(self.spelling(), "&" | "|");
                self.advance()?;
                operands.push(deeper(|| self.at_level(own + u8::from(!to_the_right)))?);
            }
            if matches!(
                operator,
                Binary::Until
                    | Binary::WeakUntil
                    | Binary::Release
                    | Binary::Since
                    | Binary::Triggered
            ) && (left_is_bare || self.is_bare_boolean(operands[1]))
            {
                self.file.loose_temporal.get_or_insert(at);
            }
            let right = &self.file.expressions[operands[1]].kind;
            if operator == Binary::Implies
                && matches!(right, Kind::Binary(Binary::Iff, ..))
                && self.is_bare_boolean(operands[1])
            {
                self.file.implied_equivalence.get_or_insert(start..self.previous.end);
            }
            left = self.push(
                if chains {
                    Kind::Chain(operator, operands)
                } else {
                    Kind::Binary(operator, left, operands[1])
                },
                start,
            )?;
            self.descend()?;
        }
        self.depth = depth;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Id> {
        let (token, span, spelling) = (self.token.clone(), self.span.clone(), self.spelling());
        let has_brackets =
            self.cursor.rest().trim_start().starts_with('[') && !self.names.contains(spelling);
        let kind = if let Some((operator, level)) = big(spelling).filter(|_| has_brackets) {
            self.advance()?;
            self.expect("[")?;
            Kind::Big(operator, self.separated("]", Self::expression)?, self.at_level(level)?)
        } else if let Some((operator, level)) = self.past()?.or(prefix(spelling)) {
            self.advance()?;
            match self.steps(operator)? {
                Some((from, to)) => Kind::Window(operator, from, to, self.at_level(level)?),
                None => Kind::Unary(operator, self.at_level(level)?),
            }
        } else {
            let starts_term = matches!(token, Token::Digits(_) | Token::Symbol("(" | "{" | "|"));
            if !starts_term
                && (!matches!(token, Token::Word(_))
                    || infix(spelling).is_some() && !self.names.contains(spelling))
            {
                return Err(self.expected("an expression"));
            }
            self.advance()?;
            match token {
                Token::Symbol("(") => return self.closed_by(")"),
                Token::Symbol("|") => {
                    let set = self.enclosed(Enclosure::Bars)?;
                    self.expect("|").map(|()| Kind::Unary(Unary::Size, set))?
                }
                Token::Symbol(_) => self.set()?,
                Token::Digits(digits) => Kind::Number(digits.parse().map_err(|_| {
                    self.cursor.source.error(span.clone(), "this number is too large")
                })?),
                _ => self.word(spelling, span.start)?,
            }
        };
        self.push(kind, span.start)
    }

    fn closed_by(&mut self, closer: &str) -> Result<Id> {
        let inner = self.expression()?;
        self.expect(closer).map(|()| inner)
    }

    /// The steps after a temporal operator. On infinite words `!` for "strong" changes nothing.
    fn steps(&mut self, operator: Unary) -> Result<Option<(Id, Id)>> {
        if !matches!(operator, Unary::Next | Unary::Finally | Unary::Globally | Unary::Past(_))
            || !self.eat("[")?
            || self.eat("!")? && self.eat("]")?
        {
            return Ok(None);
        }
        let from = self.expression()?;
        let to = if matches!(operator, Unary::Next | Unary::Past('Y' | 'Z')) {
            from
        } else {
            self.expect(":").and_then(|()| self.expression())?
        };
        self.eat("!")?;
        self.expect("]").map(|()| Some((from, to)))
    }

    fn set(&mut self) -> Result<Kind<'a>> {
        let mut members = Vec::new();
        while !self.eat("}")? {
            if !members.is_empty() {
                self.expect(",")?;
            }
            members.push(self.expression()?);
            if members.len() == 2 && self.eat("..")? {
                return Ok(Kind::Range(members[0], members[1], self.closed_by("}")?));
            }
        }
        Ok(Kind::Set(members))
    }

    fn word(&mut self, word: &'a str, start: usize) -> Result<Kind<'a>> {
        Ok(match word {
            "true" | "false" => Kind::Truth(word == "true"),
            "_" => Kind::Wildcard,
            "otherwise" => Kind::Otherwise,
            _ if self.spelling() == "(" && !self.guard_follows() => {
                self.advance()?;
                Kind::Call(word, self.separated(")", Self::expression)?)
            }
            _ if self.spelling() == "[" => {
                let bus = self.push(Kind::Name(word), start)?;
                self.advance()?;
                Kind::Index(bus, self.closed_by("]")?)
            }
            _ => Kind::Name(word),
        })
    }
}
