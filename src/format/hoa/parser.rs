//! The syntax of HOA, for both specifications and machines.

use super::terms::{is_word_char, Parser};
use crate::automata::{Automaton, Edge, Move, Stored};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{name_list, Result, Source, Span};
use crate::format::names;
use crate::format::text::Cursor;
use crate::limits;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::logic::Algebra;

const ABORT: &str = "--ABORT--";

/// Header items that are known to say nothing about the language, with `-` for each `.`.
const HARMLESS: [&str; 9] = [
    "acc-name",
    "tool",
    "properties",
    "owlArgs",
    "spot-highlight-states",
    "spot-highlight-edges",
    "spot-accepted-word",
    "spot-rejected-word",
    "spot-state-winner",
];

/// An automaton whose labels are over its propositions, in the file's order.
pub struct Parsed {
    pub name: Option<String>,
    pub propositions: Vec<(String, Span)>,
    pub controllable: Option<Bits>,
    pub stored: Stored,
    /// For each state: its number in the file, and where it is described or else first named.
    pub states: Vec<(usize, Span)>,
    /// `spot-state-player` and its place: by number in the file, whether a state is the controller's.
    pub players: Option<(Vec<bool>, Span)>,
    /// The value of `synt-moore`.
    pub moore: Option<bool>,
    /// Whether `riata-semantics` says that the question is about Moore machines.
    pub is_for_moore: bool,
}

/// Reads the one automaton from `start` that is not aborted.
pub fn parse(
    source: Source<'_>,
    start: usize,
    notes: &mut Notes,
    budget: &Budget,
) -> Result<Parsed> {
    let mut parser = Parser::new(Cursor { source, at: start });
    if parser.skip_aborted()? && parser.skip()? == source.text.len() {
        let at = source.text.rfind(ABORT).unwrap_or(start);
        return Err(source
            .error(at..at + ABORT.len(), "the automaton is aborted, and no whole one follows")
            .help("the tool that wrote it gave up"));
    }
    let mut parsed = parser.header(notes)?;
    let propositions = parsed.propositions.len();
    parser.check_propositions(propositions)?;
    parser.labels.fresh(propositions - parser.labels.variables().len());
    let (mut described, states) = (Bits::default(), &mut parsed.stored.automaton.states);
    while !parser.eat("--END--")? {
        budget.spend(1)?;
        let (state, span, edges) = parser.state(propositions)?;
        if described.get(state) {
            return Err(source.error(span, "this state is described twice"));
        }
        described.set(state, true);
        parser.states[state].1 = span;
        states.resize(parser.states.len(), Vec::new());
        states[state] = edges;
        parser.check_propositions(propositions)?;
    }
    states.resize(parser.states.len(), Vec::new());
    parser.skip_aborted()?;
    if parser.skip()? < source.text.len() {
        return Err(parser.expected("the end of the text after `--END--`").help(
            match parsed.players {
                Some(_) => "give one game in a file; ltlsynt writes one with --decompose=no",
                None => "give one automaton in a file",
            },
        ));
    }
    (parsed.stored.labels, parsed.states) = (parser.labels, parser.states);
    Ok(parsed)
}

