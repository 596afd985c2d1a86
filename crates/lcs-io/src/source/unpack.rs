//! Unpacking all members of a compressed stream, and noticing every way in which it can end early.

use std::io::{self, BufRead, Cursor, Read};
use std::sync::Arc;

use lcs_runtime::workers::Workers;

use super::bgzf;
use super::compression::{self, Compression, Member};
use super::lookahead::{Lookahead, Stream};
use crate::error::{Error, ErrorKind};
use crate::memory::{Loan, MemoryLimit};

pub(super) struct Unpacker<'a> {
    file: String,
    format: Compression,
    limit: Arc<MemoryLimit>,
    /// `None` after the last member, or after an error.
    state: Option<State<'a>>,
    /// Whether a whole member has proved that the signature was no accident.
    is_confirmed: bool,
    /// BGZF ends with an empty block, so that a cut between two blocks shows.
    lacks_end_block: bool,
    /// BGZF blocks that were unpacked side by side, and come before anything in `state`.
    batch: Cursor<Vec<u8>>,
    /// Whether the last member was a BGZF block with content. The first is thus unpacked alone, which
    /// is enough for the head of a file.
    tries_batches: bool,
}

enum State<'a> {
    Between(Lookahead<'a>),
    /// A window takes memory only as it fills, so a small file is not charged for a large one.
    Within {
        member: Box<Member<'a>>,
        window: Loan,
        is_empty: bool,
    },
}

impl<'a> Unpacker<'a> {
    pub(super) fn new(
        file: &str,
        format: Compression,
        packed: Stream<'a>,
        limit: &Arc<MemoryLimit>,
    ) -> Self {
        let state = Some(State::Between(Lookahead::new(packed)));
        Self {
            file: file.to_owned(),
            format,
            limit: Arc::clone(limit),
            state,
            is_confirmed: false,
            lacks_end_block: false,
            batch: Cursor::default(),
            tries_batches: false,
        }
    }

    fn unpack(&mut self, out: &mut [u8]) -> Result<usize, Error> {
        loop {
            if let Ok(len @ 1..) = self.batch.read(out) {
                return Ok(len);
            }
            let Some(state) = self.state.take() else { return Ok(0) };
            match state {
                State::Between(packed) => self.state = self.next_member(packed)?,
                State::Within { mut member, mut window, is_empty } => {
                    let len = member.read(out).map_err(|error| self.explain(error))?;
                    if len > 0 {
                        // bzip2 decodes a whole block before it gives a byte.
                        let filled =
                            if self.format == Compression::Bzip2 { usize::MAX } else { len };
                        window.grow(&self.file, filled)?;
                        self.state = Some(State::Within { member, window, is_empty: false });
                        return Ok(len);
                    }
                    if !member.is_bgzf() {
                        self.check_end_block()?;
                    }
                    (self.is_confirmed, self.lacks_end_block) =
                        (true, member.is_bgzf() && !is_empty);
                    self.tries_batches = self.lacks_end_block;
                    self.state = Some(State::Between(member.into_rest()));
                }
            }
        }
    }

    fn next_member(&mut self, mut packed: Lookahead<'a>) -> Result<Option<State<'a>>, Error> {
        let (failed, end) = (|error| self.explain(error), packed.offset);
        // Tapes and some archivers pad a file with zeros. No member starts with one.
        while let zeros @ 1.. =
            packed.fill_buf().map_err(failed)?.iter().take_while(|&&byte| byte == 0).count()
        {
            packed.consume(zeros);
        }
        let header = packed.peek(Compression::HEADER_LEN).map_err(failed)?;
        if header.is_empty() {
            return self.check_end_block().map(|()| None);
        }
        if !self.format.may_start(header) {
            self.check_end_block()?;
            let (format, start) = (self.format.name(), packed.offset);
            let cause = format!(
                "the {format} data is whole and ends at byte {end}, but other data begins at byte {start}; \
                 take the first part alone with `head -c {end}`, or compare the file as it is with --no-decompress"
            );
            return Err(Error::in_file(ErrorKind::Corrupt, &self.file, cause));
        }
        let window = self.limit.loan(self.format.window(header).min(1 << 32));
        if self.tries_batches
            && bgzf::block_size(header).is_some()
            && self.limit.unpackers() == Workers::Pool
        {
            self.batch.set_position(0);
            bgzf::unpack_batch(&mut packed, Workers::Pool, self.batch.get_mut())
                .map_err(|error| self.explain(error))?;
            self.tries_batches = !self.batch.get_ref().is_empty();
            self.lacks_end_block |= self.tries_batches;
            return Ok(Some(State::Between(packed)));
        }
        let member = Box::new(Member::new(self.format, packed).map_err(failed)?);
        Ok(Some(State::Within { member, window, is_empty: true }))
    }

    fn check_end_block(&self) -> Result<(), Error> {
        let cause = "the BGZF data is truncated: its end block is missing";
        if self.lacks_end_block {
            Err(Error::in_file(ErrorKind::Corrupt, &self.file, cause))
        } else {
            Ok(())
        }
    }

    /// Words a decoder's error for people.
    fn explain(&self, error: io::Error) -> Error {
        let format = self.format.name();
        if error.raw_os_error().is_some()
            || error.get_ref().is_some_and(|inner| inner.is::<Error>())
        {
            return Error::io(&self.file, error);
        }
        if compression::is_out_of_memory(&error) {
            let cause = format!("there is not enough memory to unpack the {format} data");
            return Error::in_file(ErrorKind::TooLarge, &self.file, cause).caused_by(error);
        }
        let fault = match error.kind() {
            io::ErrorKind::UnexpectedEof => "truncated".to_owned(),
            _ => format!("corrupt ({error})"),
        };
        let advice = if self.is_confirmed {
            ""
        } else {
            "; if the file only happens to start like that, add --no-decompress"
        };
        Error::in_file(
            ErrorKind::Corrupt,
            &self.file,
            format!("the {format} data is {fault}{advice}"),
        )
        .caused_by(error)
    }
}

impl Read for Unpacker<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() { Ok(0) } else { self.unpack(out).map_err(io::Error::other) }
    }
}
