//! The states that have an accepting run, by Emerson and Lei's fixpoint, and a lasso through them.

use super::encoding::Encoding;
use super::relation::{Relation, Schedule};
use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use rustc_hash::FxHashMap;

/// A computation that can be taken up again.
pub struct Fixpoint {
    relation: Relation,
    backward: Schedule,
    often: Vec<Bdd>,
    /// Holds every state on an accepting run from the initial state, and only shrinks.
    live: Bdd,
    /// The condition whose turn it is, and how many turns in a row have left `live` as it was.
    goal: usize,
    quiet: usize,
    /// The states known so far to lead to a step that meets that condition.
    leading: Option<Bdd>,
}

impl Fixpoint {
    /// `within` must hold all reachable states.
    pub fn new(
        encoding: &Encoding,
        relation: Relation,
        mut often: Vec<Bdd>,
        within: Bdd,
    ) -> Result<Fixpoint, Halt> {
        if often.is_empty() {
            often.push(encoding.bdds.constant(true));
        }
        let backward = relation.schedule(&encoding.bdds, &encoding.now)?;
        Ok(Fixpoint { relation, backward, often, live: within, goal: 0, quiet: 0, leading: None })
    }

    /// The live states with a step into `states` that meets `condition`.
    fn before(&self, encoding: &Encoding, states: &Bdd, condition: &Bdd) -> Result<Bdd, Halt> {
        let bdds = &encoding.bdds;
        let wanted = bdds.and(&bdds.substitute(states, &encoding.to_next)?, condition)?;
        bdds.and(&self.live, &self.backward.apply(bdds, wanted)?)
    }

    /// `states` and the live states with a step into them.
    fn widen(&self, encoding: &Encoding, states: &Bdd) -> Result<Bdd, Halt> {
        if *states == self.live {
            return Ok(states.clone());
        }
        encoding.bdds.or(states, &self.before(encoding, states, &encoding.bdds.constant(true))?)
    }

    /// Whether an accepting run starts in the initial state.
    ///
    /// A state is dropped only if it has no path within `live` to a step that meets some condition,
    /// or no step at all, so none of an accepting run is. Once no condition drops any, every live
    /// state can meet each in turn, for ever.
    pub fn accepts(&mut self, encoding: &Encoding) -> Result<bool, Halt> {
        let bdds = &encoding.bdds;
        // The least model is the initial state, in which all latches are false, if that is one.
        let has_start = |states: &Bdd| bdds.least(states).is_some_and(|least| least.is_empty());
        while self.quiet < self.often.len() {
            let leading = match &self.leading {
                None => self.before(encoding, &self.live, &self.often[self.goal])?,
                Some(leading) => self.widen(encoding, leading)?,
            };
            if self.leading.replace(leading.clone()).as_ref() != Some(&leading) {
                continue;
            }
            if leading != self.live {
                (self.live, self.quiet, self.leading) = (leading, 0, None);
                // Dead ends are cheaper to drop here than by one turn for each step towards them.
                while has_start(&self.live) {
                    let going_on = self.before(encoding, &self.live, &bdds.constant(true))?;
                    if going_on == self.live {
                        break;
                    }
                    self.live = going_on;
                }
            } else {
                self.quiet += 1;
            }
            if !has_start(&self.live) {
                return Ok(false);
            }
            (self.goal, self.leading) = ((self.goal + 1) % self.often.len(), None);
            // In a chain each condition drops states only after the next has, and it may run either way.
            if self.goal == 0 && self.quiet < self.often.len() {
                self.often.reverse();
                self.quiet = 0;
            }
        }
        Ok(true)
    }

    /// After [`Fixpoint::accepts`] said so: an accepting lasso, as the BDD variables that are true
    /// in each step, and the length of its stem. `latches` are BDD variables too.
    pub fn lasso(&self, encoding: &Encoding, latches: &Bits) -> Result<(Vec<Bits>, usize), Halt> {
        let (bdds, goals) = (&encoding.bdds, self.often.len());
        // For each condition: growing sets of states, by their distance to a step that meets it.
        let mut rings: Vec<Vec<Bdd>> = vec![Vec::new(); goals];
        let (mut steps, mut first_visits) = (Vec::new(), FxHashMap::default());
        let (mut state, mut goal, mut last_met) = (Bits::default(), 0, vec![None; goals]);
        loop {
            let stem = *first_visits.entry(state.clone()).or_insert(steps.len());
            if last_met.iter().all(|&time| time >= Some(stem)) {
                return Ok((steps, stem));
            }
            let cube = bdds.cube(latches.iter().map(|level| (level, state.get(level))))?;
            let into = |states: &Bdd| {
                self.relation.steps_from(bdds, &cube, &bdds.substitute(states, &encoding.to_next)?)
            };
            let meeting = |options: &Bdd, goal: usize| {
                bdds.and(options, &bdds.restrict(&self.often[goal], &cube)?)
            };
            let mut options = into(&self.live)?;
            if bdds.is_false(&meeting(&options, goal)?) {
                let (rings, mut distance) = (&mut rings[goal], 0);
                loop {
                    if distance == rings.len() {
                        rings.push(match rings.last() {
                            None => self.before(encoding, &self.live, &self.often[goal])?,
                            Some(ring) => self.widen(encoding, ring)?,
                        });
                    }
                    if bdds.meets(&rings[distance], &cube)? {
                        break;
                    }
                    distance += 1;
                }
                options = into(&rings[distance - 1])?;
            }
            // The step meets as many conditions as it can. The next goal is the longest unmet.
            let mut waiting: Vec<usize> = (0..goals).collect();
            waiting.sort_by_key(|&other| (other != goal, last_met[other]));
            for other in waiting {
                let better = meeting(&options, other)?;
                if !bdds.is_false(&better) {
                    (options, last_met[other]) = (better, Some(steps.len()));
                }
            }
            goal = (0..goals).min_by_key(|&other| last_met[other]).unwrap_or(0);
            let model = bdds.least(&options).expect("a live state has a step towards its goal");
            state = latches.iter().filter(|level| model.get(level + 1)).collect();
            steps.push(model);
        }
    }
}
