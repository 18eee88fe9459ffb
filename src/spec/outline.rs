//! A specification's text as a tree with spans, so that parts of it can be rewritten in place.

use super::draft::Shape;
use super::requirement::Citation;
use super::Spec;
use crate::error::Span;

/// The span leaves out brackets around the whole node.
#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    pub span: Span,
    pub operands: Vec<usize>,
    pub parent: Option<usize>,
}

/// A guarantee as its author wrote it. Under a quantifier it stands for all its instances.
#[derive(Clone, Debug)]
pub struct Clause {
    pub node: usize,
    pub line: usize,
    /// The `G`s and quantifiers that it stands under, outermost first.
    pub under: Vec<String>,
}

/// A signal as the file spells it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub text: String,
    pub is_input: bool,
}

/// A bus, with its width as it is declared.
#[derive(Clone, Debug)]
pub struct Bus {
    pub name: Term,
    pub width: String,
}

#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub text: String,
    pub nodes: Vec<Node>,
    pub clauses: Vec<Clause>,
    /// By the signal's number.
    pub terms: Vec<Term>,
    pub buses: Vec<Bus>,
    /// Two names that are free to be bound.
    pub indices: [String; 2],
    pub and: &'static str,
    pub or: &'static str,
}

pub fn overlap(a: &Span, b: &Span) -> bool {
    a.start < b.end && b.start < a.end
}

impl Outline {
    /// Adds a node after its operands, and gives its number.
    pub fn push(&mut self, shape: Shape, span: Span, operands: Vec<usize>) -> usize {
        let number = self.nodes.len();
        operands.iter().for_each(|&operand| self.nodes[operand].parent = Some(number));
        self.nodes.push(Node { shape, span, operands, parent: None });
        number
    }

    pub fn text_of(&self, node: usize) -> &str {
        &self.text[self.nodes[node].span.clone()]
    }

    /// The node's text, in brackets if it has an infix operator on top.
    pub fn operand(&self, node: usize) -> String {
        match self.text_of(node) {
            text if self.nodes[node].shape.is_infix() => format!("({text})"),
            text => text.to_string(),
        }
    }

    /// A prefix operator with its steps or binders, as in `F[0:3]`.
    pub fn head(&self, node: usize) -> &str {
        let Node { span, operands, .. } = &self.nodes[node];
        let end = operands.first().map_or(span.end, |&operand| self.nodes[operand].span.start);
        let head = &self.text[span.start..end];
        &head[..head.rfind(']').map_or(head.len(), |at| at + 1)]
    }

    /// Whether a text with `shape` on top can take the node's place without brackets, in TLSF and in
    /// Spot's syntax alike.
    pub fn fits(&self, node: usize, shape: Shape) -> bool {
        let Node { span, parent, shape: old, .. } = &self.nodes[node];
        let is_enclosed = self.text[..span.start].trim_end().ends_with('(')
            && self.text[span.end..].trim_start().starts_with(')');
        let binds_tighter = |parent: usize| match self.nodes[parent].shape {
            Shape::Implies | Shape::Iff => matches!(shape, Shape::And | Shape::Or),
            Shape::Call => true,
            outer => outer == shape && matches!(shape, Shape::And | Shape::Or),
        };
        !shape.is_infix() || shape == *old || is_enclosed || parent.is_none_or(binds_tighter)
    }

    /// Whether a clause holds a requirement, or a part of one.
    pub fn holds(&self, clause: &Clause, requirement: &Citation) -> bool {
        overlap(&self.nodes[clause.node].span, &requirement.span)
    }

    /// Whether the node is the premise and conclusion of a contract, whose premise `spec` assumes.
    pub fn is_contract(&self, node: usize, spec: &Spec) -> bool {
        let Node { shape, operands, .. } = &self.nodes[node];
        let assumed = spec.assumptions().iter().map(|own| &own.citation);
        let mut assumed =
            assumed.chain(spec.origin.without.iter().filter(|own| own.number.is_none()));
        *shape == Shape::Implies
            && assumed.any(|own| overlap(&self.nodes[operands[0]].span, &own.span))
    }

    /// Adds the conjuncts of an item, split where `Contract` splits them.
    pub fn promise(
        &mut self,
        item: usize,
        is_invariant: bool,
        spec: &Spec,
        line: &dyn Fn(usize) -> usize,
    ) {
        let under = Vec::from_iter(is_invariant.then(|| "G".to_string()));
        // Each entry has the node to look at, and the outermost one that holds nothing else.
        let mut stack = vec![(item, under.clone(), (item, under))];
        while let Some((node, mut under, whole)) = stack.pop() {
            let Node { shape, operands, .. } = &self.nodes[node];
            let is_always = under.iter().any(|head| head == "G");
            let has_many = |conclusion: usize| {
                matches!(self.nodes[conclusion].shape, Shape::And | Shape::ForAll | Shape::Implies)
            };
            let apart = |&part: &usize| (part, under.clone(), (part, under.clone()));
            match shape {
                Shape::Leaf if self.text_of(node) == "true" => {}
                Shape::And => stack.extend(operands.iter().rev().map(apart)),
                Shape::Implies
                    if !is_always && (has_many(operands[1]) || self.is_contract(node, spec)) =>
                {
                    stack.push(apart(&operands[1]));
                }
                Shape::Globally | Shape::ForAll => {
                    let head = if *shape == Shape::ForAll { self.head(node) } else { "G" };
                    under.extend((head != "G" || !is_always).then(|| head.to_string()));
                    stack.push((operands[0], under, whole));
                }
                _ => {
                    let line = line(self.nodes[whole.0].span.start);
                    self.clauses.push(Clause { node: whole.0, line, under: whole.1 });
                }
            }
        }
    }
}
