//! Inputs that were recorded from a real or simulated system.

use super::options::in_range;
use super::reading::ReadOptions;
use crate::diagnostic::Notes;
use crate::error::{Error, Result};
use crate::findings::outcome::Lasso;
use crate::format::recording::request::Request;
use crate::format::recording::{self, Period};
use crate::format::reset::Reset;
use crate::limits;
use crate::logic::letters::Letters;
use crate::spec::Spec;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

/// Inputs that were recorded, one letter for each step.
#[derive(Clone, Debug)]
pub struct Recording {
    pub(super) name: String,
    pub(super) inputs: Vec<String>,
    pub(super) letters: Arc<Letters>,
    pub(super) notes: Notes,
    /// The lasso that the letters are the start of, if they go on for ever.
    pub(super) word: Option<Lasso>,
}

impl Recording {
    /// Reads the inputs of `spec` from a table, or from a waveform in VCD or FST. Signals are matched by
    /// name. Of `options`, the name, the clock, the period, the reset, the scope and the budget apply.
    pub fn parse(bytes: impl AsRef<[u8]>, spec: &Spec, options: &ReadOptions) -> Result<Recording> {
        let name = options.name.as_deref().unwrap_or("the recording");
        Self::read(Cursor::new(bytes.as_ref()), name, spec, options)
    }

    /// The same from a file. A waveform is not held in memory, so it may have any size.
    pub fn open(path: impl AsRef<Path>, spec: &Spec, options: &ReadOptions) -> Result<Recording> {
        let name = options.name.clone().unwrap_or_else(|| path.as_ref().display().to_string());
        let unreadable = |error| Error::io(format!("cannot read {name}: {error}"));
        let file = File::open(&path).map_err(unreadable)?;
        if file.metadata().map_err(unreadable)?.is_file() {
            return Self::read(BufReader::with_capacity(1 << 16, file), &name, spec, options);
        }
        // A pipe cannot be read twice.
        let mut bytes = Vec::new();
        file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        crate::format::text::within(&name, &bytes, limits::FILE_BYTES)?;
        Self::read(Cursor::new(bytes), &name, spec, options)
    }

    /// The first `steps` of an input lasso, or by default its stem and a hundred rounds of its loop. A
    /// simulation of it also judges the infinite trace, since a finite run cannot show every loss.
    pub fn of_word(word: &Lasso, spec: &Spec, steps: Option<u64>) -> Result<Recording> {
        const ROUNDS: usize = 100;
        let (own, width) = (word.word(spec)?, spec.inputs().len());
        let usual = word.stem.len() + ROUNDS * word.cycle.len();
        let steps = steps.map_or(usual, |steps| usize::try_from(steps).unwrap_or(usize::MAX));
        in_range("the number of steps", steps, limits::FILE_BYTES / width.max(1))?;
        let mut letters = Letters::new(width);
        (0..steps).for_each(|step| letters.push((0..width).map(|input| own.at(step).get(input))));
        let (name, inputs) = ("the word".to_string(), spec.inputs().to_vec());
        Ok(Recording {
            name,
            inputs,
            letters: Arc::new(letters),
            notes: Notes::default(),
            word: Some(word.clone()),
        })
    }

    fn read(
        input: impl BufRead + Seek,
        name: &str,
        spec: &Spec,
        options: &ReadOptions,
    ) -> Result<Recording> {
        let request = Request {
            file: name,
            signals: &spec.signals,
            clock: options.clock.as_deref(),
            period: options.period.as_deref().map(Period::parse).transpose()?,
            reset: options.reset.as_deref().map(Reset::new),
            is_reset_optional: options.reset_is_optional,
            scope: options.scope.as_deref(),
            budget: &options.budget,
        };
        let mut notes = Notes::default();
        let letters = Arc::new(recording::read(input, &request, &mut notes)?);
        let name = name.to_string();
        Ok(Recording { name, inputs: spec.inputs().to_vec(), letters, notes, word: None })
    }

    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.letters.steps()
    }
}
