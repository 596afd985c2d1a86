//! Unpacking all members of a compressed stream, and noticing every way in which it can end early.

use std::io::{self, BufRead, Cursor, Read};

use lcs_runtime::workers::Workers;

use super::bgzf;
use super::compression::Compression;
use super::member::Member;
use crate::error::{Error, ErrorKind};
use crate::memory::{Account, Loan};
use crate::scanner::{Scanner, Stream};

pub(super) struct Unpacker<'a> {
    file: String,
    format: Compression,
    account: Account,
    /// `None` after the last member, or after an error.
    state: Option<State<'a>>,
    /// Whether a whole member has proved that the signature was no accident.
    is_confirmed: bool,
    /// BGZF ends with an empty block, so that a cut between two blocks shows.
    lacks_end_block: bool,
    /// BGZF blocks that were unpacked side by side, and come before anything in `state`.
    batch: Cursor<Vec<u8>>,
}

enum State<'a> {
    Between(Scanner<'a>),
    /// A window takes memory only as it is `filled`, so a small file is not charged for a large one.
    Within {
        member: Box<Member<'a>>,
        window: usize,
        filled: usize,
        loan: Loan,
    },
}

impl<'a> Unpacker<'a> {
    pub(super) fn new(
        file: &str,
        format: Compression,
        packed: Stream<'a>,
        account: &Account,
    ) -> Self {
        let packed = Scanner::new(file, packed, None).into_piece(0, true);
        let file = file.to_owned();
        let account = account.clone();
        let state = Some(State::Between(packed));
        Self {
            file,
            format,
            account,
            state,
            is_confirmed: false,
            lacks_end_block: false,
            batch: Cursor::default(),
        }
    }

    fn unpack(&mut self, out: &mut [u8]) -> Result<usize, Error> {
        loop {
            if let Ok(len @ 1..) = self.batch.read(out) {
                return Ok(len);
            }
            match self.state.take() {
                None => return Ok(0),
                Some(State::Between(packed)) => self.state = self.next_member(packed)?,
                Some(State::Within { mut member, window, filled, mut loan }) => {
                    if let len @ 1.. = member.read(out).map_err(|error| self.explain(error))? {
                        // bzip2 decodes a whole block before it gives a byte.
                        let filled =
                            if self.format == Compression::Bzip2 { window } else { filled + len };
                        loan.grow_to(&self.file, filled.min(window))?;
                        self.state = Some(State::Within { member, window, filled, loan });
                        return Ok(len);
                    }
                    if !member.is_bgzf() {
                        self.check_end_block()?;
                    }
                    (self.is_confirmed, self.lacks_end_block) =
                        (true, member.is_bgzf() && filled > 0);
                    self.state = Some(State::Between(member.into_rest()));
                }
            }
        }
    }

    fn next_member(&mut self, mut packed: Scanner<'a>) -> Result<Option<State<'a>>, Error> {
        let end = packed.offset;
        // Tapes and some archivers pad a file with zeros. No member starts with one.
        while packed.peek_byte()? == Some(0) {
            packed.consume(1);
        }
        let (start, header) = (packed.offset, packed.peek(Compression::HEADER_LEN)?);
        if header.is_empty() {
            return self.check_end_block().map(|()| None);
        }
        if !self.format.may_start(header) {
            self.check_end_block()?;
            let format = self.format.name();
            let cause = format!(
                "the {format} data is whole and ends at byte {end}, but other data begins at byte {start}; \
                 take the first part alone with `head -c {end}`, or compare the file as it is with --no-decompress"
            );
            return Err(Error::in_file(ErrorKind::Corrupt, &self.file, cause));
        }
        let (window, loan) = (self.format.window(header).min(1 << 32), self.account.loan());
        self.account.window(window);
        // The first block of BGZF is unpacked alone, which is enough for the head of a file.
        if self.lacks_end_block
            && rayon::current_thread_index().is_some()
            && self.account.workers(usize::MAX, 0) == Workers::Pool
        {
            self.batch.set_position(0);
            bgzf::unpack_batch(&mut packed, Workers::Pool, self.batch.get_mut())?;
            if !self.batch.get_ref().is_empty() {
                return Ok(Some(State::Between(packed)));
            }
        }
        let member =
            Box::new(Member::new(self.format, packed).map_err(|error| self.explain(error))?);
        Ok(Some(State::Within { member, window, filled: 0, loan }))
    }

    fn check_end_block(&self) -> Result<(), Error> {
        let cause = "the BGZF data is truncated: its end block is missing";
        (!self.lacks_end_block)
            .then_some(())
            .ok_or_else(|| Error::in_file(ErrorKind::Corrupt, &self.file, cause))
    }

    /// Words a decoder's error for people.
    fn explain(&self, error: io::Error) -> Error {
        if error.get_ref().is_some_and(|inner| inner.is::<Error>()) {
            return Error::io(&self.file, error);
        }
        let (format, words) = (self.format.name(), error.to_string());
        let doubt = "; if the file only happens to start like that, add --no-decompress";
        let advice = if self.is_confirmed { "" } else { doubt };
        let (kind, cause) = match error.kind() {
            // The decoders say this only in words.
            _ if words.contains("Allocation error") || words.contains("can't allocate memory") => (
                ErrorKind::TooLarge,
                format!("there is not enough memory to unpack the {format} data"),
            ),
            io::ErrorKind::UnexpectedEof => {
                (ErrorKind::Corrupt, format!("the {format} data is truncated{advice}"))
            }
            _ => (ErrorKind::Corrupt, format!("the {format} data is corrupt ({words}){advice}")),
        };
        Error::in_file(kind, &self.file, cause).caused_by(error)
    }
}

impl Read for Unpacker<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() { Ok(0) } else { self.unpack(out).map_err(io::Error::other) }
    }
}
