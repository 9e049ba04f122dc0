//! The blocks that were decoded last.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::sync::{Lock, Shared, lock};

/// Few enough to search one by one.
const MAX_ENTRIES: usize = 64;

/// Decoded bytes by their position in the original, from the least recently used.
#[derive(Default)]
pub(super) struct Cache(Lock<VecDeque<(u64, Shared<Vec<u8>>)>>);

impl Cache {
    pub(super) fn get(&self, start: u64) -> Option<Shared<Vec<u8>>> {
        let mut entries = lock(&self.0);
        let index = entries.iter().rposition(|entry| entry.0 == start)?;
        let (_, bytes) = entries.remove(index)?;
        entries.push_back((start, Shared::clone(&bytes)));
        Some(bytes)
    }

    /// Forgets the oldest entries until the others hold at most `room` bytes.
    pub(super) fn shrink_to(&self, room: u64) {
        let mut entries = lock(&self.0);
        let mut held: u64 = entries.iter().map(|entry| entry.1.len() as u64).sum();
        while (held > room || entries.len() >= MAX_ENTRIES)
            && let Some((_, bytes)) = entries.pop_front()
        {
            held -= bytes.len() as u64;
        }
    }

    pub(super) fn insert(&self, start: u64, bytes: Vec<u8>) -> Shared<Vec<u8>> {
        let bytes = Shared::new(bytes);
        lock(&self.0).push_back((start, Shared::clone(&bytes)));
        bytes
    }
}
