//! The findings of a review, in Riata's JSON and in SARIF.

use super::parts::{guarantees, list, loss, Guarantee, Loss};
use crate::diagnostic::Excerpt;
use crate::findings::review::{Finding, FindingKind, Review};
use percent_encoding::{utf8_percent_encode, AsciiSet, NON_ALPHANUMERIC};
use serde::Serialize;
use serde_json::{json, Value};

/// The fields that only `review` has.
#[derive(Clone, Debug, Serialize)]
pub struct Reviewed {
    findings: Vec<Entry>,
    accepted: Vec<Entry>,
    not_checked: Vec<String>,
    satisfiable: Option<bool>,
}

#[derive(Clone, Debug, Serialize)]
struct Entry {
    kind: String,
    severity: String,
    message: String,
    requirements: Vec<Guarantee>,
    signal: Option<String>,
    values: Option<Vec<String>>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    because: Option<Vec<Guarantee>>,
    trace: Option<Loss>,
    reason: String,
    help: String,
}

fn entry(own: &Finding) -> Entry {
    let place = own.places.first();
    Entry {
        kind: own.kind.to_string(),
        severity: own.kind.severity().to_string(),
        message: own.message(),
        requirements: guarantees(&own.requirements),
        signal: own.signal.clone(),
        values: list(&own.values, String::clone),
        file: place.map(|place| place.file.clone()),
        line: place.map(|place| place.line),
        column: place.map(|place| place.column),
        because: own.because.as_deref().map(guarantees),
        trace: own.trace.as_ref().map(loss),
        reason: own.reason().trim_end().to_string(),
        help: own.help(),
    }
}

impl Reviewed {
    pub fn of(review: &Review) -> Reviewed {
        Reviewed {
            findings: review.findings.iter().map(entry).collect(),
            accepted: review.accepted.iter().map(entry).collect(),
            not_checked: review.not_checked.iter().map(FindingKind::to_string).collect(),
            satisfiable: review.satisfiable,
        }
    }
}

fn artifact(file: &str) -> Value {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    let path = utf8_percent_encode(file.strip_prefix("./").unwrap_or(file), ESCAPED);
    json!({"uri": format!("{}{path}", if file.starts_with('/') { "file://" } else { "" })})
}

fn location(place: &Excerpt) -> Value {
    let region = json!({"startLine": place.line, "startColumn": place.column, "endColumn": place.end_column});
    json!({"physicalLocation": {"artifactLocation": artifact(&place.file), "region": region}})
}

/// In SARIF's plain text, square brackets would make a link and braces a placeholder.
fn message(text: &str) -> Value {
    let escaped = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({"text": escaped.replace('{', "{{").replace('}', "}}")})
}

fn result(finding: &Finding, is_accepted: bool) -> Value {
    let whole =
        json!({"physicalLocation": {"artifactLocation": artifact(&finding.spec().origin.name)}});
    let related = finding.places.iter().zip(0..).skip(1).map(|(place, id)| {
        let mut own = location(place);
        own["id"] = json!(id);
        own
    });
    json!({
        "ruleId": finding.kind.to_string(),
        "ruleIndex": finding.kind as usize,
        "level": finding.kind.severity().to_string(),
        "message": message(&format!("{}\n{}help: {}", finding.message(), finding.reason(), finding.help())),
        "locations": [finding.places.first().map_or(whole, location)],
        "relatedLocations": Vec::from_iter(related),
        "suppressions": Vec::from_iter(is_accepted.then(|| json!({"kind": "inSource"}))),
    })
}

impl Review {
    /// The findings as a log in SARIF 2.1.0, which code hosts and editors show in place.
    pub fn sarif(&self) -> String {
        let rules = FindingKind::ALL.map(|(_, name, severity)| json!({"id": name, "defaultConfiguration": {"level": severity.to_string()}}));
        let results = self
            .findings
            .iter()
            .map(|own| result(own, false))
            .chain(self.accepted.iter().map(|own| result(own, true)));
        let unchecked = |kind: &FindingKind| json!({"level": "warning", "message": message(&format!("`{kind}` is not checked to the end"))});
        let run = json!({
            "tool": {"driver": {"name": "riata", "version": self.provenance.version, "rules": rules}},
            "invocations": [{
                "executionSuccessful": self.not_checked.is_empty(),
                "toolExecutionNotifications": Vec::from_iter(self.not_checked.iter().map(unchecked)),
            }],
            "columnKind": "unicodeCodePoints",
            "results": Vec::from_iter(results),
        });
        format!(
            "{:#}\n",
            json!({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})
        )
    }
}
