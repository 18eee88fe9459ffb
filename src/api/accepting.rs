//! The findings that an author has accepted, by a comment in the file or by an option.

use crate::diagnostic::{Diagnostic, Severity};
use crate::error::{shorten, suggestion, Error, Result, Source, Span};
use crate::findings::review::{Finding, FindingKind};
use crate::spec::Spec;
use regex_lite::Regex;
use std::ops::RangeInclusive;

pub struct Accepted {
    /// A kind, for all findings or for those on a name or a line.
    named: Vec<(FindingKind, Option<String>)>,
    /// A kind, for the requirements and declarations that have some of a line.
    commented: Vec<(FindingKind, usize)>,
    /// The offsets at which lines end.
    breaks: Vec<usize>,
    /// On comments that name no kind.
    pub notes: Vec<Diagnostic>,
}

impl Accepted {
    /// Each of `allow` is `KIND` or `KIND=NAME`.
    pub fn new(spec: &Spec, allow: &[String]) -> Result<Accepted> {
        let source = Source { name: &spec.origin.name, text: &spec.tree.text };
        let breaks = source.text.match_indices('\n').map(|(at, _)| at).collect();
        let named = allow.iter().map(|text| option(spec, text)).collect::<Result<_>>()?;
        let mut accepted = Accepted { named, commented: Vec::new(), breaks, notes: Vec::new() };
        let pattern = Regex::new(r"(?://|--|#|/\*).*?\briata: *allow[ (]+([\w-]+(?: *, *[\w-]+)*)")
            .expect("it is valid");
        let (lines, mut start) = (Vec::from_iter(source.text.split('\n')), 0);
        let is_comment = |line: &str| {
            ["//", "--", "#", "/*", "*"].iter().any(|mark| line.trim_start().starts_with(mark))
        };
        for (at, line) in lines.iter().enumerate() {
            if let Some(list) =
                line.contains("riata").then(|| pattern.captures(line)?.get(1)).flatten()
            {
                // A comment on a line of its own is about the first line after it that is none.
                let about = at + 1 + lines[at..].iter().take_while(|line| is_comment(line)).count();
                for name in list.as_str().split(',') {
                    match name.parse::<FindingKind>() {
                        Ok(kind) => accepted.commented.push((kind, about)),
                        Err(error) => accepted.notes.push(Diagnostic {
                            severity: Severity::Note,
                            span: Some(source.excerpt(start + list.start()..start + list.end())),
                            ..error.diagnostic().clone()
                        }),
                    }
                }
            }
            start += line.len() + 1;
        }
        Ok(accepted)
    }

    pub fn has_all(&self, kind: FindingKind) -> bool {
        self.named.contains(&(kind, None))
    }

    fn lines(&self, span: Span) -> RangeInclusive<usize> {
        let line = |offset: usize| self.breaks.partition_point(|&at| at < offset) + 1;
        line(span.start)..=line(span.end.saturating_sub(1))
    }

    /// A finding on several requirements is accepted at any one of them.
    pub fn has(&self, finding: &Finding) -> bool {
        let spec = finding.spec();
        let mut spans =
            Vec::from_iter(finding.flaw.parts.iter().map(|&part| spec.citation(part).span.clone()));
        spans.extend(finding.signal.as_ref().and_then(|name| spec.declaration(name)));
        let is_named = |name: &String| {
            let signal =
                finding.signal.iter().any(|own| own == name || spec.array_of(own) == Some(name));
            signal
                || finding
                    .requirements
                    .iter()
                    .any(|own| own.name.as_ref() == Some(name) || own.line == name.parse().ok())
        };
        self.named
            .iter()
            .any(|(kind, name)| *kind == finding.kind && name.as_ref().is_none_or(is_named))
            || self.commented.iter().any(|(kind, line)| {
                *kind == finding.kind
                    && spans.iter().any(|span| self.lines(span.clone()).contains(line))
            })
    }
}

fn option(spec: &Spec, text: &str) -> Result<(FindingKind, Option<String>)> {
    let Some((kind, name)) = text.split_once('=') else { return Ok((text.parse()?, None)) };
    let (kind, name) = (kind.parse()?, name.trim().replace('[', "_").replace(']', ""));
    let mut known = Vec::from_iter(spec.variables().into_iter().map(|own| own.name));
    known.extend(Vec::from_iter(
        known.iter().filter_map(|own| Some(spec.array_of(own)?.to_string())),
    ));
    known.extend(
        spec.citations()
            .flat_map(|own| own.name.clone().into_iter().chain([own.place.line.to_string()])),
    );
    if !known.contains(&name) {
        let usual = "give a signal, or the name or the line of a requirement".to_string();
        return Err(Error::input(format!(
            "`{}` names no signal and no requirement",
            shorten(&name, 40)
        ))
        .help(suggestion(&name, known.iter().map(String::as_str)).unwrap_or(usual)));
    }
    Ok((kind, Some(name)))
}
