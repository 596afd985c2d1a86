//! From matches in a batch to what the user gets.

use lcs_engine::{Context, Found, Stop};
use packed_text::Direction::Forward;

use super::batch::BatchText;
use super::best::{BestMatch, BestMatches, Hit};
use super::prepared::Queries;
use super::results::{Best, Results};
use crate::answer::Strand;
use crate::sources::Sources;

#[derive(Clone, Copy)]
pub(super) struct Report<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) queries: &'a Queries,
    pub(super) batch: &'a BatchText<'a>,
}

impl Report<'_> {
    pub(super) fn hit(&self, record: usize, Best { len, place, strand, start, .. }: Best) -> Hit {
        let (len, theirs) =
            (len.0 as usize, self.batch.place_of(self.context.layout, place as usize));
        let (corpus_record, corpus_start) = (theirs.record, theirs.offset);
        let found = BestMatch {
            length: len as u64,
            start: start.into(),
            corpus_record,
            corpus_start,
            strand,
        };
        let mut mismatches = Vec::new();
        if self.queries.asked.k > 0 {
            let forward = self.queries.record_start(record) + start as usize;
            let turned = self.queries.mirror(forward, len).filter(|_| strand == Strand::Reverse);
            let starts = [turned.unwrap_or(forward), place as usize];
            match &self.queries.patterns {
                Some(patterns) => patterns.mismatches(self.context, starts, len, &mut mismatches),
                None => mismatches.extend(self.context.ruler().mismatches(Forward, starts, len)),
            }
            if turned.is_some() {
                mismatches = mismatches.into_iter().rev().map(|offset| len - 1 - offset).collect();
            }
        }
        Hit {
            record,
            found,
            mismatches: mismatches.into_iter().map(|offset| offset as u64).collect(),
        }
    }

    /// Spans only grow. So a window that starts one in the end has done so since the batch that first had it.
    pub(super) fn add_sources(
        &self,
        results: &Results<'_>,
        result: &mut BestMatches,
    ) -> Result<(), Stop> {
        let (Self { context, queries, .. }, len) = (*self, self.queries.asked.min_len.unwrap_or(0));
        let key = |segment: usize, position: usize| {
            let Best { start, .. } = results.listed(segment, Found::new([position, 0], len)).found;
            (queries.origins[segment].record as usize, u64::from(start))
        };
        let firsts = queries.spans_in(&results.seen).map(|(segment, span)| (segment, span.start));
        let new =
            firsts.filter(|&(segment, start)| !result.sources.contains_key(&key(segment, start)));
        let starts = Vec::from_iter(
            new.flat_map(|(_, start)| [start].into_iter().chain(queries.mirror(start, len))),
        );
        let (places, k) = (context.scope.sides()[1].clone(), queries.asked.k);
        let rank = |place| 2 * place;
        let ranks = Sources { context, places, len, k, rank, ranks_rise: true }.of(&starts)?;
        let strands = 1 + usize::from(queries.mirror(0, 0).is_some());
        for (starts, ranks) in starts.chunks(strands).zip(ranks.chunks(strands)) {
            if let Some((rank, &start)) = ranks.iter().zip(starts).min() {
                let found = Found::new([start, rank / 2], len);
                let listed = results.listed(context.layout.record_at(start), found);
                let hit = self.hit(listed.record as usize, listed.found);
                result.sources.insert((hit.record, hit.found.start), hit.found);
                result.hits.push(hit);
            }
        }
        Ok(())
    }
}
