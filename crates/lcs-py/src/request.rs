//! Any question, by way of `lcs-app`. The answer comes back as the command's JSON.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use lcs_app::{Kind, Listener, Progress, Report, Request, Step, Style};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors;
use crate::guest::{self, Effort, Patience};
use crate::settings::Settings;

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

/// A result, and the notes.
pub(crate) type Noted<T> = (T, Vec<String>);

/// The JSON of the answer. It has the text of each match, however long, if it `quotes`. `progress` is called with the
/// name of a step, how much of it is done, and of how much.
#[pyfunction]
#[pyo3(signature = (settings, query, inputs, not_in, quotes, progress, /))]
pub(crate) fn run(
    py: Python<'_>,
    settings: Settings,
    query: Option<PyRefMut<'_, Input>>,
    inputs: Vec<PyRefMut<'_, Input>>,
    not_in: Vec<PyRefMut<'_, Input>>,
    quotes: bool,
    progress: Option<Bound<'_, PyAny>>,
) -> PyResult<Noted<Vec<u8>>> {
    let mut request = settings.into_request()?;
    let len: Option<usize> = inputs.iter().map(|input| input.len).sum();
    let is_short = len.is_some_and(|len| len <= SHORT_LEN)
        && (query.is_none() && not_in.is_empty())
        && (request.question.mismatches == 0 && request.limits.threads.is_none());
    let effort = if is_short { Effort::Short } else { Effort::Long(request.limits.threads) };

    request.queries.extend(query.and_then(take));
    request.inputs = inputs.into_iter().filter_map(take).collect();
    request.masks.not_in = not_in.into_iter().filter_map(take).collect();
    request.detail.max_quoted = if quotes { usize::MAX } else { 0 };
    request.detail.covered_spans = true;
    listen(py, request, effort, progress, |request, patience| {
        json(&request.run().map_err(errors::of_request)?, patience)
    })
}

pub(crate) fn take(mut input: PyRefMut<'_, Input>) -> Option<lcs_app::Input> {
    input.input.take()
}

pub(crate) fn json(report: &Report, patience: &Patience) -> PyResult<Vec<u8>> {
    let mut json = Buffer { bytes: Vec::new(), patience };
    let written = report.write(&mut json, Style::default());
    written.map_err(|error| PyMemoryError::new_err(format!("cannot hold the result: {error}")))?;
    Ok(json.bytes)
}

/// Does `work` on a `request` that has a listener.
pub(crate) fn listen<T: Send + 'static>(
    py: Python<'_>,
    mut request: Request,
    effort: Effort,
    progress: Option<Bound<'_, PyAny>>,
    work: impl FnOnce(&Request, &Patience) -> PyResult<T> + Send + 'static,
) -> PyResult<Noted<T>> {
    let state = Arc::new(Mutex::new(("searching", 0, None)));
    let show = || match (&progress, state.lock().map(|state| *state).ok()) {
        (Some(progress), Some(state)) => progress.call1(state).map(drop),
        _ => Ok(()),
    };
    let state = Arc::clone(&state);
    guest::run_showing(py, effort, show, move |patience| {
        let listener = Arc::new(CallListener { patience, notes: Mutex::default(), state });
        request.listener = Some(listener.clone());
        let result = work(&request, &listener.patience)?;
        Ok((result, listener.notes.lock().map(|notes| notes.clone()).unwrap_or_default()))
    })
}

/// Keeps the notes, which become warnings, and cancels the work after Ctrl-C.
#[derive(Debug)]
struct CallListener {
    patience: Patience,
    notes: Mutex<Vec<String>>,
    /// The step, how much of it is done, and of how much.
    state: Arc<Mutex<(&'static str, u64, Option<u64>)>>,
}

impl Listener for CallListener {
    fn note(&self, note: &str) {
        self.notes.lock().iter_mut().for_each(|notes| notes.push(note.to_owned()));
    }

    fn begin(&self, step: Step) {
        self.state.lock().iter_mut().for_each(|state| **state = (step.name(), 0, None));
        if step == Step::Writing {
            self.patience.insist();
        }
    }

    fn progress(&self, progress: Progress) -> ControlFlow<()> {
        self.streamed(progress.done, Some(progress.total))
    }

    fn streamed(&self, done: u64, total: Option<u64>) -> ControlFlow<()> {
        self.state.try_lock().iter_mut().for_each(|state| **state = (state.0, done, total));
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
