//! The parser for formulas. What a word means depends on whether an operand or an operator is due,
//! so there is no separate lexer.

use super::operators::{prefix_shape, Binary, SYMBOLS, TEMPORAL_LETTERS, UNARY_LEVEL};
use super::{statements, steps};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{shorten, Error, Result, Span};
use crate::format::text::{admit_past, too_deep, typeset, Cursor};
use crate::format::{names, slips};
use crate::limits::{self, deeper};
use crate::logic::table::Table;
use crate::ltl::{Formula, Ltl, Op, Operands};
use crate::spec::tree::{Node, Shape, Statement, Tree};
use rustc_hash::FxHashSet;

/// A formula whose atoms number its names in order of first use.
#[derive(Default)]
pub struct Parsed {
    pub ltl: Ltl,
    pub names: Table<String>,
    /// The first use of each name.
    pub spans: Vec<Span>,
    /// Without its text.
    pub tree: Tree,
    /// For each node.
    pub formulas: Vec<Formula>,
    /// Readings that the author may not have meant.
    pub notes: Notes,
    /// For each name that only ever follows an operator's letter without a gap, such a word.
    pub glued: Vec<Option<Span>>,
}

/// What may follow a name to give it a value, and whether that is true.
const VALUES: [(&str, bool); 4] =
    [("=1", true), ("=0", false), ("\u{304}", false), ("\u{305}", false)];

struct Parser<'a> {
    cursor: Cursor<'a>,
    /// Names that are read whole, even where they start like an operator.
    declared: &'a FxHashSet<&'a str>,
    parsed: Parsed,
    depth: usize,
    operands: usize,
    /// What the operand just read was, if more than a name, and where it ends.
    read: Option<(Option<Shape>, usize)>,
    /// The nodes that are no operands yet.
    open: Vec<usize>,
    /// Where the formula just read ends.
    end: usize,
    budget: &'a Budget,
}

/// Reads from `cursor` to the end of its text: one formula, or in a whole file any statements.
pub fn parse<'a>(
    cursor: Cursor<'a>,
    is_file: bool,
    declared: &'a FxHashSet<&'a str>,
    budget: &'a Budget,
) -> Result<Parsed> {
    let (parsed, end) = (Parsed::default(), cursor.source.text.len());
    let mut parser = Parser {
        cursor,
        declared,
        parsed,
        depth: 0,
        operands: 0,
        read: None,
        open: Vec::new(),
        end: 0,
        budget,
    };
    let mut units = vec![Vec::new()];
    while parser.skip()? < end || units.iter().all(Vec::is_empty) {
        if is_file && statements::heading(&mut parser.cursor)? {
            units.push(Vec::new());
        } else if !is_file || !statements::group_order(&mut parser.cursor) {
            let statement = parser.statement(is_file)?;
            let last = units.len() - 1;
            units[last].push(statement);
            let is_ended = parser.cursor.eat(";");
            if parser.skip()? < end && !(is_ended && is_file) {
                return Err(parser.unexpected("an operator or the end of the formula"));
            }
        }
    }
    units.retain(|unit| !unit.is_empty());
    parser.parsed.tree.statements = units;
    Ok(parser.parsed)
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() && typeset(c).is_none() || matches!(c, '_' | '.' | '@' | '\'')
}

fn is_operator_word(word: &str) -> bool {
    matches!(word, "U" | "W" | "R" | "M" | "V" | "xor")
}

/// The cursor past the `[0]` of a bit of a bus, if that is next.
fn past_index(mut cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    let found =
        cursor.eat("[") && !cursor.take_while(|c| c.is_ascii_digit()).is_empty() && cursor.eat("]");
    found.then_some(cursor)
}

fn constant(word: &str) -> Option<Formula> {
    [("true", "1", Formula::TRUE), ("false", "0", Formula::FALSE)]
        .into_iter()
        .find(|&(name, digit, _)| word.eq_ignore_ascii_case(name) || word == digit)
        .map(|constant| constant.2)
}

