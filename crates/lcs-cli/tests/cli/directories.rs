//! Directories as inputs.

use serde_json::Value;

use crate::compressed::compress;
use crate::{Files, Outcome, random_text};

const PICTURE: &[u8] = b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR the quick brown fox jumps over";

/// The kind, the length, and the file of each occurrence.
fn summary(outcome: &Outcome) -> String {
    let json = outcome.json();
    let files =
        json["matches"][0]["occurrences"].as_array().into_iter().flatten().map(|at| &at["file"]);
    let parts = [&json["kind"], &json["length"]].into_iter().chain(files);
    Vec::from_iter(parts.map(Value::to_string)).join(" ").replace('"', "")
}

#[test]
fn no_match_crosses_a_file_and_each_names_its_own() {
    let root = Files::tree(&[
        ("old/1.txt", b"so: the quick brown "),
        ("old/sub/2.txt", b"fox jumps over it"),
        ("old/z.txt", b"so: the quick brown "),
        ("old/.git/copy", b"a the quick brown fox jumps over"),
        ("new/1.txt.gz", &compress("gzip", b"a the quick brown fox jumps over")),
    ]);
    let outcome = root.shell("lcs -f json --plot plot.svg old new");
    assert_eq!(
        (&summary(&outcome)[..], &outcome.stderr[..]),
        ("text 17 old/1.txt new/1.txt.gz", "")
    );
    assert!(root.shell("cat plot.svg").text().contains("old: 3 records"));
    assert_eq!(
        summary(&root.shell("lcs -f json --as words old/sub new")),
        "words 3 old/sub/2.txt new/1.txt.gz"
    );
    assert_eq!(summary(&root.shell("lcs -f json -q 2 old")), "text 20 old/1.txt old/z.txt");
    assert_eq!(
        summary(&root.shell("lcs -f json old/.git new")),
        "text 32 old/.git/copy new/1.txt.gz"
    );
    root.shell("lcs new").assert_error("new has fewer than two files");
}

#[test]
fn a_single_directory_compares_files_and_not_records() {
    let root = Files::tree(&[
        ("d/a.fa", b">1\nAAAA\n>2\nGATTACA\n"),
        ("d/b.gfa", b"S\t1\tCCCC\nS\t2\tATTAC\n"),
        ("d/README", b"Two genomes."),
    ]);
    let outcome = root.shell("lcs -f json d");
    assert_eq!(summary(&outcome), "dna 5 d/a.fa d/b.gfa");
    assert_eq!(outcome.stderr, "lcs: skipped 1 file that is not DNA: d/README\n");
    assert_eq!(summary(&root.shell("lcs -f json --each-record d")), "dna 0");
}

#[test]
fn files_of_another_kind_are_skipped_and_counted() {
    let late_latin1 = [&b"the quick brown fox jumps. ".repeat(2000)[..], b"caf\xE9"].concat();
    let root = Files::tree(&[
        ("a/1.c", b"the quick brown cat"),
        ("a/2.c", b"int quick;"),
        ("a/late.txt", &late_latin1),
        ("a/logo.png", PICTURE),
        ("b.txt", b"the quick brown fox jumps over"),
        ("pictures/1.png", PICTURE),
    ]);
    let outcome = root.shell("lcs -f json a - < b.txt");
    assert_eq!(summary(&outcome), "text 25 a/late.txt -");
    assert!(outcome.stderr.starts_with("lcs: skipped 1 file that is not text: a/logo.png\n"));
    assert_eq!(summary(&root.shell("lcs -f json a")), "text 6 a/1.c a/2.c a/late.txt");
    assert_eq!(summary(&root.shell("lcs -f json --as bytes a b.txt")), "bytes 30 a/logo.png b.txt");
    assert_eq!(
        summary(&root.shell("lcs -f json a pictures")),
        "bytes 47 a/logo.png pictures/1.png"
    );
}

#[test]
fn sequences_are_the_kind_whatever_indexes_lie_beside_them() {
    let [gene, flank] = [(1, 150), (2, 400)].map(|(seed, len)| random_text(seed, b"ACGT", len));
    let wrap = |bases: String| Vec::from_iter(bases.as_bytes().chunks(60)).join(&b'\n');
    let [first, second] =
        [format!("{flank}N{gene}"), gene].map(|it| [b">c\n".to_vec(), wrap(it)].concat());
    let root = Files::tree(&[
        ("x/genome.fa", &first),
        ("x/genome.fa.fai", b"c\t551\t3\t60\t61\n"),
        ("x/genome.fa.amb", b"551 1 0\n"),
        ("x/genome.fa.bwt", &[0; 9000]),
        ("x/genome.fa.sa", &[0; 9000]),
        ("y/README.md", b"An assembly."),
        ("y/md5sum.txt", b"0123 contigs.fa"),
        ("y/contigs.fa", &second),
        ("y/contigs.fa.bwt", &[0; 9000]),
    ]);
    let outcome = root.shell("lcs -f json x y");
    assert_eq!(summary(&outcome), "dna 150 x/genome.fa y/contigs.fa");
    outcome.assert_note("skipped 7 files that are not DNA");
}

#[test]
fn data_that_text_outweighs_gets_a_note() {
    let manual = "How to read the files of this set. ".repeat(9);
    let data: [(&str, &[u8], &str); _] = [
        ("d/a.fa", b">a\nGATTACA\n", "add --as dna"),
        ("d/a.json", b"{\n\"text\": \"caf\\u00e9\"\n}", "name a field with --field"),
    ];
    for (name, content, note) in data {
        let root =
            Files::tree(&[("d/1.md", manual.as_bytes()), ("d/2.md", b"MIT"), (name, content)]);
        root.shell("lcs -r d").assert_note(note);
    }
    let features = format!("##gff-version 3\n{}", "a\t.\tgene\t1\t7\t.\t+\t.\tID=g\n".repeat(9));
    let root = Files::tree(&[("d/a.fa", data[0].1), ("d/a.gff", features.as_bytes())]);
    assert_eq!(summary(&root.shell("lcs -f json d d")), "dna 7 d/a.fa d/a.fa");
}

