//! The format of a machine's file, and the files that go beside it.

use super::args::{Destination, Question};
use super::failure::Result;
use super::files::{self, Target};
use super::session::Session;
use riata::{Format, Machine, Spec, WriteOptions};
use std::path::Path;

pub fn extension(format: Format) -> &'static str {
    match format {
        Format::Aag => "aag",
        Format::Aig => "aig",
        Format::Dot => "dot",
        Format::Verilog => "v",
        Format::C => "c",
        Format::Python => "py",
        Format::Rust => "rs",
        Format::SystemVerilog => "sv",
        _ => "hoa",
    }
}

impl Destination {
    pub fn format(&self) -> Option<Format> {
        let extension = self
            .output
            .as_deref()
            .and_then(Path::extension)
            .map(|extension| extension.to_string_lossy().to_lowercase());
        self.format.or(match extension.as_deref() {
            Some("hoa" | "ehoa") => Some(Format::Hoa),
            Some("aag") => Some(Format::Aag),
            Some("aig") => Some(Format::Aig),
            Some("dot" | "gv") => Some(Format::Dot),
            Some("v" | "sv") => Some(Format::Verilog),
            Some("c") => Some(Format::C),
            Some("py") => Some(Format::Python),
            Some("rs") => Some(Format::Rust),
            _ => None,
        })
    }

    /// Says so if the file's extension leaves the format open.
    pub fn warn_of_extension(&self, question: &Question, default: &str) {
        let unknown = |path: &&Path| path.extension().is_some() && self.format().is_none();
        if let Some(name) = self.output.as_deref().filter(unknown).map(files::name_of) {
            let note = format!(
                "the extension of {name} names no format that Riata writes, so it gets {default}; \
                 choose one with --format hoa|aag|aig|dot|verilog|c|python|rust|systemverilog"
            );
            files::note(question.running.quiet, &note);
        }
    }
}

/// A machine as it is to be written, and as the text for JSON if that is asked for.
pub fn written(
    machine: &Machine,
    format: Format,
    writing: &WriteOptions,
    question: &Question,
) -> riata::Result<(Vec<u8>, Vec<u8>)> {
    let bytes = machine.write(format, writing)?;
    let text = match format {
        _ if !question.running.json => Vec::new(),
        Format::Aig => machine.write(Format::Aag, writing)?,
        // JSON has no place for a header.
        Format::C if writing.stem.is_some() => {
            let mut alone = writing.clone();
            alone.stem = None;
            machine.write(format, &alone)?
        }
        _ => bytes.clone(),
    };
    Ok((bytes, text))
}

/// The header of C, and a testbench.
pub struct Companions {
    name: Option<String>,
    stem: Option<String>,
    steps: Option<usize>,
    header: Option<Target>,
    testbench: Option<Target>,
}

/// All the texts for one machine.
pub struct Texts<'a> {
    own: (Vec<u8>, Vec<u8>),
    others: Vec<(&'a Target, Vec<u8>)>,
}

impl Companions {
    /// `others` are files that must not be overwritten, the machine's own among them.
    pub fn prepare(destination: &Destination, others: &[&Path]) -> Result<Companions> {
        let format = destination.format().filter(|format| format.is_code());
        let is_file = |path: &&Path| *path != Path::new("-") && !path.starts_with("/dev");
        let file = destination.output.as_deref().filter(is_file).zip(format);
        if destination.name.is_some() && format.is_none() {
            return Err(
                "--name is for code\nhelp: give --format c or systemverilog, or leave it out"
                    .to_string()
                    .into(),
            );
        }
        let mut companions = Companions {
            name: destination.name.clone(),
            stem: None,
            steps: destination.steps,
            header: None,
            testbench: None,
        };
        let Some((path, format)) = file else {
            let refusal = "--testbench is for code in a file\nhelp: give -o FILE with --format c, python, rust or systemverilog";
            return if destination.testbench.is_some() {
                Err(refusal.to_string().into())
            } else {
                Ok(companions)
            };
        };
        let (stem, mut others) =
            (path.file_stem().unwrap_or_default().to_string_lossy(), others.to_vec());
        let (header, beside) = (
            path.with_extension("h"),
            path.with_file_name(format!("{stem}_test.{}", extension(format))),
        );
        if format == Format::C {
            companions.header = Target::prepare(Some(&header), &others)?;
            others.push(&header);
        }
        let testbench =
            destination.testbench.as_ref().map(|given| given.as_deref().unwrap_or(&beside));
        companions.testbench = Target::prepare(testbench, &others)?;
        companions.stem =
            (companions.header.is_some() || testbench.is_some()).then(|| stem.into_owned());
        Ok(companions)
    }

    pub fn options(&self, session: &Session) -> WriteOptions {
        let mut writing = WriteOptions::default();
        (writing.name, writing.stem, writing.budget) =
            (self.name.clone(), self.stem.clone(), session.writing_budget());
        writing.steps = self.steps;
        writing
    }

    /// [`written`], with the texts of these files.
    pub fn written(
        &self,
        machine: &Machine,
        spec: &Spec,
        format: Format,
        writing: &WriteOptions,
        question: &Question,
    ) -> riata::Result<Texts<'_>> {
        let header =
            self.header.iter().map(|target| Ok((target, machine.write(Format::CHeader, writing)?)));
        let testbench = self
            .testbench
            .iter()
            .map(|target| Ok((target, machine.testbench(spec, format, writing)?)));
        Ok(Texts {
            own: written(machine, format, writing, question)?,
            others: header.chain(testbench).collect::<riata::Result<_>>()?,
        })
    }
}

impl Texts<'_> {
    /// Writes the files beside the machine's, and gives what [`written`] does.
    pub fn save(self) -> Result<(Vec<u8>, Vec<u8>)> {
        self.others.iter().try_for_each(|(target, bytes)| target.write(bytes)).map(|()| self.own)
    }
}
