//! The arguments that name a specification, written out again for the commands that are suggested.

use super::args::Question;

/// The file or the formula with all that says how to read it, quoted for a shell.
pub fn spec_arguments(question: &Question) -> String {
    let reading = &question.reading;
    let path = question.spec.iter().map(|path| match path.to_string_lossy() {
        path if path.starts_with('-') && path != "-" => format!("./{path}"),
        path => path.into_owned(),
    });
    let mut words: Vec<String> = path.collect();
    let mut add = |flag: &str, value: String| words.extend([flag.to_string(), value]);
    reading.formula.iter().for_each(|formula| add("-f", formula.clone()));
    reading.ins.iter().for_each(|lists| add("--ins", lists.join(",")));
    reading.outs.iter().for_each(|lists| add("--outs", lists.join(",")));
    reading.part_file.iter().for_each(|path| add("--part-file", path.to_string_lossy().into()));
    reading.parameters.iter().for_each(|(name, value)| add("-p", format!("{name}={value}")));
    reading.component.iter().for_each(|name| add("--component", name.clone()));
    reading.ranges.iter().for_each(|(name, range)| {
        add("--range", format!("{name}={}..{}", range.start(), range.end()))
    });
    reading.semantics.iter().for_each(|kind| add("--semantics", kind.to_string().to_lowercase()));
    reading.hard.iter().for_each(|formula| add("--hard", formula.clone()));
    reading.keep.iter().for_each(|name| add("--keep", name.clone()));
    reading.without.iter().for_each(|name| add("--without", name.clone()));
    words.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
}

fn quoted(word: String) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-=,./".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word
    } else {
        format!("'{}'", word.replace('\'', "'\\''"))
    }
}
