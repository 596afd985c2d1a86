//! What describes a workload.

use std::path::{Path, PathBuf};

use crate::generate::Recipe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    Exact,
    ShortAnswers,
    Compressed,
    Processors,
    Hard,
    Mismatches,
    HardMismatches,
    ManyMismatches,
    Questions,
    Queries,
    Places,
    Alike,
    Repeats,
    HardSpans,
    Cleaning,
    Pairs,
    LongRuns,
    Cores,
    Cliffs,
    Paper,
    Growth,
    Large,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Data {
    /// A file that `cargo xtask data` unpacks.
    Packaged(&'static str),
    Generated {
        recipe: Recipe,
        seed: u64,
        len: usize,
    },
}

impl Data {
    /// What it is, whatever its size.
    pub(crate) fn kind(self) -> String {
        match self {
            Self::Packaged(name) => name.to_owned(),
            Self::Generated { recipe, .. } => format!("{recipe:?}"),
        }
    }

    pub(crate) fn path(self, directory: &Path) -> PathBuf {
        match self {
            Self::Packaged(name) => directory.join(name),
            Self::Generated { recipe, seed, len } => {
                directory.join(format!("generated/{recipe:?}-{len}-{seed}"))
            }
        }
    }
}

/// What `lcs` is compared with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Peer {
    None,
    /// It is given the same question.
    SuffixArray,
    /// It is given the exact question on bytes, as a yardstick.
    ExactSuffixArray,
    /// A suffix array that gives the longest match of each query.
    EachRecord,
    /// It does the same from an index of the corpus.
    GenomeTools,
    /// Likewise, on both strands.
    Bwa,
    /// It is told a length that is this share of the answer.
    Vmatch(f64),
    /// It lists the repeats, which must be ours.
    VmatchRepeats,
    /// It is told the same length and mismatches, and lists the pieces of our runs.
    VmatchWindows,
    /// Its places must be ours.
    Bowtie,
    /// MUMmer checks the set of matches too.
    Emem,
    /// `lcs` itself with no flags, on inputs that have the same answer.
    OneStrand([Data; 2]),
    /// `lcs` itself on other inputs, as a yardstick.
    OtherInputs {
        name: &'static str,
        inputs: [Data; 2],
    },
    /// `lcs` itself with other flags, as a yardstick.
    Simpler {
        name: &'static str,
        flags: &'static str,
    },
    /// The fastest program that only unpacks the inputs, as a yardstick.
    Unpacker,
    /// The suffix array's repeated spans of this file, which has the text of the inputs.
    SuffixArrayOf(Data),
    /// A script that needs this `program`. Its arguments are the inputs, and `$LCS` is the command.
    Script {
        name: &'static str,
        program: &'static str,
        script: &'static str,
    },
    /// Its unique matches must be ours.
    Mummer,
    /// `wc -l`, as a yardstick.
    LineCount,
}

#[derive(Clone, Debug)]
pub(crate) struct Workload {
    pub(crate) table: Table,
    pub(crate) name: String,
    pub(crate) inputs: Vec<Data>,
    pub(crate) flags: Vec<String>,
    pub(crate) peer: Peer,
    /// The published answer, if it does not move with a package's version.
    pub(crate) answer: Option<u64>,
    /// Whether `--strategy paper` is measured too.
    pub(crate) with_paper: bool,
    /// Whether a quick run leaves it out.
    pub(crate) is_slow: bool,
    /// Its place in the chart of growth.
    pub(crate) point: Option<(Varied, Point)>,
}

/// The parameters of the paper's bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) letters: usize,
    pub(crate) alphabet: usize,
    pub(crate) k: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Varied {
    Letters,
    Alphabet,
    Mismatches,
}

impl Workload {
    pub(crate) fn new(table: Table, name: &str, inputs: &[Data], flags: &str) -> Self {
        Self {
            table,
            name: name.to_owned(),
            inputs: inputs.to_vec(),
            flags: flags.split_whitespace().map(str::to_owned).collect(),
            peer: Peer::SuffixArray,
            answer: None,
            with_paper: false,
            is_slow: false,
            point: None,
        }
    }

    /// One that is measured alone.
    pub(crate) fn unpaired(table: Table, name: &str, inputs: &[Data], flags: &str) -> Self {
        Self { peer: Peer::None, ..Self::new(table, name, inputs, flags) }
    }

    /// Every file that measuring it reads: its own inputs, and those that only its peer has.
    pub(crate) fn files(&self) -> impl Iterator<Item = Data> {
        let of_peer: &[Data] = match &self.peer {
            Peer::OneStrand(inputs) | Peer::OtherInputs { inputs, .. } => inputs,
            Peer::SuffixArrayOf(text) => std::slice::from_ref(text),
            _ => &[],
        };
        self.inputs.iter().chain(of_peer).copied()
    }

    pub(crate) fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|other| other == flag)
    }

    /// The value that follows `flag`.
    pub(crate) fn flag(&self, flag: &str) -> Option<&str> {
        self.flags.iter().skip_while(|&other| other != flag).nth(1).map(String::as_str)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_files_of_a_workload_include_those_of_its_peer() {
        let (ours, theirs) = (["a", "b"].map(Data::Packaged), ["c", "d"].map(Data::Packaged));
        let names = |peer| {
            let workload = Workload { peer, ..Workload::unpaired(Table::Exact, "", &ours, "") };
            Vec::from_iter(workload.files().map(|file| file.path(Path::new(""))))
        };
        let all = ["a", "b", "c", "d"].map(PathBuf::from);
        assert_eq!(names(Peer::SuffixArray), all[..2]);
        assert_eq!(names(Peer::OneStrand(theirs)), all);
        assert_eq!(names(Peer::OtherInputs { name: "", inputs: theirs }), all);
    }
}
