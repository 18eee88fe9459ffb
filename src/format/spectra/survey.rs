//! Reading a Spectra file together with its conditions and sites.

use super::analogies::Analogies;
use super::declarations::{Claim, Program, Role};
use super::{imports, requirements, sites};
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::format::typed::assemble::assemble;
use crate::format::typed::evaluate::Evaluator;
use crate::format::typed::names::{Definition, Namespace, Owner};
use crate::format::typed::parser::Parser;
use crate::format::typed::phrases::{term_of, Phrases, Probe};
use crate::format::typed::syntax::{Base, Node, Syntax};
use crate::spec::editable::Term;
use crate::spec::survey::{Joint, Provenance, Survey};
use crate::spec::{Body, Spec};

/// `original` is the same file without any changes.
pub fn survey(source: Source<'_>, original: &Spec, budget: &Budget) -> Result<Survey> {
    let (mut syntax, mut phrases) = (Syntax::default(), Phrases::default());
    let program = imports::load(&mut syntax, source, original.origin.folder.as_deref(), budget)?;
    phrases.add_ports(original, true);
    add_names(&syntax, &program, &mut phrases);
    let names = [Namespace::Value, Namespace::Predicate]
        .into_iter()
        .flat_map(|own| program.definitions.names(own));
    let analogies = Analogies::among(names.chain(syntax.constants.iter().map(String::as_str)));
    let (mut likenesses, mut sites, mut probes, mut clauses) =
        (Vec::new(), Vec::new(), Vec::new(), 0..);
    for own in &program.requirements {
        let clause = if own.is_assumed { None } else { clauses.next() };
        let Claim::Constraint((role, body)) = own.claim else { continue };
        phrases.add_within(&syntax, body, clause);
        let is_pattern =
            matches!(syntax.node(body), Node::Call(name, _) if program.patterns.contains_key(name));
        let Some(clause) = clause else {
            if role != Role::Initial || is_pattern {
                analogies.extend(
                    &syntax,
                    (body, is_pattern || role == Role::Justice),
                    &mut phrases,
                    &mut likenesses,
                );
            }
            continue;
        };
        for (mut site, part) in sites::sites(&syntax, &program, clause, own) {
            let is_plain =
                role != Role::Ltl && !requirements::uses_patterns(&syntax, &program, body);
            let term = term_of(&syntax, part).filter(|_| !is_plain);
            site.phrase = term.map(|term| phrases.add(term, Provenance::Chain, Some(clause)));
            let fixed = Some((part, site.joint != Joint::And));
            probes.push(Probe {
                expression: is_plain.then_some(body),
                parameters: &own.parameters,
                fixed,
            });
            sites.push((site, is_plain));
        }
    }
    for own in &phrases.0 {
        let parser = Parser::new(&mut syntax, String::new(), own.term.text.clone());
        probes.push(Probe::of(parser.and_then(|mut parser| parser.expression()).ok()));
    }
    let mut evaluator = Evaluator::new(&syntax, &program.definitions, budget);
    let formulas =
        |evaluator: &mut Evaluator<'_>| probes.iter().map(|own| own.formula(evaluator)).collect();
    let parts = requirements::evaluate(&mut evaluator, &program, formulas)?;
    let mut spec = assemble(evaluator, parts)?;
    // A monitor that only a phrase reads does not bind the controller.
    if let Body::Formula(_, contract) = &mut spec.body {
        let binds = |name: &Option<String>| {
            original.internals().any(|at| original.guarantees()[at].citation.name == *name)
        };
        contract
            .guarantees
            .retain(|own| own.citation.is_requirement() || binds(&own.citation.name));
    }
    let formulas = std::mem::take(&mut spec.hard);
    let phrases = phrases.evaluated(&formulas[sites.len()..]);
    for ((site, is_plain), &freed) in sites.iter_mut().zip(&formulas) {
        site.freed = is_plain.then_some(freed);
    }
    let sites = sites.into_iter().map(|own| own.0).collect();
    Ok(Survey { spec, phrases, likenesses, sites, previous: "PREV(", has_justice: true })
}

/// The internal variables and the defines of the file itself, and the conditions within those.
fn add_names(syntax: &Syntax, program: &Program, phrases: &mut Phrases) {
    let (text, definitions) = (syntax.source(0).text, &program.definitions);
    let named = |space: Namespace| {
        definitions.names(space).filter_map(move |name| Some((name, definitions.get(space, name)?)))
    };
    let mut all = Vec::from_iter(
        named(Namespace::Value).chain(named(Namespace::Predicate)).filter(|own| own.1 .1.text == 0),
    );
    all.sort_by_key(|own| own.1 .1.span.start);
    let mut uses = rustc_hash::FxHashMap::<String, usize>::default();
    let plain = crate::format::typed::lexer::one_line(text);
    plain
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .for_each(|word| *uses.entry(word.to_string()).or_default() += 1);
    let mut bodies = Vec::new();
    for (name, (definition, _)) in all {
        let source = Provenance::Named { is_used: uses.get(name) > Some(&1) };
        let mut base = match definition {
            Definition::Variable(Owner::Internal, kind) => &kind.base,
            Definition::Define(body) => {
                bodies.push(*body);
                &Base::Boolean
            }
            Definition::Predicate(parameters, _) if parameters.is_empty() => &Base::Boolean,
            _ => continue,
        };
        if let Base::Named(other) = base {
            if let Some((Definition::Type(kind), _)) = definitions.get(Namespace::Type, other) {
                base = &kind.base;
            }
        }
        match base {
            Base::Enumeration(values) => phrases.add_values(name, values, values.len()),
            _ => _ = phrases.add(Term::signal(name.to_string(), false), source, None),
        }
    }
    // Of two phrases that mean the same the first is used, and that should be the name.
    bodies.into_iter().for_each(|body| phrases.add_within(syntax, body, None));
}
