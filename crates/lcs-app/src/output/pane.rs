//! One text for a page: as it was saved, with its marks. A long one is shortened to their surroundings.

use std::ops::Range;

use itertools::Itertools;
use lcs_io::{Kind, Record};

use super::escape::for_xml;
use super::site::unit;

/// A text of up to this many letters is whole. Of a longer one, a stretch keeps this many at each end that has a mark.
/// Words count as several letters.
const WHOLE: usize = 100_000;
const CONTEXT: usize = 400;
const LETTERS_PER_WORD: usize = 4;
/// A word, or what stands between two, may have any size. So a stretch has at most this many bytes for each letter.
const BYTES_PER_LETTER: usize = 100;

/// Letters of a record that the other side has too.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub(super) range: Range<usize>,
    /// Its own id and that of its partner, if the page has one.
    pub(super) ids: Option<[String; 2]>,
}

/// The HTML of a match in a record that does not stay: what precedes it, itself, and what follows.
#[derive(Clone, Debug)]
pub(crate) struct Surroundings([String; 3]);

fn scaled(letters: usize, kind: Kind) -> usize {
    if matches!(kind, Kind::Words | Kind::Code | Kind::Bytes | Kind::U16 | Kind::U32) {
        letters / LETTERS_PER_WORD
    } else {
        letters
    }
}

/// Whether a text of so many `letters` is shown whole.
pub(super) fn is_short(letters: usize, kind: Kind) -> bool {
    letters <= scaled(WHOLE, kind)
}

/// Where `marks` overlap, the earlier in the list is on top.
pub(super) fn marked(kind: Kind, record: Record<'_>, marks: &[Mark], is_whole: bool) -> String {
    let top_at = |start: usize| marks.iter().position(|mark| mark.range.contains(&start));
    let ends = marks
        .iter()
        .flat_map(|mark| [mark.range.start, mark.range.end])
        .chain([0])
        .filter(|&end| end < record.len());
    let starts =
        ends.sorted_unstable().map(|start| (start, top_at(start))).dedup_by(|a, b| a.1 == b.1);
    let [mut html, last_margin] = margins(record);
    for ((start, top), (end, _)) in starts.chain([(record.len(), None)]).tuple_windows() {
        let kept =
            [start > 0, end < record.len()].map(|has_neighbour| has_neighbour || top.is_some());
        let text = stretch(kind, record, start..end, (!is_whole).then_some(kept));
        let id = |mark: &Mark| {
            mark.ids
                .as_ref()
                .filter(|_| (start..end).contains(&mark.range.start))
                .map(|[id, _]| format!(" id='{id}'"))
        };
        let hidden = marks
            .iter()
            .enumerate()
            .filter(|&(number, _)| Some(number) != top)
            .filter_map(|(_, mark)| id(mark));
        html += &gap(kind, record, start);
        html.extend(hidden.map(|id| format!("<span{id}></span>")));
        html += &match top.map(|top| &marks[top]) {
            Some(top @ Mark { ids: Some([_, partner]), .. }) => {
                link(&id(top).unwrap_or_default(), partner, &text)
            }
            Some(_) => format!("<mark>{text}</mark>"),
            None => text,
        };
    }
    html + &last_margin
}

fn link(attributes: &str, partner: &str, text: &str) -> String {
    format!("<a{attributes} href='#{partner}'><mark>{text}</mark></a>")
}

impl Surroundings {
    /// For a match that has these `parts`, one in each batch; `None` if there are none.
    pub(crate) fn of(kind: Kind, parts: &[(Record<'_>, Range<usize>)]) -> Option<Self> {
        let ((first, head), (last, tail)) = (parts.first()?, parts.last()?);
        let inside = parts
            .iter()
            .map(|(record, range)| stretch(kind, *record, range.clone(), Some([true; 2])));
        // More of the record may be in other batches, so what is left out is not counted.
        let (reach, more) = (2 * scaled(CONTEXT, kind), "<i>…</i>".to_owned());
        let shown = head.start.saturating_sub(reach)..last.len().min(tail.end + reach);
        let [[first_margin, _], [_, last_margin]] = [*first, *last].map(margins);
        let before = [
            if first.offset() + shown.start > 0 { more.clone() } else { first_margin },
            letters(kind, *first, shown.start..head.start),
            gap(kind, *first, head.start),
        ];
        let after = [
            gap(kind, *last, tail.end),
            letters(kind, *last, tail.end..shown.end),
            if shown.end < last.len() { more } else { last_margin },
        ];
        Some(Self([before.concat(), inside.collect(), after.concat()]))
    }

    pub(super) fn marked(&self, [id, partner]: &[String; 2]) -> String {
        let [before, inside, after] = &self.0;
        format!("{before}{}{after}", link(&format!(" id='{id}'"), partner, inside))
    }
}

/// The letters in `range`: all, or if they are many, those at the ends that are `kept`.
fn stretch(kind: Kind, record: Record<'_>, range: Range<usize>, kept: Option<[bool; 2]>) -> String {
    let [head, tail] = kept.map_or([range.len(), 0], |kept| {
        kept.map(|is_kept| scaled(CONTEXT, kind) * usize::from(is_kept))
    });
    if range.len() <= 2 * (head + tail) {
        return letters(kind, record, range);
    }
    let [first, last] = [range.start..range.start + head, range.end - tail..range.end]
        .map(|it| letters(kind, record, it));
    let [before, after] = [head, tail].map(|len| if len > 0 { "\n" } else { "" });
    format!(
        "{first}{before}<i>[{} {} left out]</i>{after}{last}",
        range.len() - head - tail,
        unit(kind)
    )
}

fn letters(kind: Kind, record: Record<'_>, range: Range<usize>) -> String {
    match kind {
        _ if range.is_empty() => String::new(),
        Kind::Bytes => record.symbols(range).map(|byte| format!("{byte:02x}")).join(" "),
        Kind::U16 | Kind::U32 => record.symbols(range).join(" "),
        _ => as_text(&record.spell(range.clone()), range.len()),
    }
}

/// What stands before the letter at `position`.
fn gap(kind: Kind, record: Record<'_>, position: usize) -> String {
    match kind {
        Kind::Bytes | Kind::U16 | Kind::U32 if position > 0 => " ".to_owned(),
        _ => as_text(&record.gap_before(position), 1),
    }
}

fn margins(record: Record<'_>) -> [String; 2] {
    record.margins().map(|margin| as_text(&margin, 1))
}

/// Line ends and tabs stay, and other control characters show as escapes.
fn as_text(text: &str, letters: usize) -> String {
    let (shown, rest) = text.split_at(text.floor_char_boundary(BYTES_PER_LETTER * (letters + 10)));
    let escaped = shown.split('\n').map(|line| line.split('\t').map(for_xml).join("\t")).join("\n");
    if rest.is_empty() {
        escaped
    } else {
        format!("{escaped}<i>[{} bytes left out]</i>", rest.len())
    }
}
