//! A new assumption in the manner of a file's own: its keywords, its layout, and a name if they have names.

use super::declarations::{Program, Requirement};
use crate::format::layout::indentation;
use crate::format::typed::lexer::one_line;
use crate::spec::change::{bare, joined, Literal, Pattern, Timing};
use crate::spec::editable::Editable;
use crate::spec::naming::words;
use rustc_hash::FxHashSet;

/// The words of a name that is made up.
const MOST_WORDS: usize = 5;

pub struct Style {
    /// Where new assumptions go, and what stands before and after each.
    pub at: usize,
    pub glue: [String; 2],
    keyword: &'static str,
    /// What stands between the head and the body.
    gap: String,
    /// For `ini`, `G`, `alw` and `GF`, each with the blank that follows it.
    roles: [&'static str; 4],
    has_brackets: bool,
    /// Whether requirements have names, and if so whether `_` is between their words.
    naming: Option<bool>,
    taken: FxHashSet<String>,
}

impl Style {
    pub fn of(text: &str, program: &Program) -> Style {
        let assumptions = Vec::from_iter(program.requirements.iter().filter(|own| own.is_assumed));
        let all = Vec::from_iter(&program.requirements);
        let neighbours = if assumptions.is_empty() { &all } else { &assumptions };
        let is_usual = |among: &[&Requirement], test: &dyn Fn(&Requirement) -> bool| {
            2 * among.iter().filter(|own| test(own)).count() > among.len()
        };
        let body = |own: &Requirement| one_line(&text[own.body.span.clone()]);
        let role = |own: &Requirement| {
            body(own).chars().take_while(char::is_ascii_alphabetic).collect::<String>()
        };
        let roles = Vec::from_iter(all.iter().map(|own| role(own)));
        let spelling = |ways: &[&'static str]| {
            let uses = |way: &&&str| roles.iter().filter(|own| *own == way.trim()).count();
            *ways.iter().rev().max_by_key(uses).expect("there is a way")
        };
        let is_long = is_usual(neighbours, &|own| {
            ["assumption", "guarantee"]
                .iter()
                .any(|word| text[own.at.span.start..].starts_with(word))
        });
        let (at, glue) = place(text, assumptions.last().copied(), all.first().copied());
        let gap = neighbours.last().and_then(|own| indentation(text, own.body.span.start));
        Style {
            at,
            glue,
            keyword: if is_long { "assumption" } else { "asm" },
            gap: gap.map_or(" ".to_string(), |blanks| format!("\n{blanks}")),
            roles: [
                spelling(&["", "ini ", "initially "]),
                spelling(&["G ", "trans "]),
                spelling(&["alw ", "always "]),
                spelling(&["GF ", "alwEv ", "alwaysEventually "]),
            ],
            has_brackets: is_usual(&all, &|own| {
                let rest = body(own)[role(own).len()..].trim().to_string();
                bare(&rest).len() < rest.len()
            }),
            naming: is_usual(neighbours, &|own| own.name.is_some()).then(|| {
                is_usual(neighbours, &|own| {
                    own.name.as_ref().is_some_and(|name| name.contains('_'))
                })
            }),
            taken: one_line(text)
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .map(String::from)
                .collect(),
        }
    }

    /// What an assumption says, without its keyword and its name.
    pub fn body(&self, pattern: &Pattern, editable: &Editable) -> String {
        let (and, implies) = (editable.and, editable.implies());
        let [initial, transition, invariant, justice] = self.roles;
        let when = joined(&pattern.when, and);
        let then = joined(&pattern.then, if pattern.wants_all { and } else { editable.or });
        let under = |due: &str| match (when.is_empty(), due.is_empty()) {
            (true, _) => bare(due).to_string(),
            (_, true) => format!("!({when})"),
            _ => format!("{when} {implies} {due}"),
        };
        let (role, claim) = match (pattern.timing, &pattern.call) {
            (Timing::Start, _) => (initial, under(&then)),
            (Timing::Now, _) if pattern.literals().all(|own| own.term.is_input) => {
                (invariant, under(&then))
            }
            (Timing::Now, _) => (transition, under(&then)),
            (Timing::After(_), _) => (transition, under(&format!("next({})", bare(&then)))),
            (Timing::Eventually, Some((name, is_swapped))) if !when.is_empty() => {
                let [first, second] =
                    if *is_swapped { [&then, &when] } else { [&when, &then] }.map(|own| bare(own));
                return format!("{name}({first}, {second})");
            }
            // Again and again, no premise is left unanswered.
            (Timing::Eventually, None) if !when.is_empty() => {
                let missed =
                    joined(&Vec::from_iter(pattern.then.iter().map(Literal::negated)), and);
                (justice, format!("!(({}) SINCE ({when} {and} {missed}))", bare(&missed)))
            }
            _ => (justice, under(&then)),
        };
        if self.has_brackets && !role.is_empty() {
            format!("{role}({claim})")
        } else {
            format!("{role}{claim}")
        }
    }

