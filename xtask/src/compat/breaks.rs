//! Every intended break of the release. Each has a section of `CHANGELOG.md`, with its upgrade step.

use anyhow::{Context, Result, ensure};
use xshell::Shell;

use super::outputs::{self, Commands};

struct Break {
    /// That of its section.
    heading: &'static str,
    /// Files, and arguments that show it on them.
    files: &'static [(&'static str, &'static [u8])],
    arguments: &'static str,
    /// The arguments that now give the old answer, unless that was simply wrong.
    upgraded: Option<&'static str>,
}

const BREAKS: &[Break] = &[
    Break {
        heading: "With `-q`, a list is of distinct substrings",
        files: &[("a", b"one, one"), ("b", b"one")],
        arguments: "-q 2 -l 3 a b",
        upgraded: Some("-l 3 a b"),
    },
    Break {
        heading: "Formats that are not read are refused",
        files: &[("a", b"%PDF-1.7 \0\xFF one"), ("b", b"%PDF-1.7 \0\xFF two")],
        arguments: "a b",
        upgraded: Some("--as bytes a b"),
    },
    Break {
        heading: "JSON Lines needs `--field`",
        files: &[("a", b"{\"t\": \"one\"}\n{\"t\": \"two\"}\n"), ("b", b"one two")],
        arguments: "a b",
        upgraded: Some("--as text a b"),
    },
    Break {
        heading: "An input that gives no letter is refused",
        files: &[("a", b">empty\n"), ("b", b">full\nACGT\n")],
        arguments: "a b",
        upgraded: None,
    },
    Break {
        heading: "A stray byte is a letter of text",
        files: &[("a", b"un caf\xE9 noir"), ("b", b"le caf\xE9 vert")],
        arguments: "a b",
        upgraded: Some("--as bytes a b"),
    },
    Break {
        heading: "Every named field is read",
        files: &[("a", b"{\"x\": \"on\", \"y\": \"one two\"}\n"), ("b", b"one two")],
        arguments: "--field x --field y a b",
        upgraded: Some("--field x a b"),
    },
    Break {
        heading: "Under `--field`, JSON is never plain text",
        files: &[("a", b"{\"x\": \"one\"}\n"), ("b", b"[\n{\"x\": \"on\", \"y\": \"one\"}\n]")],
        arguments: "--field x a b",
        upgraded: None,
    },
    Break {
        heading: "Short lines of bare sequences are records",
        files: &[("a", b"GATTACA\nGGCCTTA\n"), ("b", b">b\nACAGGCC\n")],
        arguments: "a b",
        upgraded: None,
    },
    Break {
        heading: "Words ignore what is invisible, and join at a hyphen",
        files: &[("a", b"an exam-\nple"), ("b", b"an example")],
        arguments: "--as words a b",
        upgraded: None,
    },
    Break {
        heading: "A directory's kind goes by its data",
        files: &[("d/1", b">a\nACGTACGTACGTAC\n"), ("d/2", b"notes."), ("d/3", b"notes, too")],
        arguments: "d d",
        upgraded: Some("--as text d d"),
    },
    Break {
        heading: "A file that is reached twice is read once",
        files: &[("a", b"one two")],
        arguments: "-r a a",
        upgraded: None,
    },
    Break {
        heading: "Padding makes no records",
        files: &[("a", b"\x93NUMPY\x01\0\x39\0{'descr': '|u1', 'fortran_order': False, 'shape': (1, 3)}\x07\0\0")],
        arguments: "--separator 0 --query a a",
        upgraded: None,
    },
    Break {
        heading: "A region of a GenBank record has a name of its own",
        files: &[("a", b"LOCUS  X 4 bp\nACCESSION   X REGION: 5..8\nORIGIN\n 1 acgt\n//\n")],
        arguments: "a a",
        upgraded: None,
    },
    Break {
        heading: "The fewest mismatches win a tie",
        files: &[("a", b"gray"), ("b", b"grey gray")],
        arguments: "-k 1 a b",
        upgraded: None,
    },
];

/// That last break is the only one that the seeded inputs may show.
pub(super) fn may_move_ties(question: &str) -> bool {
    question.contains("-k")
}

/// Each break must be in the changelog, must still be one, and must have an upgrade that works.
pub(super) fn check(sh: &Shell, commands: &Commands) -> Result<()> {
    let changelog = sh.read_file("CHANGELOG.md")?;
    for Break { heading, files, arguments, upgraded } in BREAKS {
        ensure!(changelog.contains(&format!("### {heading}\n")), "the changelog lacks: {heading}");
        let directory = sh.create_temp_dir()?;
        for (name, content) in *files {
            sh.write_file(directory.path().join(name), content)?;
        }
        let compare = |today: &str| {
            let arguments = [arguments, today].map(|arguments| format!("-f json {arguments}"));
            let [old, new] = commands.run(directory.path(), [&arguments[0], &arguments[1]])?;
            ensure!(old.status.code() != Some(2), "the release refuses the example of: {heading}");
            Ok(outputs::compare("json", false, &old, &new))
        };
        ensure!(compare(arguments)?.is_err(), "this is no break: {heading}");
        if let Some(upgraded) = upgraded {
            compare(upgraded)?.with_context(|| format!("the upgrade fails: {heading}"))?;
        }
    }
    println!("The {} intended breaks are as the changelog says.", BREAKS.len());
    Ok(())
}
