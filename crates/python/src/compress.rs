//! Compressing, at once and as a stream.

use std::io::{self, Write};
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lzkit::{Cancel, Error, Goal, Options};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::buffer::{Input, copy_to_bytes};
use crate::error::{exception, io_exception};
use crate::interrupt::{run_borrowing, run_owning};
use crate::options;

/// Up to this length, the slowest options take a fraction of a second.
const MAX_SHORT_LEN: usize = 64 << 10;

#[pyclass(frozen, module = "lzkit._native")]
pub(crate) struct Compressor {
    options: Options,
    /// A chain bound's parser does not look at the flag that cancels.
    heeds_cancel: bool,
    /// What the last call used. A call that finds none, as another thread has it, makes its own.
    idle: Mutex<Option<(lzkit::Compressor, Cancel)>>,
}

#[pymethods]
impl Compressor {
    #[new]
    fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let (options, goal) = options::parse(keywords)?;
        let idle = Some(cancellable(&options, lzkit::Compressor::new)?).into();
        Ok(Self { options, heeds_cancel: !matches!(goal, Some(Goal::MaxChain(_))), idle })
    }

    fn compress<'py>(&self, py: Python<'py>, data: Input) -> PyResult<Bound<'py, PyBytes>> {
        let idle = lock(&self.idle).take();
        let (mut compressor, cancel) =
            idle.map_or_else(|| cancellable(&self.options, lzkit::Compressor::new), Ok)?;
        let (archive, compressor) = if self.heeds_cancel {
            let bytes = data.bytes();
            let work = move || (compressor.compress(bytes), compressor);
            run_borrowing(py, bytes.len() > MAX_SHORT_LEN, &cancel, work)?
        } else {
            let bytes = data.to_immutable()?;
            run_owning(py, &cancel, move || (compressor.compress(&bytes), compressor))?
        };
        *lock(&self.idle) = Some((compressor, cancel));
        copy_to_bytes(py, &archive.map_err(exception)?)
    }
}

/// Takes the input in pieces, and returns the archive in pieces, as `zlib.compressobj` does.
#[pyclass(frozen, module = "lzkit._native")]
pub(crate) struct Encoder {
    /// `None` after the end, or after an interruption.
    encoder: Mutex<Option<lzkit::Encoder<Sink>>>,
    sink: Sink,
    cancel: Cancel,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let (options, sink) = (options::parse(keywords)?.0, Sink::default());
        let (encoder, cancel) = cancellable(&options, |it| lzkit::Encoder::new(sink.clone(), it))?;
        Ok(Self { encoder: Some(encoder).into(), sink, cancel })
    }

    fn write<'py>(&self, py: Python<'py>, data: Input) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = data.to_immutable()?;
        self.step(py, move |mut encoder| encoder.write_all(&bytes).map(|()| Some(encoder)))
    }

    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.step(py, |mut encoder| encoder.flush().map(|()| Some(encoder)))
    }

    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.step(py, |encoder| Ok(encoder.finish().map(|_| None)?))
    }
}

impl Encoder {
    /// Runs `work`, which gives the encoder back if it can go on, and returns what that wrote.
    fn step<'py>(
        &self,
        py: Python<'py>,
        work: impl FnOnce(lzkit::Encoder<Sink>) -> io::Result<Option<lzkit::Encoder<Sink>>>
        + Send
        + 'static,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let encoder = lock(&self.encoder).take().ok_or_else(|| exception(Error::Failed))?;
        let encoder = run_owning(py, &self.cancel, || work(encoder))?.map_err(io_exception)?;
        *lock(&self.encoder) = encoder;
        let written = mem::take(&mut *lock(&self.sink.0));
        copy_to_bytes(py, &written)
    }
}

#[derive(Clone, Default)]
struct Sink(Arc<Mutex<Vec<u8>>>);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes a compressor or an encoder with a flag of its own, since a flag stays set for good.
fn cancellable<T>(
    options: &Options,
    new: impl FnOnce(&Options) -> lzkit::Result<T>,
) -> PyResult<(T, Cancel)> {
    let cancel = Cancel::new();
    Ok((new(&options.clone().cancel(cancel.clone())).map_err(exception)?, cancel))
}

/// None of these locks is held while the GIL is asked for, or across anything that can panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
