//! Decoding from front to back, at once and as a stream.

use std::io::{self, Read};
use std::sync::Mutex;

use lzkit::{Cancel, Decompressor, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Input, Output, copy_to_bytes, new_bytes};
use crate::dictionary::AnyDictionary;
use crate::error::{exception, io_exception};
use crate::interrupt::run_borrowing;

/// Up to this many bytes decode in a fraction of a second.
pub(crate) const MAX_SHORT_LEN: usize = 64 << 20;

#[pyfunction]
pub(crate) fn decompress<'py>(
    py: Python<'py>,
    data: Input,
    dictionary: Option<AnyDictionary>,
    max_output: Option<u64>,
    threads: usize,
) -> PyResult<Bound<'py, PyBytes>> {
    let (archive, limit) = (data.bytes(), max_output.unwrap_or(u64::MAX));
    match lzkit_decode::Archive::from_bytes(archive).map(|index| index.len()) {
        Ok(len) if len > limit => Err(exception(Error::OutputLimit { limit })),
        Ok(len) => new_bytes(py, len, |out| {
            let written = decode_into(py, archive, out, dictionary, threads)?;
            // From the front, crafted bytes could hold other members than from the back.
            if written == out.len() { Ok(()) } else { Err(exception(Error::Truncated)) }
        }),
        // An LZ4 or zstd frame tells its length only by being decoded, and so does damage its cause.
        Err(_) => {
            let (decompressor, cancel) = decompressor(dictionary, threads);
            let work = || decompressor.max_output(limit).decompress(archive);
            let is_long = limit > MAX_SHORT_LEN as u64;
            copy_to_bytes(py, &run_borrowing(py, is_long, &cancel, work)?.map_err(exception)?)
        }
    }
}

#[pyfunction]
pub(crate) fn decompress_into(
    py: Python,
    data: Input,
    mut out: Output,
    dictionary: Option<AnyDictionary>,
    threads: usize,
) -> PyResult<usize> {
    decode_into(py, data.bytes(), out.bytes_apart_from(Some(&data))?, dictionary, threads)
}

fn decode_into(
    py: Python,
    archive: &[u8],
    out: &mut [u8],
    dictionary: Option<AnyDictionary>,
    threads: usize,
) -> PyResult<usize> {
    let (mut decompressor, cancel) = decompressor(dictionary, threads);
    let is_long = out.len() > MAX_SHORT_LEN;
    let work = move || decompressor.decompress_into(archive, out);
    run_borrowing(py, is_long, &cancel, work)?.map_err(exception)
}

fn decompressor(dictionary: Option<AnyDictionary>, threads: usize) -> (Decompressor, Cancel) {
    let cancel = Cancel::new();
    let decompressor = Decompressor::new().threads(threads).cancel(cancel.clone());
    match dictionary {
        Some(dictionary) => (decompressor.dictionary(&dictionary.0), cancel),
        None => (decompressor, cancel),
    }
}

/// Decodes what a function like `file.read` returns. A call decodes one block at most, on the
/// caller's thread, so Ctrl-C needs no help.
#[pyclass(module = "lzkit._native")]
pub(crate) struct Decoder(Mutex<lzkit::Decoder<Reader>>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        read: Py<PyAny>,
        dictionary: Option<AnyDictionary>,
        max_output: Option<u64>,
        memory: Option<u64>,
        threads: usize,
    ) -> Self {
        let mut decoder = lzkit::Decoder::new(Reader(read))
            .max_output(max_output.unwrap_or(u64::MAX))
            .memory(memory.unwrap_or(u64::MAX))
            .threads(threads);
        if let Some(dictionary) = dictionary {
            decoder = decoder.dictionary(&dictionary.0);
        }
        Self(decoder.into())
    }

    fn readinto(&mut self, py: Python, mut out: Output) -> PyResult<usize> {
        let decoder = self.0.get_mut().map_err(|_| exception(Error::Failed))?;
        let out = out.bytes_apart_from(None)?;
        py.detach(|| decoder.read(out)).map_err(io_exception)
    }
}

struct Reader(Py<PyAny>);

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len();
        fill_from(buffer, |py| self.0.bind(py).call1((len,)))
    }
}

/// Copies the bytes that `call` returns to the start of `buffer`, and counts them.
pub(crate) fn fill_from(
    buffer: &mut [u8],
    call: impl FnOnce(Python<'_>) -> PyResult<Bound<'_, PyAny>>,
) -> io::Result<usize> {
    let outcome = Python::attach(|py| {
        py.check_signals()?;
        let returned: Input = call(py)?.extract()?;
        let too_long = || PyValueError::new_err("the file returned more bytes than were asked for");
        let bytes = returned.bytes();
        buffer.get_mut(..bytes.len()).ok_or_else(too_long)?.copy_from_slice(bytes);
        Ok::<_, PyErr>(bytes.len())
    });
    // Of no special kind, so that it reaches the caller as it was raised.
    outcome.map_err(io::Error::other)
}
