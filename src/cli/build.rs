//! The command `build`.

use super::args::{Destination, Odds, Question};
use super::commands::{load, with_verdict, Answer};
use super::destination::Companions;
use super::failure::Result;
use super::files::Target;
use clap::Args;
use riata::{BuildOptions, Format};
use std::path::Path;

#[derive(Args)]
#[command(mut_arg("bound", |bound| bound.hide(true)))]
pub struct Build {
    /// The guarantees that may be given up: lines, names, or numbers like '#2'
    #[arg(long, value_name = "LINES", value_delimiter = ',')]
    soft: Vec<String>,
    /// The value that a signal has at rest; may be repeated [default: false for a Boolean]
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting, value_delimiter = ',')]
    rest: Vec<(String, String)>,
    /// Add the outputs assumption_broken and guarantee_missed
    #[arg(long)]
    monitor: bool,
    #[command(flatten)]
    odds: Odds,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    question: Question,
}

fn setting(text: &str) -> std::result::Result<(String, String), String> {
    let (name, value) =
        text.rsplit_once('=').ok_or("expected NAME=VALUE, as in brake=true or mode=OFF")?;
    Ok((name.trim().to_string(), value.trim().to_string()))
}

pub fn build(args: &Build) -> Result<u8> {
    let (question, destination) = (&args.question, &args.destination);
    with_verdict(question, |session| {
        (session.options.soft, session.options.probabilities) =
            (args.soft.clone(), args.odds.probability.clone());
        let mut others: Vec<&Path> = question.spec.as_deref().into_iter().collect();
        let target = Target::prepare(destination.output.as_deref(), &others)?;
        others.extend(destination.output.as_deref());
        let (companions, spec) =
            (Companions::prepare(destination, &others)?, load(question, session)?);
        destination.warn_of_extension(question, "ASCII AIGER");
        let mut building = BuildOptions::default();
        building.rest = args.rest.clone();
        let built = riata::build(&spec, &session.options, &building)?;

        let (verdict, provenance) = (built.outcome.verdict, built.outcome.provenance.clone());
        let mut answer = Answer {
            verdict,
            json: built.json(),
            provenance,
            body: Vec::new(),
            summary: built.summary(),
            page: None,
        };
        let Some(machine) = &built.outcome.machine else { return answer.give(session, question) };
        let (mut writing, format) =
            (companions.options(session), destination.format().unwrap_or(Format::Aag));
        writing.comment = built.contract_text();
        let monitored = args
            .monitor
            .then(|| machine.with_monitors(&spec, &session.monitor_budget()))
            .transpose()?;
        let (bytes, text) = companions
            .written(monitored.as_ref().unwrap_or(machine), &spec, format, &writing, question)?
            .save()?;
        answer.json = answer.json.with_machine(&text);
        if destination.output.is_none() && !question.running.json {
            answer.body = bytes;
            answer.spare_the_terminal(format, question.running.quiet);
            return answer.give(session, question);
        }
        answer.give_with(target, Some(bytes), session, question)
    })
}
