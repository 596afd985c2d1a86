//! Batches against reading whole.

use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use testkit::check;

use super::{encode, encoded, inputs};
use crate::{Corpus, Error, Input, Kind, Place, Reader, Streams};

/// All that can be learnt about a record, or a document.
#[derive(Debug, PartialEq)]
struct Known {
    identity: (usize, Option<String>, usize, Option<String>, Option<u64>),
    letters: Vec<Letter>,
}

#[derive(Debug, PartialEq)]
struct Letter {
    spelling: String,
    place: Option<Place>,
    field: Option<String>,
    characters: Option<Range<u64>>,
}

/// Adds the records of `corpus`, of which the first may go on with the last of `all`.
fn learn(all: &mut Vec<Known>, corpus: &Corpus) {
    let mut places = corpus.places();
    let (text, layout) = (corpus.text(), corpus.text().layout());
    for (record, span) in
        (0..layout.string_count()).flat_map(|string| corpus.records(string)).zip(layout.records())
    {
        let [file, name] = [record.file(), record.name()].map(|name| name.map(str::to_owned));
        let identity = (record.input(), file, record.number(), name, record.line());
        if all.last().is_none_or(|last| last.identity != identity) {
            all.push(Known { identity, letters: Vec::new() });
        }
        let letters = &mut all.last_mut().unwrap().letters;
        let document = record.in_document();
        assert_eq!(record.offset() + document.map_or(0, |it| it.letters_before), letters.len());
        let symbols = record.symbols(0..record.len()).zip(text.symbols(span.clone()));
        letters.extend(symbols.enumerate().map(|(at, (symbol, compared))| Letter {
            spelling: corpus.word(symbol).map_or(format!("{symbol} {compared}"), str::to_owned),
            place: places.of(record, at..at + 1),
            field: document.and_then(|it| it.field).map(str::to_owned),
            characters: places.characters(record, at..at + 1),
        }));
    }
}

/// Reads whole, and asserts that batches give the same.
#[track_caller]
pub(super) fn read_both_ways(reader: &Reader, inputs: &[Input], batch_len: usize) -> Corpus {
    let corpus = reader.read(inputs).unwrap();
    let (mut whole, mut streamed, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    learn(&mut whole, &corpus);
    let consume = |batch: Corpus| {
        assert_eq!((batch.kind(), batch.text().layout().string_count()), (corpus.kind(), 1));
        let can_be_cut = batch.records(0).filter(|record| record.in_document().is_none());
        let letters: usize = can_be_cut.map(|record| record.len()).sum();
        assert!(letters <= batch_len + 100, "{letters} letters in a batch of {batch_len}");
        learn(&mut streamed, &batch);
        notes.extend_from_slice(batch.notes());
        Ok::<_, Error>(())
    };
    reader.stream(inputs, batch_len, consume).unwrap();
    assert_eq!((&streamed, &notes[..]), (&whole, corpus.notes()));

    let mut streamed = Vec::new();
    let mut consume = |batch: Corpus| {
        assert!(batch.records(0).all(|record| record.offset() == 0));
        learn(&mut streamed, &batch);
        Ok::<_, Error>(())
    };
    let by_shards = |streams: &Streams<'_>| {
        streams
            .shards(0..inputs.len(), 50)
            .iter()
            .try_for_each(|shard| shard.stream_records(batch_len, &mut consume))
    };
    reader.with_streams(inputs, by_shards).unwrap();
    assert_eq!(streamed, whole);
    corpus
}

fn readers_of_text() -> impl Strategy<Value = Reader> {
    (select(&[Kind::Text, Kind::Words][..]), any::<[bool; 2]>())
        .prop_map(|(kind, [lines, fold])| Reader::new().kind(kind).lines(lines).ignore_case(fold))
}

#[test]
fn text_is_cut_between_characters_and_words() {
    let piece = "[abÉéK😀字=™\u{338}\u{301}½\u{FEFF}\u{200C}]{1,3}|[ \r\n.]|[-\u{AD}] ?\r?\n? ?";
    let text = vec(piece, 0..60).prop_map(|pieces| pieces.concat() + "z");
    check(
        1500,
        (vec((text, 1..4usize), 1..3), readers_of_text(), 1..150usize),
        |(files, reader, batch_len)| {
            let files =
                Vec::from_iter(files.iter().map(|(text, encoding)| encoded(text, *encoding)));
            read_both_ways(&reader, &inputs(&files), batch_len);
        },
    );
}

#[test]
fn legacy_text_is_cut_between_characters() {
    let labels = select(&["shift_jis", "gb18030", "euc-jp", "iso-2022-jp", "windows-1251"][..]);
    check(
        500,
        ("[aд表ソ \r\n]{0,80}", labels, readers_of_text(), 1..60usize),
        |(text, label, reader, batch_len)| {
            let file = encode(&format!("д {text}"), label);
            read_both_ways(&reader.encoding(label).unwrap(), &inputs(&[file]), batch_len);
        },
    );
}