impl<'a> Parser<'a> {
    fn skip(&mut self) -> Result<usize> {
        self.cursor.skip_blanks(&["//", "#"]).map(|()| self.cursor.at)
    }

    fn statement(&mut self, may_assume: bool) -> Result<Statement> {
        let (start, word) = (self.cursor.at, self.word().0);
        let mut is_assumed =
            may_assume && word.eq_ignore_ascii_case("assume") && !self.declared.contains(word);
        if is_assumed {
            self.cursor.at += word.len();
            is_assumed = self.operand_follows(true)?;
            self.cursor.at = if is_assumed { self.cursor.at } else { start };
        }
        let from = self.skip()?;
        self.formula(0)?;
        let node = self.parsed.tree.nodes.len() - 1;
        self.parsed.tree.nodes[node].start = from;
        Ok(Statement { node, is_assumed, start })
    }

    /// The operator symbol or word here, without taking it.
    fn word(&self) -> (&'a str, usize) {
        match self.cursor.peek().and_then(|c| Some((typeset(c)?, c.len_utf8()))) {
            Some(symbol) => symbol,
            None => {
                let word = self.cursor.clone().take_while(is_name_char);
                (word, word.len())
            }
        }
    }

    fn unexpected(&self, what: &str) -> Error {
        let at = self.cursor.at;
        match (self.word().1, self.cursor.peek()) {
            (0, Some(c)) if !c.is_ascii() => self.cursor.stray(),
            (0, Some('{')) => self
                .cursor
                .source
                .error(at..at + 1, "regular expressions in braces (PSL) are not supported"),
            (0, next) => self.cursor.expected(at..at + next.map_or(0, char::len_utf8), what),
            (length, _) => self.cursor.expected(at..at + length, what),
        }
    }

