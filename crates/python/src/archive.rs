//! Reading ranges.

use std::io;

use lzkit::{Error, ReadAt};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::buffer::{Output, new_bytes};
use crate::decode::{MAX_SHORT_LEN, fill_from};
use crate::dictionary::AnyDictionary;
use crate::error::exception;

#[pyclass(frozen, module = "lzkit._native")]
pub(crate) struct Archive(lzkit::Archive<'static, Source>);

#[pymethods]
impl Archive {
    #[new]
    fn new(
        py: Python,
        source: Source,
        dictionary: Option<AnyDictionary>,
        max_output: Option<u64>,
        memory: Option<u64>,
    ) -> PyResult<Self> {
        let mut archive = py.detach(|| lzkit::Archive::new(source)).map_err(exception)?;
        if let Some(limit) = max_output.filter(|&limit| archive.len() > limit) {
            return Err(exception(Error::OutputLimit { limit }));
        }
        if let Some(dictionary) = dictionary {
            archive = archive.dictionary(&dictionary.0);
        }
        Ok(Self(archive.memory(memory.unwrap_or(u64::MAX))))
    }

    #[getter]
    fn size(&self) -> u64 {
        self.0.len()
    }

    fn block_starts(&self) -> Vec<u64> {
        self.0.block_starts().collect()
    }

    fn read_at<'py>(
        &self,
        py: Python<'py>,
        offset: u64,
        size: u64,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let len = size.min(self.0.len().saturating_sub(offset));
        new_bytes(py, len, |out| self.fill(py, offset, out).map(drop))
    }

    fn read_into(&self, py: Python, offset: u64, mut out: Output) -> PyResult<usize> {
        self.fill(py, offset, out.bytes_apart_from(None)?)
    }
}

impl Archive {
    /// Reads in steps, with a look for Ctrl-C between them. It stays on the caller's thread, since
    /// some file objects belong to one.
    fn fill(&self, py: Python, offset: u64, out: &mut [u8]) -> PyResult<usize> {
        let mut done = 0;
        loop {
            let end = out.len().min(done + MAX_SHORT_LEN);
            let step = &mut out[done..end];
            let count = py.detach(|| self.0.read_at(offset + done as u64, step));
            done += count.map_err(exception)?;
            if done < end || done == out.len() {
                return Ok(done);
            }
            py.check_signals()?;
        }
    }
}

#[derive(FromPyObject)]
enum Source {
    /// A function like `os.pread`, from a size and an offset to bytes, and the archive's length.
    Function(Py<PyAny>, u64),
    Memory(PyBackedBytes),
}

impl ReadAt for Source {
    fn size(&self) -> io::Result<u64> {
        match self {
            Self::Function(_, size) => Ok(*size),
            Self::Memory(bytes) => bytes.size(),
        }
    }

    fn read_exact_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        let read = match self {
            Self::Function(read, _) => read,
            Self::Memory(bytes) => return bytes.read_exact_at(offset, buffer),
        };
        while let len @ 1.. = buffer.len() {
            let count = fill_from(buffer, |py| read.bind(py).call1((len, offset)))?;
            if count == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            (offset, buffer) = (offset + count as u64, &mut buffer[count..]);
        }
        Ok(())
    }

    fn in_memory(&self) -> Option<&[u8]> {
        if let Self::Memory(bytes) = self { Some(bytes) } else { None }
    }
}
