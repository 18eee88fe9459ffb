//! Triggers: regular expressions over conditions, and the automaton that follows a pair of them.
//!
//! As in Spectra, matches do not overlap. The automaton waits for the first match of the cause, then for
//! the first match of the effect from the step after, and then starts again. The requirement is that it
//! does not wait for an effect for ever. Its states are Brzozowski's derivatives.

use crate::error::Result;
use crate::format::typed::evaluate::Evaluator;
use crate::format::typed::parser::{Class, Parser};
use crate::format::typed::syntax::{At, Expression, Name};
use crate::limits::{self, deeper};
use crate::logic::aig::{Aig, Lit};
use crate::logic::bits::Cube;
use crate::logic::circuit::Circuit;
use crate::logic::table::Table;
use crate::logic::{width_for, Algebra};
use crate::ltl::{Formula, MonitorBit, Op};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
enum Piece {
    Empty,
    Condition(Expression),
    Named(Name),
    /// These take the one or two expressions that end just before them.
    Complement,
    Repeat(Count, Option<Count>),
    Then,
    Both,
    Either,
}

#[derive(Clone, Copy)]
enum Count {
    Given(usize),
    Written(Expression),
}

/// A regular expression as it is written, with each operator after its operands.
#[derive(Clone)]
pub struct Regex(Vec<Piece>);

impl Regex {
    /// Any steps in which `condition` holds.
    pub fn anything(condition: Expression) -> Regex {
        Regex(vec![Piece::Condition(condition), Piece::Repeat(Count::Given(0), None)])
    }

    pub fn then(self, other: Regex) -> Regex {
        Regex([self.0, other.0, vec![Piece::Then]].concat())
    }
}

pub fn parse(parser: &mut Parser<'_>) -> Result<Regex> {
    let mut pieces = Vec::new();
    sequence(parser, &mut pieces).map(|()| Regex(pieces))
}

/// In Spectra's grammar the three infix operators bind alike, from the left.
fn sequence(parser: &mut Parser<'_>, pieces: &mut Vec<Piece>) -> Result<()> {
    repeated(parser, pieces)?;
    loop {
        let operator = match () {
            () if parser.eat("&") => Piece::Both,
            () if parser.eat("|") => Piece::Either,
            () if parser.peek(0).class == Class::Word
                || matches!(parser.word(0), "[" | "(" | "~") =>
            {
                Piece::Then
            }
            () => return Ok(()),
        };
        repeated(parser, pieces)?;
        pieces.push(operator);
    }
}

fn repeated(parser: &mut Parser<'_>, pieces: &mut Vec<Piece>) -> Result<()> {
    parser.nested(|parser| single(parser, pieces))?;
    loop {
        let (least, most) = match () {
            () if parser.eat("*") => (Count::Given(0), None),
            () if parser.eat("+") => (Count::Given(1), None),
            () if parser.eat("?") => (Count::Given(0), Some(Count::Given(1))),
            () if parser.eat("{") => {
                let least = Count::Written(parser.number()?);
                let most = match parser.eat(",") {
                    true if parser.word(0) == "}" => None,
                    true => Some(Count::Written(parser.number()?)),
                    false => Some(least),
                };
                parser.expect("}").map(|()| (least, most))?
            }
            () => return Ok(()),
        };
        pieces.push(Piece::Repeat(least, most));
    }
}

fn single(parser: &mut Parser<'_>, pieces: &mut Vec<Piece>) -> Result<()> {
    let piece = if parser.eat("[") {
        let condition = parser.expression()?;
        parser.expect("]").map(|()| Piece::Condition(condition))?
    } else if parser.eat("~") {
        parser.nested(|parser| single(parser, pieces)).map(|()| Piece::Complement)?
    } else if !parser.eat("(") {
        Piece::Named(parser.name().map_err(|_| parser.expected("a condition in `[ ]`"))?)
    } else if parser.eat(")") {
        Piece::Empty
    } else {
        return sequence(parser, pieces).and_then(|()| parser.expect(")"));
    };
    pieces.push(piece);
    Ok(())
}

/// A language, by its place in [`Languages::terms`].
type Id = usize;

const NOTHING: Id = 0;
const EMPTY: Id = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Term {
    Empty,
    /// One step in which a condition has a value, or any one step.
    Step(Option<(usize, bool)>),
    Then(Id, Id),
    Complement(Id),
    Repeat(Id, usize, Option<usize>),
    /// The intersection or the union. Its parts are sorted and distinct, so derivatives are finitely many.
    Junction(bool, Vec<Id>),
}

