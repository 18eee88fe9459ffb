//! BoSy's JSON: signals, semantics, and lists of assumptions and guarantees.
//!
//! The object and its lists are walked here, and only the values are left to the JSON library:
//! messages need each formula's place, and BoSy's own samples have commas that JSON forbids.

use super::formula::{editing, Reader};
use super::layout::{indentation, Layout, Slot};
use super::names;
use super::text::{one_line, Cursor};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{shorten, suggestion, Error, Result, Source, Span};
use crate::limits;
use crate::ltl::Ltl;
use crate::spec::draft::{Draft, Instance, Item};
use crate::spec::editable::Editable;
use crate::spec::signals::Signals;
use crate::spec::tree::{Section, Shape};
use crate::spec::{split, Semantics, Spec};
use rustc_hash::FxHashMap;
use serde_json::{Deserializer, Value};

const FIELDS: [&str; 5] = ["semantics", "inputs", "outputs", "assumptions", "guarantees"];

/// A string, and where it stands with its quotes.
type Text = (String, Span);

/// A field's strings, with the offsets at which its name and its value start.
struct Field {
    texts: Vec<Text>,
    name: usize,
    value: usize,
}

/// Whether a text starts as a JSON object does.
pub fn recognizes(source: Source<'_>) -> bool {
    let mut json = Json(Cursor::new(source));
    let mut starts = || {
        Ok::<_, Error>(
            json.eat("{")?
                && json.0.skip_blanks(&["//"]).and_then(|()| json.0.string())?.is_some()
                && json.eat(":")?,
        )
    };
    starts().unwrap_or(false)
}

pub fn read(source: Source<'_>, budget: &Budget) -> Result<Spec> {
    let mut notes = Notes::default();
    let fields = Json(Cursor::new(source)).fields(&mut notes)?;
    let required = |name: &str| {
        fields.get(name).map(|field| &field.texts).ok_or_else(|| {
            Error::input(format!("{} is JSON, but lacks BoSy's field `{name}`", source.name))
                .help("BoSy's format has `inputs`, `outputs`, `guarantees`, and may have `assumptions` and `semantics`")
        })
    };
    let signals = signals(source, required("inputs")?, required("outputs")?)?;
    let semantics = match fields.get("semantics").and_then(|field| field.texts.first()) {
        Some((word, _)) if word.eq_ignore_ascii_case("moore") => Semantics::Moore,
        Some((word, span)) if !word.eq_ignore_ascii_case("mealy") => {
            return Err(Cursor::new(source).expected(span.clone(), "\"mealy\" or \"moore\""))
        }
        _ => Semantics::Mealy,
    };
    let (reader, line, mut ltl) =
        (Reader::new(&signals, budget), source.line_index(), Ltl::default());
    let mut draft = Draft::of(source.text);
    let mut item = |section: Section, (text, span): &Text| {
        let (inside, line) = (span.start + 1..span.end - 1, line(span.start));
        if matches!(text.split_whitespace().next(), Some("forall" | "exists")) && text.contains('.')
        {
            return Err(hyper(source, inside));
        }
        // Escapes shift the offsets, so such a formula is shown apart from the file.
        let name = format!("the formula on line {line} of {}", source.name);
        budget.poll()?;
        let instance = if let Some(cursor) = verbatim(source, text, &inside) {
            reader.draft(cursor, (&mut ltl, &mut draft), &mut notes)?
        } else {
            let formula =
                reader.read(Cursor::new(Source { name: &name, text }), &mut ltl, &mut notes)?;
            // It stays whole, as if its top bound loosest.
            let node = draft.tree.push(Shape::Xor, inside.clone(), Vec::new());
            draft.push(Instance::new(node, formula))
        };
        if ltl.size() > limits::SUBFORMULAS {
            let message =
                format!("the file has more than the limit of {} subformulas", limits::SUBFORMULAS);
            return Err(source.error(inside, message));
        }
        Ok(Item { section, instance, range: None })
    };
    let assumptions = fields.get("assumptions").into_iter().flat_map(|field| &field.texts);
    let all = (assumptions.map(|text| (Section::Assume, text)))
        .chain(required("guarantees")?.iter().map(|text| (Section::Guarantee, text)));
    let unit = all.map(|(section, text)| item(section, text)).collect::<Result<_>>()?;
    draft.units.push(unit);
    let quote = |span: Span| {
        let written = &source.text[span];
        one_line(
            serde_json::from_str::<String>(&format!("\"{written}\"")).as_deref().unwrap_or(written),
        )
    };
    let text = split::Text { place: &source.places(), quote: &quote };
    Ok(Spec::of_draft(draft, &text, signals, semantics, ltl, notes))
}

