//! What `approx` found on all inputs, as a contract: the decision first, and the figures after it.

use super::game::described;
use super::phrases::{block, count, interval, joined, listed, machines, on_all_inputs, percent};
use super::phrases::{plural, share, share_rounded, why_stopped, within_hard};
use super::worth;
use crate::diagnostic::printable;
use crate::findings::deployed::{Contract, Rate, Soft, ROUNDING};
use crate::findings::outcome::{Outcome, Verdict};
use crate::findings::requirement::Guarantee;
use crate::spec::Spec;

/// A response that takes longer than this is worth a warning.
const LONG_WAIT: u64 = 16;

pub fn deployed(outcome: &Outcome) -> String {
    let (question, stop) = (&outcome.question, why_stopped(outcome));
    let Some(contract) = &outcome.contract else {
        return match outcome.verdict {
            Verdict::Unrealizable => {
                format!(
                    "No {} meets the hard formulas alone (proved).\n",
                    machines(question, question.states)
                )
            }
            _ => format!("No machine for all inputs was found: {stop}.\n"),
        };
    };
    let mut text = worth::warning(outcome).unwrap_or_default();
    if outcome.stopped.is_some() {
        text += &format!("Stopped, since {stop}. This is the best machine so far.\n");
    }
    if outcome.realizable == Some(false) {
        text += &format!("The specification is unrealizable{}.\n", within_hard(question));
    }
    text += &promise(outcome, contract);
    let lines = [
        total(outcome, contract),
        left_out(contract),
        environment(outcome, contract),
        waits(outcome, contract),
        at_bound(outcome),
        worth::blocks(outcome),
        kept_but_violated(contract),
        worth::unchecked(outcome),
        choice(outcome, contract),
    ];
    text + &lines.into_iter().flatten().map(|line| line + "\n").collect::<String>()
}

/// "lines 22 to 26 and 28": all of them, however many.
pub fn spans(parts: &[Guarantee]) -> String {
    if parts.iter().any(|part| part.is_titled) {
        return joined(&Vec::from_iter(parts.iter().map(Guarantee::title)));
    }
    let has_lines = parts.iter().all(|part| !part.label.contains('#'));
    let number = |part: &Guarantee| if has_lines { part.line } else { part.number }.unwrap_or(0);
    let (mark, mut names) = (if has_lines { "" } else { "#" }, Vec::new());
    for run in parts
        .chunk_by(|a, b| a.number.map(|number| number + 1) == b.number && number(a) < number(b))
    {
        match run {
            [first, _, .., last] => {
                names.push(format!("{mark}{} to {mark}{}", number(first), number(last)))
            }
            _ => names.extend(run.iter().map(|part| format!("{mark}{}", number(part)))),
        }
    }
    let noun = if !has_lines {
        ""
    } else if parts.len() == 1 {
        "line "
    } else {
        "lines "
    };
    format!("{noun}{}", joined(&names))
}

pub fn promise(outcome: &Outcome, contract: &Contract) -> String {
    let (spec, kept) = (&outcome.question.spec, outcome.kept.as_deref().unwrap_or_default());
    let machine = match &outcome.machine {
        Some(machine) => format!("This {}", described(machine)),
        None => format!("The {} machine that was found", spec.semantics),
    };
    let scope = match spec.assumptions().is_empty() {
        true => "on all inputs (proved)",
        false => "on all inputs that meet the assumptions (proved)",
    };
    let mut text = match kept {
        _ if contract.soft.is_empty() => format!("{machine} keeps every guarantee {scope}.\n"),
        [] => format!("{machine} promises no guarantee on all inputs.\n"),
        _ => format!("{machine} keeps {} {scope}.\n", spans(kept)),
    };
    if !spec.hard.is_empty() {
        text += "It meets the hard formulas on all inputs (proved).\n";
    }
    let (open, settled): (Vec<&Soft>, Vec<&Soft>) = contract
        .soft
        .iter()
        .partition(|soft| soft.conflicts_with.is_none() && outcome.stopped.is_some());
    let soft = settled.iter().flat_map(|soft| {
        let facts = [reason(outcome, soft), frequency(rate_of(contract, soft))];
        [soft.guarantee.to_string()].into_iter().chain(facts.map(|fact| format!(" - {fact}")))
    });
    text.extend((!settled.is_empty()).then(|| block("It gives way on".to_string(), soft)));
    let open: Vec<Guarantee> = open.iter().map(|soft| soft.guarantee.clone()).collect();
    if !open.is_empty() {
        text += &format!(
            "It does not promise {}; whether more could be kept is not known.\n",
            spans(&open)
        );
    }
    text
}

