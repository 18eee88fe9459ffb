//! Writing a Spectra file again with changes, and with all else as it was.

use super::declarations::{Claim, Program};
use super::style::Style;
use super::{imports, read, sites, survey};
use crate::budget::Budget;
use crate::error::{ErrorKind, Result, Source, Span};
use crate::format::rewrite::bytes::{Edit, Encoded};
use crate::format::text::decode;
use crate::format::typed::lexer::one_line;
use crate::format::typed::syntax::{Node, Syntax};
use crate::ltl::{Formula, Ltl, Signal};
use crate::spec::change::{Change, Pattern, Reach, Weakening, Wording};
use crate::spec::editable::Editable;
use crate::spec::manuscript::{Manuscript, Stating};
use crate::spec::survey::Survey;
use crate::spec::Spec;

/// How many patterns are tried as responses.
const MOST_PATTERNS: usize = 4;

pub struct Document<'a> {
    spec: &'a Spec,
    editable: Editable,
    encoded: Encoded,
    style: Style,
    /// What follows the name of each guarantee.
    bodies: Vec<Span>,
    /// Those of two arguments that may be responses.
    patterns: Vec<String>,
}

impl<'a> Document<'a> {
    pub fn new(spec: &'a Spec, budget: &Budget) -> Result<Self> {
        let (mut syntax, text) = (Syntax::default(), &spec.tree.text);
        let source = Source { name: &spec.origin.name, text };
        let mut program =
            imports::load(&mut syntax, source, spec.origin.folder.as_deref(), budget)?;
        let style = Style::of(text, &program);
        program
            .requirements
            .retain(|own| spec.origin.without.iter().all(|gone| gone.span != own.at.span));
        let guarantees = Vec::from_iter(program.requirements.iter().filter(|own| !own.is_assumed));
        let (mut editable, plain) = (Editable::new(spec), one_line(text));
        let has_words = plain.matches(" and ").count() > plain.matches('&').count();
        (editable.and, editable.or) = if has_words { ("and", "or") } else { ("&", "|") };
        editable.constants = sites::constants(&syntax, &program, &guarantees);
        let bodies = guarantees.iter().map(|own| own.body.span.clone()).collect();
        let (encoded, patterns) =
            (Encoded::new(&spec.origin.bytes), likely_responses(&syntax, &program));
        Ok(Document { spec, editable, encoded, style, bodies, patterns })
    }

    fn edit(&self, change: &Weakening) -> Edit {
        let is_drop = Change::Weaken(change.clone()).is_drop();
        (
            if is_drop { &self.bodies[change.clause] } else { &change.span }.clone(),
            change.text.clone(),
        )
    }

    fn edits(&self, changes: &[Change]) -> Vec<Edit> {
        let (Style { at, glue: [before, after], .. }, patterns) =
            (&self.style, changes.iter().filter_map(Change::pattern));
        let added = self.style.assumptions(patterns, &self.editable).into_iter();
        let weakened = changes.iter().filter_map(|own| {
            if let Change::Weaken(own) = own {
                Some(self.edit(own))
            } else {
                None
            }
        });
        added.map(|text| (*at..*at, format!("{before}{text}{after}"))).chain(weakened).collect()
    }

    /// The text with edits, and without what was left out.
    fn text(&self, mut edits: Vec<Edit>) -> Result<String> {
        edits.extend(self.spec.origin.without.iter().map(|own| (own.span.clone(), String::new())));
        decode(&self.spec.origin.name, &self.encoded.edited(edits))
    }

    fn read_text(&self, text: &str, budget: &Budget) -> Result<Spec> {
        let source = Source { name: &self.spec.origin.name, text };
        Ok(read(source, self.spec.origin.folder.as_deref(), &[], budget)?.0)
    }

