//! The formats of sequences.

mod bare;
mod fasta;
mod fastq;
mod flat_file;
mod gfa;
mod two_bit;

use super::sink::Sink;
use crate::error::Error;
use crate::preview::Syntax;
use crate::scanner::Scanner;

pub(super) fn parse(input: &mut Scanner<'_>, sink: &mut Sink<'_>) -> Result<(), Error> {
    match sink.source.preview.syntax {
        Syntax::Fasta => fasta::parse(input, sink),
        Syntax::Gff => fasta::after_annotations(input, sink),
        Syntax::Fastq => fastq::parse(input, sink),
        Syntax::Bare => bare::parse(input, sink, false),
        Syntax::OnePerLine => bare::parse(input, sink, true),
        Syntax::GenBank => flat_file::parse(input, sink, &flat_file::GENBANK),
        Syntax::Embl => flat_file::parse(input, sink, &flat_file::EMBL),
        Syntax::Gfa => gfa::parse(input, sink),
        Syntax::TwoBit => two_bit::parse(input, sink),
    }
}
