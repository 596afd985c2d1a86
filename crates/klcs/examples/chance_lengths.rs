//! How long a match two unrelated strings of bases have, for growing numbers of mismatches.

use klcs::Search;
use packed_text::PackedText;

fn main() -> Result<(), klcs::Error> {
    let text =
        PackedText::from_bytes(&[1, 2].map(|seed| testkit::random_string(seed, b"ACGT", 20_000)));
    for k in [0, 1, 2, 5, 10, 50] {
        let outcome = Search::new(k).run(&text)?;
        let method = outcome.rounds.last().map_or("", |round| &round.method);
        println!(
            "k = {k}: {} letters, by {method}",
            outcome.alignment.map_or(0, |found| found.len)
        );
    }
    Ok(())
}
