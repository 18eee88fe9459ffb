//! A typed specification without a file.

use super::reading::ReadOptions;
use crate::error::{shorten, Error, Result};
use crate::format::spectra;
use crate::spec::signals::Type;
use crate::spec::Spec;

/// Collects typed signals and named requirements. A requirement is any formula of the future and the past
/// over typed expressions, as after `ltl` in a Spectra file.
///
/// ```
/// use riata::{Builder, Type};
///
/// let mut oven = Builder::new("Oven");
/// oven.input("level", Type::Range(0, 4)).output("heater", Type::Boolean);
/// oven.guarantee("warms", "G (level < 2 <-> heater)");
/// let outcome = riata::synth(&oven.build(&Default::default())?, &Default::default())?;
/// let mut run = outcome.machine.expect("it is realizable").stepper();
/// assert_eq!(run.step(&["level=1"])?, ["heater"]);
/// # Ok::<(), riata::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    title: String,
    /// Each with its keyword and its name.
    signals: Vec<(&'static str, String, Type)>,
    requirements: Vec<(&'static str, String, String)>,
}

fn name(text: &str) -> Result<&str> {
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let refusal = || {
        Error::input(format!("`{}` cannot be a name", shorten(text, 60)))
            .help("a name has letters, digits and `_`, and starts with no digit")
    };
    is_name.then_some(text).ok_or_else(refusal)
}

impl Builder {
    /// A specification with this title, and nothing in it yet.
    pub fn new(title: &str) -> Builder {
        Builder { title: title.to_string(), signals: Vec::new(), requirements: Vec::new() }
    }

    /// Adds an input. A name such as `request[4]` gives an array.
    pub fn input(&mut self, name: &str, kind: Type) -> &mut Builder {
        self.signals.push(("env", name.to_string(), kind));
        self
    }

    /// Adds an output, likewise.
    pub fn output(&mut self, name: &str, kind: Type) -> &mut Builder {
        self.signals.push(("sys", name.to_string(), kind));
        self
    }

    /// Adds an assumption.
    pub fn assumption(&mut self, name: &str, formula: &str) -> &mut Builder {
        self.requirements.push(("asm", name.to_string(), formula.to_string()));
        self
    }

    /// Adds a guarantee.
    pub fn guarantee(&mut self, name: &str, formula: &str) -> &mut Builder {
        self.requirements.push(("gar", name.to_string(), formula.to_string()));
        self
    }

    /// The same as a Spectra file. The lines in results and in messages are those of this text.
    pub fn text(&self) -> Result<String> {
        let mut text = format!("spec {}\n", name(&self.title)?);
        for (keyword, whole, kind) in &self.signals {
            let (own, lengths) = whole.split_at(
                whole
                    .find('[')
                    .filter(|&at| {
                        whole[at..].chars().all(|c| c.is_ascii_digit() || "[]".contains(c))
                    })
                    .unwrap_or(whole.len()),
            );
            let kind = match kind {
                Type::Boolean => "boolean".to_string(),
                Type::Range(low, high) => format!("Int({low}..{high})"),
                Type::Enumeration(values) => format!(
                    "{{{}}}",
                    values.iter().map(|value| name(value)).collect::<Result<Vec<_>>>()?.join(", ")
                ),
            };
            text += &format!("{keyword} {kind}{lengths} {};\n", name(own)?);
        }
        for (keyword, own, formula) in &self.requirements {
            text += &format!(
                "{keyword} {}: ltl {};\n",
                name(own)?,
                spectra::one_formula(own, formula)?
            );
        }
        Ok(text)
    }

    /// The specification, read with these options.
    pub fn build(&self, options: &ReadOptions) -> Result<Spec> {
        Spec::parse(
            self.text()?,
            &ReadOptions {
                name: options.name.clone().or(Some(self.title.clone())),
                ..options.clone()
            },
        )
    }
}
