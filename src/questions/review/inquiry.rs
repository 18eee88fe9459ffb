//! What the rules of a review share: the requirements as formulas, the solved games, and what is known of the runs.

use crate::budget::Budget;
use crate::effort;
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw, Reviewed};
use crate::findings::Claim;
use crate::logic::bits::Bits;
use crate::logic::subsets::{minimal_subset, Subsets};
use crate::ltl::{Formula, Ltl};
use crate::questions::conflicts::Conflicts;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::all_inputs;
use crate::spec::property::Property;
use crate::spec::requirement::Kind;
use crate::spec::signals::Variable;
use crate::spec::variants::Part;
use crate::spec::{Body, Spec};

/// One kind of finding. Both functions may be called again after their effort has ended.
pub struct Rule {
    pub kind: FindingKind,
    /// What there is to examine, by numbers of the rule's own choosing.
    pub subjects: fn(&mut Inquiry<'_>, &Task) -> Result<Vec<usize>>,
    /// Reports the findings on one subject.
    pub examine: fn(&mut Inquiry<'_>, &Task, usize) -> Result<()>,
}

/// Adds to a finding what shows it.
pub type Reason = fn(&mut Inquiry<'_>, &Task, &mut Flaw) -> Result<()>;

/// A specification as the rules see it.
pub struct Matter {
    pub spec: Spec,
    /// All that a controller must satisfy.
    pub whole: Property,
    pub parts: Vec<Part>,
    /// What each part says of a run. The hard formulas follow, and an automaton's acceptance.
    pub meanings: Vec<Formula>,
    /// The inputs and outputs.
    pub variables: Vec<Variable>,
}

impl Matter {
    pub fn of(given: &Spec, budget: &Budget) -> Result<Matter> {
        let (mut spec, parts) = (given.clone(), Vec::from_iter(given.parts()));
        let mut meanings =
            Vec::from_iter(parts.iter().map(|&part| given.meaning(&mut spec.ltl, part)));
        meanings.extend(&spec.hard);
        let mut whole = spec.demanding(&Vec::from_iter(0..spec.guarantees().len()));
        if let Body::Automaton(_) = spec.body {
            let accepted = Property::of(&spec, budget)?;
            meanings.push(accepted.roots[0]);
            whole = accepted.derived(|ltl| ltl.and(meanings.iter().copied()));
        }
        Ok(Matter { variables: spec.variables(), spec, whole, parts, meanings })
    }

    /// The places among the parts of those that the author wrote as requirements.
    pub fn requirements(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.parts.len()).filter(|&at| self.spec.citation(self.parts[at]).is_requirement())
    }

    /// Those of the assumptions, which are also their places in their own list.
    pub fn assumptions(&self) -> Bits {
        self.requirements().take_while(|&at| at < self.spec.assumptions().len()).collect()
    }

    /// The parts without which the assumptions would not mean what they say.
    pub fn background(&self) -> Bits {
        let is_bound = self.spec.assumes_of_internals();
        let is_needed = |kind: Kind| kind == Kind::Range || kind == Kind::Internal && is_bound;
        Bits::from_bools(self.parts.iter().map(|&part| is_needed(self.spec.citation(part).kind)))
    }

    pub fn everything(&self) -> Bits {
        (0..self.meanings.len()).collect()
    }

    /// The places among the variables of the outputs.
    pub fn outputs(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.variables.len()).filter(|&at| !self.variables[at].is_input)
    }
}

pub struct Inquiry<'a> {
    pub matter: &'a Matter,
    pub conflicts: Conflicts<'a>,
    /// Sets of assumptions.
    pub unsatisfiable: Subsets,
    pub breakable: Subsets,
    has_runs: Option<bool>,
    is_realizable: Option<bool>,
    unexplained: Vec<(Flaw, Reason)>,
}

impl<'a> Inquiry<'a> {
    pub fn new(matter: &'a Matter) -> Self {
        let [unsatisfiable, breakable] = [(); 2].map(|()| {
            let mut sets = Subsets::of(matter.assumptions());
            sets.free.push(Bits::default());
            sets
        });
        let (has_runs, is_realizable, unexplained) = Default::default();
        Inquiry {
            matter,
            conflicts: Conflicts::new(&matter.spec),
            unsatisfiable,
            breakable,
            has_runs,
            is_realizable,
            unexplained,
        }
    }

