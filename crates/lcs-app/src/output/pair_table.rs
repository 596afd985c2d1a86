//! A row for each pair of strings.

use std::io::{self, Write};

use itertools::Itertools;
use lcs_core::{Pair, Search};
use lcs_io::Places;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::escape::{for_table, for_terminal};
use super::findings::Findings;
use super::human::{self, Style};
use super::json::JsonOccurrence;
use super::layout::Format;
use super::rows::{self, Rows};
use super::site::{FIELD_HEADER, Site, field_columns, quote, string_name};
use super::totals::Totals;
use super::{html, json, plot};

const TSV_SIDE: &str =
    "\tstring\tname\tsize\tcovered\tfile\trecord\tstart\tend\tstrand\tline\tcolumn";
/// A longer name does not push the others to the right.
const MAX_NAME_WIDTH: usize = 50;

#[derive(Debug)]
pub(crate) struct PairTable {
    pub(crate) findings: Findings,
    /// With a least length, what lists the passages of two strings for a page.
    pub(crate) list: Option<Search>,
}

#[derive(Serialize)]
struct JsonPair<'a> {
    strings: [usize; 2],
    sizes: [u64; 2],
    length: u64,
    covered: Option<[u64; 2]>,
    text: Option<String>,
    mismatches: &'a [u64],
    occurrences: Vec<JsonOccurrence<'a>>,
}

impl PairTable {
    pub(crate) fn longest(&self) -> u64 {
        self.findings.answer.pairs().iter().map(Pair::length).max().unwrap_or(0)
    }

    pub(crate) fn write(
        &self,
        totals: &Totals,
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Findings { corpus, answer, layout } = &self.findings;
        let (pairs, mut places) = (answer.pairs(), corpus.places());
        let mut numbered = pairs.iter().zip(1..);
        match layout.format {
            Format::Human => self.write_for_people(style, out),
            Format::Html => {
                html::of_pairs(corpus, (&self.summary(), pairs), self.list.as_ref(), totals, out)
            }
            Format::Json => {
                json::open(corpus.kind(), totals, out)?;
                write!(out, r#""length":{},"pairs":["#, self.longest())?;
                for (pair @ &Pair { strings, sizes, covered, .. }, number) in numbered {
                    let (text, mismatches, sites) = self.longest_of(pair, &mut places);
                    let (length, occurrences) =
                        (pair.length(), sites.into_iter().map(Into::into).collect());
                    out.write_all(if number > 1 { b"," } else { b"" })?;
                    serde_json::to_writer(
                        &mut *out,
                        &JsonPair {
                            strings,
                            sizes,
                            length,
                            covered,
                            text,
                            mismatches,
                            occurrences,
                        },
                    )?;
                }
                writeln!(out, "]}}")
            }
            Format::Tsv => self.write_tsv(out),
            Format::Paf | Format::Bed | Format::Raw | Format::Fasta => {
                let mut rows = Rows::new(corpus, *layout, style);
                numbered.try_for_each(|(pair, number)| {
                    pair.longest.iter().try_for_each(|it| {
                        rows.write(number, &it.occurrences, &it.mismatches, None, out)
                    })
                })
            }
        }
    }

    pub(crate) fn plot(&self) -> String {
        plot::draw_heat(&self.findings.corpus, self.findings.answer.pairs())
    }

    fn summary(&self) -> String {
        let Findings { corpus, answer, layout } = &self.findings;
        let (strings, kind, longest) =
            (corpus.text().layout().string_count(), corpus.kind(), self.longest());
        let (all, matched) = (
            strings * (strings - 1) / 2,
            answer.pairs().iter().filter(|it| it.longest.is_some()).count(),
        );
        match matched {
            0 => format!("no match ({kind})"),
            _ if Some(matched) == layout.question.top => {
                format!("the first {matched} of {all} pairs ({kind}): longest {longest}")
            }
            _ => format!("a match for {matched} of {all} pairs ({kind}): longest {longest}"),
        }
    }

    fn names(&self) -> Vec<String> {
        let (corpus, mut places) = (&self.findings.corpus, self.findings.corpus.places());
        (0..corpus.text().layout().string_count())
            .map(|string| string_name(corpus, &mut places, string))
            .collect()
    }

    /// The text, the mismatches and the sites of its longest match.
    fn longest_of<'a>(
        &'a self,
        pair: &'a Pair,
        places: &mut Places<'_>,
    ) -> (Option<String>, &'a [u64], Vec<Site<'a>>) {
        let (Findings { corpus, layout, .. }, Some(found)) = (&self.findings, &pair.longest) else {
            return Default::default();
        };
        let first = found.occurrences[0];
        let text = quote(
            corpus.record(first.string, first.record),
            first.range(),
            layout.detail.max_quoted,
        );
        (
            text,
            &found.mismatches,
            found.occurrences.iter().map(|at| Site::of(corpus, places, at)).collect(),
        )
    }

