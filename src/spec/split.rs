//! Splitting an item into conjuncts, each with its text.
//!
//! The walk follows the formula and the draft's instances together, operand by operand. Where those end
//! before the formula does, as at `G[0:3] a`, the conjuncts are **pieces** of one text.

use super::draft::{Draft, Instance};
use super::requirement::{Citation, Kind};
use super::tree::Shape;
use crate::error::{Place, Span};
use crate::ltl::{Formula, Ltl, Op};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// Past this many, conjuncts are left whole.
pub const MOST_CONJUNCTS: usize = 2_000;

/// The file that a draft was read from.
pub struct Text<'a> {
    pub place: &'a dyn Fn(usize) -> Place,
    /// A stretch of it on one line, without comments.
    pub quote: &'a dyn Fn(Span) -> String,
}

/// What a walk has passed on its way down, outermost first.
#[derive(Clone, Default)]
struct Trail {
    /// The `G`s and the implications, by their nodes.
    heads: Vec<usize>,
    /// The nodes that have bindings, within the innermost call.
    bound: Vec<usize>,
    /// The outermost call.
    call: Option<usize>,
}

/// A formula within an item.
#[derive(Clone)]
pub struct Part {
    pub formula: Formula,
    instance: usize,
    is_piece: bool,
    trail: Rc<Trail>,
    /// The outermost node that holds no other conjunct, and the way to it.
    cited: (usize, Rc<Trail>),
    /// The same, short of going into a call.
    home: usize,
}

/// A part that is not split further.
pub struct Conjunct {
    pub formula: Formula,
    /// Whether it stands under a `G` of the item's own.
    pub is_always: bool,
    /// All its premises, and those that are no assumptions.
    pub premises: [Formula; 2],
    /// How many implications that span the item it is in.
    pub spanned: usize,
    pub citation: Citation,
}

pub struct Splitter<'a> {
    pub draft: &'a Draft,
    pub text: &'a Text<'a>,
}

