//! The frame of the page, which bounds its size.

use std::io::{self, Write};

use crate::output::escape::for_xml;
use crate::output::human::masked_line;
use crate::output::totals::Totals;

/// The most rows of the table, and the most sections.
pub(super) const MAX_ROWS: usize = 200;
pub(super) const MAX_SECTIONS: usize = 100;
/// No further section starts after this many bytes.
const MAX_BYTES: usize = 4 << 20;

/// What a column has.
#[derive(Clone, Copy, Debug)]
pub(super) enum Column {
    Number(&'static str),
    Name(&'static str),
}

#[derive(Debug)]
pub(super) struct Page {
    /// Those after the rank.
    columns: Vec<Column>,
    rows: Vec<String>,
    sections: Vec<String>,
    /// The rows that have no section.
    unshown: usize,
}

/// One of two texts: its title, and the HTML of its letters.
pub(super) type Side = (String, String);

impl Page {
    pub(super) fn new(columns: Vec<Column>) -> Self {
        Self { columns, rows: Vec::new(), sections: Vec::new(), unshown: 0 }
    }

    /// Its rank leads to the element with this `id`, if the page has that.
    pub(super) fn add_row(&mut self, cells: &[String], id: Option<&str>) {
        let rank = self.rows.len() + 1;
        let rank = id.map_or(rank.to_string(), |id| format!("<a href='#{id}'>{rank}</a>"));
        let cells = String::from_iter(
            self.columns.iter().zip(cells).map(|(column, cell)| column.cell("td", cell)),
        );
        self.rows.push(format!("<tr><td class='number'>{rank}</td>{cells}</tr>\n"));
        self.unshown += usize::from(id.is_none());
    }

    pub(super) fn has_room(&self) -> bool {
        self.sections.len() < MAX_SECTIONS
            && self.sections.iter().map(String::len).sum::<usize>() < MAX_BYTES
    }

    pub(super) fn add_section(&mut self, id: &str, heading: &str, sides: &[Side; 2]) {
        let side = |(title, text): &Side| {
            format!("<div><h3>{}</h3><pre tabindex='0'>\n{text}</pre></div>", for_xml(title))
        };
        let (heading, sides) = (for_xml(heading), String::from_iter(sides.iter().map(side)));
        self.sections.push(format!("<h2 id='{id}'>{heading} <a href='#table' aria-label='back to the table'>↑</a></h2>\n<div class='sides'>{sides}</div>\n"));
    }

    /// `all` rows could have been in the table.
    pub(super) fn write(
        &self,
        title: &str,
        all: usize,
        totals: &Totals,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (title, style) = (for_xml(title), include_str!("style.css"));
        writeln!(
            out,
            "<!doctype html>\n<html lang='en'><meta charset='utf-8'><meta name='viewport' content='width=device-width'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}</title><style>\n{style}</style>\n<h1>{title}</h1>"
        )?;
        let notes = [
            totals.searched.map(|searched| searched.to_string()),
            totals.masked.map(masked_line),
            (all > self.rows.len()).then(|| {
                format!(
                    "Left out: the last {} of {all} rows. -f tsv has them all.",
                    all - self.rows.len()
                )
            }),
            (self.unshown > 0).then(|| format!("Left out: the texts of {} rows.", self.unshown)),
            (!self.sections.is_empty())
                .then(|| "Shared passages are marked, and each leads to its partner.".to_owned()),
        ];
        notes.into_iter().flatten().try_for_each(|note| writeln!(out, "<p>{note}</p>"))?;
        if !self.rows.is_empty() {
            let header = String::from_iter(self.columns.iter().map(
                |column @ (Column::Number(name) | Column::Name(name))| column.cell("th", name),
            ));
            writeln!(
                out,
                "<table id='table'><thead><tr><th class='number'>#</th>{header}</tr></thead>\n{}</table>",
                self.rows.concat()
            )?;
        }
        writeln!(out, "{}</html>", self.sections.concat())
    }
}

impl Column {
    fn cell(self, tag: &str, text: &str) -> String {
        let class = if let Self::Number(_) = self { " class='number'" } else { "" };
        format!("<{tag}{class}>{}</{tag}>", for_xml(text))
    }
}
