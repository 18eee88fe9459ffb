//! Listing what an author should look at.

use super::accepting::Accepted;
use super::call::Call;
use super::options::{Options, Progress};
use crate::budget::Stop;
use crate::diagnostic::Severity;
use crate::error::Result;
use crate::findings::outcome::Verdict;
use crate::findings::question::Command;
use crate::findings::review::{Finding, FindingKind, Review};
use crate::questions::review;
use crate::spec::Spec;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::Arc;

/// The settings that only [`review`] has.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ReviewOptions {
    /// A warning fails the review too.
    pub strict: bool,
    /// The findings to accept: a kind, as in `needless`, or a kind with a signal or a requirement, as in `unused=spare`.
    pub allow: Vec<String>,
    /// Called on the caller's thread with each finding that is not accepted, soon after it is found. Its trace and
    /// the requirements that it follows from come only with the result.
    pub on_finding: Option<Arc<Listener>>,
}

type Listener = dyn Fn(&Finding) + Send + Sync;

impl std::fmt::Debug for ReviewOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReviewOptions")
            .field("strict", &self.strict)
            .field("allow", &self.allow)
            .finish_non_exhaustive()
    }
}

/// Lists what is wrong with the requirements, whether or not they are realizable. It is on all inputs.
pub fn review(spec: &Spec, options: &Options, reviewing: &ReviewOptions) -> Result<Review> {
    let accepted = Arc::new(Accepted::new(spec, &reviewing.allow)?);
    let mut call = Call::new(
        Command::Explain,
        spec,
        &Options { unbounded: true, bound: 1, states: None, ..options.clone() },
    )?;
    let (question, variables) = (Arc::new(call.question.clone()), spec.variables());
    let tell = {
        let (record, told, listener) =
            (call.record.clone(), AtomicUsize::new(0), reviewing.on_finding.clone());
        let (question, variables, accepted) =
            (question.clone(), variables.clone(), accepted.clone());
        Arc::new(move || {
            let Some(listener) = &listener else { return };
            let new = record.read(|findings| {
                let flaws = findings.flaws();
                Vec::from_iter(
                    flaws.order[told.swap(flaws.order.len(), Ordering::Relaxed)..]
                        .iter()
                        .map(|key| flaws.found[key].clone()),
                )
            });
            let new = new.iter().map(|flaw| Finding::new(&question, &variables, flaw));
            new.filter(|finding| !accepted.has(finding)).for_each(|finding| listener(&finding));
        })
    };
    let (on_tick, progress) = (tell.clone(), options.progress.clone());
    call.options.progress = Some(Arc::new(move |state: &Progress| {
        on_tick();
        progress.iter().for_each(|progress| progress(state));
    }));
    let stopped = call.work(|call, task| {
        review::review(&task.for_problem(task.problem.on_all_inputs()), call.spec())
    })?;
    tell();

    let flaws = call.record.close()?.flaws().clone();
    let all = flaws.found.values().map(|flaw| Finding::new(&question, &variables, flaw));
    let (allowed, findings): (Vec<Finding>, _) = all.partition(|finding| accepted.has(finding));
    let not_checked = Vec::from_iter(
        FindingKind::ALL.iter().map(|own| own.0).filter(|kind| !flaws.checked.contains(kind)),
    );
    let counts = |kind: FindingKind| {
        kind.severity() <= if reviewing.strict { Severity::Warning } else { Severity::Error }
    };
    let verdict = match () {
        () if findings.iter().any(|finding| counts(finding.kind)) => Verdict::Fail,
        () if not_checked.iter().any(|&kind| counts(kind) && !accepted.has_all(kind)) => {
            Verdict::Unknown
        }
        () => Verdict::Pass,
    };
    Ok(Review {
        verdict,
        findings,
        accepted: allowed,
        stopped: (!not_checked.is_empty()).then(|| stopped.unwrap_or(Stop::TooHard)),
        not_checked,
        realizable: flaws.is_realizable,
        satisfiable: flaws.has_runs,
        provenance: question.start.until_now(),
        notes: accepted.notes.clone(),
        question,
    })
}
