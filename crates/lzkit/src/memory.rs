//! Asking the system for memory.

use std::fs;

use crate::{Error, Result};

/// A buffer of zeros whose pages cost nothing until they are written, so that a block that claims
/// a size it does not have fails cheaply.
pub(crate) fn zeroed(len: usize) -> Result<Vec<u8>> {
    // `vec!` gets such pages, but aborts if the system refuses. So ask first.
    Vec::<u8>::new().try_reserve_exact(len).map_err(|_| Error::Allocation(len))?;
    let buffer = vec![0; len];
    // With small pages, the first write to a block takes longer than decoding it.
    lzkit_index::advise_huge_pages(&buffer);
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

/// The memory of this machine or its container, where the system tells.
pub fn installed() -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let number = |path: &str, label: &str| {
        let text = fs::read_to_string(path).ok()?;
        text.strip_prefix(label)?.split_whitespace().next()?.parse::<u64>().ok()
    };
    let machine = number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    machine.into_iter().chain(number("/sys/fs/cgroup/memory.max", "")).min()
}
