//! Two strings of tokens as bytes, which are several times quicker to search.

use hashbrown::HashMap;

/// Bytes that are equal between `a` and `b` just where the tokens are. `None` if `a` has more than 255
/// different ones. Tokens that only `b` has all become the same byte.
pub(crate) fn narrowed(a: &[u32], b: &[u32]) -> Option<[Vec<u8>; 2]> {
    const UNKNOWN: u8 = 0;
    let (mut small, mut large, mut last) = ([UNKNOWN; 256], HashMap::new(), UNKNOWN);
    let mut first = Vec::with_capacity(a.len());
    for &token in a {
        let code = small.get_mut(token as usize);
        let code = code.unwrap_or_else(|| large.entry(token).or_insert(UNKNOWN));
        if *code == UNKNOWN {
            last = last.checked_add(1)?;
            *code = last;
        }
        first.push(*code);
    }
    let code = |token: &u32| small.get(*token as usize).or_else(|| large.get(token)).copied();
    Some([first, b.iter().map(|token| code(token).unwrap_or(UNKNOWN)).collect()])
}
