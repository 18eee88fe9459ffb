//! The changes that repairs are made of. Each is a piece of text, and means what it reads back as.

use super::editable::{Editable, Term};
use crate::error::Span;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub term: Term,
    pub value: bool,
}

impl Literal {
    pub fn both(term: &Term) -> [Literal; 2] {
        [false, true].map(|value| Literal { term: term.clone(), value })
    }

    pub fn negated(&self) -> Literal {
        Literal { term: self.term.clone(), value: !self.value }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.value, &self.term.opposite) {
            (true, _) => f.write_str(&self.term.text),
            (false, Some(opposite)) => f.write_str(opposite),
            (false, None) => write!(f, "!{}", self.term.text),
        }
    }
}

/// Literals with an operator between them.
pub fn joined(literals: &[Literal], operator: &str) -> String {
    let operator = format!(" {operator} ");
    // A plain chain of the same operator needs no brackets.
    let is_plain = |part: &str| {
        !part.contains(['(', '|', '&'])
            && part.split(' ').count() <= 3
            && !part.contains("->")
            && (part.contains(['=', '<', '>']) || !part.contains(' '))
    };
    let text = |own: &Literal| match own.to_string() {
        text if bare(&text).contains(&operator) && bare(&text).split(&operator).all(is_plain) => {
            bare(&text).to_string()
        }
        text => text,
    };
    Vec::from_iter(literals.iter().map(text)).join(&operator)
}

/// A text without brackets around all of it.
pub fn bare(text: &str) -> &str {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let is_balanced = |inner: &&str| {
        let step = |depth: usize, c: char| match c {
            ')' => depth.checked_sub(1),
            _ => Some(depth + usize::from(c == '(')),
        };
        inner.chars().try_fold(0, step).is_some()
    };
    inner.filter(is_balanced).unwrap_or(text)
}

/// When the conclusion of a pattern is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Timing {
    /// In the first step, at some step, and from some step on. These have no premise.
    Start,
    Once,
    Settled,
    /// The rest count from each step at which the premise holds.
    Now,
    After(usize),
    Within(usize),
    /// In each of so many steps that follow.
    Throughout(usize),
    Eventually,
    /// At some step, but only if the premise goes on holding.
    IfHeld,
}

/// An assumption: `G (when -> then)`, with a timing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// The binders that it is quantified over, as in `0 <= i < n`.
    pub binders: Vec<String>,
    pub when: Vec<Literal>,
    pub timing: Timing,
    /// With none, the premise never holds.
    pub then: Vec<Literal>,
    /// All of `then` are due, and not just one.
    pub wants_all: bool,
    /// The file's own pattern for a response, and whether that takes the conclusion first.
    pub call: Option<(String, bool)>,
}

impl Pattern {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.when.iter().chain(&self.then)
    }

    /// Whether it holds of every suffix of a word that it holds of.
    pub fn lasts(&self) -> bool {
        !matches!(self.timing, Timing::Start | Timing::Once)
    }

    /// Whether it makes an input constant, and so no input any more.
    pub fn freezes(&self) -> bool {
        let is_single =
            |own: &Literal| own.term.opposite.is_none() || !own.term.text.contains(['&', '|', '(']);
        matches!(self.timing, Timing::Now | Timing::Settled)
            && self.literals().count() == 1
            && self.literals().all(is_single)
    }

    /// Whether a violation shows in the step that follows, at the latest.
    pub fn is_invariant(&self) -> bool {
        matches!(self.timing, Timing::Now | Timing::After(1))
    }

    /// The pattern in a file's syntax. Without `always`, its `G` is left to the section.
    pub fn text(&self, editable: &Editable, always: bool) -> String {
        let when = joined(&self.when, editable.and);
        let bare = joined(&self.then, if self.wants_all { editable.and } else { editable.or });
        let then = if self.then.len() > 1 { format!("({bare})") } else { bare.clone() };
        let due = match self.timing {
            Timing::Now if !when.is_empty() => bare,
            Timing::Start | Timing::Now => then,
            Timing::Once | Timing::Eventually => format!("F {then}"),
            Timing::Settled => format!("F G {then}"),
            Timing::After(steps) => format!("{}{then}", "X ".repeat(steps)),
            Timing::Within(steps) => format!("F[0:{steps}] {then}"),
            Timing::Throughout(steps) => format!("G[1:{steps}] {then}"),
            Timing::IfHeld => format!("F (!({when}) {} {bare})", editable.or),
        };
        let body = match (when.is_empty(), self.then.is_empty()) {
            (true, _) => due,
            (_, true) => format!("!({when})"),
            _ => format!("({when} -> {due})"),
        };
        let is_once = matches!(self.timing, Timing::Start | Timing::Once | Timing::Settled);
        let text = if always && !is_once { format!("G {body}") } else { body };
        self.binders.iter().rev().fold(text, |text, binder| format!("&&[{binder}] ({text})"))
    }
}

