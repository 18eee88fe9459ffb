//! The parts of a guarantee that can take an exception, and the numbers that can take another value.

use super::declarations::{Claim, Program, Requirement};
use crate::format::typed::names::{Definition, Namespace};
use crate::format::typed::phrases::operands;
use crate::format::typed::syntax::{Base, Expression, Infix, Node, Syntax};
use crate::spec::editable::Constant;
use crate::spec::survey::{Joint, Site};
use rustc_hash::FxHashSet;

const MOST_SITES: usize = 24;

/// Where a part stands: whether it counts for the guarantee, whether it is all of it, and the operator above it.
#[derive(Clone, Copy)]
struct Context {
    counts_for: bool,
    is_whole: bool,
    above: Above,
}

#[derive(Clone, Copy, PartialEq)]
enum Above {
    /// Nothing, or brackets.
    Nothing,
    Infix(Infix),
    Prefix,
}

/// The sites of a guarantee, each with its expression.
pub fn sites(
    syntax: &Syntax,
    program: &Program,
    clause: usize,
    own: &Requirement,
) -> Vec<(Site, Expression)> {
    let Claim::Constraint((_, body)) = own.claim else { return Vec::new() };
    let (text, mut found) = (syntax.source(0).text, Vec::new());
    let mut open = std::collections::VecDeque::from([(
        body,
        Context { counts_for: true, is_whole: true, above: Above::Nothing },
    )]);
    while let Some((part, Context { counts_for, is_whole, above })) = open.pop_front() {
        let (node, span) = (syntax.node(part), syntax.at(part).span.clone());
        let is_enclosed = text[..span.start].trim_end().ends_with('(')
            && text[span.end..].trim_start().starts_with(')');
        let top = if let Node::Infix(infix, ..) = *node { Some(infix) } else { None };
        let mut add = |part: Expression, joint: Joint, above: Above, is_whole: bool| {
            let span = syntax.at(part).span.clone();
            let is_loose = match *syntax.node(part) {
                Node::Infix(Infix::Implies | Infix::Iff | Infix::Xor, ..) => true,
                Node::Infix(Infix::Or, ..) => joint == Joint::And,
                _ => false,
            };
            let written = &text[span.clone()];
            let is_open = written.contains("forall") || written.contains("exists");
            let binds_tighter = match above {
                Above::Nothing => false,
                Above::Infix(Infix::Implies | Infix::Or) => joint == Joint::Implies,
                Above::Infix(Infix::And) => joint != Joint::And,
                _ => true,
            };
            let site = Site {
                clause,
                span: span.start - own.at.span.start..span.end - own.at.span.start,
                operand: if is_loose || is_open {
                    format!("({written})")
                } else {
                    written.to_string()
                },
                joint,
                needs_brackets: binds_tighter,
                is_whole,
                freed: None,
                phrase: None,
            };
            found.push((site, part));
        };
        let place = if is_enclosed { Above::Nothing } else { above };
        let mut descend = |part: Expression, counts_for: bool, is_whole: bool, above: Above| {
            open.push_back((part, Context { counts_for, is_whole, above }));
        };
        let is_inner = top.is_some_and(|top| above == Above::Infix(top) && !is_enclosed);
        match (node, counts_for) {
            (Node::Call(name, arguments), true) if program.patterns.contains_key(name) => {
                // Which way an argument counts is not known, so both are tried.
                for &argument in arguments {
                    [Joint::And, Joint::Or]
                        .into_iter()
                        .for_each(|joint| add(argument, joint, Above::Nothing, false));
                }
            }
            (&Node::Quantified { is_universal: true, body, .. }, true) => {
                descend(body, true, is_whole, Above::Nothing)
            }
            (&Node::Temporal(letter @ ('G' | 'F'), _, body), true) => {
                descend(body, true, is_whole && letter == 'G', Above::Prefix)
            }
            (&Node::Infix(Infix::Implies, premise, due), true) => {
                descend(premise, false, is_whole, Above::Infix(Infix::Implies));
                if is_compound(syntax, due) {
                    descend(due, true, false, Above::Infix(Infix::Implies));
                }
            }
            (&Node::Not(inner), true) if is_compound(syntax, inner) => {
                descend(inner, false, is_whole, Above::Prefix)
            }
            (&Node::Infix(infix @ (Infix::And | Infix::Or), a, b), _) => {
                let splits = (infix == Infix::And) == counts_for;
                if !is_inner && (is_whole || !splits) {
                    add(
                        part,
                        if !counts_for {
                            Joint::And
                        } else if splits {
                            Joint::Implies
                        } else {
                            Joint::Or
                        },
                        place,
                        is_whole,
                    );
                }
                let is_worth = |own: &Expression| splits || is_compound(syntax, *own);
                [a, b]
                    .into_iter()
                    .filter(is_worth)
                    .for_each(|own| descend(own, counts_for, false, Above::Infix(infix)));
            }
            (_, true) => add(part, Joint::Implies, place, is_whole),
            (_, false) => add(part, Joint::And, place, is_whole),
        }
    }
    found.truncate(MOST_SITES);
    found
}

