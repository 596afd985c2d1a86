//! Turning saved text into the numbers of its words, on all threads.
//!
//! Each thread numbers words by a vocabulary of its own. Those are then merged task by task, so the
//! final numbers follow the order of first occurrence, whichever thread has taken which task.

use std::ops::Range;

use lcs_runtime::workers::Workers;
use packed_text::{Alphabet, Layout, Letters, PackedText};

use super::index::{Checkpoint, Words};
use super::split::{Splitter, Word};
use super::vocabulary::{PendingWords, Vocabulary};
use crate::byte_strings::ByteStrings;
use crate::error::Error;

/// A look-up splits the text between two checkpoints again: by default, 512 characters.
const CHECKPOINTS_PER_TASK: usize = 512;
const TASK_LEN: usize = 256 << 10;
/// What a word takes, first under its thread's number and then under its final one.
const BYTES_PER_WORD: usize = 2 * size_of::<u32>();
/// What a record takes on its way into the layout.
const BYTES_PER_RECORD: usize = 48;
/// A task ends only with a word, however long that is, and copies it so often before its vocabulary is counted.
const COPIES_OF_A_WORD: usize = 3;

/// The words of `saved`, in the same records and strings. `claim` is asked for memory.
pub(crate) fn number(
    saved: &PackedText,
    is_code: bool,
    workers: Workers,
    task_len: Option<usize>,
    claim: impl Fn(usize) -> Result<(), Error> + Sync,
) -> Result<(PackedText, Words), Error> {
    let splitter = Splitter::new(saved.alphabet(), is_code);
    let task_len = task_len.unwrap_or(TASK_LEN);
    let spacing = (task_len / CHECKPOINTS_PER_TASK).max(2);
    let numbering = Numbering { saved, splitter: &splitter, spacing };
    let (borders, end) = (numbering.borders(task_len), saved.layout().end());
    let overlong =
        borders.windows(2).map(|task| (task[1].min(end) - task[0]).saturating_sub(2 * task_len));
    claim(
        BYTES_PER_RECORD * saved.layout().records().len()
            + COPIES_OF_A_WORD * overlong.sum::<usize>(),
    )?;
    let threads = workers.try_fold(
        borders.len() - 1,
        <(Vocabulary, Vec<Task>)>::default,
        |(vocabulary, tasks), index| {
            let held = vocabulary.heap_size();
            let task = numbering.run(borders[index]..borders[index + 1], vocabulary);
            claim(BYTES_PER_WORD * task.numbers.len() + 2 * (vocabulary.heap_size() - held))?;
            tasks.push(task);
            Ok(())
        },
    )?;

    let (mut spellings, mut tasks) = (Vec::new(), Vec::new());
    for (thread, (vocabulary, done)) in threads.into_iter().enumerate() {
        spellings.push(vocabulary.spellings);
        tasks.extend(done.into_iter().map(|task| (thread, task)));
    }
    tasks.sort_unstable_by_key(|(_, task)| task.start);
    let (mut merged, mut renumbering) = (Vocabulary::default(), vec![Vec::new(); spellings.len()]);
    let (mut checkpoints, mut bounds, mut len) = (Vec::new(), Vec::new(), 0);
    let mut batch = PendingWords::default();
    merged.make_room(spellings.iter().map(ByteStrings::len).max().unwrap_or(0));
    for &(thread, ref task) in &tasks {
        let new = renumbering[thread].len()..task.known_words;
        new.map(|own| spellings[thread].get(own)).for_each(|word| batch.push(word, word.len()));
        merged.number(&mut batch, &mut renumbering[thread]);
        checkpoints
            .extend(task.checkpoints.iter().map(|&at| Checkpoint { words: len + at.words, ..at }));
        bounds.extend(task.record_starts.iter().map(|start| len + start));
        len += task.numbers.len();
    }
    bounds.push(len);
    let Vocabulary { spellings, .. } = merged;
    if u32::try_from(spellings.len()).is_err() {
        return Err(Error::usage("the inputs have more than 2^32 distinct words"));
    }

    let letters = pack(tasks, &renumbering, spellings.len(), workers);
    let layout = saved.layout();
    let records = bounds.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let string_ends =
        Vec::from_iter((0..layout.string_count()).map(|string| layout.records_of(string).end));
    let alphabet = Alphabet::identity(letters.width());
    let layout = Layout::new(records, &string_ends, Vec::new());
    Ok((PackedText::new(alphabet, letters, layout), Words { splitter, spellings, checkpoints }))
}

