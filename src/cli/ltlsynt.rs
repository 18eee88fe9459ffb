//! What to use in place of those options of ltlsynt that Riata does not have.

use clap::error::{ContextKind, ErrorKind};

const TUNING: &str = "leave it out: Riata races its own methods, and --engine picks one";

const ADVICE: [(&[&str], &str); 16] = [
    (&["--tlsf"], "give the file by itself, and each parameter with -p, as in: riata synth spec.tlsf -p n=4 --unbounded"),
    (&["-F", "--file"], "give the file by itself, as in: riata synth spec.ltl --ins a --unbounded; it holds one specification, and `riata sweep` takes several files"),
    (&["--from-pgame"], "give the game by itself, as in: riata synth game.ehoa --unbounded"),
    (&["--lbt-input"], "convert the formula first, with: ltlfilt --lbt-input"),
    (&["--lenient"], "put a name that is no identifier in double quotes, as in: G (\"x > 3\" -> F y)"),
    (&["--unobservable-ins", "--unobservable-inputs"], "Riata's controllers see all inputs, and nothing takes this option's place"),
    (&["--algo", "--bypass", "--decompose", "--global-equivalence", "--obligation-synthesis", "--polarity", "--splittype", "-x", "--extra-options"], TUNING),
    (&["--simplify"], "machines are always reduced; --smallest proves the fewest states"),
    (&["--aiger"], "give --format aag"),
    (&["-d", "--dot"], "give --format dot"),
    (&["-H", "--hoaf"], "give --format hoa"),
    (&["--csv", "--csv-with-formula", "--csv-without-formula"], "--json gives the figures of one run, and `riata sweep --csv` a table of many"),
    (&["--hide-status"], "-o FILE writes the machine without the verdict"),
    (&["--print-each-mealy"], "only the whole machine is written; give --format hoa"),
    (&["--print-game-hoa", "--print-pg"], "Riata writes no games; `riata export ltl` gives the formula, for ltlsynt to make one"),
    (&["--verify"], "leave it out: every machine is checked before it is given out"),
];

/// The message for a command line that clap refused because it was written for ltlsynt.
pub fn refusal(error: &clap::Error, has_command: bool) -> Option<String> {
    let argument = error
        .get(ContextKind::InvalidArg)
        .filter(|_| error.kind() == ErrorKind::UnknownArgument)?
        .to_string();
    let flag = riata::printable(argument.split('=').next().unwrap_or_default());
    match ADVICE.iter().find(|entry| entry.0.contains(&flag.as_str())) {
        Some((_, advice)) => Some(format!("`{flag}` is an option of ltlsynt that this command does not have\nhelp: {advice}")),
        None if has_command => None,
        None => Some(format!(
            "expected a command before `{flag}`\nhelp: `riata synth --unbounded` does what ltlsynt does, and `riata --help` lists all commands"
        )),
    }
}
