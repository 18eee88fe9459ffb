//! Which signals of a formula are inputs: lists of names and regular expressions, and `.part` files.

use super::names::{admit, flatten, too_many};
use super::slips;
use super::text::is_blank;
use crate::diagnostic::Notes;
use crate::error::{name_list, Error, Result, Source};
use crate::limits;
use crate::spec::signals::Signals;
use regex_lite::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

const FLAGS: [&str; 2] = ["--ins", "--outs"];

/// The entries under `.inputs` and under `.outputs` in a file of Acacia's, Lily's or ltlsynt's.
pub fn read(source: Source<'_>) -> Result<[Option<Vec<String>>; 2]> {
    let (mut lists, mut open) = ([None, None], None);
    let lines = source.text.lines().map(|line| line.split('#').next().unwrap_or_default());
    for word in lines.flat_map(|line| line.split(is_blank)).filter(|word| !word.is_empty()) {
        let start = word.as_ptr() as usize - source.text.as_ptr() as usize;
        let fault = |message: String| source.error(start..start + word.len(), message);
        let section = word.trim_end_matches(':').to_lowercase();
        match ([".inputs", ".outputs"].iter().position(|own| *own == section), open) {
            (Some(at), _) => drop(lists[*open.insert(at)].get_or_insert_with(Vec::new)),
            _ if word.starts_with('.') => {
                return Err(fault(format!("the section `{word}` is not supported"))
                    .help("a partition has `.inputs` and `.outputs`; the controller sees all inputs, and signals have no weights"));
            }
            (None, None) => return Err(fault("expected `.inputs` or `.outputs`".to_string())),
            (None, Some(at)) => {
                let names = word.split(|c| c == ',' && !word.starts_with('/'));
                let names =
                    names.map(|name| name.trim_matches('"')).filter(|name| !name.is_empty());
                lists[at].get_or_insert_with(Vec::new).extend(names.map(String::from));
            }
        }
    }
    open.map(|_| lists).ok_or_else(|| {
        Error::input(format!("{} has neither `.inputs` nor `.outputs`", source.name))
    })
}

/// The signals for a text that uses `used`, from lists of inputs and outputs of which one may be left to
/// follow from the other. With no list, a name's first letter says. The signals that follow are noted.
pub fn declare(
    used: &[String],
    inputs: Option<&[String]>,
    outputs: Option<&[String]>,
    notes: &mut Notes,
) -> Result<Signals> {
    if inputs.is_none() && outputs.is_none() && !used.is_empty() {
        return by_first_letter(used, notes);
    }
    let is_used: FxHashSet<&str> = used.iter().map(String::as_str).collect();
    let mut declared: FxHashMap<String, usize> = FxHashMap::default();
    let (mut lists, mut patterns) = ([Vec::new(), Vec::new()], Vec::new());
    for (side, given) in [inputs, outputs].into_iter().enumerate() {
        let flag = FLAGS[side];
        for entry in given.into_iter().flatten() {
            // A name may hold spaces, but then the text uses it as it is.
            let whole = is_used.contains(entry.as_str()) || pattern(entry).is_some();
            for name in entry.split(|c| !whole && is_blank(c)).filter(|name| !name.is_empty()) {
                admit(name).map_err(|cause| Error::input(format!("{cause} (in {flag})")))?;
                if let Some(pattern) = pattern(name).filter(|_| !is_used.contains(name)) {
                    let faulty = |cause| {
                        Error::input(format!(
                            "`{name}` in {flag} is no regular expression: {cause}"
                        ))
                    };
                    patterns.push((side, name, Regex::new(pattern).map_err(faulty)?));
                    continue;
                }
                match declared.insert(name.to_string(), side) {
                    Some(first) if first == side => {
                        return Err(Error::input(format!("`{name}` is declared twice in {flag}"))
                            .help("remove one of them"));
                    }
                    Some(_) => return Err(on_both_sides(name)),
                    None => lists[side].push(name.to_string()),
                }
            }
        }
    }
    // As in ltlsynt, a name that is listed counts before an expression that matches it.
    let unlisted = used
        .iter()
        .filter(|&name| !declared.contains_key(name) && !declared.contains_key(&flatten(name)));
    let mut rest = Vec::new();
    for name in unlisted {
        let matches = |side| patterns.iter().any(|own| own.0 == side && own.2.is_match(name));
        match [0, 1].map(matches) {
            [true, true] => return Err(on_both_sides(name)),
            [false, false] => rest.push(name.clone()),
            [_, is_output] => lists[usize::from(is_output)].push(name.clone()),
        }
    }
    let idle = patterns.iter().filter(|own| !used.iter().any(|name| own.2.is_match(name)));
    notes.extend(idle.map(|own| format!("`{}` in {} matches no signal", own.1, FLAGS[own.0])));
    let open = [inputs, outputs].iter().position(Option::is_none);
    if lists[0].len() + lists[1].len() + open.map_or(0, |_| rest.len()) > limits::SIGNALS {
        return Err(Error::input(too_many()));
    }
    if let Some(open) = open {
        let listed: Vec<String> =
            lists[1 - open].iter().filter(|&name| declared.contains_key(name)).cloned().collect();
        notes.extend(slips::inferred(&rest, ["input", "output"][open], &listed));
        lists[open] = rest;
    }
    Ok(Signals::boolean(lists.concat(), lists[0].len()))
}

fn pattern(entry: &str) -> Option<&str> {
    entry.strip_prefix('/')?.strip_suffix('/').filter(|inside| !inside.is_empty())
}

fn on_both_sides(name: &str) -> Error {
    Error::input(format!("`{name}` is both an input and an output"))
        .help("keep it in only one of --ins and --outs")
}

/// ltlsynt's rule: inputs start with `i`, and outputs with `o`.
fn by_first_letter(used: &[String], notes: &mut Notes) -> Result<Signals> {
    let [inputs, outputs] = [['i', 'I'], ['o', 'O']]
        .map(|first| Vec::from_iter(used.iter().filter(|name| name.starts_with(first)).cloned()));
    if inputs.len() + outputs.len() < used.len() {
        return Err(Error::input("nothing says which signals are inputs").help(format!(
            "give --ins, --outs or --part-file, or start each name with `i` or `o`; the signals are {}",
            name_list(used)
        )));
    }
    notes.push(format!(
        "no list is given, so first letters decide: the inputs are {}; the outputs are {}",
        name_list(&inputs),
        name_list(&outputs)
    ));
    Ok(Signals::boolean([&inputs[..], &outputs].concat(), inputs.len()))
}
