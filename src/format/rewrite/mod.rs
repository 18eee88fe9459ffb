//! Writing a specification's file again with changes, and with all else as it was.

pub mod bytes;

use super::formula::{self, Reader};
use super::layout::{Layout, SECTIONS};
use super::text::{one_line, Cursor};
use super::{bosy, tlsf};
use crate::budget::Budget;
use crate::error::{Error, Result, Source};
use crate::ltl::{Formula, Ltl};
use crate::spec::change::{Change, Pattern, Reach, Timing, Wording};
use crate::spec::editable::{Clause, Editable};
use crate::spec::manuscript::Manuscript;
use crate::spec::tree::{overlap, Shape};
use crate::spec::{Body, Spec};
use bytes::{Edit, Encoded};

/// Reads bytes as the original's were read, but with these parameters.
pub type Rereader<'a> = &'a dyn Fn(&[u8], Vec<(String, i64)>, &Budget) -> Result<Spec>;

pub struct Document<'a> {
    spec: &'a Spec,
    editable: Editable,
    layout: Layout,
    encoded: Encoded,
    reread: Rereader<'a>,
}

impl<'a> Document<'a> {
    /// Refuses a specification that has no formulas to rewrite.
    pub fn admit(spec: &Spec) -> Result<()> {
        match spec.body {
            Body::Formula(..) => Ok(()),
            Body::Automaton(_) => Err(Error::unsupported(format!(
                "{} is an automaton, which has no assumptions or guarantees to change",
                spec.origin.name
            ))
            .help("repair the TLSF file or the formula that it was made from")),
        }
    }

    pub fn new(spec: &'a Spec, reread: Rereader<'a>, budget: &Budget) -> Result<Self> {
        let (name, bytes) = (&spec.origin.name, &spec.origin.bytes);
        let (source, mut editable) = (Source { name, text: &spec.tree.text }, Editable::new(spec));
        let layout = if tlsf::recognizes(source) {
            tlsf::editing::prepare(source, spec, &mut editable, budget)?
        } else if bosy::recognizes(source) {
            bosy::prepare(source, spec, &mut editable)?
        } else {
            formula::editing::prepare(spec, &mut editable)
        };
        editable.find_conditions(spec);
        for gone in &spec.origin.without {
            if spec.citations().any(|own| overlap(&own.span, &gone.span)) {
                return Err(Error::unsupported(format!(
                    "--without leaves out only some instances of line {}, and a repair edits them all at once",
                    gone.place.line
                ))
                .help("leave out the whole line"));
            }
        }
        Ok(Document { spec, editable, layout, encoded: Encoded::new(bytes), reread })
    }

    /// The number of an assumption's slot, and whether it is written with its `G`.
    fn placement(&self, pattern: &Pattern, reach: Reach) -> (usize, bool) {
        let Layout::Tlsf { is_strict, .. } = self.layout else { return (0, true) };
        let is_safety = matches!(
            pattern.timing,
            Timing::Now | Timing::After(_) | Timing::Within(_) | Timing::Throughout(_)
        );
        match reach {
            _ if pattern.timing == Timing::Start && is_strict => (0, true),
            Reach::Usual if is_strict && pattern.is_invariant() => (1, false),
            Reach::Usual => (2, true),
            Reach::Whole => (usize::from(is_strict && is_safety), true),
        }
    }

    /// A piece of the file's text as a formula on one line.
    fn plain(&self, text: &str) -> String {
        let unescaped: Option<String> = match self.layout {
            Layout::Bosy(_) => serde_json::from_str(&format!("\"{text}\"")).ok(),
            _ => None,
        };
        one_line(unescaped.as_deref().unwrap_or(text))
    }

    /// The number of a clause's one guarantee, if its line does not tell it from others.
    fn number(&self, clause: &Clause) -> Option<usize> {
        let all = self.spec.guarantees().iter().map(|guarantee| &guarantee.citation);
        let own = all.clone().filter(|citation| self.editable.holds(clause, citation));
        let is_shared = all
            .filter(|citation| citation.number.is_some() && citation.place.line == clause.line)
            .count()
            > 1;
        match Vec::from_iter(own)[..] {
            [only] if is_shared => only.number,
            _ => None,
        }
    }

