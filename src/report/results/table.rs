//! Sweep results as a table or as CSV.

use super::grid::Grid;
use super::line::Line;
use crate::diagnostic::printable;
use crate::report::prose::phrases::{count, percent};
use serde_json::{json, Value};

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
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0))
        .collect();
    let mut text = printable(&format!(
        "{} ({}): the most input words that a machine satisfies{}",
        identity.label(),
        identity.semantics,
        if identity.hard.is_empty() { "" } else { " within the hard formulas" }
    )) + "\n";
    for row in &rows {
        text.extend(
            row.iter()
                .zip(&widths)
                .map(|(entry, width)| format!("  {entry:>width$}"))
                .chain(["\n".to_string()]),
        );
    }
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

pub fn csv(grids: &[Grid]) -> std::io::Result<String> {
    const RESULTS: [&str; 6] = ["verdict", "total", "satisfied", "rate", "upper_bound", "optimal"];
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(
        ["spec", "title", "parameters", "semantics", "k", "n"]
            .iter()
            .chain(&RESULTS)
            .chain(&["estimate_low", "estimate_high"]),
    )?;
    for grid in grids {
        let identity = &grid.identity;
        let parameters: Vec<String> =
            identity.parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let texts = [
            json!(identity.spec),
            json!(identity.title),
            json!(parameters.join(" ")),
            json!(identity.semantics),
        ];
        for line in grid.lines() {
            let place = [json!(line.k), line.n.map_or(json!("any"), |states| json!(states))];
            let results = RESULTS
                .iter()
                .map(|name| line.field(name))
                .chain(["low", "high"].map(|end| &line.field("estimate")[end]));
            writer.write_record(texts.iter().chain(&place).chain(results).map(csv_field))?;
        }
    }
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
