//! From the command line to the options of the libraries.

use lcs_core::Search;
use lcs_io::{Corpus, Input, Reader};

use crate::Failure;
use crate::args::{Args, Kind, Strategy};

pub(crate) fn inputs(args: &Args) -> Vec<Input> {
    let inputs = args.inputs.iter().map(|argument| match argument {
        _ if args.strings => Input::literal(argument.as_encoded_bytes()),
        _ if argument == "-" => Input::stdin(),
        path => Input::file(path),
    });
    inputs.collect()
}

pub(crate) fn reader(args: &Args) -> Result<Reader, Failure> {
    let mut reader = Reader::new()
        .each_record(args.each_record || args.inputs.len() == 1)
        .ignore_case(args.ignore_case)
        .decompress(!args.no_decompress);
    if let Some(label) = &args.encoding {
        reader = reader.encoding(label)?;
    }
    Ok(match args.kind {
        Kind::Auto => reader,
        Kind::Dna => reader.kind(lcs_io::Kind::Dna),
        Kind::Protein => reader.kind(lcs_io::Kind::Protein),
        Kind::Text => reader.kind(lcs_io::Kind::Text),
        Kind::Lines => reader.kind(lcs_io::Kind::Lines),
        Kind::Bytes => reader.kind(lcs_io::Kind::Bytes),
        Kind::U16 => reader.kind(lcs_io::Kind::U16),
        Kind::U32 => reader.kind(lcs_io::Kind::U32),
    })
}

pub(crate) fn search(args: &Args, corpus: &Corpus) -> Result<Search, Failure> {
    if corpus.text().layout().string_count() < 2 {
        let input = corpus.record(0, 0).file().unwrap_or("the string");
        let hint = if corpus.kind() == lcs_io::Kind::Text {
            ", or compare its lines with --as lines"
        } else {
            ""
        };
        return Err(format!("{input} is a single record, so there is nothing to compare it with; name a second input{hint}").into());
    }
    Ok(Search::new().strategy(match args.strategy {
        Strategy::Auto => lcs_core::Strategy::Auto,
        Strategy::Paper => lcs_core::Strategy::Paper,
        Strategy::SuffixArray => lcs_core::Strategy::SuffixArray,
    }))
}
