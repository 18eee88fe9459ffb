//! Tables in plain text.

/// Rows as lines, with each column flush right.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let entries = row.iter().zip(&widths).map(|(entry, width)| format!("  {entry:>width$}"));
        entries.collect::<String>().trim_end().to_string() + "\n"
    };
    rows.iter().map(line).collect()
}