    /// Whether a claim holds on every run that meets the `chosen` parts.
    pub fn follows(
        &mut self,
        task: &Task,
        chosen: &Bits,
        claim: impl Fn(&mut Ltl) -> Formula,
    ) -> Result<bool> {
        self.conflicts.games.follows(
            task,
            (&self.matter.meanings, chosen),
            claim,
            &self.matter.whole,
        )
    }

    /// Whether some run meets all requirements.
    pub fn has_runs(&mut self, task: &Task) -> Result<bool> {
        if self.has_runs.is_none() {
            let has_runs = !self.follows(task, &self.matter.everything(), |_| Formula::FALSE)?;
            task.record.post(Claim::Reviewed(Reviewed::HasRuns(has_runs)));
            self.has_runs = Some(has_runs);
        }
        Ok(self.has_runs == Some(true))
    }

    pub fn is_realizable(&mut self, task: &Task) -> Result<bool> {
        let Matter { spec, whole, .. } = self.matter;
        if self.is_realizable.is_none() {
            let is_realizable = match spec.body {
                Body::Automaton(_) => all_inputs::is_realizable(task, whole)?,
                Body::Formula(..) => self
                    .conflicts
                    .is_realizable(task, &Vec::from_iter(0..spec.guarantees().len()))?,
            };
            task.record.post(Claim::Reviewed(Reviewed::Realizable(is_realizable)));
            self.is_realizable = Some(is_realizable);
        }
        Ok(self.is_realizable == Some(true))
    }

    /// Whether some run meets these assumptions.
    pub fn can_be_met(&mut self, task: &Task, assumptions: &Bits) -> Result<bool> {
        Ok(self.has_runs == Some(true)
            || !self
                .follows(task, &assumptions.union(&self.matter.background()), |_| Formula::FALSE)?)
    }

    /// The subjects, unless no run meets all requirements. Anything would then follow from them.
    pub fn if_it_has_runs(
        &mut self,
        task: &Task,
        subjects: impl Iterator<Item = usize>,
    ) -> Result<Vec<usize>> {
        let has_runs = self.has_runs(task)?;
        Ok(subjects.filter(|_| has_runs).collect())
    }

    pub fn report(&self, task: &Task, flaw: Flaw) {
        task.record.post(Claim::Reviewed(Reviewed::Found(Box::new(flaw))));
    }

    /// Reports a finding now, and again with its reason once all findings are there.
    pub fn report_with(&mut self, task: &Task, flaw: Flaw, reason: Reason) {
        self.report(task, flaw.clone());
        self.unexplained.push((flaw, reason));
    }

    /// The first findings of a kind are the ones that are read, and get the most effort.
    pub fn give_reasons(&mut self, task: &Task) -> Result<()> {
        let mut all = std::mem::take(&mut self.unexplained);
        all.sort_by_cached_key(|own| own.0.key());
        let mut all = Vec::from_iter(
            all.chunk_by(|a, b| a.0.kind == b.0.kind).flat_map(|own| own.iter().cloned().zip(0..)),
        );
        all.sort_by_key(|own| own.1);
        for ((mut flaw, reason), place) in all {
            task.announce(format!("finding what shows a finding of the kind `{}`", flaw.kind));
            if attempt(task, effort::reason(place), |task| reason(self, task, &mut flaw))?.is_some()
            {
                self.report(task, flaw);
            }
        }
        Ok(())
    }

    /// Adds to a finding the fewest requirements from which a claim follows, out of the `chosen` parts.
    pub fn blame(
        &mut self,
        task: &Task,
        flaw: &mut Flaw,
        chosen: &Bits,
        claim: impl Fn(&mut Ltl) -> Formula,
    ) -> Result<()> {
        let matter = self.matter;
        let candidates = Vec::from_iter(matter.requirements().filter(|&at| chosen.get(at)));
        let fixed = chosen.minus(&candidates.iter().copied().collect());
        // Those that share a signal with the claim are the likely ones, and small sets are quick to try.
        let mut ltl = Ltl::clone(&matter.whole.ltl);
        let f = claim(&mut ltl);
        let (signals, mut candidates) = (ltl.signals(&[f]), candidates);
        candidates.sort_by_cached_key(|&at| {
            ltl.signals(&[matter.meanings[at]]).intersection(&signals).is_empty()
        });
        let suffices = |some: &[usize]| {
            self.follows(task, &fixed.union(&some.iter().copied().collect()), &claim)
        };
        let mut needed = minimal_subset(&candidates, suffices)?;
        needed.sort_unstable();
        flaw.because = Some(needed.into_iter().map(|at| matter.parts[at]).collect());
        Ok(())
    }
}
