//! The decision process in which a controller is chosen.
//!
//! A state joins one of the game for the kept set, one of the automaton of the assumptions, and the
//! monitors of the guarantees. Only moves that stay winning are in it.
//!
//! Once the environment has broken an assumption the game is won whatever follows, and says nothing
//! more. The arena then starts it again, without the conditions on the first step. That cannot harm
//! what was won, and it is how the controller returns to its job. A game with a past would start again
//! with none, so there all moves stay open, and the monitors of the kept guarantees tell which are good.

use super::choices::{Chooser, Offer};
use super::instances::Tally;
use super::moves::{Charges, Move};
use crate::budget::Halt;
use crate::effort;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::table::{remembered, Table};
use crate::questions::long_run::automaton::{resumable, Automaton, Edge, BROKEN, MET, START};
use crate::questions::long_run::space::Space;
use crate::questions::long_run::Watch;
use crate::solvers::all_inputs::explicit::listing::Edges;
use crate::solvers::all_inputs::explicit::Solver;
use crate::solvers::all_inputs::game::{Game, Player};
use crate::spec::Spec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

pub struct State {
    pub moves: Vec<Move>,
    pub offers: Vec<Offer>,
}

/// State 0 is initial.
pub struct Arena {
    pub states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    First,
    Resumed,
    At(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Name {
    position: Position,
    /// An assumption is broken, and the game is yet to start again.
    has_lapsed: bool,
    assumed: usize,
    tallies: SmallVec<[u32; 12]>,
}

/// A move whose effects are not all known yet.
#[derive(Clone)]
struct Part {
    letters: Bdd,
    name: Name,
    priority: u32,
    is_winning: bool,
    charges: Charges,
}

/// The edges of a position, each with whether the winning strategy takes it.
type Row = Rc<[(Edge, bool)]>;

struct Builder<'a> {
    space: &'a Space,
    solver: Solver,
    rows: FxHashMap<Position, Row>,
    assumed: &'a Automaton,
    tallies: Vec<Tally<'a>>,
    restarts_game: bool,
}

impl Arena {
    /// The kept set must be realizable. Without `watches_kept` the arena is smaller, but cannot tell
    /// which moves serve the kept guarantees soonest, or best after a breach.
    pub fn new(
        spec: &Spec,
        watch: &Watch,
        kept: &[usize],
        watches_kept: bool,
    ) -> Result<Arena, Halt> {
        let (space, assumed) = (&watch.space, watch.whole()?);
        let game = Game::new(&resumable(spec, |ltl| spec.demanded(ltl, kept)), spec.semantics);
        let restarts_game = game.observer.circuit.latches() == 0 || !watches_kept;
        let mut solver = Solver::new(&game, space.bdds.budget())?;
        if solver.winner(space.bdds.budget())? != Player::Controller {
            return Err(Halt::Inapplicable);
        }
        let tally = |at: usize| {
            let is_kept = kept.contains(&at);
            Tally::new(&watch.duties[at], is_kept).filter(|_| watches_kept || !is_kept)
        };
        let soft = (0..spec.guarantees().len()).filter(|at| !kept.contains(at));
        let tallies: Vec<Tally<'_>> = kept.iter().copied().chain(soft).filter_map(tally).collect();
        let mut names = Table::starting_with(Name {
            position: Position::First,
            has_lapsed: false,
            assumed: assumed.start,
            tallies: SmallVec::from_elem(0, tallies.len()),
        });
        let mut builder =
            Builder { space, solver, rows: FxHashMap::default(), assumed, tallies, restarts_game };
        let (mut chooser, mut states, mut size) = (Chooser::new(space), Vec::new(), 0);
        while let Some(name) = names.get(states.len()).cloned() {
            let to_move = |Part { letters, name, priority, is_winning, charges }| Move {
                letters,
                target: names.add(name),
                priority,
                is_winning,
                charges,
            };
            let mut moves: Vec<Move> = builder.parts(&name)?.into_iter().map(to_move).collect();
            let offers = chooser.offers(&mut moves, &assumed.alive(&space.bdds, name.assumed)?)?;
            size += moves.len();
            if size > effort::MOST_ARENA_MOVES.get() {
                return Err(Halt::Full);
            }
            states.push(State { moves, offers });
        }
        Ok(Arena { states })
    }
}

impl Builder<'_> {
    fn row(&mut self, position: Position) -> Result<Row, Halt> {
        let Builder { space, solver, rows, .. } = self;
        let bdds = &space.bdds;
        let mut edges = |state: usize, which: Edges, waiver: bool| {
            solver.edges(state, which, (bdds, &space.functions(0..=space.variables.len(), waiver)))
        };
        remembered(rows, position, || {
            let Position::At(state) = position else {
                // The winning strategy is never needed in a first step, where no debt has run up.
                let mut first = edges(START, Edges::Safe, position == Position::Resumed)?;
                let letters =
                    bdds.join(false, first.iter().map(|e| e.letters.clone()).collect())?;
                if !bdds.is_true(&space.inputs_of(&letters)?) {
                    first = edges(START, Edges::Safe, false)?;
                }
                return Ok(first.into_iter().map(|edge| (edge, true)).collect());
            };
            let winning = edges(state, Edges::Winning, false)?;
            let taken = bdds.join(false, winning.iter().map(|e| e.letters.clone()).collect())?;
            let mut row: Vec<_> = winning.into_iter().map(|edge| (edge, true)).collect();
            for edge in edges(state, Edges::Safe, false)? {
                row.push((Edge { letters: bdds.and_not(&edge.letters, &taken)?, ..edge }, false));
            }
            Ok(row.into_iter().filter(|entry| !bdds.is_false(&entry.0.letters)).collect())
        })
    }

