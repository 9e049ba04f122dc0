//! What was decoded last.

use alloc::vec::Vec;

use crate::sync::{Lock, Shared, lock};

/// At most `MAX_ENTRIES` values, which are few enough to search one by one.
pub(super) struct Cache<T, const MAX_ENTRIES: usize>(Lock<Entries<T>>);

struct Entries<T> {
    /// From the least recently used.
    queue: Vec<Entry<T>>,
    /// The bytes that they take.
    held: u64,
}

struct Entry<T> {
    /// The value's position in the original.
    start: u64,
    bytes: usize,
    value: Shared<T>,
}

impl<T, const MAX_ENTRIES: usize> Cache<T, MAX_ENTRIES> {
    pub(super) fn new() -> Self {
        Self(Lock::new(Entries { queue: Vec::new(), held: 0 }))
    }

    pub(super) fn get(&self, start: u64) -> Option<Shared<T>> {
        let queue = &mut lock(&self.0).queue;
        let entry = queue.remove(queue.iter().rposition(|entry| entry.start == start)?);
        Some(Shared::clone(&queue.push_mut(entry).value))
    }

    /// Forgets the oldest entries until the others take at most `room` bytes, and returns how many.
    pub(super) fn shrink_to(&self, room: u64) -> u64 {
        let mut entries = lock(&self.0);
        while (entries.held > room || entries.queue.len() >= MAX_ENTRIES)
            && !entries.queue.is_empty()
        {
            entries.held -= entries.queue.remove(0).bytes as u64;
        }
        entries.held
    }

    /// Adds a value that takes so many `bytes`.
    pub(super) fn insert(&self, start: u64, bytes: usize, value: T) -> Shared<T> {
        let (value, mut entries) = (Shared::new(value), lock(&self.0));
        entries.queue.push(Entry { start, bytes, value: Shared::clone(&value) });
        entries.held += bytes as u64;
        value
    }
}
