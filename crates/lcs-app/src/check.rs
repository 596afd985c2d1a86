//! What a request needs of its inputs, in the user's terms.

use lcs_io::{Corpus, Kind};

use crate::error::Error;
use crate::output::Format;
use crate::request::Request;

/// What can be checked before any input is opened.
pub(crate) fn options(request: &Request) -> Result<(), Error> {
    let search = request.search();
    let valid = match request.query {
        Some(_) if request.reading.each_record => {
            return Err(Error::usage(
                "--each-record has no effect with --query, which asks about each record",
            ));
        }
        Some(_) => search.validate_for_queries(),
        None => search.validate(),
    };
    valid.map_err(|error| request.explain(&error))
}

pub(crate) fn fits(request: &Request, corpus: &Corpus) -> Result<(), Error> {
    let strings = corpus.text().layout().string_count();
    if strings == 1 {
        return Err(Error::usage(match request.lone_directory() {
            Some(directory) if !request.reading.each_record => format!(
                "{} has fewer than two files to compare; name a second input",
                directory.display()
            ),
            _ => lone_record(corpus),
        }));
    }
    for (option, is_set) in
        [("-f paf", request.format == Format::Paf), ("--plot", request.plot.is_some())]
    {
        if is_set && strings != 2 {
            return Err(Error::usage(format!(
                "{option} needs exactly 2 strings, but there are {strings}"
            )));
        }
    }
    strands(request, corpus)
}

pub(crate) fn strands(request: &Request, corpus: &Corpus) -> Result<(), Error> {
    if request.question.both_strands && corpus.kind() != Kind::Dna {
        let verb = if request.reading.kind.is_some() { "use" } else { "add" };
        let kind = corpus.kind();
        return Err(Error::usage(format!(
            "-b needs DNA, but the inputs are read as {kind}; if they are DNA, {verb} --as dna"
        )));
    }
    Ok(())
}

fn lone_record(corpus: &Corpus) -> String {
    let record = corpus.record(0, 0);
    let input = record.file().unwrap_or("the string");
    let is_line_end = |letter: &u32| *letter == u32::from(b'\n');
    let has_lines = corpus.kind() == Kind::Text
        && record.line().is_none()
        && record
            .symbols(0..record.len())
            .skip_while(is_line_end)
            .any(|letter| is_line_end(&letter));
    let what =
        if record.is_empty() && record.name().is_none() { "empty" } else { "a single record" };
    let advice = if has_lines { ", or compare its lines with --as lines" } else { "" };
    format!(
        "{input} is {what}, so there is nothing to compare it with; name a second input{advice}"
    )
}
