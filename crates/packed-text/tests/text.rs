//! Alphabets, the streaming builder and layouts.

use packed_text::{Alphabet, ByteClass, ByteTable, Isa, PackedText, TextBuilder};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::{check, related_strings};

#[test]
fn the_width_follows_the_data() {
    for (distinct, width) in [(0, 1), (1, 1), (2, 1), (3, 2), (5, 3), (257, 9), (70_000, 17)] {
        let tokens: Vec<u32> = (0..distinct).map(|token| u32::MAX - 7 * token).collect();
        let text = PackedText::from_tokens(&[&tokens]);
        assert_eq!(text.letters().width(), width);
        assert!(text.symbols(0..text.len()).eq(tokens));
    }
}

#[test]
fn bytes_survive_packing() {
    check(500, (related_strings(0..4, 3000), any::<u8>()), |(mut strings, late)| {
        strings.iter_mut().for_each(|string| string.push(late));
        let text = PackedText::from_bytes(&strings);
        assert_eq!(text.layout().string_count(), strings.len());
        for (index, string) in strings.iter().enumerate() {
            let symbols = text.symbols(text.layout().string(index));
            assert!(symbols.eq(string.iter().map(|&byte| u32::from(byte))));
        }
    });
}

#[test]
fn dna_keeps_two_bits_with_holes_and_records() {
    let byte = prop_oneof![
        60 => select(&b"ACGTacgu"[..]),
        3 => select(&b"\n\r "[..]),
        1 => select(&b"Nn-R>\xC1"[..]),
    ];
    let table = ByteTable::dna();
    check(1500, (vec(byte, 0..400), any::<Index>()), |(bytes, cut)| {
        // A stop ends a record. The oracle keeps, for each letter, its record and its code.
        let records = bytes.split(|&byte| table.class(byte) == ByteClass::Stop).enumerate();
        let expected: Vec<(usize, ByteClass)> = records
            .flat_map(|(record, bytes)| bytes.iter().map(move |&byte| (record, byte)))
            .map(|(record, byte)| (record, table.class(byte)))
            .filter(|&(_, class)| class != ByteClass::Skip)
            .collect();
        for isa in Isa::available() {
            let pack = |mut bytes: &[u8]| {
                let mut builder = TextBuilder::new(Alphabet::dna()).with_isa(isa);
                while let Some(rest) = bytes.get(builder.push_bytes(&table, bytes) + 1..) {
                    builder.end_record();
                    bytes = rest;
                }
                builder
            };
            let (first, second) = bytes.split_at(cut.index(bytes.len() + 1));
            let mut builder = pack(first);
            builder.append(pack(second));
            let text = builder.finish();
            assert_eq!(text, pack(&bytes).finish());
            assert_eq!((text.len(), text.letters().width()), (expected.len(), 2));

            for (at, &(record, class)) in expected.iter().enumerate() {
                assert_eq!(text.layout().record_at(at), record);
                let joins =
                    |other: &&(usize, ByteClass)| other.0 == record && other.1 != ByteClass::Hole;
                let before = expected[..at].iter().rev().take_while(joins).count();
                let after = expected[at..].iter().take_while(joins).count();
                let segment = (after > 0).then_some(at - before..at + after);
                assert_eq!(text.layout().segment_at(at), segment);
                if let ByteClass::Letter(code) = class {
                    assert_eq!(text.letters().get(at), u32::from(code));
                }
            }
            assert_eq!(text.layout().segment_at(text.len()), None);
        }
    });
}

#[test]
fn empty_strings_hold_no_position() {
    let text = PackedText::from_bytes(&["", "ab", "", "c", ""]);
    assert_eq!([0, 1, 2].map(|at| text.layout().string_at(at)), [1, 1, 3]);
}