    /// The binary operator here and its length, without taking it.
    fn operator(&mut self) -> Result<Option<(Binary, usize)>> {
        self.skip()?;
        let (word, length) = self.word();
        let text = if length > 0 { word } else { self.cursor.rest() };
        if let Some(&(symbol, operator)) =
            SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol))
        {
            return Ok(Some((operator, if length > 0 { length } else { symbol.len() })));
        }
        Ok(match (word, word.chars().next()) {
            ("xor" | "XOR", _) => Some((Binary::Xor, length)),
            ("AND", _) => Some((Binary::And, length)),
            ("OR", _) => Some((Binary::Or, length)),
            ("IMP", _) => Some((Binary::Implies, length)),
            ("BIIMP", _) => Some((Binary::Iff, length)),
            ("S", _) => Some((Binary::Since, 1)),
            ("T", _) => Some((Binary::Triggered, 1)),
            (_, _) if length > 1 && self.declared.contains(word) => None,
            (_, Some('U')) => Some((Binary::Until, 1)),
            (_, Some('W')) => Some((Binary::WeakUntil, 1)),
            (_, Some('R' | 'V')) => Some((Binary::Release, 1)),
            (_, Some('M')) => Some((Binary::StrongRelease, 1)),
            _ => None,
        })
    }

    /// A formula whose operators are all of `level` or tighter.
    fn formula(&mut self, level: u8) -> Result<Formula> {
        let start = self.skip()?;
        self.depth += 1;
        self.operands += 1;
        if self.depth > limits::NESTING {
            return Err(too_deep(self.cursor.source, start..start + 1, limits::NESTING));
        }
        if self.parsed.ltl.size() > limits::SUBFORMULAS {
            let message = format!(
                "the formula has more than the limit of {} subformulas",
                limits::SUBFORMULAS
            );
            return Err(self.cursor.source.error(start..start + 1, message));
        }
        if self.operands.is_multiple_of(4096) {
            self.budget.poll()?;
        }
        let mut left = deeper(|| self.operand())?;
        let shape;
        (shape, self.end) = self.read.take().unwrap_or((Some(Shape::Leaf), self.cursor.at));
        shape.into_iter().for_each(|shape| self.record(shape, left, start));
        while let Some((operator, length)) =
            self.operator()?.filter(|(operator, _)| operator.level() >= level)
        {
            self.cursor.at += length;
            left = deeper(|| self.binary(operator, left, start))?;
            self.record(operator.shape(), left, start);
        }
        self.depth -= 1;
        Ok(left)
    }

    /// Adds the node that has just been read. Its operands are those that lie within it.
    fn record(&mut self, shape: Shape, formula: Formula, start: usize) {
        let (nodes, text) = (&mut self.parsed.tree.nodes, self.cursor.source.text);
        let operands =
            self.open.split_off(self.open.partition_point(|&node| nodes[node].span.start < start));
        for &operand in operands.iter().filter(|_| shape.is_infix()) {
            let before = &text[start..nodes[operand].span.start];
            let brackets = before.trim_end_matches(['(', ' ']).len();
            nodes[operand].start =
                start + brackets + before[brackets..].find('(').unwrap_or(before.len() - brackets);
        }
        self.open.push(nodes.len());
        self.parsed.tree.push(shape, start..self.end, operands);
        self.parsed.formulas.push(formula);
    }

    fn binary(&mut self, operator: Binary, left: Formula, start: usize) -> Result<Formula> {
        if matches!(operator, Binary::And | Binary::Or) {
            let mut operands = Operands::from_slice(&[left]);
            loop {
                operands.push(self.formula(operator.level() + 1)?);
                let Some((_, length)) = self.operator()?.filter(|(next, _)| *next == operator)
                else {
                    break;
                };
                self.cursor.at += length;
            }
            return Ok(self.parsed.ltl.junction(operator == Binary::And, operands));
        }
        let right = self.formula(operator.level() + u8::from(operator == Binary::Xor))?;
        let is_bare_iff = |node: &Node| node.shape == Shape::Iff && node.span.end == self.end;
        if operator == Binary::Implies && self.parsed.tree.nodes.last().is_some_and(is_bare_iff) {
            slips::implied_equivalence(self.cursor.source, start..self.end, &mut self.parsed.notes);
        }
        let op = match operator {
            Binary::Implies => Op::Implies(left, right),
            Binary::Iff => Op::Iff(left, right),
            Binary::Xor => Op::Not(self.parsed.ltl.add(Op::Iff(left, right))),
            Binary::Until => Op::Until(left, right),
            Binary::WeakUntil => Op::WeakUntil(left, right),
            Binary::Release => Op::Release(left, right),
            Binary::Since => Op::Since(left, right),
            Binary::Triggered => Op::Triggered(left, right),
            _ => Op::StrongRelease(left, right),
        };
        self.add(op, start)
    }

    /// Adds an operator whose text runs from `start` to the end of what has been read.
    fn add(&mut self, op: Op, start: usize) -> Result<Formula> {
        admit_past(self.cursor.source, start..self.end, &self.parsed.ltl, &op)?;
        Ok(self.parsed.ltl.add(op))
    }

    fn operand(&mut self) -> Result<Formula> {
        let (start, (word, length)) = (self.cursor.at, self.word());
        let symbols = [("!", '!'), ("~", '!'), ("[]", 'G'), ("<>", 'F'), ("()", 'X')];
        if let Some(&(_, operator)) = symbols.iter().find(|(symbol, _)| self.cursor.eat(symbol)) {
            return self.unary(operator);
        }
        if self.cursor.eat("(") {
            let inner = self.formula(0)?;
            self.read = Some((None, self.cursor.at + 1));
            return match self.cursor.eat(")") {
                true => Ok(inner),
                false if self.cursor.peek().is_none() => {
                    Err(self.cursor.source.error(start..start + 1, "this bracket is never closed"))
                }
                false => Err(self.unexpected("an operator or `)`")),
            };
        }
        if let Some(name) = self.quoted()? {
            return self.atom(name, start);
        }
        let (is_declared, is_symbol) =
            (self.is_declared(start..start + length), !self.cursor.rest().starts_with(word));
        if let Some(value) = constant(word) {
            self.cursor.at += length;
            return Ok(value);
        }
        // No bare name starts with `F`, so Spot ends the word `FalseU` after the constant.
        let after_false = word.split_at_checked("false".len()).filter(|(head, _)| {
            !is_declared && head.starts_with('F') && head.eq_ignore_ascii_case("false")
        });
        if let Some((head, rest)) = after_false {
            if !rest.starts_with(TEMPORAL_LETTERS) && rest != "xor" {
                let error = self.cursor.expected(start..start + length, "a formula");
                return Err(error.help("a name that starts with `F` must be listed or quoted"));
            }
            self.cursor.at += head.len();
            return Ok(Formula::FALSE);
        }
        let mut letters = word.chars();
        match (letters.next(), letters.next()) {
            (Some(operator @ ('!' | 'F' | 'G' | 'X')), second)
                if is_symbol || second.is_none_or(|c| !is_declared && !c.is_ascii_digit()) =>
            {
                self.cursor.at += if is_symbol { length } else { 1 };
                self.unary(operator)
            }
            (Some(digit @ ('0' | '1')), _) if !is_declared && is_operator_word(&word[1..]) => {
                self.cursor.at += 1;
                Ok(self.parsed.ltl.add(Op::Constant(digit == '1')))
            }
            (Some(first), _) if is_name_char(first) => {
                self.cursor.at += length;
                self.name(word, start)
            }
            _ => Err(self.unexpected("a formula")),
        }
    }

    /// Whether the word at `span` is declared, alone or with the index that follows it.
    fn is_declared(&self, span: Span) -> bool {
        let source = self.cursor.source;
        let bit =
            past_index(Cursor { source, at: span.end }).map(|end| &source.text[span.start..end.at]);
        self.declared.contains(&source.text[span])
            || bit.is_some_and(|bit| {
                self.declared.contains(bit) || self.declared.contains(names::flatten(bit).as_str())
            })
    }

    /// The name in double quotes, or in Strix's single ones, that starts here.
    fn quoted(&mut self) -> Result<Option<String>> {
        let start = self.cursor.at;
        if !self.cursor.eat("'") {
            return self.cursor.string();
        }
        let name = self.cursor.take_while(|c| c != '\'');
        if !self.cursor.eat("'") {
            return Err(self.cursor.source.error(start..start + 1, "this quote is never closed"));
        }
        Ok(Some(name.to_string()))
    }

    /// The operand that starts with `word`, which has just been taken.
    fn name(&mut self, word: &'a str, start: usize) -> Result<Formula> {
        let (source, is_declared) = (self.cursor.source, self.declared.contains(word));
        if !is_declared
            && (is_operator_word(word) || word.starts_with(|c: char| c.is_ascii_digit()))
        {
            return Err(self.cursor.expected(start..self.cursor.at, "a formula"));
        }
        if let ("Y" | "Z" | "O" | "H", false) = (word, self.is_declared(start..self.cursor.at)) {
            if self.looks_back()? {
                return self.unary(char::from(word.as_bytes()[0]));
            }
        }
        if let Some(ahead) = past_index(self.cursor) {
            self.cursor = ahead;
            return self.atom(source.text[start..ahead.at].to_string(), start);
        }
        match word {
            _ if is_declared => {}
            "tt" | "ff" if self.value()?.is_none() => {
                let value = word == "tt";
                let (message, help) = (
                    format!("`{word}` is read as {value}, as in Strix"),
                    "if it is a signal, as in Spot, list it or quote it",
                );
                source.note(&mut self.parsed.notes, start..self.cursor.at, message, help);
                return Ok(self.parsed.ltl.add(Op::Constant(value)));
            }
            "NOT" if self.operand_follows(true)? => return self.unary('!'),
            _ => {}
        }
        self.atom(word.to_string(), start)
    }

    /// Whether the letter just taken is an operator of the past. `Y[2]` with no operand is a bit of a bus.
    fn looks_back(&mut self) -> Result<bool> {
        let here = self.cursor;
        self.cursor = past_index(here).unwrap_or(here);
        let follows = self.operand_follows(false);
        self.cursor = here;
        follows
    }

    /// Whether an operand is next. With `whole_words`, `Ready` is one, and is not `R eady`.
    fn operand_follows(&mut self, whole_words: bool) -> Result<bool> {
        let (here, has_value) = (self.cursor, self.value()?.is_some());
        self.skip()?;
        let word = self.word().0;
        let mut is_name = whole_words && word.len() > 1 && word.starts_with(TEMPORAL_LETTERS);
        if matches!(word, "S" | "T") {
            self.cursor.at += 1;
            is_name = self.declared.contains(word) || !deeper(|| self.operand_follows(false))?;
            self.cursor.at -= 1;
        }
        let follows = is_name
            || !has_value
                && self.operator()?.is_none()
                && self.cursor.peek().is_some_and(|c| !matches!(c, ')' | ';'));
        self.cursor = here;
        Ok(follows)
    }

    /// The value that is given next, as in `a=0`, with the cursor past it. Nothing is taken.
    fn value(&self) -> Result<Option<(bool, Cursor<'a>)>> {
        let mut ahead = self.cursor;
        ahead.skip_blanks(&[])?;
        Ok(VALUES.iter().find(|(mark, _)| ahead.eat(mark)).map(|&(_, value)| (value, ahead)))
    }

    fn atom(&mut self, name: String, start: usize) -> Result<Formula> {
        let (source, span) = (self.cursor.source, start..self.cursor.at);
        names::admit(&name).map_err(|cause| source.error(span.clone(), cause))?;
        let is_bare = source.text[span.clone()] == name;
        let number = self.parsed.names.add(name);
        if number >= limits::SIGNALS {
            return Err(source.error(span, names::too_many()));
        }
        let word_start = source.text[..start]
            .trim_end_matches(|c| "FGX".contains(c) || TEMPORAL_LETTERS.contains(&c))
            .len();
        let glued = (is_bare && word_start < start).then_some(word_start..span.end);
        self.parsed.glued.resize(self.parsed.names.len(), glued.clone());
        self.parsed.glued[number].take_if(|_| glued.is_none());
        self.parsed.spans.resize(self.parsed.names.len(), span);
        let value;
        (value, self.cursor) = self.value()?.unwrap_or((true, self.cursor));
        Ok(self.parsed.ltl.literal(number, value))
    }

    fn unary(&mut self, operator: char) -> Result<Formula> {
        let start = self.cursor.at;
        let mut steps =
            if operator == '!' { None } else { steps::read(&mut self.cursor, operator)? };
        if let Some((last, Some(first))) =
            steps.filter(|&(from, to)| to.is_some_and(|to| to < from))
        {
            let written = shorten(self.cursor.source.text[start..self.cursor.at].trim(), 30);
            self.parsed
                .notes
                .push(format!("`{written}` is read as `[{first}:{last}]`, as in Spot"));
            steps = Some((first, Some(last)));
        }
        let operand = self.formula(UNARY_LEVEL)?;
        self.read = Some((Some(prefix_shape(operator, steps)), self.end));
        if "YZOH".contains(operator) {
            return self.add(Op::Past(steps::back(operator, steps), operand), start - 1);
        }
        let ltl = &mut self.parsed.ltl;
        let whole = match (operator, steps) {
            (_, Some((from, Some(to)))) => {
                return Ok(ltl.window(operator == 'G', from, to, operand))
            }
            ('!', _) => Op::Not(operand),
            ('F', _) => Op::Finally(operand),
            ('G', _) => Op::Globally(operand),
            _ => Op::Next(operand),
        };
        let (whole, delay) = (ltl.add(whole), steps.map_or(0, |steps| steps.0));
        Ok(ltl.window(true, delay, delay, whole))
    }
}
