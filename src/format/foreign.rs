//! Specification languages that are not read, recognised so that they can be refused by name.

use super::text::Cursor;
use crate::error::{Error, Source, Span};

const SLUGS_SECTIONS: [&str; 8] = [
    "INPUT",
    "OUTPUT",
    "ENV_INIT",
    "SYS_INIT",
    "ENV_TRANS",
    "SYS_TRANS",
    "ENV_LIVENESS",
    "SYS_LIVENESS",
];

const GR1_ADVICE: &str = "write it in TLSF: initial conditions in INITIALLY and PRESET, transitions in REQUIRE and ASSERT with X for the next value, and liveness as G F in ASSUME and GUARANTEE";
const FRET_ADVICE: &str =
    "enter the requirements in FRET, and give Riata the JSON that it exports with their variables";

/// The error that names the language of a text, if it is a known one. This goes by a few telling
/// words, so it is only for texts that could not be read.
pub fn refusal(source: Source<'_>) -> Option<Error> {
    let (mut before, mut shall) = ([("", 0), ("", 0)], None);
    let refuse = |span: Span, language: &str, advice: &str| {
        let message =
            format!("{} is written for {language}, and that format is not supported", source.name);
        Some(source.error(span, message).help(advice))
    };
    for (token, at) in tokens(source) {
        let [(second_last, _), (last, last_at)] = before;
        let span = last_at..last_at + last.len();
        match (second_last, last, token) {
            ("[", _, "]") if SLUGS_SECTIONS.contains(&last) => {
                return refuse(span, "slugs", GR1_ADVICE)
            }
            _ if token.eq_ignore_ascii_case("shall") => shall = Some(at..at + token.len()),
            _ if token.eq_ignore_ascii_case("satisfy") && shall.is_some() => {
                return refuse(shall?, "FRET's editor", FRET_ADVICE)
            }
            _ => {}
        }
        before = [before[1], (token, at)];
    }
    None
}

/// The words, strings and other characters outside comments, each with its offset.
fn tokens(source: Source<'_>) -> impl Iterator<Item = (&str, usize)> {
    let mut cursor = Cursor::new(source);
    std::iter::from_fn(move || {
        cursor.skip_blanks(&["//", "#", "--"]).ok()?;
        let (start, first) = (cursor.at, cursor.peek()?);
        let is_string = cursor.string().ok()?.is_some();
        if !is_string && cursor.take_while(|c| c.is_alphanumeric() || c == '_').is_empty() {
            cursor.at += first.len_utf8();
        }
        Some((&source.text[start..cursor.at], start))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn languages_are_told_by_their_content() {
        for (text, language) in [
            ("# a door\n\n[INPUT]\npush\nlevel:0...3", Some("slugs")),
            ("[SYS_TRANS]\n| ! a b'", Some("slugs")),
            ("when push the door shall eventually satisfy open", Some("FRET's editor")),
            ("module door(input push, output open);", None),
            ("# it shall satisfy [INPUT]\nG (env -> sys", None),
        ] {
            let message =
                refusal(Source { name: "it", text }).map(|error| error.message().to_string());
            let expected = language
                .map(|name| format!("it is written for {name}, and that format is not supported"));
            assert_eq!(message, expected, "{text}");
        }
    }
}
