//! The inputs that several tables share.

use crate::generate::Recipe;
use crate::workload::Data;

pub(super) const M: usize = 1_000_000;

pub(super) const MG1655: Data = Data::Packaged("MG1655.fa");
pub(super) const E536: Data = Data::Packaged("536.fa");
pub(super) const COL: Data = Data::Packaged("COL.fa");
pub(super) const CHRX: [Data; 2] = [Data::Packaged("chrX-1.fa"), Data::Packaged("chrX-2.fa")];
pub(super) const ENGLISH: [Data; 2] = [Data::Packaged("gcide.txt"), Data::Packaged("wn.txt")];
pub(super) const LINUX: Data = Data::Packaged("linux-6.1-fs.txt");
pub(super) const LINUX_PAIR: [Data; 2] = [LINUX, Data::Packaged("linux-6.12-fs.txt")];
pub(super) const PROTEINS: [Data; 2] =
    [Data::Packaged("proteins-db.fa"), Data::Packaged("proteins-query.fa")];

pub(super) fn draws(recipe: Recipe, len: usize) -> [Data; 2] {
    [1, 2].map(|seed| Data::Generated { recipe, seed, len })
}

/// The hard pairs with strings of `len` letters.
pub(super) fn hard_pairs(len: usize) -> [(&'static str, [Data; 2]); 10] {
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
