//! Rust's errors as the exceptions of `lzkit._errors`.

use std::io::{self, ErrorKind};

use lzkit::Error;
use pyo3::exceptions::{PyMemoryError, PyOSError};
use pyo3::prelude::*;

pyo3::import_exception!(lzkit._errors, LzkError);
pyo3::import_exception!(lzkit._errors, BudgetError);
pyo3::import_exception!(lzkit._errors, DataError);
pyo3::import_exception!(lzkit._errors, DictionaryError);
pyo3::import_exception!(lzkit._errors, LimitError);
pyo3::import_exception!(lzkit._errors, OptionError);

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        // This unwraps the exception of a Python file.
        Error::Read(cause) | Error::Write(cause) => cause.into(),
        Error::Allocation(_) => PyMemoryError::new_err(message),
        Error::SizeUnattainable { best } | Error::SpeedUnattainable { best } => {
            BudgetError::new_err((message, best))
        }
        Error::TimeUnattainable { best } => BudgetError::new_err((message, best.as_secs_f64())),
        Error::Dictionary(_) | Error::TooFewSamples { .. } | Error::NothingShared => {
            DictionaryError::new_err(message)
        }
        Error::Memory { .. } | Error::OutputLimit { .. } | Error::OutputTooSmall { .. } => {
            LimitError::new_err(message)
        }
        other => match io::Error::from(other).kind() {
            ErrorKind::InvalidData | ErrorKind::UnexpectedEof => DataError::new_err(message),
            ErrorKind::InvalidInput => OptionError::new_err(message),
            ErrorKind::Other => LzkError::new_err(message),
            _ => PyOSError::new_err(message),
        },
    }
}

/// For the errors of `Read` and `Write`, which wrap those of lzkit.
pub(crate) fn io_exception(error: io::Error) -> PyErr {
    error.downcast().map_or_else(PyErr::from, exception)
}
