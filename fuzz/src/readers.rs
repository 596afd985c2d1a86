//! Feeds arbitrary pairs of files to the readers, and holds what they accept against plain models.
//! Run it with `cargo xtask fuzz`.
//!
//! Four bytes come before the content of the files:
//!
//! ```text
//! kind      the low four bits pick a kind, or none
//! options   bit 0 folds case, bit 1 unpacks, and bit 2 names the encoding that the top three pick
//! records   the low three bits pick lines, fields, a separator or none; the rest, the length of a batch
//! cut       the share of the content that is the first file, in 255ths
//! ```
#![no_main]

use lcs_io::{Corpus, Input, Kind, Reader};

const ENCODINGS: [&str; 8] =
    ["latin1", "shift_jis", "gb18030", "big5", "iso-2022-jp", "utf-16le", "utf-32be", "utf-8"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [kind, options, records, cut, content @ ..] = data else { return };
    let mut reader = Reader::new()
        .ignore_case(options & 1 != 0)
        .decompress(options & 2 != 0)
        .max_memory(64 << 20);
    if let Some(&kind) = Kind::ALL.get(usize::from(kind % 16)) {
        reader = reader.kind(kind);
    }
    reader = match records % 8 {
        1 => reader.lines(true),
        2 => reader.field("a").field("b"),
        3 => reader.separator(0),
        _ => reader,
    };
    let (has_encoding, has_own_records) = (options & 4 != 0, (1..=3).contains(&(records % 8)));
    if has_encoding {
        reader = reader.encoding(ENCODINGS[usize::from(options >> 5)]).expect("the label is known");
    }
    let files: [&[u8]; 2] = content.split_at(content.len() * usize::from(*cut) / 255).into();
    let inputs = |order: [usize; 2]| order.map(|file| Input::bytes(file.to_string(), files[file]));
    let mut streamed = Vec::new();
    let stream = reader.stream(&inputs([0, 1]), 1 + usize::from(records >> 3), |batch| {
        streamed.extend(spellings(&batch, 0));
        Ok::<_, lcs_io::Error>(())
    });
    match (reader.read(&inputs([0, 1])), reader.read(&inputs([1, 0]))) {
        (Ok(corpus), Ok(swapped)) => {
            assert_eq!(corpus.kind(), swapped.kind());
            stream.expect("what can be read whole can be streamed");
            assert_eq!(
                streamed,
                Vec::from_iter(spellings(&corpus, 0).chain(spellings(&corpus, 1)))
            );
            for (string, file) in files.into_iter().enumerate() {
                assert_eq!(letters(&corpus, string), letters(&swapped, 1 - string));
                let is_as_saved = options & 2 == 0
                    && !has_encoding
                    && !has_own_records
                    && str::from_utf8(file).is_ok()
                    && !file.starts_with(b"\xEF\xBB\xBF");
                check(&corpus, string, is_as_saved.then_some(file));
            }
        }
        (Err(_), Err(_)) => {}
        _ => panic!("the order of the inputs decides whether they are accepted"),
    }
});

/// Each letter of a string, in a form that does not depend on its batch.
fn spellings(corpus: &Corpus, string: usize) -> impl Iterator<Item = String> {
    let symbols = corpus.records(string).flat_map(|record| record.symbols(0..record.len()));
    symbols.map(|symbol| corpus.word(symbol).map_or(symbol.to_string(), str::to_owned))
}

fn letters(corpus: &Corpus, string: usize) -> Vec<String> {
    corpus.records(string).map(|record| record.spell(0..record.len())).collect()
}

/// `file` is given if it is plain UTF-8, which is what the models understand.
fn check(corpus: &Corpus, string: usize, file: Option<&[u8]>) {
    let mut places = corpus.places();
    let unified =
        |bytes: &[u8]| String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
    for record in corpus.records(string) {
        let half = record.len() / 2..record.len();
        if let (Some(place), Some(file)) = (places.of(record, half.clone()), file) {
            assert_eq!(
                unified(&file[place.bytes.start as usize..place.bytes.end as usize]),
                unified(record.spell(half).as_bytes())
            );
        }
    }
    let Some(file) = file else { return };
    let (text, read) = (unified(file), letters(corpus, string).concat());
    let lines =
        text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with([';', '#']));
    match corpus.kind() {
        Kind::Text => assert_eq!(read, text.trim_end_matches('\n')),
        Kind::Lines => assert_eq!(read, text.replace('\n', "")),
        Kind::Bytes => assert_eq!(corpus.record(string, 0).bytes(0..file.len()), file),
        Kind::Dna
            if text.starts_with('>')
                || text.bytes().all(|byte| b"ACGTNacgtn\n".contains(&byte)) =>
        {
            let bases = lines
                .filter(|line| !line.starts_with('>'))
                .flat_map(str::chars)
                .filter(|c| !c.is_whitespace());
            let base = |letter: char| match letter.to_ascii_uppercase() {
                'U' => 'T',
                base => Some(base).filter(|base| "ACGT".contains(*base)).unwrap_or('N'),
            };
            assert_eq!(read, bases.map(base).collect::<String>());
        }
        _ => {}
    }
}