    /// The file with changes, and with other `edits` to its requirements.
    fn edited(&self, changes: &[Change], reach: Reach, edits: Vec<Edit>) -> Vec<u8> {
        let slots = match &self.layout {
            Layout::Formula(slots) => &slots[..],
            Layout::Bosy(slot) => std::slice::from_ref(slot),
            Layout::Tlsf { slots, .. } => &slots[..],
        };
        let (mut added, mut weakened) = (vec![Vec::new(); slots.len()], edits);
        for change in changes {
            match change {
                Change::Assume(pattern) => {
                    let (slot, always) = self.placement(pattern, reach);
                    added[slot].push(pattern.text(&self.editable, always));
                }
                Change::Weaken(new) => {
                    weakened.push(self.trimmed((new.span.clone(), new.text.clone())))
                }
            }
        }
        if matches!(self.layout, Layout::Formula(_)) {
            added = vec![added.swap_remove(0); slots.len()];
        }
        // Where insertions meet, a weakening belongs inside what the assumptions put around it.
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (slot, texts) in slots.iter().zip(added).filter(|(_, texts)| !texts.is_empty()) {
            let [head, between, tail] = &slot.glue;
            let edit = (slot.at..slot.at, format!("{head}{}{tail}", texts.join(between)));
            let also = slot.also.map(|(at, text)| (at..at, text.to_string()));
            let is_earlier = slot.also.is_some_and(|(at, _)| at <= slot.at);
            if is_earlier { &mut before } else { &mut after }.extend(also);
            before.push(edit);
        }
        self.encoded.edited([before, weakened, after].concat())
    }

    /// The edit without the text that it would only write again.
    fn trimmed(&self, (span, text): Edit) -> Edit {
        let old = &self.editable.text[span.clone()];
        let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
        };
        let head = shared(&mut old.chars().zip(text.chars()));
        let tail = shared(&mut old[head..].chars().rev().zip(text[head..].chars().rev()));
        (span.start + head..span.end - tail, text[head..text.len() - tail].to_string())
    }
}

impl Manuscript for Document<'_> {
    fn editable(&self) -> &Editable {
        &self.editable
    }

    fn read(&self, changes: &[Change], reach: Reach, budget: &Budget) -> Result<Spec> {
        let mut gone: Vec<Edit> = self
            .spec
            .origin
            .without
            .iter()
            .map(|own| (own.span.clone(), "true".to_string()))
            .collect();
        gone.sort_by_key(|edit| edit.0.start);
        gone.dedup();
        // A parameter that a change sets must have its value from the text.
        let mut parameters = self.spec.origin.parameters.clone();
        parameters
            .retain(|own| changes.iter().filter_map(Change::setting).all(|set| set.0 != own.0));
        (self.reread)(&self.edited(changes, reach, gone), parameters, budget)
    }

    fn publish(&self, changes: &[Change], reach: Reach) -> Option<Vec<u8>> {
        Some(self.edited(changes, reach, Vec::new()))
    }

    fn meaning(&self, pattern: &Pattern, ltl: &mut Ltl, budget: &Budget) -> Result<Formula> {
        let text = pattern.text(&self.editable, true);
        let Layout::Tlsf { end, .. } = self.layout else {
            let source = Source { name: "an assumption", text: &self.plain(&text) };
            let reader = Reader::new(&self.spec.signals, budget);
            return reader.read(Cursor::new(source), ltl, &mut Default::default());
        };
        let file = self.encoded.edited(vec![(end..end, format!(" ASSUME {{ {text} }} "))]);
        let read = (self.reread)(&file, self.spec.origin.parameters.clone(), budget)?;
        let own =
            read.assumptions().iter().filter(|assumption| assumption.citation.place.offset >= end);
        let own: Vec<Formula> = own.map(|assumption| assumption.formula).collect();
        let parts = ltl.import(&read.ltl, &own, |signal| signal);
        Ok(ltl.and(parts))
    }

    fn wordings(&self, changes: &[Change], reach: Reach) -> Vec<Wording> {
        let own = |change| {
            Wording::of_setting(change, &self.editable.text)
                .unwrap_or_else(|| self.wording(change, reach))
        };
        changes.iter().map(own).collect()
    }
}

impl Document<'_> {
    fn wording(&self, change: &Change, reach: Reach) -> Wording {
        let new = match change {
            Change::Weaken(new) => new,
            Change::Assume(pattern) => {
                let is_tlsf = matches!(self.layout, Layout::Tlsf { .. });
                return Wording {
                    formula: self.plain(&pattern.text(&self.editable, true)),
                    section: is_tlsf.then(|| SECTIONS[self.placement(pattern, reach).0]),
                    ..Wording::default()
                };
            }
        };
        let (clause, text) = (&self.editable.clauses[new.clause], &self.editable.text);
        let span = &self.editable.nodes[clause.node].span;
        let whole = |part: &str| {
            let own = [&text[span.start..new.span.start], part, &text[new.span.end..span.end]];
            // An invariant that is written with its own `G` needs no second one.
            let has_own =
                self.editable.nodes[clause.node].shape == Shape::Globally && new.span != *span;
            let heads = clause.under.iter().rev().skip_while(|head| has_own && *head == "G");
            self.plain(&heads.fold(own.concat(), |inner, head| format!("{head} ({inner})")))
        };
        let old = &text[new.span.clone()];
        Wording {
            formula: if change.is_drop() { new.text.clone() } else { whole(&new.text) },
            original: Some((whole(old), clause.line)),
            number: self.number(clause),
            part: [self.plain(old), self.plain(&new.text)],
            ..Wording::default()
        }
    }
}
