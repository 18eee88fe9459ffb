//! A FRET project with changes. Each is a sentence for its author and a formula, and no file is written.

use super::project::{self, Project, Requirement};
use super::{evaluate, Choices};
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::format::typed::parser::fret_formula;
use crate::format::typed::phrases::Phrases;
use crate::format::typed::syntax::{Node, Syntax};
use crate::ltl::{Formula, Ltl, Signal};
use crate::spec::change::{bare, joined, Change, Literal, Pattern, Reach, Relief, Timing, Wording};
use crate::spec::editable::Editable;
use crate::spec::manuscript::{Manuscript, Stating};
use crate::spec::survey::{Joint, Site, Survey};
use crate::spec::Spec;

const PREVIOUS: &str = "preBool(false, ";

pub struct Document<'a> {
    spec: &'a Spec,
    editable: Editable,
    /// Without what was left out.
    project: Project,
}

/// The expression of a formula `H body`.
fn body(formula: &str) -> Option<String> {
    let mut syntax = Syntax::default();
    let whole =
        fret_formula(&mut syntax, String::new(), formula.to_string(), &Default::default()).ok()?;
    let &Node::Temporal('H', None, inner) = syntax.node(whole) else { return None };
    Some(syntax.quote(syntax.at(inner)))
}

/// A requirement's sentence, split after its `satisfy`.
fn response(own: &Requirement) -> Option<(&str, &str)> {
    const VERB: &str = " satisfy ";
    let (head, rest) = own.text.split_at(own.text.to_ascii_lowercase().rfind(VERB)? + VERB.len());
    Some((head, rest.trim_end_matches(['.', ' '])))
}

impl<'a> Document<'a> {
    pub fn new(spec: &'a Spec) -> Result<Self> {
        let source = Source { name: &spec.origin.name, text: &spec.tree.text };
        let (mut project, mut editable) =
            (project::read(source, spec.title())?, Editable::new(spec));
        project
            .requirements
            .retain(|own| spec.origin.without.iter().all(|gone| gone.span.start != own.offset));
        (editable.and, editable.or) = ("&", "|");
        Ok(Document { spec, editable, project })
    }

    /// The place of a guarantee among the requirements.
    fn place(&self, clause: usize) -> usize {
        let guarantees =
            self.project.requirements.iter().enumerate().filter(|own| !own.1.is_assumed());
        guarantees.map(|own| own.0).nth(clause).expect("each clause is a requirement")
    }

    fn assumption(&self, pattern: &Pattern, number: usize) -> Requirement {
        let (when, then) = (
            joined(&pattern.when, "&"),
            joined(&pattern.then, if pattern.wants_all { "&" } else { "|" }),
        );
        let claim = match pattern.timing {
            _ if when.is_empty() => bare(&then).to_string(),
            _ if then.is_empty() => format!("!({when})"),
            Timing::After(_) => format!("{PREVIOUS}{when}) => {then}"),
            _ => format!("{when} => {then}"),
        };
        let (timing, formula) = match pattern.timing {
            Timing::Start => ("immediately", format!("(H ((! (Y TRUE)) -> ({claim})))")),
            _ => ("always", format!("(H ({}))", claim.replace("=>", "->"))),
        };
        let (component, all) = (&self.project.component, &self.project.requirements);
        let mut free = (1..)
            .map(|count| format!("{component}_assumption_{count}"))
            .filter(|id| all.iter().all(|own| own.id != *id));
        Requirement {
            id: free.nth(number).expect("numbers do not end"),
            text: format!("{component} shall {timing} satisfy {claim}"),
            formula: Some(formula),
            offset: 0,
            is_stepwise: true,
        }
    }

    /// The requirement that each change makes.
    fn made(&self, changes: &[Change]) -> Vec<Requirement> {
        let mut numbers = 0..;
        let made = |change: &Change| {
            let own = match change {
                Change::Assume(pattern) => {
                    return self.assumption(pattern, numbers.next().unwrap_or(0))
                }
                Change::Weaken(own) => own,
            };
            let old = &self.project.requirements[self.place(own.clause)];
            match (&own.relief, response(old), old.formula.as_deref().and_then(body)) {
                (Relief::Except { all, .. }, Some((head, due)), Some(body)) if !all.is_empty() => {
                    let owed = joined(&Vec::from_iter(all.iter().map(Literal::negated)), "|");
                    let (text, formula) = (
                        format!("{head}({}) => ({})", bare(&owed), bare(due)),
                        format!("(H (({}) -> ({body})))", bare(&owed)),
                    );
                    Requirement { text, formula: Some(formula), ..old.clone() }
                }
                _ => Requirement { formula: Some("true".to_string()), ..old.clone() },
            }
        };
        changes.iter().map(made).collect()
    }

