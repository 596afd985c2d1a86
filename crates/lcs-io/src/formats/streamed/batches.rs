//! Gathering the parts of sources into batches.

use packed_text::TextBuilder;

use super::assembly;
use super::packer::Packer;
use super::piece::Piece;
use super::sink::{Outlet, Part};
use crate::corpus::Corpus;
use crate::error::Error;
use crate::formats::format::{Batching, Consumer};
use crate::formats::job::{self, BYTES_PER_RANGE, Job};
use crate::labels::Labels;
use crate::source::Source;
use crate::start::Start;

/// Hands the records of the sources to `consume`.
pub(crate) fn stream(
    job: &Job<'_>,
    packer: &Packer,
    Batching { sources, len, keeps_records }: Batching<'_>,
    consume: Consumer<'_>,
) -> Result<(), Error> {
    // A caller that keeps records whole asks for large batches, and is idle until the first has come.
    if let ([source], true) = (sources, keeps_records)
        && let Some(whole) = as_one_batch(job, packer, source, len)
    {
        source.check_unchanged()?;
        return consume(whole);
    }
    let mut batch = BatchFiller {
        packer,
        most: len,
        consume,
        text: packer.builder(),
        files: Vec::new(),
        weight: 0,
    };
    for source in sources {
        source.limit.start(0);
        let outlet =
            Outlet { weight: len, keeps_records, take: &mut |part| batch.add(source, part) };
        let packed = packer.pack(&Piece::whole(source), packer.builder(), Some(outlet));
        source.check_unchanged()?;
        batch.add(source, packed.map_err(|fault| fault.into_error(source))?.part)?;
    }
    batch.hand_on()
}

/// Reads a file on all threads, if it may fit in a batch. `None` if it does not after all, or has a
/// fault, which reading it in turn then reports.
fn as_one_batch(job: &Job<'_>, packer: &Packer, source: &Source<'_>, len: usize) -> Option<Corpus> {
    if job.limit.is_tight() || source.known_len()? > len || !packer.can_cut(source) {
        return None;
    }
    let (text, mut labels) =
        assembly::read_side_by_side(job, std::slice::from_ref(source), packer).ok()?;
    let (layout, labels) = (text.layout(), labels.pop()?);
    let ranges = layout.records().len() + layout.holes().len() + text.lower_case().len();
    (text.len() + BYTES_PER_RANGE * ranges + labels.heap_size() <= len).then(|| {
        job::corpus_of(
            packer.coding.kind,
            text,
            std::iter::once((source, Start::default(), labels)),
        )
    })
}

struct BatchFiller<'a, 'c> {
    packer: &'a Packer,
    /// The weight of a full batch.
    most: usize,
    consume: Consumer<'c>,
    text: TextBuilder,
    files: Vec<(&'a Source<'a>, Start, Labels)>,
    weight: usize,
}

impl<'a> BatchFiller<'a, '_> {
    fn add(&mut self, source: &'a Source<'a>, part: Part) -> Result<(), Error> {
        let weight = part.weight() + BYTES_PER_RANGE;
        if self.weight + weight > self.most {
            self.hand_on()?;
        }
        if self.files.is_empty() {
            self.text = part.builder;
        } else {
            self.text.append(&part.builder);
        }
        self.text.end_record();
        self.text.end_string();
        self.files.push((source, part.start, part.labels));
        self.weight += weight;
        if self.weight >= self.most { self.hand_on() } else { Ok(()) }
    }

    fn hand_on(&mut self) -> Result<(), Error> {
        if self.files.is_empty() {
            return Ok(());
        }
        self.weight = 0;
        let text = std::mem::replace(&mut self.text, self.packer.builder()).finish();
        (self.consume)(job::corpus_of(self.packer.coding.kind, text, self.files.drain(..)))
    }
}