#[test]
fn the_kernels_for_plain_sequences_agree_with_the_table_on_every_byte() {
    let line_end = select(&["", "\n", "\n", "\r\n", "\r", "\n\n\n", " \n"][..]);
    let odd = proptest::collection::vec(
        (prop_oneof![any::<u8>(), select(b"\n\rNX")], any::<Index>()),
        0..3,
    );
    for (alphabet, plain, letters) in [
        (Alphabet::dna(), ByteTable::dna(), &b"ACGTUacgtu"[..]),
        (Alphabet::protein(), ByteTable::protein(), b"ABWYZabwyz"),
    ] {
        let general = ByteTable::new(|byte| plain.class(byte));
        check(1000, (1..300usize, &line_end, 0..25_000usize, &odd), |(width, end, len, odd)| {
            let lines = testkit::random_string(len as u64, letters, len);
            let mut bytes = Vec::from_iter(
                lines.chunks(width).flat_map(|line| [line, end.as_bytes()].concat()),
            );
            // A letter in the place of a line end leaves all later lines where they are expected.
            let line_end = (bytes.len() / 2..bytes.len()).find(|&at| bytes[at] == b"\n\r"[len % 2]);
            line_end.filter(|_| len % 3 == 0).into_iter().for_each(|at| bytes[at] = b'A');
            odd.iter().for_each(|(byte, at)| bytes.insert(at.index(bytes.len() + 1), *byte));
            let pack = |table, isa| {
                let mut builder = TextBuilder::new(alphabet.clone()).with_isa(isa);
                builder.push_holes(width % 37);
                (builder.push_bytes(table, &bytes), builder.finish())
            };
            Isa::available().for_each(|isa| assert_eq!(pack(&plain, isa), pack(&general, isa)));
        });
    }
}

#[test]
fn rows_of_grams_hold_the_letters_of_their_positions() {
    check(500, (1..=20u32, 0..5000usize, any::<Index>()), |(width, len, first)| {
        let letters = packed_text::Letters::from_codes(
            width,
            (0..len as u32).map(|at| at.wrapping_mul(0x9E37_79B9) >> 11),
        );
        let (first, mask) =
            (first.index(len / 8 + 1), !u16::MAX.unbounded_shl(width * (16 / width).max(1)));
        for isa in Isa::available() {
            let mut rows = [[0; 640]; 8];
            letters.clone().with_isa(isa).unpack_gram_rows(
                first,
                len / 8 + 5 - first,
                mask,
                &mut rows,
            );
            for at in 8 * first..len {
                assert_eq!(rows[at % 8][at / 8 - first], letters.word_at(at) as u16 & mask);
            }
        }
    });
}

#[test]
fn rows_of_differences_hold_the_xor_of_two_grams() {
    check(300, (0..10_000usize, any::<Index>(), 0..=32usize), |(len, first, distance)| {
        let bases = testkit::random_string(len as u64, &[0, 1, 2, 3], len);
        let (letters, first) =
            (packed_text::Letters::from_codes(2, bases), first.index(len / 8 + 1));
        let mut rows = [[0; 1260]; 8];
        letters.unpack_difference_rows(
            first,
            len / 8 + 5 - first,
            distance,
            |gram| !gram,
            &mut rows,
        );
        for at in 8 * first..len.saturating_sub(distance) {
            let difference = letters.word_at(at) ^ letters.word_at(at + distance);
            assert_eq!(rows[at % 8][at / 8 - first], !difference as u16);
        }
    });
}

/// The vector kernels take a table by its rows of 16 bytes, and have a form for few, some and all of them.
#[test]
fn tables_are_read_alike_whichever_rows_they_use() {
    let rows = select(vec![0u16, 0x0010, 0x8001, 0x0034, 0x00FF, 0x0180, 0x4242, 0xFFFF]);
    check(600, (rows, vec(any::<u8>(), 0..200), any::<Index>()), |(rows, random, end)| {
        let is_used = |byte: &u8| rows >> (byte / 16) & 1 == 1;
        let table = ByteTable::new(|byte| match (is_used(&byte), byte % 16) {
            (false, _) | (true, 0) => ByteClass::Stop,
            (true, 1) => ByteClass::Skip,
            _ => ByteClass::Letter(byte % 127),
        });
        let readable = Vec::from_iter((0..=255).filter(|byte| is_used(byte) && byte % 16 > 0));
        let mut bytes = Vec::from_iter(
            random.iter().filter_map(|&at| readable.iter().cycle().nth(at.into()).copied()),
        );
        let stop = end.index(bytes.len() + 1);
        let codes = bytes[..stop].iter().filter(|&byte| byte % 16 > 1).map(|byte| byte % 127);
        let codes = Vec::from_iter(codes.map(u32::from));
        bytes.insert(stop, 0x40);
        for isa in Isa::available() {
            let mut builder = TextBuilder::new(Alphabet::identity(7)).with_isa(isa);
            assert_eq!(builder.push_bytes(&table, &bytes), stop);
            assert_eq!(Vec::from_iter(builder.finish().symbols(0..codes.len())), codes);
        }
    });
}
