//! The latest positions at which each short string was seen, and quick comparisons with them.

use wide::u8x16;

use crate::{advise_huge_pages, common_prefix, prefetch};

/// The bytes that one comparison covers. A position can be searched only if so many follow it.
pub const WINDOW: u32 = 32;

/// 2⁶⁴ over the golden ratio, whose multiples are spread most evenly (Knuth).
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// The `N` bytes at `position`.
///
/// # Panics
///
/// If `text` ends before them.
#[inline(always)]
pub fn bytes_at<const N: usize>(text: &[u8], position: u32) -> &[u8; N] {
    let start = position as usize;
    text[start..start + N].first_chunk().expect("the slice is that long")
}

/// How many of the [`WINDOW`] bytes at `position` equal those `offset` before. It takes no branch.
#[inline(always)]
pub fn window_match(text: &[u8], position: u32, offset: u32) -> u32 {
    let (here, there) = (bytes_at::<32>(text, position), bytes_at::<32>(text, position - offset));
    let (here, there) = (here.as_chunks::<16>().0, there.as_chunks::<16>().0);
    let low = u8x16::from_array(here[0]).simd_eq(u8x16::from_array(there[0])).to_bitmask();
    let high = u8x16::from_array(here[1]).simd_eq(u8x16::from_array(there[1])).to_bitmask();
    (high << 16 | low).trailing_ones()
}

/// The length of the common prefix of 16 bytes. It takes no branch.
#[inline(always)]
pub(super) fn common_16(left: &[u8; 16], right: &[u8; 16]) -> u32 {
    u8x16::from_array(*left).simd_eq(u8x16::from_array(*right)).to_bitmask().trailing_ones()
}

/// The whole length of a match at `position` that is at least `known` long.
#[inline(always)]
pub fn extended(text: &[u8], position: u32, offset: u32, known: u32) -> u32 {
    let mut end = position + known;
    while end as usize + WINDOW as usize <= text.len() {
        let more = window_match(text, end, offset);
        if more < WINDOW {
            return end + more - position;
        }
        end += WINDOW;
    }
    let rest = common_prefix(&text[end as usize..], &text[(end - offset) as usize..]);
    end + rest as u32 - position
}

/// A hash table from keys of one length to rows of `WAYS` positions, latest first.
///
/// The bits that a position leaves free hold a tag from the key's hash. Most false candidates are
/// then refused without a look at the text, which would miss the cache.
pub struct HashTable<const WAYS: usize> {
    rows: Vec<[u32; WAYS]>,
    /// Shifted up, so that it ignores the bytes of a word that follow the key.
    multiplier: u64,
    /// What turns a hash into an index of `rows`.
    shift: u32,
    tag_shift: u32,
    tag_mask: u32,
}

/// A key's row, and its entry there.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    row: u32,
    entry: u32,
}

impl<const WAYS: usize> HashTable<WAYS> {
    /// A table for keys of 3 to 8 bytes in a text of `len` bytes, which must be under 2 GiB. It has
    /// at most 2^`max_bits` entries of 4 bytes, and about no more than there are positions.
    pub fn new(key: u32, max_bits: u32, len: usize) -> Self {
        let position_bits = len.max(64).next_power_of_two().ilog2();
        let row_bits = max_bits.min(position_bits) - WAYS.ilog2();
        let mut rows = Vec::with_capacity(1 << row_bits);
        advise_huge_pages(rows.spare_capacity_mut());
        rows.resize(1 << row_bits, [0; WAYS]);
        let multiplier = MULTIPLIER << (64 - 8 * key);
        let shift = u64::BITS - row_bits;
        Self {
            rows,
            multiplier,
            shift,
            tag_shift: shift - u32::BITS,
            tag_mask: u32::MAX << position_bits,
        }
    }

    /// Where `position` belongs.
    #[inline(always)]
    pub fn slot(&self, text: &[u8], position: u32) -> Slot {
        let hash = u64::from_le_bytes(*bytes_at(text, position)).wrapping_mul(self.multiplier);
        // Only the top bits depend on the whole key, so they go to the row, and the next to the tag.
        let tag = (hash >> self.tag_shift) as u32 & self.tag_mask;
        Slot { row: (hash >> self.shift) as u32, entry: tag | position }
    }

    /// Starts to load a row into the cache.
    #[inline(always)]
    pub fn prefetch(&self, slot: Slot) {
        prefetch(&self.rows, slot.row as usize);
    }

    /// The offsets that [`insert`](Self::insert) would return.
    #[inline(always)]
    pub fn peek(&self, slot: Slot) -> [u32; WAYS] {
        let mut offsets = self.rows[slot.row as usize];
        for offset in &mut offsets {
            *offset = slot.entry.wrapping_sub(*offset);
        }
        offsets
    }

    /// Adds a position, and returns the offsets of those in its row. One that has another tag, or is
    /// later, gives an offset beyond the position.
    #[inline(always)]
    pub fn insert(&mut self, slot: Slot) -> [u32; WAYS] {
        let row = &mut self.rows[slot.row as usize];
        let (mut offsets, mut newer) = ([0; WAYS], slot.entry);
        for (entry, offset) in row.iter_mut().zip(&mut offsets) {
            newer = std::mem::replace(entry, newer);
            *offset = slot.entry.wrapping_sub(newer);
        }
        offsets
    }
}
