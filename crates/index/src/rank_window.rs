//! A part of the inverse suffix array, for parsers that go from left to right.

use std::ops::Range;

use crate::advise_huge_pages;

/// A text takes this many windows. Each costs a scan of the suffix array, about 1% of the time to
/// sort it, and with 8 the window takes half a byte per symbol.
const WINDOWS: usize = 8;

/// Callers may keep a few dozen positions from one window to the next, and must still advance.
const MIN_WINDOW_LEN: usize = 256;

/// The ranks of the suffixes that start in a window of the text.
#[derive(Debug)]
pub struct RankWindow<'a> {
    /// The suffix array.
    positions: &'a [u32],
    start: usize,
    /// The window's ranks, then a slot that takes those of all other positions.
    ranks: Vec<u32>,
}

impl<'a> RankWindow<'a> {
    /// A window at the start of the text whose suffix array is `positions`.
    pub fn new(positions: &'a [u32]) -> Self {
        Self::with_len(positions, positions.len() / WINDOWS + MIN_WINDOW_LEN)
    }

    /// The same for `len` positions.
    pub fn with_len(positions: &'a [u32], len: usize) -> Self {
        let mut window = Self { positions, start: 0, ranks: vec![0; len + 1] };
        advise_huge_pages(&window.ranks);
        window.move_to(0);
        window
    }

    /// The first position after the window. It may lie beyond the text.
    #[inline]
    pub fn end(&self) -> usize {
        self.start + self.ranks.len() - 1
    }

    /// Starts the window at `start`, in O(n) time.
    pub fn move_to(&mut self, start: usize) {
        let outside = self.ranks.len() - 1;
        for (rank, &position) in self.positions.iter().enumerate() {
            self.ranks[(position as usize).wrapping_sub(start).min(outside)] = rank as u32;
        }
        self.start = start;
    }

    /// The rank of a position in the window.
    #[inline]
    pub fn rank(&self, position: usize) -> usize {
        self.ranks(position..position + 1)[0] as usize
    }

    /// The ranks of some positions in the window.
    #[inline]
    pub fn ranks(&self, positions: Range<usize>) -> &[u32] {
        debug_assert!(positions.end <= self.end());
        &self.ranks[positions.start - self.start..positions.end - self.start]
    }
}
