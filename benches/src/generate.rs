//! Inputs that need no download. Each is fixed by its parameters.

use std::io::{self, Write};

use fastrand::Rng;

/// A way to make a string of any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recipe {
    /// Uniform random bases, as FASTA.
    RandomDna,
    OneLetter,
    /// One letter, with a random change every 300 or so.
    OneLetterChanged,
    Fibonacci,
    ThueMorse,
    /// A random change every 500 or so.
    FibonacciChanged,
    /// A unit of 171 bases repeated, with 2% changed.
    Satellite,
    /// Runs of every period from 1 to 200 in turn, with the same roots in every draw.
    Runs,
    /// Sections of code-like bytes, each padded with zeros to a multiple of 4 KiB.
    PaddedBinary,
    /// Random bases with no header, and the same without the first.
    Bases,
    BasesShifted,
}

impl Recipe {
    pub(crate) fn write(self, seed: u64, len: usize, out: &mut impl Write) -> io::Result<()> {
        let rng = &mut Rng::with_seed(seed);
        let string = match self {
            Self::RandomDna => {
                return write_fasta("random", len, |block| fill_bases(rng, block), out);
            }
            Self::OneLetter => vec![b'a'; len],
            Self::OneLetterChanged => changed(vec![b'a'; len], b"bcd", 300, rng),
            Self::Fibonacci => fibonacci(len),
            Self::ThueMorse => (0..len).map(|at| b'a' + at.count_ones() as u8 % 2).collect(),
            Self::FibonacciChanged => changed(fibonacci(len), b"ab", 500, rng),
            Self::Satellite => {
                let unit = bases(&mut Rng::with_seed(0), 171);
                changed(unit.iter().copied().cycle().take(len).collect(), b"ACGT", 50, rng)
            }
            Self::Runs => grown(len, |string, index| {
                let period = index % 200 + 1;
                let root = bases(&mut Rng::with_seed(period as u64), period);
                string.extend(
                    root.iter().cycle().skip(rng.usize(..period)).take(rng.usize(2000..20_000)),
                );
            }),
            Self::PaddedBinary => grown(len, |string, _| {
                string.extend((0..rng.usize(100..6000)).map(|_| rng.u8(..) & rng.u8(..)));
                string.resize(string.len().next_multiple_of(4096 << rng.usize(..4)), 0);
            }),
            Self::Bases => bases(rng, len),
            Self::BasesShifted => bases(rng, len + 1).split_off(1),
        };
        out.write_all(&string)
    }
}

/// One record of `len` letters, which `fill` makes block by block.
pub(crate) fn write_fasta(
    name: &str,
    len: usize,
    mut fill: impl FnMut(&mut [u8]),
    out: &mut impl Write,
) -> io::Result<()> {
    const LINE: usize = 80;
    writeln!(out, ">{name}")?;
    let mut block = vec![0; len.min(1024 * LINE)];
    for start in (0..len).step_by(1024 * LINE) {
        block.truncate(len - start);
        fill(&mut block);
        for line in block.chunks(LINE) {
            out.write_all(line)?;
            out.write_all(b"\n")?;
        }
    }
    Ok(())
}

pub(crate) fn fill_bases(rng: &mut Rng, block: &mut [u8]) {
    for chunk in block.chunks_mut(32) {
        let bits = rng.u64(..);
        chunk
            .iter_mut()
            .enumerate()
            .for_each(|(at, base)| *base = b"ACGT"[(bits >> (2 * at)) as usize % 4]);
    }
}

fn bases(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut string = vec![0; len];
    fill_bases(rng, &mut string);
    string
}

fn grown(len: usize, mut extend: impl FnMut(&mut Vec<u8>, usize)) -> Vec<u8> {
    let mut string = Vec::new();
    for index in 0.. {
        if string.len() >= len {
            break;
        }
        extend(&mut string, index);
    }
    string.truncate(len);
    string
}

fn fibonacci(len: usize) -> Vec<u8> {
    let mut previous = 0;
    grown(len, |string, index| {
        let before = std::mem::replace(&mut previous, string.len().max(1));
        if index == 0 { string.extend(b"ab") } else { string.extend_from_within(..before) }
    })
}

/// Replaces one letter in `spacing`, on average, by another of `letters`.
fn changed(mut string: Vec<u8>, letters: &[u8], spacing: usize, rng: &mut Rng) -> Vec<u8> {
    for letter in &mut string {
        if rng.usize(..spacing) == 0 {
            let old = *letter;
            while *letter == old {
                *letter = letters[rng.usize(..letters.len())];
            }
        }
    }
    string
}
