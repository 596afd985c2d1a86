//! Opening inputs, and looking at their first bytes.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use super::compression::Compression;
use super::content::{Content, Source};
use super::directory::Filter;
use super::stamp::{self, Stamp};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::input::{Input, Origin, label_of};
use crate::memory::Account;
use crate::preview::{self, Container, Foreign, Preview};
use crate::scanner::Stream;

/// What a source, and its file in the corpus, take beside their names.
const BYTES_PER_SOURCE: usize = 1400;
/// So many are not charged for, since they take no more than the buffers that any reading needs.
const FREE_SOURCES: usize = 100;
/// What an open decoder takes beside its window.
const DECODER_BYTES: usize = 400 << 10;
/// The files of a directory are many and mostly small. A long look at each would read them twice.
const SHORT_HEAD_LEN: usize = 4 << 10;
const FILES_PER_TASK: usize = 32;
const STDIN_PATHS: [&str; 3] = ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

/// How inputs are opened.
#[derive(Clone, Copy)]
pub(crate) struct Opening<'o> {
    pub(crate) unpack: bool,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) fields: &'o [String],
    pub(crate) filter: &'o Filter,
    pub(crate) account: &'o Account,
}

impl Opening<'_> {
    /// A source for each file, and at least one for each input. What directories hold goes to `notes`.
    pub(crate) fn open_all<'a>(
        self,
        inputs: &'a [Input],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Source<'a>>, Error> {
        check_pipes(inputs)?;
        self.filter.check(inputs)?;
        // Beside a file, a CRLF must be the one letter that it is there.
        let is_verbatim = inputs.iter().all(|input| matches!(*input.0, Origin::Strings(_)));
        let mut sources = Vec::new();
        for (index, input) in inputs.iter().enumerate() {
            let mut source = Source::new(input.label(index), index, self.account);
            source.is_literal = matches!(*input.0, Origin::Literal(_) | Origin::Strings(_));
            match &*input.0 {
                Origin::File(path) if path.is_dir() => {
                    let (files, note) = self.filter.files_below(path)?;
                    notes.extend(note);
                    sources.extend(files.is_empty().then(|| source.placeholder()));
                    self.open_found(index, &files, &mut sources)?;
                    continue;
                }
                Origin::File(path) => self.open_path(&mut source, Some(path))?,
                Origin::Stdin => self.open_path(&mut source, None)?,
                Origin::Bytes { content, .. } | Origin::Literal(content) => {
                    self.read_head(&mut source, Box::new(&content[..]))?;
                    source.content = Content::Memory(content.into());
                }
                Origin::Strings(strings) => {
                    (source.content, source.container) =
                        (Content::Strings(strings), Some(Container::Strings));
                    source.is_verbatim = is_verbatim;
                }
            }
            sources.push(source);
        }
        Ok(sources)
    }

    /// About the most that reading `inputs` takes, by the names and sizes of their files.
    pub(crate) fn estimate(self, inputs: &[Input]) -> usize {
        let directories =
            inputs.iter().filter(|input| input.is_directory()).filter_map(Input::path);
        let bytes = |file: PathBuf| {
            let len = fs::metadata(&file).map_or(0, |metadata| metadata.len() as usize);
            3 * (file.as_os_str().len() + len) + 5 * BYTES_PER_SOURCE / 4
        };
        directories
            .flat_map(|path| self.filter.files_below(path).unwrap_or_default().0)
            .map(bytes)
            .sum()
    }

    /// Opens the files of a directory on all threads. Of several errors, the first file's is returned.
    fn open_found(
        self,
        input: usize,
        files: &[PathBuf],
        sources: &mut Vec<Source<'_>>,
    ) -> Result<(), Error> {
        let open = |path: &PathBuf| {
            let mut source =
                Source { is_optional: true, ..Source::new(label_of(path), input, self.account) };
            self.open_path(&mut source, Some(path)).map(|()| source)
        };
        let open_each = |files: &[PathBuf]| files.iter().map(open).collect::<Result<Vec<_>, _>>();
        let tasks = self
            .account
            .workers(usize::MAX, 0)
            .map(files.chunks(FILES_PER_TASK).collect(), open_each);
        sources.reserve(files.len());
        tasks.into_iter().try_for_each(|task| task.map(|opened| sources.extend(opened)))
    }

    /// With no `path`, it is standard input.
    fn open_path(self, source: &mut Source<'_>, path: Option<&Path>) -> Result<(), Error> {
        let file =
            path.map(File::open).transpose().map_err(|error| Error::io(&source.label, error))?;
        let path = path.unwrap_or(Path::new(STDIN_PATHS[0]));
        let metadata = file.as_ref().map_or_else(|| fs::metadata(path), File::metadata).ok();
        let stream =
            file.map_or_else(|| Box::new(io::stdin()) as Stream<'_>, |file| Box::new(file));
        let (mut head, rest) = self.read_head(source, stream)?;
        // Files of the kernel's own claim to be empty, or to be longer than they are.
        let metadata = metadata.filter(|it| it.is_file() && (it.len() > 0 || head.is_empty()));
        let stamp = metadata.as_ref().map(Stamp::of);
        source.stamp = stamp.map(|stamp| (path.to_owned(), stamp));
        let is_among_many = source.is_optional || source.input >= FREE_SOURCES;
        let mut held = if is_among_many { 3 * source.label.len() + BYTES_PER_SOURCE } else { 0 };
        // Some systems share one offset among all who open /dev/stdin or /dev/fd/N.
        let can_reopen = !path.starts_with("/dev/fd") && path != Path::new(STDIN_PATHS[0]);
        let has_its_len =
            |it: Stamp| source.compression.is_some() || rest.is_some() || head.len() == it.len;
        source.content = if can_reopen && stamp.is_some_and(has_its_len) {
            Content::File
        } else {
            head.shrink_to_fit();
            held += head.len()
                + rest.as_ref().and(source.compression.take()).map_or(0, |_| DECODER_BYTES);
            match rest {
                None => Content::Memory(head.into()),
                rest => Content::Pipe { head, rest: Mutex::new(rest), held: OnceLock::new() },
            }
        };
        source._held.insert(self.account.loan()).add(&source.label, held)
    }

    /// Gives `source` its preview. Returns the start of the `stream`, unpacked, and what follows if it has not ended.
    fn read_head<'s>(
        self,
        source: &mut Source<'_>,
        mut stream: Stream<'s>,
    ) -> Result<(Vec<u8>, Option<Stream<'s>>), Error> {
        let mut head = Vec::new();
        let mut len = if source.is_optional { SHORT_HEAD_LEN } else { preview::HEAD_LEN };
        // Returns whether the stream has ended. A head that has grown may also have to be decoded.
        let label = source.label.clone();
        let fill = |stream: &mut Stream<'_>, head: &mut Vec<u8>, len: usize| {
            self.account.loan().add(&label, if len > preview::HEAD_LEN { 3 * len } else { 0 })?;
            head.reserve_exact(len - head.len());
            let read = stream.take((len - head.len()) as u64).read_to_end(head);
            read.map(|_| head.len() < len).map_err(|error| Error::io(&label, error))
        };
        // A pipe may be slow to give more than it must. Among many files, each call counts.
        let mut is_whole = fill(
            &mut stream,
            &mut head,
            if source.is_optional { len } else { Compression::MAGIC_LEN },
        )?;
        source.compression = Compression::of(&head).filter(|_| self.unpack && !source.is_literal);
        if let Some(format) = source.compression {
            let packed = Box::new(Cursor::new(std::mem::take(&mut head)).chain(stream));
            (stream, is_whole) = (source.unpack(format, packed)?, false);
        }
        // Comments may fill a head, and so may the first document. Then it grows.
        source.preview = loop {
            while !is_whole
                && let len = preview::head_len(&head, len)
                && len > head.len()
            {
                is_whole = fill(&mut stream, &mut head, len)?;
            }
            let preview = Preview::of(
                &head,
                is_whole,
                self.encoding,
                self.fields,
                (&label, source.is_optional),
            );
            if self.fields.is_empty() || !preview.wants_more() {
                break preview;
            }
            len = 4 * head.len();
        };
        if source.compression.is_some() && Compression::of(&head).is_some() {
            source.preview.foreign = Some(Foreign::PACKED_TWICE);
        }
        source.container = source
            .preview
            .documents
            .as_ref()
            .filter(|_| !self.fields.is_empty())
            .map(|it| it.container);
        Ok((head, (!is_whole).then_some(stream)))
    }
}

/// Refuses a pipe that is named twice. A second reader would get what the first has left, or wait for ever.
fn check_pipes(inputs: &[Input]) -> Result<(), Error> {
    let paths = inputs
        .iter()
        .filter_map(|input| input.path().or(input.is_stdin().then(|| Path::new(STDIN_PATHS[0]))));
    if paths.clone().filter(|path| STDIN_PATHS.iter().any(|name| *path == Path::new(name))).count()
        > 1
    {
        return Err(Error::usage("standard input (-) can be named only once"));
    }
    let mut seen = HashSet::new();
    let is_repeated = |path: &&Path| {
        fs::metadata(path)
            .is_ok_and(|it| stamp::is_pipe(&it) && !seen.insert(Stamp::of(&it).identity))
    };
    let refusal =
        |path| Error::in_file(ErrorKind::Usage, &label_of(path), "a pipe can be named only once");
    paths.into_iter().find(is_repeated).map(refusal).map_or(Ok(()), Err)
}
