//! Reading inputs, and writing outputs whole or not at all.

use super::args::Reading;
use super::failure::Result;
use riata::{printable, Budget, Diagnostic, Machine, ReadOptions, Spec};
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// No more of an input is read than this, which is past the library's limit.
const MOST_BYTES: u64 = 257 << 20;

pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_string()
    } else {
        printable(&path.to_string_lossy())
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let result = if path == Path::new("-") {
        io::stdin().take(MOST_BYTES).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| match file.metadata()?.len() {
            MOST_BYTES.. => Err(io::Error::other(format!(
                "it is larger than the limit of {} MiB",
                (MOST_BYTES >> 20) - 1
            ))),
            _ => file.take(MOST_BYTES).read_to_end(&mut bytes),
        })
    };
    result.map_err(|error| {
        let is_formula = error.kind() == ErrorKind::NotFound
            && path.to_string_lossy().contains(['(', '&', '|', '>']);
        let help = if is_formula {
            "\nhelp: to give a formula on the command line, put -f before it"
        } else {
            ""
        };
        format!("cannot read {}: {error}{help}", name_of(path))
    })?;
    Ok(bytes)
}

pub fn expect_one_stdin<'a>(paths: impl IntoIterator<Item = Option<&'a Path>>) -> Result<()> {
    match paths.into_iter().filter(|&path| path == Some(Path::new("-"))).count() {
        0 | 1 => Ok(()),
        _ => Err("two files cannot both come from standard input".to_string().into()),
    }
}

/// What messages call the specification at `path`, or the one given by `-f`.
pub fn spec_name(path: Option<&Path>) -> String {
    path.map_or("the formula".to_string(), name_of)
}

/// Reads the file at `path`, or else the formula of `reading`.
pub fn load(path: Option<&Path>, reading: &Reading, budget: &Budget) -> Result<Spec> {
    let bytes = match path {
        Some(path) => read(path)?,
        None => reading.formula.clone().unwrap_or_default().into_bytes(),
    };
    let mut options = ReadOptions::default();
    (options.name, options.budget) = (Some(spec_name(path)), budget.clone());
    [options.inputs, options.outputs] = [&reading.ins, &reading.outs]
        .map(|lists| Some(lists.as_ref()?.iter().flat_map(|list| names(list)).collect()));
    let is_unlisted = options.inputs.is_none() && options.outputs.is_none();
    let is_ltl = |path: &&Path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("ltl"));
    let beside = path.filter(is_ltl).map(|path| path.with_extension("part"));
    if let Some(part) =
        reading.part_file.clone().or(beside.filter(|part| is_unlisted && part.is_file()))
    {
        options.add_partition(&name_of(&part), read(&part)?)?;
    }
    (options.parameters, options.semantics, options.hard) =
        (reading.parameters.clone(), reading.semantics, reading.hard.clone());
    options.folder = Some(path.and_then(Path::parent).unwrap_or(Path::new("")).to_path_buf());
    (options.component, options.ranges) = (reading.component.clone(), reading.ranges.clone());
    (options.keep, options.without) = (reading.keep.clone(), reading.without.clone());
    Ok(Spec::parse(bytes, &options)?)
}

/// Reads the machine at `path` as a controller for `spec`.
pub fn load_machine(
    path: &Path,
    spec: &Spec,
    reset: Option<&str>,
    budget: &Budget,
) -> Result<Machine> {
    let mut options = ReadOptions::default();
    (options.name, options.budget) = (Some(name_of(path)), budget.clone());
    options.reset = reset.map(str::to_string);
    Ok(Machine::parse(read(path)?, spec, &options)?)
}

/// Refuses a `--reset` that only the machine could have had, and that it has not.
pub fn expect_reset(machine: &Machine, reset: Option<&str>) -> Result<()> {
    match reset.filter(|_| machine.reset().is_none()).map(printable) {
        Some(name) => Err(format!(
            "the machine has no reset `{name}`\nhelp: --reset names an input of an AIGER circuit that the specification does not have"
        )
        .into()),
        None => Ok(()),
    }
}

/// The names in a list with commas between. A name in double quotes may hold commas, and so may a
/// regular expression in slashes.
fn names(list: &str) -> Vec<String> {
    let (mut names, mut rest) = (Vec::new(), list.trim());
    while !rest.is_empty() {
        let quoted = rest.strip_prefix(['"', '“']).and_then(|inside| inside.split_once(['"', '”']));
        let slash =
            rest.strip_prefix('/').and_then(|inside| inside.find("/,").or(inside.rfind('/')));
        let quoted = quoted.or(slash.map(|end| rest.split_at(end + 2))).filter(|(_, after)| {
            after.trim_start().is_empty() || after.trim_start().starts_with(',')
        });
        let (name, after) = quoted.unwrap_or_else(|| {
            rest.split_once(',').map_or((rest, ""), |(name, after)| (name.trim(), after))
        });
        names.extend((!name.is_empty()).then(|| name.to_string()));
        rest = after.trim_start();
    }
    names
}

