//! Unicode's simple case folding, which maps one character to one.

use std::collections::HashMap;

use lcs_runtime::workers::Workers;
use packed_text::{Alphabet, Letters, PackedText};

use super::unicode;

const TASK_BYTES: usize = 1 << 21;

/// The same text with one code for all cases of a character. Its symbol is the same in every text.
pub(crate) fn fold_case(text: &PackedText, workers: Workers) -> PackedText {
    let fold = |character: char| unicode::fold(character).to_ascii_uppercase();
    let mut symbols = Vec::from_iter(text.alphabet().symbols());
    let mut codes: HashMap<u32, u32> = symbols.iter().copied().zip(0..).collect();
    // If the text lacks the folded character, the first of its cases becomes that.
    let folded = symbols.iter_mut().zip(0..).map(|(symbol, code)| {
        let folded = char::from_u32(*symbol).map_or(*symbol, |character| fold(character).into());
        *codes.entry(folded).or_insert_with(|| {
            *symbol = folded;
            code
        })
    });
    let folded: Vec<u32> = folded.collect();
    let (width, unfolded) = (text.letters().width(), text.letters().as_bytes());
    let mut letters = Letters::zeroed(width, text.letters().len());
    let tasks = letters.as_bytes_mut().chunks_mut(TASK_BYTES).zip(unfolded.chunks(TASK_BYTES));
    workers.map(tasks.collect(), |(to, from)| match width {
        8 => recode::<u8>(from, to, &folded),
        16 => recode::<u16>(from, to, &folded),
        _ => recode::<u32>(from, to, &folded),
    });
    PackedText::new(Alphabet::from_symbols(symbols), letters, text.layout().clone())
}

fn recode<T: bytemuck::Pod + Into<u32> + TryFrom<u32>>(from: &[u8], to: &mut [u8], folded: &[u32]) {
    let from: &[T] = bytemuck::cast_slice(from);
    for (to, &code) in bytemuck::cast_slice_mut(to).iter_mut().zip(from) {
        // Between records, letters are leftovers that may be no code at all.
        let folded = folded.get(code.into() as usize).and_then(|&code| T::try_from(code).ok());
        *to = folded.unwrap_or(T::zeroed());
    }
}
