//! Counting the violations of one guarantee along a run, in constant memory.
//!
//! Instances in the same state have the same future, so it is enough to know how many each state holds
//! and when the oldest of them began.

use super::automaton::{BROKEN, MET, START};
use super::history::Marker;
use super::lookup::Lookup;
use super::space::Space;
use super::Duty;
use crate::budget::Halt;
use crate::check::interval::Estimate;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::mem::{replace, swap, take};

/// Up to this many states it is quicker to step the empty ones too than to test for them.
const FEW_STATES: usize = 5;

/// What a run shows of one guarantee.
#[derive(Clone, Debug, Default)]
pub struct Counts {
    pub violations: u64,
    /// The step in which the first violation was seen, and the one in which its instance began.
    pub first: Option<(u64, u64)>,
    /// The open instances that would be rejected if the last letter came for ever, and when the oldest began.
    pub owed: Option<(u64, u64)>,
    /// All instances that are open at the end, owed or not.
    pub open: u64,
    /// An instance can be rejected without that ever being seen.
    pub has_liveness: bool,
    /// The most steps that an instance was open before it was met.
    pub longest_wait: u64,
    /// The violations up to the end of each batch of steps. The batches are equally long.
    pub batches: Vec<u64>,
}

/// For each state, how many instances it holds and when the oldest began. As pairs they would be written
/// by halves and read whole, which stalls the processor.
#[derive(Clone)]
struct Crowds {
    instances: Vec<u64>,
    oldest: Vec<u64>,
}

const NEVER: u64 = u64::MAX;

impl Crowds {
    fn empty(states: usize) -> [Crowds; 2] {
        [(); 2].map(|()| Crowds { instances: vec![0; states], oldest: vec![NEVER; states] })
    }
}

pub struct Tracker {
    lookup: Lookup,
    start: usize,
    recurs: bool,
    has_liveness: bool,
    is_unbounded: bool,
    crowds: [Crowds; 2],
    /// For a formula with a past, and its last letters with their marks.
    marker: Option<Marker>,
    marked: Vec<Bits>,
    pub counts: Counts,
}

impl Tracker {
    /// `None` for a duty without an automaton.
    pub fn new(space: &Space, duty: &Duty) -> Result<Option<Tracker>, Halt> {
        let Some(automaton) = &duty.automaton else { return Ok(None) };
        Ok(Some(Tracker {
            lookup: Lookup::new(space, automaton)?,
            start: automaton.start,
            recurs: duty.recurs,
            has_liveness: automaton.has_liveness(),
            is_unbounded: automaton.is_unbounded(),
            marker: (!duty.history.is_empty())
                .then(|| Marker::new(&duty.history, space.variables.len())),
            marked: Vec::new(),
            crowds: Crowds::empty(automaton.states.len()),
            counts: Counts::default(),
        }))
    }

    pub fn restart(&mut self) {
        self.crowds = Crowds::empty(self.lookup.states());
        self.counts = Counts::default();
        self.marker.iter_mut().for_each(|marker| marker.latches.fill(false));
    }

    /// Takes the letters from step `first` on, and tells `seen` the places of those with a violation.
    pub fn follow(&mut self, first: u64, letters: &[Bits], mut seen: impl FnMut(usize)) {
        let Tracker { lookup, counts, crowds, start, recurs, marker, marked, .. } = self;
        let letters = marker.as_mut().map_or(letters, |marker| {
            letters.clone_into(marked);
            marked.iter_mut().for_each(|letter| marker.mark(letter));
            marked
        });
        let (states, mut longest_wait) = (lookup.states(), counts.longest_wait);
        let [mut now, mut next] = (crowds.each_mut())
            .map(|crowds| (&mut crowds.instances[..states], &mut crowds.oldest[..states]));
        if first % 2 == 1 {
            swap(&mut now, &mut next);
        }
        for (step, letter) in (first..).zip(letters) {
            if *recurs || step == 0 {
                now.0[*start] += 1;
                now.1[*start] = now.1[*start].min(step);
            }
            for state in START..states {
                if states > FEW_STATES && now.0[state] == 0 {
                    continue;
                }
                let target = lookup.next(state, letter);
                next.0[target] += take(&mut now.0[state]);
                next.1[target] = next.1[target].min(replace(&mut now.1[state], NEVER));
            }
            next.0[MET] = 0;
            longest_wait = longest_wait.max(step.saturating_sub(replace(&mut next.1[MET], NEVER)));
            if next.0[BROKEN] > 0 {
                counts.violations += take(&mut next.0[BROKEN]);
                counts.first.get_or_insert((step, replace(&mut next.1[BROKEN], NEVER)));
                seen((step - first) as usize);
            }
            swap(&mut now, &mut next);
        }
        counts.longest_wait = longest_wait;
    }

