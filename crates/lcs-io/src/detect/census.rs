//! Telling DNA, protein and prose apart by their letters.

/// What the letters of a sequence could be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Molecule {
    Dna,
    /// Only IUPAC codes, of which more than half are bases, and three kinds at least.
    LikelyDna,
    /// Only IUPAC codes, but less like DNA.
    LikelyProtein,
    Protein,
}

/// Counts of the bytes, white space aside, on the lines that would be sequence.
#[derive(Default)]
pub(super) struct Census {
    pub(super) total: usize,
    /// A, C, G, T or U, and N or a gap sign.
    pub(super) bases: [usize; 5],
    /// Letters that are no IUPAC code of a base.
    residues: usize,
    /// Bytes that no sequence has.
    pub(super) foreign: usize,
    digits: usize,
    upper_case: usize,
    lower_case: usize,
    words: usize,
    lines: usize,
}

impl Census {
    /// This many bytes settle the matter. Counting all of the head would show in a short run.
    const ENOUGH: usize = 4096;

    pub(super) fn of<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut census = Self::default();
        let mut counts = [0; 256];
        for line in lines {
            census.lines += 1;
            for word in line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()) {
                census.words += 1;
                census.total += word.len();
                word.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            }
            if census.total >= Self::ENOUGH {
                break;
            }
        }
        for (byte, count) in (0..=u8::MAX).zip(counts) {
            census.lower_case += if byte.is_ascii_lowercase() { count } else { 0 };
            census.upper_case += if byte.is_ascii_uppercase() { count } else { 0 };
            census.digits += if byte.is_ascii_digit() { count } else { 0 };
            match byte.to_ascii_uppercase() {
                b'A' => census.bases[0] += count,
                b'C' => census.bases[1] += count,
                b'G' => census.bases[2] += count,
                b'T' | b'U' => census.bases[3] += count,
                b'N' | b'-' | b'.' => census.bases[4] += count,
                b'E' | b'F' | b'I' | b'J' | b'L' | b'O' | b'P' | b'Q' | b'Z' | b'*' => {
                    census.residues += count
                }
                ambiguous if ambiguous.is_ascii_alphabetic() => {}
                _ => census.foreign += count,
            }
        }
        census
    }

    /// `None` for prose and binary data. A few foreign bytes make a broken sequence, not prose.
    pub(super) fn molecule(&self, follows_quote: bool) -> Option<Molecule> {
        // Gaps say nothing about the molecule, and an alignment can be mostly gaps.
        let bases: usize = self.bases[..4].iter().sum();
        let (letters, strays) = (self.total - self.bases[4], self.residues + self.foreign);
        // Even numbered sequences come in blocks of ten, and words of prose are shorter.
        let has_short_words = self.total < 8 * self.words;
        let is_written = self.lower_case > 0 && (follows_quote || self.upper_case > 0);
        let is_prose = has_short_words && (self.words > self.lines || is_written);
        let is_numbered_dna = bases >= 16 && bases + self.bases[4] + self.digits == self.total;
        // Two letters that happen to be bases make up many a peptide.
        let has_most_bases = self.bases[..4].iter().filter(|&&count| count > 0).count() >= 3;
        // Real DNA has under a tenth of ambiguous codes, and a sequence under a twentieth of flaws.
        if is_numbered_dna {
            Some(Molecule::Dna)
        } else if self.total == 0 || is_prose && (strays > 0 || 10 * bases < 9 * letters) {
            None
        } else if 10 * bases >= 9 * letters
            || self.residues == 0 && self.foreign > 0 && 2 * bases > letters
        {
            Some(if letters == 0 { Molecule::LikelyDna } else { Molecule::Dna })
        } else if 20 * self.foreign > self.total {
            None
        } else if self.residues > 0 {
            Some(Molecule::Protein)
        } else {
            Some(if has_most_bases && 2 * bases > letters {
                Molecule::LikelyDna
            } else {
                Molecule::LikelyProtein
            })
        }
    }

    /// Long enough, and with all four bases and nothing else, not to be a word or a toy string.
    pub(super) fn is_plainly_dna(&self) -> bool {
        self.total >= 32
            && self.bases.iter().sum::<usize>() == self.total
            && !self.bases[..4].contains(&0)
    }
}
