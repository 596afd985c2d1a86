//! DNA and protein, in whichever syntax each input has.

use std::sync::Arc;

use packed_text::{Alphabet, ByteTable};

use super::fasta::Fasta;
use super::fastq::Fastq;
use super::format::{Format, Job};
use super::streamed::{self, Packer, Parser};
use crate::corpus::Corpus;
use crate::encoding;
use crate::error::Error;
use crate::glance::Syntax;
use crate::kind::Kind;
use crate::memory::MemoryLimit;
use crate::source::Source;

/// The kind is DNA or protein.
#[derive(Clone, Copy)]
pub(crate) struct Sequences(pub(crate) Kind);

impl Format for Sequences {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        let (Self(kind), limit) = (*self, job.limit);
        for source in job.sources.iter_mut().filter(|source| source.glance.encoding.is_wide()) {
            convert_to_utf8(source, limit)?;
        }
        let (alphabet, table) = match kind {
            Kind::Dna => (Alphabet::dna(), ByteTable::dna()),
            _ => (Alphabet::protein(), ByteTable::protein()),
        };
        let (text, names) =
            streamed::read(job, &Packer { kind, alphabet, table, limit, parser, trimmed: None })?;

        let (mut corpus, mut undecoded) = (job.corpus(kind, text), None);
        for ((file, names), source) in corpus.files.iter_mut().zip(names).zip(&job.sources) {
            let (names, has_escapes) = names.decode(source.glance.encoding);
            file.record_names = names;
            undecoded = undecoded.or(has_escapes.then_some(source));
        }
        corpus.notes.extend(undecoded.map(|Source { label, glance, .. }| {
            format!("names in {label} are not valid {}, and are shown with escapes; name their encoding with --encoding", glance.encoding)
        }));
        Ok(corpus)
    }
}

fn parser(source: &Source<'_>) -> Box<dyn Parser> {
    match source.glance.syntax {
        Syntax::Fasta => Box::new(Fasta::with_headers()),
        Syntax::Bare => Box::new(Fasta::bare()),
        Syntax::Fastq => Box::new(Fastq::default()),
    }
}

/// Sequences in UTF-16 or UTF-32 are rare, so they are simply held whole.
fn convert_to_utf8<'a>(source: &mut Source<'a>, limit: &'a Arc<MemoryLimit>) -> Result<(), Error> {
    let (encoding, label) = (source.glance.encoding, &source.label);
    // The bytes as saved, and at most one and a half times as many in UTF-8.
    let (mut bytes, mut both) = (Vec::new(), Vec::new());
    both.push(limit.borrow(label, source.known_len().unwrap_or(0) / 2 * 5)?);
    source.for_each_block(None, |block| {
        if source.known_len().is_none() {
            both.push(limit.borrow(label, block.len() / 2 * 5)?);
        }
        bytes.extend_from_slice(block);
        Ok::<_, Error>(())
    })?;
    let (utf8, is_valid) = encoding::to_utf8(&bytes[source.glance.mark_len..], encoding);
    if !is_valid {
        let line = encoding::line_at(&bytes[source.glance.mark_len..], encoding);
        return Err(Error::at_line(label, line, format!("not valid {encoding}")));
    }
    drop((bytes, both));
    let held = limit.borrow(label, utf8.len())?;
    source.replace_content(utf8, held);
    Ok(())
}
