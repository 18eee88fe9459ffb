//! The variables of a recording, and the names that each of their bits may go by.

use crate::format::text::is_blank;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::rc::Rc;

/// Where one signal's value is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tap {
    /// The file's own number for a column, or for a signal, which several variables may share.
    pub source: usize,
    /// The bit, counted from the right, or `None` if the whole value must be 0 or 1.
    pub place: Option<u32>,
    pub width: u32,
    /// If the whole value is that of a number or an enumeration: the bit of the specification that is wanted of it.
    pub typed: Option<usize>,
}

/// How well a variable's name fits. Only the best fit in a scope counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    BitOfBus,
    /// But for letter case, or blanks and dashes in place of `_`.
    Folded,
    FoldedBitOfBus,
    /// A vector taken for a single signal, or a single signal for bit 0 of a vector.
    Loose,
}

/// A variable that may be what was asked for.
#[derive(Clone)]
pub struct Found {
    pub tap: Tap,
    /// Whether it is found under another name than the file gives it, and how well that name fits.
    pub rank: (bool, Fit),
    pub scope: Rc<[String]>,
    pub name: String,
}

impl Found {
    pub fn path(&self) -> String {
        self.scope.iter().map(|scope| format!("{scope}.")).collect::<String>() + &self.name
    }
}

struct Variable {
    scope: Rc<[String]>,
    name: String,
    /// The numbers of its leftmost and its rightmost bit, if it is a vector.
    range: Option<(i64, i64)>,
    source: usize,
    is_alias: bool,
}

#[derive(Default)]
pub struct Catalog {
    variables: Vec<Variable>,
    by_folded_name: FxHashMap<String, Vec<usize>>,
}

impl Catalog {
    /// Adds a variable. Its name may end in a range, and may hold a path or a unit, as those do that
    /// logic analysers write: `top/u0/req[1:0]`, `req [V]`.
    pub fn add(
        &mut self,
        scope: &Rc<[String]>,
        name: &str,
        range: Option<(i64, i64)>,
        source: usize,
    ) {
        let mut add = |scope: &Rc<[String]>, name: &str, is_alias: bool| {
            let attached = if range.is_none() { split_range(name) } else { None };
            let split = attached.map(|(bus, range)| (bus, Some(range)));
            for (name, range) in [(name, range)].into_iter().chain(split) {
                self.by_folded_name.entry(fold(name)).or_default().push(self.variables.len());
                let (scope, name) = (scope.clone(), name.to_string());
                self.variables.push(Variable { scope, name, range, source, is_alias });
            }
        };
        add(scope, name, false);
        let plain = unescape(bare(name).trim_start_matches('\\'));
        if plain != name {
            add(scope, &plain, false);
        }
        let (plain, unit) = split_unit(&plain);
        let mut path: Vec<&str> =
            plain.split(['/', '.', '|']).filter(|part| !part.is_empty()).collect();
        if let Some(leaf) = path.pop().filter(|leaf| unit.is_some() || leaf.len() < plain.len()) {
            add(
                &scope.iter().cloned().chain(path.into_iter().map(String::from)).collect(),
                leaf,
                true,
            );
        }
    }

    /// The names for a message, each once.
    pub fn names(&self) -> Vec<&str> {
        let own = self.variables.iter().filter(|variable| !variable.is_alias);
        let mut names: Vec<&str> = own.map(|variable| variable.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Variable> {
        self.by_folded_name.get(&fold(name)).into_iter().flatten().map(|&at| &self.variables[at])
    }

    /// The variables that may stand for `wanted`. One that `is_taken` says is another signal's by its
    /// very name is left to that signal.
    pub fn find(&self, wanted: &str, is_taken: impl Fn(&str) -> bool) -> Vec<Found> {
        let mut found = Vec::new();
        let mut add = |variable: &Variable, name: String, fit: Fit, place: Option<u32>| {
            if fit < Fit::Folded || name == wanted || !is_taken(&name) {
                let width = variable.range.map_or(0, |(left, right)| left.abs_diff(right));
                let width = u32::try_from(width).map_or(u32::MAX, |last| last.saturating_add(1));
                let tap = Tap {
                    source: variable.source,
                    place: place.filter(|_| width > 1),
                    width,
                    typed: None,
                };
                let (scope, rank) = (variable.scope.clone(), (variable.is_alias, fit));
                found.push(Found { tap, rank, scope, name });
            }
        };
        for variable in self.named(wanted) {
            let fit = match variable.range {
                Some(_) => Fit::Loose,
                None if variable.name == wanted => Fit::Exact,
                None => Fit::Folded,
            };
            add(variable, variable.name.clone(), fit, None);
        }
        let Some((bus, bit)) = split_bit(wanted) else { return found };
        for variable in self.named(bus) {
            match variable.range {
                Some((left, right)) if (left.min(right)..=left.max(right)).contains(&bit) => {
                    let fit =
                        if variable.name == bus { Fit::BitOfBus } else { Fit::FoldedBitOfBus };
                    let place = u32::try_from(bit.abs_diff(right)).ok();
                    add(variable, format!("{}_{bit}", variable.name), fit, place);
                }
                None if bit == 0 => add(variable, variable.name.clone(), Fit::Loose, None),
                _ => {}
            }
        }
        found
    }
}

fn fold(name: &str) -> String {
    name.to_lowercase().replace([' ', '-'], "_")
}

/// The text before the brackets that a name ends in, and the text in them.
fn split_brackets(name: &str) -> Option<(&str, &str)> {
    let (before, inside) = name.strip_suffix([']', ')', '>'])?.rsplit_once(['[', '(', '<'])?;
    Some((before.trim_end(), inside.trim())).filter(|parts| !parts.0.is_empty())
}

fn split_range(name: &str) -> Option<(&str, (i64, i64))> {
    let (bus, inside) = split_brackets(name)?;
    let ends = [":", "..", " downto ", " to "].iter().find_map(|mark| inside.split_once(mark));
    let (left, right) = ends.unwrap_or((inside, inside));
    Some((bus, (left.trim().parse().ok()?, right.trim().parse().ok()?)))
}

/// `r` and 0 for `r_0` or `r[0]`.
fn split_bit(name: &str) -> Option<(&str, i64)> {
    let (bus, bit) = split_brackets(name).or_else(|| name.rsplit_once('_'))?;
    Some((bus, bit.parse().ok().filter(|number: &i64| number.to_string() == bit)?))
}

/// `Time` and `s` for `Time [s]`.
pub fn split_unit(name: &str) -> (&str, Option<&str>) {
    let split = split_brackets(name).filter(|_| split_range(name).is_none());
    split.map_or((name, None), |(name, unit)| (name, Some(unit)))
}

/// A name as one word that no reader of VCD takes apart: `a b` is `a%20b`.
pub fn escape(name: &str, is_odd: impl Fn(char) -> bool) -> String {
    let spell = |c: char| match is_odd(c) {
        true => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        false => c.to_string(),
    };
    name.chars().map(spell).collect()
}

pub fn unescape(name: &str) -> Cow<'_, str> {
    percent_encoding::percent_decode_str(name).decode_utf8().unwrap_or(Cow::Borrowed(name))
}

/// A text without the blanks and quotes around it.
pub fn bare(text: &str) -> &str {
    text.trim_matches(|c| is_blank(c) || matches!(c, '"' | '\'' | '“' | '”' | '‘' | '’'))
}
