//! Long repeats at any distance, found in one pass and fixed memory.

mod anchors;
mod select;
mod text;

use std::io;

use crate::Source;
use anchors::AnchorTable;
use text::Text;

/// `length` bytes at `start` that equal those `distance` earlier. The two may overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    /// The position of the later occurrence.
    pub start: u64,
    /// The number of bytes that repeat: at least [`RepeatFinder::MIN_LENGTH`].
    pub length: u64,
    /// How far before `start` the earlier occurrence starts.
    pub distance: u64,
}

impl Repeat {
    /// The position after the later occurrence.
    pub const fn end(&self) -> u64 {
        self.start + self.length
    }
}

/// Finds, block by block, the repeats that a block compressor cannot see.
///
/// A fixed table holds the fingerprints of a sample of positions, chosen by content. It starts at
/// one position in 64, and halves its sample whenever it fills. So with `u` bytes of distinct
/// content behind it and a table of `m` bytes, it very likely finds any repeat that is longer than
/// `max(500, 100 u / m)` bytes. Every repeat is compared with the text. The time is linear, and
/// the result depends only on the text, the blocks' sizes and the table's.
///
/// A repeat whose source stays in the same block, among the bytes that no reported repeat covers,
/// is left to the block compressor.
#[derive(Debug)]
pub struct RepeatFinder {
    table: AnchorTable,
    /// The total length of the blocks so far.
    position: u64,
    /// The distance of the last repeat, or 0.
    last_distance: u64,
}

impl RepeatFinder {
    /// The length of the shortest repeat reported.
    pub const MIN_LENGTH: u64 = 32;

    /// A finder whose table takes `table_bytes`, or 1 KiB if that is more.
    pub fn new(table_bytes: usize) -> Self {
        Self { table: AnchorTable::new(table_bytes), position: 0, last_distance: 0 }
    }

    /// The total length of the blocks so far, which is the position of the next.
    pub const fn position(&self) -> u64 {
        self.position
    }

    /// The repeats in the text's next block, ascending and disjoint.
    ///
    /// `earlier` must start with all the blocks given so far. Besides the table, this takes about
    /// a quarter of the block's size in memory, and at worst twice its size.
    pub fn next_block(&mut self, earlier: &dyn Source, block: &[u8]) -> io::Result<Vec<Repeat>> {
        let block_start = self.position;
        let candidates = self.table.record(block, block_start);
        self.position += block.len() as u64;
        if block_start == 0 {
            return Ok(Vec::new());
        }
        let text = Text::new(earlier, block, block_start);
        let repeats = select::select(text, &candidates, self.last_distance)?;
        self.last_distance = repeats.last().map_or(self.last_distance, |last| last.distance);
        Ok(repeats)
    }
}
