//! A file with those that it imports.

use super::declarations::{self, Program};
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::format::text::{decode, within};
use crate::format::typed::syntax::{Name, Syntax};
use crate::limits::{self, deeper};
use rustc_hash::FxHashSet;
use std::io::Read;
use std::path::{Path, PathBuf};

struct Loader<'a> {
    syntax: &'a mut Syntax,
    program: Program,
    /// The files whose imports are being read, and all that have been met.
    open: Vec<PathBuf>,
    seen: FxHashSet<PathBuf>,
    budget: &'a Budget,
}

pub fn load(
    syntax: &mut Syntax,
    source: Source<'_>,
    folder: Option<&Path>,
    budget: &Budget,
) -> Result<Program> {
    let mut loader = Loader {
        syntax,
        program: Program::default(),
        open: Vec::new(),
        seen: FxHashSet::default(),
        budget,
    };
    loader.read(source, folder)?;
    Ok(loader.program)
}

fn bytes_of(path: &Path) -> std::io::Result<(PathBuf, Vec<u8>)> {
    let (path, mut bytes) = (path.canonicalize()?, Vec::new());
    if !path.is_file() {
        return Err(std::io::Error::other("it is no file"));
    }
    std::fs::File::open(&path)?.take(limits::FORMULA_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((path, bytes))
}

impl Loader<'_> {
    fn read(&mut self, source: Source<'_>, folder: Option<&Path>) -> Result<()> {
        self.budget.poll()?;
        for import in declarations::parse(self.syntax, source, &mut self.program)? {
            deeper(|| self.import(&import, folder))?;
        }
        Ok(())
    }

    fn import(&mut self, Name { text, at }: &Name, folder: Option<&Path>) -> Result<()> {
        let unplaced = || {
            self.syntax
                .error(at, "this text comes from no folder in which its imports could be found")
                .help("read it from a file, or set the option `folder`")
        };
        let path: PathBuf =
            folder.ok_or_else(unplaced)?.join(text.replace('\\', "/")).components().collect();
        let name = path.to_string_lossy();
        let unread = |error| {
            self.syntax
                .error(at, format!("cannot read {name}: {error}"))
                .help("an import is relative to the file that has it")
        };
        let (identity, bytes) = bytes_of(&path).map_err(unread)?;
        within(&name, &bytes, limits::FORMULA_BYTES)?;
        let text = decode(&name, &bytes)?;
        if self.open.contains(&identity) || text == self.syntax.texts[0].1 {
            return Err(self
                .syntax
                .error(at, format!("{name} imports itself by way of this line"))
                .help("move what both files need into a third"));
        }
        if self.seen.insert(identity.clone()) {
            self.open.push(identity);
            self.read(Source { name: &name, text: &text }, path.parent())?;
            self.open.pop();
        }
        Ok(())
    }
}
