//! GFF3: lines of annotations, and then FASTA.
//!
//! The sequences start after the line `##FASTA`, or without it at the first header.

use super::fasta::Fasta;
use crate::formats::streamed::{Parser, Sink};
use crate::lines::rest_of_line;

const DIRECTIVE: &[u8] = b"##FASTA";

#[derive(Default)]
pub(super) struct Gff {
    /// The start of the current line of annotations.
    line: Vec<u8>,
    sequences: Option<Fasta>,
}

impl Parser for Gff {
    fn step(&mut self, sink: &mut Sink<'_>, bytes: &[u8]) -> Result<usize, String> {
        if bytes[0] == b'>' && sink.is_at_line_start() {
            self.sequences.get_or_insert_with(Fasta::with_headers);
        }
        if let Some(sequences) = &mut self.sequences {
            return sequences.step(sink, bytes);
        }
        let (line, has_ended) = rest_of_line(bytes);
        self.line.extend(line.iter().take(2 * DIRECTIVE.len() - self.line.len()));
        if has_ended {
            self.sequences =
                self.line.trim_ascii().eq_ignore_ascii_case(DIRECTIVE).then(Fasta::with_headers);
            self.line.clear();
        }
        Ok(line.len() + usize::from(has_ended))
    }

    fn finish(&mut self, sink: &mut Sink<'_>) -> Result<(), String> {
        match &mut self.sequences {
            Some(sequences) => sequences.finish(sink),
            None => Err("the GFF file has no ##FASTA part; name the FASTA file that it describes, or compare the annotations with --as text".to_owned()),
        }
    }
}