impl Splitter<'_> {
    pub fn whole(&self, node: usize) -> Part {
        let (formula, trail) = (self.draft.instances[node].formula, Rc::<Trail>::default());
        Part {
            formula,
            instance: node,
            is_piece: false,
            cited: (node, trail.clone()),
            trail,
            home: node,
        }
    }

    fn enter(&self, part: &Part, node: usize) -> Part {
        let (mut trail, Instance { formula, bindings, .. }) =
            (part.trail.clone(), &self.draft.instances[node]);
        match self.draft.node(part.instance).shape {
            Shape::Globally => Rc::make_mut(&mut trail).heads.push(part.instance),
            _ if self.draft.instances[part.instance].name.is_some() => {
                let trail = Rc::make_mut(&mut trail);
                (trail.call, trail.bound) = (trail.call.or(Some(part.instance)), Vec::new());
            }
            _ => {}
        }
        if !bindings.is_empty() {
            Rc::make_mut(&mut trail).bound.push(node);
        }
        Part { formula: *formula, instance: node, trail, ..part.clone() }
    }

    /// The part as a requirement of its own.
    fn apart(&self, part: Part) -> Part {
        let home = if part.trail.call.is_none() { part.instance } else { part.home };
        match part.is_piece {
            true => part,
            false => Part { cited: (part.instance, part.trail.clone()), home, ..part },
        }
    }

    /// The part, past calls and quantifiers that stand for just one formula.
    fn opened(&self, mut part: Part) -> Part {
        loop {
            let shape = &self.draft.node(part.instance).shape;
            match self.draft.instances[part.instance].operands[..] {
                [only] if !part.is_piece && self.draft.instances[only].formula == part.formula => {
                    let inner = self.enter(&part, only);
                    part = if *shape == Shape::ForAll { self.apart(inner) } else { inner };
                }
                _ => return part,
            }
        }
    }

    fn operands(&self, ltl: &mut Ltl, part: &Part) -> Vec<Part> {
        let (part, formulas) = (self.opened(part.clone()), ltl.unfolded(part.formula).operands());
        let nodes = &self.draft.instances[part.instance].operands;
        let written = nodes.iter().map(|&node| self.draft.instances[node].formula);
        match !part.is_piece && written.eq(formulas.iter().copied()) {
            true => nodes.iter().map(|&node| self.enter(&part, node)).collect(),
            false => formulas
                .iter()
                .map(|&formula| Part { formula, is_piece: true, ..part.clone() })
                .collect(),
        }
    }

    fn separate(&self, ltl: &mut Ltl, part: &Part) -> Vec<Part> {
        self.operands(ltl, part).into_iter().map(|own| self.apart(own)).collect()
    }

    /// The implications that span an item, outermost first, each with its premise. Files made from TSL put
    /// invariants on the outputs beside such an implication, so those need not be spanned.
    pub fn spanning(&self, ltl: &mut Ltl, item: &Part, inputs: usize) -> Vec<[Part; 2]> {
        let (mut found, mut rest) = (Vec::new(), item.clone());
        while let Some(part) = self.only_duty(ltl, rest, inputs) {
            let (Op::Implies(..), [premise, conclusion]) =
                (ltl[part.formula].clone(), &self.separate(ltl, &part)[..])
            else {
                break;
            };
            rest = conclusion.clone();
            found.push([part, premise.clone()]);
        }
        found
    }

    /// The one conjunct of `whole` that is no invariant on the outputs, if there is just one.
    fn only_duty(&self, ltl: &mut Ltl, whole: Part, inputs: usize) -> Option<Part> {
        let is_on_outputs = |ltl: &Ltl, body: Formula| {
            ltl.subformulas(&[body]).into_iter().all(|f| match ltl[f] {
                Op::Atom(signal) => signal >= inputs,
                ref op => op.is_boolean(),
            })
        };
        let (mut open, mut duty, mut visited) = (vec![whole], None, 0);
        while let Some(part) = open.pop() {
            visited += 1;
            match ltl.unfolded(part.formula) {
                _ if visited > MOST_CONJUNCTS => return None,
                Op::Constant(true) => {}
                Op::And(_) => open.extend(self.separate(ltl, &part)),
                Op::Globally(body) if is_on_outputs(ltl, body) => {}
                _ if duty.is_some() => return None,
                _ => duty = Some(part),
            }
        }
        duty
    }

    /// The conjuncts of `assumed -> item`, found through `&` and `G`. With `spanning` they are also found
    /// on the right of those implications, and of any other that has several conclusions.
    pub fn split(
        &self,
        ltl: &mut Ltl,
        assumed: Formula,
        item: Part,
        spanning: Option<&[[Part; 2]]>,
    ) -> Vec<Conjunct> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![([assumed, Formula::TRUE], 0, false, item)];
        while let Some((premises @ [all, own], spanned, is_always, part)) = stack.pop() {
            let may_split = found.len() + stack.len() < MOST_CONJUNCTS;
            // Equal instances of one text are one requirement. Equal formulas in two places are two.
            let texts = [part.home, part.cited.0].map(|node| self.draft.node(node).span.start);
            if part.formula == Formula::TRUE || !seen.insert((all, is_always, part.formula, texts))
            {
                continue;
            }
            let next = spanning.and_then(|all| all.get(spanned));
            let spans = next.is_some_and(|[whole, _]| {
                (whole.instance, whole.formula) == (part.instance, part.formula)
            });
            match ltl.unfolded(part.formula) {
                Op::And(ref parts) if may_split && parts.len() < MOST_CONJUNCTS => {
                    let parts = self.separate(ltl, &part).into_iter().rev();
                    stack.extend(parts.map(|part| (premises, spanned, is_always, part)));
                }
                Op::Globally(_) if may_split => {
                    stack.push((premises, spanned, true, self.operands(ltl, &part).remove(0)));
                }
                Op::Implies(a, b)
                    if may_split
                        && !is_always
                        && spanning.is_some()
                        && (spans || matches!(ltl.unfolded(b), Op::And(_) | Op::Implies(..))) =>
                {
                    let mut conclusion = self.operands(ltl, &part).remove(1);
                    let mut with =
                        |old: Formula| if old == Formula::TRUE { a } else { ltl.and([old, a]) };
                    if spans {
                        stack.push(([with(all), own], spanned + 1, false, self.apart(conclusion)));
                        continue;
                    }
                    if !conclusion.is_piece {
                        Rc::make_mut(&mut conclusion.trail).heads.push(self.opened(part).instance);
                    }
                    let own = with(own);
                    stack.push(([with(all), own], spanned, false, conclusion));
                }
                _ => found.push((premises, spanned, is_always, self.opened(part))),
            }
        }
        let citations = self.citations(&found.iter().map(|own| &own.3).collect::<Vec<_>>());
        let conjunct = |((premises, spanned, is_always, part), citation): ((_, _, _, Part), _)| {
            Conjunct { formula: part.formula, is_always, premises, spanned, citation }
        };
        found.into_iter().zip(citations).map(conjunct).collect()
    }

    fn citations(&self, parts: &[&Part]) -> Vec<Citation> {
        let (draft, nodes, mut citations) = (self.draft, &self.draft.instances, Vec::new());
        let mut sources: FxHashMap<Vec<Span>, Arc<str>> = FxHashMap::default();
        for pieces in parts.chunk_by(|a, b| a.cited.0 == b.cited.0) {
            let ((node, trail), home) = (&pieces[0].cited, &nodes[pieces[0].home]);
            let key =
                trail.heads.iter().chain([node]).map(|&own| draft.node(own).span.clone()).collect();
            let source =
                sources.entry(key).or_insert_with(|| self.source(*node, &trail.heads).into());
            let bindings: Vec<&str> =
                trail.bound.iter().map(|&own| nodes[own].bindings.as_str()).collect();
            let call = trail
                .call
                .map(|call| format!("in {}", (self.text.quote)(draft.node(call).span.clone())));
            for at in 1..=pieces.len() {
                let piece = (pieces.len() > 1).then(|| format!("part {at} of {}", pieces.len()));
                let instance: Vec<&str> = bindings
                    .iter()
                    .copied()
                    .chain(call.as_deref())
                    .chain(piece.as_deref())
                    .collect();
                citations.push(Citation {
                    place: (self.text.place)(draft.tree.nodes[home.node].start),
                    span: draft.tree.nodes[home.node].span.clone(),
                    node: home.node,
                    number: None,
                    name: trail.call.map_or(home, |call| &nodes[call]).name.clone(),
                    source: source.clone(),
                    instance: (!instance.is_empty()).then(|| instance.join(", ")),
                    kind: Kind::Conjunct,
                });
            }
        }
        citations
    }

    /// A node's text, with the `G`s and the premises that it stands under.
    fn source(&self, node: usize, heads: &[usize]) -> String {
        let (draft, nodes) = (self.draft, &self.draft.instances);
        let quoted = |node: usize| {
            ((self.text.quote)(draft.node(node).span.clone()), draft.node(node).shape.is_infix())
        };
        let operand =
            |(text, is_infix): (String, bool)| if is_infix { format!("({text})") } else { text };
        let under = |inner, &head: &usize| match draft.node(head).shape {
            Shape::Globally => (format!("G {}", operand(inner)), false),
            _ => (
                format!("{} -> {}", operand(quoted(nodes[head].operands[0])), operand(inner)),
                true,
            ),
        };
        heads.iter().rev().fold(quoted(node), under).0
    }
}
