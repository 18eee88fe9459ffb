//! The commands on one specification.

use super::args::{Aim, Build, Check, Destination, Explain, Question, Synth};
use super::destination::{extension, written, Companions};
use super::failure::{exit_code, Failure, Result, UNDECIDED};
use super::files::{self, Target};
use super::quoting::spec_arguments;
use super::session::Session;
use riata::{Engine, ErrorKind, Format, Json, Lasso, Machine, Options, Outcome, Play, Provenance};
use riata::{Spec, Verdict, WriteOptions};
use std::io::IsTerminal;
use std::path::Path;

const MOST_LINES_SHOWN: usize = 200;

/// A finished command, ready to be given out.
pub struct Answer {
    pub verdict: Verdict,
    pub json: Json,
    pub provenance: Provenance,
    /// What follows the verdict line on standard output.
    pub body: Vec<u8>,
    pub summary: String,
    pub page: Option<(Target, String)>,
}

/// Runs a command that has a verdict, which is `UNKNOWN` if it stops before it has a result.
pub fn with_verdict(
    question: &Question,
    command: impl FnOnce(&mut Session) -> Result<u8>,
) -> Result<u8> {
    with_engine(question, None, command)
}

/// [`with_verdict`], for a command that may take an engine.
fn with_engine(
    question: &Question,
    engine: Option<Engine>,
    command: impl FnOnce(&mut Session) -> Result<u8>,
) -> Result<u8> {
    let running = &question.running;
    let (is_json, bound, mut settings) = (running.json, question.bound, Options::default());
    (settings.threads, settings.seed) = (running.threads.unwrap_or(settings.threads), running.seed);
    let unknown = move |time| {
        let mut provenance = settings.provenance(time);
        provenance.engine = engine.map(|engine| engine.to_string());
        match is_json {
            true => format!("{}\n", Json::unknown(bound).with_provenance(&provenance)),
            false => "UNKNOWN\n".to_string(),
        }
    };
    let mut session = Session::start(running, question.timeout, Box::new(unknown));
    session.options.bound = question.bound;
    session.options.spec_arguments = Some(spec_arguments(question));
    let result = command(&mut session);
    let unknown = session.conclude();
    match result {
        Err(Failure::Stopped(stop)) => {
            files::print(unknown.as_bytes())?;
            if !running.quiet && !running.json {
                files::tell(&format!("No answer: {stop}.\n"));
            }
            Ok(UNDECIDED)
        }
        Err(bug @ Failure::Bug(_)) => files::print(unknown.as_bytes()).and(Err(bug)),
        result => result,
    }
}

impl Answer {
    pub fn new(outcome: &Outcome, html: Option<Target>) -> Answer {
        let (json, summary) = (outcome.json(), outcome.summary());
        let page = html.map(|target| (target, outcome.page()));
        Answer {
            verdict: outcome.verdict,
            provenance: outcome.provenance.clone(),
            json,
            body: Vec::new(),
            summary,
            page,
        }
    }

    /// Moves a machine that would flood a terminal to a file, and says where that is.
    pub fn spare_the_terminal(&mut self, format: Format, quiet: bool) {
        let lines = self.body.iter().filter(|&&byte| byte == b'\n').count();
        if lines <= MOST_LINES_SHOWN || quiet || !std::io::stdout().is_terminal() {
            return;
        }
        if let Some(name) = files::keep_aside(&self.body, extension(format)) {
            self.body.clear();
            self.summary += &format!(
                "The machine has {lines} lines, so it is in {name}\n  to name the file: -o FILE; to print it here: -o -\n"
            );
        }
    }

    /// [`Answer::give`], with a machine that goes to its file, or else follows the verdict.
    pub fn give_with(
        mut self,
        target: Option<Target>,
        machine: Option<Vec<u8>>,
        session: &Session,
        question: &Question,
    ) -> Result<u8> {
        let Some(machine) = machine else { return self.give(session, question) };
        session.conclude();
        // If the file fails now, after the search, the machine goes to standard output instead.
        let written = target.map(|target| target.write(&machine));
        if !matches!(written, Some(Ok(()))) {
            self.body = machine;
        }
        let code = self.give(session, question);
        written.transpose().and(code)
    }

