//! The weakenings that are tried: small edits to one clause, in its own words.
//!
//! An edit makes a part weaker where it counts for the clause, and stronger where it counts against.
//! That is only a guide, since the text is read back and proved weaker before it is listed.

mod exceptions;

use super::depth::Depth;
use super::localization::Conflict;
use super::trials::{Candidate, Degrees};
use crate::spec::change::{Change, Literal, Relief, Weakening};
use crate::spec::editable::{Editable, Term};
use crate::spec::tree::{overlap, Shape};
use std::collections::VecDeque;
use std::rc::Rc;

/// How many parts of a clause are edited, and how many signals go into one exception and into two.
const MOST_PARTS: usize = 40;
const MOST_TERMS: [usize; 2] = [24, 5];
/// What it costs to weaken a rule such as mutual exclusion, which authors give up last.
const INVARIANT: f64 = 0.15;

struct Editor<'a> {
    editable: &'a Editable,
    conflict: &'a Conflict,
    clause: usize,
    /// The part below the clause's `G`s and quantifiers.
    body: usize,
    /// Each with the cost of mentioning it.
    literals: Vec<(Literal, f64)>,
    found: Vec<(Depth, Candidate)>,
}

/// The weakenings of a clause, cheapest first.
pub fn candidates(
    editable: &Editable,
    conflict: &Conflict,
    clause: usize,
    depth: Depth,
) -> Vec<Candidate> {
    let (body, literals) = (body(editable, clause), vocabulary(editable, conflict, clause));
    let mut editor = Editor { editable, conflict, clause, body, literals, found: Vec::new() };
    editor.exceptions();
    let mut queue = VecDeque::from([(editable.clauses[clause].node, true)]);
    for _ in 0..MOST_PARTS {
        let Some((node, counts_for)) = queue.pop_front() else { break };
        if counts_for {
            editor.weaken(node);
        } else {
            editor.strengthen(node);
        }
        let operands = editable.nodes[node].operands.iter().enumerate();
        queue.extend(operands.filter_map(|(at, &operand)| match editable.nodes[node].shape {
            Shape::Iff | Shape::Xor | Shape::Call => None,
            Shape::Not => Some((operand, !counts_for)),
            Shape::Implies => Some((operand, counts_for == (at == 1))),
            _ => Some((operand, counts_for)),
        }));
    }
    let mut found: Vec<Candidate> =
        editor.found.into_iter().filter(|own| own.0 == depth).map(|own| own.1).collect();
    if is_on_outputs(editable, body) {
        found.iter_mut().for_each(|own| own.cost += INVARIANT);
    }
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

/// Whether a part only says which outputs may be true in one step.
fn is_on_outputs(editable: &Editable, node: usize) -> bool {
    use Shape::*;
    let names_output = |text: &str| {
        let name = |text: &str| text.split('[').next().map(str::to_string);
        editable.terms.iter().any(|term| !term.is_input && name(&term.text) == name(text))
    };
    let mut stack = vec![node];
    while let Some(node) = stack.pop() {
        match editable.nodes[node].shape {
            Leaf if names_output(editable.text_of(node)) => {}
            Not | And | Or | Implies | Iff | ForAll | Exists => {
                stack.extend(&editable.nodes[node].operands)
            }
            _ => return false,
        }
    }
    true
}

fn body(editable: &Editable, clause: usize) -> usize {
    let mut node = editable.clauses[clause].node;
    while matches!(editable.nodes[node].shape, Shape::Globally | Shape::ForAll) {
        node = editable.nodes[node].operands[0];
    }
    node
}

/// The literals that exceptions are made of. Bits such as `r[i]` come first, and cost least.
fn vocabulary(editable: &Editable, conflict: &Conflict, clause: usize) -> Vec<(Literal, f64)> {
    let mut above = editable.ancestors(body(editable, clause));
    let is_bound = above.any(|node| editable.nodes[node].shape == Shape::ForAll);
    let mut terms: Vec<(Term, f64)> = Vec::new();
    let is_promised = |&node: &usize| {
        editable
            .clauses
            .iter()
            .any(|own| overlap(&editable.nodes[own.node].span, &editable.nodes[node].span))
    };
    for node in (0..editable.nodes.len()).filter(|_| is_bound).filter(is_promised) {
        let text = editable.text_of(node);
        let indexes =
            |name: &str| text.strip_prefix(name).is_some_and(|rest| rest.starts_with('['));
        let bus = editable.buses.iter().find(|bus| indexes(&bus.name.text));
        if let (Some(bus), Shape::Leaf) = (bus, editable.nodes[node].shape) {
            let term = Term::signal(text.to_string(), bus.name.is_input);
            if !editable.terms.contains(&term) && terms.iter().all(|known| known.0 != term) {
                terms.push((term, 0.0));
            }
        }
    }
    for (at, term) in conflict.terms.iter().enumerate() {
        let foreign = if at < conflict.own_terms { 0.0 } else { 0.15 };
        terms.push((
            term.clone(),
            foreign + if is_bound && term.text.ends_with(']') { 0.2 } else { 0.0 },
        ));
    }
    terms.iter_mut().filter(|(term, _)| !term.is_input).for_each(|(_, cost)| *cost += 0.4);
    terms.sort_by(|a, b| a.1.total_cmp(&b.1));
    let both = |(term, cost): &(Term, f64)| Literal::both(term).map(|literal| (literal, *cost));
    terms.iter().take(MOST_TERMS[0]).flat_map(both).collect()
}

impl Editor<'_> {
    fn change(&self, node: usize, (shape, text): (Shape, String), relief: Relief) -> Change {
        let text = if self.editable.fits(node, shape) { text } else { format!("({text})") };
        let span = self.editable.nodes[node].span.clone();
        Change::Weaken(Weakening { clause: self.clause, span, text, relief })
    }

    fn constant(&self, node: usize, value: bool) -> Change {
        self.change(node, (Shape::Leaf, value.to_string()), Relief::Replaced)
    }

    /// Adds an edit of a part that is at its weakest as `extreme`.
    fn add(
        &mut self,
        (node, extreme): (usize, bool),
        new: (Shape, String),
        relief: Relief,
        cost: f64,
    ) -> &mut Candidate {
        let depth = if cost < 0.5 { Depth::Simple } else { Depth::Elaborate };
        let (change, bolder) = (self.change(node, new, relief), vec![self.constant(node, extreme)]);
        self.found.push((depth, Candidate { change, bolder, dodge: None, cost, degrees: None }));
        let last = self.found.len() - 1;
        &mut self.found[last].1
    }

    /// The same for an edit that comes in degrees.
    fn add_degrees(
        &mut self,
        (node, extreme): (usize, bool),
        shape: Shape,
        edit: impl Fn(usize) -> (String, Relief) + 'static,
        cost: f64,
    ) -> &mut Candidate {
        let (clause, span) = (self.clause, self.editable.nodes[node].span.clone());
        let ((text, relief), fits) = (edit(1), self.editable.fits(node, shape));
        let degrees: Degrees = Rc::new(move |degree| {
            let (text, relief) = edit(degree);
            let text = if fits { text } else { format!("({text})") };
            Change::Weaken(Weakening { clause, span: span.clone(), text, relief })
        });
        let candidate = self.add((node, extreme), (shape, text), relief, cost);
        candidate.degrees = Some(degrees);
        candidate
    }

    /// A part with a further conjunct or disjunct.
    fn joined(&self, node: usize, shape: Shape, more: &str) -> (Shape, String) {
        let editable = self.editable;
        let is_same = editable.nodes[node].shape == shape;
        let own = if is_same { editable.text_of(node).to_string() } else { editable.operand(node) };
        (
            shape,
            format!(
                "{own} {} {more}",
                if shape == Shape::And { editable.and } else { editable.or }
            ),
        )
    }

    /// Lets `goal` come later than `last`, in place of `node`. `start` is `F[first:`.
    fn put_off(
        &mut self,
        node: usize,
        goal: usize,
        (start, last): (&str, &str),
        open: &str,
        cost: f64,
    ) {
        let text = self.editable.operand(goal);
        let open = (Shape::Finally, format!("{open} {text}"));
        let boldest = self.add((node, true), open, Relief::Later(None), cost + 0.15).change.clone();
        self.ladder(node, (start, last), &text, (None, boldest), cost);
        if self.editable.nodes[node].shape == Shape::Within {
            for (literal, more) in
                self.literals.clone().into_iter().filter(|own| own.0.term.is_input)
            {
                let text = format!("({})", self.joined(goal, Shape::Or, &literal.to_string()).1);
                let endless =
                    self.change(node, (Shape::Finally, format!("F {text}")), Relief::Replaced);
                self.ladder(
                    node,
                    (start, last),
                    &text,
                    (Some(literal), endless),
                    cost + more + 0.2,
                );
            }
        }
    }

    /// Adds the delays of a goal. None suffices unless the `bolder` change, which has no deadline, does.
    fn ladder(
        &mut self,
        node: usize,
        (start, last): (&str, &str),
        goal: &str,
        (or_else, bolder): (Option<Literal>, Change),
        cost: f64,
    ) {
        let [start, last, goal] = [start, last, goal].map(str::to_string);
        let edit = move |delay: usize| {
            let relief = or_else
                .clone()
                .map_or(Relief::Later(Some(delay)), |own| Relief::LaterOrElse(delay, own));
            (format!("{start}{}] {goal}", moved(&last, delay as i64)), relief)
        };
        self.add_degrees((node, true), Shape::Within, edit, cost).bolder.push(bolder);
    }

    /// Lets a part be content with a literal as well.
    fn or_else(&mut self, node: usize, base: f64) {
        for (literal, cost) in self.literals.clone() {
            let (new, dodge) =
                (self.joined(node, Shape::Or, &literal.to_string()), self.dodge(&literal, "F "));
            self.add((node, true), new, Relief::OrElse(literal), base + cost).dodge = dodge;
        }
    }

    /// A chain without one operand, and with the other connective.
    fn thin_out(&mut self, node: usize, extreme: bool) {
        let editable = self.editable;
        let (shape, operands) = (editable.nodes[node].shape, &editable.nodes[node].operands);
        let [own, other] = if shape == Shape::And {
            [editable.and, editable.or]
        } else {
            [editable.or, editable.and]
        };
        let chain = |left_out: usize, connective: &str| {
            let rest = operands.iter().filter(|&&operand| operand != left_out);
            Vec::from_iter(rest.map(|&operand| editable.operand(operand)))
                .join(&format!(" {connective} "))
        };
        for &operand in operands.iter().take(MOST_PARTS) {
            let top = if operands.len() > 2 { shape } else { Shape::Leaf };
            self.add((node, extreme), (top, chain(operand, own)), Relief::Replaced, 0.25);
        }
        let dual = if shape == Shape::And { Shape::Or } else { Shape::And };
        self.add((node, extreme), (dual, chain(node, other)), Relief::Replaced, 0.35);
    }

    fn weaken(&mut self, node: usize) {
        let editable = self.editable;
        let (shape, operands) = (editable.nodes[node].shape, &editable.nodes[node].operands[..]);
        let parent = editable.nodes[node].parent.map(|parent| editable.nodes[parent].shape);
        let is_nested = node < self.body;
        let mut replace = |shape: Shape, text: String, relief: Relief, cost: f64| {
            self.add((node, true), (shape, text), relief, cost);
        };
        let texts: Vec<String> =
            operands.iter().take(2).map(|&operand| editable.operand(operand)).collect();
        match (shape, &texts[..]) {
            (Shape::Until, [a, b]) => {
                replace(Shape::WeakUntil, format!("{a} W {b}"), Relief::Replaced, 0.05)
            }
            (Shape::StrongRelease, [a, b]) => {
                replace(Shape::Release, format!("{a} R {b}"), Relief::Replaced, 0.05)
            }
            (Shape::Iff, [a, b]) => {
                replace(Shape::Implies, format!("{a} -> {b}"), Relief::OneWay, 0.1);
                replace(Shape::Implies, format!("{b} -> {a}"), Relief::OneWay, 0.1);
            }
            (Shape::Globally, [a]) => {
                for (prefix, cost) in [("X G", 0.3), ("F G", 0.4), ("G F", 0.5)] {
                    replace(Shape::Next, format!("{prefix} {a}"), Relief::Replaced, cost);
                }
                if is_nested {
                    replace(Shape::Leaf, a.clone(), Relief::Replaced, 0.3);
                }
            }
            (Shape::Finally, _) if editable.nodes[operands[0]].shape == Shape::And => {
                let each = editable.nodes[operands[0]].operands.iter();
                let each =
                    Vec::from_iter(each.map(|&part| format!("F {}", editable.operand(part))));
                replace(
                    Shape::And,
                    each.join(&format!(" {} ", editable.and)),
                    Relief::Replaced,
                    0.1,
                );
            }
            _ => {}
        }
        match shape {
            Shape::And => self.thin_out(node, true),
            Shape::Finally | Shape::Within | Shape::Release => self.or_else(operands[0], 0.1),
            Shape::Until | Shape::WeakUntil => {
                self.or_else(operands[1], 0.1);
                self.or_else(operands[0], 0.3);
            }
            Shape::Call => self.vary_arguments(node),
            Shape::Throughout => {
                let (start, last) = window(editable.head(node)).unwrap_or_default();
                let [start, last, goal] = [start, last, &texts[0]].map(str::to_string);
                let edit = move |steps: usize| {
                    (
                        format!("{start}{}] {goal}", moved(&last, -(steps as i64))),
                        Relief::Shorter(steps),
                    )
                };
                self.add_degrees((node, true), shape, edit, 0.05);
            }
            _ => {}
        }
        let is_due = parent == Some(Shape::Implies) || node == self.body;
        match shape {
            Shape::Next if parent != Some(Shape::Next) => {
                let (mut goal, mut steps) = (node, 0);
                while editable.nodes[goal].shape == Shape::Next {
                    (goal, steps) = (editable.nodes[goal].operands[0], steps + 1);
                }
                let (start, open) = (format!("F[{steps}:"), "X ".repeat(steps) + "F");
                self.put_off(node, goal, (&start, &steps.to_string()), &open, 0.05);
            }
            Shape::Delayed => {
                let head = editable.head(node);
                let steps = head.split(['[', ']']).nth(1).unwrap_or_default().trim();
                self.put_off(
                    node,
                    operands[0],
                    (&format!("F[{steps}:"), steps),
                    &format!("{head} F"),
                    0.05,
                );
            }
            Shape::Within => {
                if let Some(bounds) = window(editable.head(node)) {
                    self.put_off(node, operands[0], bounds, "F", 0.0);
                }
            }
            Shape::Finally | Shape::Globally | Shape::ForAll | Shape::Implies | Shape::Next => {}
            _ if is_due => {
                let cost = if node == self.body { 0.35 } else { 0.1 };
                self.put_off(node, node, ("F[0:", "0"), "F", cost);
            }
            _ => {}
        }
    }

    fn strengthen(&mut self, node: usize) {
        let editable = self.editable;
        let (own, operands) = (editable.operand(node), &editable.nodes[node].operands);
        let is_premise = editable.nodes[node]
            .parent
            .is_some_and(|up| editable.nodes[up].shape == Shape::Implies);
        let mut replace = |shape: Shape, text: String, cost: f64| {
            self.add((node, false), (shape, text), Relief::Replaced, cost);
        };
        match editable.nodes[node].shape {
            Shape::Finally => {
                let goal = editable.operand(operands[0]);
                replace(Shape::Next, format!("X {goal}"), 0.2);
                replace(Shape::Globally, format!("G F {goal}"), 0.3);
                replace(Shape::Finally, format!("F G {goal}"), 0.4);
            }
            Shape::WeakUntil => {
                let [a, b] = [0, 1].map(|at| editable.operand(operands[at]));
                replace(Shape::Until, format!("{a} U {b}"), 0.1);
            }
            Shape::Globally => {}
            _ if is_premise => replace(Shape::Globally, format!("G {own}"), 0.55),
            _ => {}
        }
        if editable.nodes[node].shape == Shape::Or {
            self.thin_out(node, false);
        }
    }

    /// Which way an argument of a definition counts is not known, so both are tried.
    fn vary_arguments(&mut self, call: usize) {
        for &argument in &self.editable.nodes[call].operands {
            for (literal, cost) in
                self.literals.clone().into_iter().filter(|own| own.0.term.is_input)
            {
                for shape in [Shape::And, Shape::Or] {
                    let new = self.joined(argument, shape, &literal.to_string());
                    self.add((argument, true), new, Relief::Replaced, cost + 0.1).bolder.clear();
                }
            }
        }
    }
}

/// A number or an expression with so much added.
fn moved(text: &str, by: i64) -> String {
    match text.parse::<i64>() {
        Ok(number) => number.saturating_add(by).to_string(),
        Err(_) => format!("{text} {} {}", if by < 0 { '-' } else { '+' }, by.abs()),
    }
}

/// `F[0:3]` as `F[0:` and `3`.
fn window(head: &str) -> Option<(&str, &str)> {
    let at = head.rfind([':', '.', ','])? + 1;
    Some((&head[..at], head[at..].trim_end_matches([']', '!']).trim()))
}
