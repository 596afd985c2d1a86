//! Plain text. It is one record for now, and its letters are still bytes.

use std::io::BufRead;

use packed_text::TextBuilder;

use super::doubts::Doubt;
use super::sink::{Cuts, Ending, Sink};
use crate::error::Error;
use crate::letters::words;
use crate::scanner::{BLOCK_LEN, Scanner};

pub(super) fn parse(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    let has_borders = sink.cuts == Cuts::BetweenLetters
        || sink.cuts == Cuts::BetweenRecords && sink.plan.is_divided;
    while let bytes @ [_, ..] = input.peek(BLOCK_LEN)? {
        let room = if has_borders { sink.room().min(bytes.len()) } else { bytes.len() };
        let border = first_border(&bytes[room..], sink).map(|offset| room + offset);
        let len = border.unwrap_or(bytes.len());
        sink.push(&bytes[..len], TextBuilder::push_codes)?;
        input.consume(len);
        border.map_or(Ok(()), |_| sink.hand_on(Ending::WithinRecord))?;
    }
    let (source, file) = (sink.source, &sink.source.label);
    let named = sink
        .plan
        .options
        .encoding
        .filter(|_| source.preview.mark_len == 0 && source.preview.has_content);
    if let Some(named) = named.filter(|&named| named != source.encoding()) {
        let note = || format!("{file} is valid UTF-8, and is read as that and not as {named}");
        sink.part.labels.doubts.add(Doubt::OtherEncoding, note);
    }
    Ok(())
}

/// Where text can be cut, so that its parts read alone as they do together. `bytes` may start within a character.
///
/// No cut is made before a line end. So CRLF stays whole, and the line ends that are dropped from the end of a file are
/// all in its last part.
fn first_border(bytes: &[u8], sink: &Sink<'_>) -> Option<usize> {
    let kind = sink.plan.kind;
    let mut offset = 0;
    let is_line_end = |character| matches!(character, '\n' | '\r');
    let may_start = |next| {
        sink.cuts != Cuts::BetweenRecords && (!kind.has_words() || words::may_start(next, kind))
    };
    for chunk in bytes.utf8_chunks() {
        let (mut starts_line, mut may_end) = (false, false);
        for (at, next) in chunk.valid().char_indices() {
            if may_end && !is_line_end(next) && (starts_line || may_start(next)) {
                return Some(offset + at);
            }
            (starts_line, may_end) =
                (is_line_end(next), !kind.has_words() || words::may_end(next).unwrap_or(may_end));
        }
        offset += chunk.valid().len() + chunk.invalid().len();
    }
    None
}