impl Parser<'_> {
    /// Skips the automata that `--ABORT--` cuts short, and says whether there were any.
    fn skip_aborted(&mut self) -> Result<bool> {
        let (start, mut ahead) = (self.cursor.at, self.cursor);
        if !ahead.rest().contains(ABORT) {
            return Ok(false);
        }
        loop {
            ahead.take_while(|c| !matches!(c, '-' | '/' | '"'));
            ahead.skip_blanks(&[])?;
            if ahead.eat(ABORT) {
                self.cursor = ahead;
            } else if ahead.rest().is_empty() || ahead.eat("--END--") {
                return Ok(self.cursor.at > start);
            } else if ahead.string()?.is_none() && !ahead.eat("-") {
                ahead.eat("/");
            }
        }
    }

    fn header(&mut self, notes: &mut Notes) -> Result<Parsed> {
        let (mut players, mut moore, mut unknown) = (None, None, Table::default());
        let (mut name, mut propositions, mut controllable, mut start, mut acceptance) =
            (None, None, None, Vec::new(), None);
        let mut is_for_moore = false;
        self.expect("HOA:")?;
        self.expect("v1")?;
        self.cursor.take_while(is_word_char);
        while !self.eat("--BODY--")? {
            let (at, item) = (self.cursor.at, self.cursor.take_while(is_word_char));
            let error = |parser: &Self, message: String| {
                parser.cursor.source.error(at..at + item.len(), message)
            };
            if item.is_empty() || !self.cursor.eat(":") {
                self.cursor.at = at;
                return Err(self.expected("a header item or `--BODY--`"));
            }
            // Version 1.1 has dots in the names of a tool's own items.
            match item.replace('.', "-").as_str() {
                "States" => self.state_count = self.count(limits::HOA_STATES, "states")?.0,
                "Start" => start.push(self.conjunction()?),
                "AP" if propositions.is_none() => propositions = Some(self.propositions()?),
                "Alias" => {
                    self.expect("@")?;
                    let (alias, label) = (self.cursor.take_while(is_word_char), self.label()?);
                    self.aliases.insert(alias, label);
                }
                "Acceptance" if acceptance.is_none() => {
                    self.mark_count = self.count(limits::ACCEPTANCE_SETS, "acceptance sets")?.0;
                    acceptance = Some(self.acceptance(false)?);
                }
                "spot-state-player" if players.is_none() => {
                    players = Some((self.players()?, at..at + item.len()))
                }
                "synt-moore" if moore.is_none() => moore = Some(self.flag()?),
                "AP" | "Acceptance" | "spot-state-player" | "synt-moore" => {
                    return Err(error(self, format!("`{item}` is given twice")))
                }
                "controllable-AP" => {
                    let list: &mut Bits = controllable.get_or_insert_default();
                    while self.at_number()? {
                        list.set(self.proposition("`controllable-AP` index")?, true);
                    }
                }
                "riata-semantics" if self.eat("moore")? => is_for_moore = true,
                "riata-semantics" => self.expect("mealy")?,
                "name" => name = self.string()?.map(|name| name.0),
                _ if item.starts_with(char::is_uppercase) => {
                    return Err(error(self, format!("the header item `{item}` is not supported")))
                }
                known if HARMLESS.contains(&known) => self.skip_values()?,
                _ => {
                    unknown.add(item);
                    self.skip_values()?;
                }
            }
        }
        if !unknown.is_empty() {
            notes.push(format!(
                "ignored header items that may change what the file means: {}",
                name_list(&unknown)
            ));
        }
        let here = self.cursor.at - "--BODY--".len()..self.cursor.at;
        let acceptance = acceptance
            .ok_or_else(|| self.cursor.source.error(here, "the header has no `Acceptance`"))?;
        if let Some((_, span)) = self.states.iter().find(|state| state.0 >= self.state_count) {
            return Err(self.cursor.source.error(
                span.clone(),
                format!("this state is out of range: there are {}", self.state_count),
            ));
        }
        let stored = Stored {
            labels: Aig::default(),
            automaton: Automaton { start, states: Vec::new(), acceptance },
        };
        Ok(Parsed {
            name,
            propositions: propositions.unwrap_or_default(),
            controllable,
            stored,
            states: Vec::new(),
            players,
            moore,
            is_for_moore,
        })
    }

    fn players(&mut self) -> Result<Vec<bool>> {
        let mut players = Vec::new();
        while self.at_number()? {
            let player =
                self.number(2, |player| format!("a player is 0 or 1, and not {player}"))?;
            players.push(player.0 == 1);
        }
        Ok(players)
    }

    fn flag(&mut self) -> Result<bool> {
        let start = self.skip()?;
        let word = self
            .cursor
            .string()?
            .unwrap_or_else(|| self.cursor.take_while(is_word_char).to_string());
        match word.to_ascii_lowercase().as_str() {
            "true" | "t" | "1" => Ok(true),
            "false" | "f" | "0" => Ok(false),
            _ => {
                self.cursor.at = start;
                Err(self.expected("`true` or `false`"))
            }
        }
    }

    /// Skips the values of a header item.
    fn skip_values(&mut self) -> Result<()> {
        loop {
            while self.string()?.is_some() {}
            let mut ahead = self.cursor;
            let word = ahead.take_while(|c| is_word_char(c) || matches!(c, '!' | '@'));
            if word.is_empty() || word.starts_with("--") || ahead.eat(":") {
                return Ok(());
            }
            self.cursor = ahead;
        }
    }

    fn propositions(&mut self) -> Result<Vec<(String, Span)>> {
        let ((count, count_span), source) =
            (self.count(limits::SIGNALS, "propositions")?, self.cursor.source);
        let (mut propositions, mut seen) = (Vec::new(), Table::default());
        while let Some((name, span)) = self.string()? {
            names::admit(&name).map_err(|cause| source.error(span.clone(), cause))?;
            if seen.add(name.clone()) < propositions.len() {
                return Err(source
                    .error(span, format!("`{name}` is declared twice"))
                    .help("rename one of the two"));
            }
            propositions.push((name, span));
        }
        if propositions.len() != count {
            return Err(source.error(
                count_span,
                format!("`AP` announces {count} propositions and names {}", propositions.len()),
            ));
        }
        Ok(propositions)
    }

    fn state(&mut self, propositions: usize) -> Result<(usize, Span, Vec<Edge<Lit>>)> {
        if !self.eat("State:")? {
            return Err(self.expected("an edge, `State:` or `--END--`"));
        }
        let (state_label, (state, span)) = (self.bracketed_label()?, self.state_number()?);
        self.string()?;
        let (state_marks, mut edges, mut implicit) = (self.marks()?, Vec::new(), 0);
        while self.at_number()? || self.cursor.peek() == Some('[') {
            let label = match (self.bracketed_label()?, state_label) {
                (Some(_), Some(_)) => {
                    return Err(self
                        .cursor
                        .source
                        .error(span, "this state has a label, so its edges cannot"))
                }
                (Some(label), None) | (None, Some(label)) => label,
                (None, None) => {
                    implicit += 1;
                    let variables = self.labels.variables()[..propositions.min(32)].to_vec();
                    self.labels.spells(&variables, implicit - 1)
                }
            };
            let (targets, marks) = (self.conjunction()?, self.marks()?.union(&state_marks));
            edges.push(Edge {
                label,
                moves: targets
                    .into_iter()
                    .map(|target| Move { target, marks: marks.clone() })
                    .collect(),
            });
        }
        if implicit > 0 && (implicit != edges.len() || implicit != 1 << propositions.min(32)) {
            return Err(self.cursor.source.error(span, format!("a state with unlabelled edges needs one for each of the 2^{propositions} letters, and this has {implicit}")));
        }
        Ok((state, span, edges))
    }
}
