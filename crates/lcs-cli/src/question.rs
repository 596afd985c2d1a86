//! From the command line to the options of the libraries.

use std::fs::{File, canonicalize};
use std::io::{self, IsTerminal, Read};

use lcs_core::{Error, Search};
use lcs_io::{Corpus, Input, Reader};

use crate::args::{Args, Format, Kind, Strategy};
use crate::{Failure, memory};

pub(crate) fn inputs(args: &Args) -> Vec<Input> {
    let inputs = args.inputs.iter().map(|argument| match argument {
        _ if args.strings => Input::literal(argument.as_encoded_bytes()),
        _ if argument == "-" => Input::stdin(),
        path => Input::file(path),
    });
    inputs.collect()
}

pub(crate) fn reads_terminal(args: &Args) -> bool {
    !args.strings && args.inputs.iter().any(|argument| argument == "-") && io::stdin().is_terminal()
}

pub(crate) fn reader(args: &Args) -> Result<Reader, Failure> {
    let mut reader = Reader::new()
        .each_record(args.each_record || args.inputs.len() == 1)
        .ignore_case(args.ignore_case)
        .decompress(!args.no_decompress);
    if let Some(bytes) = memory::for_data(args)? {
        reader = reader.max_memory(bytes);
    }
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

/// The search, if its options go together.
pub(crate) fn search(args: &Args) -> Result<Search, Failure> {
    let strategy = match args.strategy {
        Strategy::Auto => lcs_core::Strategy::Auto,
        Strategy::Paper => lcs_core::Strategy::Paper,
        Strategy::SuffixArray => lcs_core::Strategy::SuffixArray,
    };
    let mut search = Search::new()
        .strategy(strategy)
        .mismatches(args.mismatches)
        .all(args.all)
        .both_strands(args.both_strands);
    if let Some(strings) = args.at_least {
        search = search.at_least(strings);
    }
    if let Some(letters) = args.min_length {
        search = search.min_length(letters as u64);
    }
    if let Some(count) = args.top {
        search = search.top(count);
    }
    if let Some(bytes) = memory::for_data(args)? {
        search = search.max_memory(bytes);
    } else if let Some(bytes) =
        memory::worth_guarding(args).then(lcs_io::available_memory).flatten()
    {
        search = search.max_memory(bytes).max_matches(usize::MAX);
    }
    search.validate().map_err(|error| explain(args, &error))?;
    Ok(search)
}

/// A plot may replace an earlier plot and nothing else, so that a forgotten name costs no data.
pub(crate) fn check_plot_path(args: &Args) -> Result<(), Failure> {
    let Some(path) = args.plot.as_ref().filter(|path| path.is_file()) else { return Ok(()) };
    let mut start = Vec::new();
    _ = File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start));
    let is_input = !args.strings
        && args.inputs.iter().any(|input| canonicalize(input).ok() == canonicalize(path).ok());
    if is_input || !start.is_empty() && !start.windows(4).any(|tag| tag == b"<svg") {
        return Err(format!(
            "--plot would overwrite {}, which is an input or no SVG file",
            path.display()
        )
        .into());
    }
    Ok(())
}

/// Checks what depends on the inputs, and that the library cannot put in the user's terms.
pub(crate) fn check(args: &Args, corpus: &Corpus) -> Result<(), Failure> {
    if corpus.text().layout().string_count() < 2 {
        let input = corpus.record(0, 0).file().unwrap_or("the string");
        let hint = if corpus.kind() == lcs_io::Kind::Text {
            ", or compare its lines with --as lines"
        } else {
            ""
        };
        return Err(format!("{input} is a single record, so there is nothing to compare it with; name a second input{hint}").into());
    }
    let strings = corpus.text().layout().string_count();
    for (option, is_set) in
        [("-f paf", args.format == Format::Paf), ("--plot", args.plot.is_some())]
    {
        if is_set && strings != 2 {
            return Err(format!("{option} needs exactly 2 strings, but there are {strings}").into());
        }
    }
    if args.both_strands && corpus.kind() != lcs_io::Kind::Dna {
        return Err(format!(
            "-b needs DNA, but the inputs are read as {}; if they are DNA, add --as dna",
            corpus.kind()
        )
        .into());
    }
    Ok(())
}

/// The library's message, with the flags that it is about.
pub(crate) fn explain(args: &Args, error: &Error) -> Failure {
    let flags = [
        (args.at_least.is_some(), "-q"),
        (args.mismatches > 0, "-k"),
        (args.all, "-a"),
        (args.min_length.is_some(), "-l"),
        (args.top.is_some(), "-n"),
    ];
    let flags =
        Vec::from_iter(flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)))
            .join(", ");
    match error {
        Error::TooManyMatches { limit, .. } => {
            let advice = if args.top.is_some() {
                "a smaller -n, or a larger -l"
            } else {
                "a larger -l, or -n for the longest ones"
            };
            format!("there are more than {limit} matches, too many for the memory; try {advice}")
                .into()
        }
        Error::OutOfMemory { needed, .. } => memory::shortage(args, *needed),
        _ if flags.is_empty() => error.to_string().into(),
        _ => format!("{flags}: {error}").into(),
    }
}
