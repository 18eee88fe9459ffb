//! Whether a repaired file still means something, judged by its text as it reads back, beside the file as it was.

use crate::error::Result;
use crate::findings::repairs::Caution;
use crate::findings::requirement::Guarantee;
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::ltl::premise::idle;
use crate::ltl::{Formula, Ltl, Op};
use crate::questions::review::inquiry::{Inquiry, Matter};
use crate::run::Task;
use crate::spec::change::Change;
use crate::spec::signals::Variable;
use crate::spec::variants::Part;

/// What is known of the file as it was.
pub struct Examiner<'a> {
    before: Inquiry<'a>,
    was_breakable: Option<bool>,
}

fn is_breakable(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<bool> {
    let (spec, all) = (&inquiry.matter.spec, inquiry.matter.assumptions());
    Ok(spec.assumes_of_outputs()
        && inquiry.conflicts.games.is_winnable(task, |ltl| spec.breaking(ltl, &all))?)
}

/// That an input keeps its value from the second step on.
fn is_fixed(ltl: &mut Ltl, input: &Variable) -> Formula {
    let now = Vec::from_iter(input.bits.clone().map(|bit| ltl.literal(bit, true)));
    let before = Vec::from_iter(now.iter().map(|&bit| ltl.previous(bit, false)));
    let (stays, first) = (ltl.equal(&now, &before), ltl.previous(Formula::FALSE, true));
    let is_early = ltl.previous(first, true);
    let claim = ltl.or(&is_early, &stays);
    ltl.add(Op::Globally(claim))
}

fn is_idle(matter: &Matter, guarantee: usize) -> Option<impl Fn(&mut Ltl) -> Formula> {
    let shown = matter.spec.shown(Part::Guarantee(guarantee));
    idle(&mut matter.spec.ltl.clone(), shown)
        .map(|_| move |ltl: &mut Ltl| idle(ltl, shown).expect("it has a premise"))
}

impl<'a> Examiner<'a> {
    pub fn new(original: &'a Matter) -> Self {
        Examiner { before: Inquiry::new(original), was_breakable: None }
    }

    /// Whether a controller can win by breaking the assumptions: at all, or if it always could, within its guarantees.
    pub fn can_cheat(&mut self, task: &Task, after: &mut Inquiry<'_>) -> Result<bool> {
        if !is_breakable(after, task)? {
            return Ok(false);
        }
        let was_breakable = match self.was_breakable {
            Some(known) => known,
            None => *self.was_breakable.insert(is_breakable(&mut self.before, task)?),
        };
        let spec = &after.matter.spec;
        Ok(!was_breakable || after.conflicts.games.is_winnable(task, |ltl| spec.cheating(ltl))?)
    }

    /// An input that the changes hold still, or a guarantee that they leave without effect. `suspects` are looked at first.
    pub fn caution(
        &mut self,
        task: &Task,
        after: &mut Inquiry<'_>,
        changes: &[Change],
        suspects: &[usize],
    ) -> Result<Option<Caution>> {
        let (old, new) = (self.before.matter, after.matter);
        let voids = |at: usize| Some(Caution::Voids(Guarantee::at(&old.spec, at)));
        let weakened = changes.iter().filter(|own| !own.is_drop()).filter_map(Change::clause);
        for at in weakened {
            let place = new.spec.assumptions().len() + at;
            if after.follows(task, &new.everything().with(place, false), |_| new.meanings[place])? {
                return Ok(voids(at));
            }
        }
        // Where no run met all requirements, any claim held of them, and only the assumptions can be compared.
        let has_runs = self.before.has_runs(task)?;
        let context = |own: &Matter| -> Bits {
            if has_runs {
                own.everything()
            } else {
                own.assumptions().union(&own.background())
            }
        };
        let added = Vec::from_iter(
            new.spec.assumptions()[old.spec.assumptions().len()..].iter().map(|own| own.formula),
        );
        if added.is_empty() && changes.iter().all(|own| own.setting().is_none()) {
            return Ok(None);
        }
        let read = new.spec.ltl.signals(&added);
        for input in old
            .variables
            .iter()
            .filter(|own| own.is_input && own.bits.clone().any(|bit| read.get(bit)))
        {
            let claim = |ltl: &mut Ltl| is_fixed(ltl, input);
            if after.follows(task, &context(new), claim)?
                && !self.before.follows(task, &context(old), claim)?
            {
                return Ok(Some(Caution::Fixes(old.spec.written_name(&input.name))));
            }
        }
        let others = (0..old.spec.requirements()).filter(|at| has_runs && !suspects.contains(at));
        for at in suspects.iter().copied().chain(others) {
            let Some((was, is)) = is_idle(old, at).zip(is_idle(new, at)) else { continue };
            if after.follows(task, &context(new), is)?
                && !self.before.follows(task, &context(old), was)?
            {
                return Ok(voids(at));
            }
        }
        Ok(None)
    }
}
