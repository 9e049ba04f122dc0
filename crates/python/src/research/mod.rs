//! The papers' algorithms. Arrays cross as `bytes`, in the machine's byte order, for NumPy to view.

pub(crate) mod parse;
pub(crate) mod parsers;
pub(crate) mod text;

use std::error::Error;
use std::panic;

use lzkit::Cancel;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Input, new_bytes};
use crate::error::OptionError;
use crate::interrupt::run_owning;

/// Whatever a solver refuses: an argument out of range, or a text past its limit.
type Refusal = Box<dyn Error + Send + Sync>;

/// Runs `work` on `text` so that Ctrl-C returns at once. It is refused if the text, and `need` bytes
/// more, cannot fit in memory, since running out would end the interpreter.
fn solve<T: Send + 'static>(
    py: Python,
    text: &Input,
    need: u64,
    work: impl FnOnce(&[u8], &Cancel) -> Result<T, Refusal> + Send + 'static,
) -> PyResult<T> {
    let need = need + text.bytes().len() as u64;
    if let Some(installed) = lzkit::installed_memory().filter(|&installed| need > installed) {
        let message = format!("this needs at least {need} bytes of memory, of {installed}");
        return Err(PyMemoryError::new_err(message));
    }
    let (text, cancel) = (text.to_immutable()?, Cancel::new());
    let outcome = run_owning(py, &cancel.clone(), move || work(&text, &cancel))?;
    outcome.map_err(|refusal| OptionError::new_err(refusal.to_string()))
}

/// The least memory of an algorithm that takes `bytes_per_byte` beside its text.
fn footprint(text: &Input, bytes_per_byte: u64) -> u64 {
    bytes_per_byte * text.bytes().len() as u64
}

/// From a solver's progress callback, ends a thread whose caller has left.
fn stop_if(cancel: &Cancel) {
    if cancel.is_cancelled() {
        panic::resume_unwind(Box::new(()));
    }
}

/// The bytes of an array of `items`.
fn array<'py, const SIZE: usize>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = [u8; SIZE]>,
) -> PyResult<Bound<'py, PyBytes>> {
    new_bytes(py, (items.len() * SIZE) as u64, |bytes| {
        bytes.as_chunks_mut().0.iter_mut().zip(items).for_each(|(slot, item)| *slot = item);
        Ok(())
    })
}

fn u32_array<'py>(py: Python<'py>, items: &[u32]) -> PyResult<Bound<'py, PyBytes>> {
    array(py, items.iter().map(|item| item.to_ne_bytes()))
}
