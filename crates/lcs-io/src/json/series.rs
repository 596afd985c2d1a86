//! The objects of a file, one after the other: on lines, in an array, or wrapped in any way.

use super::tree::{Fault, Tree};
use crate::error::Error;
use crate::lines::{LineCounter, rest_of_line};

#[derive(Default)]
pub(crate) struct Series {
    /// That of the latest object.
    pub(crate) tree: Tree,
    lines: LineCounter,
    is_in_array: bool,
}

/// An object that has been parsed into the [`Series::tree`].
#[derive(Clone, Copy)]
pub(crate) struct Object<'a> {
    pub(crate) json: &'a [u8],
    /// The one on which it starts.
    pub(crate) line: usize,
    pub(crate) is_in_array: bool,
}

impl Series {
    /// Takes the next object from the front of `rest`, if that has a whole one. Unless it `is_last`, more of
    /// the `file` follows.
    pub(crate) fn next<'a>(
        &mut self,
        file: &str,
        rest: &mut &'a [u8],
        is_last: bool,
    ) -> Result<Option<Object<'a>>, Error> {
        self.skip_gap(rest);
        let line = self.lines.line();
        let parsed = match rest.first() {
            None if is_last && self.is_in_array => {
                return Err(Error::at_line(file, line, "the file ends in the middle of an array"));
            }
            None => return Ok(None),
            Some(b'{') => self.tree.parse(rest),
            // A byte-order mark has three bytes.
            Some(_) => Err(Fault { offset: 0, expected: "an object", is_near_end: rest.len() < 3 }),
        };
        match parsed {
            Ok(len) => {
                let json = rest.split_off(..len).expect("the object lies within the text");
                self.lines.add(if self.tree.is_wrapped { json } else { &json[..1] });
                Ok(Some(Object { json, line, is_in_array: self.is_in_array }))
            }
            Err(fault) if fault.is_near_end && !is_last => Ok(None),
            Err(fault) => Err(Error::at_line(file, line, self.explain(fault, rest))),
        }
    }

    /// Passes over what may stand between two objects. That includes the record separator of RFC 7464, and
    /// the byte-order marks of files that were joined.
    fn skip_gap(&mut self, rest: &mut &[u8]) {
        loop {
            let len = match **rest {
                [b' ' | b'\t' | b'\n' | b'\r' | b',' | 0x1E, ..] => 1,
                [0xEF, 0xBB, 0xBF, ..] => 3,
                [bracket @ (b'[' | b']'), ..] if self.is_in_array == (bracket == b']') => {
                    self.is_in_array = !self.is_in_array;
                    1
                }
                _ => return,
            };
            self.lines.add(rest.split_off(..len).unwrap_or_default());
        }
    }

    fn explain(&self, Fault { offset, expected, .. }: Fault, json: &[u8]) -> String {
        let (before, after) = json.split_at(offset);
        let mut lines = self.lines;
        lines.add(before);
        let found = match rest_of_line(&after[..after.len().min(20)]) {
            ([], true) => "the line ends".to_owned(),
            ([], false) => "the file ends".to_owned(),
            (start, _) => format!("found `{}`", String::from_utf8_lossy(start)),
        };
        let place = match lines.line() {
            line if line > self.lines.line() => format!(" on line {line}"),
            _ => String::new(),
        };
        format!(
            "not an object of JSON: expected {expected}, but {found}{place}; mend or remove that"
        )
    }
}
