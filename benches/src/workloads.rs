//! What is measured. Workloads are data; the runner knows none of them by name.

use std::path::{Path, PathBuf};

use crate::generate::Recipe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Table {
    Exact,
    Hard,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    SuffixArray,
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
    /// How many times faster than the peer `lcs` is meant to be.
    pub(crate) target: f64,
    /// Whether `--strategy paper` is measured too.
    pub(crate) with_paper: bool,
    /// Whether a quick run leaves it out.
    pub(crate) is_slow: bool,
}

const M: usize = 1_000_000;

const MG1655: Data = Data::Packaged("MG1655.fa");
const E536: Data = Data::Packaged("536.fa");
const COL: Data = Data::Packaged("COL.fa");
const CHRX: [Data; 2] = [Data::Packaged("chrX-1.fa"), Data::Packaged("chrX-2.fa")];
const ENGLISH: [Data; 2] = [Data::Packaged("gcide.txt"), Data::Packaged("wn.txt")];
const LINUX: Data = Data::Packaged("linux-6.1-fs.txt");
const PROTEINS: [Data; 2] = [Data::Packaged("proteins-db.fa"), Data::Packaged("proteins-query.fa")];

fn draws(recipe: Recipe, len: usize) -> [Data; 2] {
    [1, 2].map(|seed| Data::Generated { recipe, seed, len })
}

impl Workload {
    fn new(table: Table, name: &str, inputs: &[Data], flags: &str, target: f64) -> Self {
        Self {
            table,
            name: name.to_owned(),
            inputs: inputs.to_vec(),
            flags: flags.split_whitespace().map(str::to_owned).collect(),
            peer: Peer::SuffixArray,
            answer: None,
            target,
            with_paper: false,
            is_slow: false,
        }
    }
}

pub(crate) fn all() -> Vec<Workload> {
    [exact(), hard()].concat()
}

fn exact() -> Vec<Workload> {
    let linux_pair = [LINUX, Data::Packaged("linux-6.12-fs.txt")];
    let rows = [
        ("E. coli MG1655, 536", &[MG1655, E536], "", Some(2548), 50.0),
        ("E. coli MG1655, S. aureus COL", &[MG1655, COL], "", Some(66), 30.0),
        ("human chrX halves", &CHRX, "", Some(842), 80.0),
        ("uniform random DNA", &draws(Recipe::RandomDna, 50 * M), "", None, 25.0),
        ("English: gcide, wn", &ENGLISH, "--as bytes", Some(71), 25.0),
        ("Linux fs 6.1, 6.12", &linux_pair, "--as bytes", None, 120.0),
        ("Linux fs 6.1, 6.12 as text", &linux_pair, "--as text", None, 120.0 / 1.5),
        ("Linux fs 6.1, glibc", &[LINUX, Data::Packaged("glibc.txt")], "--as bytes", None, 50.0),
        ("proteins, records joined", &PROTEINS, "", Some(3132), 35.0),
    ];
    let row = |(name, inputs, flags, answer, target): (_, &[Data; 2], _, _, _)| Workload {
        answer,
        with_paper: flags != "--as text",
        ..Workload::new(Table::Exact, name, inputs, flags, target)
    };
    rows.map(row).into()
}

/// The hard pairs with strings of `len` letters.
fn hard_pairs(len: usize) -> [(&'static str, [Data; 2]); 10] {
    let one = |recipe, len| Data::Generated { recipe, seed: 1, len };
    [
        ("one letter", [one(Recipe::OneLetter, len); 2]),
        ("one letter, changed every 300", draws(Recipe::OneLetterChanged, len)),
        ("Fibonacci, Thue-Morse", [one(Recipe::Fibonacci, len), one(Recipe::ThueMorse, len)]),
        ("Fibonacci, changed every 500", draws(Recipe::FibonacciChanged, len)),
        ("171-letter unit, 2% changed", draws(Recipe::Satellite, len)),
        ("runs of periods 1 to 200", draws(Recipe::Runs, len)),
        ("zero-padded binaries", draws(Recipe::PaddedBinary, len)),
        ("a string and itself", [one(Recipe::Bases, len); 2]),
        ("a string and itself shifted", [one(Recipe::Bases, len), one(Recipe::BasesShifted, len)]),
        (
            "a string and 50 letters",
            [one(Recipe::Bases, len), Data::Generated { recipe: Recipe::Bases, seed: 2, len: 50 }],
        ),
    ]
}

/// Each pair at two sizes, the smaller first.
fn hard() -> Vec<Workload> {
    let pairs = hard_pairs(10 * M).into_iter().zip(hard_pairs(100 * M));
    let sizes = pairs.flat_map(|(small, large)| [(small, false), (large, true)]);
    sizes
        .map(|((name, inputs), is_slow)| Workload {
            is_slow,
            ..Workload::new(Table::Hard, name, &inputs, "--as bytes", 1.0)
        })
        .collect()
}
