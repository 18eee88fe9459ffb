//! Arguments, files, progress and messages. All synthesis and all reporting are in the library.
//!
//! The Python package compiles this module too, for the command that it installs.

mod address_space;
mod args;
mod build;
mod commands;
mod destination;
mod exchange;
mod failure;
mod files;
mod grammar;
mod ltlsynt;
mod progress;
mod quoting;
mod repair;
mod review;
mod session;
mod simulate;
mod sweep;
pub mod values;
mod words;

use clap::{CommandFactory, Parser};
use failure::{Failure, Result, BAD_INPUT, SUCCESS, UNDECIDED};
use grammar::{Cli, Command};
use std::ffi::OsString;

/// Runs a command line, which starts with the program's name, and returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    address_space::economize();
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let has_command =
        arguments.get(1).is_some_and(|word| !word.as_encoded_bytes().starts_with(b"-"));
    let result = match Cli::try_parse_from(arguments) {
        Ok(cli) => execute(cli.command),
        Err(error) => {
            Err(ltlsynt::refusal(&error, has_command).unwrap_or_else(|| error.exit()).into())
        }
    };
    result.unwrap_or_else(|failure| {
        let (message, code) = match failure {
            Failure::Message(message) => (message, BAD_INPUT),
            Failure::Stopped(stop) => (stop.to_string(), UNDECIDED),
            Failure::Bug(message) => (message, UNDECIDED),
        };
        files::tell(&format!("error: {message}\n"));
        code
    })
}

fn execute(command: Command) -> Result<u8> {
    match command {
        Command::Synth(args) => commands::build(&args.build, None, Some(&args)),
        Command::Approx(args) => commands::build(&args.build, Some(&args.aim), None),
        Command::Simulate(args) => simulate::simulate(args),
        Command::Check(args) => commands::check(&args),
        Command::Words(args) => words::words(&args),
        Command::Explain(args) => commands::explain(&args),
        Command::Build(args) => build::build(&args),
        Command::Review(args) => review::review(&args),
        Command::Repair(args) => repair::repair(args),
        Command::Export(args) => exchange::export(&args),
        Command::Import(args) => exchange::import(&args),
        Command::Sweep(args) => sweep::sweep(&args),
        Command::Report(args) => sweep::report(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "riata", &mut script);
            files::print(&script).map(|()| SUCCESS)
        }
        Command::Man => manual().and_then(|page| files::print(&page)).map(|()| SUCCESS),
    }
}

/// One manual page with a part for each command.
fn manual() -> Result<Vec<u8>> {
    let (mut command, mut page) = (Cli::command().disable_help_subcommand(true), Vec::new());
    command.build();
    let mut render = || {
        clap_mangen::Man::new(command.clone()).render(&mut page)?;
        for part in command.get_subcommands() {
            let (man, mut text) = (clap_mangen::Man::new(part.clone()), Vec::new());
            man.render_synopsis_section(&mut text)?;
            man.render_description_section(&mut text)?;
            man.render_options_section(&mut text)?;
            let examples = part
                .get_after_help()
                .map(|text| format!(".PP\n.nf\n{}\n.fi\n", text.to_string().replace('-', "\\-")));
            let text = String::from_utf8_lossy(&text).replace(".SH ", ".SS ")
                + &examples.unwrap_or_default();
            page.extend(
                format!(".SH \"RIATA {}\"\n{text}", part.get_name().to_uppercase()).bytes(),
            );
        }
        Ok::<(), std::io::Error>(())
    };
    render().map_err(|error| format!("cannot render the manual: {error}"))?;
    Ok(page)
}
