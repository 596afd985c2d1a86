//! The objects of a file, one after the other: on lines, in an array, or wrapped in any way.

use super::tree::{Fault, Tree};

#[derive(Default)]
pub(crate) struct Series {
    /// That of the latest object.
    pub(crate) tree: Tree,
    pub(crate) is_in_array: bool,
}

impl Series {
    /// Takes the next object from the front of `rest`, if that has a whole one. Unless it `is_last`, more of
    /// the file follows. After a fault, `rest` starts with the object that has it.
    pub(crate) fn next<'a>(
        &mut self,
        rest: &mut &'a [u8],
        is_last: bool,
    ) -> Result<Option<&'a [u8]>, Fault> {
        // Between two objects may stand the record separator of RFC 7464, and the marks of files that were joined.
        let fault = loop {
            *rest = match **rest {
                [b' ' | b'\t' | b'\n' | b'\r' | b',' | 0x1E, ..] => &rest[1..],
                [0xEF, 0xBB, 0xBF, ..] => &rest[3..],
                [bracket @ (b'[' | b']'), ..] if self.is_in_array == (bracket == b']') => {
                    self.is_in_array = !self.is_in_array;
                    &rest[1..]
                }
                [] if !self.is_in_array => return Ok(None),
                [b'{', ..] => match self.tree.parse(rest) {
                    Ok(len) => return Ok(rest.split_off(..len)),
                    Err(fault) => break fault,
                },
                _ => break Fault { offset: 0, expected: "an object", is_near_end: rest.len() < 3 },
            };
        };
        if fault.is_near_end && !is_last { Ok(None) } else { Err(fault) }
    }
}
