//! Reading against plain models. Pieces are made tiny, so that their borders fall everywhere.

mod annotated;
mod batches;
mod detection;
mod errors;
mod json;
mod parquet;
mod sequences;
mod strings;
mod tables;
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

/// `text` in the encoding of this label, with no byte-order mark of its own.
fn encode(text: &str, label: &str) -> Vec<u8> {
    match label {
        "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "utf-32le" => text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        "utf-32be" => text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        _ => {
            encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into_owned()
        }
    }
}

/// `text` in one of four ways that need no label: UTF-8, and that, UTF-16 or UTF-32 with a mark.
fn encoded(text: &str, way: usize) -> Vec<u8> {
    match way {
        0 => text.into(),
        _ => encode(&format!("\u{FEFF}{text}"), ["utf-8", "utf-16le", "utf-32be"][way - 1]),
    }
}