/// The final numbers, in two bytes each or in four. A task's own numbers are freed once it is packed.
fn pack(
    tasks: Vec<(usize, Task)>,
    renumbering: &[Vec<u32>],
    distinct: usize,
    workers: Workers,
) -> Letters {
    let width = if distinct <= 1 << 16 { 2 } else { 4 };
    let len = tasks.iter().map(|(_, task)| task.numbers.len()).sum();
    let mut letters = Letters::zeroed(8 * width as u32, len);
    let mut unfilled = letters.as_bytes_mut();
    let tasks = tasks.into_iter().map(|(thread, task)| {
        let to = unfilled.split_off_mut(..width * task.numbers.len()).expect("the lengths add up");
        (&renumbering[thread], task.numbers, to)
    });
    workers.map(tasks.collect(), |(renumbering, own, to)| {
        let numbers = own.into_iter().map(|own| renumbering[own as usize]);
        match width {
            2 => bytemuck::cast_slice_mut(to)
                .iter_mut()
                .zip(numbers)
                .for_each(|(to, number)| *to = number as u16),
            _ => bytemuck::cast_slice_mut(to)
                .iter_mut()
                .zip(numbers)
                .for_each(|(to, number)| *to = number),
        }
    });
    letters
}

struct Numbering<'a> {
    saved: &'a PackedText,
    splitter: &'a Splitter,
    /// The characters between two checkpoints.
    spacing: usize,
}

/// What has become of a stretch of text. Words are counted from its start.
#[derive(Default)]
struct Task {
    start: usize,
    numbers: Vec<u32>,
    checkpoints: Vec<Checkpoint>,
    record_starts: Vec<usize>,
    /// The size of the thread's vocabulary afterwards.
    known_words: usize,
}

impl Numbering<'_> {
    /// Where tasks start, and then a position beyond everything.
    fn borders(&self, task_len: usize) -> Vec<usize> {
        let (layout, mut borders) = (self.saved.layout(), vec![0]);
        while let planned = borders[borders.len() - 1] + task_len
            && planned < layout.end()
        {
            let rest = layout.segment_at(planned).map_or(planned, |record| record.end);
            borders.push(self.splitter.next_border(self.saved, planned..rest));
        }
        borders.push(usize::MAX);
        borders
    }

    fn run(&self, range: Range<usize>, vocabulary: &mut Vocabulary) -> Task {
        let (mut task, mut buffer) = (Task { start: range.start, ..Task::default() }, Vec::new());
        let (records, mut batch) = (self.saved.layout().records(), PendingWords::default());
        let first = records
            .partition_point(|record| record.start < range.start && record.end <= range.start);
        for record in records[first..].iter().take_while(|record| record.start < range.end) {
            let (mut position, end) = (record.start.max(range.start), record.end.min(range.end));
            task.record_starts.extend((position == record.start).then_some(task.numbers.len()));
            while position < end {
                let words = task.numbers.len();
                task.checkpoints
                    .extend((position > record.start).then_some(Checkpoint { position, words }));
                let next =
                    self.splitter.next_border(self.saved, end.min(position + self.spacing)..end);
                let each = |word: Word<'_>| batch.push(word.onwards, word.len);
                self.saved.letters().isa().vectorize(
                    #[inline(always)]
                    || self.splitter.split(self.saved, position..next, &mut buffer, each),
                );
                vocabulary.number(&mut batch, &mut task.numbers);
                position = next;
            }
        }
        task.numbers.shrink_to_fit();
        Task { known_words: vocabulary.spellings.len(), ..task }
    }
}