/// Spells the signals of a file that has been read as `spec`, and finds the place for new assumptions.
pub fn prepare(source: Source<'_>, spec: &Spec, editable: &mut Editable) -> Result<Layout> {
    let fields = Json(Cursor::new(source)).fields(&mut Notes::default())?;
    editing::name_signals(spec, editable);
    for term in &mut editable.terms {
        term.text = term.text.replace('\\', "\\\\").replace('"', "\\\"");
    }
    let gap = |at: usize| indentation(source.text, at).map_or(" ".into(), |own| format!("\n{own}"));
    let between = |gap: &str| format!("\",{gap}\"");
    let (at, glue) = match fields.get("assumptions").map(|field| (field.value, field.texts.last()))
    {
        Some((_, Some((_, last)))) => {
            let gap = gap(last.start);
            (last.end, [format!(",{gap}\""), between(&gap), "\"".into()])
        }
        Some((list, None)) => (list + 1, ["\"".into(), between(" "), "\"".into()]),
        None => {
            let at = fields.get("guarantees").map_or(0, |field| field.name);
            (at, ["\"assumptions\": [\"".into(), between(" "), format!("\"],{}", gap(at))])
        }
    };
    Ok(Layout::Bosy(Slot { at, glue, also: None }))
}

/// A cursor that reads just the string at `inside`, if the file has its `text` without escapes.
fn verbatim<'a>(source: Source<'a>, text: &str, inside: &Span) -> Option<Cursor<'a>> {
    let source = Source { text: &source.text[..inside.end], ..source };
    (source.text[inside.start..] == *text).then_some(Cursor { source, at: inside.start })
}

fn hyper(source: Source<'_>, span: Span) -> Error {
    source.error(span, "this is HyperLTL, and only LTL is supported")
}

fn signals(source: Source<'_>, inputs: &[Text], outputs: &[Text]) -> Result<Signals> {
    let (mut names, mut places) = (Vec::new(), FxHashMap::default());
    for (at, (name, span)) in inputs.iter().chain(outputs).enumerate() {
        let cause = match (names::admit(name), places.insert(name, at)) {
            (Err(cause), _) => cause.to_string(),
            (_, Some(first)) if first < inputs.len() && at >= inputs.len() => {
                format!("`{name}` is both an input and an output")
            }
            (_, Some(_)) => format!("`{name}` is declared twice"),
            _ if at == limits::SIGNALS => names::too_many(),
            _ => {
                names.push(name.clone());
                continue;
            }
        };
        return Err(source.error(span.clone(), cause));
    }
    Ok(Signals::boolean(names, inputs.len()))
}

struct Json<'a>(Cursor<'a>);

