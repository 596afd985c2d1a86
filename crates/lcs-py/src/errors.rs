//! Our errors as Python's own.

use lcs_app::ErrorKind;
use pyo3::PyErr;
use pyo3::exceptions::{PyFileNotFoundError, PyMemoryError, PyOSError, PyValueError};

pub(crate) fn of_request(error: lcs_app::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Input(lcs_io::ErrorKind::Missing) => PyFileNotFoundError::new_err(message),
        ErrorKind::Input(lcs_io::ErrorKind::Unreadable) | ErrorKind::System => {
            PyOSError::new_err(message)
        }
        ErrorKind::OutOfMemory => PyMemoryError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

pub(crate) fn of_search(error: lcs_core::Error) -> PyErr {
    match error {
        lcs_core::Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