#[test]
fn a_file_that_is_reached_twice_does_not_repeat_itself() {
    let only = b"this is the only copy of these words";
    let root = Files::tree(&[("notes/old/only.txt", only), ("copy.txt", only)]);
    for (setup, inputs) in [
        ("true", "notes notes/old"),
        ("true", "notes/old/only.txt ./notes/old/only.txt"),
        ("ln -s old/only.txt notes/latest", "notes"),
        ("ln -f notes/old/only.txt notes/latest", "notes"),
    ] {
        let outcome = root.shell(&format!("{setup}; lcs -r -l 20 --spans {inputs}"));
        assert_eq!(outcome.status, 1, "{inputs}");
        outcome.assert_note("skipped 1 file that has been reached before");
    }
    assert_eq!(root.shell("lcs -f json -r -l 20 --spans notes copy.txt").json()["covered"], 36);
    assert_eq!(root.shell("lcs -f json notes notes/old").json()["length"], 36);
}

#[test]
fn a_link_to_a_directory_elsewhere_is_followed() {
    let root = Files::tree(&[("d/a", b"one"), ("disk/b", b"two three"), ("q", b"three")]);
    assert_eq!(summary(&root.shell("ln -s ../disk d/more; lcs -f json d q")), "text 5 d/more/b q");
}

#[test]
fn links_pipes_and_empty_directories_get_a_line() {
    for (entry, note) in [
        ("mkfifo d/x", "skipped d/x, a named pipe"),
        ("ln -s .. d/x", "skipped d/x, a link to a directory"),
        ("ln -s nowhere d/x", "skipped d/x, a link to nothing"),
        (
            "ln -s x d/y; ln -s y d/x",
            "skipped 2 entries that are not files; the first is d/x, a link that is broken or part of a loop",
        ),
    ] {
        let root = Files::tree(&[("one", b"hello")]);
        let outcome =
            root.shell(&format!("mkdir d; ln -s ../one d/link; {entry}; lcs -f json d one"));
        assert_eq!(
            (&summary(&outcome)[..], outcome.stderr),
            ("text 5 d/link one", format!("lcs: {note}\n"))
        );
    }
    let outcome = Files::tree(&[("one", b"hello")]).shell("mkdir d; lcs d one");
    assert_eq!((outcome.status, &outcome.stderr[..]), (1, "lcs: d has no files\n"));
}

#[test]
fn a_file_that_cannot_be_read_is_an_error() {
    let root = Files::tree(&[("d/a", b"hello"), ("d/cut.gz", &compress("gzip", b"hello")[..15])]);
    root.shell("lcs d d/a").assert_error("d/cut.gz: the gzip data is truncated");
    // Permissions do not bind the superuser, but no one can read the start of this.
    #[cfg(target_os = "linux")]
    root.shell("rm d/cut.gz; ln -s /proc/self/mem d/mem; lcs d d/a").assert_error("d/mem: ");
}

#[test]
fn many_files_need_few_descriptors() {
    let names = Vec::from_iter((0..3000).map(|number| format!("d/{}/{number}", number % 7)));
    let root = Files::tree(&Vec::from_iter(names.iter().map(|name| (&name[..], name.as_bytes()))));
    assert_eq!(
        summary(&root.shell("ulimit -n 16; echo d/3/2999 | lcs -t 4 -f json d -")),
        "text 8 d/3/2999 -"
    );
}

#[test]
fn file_names_stay_text() {
    let root = Files::tree(&[("=d/\x1B[31m\t<b>", b"hello"), ("=d/z", b"jello"), ("e", b"hello")]);
    for format in ["human", "json", "tsv", "bed", "paf"] {
        let outcome =
            root.shell(&format!("lcs -f {format} --plot plot.svg =d e; cat plot.svg >&2"));
        assert!(
            !outcome.text().contains(['\x1B']) && !outcome.text().contains("\t<b>"),
            "{outcome:?}"
        );
        assert!(outcome.stderr.contains("&lt;b&gt;") && !outcome.stderr.contains("<b>"));
    }
    assert!(root.shell("lcs -f tsv =d e").text().contains("\t'=d/"));
}

#[test]
fn globs_and_gitignore_choose_files() {
    let root = Files::tree(&[
        ("app/.gitignore", b"node_modules/\n"),
        ("app/main.js", b"one red fox"),
        ("app/notes.md", b"two red hens"),
        ("app/lib/util.js", b"six red fox"),
        ("app/node_modules/x/index.js", b"two red hens"),
    ]);
    for (flags, repeat) in [
        ("", "two red hens"),
        ("--gitignore", " red fox"),
        ("-g !node_modules", " red fox"),
        ("-g *.js", " red fox"),
        ("-g *.js --glob *.md -g !app/{lib,node_modules}/**", " red "),
    ] {
        assert_eq!(root.feed(&format!("-r -f raw {flags} app"), b"").text(), repeat, "{flags}");
    }
    root.feed("-r -g *.py app", b"").assert_error("app: all that it has is hidden or excluded");
    root.feed("-r -g [ app", b"").assert_error("--glob: ");
    root.feed("-r --gitignore app/main.js", b"").assert_error("no input is a directory");
}
