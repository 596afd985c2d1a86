//! The `lcs` command, run as users run it.

mod advice;
mod compressed;
#[cfg(unix)]
mod copies;
#[cfg(unix)]
mod directories;
#[cfg(unix)]
mod docs;
#[cfg(unix)]
mod documents;
mod errors;
#[cfg(unix)]
mod files;
mod formats;
mod inputs;
#[cfg(unix)]
mod masks;
#[cfg(target_os = "linux")]
mod memory;
mod pages;
mod pairs;
#[cfg(unix)]
mod places;
#[cfg(unix)]
mod queries;
mod questions;
mod records;
#[cfg(unix)]
mod refusals;
mod repeats;
#[cfg(unix)]
mod safety;
#[cfg(unix)]
mod sequences;
mod strategies;

use std::io::Write;
use std::process::{Command, Output, Stdio};
use std::{fmt, fs};

use serde_json::Value;
use tempfile::TempDir;

/// A directory with files named `a`, `b` and so on.
struct Files {
    directory: TempDir,
    names: Vec<String>,
}

struct Outcome {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Files {
    fn new<C: AsRef<[u8]>>(contents: &[C]) -> Self {
        let directory = TempDir::new().unwrap();
        let names: Vec<String> = ('a'..='z')
            .map(String::from)
            .chain((26..).map(|number: usize| number.to_string()))
            .take(contents.len())
            .collect();
        names
            .iter()
            .zip(contents)
            .for_each(|(name, content)| fs::write(directory.path().join(name), content).unwrap());
        Self { directory, names }
    }

    /// Files with these paths.
    #[cfg(unix)]
    fn tree(files: &[(&str, &[u8])]) -> Self {
        let root = Self::new::<&str>(&[]);
        for (path, content) in files {
            let path = root.directory.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        root
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcs"));
        command
            .current_dir(&self.directory)
            .env_remove("COLUMNS")
            .args(arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs `lcs` with exactly these arguments and this standard input.
    fn feed(&self, arguments: &str, stdin: &[u8]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(stdin);
        child.wait_with_output().unwrap().into()
    }

    /// Runs a script in which `lcs` is the command under test.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Outcome {
        let mut bash = Command::new("bash");
        bash.current_dir(&self.directory).env("LCS", env!("CARGO_BIN_EXE_lcs")).arg("-c");
        bash.arg(format!("lcs() {{ \"$LCS\" \"$@\"; }}; {script}")).output().unwrap().into()
    }

    /// Runs `lcs` with these flags on all the files.
    fn run(&self, flags: &str) -> Outcome {
        self.feed(&format!("{flags} {}", self.names.join(" ")), b"")
    }

    fn json(&self, flags: &str) -> Value {
        self.run(&format!("-f json {flags}")).json()
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "status {}: {}{}", self.status, self.stderr, self.stdout.escape_ascii())
    }
}

impl From<Output> for Outcome {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let stderr = String::from_utf8(stderr).unwrap();
        Self {
            status: status.code().unwrap_or_else(|| panic!("{status}: {stderr}")),
            stdout,
            stderr,
        }
    }
}

impl Outcome {
    fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"))
    }

    /// The length of the match of each query.
    #[cfg(unix)]
    fn lengths(&self) -> Vec<u64> {
        let records = self.json()["records"].take();
        records.as_array().unwrap().iter().map(|it| it["length"].as_u64().unwrap()).collect()
    }

    /// Asserts that it has one note, which holds `message`.
    #[track_caller]
    fn assert_note(&self, message: &str) {
        let is_alone = self.status < 2 && self.stderr.lines().count() == 1;
        assert!(is_alone && self.stderr.contains(message), "{}", self.stderr);
    }

    /// Asserts that it failed with one line that holds `message`, and printed no result.
    #[track_caller]
    fn assert_error(&self, message: &str) {
        assert!(
            self.status == 2 && self.stdout.is_empty() && self.stderr.lines().count() == 1,
            "{self:?}"
        );
        assert!(self.stderr.starts_with("lcs: ") && self.stderr.contains(message), "{self:?}");
    }
}

/// Random text over the ASCII `letters`.
#[cfg(unix)]
fn random_text(seed: u64, letters: &[u8], len: usize) -> String {
    String::from_utf8(testkit::random_string(seed, letters, len)).unwrap()
}

/// A NumPy file of four-byte values, such as `<i4`.
#[cfg(unix)]
fn array<const N: usize>(description: &str, rows: &[[i32; N]]) -> Vec<u8> {
    let shape = format!("({}, {N})", rows.len());
    let header = format!("{{'descr': '{description}', 'fortran_order': False, 'shape': {shape}}}");
    let values = Vec::from_iter(rows.as_flattened().iter().flat_map(|value| value.to_le_bytes()));
    [&b"\x93NUMPY\x01\0"[..], &[header.len() as u8, 0], header.as_bytes(), &values].concat()
}

/// Runs `lcs` with no files.
fn lcs(arguments: &str) -> Outcome {
    Files::new::<&str>(&[]).feed(arguments, b"")
}
