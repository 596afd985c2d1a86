//! The letters of Python's strings, without a copy where that can be had.

use std::borrow::Cow;

use pyo3::buffer::PyBuffer;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyString};

/// Up to this many characters, a call into Python costs more than a copy.
const MAX_COPIED: usize = 1000;

/// They can be read without the interpreter's lock, since nothing can change them.
pub(crate) enum Letters {
    Ascii(PyBackedStr),
    Bytes(PyBackedBytes),
    Wide(Vec<u32>),
}

impl Letters {
    /// `string` is a `str`, `bytes`, or an `array` of 32-bit tokens.
    pub(crate) fn of(string: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = string.py();
        if let Ok(text) = string.cast::<PyString>() {
            // The UTF-8 of any other than ASCII is a copy that stays with the string for life.
            let len = string.len()?;
            if len <= MAX_COPIED
                && let Ok(utf8) = PyBackedStr::try_from(text.clone())
            {
                if utf8.len() == len {
                    return Ok(Self::Ascii(utf8));
                }
                let mut points = Vec::with_capacity(len);
                points.extend(utf8.chars().map(u32::from));
                return Ok(Self::Wide(points));
            }
            if text.call_method0(intern!(py, "isascii"))?.is_truthy()? {
                return Ok(Self::Ascii(text.clone().try_into()?));
            }
            let arguments = (intern!(py, "utf-32"), intern!(py, "surrogatepass"));
            let encoded = text.call_method1(intern!(py, "encode"), arguments)?;
            let points = encoded.cast::<PyBytes>()?.as_bytes().as_chunks().0;
            // The first is a byte-order mark.
            return Ok(Self::Wide(points[1..].iter().copied().map(u32::from_ne_bytes).collect()));
        }
        match string.cast::<PyBytes>() {
            Ok(bytes) => Ok(Self::Bytes(bytes.clone().into())),
            Err(_) if string.len()? == 0 => Ok(Self::Wide(Vec::new())),
            Err(_) => PyBuffer::get(string)?.to_vec(py).map(Self::Wide),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes().map_or_else(|| self.tokens().len(), <[u8]>::len)
    }

    pub(crate) fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Ascii(text) => Some(text.as_bytes()),
            Self::Bytes(bytes) => Some(bytes),
            Self::Wide(_) => None,
        }
    }

    pub(crate) fn tokens(&self) -> Cow<'_, [u32]> {
        match self {
            Self::Wide(tokens) => tokens.into(),
            _ => self.bytes().unwrap_or_default().iter().copied().map(u32::from).collect(),
        }
    }
}

/// The little-endian integers of `width` bytes in `content`, at 32 bits each. `None` if one does not fit.
#[pyfunction]
#[pyo3(signature = (content, width, is_signed, /))]
pub(crate) fn tokens<'py>(
    py: Python<'py>,
    content: &[u8],
    width: usize,
    is_signed: bool,
) -> Option<Bound<'py, PyBytes>> {
    fn convert<const WIDTH: usize>(content: &[u8], is_signed: bool) -> Option<Vec<[u8; 4]>> {
        let token = |bytes: &[u8; WIDTH]| {
            let value = bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte));
            let is_negative = is_signed && value >> (8 * WIDTH - 1) == 1;
            u32::try_from(value).ok().filter(|_| !is_negative).map(u32::to_le_bytes)
        };
        content.as_chunks().0.iter().map(token).collect()
    }
    let tokens = match width {
        1 => convert::<1>(content, is_signed),
        2 => convert::<2>(content, is_signed),
        4 => convert::<4>(content, is_signed),
        8 => convert::<8>(content, is_signed),
        _ => None,
    };
    Some(PyBytes::new(py, tokens?.as_flattened()))
}
