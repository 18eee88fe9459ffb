//! Assumptions with other names. An author who assumes something of `carLeft` has often meant to of `carRight` too.

use crate::format::typed::phrases::{term_of, Phrases};
use crate::format::typed::syntax::{Expression, Infix, Node, Syntax};
use crate::spec::editable::Term;
use crate::spec::naming::words;
use crate::spec::survey::{Likeness, Provenance};
use std::collections::{BTreeMap, BTreeSet};

const MOST_LIKENESSES: usize = 120;

/// The declared names by their words, and the pairs of words in which two of them differ.
pub struct Analogies {
    names: BTreeMap<Vec<String>, String>,
    swaps: BTreeSet<[String; 2]>,
}

impl Analogies {
    pub fn among<'a>(names: impl Iterator<Item = &'a str>) -> Analogies {
        let mut names = Vec::from_iter(names);
        names.sort_unstable();
        let names =
            BTreeMap::from_iter(names.into_iter().map(|name| (words(name), name.to_string())));
        let mut gaps = BTreeMap::<[&[String]; 2], Vec<&String>>::new();
        for own in names.keys().filter(|own| own.len() > 1) {
            (0..own.len()).for_each(|at| {
                gaps.entry([&own[..at], &own[at + 1..]]).or_default().push(&own[at])
            });
        }
        let pairs = gaps
            .values()
            .flat_map(|all| all.iter().flat_map(move |&a| all.iter().map(move |&b| [a, b])));
        let swaps = pairs
            .filter(|[a, b]| a != b)
            .take(MOST_LIKENESSES * MOST_LIKENESSES)
            .map(|pair| pair.map(String::clone))
            .collect();
        Analogies { swaps, names }
    }

    /// A text with one word in place of another, in each name that then is a declared one.
    fn swapped(&self, text: &str, [old, new]: &[String; 2]) -> String {
        let is_name = |c: char| c.is_alphanumeric() || c == '_';
        let piece = |piece: &str| {
            let (name, rest) = piece.split_at(piece.trim_end_matches(|c| !is_name(c)).len());
            let own = words(name);
            let other =
                Vec::from_iter(own.iter().map(|word| if word == old { new } else { word }.clone()));
            format!(
                "{}{rest}",
                self.names.get(&other).filter(|_| other != own).map_or(name, String::as_str)
            )
        };
        text.split_inclusive(|c| !is_name(c)).map(piece).collect()
    }

    /// Adds the likes of an assumption. A pattern of two arguments is taken for a response.
    pub fn extend(
        &self,
        syntax: &Syntax,
        (body, is_justice): (Expression, bool),
        phrases: &mut Phrases,
        found: &mut Vec<Likeness>,
    ) {
        let (premise, conclusion) = match *syntax.node(body) {
            Node::Infix(Infix::Implies, a, b) => (Some(a), b),
            Node::Call(_, ref arguments) if is_justice && arguments.len() == 2 => {
                (Some(arguments[0]), arguments[1])
            }
            _ => (None, body),
        };
        let parts = premise.into_iter().chain([conclusion]).map(|own| term_of(syntax, own));
        let Some(parts) = parts.collect::<Option<Vec<Term>>>() else { return };
        let own_words = BTreeSet::from_iter(parts.iter().flat_map(|own| words(&own.text)));
        for swap in self.swaps.iter().filter(|swap| own_words.contains(&swap[0])) {
            let other = |own: &Term| Term {
                text: self.swapped(&own.text, swap),
                opposite: own.opposite.as_ref().map(|text| self.swapped(text, swap)),
                is_input: false,
            };
            let others = Vec::from_iter(parts.iter().map(other));
            if others != parts && found.len() < MOST_LIKENESSES {
                let mut places = Vec::from_iter(
                    others.into_iter().map(|term| phrases.add(term, Provenance::Analogue, None)),
                );
                let conclusion = places.pop().expect("there is a conclusion");
                found.push(Likeness { is_justice, premise: places.pop(), conclusion });
            }
        }
    }
}