struct Languages {
    terms: Table<Term>,
    has_empty: Vec<bool>,
    conditions: Table<Formula>,
}

impl Languages {
    fn new() -> Languages {
        let mut languages = Languages {
            terms: Table::default(),
            has_empty: Vec::new(),
            conditions: Table::default(),
        };
        [Term::Junction(false, Vec::new()), Term::Empty]
            .into_iter()
            .for_each(|term| _ = languages.add(term));
        languages
    }

    fn add(&mut self, term: Term) -> Id {
        let has_empty = match &term {
            Term::Empty => true,
            Term::Step(_) => false,
            &Term::Then(a, b) => self.has_empty[a] && self.has_empty[b],
            &Term::Complement(a) => !self.has_empty[a],
            &Term::Repeat(_, least, _) => least == 0,
            Term::Junction(all, parts) => {
                parts.iter().all(|&part| self.has_empty[part] == *all) == *all
            }
        };
        let id = self.terms.add(term);
        self.has_empty.resize(self.terms.len(), has_empty);
        id
    }

    fn junction(&mut self, all: bool, parts: Vec<Id>) -> Id {
        let members = |part: Id| match &self.terms[part] {
            Term::Junction(own, inner) if *own == all => inner.clone(),
            _ => vec![part],
        };
        let mut parts: Vec<Id> = parts.into_iter().flat_map(members).collect();
        parts.sort_unstable();
        parts.dedup();
        match parts[..] {
            [only] | [only @ NOTHING, ..] => only,
            _ => self.add(Term::Junction(all, parts)),
        }
    }

    fn then(&mut self, a: Id, b: Id) -> Id {
        match (self.terms[a].clone(), b) {
            (_, NOTHING) | (Term::Empty, _) => b,
            (_, EMPTY) => a,
            (Term::Junction(false, parts), _) => {
                let parts = parts.into_iter().map(|part| deeper(|| self.then(part, b))).collect();
                self.junction(false, parts)
            }
            _ => self.add(Term::Then(a, b)),
        }
    }

    fn repeat(&mut self, a: Id, least: usize, most: Option<usize>) -> Id {
        if most == Some(0) {
            EMPTY
        } else {
            self.add(Term::Repeat(a, if self.has_empty[a] { 0 } else { least }, most))
        }
    }

    fn read(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        named: &FxHashMap<String, Regex>,
        regex: &Regex,
    ) -> Result<Id> {
        let mut open: Vec<Id> = Vec::new();
        for piece in &regex.0 {
            let mut last = || open.pop().expect("an operator follows its operands");
            let id = match piece {
                Piece::Empty => EMPTY,
                &Piece::Condition(condition) => {
                    let f = evaluator.boolean(condition)?;
                    match evaluator.ltl[f] {
                        _ if evaluator.ltl.looks_ahead(f) => {
                            return evaluator.at(
                                condition,
                                Err("a regular expression cannot use `next`".to_string()),
                            )
                        }
                        Op::Constant(value) => {
                            if value {
                                self.add(Term::Step(None))
                            } else {
                                NOTHING
                            }
                        }
                        ref op => {
                            let (f, value) =
                                if let Op::Not(inner) = *op { (inner, false) } else { (f, true) };
                            let condition = self.conditions.add(f);
                            self.add(Term::Step(Some((condition, value))))
                        }
                    }
                }
                Piece::Named(Name { text, at }) => match (&**text, named.get(text)) {
                    ("true" | "TRUE", _) => self.add(Term::Step(None)),
                    ("false" | "FALSE", _) => NOTHING,
                    (_, Some(inner)) => evaluator.step(at).and_then(|()| {
                        evaluator.within(Vec::new(), |own| self.read(own, named, inner))
                    })?,
                    _ => {
                        return Err(evaluator
                            .syntax
                            .error(at, format!("there is no regular expression named `{text}`"))
                            .help(format!("a condition stands in brackets, as in `[{text}]`")))
                    }
                },
                Piece::Complement => self.add(Term::Complement(last())),
                &Piece::Repeat(least, most) => {
                    let mut count = |count: Count| match count {
                        Count::Given(count) => Ok(count),
                        Count::Written(count) => evaluator.count(count, limits::TRIGGER_STATES),
                    };
                    match (count(least)?, most.map(count).transpose()?, least) {
                        (from, Some(to), Count::Written(at)) if to < from => {
                            return evaluator
                                .at(at, Err("the least count is above the greatest".to_string()))
                        }
                        (least, most, _) => self.repeat(last(), least, most),
                    }
                }
                Piece::Then => {
                    let (second, first) = (last(), last());
                    self.then(first, second)
                }
                Piece::Both | Piece::Either => {
                    self.junction(matches!(piece, Piece::Both), vec![last(), last()])
                }
            };
            open.push(id);
        }
        Ok(open[0])
    }

