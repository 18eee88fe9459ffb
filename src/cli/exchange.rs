//! `export` and `import`: the way to other tools, and back.

use super::args::{Destination, ExportArgs, Question};
use super::commands::{load, with_verdict, Answer};
use super::destination::Companions;
use super::failure::{Failure, Result, SUCCESS};
use super::files::{self, Target};
use super::session::Session;
use clap::Args;
use riata::{Export, Format, Provenance, Semantics, Spec, Verdict};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Import {
    /// What the solver printed; - is standard input
    #[arg(short, long, value_name = "FILE")]
    assignment: PathBuf,
    /// The number of states that the formula was exported with
    #[arg(short = 'n', long, value_name = "N")]
    states: usize,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    question: Question,
}

pub fn export(args: &ExportArgs) -> Result<u8> {
    let question = &args.question;
    let mut session =
        Session::start(&question.running, question.timeout, Box::new(|_| String::new()));
    (session.options.bound, session.options.states) = (question.bound, args.states);
    let work = || {
        let what = match (args.what, args.destination.format) {
            (Export::Monitor(default), _) => {
                args.destination.warn_of_extension(question, "ASCII AIGER");
                Export::Monitor(args.destination.format().unwrap_or(default))
            }
            (what, None) | (what @ (Export::PrefixDfa | Export::Relaxed), Some(Format::Hoa)) => {
                what
            }
            _ => return Err("only `export monitor` has a choice of --format".to_string().into()),
        };
        if args.destination.name.is_some() || args.destination.testbench.is_some() {
            return Err(
                "an export has no name and no testbench\nhelp: leave out --name and --testbench"
                    .to_string()
                    .into(),
            );
        }
        if !question.reading.hard.is_empty() || !question.reading.keep.is_empty() {
            return Err("exports do not include hard formulas\nhelp: leave out --hard and --keep"
                .to_string()
                .into());
        }
        let target = Target::prepare(
            args.destination.output.as_deref(),
            question.spec.as_deref().as_slice(),
        )?;
        let spec = load(question, &session)?;
        let bytes = riata::export(what, &spec, &session.options)?;
        session.conclude();
        let is_formula = what == Export::Ltl;
        let is_automaton = matches!(
            what,
            Export::Relaxed | Export::RelaxedBuchi | Export::RelaxedCoBuchi | Export::RelaxedParity
        );
        if spec.semantics() == Semantics::Moore && (is_formula || is_automaton) {
            let reader = if is_formula { "whichever tool reads it" } else { "any other tool" };
            let note = format!("this is a question about Moore machines; tell that to {reader}, as with --semantics=moore");
            files::note(question.running.quiet || question.running.json, &note);
        }
        target.iter().try_for_each(|target| target.write(&bytes))?;
        match target {
            _ if question.running.json => {
                files::print(format!("{}\n", exported(&spec, &session, &bytes)).as_bytes())
            }
            Some(_) => Ok(()),
            None => files::print(&bytes),
        }
    };
    let result = work();
    if matches!(result, Err(Failure::Stopped(_))) && !question.running.json {
        files::tell(&format!("{}\n", Verdict::Unknown));
    }
    session.conclude();
    result.map(|()| SUCCESS)
}

fn exported(spec: &Spec, session: &Session, bytes: &[u8]) -> serde_json::Value {
    let Provenance { seconds, seed, threads, version, .. } =
        session.options.provenance(session.display.elapsed());
    serde_json::json!({
        "k": session.options.bound, "semantics": spec.semantics().to_string().to_lowercase(),
        "inputs": spec.inputs(), "outputs": spec.outputs(), "text": std::str::from_utf8(bytes).ok(),
        "seconds": seconds, "engine": null, "answered_by": null, "seed": seed, "threads": threads,
        "version": version,
    })
}

pub fn import(args: &Import) -> Result<u8> {
    let (question, destination) = (&args.question, &args.destination);
    with_verdict(question, |session| {
        session.options.states = Some(args.states);
        let inputs = [question.spec.as_deref(), Some(&args.assignment)];
        files::expect_one_stdin(inputs)?;
        let inputs: Vec<&Path> = inputs.into_iter().flatten().collect();
        let target = Target::prepare(destination.output.as_deref(), &inputs)?;
        let companions = Companions::prepare(
            destination,
            &[&inputs[..], destination.output.as_deref().as_slice()].concat(),
        )?;
        let (spec, name) = (load(question, session)?, files::name_of(&args.assignment));
        destination.warn_of_extension(question, "HOA");
        let outcome =
            riata::import(&name, files::read(&args.assignment)?, &spec, &session.options)?;
        let (mut answer, mut bytes) = (Answer::new(&outcome, None), None);
        if let Some(machine) = &outcome.machine {
            let (mut writing, format) =
                (companions.options(session), destination.format().unwrap_or(Format::Hoa));
            writing.comment = format.is_code().then(|| outcome.code_comment());
            let (own, text) =
                companions.written(machine, &spec, format, &writing, question)?.save()?;
            (answer.json, bytes) = (answer.json.with_machine(&text), Some(own));
        }
        answer.give_with(target, bytes, session, question)
    })
}
