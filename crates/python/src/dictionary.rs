//! Dictionaries, and training.

use lzkit::Cancel;
use pyo3::prelude::*;

use crate::buffer::Input;
use crate::error::exception;
use crate::interrupt::run_owning;

#[pyclass(frozen, subclass, module = "lzkit._native")]
pub(crate) struct Dictionary(lzkit::Dictionary);

#[pymethods]
impl Dictionary {
    #[new]
    fn new(data: AnyDictionary) -> Self {
        Self(data.0)
    }

    #[getter]
    fn id(&self) -> String {
        self.0.id().to_string()
    }

    fn __bytes__(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

/// An argument that is a prepared dictionary, or the bytes of one.
pub(crate) struct AnyDictionary(pub(crate) lzkit::Dictionary);

impl<'py> FromPyObject<'_, 'py> for AnyDictionary {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.cast::<Dictionary>() {
            Ok(prepared) => Ok(Self(prepared.get().0.clone())),
            Err(_) => lzkit::Dictionary::new(object.extract::<Input>()?.bytes())
                .map(Self)
                .map_err(exception),
        }
    }
}

#[pyfunction]
pub(crate) fn train(py: Python, samples: Vec<Input>, max_size: usize) -> PyResult<Dictionary> {
    let samples = samples.iter().map(Input::to_immutable).collect::<PyResult<Vec<_>>>()?;
    let trained =
        run_owning(py, &Cancel::new(), move || lzkit::Dictionary::train(&samples, max_size));
    trained?.map(Dictionary).map_err(exception)
}
