//! The JSON that NASA's FRET exports, with `requirements` and `variables`.
//!
//! A requirement is its formula of the past, which must hold in every step. As in FRET's own check, the
//! guarantees must hold for as long as the assumptions have.

pub mod editing;
mod intervals;
mod project;

use super::typed::assemble::{assemble, Parts};
use super::typed::evaluate::Evaluator;
use super::typed::names::{Definition, Definitions, Owner};
use super::typed::parser::fret_formula;
use super::typed::phrases::Probe;
use super::typed::syntax::{At, Base, Name, Node, Syntax, TypeName};
use super::typed::value::junction;
use crate::budget::Budget;
use crate::error::{name_list, suggestion, Error, Result, Source};
use crate::ltl::{Formula, Ltl, Op, Window};
use crate::spec::requirement::{Citation, Kind};
use crate::spec::stated::Stated;
use crate::spec::tree::{Section, Shape, Tree};
use crate::spec::Spec;
use intervals::Unbounded;
use project::{Project, Requirement, Variable};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

/// What the user adds to the file.
pub struct Choices<'a> {
    pub component: Option<&'a str>,
    pub ranges: &'a [(String, RangeInclusive<i64>)],
    /// These are not evaluated, so they may have what is not supported.
    pub without: &'a [String],
    pub hard: &'a [String],
}

pub fn recognizes(source: Source<'_>) -> bool {
    let mut cursor = super::text::Cursor::new(source);
    cursor.skip_blanks(&["//"]).is_ok()
        && cursor.rest().starts_with(['{', '['])
        && source.text.contains("\"reqid\"")
}

pub fn read(source: Source<'_>, choices: &Choices<'_>, budget: &Budget) -> Result<Spec> {
    evaluate(source, project::read(source, choices.component)?, (choices, &[]), budget)
}

