//! Compressed inputs: all of their streams, and nothing but an error if they are damaged.

use std::io::Read;

use crate::Files;

const FORMATS: [&str; 4] = ["gzip", "bzip2", "xz", "zstd"];

pub(crate) fn compress(format: &str, content: &[u8]) -> Vec<u8> {
    let mut encoder: Box<dyn Read> = match format {
        "gzip" => Box::new(flate2::read::GzEncoder::new(content, flate2::Compression::fast())),
        "bzip2" => Box::new(bzip2::read::BzEncoder::new(content, bzip2::Compression::fast())),
        "xz" => Box::new(liblzma::read::XzEncoder::new(content, 0)),
        _ => Box::new(zstd::stream::read::Encoder::new(content, 1).unwrap()),
    };
    let mut packed = Vec::new();
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

#[test]
fn every_stream_of_a_file_is_read() {
    for format in FORMATS {
        let packed =
            [compress(format, b">a\nAC\n"), compress(format, b""), compress(format, b"GT\n")]
                .concat();
        let files = Files::new(&[&packed[..], b"ACGT"]);
        assert_eq!(files.run("-f raw").text(), "ACGT", "{format}");
        assert_eq!(files.feed("-f raw - b", &packed).text(), "ACGT", "{format}");
        assert_eq!(files.feed("-f raw --no-decompress --as bytes a a", b"").stdout, packed);
    }
}

#[test]
fn a_cut_anywhere_is_an_error() {
    for format in FORMATS {
        for len in [6, 100_000] {
            let content = [b">a\n", &testkit::random_string(1, b"ACGT", len)[..]].concat();
            let first = compress(format, &content);
            let packed = [first.clone(), compress(format, b"GT\n")].concat();
            for cut in [
                12,
                first.len() / 2,
                first.len() - 1,
                first.len() + 1,
                packed.len() - 4,
                packed.len() - 1,
            ] {
                for flags in ["", "--as bytes"] {
                    Files::new(&[&packed[..cut], b"ACGT"])
                        .run(flags)
                        .assert_error(&format!("a: the {format} data is"));
                }
            }
        }
    }
}

#[test]
fn a_wrong_checksum_is_an_error() {
    let mut packed = compress("gzip", b"some text");
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    Files::new(&[&packed[..], b"text"]).run("").assert_error("a: the gzip data is corrupt");
}

fn bgzf_block(content: &[u8]) -> Vec<u8> {
    let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut block = Vec::new();
    header.read(content, flate2::Compression::fast()).read_to_end(&mut block).unwrap();
    let size = block.len() as u16 - 1;
    block[16..18].copy_from_slice(&size.to_le_bytes());
    block
}

#[test]
fn bgzf_must_end_with_its_empty_block() {
    let [first, second, end] = [&b">a\nGATT"[..], b"ACA\n", b""].map(bgzf_block);
    let run = |parts: &[&[u8]], flags| Files::new(&[&parts.concat()[..], b"GATTACA"]).run(flags);
    assert_eq!(run(&[&first, &second, &end], "-f raw").text(), "GATTACA");
    assert_eq!(run(&[&first, &end, &second, &end], "-f raw").text(), "GATTACA");
    let gzip = compress("gzip", b"ACA");
    for cut in [&[&first[..]][..], &[&first, &end, &second], &[&first, &[0; 9]], &[&first, &gzip]] {
        for flags in ["", "--as bytes", "--max-memory 50M"] {
            run(cut, flags).assert_error("a: the BGZF data is truncated: its end block is missing");
        }
    }
}

#[test]
fn large_files_are_the_same_on_any_threads_and_so_are_their_faults() {
    let bases = testkit::random_string(1, b"ACGT", 3_000_000);
    let blocks = Vec::from_iter(bases.chunks(30_000).chain([&[][..]]).map(bgzf_block));
    let run =
        |packed: &[u8], flags: &str| Files::new(&[packed, &bases]).run(&format!("-f raw {flags}"));
    for flags in ["-t 1", "-t 3", "-t 3 --as bytes"] {
        assert!(run(&blocks.concat(), flags).text().as_bytes() == bases);
        assert!(run(&compress("gzip", &bases), flags).text().as_bytes() == bases);
        run(&blocks[..40].concat(), flags).assert_error("its end block is missing");
        // A block that claims the next one too hides nothing.
        let mut greedy = blocks.clone();
        let size = u16::try_from(greedy[20].len() + greedy[21].len() - 1).unwrap();
        greedy[20][16..18].copy_from_slice(&size.to_le_bytes());
        assert!(run(&greedy.concat(), flags).text().as_bytes() == bases);
        // The checksum, and the stated length.
        for from_end in [8, 4] {
            let mut blocks = blocks.clone();
            *blocks[33].iter_mut().nth_back(from_end - 1).unwrap() ^= 1;
            run(&blocks.concat(), flags).assert_error("a: the gzip data is corrupt");
        }
    }
}

#[test]
fn zeros_may_follow_the_data_and_nothing_else() {
    for format in FORMATS {
        let run = |tail: &[u8]| {
            Files::new(&[&[&compress(format, b"text"), tail].concat()[..], b"next"]).run("-f raw")
        };
        for zeros in [1, 512, 100_000] {
            assert_eq!(run(&vec![0; zeros]).text(), "ext", "{format}");
        }
        let end = compress(format, b"text").len();
        let cause = format!("ends at byte {end}, but other data begins at byte {}", end + 4);
        run(b"\0\0\0\0 and more than zeros").assert_error(&cause);
    }
}

#[cfg(unix)]
#[test]
fn the_advice_on_data_after_a_stream_works() {
    let packed = compress("gzip", b"a kernel image");
    let files = Files::new(&[&[&packed[..], b"SIGNATURE"].concat()[..], b"image, SIGNATURE"]);
    let head = format!("head -c {}", packed.len());
    files.run("--as bytes").assert_error(&format!("`{head}`, or compare the file as it is with"));
    assert_eq!(files.shell(&format!("{head} a | lcs -f raw - b")).text(), "image");
    assert_eq!(files.run("-f raw --as bytes --no-decompress").text(), "SIGNATURE");
}
