//! Lassos as one small table, with a row for each signal and a column for each step. Several lassos
//! share their columns up to the step at which they part.

use crate::diagnostic::printable;
use crate::error::shorten;
use crate::findings::outcome::{Lasso, Loss};
use crate::findings::requirement::Guarantee;
use crate::spec::Spec;
use rustc_hash::FxHashSet;

const MOST_STEPS: usize = 24;
/// With more signals than this, only those that matter are shown.
const MOST_SIGNALS: usize = 6;
/// Of those, a table that could be read shows no more than this.
const MOST_ROWS: usize = 40;
const LONGEST_NAME: usize = 60;

pub struct Column<'a> {
    pub lasso: &'a Lasso,
    pub title: String,
    /// The steps that are marked below the table.
    pub marked: Option<(usize, usize)>,
    pub marks_violation: bool,
}

impl<'a> Column<'a> {
    pub fn of(loss: &'a Loss, title: String) -> Self {
        Column {
            lasso: &loss.trace,
            title,
            marked: loss.step.zip(loss.shows_by),
            marks_violation: true,
        }
    }

    fn letter(&self, step: usize) -> &Vec<String> {
        let Lasso { stem, cycle, .. } = self.lasso;
        stem.get(step).unwrap_or_else(|| &cycle[(step - stem.len()) % cycle.len()])
    }

    /// What the signal of a row is in a step.
    fn cell(&self, spec: &Spec, row: &str, step: usize) -> String {
        let letter = self.letter(step);
        match spec.signals.typed.iter().find(|own| own.name == row) {
            None => usize::from(letter.iter().any(|name| name == row)).to_string(),
            Some(own) if own.is_valued() => {
                let value =
                    letter.iter().find_map(|entry| entry.strip_prefix(row)?.strip_prefix('='));
                printable(&shorten(value.unwrap_or("?"), LONGEST_NAME))
            }
            Some(own) => own.value(
                &own.bits
                    .clone()
                    .filter(|&bit| letter.contains(&spec.signals.names[bit]))
                    .collect(),
            ),
        }
    }

    fn length(&self) -> usize {
        self.lasso.stem.len() + self.lasso.cycle.len()
    }
}

/// The first step at which some two of the lassos differ in a row; `None` if they never do.
fn parting(spec: &Spec, columns: &[Column<'_>], rows: &[&String]) -> Option<usize> {
    let rows: FxHashSet<&str> = rows.iter().map(|row| row.as_str()).collect();
    let differs = |&step: &usize| !varying(spec, columns, step).is_disjoint(&rows);
    (0..2 * columns.iter().map(Column::length).max()?).find(differs)
}

/// The row of an entry of a letter.
fn row_of<'a>(spec: &'a Spec, entry: &'a str) -> &'a str {
    let name =
        entry.split('=').next().filter(|name| spec.signals.valued().any(|own| own.name == *name));
    name.unwrap_or_else(|| spec.signals.row(entry))
}

/// The rows in which the lassos do not all agree at a step.
fn varying<'a>(spec: &'a Spec, columns: &'a [Column<'_>], step: usize) -> FxHashSet<&'a str> {
    let letters: Vec<FxHashSet<&String>> =
        columns.iter().map(|column| column.letter(step).iter().collect()).collect();
    let entries = letters.iter().flat_map(|letter| letter.symmetric_difference(&letters[0]));
    entries.map(|entry| row_of(spec, entry)).collect()
}

/// A row for each of the signals that these bits are of.
pub fn rows(spec: &Spec, bits: &[String]) -> Vec<String> {
    let mut rows: Vec<String> = bits.iter().map(|bit| spec.signals.row(bit).to_string()).collect();
    rows.dedup();
    rows
}

/// The rows worth showing: all of `candidates` if they are few, and else those that `parts` mention
/// and those in which the lassos first differ. Without any parts, those that are ever true.
pub fn signals<'a>(
    spec: &Spec,
    candidates: &'a [String],
    parts: &[Guarantee],
    columns: &[Column<'_>],
) -> Vec<&'a String> {
    let all: Vec<&String> = candidates.iter().collect();
    let mut matter =
        parting(spec, columns, &all).map(|step| varying(spec, columns, step)).unwrap_or_default();
    matter.extend(parts.iter().flat_map(|part| &part.signals).map(|bit| spec.signals.row(bit)));
    for Column { lasso, .. } in columns.iter().filter(|_| parts.is_empty()) {
        matter.extend(
            lasso.stem.iter().chain(&lasso.cycle).flatten().map(|entry| row_of(spec, entry)),
        );
    }
    let matters =
        |name: &&String| candidates.len() <= MOST_SIGNALS || matter.contains(name.as_str());
    all.into_iter().filter(matters).take(MOST_ROWS).collect()
}

