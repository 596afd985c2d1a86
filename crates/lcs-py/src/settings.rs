//! The keyword arguments, as a request.

use std::path::PathBuf;

use lcs_app::{Format, Kind, Request, Strategy};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors;

/// The attributes of `lcs._options.Settings`, which has checked their types.
#[derive(FromPyObject)]
pub(crate) struct Settings {
    as_: Option<String>,
    encoding: Option<String>,
    ignore_case: bool,
    each_record: bool,
    no_decompress: bool,
    lines: bool,
    field: Vec<String>,
    separator: Option<u32>,
    glob: Vec<String>,
    gitignore: bool,
    at_least: Option<usize>,
    mismatches: usize,
    all: bool,
    min_length: Option<u64>,
    top: Option<usize>,
    repeat: bool,
    spans: bool,
    pairs: bool,
    unique: bool,
    whole: bool,
    pam: Option<String>,
    pam5: Option<String>,
    both_strands: bool,
    strategy: String,
    mask: Vec<String>,
    window: Option<usize>,
    threads: Option<usize>,
    max_memory: Option<usize>,
    plot: Option<PathBuf>,
    cut: Option<PathBuf>,
    drop: Option<PathBuf>,
    keep: Option<PathBuf>,
    share: Option<f64>,
    paired: bool,
}

impl Settings {
    pub(crate) fn into_request(self) -> PyResult<Request> {
        let mut request = Request::default();
        let reading = &mut request.reading;
        let kinds = Vec::from_iter(Kind::ALL.iter().map(|&kind| (kind.name(), kind)));
        reading.kind = self.as_.map(|name| choose("as_", &name, &kinds)).transpose()?;
        reading.encoding = self.encoding;
        reading.ignore_case = self.ignore_case;
        reading.each_record = self.each_record;
        reading.no_decompress = self.no_decompress;
        reading.lines = self.lines;
        reading.fields = self.field;
        reading.separator = self.separator;
        reading.globs = self.glob;
        reading.gitignore = self.gitignore;

        let question = &mut request.question;
        question.at_least = self.at_least;
        question.mismatches = self.mismatches;
        question.all = self.all;
        question.min_length = self.min_length;
        question.top = self.top;
        question.repeat = self.repeat;
        question.spans = self.spans;
        question.pairs = self.pairs;
        question.unique = self.unique;
        question.whole = self.whole;
        let pam = |codes: Option<String>| {
            codes.map(|it| lcs_app::pam(&it)).transpose().map_err(errors::of_request)
        };
        (question.pam, question.pam5) = (pam(self.pam)?, pam(self.pam5)?);
        question.both_strands = self.both_strands;
        let strategies = [
            ("auto", Strategy::Auto),
            ("paper", Strategy::Paper),
            ("suffix-array", Strategy::SuffixArray),
        ];
        question.strategy = choose("strategy", &self.strategy, &strategies)?;

        let masks = &mut request.masks;
        for name in &self.mask {
            let is_lower = choose("mask", name, &[("lower", true), ("runs", false)])?;
            *(if is_lower { &mut masks.lower } else { &mut masks.runs }) = true;
        }
        masks.window = self.window;
        request.limits.threads = self.threads;
        request.limits.max_memory = self.max_memory;
        request.plot = self.plot;
        let copies = &mut request.copies;
        (copies.cut, copies.drop, copies.keep) = (self.cut, self.drop, self.keep);
        (copies.share, copies.paired) = (self.share, self.paired);
        request.format = Format::Json;
        // Whoever asks for a copy gets its summary, and not millions of spans.
        request.detail.spans = !request.copies.is_any();
        Ok(request)
    }
}

fn choose<T: Copy>(keyword: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let chosen = choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1);
    chosen.ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
        PyValueError::new_err(format!("{keyword} is one of {names}, not {name:?}"))
    })
}