fn rate_of(contract: &Contract, soft: &Soft) -> Rate {
    soft.guarantee.index.map_or(Rate::Unknown, |at| contract.violations[at].1)
}

fn reason(outcome: &Outcome, soft: &Soft) -> String {
    let hard = within_hard(&outcome.question);
    match (soft.conflicts_with.as_deref(), outcome.question.states) {
        (Some([]), _) => {
            format!("no {} machine can keep it{hard}, even on its own", outcome.semantics)
        }
        (Some(partners), _) if soft.is_minimal => {
            format!("it conflicts with {}{hard}", spans(partners))
        }
        (Some(partners), _) => {
            format!("it conflicts with some or all of {}{hard}", spans(partners))
        }
        (None, Some(states)) => {
            format!(
                "no machine with at most {} was found that keeps it too",
                plural(states, "state")
            )
        }
        (None, None) => "whether it could be kept too is not known".to_string(),
    }
}

fn frequency(rate: Rate) -> String {
    match rate {
        Rate::Exact(0.0) => {
            "in a long run its violations die out, or never occur (exact)".to_string()
        }
        Rate::Exact(rate) => {
            format!("it is violated in {} of the steps of a long run (exact)", share(rate))
        }
        Rate::Estimated(estimate) => format!(
            "it is violated in an estimated {} of the steps ({}, from a run of {})",
            share(estimate.rate),
            interval(estimate),
            estimate.samples
        ),
        Rate::Once(Some(probability)) => {
            format!(
                "it holds or fails for a run as a whole, and fails on {} of the runs (exact)",
                share(probability)
            )
        }
        Rate::Once(None) => {
            "it holds or fails for a run as a whole; how likely either is was not measured"
                .to_string()
        }
        Rate::Unknown => "how often it is violated was not measured".to_string(),
    }
}

/// The sum, and how it compares with the bound.
pub fn total(outcome: &Outcome, contract: &Contract) -> Option<String> {
    let rates = || contract.soft.iter().map(|soft| rate_of(contract, soft));
    let recurring = rates().filter(|rate| !matches!(rate, Rate::Once(_))).count();
    let sum = rates().map(|rate| rate.figure()).sum::<Option<f64>>().filter(|&sum| sum > 0.0)?;
    let about =
        if rates().any(|rate| matches!(rate, Rate::Estimated(_))) { "an estimated " } else { "" };
    let all = (recurring > 1).then(|| {
        format!("Together that is {about}{} violations in 100 steps.", share(sum).replace('%', ""))
    });
    let (rivals, spec) = (rivals(outcome), &outcome.question.spec);
    let proved =
        if spec.inputs().is_empty() { "(proved)" } else { "in this random environment (proved)" };
    let bound = match contract.least_violations {
        // A machine that breaks a hard formula, or fails a run as a whole less often, may be the better one.
        _ if contract.has_least_violations && spec.hard.is_empty() => {
            format!("No {rivals} does better {proved}.")
        }
        _ if contract.reaches_bound => format!("No {rivals} has fewer violations a step {proved}."),
        Some(least) if least > ROUNDING => {
            let least = share_rounded(least, f64::floor).replace('%', "");
            format!("No {rivals} has fewer than {least} violations in 100 steps {proved}.")
        }
        _ => "Another machine may have fewer violations: no lower bound above 0 is proved."
            .to_string(),
    };
    let cap = outcome.question.states.filter(|_| !contract.reaches_bound).map(|states| {
        format!("This machine is not proved the best with at most {}.", plural(states, "state"))
    });
    Some(Vec::from_iter(all.into_iter().chain([bound]).chain(cap)).join("\n"))
}