    fn changed(&self, changes: &[Change]) -> Project {
        let mut project = self.project.clone();
        for (change, made) in changes.iter().zip(self.made(changes)) {
            match change.clause() {
                Some(clause) => project.requirements[self.place(clause)] = made,
                None => project.requirements.push(made),
            }
        }
        project
    }

    fn evaluate(&self, project: Project, probes: &[String], budget: &Budget) -> Result<Spec> {
        let choices =
            Choices { component: None, ranges: &self.spec.narrowed, without: &[], hard: &[] };
        // Numbers are split into intervals by what they are compared with, and a change must leave those as they are.
        let compared = self.project.requirements.iter().filter_map(|own| own.formula.clone());
        let all = Vec::from_iter(
            probes.iter().cloned().chain(compared).chain(self.spec.origin.hard.iter().cloned()),
        );
        let mut spec = evaluate(
            Source { name: &self.spec.origin.name, text: "" },
            project,
            (&choices, &all),
            budget,
        )?;
        spec.hard.truncate(probes.len());
        Ok(spec)
    }
}

impl Manuscript for Document<'_> {
    fn editable(&self) -> &Editable {
        &self.editable
    }

    fn read(&self, changes: &[Change], _: Reach, budget: &Budget) -> Result<Spec> {
        self.evaluate(self.changed(changes), &[], budget)
    }

    fn publish(&self, _: &[Change], _: Reach) -> Option<Vec<u8>> {
        None
    }

    fn meaning(&self, pattern: &Pattern, ltl: &mut Ltl, budget: &Budget) -> Result<Formula> {
        let read = self.read(&[Change::Assume(pattern.clone())], Reach::Usual, budget)?;
        let added = read.assumptions().last().expect("a new assumption comes after the others");
        Ok(ltl.import(&read.ltl, &[added.formula], |signal| signal)[0])
    }

    fn wordings(&self, changes: &[Change], _: Reach) -> Vec<Wording> {
        let sentence = |own: &Requirement| format!("{}: {}", own.id, own.text);
        let wording = |(change, made): (&Change, Requirement)| {
            let old = change.clause().map(|clause| {
                (&self.project.requirements[self.place(clause)], self.editable.clauses[clause].line)
            });
            Wording {
                original: old.map(|(own, line)| (own.formula.clone().unwrap_or_default(), line)),
                name: old.map(|own| own.0.id.clone()),
                sources: [
                    old.map(|own| sentence(own.0)),
                    (!change.is_drop()).then(|| sentence(&made)),
                ],
                formula: made.formula.unwrap_or_default(),
                ..Wording::default()
            }
        };
        changes.iter().zip(self.made(changes)).map(wording).collect()
    }
}

impl Stating for Document<'_> {
    fn survey(&self, changes: &[Change], budget: &Budget) -> Result<Survey> {
        let (project, mut phrases, mut sites, mut clauses) =
            (self.changed(changes), Phrases::default(), Vec::new(), 0..);
        phrases.add_ports(self.spec, false);
        for own in &project.requirements {
            let (clause, mut syntax) =
                (if own.is_assumed() { None } else { clauses.next() }, Syntax::default());
            let formula = own.formula.clone().unwrap_or_default();
            if let Ok(whole) =
                fret_formula(&mut syntax, String::new(), formula.clone(), &Default::default())
            {
                phrases.add_within(&syntax, whole, clause);
            }
            // Only there does an exception in the sentence's response mean one to the formula in that step.
            let takes_one = own.is_stepwise && response(own).is_some() && body(&formula).is_some();
            sites.extend(clause.filter(|_| takes_one).map(|clause| Site {
                clause,
                span: 0..0,
                operand: String::new(),
                joint: Joint::Implies,
                needs_brackets: false,
                is_whole: true,
                freed: Some(Formula::TRUE),
                phrase: None,
            }));
        }
        // A sentence has no operators of the past but its own functions.
        let is_past = |word: &str| ["Y", "Z", "H", "O", "S", "T"].contains(&word);
        phrases.0.retain(|own| {
            !own.term.text.split(|c: char| !c.is_alphanumeric() && c != '_').any(is_past)
        });
        let mut spec = self.evaluate(
            project,
            &Vec::from_iter(phrases.0.iter().map(|own| own.term.text.clone())),
            budget,
        )?;
        let phrases = phrases.evaluated(&std::mem::take(&mut spec.hard));
        Ok(Survey {
            spec,
            phrases,
            likenesses: Vec::new(),
            sites,
            previous: PREVIOUS,
            has_justice: false,
        })
    }

    fn responses(&self, _: &Budget) -> Result<Vec<(String, Spec, [Signal; 2])>> {
        Ok(Vec::new())
    }
}
