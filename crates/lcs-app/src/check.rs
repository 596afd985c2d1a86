//! What a request needs of its inputs, in the user's terms.

use lcs_core::Question;
use lcs_io::{Corpus, Kind};

use crate::error::Error;
use crate::output::Format;
use crate::request::Request;

/// What can be checked before any input is opened.
pub(crate) fn options(request: &Request) -> Result<(), Error> {
    let (question, masks) = (&request.question, &request.masks);
    let (copies, has_records) =
        (&request.copies, request.copies.drop.is_some() || request.copies.keep.is_some());
    let marks_repeats = question.repeat && question.spans;
    let marks_matches = request.has_queries() && (question.whole || question.min_length.is_some());
    let misfits = [
        (
            copies.is_any() && !(marks_repeats || marks_matches),
            "--cut, --drop and --keep need letters to mark: use -r with -l, or --query with -l or --whole",
        ),
        (copies.share.is_some() && !has_records, "--share has no effect without --drop or --keep"),
        (
            copies.share.is_some_and(|share| !(share > 0.0 && share <= 1.0)),
            "--share is above 0 and at most 1, such as 0.7",
        ),
        (copies.paired && !has_records, "--paired has no effect without --drop or --keep"),
        (
            request.has_queries() && request.reading.each_record,
            "--each-record has no effect with --query, which asks about each record",
        ),
        (
            question.spans && question.min_length.is_none(),
            "--spans needs -l, the length of the windows that it covers",
        ),
        (
            question.spans && request.format == Format::Paf,
            "-f paf shows pairs, and --spans lists single stretches; use -f bed",
        ),
        (
            masks.window.is_some() && masks.not_in.is_empty(),
            "--window has no effect without --not-in",
        ),
        (
            question.whole && !request.has_queries(),
            "--whole goes with --query, which names the records to seek",
        ),
        (
            question.pam.or(question.pam5).is_some() && !question.whole,
            "--pam and --pam5 go with --whole",
        ),
        (
            question.all
                && request.has_queries()
                && !question.whole
                && question.min_length.is_none(),
            "-a with --query lists every match, and so needs -l or --whole",
        ),
        (
            question.all && request.has_queries() && request.plot.is_some(),
            "--plot draws the rows of --query, so leave out -a",
        ),
        (
            question.mismatches > 0 && question.top.is_some() && question.min_length.is_none(),
            "-n with -k needs -l, the length of the windows that may each have K mismatches",
        ),
        (
            request.format == Format::Html
                && (question.spans || question.all && request.has_queries()),
            "-f html shows lists, pairs and the rows of --query; leave out --spans, -a and the copies of -r",
        ),
        (
            question.unique && question.min_length.is_none() && question.top.is_none(),
            "--unique chooses from a list, and so needs -l or -n",
        ),
        (masks.window == Some(0), "--window is at least 1"),
    ];
    if let Some((_, message)) = misfits.into_iter().find(|misfit| misfit.0) {
        return Err(Error::usage(message));
    }
    question.validate(request.has_queries()).map_err(|error| request.error_of(&error))
}

/// Whether the inputs, once they are read, make the strings that the question and the format need.
pub(crate) fn fits(request: &Request, corpus: &Corpus) -> Result<(), Error> {
    let strings = corpus.text().layout().string_count();
    let question = &request.question;
    if strings == 1 && !question.repeat {
        return Err(Error::usage(match request.lone_directory() {
            Some(directory) if !request.reading.each_record => format!(
                "{} has fewer than two files to compare; name a second input, or find its repeats with -r",
                directory.display()
            ),
            _ => lone_record(corpus),
        }));
    }
    for (option, is_set) in
        [("-f paf", request.format == Format::Paf), ("--plot", request.plot.is_some())]
    {
        if is_set && strings != 2 && !(question.repeat || question.spans || question.pairs) {
            return Err(Error::usage(format!(
                "{option} needs exactly 2 strings, but there are {strings}"
            )));
        }
    }
    kind(request, corpus)
}

/// Whether its letters are of a kind that the flags apply to.
pub(crate) fn kind(request: &Request, corpus: &Corpus) -> Result<(), Error> {
    let Question { both_strands, pam, pam5, .. } = request.question;
    if request.format == Format::Fasta && !matches!(corpus.kind(), Kind::Dna | Kind::Protein) {
        return Err(Error::usage(format!(
            "-f fasta is for sequences, but the inputs are read as {}; use -f tsv or -f raw",
            corpus.kind()
        )));
    }
    if (both_strands || pam.or(pam5).is_some()) && corpus.kind() != Kind::Dna {
        let flag = if both_strands { "-b" } else { "a PAM" };
        let verb = if request.reading.kind.is_some() { "use" } else { "add" };
        let kind = corpus.kind();
        return Err(Error::usage(format!(
            "{flag} needs DNA, but the inputs are read as {kind}; if they are DNA, {verb} --as dna"
        )));
    }
    Ok(())
}

/// Under `--as u16`, a part of the queries is read as `u32` if an array has larger tokens there. The
/// formats that quote tokens give them all the width of one kind, so the parts must agree.
pub(crate) fn same_kind(request: &Request, earlier: &Corpus, later: &Corpus) -> Result<(), Error> {
    if earlier.kind() != later.kind()
        && matches!(request.format, Format::Json | Format::Tsv | Format::Raw)
    {
        return Err(Error::usage(
            "the queries are read in parts, and only some have tokens beyond 16 bits; \
             use --as u32, with any file of bare tokens saved at that width",
        ));
    }
    Ok(())
}

/// The message for a single input that makes only one string.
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
    let advice = match has_lines {
        true => ", find its repeats with -r, or compare its lines with --as lines",
        false if record.is_empty() => "",
        false => ", or find its repeats with -r",
    };
    format!(
        "{input} is {what}, so there is nothing to compare it with; name a second input{advice}"
    )
}
