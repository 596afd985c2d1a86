//! A copy appears whole or not at all, and never in the place of anything.

use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::{fs, thread};

use crate::compressed::compress;
use crate::{Files, Outcome, array, random_text};

impl Files {
    /// All that is below it, hidden or not.
    fn listing(&self) -> String {
        self.shell("find . -mindepth 1 | sort").text().to_owned()
    }
}

#[test]
fn what_cannot_be_copied_is_refused_before_any_work() {
    let files = Files::tree(&[
        ("in/a.txt", b"one two"),
        ("other/a.txt", b"one two"),
        ("full/.hidden", b""),
        ("a.fa", b">a\nGATTACA\n"),
        ("a.gb", b"LOCUS a 4 bp\nORIGIN\n 1 acgt\n//\n"),
        ("a.npy", &array("<i4", &[[1, 2], [3, 4]])),
        ("a.csv", b"t\ncaf\xE9\n"),
    ]);
    files.shell("ln -s in link; mkdir empty");
    let before = files.listing();
    for (arguments, message) in [
        ("--cut full in", "--cut: full is not empty"),
        ("--cut a.fa in", "a.fa is a file"),
        ("--cut in/new in", "lies within an input"),
        ("--cut link/new/deeper in", "lies within an input"),
        ("--drop new --keep new/kept in", "overlaps another copy"),
        ("--cut new in other", "in/a.txt and other/a.txt would both be written as a.txt"),
        ("--cut new in -", "-: only files can be copied"),
        ("--cut new -s abc", "only files can be copied"),
        ("--cut new a.fa", "use --drop"),
        ("--drop new a.gb", "convert it to FASTA"),
        ("--cut new a.npy", "rows of different lengths"),
        ("--cut new --field t --encoding latin1 a.csv", "iconv"),
        ("--drop new --paired a.fa", "--paired needs two files of reads, not 1"),
        ("--drop new --paired in", "--paired is for reads"),
        ("--cut new --share 0.5 in", "--share has no effect"),
        ("--drop new --share 70 in", "such as 0.7"),
        ("--drop new -n 3 in", "need letters to mark"),
    ] {
        files.feed(&format!("-r -l 3 {arguments}"), b"one").assert_error(message);
    }
    files.feed("--query a.fa --drop new a.fa", b"").assert_error("--query with -l or --whole");
    assert_eq!(files.listing(), before);
    files.copy("-r -l 3 --cut empty in");
    assert_eq!(files.read("empty/a.txt"), files.read("in/a.txt"));
}

/// Shards that are quick to read, and slow to pack again.
fn shards() -> Files {
    let block = random_text(1, b"abcdefghijklmnopqrstuvwxyz \n", 1 << 20);
    let shard = compress("xz", block.as_bytes()).repeat(3);
    Files::tree(&[
        ("in/0.txt", &shard),
        ("in/1.txt", &shard),
        ("in/2.txt", &shard),
        ("q", b"0123456789"),
        ("tmp/.keep", b""),
    ])
}

const DROP: &str = "-t 1 --as lines -l 10 --query q --drop out --keep kept in";

/// Starts a run, and returns once that has begun to write.
fn writing(files: &Files) -> Child {
    let mut child =
        files.command(DROP).env("TMPDIR", files.directory.path().join("tmp")).spawn().unwrap();
    let has_begun = || {
        fs::read_dir(&files.directory)
            .unwrap()
            .any(|it| it.unwrap().path().join("0.txt").metadata().is_ok_and(|it| it.len() == 0))
    };
    while !has_begun() {
        assert!(child.try_wait().unwrap().is_none());
        thread::yield_now();
    }
    child
}

#[test]
fn a_run_that_ends_early_leaves_nothing() {
    let files = shards();
    let (before, original) = (files.listing(), files.read("in/2.txt").unwrap());
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let child = writing(&files);
        files.shell(&format!("kill -{name} {}", child.id()));
        assert_eq!(child.wait_with_output().unwrap().status.signal(), Some(number));
        assert_eq!(files.listing(), before, "{name}");
    }

    // The system refuses to let a file grow, as on a full disk.
    files
        .shell(&format!("ulimit -f 100; lcs {DROP}"))
        .assert_error("cannot write out/0.txt: File too large");
    assert_eq!(files.listing(), before);

    let (child, last) = (writing(&files), files.directory.path().join("in/2.txt"));
    fs::write(&last, &original[..original.len() - 9]).unwrap();
    Outcome::from(child.wait_with_output().unwrap()).assert_error("in/2.txt: the file changed");
    assert_eq!(files.listing(), before);

    files.feed(DROP, b"").assert_error("in/2.txt: the xz data is truncated");
    assert_eq!(files.listing(), before);
}
