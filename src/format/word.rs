//! An input lasso as text: Spot's `a & !b; cycle{b}`, or the object that Riata's JSON has for one.

use super::names::{flatten, Index};
use super::text::{is_blank, Cursor};
use crate::error::{Error, Result, Source, Span};
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::ltl::print;
use crate::spec::signals::{Misspelled, Signals};
use serde_json::Value;

/// Every letter names all inputs, so that Spot reads the same one word.
pub fn write(stem: &[Vec<String>], cycle: &[Vec<String>], signals: &Signals) -> String {
    let inputs = signals.touched(0..signals.inputs);
    let letter = |high: &Vec<String>| {
        let literal = |name: &String| {
            let is_value = |entry: &&String| {
                entry.strip_prefix(name.as_str()).is_some_and(|rest| rest.starts_with('='))
            };
            match signals.valued().any(|own| own.name == *name) {
                true => high.iter().find(is_value).unwrap_or(name).clone(),
                false => {
                    format!("{}{}", if high.contains(name) { "" } else { "!" }, print::name(name))
                }
            }
        };
        match inputs.is_empty() {
            true => "1".to_string(),
            false => inputs.iter().map(literal).collect::<Vec<_>>().join(" & "),
        }
    };
    let (stem, cycle) = (stem.iter().map(|own| letter(own) + "; "), cycle.iter().map(letter));
    format!("{}cycle{{{}}}", stem.collect::<String>(), cycle.collect::<Vec<_>>().join("; "))
}

/// A Boolean that a letter does not name is false.
pub fn read(source: Source<'_>, signals: &Signals) -> Result<Word> {
    let mut reader = Reader { cursor: Cursor::new(source), index: Index::new(signals), signals };
    if source.text.trim_start().starts_with('{') {
        return reader.object();
    }
    let mut letters = Vec::new();
    while !reader.opens_cycle()? {
        letters.push(reader.letter()?);
        if !reader.eat(";")? {
            return Err(reader
                .expected("`;`")
                .help("a word ends in its loop, as in `a; !a & b; cycle{b; !b}`"));
        }
    }
    let stem = letters.len();
    loop {
        letters.push(reader.letter()?);
        if reader.eat("}")? {
            break;
        } else if !reader.eat(";")? {
            return Err(reader.expected("`&`, `;` or `}`"));
        }
    }
    reader.cursor.skip_blanks(&[])?;
    match reader.cursor.rest() {
        "" => Ok(Word::new(letters, stem)),
        _ => Err(reader.expected("the end of the word")),
    }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    index: Index<'a>,
    signals: &'a Signals,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> Result<bool> {
        self.cursor.skip_blanks(&[]).map(|()| self.cursor.eat(token))
    }

    fn expected(&self, what: &str) -> Error {
        let at = self.cursor.at;
        self.cursor.expected(at..at + self.cursor.peek().map_or(0, char::len_utf8), what)
    }

    /// An input may be named `cycle`.
    fn opens_cycle(&mut self) -> Result<bool> {
        let at = self.cursor.at;
        let opens = self.eat("cycle")? && self.eat("{")?;
        if !opens {
            self.cursor.at = at;
        }
        Ok(opens)
    }

    fn input(&self, name: &str, span: Span) -> Result<usize> {
        let source = self.cursor.source;
        match self.index.find(name).or_else(|| self.index.find(&flatten(name))) {
            Some(bit)
                if self.signals.owner(bit).is_some_and(|own| own.is_valued() && own.is_input) =>
            {
                Err(source.error(
                    span,
                    format!(
                        "`{name}` is one bit of an input; give that input's value, as in `x=3`"
                    ),
                ))
            }
            Some(input) if input < self.signals.inputs => Ok(input),
            Some(_) => {
                Err(source
                    .error(span, format!("`{name}` is an output, and a word has only inputs")))
            }
            None => Err(self.index.unknown(source, span, name)),
        }
    }

    fn is_valued(&self, name: &str) -> bool {
        self.signals.valued().any(|own| own.is_input && own.name == name)
    }

    /// The bits of the valued inputs of a letter.
    fn values(&self, entries: &[String], span: Span) -> Result<Bits> {
        if self.signals.typed.is_empty() {
            return Ok(Bits::default());
        }
        self.signals.reader().read(entries).map_err(|fault| match fault {
            Misspelled::Unknown(name) => self.index.unknown(self.cursor.source, span, name),
            Misspelled::Value(cause) => self.cursor.source.error(span, cause),
        })
    }

    fn letter(&mut self) -> Result<Bits> {
        let (mut given, mut values, first) =
            ([Bits::default(), Bits::default()], Vec::new(), self.cursor.at);
        loop {
            let value = !self.eat("!")?;
            self.cursor.skip_blanks(&[])?;
            let (start, quoted) = (self.cursor.at, self.cursor.string()?);
            let is_name = |c: char| c.is_alphanumeric() || "_.[]@'".contains(c);
            let name = quoted.as_deref().unwrap_or_else(|| self.cursor.take_while(is_name));
            match name {
                "" if quoted.is_none() => {
                    return Err(self.expected("an input, or `1` for a step with none"))
                }
                "1" | "true" if quoted.is_none() && value => {}
                _ if value && self.is_valued(&flatten(name)) => {
                    if !self.eat("=")? {
                        return Err(self.expected("`=` and a value"));
                    }
                    self.cursor.take_while(is_blank);
                    values.push(format!(
                        "{}={}",
                        flatten(name),
                        self.cursor.take_while(|c| !is_blank(c) && !"&;}".contains(c))
                    ));
                }
                _ => {
                    let input = self.input(name, start..self.cursor.at)?;
                    if given[usize::from(!value)].get(input) {
                        let message = format!("`{name}` is both true and false in this step");
                        return Err(self.cursor.source.error(start..self.cursor.at, message));
                    }
                    given[usize::from(value)].set(input, true);
                }
            }
            if !self.eat("&&")? && !self.eat("&")? {
                return Ok(given[1].union(&self.values(&values, first..self.cursor.at)?));
            }
        }
    }

    fn object(&self) -> Result<Word> {
        let Source { name, text } = self.cursor.source;
        let malformed = |cause: String| {
            Error::input(format!("{name} is not a lasso: {cause}"))
                .help(r#"in JSON one is written as {"stem": [["a"], []], "loop": [["a", "b"]]}"#)
        };
        let object: Value =
            serde_json::from_str(text).map_err(|error| malformed(error.to_string()))?;
        let [stem, cycle] = ["stem", "loop"].map(|field| {
            let letters = serde_json::from_value::<Vec<Vec<String>>>(object[field].clone());
            letters.map_err(|_| malformed(format!("its `{field}` is no list of letters")))
        });
        let (stem, cycle) = (stem?, cycle?);
        if cycle.is_empty() {
            return Err(malformed("its `loop` is empty".to_string()));
        }
        let input = |name: &String| {
            let span = text.find(&format!("\"{name}\"")).map_or(0..0, |at| at..at + name.len() + 2);
            self.input(name, span)
        };
        let letter = |entries: &Vec<String>| {
            let is_value =
                |entry: &String| entry.split_once('=').is_some_and(|parts| self.is_valued(parts.0));
            let (values, high): (Vec<String>, Vec<String>) =
                entries.iter().cloned().partition(is_value);
            Ok(high
                .iter()
                .map(input)
                .collect::<Result<Bits>>()?
                .union(&self.values(&values, 0..0)?))
        };
        let letters = stem.iter().chain(&cycle).map(letter);
        Ok(Word::new(letters.collect::<Result<_>>()?, stem.len()))
    }
}
