//! The page of queries: each of the best beside the surroundings of its match in the corpus.

use std::io::{self, Write};

use lcs_io::{Kind, Places, Record};

use super::page::Column::{Name, Number};
use super::page::{MAX_SECTIONS, Page, Side};
use crate::output::human::{describe, percent};
use crate::output::pane::{self, Mark};
use crate::output::query_result::QueryResult;
use crate::output::totals::Totals;

/// The other covered stretches of a query that are marked.
const MAX_SPANS: usize = 200;

#[derive(Debug, Default)]
pub(in crate::output) struct QueryPage {
    queries: usize,
    matched: usize,
    /// By their scores, and in input order among equals.
    best: Vec<Shown>,
    /// What a score is, if it is not the length.
    score: Option<&'static str>,
    has_cover: bool,
}

#[derive(Debug)]
struct Shown {
    score: u64,
    index: usize,
    cells: Vec<String>,
    heading: String,
    sides: [Side; 2],
}

impl QueryPage {
    pub(in crate::output) const SHOWN: usize = MAX_SECTIONS;

    pub(in crate::output) fn add(&mut self, result: &QueryResult<'_>, places: &mut Places<'_>) {
        let (score, kind, index) = (result.score(), result.held.kind(), result.index);
        (self.queries, self.matched) = (self.queries + 1, self.matched + usize::from(score > 0));
        (self.score, self.has_cover) =
            (result.counts.as_ref().map(|_| "places"), result.covered.is_some());
        let is_shown = score > self.best.get(Self::SHOWN - 1).map_or(0, |last| last.score);
        let Some(found) = result.found.as_ref().filter(|_| is_shown) else { return };
        let [ours, theirs] =
            [["a", "b"], ["b", "a"]].map(|sides| sides.map(|side| format!("q{index}{side}")));
        let string = |record: Record<'_>| record.in_document().map(|document| document.number);
        let spans = result
            .spans
            .unwrap_or_default()
            .iter()
            .filter(|at| string(result.held.record(0, at.record)) == string(result.record));
        let mut marks = vec![Mark { range: found.range.clone(), ids: Some(ours) }];
        marks.extend(spans.take(MAX_SPANS).map(|at| Mark { range: at.range(), ids: None }));
        let texts = [
            pane::marked(kind, result.record, &marks, pane::is_short(result.record.len(), kind)),
            found.surroundings.map(|it| it.marked(&theirs)).unwrap_or_default(),
        ];
        let sites = [&result.site(places, found.range.clone()), &found.site]
            .map(|site| describe(kind, site));
        let covered = result.covered.map(|covered| percent(covered, result.size() as u64));
        let numbers =
            [self.score.map(|_| score.to_string()), Some(result.length.to_string()), covered];
        let cells = numbers.into_iter().flatten().chain(sites.clone()).collect();
        let heading =
            format!("a match of length {}, in a query of {}", result.length, result.size());
        let sides = [0, 1].map(|side| (sites[side].clone(), texts[side].clone()));
        self.best.insert(
            self.best.partition_point(|other| other.score >= score),
            Shown { score, index, cells, heading, sides },
        );
        self.best.truncate(Self::SHOWN);
    }

    pub(in crate::output) fn write(
        &self,
        kind: Kind,
        totals: &Totals,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let numbers = [self.score, Some("longest"), self.has_cover.then_some("covered")];
        let mut page = Page::new(
            numbers
                .into_iter()
                .flatten()
                .map(Number)
                .chain([Name("query"), Name("corpus")])
                .collect(),
        );
        for (Shown { index, cells, heading, sides, .. }, rank) in self.best.iter().zip(1..) {
            let id = page.has_room().then(|| format!("q{index}"));
            page.add_row(cells, id.as_deref());
            id.iter().for_each(|id| page.add_section(id, &format!("{rank}. {heading}"), sides));
        }
        page.write(
            &format!("a match for {} of {} records ({kind})", self.matched, self.queries),
            self.matched,
            totals,
            out,
        )
    }
}
