//! Parses, to and from columns of 64-bit integers. A phrase with no explicit byte has -1.

use lzkit_phrase::{Error, Phrase};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::{array, u32_array};
use crate::buffer::{Input, copy_to_bytes};
use crate::error::DataError;

#[pyclass(frozen, module = "lzkit._native")]
pub(crate) struct Parse(pub(super) lzkit_phrase::Parse);

#[pymethods]
impl Parse {
    #[new]
    fn new(sources: Input, lengths: Input, bytes: Input) -> PyResult<Self> {
        let [sources, lengths, bytes] = [&sources, &lengths, &bytes]
            .map(|column| column.bytes().as_chunks().0.iter().copied().map(u64::from_ne_bytes));
        let phrases = sources.zip(lengths).zip(bytes).map(|((source, length), byte)| Phrase {
            source,
            length,
            byte: byte.try_into().ok(),
        });
        Self::checked(lzkit_phrase::Parse::from_phrases(phrases.collect()))
    }

    #[staticmethod]
    fn load(file: Input) -> PyResult<Self> {
        Self::checked(lzkit_phrase::Parse::load(file.bytes()))
    }

    fn dump(&self, as_list: bool) -> PyResult<Vec<u8>> {
        let mut file = Vec::new();
        if as_list { self.0.write_tsv(&mut file) } else { self.0.write_msgpack(&mut file) }?;
        Ok(file)
    }

    #[getter]
    fn text_size(&self) -> u64 {
        self.0.text_len()
    }

    fn columns<'py>(&self, py: Python<'py>) -> PyResult<[Bound<'py, PyBytes>; 3]> {
        let column = |field: fn(&Phrase) -> i64| {
            array(py, self.0.phrases().iter().map(|phrase| field(phrase).to_ne_bytes()))
        };
        Ok([
            column(|phrase| phrase.source as i64)?,
            column(|phrase| phrase.length as i64)?,
            column(|phrase| phrase.byte.map_or(-1, i64::from))?,
        ])
    }

    fn replay<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        copy_to_bytes(py, &py.detach(|| self.0.replay()).map_err(exception)?)
    }

    fn chain_lengths<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        u32_array(py, &py.detach(|| self.0.chain_lengths()).map_err(exception)?)
    }
}

impl Parse {
    fn checked(parse: Result<lzkit_phrase::Parse, Error>) -> PyResult<Self> {
        match parse.map_err(exception)? {
            parse if parse.text_len() <= i64::MAX as u64 => Ok(Self(parse)),
            _ => Err(DataError::new_err("the parse spells 2^63 bytes or more")),
        }
    }
}

fn exception(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        _ => DataError::new_err(error.to_string()),
    }
}
