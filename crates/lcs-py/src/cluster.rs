//! The steps of `lcs.dask.clean`. Each returns the notes beside its result.

use std::path::PathBuf;
use std::sync::Mutex;

use lcs_app::{Input, Request};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::of_request;
use crate::guest::Effort;
use crate::request::{self, Noted};
use crate::settings::Settings;

/// The kind, and each file with its path in a copy.
type Plan = (&'static str, Vec<(PathBuf, PathBuf)>);

type Parts = Vec<Option<Vec<u8>>>;

fn request_of(settings: Settings, paths: Vec<PathBuf>) -> PyResult<(Request, Effort)> {
    let mut request = settings.into_request()?;
    request.inputs = paths.into_iter().map(Input::file).collect();
    let effort = Effort::Long(request.limits.threads);
    Ok((request, effort))
}

/// The kind, and each file with its path in a copy.
#[pyfunction]
#[pyo3(signature = (settings, query, paths, /))]
pub(crate) fn plan(
    py: Python<'_>,
    settings: Settings,
    query: Option<PyRefMut<'_, request::Input>>,
    paths: Vec<PathBuf>,
) -> PyResult<Noted<Plan>> {
    let (mut request, effort) = request_of(settings, paths)?;
    request.queries.extend(query.and_then(request::take));
    request::listen(py, request, effort, None, |request, _| {
        request.plan().map(|plan| (plan.kind.name(), plan.files)).map_err(of_request)
    })
}

/// The pieces of one file, for each bucket.
#[pyfunction]
#[pyo3(signature = (settings, path, number, buckets, /))]
pub(crate) fn deal(
    py: Python<'_>,
    settings: Settings,
    path: PathBuf,
    number: usize,
    buckets: usize,
) -> PyResult<Noted<Parts>> {
    let (request, effort) = request_of(settings, vec![path])?;
    request::listen(py, request, effort, None, move |request, _| {
        request.deal(number, buckets).map_err(of_request)
    })
}

/// The spans of one bucket, for each file.
#[pyfunction]
#[pyo3(signature = (settings, pieces, files, /))]
pub(crate) fn settle(
    py: Python<'_>,
    settings: Settings,
    pieces: Vec<Vec<u8>>,
    files: usize,
) -> PyResult<Noted<Parts>> {
    let (request, effort) = request_of(settings, Vec::new())?;
    let kind =
        request.reading.kind.ok_or_else(|| PyValueError::new_err("the kind must be named"))?;
    request::listen(py, request, effort, None, move |request, _| {
        request.settle(kind, &pieces, files).map_err(of_request)
    })
}

/// Copies one file, and returns the JSON of the answer.
#[pyfunction]
#[pyo3(signature = (settings, path, number, spans, /))]
pub(crate) fn copy_spans(
    py: Python<'_>,
    settings: Settings,
    path: PathBuf,
    number: usize,
    spans: Vec<Vec<u8>>,
) -> PyResult<Noted<Vec<u8>>> {
    let (request, effort) = request_of(settings, vec![path])?;
    request::listen(py, request, effort, None, move |request, patience| {
        request::json(&request.copy_spans(number, &spans).map_err(of_request)?, patience)
    })
}

/// The copies while they are written, under hidden names.
#[pyclass(module = "lcs._native", frozen)]
#[derive(Debug)]
pub(crate) struct Staging {
    staging: Mutex<Option<lcs_app::Staging>>,
    #[pyo3(get)]
    directories: Vec<PathBuf>,
}

#[pymethods]
impl Staging {
    #[new]
    #[pyo3(signature = (settings, /))]
    fn new(settings: Settings) -> PyResult<Self> {
        let staging = lcs_app::Staging::new(&settings.into_request()?.copies, &[])
            .map_err(|error| of_request(error.into()))?;
        Ok(Self {
            directories: staging.directories().map(PathBuf::from).collect(),
            staging: Mutex::new(Some(staging)),
        })
    }

    /// Gives them their names if they are `whole`, and else removes them.
    #[pyo3(signature = (whole, /))]
    fn end(&self, whole: bool) -> PyResult<()> {
        let staging =
            self.staging.lock().ok().and_then(|mut staging| staging.take()).filter(|_| whole);
        staging.map_or(Ok(()), |staging| staging.finish().map_err(|error| of_request(error.into())))
    }
}
