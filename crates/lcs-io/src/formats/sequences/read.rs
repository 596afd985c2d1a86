//! Reading each source in the syntax that it has.

use packed_text::{Alphabet, ByteTable};

use super::fasta::Fasta;
use super::fastq::Fastq;
use super::flat_file::{self, FlatFile};
use super::gfa::Gfa;
use super::gff::Gff;
use super::one_per_line::OnePerLine;
use super::two_bit;
use crate::corpus::Corpus;
use crate::error::Error;
use crate::formats::documents;
use crate::formats::format::{Batching, Consumer, Format};
use crate::formats::job::Job;
use crate::formats::streamed::{self, Coding, Method, Packer, Sink};
use crate::json::Wanted;
use crate::kind::Kind;
use crate::preview::Syntax;
use crate::source::Source;

#[derive(Clone, Copy)]
pub(crate) struct Sequences {
    /// DNA or protein.
    pub(crate) kind: Kind,
    pub(crate) notes_lower_case: bool,
}

impl Format for Sequences {
    fn read(&self, job: &mut Job<'_>) -> Result<Corpus, Error> {
        let (text, labels) = streamed::read(job, &self.packer())?;
        Ok(job.corpus(self.kind, text, labels))
    }

    fn stream(
        &self,
        job: &Job<'_>,
        batching: Batching<'_>,
        consume: Consumer<'_>,
    ) -> Result<(), Error> {
        streamed::stream(job, &self.packer(), batching, consume)
    }
}

impl Sequences {
    fn packer(self) -> Packer {
        let (alphabet, table) = match self.kind {
            Kind::Dna => (Alphabet::dna(), ByteTable::dna()),
            _ => (Alphabet::protein(), ByteTable::protein()),
        };
        let table = if self.notes_lower_case { table.noting_lower_case() } else { table };
        let coding = Coding { kind: self.kind, alphabet, table };
        Packer { coding, method: Box::new(move |source| self.method(source)), trimmed: None }
    }

    fn method(self, source: &Source<'_>) -> Method {
        Method::Parse(match source.preview.syntax {
            _ if source.container.is_some() => return Method::Pull(Box::new(pull_documents)),
            Syntax::TwoBit => {
                return Method::Pull(Box::new(move |source, sink| {
                    two_bit::pull(source, sink, self.notes_lower_case)
                }));
            }
            Syntax::Fasta => Box::new(Fasta::with_headers()),
            Syntax::OnePerLine => Box::new(OnePerLine::default()),
            Syntax::Bare => Box::new(Fasta::bare(source.preview.usual_width)),
            Syntax::Fastq => Box::new(Fastq::default()),
            Syntax::GenBank => Box::new(FlatFile::new(&flat_file::GENBANK)),
            Syntax::Embl => Box::new(FlatFile::new(&flat_file::EMBL)),
            Syntax::Gfa => Box::new(Gfa::default()),
            Syntax::Gff => Box::new(Gff::default()),
        })
    }
}

fn pull_documents(source: &Source<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    documents::for_each(source, Wanted::Strings, |document| {
        sink.push_document(&document, |sink, field| {
            if field.path.is_none() {
                return sink.push_all_letters(field.content);
            }
            for (index, word) in field.content.split(u8::is_ascii_whitespace).enumerate() {
                if index > 0 {
                    sink.skip_character();
                }
                sink.push_all_letters(word)?;
            }
            Ok(())
        })
    })
}
