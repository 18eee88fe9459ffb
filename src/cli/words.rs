//! `words`: the words of a bound that a machine loses or wins, one a line.

use super::args::Question;
use super::commands::load;
use super::failure::{Result, SUCCESS};
use super::files;
use super::session::Session;
use clap::Args;
use riata::Lasso;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

#[derive(Args)]
#[command(mut_arg("json", |arg| arg.help("Print each word as a JSON object, one a line")))]
pub struct Words {
    /// The machine, in HOA or AIGER; - is standard input
    #[arg(short, long, value_name = "FILE")]
    machine: PathBuf,
    /// The circuit's reset input, which the specification does not have; '!NAME' if it is active low
    #[arg(long, value_name = "NAME")]
    reset: Option<String>,
    /// List the words that the machine wins
    #[arg(long, conflicts_with = "lost")]
    won: bool,
    /// List the words that it loses, which is the default
    #[arg(long)]
    lost: bool,
    /// Stop after this many words
    #[arg(long, value_name = "COUNT")]
    most: Option<usize>,
    #[command(flatten)]
    question: Question,
}

pub fn words(args: &Words) -> Result<u8> {
    let question = &args.question;
    let mut session =
        Session::start(&question.running, question.timeout, Box::new(|_| String::new()));
    session.options.bound = question.bound;
    let result = list(args, &session);
    session.conclude();
    result.map(|()| SUCCESS)
}

fn list(args: &Words, session: &Session) -> Result<()> {
    let (question, options) = (&args.question, &session.options);
    files::expect_one_stdin([question.spec.as_deref(), Some(&args.machine)])?;
    let (spec, reset) = (load(question, session)?, args.reset.as_deref());
    let machine = files::load_machine(&args.machine, &spec, reset, &options.budget)?;
    files::expect_reset(&machine, reset)?;
    let list = if args.won { riata::won_words } else { riata::lost_words };
    let line = |word: Lasso| match question.running.json {
        true => serde_json::json!({"stem": word.stem, "loop": word.cycle}).to_string(),
        false => word.text(&spec),
    };
    let (mut words, most) = (list(&spec, &machine, options)?, args.most.unwrap_or(usize::MAX));
    let (mut count, mut text) = (0, String::new());
    while let Some(word) = (count < most).then(|| words.next()).flatten() {
        text += &(line(word?) + "\n");
        count += 1;
        if words.size_hint().0 == 0 || count == most {
            let mut output = std::io::stdout();
            match output
                .write_all(std::mem::take(&mut text).as_bytes())
                .and_then(|()| output.flush())
            {
                // The reader has had enough, as `head` does.
                Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(()),
                written => {
                    written.map_err(|error| format!("cannot write to standard output: {error}"))?
                }
            }
        }
    }
    if count < most && !question.running.quiet && !question.running.json {
        let verb = if args.won { "wins" } else { "loses" };
        files::tell(&format!(
            "The machine {verb} {count} of the input words of bound {}.\n",
            question.bound
        ));
    }
    Ok(())
}