/// How a guarantee is weakened.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Relief {
    /// The whole guarantee is waived at the steps where one of these holds.
    Unless(Vec<Literal>),
    /// It is waived where this holds in the next step, or held in the one before.
    UnlessNext(Literal),
    UnlessBefore(Literal),
    /// It is waived where its premise holds again within so many steps, as a timer that starts anew.
    UnlessAgain(usize),
    /// It is waived where all of these hold. If that is said of a part, only that part no longer counts.
    Except {
        all: Vec<Literal>,
        is_whole: bool,
    },
    /// It is waived where this premise of another guarantee holds.
    Yields(String),
    /// A guarantee without `G` is waived if this holds in the first step.
    UnlessAtStart(Literal),
    /// It is owed only if this holds again and again.
    IfRecurring(Literal),
    /// The part is allowed this many steps more, or any number.
    Later(Option<usize>),
    /// The part lasts so many steps less.
    Shorter(usize),
    /// A number has a new value. One with a name stands outside the clause, and may bear on others.
    Constant {
        name: Option<String>,
        old: i64,
        new: i64,
    },
    /// The part is also content with this.
    OrElse(Literal),
    /// Both: it is allowed this many steps more, and is content with this.
    LaterOrElse(usize, Literal),
    /// Only one direction of an equivalence is left.
    OneWay,
    /// The part has another operator, or fewer operands.
    Replaced,
    Dropped,
}

/// New text for a part of a clause.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Weakening {
    pub clause: usize,
    pub span: Span,
    pub text: String,
    pub relief: Relief,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Assume(Pattern),
    Weaken(Weakening),
}

impl Change {
    pub fn dropping(editable: &Editable, clause: usize) -> Change {
        let span = editable.nodes[editable.clauses[clause].node].span.clone();
        Change::Weaken(Weakening { clause, span, text: "true".into(), relief: Relief::Dropped })
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Change::Assume(pattern) => Some(pattern),
            Change::Weaken(_) => None,
        }
    }

    pub fn clause(&self) -> Option<usize> {
        match self {
            Change::Assume(_) => None,
            Change::Weaken(weakening) => Some(weakening.clause),
        }
    }

    pub fn relief(&self) -> Option<&Relief> {
        match self {
            Change::Assume(_) => None,
            Change::Weaken(weakening) => Some(&weakening.relief),
        }
    }

    /// The name of the constant that it sets, with its old value and its new one.
    pub fn setting(&self) -> Option<(&str, i64, i64)> {
        match self.relief()? {
            Relief::Constant { name: Some(name), old, new } => Some((name, *old, *new)),
            _ => None,
        }
    }

    pub fn is_drop(&self) -> bool {
        matches!(self, Change::Weaken(Weakening { relief: Relief::Dropped, .. }))
    }
}

/// Where new assumptions go. In TLSF, `ASSUME` does not bear on `PRESET` or on a strict `ASSERT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// Where an author would put them.
    Usual,
    /// Where they bear on every guarantee.
    Whole,
}

/// A change in the file's syntax, on one line and without comments.
#[derive(Clone, Debug, Default)]
pub struct Wording {
    /// The assumption, or the whole guarantee as it becomes.
    pub formula: String,
    /// The guarantee as it was, and its line.
    pub original: Option<(String, usize)>,
    /// Its number, where the line has others too.
    pub number: Option<usize>,
    /// The part of it that is replaced, and what replaces it.
    pub part: [String; 2],
    /// The section of a TLSF file that an assumption goes to.
    pub section: Option<&'static str>,
    /// Where requirements are marked off: the guarantee's name, and the whole requirement as it was and as it becomes.
    pub name: Option<String>,
    pub sources: [Option<String>; 2],
}

impl Wording {
    /// That of a change that sets a constant, which is declared at an offset of the text.
    pub fn of_setting(change: &Change, text: &str) -> Option<Wording> {
        let (Change::Weaken(own), (name, old, new)) = (change, change.setting()?) else {
            return None;
        };
        let line = 1 + text[..own.span.start].matches('\n').count();
        let original = Some((format!("{name} = {old}"), line));
        Some(Wording { formula: format!("{name} = {new}"), original, ..Wording::default() })
    }
}