/// The machines that the lower bound is proved over. A cap on the states plays no part in it.
fn rivals(outcome: &Outcome) -> String {
    let (spec, kept) = (&outcome.question.spec, outcome.kept.as_deref().unwrap_or_default());
    let conditions = [
        (!kept.is_empty()).then(|| format!("keeps {}", spans(kept))),
        (!spec.hard.is_empty()).then(|| "meets the hard formulas".to_string()),
        spec.assumes_of_outputs().then(|| "neither breaks nor blocks the assumptions".to_string()),
    ];
    let machines = machines(&outcome.question, None);
    match &Vec::from_iter(conditions.into_iter().flatten())[..] {
        [] => machines,
        [only] => format!("{machines} that {only}"),
        [rest @ .., last] => format!("{machines} that {}, and {last},", rest.join(", ")),
    }
}

/// The failures that the violations a step do not count, and that no bound is proved on.
fn left_out(contract: &Contract) -> Option<String> {
    let parts = contract.soft.iter().filter(|soft| rate_of(contract, soft).escapes_the_count());
    let parts: Vec<Guarantee> = parts.map(|soft| soft.guarantee.clone()).collect();
    (!parts.is_empty()).then(|| {
        format!(
            "Violations a step leave out {}; whether another machine fails there on fewer runs is not checked.",
            spans(&parts)
        )
    })
}

/// "each input is true with probability 0.5, as far as the assumptions allow".
pub fn odds(spec: &Spec, probabilities: &[(String, f64)]) -> String {
    let (usual, given): (Vec<_>, Vec<_>) = probabilities.iter().partition(|input| input.1 == 0.5);
    let mut given: Vec<String> =
        given.iter().map(|(name, p)| format!("{}={p}", printable(name))).collect();
    let is_typed = spec.signals.valued().any(|own| own.is_input);
    let text = if given.is_empty() && is_typed {
        "all values of an input are equally likely".to_string()
    } else if given.is_empty() {
        "each input is true with probability 0.5".to_string()
    } else {
        given.extend((!usual.is_empty()).then(|| "the others 0.5".to_string()));
        given.extend(
            is_typed.then(|| "and all values of a typed input are equally likely".to_string()),
        );
        format!("the inputs are true with probability {}", given.join(", "))
    };
    text + if !spec.assumptions().is_empty() { ", as far as the assumptions allow" } else { "" }
}

fn environment(outcome: &Outcome, contract: &Contract) -> Option<String> {
    let (spec, odds) =
        (&outcome.question.spec, odds(&outcome.question.spec, &contract.probabilities));
    (!contract.soft.is_empty() && !spec.inputs().is_empty())
        .then(|| format!("In each step {odds}."))
}

fn waits(outcome: &Outcome, contract: &Contract) -> Option<String> {
    let slow = contract.longest_waits.iter().filter(|wait| wait.1 > LONG_WAIT);
    let slow: Vec<String> =
        slow.map(|(part, steps)| format!("{steps} steps for {}", part.label)).collect();
    let is_traded =
        !contract.soft.is_empty() && !contract.reaches_bound && outcome.question.states.is_none();
    let advice = if is_traded {
        "\n  It may put them off to spare the soft guarantees; a cap on its size (-n) limits that."
    } else {
        ""
    };
    (!slow.is_empty()).then(|| {
        format!(
            "Kept responses can be slow: a simulated run waited up to {}.{advice}",
            listed(&slow)
        )
    })
}

