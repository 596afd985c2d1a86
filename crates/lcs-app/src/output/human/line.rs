//! Styled text with marks under it, on one line or wrapped over several.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthChar;

/// The lines that continue a passage start this far in.
pub(super) const INDENT: usize = 4;

/// What a piece of the output is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Heading,
    Context,
    Matched,
    Mismatch,
}

impl Role {
    pub(super) fn style(self, has_colour: bool) -> Style {
        match if has_colour { self } else { Self::Plain } {
            Self::Plain => Style::new(),
            Self::Heading => Style::new().bold(),
            Self::Context => Style::new().dimmed(),
            Self::Matched => AnsiColor::Green.on_default(),
            Self::Mismatch => AnsiColor::Red.on_default().bold(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    character: char,
    role: Role,
    is_marked: bool,
}

impl Cell {
    fn width(&self) -> usize {
        self.character.width().unwrap_or(0)
    }
}

#[derive(Debug)]
pub(super) struct Line(Vec<Cell>);

impl Default for Line {
    /// With room for an excerpt on one row.
    fn default() -> Self {
        Self(Vec::with_capacity(96))
    }
}

impl Line {
    pub(super) fn push(&mut self, role: Role, text: &str) {
        self.0.extend(text.chars().map(|character| Cell { character, role, is_marked: false }));
    }

    /// Adds one letter with a caret under it. The space after a token gets none.
    pub(super) fn push_marked(&mut self, role: Role, letter: &str) {
        let marked = letter.trim_end().chars().count().max(1);
        let cells = letter.chars().enumerate();
        self.0.extend(cells.map(|(index, character)| Cell {
            character,
            role,
            is_marked: index < marked,
        }));
    }

    pub(super) fn write(&self, has_colour: bool, out: &mut impl Write) -> io::Result<()> {
        write_row(&self.0, 2, has_colour, out)
    }

    /// Breaks it into rows of at most `width` columns, after a space where there is one.
    pub(super) fn write_wrapped(
        &self,
        width: usize,
        has_colour: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mut rest = &self.0[..];
        while !rest.is_empty() {
            let ends = rest.iter().scan(INDENT, |column, cell| {
                *column += cell.width();
                Some(*column)
            });
            let fitting = ends.take_while(|&end| end <= width).count().max(1);
            let space = rest[..fitting].iter().rposition(|cell| cell.character == ' ');
            let len = space
                .filter(|&at| fitting < rest.len() && 2 * at > fitting)
                .map_or(fitting, |at| at + 1);
            write_row(rest.split_off(..len).unwrap_or_default(), INDENT, has_colour, out)?;
        }
        Ok(())
    }
}

fn write_row(
    cells: &[Cell],
    indent: usize,
    has_colour: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    write!(out, "{:indent$}", "")?;
    let mut text = String::with_capacity(2 * cells.len());
    for run in cells.chunk_by(|a, b| a.role == b.role || !has_colour) {
        let style = run[0].role.style(has_colour);
        text.clear();
        text.extend(run.iter().map(|cell| cell.character));
        if style.is_plain() {
            out.write_all(text.as_bytes())
        } else {
            write!(out, "{style}{text}{style:#}")
        }?;
    }
    writeln!(out)?;
    let Some(last) = cells.iter().rposition(|cell| cell.is_marked) else { return Ok(()) };
    let mark = Role::Mismatch.style(has_colour);
    let under =
        |cell: &Cell| std::iter::repeat_n(if cell.is_marked { '^' } else { ' ' }, cell.width());
    writeln!(
        out,
        "{:indent$}{mark}{}{mark:#}",
        "",
        String::from_iter(cells[..=last].iter().flat_map(under))
    )
}
