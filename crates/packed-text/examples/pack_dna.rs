//! Packs two DNA records and lists the stretches that can take part in a match.

use packed_text::{Alphabet, ByteTable, TextBuilder};

fn main() {
    let table = ByteTable::dna();
    let mut builder = TextBuilder::new(Alphabet::dna());
    for record in ["GATTNNNaca\nGGC\n", "ttagc\n"] {
        builder.push_bytes(&table, record.as_bytes());
        builder.end_record();
    }
    builder.end_string();
    let text = builder.finish();
    println!("{} letters at {} bits each", text.len(), text.letters().width());
    for segment in text.layout().segments() {
        let bases: String = text.symbols(segment.clone()).filter_map(char::from_u32).collect();
        println!("{segment:?} {bases}");
    }
}
