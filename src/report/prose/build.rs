//! What `build` has made, as a contract; or the choice that it leaves to the user.

use super::contract::{argument, odds, promise, total};
use super::phrases::{
    block, listed, on_all_inputs, on_specification, plural, share, why_stopped, within_hard,
};
use super::worth::named;
use crate::api::shipping::{Build, Concession};
use crate::diagnostic::printable;
use crate::findings::deployed::Rate;
use crate::findings::outcome::{Outcome, Verdict};
use crate::spec::Body;

const MOST_OPTIONS: usize = 12;

impl Build {
    /// The contract or the options in plain words, as the command prints them. The wording may change.
    pub fn summary(&self) -> String {
        let (outcome, spec) = (&self.outcome, &self.outcome.question.spec);
        let text = match (&outcome.machine, outcome.verdict) {
            (Some(_), _) => self.contract(),
            _ if matches!(spec.body, Body::Automaton(_)) => return outcome.summary(),
            (None, Verdict::Unrealizable) => self.choice(),
            (None, _) => format!("No controller was built: {}.\n", why_stopped(outcome)),
        };
        super::narrowed(text, spec)
    }

    /// The contract with the assumptions and the kept guarantees spelled out, for
    /// [`WriteOptions::comment`](crate::WriteOptions::comment).
    pub fn contract_text(&self) -> Option<String> {
        self.outcome.machine.as_ref().map(|_| self.outcome.spelled_out(&self.summary()))
    }

    fn contract(&self) -> String {
        let (outcome, spec) = (&self.outcome, &self.outcome.question.spec);
        let mut text = String::from_iter(
            outcome
                .stopped
                .map(|stop| format!("Stopped, since {stop}. This is the best machine so far.\n")),
        );
        match &outcome.contract {
            None => text += "The machine satisfies the automaton on all inputs (proved).\n",
            Some(contract) => {
                text += &promise(outcome, contract);
                text.extend(total(outcome, contract).map(|line| line + "\n"));
                text.extend(
                    (!contract.soft.is_empty()).then(|| {
                        format!("In each step {}.\n", odds(spec, &contract.probabilities))
                    }),
                );
            }
        }
        let (own, review) = (self.qualities, on_specification(&outcome.question, "review"));
        let quality = |name: &str, holds: Option<bool>, yes: &str, no: &str| match holds {
            Some(true) => format!("{name:8}{yes}"),
            Some(false) => format!("{name:8}NO: {no}"),
            None => format!("{name:8}not checked"),
        };
        let lines = [
            quality(
                "safe:",
                own.safe,
                "it breaks no safety guarantee before the environment breaks a safety assumption (proved)",
                "every controller may have to break a safety guarantee, counting on an assumption to fail later",
            ),
            quality(
                "fair:",
                own.fair,
                "it never leaves the environment without a way to meet the assumptions (proved)",
                &format!("it can leave the environment no way to meet the assumptions; see `{review}`"),
            ),
            quality("prompt:", own.prompt, "it heads for a goal that is owed by the shortest way that it can force (by construction)", ""),
            quality("quiet:", own.quiet, "otherwise it keeps as many outputs at rest as it can (by construction)", ""),
        ];
        text += &block("Among such machines it is".to_string(), lines);
        if !spec.assumptions().is_empty() {
            text += match own.recovers {
                Some(true) => "After a broken assumption it keeps what safety guarantees it can, and returns to its job as soon as it can.\n",
                _ => "What it does after a broken assumption is not checked.\n",
            };
        }
        text + &self.resting()
    }

    fn resting(&self) -> String {
        let Some(run) = &self.at_rest else {
            return "What it does while all inputs are at rest is not checked.\n".to_string();
        };
        let from = if run.trace.stem.is_empty() {
            String::new()
        } else {
            format!(" after {}", plural(run.trace.stem.len(), "step"))
        };
        let what = match &self.restless[..] {
            [] => "all outputs are at rest too".to_string(),
            restless => printable(&listed(restless)),
        };
        let breach = match &run.broken[..] {
            [] => String::new(),
            broken => format!(" Such inputs break {}.", named(broken)),
        };
        format!("While all inputs stay at rest,{from} {what}.{breach}\n")
    }

    fn choice(&self) -> String {
        let (question, spec) = (&self.outcome.question, &self.outcome.question.spec);
        let (hard, explain) = (within_hard(question), on_all_inputs(question, "explain"));
        if self.options.is_empty() {
            let cause = if self.has_all_options {
                "Giving up guarantees does not help"
            } else {
                "What could be given up is not checked"
            };
            return format!("No controller keeps all guarantees{hard}, so nothing is written. {cause}; see `{explain}`.\n");
        }
        let repair = on_specification(question, "repair");
        let mut text = format!("No controller keeps all guarantees{hard}, so nothing is written. Give up one of these, or run `{repair}`:\n");
        text.extend(self.options.iter().take(MOST_OPTIONS).map(option));
        text.extend((self.options.len() > MOST_OPTIONS).then(|| {
            format!("  and {} more; --json lists all\n", self.options.len() - MOST_OPTIONS)
        }));
        text.extend(
            (!self.has_all_options)
                .then_some("There may be other options: the search was cut short.\n"),
        );
        let probabilities = spec.signals.beside_boolean_inputs(&question.probabilities);
        text.extend(
            self.options
                .iter()
                .any(|own| own.rates.is_some())
                .then(|| format!("For these figures {}.\n", odds(spec, &probabilities))),
        );
        text
    }
}

fn option(own: &Concession) -> String {
    let mut names = Vec::from_iter(own.soft.iter().filter_map(argument));
    names.dedup();
    let line = |(at, part)| {
        let how_often = match own.rates.as_ref().map_or(Rate::Unknown, |rates| rates[at]) {
            Rate::Exact(rate) => format!("broken in {} of the steps", share(rate)),
            Rate::Estimated(estimate) => {
                format!("broken in an estimated {} of the steps", share(estimate.rate))
            }
            Rate::Once(Some(probability)) => {
                format!("broken on {} of the runs", share(probability))
            }
            _ => "how often it is broken was not measured".to_string(),
        };
        format!("      {part}\n        {how_often}\n")
    };
    format!(
        "  --soft {}\n{}",
        names.join(","),
        String::from_iter(own.soft.iter().enumerate().map(line))
    )
}

impl Outcome {
    /// What is known of the machine, for the opening comment of code: its contract, or else the summary without advice.
    pub fn code_comment(&self) -> String {
        let is_fact = |line: &&str| !line.contains("riata ") || line.contains("warning");
        self.contract_text().unwrap_or_else(|| {
            self.spelled_out(&Vec::from_iter(self.summary().lines().filter(is_fact)).join("\n"))
        })
    }
}
