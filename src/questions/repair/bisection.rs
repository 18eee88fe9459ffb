//! Changes that come in degrees, such as a later deadline or another constant, and the least degree that suffices.

use super::trials::{beside, Candidate, Degrees, Trials};
use crate::check::repair::Prover;
use crate::error::Result;
use crate::ltl::Op;
use crate::spec::change::{Change, Reach, Relief, Weakening};
use crate::spec::editable::Constant;
use std::rc::Rc;

/// A number moves by at most this much, or by twice the longest window of the file.
const FURTHEST: usize = 64;

/// The least degree up to `most` that `is_enough`. Doubling finds a bound first, since small games are cheap.
pub fn least(
    most: usize,
    mut is_enough: impl FnMut(usize) -> Result<bool>,
) -> Result<Option<usize>> {
    let (mut low, mut high) = (0, 1);
    while !is_enough(high)? {
        if high >= most {
            return Ok(None);
        }
        (low, high) = (high, most.min(2 * high));
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        *if is_enough(middle)? { &mut high } else { &mut low } = middle;
    }
    Ok(Some(high))
}

impl Candidate {
    pub fn by_degrees(degrees: Degrees, bolder: Vec<Change>, cost: f64) -> Candidate {
        Candidate { change: degrees(1), bolder, dodge: None, cost, degrees: Some(degrees) }
    }
}

impl Trials<'_> {
    /// The steps of the longest bounded operator.
    pub fn longest_window(&self) -> usize {
        let ltl = &self.spec.ltl;
        let reach = |f| match ltl[f] {
            Op::Bounded(window, _) | Op::Past(window, _) => window.reach(),
            _ => 0,
        };
        ltl.formulas().into_iter().map(reach).max().unwrap_or(0)
    }

    /// The least degree at which some changes are not proved to fail. A text that is not valid, or a game that is
    /// too large, has gone too far, and so the caller must still find that the result suffices.
    pub fn least_degree(
        &mut self,
        changes: impl Fn(usize) -> Vec<Change>,
    ) -> Result<Option<usize>> {
        let values = self.editable.constants.iter().map(|own| own.value.unsigned_abs() as usize);
        let most = values.fold(self.longest_window(), usize::max).saturating_mul(2).max(FURTHEST);
        least(most, |degree| {
            let changes = changes(degree);
            Ok(!self.still_contradicts(&changes)?
                && self.is_realizable(&changes, Reach::Whole)? != Some(false))
        })
    }

    /// A candidate at its least degree beside other changes; `None` if it is proved not to suffice.
    pub fn settled(
        &mut self,
        others: &[Change],
        mut candidate: Candidate,
    ) -> Result<Option<Candidate>> {
        if self.fails(others, &candidate)? {
            return Ok(None);
        }
        if let Some(degrees) = candidate.degrees.take() {
            let Some(degree) = self.least_degree(|degree| beside(others, &degrees(degree)))? else {
                return Ok(None);
            };
            // A step counts for little beside a window that is long already.
            candidate.cost += 0.01 * (degree * 8 / self.longest_window().max(8)).min(16) as f64;
            candidate.change = degrees(degree);
        }
        Ok(Some(candidate))
    }

    /// The ways to move a constant that weaken the file, and leave its ports and the `kept` guarantees alone.
    pub fn moves(
        &mut self,
        constant: &Constant,
        clause: usize,
        kept: &[usize],
    ) -> Result<Vec<Candidate>> {
        let mut found = Vec::new();
        for sign in [1, -1] {
            let Constant { span, value: old, name, .. } = constant.clone();
            let degrees: Degrees = Rc::new(move |degree| {
                let new = old.saturating_add(sign * degree as i64);
                let relief = Relief::Constant { name: name.clone(), old, new };
                Change::Weaken(Weakening {
                    clause,
                    span: span.clone(),
                    text: new.to_string(),
                    relief,
                })
            });
            let first = [degrees(1)];
            let (Some(old), Some(new)) =
                (self.reading(&[], Reach::Usual)?, self.reading(&first, Reach::Usual)?)
            else {
                continue;
            };
            let stays = |&at: &usize| {
                new.guarantees.iter().any(|own| own[2] == self.spec.guarantees()[at].shown)
            };
            if new.root != old.root
                && kept.iter().all(stays)
                && self.weakens(&first[0])? == Some(true)
            {
                found.push(Candidate::by_degrees(degrees, Vec::new(), 0.0));
            }
        }
        Ok(found)
    }
}
