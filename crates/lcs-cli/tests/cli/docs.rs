//! The commands in the docs, run as they are written.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Makes `lcs`, and `cargo run ... -- ARGUMENTS`, run the binary under test.
const PRELUDE: &str = r#"set -eo pipefail
lcs() { "$LCS" "$@"; }
cargo() { while [ "$1" != -- ]; do shift; done; shift; lcs "$@"; }
"#;

/// Each `$` line of each console block, with the lines that follow it.
fn examples(page: &str) -> Vec<(&str, String)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let mut examples: Vec<(&str, String)> = Vec::new();
    for line in blocks.flat_map(str::lines) {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => examples.push((command, String::new())),
            (None, example) => example.unwrap().1 += &format!("{line}\n"),
        }
    }
    examples
}

#[test]
fn every_example_prints_what_the_page_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for page in ["README.md", "docs/command.md", "docs/recipes.md"] {
        let directory = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(root.join("samples"), directory.path().join("samples")).unwrap();
        let text = fs::read_to_string(root.join(page)).unwrap();
        assert!(!examples(&text).is_empty());
        for (command, expected) in examples(&text) {
            let mut bash = Command::new("bash");
            bash.current_dir(&directory)
                .env("LCS", env!("CARGO_BIN_EXE_lcs"))
                .env("NO_COLOR", "1")
                .env_remove("COLUMNS");
            let output = bash.arg("-c").arg(format!("{PRELUDE}{command}")).output().unwrap();
            assert!(
                output.status.success() && output.stderr.is_empty(),
                "{page}: {command}: {output:?}"
            );
            assert_eq!(
                String::from_utf8_lossy(&output.stdout).trim(),
                expected.trim(),
                "{page}: {command}"
            );
        }
    }
}

#[test]
fn the_reference_has_every_flag() {
    let reference = include_str!("../../../../docs/command.md");
    let help = crate::lcs("--help");
    let flags = help
        .text()
        .split([' ', '\n', ','])
        .filter(|word| word.starts_with("--") && *word != "--version");
    flags.for_each(|flag| assert!(reference.contains(flag), "{flag}"));
}

#[test]
fn flags_combine_as_the_grid_says() {
    let reference = include_str!("../../../../docs/command.md");
    let lines = reference.lines().skip_while(|line| !line.starts_with("| Question |"));
    let cells = |line: &'static str| {
        Vec::from_iter(line.split('|').skip(1).map(|cell| cell.trim_matches([' ', '`'])))
    };
    let rows = Vec::from_iter(lines.take_while(|line| !line.is_empty()).map(cells));
    assert!(rows.len() > 10);
    for row in &rows[2..] {
        let question = row[0].replace("the longest match", "");
        for (flag, &cell) in rows[0].iter().zip(row).skip(1).filter(|(flag, _)| !flag.is_empty()) {
            let works = |more: &str| {
                let files = crate::Files::new(&[">a\nACGTTGCA\n", ">b\nTTGCAACG\n"]);
                files
                    .command(&format!("{more} {flag} {question} a b"))
                    .output()
                    .unwrap()
                    .status
                    .code()
                    != Some(2)
            };
            let may_add_length = !flag.starts_with("-l") && !question.contains("-l");
            let found = if works("") {
                "yes"
            } else if may_add_length && works("-l 4") {
                "-l"
            } else {
                ""
            };
            assert_eq!(found, cell, "{flag} {question}");
        }
    }
}