    fn wording(&self, change: &Weakening) -> Wording {
        let (text, (span, new)) = (&self.editable.text, self.edit(change));
        let citation = &self.spec.guarantees()[change.clause].citation;
        let both = |whole: &Span| {
            [&text[span.clone()], &new].map(|part| {
                one_line(
                    &[&text[whole.start..span.start], part, &text[span.end..whole.end]].concat(),
                )
            })
        };
        let [original, formula] = both(&self.bodies[change.clause]);
        Wording {
            formula,
            original: Some((original, citation.place.line)),
            part: [one_line(&text[span.clone()]), one_line(&new)],
            name: citation.name.clone(),
            sources: both(&citation.span).map(Some),
            ..Wording::default()
        }
    }
}

/// Those that the assumptions use come first, then those that other requirements do, and then those that are named so.
fn likely_responses(syntax: &Syntax, program: &Program) -> Vec<String> {
    let rank = |name: &String| {
        let users = program.requirements.iter().filter(|own| match own.claim {
            Claim::Constraint((_, body)) => {
                matches!(syntax.node(body), Node::Call(called, _) if called == name)
            }
            Claim::Trigger(..) => false,
        });
        users
            .map(|own| usize::from(!own.is_assumed))
            .min()
            .or(name.to_lowercase().contains("respon").then_some(2))
    };
    let binary = program.patterns.iter().filter(|own| own.1.parameters.len() == 2);
    let mut ranked = Vec::from_iter(
        binary.filter_map(|(name, _)| Some((rank(name)?, name.len(), name.clone()))),
    );
    ranked.sort();
    ranked.into_iter().take(MOST_PATTERNS).map(|own| own.2).collect()
}

impl Manuscript for Document<'_> {
    fn editable(&self) -> &Editable {
        &self.editable
    }

    fn read(&self, changes: &[Change], _: Reach, budget: &Budget) -> Result<Spec> {
        self.read_text(&self.text(self.edits(changes))?, budget)
    }

    fn publish(&self, changes: &[Change], _: Reach) -> Option<Vec<u8>> {
        Some(self.encoded.edited(self.edits(changes)))
    }

    fn meaning(&self, pattern: &Pattern, ltl: &mut Ltl, budget: &Budget) -> Result<Formula> {
        let read = self.read(&[Change::Assume(pattern.clone())], Reach::Usual, budget)?;
        let added = read.assumptions().last().expect("a new assumption comes after the others");
        Ok(ltl.import(&read.ltl, &[added.formula], |signal| signal)[0])
    }

    fn wordings(&self, changes: &[Change], _: Reach) -> Vec<Wording> {
        let mut added = self
            .style
            .assumptions(changes.iter().filter_map(Change::pattern), &self.editable)
            .into_iter();
        let own = |change: &Change| match change {
            Change::Weaken(own) => Wording::of_setting(change, &self.editable.text)
                .unwrap_or_else(|| self.wording(own)),
            Change::Assume(pattern) => Wording {
                formula: self.style.body(pattern, &self.editable),
                sources: [None, added.next().map(|text| one_line(&text))],
                ..Wording::default()
            },
        };
        changes.iter().map(own).collect()
    }
}

impl Stating for Document<'_> {
    fn survey(&self, changes: &[Change], budget: &Budget) -> Result<Survey> {
        let text = self.text(self.edits(changes))?;
        survey::survey(Source { name: &self.spec.origin.name, text: &text }, self.spec, budget)
    }

    fn responses(&self, budget: &Budget) -> Result<Vec<(String, Spec, [Signal; 2])>> {
        let (text, mut found) = (self.text(Vec::new())?, Vec::new());
        let fresh =
            (0..).map(|number| format!("argument{number}")).filter(|name| !text.contains(name));
        let [first, second] = &Vec::from_iter(fresh.take(2))[..] else {
            unreachable!("numbers do not end")
        };
        for name in &self.patterns {
            let more = format!(
                "\nenv boolean {first}; env boolean {second}; gar {name}({first}, {second});"
            );
            match self.read_text(&(text.clone() + &more), budget) {
                Err(error) if error.kind() == ErrorKind::Input => {}
                read => {
                    let (read, last) = (read?, self.spec.signals.inputs);
                    found.push((name.clone(), read, [last, last + 1]));
                }
            }
        }
        Ok(found)
    }
}
