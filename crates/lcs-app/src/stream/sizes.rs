//! How the memory is shared among the queries, the corpus and the results.

use lcs_core::Queries;
use lcs_io::Shard;

use crate::request::Request;

/// What a letter of the queries takes at most: two parts as they were read, the prepared one, the
/// batches that are twice as long, and a suffix array of all that.
const BYTES_PER_QUERY_LETTER: usize = 80;
/// Against a small corpus, parts have this many letters, or this multiple of the corpus. Then reading
/// that again costs little.
const LEAST_PART: usize = 64 << 20;
const PART_PER_CORPUS_BYTE: usize = 4;
/// Each lane starts with no match for any query, and its first batch is dear. That pays if it then
/// has this many times the queries to scan.
const CORPUS_PER_LANE_LETTER: u64 = 64;
/// What a lane takes however few the queries are.
const BYTES_PER_LANE: usize = 32 << 20;
const MAX_HELD_ROWS: usize = 64 << 20;
/// Small files are gathered into shards of this many batches, since the last of each is not full.
pub(crate) const BATCHES_PER_SHARD: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    /// The bytes for everything.
    pub(crate) memory: usize,
    strands: usize,
    /// A letter takes at least this many bytes of its file: two, if it is a word.
    pub(crate) letter_bytes: usize,
    /// A guess at the bytes of the corpus, unless it has a pipe.
    corpus: Option<u64>,
}

impl Sizes {
    /// For streaming `corpus` within `limit` bytes, or else within what is available.
    pub(crate) fn new(request: &Request, corpus: &[Shard<'_>], limit: Option<usize>) -> Self {
        Self {
            memory: limit.or_else(lcs_io::available_memory).unwrap_or(usize::MAX),
            strands: 1 + usize::from(request.question.both_strands),
            letter_bytes: 1,
            corpus: corpus.iter().map(Shard::unpacked_size).sum(),
        }
    }

    /// How much of the queries is held at a time, as the reader counts it.
    pub(crate) fn part_len(self) -> usize {
        let fitting = (self.memory / BYTES_PER_QUERY_LETTER).min(Queries::MAX_LETTERS / 2)
            * self.letter_bytes
            / self.strands;
        self.corpus.map_or(fitting, |corpus| {
            fitting.min(LEAST_PART.max(PART_PER_CORPUS_BYTE * corpus as usize))
        })
    }

    pub(crate) fn lanes(self, query_letters: usize, shards: usize) -> usize {
        let letters = (self.strands * query_letters).max(1);
        let paying = self
            .corpus
            .map_or(usize::MAX, |corpus| (corpus / CORPUS_PER_LANE_LETTER) as usize / letters);
        let fitting = self.memory / 2 / (BYTES_PER_LANE + BYTES_PER_QUERY_LETTER * letters);
        rayon::current_num_threads().min(shards).min(paying).min(fitting).max(1)
    }

    /// The bytes for a corpus from pipes, if it is needed more than once.
    pub(crate) fn for_pipes(self) -> usize {
        self.memory / 8
    }
}

/// The bytes of `memory` for rows that wait to be written.
pub(crate) fn room_for_rows(memory: usize) -> usize {
    MAX_HELD_ROWS.min(memory / 16)
}
