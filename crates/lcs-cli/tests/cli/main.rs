//! The `lcs` command, run as users run it.

mod compressed;
#[cfg(unix)]
mod docs;
mod errors;
mod formats;
mod inputs;
mod questions;
mod strategies;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A directory with files named `a`, `b` and so on.
struct Files {
    directory: TempDir,
    names: Vec<String>,
}

#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Files {
    fn new<C: AsRef<[u8]>>(contents: &[C]) -> Self {
        let directory = TempDir::new().unwrap();
        let names: Vec<String> = ('a'..).take(contents.len()).map(String::from).collect();
        names
            .iter()
            .zip(contents)
            .for_each(|(name, content)| fs::write(directory.path().join(name), content).unwrap());
        Self { directory, names }
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcs"));
        command.current_dir(&self.directory).args(arguments.split_whitespace());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs `lcs` with exactly these arguments and this standard input.
    fn feed(&self, arguments: &str, stdin: &[u8]) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        _ = child.stdin.take().unwrap().write_all(stdin);
        let output = child.wait_with_output().unwrap();
        Outcome {
            status: output.status.code().unwrap(),
            stdout: output.stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Runs `lcs` with these flags on all the files.
    fn run(&self, flags: &str) -> Outcome {
        self.feed(&format!("{flags} {}", self.names.join(" ")), b"")
    }

    fn json(&self, flags: &str) -> Value {
        let outcome = self.run(&format!("-f json {flags}"));
        serde_json::from_slice(&outcome.stdout).unwrap_or_else(|_| panic!("{outcome:?}"))
    }
}

impl Outcome {
    fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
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

/// Runs `lcs` with no files.
fn lcs(arguments: &str) -> Outcome {
    Files::new::<&str>(&[]).feed(arguments, b"")
}
