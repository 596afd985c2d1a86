//! Telling DNA, protein and prose apart by their letters.

use crate::kind::Kind;

/// What the letters of a sequence could be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Molecule {
    Dna,
    /// Only IUPAC codes and inosine, of which more than half are bases, and three kinds at least.
    LikelyDna,
    /// Only IUPAC codes, but less like DNA.
    LikelyProtein,
    Protein,
}

impl Molecule {
    pub(crate) fn is_protein(self) -> bool {
        matches!(self, Self::Protein | Self::LikelyProtein)
    }
}

impl Kind {
    /// Whether the `letters` of a sequence are more like DNA or like protein; `None` if they are neither.
    pub fn of_sequence(letters: &[u8]) -> Option<Self> {
        let molecule = Composition::of(std::iter::once(letters), false).molecule()?;
        Some(if molecule.is_protein() { Self::Protein } else { Self::Dna })
    }
}

/// Counts of the bytes, white space aside, on the lines that would be sequence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Composition {
    pub(super) total: usize,
    /// A, C, G, and T or U.
    bases: [usize; 4],
    /// N and gap signs, which say nothing about the molecule. An alignment can be mostly gaps.
    gaps: usize,
    /// I is inosine in a primer, and isoleucine in a protein.
    inosines: usize,
    /// Other letters that are no IUPAC code of a base.
    residues: usize,
    /// Bytes that no sequence has.
    pub(super) foreign: usize,
    digits: usize,
    distinct_letters: usize,
    has_short_words: bool,
    is_prose: bool,
}

impl Composition {
    /// This many bytes settle the matter. Counting all of the head would show in a short run.
    const ENOUGH: usize = 4096;
    /// Fewer letters could be a word or a toy string.
    const TELLING: usize = 32;

    /// `follows_quote` says whether the header before the lines starts like a quoted mail.
    pub(super) fn of<'a>(lines: impl Iterator<Item = &'a [u8]>, follows_quote: bool) -> Self {
        let (mut counts, mut total, mut words, mut line_count) = ([0; 256], 0, 0, 0);
        for line in lines {
            for word in line.split(u8::is_ascii_whitespace) {
                word.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
                (total, words) = (total + word.len(), words + usize::from(!word.is_empty()));
            }
            line_count += 1;
            if total >= Self::ENOUGH {
                break;
            }
        }
        let of = |bytes: &mut dyn Iterator<Item = u8>| {
            bytes.map(|byte| counts[usize::from(byte)]).sum::<usize>()
        };
        let any_case =
            |upper: &[u8]| of(&mut upper.iter().flat_map(|&letter| [letter, letter | 0x20]));
        let (upper, lower) = (of(&mut (b'A'..=b'Z')), of(&mut (b'a'..=b'z')));
        // Even numbered sequences come in blocks of ten, and words of prose are shorter.
        let has_short_words = total < 8 * words;
        let is_written = lower > 0 && (follows_quote || upper > 0);
        // A question mark is an unknown letter, unless there are words for it to end.
        let has_words = has_short_words && (lower > 0 || words > line_count);
        let signs = of(&mut b"-.".iter().copied().chain((!has_words).then_some(b'?')));
        let stops = of(&mut b"*".iter().copied());
        Self {
            total,
            bases: [&b"A"[..], b"C", b"G", b"TU"].map(any_case),
            gaps: any_case(b"N") + signs,
            inosines: any_case(b"I"),
            residues: any_case(b"EFJLOPQZ") + stops,
            foreign: total - upper - lower - signs - stops,
            digits: of(&mut (b'0'..=b'9')),
            distinct_letters: (b'A'..=b'Z').filter(|&letter| any_case(&[letter]) > 0).count(),
            has_short_words,
            is_prose: has_short_words && (words > line_count || is_written),
        }
    }

    /// `None` for prose and binary data. A few foreign bytes make a broken sequence, not prose.
    pub(super) fn molecule(&self) -> Option<Molecule> {
        let (bases, letters) = (self.base_count(), self.letters());
        let residues = self.residues + self.inosines;
        let is_numbered_dna = bases >= 16 && bases + self.gaps + self.digits == self.total;
        // Real DNA has under a tenth of ambiguous codes, and a sequence under a twentieth of flaws.
        let is_mostly_bases = 10 * bases >= 9 * letters;
        if is_numbered_dna {
            Some(Molecule::Dna)
        } else if self.total == 0
            || self.is_prose && (residues + self.foreign > 0 || !is_mostly_bases)
        {
            None
        } else if is_mostly_bases || residues == 0 && self.foreign > 0 && 2 * bases > letters {
            Some(if letters == 0 { Molecule::LikelyDna } else { Molecule::Dna })
        } else if 20 * self.foreign > self.total {
            None
        // Two letters that happen to be bases make up many a peptide.
        } else if self.residues == 0 && self.kinds_of_bases() >= 3 && 2 * bases > letters {
            Some(Molecule::LikelyDna)
        } else {
            Some(if residues > 0 { Molecule::Protein } else { Molecule::LikelyProtein })
        }
    }

    /// Long enough, and with all four bases and few ambiguous codes, to be DNA without a header.
    pub(crate) fn is_plainly_dna(&self) -> bool {
        self.total >= Self::TELLING
            && self.residues + self.foreign == 0
            && 10 * self.base_count() >= 9 * self.letters()
            && self.kinds_of_bases() == 4
    }

    /// Whether a protein, such as silk, could have these letters although they pass for DNA.
    /// Beside DNA that leaves no doubt, a short sequence is taken for a degenerate primer.
    pub(crate) fn could_be_protein(&self, is_beside_dna: bool) -> bool {
        let is_odd = 10 * self.base_count() < 9 * self.letters() || self.kinds_of_bases() < 4;
        is_odd
            && self.base_count() < self.letters()
            && (!is_beside_dna || self.letters() >= Self::TELLING)
    }

    /// Whether degenerate DNA could have these letters although they pass for a protein.
    pub(crate) fn could_be_dna(&self) -> bool {
        self.residues == 0 && self.kinds_of_bases() >= 3
    }

    /// Whether letters with no header are more like a sequence than like words or a toy string.
    pub(crate) fn suggests_sequence(&self) -> bool {
        let least_distinct = if 4 * self.base_count() > 3 * self.letters() { 3 } else { 8 };
        let is_varied = self.distinct_letters >= least_distinct
            || self.gaps == self.total && self.distinct_letters > 0;
        self.total >= Self::TELLING && !self.has_short_words && is_varied
    }

    pub(super) fn has_only_bases(&self) -> bool {
        self.base_count() == self.letters()
    }

    fn letters(&self) -> usize {
        self.total - self.gaps
    }

    fn base_count(&self) -> usize {
        self.bases.iter().sum()
    }

    fn kinds_of_bases(&self) -> usize {
        self.bases.iter().filter(|&&count| count > 0).count()
    }
}
