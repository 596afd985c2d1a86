//! How many positions each sampler keeps while guaranteeing a hit in any match of 96 letters.

use packed_text::PackedText;
use packed_text::workers::Workers;
use sync_sets::{Cover, Minimizers, Scratch, Synchronizer};

fn main() {
    let random = testkit::random_string(1, b"ACGT", 100_000);
    for (name, string) in [("random", random), ("periodic", b"AC".repeat(50_000))] {
        let text = PackedText::from_bytes(&[string]);
        let letters = text.letters();
        let cover = Cover::even(2, 96).positions(0, 0..letters.len()).count();
        let mut minimizers = Vec::new();
        let scratch = &mut Scratch::default();
        Minimizers::new(8, 89).sample(letters, 0..letters.len(), scratch, &mut minimizers);
        let synchronising = Synchronizer::new(32).positions(letters, Workers::Inline).len();
        println!("{name}: cover {cover}, minimizers {}, set {synchronising}", minimizers.len());
    }
}