/// Writes to standard output. A reader that has gone away is no error.
pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, where a failure has nowhere to be reported.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Tells the user of something that is no error, unless they asked for quiet.
pub fn note(quiet: bool, text: &str) {
    if !quiet {
        report(&text.to_string().into());
    }
}

pub fn report(diagnostic: &Diagnostic) {
    tell(&format!("{diagnostic}\n"));
}

/// Writes a new file in the system's temporary folder, and gives its name.
pub fn keep_aside(bytes: &[u8], extension: &str) -> Option<String> {
    let suffix = format!(".{extension}");
    let mut file = tempfile::Builder::new().prefix("riata-").suffix(&suffix).tempfile().ok()?;
    file.write_all(bytes).ok()?;
    Some(name_of(&file.keep().ok()?.1))
}

/// A file that is to be written later, and that has been found writable now.
pub struct Target {
    name: String,
    path: PathBuf,
}

impl Target {
    /// `None` for no path or `-`. `inputs` are files that must not be overwritten.
    pub fn prepare(path: Option<&Path>, inputs: &[&Path]) -> Result<Option<Target>> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else { return Ok(None) };
        // Going through a link replaces the file that it points to, and keeps the link.
        let resolved = |path: &Path| {
            let new_file = || {
                Some(
                    fs::canonicalize(std::path::absolute(path).ok()?.parent()?)
                        .ok()?
                        .join(path.file_name()?),
                )
            };
            fs::canonicalize(path).ok().or_else(new_file).unwrap_or_else(|| path.to_path_buf())
        };
        let target = Target {
            name: name_of(path),
            path: if path.starts_with("/dev") { path.to_path_buf() } else { resolved(path) },
        };
        if !target.is_stream() && inputs.iter().any(|&input| resolved(input) == target.path) {
            return Err(format!(
                "{} is also read or written by this command, and would be overwritten",
                target.name
            )
            .into());
        }
        target.probe().map_err(|error| target.complaint(&error))?;
        Ok(Some(target))
    }

    fn complaint(&self, error: &io::Error) -> String {
        // The temporary file's name would only confuse.
        let cause = error.to_string();
        format!(
            "cannot write {}: {}",
            self.name,
            cause.split(" at path").next().unwrap_or_default()
        )
    }

    /// A device or a pipe cannot be replaced, and is written in place.
    fn is_stream(&self) -> bool {
        self.path.starts_with("/dev/stdout")
            || self.path.starts_with("/dev/stderr")
            || self.path.starts_with("/dev/fd")
            || fs::metadata(&self.path)
                .is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
    }

    fn probe(&self) -> io::Result<()> {
        if self.is_stream() {
            // Opening a pipe would wait for its reader, so only devices are tried.
            return if self.path.starts_with("/dev") {
                OpenOptions::new().append(true).open(&self.path)?.write(&[]).map(drop)
            } else {
                Ok(())
            };
        }
        if self.path.exists() {
            OpenOptions::new().append(true).open(&self.path)?;
        }
        self.temporary()?.write_all(b"\n")
    }

    fn temporary(&self) -> io::Result<tempfile::NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        builder.prefix(".riata-").tempfile_in(self.path.parent().unwrap_or(Path::new(".")))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.write_with(|mut file| {
            Ok(file.write_all(bytes).map_err(|error| self.complaint(&error))?)
        })
    }

    /// The file is replaced only once `fill` has written all of it.
    pub fn write_with(&self, fill: impl FnOnce(File) -> Result<()>) -> Result<()> {
        let complain = |error: io::Error| self.complaint(&error);
        if self.is_stream() {
            return fill(OpenOptions::new().append(true).open(&self.path).map_err(complain)?);
        }
        let file = self.temporary().map_err(complain)?;
        fill(file.as_file().try_clone().map_err(complain)?)?;
        let replace = || {
            if let Ok(old) = fs::metadata(&self.path) {
                file.as_file().set_permissions(old.permissions())?;
            }
            file.as_file().sync_data()?;
            file.persist(&self.path).map(drop).map_err(io::Error::from)
        };
        Ok(replace().map_err(complain)?)
    }
}