fn at_bound(outcome: &Outcome) -> Option<String> {
    let (bound, total) = (outcome.bound, count(&outcome.total));
    let vacuous = match &outcome.vacuous {
        Some(words) if *words != Default::default() => {
            format!(", {} of them vacuously", count(words))
        }
        None if !outcome.question.spec.assumptions().is_empty() => {
            ", counting as won those that break the assumptions (how many do is not checked)"
                .to_string()
        }
        _ => String::new(),
    };
    Some(match (&outcome.satisfied, outcome.estimate) {
        _ if outcome.verdict == Verdict::Realizable => return None,
        (Some(words), _) => {
            let share = percent(words, &outcome.total);
            format!("At bound {bound} it satisfies {} of {total} input words ({share}){vacuous}.", count(words))
        }
        (None, Some(estimate)) => format!(
            "At bound {bound} it satisfies an estimated {:.1}% of the input words ({:.1}% to {:.1}%){vacuous}.",
            100.0 * estimate.rate,
            (1e3 * estimate.low).floor() / 10.0,
            (1e3 * estimate.high).ceil() / 10.0,
        ),
        (None, None) => format!("Its rate at bound {bound} was not counted."),
    })
}

/// A guarantee is kept only under the assumptions, which a random run need not meet.
fn kept_but_violated(contract: &Contract) -> Option<String> {
    let is_violated =
        |rate: &Rate| rate.figure() > Some(0.0) || matches!(rate, Rate::Once(Some(p)) if *p > 0.0);
    let is_kept = |part: &Guarantee| contract.soft.iter().all(|soft| soft.guarantee != *part);
    let (parts, rates): (Vec<Guarantee>, Vec<Rate>) = (contract.violations.iter())
        .filter(|(part, rate)| is_violated(rate) && is_kept(part))
        .cloned()
        .unzip();
    // An estimate counts responses that are long overdue, though they may yet come.
    let is_estimate = rates.iter().any(|rate| matches!(rate, Rate::Estimated(_)));
    let basis = if is_estimate { "by an estimate, " } else { "" };
    (!parts.is_empty()).then(|| {
        format!("warning: {basis}random runs of this machine do not meet the assumptions, and it then violates {}", spans(&parts))
    })
}

fn choice(outcome: &Outcome, contract: &Contract) -> Option<String> {
    let partner = contract
        .soft
        .iter()
        .filter(|soft| soft.is_minimal)
        .find_map(|soft| soft.conflicts_with.as_ref()?.last())?;
    let name = argument(partner)?;
    let command = on_all_inputs(&outcome.question, "approx");
    Some(format!("{ADVICE} {} instead: {command} --soft {name}", partner.label))
}

/// What an option calls a guarantee, quoted for a shell.
pub fn argument(part: &Guarantee) -> Option<String> {
    Some(match part.label.contains('#') {
        true => format!("'#{}'", part.number?),
        false if part.is_titled => printable(&shlex::try_quote(part.name.as_ref()?).ok()?),
        false => part.line?.to_string(),
    })
}

const ADVICE: &str = "To give way on";

impl Outcome {
    /// The contract of a machine from [`approx`](crate::approx) on all inputs, with the assumptions and the
    /// kept guarantees spelled out, for [`WriteOptions::comment`](crate::WriteOptions::comment).
    pub fn contract_text(&self) -> Option<String> {
        self.contract.as_ref().map(|_| self.spelled_out(&deployed(self)))
    }

    /// A summary without its advice, and then the requirements that it speaks of.
    pub(crate) fn spelled_out(&self, summary: &str) -> String {
        let spec = &self.question.spec;
        let mut text =
            format!("Contract for {}\n", printable(spec.title().unwrap_or(&spec.origin.name)));
        text.extend(
            summary
                .lines()
                .filter(|line| !line.starts_with(ADVICE))
                .map(|line| format!("{line}\n")),
        );
        let lists = [
            (
                "Assumed:",
                (0..spec.assumptions().len()).map(|at| Guarantee::assumption(spec, at)).collect(),
            ),
            ("Kept:", self.kept.clone().unwrap_or_default()),
            ("Hard:", (0..spec.hard.len()).map(|at| Guarantee::hard(spec, at)).collect()),
        ];
        for (heading, parts) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            let line = |part: &Guarantee| {
                if part.label.is_empty() {
                    format!("- {part}")
                } else {
                    part.to_string()
                }
            };
            text += &block(heading.to_string(), parts.iter().map(line));
        }
        text
    }
}
