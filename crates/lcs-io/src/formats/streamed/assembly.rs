//! Joining packed pieces in their order, whatever the order in which threads finish them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};

use packed_text::{PackedText, TextBuilder};

use super::packer::{Fault, Packed, Packer};
use super::piece::Piece;
use crate::error::Error;
use crate::formats::job::Job;
use crate::labels::Labels;
use crate::memory::MAX_RESERVED;
use crate::source::Source;

/// Each piece of a file costs a few system calls, which show below the first size. Above the second,
/// its letters have left the cache by the time that they are added to the text.
const PIECE_LEN: RangeInclusive<usize> = 512 << 10..=2 << 20;
/// So many pieces for each thread even out their loads.
const PIECES_PER_THREAD: usize = 16;

/// One string for each source, and the labels of each one's records.
pub(crate) fn read(job: &Job<'_>, packer: &Packer) -> Result<(PackedText, Vec<Labels>), Error> {
    // A piece is packed apart, and then added to the text. Packed, it has about half its size or less.
    match job
        .limit
        .allows_twice(job.sources.iter().filter_map(Source::likely_len).sum::<usize>() / 2)
    {
        true => read_side_by_side(job, &job.sources, packer),
        false => read_in_turn(job, packer),
    }
}

/// The same for some of the job's `sources`, in pieces.
pub(super) fn read_side_by_side(
    job: &Job<'_>,
    sources: &[Source<'_>],
    packer: &Packer,
) -> Result<(PackedText, Vec<Labels>), Error> {
    let known_len: usize = sources.iter().filter_map(Source::known_len).sum();
    let even_share = known_len / job.workers.count() / PIECES_PER_THREAD;
    let piece_len = job.piece_len.unwrap_or(even_share.clamp(*PIECE_LEN.start(), *PIECE_LEN.end()));
    // Making room clears the first huge page, which takes about as long as cutting the files.
    let with_room = || {
        let mut text = packer.builder();
        text.reserve(known_len.min(MAX_RESERVED));
        text
    };
    let (text, pieces) = job.workers.join(with_room, || cut(sources, piece_len, packer));
    let pieces = pieces?;
    job.start();
    let assembly = Mutex::new(Assembly {
        packer,
        pieces: &pieces,
        early: BTreeMap::new(),
        next: 0,
        text,
        labels: Vec::new(),
    });
    let (waiting, threads) = (Mutex::new(Vec::new()), job.workers.count());
    let take_waiting = |assembly: &mut Assembly<'_>| {
        std::iter::from_fn(|| lock(&waiting).pop())
            .try_for_each(|(index, packed)| assembly.receive(index, packed))
    };
    job.workers.try_fold(
        pieces.len(),
        || (),
        |(), index| {
            // The first piece goes straight into the text, which nothing can join before it.
            let mut builder = packer.builder();
            if index == 0 {
                std::mem::swap(&mut builder, &mut lock(&assembly).text);
            }
            let packed = packer.pack(&pieces[index], builder, None);
            lock(&waiting).push((index, packed));
            // Whoever is adding pieces may be clearing a page, and takes this one too. But few may pile up.
            match assembly.try_lock() {
                Ok(mut assembly) => take_waiting(&mut assembly),
                Err(_) if lock(&waiting).len() <= threads => Ok(()),
                Err(_) => take_waiting(&mut lock(&assembly)),
            }
        },
    )?;
    let mut assembly = assembly.into_inner().unwrap_or_else(PoisonError::into_inner);
    take_waiting(&mut assembly)?;
    Ok((assembly.text.finish(), assembly.labels))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cut<'a>(
    sources: &'a [Source<'a>],
    piece_len: usize,
    packer: &Packer,
) -> Result<Vec<Piece<'a>>, Error> {
    let mut pieces = Vec::new();
    for source in sources {
        match packer.can_cut(source) {
            true => pieces.extend(Piece::cut(source, piece_len)?),
            false => pieces.push(Piece::whole(source)),
        }
    }
    Ok(pieces)
}

/// On one thread and into one builder, so that no letter is held twice.
fn read_in_turn(job: &Job<'_>, packer: &Packer) -> Result<(PackedText, Vec<Labels>), Error> {
    job.start();
    let (mut text, mut labels) = (packer.builder(), Vec::new());
    for source in &job.sources {
        let packed = packer
            .pack(&Piece::whole(source), text, None)
            .map_err(|fault| fault.into_error(source))?;
        text = packed.part.builder;
        end_input(packer, &mut text);
        labels.push(packed.part.labels);
    }
    Ok((text.finish(), labels))
}

fn end_input(packer: &Packer, text: &mut TextBuilder) {
    packer.trimmed.into_iter().for_each(|code| text.trim_end(code));
    text.end_record();
    text.end_string();
}

struct Assembly<'a> {
    packer: &'a Packer,
    pieces: &'a [Piece<'a>],
    /// The pieces that have come before their turn, and the number of the one whose turn it is.
    early: BTreeMap<usize, Result<Packed, Fault>>,
    next: usize,
    text: TextBuilder,
    labels: Vec<Labels>,
}

impl Assembly<'_> {
    /// Takes what has become of a piece. Of several faults, the first in the inputs is returned.
    fn receive(&mut self, index: usize, packed: Result<Packed, Fault>) -> Result<(), Error> {
        if index >= self.next {
            self.early.insert(index, packed);
        }
        while let Some(packed) = self.early.remove(&self.next) {
            self.add(packed)?;
        }
        Ok(())
    }

    fn add(&mut self, mut packed: Result<Packed, Fault>) -> Result<(), Error> {
        let piece = &self.pieces[self.next];
        if piece.start() == 0 {
            self.labels.push(Labels::default());
        }
        let mut next = self.next + 1;
        let continues = |next: usize| self.pieces.get(next).is_some_and(|piece| piece.start() > 0);
        // A cut in the wrong place has misled the pieces after it, so the rest is read in one go.
        if continues(next) && packed.as_ref().is_ok_and(|packed| !packed.ends_among_letters) {
            packed = self.packer.pack(&piece.to_end(), self.packer.builder(), None);
            while continues(next) {
                self.early.remove(&next);
                next += 1;
            }
        }
        let packed = packed.map_err(|fault| fault.into_error(piece.source))?.part;
        if self.next == 0 {
            self.text = packed.builder;
        } else {
            let copied = packed.builder.len() * self.packer.coding.alphabet.width() as usize / 8;
            let _held_twice = piece.source.limit.borrow(&piece.source.label, copied)?;
            self.text.append(&packed.builder);
        }
        self.labels.last_mut().expect("an input has a first piece").append(packed.labels);
        if !continues(next) {
            end_input(self.packer, &mut self.text);
        }
        self.next = next;
        Ok(())
    }
}
