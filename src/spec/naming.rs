//! Finding requirements and signals by what a user calls them: a line, a name, or `#` and a number.

use super::requirement::{Citation, Kind};
use super::signals::Declaration;
use super::{Body, Spec};
use crate::error::{name_list, shorten, suggestion, Error, Result, Span};

enum Key<'a> {
    Line(usize),
    Number(usize),
    Name(&'a str),
}

impl<'a> Key<'a> {
    fn new(text: &'a str) -> Self {
        let text = text.trim();
        match (text.parse(), text.strip_prefix('#').map(str::parse)) {
            (Ok(line), _) => Key::Line(line),
            (_, Some(Ok(number))) => Key::Number(number),
            _ => Key::Name(text),
        }
    }

    fn fits(&self, citation: &Citation) -> bool {
        citation.is_requirement()
            && match *self {
                Key::Line(line) => citation.place.line == line,
                Key::Number(number) => citation.number == Some(number),
                Key::Name(name) => citation.name.as_deref() == Some(name),
            }
    }

    /// Refuses a key that fits none of `all`, which are each a `noun`.
    fn admit(&self, all: &[&Citation], noun: &str) -> Result<()> {
        if all.iter().any(|own| self.fits(own)) {
            return Ok(());
        }
        let named = || all.iter().filter(|own| own.is_requirement());
        let mut lines: Vec<usize> = named().map(|own| own.place.line).collect();
        let mut names: Vec<&str> = named().filter_map(|own| own.name.as_deref()).collect();
        lines.sort_unstable();
        lines.dedup();
        names.dedup();
        let lines = shorten(&Vec::from_iter(lines.iter().map(usize::to_string)).join(", "), 200);
        Err(match *self {
            Key::Line(line)
                if all.iter().any(|own| own.place.line == line && own.kind == Kind::Internal) =>
            {
                Error::input(format!("line {line} defines an internal variable, and is no {noun}"))
                    .help(format!("{noun}s start on lines {lines}"))
            }
            Key::Line(line) if all.iter().any(|own| own.place.line == line) => {
                Error::input(format!(
                    "line {line} declares a signal's type, which always holds and is no {noun}"
                ))
                .help(format!("{noun}s start on lines {lines}"))
            }
            _ if lines.is_empty() => {
                Error::input(format!("the specification has no {noun}s that could be named"))
            }
            Key::Line(line) => Error::input(format!("no {noun} starts on line {line}"))
                .help(format!("{noun}s start on lines {lines}")),
            Key::Number(number) => {
                let last = all.iter().filter_map(|own| own.number).max().unwrap_or(0);
                Error::input(format!("there is no guarantee #{number}"))
                    .help(format!("they go from #1 to #{last}"))
            }
            Key::Name(name) => {
                let others = if names.is_empty() {
                    String::new()
                } else {
                    format!("; the names are {}", name_list(&names))
                };
                let usual = || {
                    format!("give a line, as in 17, or a guarantee's number, as in '#2'{others}")
                };
                Error::input(format!("`{}` names no {noun}", shorten(name, 40)))
                    .help(suggestion(name, names.iter().copied()).unwrap_or_else(usual))
            }
        })
    }
}

fn keys<'a>(names: &'a [String], all: &[&Citation], noun: &str) -> Result<Vec<Key<'a>>> {
    let keys = names.iter().map(|name| Key::new(name));
    keys.map(|key| key.admit(all, noun).map(|()| key)).collect()
}

impl Spec {
    /// The places in the list of the guarantees that `names` stand for, in the file's order.
    pub(crate) fn select(&self, names: &[String]) -> Result<Vec<usize>> {
        let all: Vec<&Citation> = self.guarantees().iter().map(|own| &own.citation).collect();
        let keys = keys(names, &all, "guarantee")?;
        Ok((0..all.len()).filter(|&at| keys.iter().any(|key| key.fits(all[at]))).collect())
    }

    fn declared(&self, name: &str) -> Option<&Declaration> {
        self.declarations.iter().find(|own| own.name == name)
    }

    /// Where a variable is declared, or else first mentioned.
    pub(crate) fn declaration(&self, name: &str) -> Option<Span> {
        let mentions = (0..self.tree.nodes.len()).filter(|&node| self.tree.text_of(node) == name);
        let first = || {
            mentions.map(|node| self.tree.nodes[node].span.clone()).min_by_key(|span| span.start)
        };
        self.declared(name).map_or_else(first, |own| own.span.clone())
    }

    /// The name of the array that a variable is an element of.
    pub(crate) fn array_of(&self, name: &str) -> Option<&str> {
        self.declared(name).filter(|own| !own.indices.is_empty()).map(Declaration::base)
    }

    /// `r[0]` for the element `r_0`.
    pub(crate) fn written_name(&self, name: &str) -> String {
        let indexed = |own: &Declaration| {
            own.indices.iter().fold(own.base().to_string(), |text, at| format!("{text}[{at}]"))
        };
        self.declared(name).map_or(name.to_string(), indexed)
    }

    /// The assumptions and then the guarantees.
    pub(crate) fn citations(&self) -> impl Iterator<Item = &Citation> {
        let assumptions = self.assumptions().iter().map(|own| &own.citation);
        assumptions.chain(self.guarantees().iter().map(|own| &own.citation))
    }

    /// Leaves out the assumptions and guarantees that `names` stand for, and gives them.
    pub(crate) fn leave_out(&mut self, names: &[String]) -> Result<Vec<Citation>> {
        let keys = keys(names, &self.citations().collect::<Vec<_>>(), "requirement")?;
        let unwanted = |citation: &Citation| keys.iter().any(|key| key.fits(citation));
        let gone: Vec<Citation> = self.citations().filter(|own| unwanted(own)).cloned().collect();
        if let (Body::Formula(root, contract), false) = (&mut self.body, gone.is_empty()) {
            // The variables of a pattern go with the requirement that it is used in.
            let is_gone = |own: &Citation| {
                unwanted(own)
                    || own.kind == Kind::Internal && gone.iter().any(|other| other.span == own.span)
            };
            *root = contract.leave_out(&mut self.ltl, is_gone);
        }
        Ok(gone)
    }
}

/// The words of the names in a text, in lower case: `carLeft2` and `CAR_LEFT_2` both have `car`, `left` and `2`.
pub fn words(text: &str) -> Vec<String> {
    let (mut all, mut last) = (Vec::<String>::new(), ' ');
    for c in text.chars() {
        let goes_on = last.is_ascii_alphanumeric()
            && last.is_ascii_digit() == c.is_ascii_digit()
            && !(last.is_lowercase() && c.is_uppercase());
        match all.last_mut() {
            _ if !c.is_ascii_alphanumeric() => {}
            Some(word) if goes_on => word.push(c.to_ascii_lowercase()),
            _ => all.push(c.to_ascii_lowercase().to_string()),
        }
        last = c;
    }
    all
}
