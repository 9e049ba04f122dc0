//! A set of ranks with predecessor and successor queries, as a 64-way tree of bits.

use lzkit_index::prefetch;

/// Four levels hold 2²⁴ ranks.
const LEVELS: usize = 4;

pub(super) struct RankSet {
    /// A bit of the first level is a member. A bit of a later one is a word below that is not 0.
    levels: [Vec<u64>; LEVELS],
}

impl RankSet {
    /// An empty set of ranks below `bound`.
    pub(super) fn new(bound: usize) -> Self {
        debug_assert!(bound <= 1 << (6 * LEVELS));
        Self { levels: std::array::from_fn(|level| vec![0; (bound >> (6 * level + 6)) + 1]) }
    }

    #[inline]
    pub(super) fn prefetch(&self, rank: u32) {
        prefetch(&self.levels[0], rank as usize / 64);
    }

    #[inline]
    pub(super) fn insert(&mut self, mut rank: u32) {
        for words in &mut self.levels {
            words[rank as usize / 64] |= 1 << (rank % 64);
            rank /= 64;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, mut rank: u32) {
        let mut emptied = true;
        for words in &mut self.levels {
            let word = &mut words[rank as usize / 64];
            *word &= !(u64::from(emptied) << (rank % 64));
            emptied = *word == 0;
            rank /= 64;
        }
    }

    /// The largest member below `rank`.
    #[inline]
    pub(super) fn below(&self, rank: u32) -> Option<u32> {
        self.neighbour(rank, |bit| (1 << bit) - 1, |word| 63 - word.leading_zeros())
    }

    /// The smallest member above `rank`.
    #[inline]
    pub(super) fn above(&self, rank: u32) -> Option<u32> {
        self.neighbour(rank, |bit| !1 << bit, u64::trailing_zeros)
    }

    /// Climbs until a word has a bit on the wanted `side`, then descends by the `closest` bits.
    #[inline]
    fn neighbour(
        &self,
        mut rank: u32,
        side: impl Fn(u32) -> u64,
        closest: impl Fn(u64) -> u32,
    ) -> Option<u32> {
        for (level, words) in self.levels.iter().enumerate() {
            let word = words[rank as usize / 64] & side(rank % 64);
            rank /= 64;
            if word != 0 {
                let descend = |at: u32, words: &Vec<u64>| at * 64 + closest(words[at as usize]);
                let top = rank * 64 + closest(word);
                return Some(self.levels[..level].iter().rev().fold(top, descend));
            }
        }
        None
    }
}
