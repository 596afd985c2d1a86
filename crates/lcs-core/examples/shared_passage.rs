//! Finds a passage planted in two random strings, and shows the rounds that it took.

use lcs_core::Search;

fn main() -> Result<(), lcs_core::Error> {
    let random = |seed, len| testkit::random_string(seed, b"ACGT", len);
    let strings = [1, 2]
        .map(|seed| [random(seed, 700_000), random(0, 90), random(seed + 2, 300_000)].concat());
    let answer = Search::new().run_bytes(&strings)?;
    answer.rounds.iter().for_each(|round| println!("{round}"));
    println!("{:#?}", answer.matches);
    Ok(())
}
