//! The conditions that an author has written or named, gathered as texts.

use super::evaluate::Evaluator;
use super::syntax::{At, Expression, Infix, Node, Parameter, Syntax};
use super::value::junction;
use crate::error::{ErrorKind, Result};
use crate::limits::deeper;
use crate::ltl::Formula;
use crate::spec::editable::Term;
use crate::spec::signals::Type;
use crate::spec::survey::{Phrase, Provenance};
use crate::spec::Spec;

/// A longer condition would not be read, and a variable with more values is compared only with its ends.
const LONGEST: usize = 100;
const MOST_VALUES: usize = 12;

const OPPOSITES: [[&str; 2]; 3] = [["=", "!="], ["<", ">="], [">", "<="]];

/// An expression to evaluate beside a file's requirements.
pub struct Probe<'a> {
    /// `None` if its text was none.
    pub expression: Option<Expression>,
    /// It is taken for all values of these.
    pub parameters: &'a [Parameter],
    /// A part of it that is taken to have this value.
    pub fixed: Option<(Expression, bool)>,
}

impl Probe<'_> {
    pub fn of(expression: Option<Expression>) -> Self {
        Probe { expression, parameters: &[], fixed: None }
    }

    /// One that is no condition is false.
    pub fn formula(&self, evaluator: &mut Evaluator<'_>) -> Result<Formula> {
        let Some(expression) = self.expression else { return Ok(Formula::FALSE) };
        evaluator.fixed = self.fixed;
        let instances = evaluator.for_each(self.parameters, &mut |own| own.boolean(expression));
        (evaluator.fixed, evaluator.locals) = (None, Vec::new());
        match instances {
            Err(error) if error.kind() == ErrorKind::Input => Ok(Formula::FALSE),
            all => Ok(junction(&mut evaluator.ltl, true, all?)),
        }
    }
}

/// Phrases whose formulas are not known yet.
#[derive(Default)]
pub struct Phrases(pub Vec<Phrase>);

impl Phrases {
    pub fn add(&mut self, term: Term, source: Provenance, guarantee: Option<usize>) -> usize {
        self.0.push(Phrase { term, formula: Formula::FALSE, source, guarantee, is_premise: false });
        self.0.len() - 1
    }

    /// That a variable has each of some values.
    pub fn add_values(&mut self, name: &str, values: &[String], size: usize) {
        for value in values {
            self.add(comparison(name, value), Provenance::Value(size), None);
        }
    }

    /// The values of the inputs and outputs. With `motions`, also how the inputs may change in a step.
    pub fn add_ports(&mut self, spec: &Spec, motions: bool) {
        for own in spec.variables().iter().filter(|own| own.ends.is_empty()) {
            let (name, size) = (spec.written_name(&own.name), own.kind.size());
            let is_listed = |code: &usize| {
                size <= MOST_VALUES
                    || matches!(own.kind, Type::Enumeration(_))
                    || [0, size - 1].contains(code)
            };
            let codes =
                (0..size.min(1 << 8)).chain((size > 1 << 8).then(|| size - 1)).filter(is_listed);
            match own.kind {
                Type::Boolean => {
                    _ = self.add(Term::signal(name.to_string(), false), Provenance::Value(2), None)
                }
                _ => self.add_values(
                    &name,
                    &Vec::from_iter(codes.map(|code| own.kind.text(code))),
                    size,
                ),
            }
            let moves: &[&str] =
                if matches!(own.kind, Type::Range(..)) { &["", " + 1", " - 1"] } else { &[""] };
            for step in moves.iter().filter(|_| motions && own.is_input) {
                self.add(
                    comparison(&format!("next({name})"), &format!("{name}{step}")),
                    Provenance::Motion,
                    None,
                );
            }
        }
    }

