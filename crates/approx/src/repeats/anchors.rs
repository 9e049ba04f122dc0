//! The table of sampled fingerprints.
//!
//! A position's fingerprint is a gear hash of the 64 bytes that end there, and its *rank* is the
//! number of leading zeros in it. The positions whose rank reaches the table's level are *anchors*.
//! The anchors of a level are among those of the level below, so raising it thins old and new text
//! alike, and entries that fall below it are simply the first to be overwritten.

use std::fmt;

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// One anchor in 64 bytes, which puts several in the shortest repeat that is worth a copy.
const FIRST_LEVEL: u32 = 6;
/// A bucket fills one cache line.
const BUCKET_ENTRIES: usize = 8;
/// Keeps a run whose one fingerprint is an anchor from making an anchor of every byte.
const MIN_SPACING: usize = 16;
/// Periodic text may have no anchors at all, so one is forced after this many mean spacings.
const MAX_SPACINGS: usize = 32;
/// Anchors are looked up in batches, so that their cache misses overlap.
const BATCH: usize = 64;

// An entry holds, from the top, a rank, check bits and a position. Rank 0 marks an empty one.
// Positions wrap at 16 TiB, which costs only repeats that lie further apart than that.
const POSITION_BITS: u32 = 44;
const CHECK_BITS: u32 = 15;
const RANK_SHIFT: u32 = POSITION_BITS + CHECK_BITS;
const MAX_RANK: u32 = 31;
const POSITION_MASK: u64 = (1 << POSITION_BITS) - 1;

/// An anchor whose fingerprint was last seen `distance` earlier. Nothing has verified it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) position: u64,
    pub(super) distance: u64,
}

pub(super) struct AnchorTable {
    gear: Box<[u64; 256]>,
    entries: Vec<u64>,
    level: u32,
    /// The number of entries of each rank above 0.
    counts: [usize; MAX_RANK as usize + 1],
}

impl AnchorTable {
    pub(super) fn new(bytes: usize) -> Self {
        // A fixed seed: the anchors decide the archive's bytes.
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let buckets = (bytes / size_of::<[u64; BUCKET_ENTRIES]>()).max(16);
        Self {
            gear: Box::new(std::array::from_fn(|_| random.next_u64())),
            entries: vec![0; buckets * BUCKET_ENTRIES],
            level: FIRST_LEVEL,
            counts: [0; _],
        }
    }

    /// Enters the block's anchors, and returns those that were in the table already.
    pub(super) fn record(&mut self, block: &[u8], block_start: u64) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let mut batch = Vec::with_capacity(BATCH);
        let (mut hash, mut offset) = (0, 0);
        while offset < block.len() {
            while batch.len() < BATCH && offset < block.len() {
                offset += self.roll_to_anchor(&mut hash, &block[offset..]);
                batch.push((hash, block_start + offset as u64 - 1));
            }
            // Reading each bucket first starts all the cache misses at once.
            let touched = batch.iter().map(|&(hash, _)| self.entries[self.locate(hash).0]);
            std::hint::black_box(touched.fold(0, |all, entry| all | entry));
            for (hash, position) in batch.drain(..) {
                let distance = self.replace(hash, position);
                candidates.extend(distance.map(|distance| Candidate { position, distance }));
            }
            let live: usize = self.counts[self.level as usize..].iter().sum();
            if live > self.entries.len() / 4 * 3 && self.level < MAX_RANK {
                self.level += 1;
            }
        }
        candidates
    }

    /// Rolls `hash` over the bytes up to and including the next anchor, and counts them.
    fn roll_to_anchor(&self, hash: &mut u64, bytes: &[u8]) -> usize {
        let bytes = &bytes[..bytes.len().min(MAX_SPACINGS << self.level.min(24))];
        let (near, far) = bytes.split_at(bytes.len().min(MIN_SPACING - 1));
        let roll = |hash: u64, byte: &u8| (hash << 1).wrapping_add(self.gear[usize::from(*byte)]);
        let threshold = 1 << (u64::BITS - self.level);
        let mut rolling = near.iter().fold(*hash, roll);
        let anchor = far.iter().position(|byte| {
            rolling = roll(rolling, byte);
            rolling < threshold
        });
        *hash = rolling;
        anchor.map_or(bytes.len(), |index| near.len() + index + 1)
    }

    /// The first entry of a fingerprint's bucket, and its check bits.
    fn locate(&self, hash: u64) -> (usize, u64) {
        // A gear hash's low bits depend on few bytes, and an anchor's high bits are zeros.
        let mixed = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let buckets = (self.entries.len() / BUCKET_ENTRIES) as u128;
        let bucket = ((u128::from(mixed) * buckets) >> 64) as usize;
        (bucket * BUCKET_ENTRIES, mixed >> 16 & ((1 << CHECK_BITS) - 1))
    }

    /// Makes `position` the fingerprint's latest, and returns its distance from the one before.
    fn replace(&mut self, hash: u64, position: u64) -> Option<u64> {
        let (first, check) = self.locate(hash);
        let rank = hash.leading_zeros().clamp(self.level, MAX_RANK);
        let entry =
            u64::from(rank) << RANK_SHIFT | check << POSITION_BITS | position & POSITION_MASK;
        let bucket = &mut self.entries[first..first + BUCKET_ENTRIES];
        if let Some(same) = bucket.iter_mut().find(|old| (**old ^ entry) <= POSITION_MASK) {
            let distance = position.wrapping_sub(std::mem::replace(same, entry)) & POSITION_MASK;
            return (distance > 0).then_some(distance);
        }
        let lowest = bucket.iter_mut().min_by_key(|old| **old)?;
        let evicted_rank = (std::mem::replace(lowest, entry) >> RANK_SHIFT) as usize;
        self.counts[evicted_rank] -= usize::from(evicted_rank > 0);
        self.counts[rank as usize] += 1;
        None
    }
}

impl fmt::Debug for AnchorTable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("AnchorTable").field("level", &self.level).finish_non_exhaustive()
    }
}
