//! Running the command, and reading the rows of expected values.

// Each test file uses its own part of this.
#![allow(dead_code)]

use serde_json::Value;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const RIATA: &str = env!("CARGO_BIN_EXE_riata");

/// JSON without the one field that differs from run to run.
pub fn untimed(json: &str) -> String {
    regex_lite::Regex::new(r#""seconds":[^,]*,"#).unwrap().replace_all(json, "").into_owned()
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub struct Ran {
    pub code: Option<i32>,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Ran {
        let [out, err] = [&output.stdout, &output.stderr]
            .map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Ran { code: output.status.code(), bytes: output.stdout, out, err }
    }
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }

    /// Asserts the exit code and the verdict line.
    #[track_caller]
    pub fn says(self, verdict: &str) -> Ran {
        let code = match verdict {
            "UNREALIZABLE" | "FAIL" => 1,
            "UNKNOWN" => 3,
            _ => 0,
        };
        assert_eq!(
            (self.code, self.out.lines().next()),
            (Some(code), Some(verdict)),
            "{}",
            self.err
        );
        self
    }

    /// Asserts a refusal that names `cause`.
    #[track_caller]
    pub fn refuses(self, cause: &str) -> Ran {
        assert_eq!((self.code, self.out.as_str()), (Some(2), ""), "{}", self.err);
        assert!(self.err.contains(cause), "no `{cause}` in: {}", self.err);
        self
    }

    #[track_caller]
    pub fn mentions(self, text: &str) -> Ran {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no `{text}` in: {}{}",
            self.out,
            self.err
        );
        self
    }
}

/// A scratch folder with a copy of `examples/`, in which commands run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for name in ["examples", "scripts"] {
            std::fs::create_dir(folder.path(name)).unwrap();
            for entry in std::fs::read_dir(root().join(name)).unwrap().map(Result::unwrap) {
                std::fs::copy(entry.path(), folder.path(name).join(entry.file_name())).unwrap();
            }
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, with arguments split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(RIATA);
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        // The command may refuse before it has read everything.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap().into()
    }

    /// A shell script in which `riata` is the command under test.
    pub fn shell(&self, script: &str) -> Ran {
        let path = format!(
            "{}:{}",
            Path::new(RIATA).parent().unwrap().display(),
            std::env::var("PATH").unwrap_or_default()
        );
        Command::new("bash")
            .args(["-c", script])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap()
            .into()
    }
}

/// The arguments that give the specification, the bound and the states of a row.
pub fn question(row: &Value, base: &Path) -> String {
    let text = |value: &Value| shlex::try_quote(value.as_str().unwrap()).unwrap().into_owned();
    let list = |value: &Value| value.as_array().into_iter().flatten().map(text).collect::<Vec<_>>();
    let mut words = match row["spec"].as_str() {
        Some(spec) => vec![match spec.strip_prefix("specs/") {
            Some(name) => format!("examples/{name}"),
            None => text(&base.join(spec).to_str().into()),
        }],
        None => vec![format!(
            "-f {} --ins={} --outs={}",
            text(&row["formula"]),
            list(&row["ins"]).join(","),
            list(&row["outs"]).join(",")
        )],
    };
    words.extend(
        row["params"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, value)| format!("-p {name}={value}")),
    );
    words.extend(list(&row["hard"]).iter().map(|formula| format!("--hard {formula}")));
    words.extend(row["semantics"].as_str().map(|semantics| format!("--semantics {semantics}")));
    words.push(format!("-k {}", row["k"]));
    words.join(" ")
}

pub fn rows(path: &Path) -> Vec<Value> {
    let text =
        std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let rows: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!rows.is_empty());
    rows
}

/// Asserts that `synth` and `approx` meet a row, and that the reference evaluator confirms the machine.
pub fn meets(folder: &Folder, row: &Value, base: &Path) {
    let question = question(row, base);
    let size = row["states"].as_u64().map_or(String::new(), |states| format!("-n {states}"));
    let all = row["realizable"].as_bool().unwrap_or(row["best"] == row["total"]);
    folder.run(&format!("synth {question} {size} --realizability")).says(if all {
        "REALIZABLE"
    } else {
        "UNREALIZABLE"
    });
    if row["best"].is_null() {
        return;
    }
    let result = folder.run(&format!("approx {question} {size} --json")).json();
    let count = |name: &str| Value::from(row[name].to_string());
    assert_eq!(
        [&result["satisfied"], &result["total"], &result["optimal"]],
        [&count("best"), &count("total"), &true.into()],
        "{row}"
    );
    assert!(
        row["states"].is_null() || result["states"].as_u64() <= row["states"].as_u64(),
        "{row}"
    );
    if row["states"].is_null() && !row["hopeful"].is_null() {
        assert_eq!(result["hopeful"], count("hopeful"), "{row}");
    }
    let check = folder
        .feed(
            &format!("check {question} --machine - --method reference --json"),
            result["machine"].as_str().unwrap(),
        )
        .json();
    assert_eq!([&check["satisfied"], &check["breach"]], [&count("best"), &Value::Null], "{row}");
}

/// Conflicts as sorted lists of one field of their members, or with no key of the members themselves.
pub fn conflicts(all: &Value, key: &str) -> BTreeSet<BTreeSet<String>> {
    let members = |conflict: &Value| {
        conflict
            .as_array()
            .unwrap()
            .iter()
            .map(|own| own.get(key).unwrap_or(own).to_string())
            .collect()
    };
    all.as_array().unwrap().iter().map(members).collect()
}
