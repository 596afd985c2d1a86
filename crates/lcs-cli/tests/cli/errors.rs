//! One clear line and status 2.

use crate::{Files, lcs};

#[test]
fn unreadable_and_broken_files_are_named() {
    let files = Files::new(&[">a\nACGTACGTACGT\nAC1T\n", "ACGT"]);
    files.feed("missing b", b"").assert_error("missing: No such file");
    files.run("").assert_error("a: line 3: '1' is not a base");
    files.feed("- -", b"").assert_error("only once");
    files.feed("b", b"").assert_error("b is a single record");
    Files::new(&[""]).run("").assert_error("a is empty");
    Files::new(&[">a\nACGTACGT—ACGTACGT\n", "ACGT"])
        .run("")
        .assert_error("line 2: '—' is not a base");
    files.feed("b \u{1b}[31m", b"").assert_error("\\u{1b}[31m: No such file");
}

#[test]
fn no_flag_is_silently_ignored() {
    lcs("-s -i --as bytes a b").assert_error("--ignore-case applies to text");
    lcs("-s --encoding latin1 --as u16 aa bb").assert_error("--encoding applies to text");
    lcs("-s --encoding nonsense a b").assert_error("unknown encoding 'nonsense'");
}

#[test]
fn usage_errors_have_status_2() {
    for arguments in ["", "-t 0 a b", "--as nonsense a b", "--nonsense a b"] {
        let outcome = lcs(arguments);
        assert!(
            outcome.status == 2 && outcome.stdout.is_empty() && !outcome.stderr.is_empty(),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let content = testkit::random_string(1, b"xyz", 1 << 20);
    let files = Files::new(&[&content]);
    let mut child = files.command("-f raw a a").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn no_file_takes_the_place_of_a_closed_stream() {
    // The pipe opens once `lcs` is running, and holds it there until its streams have been looked at.
    let script = "mkfifo pipe; \"$LCS\" pipe a <&- >&- 2>&- & exec 3>pipe
        readlink /proc/$!/fd/{0,1,2}; echo text >&3; exec 3>&-; wait $!";
    let outcome = Files::new(&["text"]).shell(script);
    assert_eq!((outcome.status, outcome.text()), (0, &*"/dev/null\n".repeat(3)));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let files = Files::new(&["text"]);
    let output =
        files.command("a a").stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stderr.starts_with(b"lcs: cannot write the output"));
}
