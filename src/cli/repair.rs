//! The command `repair`.

use super::args::Question;
use super::commands::{load, with_verdict, Answer};
use super::failure::Result;
use super::files::{self, Target};
use super::values::{one_of, KINDS};
use clap::Args;
use riata::{RepairKind, RepairOptions, Verdict};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

const KEEP_HELP: &str =
    "Leave these guarantees as they are: lines, as in 17,18, names, or numbers, as in '#2'";

#[derive(Args)]
#[command(mut_arg("keep", |keep| keep.help(KEEP_HELP).help_heading(None)))]
pub struct Repair {
    /// Write the repaired specification to this file, whole or not at all; - is standard output
    #[arg(short, long, value_name = "FILE", group = "one")]
    output: Option<PathBuf>,
    /// Print the repair as a patch, and the list on standard error
    #[arg(long, group = "one")]
    diff: bool,
    /// With -o or --diff: take the N-th repair of the list [default: 1]
    #[arg(long, value_name = "N", requires = "one")]
    pick: Option<NonZeroUsize>,
    /// Make only one kind of change
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = one_of(KINDS))]
    only: Option<RepairKind>,
    /// List at most this many repairs
    #[arg(long, value_name = "COUNT", default_value_t = RepairOptions::default().most)]
    most: usize,
    /// Also write a page with the repairs
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    question: Question,
}

/// The list is this command's result, so it goes to standard output, unless the repaired file does.
pub fn repair(mut args: Repair) -> Result<u8> {
    // Elsewhere these become hard formulas, which would bind them to today's assumptions.
    let keep = std::mem::take(&mut args.question.reading.keep);
    let question = &args.question;
    with_verdict(question, |session| {
        let mut others: Vec<&Path> = question.spec.as_deref().into_iter().collect();
        let target = Target::prepare(args.output.as_deref(), &others)?;
        others.extend(args.output.as_deref());
        let html = Target::prepare(args.html.as_deref(), &others)?;
        let spec = load(question, session)?;
        if (args.diff || args.output.is_some()) && !spec.can_be_rewritten() {
            let help =
                "help: without -o and --diff, the command lists the requirements to enter in FRET";
            return Err(format!("a FRET project is not written\n{help}").into());
        }
        let mut repairing = RepairOptions::default();
        (repairing.only, repairing.keep, repairing.most) = (args.only, keep, args.most);
        let found = riata::repair(&spec, &session.options, &repairing)?;
        session.conclude();

        let (verdict, listed) = (found.outcome.verdict, found.repairs.len());
        let pick = args.pick.map_or(1, NonZeroUsize::get);
        let (file, what) = match found.repairs.get(pick - 1) {
            Some(repair) => (Some(&repair.file[..]), format!("repair {pick}")),
            None if verdict == Verdict::Repaired => {
                let help =
                    format!("help: give --pick 1 to {listed}; without -o, the command lists them");
                return Err(
                    format!("there is no repair {pick}: the list has {listed}\n{help}").into()
                );
            }
            None => (found.unchanged(), "the specification unchanged".to_string()),
        };
        let page = html.map(|target| (target, found.page()));
        let (json, body) = (found.json(), found.summary().into_bytes());
        let mut answer = Answer {
            verdict,
            provenance: found.outcome.provenance.clone(),
            json,
            body,
            summary: String::new(),
            page,
        };
        match (args.output.as_deref(), target, file) {
            (Some(path), Some(target), Some(file)) => {
                if let Err(failure) = target.write(file) {
                    return answer.give(session, question).and(Err(failure));
                }
                answer.summary = format!("\nWrote {what} to {}.\n", files::name_of(path));
            }
            (Some(_), None, file) => {
                (answer.body, answer.summary) =
                    (file.unwrap_or_default().to_vec(), found.summary());
            }
            (Some(path), _, None) => {
                answer.summary = format!("{} was not written.\n", files::name_of(path))
            }
            (None, ..) if args.diff => {
                let patch = found.repairs.get(pick - 1).and_then(|repair| found.diff(repair));
                (answer.body, answer.summary) = (patch.unwrap_or_default(), found.summary());
            }
            (None, ..) if listed > 0 && spec.can_be_rewritten() => {
                answer.summary = "\nTo write one out, add: -o FILE --pick N\n".to_string();
            }
            (None, ..) => {}
        }
        answer.give(session, question)
    })
}
