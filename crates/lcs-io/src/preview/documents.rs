//! Whether a head is JSON, a table or Parquet, and what it has in the named fields.

use crate::json::{self, Misfit, Selection, Series, Tree, Wanted};
use crate::lines::{filled_lines, rest_of_line};
use crate::table::Row;

/// A table's header is sought among so many rows.
const MAX_TITLE_ROWS: usize = 20;

/// What holds documents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Container {
    #[default]
    Json,
    /// With the offset of its header, in UTF-8 and after any mark.
    Table {
        separator: u8,
        header: usize,
    },
    Parquet,
    Strings,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Documents {
    pub(crate) container: Container,
    /// Whether it has an object on each line, and so is JSON Lines.
    pub(crate) is_lines: bool,
    /// Whether more than one object is in sight.
    pub(crate) has_several: bool,
    /// Whether something else comes first, such as a comment or the fence of a block of code.
    pub(crate) has_preamble: bool,
    /// Whether all the documents in sight were saved empty, as opposed to having their text elsewhere.
    pub(crate) is_blank: bool,
    /// Whether letters are written as `\u00e9`, so that its text would not match as it is saved.
    pub(crate) has_escapes: bool,
    /// The keys of its first object, or its columns, for a message.
    pub(crate) keys: String,
    pub(crate) holds: Holds,
}

/// What the first documents have in the named fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Holds {
    Text,
    Tokens,
    /// Nothing so far: they are empty, or the head ends within the first.
    Nothing,
    NoField,
    /// They are broken, which reading them will explain.
    #[default]
    Unknown,
}

impl Documents {
    /// Its header is the first row that has one of the `fields` as a cell. Unless it `is_named` like a table, that
    /// must not pass for a line of prose.
    pub(super) fn of_table(head: &[u8], fields: &[String], is_named: bool) -> Option<Self> {
        let is_field = |cell: &[u8]| {
            let cell = if is_named { cell.trim_ascii() } else { cell };
            fields.iter().any(|field| field.as_bytes().eq_ignore_ascii_case(cell))
        };
        // With a single column, a tab is the least likely to stand in a cell.
        let mut rows = b",;\t".map(|separator| (separator, Row::new(separator)));
        let mut first = None;
        for (number, line) in filled_lines(head).take(MAX_TITLE_ROWS).enumerate() {
            let header = line.as_ptr().addr() - head.as_ptr().addr();
            let header = head[..header]
                .iter()
                .rposition(|&byte| byte != b'\t' && byte != b' ')
                .map_or(0, |end| end + 1);
            let parsed = rows.iter_mut().filter_map(|(separator, row)| {
                row.parse(&head[header..]).ok().map(|_| (*separator, &*row))
            });
            let Some((separator, row)) =
                parsed.max_by_key(|(_, row)| (row.cells().any(is_field), row.cells().len()))
            else {
                continue;
            };
            let is_prose = row.cells().len() == 1 && number > 0
                || row.cells().any(|cell| cell.starts_with(b" "));
            let container = Container::Table { separator, header };
            let keys = json::list_keys(row.cells());
            let table =
                Self { container, keys, has_several: true, holds: Holds::Text, ..Self::default() };
            if row.cells().any(is_field) && (is_named || !is_prose) {
                return Some(table);
            }
            first.get_or_insert(Self { holds: Holds::NoField, has_several: false, ..table });
        }
        first.filter(|_| is_named)
    }

    pub(super) fn of_json(head: &[u8], is_whole: bool, fields: &[String]) -> Option<Self> {
        let body = after_messages(after_comments(head));
        let has_preamble = body.len() < head.trim_ascii_start().len();
        let mut json = Self { is_lines: is_json_lines(body), has_preamble, ..Self::default() };
        if opens_object(body) || body.strip_prefix(b"[").is_some_and(opens_object) {
            json.has_escapes = has_escapes(body);
            json.look_at_objects(body, is_whole, fields);
        } else if fields.is_empty() {
            return None;
        } else if is_other_array(body, is_whole) {
            json.holds = Holds::NoField;
        } else {
            return looks_like_json(head, fields).then_some(Self { has_preamble: true, ..json });
        }
        // With no field named, only what is JSON beyond doubt counts.
        let is_sound = json.holds != Holds::Unknown && !has_preamble;
        (json.is_lines || is_sound || !fields.is_empty()).then_some(json)
    }

