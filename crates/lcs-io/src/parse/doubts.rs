//! What is odd about the content of files, though no error. Each kind of doubt makes one note.

/// The kinds, in the order of their notes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Doubt {
    StrayLetters,
    OtherEncoding,
    UndecodedNames,
    JoinedLines,
    NoSequence,
    OtherLength,
    NotEnded,
    Circular,
    GraphPaths,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    /// What is said of the first case of each kind.
    firsts: Vec<(Doubt, String)>,
    stray_letters: usize,
}

impl Doubts {
    pub(crate) fn add(&mut self, doubt: Doubt, note: impl FnOnce() -> String) {
        if let Err(place) = self.firsts.binary_search_by_key(&doubt, |first| first.0) {
            self.firsts.insert(place, (doubt, note()));
        }
    }

    /// Counts [stray letters](crate::encoding::stray), of which the first is on this `line` of `file`.
    pub(crate) fn add_strays(&mut self, count: usize, file: &str, line: usize, first: u32) {
        self.stray_letters += count;
        let first = || format!("{} in {file}, line {line}", crate::encoding::stray::escaped(first));
        self.add(Doubt::StrayLetters, first);
    }

    /// Adds those of what comes later in the inputs.
    pub(crate) fn append(&mut self, later: &Self) {
        self.stray_letters += later.stray_letters;
        later.firsts.iter().for_each(|(doubt, note)| self.add(*doubt, || note.clone()));
    }

    pub(crate) fn notes<'a>(all: impl IntoIterator<Item = &'a Self>) -> Vec<String> {
        let mut merged = Self::default();
        all.into_iter().for_each(|doubts| merged.append(doubts));
        let advice = "if the text is in another encoding, name that with --encoding";
        let note = |(doubt, first)| match (doubt, merged.stray_letters) {
            (Doubt::StrayLetters, 1) => {
                format!("1 stray byte is no character, and matches only itself: {first}; {advice}")
            }
            (Doubt::StrayLetters, count) => format!(
                "{count} stray bytes are no characters, and match only themselves; the first is {first}; {advice}"
            ),
            _ => first,
        };
        merged.firsts.into_iter().map(note).collect()
    }
}