    /// What is left of a language after a step with the values of `letter`, or a condition that it lacks.
    fn derivative(&mut self, id: Id, letter: &Cube) -> std::result::Result<Id, usize> {
        let of = |this: &mut Self, part: Id| deeper(|| this.derivative(part, letter));
        Ok(match self.terms[id].clone() {
            Term::Empty => NOTHING,
            Term::Step(None) => EMPTY,
            Term::Step(Some((condition, _))) if !letter.tested().get(condition) => {
                return Err(condition)
            }
            Term::Step(Some((condition, value))) => {
                if letter.least().get(condition) == value {
                    EMPTY
                } else {
                    NOTHING
                }
            }
            Term::Then(a, b) => {
                let (rest, skipped) =
                    (of(self, a)?, if self.has_empty[a] { of(self, b)? } else { NOTHING });
                let within = self.then(rest, b);
                self.junction(false, vec![within, skipped])
            }
            Term::Complement(a) => of(self, a).map(|rest| self.add(Term::Complement(rest)))?,
            Term::Repeat(a, least, most) => {
                let (rest, others) = (
                    of(self, a)?,
                    self.repeat(a, least.saturating_sub(1), most.map(|most| most - 1)),
                );
                self.then(rest, others)
            }
            Term::Junction(all, parts) => {
                let parts = parts
                    .into_iter()
                    .map(|part| of(self, part))
                    .collect::<std::result::Result<_, _>>()?;
                self.junction(all, parts)
            }
        })
    }
}

/// The formula that is true in a step unless an effect stays owed through all of it.
pub fn idle(
    evaluator: &mut Evaluator<'_>,
    named: &FxHashMap<String, Regex>,
    [cause, effect]: [&Regex; 2],
    (at, name): (&At, String),
) -> Result<Formula> {
    let mut languages = Languages::new();
    let (cause, effect) =
        (languages.read(evaluator, named, cause)?, languages.read(evaluator, named, effect)?);
    if languages.has_empty[effect] {
        return Ok(Formula::TRUE);
    }
    // A state is what is still to match, and whether that is the effect.
    let start = if languages.has_empty[cause] { (effect, true) } else { (cause, false) };
    let (mut states, mut edges, mut done) = (Table::starting_with(start), Vec::new(), 0);
    while let Some(&(rest, is_owed)) = states.get(done) {
        let mut open = vec![Cube::default()];
        while let Some(letter) = open.pop() {
            evaluator.step(at)?;
            match languages.derivative(rest, &letter) {
                Err(condition) => {
                    open.extend([false, true].map(|value| letter.with(condition, value)))
                }
                Ok(rest) => {
                    let has_matched = languages.has_empty[rest];
                    let target = if !has_matched {
                        (rest, is_owed)
                    } else if is_owed {
                        start
                    } else {
                        (effect, true)
                    };
                    edges.push((done, letter, states.add(target), !is_owed || has_matched));
                }
            }
        }
        done += 1;
        if states.len().max(edges.len() / 16) > limits::TRIGGER_STATES {
            return Err(evaluator
                .syntax
                .error(
                    at,
                    format!(
                        "the automaton of this trigger is past the limit of {} states",
                        limits::TRIGGER_STATES
                    ),
                )
                .help("say it with a counter, or with `ltl` and a bounded operator"));
        }
    }
    let mut aig = Aig::default();
    let (inputs, latches) =
        (aig.fresh(languages.conditions.len()), aig.fresh(width_for(states.len())));
    let (mut next, mut is_idle) = (vec![Lit::FALSE; latches.len()], Lit::FALSE);
    for (source, letter, target, is_marked) in edges {
        let parts = [aig.spells(&latches, source), letter.evaluate(&mut aig, &inputs)];
        let taken = aig.all(&parts);
        let set =
            next.iter_mut().enumerate().filter(|(bit, _)| target >> bit & 1 == 1).map(|own| own.1);
        set.chain(is_marked.then_some(&mut is_idle)).for_each(|gate| *gate = aig.or(gate, &taken));
    }
    let bit = MonitorBit {
        circuit: Arc::new(Circuit::new(&aig, inputs.len(), &next, &[is_idle])),
        output: 0,
        name,
    };
    Ok(evaluator.ltl.add(Op::Monitor(Arc::new(bit), languages.conditions.into_values().into())))
}
