//! The longest common substring with one mismatch: pair what precedes each letter with what follows.

use lce_index::SortedStrings;
use pair_lcp::{Families, Solver};

fn main() {
    let strings = ["cbbaabcabcabcba", "daabaabcbba"];
    let letters: Vec<(u32, &str, usize)> = (0..)
        .zip(strings)
        .flat_map(|(origin, s)| (0..s.len()).map(move |at| (origin, s, at)))
        .collect();
    let before: Vec<String> =
        letters.iter().map(|&(_, s, at)| s[..at].chars().rev().collect()).collect();
    let after: Vec<&str> = letters.iter().map(|&(_, s, at)| &s[at + 1..]).collect();
    let origins = letters.iter().map(|letter| letter.0).collect();

    let families =
        Families::new(origins, SortedStrings::of_bytes(&before), SortedStrings::of_bytes(&after));
    let witness =
        families.solve(Solver::General, 0).expect("both strings have letters").witnesses[0];
    for member in families.members(&witness) {
        let (_, string, at) = letters[member];
        println!("{}", &string[at - witness.first..=at + witness.second]);
    }
}