    fn parts(&mut self, from: &Name) -> Result<Vec<Part>, Halt> {
        let (bdds, mut parts) = (&self.space.bdds, Vec::new());
        for (edge, is_winning) in self.row(from.position)?.iter() {
            for (letters, step) in
                cut(bdds, &edge.letters, &self.assumed.states[from.assumed], |e| &e.letters)?
            {
                let breaks_assumptions = step.target == BROKEN;
                let has_lapsed = from.has_lapsed || breaks_assumptions;
                let resumes = has_lapsed && edge.target == MET && self.restarts_game;
                let name = Name {
                    position: if resumes { Position::Resumed } else { Position::At(edge.target) },
                    has_lapsed: has_lapsed && !resumes,
                    assumed: if breaks_assumptions { self.assumed.resume } else { step.target },
                    tallies: SmallVec::new(),
                };
                let assumptions_owing = step.priority % 2 == 1;
                let charges =
                    Charges { breaks_assumptions, assumptions_owing, ..Charges::default() };
                let (priority, is_winning) = (edge.priority, *is_winning);
                parts.push(Part { letters, name, priority, is_winning, charges });
            }
        }
        for (tally, &state) in self.tallies.iter_mut().zip(&from.tallies) {
            let steps = tally.steps(self.space, state as usize)?;
            let (mut sound, mut faulty) = (Vec::new(), Vec::new());
            for part in parts {
                for (letters, step) in cut(bdds, &part.letters, &steps, |step| &step.letters)? {
                    let mut part = Part { letters, ..part.clone() };
                    let restarts = tally.restarts && part.name.position == Position::Resumed;
                    part.name.tallies.push(if restarts {
                        tally.restarted(step.target)
                    } else {
                        step.target
                    } as u32);
                    let charges = &mut part.charges;
                    let (missed, owing) = match (tally.is_kept, tally.recurs) {
                        (true, _) => (&mut charges.faults, &mut charges.kept_owing),
                        (_, true) => (&mut charges.missed, &mut charges.soft_owing),
                        _ => (&mut charges.missed_once, &mut charges.soft_owing),
                    };
                    *missed += step.missed;
                    *owing += u32::from(step.is_owing);
                    if tally.is_kept && step.missed > 0 { &mut faulty } else { &mut sound }
                        .push(part);
                }
            }
            parts = without_needless(self.space, sound, faulty)?;
            if parts.len() > effort::MOST_ARENA_MOVES.get() / 16 {
                return Err(Halt::Full);
            }
        }
        Ok(parts)
    }
}

/// The pieces into which edges that cover all letters cut a set of them.
fn cut<'e, E>(
    bdds: &Bdds,
    letters: &Bdd,
    edges: &'e [E],
    guard: impl Fn(&E) -> &Bdd,
) -> Result<SmallVec<[(Bdd, &'e E); 4]>, Halt> {
    let mut pieces = SmallVec::new();
    for edge in edges {
        let piece = bdds.and(letters, guard(edge))?;
        if piece == *letters {
            pieces.push((piece, edge));
            break;
        }
        pieces.extend((!bdds.is_false(&piece)).then_some((piece, edge)));
    }
    Ok(pieces)
}

/// Leaves out the moves that fail a kept guarantee, on the inputs where another move does not. The
/// winning strategy keeps a move for each input. A Moore machine cannot choose by the input.
fn without_needless(
    space: &Space,
    mut sound: Vec<Part>,
    faulty: Vec<Part>,
) -> Result<Vec<Part>, Halt> {
    if faulty.is_empty() || space.is_moore {
        sound.extend(faulty);
        return Ok(sound);
    }
    let bdds = &space.bdds;
    let served = |only_winning: bool| {
        let parts = sound.iter().filter(|part| part.is_winning || !only_winning);
        space.inputs_of(&bdds.join(false, parts.map(|part| part.letters.clone()).collect())?)
    };
    let served = [served(false)?, served(true)?];
    for part in faulty {
        let letters = bdds.and_not(&part.letters, &served[usize::from(part.is_winning)])?;
        sound.extend((!bdds.is_false(&letters)).then_some(Part { letters, ..part }));
    }
    Ok(sound)
}
