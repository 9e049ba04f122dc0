//! Buffers that are lent again and again.

use std::sync::{Mutex, PoisonError};

use crate::Result;

/// Idle buffers of up to a block. Mapping a new one costs about as much as effort 1's search.
#[derive(Default)]
pub(crate) struct Pool(Mutex<Vec<Vec<u8>>>);

impl Pool {
    /// A buffer of `len` bytes, with any content.
    pub(crate) fn take(&self, len: usize) -> Result<Vec<u8>> {
        let idle = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut buffer = idle.unwrap_or_default();
        super::reuse(&mut buffer, len).map(|()| buffer)
    }

    pub(crate) fn recycle(&self, buffer: Vec<u8>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(buffer);
    }
}
