//! Asking the system for memory.

mod buffer;
mod limits;
mod pool;

use lzkit_decode::memory::Advise;

pub(crate) use buffer::Buffer;
pub use limits::installed;
pub(crate) use pool::Pool;

use crate::{Error, Result};

/// With small pages, the first write to a block takes longer than decoding it.
pub(crate) const ADVICE: Advise = lzkit_index::advise_huge_pages;

/// A buffer of zeros whose pages cost nothing until they are written, so that a block that claims
/// a size it does not have fails cheaply.
pub(crate) fn zeroed(len: usize) -> Result<Vec<u8>> {
    let buffer = lzkit_decode::memory::zeroed(len).map_err(|_| Error::Allocation(len))?;
    ADVICE(&buffer);
    Ok(buffer)
}

/// Fails if the system would refuse `bytes` more, so that work whose many allocations would abort
/// on a refusal does not start.
pub(crate) fn probe(bytes: u64) -> Result<()> {
    let len = bytes.try_into().unwrap_or(usize::MAX);
    let mut buffer = Vec::<u8>::new();
    buffer.try_reserve_exact(len).map_err(|_| Error::Allocation(len))?;
    // The optimiser may drop an allocation that nothing uses.
    std::hint::black_box(buffer);
    Ok(())
}

/// Gives `buffer` the length `len`, with any content.
pub(crate) fn reuse(buffer: &mut Vec<u8>, len: usize) -> Result<()> {
    if len > buffer.capacity() {
        *buffer = Vec::new();
        *buffer = zeroed(len)?;
    }
    buffer.resize(len, 0);
    Ok(())
}

/// The memory to plan threads for. A quarter is left to the rest of the program and the system.
pub(crate) fn usable() -> Option<u64> {
    installed().map(|bytes| bytes / 4 * 3)
}
