//! Long calls that Ctrl-C stops.
//!
//! Python runs signal handlers only on its main thread, and only when that asks for them. So the
//! work goes to another thread, while the caller's waits without the GIL and asks now and then.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lzkit::Cancel;
use pyo3::prelude::*;

use crate::error::LzkError;

/// Short enough that Ctrl-C feels immediate.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Runs `work` without the GIL. If it `is_long` and a signal handler raises, this sets `cancel`,
/// waits for the work to stop, and passes the exception on. Short work saves the cost of a thread.
pub(crate) fn run_borrowing<T: Send>(
    py: Python,
    is_long: bool,
    cancel: &Cancel,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    if !is_long {
        return Ok(py.detach(work));
    }
    let (sender, mut receiver) = mpsc::channel();
    thread::scope(|scope| {
        let worker = thread::Builder::new().spawn_scoped(scope, move || sender.send(work()))?;
        let outcome = watch(py, cancel, &mut receiver);
        let _ = py.detach(|| worker.join());
        outcome
    })
}

/// Like [`run_borrowing`], for work that may not heed `cancel` for minutes. It is left to end alone.
pub(crate) fn run_owning<T: Send + 'static>(
    py: Python,
    cancel: &Cancel,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    watch(py, cancel, &mut receiver)
}

fn watch<T: Send>(py: Python, cancel: &Cancel, receiver: &mut Receiver<T>) -> PyResult<T> {
    loop {
        let receiver = &mut *receiver;
        match py.detach(move || receiver.recv_timeout(POLL_INTERVAL)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancel.cancel())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(LzkError::new_err("lzkit failed inside; standard error has the cause"));
            }
        }
    }
}