    /// The same for a formula that cannot be seen to fail, of which only the open instances matter.
    ///
    /// Without a cycle, an instance is settled within as many steps as the automaton has states. So those
    /// that are open after these letters began in the last so many.
    pub fn skim(&mut self, first: u64, letters: &[Bits]) {
        let skipped = if self.is_unbounded || self.marker.is_some() {
            0
        } else {
            letters.len().saturating_sub(self.lookup.states())
        };
        if skipped > 0 {
            self.restart();
        }
        self.follow(first + skipped as u64, &letters[skipped..], |_| ());
    }

    /// The counts of a run that ends with `last`.
    pub fn finish(&self, last: &Bits) -> Counts {
        let crowds = (self.crowds.iter())
            .flat_map(|crowds| crowds.instances.iter().zip(&crowds.oldest).enumerate());
        let open = crowds.clone().map(|(_, (&instances, _))| instances).sum();
        let owed = crowds
            .filter(|&(state, (&instances, _))| instances > 0 && self.rejects_for_ever(state, last))
            .map(|(_, (&instances, &oldest))| (instances, oldest))
            .reduce(|a, b| (a.0 + b.0, a.1.min(b.1)));
        Counts { owed, open, has_liveness: self.has_liveness, ..self.counts.clone() }
    }

    fn rejects_for_ever(&self, mut state: usize, letter: &Bits) -> bool {
        let (mut marker, mut letter) = (self.marker.clone(), letter.clone());
        let (mut visited, mut priorities) = (Table::default(), Vec::new());
        loop {
            let first = visited.add((state, marker.as_ref().map(|marker| marker.latches.clone())));
            if first < priorities.len() {
                return priorities[first..].iter().min().is_some_and(|least| least % 2 == 1);
            }
            marker.iter_mut().for_each(|marker| marker.mark(&mut letter));
            let (target, priority) = self.lookup.edge(state, &letter);
            state = target;
            priorities.push(priority);
        }
    }
}

impl Counts {
    /// The violations a step that were seen, with an interval that allows for those yet to come.
    ///
    /// Each open instance may still be rejected, and no finite run shows that a response never comes. One
    /// that is overdue may mean that the machine has stopped responding for good. The steps before that
    /// say nothing of the long run, so the interval then has no upper end.
    pub fn estimate(&self, steps: u64, confidence: f64) -> Estimate {
        let mut estimate = self.seen(steps, confidence);
        let is_overdue = |(_, since): (u64, u64)| steps - since > self.longest_wait.min(steps / 2);
        estimate.high = match self.has_liveness && self.owed.is_some_and(is_overdue) {
            true => 1.0,
            false => (estimate.high + self.open as f64 / steps as f64).min(1.0),
        };
        estimate
    }

    /// Steps are not independent, so the interval is that of the batches' means, widened to the binomial
    /// one where violations are too rare for that.
    fn seen(&self, steps: u64, confidence: f64) -> Estimate {
        let mut estimate = Estimate::new(steps.saturating_sub(self.violations), steps, confidence);
        let count = self.batches.len() as f64;
        let Ok(student) = StudentsT::new(0.0, 1.0, count - 1.0) else { return estimate };
        let length = (steps / self.batches.len() as u64) as f64;
        let starts = [0].into_iter().chain(self.batches.iter().copied());
        let means =
            self.batches.iter().zip(starts).map(|(end, start)| (end - start) as f64 / length);
        let variance =
            means.map(|mean| (mean - estimate.rate).powi(2)).sum::<f64>() / (count - 1.0);
        let margin = student.inverse_cdf(0.5 + confidence / 2.0) * (variance / count).sqrt();
        estimate.low = estimate.low.min(estimate.rate - margin).max(0.0);
        estimate.high = estimate.high.max(estimate.rate + margin).min(1.0);
        estimate
    }

    /// The estimate, where a response that has been owed for half of the run is taken never to come.
    pub fn with_owed(&self, steps: u64, confidence: f64) -> Estimate {
        let mut estimate = self.estimate(steps, confidence);
        if let Some((owed, _)) = self.owed.filter(|&(_, since)| since < steps / 2) {
            estimate.rate += owed as f64 / steps as f64;
            estimate.high = 1.0;
        }
        estimate
    }
}
