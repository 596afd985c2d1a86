//! Reading against plain models. Pieces are made tiny, so that their borders fall everywhere.

mod detection;
mod errors;
mod sequences;
mod text;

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
