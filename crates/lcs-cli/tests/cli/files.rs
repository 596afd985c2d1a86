//! Files that change, that are many, or that must not be overwritten.

use std::fs;
use std::io::Write;

use testkit::random_string;

use crate::compressed::compress;
use crate::{Files, Outcome};

#[test]
fn a_file_that_changes_while_another_is_awaited_is_an_error() {
    let fasta = [b">r\n", &random_string(1, b"ACGT", 100_000)[..]].concat();
    let text = random_string(1, b"abcdefghijklmnopqrstuvwxyz ", 100_000);
    let cases: [(&[u8], &[u8]); _] = [
        (&fasta, &fasta),
        (&compress("gzip", &fasta), &fasta),
        (&text, &text),
        (&fasta[..99], &fasta),
    ];
    for (content, piped) in cases {
        for change in
            ["truncate -s 50 a", "cp a new; mv new a", "echo A >> a", "rm a", "rm a; mkfifo a"]
        {
            let files = Files::new(&[content]);
            let mut child = files.command("a -").spawn().unwrap();
            // More than a pipe holds: once this is written, `a` has been opened.
            let mut stdin = child.stdin.take().unwrap();
            stdin.write_all(piped).unwrap();
            assert_eq!(files.shell(change).status, 0);
            drop(stdin);
            Outcome::from(child.wait_with_output().unwrap())
                .assert_error("a: the file changed while it was read");
        }
    }
}

#[test]
fn one_stream_cannot_be_two_inputs() {
    let files = Files::new(&["text"]);
    for script in [
        "echo text | lcs - /dev/stdin",
        "lcs /dev/fd/0 - < a",
        "lcs /dev/fd/5 /dev/fd/6 5< <(cat a) 6<&5",
    ] {
        files.shell(script).assert_error("only once");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn more_files_than_can_be_open_are_read_wherever_they_lie() {
    let directory = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    for number in 0..40 {
        fs::write(
            directory.path().join(number.to_string()),
            random_string(1, b"ACGT", 50_000 + number),
        )
        .unwrap();
    }
    let outcome = Files::new(&[""])
        .shell(&format!("ulimit -n 32; lcs -t 2 {}/*", directory.path().display()));
    assert!(outcome.text().starts_with("length 50000 "), "{outcome:?}");
}

#[test]
fn a_plot_replaces_only_a_plot_of_ours() {
    let files =
        Files::new(&[">a\nACGT", "ACGT", "<html><svg>ACGT</svg></html>", "<svg></svg>", ""]);
    assert_eq!(files.shell("lcs --plot ours a b && ln ours link && ln -s ours symbolic").status, 0);
    let read = |name: &str| fs::read(files.directory.path().join(name)).unwrap();
    for (script, name, reason) in [
        ("lcs --plot a b b", "a", "not a plot by lcs"),
        ("lcs --plot c a b", "c", "not a plot by lcs"),
        ("lcs --plot d a b", "d", "not a plot by lcs"),
        ("lcs --plot c ./c c", "c", "an input"),
        ("lcs --plot e e b", "e", "an input"),
        ("lcs --plot link ours c", "link", "an input"),
        ("lcs --plot ours - c < ours", "ours", "an input"),
        ("lcs --plot ours a b >> ours", "ours", "the standard output"),
    ] {
        let before = read(name);
        files
            .shell(script)
            .assert_error(&format!("--plot would overwrite {name}, which is {reason}"));
        assert_eq!(read(name), before);
    }
    // A write that fails half way leaves the old plot, and no other file.
    let (before, count) = (read("ours"), || fs::read_dir(&files.directory).unwrap().count());
    let files_before = count();
    files.shell("trap '' XFSZ; ulimit -f 1; lcs --plot ours b b").assert_error("cannot write ours");
    assert_eq!((read("ours"), count()), (before.clone(), files_before));

    assert_eq!(
        files.shell("lcs --plot symbolic b b && lcs --plot e a b && test -L symbolic").status,
        0
    );
    assert!(read("ours") != before && read("e") == before);
}
