//! Any question, by way of `lcs-app`. The answer comes back as the command's JSON.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use lcs_app::{Format, Kind, Listener, Progress, Request, Strategy, Style};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors;
use crate::guest::{self, Effort, Patience};

/// An exact question about so few bytes takes milliseconds at worst, and wakes no thread.
const SHORT_LEN: usize = 2_000;

/// An input, which serves one request.
#[pyclass(module = "lcs._native")]
#[derive(Debug)]
pub(crate) struct Input {
    input: Option<lcs_app::Input>,
    /// Its bytes, if they are in memory as they will be compared.
    len: Option<usize>,
}

#[pymethods]
impl Input {
    /// A file or a directory.
    #[staticmethod]
    #[pyo3(signature = (path, /))]
    fn file(path: PathBuf) -> Self {
        Self { input: Some(lcs_app::Input::file(path)), len: None }
    }

    /// The content of a file. With no name, it is never unpacked.
    #[staticmethod]
    #[pyo3(signature = (name, content, /))]
    fn content(name: Option<String>, content: &[u8]) -> Self {
        let input = match name {
            Some(name) => lcs_app::Input::bytes(name, content),
            None => lcs_app::Input::literal(content),
        };
        Self { input: Some(input), len: None }
    }

    /// A record for each string, with its name if it has one. Their lines are numbered from `first` on.
    #[staticmethod]
    #[pyo3(signature = (strings, names, first, /))]
    fn strings(strings: Vec<Bound<'_, PyBytes>>, names: Vec<String>, first: usize) -> Self {
        let strings = strings.iter().map(|string| string.as_bytes());
        let names = names.iter().map(String::as_str).chain(std::iter::repeat(""));
        Self {
            len: Some(strings.clone().map(<[u8]>::len).sum()),
            input: Some(lcs_app::Input::named_strings(first, names.zip(strings))),
        }
    }
}

/// `dna` or `protein`, or `None` if these are not the letters of a sequence.
#[pyfunction]
#[pyo3(signature = (letters, /))]
pub(crate) fn kind_of_sequence(letters: &[u8]) -> Option<&'static str> {
    Kind::of_sequence(letters).map(Kind::name)
}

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
}

impl Settings {
    fn into_request(self) -> PyResult<Request> {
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

/// Refuses settings that do not go with queries, before a corpus is sent anywhere.
#[pyfunction]
#[pyo3(signature = (settings, /))]
pub(crate) fn check_for_queries(settings: Settings) -> PyResult<()> {
    let mut request = settings.into_request()?;
    request.queries = vec![lcs_app::Input::literal("")];
    // Whether it has a background is for each search to say.
    request.masks.window = None;
    request.validate().map_err(errors::of_request)
}

/// The JSON of the answer, and the notes. It has the text of each match, however long, if it `quotes`.
#[pyfunction]
#[pyo3(signature = (settings, query, inputs, not_in, quotes, /))]
pub(crate) fn run(
    py: Python<'_>,
    settings: Settings,
    query: Option<PyRefMut<'_, Input>>,
    inputs: Vec<PyRefMut<'_, Input>>,
    not_in: Vec<PyRefMut<'_, Input>>,
    quotes: bool,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let len: Option<usize> = inputs.iter().map(|input| input.len).sum();
    let is_short = len.is_some_and(|len| len <= SHORT_LEN)
        && (query.is_none() && not_in.is_empty())
        && (settings.mismatches == 0 && settings.threads.is_none());
    let effort = if is_short { Effort::Short } else { Effort::Long(settings.threads) };

    let take = |mut input: PyRefMut<'_, Input>| input.input.take();
    let mut request = settings.into_request()?;
    request.queries.extend(query.and_then(take));
    request.inputs = inputs.into_iter().filter_map(take).collect();
    request.masks.not_in = not_in.into_iter().filter_map(take).collect();
    request.format = Format::Json;
    request.detail.max_quoted = if quotes { usize::MAX } else { 0 };
    request.detail.covered_spans = true;
    guest::run(py, effort, move |patience| {
        let listener = Arc::new(CallListener { patience, notes: Mutex::default() });
        request.listener = Some(listener.clone());
        let mut json = Buffer { bytes: Vec::new(), patience: &listener.patience };
        let written = request.run().map_err(errors::of_request)?.write(&mut json, Style::default());
        written
            .map_err(|error| PyMemoryError::new_err(format!("cannot hold the result: {error}")))?;
        let notes = listener.notes.lock().map(|notes| notes.clone());
        Ok((json.bytes, notes.unwrap_or_default()))
    })
}

/// Keeps the notes, which become warnings, and cancels the work after Ctrl-C.
#[derive(Debug)]
struct CallListener {
    patience: Patience,
    notes: Mutex<Vec<String>>,
}

impl Listener for CallListener {
    fn note(&self, note: &str) {
        self.notes.lock().iter_mut().for_each(|notes| notes.push(note.to_owned()));
    }

    fn progress(&self, _: Progress) -> ControlFlow<()> {
        self.patience.check()
    }

    fn streamed(&self, _: u64, _: Option<u64>) -> ControlFlow<()> {
        self.patience.check()
    }
}

/// It fails where a `Vec` would end the process, and once no one waits for it.
struct Buffer<'a> {
    bytes: Vec<u8>,
    patience: &'a Patience,
}

impl Write for Buffer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.patience.check().is_break() {
            return Err(io::Error::other("it is no longer wanted"));
        }
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