    pub fn give(mut self, session: &Session, question: &Question) -> Result<u8> {
        session.conclude();
        session.display.log(&format!("done: {}", self.provenance));
        let failure = self.page.and_then(|(target, page)| target.write(page.as_bytes()).err());
        if question.running.json {
            files::print(format!("{}\n", self.json).as_bytes())?;
        } else {
            self.body.splice(..0, format!("{}\n", self.verdict).bytes());
            files::print(&self.body)?;
            if !question.running.quiet {
                files::tell(&self.summary);
            }
        }
        failure.map_or(Ok(exit_code(self.verdict)), Err)
    }
}

pub fn load(question: &Question, session: &Session) -> Result<Spec> {
    session.options.validate()?;
    let (path, running) = (question.spec.as_deref(), &question.running);
    let spec = files::load(path, &question.reading, &session.options.budget)?;
    let (inputs, outputs) = (spec.inputs().len(), spec.outputs().len());
    session
        .display
        .log(&format!("read {}: {inputs} inputs, {outputs} outputs", files::spec_name(path)));
    spec.diagnostics().iter().filter(|_| !running.quiet && !running.json).for_each(files::report);
    Ok(spec)
}

/// `synth`, or `approx` if there is an aim.
pub fn build(args: &Build, aim: Option<&Aim>, synth: Option<&Synth>) -> Result<u8> {
    let question = &args.question;
    with_engine(question, Some(args.engine), |session| {
        let options = &mut session.options;
        (options.states, options.smallest, options.engine) =
            (args.states, args.smallest, args.engine);
        (options.qbf_solver, options.environment_states) =
            (args.qbf_solver.clone(), synth.and_then(|synth| synth.env_states));
        options.unbounded = synth.is_some_and(|synth| synth.unbounded);
        options.counter_strategy = synth.is_some_and(|synth| synth.counter_strategy.is_some());
        options.non_vacuous = args.non_vacuous;
        options.verdict_only = args.realizability && args.html.is_none();
        if let Some(aim) = aim {
            (options.epsilon, options.confidence) = (aim.epsilon.clone(), aim.confidence);
            (options.unbounded, options.soft, options.probabilities) =
                (aim.unbounded, aim.soft.clone(), aim.odds.probability.clone());
        }
        let mut others: Vec<&Path> = question.spec.as_deref().into_iter().collect();
        let mut target = Target::prepare(args.destination.output.as_deref(), &others)?;
        others.extend(args.destination.output.as_deref());
        let html = Target::prepare(args.html.as_deref(), &others)?;
        others.extend(args.html.as_deref());
        let opponent = synth.and_then(|synth| synth.counter_strategy.clone());
        let opponent = Destination { output: opponent, ..Destination::default() };
        let opponent_target = Target::prepare(opponent.output.as_deref(), &others)?;
        others.extend(opponent.output.as_deref());
        let companions = Companions::prepare(&args.destination, &others)?;
        let spec = load(question, session)?;
        args.destination.warn_of_extension(question, "HOA (ASCII AIGER for a circuit)");

        let outcome = if aim.is_some() {
            riata::approx(&spec, &session.options)?
        } else {
            riata::synth(&spec, &session.options)?
        };

        let mut writing = companions.options(session);
        let is_code = args.destination.format().is_some_and(Format::is_code);
        writing.comment =
            if is_code { Some(outcome.code_comment()) } else { outcome.contract_text() };
        let machine = outcome.machine.as_ref().filter(|_| !args.realizability);
        // A machine that stores its input has a state for each word, so only a circuit can hold it.
        let stores_input =
            args.monitor || machine.is_some_and(|machine| machine.states().is_none());
        let format = args.destination.format().unwrap_or(if stores_input {
            Format::Aag
        } else {
            Format::Hoa
        });
        let write = |machine: &Machine| {
            let monitored = args.monitor.then(|| {
                let mut writing = writing.clone();
                writing.budget = session.monitor_budget();
                if session.options.unbounded {
                    let monitored = machine.with_monitors(&spec, &writing.budget)?;
                    return companions.written(&monitored, &spec, format, &writing, question);
                }
                writing.monitor = Some(outcome.bound);
                companions.written(machine, &spec, format, &writing, question)
            });
            match monitored {
                Some(Err(error))
                    if matches!(error.kind(), ErrorKind::Stopped(_) | ErrorKind::Unsupported) =>
                {
                    let plain = companions.written(machine, &spec, format, &writing, question)?;
                    // Even a quiet run says so, since the machine lacks outputs that were asked for.
                    files::note(false, &format!("the monitor is left out: {}", error.message()));
                    Ok(plain)
                }
                Some(result) => result,
                None => companions.written(machine, &spec, format, &writing, question),
            }
        };
        let (mut bytes, as_text) =
            machine.map(write).transpose()?.map(|own| own.save()).transpose()?.unzip();
        let mut answer = Answer::new(&outcome, html);
        if let Some(text) = as_text.filter(|_| question.running.json) {
            answer.json = answer.json.with_machine(&text);
        }
        if let Some(machine) =
            outcome.counter_strategy.as_ref().filter(|_| opponent.output.is_some())
        {
            let usual = if machine.states().is_some() { Format::Hoa } else { Format::Aag };
            let format = opponent.format().or(args.destination.format).unwrap_or(usual);
            writing.stem = None;
            let (own, text) = written(machine, format, &writing, question)?;
            answer.json = answer.json.with_counter_strategy(&text);
            (target, bytes) = (opponent_target, Some(own));
        }
        if args.destination.output.is_none() && target.is_none() && !question.running.json {
            answer.body = bytes.take().unwrap_or_default();
            answer.spare_the_terminal(format, question.running.quiet);
        }
        answer.give_with(target, bytes, session, question)
    })
}

