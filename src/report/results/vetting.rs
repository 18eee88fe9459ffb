//! Which stored lines are believed. Files get edited, merged and damaged, and one false bound would
//! make false optima of the cells around it.

use super::file::Stored;
use super::line::Line;
use crate::findings::scope::{Inputs, Losses, Scope, Size};
use crate::findings::{Claim, Findings};
use crate::lasso::count::{ratio, total};
use crate::limits;
use crate::report::json::parts::letters;
use crate::spec::problem::Subject;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// What a line says, in the terms of the record.
struct Claims {
    /// The scope of its machine, and the words that this loses.
    machine: Option<(Scope, BigUint)>,
    /// What every machine of a scope loses.
    forced: Vec<(Scope, Losses)>,
}

/// The lines that agree with themselves and with the machines of all the others. Where a bound and
/// a count disagree the count stands, since its machine is there to be checked.
pub fn believed(stored: Vec<Stored>, note: &mut dyn FnMut(&str)) -> Vec<Line> {
    let claims: Vec<_> = stored.iter().map(|stored| claims(&stored.line)).collect();
    let mut reached: FxHashMap<String, Findings> = FxHashMap::default();
    for (stored, claims) in stored.iter().zip(&claims) {
        let findings = reached.entry(stored.line.identity.problem.clone()).or_default();
        if let Ok(Claims { machine: Some((scope, lost)), .. }) = claims {
            let added = findings.add(Claim::Achieves(*scope, lost.clone()));
            debug_assert!(added.is_ok(), "machines alone cannot contradict each other");
        }
    }
    let believe = |(Stored { place, line }, claims): (Stored, Result<Claims, String>)| {
        let bounds = reached[&line.identity.problem].bounds();
        let is_beaten = |(scope, forced): &(Scope, Losses)| {
            bounds.achieved(*scope).is_some_and(|achieved| achieved < forced)
        };
        let fault = match claims {
            Ok(claims) if !claims.forced.iter().any(is_beaten) => return Some(line),
            Ok(_) => "the machine of another line does better than its bound allows".to_string(),
            Err(fault) => fault,
        };
        note(&format!("{place} is not believed and was skipped: {fault}"));
        None
    };
    stored.into_iter().zip(claims).filter_map(believe).collect()
}

/// The claims of a line, or how it contradicts itself.
fn claims(line: &Line) -> Result<Claims, String> {
    let inputs = line.identity.inputs.len();
    let is_in_range = (1..=limits::BOUND).contains(&line.k)
        && line.n.is_none_or(|states| (1..=limits::STATES).contains(&states))
        && inputs <= limits::SIGNALS;
    require(is_in_range, "its `k`, `n` or `inputs` is out of range")?;
    let letters =
        letters(inputs, &line.identity.types).ok_or("its `types` do not fit its `inputs`")?;
    let mut total = total(&letters, line.k);
    // Only the specification could tell how many words are plausible.
    if let Some(stated) = line.count("total").filter(|_| line.identity.non_vacuous) {
        total = total.min(stated.0);
    }
    let count = |name: &str| match line.count(name) {
        Some(count) if count.0 > total => Err(format!("its `{name}` is past the number of words")),
        None if !line.field(name).is_null() => Err(format!("its `{name}` is not a count")),
        count => Ok(count.map(|count| count.0)),
    };
    let satisfied = count("satisfied")?;
    let is_total_right = count("total")?.map_or(satisfied.is_none(), |stated| stated == total);
    require(is_total_right, "its `total` is not the number of words")?;

    let size = Size::from(line.n);
    let scope = Scope { subject: Subject::Whole, size, inputs: Inputs::Bound(line.k) };
    let mut forced = Vec::new();
    for (name, size) in [("upper_bound", size), ("ceiling", Size::Any), ("hopeful", Size::Any)] {
        if let Some(most) = count(name)? {
            let fault = format!("its `{name}` is below its `satisfied`");
            require(satisfied.as_ref() <= Some(&most), &fault)?;
            forced.push((scope.sized(size), Losses::Words(&total - most)));
        }
    }
    let is_reached = satisfied.is_some() && satisfied == count("upper_bound")?;
    require(
        is_reached || line.identity.on_all_inputs.is_some() || line.field("optimal") != true,
        "it is `optimal` with unequal counts",
    )?;
    let verdict = line.field("verdict").as_str();
    let wins_all = satisfied.as_ref() == Some(&total);
    let fits_verdict = match verdict {
        Some("realizable" | "approximate") if line.identity.on_all_inputs.is_some() => {
            line.machine().is_some()
        }
        Some("realizable") => wins_all,
        Some("approximate") => !wins_all,
        Some("unrealizable") => line.field("hard_unrealizable") == true,
        _ => true,
    };
    require(fits_verdict, "its `verdict` does not fit its counts")?;
    if line.field("hard_unrealizable") == true {
        require(satisfied.is_none(), "it has a count, though no machine meets the hard formulas")?;
        forced.push((Scope::hard_alone(size), Losses::HardFormulas));
    }
    if let Some((rate, satisfied)) = line.field("rate").as_f64().zip(satisfied.as_ref()) {
        let is_close = (rate - ratio(satisfied, &total)).abs() < 1e-6;
        require(is_close, "its `rate` does not fit its counts")?;
    }
    let states = line.field("states").as_u64().and_then(|states| usize::try_from(states).ok());
    let own_size = states.map_or(size, Size::AtMost);
    require(own_size <= size, "its machine has more than `n` states")?;
    Ok(Claims { machine: satisfied.map(|won| (scope.sized(own_size), &total - won)), forced })
}

fn require(holds: bool, fault: &str) -> Result<(), String> {
    holds.then_some(()).ok_or_else(|| fault.to_string())
}
