//! Spot's split games and machines, in which the environment and the controller move in turn.
//!
//! A step is two half-moves, one on the inputs and one on the outputs. Joining them gives an edge
//! with both labels and the marks of both, since a set is visited infinitely often by the halves
//! exactly if it is by the steps.

use super::parser::Parsed;
use crate::automata::acceptance::{Acceptance, Set};
use crate::automata::{Edge, Stored};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{Error, Result, Source};
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdds, Room};
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::logic::Algebra;

/// Who moves in the states of an automaton whose players take turns.
pub struct Turns {
    /// The reachable states, each with whether it is the controller's.
    owners: Vec<(usize, bool)>,
    /// Whether the outputs of a step are chosen before its inputs.
    pub controller_starts: bool,
}

fn fault(source: Source<'_>, parsed: &Parsed, state: usize, what: &str) -> Error {
    let (number, span) = &parsed.states[state];
    source.error(span.clone(), format!("state {number} {what}"))
}

impl Turns {
    /// `None` for an automaton that is not split.
    pub fn of(source: Source<'_>, parsed: &Parsed) -> Result<Option<Turns>> {
        let Some((players, span)) = &parsed.players else { return Ok(None) };
        let automaton = &parsed.stored.automaton;
        if automaton.start.len() != 1 || automaton.alternates() {
            return Err(source.error(
                span.clone(),
                "with players, there must be one start state, and one target on each edge",
            ));
        }
        let owner = |state: usize| {
            let unowned = || fault(source, parsed, state, "has no entry in `spot-state-player`");
            players.get(parsed.states[state].0).copied().ok_or_else(unowned)
        };
        let (mut reached, mut owners) = (Table::starting_with(automaton.start[0][0]), Vec::new());
        while let Some(&state) = reached.get(owners.len()) {
            owners.push((state, owner(state)?));
            for edge in &automaton.states[state] {
                if owner(edge.moves[0].target)? == owner(state)? {
                    return Err(fault(source, parsed, state, "has an edge to a state of the same player")
                        .help("under `spot-state-player`, the environment and the controller move in turn"));
                }
                reached.add(edge.moves[0].target);
            }
        }
        Ok(Some(Turns { controller_starts: owners[0].1, owners }))
    }

    /// Refuses a game that is not about traces, and notes where reading it so is a choice.
    /// `is_output` tells the propositions apart.
    pub fn admit_game(
        &self,
        source: Source<'_>,
        parsed: &Parsed,
        is_output: impl Fn(usize) -> bool,
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<()> {
        let Stored { labels, automaton } = &parsed.stored;
        let bdds = Bdds::new(parsed.propositions.len(), Room::All, budget)?;
        let loaded = parsed.stored.in_place(&bdds)?;
        let (mut incomplete, mut ambiguous) = (None, None);
        for &(state, is_controller) in &self.owners {
            budget.spend(1)?;
            let tested = labels.support(automaton.states[state].iter().map(|edge| edge.label));
            if let Some(&at) = tested.iter().find(|&&at| is_output(at) != is_controller) {
                let (owner, role) =
                    if is_controller { ("controller", "input") } else { ("environment", "output") };
                let what = format!(
                    "is the {owner}'s, but its edges test the {role} `{}`",
                    parsed.propositions[at].0
                );
                return Err(fault(source, parsed, state, &what));
            }
            let (mut moves, mut letters) = (Table::default(), Vec::new());
            for edge in &loaded.states[state] {
                let at = moves.add(&edge.moves[0]);
                letters.resize(moves.len(), bdds.constant(false));
                letters[at] = bdds.or(&letters[at], &edge.label)?;
            }
            let (mut covered, mut overlaps) = (bdds.constant(false), false);
            for label in &letters {
                overlaps |= bdds.meets(&covered, label)?;
                covered = bdds.or(&covered, label)?;
            }
            match (is_controller, overlaps) {
                (false, true) => return Err(fault(
                    source,
                    parsed,
                    state,
                    "gives the environment two moves for one input",
                )
                .help(
                    "a trace must decide the play; make the game from a deterministic automaton",
                )),
                (false, false) if !bdds.is_true(&covered) => {
                    incomplete = incomplete.or(Some(state))
                }
                (true, true) => ambiguous = ambiguous.or(Some(state)),
                _ => {}
            }
        }
        for (state, what) in [
            (incomplete, "has no edge for some inputs; the controller is taken to lose on them"),
            (
                ambiguous,
                "has two moves for one output; a trace is taken to win if some play of it does",
            ),
        ] {
            notes.extend(state.map(|state| format!("state {} {what}", parsed.states[state].0)));
        }
        Ok(())
    }

    /// Makes an edge of each pair of half-moves. The states between them are left without edges.
    pub fn join(&self, Stored { labels, automaton }: &mut Stored, budget: &Budget) -> Result<()> {
        let (sets, mut complemented) = (automaton.acceptance.marks(), Table::default());
        mark_complements(&mut automaton.acceptance, sets, &mut complemented);
        let marks_of = |half: &Edge<Lit>| {
            let marks = &half.moves[0].marks;
            let lacking = complemented.iter().zip(sets..).filter(|&(&mark, _)| !marks.get(mark));
            marks
                .iter()
                .filter(|&mark| mark < sets)
                .chain(lacking.map(|pair| pair.1))
                .collect::<Bits>()
        };
        let mut states = vec![Vec::new(); automaton.states.len()];
        for &(state, _) in self.owners.iter().filter(|owner| owner.1 == self.controller_starts) {
            for first in &automaton.states[state] {
                budget.spend(1)?;
                for second in &automaton.states[first.moves[0].target] {
                    let (label, marks) = (
                        labels.and(&first.label, &second.label),
                        marks_of(first).union(&marks_of(second)),
                    );
                    states[state].push(Edge::to(label, second.moves[0].target, marks));
                }
            }
        }
        automaton.states = states;
        Ok(())
    }
}

/// Gives each set such as `!0` a mark of its own, from `first` on: a step visits it if either half
/// lacks the mark, which the union of their marks does not show.
fn mark_complements(acceptance: &mut Acceptance, first: usize, complemented: &mut Table<usize>) {
    match acceptance {
        Acceptance::Inf(set) | Acceptance::Fin(set) if !set.inside => {
            *set = Set::of(first + complemented.add(set.mark));
        }
        Acceptance::And(all) | Acceptance::Or(all) => {
            all.iter_mut().for_each(|part| mark_complements(part, first, complemented));
        }
        _ => {}
    }
}
