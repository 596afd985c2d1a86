//! Compressed inputs: all of their streams, and nothing but an error if they are damaged.

use std::io::Read;

use crate::Files;

const FORMATS: [&str; 4] = ["gzip", "bzip2", "xz", "zstd"];

fn compress(format: &str, content: &[u8]) -> Vec<u8> {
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
