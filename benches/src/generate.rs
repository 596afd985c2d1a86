//! Inputs that need no download. Each is fixed by its parameters.

use std::io::{self, Read, Write};

use fastrand::Rng;

/// A way to make a string of any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recipe {
    /// Uniform random bases, as FASTA.
    RandomDna,
    /// The same with a fixed passage of 1,000 bases at its end.
    RandomDnaWithPassage,
    /// Random bases, as FASTA. In the middle, the first two draws share exactly this many.
    RandomDnaSharing(usize),
    /// This many records of random bases.
    RandomRecords(usize),
    /// This many records, each a copy of one ancestor with 1% changed.
    Strains(usize),
    /// A third of it is diverged copies of repeats, some in tandem. Draws differ in 1% of their bases.
    RelatedGenome,
    /// Random bases of which four in five are A or T, as FASTA. All draws share 300 in the middle.
    AtRich,
    /// `0123456789` and ten random letters in turn. Odd and even seeds have no letter in common.
    DigitsAndLetters,
    /// Uniform random bytes below this value.
    Uniform(usize),
    Zeros,
    /// 99 zero bytes and a one in turn.
    ZerosAndOnes,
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
            Self::RandomDnaWithPassage => {
                write_fasta("planted", len - 1000, |block| fill_bases(rng, block), out)?;
                bases(&mut Rng::with_seed(0), 1000)
            }
            Self::RandomDnaSharing(shared) => {
                let (mut genome, border) = (bases(rng, len), [b"ACGT"[seed as usize % 4]]);
                let passage =
                    [&border, &bases(&mut Rng::with_seed(shared as u64), shared)[..], &border]
                        .concat();
                genome[len / 2..][..passage.len()].copy_from_slice(&passage);
                let mut rest = &genome[..];
                let fill =
                    |block: &mut [u8]| rest.read_exact(block).expect("it has all the letters");
                return write_fasta("sharing", len, fill, out);
            }
            Self::RandomRecords(count) => {
                return (0..count).try_for_each(|record| {
                    write_fasta(&format!("r{record}"), len, |block| fill_bases(rng, block), out)
                });
            }
            Self::Strains(count) => {
                return (0..count).try_for_each(|record| {
                    write_descendant(&format!("s{record}"), len, fill_bases, rng, out)
                });
            }
            Self::RelatedGenome => {
                return write_descendant("related", len, fill_with_repeats, rng, out);
            }
            Self::AtRich => {
                let base = |rng: &mut Rng| b"AAAATTTTCG"[rng.usize(..10)];
                let mut genome = Vec::from_iter((0..len).map(|_| base(rng)));
                let shared = &mut Rng::with_seed(0);
                genome[len / 2..][..300].fill_with(|| base(shared));
                [b">at-rich\n", &genome[..], b"\n"].concat()
            }
            Self::DigitsAndLetters => grown(len, |string, _| {
                let letters = if seed % 2 == 1 { b'a'..=b'm' } else { b'n'..=b'z' };
                string.extend(b"0123456789");
                string.extend((0..10).map(|_| rng.u8(letters.clone())));
            }),
            Self::Uniform(alphabet) => (0..len).map(|_| rng.usize(..alphabet) as u8).collect(),
            Self::Zeros => vec![0; len],
            Self::ZerosAndOnes => (0..len).map(|at| u8::from(at % 100 == 99)).collect(),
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
fn write_fasta(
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

/// A record that differs in 1% of its bases from what `ancestor` makes.
fn write_descendant(
    name: &str,
    len: usize,
    ancestor: fn(&mut Rng, &mut [u8]),
    rng: &mut Rng,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut shared = Rng::with_seed(0);
    let fill = |block: &mut [u8]| {
        ancestor(&mut shared, block);
        change(block, b"ACGT", 100, rng);
    };
    write_fasta(name, len, fill, out)
}

fn fill_with_repeats(rng: &mut Rng, block: &mut [u8]) {
    fill_bases(rng, block);
    let mut start = 0;
    while start < block.len() {
        // Like Alu, like L1, like alpha satellite, and a microsatellite.
        let (unit, len) = match rng.u8(..32) {
            0..24 => (300, 300),
            24..28 => (6000, rng.usize(500..6000)),
            28 => (171, rng.usize(1000..8000)),
            _ => (rng.usize(1..5), rng.usize(20..100)),
        };
        let end = block.len().min(start + len);
        let unit = bases(&mut Rng::with_seed(unit as u64), unit);
        block[start..end]
            .chunks_mut(unit.len())
            .for_each(|copy| copy.copy_from_slice(&unit[..copy.len()]));
        change(&mut block[start..end], b"ACGT", rng.usize(7..50), rng);
        start = end + rng.usize(..3200);
    }
}

fn fill_bases(rng: &mut Rng, block: &mut [u8]) {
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

fn changed(mut string: Vec<u8>, letters: &[u8], spacing: usize, rng: &mut Rng) -> Vec<u8> {
    change(&mut string, letters, spacing, rng);
    string
}

/// Replaces each letter by another of `letters`, with a chance of one in `spacing`.
fn change(string: &mut [u8], letters: &[u8], spacing: usize, rng: &mut Rng) {
    let gap = |rng: &mut Rng| ((1.0 - rng.f64()).ln() / (1.0 - 1.0 / spacing as f64).ln()) as usize;
    let mut position = gap(rng);
    while let Some(letter) = string.get_mut(position) {
        let old = *letter;
        while *letter == old {
            *letter = letters[rng.usize(..letters.len())];
        }
        position += 1 + gap(rng);
    }
}
