//! A specification's tree as a repair edits it: its clauses, and the words to write changes in.

use super::requirement::{Citation, Guarantee};
use super::tree::{overlap, Node, Section, Shape, Tree};
use super::Spec;
use crate::error::{Source, Span};
use std::sync::Arc;

/// A guarantee as its author wrote it. Under a quantifier it stands for all its instances.
#[derive(Clone, Debug)]
pub struct Clause {
    pub node: usize,
    pub line: usize,
    /// The `G`s and quantifiers that it stands under, outermost first.
    pub under: Vec<String>,
}

/// A Boolean signal or another condition, as the file spells it. It can stand beside any operator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub text: String,
    /// Whether it reads inputs alone.
    pub is_input: bool,
    /// The negation of one that is no signal.
    pub opposite: Option<String>,
}

impl Term {
    pub fn signal(text: String, is_input: bool) -> Term {
        Term { text, is_input, opposite: None }
    }
}

/// A number in the text that a repair may change.
#[derive(Clone, Debug)]
pub struct Constant {
    pub span: Span,
    pub value: i64,
    /// That of a parameter, a define or a counter. Any other stands in a clause.
    pub name: Option<String>,
    /// Whether it counts steps.
    pub is_time: bool,
}

/// A bus, with its width as it is declared.
#[derive(Clone, Debug)]
pub struct Bus {
    pub name: Term,
    pub width: String,
}

#[derive(Clone, Debug)]
pub struct Editable {
    tree: Arc<Tree>,
    pub clauses: Vec<Clause>,
    /// By the signal's number.
    pub terms: Vec<Term>,
    /// The author's own conditions, each with a place where it stands.
    pub conditions: Vec<(Term, Span)>,
    pub constants: Vec<Constant>,
    pub buses: Vec<Bus>,
    /// Two names that are free to be bound.
    pub indices: [String; 2],
    pub and: &'static str,
    pub or: &'static str,
}

impl std::ops::Deref for Editable {
    type Target = Tree;

    fn deref(&self) -> &Tree {
        &self.tree
    }
}

impl Editable {
    /// With the connectives that the text uses, and with no terms yet.
    pub fn new(spec: &Spec) -> Editable {
        let (tree, text) = (spec.tree.clone(), &spec.tree.text);
        let is_single = text.contains(['&', '|']) && !text.contains("&&") && !text.contains("||");
        let (and, or) = if is_single { ("&", "|") } else { ("&&", "||") };
        let (clauses, terms, conditions, constants, buses, indices) = Default::default();
        let mut editable =
            Editable { tree, clauses, terms, conditions, constants, buses, indices, and, or };
        editable.clauses = editable.clauses_of(spec);
        editable
    }

    /// For each guarantee, the outermost node that holds no other but for its instances.
    fn clauses_of(&self, spec: &Spec) -> Vec<Clause> {
        let is_head =
            |&node: &usize| matches!(self.nodes[node].shape, Shape::Globally | Shape::ForAll);
        let whole = |own: &Guarantee| {
            let node = own.citation.node;
            (self.ancestors(node).take_while(is_head).last().unwrap_or(node), own.section)
        };
        let mut wholes: Vec<_> =
            spec.guarantees()[..spec.requirements()].iter().map(whole).collect();
        let span = |node: usize| &self.nodes[node].span;
        wholes.sort_by_key(|&(node, _)| (span(node).start, std::cmp::Reverse(span(node).end)));
        wholes.dedup_by(|inner, outer| overlap(span(inner.0), span(outer.0)));
        let line = Source { name: "", text: &self.text }.line_index();
        let clause = |(node, section): (usize, Section)| {
            let mut under = Vec::from_iter(section.is_invariant().then(|| "G".to_string()));
            for head in Vec::from_iter(self.ancestors(node).filter(is_head)).into_iter().rev() {
                let head =
                    if self.nodes[head].shape == Shape::ForAll { self.head(head) } else { "G" };
                under.extend(
                    (head != "G" || !under.iter().any(|own| own == "G")).then(|| head.to_string()),
                );
            }
            Clause { node, line: line(span(node).start), under }
        };
        wholes.into_iter().map(clause).collect()
    }

    /// Takes note of the comparisons in the requirements, and of what they say about the past.
    pub fn find_conditions(&mut self, spec: &Spec) {
        let is_past = |node: usize| {
            matches!(self.nodes[node].shape, Shape::Past | Shape::Since | Shape::Triggered)
        };
        let is_comparison = |node: usize| {
            let text = self.text_of(node);
            self.nodes[node].shape == Shape::Leaf && (text.contains("==") || text.contains("!="))
        };
        let outputs = self.terms.iter().filter(|term| !term.is_input);
        let outputs = Vec::from_iter(outputs.filter_map(|term| term.text.split('[').next()));
        let cited = Vec::from_iter(spec.citations().map(|own| &own.span));
        let mut found = Vec::new();
        for node in (0..self.nodes.len()).filter(|&node| is_past(node) || is_comparison(node)) {
            let span = &self.nodes[node].span;
            if !self.ancestors(node).any(is_past) && cited.iter().any(|own| overlap(own, span)) {
                let text = format!("({})", self.text_of(node));
                let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
                let is_input = words.all(|word| !outputs.contains(&word));
                let opposite = Some(format!("!{text}"));
                found.push((Term { text, is_input, opposite }, span.clone()));
            }
        }
        self.conditions = found;
    }

    /// The implication that goes with its other connectives.
    pub fn implies(&self) -> &'static str {
        if self.and == "and" {
            "implies"
        } else {
            "->"
        }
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
}
