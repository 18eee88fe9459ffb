//! Statements as lines of text, in any of the languages.

use super::program::{Condition, Relation, Statement, Value};

const WIDTH: usize = 100;

/// A language's words. In each, `@` stands for what it is about.
pub struct Words {
    pub truth: [&'static str; 2],
    /// `or` and `and`.
    pub junctions: [&'static str; 2],
    pub not: &'static str,
    /// `if`, `else if`, `else`, and their end.
    pub branches: [&'static str; 4],
    /// The start of a `switch`, a case, the last case, the last statement of a case, its end, and the end of all.
    /// Without a start it is a chain of branches.
    pub cases: [&'static str; 6],
    /// What an empty block holds.
    pub nothing: &'static str,
    /// Whether an expression needs brackets to go on in the next line.
    pub brackets_lines: bool,
}

pub trait Language {
    const WORDS: Words;

    fn read(&self, value: Value) -> String;
    fn constant(&self, value: Value, code: usize) -> String;
    fn bit(&self, value: Value, place: usize, sign: bool) -> String;
    /// The statement that sets a value, with `@` for what it is set to.
    fn assignment(&self, value: Value) -> String;
    /// The number whose code has these bits, each with its place.
    fn composed(&self, value: Value, bits: &[(usize, String)]) -> String;
    fn counted(&self, value: Value, sign: char) -> String;

    /// The statements, each line indented so many times.
    fn block(&self, statements: &[Statement], depth: usize) -> String
    where
        Self: Sized,
    {
        let mut printer = Printer { language: self, text: String::new(), depth };
        statements.iter().for_each(|statement| printer.statement(statement));
        printer.text
    }
}

struct Printer<'a, L> {
    language: &'a L,
    text: String,
    depth: usize,
}

impl<L: Language> Printer<'_, L> {
    fn line(&mut self, pattern: &str, subject: &str) {
        if !pattern.is_empty() {
            let (before, after) = pattern.rsplit_once('@').unwrap_or((pattern, ""));
            self.text += &format!("{}{before}{subject}{after}\n", "    ".repeat(self.depth));
        }
    }

    fn members(&self, all: &[Condition]) -> Vec<String> {
        let member = |own: &Condition| match own {
            Condition::Junction(..) => format!("({})", self.condition(own)),
            _ => self.condition(own),
        };
        all.iter().map(member).collect()
    }

    fn condition(&self, test: &Condition) -> String {
        let (language, words) = (self.language, L::WORDS);
        match test {
            Condition::Constant(value) => words.truth[usize::from(*value)].to_string(),
            Condition::Flag(value, sign) => {
                format!("{}{}", if *sign { "" } else { words.not }, language.read(*value))
            }
            Condition::Bit(value, place, sign) => language.bit(*value, *place, *sign),
            Condition::Compare(value, relation, code) => {
                let sign = match relation {
                    Relation::Equal => "==",
                    Relation::Unequal => "!=",
                    Relation::AtMost => "<=",
                    Relation::AtLeast => ">=",
                };
                format!("{} {sign} {}", language.read(*value), language.constant(*value, *code))
            }
            Condition::Junction(all, members) => {
                self.members(members).join(&format!(" {} ", words.junctions[usize::from(*all)]))
            }
        }
    }

    /// A line with a condition, which is broken before its members if it is long.
    fn line_with(&mut self, pattern: &str, test: &Condition) {
        let mut text = self.condition(test);
        if let (Condition::Junction(all, members), true) =
            (test, 4 * self.depth + pattern.len() + text.len() > WIDTH)
        {
            text = self.members(members).join(&format!(
                "\n{}{} ",
                "    ".repeat(self.depth + 2),
                L::WORDS.junctions[usize::from(*all)]
            ));
            text = if L::WORDS.brackets_lines { format!("({text})") } else { text };
        }
        self.line(pattern, &text);
    }

    fn inside(&mut self, statements: &[Statement], last: &str) {
        self.depth += 1;
        statements.iter().for_each(|statement| self.statement(statement));
        self.line(
            if statements.is_empty() && last.is_empty() { L::WORDS.nothing } else { last },
            "",
        );
        self.depth -= 1;
    }

    fn branches<'s>(
        &mut self,
        branches: impl Iterator<Item = (Condition, &'s Vec<Statement>)>,
        last: &[Statement],
    ) {
        let [first, further, otherwise, end] = L::WORDS.branches;
        for (at, (test, body)) in branches.enumerate() {
            self.line_with(if at == 0 { first } else { further }, &test);
            self.inside(body, "");
        }
        if !last.is_empty() {
            self.line(otherwise, "");
            self.inside(last, "");
        }
        self.line(end, "");
    }

    fn statement(&mut self, statement: &Statement) {
        let language = self.language;
        match statement {
            Statement::Set(value, test) => self.line_with(&language.assignment(*value), test),
            Statement::Assign(value, code) => {
                self.line(&language.assignment(*value), &language.constant(*value, *code))
            }
            Statement::Count(value, up) => self.line(
                &language.assignment(*value),
                &language.counted(*value, if *up { '+' } else { '-' }),
            ),
            Statement::Compose(value, bits) => {
                let bits =
                    bits.iter().enumerate().filter(|own| *own.1 != Condition::Constant(false));
                let bits = Vec::from_iter(bits.map(|(place, bit)| (place, self.condition(bit))));
                self.line(&language.assignment(*value), &language.composed(*value, &bits));
            }
            Statement::If(branches, last) => {
                self.branches(branches.iter().map(|own| (own.0.clone(), &own.1)), last)
            }
            Statement::Switch(value, cases) if L::WORDS.cases[0].is_empty() => {
                let test = |(code, body)| (Condition::Compare(*value, Relation::Equal, code), body);
                self.branches(cases.iter().enumerate().map(test), &[]);
            }
            Statement::Switch(value, cases) => {
                let [start, case, last_case, leave, end_case, end] = L::WORDS.cases;
                self.line(start, &language.read(*value));
                self.depth += 1;
                for (code, body) in cases.iter().enumerate() {
                    self.line(
                        if code + 1 < cases.len() { case } else { last_case },
                        &language.constant(*value, code),
                    );
                    self.inside(body, leave);
                    self.line(end_case, "");
                }
                self.depth -= 1;
                self.line(end, "");
            }
        }
    }
}

/// `x`, `x - 3` or `x + 3`.
pub fn less(number: &str, low: i64) -> String {
    match low {
        0 => number.to_string(),
        1.. => format!("{number} - {low}"),
        _ => format!("{number} + {}", low.unsigned_abs()),
    }
}
