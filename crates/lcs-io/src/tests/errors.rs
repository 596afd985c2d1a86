//! What a program can learn from an error.

use std::error::Error as _;
use std::io;

use super::failure;
use crate::{ErrorKind, Input, Reader};

#[test]
fn an_error_has_its_kind_file_line_and_source() {
    let directory = tempfile::tempdir().unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let bytes = |content: &[u8]| Input::bytes("a", content);
    let cases = [
        (Input::file(directory.path().join("a")), ErrorKind::Missing, None, true),
        (Input::file(file.path().join("a")), ErrorKind::Unreadable, None, true),
        (bytes(b"\x1F\x8B\x08 cut"), ErrorKind::Corrupt, None, true),
        (bytes(b">a\nACGTACGTACGT\nAC1T"), ErrorKind::Malformed, Some(3), false),
        (bytes(b"It was a dark night."), ErrorKind::MixedKinds, None, false),
        (bytes(&b"ACGT".repeat(1 << 20)), ErrorKind::TooLarge, None, false),
    ];
    for (input, kind, line, has_source) in cases {
        let name = input.label(0);
        let inputs = [input, Input::bytes("b", ">b\nACGT")];
        let error = Reader::new().max_memory(200_000).read(&inputs).unwrap_err();
        assert_eq!((error.kind(), error.file(), error.line()), (kind, Some(&name[..]), line));
        assert_eq!(error.source().is_some(), has_source, "{error}");
        assert_eq!(
            error.source().and_then(|source| source.downcast_ref()).map(io::Error::kind)
                == Some(io::ErrorKind::NotFound),
            kind == ErrorKind::Missing
        );
        assert_eq!(
            error.needed_memory().is_some_and(|bytes| bytes >= 1 << 20),
            kind == ErrorKind::TooLarge
        );
    }
    assert_eq!(Reader::new().encoding("klingon").unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn inputs_beyond_the_memory_are_refused() {
    let reader = Reader::new().max_memory(1000);
    for content in [
        format!(">a\n{}", "ACGT".repeat(2000)),
        "The quick brown fox jumps. ".repeat(50),
        "ab".repeat(9000),
    ] {
        assert!(failure(&reader, &[content]).starts_with("a: too large: "));
    }
}