/// The formulas of `probes` follow the hard ones.
fn evaluate(
    source: Source<'_>,
    Project { component, requirements, variables, unformalized }: Project,
    (choices, probes): (&Choices<'_>, &[String]),
    budget: &Budget,
) -> Result<Spec> {
    admit_ranges(&variables, choices.ranges)?;
    let reals: FxHashSet<&str> = variables
        .iter()
        .filter(|own| matches!(&*own.kind, "single" | "double"))
        .map(|own| own.name.as_str())
        .collect();
    let (mut syntax, mut definitions, mut ports) =
        (Syntax::default(), Definitions::default(), Vec::new());
    for variable in &variables {
        syntax.texts.push((format!("{}, variable", source.name), variable.name.clone()));
        let name = Name {
            text: variable.name.clone(),
            at: At { text: syntax.texts.len() - 1, span: 0..variable.name.len() },
        };
        let definition = define(&mut syntax, source, variable, &name.at, choices, &reals);
        ports.extend(
            variable
                .owner
                .filter(|_| !matches!(definition, Definition::Unusable(_)))
                .map(|owner| (name.clone(), owner, variable)),
        );
        definitions.add(&syntax, name, definition)?;
    }
    let mut written = Vec::new();
    for Requirement { id, formula: text, .. } in &requirements {
        let is_left_out = choices.without.iter().any(|name| name.trim() == id);
        let unwritten = || {
            Error::input(format!("requirement {id} has no formula of the past"))
                .help(format!("complete it in FRET, or give --without {id}"))
        };
        let text = if is_left_out { "TRUE" } else { text.as_deref().ok_or_else(unwritten)? };
        written.push(
            fret_formula(
                &mut syntax,
                format!("{}, requirement {id}", source.name),
                text.to_string(),
                &reals,
            )
            .map_err(|error| naming(id, error))?,
        );
    }
    let hard = choices
        .hard
        .iter()
        .map(|text| fret_formula(&mut syntax, "--hard".to_string(), text.clone(), &reals))
        .collect::<Result<Vec<_>>>()?;
    let probe = |text: &String| {
        Probe::of(fret_formula(&mut syntax, String::new(), text.clone(), &reals).ok())
    };
    let probes = Vec::from_iter(probes.iter().map(probe));
    let (mut evaluator, place) = (Evaluator::new(&syntax, &definitions, budget), source.places());
    let mut parts =
        Parts { title: Some(component), tree: Tree::of(source.text), ..Parts::default() };
    for (name, ..) in &ports {
        evaluator.named(&name.text, &name.at)?;
    }
    for (own, written) in requirements.into_iter().zip(written) {
        let (is_assumed, Requirement { id, text, offset, .. }) = (own.is_assumed(), own);
        let whole = evaluator.boolean(written).map_err(|error| naming(&id, error))?;
        if evaluator.ltl.looks_ahead(whole) {
            return Err(naming(
                &id,
                syntax.error(syntax.at(written), "an operator of the future is not supported here"),
            ));
        }
        let span = offset..offset + 1;
        let node = parts.tree.push(Shape::Leaf, span.clone(), Vec::new());
        let citation = Citation {
            place: place(offset),
            span,
            node,
            number: None,
            name: Some(id),
            source: text.into(),
            instance: None,
            kind: Kind::Stated,
        };
        parts.requirements.push(Stated::new(
            citation,
            if is_assumed { Section::Require } else { Section::Assert },
            invariant(&mut evaluator.ltl, whole),
        ));
    }
    parts.hard = hard.into_iter().map(|hard| evaluator.boolean(hard)).collect::<Result<_>>()?;
    for probe in &probes {
        parts.hard.push(probe.formula(&mut evaluator)?);
    }
    for (name, owner, variable) in ports.into_iter().filter(|port| port.2.kind != "boolean") {
        let (is_whole, is_unsigned) =
            (variable.kind.ends_with("integer"), variable.kind.starts_with("unsigned"));
        intervals::split(
            &mut evaluator,
            &Unbounded { name, owner, is_whole, is_unsigned },
            &mut parts.replaced,
        )?;
    }
    if !unformalized.is_empty() {
        evaluator.notes.push(format!(
            "left out, since FRET has made no formula of them: {}",
            name_list(&unformalized)
        ));
    }
    let mut spec = assemble(evaluator, parts)?;
    spec.narrowed = choices.ranges.to_vec();
    spec.notes.extend(spec.narrowing());
    Ok(spec)
}

fn naming(id: &str, error: Error) -> Error {
    error.about(&format!("requirement {id}"))
}

/// What must hold in each step for `f` to hold in each. That is so up to any step, too.
fn invariant(ltl: &mut Ltl, f: Formula) -> Formula {
    let (mut open, mut parts) = (vec![f], Vec::new());
    while let Some(f) = open.pop() {
        match ltl[f] {
            Op::Past(window, body) if window == Window::new(true, 0, None) => open.push(body),
            Op::And(ref all) => open.extend(all.iter().rev()),
            _ => parts.push(f),
        }
    }
    junction(ltl, true, parts)
}

fn admit_ranges(variables: &[Variable], ranges: &[(String, RangeInclusive<i64>)]) -> Result<()> {
    let numbers = Vec::from_iter(
        variables
            .iter()
            .filter(|own| own.owner.is_some() && own.kind != "boolean")
            .map(|own| own.name.as_str()),
    );
    for (at, (name, range)) in ranges.iter().enumerate() {
        if !numbers.contains(&name.as_str()) {
            let help = suggestion(name, numbers.iter().copied())
                .unwrap_or_else(|| format!("those are {}", name_list(&numbers)));
            return Err(Error::input(format!(
                "`{name}` has a range, but is none of the numbers among the inputs and outputs"
            ))
            .help(help));
        }
        if ranges[..at].iter().any(|other| other.0 == *name && other.1 != *range) {
            return Err(Error::input(format!("`{name}` has two ranges")));
        }
    }
    Ok(())
}

fn define(
    syntax: &mut Syntax,
    source: Source<'_>,
    variable: &Variable,
    at: &At,
    choices: &Choices<'_>,
    reals: &FxHashSet<&str>,
) -> Definition {
    let Variable { name, kind, role, owner, assignment } = variable;
    let unusable = |reason: String| Definition::Unusable(format!("`{name}` {reason}"));
    let typed = |owner: Owner, base: Base| {
        Definition::Variable(owner, TypeName { base, lengths: Vec::new(), at: at.clone() })
    };
    match (*owner, &**kind, choices.ranges.iter().find(|range| range.0 == *name)) {
        (Some(owner), "boolean", _) => typed(owner, Base::Boolean),
        (Some(owner), "integer" | "unsigned integer" | "single" | "double", Some((_, range))) => {
            let [low, high] = [range.start(), range.end()]
                .map(|&end| syntax.add(Node::Number(end.into(), 1), at.clone()));
            typed(owner, Base::Range(low, high))
        }
        (Some(_), "integer" | "unsigned integer" | "single" | "double", None) => {
            Definition::Unbounded
        }
        (Some(_), "", _) => unusable("has no data type in FRET's variable mapping".to_string()),
        (Some(_), ..) => unusable(format!("has the data type `{kind}`, which is not supported")),
        (None, ..) if role.is_empty() => {
            unusable("is neither an input nor an output in FRET's variable mapping".to_string())
        }
        (None, ..) if assignment.is_empty() => {
            unusable(format!("is of the kind `{role}` and has no assignment"))
        }
        // Lustre's `->` gives a first value, and its `/` is exact on reals. Neither is the operator of a formula.
        (None, ..) if assignment.contains("->") || assignment.contains('/') => {
            unusable(format!("is assigned `{assignment}`; Lustre's `->` and `/` are not supported"))
        }
        (None, ..) => match fret_formula(
            syntax,
            format!("{}, assignment of {name}", source.name),
            assignment.replace("<>", "!="),
            reals,
        ) {
            Ok(body) => Definition::Define(body),
            Err(error) => unusable(format!(
                "is assigned `{assignment}`, which is not supported: {}",
                error.message()
            )),
        },
    }
}
