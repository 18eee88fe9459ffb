//! Repairs as JSON and on the page.

use super::parts::{lasso, Lasso};
use crate::findings::numbers::Count;
use crate::findings::repairs::{Repair, RepairKind, RepairPart, Repairs};
use crate::format::text::decode;
use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
struct Part {
    kind: &'static str,
    formula: Option<String>,
    line: Option<usize>,
    original: Option<String>,
    source: Option<String>,
    words: Option<String>,
    sentence: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    #[serde(flatten)]
    whole: Part,
    parts: Option<Vec<Part>>,
    degenerate: bool,
    caution: Option<String>,
    ruled_out: Option<Lasso>,
    allowed: Option<Lasso>,
    text: Option<String>,
    diff: Option<String>,
}

fn part(part: &RepairPart) -> Part {
    Part {
        kind: match part.kind {
            RepairKind::Assumption => "assumption",
            RepairKind::Guarantee => "guarantee",
            RepairKind::Parameter => "parameter",
        },
        source: part.source.clone(),
        formula: Some(part.formula.clone()),
        line: part.line,
        original: part.original.clone(),
        words: part.words.as_ref().map(Count::to_string),
        sentence: part.to_string(),
    }
}

pub fn entry(found: &Repairs, repair: &Repair) -> Entry {
    let parts: Vec<Part> = repair.parts.iter().map(part).collect();
    let whole = match &parts[..] {
        [only] => only.clone(),
        _ => Part {
            kind: "several",
            words: repair.words.as_ref().map(Count::to_string),
            sentence: Vec::from_iter(parts.iter().map(|part| part.sentence.as_str())).join(" "),
            ..Part::default()
        },
    };
    Entry {
        whole,
        parts: (parts.len() > 1).then_some(parts),
        degenerate: repair.is_degenerate,
        caution: repair.caution(),
        ruled_out: repair.ruled_out.as_ref().map(lasso),
        allowed: repair.allowed.as_ref().map(lasso),
        text: decode("the repaired file", &repair.file).ok().filter(|text| !text.is_empty()),
        diff: found.diff(repair).and_then(|patch| decode("the patch", &patch).ok()),
    }
}