    /// Whole assumptions, whose names differ from each other and from all words of the file.
    pub fn assumptions<'a>(
        &self,
        patterns: impl Iterator<Item = &'a Pattern>,
        editable: &Editable,
    ) -> Vec<String> {
        let mut given = Vec::new();
        let whole = |pattern: &Pattern| {
            let name = self.naming.map(|is_snake| {
                let stem = name(pattern, is_snake);
                let mut names =
                    (1..).map(
                        |count| if count == 1 { stem.clone() } else { format!("{stem}{count}") },
                    );
                let free = names
                    .find(|name| !self.taken.contains(name) && !given.contains(name))
                    .expect("numbers do not end");
                given.push(free.clone());
                format!(" {free}:")
            });
            format!(
                "{}{}{}{};",
                self.keyword,
                name.unwrap_or_default(),
                self.gap,
                self.body(pattern, editable)
            )
        };
        patterns.map(whole).collect()
    }
}

/// After the line of the last assumption, or else before the first requirement.
fn place(
    text: &str,
    last: Option<&Requirement>,
    first: Option<&Requirement>,
) -> (usize, [String; 2]) {
    let Some(own) = last.or(first) else {
        return (text.len(), ["\n".to_string(), "\n".to_string()]);
    };
    let (span, blanks) = (&own.at.span, indentation(text, own.at.span.start));
    let apart = blanks.map_or(" ".to_string(), |blanks| format!("\n{blanks}"));
    if last.is_none() {
        // Comment lines right above a guarantee belong to it.
        let mut at = span.start - blanks.map_or(0, str::len);
        let line_before = |at: usize| text[..at].strip_suffix('\n')?.rsplit('\n').next();
        while let Some(line) =
            line_before(at).filter(|line| is_comment(line) && !line.contains("*/"))
        {
            at -= line.len() + 1;
        }
        return (
            at,
            blanks.map_or([String::new(), apart], |blanks| [blanks.to_string(), "\n".to_string()]),
        );
    }
    let rest = text[span.end..].split('\n').next().unwrap_or_default();
    let is_alone = rest.trim().is_empty() || is_comment(rest);
    match is_alone {
        true => {
            (span.end + rest.len(), [format!("\n{}", blanks.unwrap_or_default()), String::new()])
        }
        false => (span.end, [" ".to_string(), String::new()]),
    }
}

fn is_comment(line: &str) -> bool {
    ["//", "--"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// A name from what the assumption expects, as in `eventuallyDoorOpen`.
fn name(pattern: &Pattern, is_snake: bool) -> String {
    let said = |own: &Literal| {
        let text = own.to_string().replace("!=", "!").replace('!', " not ");
        // Of a compound condition, the first part says enough.
        let first = text.split(['|', '&']).next().unwrap_or_default();
        let own = words(first).into_iter().take_while(|word| word != "or" && word != "and");
        own.filter(|word| word != "next")
    };
    let (start, about) = match pattern.timing {
        Timing::Start => ("initially", &pattern.then[..]),
        Timing::Now if pattern.then.is_empty() => ("never", &pattern.when[..]),
        Timing::Now | Timing::After(_) => ("then", &pattern.then[..1]),
        _ => ("eventually", &pattern.then[..1]),
    };
    let all = [start.to_string()].into_iter().chain(about.iter().flat_map(said)).take(MOST_WORDS);
    let cased = |(at, word): (usize, String)| match at {
        0 => word,
        _ if is_snake => format!("_{word}"),
        _ => word[..1].to_uppercase() + &word[1..],
    };
    all.enumerate().map(cased).collect()
}
