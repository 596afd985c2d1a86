//! The input of the suffix sorter: pieces of the text unpacked end to end, each followed by a
//! separator that is no letter.

use std::collections::HashMap;
use std::ops::Range;

use lcs_engine::Context;
use lcs_runtime::memory;
use libsais::InputElement;
use packed_text::{Layout, Letters};

/// Numbers from 1 for the codes that occur, which leaves 0 for the separator.
pub(super) struct Names {
    narrow: Vec<u32>,
    wide: HashMap<u32, u32>,
    pub(super) count: u32,
}

impl Names {
    pub(super) fn of(letters: &Letters, pieces: &[Range<usize>]) -> Self {
        let mut names =
            Self { narrow: vec![0; 1 << letters.width().min(16)], wide: HashMap::new(), count: 0 };
        for code in pieces.iter().cloned().flatten().map(|position| letters.get(position)) {
            let name = match names.narrow.get_mut(code as usize) {
                Some(name) => name,
                None => names.wide.entry(code).or_default(),
            };
            if *name == 0 {
                names.count += 1;
                *name = names.count;
            }
        }
        names
    }

    #[inline]
    fn get(&self, code: u32) -> u32 {
        self.narrow.get(code as usize).copied().unwrap_or_else(|| self.wide[&code])
    }
}

/// The pieces, laid end to end with their separators.
pub(super) struct Joined<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) pieces: &'a [Range<usize>],
    /// A record for each piece, which ends with its separator.
    layout: Layout,
    pub(super) origins: Vec<u32>,
}

impl<'a> Joined<'a> {
    pub(super) fn new(context: &'a Context<'a>, pieces: &'a [Range<usize>]) -> Self {
        let layout = Layout::of_lengths(pieces.iter().map(|piece| piece.len() + 1));
        let origins = pieces.iter().map(|piece| context.layout.string_at(piece.start) as u32);
        Self { context, pieces, layout, origins: origins.collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.layout.end()
    }

    pub(super) fn unpack<T: InputElement + TryFrom<u32> + Default>(&self, names: &Names) -> Vec<T> {
        let mut text = memory::large_vec(self.len());
        for piece in self.pieces {
            let piece = piece.clone().map(|position| names.get(self.context.letters.get(position)));
            text.extend(piece.chain([0]).map(|name| T::try_from(name).unwrap_or_default()));
        }
        text
    }

    /// The piece that holds `offset`, and the letters from there to its end.
    pub(super) fn locate(&self, offset: usize) -> (usize, usize) {
        let piece = self.layout.record_at(offset);
        (piece, self.layout.records()[piece].end - 1 - offset)
    }

    /// Starts loading what locates the offsets that come `soon`, and those that come `later`.
    #[inline]
    pub(super) fn prefetch(&self, soon: usize, later: usize) {
        self.layout.prefetch(soon);
        self.layout.prefetch_directory(later);
    }
}
