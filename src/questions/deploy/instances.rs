//! All open instances of a guarantee as one deterministic monitor, which reports and carries on.

use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::questions::long_run::automaton::{Automaton, BROKEN, MET, START};
use crate::questions::long_run::history::History;
use crate::questions::long_run::space::Space;
use crate::questions::long_run::Duty;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Instances that can stay open for ever are counted up to this many in a state. Counting too few
/// leaves a lower bound a lower bound.
const MOST_COUNTED: u32 = 3;

/// The open instances: states of the automaton, each with how many are in it.
type Open = BTreeMap<usize, u32>;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Effect {
    latches: Bits,
    open: Open,
    missed: u32,
    is_owing: bool,
}

pub struct Step {
    pub letters: Bdd,
    pub target: usize,
    /// The instances that are rejected.
    pub missed: u32,
    /// Some instance would be rejected if such steps went on for ever.
    pub is_owing: bool,
}

/// State 0 is initial.
pub struct Tally<'a> {
    automaton: &'a Automaton,
    history: &'a History,
    pub recurs: bool,
    pub is_kept: bool,
    /// Whether it drops its open instances when the controller starts again.
    pub restarts: bool,
    most: u32,
    /// Each with the latches of the history.
    names: Table<(Open, Bits)>,
    rows: FxHashMap<usize, Rc<[Step]>>,
}

impl<'a> Tally<'a> {
    /// `None` for a duty without an automaton.
    pub fn new(duty: &'a Duty, is_kept: bool) -> Option<Self> {
        let (automaton, history, recurs) = (duty.automaton.as_ref()?, &duty.history, duty.recurs);
        let has_liveness = automaton.has_liveness();
        let can_fail_visibly =
            automaton.states[START..].iter().flatten().any(|edge| edge.target == BROKEN);
        let most = match automaton.is_unbounded() {
            _ if is_kept || !can_fail_visibly => 1,
            true => MOST_COUNTED,
            false => u32::MAX,
        };
        let first = Open::from_iter((!recurs).then_some((automaton.start, 1)));
        let (names, rows) = (Table::starting_with((first, Bits::default())), FxHashMap::default());
        let restarts = recurs && is_kept && has_liveness;
        Some(Tally { automaton, history, recurs, is_kept, restarts, most, names, rows })
    }

    /// The state with the same past and no open instance.
    pub fn restarted(&mut self, state: usize) -> usize {
        self.names.add((Open::new(), self.names[state].1.clone()))
    }

    pub fn steps(&mut self, space: &Space, state: usize) -> Result<Rc<[Step]>, Halt> {
        if let Some(known) = self.rows.get(&state) {
            return Ok(known.clone());
        }
        let (bdds, (mut open, latches)) = (&space.bdds, self.names[state].clone());
        if self.recurs {
            *open.entry(self.automaton.start).or_default() += 1;
        }
        let moves = self.history.moves(space, &latches)?.into_iter();
        let mut effects: BTreeMap<Effect, Bdd> = moves
            .map(|(letters, latches)| (Effect { latches, ..Effect::default() }, letters))
            .collect();
        for (from, instances) in open {
            for (effect, letters) in std::mem::take(&mut effects) {
                for edge in &self.automaton.states[from] {
                    let letters = bdds.and(&letters, &edge.letters)?;
                    if bdds.is_false(&letters) {
                        continue;
                    }
                    let mut effect = effect.clone();
                    effect.is_owing |= edge.priority % 2 == 1;
                    match edge.target {
                        MET => {}
                        BROKEN if self.is_kept => effect.missed = 1,
                        BROKEN => effect.missed += instances,
                        target => {
                            let count = effect.open.entry(target).or_default();
                            *count = self.most.min(*count + instances);
                        }
                    }
                    let known = effects.entry(effect).or_insert_with(|| bdds.constant(false));
                    *known = bdds.or(known, &letters)?;
                }
            }
        }
        let step = |(Effect { latches, open, missed, is_owing }, letters)| {
            let letters =
                if self.history.is_empty() { letters } else { space.without_marks(&letters)? };
            Ok(Step { letters, target: self.names.add((open, latches)), missed, is_owing })
        };
        let row: Rc<[Step]> = effects.into_iter().map(step).collect::<Result<_, Halt>>()?;
        self.rows.insert(state, row.clone());
        Ok(row)
    }
}
