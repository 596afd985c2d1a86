//! One corpus, large enough for the real thresholds, under every strategy and thread count.

use testkit::random_string;

use crate::Files;

const LEN: usize = 150_000;

fn changed(mut string: Vec<u8>, seed: u64, letters: &[u8], spacing: usize) -> Vec<u8> {
    let dice = random_string(seed, &Vec::from_iter(0..=255), 3 * string.len() / spacing * 3);
    for roll in dice.chunks_exact(9) {
        let at = roll[..4].iter().fold(0, |at, &byte| at << 8 | usize::from(byte)) % string.len();
        string[at] = letters[usize::from(roll[4]) % letters.len()];
    }
    string
}

fn corpus() -> Vec<(&'static str, [Vec<u8>; 2])> {
    let dna = |seed, len| random_string(seed, b"ACGT", len);
    let repeated = |unit: &[u8]| unit.iter().copied().cycle().take(LEN).collect::<Vec<u8>>();
    let golden = |at: usize| (at as f64 * 0.618_033_988_749_895) as usize;
    let fibonacci = Vec::from_iter((1..=LEN).map(|at| b'a' + (golden(at + 1) - golden(at)) as u8));
    let thue_morse = Vec::from_iter((0..LEN).map(|at| b'a' + at.count_ones() as u8 % 2));
    let all_bytes = Vec::from_iter(0..=255);
    let draws = |make: &dyn Fn(u64) -> Vec<u8>| [make(1), make(2)];
    vec![
        ("unrelated", draws(&|seed| dna(seed, LEN))),
        (
            "planted",
            draws(&|seed| {
                [dna(seed, LEN / seed as usize), dna(0, 20_000), dna(seed + 2, 99)].concat()
            }),
        ),
        ("many ties", draws(&|seed| random_string(seed, &all_bytes, LEN))),
        ("disjoint", [random_string(1, b"ab", LEN), random_string(2, b"cd", LEN)]),
        ("nearly disjoint", [random_string(1, b"abc", LEN), random_string(2, b"cde", LEN)]),
        ("lopsided", [dna(1, 50), dna(2, 2 * LEN)]),
        ("one letter", [repeated(b"a"), repeated(b"a").split_off(7)]),
        ("one letter, changed", draws(&|seed| changed(repeated(b"a"), seed, b"bcd", 300))),
        ("Fibonacci, Thue-Morse", [fibonacci.clone(), thue_morse]),
        ("Fibonacci, changed", draws(&|seed| changed(fibonacci.clone(), seed, b"ab", 250))),
        ("satellite", draws(&|seed| changed(repeated(&dna(0, 171)), seed, b"ACGT", 40))),
        ("shifted", [dna(1, LEN), dna(1, LEN).split_off(1)]),
    ]
}

#[test]
fn strategies_and_thread_counts_print_the_same() {
    for (name, pair) in corpus() {
        let files = Files::new(&pair);
        let expected = files.json("--as bytes --strategy suffix-array");
        for flags in ["-t 1", "-t 3", "--strategy paper"] {
            assert_eq!(files.json(&format!("--as bytes {flags}")), expected, "{name} with {flags}");
        }
    }
}
