//! The blocks that were decoded last.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Few enough to search one by one.
const MAX_ENTRIES: usize = 64;

/// Decoded bytes by the number of their span, from the least recently used.
#[derive(Default)]
pub(super) struct Cache(Mutex<Entries>);

type Entries = VecDeque<(usize, Arc<Vec<u8>>)>;

impl Cache {
    pub(super) fn get(&self, span: usize) -> Option<Arc<Vec<u8>>> {
        let mut entries = self.entries();
        let place = entries.iter().rposition(|entry| entry.0 == span)?;
        let (_, bytes) = entries.remove(place)?;
        entries.push_back((span, Arc::clone(&bytes)));
        Some(bytes)
    }

    /// Forgets the oldest entries until the others hold at most `room` bytes.
    pub(super) fn shrink_to(&self, room: u64) {
        let mut entries = self.entries();
        let mut held: u64 = entries.iter().map(|entry| entry.1.len() as u64).sum();
        while (held > room || entries.len() >= MAX_ENTRIES)
            && let Some((_, bytes)) = entries.pop_front()
        {
            held -= bytes.len() as u64;
        }
    }

    pub(super) fn insert(&self, span: usize, bytes: Vec<u8>) -> Arc<Vec<u8>> {
        let bytes = Arc::new(bytes);
        self.entries().push_back((span, Arc::clone(&bytes)));
        bytes
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
