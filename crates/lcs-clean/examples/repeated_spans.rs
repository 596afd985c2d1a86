//! Counts the letters of files that lie in a repeated window of 100, in little memory.

use std::ops::ControlFlow;

use lcs_clean::{Error, Positions, Repeats, Spans};
use lcs_core::Question;
use lcs_io::{Input, Reader};
use lcs_runtime::Pool;

fn main() -> Result<(), Error> {
    let inputs = Vec::from_iter(std::env::args_os().skip(1).map(Input::file));
    let mut question = Question::default();
    question.min_length = Some(100);
    Reader::new().together(true).with_streams(&inputs, |streams| {
        let repeats = Repeats::new(question, streams.kind(), &Pool::new(16 << 20));
        let (pieces, mut positions) = (repeats.sorter(), Positions::default());
        for shard in streams.shards(0..inputs.len(), usize::MAX) {
            shard.stream_records(1 << 20, |batch| {
                repeats.deal(&batch, &positions.of(&batch)?, &pieces)
            })?;
        }
        let parts = repeats.settle(pieces.finish()?, &|_, _| ControlFlow::Continue(()))?;
        let spans = Spans::unite(parts, 1 << 20)?;
        let lens =
            spans.starting(0..=u64::MAX).map(|span| span.map(|(_, span)| span.end - span.start));
        println!("{} letters are repeated", lens.sum::<Result<u64, _>>()?);
        Ok(())
    })
}
