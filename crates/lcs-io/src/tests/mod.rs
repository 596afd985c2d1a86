//! Reading against plain models. Pieces are made tiny, so that their borders fall everywhere.

mod annotated;
mod batches;
mod detection;
mod errors;
mod json_lines;
mod sequences;
mod text;
mod tokens;
mod words;

use proptest::prelude::*;
use proptest::sample::select;

use crate::{Corpus, Input, Reader};

fn inputs<C: AsRef<[u8]>>(contents: &[C]) -> Vec<Input> {
    contents.iter().zip('a'..).map(|(content, name)| Input::bytes(name, content.as_ref())).collect()
}

/// The name and the letters of each record of a string.
fn records(corpus: &Corpus, string: usize) -> Vec<(Option<String>, String)> {
    corpus
        .records(string)
        .map(|record| (record.name().map(str::to_owned), record.spell(0..record.len())))
        .collect()
}

fn failure<C: AsRef<[u8]>>(reader: &Reader, contents: &[C]) -> String {
    reader.read(&inputs(contents)).unwrap_err().to_string()
}

fn line_ends() -> impl Strategy<Value = &'static str> {
    select(&["\n", "\r\n", "\r"][..])
}

/// `text` in UTF-8, in that with a mark, in UTF-16 or in UTF-32.
fn encoded(text: &str, encoding: usize) -> Vec<u8> {
    let marked = format!("\u{FEFF}{text}");
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => marked.chars().flat_map(|character| u32::from(character).to_be_bytes()).collect(),
    }
}
