//! DNA and protein, with a file for each syntax.

mod fasta;
mod fastq;
mod flat_file;
mod gfa;
mod gff;
mod one_per_line;
mod read;
mod two_bit;
mod wrapping;

pub(crate) use self::read::Sequences;
