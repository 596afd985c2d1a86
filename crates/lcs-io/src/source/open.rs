//! Opening inputs, and looking at their first bytes.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, Metadata};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use lcs_runtime::workers::Workers;
use walkdir::{DirEntry, WalkDir};

use super::compression::Compression;
use super::content::{Container, Content, Source};
use super::directory::{self, Listing};
use super::lookahead::Stream;
use super::stamp::{self, Identity, Stamp};
use super::unpack::Unpacker;
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind};
use crate::file_name;
use crate::input::{Input, Origin, label_of};
use crate::memory::MemoryLimit;
use crate::preview::{self, Foreign, Preview, Syntax};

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
pub(crate) struct Opening<'a> {
    pub(crate) unpack: bool,
    pub(crate) encoding: Option<Encoding>,
    /// The fields of JSON to read.
    pub(crate) fields: &'a [String],
    pub(crate) limit: &'a Arc<MemoryLimit>,
}

#[derive(Clone, Copy)]
enum Location<'a, 'p> {
    File(&'p Path),
    Stdin,
    Memory(&'a [u8]),
}

impl<'a> Opening<'a> {
    /// A source for each file, and at least one for each input. Also notes on what directories hold.
    pub(crate) fn open_all(
        self,
        inputs: &'a [Input],
    ) -> Result<(Vec<Source<'a>>, Vec<String>), Error> {
        let mut pipes = SeenPipes::default();
        let (mut sources, mut notes) = (Vec::with_capacity(inputs.len()), Vec::new());
        let mut listings = HashMap::new();
        // Beside a file, a CRLF must be the one letter that it is there.
        let are_all_strings = inputs.iter().all(|input| matches!(input.0, Origin::Strings(_)));
        for (index, input) in inputs.iter().enumerate() {
            let (label, path) = (input.label(index), path_of(&input.0));
            let metadata = path.and_then(|path| fs::metadata(path).ok());
            pipes.admit(&label, path, metadata.as_ref())?;
            let blank = Source::empty(label, index, self.limit);
            match &input.0 {
                Origin::File(path) if metadata.is_some_and(|metadata| metadata.is_dir()) => {
                    if listings.is_empty() {
                        listings = self.list_directories(inputs, index);
                    }
                    let listing = listings.remove(&index);
                    let (files, note) = listing.unwrap_or_else(|| directory::files_below(path))?;
                    notes.extend(note);
                    sources.extend(
                        files
                            .is_empty()
                            .then(|| Source::placeholder(blank.label, index, self.limit)),
                    );
                    self.open_found(index, &files, &mut sources)
                        .map_err(|error| self.with_estimate(error, inputs))?;
                }
                Origin::File(path) => sources.push(self.open(blank, Location::File(path))?),
                Origin::Stdin => sources.push(self.open(blank, Location::Stdin)?),
                Origin::Bytes { content, .. } => {
                    sources.push(self.open(blank, Location::Memory(content))?)
                }
                Origin::Strings(strings) => sources.push(Source {
                    is_literal: true,
                    is_verbatim: are_all_strings,
                    container: Some(Container::Strings(strings)),
                    content: Content::Memory(strings.contents.joined().into()),
                    ..blank
                }),
                Origin::Literal(content) => {
                    let (opening, blank) =
                        (Self { unpack: false, ..self }, Source { is_literal: true, ..blank });
                    sources.push(opening.open(blank, Location::Memory(content))?);
                }
            }
        }
        Ok((sources, notes))
    }

    /// If `error` is for lack of memory, one that counts all files of `inputs`, opened or not.
    fn with_estimate(self, error: Error, inputs: &[Input]) -> Error {
        if error.kind() != ErrorKind::TooLarge {
            return error;
        }
        let files = inputs.iter().filter_map(Input::path).flat_map(WalkDir::new).flatten();
        let bytes = |file: DirEntry| {
            let len = fs::metadata(file.path()).map_or(0, |metadata| metadata.len() as usize);
            3 * (file.path().as_os_str().len() + len) + 5 * BYTES_PER_SOURCE / 4
        };
        self.limit.expect(files.map(bytes).sum());
        self.limit.refusal(error.file().unwrap_or_default())
    }

    /// Walks the directory at `first` side by side with those among the next inputs, one for each thread.
    fn list_directories(
        self,
        inputs: &[Input],
        first: usize,
    ) -> HashMap<usize, Result<Listing, Error>> {
        let workers = if self.limit.is_tight() { Workers::Inline } else { Workers::Pool };
        let next = inputs.iter().enumerate().skip(first).take(workers.count());
        let directories = next.filter_map(|(index, input)| match &input.0 {
            Origin::File(path) if path.is_dir() => Some((index, path)),
            _ => None,
        });
        let list = |(index, path): (usize, &PathBuf)| (index, directory::files_below(path));
        workers.map(directories.collect(), list).into_iter().collect()
    }

    /// Adds the files of a directory to `sources`, on all threads. Of several errors, the first file's
    /// is returned.
    fn open_found(
        self,
        input: usize,
        files: &[PathBuf],
        sources: &mut Vec<Source<'a>>,
    ) -> Result<(), Error> {
        let is_worth_threads = files.len() > FILES_PER_TASK && !self.limit.is_tight();
        let workers = if is_worth_threads { Workers::Pool } else { Workers::Inline };
        let open = |path: &PathBuf| {
            let blank = Source::empty(label_of(path), input, self.limit);
            self.open(Source { is_optional: true, ..blank }, Location::File(path))
        };
        let tasks = workers.map(files.chunks(FILES_PER_TASK).collect(), |files| {
            files.iter().map(open).collect::<Result<Vec<_>, _>>()
        });
        sources.reserve(files.len());
        tasks.into_iter().try_for_each(|task| task.map(|opened| sources.extend(opened)))
    }

    fn open(self, mut source: Source<'a>, location: Location<'a, '_>) -> Result<Source<'a>, Error> {
        let held =
            self.look_at(&mut source, location).map_err(|error| Error::io(&source.label, error))?;
        let is_among_many = source.is_optional || source.input >= FREE_SOURCES;
        let own = if is_among_many { 3 * source.label.len() + BYTES_PER_SOURCE } else { 0 };
        source._held = Some(self.limit.borrow(&source.label, held + own)?);
        // Prose may well show an example of JSON.
        let is_prose = source.is_optional && file_name::is_prose(&source.label);
        source.preview.json.take_if(|json| json.has_preamble && is_prose);
        if source.preview.json.is_some() && !self.fields.is_empty() {
            source.container = Some(Container::Json(self.fields));
        }
        if source.preview.syntax == Syntax::Gff && !source.is_pipe() {
            source.preview.add_fasta_part(&source.fasta_part()?);
        }
        Ok(source)
    }

    /// Gives `source` its content and its preview, and returns the bytes that it then holds.
    fn look_at(self, source: &mut Source<'a>, location: Location<'a, '_>) -> io::Result<usize> {
        let (stream, path, metadata): (Stream<'static>, _, _) = match location {
            Location::Memory(content) => {
                Head { preview: source.preview, compression: source.compression, .. } =
                    self.read_head(source, Box::new(content))?;
                source.content = Content::Memory(content.into());
                return Ok(0);
            }
            Location::Stdin => (
                Box::new(io::stdin()),
                Path::new(STDIN_PATHS[0]),
                fs::metadata(STDIN_PATHS[0]).ok(),
            ),
            Location::File(path) => {
                let file = File::open(path)?;
                let metadata = file.metadata()?;
                (Box::new(file), path, Some(metadata))
            }
        };
        // Files of the kernel's own claim to be empty, or to be longer than they are.
        let regular = metadata.filter(|metadata| metadata.is_file() && metadata.len() > 0);
        let stamp = regular.as_ref().map(Stamp::of);
        let Head { mut bytes, rest, compression, preview } = self.read_head(source, stream)?;
        (source.preview, source.stamp) = (preview, stamp.map(|stamp| (path.to_owned(), stamp)));
        let has_its_len =
            |stamp: Stamp| compression.is_some() || rest.is_some() || bytes.len() == stamp.len;
        if can_reopen(path) && stamp.is_some_and(has_its_len) {
            (source.content, source.compression) = (Content::File, compression);
            return Ok(0);
        }
        bytes.shrink_to_fit();
        let held = bytes.len() + rest.as_ref().and(compression).map_or(0, |_| DECODER_BYTES);
        source.content = match rest {
            None => Content::Memory(bytes.into()),
            Some(rest) => Content::Pipe(
                Mutex::new(Some(Box::new(Cursor::new(bytes).chain(rest)))),
                OnceLock::new(),
            ),
        };
        Ok(held)
    }

    fn read_head<'s>(self, source: &Source<'_>, mut stream: Stream<'s>) -> io::Result<Head<'s>> {
        let (label, mut bytes) = (&source.label, Vec::new());
        let least = if source.is_optional { SHORT_HEAD_LEN } else { preview::HEAD_LEN };
        // A pipe may be slow to give more than it must. Among many files, each call counts.
        let first = if source.is_optional { least } else { Compression::MAGIC_LEN };
        let mut has_ended = read_up_to(&mut stream, &mut bytes, first)?;
        let compression = Compression::of(&bytes).filter(|_| self.unpack);
        if let Some(format) = compression {
            let packed = Box::new(Cursor::new(std::mem::take(&mut bytes)).chain(stream));
            (stream, has_ended) =
                (Box::new(Unpacker::new(label, format, packed, self.limit)), false);
        }
        // Comments may fill a head, and so may the first document of JSON. Then it grows.
        let mut len = least;
        let mut preview = loop {
            while !has_ended
                && let len = preview::head_len(&bytes, len)
                && len > bytes.len()
            {
                // A head that has grown may also have to be decoded.
                if len > preview::HEAD_LEN {
                    self.limit.borrow(label, 3 * len).map_err(io::Error::other)?;
                }
                has_ended = read_up_to(&mut stream, &mut bytes, len)?;
            }
            let preview = Preview::of(&bytes, has_ended, self.encoding, self.fields);
            if self.fields.is_empty() || !preview.wants_more() {
                break preview;
            }
            len = 4 * bytes.len();
        };
        if compression.is_some() && Compression::of(&bytes).is_some() {
            preview.foreign = Some(Foreign::PACKED_TWICE);
        }
        Ok(Head { bytes, rest: (!has_ended).then_some(stream), compression, preview })
    }
}

/// The pipes among the inputs so far. A second reader would get what the first has left, or wait for ever.
#[derive(Default)]
struct SeenPipes {
    identities: HashSet<Identity>,
    has_stdin: bool,
}

impl SeenPipes {
    /// Refuses an input that is one of them.
    fn admit(
        &mut self,
        label: &str,
        path: Option<&Path>,
        metadata: Option<&Metadata>,
    ) -> Result<(), Error> {
        let is_stdin =
            path.is_some_and(|path| STDIN_PATHS.iter().any(|name| path == Path::new(name)));
        if is_stdin && std::mem::replace(&mut self.has_stdin, true) {
            return Err(Error::usage("standard input (-) can be named only once"));
        }
        if metadata.and_then(stamp::pipe_identity).is_some_and(|pipe| !self.identities.insert(pipe))
        {
            return Err(Error::in_file(ErrorKind::Usage, label, "a pipe can be named only once"));
        }
        Ok(())
    }
}

/// The start of a stream, unpacked, and what follows if it has not ended.
struct Head<'a> {
    bytes: Vec<u8>,
    rest: Option<Stream<'a>>,
    compression: Option<Compression>,
    preview: Preview,
}

fn path_of(origin: &Origin) -> Option<&Path> {
    match origin {
        Origin::File(path) => Some(path),
        Origin::Stdin => Some(Path::new(STDIN_PATHS[0])),
        Origin::Bytes { .. } | Origin::Literal(_) | Origin::Strings(_) => None,
    }
}

/// Some systems share one offset among all who open /dev/stdin or /dev/fd/N.
fn can_reopen(path: &Path) -> bool {
    !path.starts_with("/dev/fd") && path != Path::new(STDIN_PATHS[0])
}

/// Fills `bytes` up to `len`, and returns whether the stream has ended before.
fn read_up_to(stream: &mut Stream<'_>, bytes: &mut Vec<u8>, len: usize) -> io::Result<bool> {
    bytes.reserve_exact(len - bytes.len());
    stream.take((len - bytes.len()) as u64).read_to_end(bytes)?;
    Ok(bytes.len() < len)
}
