//! What a copy has of the inputs, in all and by file.

use std::cmp::Reverse;
use std::fmt;
use std::io::{self, Write};

use lcs_clean::{Copies, Written};
use serde::Serialize;

use super::escape::for_terminal;
use super::human::{self, Style};

/// For people, only the files that have lost most are listed.
const LISTED: usize = 20;

#[derive(Debug, Serialize)]
pub(crate) struct Copied {
    /// The flag that has asked for it.
    copy: &'static str,
    directory: String,
    #[serde(flatten)]
    total: Sizes,
    files: Vec<File>,
}

#[derive(Debug, Serialize)]
struct File {
    file: String,
    #[serde(flatten)]
    sizes: Sizes,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Sizes {
    records_in: u64,
    records_out: u64,
    letters_in: u64,
    letters_out: u64,
}

impl Sizes {
    fn of(files: &[Written], copy: usize) -> Self {
        let sum = |count: &dyn Fn(&Written) -> u64| files.iter().map(count).sum();
        Self {
            records_in: sum(&|file| file.before.records),
            records_out: sum(&|file| file.after[copy].records),
            letters_in: sum(&|file| file.before.letters),
            letters_out: sum(&|file| file.after[copy].letters),
        }
    }

    fn removed(self) -> u64 {
        self.letters_in - self.letters_out
    }
}

impl Copied {
    pub(crate) fn all(copies: &Copies, files: &[Written]) -> Vec<Self> {
        let copied = copies.directories().enumerate().map(|(copy, (selection, directory))| {
            let file =
                |one: &[Written]| File { file: one[0].file.clone(), sizes: Sizes::of(one, copy) };
            let (directory, total) = (directory.display().to_string(), Sizes::of(files, copy));
            Self {
                copy: selection.name(),
                directory,
                total,
                files: files.chunks(1).map(file).collect(),
            }
        });
        copied.collect()
    }

    pub(crate) fn write(&self, style: Style, out: &mut impl Write) -> io::Result<()> {
        let (heading, mut files) = (human::heading(style), Vec::from_iter(&self.files));
        writeln!(out, "\n{heading}{}{heading:#}", for_terminal(&self.to_string()))?;
        if files.len() < 2 {
            return Ok(());
        }
        if files.len() > LISTED {
            files.sort_by_key(|file| {
                Reverse(file.sizes.removed() * 1000 / file.sizes.letters_in.max(1))
            });
        }
        let width = self.total.letters_in.to_string().len().max("letters".len());
        writeln!(
            out,
            "{:>10} {:>10}  {:>width$} {:>width$}  removed  file",
            "records", "left", "letters", "left"
        )?;
        for File { file, sizes } in files.iter().take(LISTED) {
            let Sizes { records_in, records_out, letters_in, letters_out } = sizes;
            let (share, file) = (human::percent(sizes.removed(), *letters_in), for_terminal(file));
            writeln!(
                out,
                "{records_in:>10} {records_out:>10}  {letters_in:>width$} {letters_out:>width$}  {share:>7}  {file}"
            )?;
        }
        match files.len().saturating_sub(LISTED) {
            0 => Ok(()),
            more => writeln!(out, "and {more} more that lost less; -f json lists all"),
        }
    }
}

impl fmt::Display for Copied {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sizes { records_in, records_out, letters_in, .. } = self.total;
        let (directory, records, letters) =
            (&self.directory, records_in - records_out, self.total.removed());
        let share = human::percent(letters, letters_in);
        write!(
            f,
            "wrote {directory}: removed {records} of {records_in} records, and {letters} of {letters_in} letters ({share})"
        )
    }
}
