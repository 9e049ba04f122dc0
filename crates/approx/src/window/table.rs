//! The fingerprints that a pass looks for.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::fingerprint::MAX_EXCESS;

/// No fingerprint and no position has this value.
const NONE: u64 = u64::MAX;
/// The filter has at least this many bits for each fingerprint, and less than twice as many.
const FILTER_BITS_PER_KEY: usize = 32;

/// A hash table from fingerprints to their first occurrences, behind a bit filter.
pub(crate) struct FingerprintTable {
    /// Linearly probed, and at most two thirds full.
    slots: Vec<Slot>,
    /// A power of two in length.
    filter: Vec<u64>,
}

struct Slot {
    fingerprint: u64,
    first: AtomicU64,
}

impl FingerprintTable {
    /// The most that each fingerprint takes.
    pub(crate) const BYTES_PER_KEY: u64 =
        (size_of::<Slot>() * 3 / 2 + FILTER_BITS_PER_KEY / 4) as u64;

    pub(crate) fn new(fingerprints: &[u64]) -> Self {
        let count = fingerprints.len();
        let empty = |_| Slot { fingerprint: NONE, first: AtomicU64::new(NONE) };
        // A small filter is given more room, as long as it stays in the first-level cache.
        let words = (count * FILTER_BITS_PER_KEY / 64).max((count * 16).min(2048));
        let mut table = Self {
            slots: (0..count * 3 / 2 + 1).map(empty).collect(),
            filter: vec![0; words.next_power_of_two()],
        };
        for &fingerprint in fingerprints {
            let slot = table.slot(fingerprint);
            table.slots[slot].fingerprint = fingerprint;
            // Each excess of the prime takes 1 from a rolling value's low 61 bits.
            for value in [fingerprint, fingerprint.wrapping_sub(MAX_EXCESS)] {
                let (word, bit) = filter_place(value, table.filter.len());
                table.filter[word] |= 1 << bit;
            }
        }
        table
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    /// The slot that holds `fingerprint`, or else an empty one.
    #[inline]
    pub(crate) fn slot(&self, fingerprint: u64) -> usize {
        let mut slot = ((u128::from(fingerprint) * self.slots.len() as u128) >> 61) as usize;
        while ![fingerprint, NONE].contains(&self.slots[slot].fingerprint) {
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        slot
    }

    /// The first occurrence that has been recorded for a slot, or `u64::MAX`.
    pub(crate) fn first(&self, slot: usize) -> u64 {
        self.slots[slot].first.load(Relaxed)
    }

    /// Records an occurrence and returns its slot, if the fingerprint is one that is sought.
    #[inline]
    pub(super) fn record(&self, fingerprint: u64, position: u64) -> Option<usize> {
        let slot = self.slot(fingerprint);
        let Slot { fingerprint: held, first } = &self.slots[slot];
        if *held == NONE {
            return None;
        }
        if position < first.load(Relaxed) {
            first.fetch_min(position, Relaxed);
        }
        Some(slot)
    }

    pub(super) fn filter(&self) -> Filter<'_> {
        Filter(&self.filter)
    }
}

/// Rules out most windows from their rolling values, which it need not reduce.
#[derive(Clone, Copy)]
pub(super) struct Filter<'a>(&'a [u64]);

impl Filter<'_> {
    #[inline]
    pub(super) fn may_hold(self, value: u64) -> bool {
        let (word, bit) = filter_place(value, self.0.len());
        self.0[word] >> bit & 1 == 1
    }
}

/// Uses only middle bits, on which a value's excess has no effect but a rare borrow.
#[inline]
fn filter_place(value: u64, words: usize) -> (usize, u64) {
    ((value >> 22) as usize & (words - 1), value >> 16 & 63)
}
