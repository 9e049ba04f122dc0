//! A parse in the making.

use std::ops::Range;

const NO_SOURCE: u64 = u64::MAX;

/// A copy, or a gap that is still to be parsed.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) source: Option<u64>,
}

impl Piece {
    pub(super) fn len(&self) -> u64 {
        self.end - self.start
    }
}

/// Pieces that tile a prefix of the text.
pub(super) struct Pieces {
    /// Each piece's end and source.
    packed: Vec<(u64, u64)>,
}

impl Pieces {
    pub(super) const BYTES_EACH: u64 = size_of::<(u64, u64)>() as u64;

    pub(super) fn with_capacity(count: usize) -> Self {
        Self { packed: Vec::with_capacity(count) }
    }

    /// Adds a piece that ends at `end`, unless that would be empty.
    pub(super) fn extend_to(&mut self, end: u64, source: Option<u64>) {
        if end > self.packed.last().map_or(0, |last| last.0) {
            self.packed.push((end, source.unwrap_or(NO_SOURCE)));
        }
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.packed.shrink_to_fit();
    }

    pub(super) fn count(&self) -> usize {
        self.packed.len()
    }

    pub(super) fn get(&self, index: usize) -> Piece {
        let start = index.checked_sub(1).map_or(0, |before| self.packed[before].0);
        let (end, source) = self.packed[index];
        Piece { start, end, source: (source != NO_SOURCE).then_some(source) }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Piece> {
        (0..self.count()).map(|index| self.get(index))
    }

    pub(super) fn gaps(&self) -> impl Iterator<Item = Piece> {
        self.iter().filter(|piece| piece.source.is_none())
    }

    /// Ranges that hold every window, among those that start in `starts`, that can lie in the first
    /// occurrence of a string of at most `length + slack` bytes.
    ///
    /// A first occurrence never lies inside a copy. So once a repetitive text is mostly copies, a
    /// pass reads only the surroundings of their ends.
    pub(super) fn windows_to_search(
        &self,
        starts: Range<u64>,
        length: u64,
        slack: u64,
    ) -> Vec<Range<u64>> {
        // After a skip the window is read afresh, at several times the speed of sliding.
        let shortest_skip = length / 4 + 8;
        let mut ranges = Vec::new();
        let mut from = starts.start;
        for copy in self.iter().filter(|piece| piece.source.is_some()) {
            let skip = copy.start + slack..(copy.end + 1).saturating_sub(length + slack);
            if skip.end >= skip.start + shortest_skip && skip.start < starts.end {
                ranges.extend((from < skip.start).then_some(from..skip.start));
                from = from.max(skip.end);
            }
        }
        ranges.extend((from < starts.end).then_some(from..starts.end));
        ranges
    }
}
