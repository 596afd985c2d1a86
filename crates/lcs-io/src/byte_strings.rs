//! Many short strings of bytes in one buffer.

/// Strings end to end, by their numbers from 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct ByteStrings {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl ByteStrings {
    /// The number of strings.
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> &[u8] {
        &self.bytes[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    /// `None` if there is no such string, or it is no UTF-8.
    pub(crate) fn get_str(&self, number: usize) -> Option<&str> {
        str::from_utf8((number < self.len()).then(|| self.get(number))?).ok()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|number| self.get(number))
    }

    /// All of them, with nothing in between.
    pub(crate) fn joined(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn push(&mut self, string: &[u8]) {
        self.bytes.extend(string);
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn append(&mut self, other: &Self) {
        let offset = self.bytes.len();
        self.bytes.extend(&other.bytes);
        self.ends.extend(other.ends.iter().map(|end| offset + end));
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    pub(crate) fn heap_size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.ends[..])
    }
}