#[test]
fn stray_bytes_are_the_same_in_batches() {
    let pieces =
        [&b"a"[..], b"b ", b"\r\n", b"-\n", "é".as_bytes(), b"\xC3", b"\xA9", b"\xF0\x9F", b"\xFF"];
    let pieces = vec(select(pieces.to_vec()), 0..50);
    check(1000, (pieces, readers_of_text(), 1..80usize), |(pieces, reader, batch_len)| {
        let file = [b"so ", &pieces.concat()[..]].concat();
        let corpus = read_both_ways(&reader, &inputs(&[&file]), batch_len);
        let strays: usize = file.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        let counted =
            corpus.notes().first().map(|note| note.split(' ').next().unwrap().parse().unwrap());
        assert_eq!(counted.unwrap_or(0), strays);
    });
}

#[test]
fn a_named_encoding_yields_only_to_what_is_mostly_utf8() {
    let reader = Reader::new().encoding("latin1").unwrap();
    let corpus = read_both_ways(&reader, &inputs(&[b"\xC3\xA9 caf\xE9"]), 4);
    assert_eq!(corpus.record(0, 0).spell(0..7), "Ã© café");
    let long = [&"é".repeat(50_000).into_bytes()[..], b"caf\xE9 au lait"].concat();
    let corpus = read_both_ways(&reader, &inputs(&[&long[..], &long[..100_003]]), 30_000);
    assert_eq!([0, 1].map(|string| corpus.record(string, 0).len()), [50_012, 50_003]);
}

#[test]
fn one_huge_record_is_streamed_in_little_memory() {
    let prose = "A word, and one more. ".repeat(150_000);
    let fasta = format!(">a\n{}", "GATTACA".repeat(1_000_000));
    for (kind, file, letters) in [
        (Kind::Text, prose.as_bytes(), prose.len()),
        (Kind::Words, prose.as_bytes(), 750_000),
        (Kind::Bytes, prose.as_bytes(), prose.len()),
        (Kind::U16, prose.as_bytes(), prose.len() / 2),
        (Kind::Dna, fasta.as_bytes(), 7_000_000),
    ] {
        let (reader, inputs, mut seen) =
            (Reader::new().kind(kind).max_memory(600_000), inputs(&[file]), 0);
        assert!(reader.read(&inputs).is_err());
        let count = |batch: Corpus| {
            seen += batch.record(0, 0).len();
            Ok::<_, Error>(())
        };
        reader.stream(&inputs, 50_000, count).unwrap();
        assert_eq!(seen, letters, "{kind}");
    }
}

#[test]
fn sizes_may_be_none_or_boundless() {
    for &kind in Kind::ALL {
        let reader = Reader::new().kind(kind).max_memory(usize::MAX).backgrounds(usize::MAX);
        assert!(reader.read(&[]).unwrap().text().is_empty());
        let files = inputs(&["ACGT", "GATTACA\n"]);
        let whole = reader.read(&files).unwrap();
        let letters = whole.record(0, 0).len() + whole.record(1, 0).len();
        for batch_len in [0, usize::MAX] {
            let mut seen = 0;
            let count = |batch: Corpus| {
                seen += batch.records(0).map(|record| record.len()).sum::<usize>();
                Ok::<_, Error>(())
            };
            reader.stream(&files, batch_len, count).unwrap();
            assert_eq!(seen, letters, "{kind}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_that_is_held_in_boundless_room_can_be_read_twice() {
    use std::io::Write;
    use std::os::fd::AsRawFd;

    let (pipe, mut inlet) = std::io::pipe().unwrap();
    std::thread::spawn(move || inlet.write_all(&[b'a'; 100_000]));
    let read_twice = |streams: &Streams<'_>| {
        let (shard, mut room, mut seen) = (streams.shards(0..1, usize::MAX)[0], usize::MAX, 0);
        assert_eq!(shard.hold_pipes(&mut room)?, None);
        for _ in 0..2 {
            shard.stream(30_000, |batch| {
                seen += batch.record(0, 0).len();
                Ok::<_, Error>(())
            })?;
        }
        Ok::<_, Error>((usize::MAX - room, seen))
    };
    let input = Input::file(format!("/dev/fd/{}", pipe.as_raw_fd()));
    assert_eq!(Reader::new().with_streams(&[input], read_twice).unwrap(), (100_000, 200_000));
}

#[test]
fn a_late_fault_has_its_line_and_a_consumer_can_stop() {
    let file = format!(">a\n{}AC!T\n", "ACGT\n".repeat(50_000));
    let error = Reader::new().stream(&inputs(&[&file]), 1000, |_| Ok::<_, Error>(())).unwrap_err();
    assert!(error.to_string().starts_with("a: line 50002: '!' is not a base"), "{error}");

    let mut batches = 0;
    let stop = |_| {
        batches += 1;
        Err(None::<Error>)
    };
    assert!(matches!(Reader::new().stream(&inputs(&[&file]), 1000, stop), Err(None)));
    assert_eq!(batches, 1);
}
