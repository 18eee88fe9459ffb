//! The small phrases that all prose shares.

use crate::budget::Stop;
use crate::check::interval::Estimate;
use crate::diagnostic::printable;
use crate::findings::numbers::Count;
use crate::findings::outcome::Outcome;
use crate::findings::question::Question;

/// Longer arguments would bury the command that they are part of.
const LONGEST_ARGUMENTS: usize = 300;

/// A command on the same specification.
pub fn on_specification(question: &Question, name: &str) -> String {
    let arguments =
        question.spec_arguments.as_deref().filter(|text| text.len() <= LONGEST_ARGUMENTS);
    format!("riata {name} {}", printable(arguments.unwrap_or("SPEC")))
}

/// A command on the same specification and bound.
pub fn command(question: &Question, name: &str, states: Option<usize>) -> String {
    let size = states.map_or(String::new(), |states| format!(" -n {states}"));
    let counting = if question.non_vacuous && name != "explain" { " --non-vacuous" } else { "" };
    format!("{} -k {}{size}{counting}", on_specification(question, name), question.bound)
}

/// A command on the same specification and all inputs.
pub fn on_all_inputs(question: &Question, name: &str) -> String {
    on_specification(question, name) + " --unbounded"
}

/// "Moore machine with at most 4 states", or "of any size". For a statement on all of them.
pub fn machines(question: &Question, states: Option<usize>) -> String {
    let size = states.map_or("of any size".to_string(), |states| {
        format!("with at most {}", plural(states, "state"))
    });
    format!("{} machine {size}", question.spec.semantics)
}

/// The machines that a bound or a refutation is proved over: the hard formulas narrow them.
pub fn rivals(question: &Question, states: Option<usize>) -> String {
    let hard = if question.spec.hard.is_empty() { "" } else { " that meets the hard formulas" };
    machines(question, states) + hard
}

/// For the statement that one exists, where "of any size" would say that every size will do.
pub fn some_machine(question: &Question) -> String {
    match question.states {
        Some(_) => machines(question, question.states),
        None => format!("{} machine", question.spec.semantics),
    }
}

/// What to add to a statement on words, if wins that break the assumptions do not count.
pub fn counting(question: &Question) -> &'static str {
    if question.non_vacuous && !question.spec.assumptions().is_empty() {
        " without vacuous wins"
    } else {
        ""
    }
}

/// What to add to a statement that holds only because of the hard formulas, if there are any.
pub fn within_hard(question: &Question) -> &'static str {
    if question.spec.hard.is_empty() {
        ""
    } else {
        " within the hard formulas"
    }
}

/// A heading with indented lines.
pub fn block(heading: String, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().fold(heading, |text, line| text + "\n  " + &line) + "\n"
}

/// "a, b and c".
pub fn joined(items: &[String]) -> String {
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The same, but a long list is cut.
pub fn listed(items: &[String]) -> String {
    const SHOWN: usize = 12;
    if items.len() > SHOWN {
        format!("{} and {} more", items[..SHOWN - 2].join(", "), items.len() - SHOWN + 2)
    } else {
        joined(items)
    }
}

/// Why an outcome lacks its answer.
pub fn why_stopped(outcome: &Outcome) -> Stop {
    outcome.stopped.unwrap_or(Stop::TooHard)
}

/// A share of the steps, with three digits. It never rounds to all or nothing unless it is.
pub fn share(rate: f64) -> String {
    match 100.0 * rate {
        0.0 => "0%".to_string(),
        percent if percent < 1e-5 => "<0.00001%".to_string(),
        percent if (percent - 100.0).abs() < 1e-9 => "100%".to_string(),
        percent if (99.95..100.0).contains(&percent) => ">99.9%".to_string(),
        percent => format!("{percent:.*}%", (2.0 - percent.log10().floor()).max(0.0) as usize),
    }
}

/// The same for a bound, which `round` moves to the side on which it stays true.
pub fn share_rounded(rate: f64, round: fn(f64) -> f64) -> String {
    let unit = 10f64.powf(rate.log10().floor() - 2.0);
    share(if rate > 0.0 { round(rate / unit) * unit } else { 0.0 })
}

/// "1.45% to 1.52% at 99% confidence".
pub fn interval(estimate: Estimate) -> String {
    let low = share_rounded(estimate.low, f64::floor);
    let high =
        if estimate.high < 1.0 { share_rounded(estimate.high, f64::ceil) } else { share(1.0) };
    format!("{low} to {high} at {}% confidence", confidence(estimate))
}

/// The confidence in percent, without the noise of floating point.
pub fn confidence(estimate: Estimate) -> f64 {
    (1e10 * estimate.confidence).round() / 1e8
}

/// "input words", or the plausible ones where only those count.
pub fn words(question: &Question) -> &'static str {
    if question.non_vacuous {
        "plausible input words"
    } else {
        "input words"
    }
}

pub fn plural(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A count, cut to its leading digits where it would fill lines.
pub fn count(count: &Count) -> String {
    match count.to_string() {
        digits if digits.len() > 45 => {
            format!("about {}.{}e{}", &digits[..1], &digits[1..4], digits.len() - 1)
        }
        digits => digits,
    }
}

/// A share that never rounds to all or nothing unless it is.
pub fn percent(part: &Count, total: &Count) -> String {
    match format!("{:.1}%", 100.0 * part.share_of(total)) {
        _ if part == total => "100%".to_string(),
        _ if *part == Count::default() => "0%".to_string(),
        rounded if rounded == "100.0%" => ">99.9%".to_string(),
        rounded if rounded == "0.0%" => "<0.1%".to_string(),
        rounded => rounded,
    }
}
