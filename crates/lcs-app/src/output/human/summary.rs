//! The queries at a glance: how long their matches are, and the longest ones.

use std::io::{self, Write};

use lcs_core::Strand;
use lcs_io::{Kind, Places};

use super::excerpt::{Excerpt, Script};
use super::line::Line;
use super::matches::{describe, list_mismatches};
use super::phrases::{heading, percent};
use super::style::Style;
use crate::output::histogram::Histogram;
use crate::output::query_result::QueryResult;
use crate::output::totals::Totals;

const BAR_LEN: u64 = 40;
const SHARES: [&str; 7] = ["none", "0-20%", "20-40%", "40-60%", "60-80%", "80-100%", "all"];

#[derive(Debug, Default)]
pub(in crate::output) struct Summary {
    letters: u64,
    places: u64,
    covered: Option<u64>,
    /// How many queries are covered to each of the [`SHARES`].
    shares: [u64; SHARES.len()],
    /// By their scores, and in input order among equals.
    longest: Vec<Shown>,
}

#[derive(Debug)]
struct Shown {
    score: u64,
    length: u64,
    /// What follows the length.
    details: String,
    /// In the query, and in the corpus.
    sites: [String; 2],
    excerpt: Line,
}

impl Summary {
    pub(in crate::output) const SHOWN: usize = 10;

    /// Adds a query to the totals, and keeps its match if that is among the longest so far.
    pub(in crate::output) fn add(&mut self, result: &QueryResult<'_>, places: &mut Places<'_>) {
        self.letters += result.size() as u64;
        self.covered = result.covered.map(|covered| covered + self.covered.unwrap_or(0));
        let share = result
            .covered
            .filter(|&covered| covered > 0)
            .map(|covered| 1 + 5 * covered as usize / result.size());
        self.shares[share.unwrap_or(0)] += 1;
        let (score, kind) = (result.score(), result.held.kind());
        self.places += score;
        let is_shown = score > self.longest.get(Self::SHOWN - 1).map_or(0, |last| last.score);
        let Some(found) = result.found.as_ref().filter(|_| is_shown) else { return };
        let (script, site) = (
            Script::of(kind, result.record, found.range.clone()),
            result.site(places, found.range.clone()),
        );
        let mut details = format!(" of {}{}", result.size(), list_mismatches(found.mismatches));
        details.extend(
            result.covered.map(|it| format!("; {} covered", percent(it, result.size() as u64))),
        );
        details.extend(result.counts.as_deref().map(list_counts));
        let shown = Shown {
            score,
            length: result.length,
            details,
            sites: [&site, &found.site].map(|site| describe(kind, site)),
            excerpt: Excerpt::new(script, result.record, found.range.clone(), Strand::Forward)
                .line(found.mismatches, None),
        };
        self.longest.insert(self.longest.partition_point(|other| other.score >= score), shown);
        self.longest.truncate(Self::SHOWN);
    }

    pub(in crate::output) fn write(
        &self,
        kind: Kind,
        lengths: &Histogram,
        (totals, shows_shares): (&Totals, bool),
        style: Style,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let (all, matched) = (lengths.count(0..=u64::MAX), lengths.count(1..=u64::MAX));
        let (heading, records) = (heading(style), if all == 1 { "record" } else { "records" });
        let searched = totals.searched.unwrap_or_default();
        if matched == 0 {
            return writeln!(out, "no match for {all} {records} ({kind})\n{searched}");
        }
        let (longest, median) = (lengths.longest(), lengths.median());
        let places = if self.places == 1 { "place" } else { "places" };
        let most = if lengths.is_of_places {
            format!("{} {places}", self.places)
        } else {
            format!("longest {longest}")
        };
        writeln!(
            out,
            "{heading}a match for {matched} of {all} {records}{heading:#} ({kind}): {most}, median {median}"
        )?;
        if let Some(covered) = self.covered {
            writeln!(
                out,
                "covered: {covered} of {} letters ({})",
                self.letters,
                percent(covered, self.letters)
            )?;
        }
        writeln!(out, "{searched}")?;

        let bins = lengths.bins().into_iter().map(|bin| (bin.label(), bin.count));
        write_bars(lengths.measure(), bins.collect(), out)?;
        if shows_shares && self.covered.is_some() {
            write_bars(
                "covered",
                SHARES.map(str::to_owned).into_iter().zip(self.shares).collect(),
                out,
            )?;
        }

        for Shown { length, details, sites: [ours, theirs], excerpt, .. } in &self.longest {
            writeln!(out, "\n{heading}length {length}{heading:#}{details}\n  {ours}\n  {theirs}")?;
            excerpt.write(style.colour, out)?;
        }
        Ok(())
    }
}

fn write_bars(measure: &str, bins: Vec<(String, u64)>, out: &mut impl Write) -> io::Result<()> {
    let most = bins.iter().map(|bin| bin.1).max().unwrap_or(1);
    let width = bins.iter().map(|bin| bin.0.len()).fold(measure.len(), usize::max);
    writeln!(out, "\n{measure:>width$}  {:>9}", "records")?;
    bins.into_iter().try_for_each(|(label, count)| {
        let bar = "#".repeat((count * BAR_LEN).div_ceil(most) as usize);
        writeln!(out, "{}", format!("{label:>width$}  {count:>9}  {bar}").trim_end())
    })
}

fn list_counts(counts: &[u64]) -> String {
    let list = Vec::from_iter(counts.iter().map(u64::to_string)).join(", ");
    match counts.len() - 1 {
        0 => format!("; places: {list}"),
        k => format!("; places with 0 to {k} mismatches: {list}"),
    }
}
