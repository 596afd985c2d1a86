//! Copying a file that is a series of records: any but Parquet.

use std::fs::File;
use std::io::BufRead;
use std::path::PathBuf;

use itertools::Itertools;
use lcs_io::{Form, SavedFile, Scanner};

use super::copies::Selection;
use super::cuts;
use super::packer::{CHUNK_LEN, Packer};
use super::verdicts::{Verdict, Verdicts};
use crate::error::Error;

/// One copy of the file.
pub(super) struct Output {
    selection: Selection,
    /// With its name for messages. Without one, its bytes are only counted.
    packer: Option<(Packer, PathBuf)>,
    chunk: Vec<u8>,
    pub(super) len: u64,
    /// In an array of JSON: what parts its last element from the next, if one comes.
    separator: Vec<u8>,
}

impl Output {
    pub(super) fn new(selection: Selection, packer: Option<(Packer, PathBuf)>) -> Self {
        Self { selection, packer, chunk: Vec::new(), len: 0, separator: Vec::new() }
    }

    fn write(&mut self, bytes: &[u8], file: SavedFile<'_>) -> Result<(), Error> {
        self.len += bytes.len() as u64;
        let Some((packer, name)) = &mut self.packer else { return Ok(()) };
        for bytes in bytes.chunks(CHUNK_LEN) {
            self.chunk.extend(bytes);
            if self.chunk.len() >= CHUNK_LEN + 4 {
                // It may be encoded again, so it ends between two characters.
                let end =
                    (CHUNK_LEN..CHUNK_LEN + 4).find(|&at| !is_within_character(self.chunk[at]));
                let rest = self.chunk.split_off(end.unwrap_or(CHUNK_LEN));
                packer
                    .write(file.encode(std::mem::replace(&mut self.chunk, rest)))
                    .map_err(Error::writing(name))?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, file: SavedFile<'_>) -> Result<Option<(File, PathBuf)>, Error> {
        let Some((mut packer, name)) = self.packer else { return Ok(None) };
        let finished = packer.write(file.encode(self.chunk)).and_then(|()| packer.finish());
        Ok(Some((finished.map_err(Error::writing(&name))?, name)))
    }
}

fn is_within_character(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

pub(super) struct Copier<'a> {
    file: SavedFile<'a>,
    form: Form,
    input: Scanner<'a>,
    outputs: &'a mut [Output],
    /// Is called after each block, and may end the work.
    watch: &'a dyn Fn() -> Result<(), Error>,
    watched: u64,
    /// Whether an array of JSON is open.
    is_in_array: bool,
}

/// Gives each of the `outputs` its records of `file`. What comes before the first goes to all, after their `heads`,
/// which take the place of as many bytes.
pub(super) fn copy(
    (file, form): (SavedFile<'_>, Form),
    verdicts: &mut Verdicts<'_>,
    outputs: &mut [Output],
    heads: &[Vec<u8>],
    watch: &dyn Fn() -> Result<(), Error>,
) -> Result<(), Error> {
    let mut copier =
        Copier { file, form, input: file.open()?, outputs, watch, watched: 0, is_in_array: false };
    copier.insert(file.mark(), |_| true)?;
    copier.outputs.iter_mut().zip(heads).try_for_each(|(output, head)| output.write(head, file))?;
    copier.pass(heads.first().map_or(0, Vec::len) as u64, |_| false)?;
    let start =
        |next: &Option<Verdict>| next.as_ref().map_or(u64::MAX, |it| form.offset(it.entry.start));
    let mut next = verdicts.next()?;
    match form {
        Form::Json => copier.pass_gap(start(&next), |_| true),
        _ => copier.pass(start(&next), |_| true),
    }?;
    while let Some(verdict) = std::mem::replace(&mut next, verdicts.next()?) {
        copier.record(&verdict, start(&next))?;
    }
    Ok(())
}

impl Copier<'_> {
    /// The input is at the start of the record, which has this `end`.
    fn record(&mut self, verdict: &Verdict, end: u64) -> Result<(), Error> {
        let (start, gets_it) = (self.input.offset(), |selection| verdict.goes_to(selection));
        let gets_cuts = |selection| selection != Selection::Cut && gets_it(selection);
        let is_cut =
            gets_it(Selection::Cut) && self.outputs.iter().any(|it| it.selection == Selection::Cut);
        let marks = if is_cut { &verdict.entry.marks[..] } else { &[] };
        for output in
            self.outputs.iter_mut().filter(|it| gets_it(it.selection) && !it.separator.is_empty())
        {
            let separator = std::mem::take(&mut output.separator);
            output.write(&separator, self.file)?;
        }
        let has_gap = self.form == Form::Json
            && (self.is_in_array || !verdict.is_untouched() || self.may_open_array(end)?);
        if !(has_gap || self.form.has_documents() && !marks.is_empty()) {
            for mark in marks {
                let base =
                    if matches!(self.form, Form::Tokens { .. }) { verdict.entry.start } else { 0 };
                let [first, last] =
                    [mark.stored.start, mark.stored.end].map(|at| self.form.offset(base + at));
                self.pass_to_character(first, true, gets_it)?;
                self.pass_to_character(last, false, gets_cuts)?;
            }
            return self.pass(end, gets_it);
        }
        let saved = self.input.peek((end - start) as usize)?;
        let (len, values) = self.file.document(saved)?;
        let mut edits = Vec::new();
        for marks in marks.chunk_by(|a, b| a.string == b.string) {
            let (place, quoting) =
                values.get(marks[0].string).ok_or_else(|| self.file.changed())?;
            let own = cuts::of_value(&saved[place.clone()], *quoting, self.file.kind(), marks);
            edits.extend(own.into_iter().map(|(cut, new)| {
                ([cut.start, cut.end].map(|at| start + (place.start + at) as u64), new)
            }));
        }
        for ([first, last], new) in edits {
            self.pass(first, gets_it)?;
            self.insert(new, |selection| selection == Selection::Cut)?;
            self.pass(last, gets_cuts)?;
        }
        self.pass(start + len as u64, gets_it)?;
        if has_gap { self.pass_gap(end, gets_it) } else { self.pass(end, gets_it) }
    }

    /// Whether something else than white space follows the object at the start of the input.
    fn may_open_array(&mut self, end: u64) -> Result<bool, Error> {
        let len = (end - self.input.offset()) as usize;
        let saved = self.input.peek(len)?;
        Ok(!saved[..len.min(saved.len())].trim_ascii_end().ends_with(b"}"))
    }

    /// Passes what stands between two objects of JSON. All get its brackets, and a comma waits for the next element.
    fn pass_gap(&mut self, end: u64, had_object: impl Fn(Selection) -> bool) -> Result<(), Error> {
        let len = (end - self.input.offset()) as usize;
        let gap = self.input.peek(len)?;
        let gap = &gap[..len.min(gap.len())];
        if let Some(&last) = gap.iter().rfind(|byte| b"[]".contains(byte)) {
            self.is_in_array = last == b'[';
            self.outputs.iter_mut().for_each(|output| output.separator.clear());
            return self.pass(end, |_| true);
        }
        let is_in_array = self.is_in_array;
        for output in self.outputs.iter_mut().filter(|it| is_in_array && had_object(it.selection)) {
            output.separator = gap.to_vec();
        }
        self.pass(end, |selection| !is_in_array && had_object(selection))
    }

    /// In text that is read as bytes, a cut starts `later` and ends earlier than it would within a character.
    fn pass_to_character(
        &mut self,
        mut end: u64,
        later: bool,
        gets: impl Fn(Selection) -> bool,
    ) -> Result<(), Error> {
        if self.file.is_text_as_bytes() {
            self.pass(end.saturating_sub(3), &gets)?;
            let (offset, bytes) = (self.input.offset(), self.input.peek(7)?);
            let is_border = |at: &u64| {
                at.checked_sub(offset).is_none_or(|at| {
                    bytes.get(at as usize).is_none_or(|&byte| !is_within_character(byte))
                })
            };
            end = (0..4)
                .map(|step| if later { end + step } else { end.saturating_sub(step) })
                .find_or_first(is_border)
                .unwrap_or(end);
        }
        self.pass(end, gets)
    }

    /// Reads on up to `end`, or to that of the file, for the outputs whose selection `gets` that.
    fn pass(&mut self, end: u64, gets: impl Fn(Selection) -> bool) -> Result<(), Error> {
        while let left @ 1.. = end.saturating_sub(self.input.offset())
            && let bytes @ [_, ..] = self.input.peek(1)?
        {
            let bytes = &bytes[..bytes.len().min(left as usize)];
            for output in self.outputs.iter_mut().filter(|output| gets(output.selection)) {
                output.write(bytes, self.file)?;
            }
            let len = bytes.len();
            self.input.consume(len);
            if self.input.offset() >= self.watched + CHUNK_LEN as u64 {
                self.watched = self.input.offset();
                (self.watch)()?;
            }
        }
        Ok(())
    }

    fn insert(&mut self, bytes: &[u8], gets: impl Fn(Selection) -> bool) -> Result<(), Error> {
        let mut outputs = self.outputs.iter_mut().filter(|output| gets(output.selection));
        outputs.try_for_each(|output| output.write(bytes, self.file))
    }
}
