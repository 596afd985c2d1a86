//! Letters that stand for several bases.

use std::str::FromStr;

use lcs_engine::Context;

use crate::error::Error;

/// A bit for each of A, C, G and T.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bases(u8);

impl Bases {
    pub(super) fn only(base: u32) -> Self {
        Self(1 << base)
    }

    /// Those of an IUPAC code. Inosine pairs with all, and any other byte stands for none.
    pub(crate) fn of_code(code: u8) -> Self {
        Self(match code.to_ascii_uppercase() {
            b'U' => 8,
            b'I' => 15,
            code => b"-ACMGRSVTWYHKDBN".iter().position(|&known| known == code).unwrap_or(0) as u8,
        })
    }

    pub(crate) fn complement(self) -> Self {
        Self(self.0.reverse_bits() >> 4)
    }

    #[inline]
    pub(super) fn has(self, base: u32) -> bool {
        self.0 >> base & 1 == 1
    }

    pub(super) fn count(self) -> u32 {
        self.0.count_ones()
    }
}

/// Up to 16 IUPAC codes, such as the PAM `NGG`. It is made by [`str::parse`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Motif {
    bases: [Bases; Motif::MAX_LEN],
    len: u8,
}

impl FromStr for Motif {
    type Err = Error;

    fn from_str(codes: &str) -> Result<Self, Error> {
        let is_code = |code| Bases::of_code(code).count() > 0;
        if !(1..=Motif::MAX_LEN).contains(&codes.len()) || !codes.bytes().all(is_code) {
            return Err(Error::Unsupported("a PAM is 1 to 16 IUPAC codes, such as NGG"));
        }
        let bases =
            std::array::from_fn(|at| Bases::of_code(*codes.as_bytes().get(at).unwrap_or(&0)));
        Ok(Self { bases, len: codes.len() as u8 })
    }
}

impl Motif {
    /// The most codes that it can have.
    pub const MAX_LEN: usize = 16;

    pub(crate) fn len(self) -> usize {
        self.len.into()
    }

    /// As it reads on the other strand.
    pub(crate) fn turned(mut self) -> Self {
        self.bases[..self.len.into()].reverse();
        Self { bases: self.bases.map(Bases::complement), ..self }
    }

    /// Whether it stands at `start`, with no hole.
    pub(crate) fn is_at(self, context: &Context<'_>, start: usize) -> bool {
        let fits = |(bases, at): (&Bases, usize)| bases.has(context.letters.get(at));
        self.len == 0
            || context.member(start).is_some_and(|member| member.right >= self.len())
                && self.bases[..self.len()].iter().zip(start..).all(fits)
    }
}
