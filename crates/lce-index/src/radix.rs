//! Sorting by a word of packed letters, many letters to a step.

/// Lists up to this long are left to the comparisons.
const MAX_COMPARED: usize = 24;
/// The counts of a wider digit would not stay in the fastest cache.
const MAX_DIGIT_BITS: u32 = 12;

/// Sorts `items` by `key`, and keeps equal ones in their order. `scratch` is a buffer to reuse.
///
/// Each pass skips the top bits that all keys share, and deals the items by a digit that has about
/// as many values as there are items. Keys that spread evenly take a pass or two, and the
/// worst take 13.
///
/// ```
/// let mut lengths = [30, 4, 17];
/// lce_index::radix_sort(&mut lengths, &mut Vec::new(), |&length| length);
/// assert_eq!(lengths, [4, 17, 30]);
/// ```
pub fn radix_sort<T: Copy>(items: &mut [T], scratch: &mut Vec<T>, key: impl Fn(&T) -> u64 + Copy) {
    if items.len() > MAX_COMPARED {
        deal(items, scratch, key);
    }
    // No item is far from its place any more.
    for next in 1..items.len() {
        let (item, mut place) = (items[next], next);
        while place > 0 && key(&items[place - 1]) > key(&item) {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = item;
    }
}

/// Sorts `items`, except within stretches of up to [`MAX_COMPARED`].
fn deal<T: Copy>(items: &mut [T], scratch: &mut Vec<T>, key: impl Fn(&T) -> u64 + Copy) {
    let first = key(&items[0]);
    let Some(top_bit) = items.iter().fold(0, |any, item| any | key(item) ^ first).checked_ilog2()
    else {
        return;
    };
    let bits = (items.len().ilog2() + 1).min(MAX_DIGIT_BITS).min(top_bit + 1);
    let digit = |item: &T| (key(item) >> (top_bit + 1 - bits)) as usize % (1 << bits);

    let mut places = vec![0; 1 << bits];
    items.iter().for_each(|item| places[digit(item)] += 1);
    let (mut total, mut largest) = (0, 0);
    for place in &mut places {
        largest = largest.max(*place);
        total += std::mem::replace(place, total);
    }
    scratch.clear();
    scratch.extend_from_slice(items);
    for item in scratch.iter() {
        let place = &mut places[digit(item)];
        items[*place] = *item;
        *place += 1;
    }
    if largest > MAX_COMPARED {
        let mut start = 0;
        for end in places {
            if end - start > MAX_COMPARED {
                deal(&mut items[start..end], scratch, key);
            }
            start = end;
        }
    }
}