impl Json<'_> {
    fn eat(&mut self, symbol: &str) -> Result<bool> {
        self.0.skip_blanks(&["//"]).map(|()| self.0.eat(symbol))
    }

    fn expected(&self, what: &str) -> Error {
        match self.0.peek() {
            Some(c) if !c.is_ascii() => self.0.stray(),
            next => self.0.expected(self.0.at..self.0.at + usize::from(next.is_some()), what),
        }
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        self.eat(symbol)?.then_some(()).ok_or_else(|| self.expected(&format!("`{symbol}`")))
    }

    /// The entries between `open` and `close`. A comma may follow the last.
    fn entries(
        &mut self,
        [open, close]: [&str; 2],
        mut entry: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(open)?;
        while !self.eat(close)? {
            entry(self)?;
            if !self.eat(",")? && !self.0.rest().starts_with(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(())
    }

    fn value(&mut self) -> Result<(Value, Span)> {
        self.0.skip_blanks(&["//"])?;
        let (start, mut values) = (self.0.at, Deserializer::from_str(self.0.rest()).into_iter());
        match values.next() {
            Some(Ok(value)) => {
                self.0.at += values.byte_offset();
                Ok((value, start..self.0.at))
            }
            Some(Err(error)) if self.0.peek().is_some_and(|c| c.is_ascii()) => {
                // The library counts lines from the value, and not from the start of the file.
                let error = error.to_string();
                let cause = error.split(" at line ").next().unwrap_or_default();
                Err(self
                    .0
                    .source
                    .error(start..start + 1, format!("this is not valid JSON: {cause}")))
            }
            _ => Err(self.expected("a value")),
        }
    }

    fn text(&mut self) -> Result<Text> {
        match self.value()? {
            (Value::String(text), span) => Ok((text, span)),
            (_, span) => Err(self.0.expected(span, "a string")),
        }
    }

    /// The strings of each of BoSy's fields that the file has.
    fn fields(&mut self, notes: &mut Notes) -> Result<FxHashMap<String, Field>> {
        let (source, mut fields) = (self.0.source, FxHashMap::default());
        self.entries(["{", "}"], |json| {
            let ((name, span), mut texts) = (json.text()?, Vec::new());
            json.expect(":")?;
            let value = json.0.skip_blanks(&["//"]).map(|()| json.0.at)?;
            if name == "semantics" {
                texts.push(json.text()?);
            } else if FIELDS.contains(&name.as_str()) {
                json.entries(["[", "]"], |json| json.text().map(|text| texts.push(text)))?;
            } else if let Some(guess) = suggestion(&name, FIELDS) {
                return Err(source.error(span, format!("BoSy has no field `{name}`")).help(guess));
            } else if name == "hyper" {
                return json.entries(["[", "]"], |_| Err(hyper(source, span.clone())));
            } else {
                notes.push(format!(
                    "ignored the field `{}`, which BoSy does not have",
                    shorten(&name, 60)
                ));
                return json.value().map(drop);
            }
            match fields.insert(name.clone(), Field { texts, name: span.start, value }) {
                Some(_) => Err(source.error(span, format!("`{name}` is given twice"))),
                None => Ok(()),
            }
        })?;
        self.0.skip_blanks(&["//"])?;
        self.0.peek().map_or(Ok(fields), |_| Err(self.expected("the end of the text")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ltl::print;
    use crate::spec::Body;

    fn file(fields: &str) -> Result<Spec> {
        let text = format!("{{\"inputs\": [\"Full\"], \"outputs\": [\"x\", \"y\",],\n{fields}}}");
        read(Source { name: "the text", text: &text }, &Budget::new())
    }

    #[test]
    fn assumptions_imply_guarantees() {
        let spec = file(concat!(
            r#""semantics": "moore", "by": {"a": [1]}, "assumptions": ["GF Full", "Full"],"#,
            "\n\"guarantees\": [\"x \\u0026\\u0026 y\",\n\"F x\",],"
        ))
        .unwrap();
        let (Body::Formula(root, _), guarantees) = (&spec.body, spec.guarantees()) else {
            unreachable!()
        };
        assert_eq!(
            print::text(&spec.ltl, *root, &spec.signals.names, usize::MAX).unwrap(),
            r#"(G F "Full" & "Full") -> ((x & y) & F x)"#
        );
        assert_eq!(guarantees.iter().map(|g| g.citation.place.line).collect::<Vec<_>>(), [3, 3, 4]);
        assert_eq!((spec.semantics, spec.notes().len()), (Semantics::Moore, 1));
    }

    #[test]
    fn errors_name_the_cause_and_the_place() {
        for (fields, cause, column) in [
            (r#""guarantees": ["x & z"]"#, "`z` is neither", 21),
            (r#""guarantees": ["x &", "y"]"#, "expected a formula", 20),
            (r#""guarantees": ["x" "y"]"#, "expected `,` or `]`", 20),
            (r#""guarantees": [1]"#, "expected a string", 16),
            (r#""guarantees": ["x /\ y"]"#, "invalid escape", 16),
            (r#""guarantees": ["forall p. x[p]"]"#, "HyperLTL", 17),
            (r#""hyper": ["forall p. x[p]"]"#, "HyperLTL", 1),
            (r#""assumption": []"#, "did you mean `assumptions`", 1),
            (r#""inputs": []"#, "given twice", 1),
            (r#""semantics": "strict""#, "\"moore\"", 14),
        ] {
            let error = file(fields).unwrap_err();
            assert!(error.to_string().contains(cause), "{fields}: {error}");
            assert_eq!(error.position(), Some((2, column)), "{fields}");
        }
        assert!(file("").unwrap_err().message().contains("`guarantees`"));
    }
}
