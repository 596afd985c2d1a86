//! Copying all files: what is refused before any work, and how each is written.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Itertools;
use lcs_io::{Form, Input, SavedFile};
use lcs_runtime::workers::Workers;

use super::copies::{Copies, Selection, Written};
use super::packer::{CHUNK_LEN, Packer};
use super::parquet;
use super::records::{self, Output};
use super::staging::Staging;
use super::verdicts::Verdicts;
use crate::error::Error;
use crate::ledger::{Closed, Ledger};

/// What a thread takes for each copy: its chunks, and an encoder.
const BYTES_PER_OUTPUT: usize = 16 << 20;
/// The ledger gets one of so many shares of the memory.
const LEDGER_SHARE: usize = 16;

/// The copies of some files, before their search.
#[derive(Debug)]
pub struct Job<'a> {
    copies: &'a Copies,
    inputs: &'a [Input],
    /// Each with its path in a copy.
    files: Vec<(SavedFile<'a>, Form, PathBuf)>,
    ledger: Ledger,
    memory: usize,
}

impl<'a> Job<'a> {
    /// `files` are copied, and their ledger gets a share of this `memory`. They are of `inputs`, as are the others that are read.
    ///
    /// # Errors
    /// If a file cannot be copied, two would get one name, or a directory cannot be had.
    pub fn new(
        copies: &'a Copies,
        files: Vec<SavedFile<'a>>,
        inputs: &'a [Input],
        memory: usize,
    ) -> Result<Self, Error> {
        let describe = |file: SavedFile<'a>| {
            let refusal = |cause| Error::Usage(format!("{}: {cause}", file.label()));
            let form = file.form(copies.cut.is_some()).map_err(refusal)?;
            if copies.paired && !matches!(form, Form::Sequences { .. }) {
                return Err(refusal("--paired is for reads, and this has none"));
            }
            let (path, input) = (file.path().unwrap_or(Path::new("")), inputs[file.input()].path());
            let below = input
                .and_then(|input| path.strip_prefix(input).ok())
                .filter(|it| it.file_name().is_some());
            Ok((file, form, below.or(path.file_name().map(Path::new)).unwrap_or(path).to_owned()))
        };
        let files: Vec<_> = files.into_iter().map(describe).try_collect()?;
        if copies.paired && files.len() != 2 {
            return Err(Error::Usage(format!(
                "--paired needs two files of reads, not {}; split an interleaved one first",
                files.len()
            )));
        }
        let by_name = files.iter().sorted_by_key(|(.., name)| name);
        if let Some((a, b)) = by_name.tuple_windows().find(|(a, b)| b.2.starts_with(&a.2)) {
            let (first, second, name) = (a.0.label(), b.0.label(), a.2.display());
            return Err(Error::Usage(format!(
                "{first} and {second} would both be written as {name}; name the directory above them"
            )));
        }
        Staging::new(copies, inputs)?;
        let ledger = Ledger::new(memory / LEDGER_SHARE / Workers::Pool.count());
        Ok(Self { copies, inputs, files, ledger, memory })
    }

    /// What the search must fill.
    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// The memory that this takes meanwhile.
    pub fn ledger_bytes(&self) -> usize {
        self.memory / LEDGER_SHARE
    }

    /// Where each file is, and its path in a copy.
    pub fn names(&self) -> impl Iterator<Item = (&Path, &Path)> {
        self.files.iter().filter_map(|(file, _, name)| Some((file.path()?, &**name)))
    }

    /// Writes the copies, within about so much `memory`. `watch` is told the bytes that have been read of the files as they are saved, first
    /// before anything is written. It may cancel the work.
    ///
    /// # Errors
    /// If it does, a file has changed or cannot be written, or mates are out of step. Then nothing is left.
    pub fn write(
        self,
        memory: usize,
        watch: &(dyn Fn(u64) -> ControlFlow<()> + Sync),
    ) -> Result<Vec<Written>, Error> {
        let (Self { copies, inputs, files, ledger, .. }, done) = (self, AtomicU64::new(0));
        let watch = &|bytes| {
            watch(done.fetch_add(bytes, Relaxed) + bytes).continue_value().ok_or(Error::CANCELLED)
        };
        let ledger = &ledger.close()?;
        watch(0)?;
        let (staging, threads) = (Staging::new(copies, inputs)?, Workers::Pool.count());
        let decoder = files.first().map_or(0, |(file, ..)| file.decoder_bytes());
        let fitting = memory / (decoder + BYTES_PER_OUTPUT * copies.directories().count());
        let (lanes, next) = (threads.min(fitting).min(files.len()).max(1), AtomicU64::new(0));
        // The threads that have no file of their own help to pack.
        let helpers = if fitting >= threads && threads > 1 { 2 * threads / lanes } else { 0 };
        let work = |written: &mut BTreeMap<_, _>, _| {
            while let number = next.fetch_add(1, Relaxed) as usize
                && let Some(&(file, form, ref name)) = files.get(number)
            {
                let mates = copies.paired.then(|| files[1 - number].0);
                let task =
                    Task { copies, ledger, staging: &staging, file, form, name, mates, helpers };
                written.insert(
                    number,
                    task.run(watch).inspect_err(|_| next.store(files.len() as u64, Relaxed))?,
                );
            }
            Ok::<_, Error>(())
        };
        let written = Workers::Pool.try_fold(lanes, BTreeMap::new, work)?;
        files.iter().try_for_each(|(file, ..)| file.check_unchanged())?;
        watch(0).and_then(|()| staging.finish())?;
        Ok(BTreeMap::from_iter(written.into_iter().flatten()).into_values().collect())
    }
}

