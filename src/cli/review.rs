//! The command `review`.

use super::args::Question;
use super::commands::{load, with_verdict, Answer};
use super::failure::{exit_code, Result};
use super::files::{self, Target};
use clap::{Args, ValueEnum};
use riata::{Finding, ReviewOptions};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Layout {
    Text,
    Sarif,
}

#[derive(Args)]
#[command(mut_arg("bound", |bound| bound.hide(true)))]
pub struct Review {
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// Accept the findings of a kind, or those on one signal or requirement; may be repeated
    #[arg(long, value_name = "KIND[=NAME]", value_delimiter = ',')]
    allow: Vec<String>,
    /// Text for people, or SARIF for code hosts and editors [default: by the extension of the output file, else text]
    #[arg(long, ignore_case = true)]
    format: Option<Layout>,
    /// Write the findings to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    question: Question,
}

/// The findings are this command's result, so they go to standard output.
pub fn review(args: &Review) -> Result<u8> {
    let (question, running) = (&args.question, &args.question.running);
    let has_extension = args
        .output
        .as_ref()
        .and_then(|path| path.extension())
        .is_some_and(|own| own.eq_ignore_ascii_case("sarif"));
    let is_sarif = args.format.map_or(has_extension, |format| format == Layout::Sarif);
    with_verdict(question, |session| {
        let target = Target::prepare(args.output.as_deref(), question.spec.as_deref().as_slice())?;
        if is_sarif && running.json && target.is_none() {
            return Err("SARIF and --json cannot share standard output\nhelp: leave out --json, or give -o FILE".to_string().into());
        }
        let (spec, mut reviewing, display) =
            (load(question, session)?, ReviewOptions::default(), session.display.clone());
        (reviewing.strict, reviewing.allow) = (args.strict, args.allow.clone());
        if !running.quiet && !running.json {
            reviewing.on_finding =
                Some(Arc::new(move |finding: &Finding| display.foretell(finding.headline())));
        }
        let review = riata::review(&spec, &session.options, &reviewing)?;
        session.conclude();
        let text = if is_sarif { review.sarif() } else { review.summary() }.into_bytes();
        if is_sarif && target.is_none() {
            return files::print(&text).map(|()| exit_code(review.verdict));
        }
        let (verdict, json, provenance) =
            (review.verdict, review.json(), review.provenance.clone());
        let summary = if target.is_some() { review.summary() } else { String::new() };
        Answer { verdict, json, provenance, body: Vec::new(), summary, page: None }.give_with(
            target,
            Some(text),
            session,
            question,
        )
    })
}
