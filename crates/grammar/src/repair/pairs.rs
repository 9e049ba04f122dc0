//! The pairs that occur twice or more, with their counts and positions.
//!
//! All occurrences of a pair appear in the round that makes its newer symbol. So its positions are
//! one ascending array that never grows, in place of Larsson and Moffat's doubly linked list. A lost
//! occurrence lowers the count at once, and stays in the array until the next compaction.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::sequence::Sequence;

/// A pair's index in [`Pairs`]. A compaction changes it.
pub(super) type PairId = u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) symbols: [u32; 2],
    /// The most occurrences that do not overlap. It only falls.
    pub(super) count: u32,
    /// Belongs to the queue, which links pairs through it.
    pub(super) link: u32,
    /// Where its positions start in the pool. They end where those of the next pair start.
    start: usize,
}

#[derive(Debug, Default)]
pub(super) struct Pairs {
    pub(super) list: Vec<Pair>,
    pool: Vec<u32>,
    ids: HashTable<PairId>,
    /// For each key of [`add`](Self::add). All 0 between calls.
    tallies: Vec<u32>,
    /// The keys whose tallies are in use.
    keys: Vec<u32>,
}

impl Pairs {
    /// The bytes of the pairs and their positions, the lost ones too.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.list) + size_of_val(&*self.pool)
    }

    /// Where the pair occurred when it was made or last compacted, ascending, with overlaps.
    pub(super) fn positions(&self, id: PairId) -> &[u32] {
        let end = self.list.get(id as usize + 1).map_or(self.pool.len(), |next| next.start);
        &self.pool[self.list[id as usize].start..end]
    }

    #[inline]
    pub(super) fn decrement(&mut self, symbols: [u32; 2]) {
        let is_it = |&id: &PairId| self.list[id as usize].symbols == symbols;
        if let Some(&id) = self.ids.find(hash(symbols), is_it) {
            let count = &mut self.list[id as usize].count;
            *count = count.saturating_sub(1);
        }
    }

    /// Adds new pairs, from all their `occurrences`, by a counting sort.
    ///
    /// An occurrence is a position and a key below `key_count`, which `symbols_of` turns into the pair.
    pub(super) fn add(
        &mut self,
        sequence: &Sequence,
        occurrences: impl Iterator<Item = (usize, u32)> + Clone,
        key_count: usize,
        symbols_of: impl Fn(u32) -> [u32; 2],
    ) {
        self.tallies.resize(self.tallies.len().max(key_count), 0);
        for (_, key) in occurrences.clone() {
            if self.tallies[key as usize] == 0 {
                self.keys.push(key);
            }
            self.tallies[key as usize] += 1;
        }

        // Each tally becomes the offset from `base` at which its pair's next position goes, plus 1.
        let (first_new, base) = (self.list.len() as PairId, self.pool.len());
        let mut start = base;
        for &key in &self.keys {
            let count = std::mem::take(&mut self.tallies[key as usize]);
            if count >= 2 {
                self.list.push(Pair { symbols: symbols_of(key), count, link: 0, start });
                self.tallies[key as usize] = (start - base + 1) as u32;
                start += count as usize;
            }
        }
        self.pool.resize(start, 0);
        for (position, key) in occurrences {
            let tally = &mut self.tallies[key as usize];
            if *tally > 0 {
                self.pool[base + *tally as usize - 1] = position as u32;
                *tally += 1;
            }
        }
        self.keys.drain(..).for_each(|key| self.tallies[key as usize] = 0);

        for id in first_new..self.list.len() as PairId {
            let [left, right] = self.list[id as usize].symbols;
            if left == right {
                self.list[id as usize].count = count_disjoint(sequence, self.positions(id));
            }
            self.index(id);
        }
    }

    /// Drops lost occurrences, and the pairs that no longer occur twice.
    pub(super) fn compact(&mut self, sequence: &Sequence) {
        let (mut kept_pairs, mut kept_positions) = (0, 0);
        for id in 0..self.list.len() {
            let pair = self.list[id];
            if pair.count < 2 {
                continue;
            }
            let slots = pair.start..pair.start + self.positions(id as PairId).len();
            self.list[kept_pairs] = Pair { start: kept_positions, ..pair };
            kept_pairs += 1;
            for slot in slots {
                let position = self.pool[slot];
                self.pool[kept_positions] = position;
                kept_positions += usize::from(sequence.has_pair(position as usize, pair.symbols));
            }
        }
        self.list.truncate(kept_pairs);
        self.list.shrink_to_fit();
        self.pool.truncate(kept_positions);
        self.pool.shrink_to_fit();
        self.ids = HashTable::with_capacity(kept_pairs);
        (0..kept_pairs as PairId).for_each(|id| self.index(id));
    }

    fn index(&mut self, id: PairId) {
        let hash_of = |&id: &PairId| hash(self.list[id as usize].symbols);
        self.ids.insert_unique(hash_of(&id), id, hash_of);
    }
}

#[inline]
fn hash([left, right]: [u32; 2]) -> u64 {
    FxBuildHasher.hash_one(u64::from(left) << 32 | u64::from(right))
}

/// How many occurrences of a pair of equal symbols are replaced, going from left to right.
fn count_disjoint(sequence: &Sequence, positions: &[u32]) -> u32 {
    let (mut count, mut taken) = (0, None);
    for &position in positions {
        if taken != Some(position as usize) {
            (count, taken) = (count + 1, sequence.next(position as usize));
        }
    }
    count
}
