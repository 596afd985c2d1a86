//! How the memory is shared among the queries, the corpus and the results.

use std::ops::Range;

use lcs_core::Queries;
use lcs_io::{Kind, Shard, Streams};
use lcs_runtime::{Pool, Shortage};

use crate::request::Request;

/// What a letter of the queries takes at most: two parts as they were read, the prepared one, the
/// batches that are twice as long, and a suffix array of all that.
const BYTES_PER_QUERY_LETTER: usize = 80;
/// Against a small corpus, parts have this many letters, or this multiple of the corpus. Then reading
/// that again costs little.
const LEAST_PART: usize = 64 << 20;
const PART_PER_CORPUS_BYTE: usize = 4;
/// Each lane starts with no match for any query, and its first batch is expensive. That pays if it then
/// has this many times the queries to scan.
const CORPUS_PER_LANE_LETTER: u64 = 64;
/// What a lane takes however few the queries are.
const BYTES_PER_LANE: usize = 32 << 20;
/// Less would make the batches too small to be worth it.
pub(crate) const LEAST_TO_STREAM: usize = 8 << 20;
/// Advice lets the held side be taken in this many parts, and so keeps a run within ten times its usual time.
const ADVISED_PARTS: usize = 4;
/// With a background, the work grows with the square of the parts. So more than those are refused, unless
/// each has this many letters.
const LEAST_MASKED_PART: usize = 1 << 20;
const MAX_HELD_ROWS: usize = 64 << 20;
/// Small files are gathered into shards of this many batches, since the last of each is not full.
pub(crate) const BATCHES_PER_SHARD: usize = 3;

pub(crate) struct Sizes {
    /// The bytes for everything but one decoder, and the half of them that each search may take.
    pub(crate) memory: usize,
    pub(crate) for_search: Pool,
    decoder: usize,
    strands: usize,
    /// A letter takes at least this many bytes of its file: two, if it is a word.
    letter_bytes: usize,
    /// A guess at the bytes of the corpus, unless it has a pipe.
    corpus: Option<u64>,
}

impl Sizes {
    /// For streaming these `inputs` past about so many `held` bytes of a file, within what `pool` has free.
    pub(crate) fn new(
        request: &Request,
        streams: &Streams<'_>,
        inputs: Range<usize>,
        held: usize,
        pool: &Pool,
    ) -> Result<Self, Shortage> {
        let (pool, decoder) = (pool.part(1), streams.decoder_bytes());
        let (strands, kind) =
            (1 + usize::from(request.question.both_strands), request.reading.kind);
        let corpus = streams
            .shards(inputs, usize::MAX)
            .iter()
            .map(Shard::unpacked_size)
            .sum::<Option<u64>>();
        // Beside a part that is as large, reading the corpus again costs little.
        let part = (held / ADVISED_PARTS).min(corpus.unwrap_or(0) as usize);
        let part = strands * part / kind.and_then(Kind::token_bytes).unwrap_or(1);
        let is_masked = request.has_queries() && !request.masks.not_in.is_empty();
        let least_part = if is_masked { part.min(LEAST_MASKED_PART) } else { 0 };
        // Half will do, since the reader may hold some already, and a background gets only the queries' other half.
        let least = (BYTES_PER_QUERY_LETTER * least_part).max(LEAST_TO_STREAM / 2);
        let advised = (BYTES_PER_QUERY_LETTER * part).max(LEAST_TO_STREAM);
        pool.check(decoder + least).map_err(|_| pool.shortage(decoder + advised))?;
        let _decoder = pool.charge(decoder);
        let letter_bytes = 1 + usize::from(kind == Some(Kind::Words));
        Ok(Self {
            memory: pool.free(),
            for_search: pool.part(2),
            decoder,
            strands,
            letter_bytes,
            corpus,
        })
    }

    /// How much of the queries is held at a time, as the reader counts it.
    pub(crate) fn part_len(&self) -> usize {
        let fitting = (self.memory / BYTES_PER_QUERY_LETTER).min(Queries::MAX_LETTERS / 2)
            * self.letter_bytes
            / self.strands;
        self.corpus.map_or(fitting, |corpus| {
            fitting.min(LEAST_PART.max(PART_PER_CORPUS_BYTE * corpus as usize))
        })
    }

    pub(crate) fn lanes(&self, query_letters: usize, shards: usize) -> usize {
        let letters = (self.strands * query_letters).max(1);
        let paying = self
            .corpus
            .map_or(usize::MAX, |corpus| (corpus / CORPUS_PER_LANE_LETTER) as usize / letters);
        let fitting =
            self.memory / 2 / (BYTES_PER_LANE + self.decoder + BYTES_PER_QUERY_LETTER * letters);
        rayon::current_num_threads().min(shards).min(paying).min(fitting).max(1)
    }

    /// The bytes for a corpus from pipes, if it is needed more than once.
    pub(crate) fn for_pipes(&self) -> usize {
        self.memory / 8
    }
}

/// The bytes of `memory` for rows that wait to be written.
pub(crate) fn room_for_rows(memory: usize) -> usize {
    MAX_HELD_ROWS.min(memory / 16)
}
