//! Python's buffers as slices, without a copy.
//!
//! The `python` benchmark earns this `unsafe`: a copy in and a copy out would take about as long as
//! decoding. Its safe twin is the copy that a strided buffer gets, and the tests compare the two.
//!
//! As with every extension that releases the GIL, the caller must not change a buffer from another
//! thread while a call uses it.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::ops::Range;
use std::slice;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView};
use pyo3::{PyTypeInfo, ffi};

/// The bytes of any buffer, in C order.
pub(crate) struct Input<'py>(View<'py>);

impl<'py> FromPyObject<'_, 'py> for Input<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let view = View::of_data(&object, ffi::PyBUF_SIMPLE).or_else(|refusal| {
            let strided = PyMemoryView::from(&object).map_err(|_| refusal)?;
            refuse_objects(strided.getattr("format")?.extract::<&str>()?.as_bytes())?;
            View::new(&strided.call_method0("tobytes")?, ffi::PyBUF_SIMPLE)
        });
        view.map(Self)
    }
}

impl Input<'_> {
    pub(crate) fn bytes(&self) -> &[u8] {
        match self.0.addresses().len() {
            0 => &[],
            // SAFETY: the exporter keeps these bytes in place until the view is released.
            len => unsafe { slice::from_raw_parts(self.0.raw.buf.cast(), len) },
        }
    }

    /// The bytes, for work that may outlive the call. All but a `bytes` object are copied.
    pub(crate) fn to_immutable(&self) -> PyResult<PyBackedBytes> {
        let (object, bytes) = (&self.0.object, self.bytes());
        let immutable = object.cast_exact::<PyBytes>().cloned();
        Ok(immutable.or_else(|_| copy_to_bytes(object.py(), bytes))?.into())
    }
}

/// A contiguous, writable buffer.
pub(crate) struct Output<'py>(View<'py>);

impl<'py> FromPyObject<'_, 'py> for Output<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        View::of_data(&object, ffi::PyBUF_WRITABLE).map(Self)
    }
}

impl Output<'_> {
    /// `input` is whatever other buffer the call borrows.
    pub(crate) fn bytes_apart_from(&mut self, input: Option<&Input>) -> PyResult<&mut [u8]> {
        let (own, other) = (self.0.addresses(), input.map_or(0..0, |it| it.0.addresses()));
        if own.start.max(other.start) < own.end.min(other.end) {
            return Err(PyValueError::new_err("the output buffer overlaps the input"));
        }
        // SAFETY: the view is writable, and no other slice of this call covers it.
        Ok(unsafe { self.0.bytes_mut() })
    }
}

/// A new `bytes` object of `len` bytes, which `fill` writes in place. Unlike `PyBytes::new_with`, it
/// touches no page first, so a size that an archive falsely claims costs nothing.
pub(crate) fn new_bytes<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    let zeros = PyBytes::type_object(py).call1((len.min(isize::MAX as u64 / 2),))?;
    let mut view = View::new(&zeros, ffi::PyBUF_SIMPLE)?;
    // SAFETY: unless it is empty, the object is new, so nothing else can read it or has hashed it.
    let bytes = unsafe { view.bytes_mut() };
    lzkit_index::advise_huge_pages(bytes);
    fill(bytes)?;
    Ok(zeros.cast_into()?)
}

/// Unlike `PyBytes::new`, it raises `MemoryError` and does not panic.
pub(crate) fn copy_to_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    new_bytes(py, bytes.len() as u64, |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}

/// An array of objects holds pointers: storing them loses the objects, and writing them crashes.
#[pyfunction]
pub(crate) fn refuse_objects(format: &[u8]) -> PyResult<()> {
    // The names of fields stand between colons.
    match format.split(|&byte| byte == b':').step_by(2).any(|codes| codes.contains(&b'O')) {
        true => Err(PyTypeError::new_err("the buffer holds Python objects, not their data")),
        false => Ok(()),
    }
}

/// An exported buffer. PyO3's own type refuses those of `ctypes`, of scalars and of dates.
struct View<'py> {
    /// Boxed, since an exporter may point into it.
    raw: Box<ffi::Py_buffer>,
    /// It also ties the view to a thread that holds the GIL.
    object: Bound<'py, PyAny>,
}

impl<'py> View<'py> {
    fn new(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut raw = Box::new(ffi::Py_buffer::new());
        // SAFETY: both pointers are valid, and the GIL is held.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *raw, flags) } {
            0 => Ok(Self { raw, object: object.clone() }),
            _ => Err(PyErr::fetch(object.py())),
        }
    }

    /// Like [`new`](Self::new), for a buffer that may not hold plain data.
    fn of_data(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        // NumPy has no format for its dates, and exports them only if none is asked for.
        let Ok(view) = Self::new(object, flags | ffi::PyBUF_ND | ffi::PyBUF_FORMAT) else {
            return Self::new(object, flags);
        };
        if !view.raw.format.is_null() {
            // SAFETY: a format is a C string that lasts until the view is released.
            refuse_objects(unsafe { CStr::from_ptr(view.raw.format) }.to_bytes())?;
        }
        Ok(view)
    }

    fn addresses(&self) -> Range<usize> {
        self.raw.buf.addr()..self.raw.buf.addr() + self.raw.len as usize
    }

    /// # Safety
    ///
    /// The bytes must be ours to write, and no other slice may cover them.
    unsafe fn bytes_mut(&mut self) -> &mut [u8] {
        match self.addresses().len() {
            0 => &mut [],
            // SAFETY: the exporter keeps these bytes in place until the view is released.
            len => unsafe { slice::from_raw_parts_mut(self.raw.buf.cast(), len) },
        }
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        // SAFETY: the view was filled by its exporter, is released once, and the GIL is held.
        unsafe { ffi::PyBuffer_Release(&mut *self.raw) }
    }
}
