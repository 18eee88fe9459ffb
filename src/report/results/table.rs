//! Sweep results as a table or as CSV.

use super::columns::aligned;
use super::grid::Grid;
use super::line::{Identity, Line};
use super::violations;
use crate::diagnostic::printable;
use crate::report::prose::phrases::{count, percent};
use serde_json::{json, Map, Value};

fn cell(line: Option<&Line>) -> String {
    let Some(line) = line else { return "-".to_string() };
    match (
        line.count("satisfied").zip(line.count("total")),
        line.field("estimate")["rate"].as_f64(),
    ) {
        (Some((satisfied, total)), _) => {
            let words = if total.to_u64().is_some_and(|total| total < 1_000_000_000) {
                format!("{satisfied} ")
            } else {
                String::new()
            };
            format!(
                "{}{words}({})",
                if line.is_proved() { "" } else { ">=" },
                percent(&satisfied, &total)
            )
        }
        (None, Some(rate)) => format!("~{:.1}%", 100.0 * rate),
        _ if line.is_proved() => "none".to_string(),
        _ => "?".to_string(),
    }
}

pub fn text(grid: &Grid) -> String {
    if grid.identity.on_all_inputs.is_some() {
        return violations::text(grid);
    }
    let (sizes, identity) = (grid.sizes(), &grid.identity);
    let heads = sizes
        .iter()
        .map(|states| states.map_or("any size".to_string(), |states| format!("n={states}")));
    let mut rows: Vec<Vec<String>> =
        vec![["k".to_string(), "words".to_string()].into_iter().chain(heads).collect()];
    for bound in grid.bounds() {
        let total = sizes
            .iter()
            .find_map(|&states| grid.cell(bound, states)?.count("total"))
            .map_or("-".to_string(), |total| count(&total));
        rows.push(
            [bound.to_string(), total]
                .into_iter()
                .chain(sizes.iter().map(|&states| cell(grid.cell(bound, states))))
                .collect(),
        );
    }
    let mut text = printable(&format!(
        "{} ({}): the most input words that a machine satisfies{}",
        identity.label(),
        identity.semantics,
        if identity.hard.is_empty() { "" } else { " within the hard formulas" }
    )) + "\n";
    text += &aligned(&rows);
    let legend = [
        (">=", "not proved optimal"),
        ("~", "estimated from a sample"),
        ("?", "no answer"),
        ("none", "no machine meets the hard formulas"),
        ("-", "not computed"),
    ];
    let is_used = |mark: &str| rows[1..].iter().flatten().any(|entry| entry.starts_with(mark));
    text.extend(
        legend
            .iter()
            .filter(|(mark, _)| is_used(mark))
            .map(|(mark, meaning)| format!("  {mark} {meaning}\n")),
    );
    text
}

/// The columns of the CSV. New ones go at the end.
#[rustfmt::skip]
const COLUMNS: [&str; 28] = [
    "spec", "title", "parameters", "semantics", "k", "n", "verdict", "total", "satisfied", "rate",
    "upper_bound", "optimal", "estimate_low", "estimate_high", "states", "hard", "non_vacuous",
    "all_inputs", "problem", "violations", "given_up", "least_violations", "seconds", "engine",
    "answered_by", "seed", "threads", "version",
];

fn entry(identity: &Identity, line: &Line, column: &str) -> Value {
    match column {
        "spec" => json!(identity.spec),
        "title" => json!(identity.title),
        "parameters" => json!(Vec::from_iter(
            identity.parameters.iter().map(|(name, value)| format!("{name}={value}"))
        )
        .join(" ")),
        "semantics" => json!(identity.semantics),
        "k" => json!(line.k),
        "n" => line.n.map_or(json!("any"), |states| json!(states)),
        "estimate_low" => line.field("estimate")["low"].clone(),
        "estimate_high" => line.field("estimate")["high"].clone(),
        "hard" => json!(identity.hard.join("; ")),
        "non_vacuous" => json!(identity.non_vacuous),
        "all_inputs" => json!(identity.on_all_inputs.as_ref().map(ToString::to_string)),
        "problem" => json!(identity.problem),
        "violations" => json!(violations::total(line)),
        "given_up" => {
            json!(identity.on_all_inputs.as_ref().map(|_| violations::given_up(line).join(" ")))
        }
        _ => line.field(column).clone(),
    }
}

/// The rows of the CSV as objects.
pub fn rows(grids: &[Grid]) -> impl Iterator<Item = Map<String, Value>> + '_ {
    grids.iter().flat_map(|grid| {
        let row = |line| {
            Map::from_iter(
                COLUMNS.map(|column| (column.to_string(), entry(&grid.identity, line, column))),
            )
        };
        grid.lines().into_iter().map(row)
    })
}

pub fn csv(grids: &[Grid]) -> std::io::Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS)?;
    rows(grids).try_for_each(|row| writer.write_record(row.values().map(csv_field)))?;
    let bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A spreadsheet would run a text that starts like a formula, unless an apostrophe comes first.
fn csv_field(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text)
            if text.trim_start().starts_with(['=', '+', '-', '@'])
                || text.starts_with(['\t', '\r']) =>
        {
            format!("'{text}")
        }
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