/// The loop's steps stand in brackets, a `*` marks where the lassos part, and `^` the marked steps.
pub fn table(spec: &Spec, columns: &[Column<'_>], shown: &[&String]) -> String {
    let inputs = rows(spec, spec.inputs());
    let apart = parting(spec, columns, shown).filter(|&step| step < MOST_STEPS);
    let label = |name: &&String| {
        let role = if inputs.contains(name) { "in " } else { "out" };
        format!("{role} {}", printable(&shorten(name, LONGEST_NAME)))
    };
    let labels = ["", "step"]
        .map(String::from)
        .into_iter()
        .chain(shown.iter().map(label))
        .chain([String::new()]);
    let mut blocks = vec![labels.collect::<Vec<String>>()];
    if let Some(apart @ 1..) = apart {
        let marked = columns[0]
            .marked
            .filter(|_| columns.iter().all(|other| other.marked == columns[0].marked));
        let title = if columns.len() == 2 { "both" } else { "all" }.to_string();
        blocks.push(block(
            spec,
            &Column { title, marked, ..columns[0] },
            shown,
            (0..apart, None),
            |_, _| false,
        ));
    }
    for column in columns {
        let (first, period) = (apart.unwrap_or(0), column.lasso.cycle.len());
        let last_shown = column.marked.map_or(0, |marked| marked.1 + 1).max(first + 1);
        let stem = column.lasso.stem.len().max(first).max(last_shown.saturating_sub(period));
        let is_starred = |name: &String, step: usize| {
            Some(step) == apart && varying(spec, columns, step).contains(name.as_str())
        };
        blocks.push(block(spec, column, shown, (first..stem + period, Some(stem)), is_starred));
    }
    let width =
        |block: &Vec<String>| block.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let line = |row: usize| {
        let cells = blocks.iter().map(|block| format!("{:<1$}", block[row], width(block)));
        let cells: Vec<String> = cells.collect();
        let is_blank = cells.iter().all(|cell| cell.trim().is_empty());
        (!is_blank).then(|| {
            format!("    {} {}", cells[0], cells[1..].join(" | "))
                .trim_end_matches([' ', '|'])
                .to_string()
                + "\n"
        })
    };
    (0..blocks[0].len()).filter_map(line).collect()
}

/// The title, the numbers of the steps, a row for each signal, and the marks.
fn block(
    spec: &Spec,
    column: &Column<'_>,
    shown: &[&String],
    (steps, stem): (std::ops::Range<usize>, Option<usize>),
    is_starred: impl Fn(&String, usize) -> bool,
) -> Vec<String> {
    let (is_cut, least) = (steps.len() > MOST_STEPS, if steps.end > 10 { 2 } else { 1 });
    let width = |step: usize| {
        shown.iter().map(|row| column.cell(spec, row, step).chars().count()).fold(least, usize::max)
    };
    let widths: Vec<usize> = steps.clone().take(MOST_STEPS).map(width).collect();
    let row = |cell: &dyn Fn(usize) -> (char, String, char)| -> String {
        let cell = |step: usize| {
            let ((before, text, after), width) = (cell(step), widths[step - steps.start]);
            format!("{before}{text:>width$}{after}")
        };
        steps.clone().take(MOST_STEPS).map(cell).collect()
    };
    let mut numbers = row(&|step| {
        let closes = stem.is_some() && step + 1 == steps.end;
        (
            if Some(step) == stem { '[' } else { ' ' },
            step.to_string(),
            if closes { ']' } else { ' ' },
        )
    });
    numbers += if is_cut {
        "..."
    } else if stem.is_some() {
        " for ever"
    } else {
        ""
    };
    let values = shown.iter().map(|name| {
        row(&|step| {
            (' ', column.cell(spec, name, step), if is_starred(name, step) { '*' } else { ' ' })
        })
    });
    let is_marked =
        |step: usize| column.marked.is_some_and(|(from, to)| (from..=to).contains(&step));
    let mut marks = row(&|step| (' ', if is_marked(step) { "^" } else { " " }.to_string(), ' '));
    if column.title.is_empty() && column.marks_violation && !marks.trim().is_empty() {
        marks = marks.trim_end().to_string() + " first violation";
    }
    let title = if column.title.is_empty() { String::new() } else { format!(" {}", column.title) };
    [title, numbers].into_iter().chain(values).chain([marks]).collect()
}

/// Says how many of `candidates` signals a table leaves out.
pub fn left_out(candidates: usize, shown: usize) -> String {
    match candidates - shown {
        0 => String::new(),
        1 => "    1 other signal is left out; --json has it\n".to_string(),
        others => format!("    {others} other signals are left out; --json has them\n"),
    }
}

/// One trace with what it violates and breaks.
pub fn loss(spec: &Spec, loss: &Loss) -> String {
    const MOST_PARTS: usize = 4;
    let (verb, parts) = if loss.violated.is_empty() {
        ("breaks the assumption on", &loss.broken)
    } else {
        ("violates", &loss.violated)
    };
    let (parts, columns) =
        (&parts[..parts.len().min(MOST_PARTS)], [Column::of(loss, String::new())]);
    let all = rows(spec, &spec.signals.names);
    let shown = signals(spec, &all, parts, &columns);
    let mut text = table(spec, &columns, &shown) + &left_out(all.len(), shown.len());
    text.extend(parts.iter().map(|part| format!("    {verb} {part}\n")));
    text
}
