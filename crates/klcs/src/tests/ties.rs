//! Of equally long matches, the one with the fewest mismatches wins.

use packed_text::{Alphabet, Layout, Letters, PackedText};
use testkit::random_string;

use super::{checked, paper};
use crate::{Outcome, Search};

fn bases(seed: u64, len: usize) -> Vec<u8> {
    random_string(seed, &[0, 1, 2, 3], len)
}

fn changed(piece: &[u8], mismatches: usize) -> Vec<u8> {
    let is_changed = |at: usize| at % 5 == 2 && at / 5 < mismatches;
    piece.iter().enumerate().map(|(at, base)| base ^ u8::from(is_changed(at))).collect()
}

fn text_of(strings: [Vec<Vec<u8>>; 2]) -> PackedText {
    let mut layout = Layout::of_lengths(strings.iter().flatten().map(Vec::len));
    layout.group_records(&[strings[0].len(), strings[0].len() + strings[1].len()]);
    let letters = Letters::from_codes(2, strings.concat().concat());
    PackedText::new(Alphabet::identity(2), letters, layout)
}

fn has_searched_the_ends(outcome: &Outcome) -> bool {
    outcome.rounds.iter().any(|round| round.method.ends_with("ends of records"))
}

#[test]
fn a_guide_is_shown_at_its_best_site() {
    for (seed, fewest) in (0..40).zip((0..3).cycle()) {
        let guide = bases(seed, 24);
        let sites = [3, 3, fewest, 3].map(|mismatches| changed(&guide, mismatches));
        let genome = sites.join(&bases(100 + seed, 50)[..]);
        for strings in [[vec![guide.clone()], vec![genome.clone()]], [vec![genome], vec![guide]]] {
            let text = text_of(strings);
            for search in [Search::new(3), paper(3)] {
                let outcome = checked(&search, &text, 3);
                assert!(!has_searched_the_ends(&outcome));
                assert_eq!(outcome.alignment.unwrap().mismatches.len(), fewest);
            }
        }
    }
}

#[test]
fn overlaps_are_compared_at_the_ends_of_records_alone() {
    for (seed, fewest) in (0..20).zip((0..2).cycle()) {
        let (worse, better) = (bases(seed, 40), bases(50 + seed, 40));
        let filler = |number: u64| bases(100 * number + seed, 300);
        let text = text_of([
            vec![[&worse[..], &filler(1), &better].concat()],
            vec![[changed(&better, fewest), filler(2), changed(&worse, 2)].concat()],
        ]);
        let outcome = checked(&Search::new(2), &text, 2);
        assert!(has_searched_the_ends(&outcome) || fewest == 0);
        assert_eq!(outcome.alignment.unwrap().mismatches.len(), fewest);
    }
}