fn is_compound(syntax: &Syntax, part: Expression) -> bool {
    matches!(
        syntax.node(part),
        Node::Infix(Infix::And | Infix::Or | Infix::Implies, ..) | Node::Temporal('G' | 'F', ..)
    )
}

/// The numbers in the comparisons and windows of guarantees, the defines that stand there, and the ends of counters.
pub fn constants(syntax: &Syntax, program: &Program, guarantees: &[&Requirement]) -> Vec<Constant> {
    let counters = Vec::from_iter(
        program.monitors.iter().filter(|own| own.counter.is_some()).map(|own| &own.name.text),
    );
    let counts = |part: Expression| matches!(syntax.node(part), Node::Name(name) if counters.contains(&name));
    // Each part with the name that it has, and whether it counts steps if a number there may change.
    let mut open: Vec<(Expression, Option<&String>, Option<bool>)> = Vec::new();
    for own in guarantees {
        if let Claim::Constraint((_, body)) = own.claim {
            open.push((body, None, None));
        }
    }
    for &name in &counters {
        if let Some((Definition::Variable(_, kind), _)) =
            program.definitions.get(Namespace::Value, name)
        {
            if let Base::Range(_, end) = kind.base {
                open.push((end, Some(name), Some(true)));
            }
        }
    }
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some((part, name, is_time)) = open.pop() {
        let at = syntax.at(part);
        match (syntax.node(part), is_time) {
            (&Node::Number(value, 1), Some(is_time)) if at.text == 0 => {
                let constant =
                    |value| Constant { span: at.span.clone(), value, name: name.cloned(), is_time };
                found.extend(i64::try_from(value).ok().map(constant));
            }
            (Node::Name(own), Some(_)) => {
                if let Some(&(Definition::Define(body), _)) =
                    program.definitions.get(Namespace::Value, own)
                {
                    let is_plain =
                        matches!(syntax.node(body), Node::Number(..)) && seen.insert(own);
                    open.extend(is_plain.then_some((body, Some(own), is_time)));
                }
            }
            (
                &Node::Infix(
                    Infix::Less
                    | Infix::AtMost
                    | Infix::Greater
                    | Infix::AtLeast
                    | Infix::Equal
                    | Infix::Unequal,
                    a,
                    b,
                ),
                _,
            ) => {
                open.extend([a, b].map(|own| (own, None, Some(counts(a) || counts(b)))));
            }
            (&Node::Temporal(_, steps, body), _) => {
                open.extend(steps.map(|(first, last)| (last.unwrap_or(first), None, Some(true))));
                open.push((body, None, None));
            }
            (Node::Index(..), _) => {}
            (other, _) => open.extend(operands(other).into_iter().map(|own| (own, None, None))),
        }
    }
    found.sort_by_key(|own| (!own.is_time, own.span.start));
    found
}
