//! Finishing text, which has been read as bytes: its characters, its records, and then its words or its folded case.

use std::ops::Range;
use std::sync::Mutex;

use lcs_runtime::memory;
use packed_text::{Layout, PackedText};

use super::contents::{Corpus, File};
use super::record::Record;
use crate::encoding::Encoding;
use crate::error::Error;
use crate::kind::Kind;
use crate::letters::characters::{self, Rules};
use crate::letters::{fold_case, words};
use crate::parse::{BYTES_PER_RANGE, Plan};
use crate::preview::Container;
use crate::source::Source;

/// Each string of `text` is from one of the `sources`, and has its file. The last goes on if it `is_open`.
pub(super) fn finish(
    plan: &Plan<'_>,
    text: PackedText,
    mut files: Vec<File>,
    sources: &[&Source<'_>],
    is_open: bool,
) -> Result<Corpus, Error> {
    let Plan { options, kind, is_divided, .. } = *plan;
    let Some(largest) = sources.iter().max_by_key(|it| it.likely_len().unwrap_or(usize::MAX))
    else {
        return Ok(Corpus::new(kind, text, files, is_divided));
    };
    let workers = largest.account.workers(text.len(), 0);
    let held = Mutex::new(largest.account.loan());
    let claim = |bytes| held.lock().map_or(Ok(()), |mut loan| loan.add(&largest.label, bytes));
    let rules = Vec::from_iter(sources.iter().map(|source| Rules {
        is_extended: source.container.is_some() || source.encoding() != Encoding::Utf8,
        // A passage of words is shown with the line ends that it was saved with.
        keeps_returns: kind.has_words() || source.is_verbatim,
    }));
    let (text, converted) = match plan.table {
        Some(_) => (text, Vec::new()),
        None => characters::decode(text, &rules, workers, options.piece_len, claim)?,
    };
    #[cfg(not(feature = "unicode"))]
    if (kind.has_words() || options.ignore_case) && text.alphabet().size() > 0x80 {
        return Err(Error::lacking(&largest.label, "text beyond ASCII", "unicode"));
    }

    let (layout, mut records, mut string_ends) = (text.layout(), Vec::new(), Vec::new());
    for (string, (file, source)) in files.iter_mut().zip(sources).enumerate() {
        let (span, before) = (layout.string(string), records.len());
        let has_ended = !is_open || string + 1 < sources.len();
        file.saved = source.container.is_none().then(|| (span.clone(), source.encoding()));
        if source.container.is_some() {
            records.extend_from_slice(&layout.records()[layout.records_of(string)]);
        } else if is_divided {
            for line in lines(&text, span.clone()) {
                memory::reserve(&mut records, 1);
                records.push(line);
                if records.len().is_multiple_of(1024) {
                    claim(1024 * BYTES_PER_RANGE)?;
                }
            }
        } else {
            let dropped = span.clone().rev().take_while(|&at| has_ended && is_line_end(&text, at));
            records.push(span.start..span.end - dropped.count());
        }
        // Even a file with nothing in it has a record.
        records.extend((records.len() == before && has_ended).then_some(span.start..span.start));
        string_ends.push(records.len());
    }
    let layout = Layout::new(records, &string_ends, Vec::new());
    let saved = PackedText::new(text.alphabet().clone(), text.into_letters(), layout);

    let corpus = |text| Corpus::new(kind, text, files, is_divided);
    let mut corpus = if kind.has_words() {
        let is_code = kind == Kind::Code;
        let (text, words) = words::number(&saved, is_code, workers, options.piece_len, claim)?;
        Corpus { saved: Some(saved), words: Some(words), ..corpus(text) }
    } else if options.ignore_case {
        claim(saved.heap_size())?;
        let folded = fold_case(&saved, workers);
        Corpus { saved: Some(saved), ..corpus(folded) }
    } else {
        corpus(saved)
    };
    for (file, (string, source)) in converted.into_iter().zip(sources).enumerate() {
        corpus.skipped.extend(string.skipped);
        // A given string is in no encoding that could have been mistaken.
        if let Some(strays) = string.strays.filter(|_| source.container != Some(Container::Strings))
        {
            note_strays(&mut corpus, file, &source.label, strays);
        }
    }
    Ok(corpus)
}

fn is_line_end(text: &PackedText, position: usize) -> bool {
    matches!(text.alphabet().symbol(text.letters().get(position)), 0x0A | 0x0D)
}

/// Those in `span` that are not empty.
fn lines(text: &PackedText, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let Range { mut start, end } = span;
    let next_end = move |start: usize| match text.letters().width() {
        8 => memchr::memchr2(b'\n', b'\r', &text.letters().as_bytes()[start..end]),
        _ => (start..end).position(|at| is_line_end(text, at)),
    };
    let next_line = move || {
        let line = (start < end).then(|| start..next_end(start).map_or(end, |len| start + len))?;
        start = line.end + 1;
        Some(line)
    };
    std::iter::from_fn(next_line).filter(|line| !line.is_empty())
}

fn note_strays(corpus: &mut Corpus, file: usize, label: &str, (count, first): (usize, usize)) {
    let saved = corpus.as_saved();
    let symbol = saved.alphabet().symbol(saved.letters().get(first));
    let record = Record { corpus, index: saved.layout().record_at(first) };
    let line = corpus.places().before(file, first).map(|it| it.lines + 1).or(record.line());
    corpus.files[file].labels.doubts.add_strays(count, label, line.unwrap_or(1) as usize, symbol);
}