    fn look_at_objects(&mut self, mut rest: &[u8], is_whole: bool, fields: &[String]) {
        let (mut series, mut selection) = (Series::default(), Selection::default());
        (self.holds, self.is_blank) = (Holds::Nothing, true);
        while self.holds == Holds::Nothing {
            let next = series.next(&mut rest, is_whole);
            if self.keys.is_empty() {
                self.keys = series.tree.list_keys();
            }
            let Ok(Some(object)) = next else {
                self.holds = if next.is_ok() { Holds::Nothing } else { Holds::Unknown };
                return;
            };
            self.is_blank &= series.tree.is_blank();
            self.has_several |= series.is_in_array || !rest.trim_ascii().is_empty();
            let mut has = |wanted| {
                let selected = selection.select(&series.tree, object, fields, wanted);
                selected.map(|()| selection.strings(&series.tree, object).next().is_some())
            };
            self.holds = match (has(Wanted::Strings), has(Wanted::Tokens)) {
                (Err(Misfit::NoField), _) => Holds::NoField,
                (Ok(true), _) => Holds::Text,
                (_, Ok(true)) => Holds::Tokens,
                (Ok(false), _) => Holds::Nothing,
                _ => Holds::Unknown,
            };
        }
    }
}

/// What follows the comments, the fences of Markdown and the record separator that `head` may start with.
fn after_comments(head: &[u8]) -> &[u8] {
    let mut rest = head.trim_ascii_start();
    while is_comment(rest) {
        rest = rest[rest_of_line(rest).0.len()..].trim_ascii_start();
    }
    rest.strip_prefix(b"\x1E").unwrap_or(rest)
}

/// What follows a program's first few messages, if all the rest is objects on lines.
fn after_messages(text: &[u8]) -> &[u8] {
    if matches!(text.first(), Some(b'{' | b'[')) {
        return text;
    }
    let first = filled_lines(text).take(4).find(|line| opens_object(line));
    let rest = first.map_or(text, |line| &text[line.as_ptr().addr() - text.as_ptr().addr()..]);
    let is_series = || filled_lines(rest).nth(1).is_some() && filled_lines(rest).all(opens_object);
    if rest.len() < text.len() && is_series() { rest } else { text }
}

fn has_escapes(text: &[u8]) -> bool {
    memchr::memmem::find(text, b"\\u").is_some()
}

/// Whether `head` is a list of strings, or has one or a string on each line, and those have escapes.
pub(super) fn has_only_strings(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    let mut inside = head.iter().filter(|&&byte| byte != b'[' && !byte.is_ascii_whitespace());
    inside.next() == Some(&b'"') && has_escapes(head) && starts_with_lone_value(head, true)
}

/// Whether `text` starts with a value that has nothing after it on its line, or that is cut off and `may_go_on`.
fn starts_with_lone_value(text: &[u8], may_go_on: bool) -> bool {
    match Tree::default().parse(text) {
        Ok(len) => rest_of_line(&text[len..]).0.trim_ascii().is_empty(),
        Err(fault) => fault.is_near_end && may_go_on,
    }
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'#', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..])
}

fn opens_object(text: &[u8]) -> bool {
    let inside = text.trim_ascii_start().strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
    matches!(inside, Some([b'"' | b'}', ..]))
}

/// An object on each of the first lines. The last line of a head may be cut off.
fn is_json_lines(body: &[u8]) -> bool {
    if !opens_object(body) {
        return false;
    }
    let lines = Vec::from_iter(filled_lines(body).filter(|line| !is_comment(line)).take(3));
    let closes = |line: &&[u8]| matches!(line.trim_ascii_end(), [.., b'}'] | [.., b'}', b',']);
    let opens = |line: &&[u8]| opens_object(line.strip_prefix(b"\x1E").unwrap_or(line));
    lines[..lines.len() - 1].iter().all(closes) && lines.iter().take(2).all(opens)
}

/// An array of anything but objects, with nothing else on its line. Prose may start with `[1]`.
fn is_other_array(body: &[u8], is_whole: bool) -> bool {
    body.starts_with(b"[") && starts_with_lone_value(body, !is_whole)
}

/// Whether a named field is a key in `head`, and most of that is lines with keys. It may be a log with a
/// time before each object, or what Python prints for a `dict`. As plain text it would be misread.
fn looks_like_json(head: &[u8], fields: &[String]) -> bool {
    let has = |text: &[u8], part: &str| memchr::memmem::find(text, part.as_bytes()).is_some();
    let mut keys =
        fields.iter().flat_map(|field| [&field[..], field.split('.').next().unwrap_or(field)]);
    let names_field =
        |key: &str| has(head, &format!("\"{key}\":")) || has(head, &format!("'{key}':"));
    let with_keys = filled_lines(head).filter(|line| has(line, "\":") || has(line, "':"));
    keys.any(names_field)
        && 2 * with_keys.map(<[u8]>::len).sum::<usize>()
            >= filled_lines(head).map(<[u8]>::len).sum()
}
