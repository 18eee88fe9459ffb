//! Signal names: what they may be, and matching those of a machine to a specification's.

use crate::diagnostic::Notes;
use crate::error::{name_list, suggestion, Error, Result, Source, Span};
use crate::limits;
use crate::spec::signals::Signals;
use rustc_hash::{FxHashMap, FxHashSet};

/// `r_0` for `r[0]`, which is how other tools name a bit of a bus.
pub fn flatten(name: &str) -> String {
    name.replace('[', "_").replace(']', "")
}

/// Refuses a name that no output format could hold.
pub fn admit(name: &str) -> Result<(), &'static str> {
    match name {
        "" => Err("a signal's name cannot be empty"),
        _ if name.chars().any(char::is_control) => {
            Err("a signal's name cannot hold a line break or another control character")
        }
        _ => Ok(()),
    }
}

pub fn too_many() -> String {
    format!("there are more signals than the limit of {}", limits::SIGNALS)
}

/// The signals of a specification, by name.
pub struct Index<'a> {
    signals: &'a Signals,
    numbers: FxHashMap<&'a str, usize>,
}

impl<'a> Index<'a> {
    pub fn new(signals: &'a Signals) -> Self {
        Index { signals, numbers: signals.names.iter().map(String::as_str).zip(0..).collect() }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).or_else(|| self.numbers.get(flatten(name).as_str())).copied()
    }

    /// What to tell a user who wrote a name that is not there.
    pub fn advice(&self, name: &str) -> String {
        if let Some(base) = name.strip_suffix('\'').filter(|base| self.find(base).is_some()) {
            return format!("for the next value of `{base}`, write `X {base}`");
        }
        let listing = format!(
            "the inputs are {}; the outputs are {}",
            name_list(self.signals.inputs()),
            name_list(self.signals.outputs())
        );
        match suggestion(name, self.signals.names.iter().map(String::as_str)) {
            Some(guess) => format!("{guess} ({listing})"),
            None => listing,
        }
    }

    pub fn unknown(&self, source: Source<'_>, span: Span, name: &str) -> Error {
        source
            .error(span, format!("`{name}` is neither an input nor an output"))
            .help(self.advice(name))
    }

    /// For each output of the specification, its place among `theirs`, the machine's names.
    /// An output that the machine lacks is an error if `needed`, and is otherwise noted. But a format that
    /// `omits_free` outputs may lack any, unless the machine has others that may be misspellings.
    pub fn match_outputs(
        &self,
        theirs: &[Option<&str>],
        (needed, omits_free): (impl Fn(usize) -> bool, bool),
        notes: &mut Notes,
    ) -> Result<Vec<Option<usize>>> {
        let (inputs, mut found) = (self.signals.inputs, vec![None; self.signals.outputs().len()]);
        let mut extra = Vec::new();
        for (at, name) in theirs.iter().enumerate().filter_map(|(at, name)| Some((at, (*name)?))) {
            match self.find(name) {
                Some(signal) if signal < inputs => {
                    return Err(Error::input(format!(
                        "`{name}` is an output of the machine but an input of the specification"
                    )));
                }
                Some(signal) if found[signal - inputs].replace(at).is_some() => {
                    return Err(Error::input(format!(
                        "the machine has two outputs named `{name}`"
                    )));
                }
                Some(_) => {}
                None => extra.push(name),
            }
        }
        let missing: Vec<usize> =
            (0..found.len()).filter(|&at| found[at].is_none()).map(|at| inputs + at).collect();
        let lacking = missing.iter().find(|&&signal| needed(signal));
        if let Some(&signal) = lacking.filter(|_| !omits_free || !extra.is_empty()) {
            let (name, all) =
                (&self.signals.names[signal], theirs.iter().flatten().copied().collect::<Vec<_>>());
            let help = suggestion(name, extra.iter().copied())
                .unwrap_or_else(|| format!("its outputs are {}", name_list(&all)));
            return Err(Error::input(format!("the machine has no output `{name}`")).help(help));
        }
        if !missing.is_empty() {
            let names: Vec<&String> =
                missing.iter().map(|&signal| &self.signals.names[signal]).collect();
            let names = name_list(&names);
            notes.push(match lacking {
                Some(_) => format!("the machine lacks {names}, as ltlsynt leaves out an output that is free; taken as false"),
                None => format!("the machine lacks {names}, which no formula mentions; taken as false"),
            });
        }
        if !extra.is_empty() {
            notes.push(format!(
                "ignored outputs that the specification does not have: {}",
                name_list(&extra)
            ));
        }
        Ok(found)
    }
}

/// Gives a machine's names the specification's spelling where letter case alone keeps them apart,
/// as after SyFCo. Each group has the machine's names and those that they may stand for. A name
/// changes only if it and its match have no exact partner and no rival.
pub fn respell<'a, const N: usize>(
    groups: [(&mut Vec<&'a str>, &'a [String]); N],
    notes: &mut Notes,
) {
    let (key, mut changed) = (|name: &str| flatten(name).to_lowercase(), Vec::new());
    for (theirs, ours) in groups {
        let mut unclaimed: FxHashSet<&str> = ours.iter().map(String::as_str).collect();
        let exact = |name: &str| {
            unclaimed.get(name).or_else(|| unclaimed.get(flatten(name).as_str())).copied()
        };
        let partners: Vec<Option<&str>> = theirs.iter().map(|name| exact(name)).collect();
        let mut rivals: FxHashMap<String, (Vec<usize>, Vec<&str>)> = FxHashMap::default();
        for (at, partner) in partners.into_iter().enumerate() {
            match partner {
                Some(name) => drop(unclaimed.remove(name)),
                None => rivals.entry(key(theirs[at])).or_default().0.push(at),
            }
        }
        for name in unclaimed {
            rivals.entry(key(name)).or_default().1.push(name);
        }
        for (places, names) in rivals.values() {
            if let (&[at], &[name]) = (&places[..], &names[..]) {
                theirs[at] = name;
                changed.push(name);
            }
        }
    }
    if !changed.is_empty() {
        changed.sort_unstable();
        notes.push(format!(
            "the machine spells {} in another way; matched ignoring letter case",
            name_list(&changed)
        ));
    }
}