    /// The conditions within an expression.
    pub fn add_within(&mut self, syntax: &Syntax, whole: Expression, guarantee: Option<usize>) {
        let mut open = vec![(whole, None, false)];
        while let Some((expression, outer, is_premise)) = open.pop() {
            let (node, mut source) = (syntax.node(expression), Some(Provenance::Written));
            let mut own = None;
            match *node {
                Node::Infix(infix @ (Infix::And | Infix::Or), ..) => {
                    (own, source) =
                        (Some(infix), (outer != Some(infix)).then_some(Provenance::Chain));
                }
                Node::Infix(Infix::Implies | Infix::Iff | Infix::Xor, ..)
                | Node::Not(_)
                | Node::Boolean(_) => source = None,
                Node::Temporal('X' | 'F' | 'G', ..) => source = None,
                Node::Call(ref name, _) if name == "next" => source = None,
                _ => {}
            }
            if let Some((source, term)) = source.zip(term_of(syntax, expression)) {
                let at = self.add(term, source, guarantee);
                self.0[at].is_premise = is_premise;
            }
            let is_atom = match node {
                Node::Infix(infix, ..) => infix.is_on_values(),
                other => matches!(
                    other,
                    Node::Quantified { .. } | Node::Index(..) | Node::Among(..) | Node::Member(..)
                ),
            };
            open.extend(
                operands(node).into_iter().rev().filter(|_| !is_atom).map(|inner| (inner, own, is_premise || matches!(*node, Node::Infix(Infix::Implies, premise, _) if premise == inner))),
            );
        }
    }

    /// Gives each phrase its formula.
    pub fn evaluated(mut self, formulas: &[Formula]) -> Vec<Phrase> {
        self.0.iter_mut().zip(formulas).for_each(|(own, &formula)| own.formula = formula);
        self.0
    }
}

fn comparison(left: &str, right: &str) -> Term {
    Term {
        text: format!("{left} = {right}"),
        is_input: false,
        opposite: Some(format!("{left} != {right}")),
    }
}

/// An expression as a term, unless it is too long.
pub fn term_of(syntax: &Syntax, expression: Expression) -> Option<Term> {
    let at = syntax.at(expression);
    let text = (at.span.len() <= 4 * LONGEST)
        .then(|| syntax.quote(at))
        .filter(|text| text.len() <= LONGEST)?;
    let negated = |text: String| Term { opposite: Some(format!("!{text}")), text, is_input: false };
    Some(match *syntax.node(expression) {
        Node::Name(_) | Node::Index(..) | Node::Member(..) => Term::signal(text, false),
        Node::Call(..) => negated(text),
        Node::Not(inner) => {
            let inner = deeper(|| term_of(syntax, inner))?;
            let opposite = inner.opposite.unwrap_or_else(|| format!("!{}", inner.text));
            Term { text: opposite, is_input: false, opposite: Some(inner.text) }
        }
        Node::Infix(infix, left, right) if infix.is_on_values() => {
            let (from, to) = (syntax.at(left).span.end, syntax.at(right).span.start);
            let (source, piece) =
                (syntax.source(at.text).text, |span| syntax.quote(&At { text: at.text, span }));
            let operator = source[from..to].trim();
            let other = |pair: &[&'static str; 2]| {
                Some(pair[1 - pair.iter().position(|own| *own == operator)?])
            };
            match OPPOSITES.iter().find_map(other) {
                Some(other) => {
                    let opposite = format!(
                        "{} {other} {}",
                        piece(at.span.start..from),
                        piece(to..at.span.end)
                    );
                    Term { text, is_input: false, opposite: Some(opposite) }
                }
                None => negated(format!("({text})")),
            }
        }
        Node::Temporal(..) if text.ends_with(')') => {
            Term { opposite: Some(format!("!({text})")), text, is_input: false }
        }
        _ => negated(format!("({text})")),
    })
}

/// The expressions right below a node.
pub fn operands(node: &Node) -> Vec<Expression> {
    match *node {
        Node::Boolean(_) | Node::Number(..) | Node::Name(_) => Vec::new(),
        Node::List(ref all) | Node::Call(_, ref all) => all.clone(),
        Node::Index(a, b) | Node::Infix(_, a, b) => vec![a, b],
        Node::Member(a, _)
        | Node::Not(a)
        | Node::Negated(a)
        | Node::Among(a, _)
        | Node::Temporal(_, _, a) => vec![a],
        Node::Quantified { body, .. } => vec![body],
    }
}
