//! A bit vector that counts its ones.

use crate::prefetch;

/// A block of bits fills one cache line.
const WORDS_PER_BLOCK: usize = 8;
/// Enough for the 448 ones that can precede a block's last word.
const COUNT_WIDTH: usize = 9;

/// A fixed sequence of bits with rank in O(1) time, in 1.25 bits per bit, and with no limit on its
/// length. The layout is Vigna's rank9 (WEA 2008).
///
/// ```
/// let bits: lzkit_index::RankBits = [true, false, true, true].into_iter().collect();
/// assert_eq!((bits.rank1(3), bits.rank0(3)), (2, 1));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RankBits {
    /// Holds bit `len` too, so that rank at the end needs no branch. Bits from `len` on are zero.
    words: Vec<u64>,
    blocks: Vec<Block>,
    len: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Block {
    ones_before: usize,
    /// For each of the block's words but the first, the ones between the block's start and it.
    ones_within: u64,
}

impl RankBits {
    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bit at `index`.
    ///
    /// # Panics
    /// If `index` is not below the length.
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        assert!(index < self.len, "bit {index} of {}", self.len);
        self.words[index / 64] >> (index % 64) & 1 == 1
    }

    /// The number of ones before `end`.
    ///
    /// # Panics
    /// If `end` is beyond the length.
    #[inline]
    pub fn rank1(&self, end: usize) -> usize {
        assert!(end <= self.len, "rank at {end} of {}", self.len);
        let word = end / 64;
        let block = self.blocks[word / WORDS_PER_BLOCK];
        // The first word wraps round to the top bit, which is zero.
        let slot = word.wrapping_sub(1) % WORDS_PER_BLOCK;
        let within = block.ones_within >> (slot * COUNT_WIDTH) & ((1 << COUNT_WIDTH) - 1);
        let in_word = (self.words[word] & ((1 << (end % 64)) - 1)).count_ones();
        block.ones_before + within as usize + in_word as usize
    }

    /// The number of zeros before `end`.
    ///
    /// # Panics
    /// If `end` is beyond the length.
    #[inline]
    pub fn rank0(&self, end: usize) -> usize {
        end - self.rank1(end)
    }

    #[inline]
    pub(crate) fn prefetch(&self, index: usize) {
        prefetch(&self.words, index / 64);
        prefetch(&self.blocks, index / 64 / WORDS_PER_BLOCK);
    }
}

impl FromIterator<bool> for RankBits {
    fn from_iter<Bits: IntoIterator<Item = bool>>(bits: Bits) -> Self {
        let bits = bits.into_iter();
        let mut words = Vec::with_capacity(bits.size_hint().0 / 64 + 1);
        let (mut word, mut len) = (0, 0);
        for bit in bits {
            word |= u64::from(bit) << (len % 64);
            len += 1;
            if len % 64 == 0 {
                words.push(std::mem::take(&mut word));
            }
        }
        words.push(word);

        let mut ones = 0;
        let count_block = |words: &[u64]| {
            let mut block = Block { ones_before: ones, ones_within: 0 };
            for (slot, word) in words.iter().enumerate() {
                ones += word.count_ones() as usize;
                if slot + 1 < WORDS_PER_BLOCK {
                    block.ones_within |=
                        ((ones - block.ones_before) as u64) << (slot * COUNT_WIDTH);
                }
            }
            block
        };
        let blocks = words.chunks(WORDS_PER_BLOCK).map(count_block).collect();
        Self { words, blocks, len }
    }
}