    fn write_tsv(&self, out: &mut impl Write) -> io::Result<()> {
        let Findings { corpus, answer, layout } = &self.findings;
        let of_both = |columns: &str| {
            ["\tfirst_", "\tsecond_"].map(|side| columns.replace('\t', side)).concat()
        };
        let fields = if layout.has_fields { FIELD_HEADER } else { "" };
        writeln!(out, "pair\tlength{}\tmismatches\ttext{}", of_both(TSV_SIDE), of_both(fields))?;
        let (names, mut places) = (self.names(), corpus.places());
        for (pair, number) in answer.pairs().iter().zip(1..) {
            let (text, mismatches, sites) = self.longest_of(pair, &mut places);
            write!(out, "{number}\t{}", pair.length())?;
            for (side, string) in pair.strings.into_iter().enumerate() {
                let covered = pair.covered.iter().map(|covered| covered[side]).format("");
                write!(
                    out,
                    "\t{string}\t{}\t{}\t{covered}\t",
                    for_table(&names[string]),
                    pair.sizes[side]
                )?;
                match sites.get(side) {
                    Some(site) => write!(out, "{}", site.fields()),
                    None => out.write_all(&[b'\t'; 6]),
                }?;
            }
            let [first, second] = [0, 1].map(|side| field_columns(*layout, sites.get(side)));
            writeln!(
                out,
                "\t{}\t{}{first}{second}",
                rows::list(mismatches),
                for_table(&text.unwrap_or_default())
            )?;
        }
        Ok(())
    }

    fn write_for_people(&self, style: Style, out: &mut impl Write) -> io::Result<()> {
        let (pairs, heading) = (self.findings.answer.pairs(), human::heading(style));
        writeln!(out, "{heading}{}{heading:#}", self.summary())?;
        let names = Vec::from_iter(self.names().iter().map(|name| for_terminal(name).into_owned()));
        let width = pairs
            .iter()
            .map(|pair| names[pair.strings[0]].width())
            .fold("first".len(), usize::max)
            .min(MAX_NAME_WIDTH);
        let mut row = |length: &str, shares: Option<[String; 2]>, [first, second]: [&str; 2]| {
            let [a, b] = shares
                .map_or(Default::default(), |shares| shares.map(|share| format!("{share:>7}  ")));
            writeln!(
                out,
                "{length:>9}  {a}{first}{:1$}  {b}{second}",
                "",
                width.saturating_sub(first.width())
            )
        };
        if self.longest() > 0 {
            row(
                "\n  longest",
                self.list.as_ref().map(|_| ["covered"; 2].map(str::to_owned)),
                ["first", "second"],
            )?;
            for pair in pairs {
                let shares = pair.covered.map(|covered| {
                    [0, 1].map(|side| human::percent(covered[side], pair.sizes[side]))
                });
                row(
                    &pair.length().to_string(),
                    shares,
                    pair.strings.map(|string| &names[string][..]),
                )?;
            }
        }
        Ok(())
    }
}
