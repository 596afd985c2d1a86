//! A goal of one's own: the longest substring that a text has twice. It compares every pair of a
//! group, so it suits only text with few repeats.

use lcs_engine::{Context, Found, Goal, Options, Plan, Sampling, Scope, Stop, Tier};
use packed_text::PackedText;

struct Repeat<'a> {
    context: &'a Context<'a>,
    best: Found,
}

impl Goal for Repeat<'_> {
    type Method = Sampling;

    fn floor(&self) -> usize {
        self.best.len + 1
    }

    fn cheapest(&self, threshold: usize) -> Plan<Sampling> {
        self.context.costs().plan(threshold, self.floor())
    }

    fn run(&mut self, plan: &Plan<Sampling>) -> Result<(), Stop> {
        let (letters, len) = (self.context.letters, self.context.letters.len());
        let extend = |a: usize, b: usize| {
            let left = letters.common_suffix(a, b, a);
            Found::new([a - left, b - left], left + letters.common_prefix(a, b, len - b))
        };
        let bests = self.context.anchors(&plan.method, plan.threshold).join(
            |best: &mut Found, batch| {
                for group in batch.iter() {
                    let pairs =
                        (0..group.len()).flat_map(|i| (0..i).map(move |j| (group[j], group[i])));
                    *best = pairs.map(|(a, b)| extend(a, b)).fold(*best, Found::max);
                }
                Ok(())
            },
        )?;
        self.best = bests.into_iter().fold(self.best, Found::max);
        Ok(())
    }
}

fn main() -> Result<(), Stop> {
    let text = PackedText::from_bytes(&[testkit::random_string(1, b"ACGT", 5_000_000)]);
    let context = Context::new(&text, Scope::within(text.layout()), &Options::default())?;
    let mut repeat = Repeat { context: &context, best: Found::default() };
    lcs_engine::descend(&context, &mut repeat, Tier::Cheap, text.len() - 1)?;
    println!("{} letters at {:?}", repeat.best.len, repeat.best.starts());
    Ok(())
}
