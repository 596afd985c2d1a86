//! Unicode's simple case folding, which maps one character to one.

use std::collections::HashMap;

use icu_casemap::CaseMapper;
use packed_text::{Letters, PackedText};

/// The same text with one code for all cases of a character.
pub(super) fn fold_case(text: &PackedText) -> PackedText {
    let fold = |character| CaseMapper::new().simple_fold(character);
    let mut first_codes = HashMap::new();
    let folded =
        text.alphabet().symbols().zip(0..).map(|(symbol, code)| {
            *first_codes.entry(char::from_u32(symbol).map(fold)).or_insert(code)
        });
    let folded: Vec<u32> = folded.collect();
    // Between records, letters are leftovers that may be no code at all.
    let recode = |code: u32| folded.get(code as usize).copied().unwrap_or(0);
    let mut letters: Letters = text.letters().clone();
    let width = letters.width();
    let bytes = letters.as_bytes_mut();
    match width {
        8 => bytes.iter_mut().for_each(|code| *code = recode((*code).into()) as u8),
        16 => bytemuck::cast_slice_mut(bytes)
            .iter_mut()
            .for_each(|code: &mut u16| *code = recode((*code).into()) as u16),
        _ => bytemuck::cast_slice_mut(bytes)
            .iter_mut()
            .for_each(|code: &mut u32| *code = recode(*code)),
    }
    PackedText::new(text.alphabet().clone(), letters, text.layout().clone())
}