pub fn check(args: &Check) -> Result<u8> {
    let question = &args.question;
    with_verdict(question, |session| {
        let options = &mut session.options;
        (options.unbounded, options.samples, options.confidence, options.method) =
            (args.unbounded, args.samples, args.confidence, args.method);
        options.non_vacuous = args.non_vacuous;
        files::expect_one_stdin([question.spec.as_deref(), Some(&args.machine)])?;
        let mut inputs: Vec<&Path> =
            question.spec.as_deref().into_iter().chain([args.machine.as_path()]).collect();
        let html = Target::prepare(args.html.as_deref(), &inputs)?;
        inputs.extend(args.html.as_deref());
        let opponent =
            Destination { output: args.counter_strategy.clone(), ..Destination::default() };
        let target = Target::prepare(opponent.output.as_deref(), &inputs)?;
        let spec = load(question, session)?;
        let reset = args.reset.as_deref();
        let machine = files::load_machine(&args.machine, &spec, reset, &session.options.budget)?;
        files::expect_reset(&machine, reset)?;
        if let Some(word) = &args.word {
            let play = riata::play(&spec, &machine, &Lasso::parse(word, &spec)?, &session.options)?;
            let (json, summary) = (play.json(), play.summary());
            let Play { verdict, provenance, .. } = play;
            return Answer { verdict, json, provenance, body: Vec::new(), summary, page: None }
                .give(session, question);
        }
        let outcome = match args.env_states {
            Some(states) => riata::check_environments(&spec, &machine, states, &session.options)?,
            None => riata::check(&spec, &machine, &session.options)?,
        };
        let (mut answer, mut bytes) = (Answer::new(&outcome, html), None);
        if let Some(environment) = &outcome.counter_strategy {
            let mut writing = WriteOptions::default();
            writing.budget = session.writing_budget();
            let (own, text) =
                written(environment, opponent.format().unwrap_or(Format::Hoa), &writing, question)?;
            answer.json = answer.json.with_counter_strategy(&text);
            bytes = opponent.output.is_some().then_some(own);
        }
        answer.give_with(target, bytes, session, question)
    })
}

/// The explanation is this command's result, so it goes to standard output.
pub fn explain(args: &Explain) -> Result<u8> {
    let question = &args.question;
    with_verdict(question, |session| {
        (session.options.states, session.options.unbounded) = (args.states, args.unbounded);
        let html = Target::prepare(args.html.as_deref(), question.spec.as_deref().as_slice())?;
        let spec = load(question, session)?;
        let explanation = riata::explain(&spec, &session.options)?;
        let answer = Answer {
            verdict: explanation.outcome.verdict,
            json: explanation.json(),
            provenance: explanation.outcome.provenance.clone(),
            body: explanation.summary().into_bytes(),
            summary: String::new(),
            page: html.map(|target| (target, explanation.page())),
        };
        answer.give(session, question)
    })
}
