//! Notes on signals and groupings that the author may not have meant.

use crate::diagnostic::Notes;
use crate::error::{name_list, shorten, Source, Span};
use crate::spec::signals::Signals;
use rustc_hash::FxHashSet;

/// Names the signals that no list has, and those among them that look like a listed one.
pub fn inferred(inferred: &[String], role: &str, listed: &[String]) -> Vec<String> {
    let mut notes = match inferred {
        [] => return Vec::new(),
        [_] => vec![format!("{} is in no list, and is taken as an {role}", name_list(inferred))],
        _ => vec![format!("{} are in no list, and are taken as {role}s", name_list(inferred))],
    };
    let spellings: Vec<Vec<char>> = listed.iter().map(|name| spelling(name)).collect();
    // A prime has a note of its own.
    for name in inferred.iter().filter(|name| !name.ends_with('\'')) {
        let ours = spelling(name);
        if let Some(at) = spellings.iter().position(|theirs| look_alike(&ours, theirs)) {
            let [name, other] = [name, &listed[at]].map(|name| shorten(name, 60));
            notes.push(format!(
                "`{name}` looks like the listed `{other}`, but is a signal of its own; if that is meant, list it too"
            ));
        }
    }
    notes
}

/// A name without what the eye passes over: letter case, and how an index is attached.
fn spelling(name: &str) -> Vec<char> {
    name.chars().filter(|c| !matches!(c, '_' | '[' | ']')).flat_map(char::to_lowercase).collect()
}

/// Whether one edit, or none, turns one spelling into the other. Short names such as `i` and `o`,
/// or `r0` and `g0`, differ in one letter on purpose.
fn look_alike(a: &[char], b: &[char]) -> bool {
    let same = |(a, b): &(&char, &char)| a == b;
    let front = a.iter().zip(b).take_while(same).count();
    let back = a[front..].iter().rev().zip(b[front..].iter().rev()).take_while(same).count();
    let is_long =
        || [a, b].iter().any(|name| name.iter().filter(|c| c.is_alphabetic()).count() > 2);
    match (&a[front..a.len() - back], &b[front..b.len() - back]) {
        ([], []) => true,
        ([x], [y]) if x.is_ascii_digit() && y.is_ascii_digit() => true,
        ([_], [] | [_]) | ([], [_]) => is_long(),
        ([w, x], [y, z]) => (w, x) == (z, y) && is_long(),
        _ => false,
    }
}

/// Notes on names such as `open'`, unless the name is listed and there is no `open`.
pub fn primes(used: &[String], signals: &Signals, is_listed: impl Fn(&str) -> bool) -> Vec<String> {
    let known: FxHashSet<&str> = signals.names.iter().map(String::as_str).collect();
    let note = |name: &String| {
        let base =
            name.strip_suffix('\'').filter(|base| known.contains(base) || !is_listed(name))?;
        let base = shorten(base, 60);
        Some(format!(
            "`{base}'` is a signal of its own; for the next value of `{base}`, write `X {base}`"
        ))
    };
    used.iter().filter_map(note).collect()
}

/// Notes a stretch of the form `a -> b <-> c`. Tools and textbooks differ on it.
pub fn implied_equivalence(source: Source<'_>, span: Span, notes: &mut Notes) {
    source.note(
        notes,
        span,
        "`a -> b <-> c` is read as `a -> (b <-> c)`",
        "add brackets to be sure",
    );
}
