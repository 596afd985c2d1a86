//! From the command line to a request.

use std::ffi::OsString;

use lcs_app::{Error, Input, Request};

use crate::args::{Args, Format, Kind, Mask, Strategy};
use crate::wildcards;

pub(crate) fn of(args: &Args) -> Result<Request, Error> {
    let input = |argument: &OsString| match argument {
        _ if args.strings => vec![Input::literal(argument.as_encoded_bytes())],
        _ if argument == "-" => vec![Input::stdin()],
        path if cfg!(windows) => {
            wildcards::expand(path.as_ref()).into_iter().map(Input::file).collect()
        }
        path => vec![Input::file(path)],
    };
    let mut request = Request::new(args.inputs.iter().flat_map(input).collect());
    request.queries = args.query.iter().flat_map(input).collect();

    let reading = &mut request.reading;
    reading.kind = match args.kind {
        Kind::Auto => None,
        Kind::Dna => Some(lcs_app::Kind::Dna),
        Kind::Protein => Some(lcs_app::Kind::Protein),
        Kind::Text => Some(lcs_app::Kind::Text),
        Kind::Lines => Some(lcs_app::Kind::Lines),
        Kind::Words => Some(lcs_app::Kind::Words),
        Kind::Code => Some(lcs_app::Kind::Code),
        Kind::Bytes => Some(lcs_app::Kind::Bytes),
        Kind::U16 => Some(lcs_app::Kind::U16),
        Kind::U32 => Some(lcs_app::Kind::U32),
    };
    reading.encoding.clone_from(&args.encoding);
    reading.ignore_case = args.ignore_case;
    reading.lines = args.lines;
    reading.fields.clone_from(&args.fields);
    reading.separator = args.separator;
    reading.globs.clone_from(&args.globs);
    reading.gitignore = args.gitignore;
    reading.each_record = args.each_record;
    reading.no_decompress = args.no_decompress;

    let question = &mut request.question;
    question.at_least = args.at_least;
    question.mismatches = args.mismatches;
    question.all = args.all;
    question.min_length = args.min_length.map(|letters| letters as u64);
    question.top = args.top;
    question.repeat = args.repeat;
    question.spans = args.spans;
    question.pairs = args.pairs;
    question.unique = args.unique;
    question.whole = args.whole;
    question.pam = args.pam.as_deref().map(lcs_app::pam).transpose()?;
    question.pam5 = args.pam5.as_deref().map(lcs_app::pam).transpose()?;
    question.both_strands = args.both_strands;
    question.strategy = match args.strategy {
        Strategy::Auto => lcs_app::Strategy::Auto,
        Strategy::Paper => lcs_app::Strategy::Paper,
        Strategy::SuffixArray => lcs_app::Strategy::SuffixArray,
    };

    let masks = &mut request.masks;
    masks.lower = args.masks.contains(&Mask::Lower);
    masks.runs = args.masks.contains(&Mask::Runs);
    masks.not_in = args.not_in.iter().flat_map(input).collect();
    masks.window = args.window;

    let copies = &mut request.copies;
    (copies.cut, copies.drop, copies.keep) =
        (args.cut.clone(), args.drop.clone(), args.keep.clone());
    (copies.share, copies.paired) = (args.share, args.paired);

    request.limits.threads = args.threads.map(usize::from);
    request.limits.max_memory = args.max_memory;
    request.plot.clone_from(&args.plot);
    request.format = match args.format {
        Format::Human => lcs_app::Format::Human,
        Format::Json => lcs_app::Format::Json,
        Format::Tsv => lcs_app::Format::Tsv,
        Format::Paf => lcs_app::Format::Paf,
        Format::Bed => lcs_app::Format::Bed,
        Format::Raw => lcs_app::Format::Raw,
        Format::Fasta => lcs_app::Format::Fasta,
        Format::Html => lcs_app::Format::Html,
    };
    Ok(request)
}