/// The copying of one file.
struct Task<'a> {
    copies: &'a Copies,
    ledger: &'a Closed,
    staging: &'a Staging,
    file: SavedFile<'a>,
    form: Form,
    name: &'a Path,
    mates: Option<SavedFile<'a>>,
    helpers: usize,
}

impl Task<'_> {
    fn run(&self, watch: &dyn Fn(u64) -> Result<(), Error>) -> Result<Written, Error> {
        let (file, told) = (self.file, Cell::new(self.file.bytes_read()));
        let watch = &|| watch(file.bytes_read() - told.replace(file.bytes_read()));
        let mut verdicts = self.verdicts()?;
        let copied = self.create().and_then(|outputs| match self.form {
            Form::Parquet => {
                let lent = Vec::from_iter(
                    outputs.iter().map(|(selection, out, name)| (*selection, out, name.clone())),
                );
                parquet::copy(file, &mut verdicts, &lent, watch)?;
                outputs.iter().try_for_each(|(_, out, name)| sync(out, name))
            }
            _ => self.copy_records(outputs, &mut verdicts, watch),
        });
        // A file that has changed may look broken, so that is the first thing to say.
        file.check_unchanged()?;
        copied.and_then(|()| watch()).map(|()| verdicts.written)
    }

    fn verdicts(&self) -> Result<Verdicts<'_>, Error> {
        Verdicts::new(self.copies, self.ledger, self.file, self.mates)
    }

    /// The files to write, with their names for messages. A file that is one record has none where that is left out.
    fn create(&self) -> Result<Vec<(Selection, File, PathBuf)>, Error> {
        let only = self.form.is_one_record().then(|| self.verdicts()?.next()).transpose()?;
        let is_wanted = |selection| match &only {
            Some(record) => {
                record.as_ref().map_or(selection != Selection::Keep, |it| it.goes_to(selection))
            }
            None => true,
        };
        let mut options = File::options();
        // A copy is as private as its original.
        #[cfg(unix)]
        if let Some(Ok(original)) = self.file.path().map(fs::metadata) {
            use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
            options.mode(original.mode() & 0o777 | 0o200);
        }
        let all = self.copies.directories().zip(self.staging.directories());
        let mut create = |((selection, directory), hidden): ((_, &Path), &Path)| {
            let (path, name) = (hidden.join(self.name), directory.join(self.name));
            let made = fs::create_dir_all(path.parent().unwrap_or(hidden));
            let out = made.and_then(|()| options.write(true).create_new(true).open(&path));
            Ok((selection, out.map_err(Error::writing(&name))?, name))
        };
        all.filter(|((selection, _), _)| is_wanted(*selection)).map(&mut create).collect()
    }

    fn copy_records(
        &self,
        outputs: Vec<(Selection, File, PathBuf)>,
        verdicts: &mut Verdicts<'_>,
        watch: &dyn Fn() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (file, mut heads) = ((self.file, self.form), Vec::new());
        // The header of an array says its size, which a first pass finds out.
        if let Form::Tokens { header: 1.., .. } = self.form {
            let mut counters =
                Vec::from_iter(outputs.iter().map(|output| Output::new(output.0, None)));
            records::copy(file, &mut self.verdicts()?, &mut counters, &[], watch)?;
            heads =
                counters.iter().map(|counter| self.file.array_header(counter.len)).try_collect()?;
        }
        let packing = self.file.packing()?;
        let start = |(selection, out, name): (_, _, PathBuf)| {
            let packer = Packer::new(out, packing, self.helpers).map_err(Error::writing(&name))?;
            Ok::<_, Error>(Output::new(selection, Some((packer, name))))
        };
        let mut outputs: Vec<_> = outputs.into_iter().map(start).try_collect()?;
        records::copy(file, verdicts, &mut outputs, &heads, watch)?;
        let finish = |output: Output| {
            output.finish(self.file)?.map_or(Ok(()), |(out, name)| sync(&out, &name))
        };
        outputs.into_iter().try_for_each(finish)
    }
}

/// Some file systems report a full disk only now. For each of many small files, it would take longer than all else.
fn sync(out: &File, name: &Path) -> Result<(), Error> {
    let is_large = out.metadata().is_ok_and(|it| it.len() >= CHUNK_LEN as u64);
    if is_large { out.sync_data().map_err(Error::writing(name)) } else { Ok(()) }
}
